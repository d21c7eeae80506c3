//! String literals: where they end, what they mean, and how to write them.

use std::fmt::Write;

use super::Encoding;

/// How far to trust a writer's apostrophes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quoting {
    Standard,
    /// A single apostrophe closes the string only at the end of a parameter.
    Undoubled,
    /// Nothing is escaped: any apostrophe at the end of a parameter closes the string.
    Bare,
}

/// Line breaks mean nothing in Part 21, even inside a token.
pub(super) fn is_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The position after `expected`, if it stands at `at`, line breaks aside.
pub(super) fn after(bytes: &[u8], mut at: usize, expected: &[u8]) -> Option<usize> {
    for wanted in expected {
        at += bytes.get(at..)?.iter().position(|&byte| !is_break(byte))?;
        if bytes[at] != *wanted {
            return None;
        }
        at += 1;
    }
    Some(at)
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
    matches!(rest, [b',' | b')', ..]) || after(rest, 0, b"/*").is_some()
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
            // either way it takes the whole run, but for a closing one.
            Some((1.., end)) if ends_parameter(bytes, end) => end - 1,
            Some((_, end)) => end,
        };
    }
    let page = after(bytes, at, b"P").and_then(|at| {
        let letter = (b'A'..=b'I').find_map(|letter| after(bytes, at, &[letter]))?;
        after(bytes, letter, b"\\")
    });
    let directives: [&[u8]; 5] = [b"\\", b"X\\", b"X0\\", b"X2\\", b"X4\\"];
    page.or_else(|| {
        directives
            .iter()
            .find_map(|directive| after(bytes, at, directive))
    })
    .unwrap_or(at)
}

/// Appends the text that `literal`, without its apostrophes, stands for.
///
/// A backslash that starts no escape stays, as in a Windows path. So does a broken escape, and
/// then the result is `false`. Runs of `\X\` and `\S\` are bytes of `encoding`, if there is one.
pub(crate) fn unescape(literal: &str, encoding: Option<Encoding>, text: &mut String) -> bool {
    let mut sound = true;
    let mut page = None;
    let mut rest = literal;
    while let Some(at) = rest.bytes().position(|byte| byte == b'\'' || byte == b'\\') {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        rest = if rest.starts_with("''") || rest.starts_with("\\\\") {
            text.push_str(&rest[..1]);
            &rest[2..]
        } else if let [b'\\', b'P', letter @ b'A'..=b'I', b'\\', ..] = rest.as_bytes() {
            page = format!("iso-8859-{}", letter - b'A' + 1)
                .parse::<Encoding>()
                .ok();
            &rest[4..]
        } else if let Some((byte, next)) = page.and(shifted_byte(rest)) {
            push_bytes(&[byte], page, text);
            next
        } else if let Some((bytes, next)) = byte_run(rest, page.is_none()) {
            push_run(bytes, next, encoding, text)
        } else if let Some((run, next)) = wide_run(rest) {
            text.push_str(&run);
            next
        } else {
            sound &= !["\\X\\", "\\X2\\", "\\X4\\"]
                .iter()
                .any(|start| rest.starts_with(start));
            text.push_str(&rest[..1]);
            &rest[1..]
        };
    }
    text.push_str(rest);
    sound
}

/// Appends a run of escaped bytes, and gives what is left of the literal that goes on as `rest`.
///
/// The second byte of a double-byte character may be ASCII, which writers do not escape.
fn push_run<'a>(
    mut bytes: Vec<u8>,
    rest: &'a str,
    encoding: Option<Encoding>,
    text: &mut String,
) -> &'a str {
    if let Some(encoding) = encoding
        && encoding.decode_run(&bytes).is_none()
        && let Some(trail @ b'0'..=b'~') = rest.bytes().next()
    {
        bytes.push(trail);
        if let Some(decoded) = encoding.decode_run(&bytes) {
            text.push_str(&decoded);
            return rest.strip_prefix("\\\\").unwrap_or(&rest[1..]);
        }
        bytes.pop();
    }
    push_bytes(&bytes, encoding, text);
    rest
}

fn push_bytes(bytes: &[u8], encoding: Option<Encoding>, text: &mut String) {
    match encoding.and_then(|encoding| encoding.decode_run(bytes)) {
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
