//! Finds where a statement ends, even when its semicolon or an apostrophe is missing.

use super::layout::{comment_end, comment_start, is_break, may_start_with_layout};
use super::string::{self, Quoting};

/// Written after a damaged statement, this ends any string or comment that it left open.
pub(crate) const CLOSE_ANYTHING: &str = "/* ' */\n";

/// How a statement ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Semicolon,
    /// The next statement starts without one.
    Missing,
    /// Its apostrophes do not pair up, so it was cut where the next one seems to start.
    Guessed,
    EndOfFile,
}

/// The length of the statement that `bytes` start with, or `None` if more bytes are needed.
///
/// `resources` says that `<` opens a URI here, and `is_all` that no more bytes will come.
/// `rescanned` counts the bytes that were looked at past the end of a damaged statement.
pub(super) fn statement_end(
    bytes: &[u8],
    resources: bool,
    is_all: bool,
    rescanned: &mut u64,
) -> Option<(usize, Ending)> {
    let mut at = 0;
    loop {
        at += next_mark(&bytes[at..])?;
        at = match bytes[at] {
            b';' => {
                let before = bytes[..at].trim_ascii_end().strip_suffix(b"ENDSEC");
                return Some(match before {
                    Some(before) if !before.is_empty() => (before.len(), Ending::Missing),
                    _ => (at, Ending::Semicolon),
                });
            }
            b'\'' => {
                let end = string::end(bytes, at + 1, Quoting::Standard);
                match end
                    .and_then(|end| Some((end + 1, bytes[end + 1..].trim_ascii_start().first()?)))
                {
                    Some((next, b',' | b')')) => next,
                    Some((next, b';' | b'}')) if resources => next,
                    Some((next, b'/' | b'\\'))
                        if may_start_with_layout(bytes[next..].trim_ascii_start()) =>
                    {
                        next
                    }
                    None if !is_all => return None,
                    _ => {
                        let length = swallowed_statement(&bytes[..at])
                            .or_else(|| next_statement(bytes, at))?;
                        *rescanned += end.unwrap_or(bytes.len()).saturating_sub(length) as u64;
                        return Some((length, Ending::Guessed));
                    }
                }
            }
            b'/' => match comment_start(bytes, at) {
                Some(inside) => comment_end(bytes, inside)?,
                None => at + 1,
            },
            b'=' => match instance_name_before(bytes, at) {
                Some(start) if start > 0 => return Some((start, Ending::Missing)),
                _ => at + 1,
            },
            _ if resources => uri_end(bytes, at)?,
            _ => at + 1,
        };
    }
}

/// Where the first byte is that can end a statement or change the meaning of what follows.
#[inline]
fn next_mark(bytes: &[u8]) -> Option<usize> {
    let each = |byte: u8| u64::from_ne_bytes([byte; 8]);
    // Tests eight bytes at once. The result has its lowest set bit in the first byte that equals
    // `mark`. Ignoring one bit lets a single test find two marks, such as `/` and `'`.
    let find = |word: u64, mark: u8, ignored: u8| {
        let difference = (word | each(ignored)) ^ each(mark);
        difference.wrapping_sub(each(1)) & !difference & each(0x80)
    };
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().copied().map(u64::from_le_bytes).enumerate() {
        let marks =
            find(word, b';', 0) | find(word, b'/', b'/' ^ b'\'') | find(word, b'=', b'=' ^ b'<');
        if marks != 0 {
            return Some(index * 8 + marks.trailing_zeros() as usize / 8);
        }
    }
    let at = rest.iter().position(|byte| b";/'=<".contains(byte))?;
    Some(words.len() * 8 + at)
}

/// Passes over the URI that opens at `opening`, or over the bracket alone if it is not closed.
fn uri_end(bytes: &[u8], opening: usize) -> Option<usize> {
    let from = opening + 1;
    let stop = bytes[from..].iter().position(|byte| b"<> ".contains(byte));
    let uri = &bytes[from..from + stop.unwrap_or(bytes.len() - from)];
    if memchr::memmem::find(uri, b"ENDSEC;").is_some() {
        return Some(from);
    }
    stop.map(|length| {
        if bytes[from + length] == b'>' {
            from + length
        } else {
            from
        }
    })
}

/// Where a statement ends if a string that it left open has run on into the next one.
#[cold]
fn swallowed_statement(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'=', bytes).find_map(|equals| {
        let before = &bytes[..instance_name_before(bytes, equals)?];
        let statement = before.trim_ascii_end().strip_suffix(b";")?;
        statement.ends_with(b")").then_some(statement.len())
    })
}

/// Where a statement ends when its strings cannot be trusted from `from` on.
#[cold]
fn next_statement(bytes: &[u8], from: usize) -> Option<usize> {
    // What starts at `start` is a statement if it starts a line or follows the end of another.
    let end_before = |start: usize| {
        let before = bytes[..start].trim_ascii_end();
        let starts_line = bytes[before.len()..start].iter().copied().any(is_break);
        match before.strip_suffix(b";") {
            Some(statement) => Some(statement.len()),
            None => (starts_line || before.ends_with(b")")).then_some(start),
        }
    };
    memchr::memchr2_iter(b';', b'=', &bytes[from..]).find_map(|offset| {
        let at = from + offset;
        if bytes[at] == b'=' {
            return end_before(instance_name_before(bytes, at).filter(|&start| start > from)?);
        }
        let before = bytes[..at].trim_ascii_end();
        if let Some(before) = before.strip_suffix(b"ENDSEC") {
            return end_before(before.len());
        }
        let next = bytes[at + 1..].trim_ascii_start();
        let opens = next.starts_with(b"FILE_") || next.starts_with(b"/*");
        let is_closed = before.ends_with(b")") || before.ends_with(b"'");
        (opens && is_closed || next.starts_with(CLOSE_ANYTHING.as_bytes())).then_some(at)
    })
}

/// Where the `#123` that stands before the equals sign at `equals` starts.
fn instance_name_before(bytes: &[u8], equals: usize) -> Option<usize> {
    let name = bytes[..equals].trim_ascii_end();
    let start = name.iter().rposition(|byte| !byte.is_ascii_digit())?;
    (name[start] == b'#' && start + 1 < name.len()).then_some(start)
}

#[cfg(test)]
mod tests {
    #[test]
    fn marks_are_found_at_any_offset_and_nothing_else_is() {
        for (byte, at) in (0..=255).flat_map(|byte| (0..20).map(move |at| (byte, at))) {
            let mut bytes = [b':'; 20];
            bytes[at] = byte;
            assert_eq!(
                super::next_mark(&bytes),
                b";/'=<".contains(&byte).then_some(at)
            );
        }
    }
}
