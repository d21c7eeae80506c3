//! Cuts a byte stream into statements, without parsing them.
//!
//! Both passes of an import rely on these cuts, so they agree on what a damaged file holds.

use std::io::Read;
use std::ops::Range;

use super::string::{self, Quoting, is_break};
use super::{FIREBREAK, MAX_STATEMENT_BYTES, MAX_VALUES, ReadErrorKind};

const BUFFER_BYTES: usize = 256 << 10;

/// How many times over damage may make a file be scanned. Unchecked, the work is quadratic.
const MAX_RESCANS: u64 = 32;

pub(super) struct Splitter<R> {
    pub source: R,
    buffer: Vec<u8>,
    unread: Range<usize>,
    exhausted: bool,
    pub line: u64,
    /// How many bytes have been read from the source.
    pub bytes_read: u64,
    /// How many bytes were scanned as part of a statement that proved to end before them.
    rescanned: u64,
}

/// One statement, without its semicolon.
pub(super) struct Cut {
    pub range: Range<usize>,
    pub line: u64,
    pub ending: Ending,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Semicolon,
    /// The next statement starts without one.
    Missing,
    /// Its apostrophes do not pair up, so it was cut where the next one seems to start.
    Guessed,
    EndOfFile,
}

impl<R: Read> Splitter<R> {
    pub fn new(source: R, size_hint: u64) -> Self {
        // Zeroing a full buffer would be much of the cost of a small file.
        let size = size_hint.clamp(super::sniff::HEAD_BYTES as u64, BUFFER_BYTES as u64);
        Self {
            source,
            buffer: vec![0; size as usize + 1],
            unread: 0..0,
            exhausted: false,
            line: 1,
            bytes_read: 0,
            rescanned: 0,
        }
    }

    pub fn bytes(&self, range: Range<usize>) -> &[u8] {
        &self.buffer[range]
    }

    /// Up to `count` of the bytes ahead.
    pub fn peek(&mut self, count: usize) -> Result<&[u8], ReadErrorKind> {
        while self.unread.len() < count && self.refill()? {}
        let ahead = &self.buffer[self.unread.clone()];
        Ok(&ahead[..count.min(ahead.len())])
    }

    /// Passes over `count` bytes that [`Self::peek`] has shown.
    pub fn take(&mut self, count: usize) -> Range<usize> {
        let range = self.unread.start..self.unread.start + count;
        let bytes = &self.buffer[range.clone()];
        let ends_line = |at: &usize| bytes[*at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
        self.line += memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(ends_line)
            .count() as u64;
        self.unread.start = range.end;
        range
    }

    /// The next statement. Only where `resources` are allowed does `<` open a URI.
    pub fn next(&mut self, resources: bool) -> Result<Option<Cut>, ReadErrorKind> {
        if !self.skip_layout()? {
            return Ok(None);
        }
        let (length, ending) = loop {
            let ahead = &self.buffer[self.unread.clone()];
            let is_all = self.exhausted || ahead.len() >= MAX_STATEMENT_BYTES;
            match statement_end(ahead, resources, is_all, &mut self.rescanned) {
                Some(end) => break end,
                None if self.exhausted => break (ahead.len(), Ending::EndOfFile),
                None if is_all => return Err(ReadErrorKind::TooLarge),
                None => self.refill()?,
            };
        };
        if ending != Ending::Semicolon || length > MAX_VALUES {
            self.check_limits(length)?;
        }
        let line = self.line;
        let range = self.take(length);
        Ok(Some(Cut {
            range,
            line,
            ending,
        }))
    }

    /// Ends the latest statement after `length` bytes, and gives the rest back.
    pub fn shorten(&mut self, cut: &mut Cut, length: usize) -> Result<(), ReadErrorKind> {
        self.rescanned += (cut.range.len() - length) as u64;
        (self.unread.start, self.line) = (cut.range.start, cut.line);
        self.check_limits(length)?;
        (cut.range, cut.ending) = (self.take(length), Ending::Missing);
        Ok(())
    }

    /// Holds the statement of `length` bytes ahead to the limits, before any of it is parsed.
    #[cold]
    fn check_limits(&self, length: usize) -> Result<(), ReadErrorKind> {
        let statement = &self.buffer[self.unread.start..][..length];
        let count = |mark| memchr::memchr_iter(mark, statement).count();
        if self.rescanned > self.bytes_read.max(1 << 20) * MAX_RESCANS {
            Err(ReadErrorKind::Garbled)
        } else if count(b',') + count(b'(') > MAX_VALUES {
            Err(ReadErrorKind::TooManyValues)
        } else {
            Ok(())
        }
    }

    /// Skips blanks, comments and semicolons. Returns whether anything follows.
    pub fn skip_layout(&mut self) -> Result<bool, ReadErrorKind> {
        loop {
            match *self.peek(2)? {
                [] => return Ok(false),
                [b'\n', ..] | [b'\r'] => self.line += 1,
                [b'\r', next] => self.line += u64::from(next != b'\n'),
                [0..=b' ' | b';', ..] => {}
                [b'/', ..] => {
                    let Some(opening) = comment_start(self.peek(8)?, 0) else {
                        return Ok(true);
                    };
                    self.take(opening);
                    self.skip_comment()?;
                    continue;
                }
                _ => return Ok(true),
            }
            self.unread.start += 1;
        }
    }

    fn skip_comment(&mut self) -> Result<(), ReadErrorKind> {
        let opening_line = self.line;
        loop {
            let ahead = &self.buffer[self.unread.clone()];
            if let Some(end) = comment_end(ahead, 0) {
                self.take(end);
                return Ok(());
            }
            // The closing star, or half a line break, may be among the last bytes.
            let mut passed = ahead.len().saturating_sub(4);
            passed -= usize::from(ahead[..passed].ends_with(b"\r"));
            self.take(passed);
            if !self.refill()? {
                self.line = opening_line;
                return Err(ReadErrorKind::Unclosed);
            }
        }
    }

    /// Fills the buffer, growing it if it is full. Returns whether there was more to read.
    #[cold]
    fn refill(&mut self) -> Result<bool, ReadErrorKind> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        let kept = self.unread.end;
        if kept == self.buffer.len() {
            self.buffer.resize((kept * 2).min(MAX_STATEMENT_BYTES), 0);
        }
        while !self.exhausted && self.unread.end < self.buffer.len() {
            match self.source.read(&mut self.buffer[self.unread.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => self.unread.end += count,
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        self.bytes_read += (self.unread.end - kept) as u64;
        Ok(self.unread.end > kept)
    }
}

/// The length of the statement that `bytes` start with, or `None` if more bytes are needed.
fn statement_end(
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
                    Some((next, b'/')) if may_open_comment(&bytes[next..]) => next,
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
    // Sets the top bit of the first byte that is `mark`, bar the `ignored` bit, and of none before it.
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

/// Whether the slash that `bytes` start with, blanks aside, opens a comment or yet may.
fn may_open_comment(bytes: &[u8]) -> bool {
    let mut rest = bytes.trim_ascii_start()[1..].iter();
    rest.find(|&&byte| !is_break(byte))
        .is_none_or(|&byte| byte == b'*')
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
        (opens && is_closed || next.starts_with(FIREBREAK.as_bytes())).then_some(at)
    })
}

/// Where the `#123` that stands before the equals sign at `equals` starts.
fn instance_name_before(bytes: &[u8], equals: usize) -> Option<usize> {
    let name = bytes[..equals].trim_ascii_end();
    let start = name.iter().rposition(|byte| !byte.is_ascii_digit())?;
    (name[start] == b'#' && start + 1 < name.len()).then_some(start)
}

pub(super) fn is_text(byte: u8) -> bool {
    byte > b' ' && byte != b';'
}

/// What follows any blanks, semicolons and closed comments.
pub(super) fn past_layout(mut bytes: &[u8]) -> &[u8] {
    loop {
        bytes = &bytes[bytes
            .iter()
            .position(|&byte| is_text(byte))
            .unwrap_or(bytes.len())..];
        match string::after(bytes, 0, b"/*").and_then(|inside| comment_end(bytes, inside)) {
            Some(end) => bytes = &bytes[end..],
            None => return bytes,
        }
    }
}

/// Where the text of a comment starts, if the slash at `slash` opens one.
fn comment_start(bytes: &[u8], slash: usize) -> Option<usize> {
    string::after(bytes, slash + 1, b"*")
}

fn comment_end(bytes: &[u8], from: usize) -> Option<usize> {
    memchr::memchr_iter(b'*', &bytes[from..])
        .find_map(|star| string::after(bytes, from + star + 1, b"/"))
}

pub(super) const fn byte_set(members: &[u8]) -> [bool; 256] {
    let mut set = [false; 256];
    let mut index = 0;
    while index < members.len() {
        set[members[index] as usize] = true;
        index += 1;
    }
    set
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
