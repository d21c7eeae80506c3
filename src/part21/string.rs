//! String literals: where they end, what they mean, and how to write them.

use std::fmt::Write;

use super::encoding::Encoding;
use super::layout::{after, after_print_directive, comment_end};

/// How far to trust a writer's apostrophes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quoting {
    Standard,
    /// A single apostrophe closes the string only at the end of a parameter.
    Undoubled,
    /// Nothing is escaped: any apostrophe at the end of a parameter closes the string.
    Bare,
}

/// The position of the apostrophe that closes the string whose text starts at `at`.
pub(super) fn end(bytes: &[u8], mut at: usize, quoting: Quoting) -> Option<usize> {
    loop {
        at += bytes
            .get(at..)?
            .iter()
            .position(|&byte| byte == b'\'' || byte == b'\\')?;
        let next = at + 1;
        at = match (bytes[at], quoting) {
            (b'\'', Quoting::Bare) if ends_parameter(bytes, next) => return Some(at),
            (_, Quoting::Bare) => next,
            (b'\'', _) => match after(bytes, next, b"'") {
                Some(doubled) => doubled,
                None if quoting == Quoting::Standard || ends_parameter(bytes, next) => {
                    return Some(at);
                }
                None => next,
            },
            _ => escape_end(bytes, next),
        };
    }
}

fn ends_parameter(bytes: &[u8], at: usize) -> bool {
    let rest = bytes[at..].trim_ascii_start();
    matches!(rest, [b',' | b')', ..])
        || after(rest, 0, b"/*").is_some()
        || after_print_directive(rest, 0).is_some()
}

/// Passes over the escape whose backslash is before `at`, so that its last backslash is not taken
/// for the start of another.
fn escape_end(bytes: &[u8], at: usize) -> usize {
    if let Some(character) = after(bytes, at, b"S\\") {
        let run =
            std::iter::successors(after(bytes, character, b"'"), |&at| after(bytes, at, b"'"));
        return match run.enumerate().last() {
            None => after(bytes, character, b"\\").unwrap_or(character),
            // `\S\'` is the section sign. Some writers double that apostrophe and some do not;
            // either way the escape takes the whole run of apostrophes, except one that closes the string.
            Some((1.., end)) if ends_parameter(bytes, end) => end - 1,
            Some((_, end)) => end,
        };
    }
    let page = after(bytes, at, b"P").and_then(|at| {
        let letter = (b'A'..=b'I').find_map(|letter| after(bytes, at, &[letter]))?;
        after(bytes, letter, b"\\")
    });
    let directives: [&[u8]; 7] = [b"\\", b"N\\", b"F\\", b"X\\", b"X0\\", b"X2\\", b"X4\\"];
    page.or_else(|| {
        directives
            .iter()
            .find_map(|directive| after(bytes, at, directive))
    })
    .unwrap_or(at)
}

/// A statement without the print directives between its tokens and in its binaries.
#[cold]
pub(super) fn without_print_directives(statement: &str) -> String {
    let bytes = statement.as_bytes();
    let (mut text, mut copied, mut at, mut in_binary) = (String::new(), 0, 0, false);
    while at < bytes.len() {
        in_binary ^= bytes[at] == b'"';
        at = if let Some(next) = after_print_directive(bytes, at) {
            text.push_str(&statement[copied..at]);
            text.extend((!in_binary).then_some(' '));
            copied = next;
            next
        } else if bytes[at] == b'\'' {
            end(bytes, at + 1, Quoting::Standard).unwrap_or(bytes.len()) + 1
        } else if bytes[at..].starts_with(b"/*") {
            comment_end(bytes, at + 2).unwrap_or(bytes.len())
        } else {
            at + 1
        };
    }
    text + &statement[copied..]
}

/// Appends the text that `literal`, without its apostrophes, stands for.
///
/// Runs of `\X\` and `\S\` are bytes of `encoding`, if there is one. A backslash that starts no
/// escape stays as text. Returns whether the reading is beyond doubt: a Windows path is, but not a
/// malformed escape, nor a string that escapes only some of its backslashes.
pub(crate) fn unescape(literal: &str, encoding: Option<Encoding>, text: &mut String) -> bool {
    let (mut has_escape, mut has_lone_backslash, mut is_malformed) = (false, false, false);
    let mut page = None;
    let mut rest = literal;
    while let Some(at) = rest.bytes().position(|byte| byte == b'\'' || byte == b'\\') {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        rest = if let Some(next) = rest.strip_prefix('\'') {
            text.push('\'');
            next.strip_prefix('\'').unwrap_or(next)
        } else if let Some(next) = escape(rest, encoding, &mut page, text) {
            has_escape = true;
            next
        } else {
            has_lone_backslash = true;
            is_malformed |= resembles_escape(rest);
            text.push('\\');
            &rest[1..]
        };
    }
    text.push_str(rest);
    !(is_malformed || (has_escape && has_lone_backslash))
}

/// Appends what the escape at the start of `literal` stands for, and gives the rest. `page` is the
/// part of ISO 8859 that `\P` last chose.
fn escape<'a>(
    literal: &'a str,
    encoding: Option<Encoding>,
    page: &mut Option<Encoding>,
    text: &mut String,
) -> Option<&'a str> {
    match literal.as_bytes() {
        [_, b'\\', ..] if can_only_be_escape(&literal[1..]) => None,
        [_, b'\\', ..] => {
            text.push('\\');
            Some(&literal[2..])
        }
        [_, b'N' | b'F', b'\\', ..] => Some(&literal[3..]),
        [_, b'P', letter @ b'A'..=b'I', b'\\', ..] => {
            *page = format!("iso-8859-{}", letter - b'A' + 1).parse().ok();
            Some(&literal[4..])
        }
        _ => {
            if let Some((byte, rest)) = page.and(shifted_byte(literal)) {
                push_bytes(&[byte], *page, text);
                Some(rest)
            } else if let Some((bytes, rest)) = byte_run(literal, page.is_none()) {
                Some(push_run(bytes, rest, encoding, text))
            } else {
                let (run, rest) = wide_run(literal)?;
                text.push_str(&run);
                Some(rest)
            }
        }
    }
}

/// Whether `literal` starts with an escape whose first backslash cannot be the second of a pair,
/// because the rest would then be malformed. Some writers encode the letters of a path and leave its
/// backslashes single, as in `LISTS\\X2\58C1\X0\`.
fn can_only_be_escape(literal: &str) -> bool {
    match literal.as_bytes() {
        [_, b'X', b'\\', high, low, ..] => hex(&[*high, *low]).is_some(),
        [_, b'S', b'\\', next, ..] => next.is_ascii() && !b"\\'XSPNF".contains(next),
        _ => wide_run(literal).is_some_and(|(run, _)| !run.is_empty()),
    }
}

/// Whether the backslash that `literal` starts with seems meant as an escape and not as text.
fn resembles_escape(literal: &str) -> bool {
    matches!(
        literal.as_bytes(),
        [_, b'A'..=b'Z', b'\\', ..]
            | [_, b'P', _, b'\\', ..]
            | [_, b'X' | b'x', b'0'..=b'9', b'\\', ..]
            | [_, b'X', b'0' | b'2' | b'4', ..]
    )
}

/// Appends a run of escaped bytes, which `rest` follows, and gives what is left to read.
///
/// The second byte of a double-byte character may be ASCII, which writers do not escape.
fn push_run<'a>(
    mut bytes: Vec<u8>,
    rest: &'a str,
    encoding: Option<Encoding>,
    text: &mut String,
) -> &'a str {
    if let Some(encoding) = encoding
        && encoding.decode_exactly(&bytes).is_none()
        && let Some(trail @ b'0'..=b'~') = rest.bytes().next()
    {
        bytes.push(trail);
        if let Some(decoded) = encoding.decode_exactly(&bytes) {
            text.push_str(&decoded);
            return rest.strip_prefix("\\\\").unwrap_or(&rest[1..]);
        }
        bytes.pop();
    }
    push_bytes(&bytes, encoding, text);
    rest
}

fn push_bytes(bytes: &[u8], encoding: Option<Encoding>, text: &mut String) {
    match encoding.and_then(|encoding| encoding.decode_exactly(bytes)) {
        Some(decoded) => text.push_str(&decoded),
        None => text.extend(bytes.iter().copied().map(char::from)),
    }
}

fn shifted_byte(literal: &str) -> Option<(u8, &str)> {
    let rest = literal.strip_prefix("\\S\\")?;
    let byte = rest.bytes().next().filter(u8::is_ascii)?;
    let is_doubled =
        rest.bytes().take_while(|&byte| byte == b'\'').count() % 2 == 0 && byte == b'\'';
    Some((byte | 0x80, &rest[1 + usize::from(is_doubled)..]))
}

/// Neighbouring byte escapes, which in a double-byte encoding only make sense together.
fn byte_run(mut literal: &str, with_shifted: bool) -> Option<(Vec<u8>, &str)> {
    let mut bytes = Vec::new();
    loop {
        let spelled = literal
            .strip_prefix("\\X\\")
            .and_then(|rest| Some((hex(rest.get(..2)?.as_bytes())? as u8, &rest[2..])));
        let Some((byte, rest)) = spelled.or_else(|| shifted_byte(literal).filter(|_| with_shifted))
        else {
            return (!bytes.is_empty()).then_some((bytes, literal));
        };
        bytes.push(byte);
        literal = rest;
    }
}

fn wide_run(literal: &str) -> Option<(String, &str)> {
    let (width, rest) = match literal.split_at_checked(4)? {
        ("\\X2\\", rest) => (4, rest),
        ("\\X4\\", rest) => (8, rest),
        _ => return None,
    };
    let (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_hexdigit).count());
    let rest = rest
        .strip_prefix("\\X0\\")
        .filter(|_| digits.len() % width == 0)?;
    let units = digits.as_bytes().chunks(width).filter_map(hex);
    let run: Option<String> = match width {
        4 => char::decode_utf16(units.map(|unit| unit as u16))
            .map(Result::ok)
            .collect(),
        _ => units.map(char::from_u32).collect(),
    };
    Some((run?, rest))
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |value, &digit| {
        Some(value << 4 | char::from(digit).to_digit(16)?)
    })
}

/// Appends `text` as a literal in printable ASCII, with its apostrophes.
pub(crate) fn write(text: &str, out: &mut String) {
    out.push('\'');
    let mut open_run = None;
    for character in text.chars() {
        let run = match character {
            ' '..='~' => None,
            '\0'..='\u{FFFF}' => Some(("\\X2\\", 4)),
            _ => Some(("\\X4\\", 8)),
        };
        if run != open_run {
            out.extend(open_run.map(|_| "\\X0\\"));
            out.extend(run.map(|(opening, _)| opening));
            open_run = run;
        }
        match (run, character) {
            (Some((_, width)), _) => _ = write!(out, "{:0width$X}", u32::from(character)),
            (None, '\'' | '\\') => out.extend([character; 2]),
            (None, _) => out.push(character),
        }
    }
    out.extend(open_run.map(|_| "\\X0\\"));
    out.push('\'');
}
