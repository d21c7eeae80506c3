//! Cuts a byte stream into statements, without parsing them.
//!
//! Both passes of an import rely on these cuts, so they agree on what a damaged file holds.

use std::io::Read;
use std::ops::Range;

use super::boundary::{Ending, statement_end};
use super::error::ReadErrorKind;
use super::layout::{after_print_directive, comment_end, comment_start, is_break};
use super::limits::{MAX_STATEMENT_BYTES, MAX_VALUES};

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

    /// Removes the line breaks from a statement that has been taken, and gives its new range.
    pub fn join_lines(&mut self, range: Range<usize>) -> Range<usize> {
        let statement = &mut self.buffer[range.clone()];
        let Some(first_break) = memchr::memchr2(b'\n', b'\r', statement) else {
            return range;
        };
        let mut length = first_break;
        for at in first_break..statement.len() {
            statement[length] = statement[at];
            length += usize::from(!is_break(statement[at]));
        }
        range.start..range.start + length
    }

    /// Gives back the memory that a huge statement took.
    pub fn shrink(&mut self) {
        if self.buffer.len() > 4 * BUFFER_BYTES.max(self.unread.len()) {
            self.move_unread_to_front();
            self.buffer.truncate(BUFFER_BYTES.max(self.unread.end));
            self.buffer.shrink_to_fit();
        }
    }

    /// Checks the statement of `length` bytes ahead against the limits, before any of it is parsed.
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

    /// Skips blanks, comments, print directives and semicolons. Returns whether anything follows.
    #[inline]
    pub fn skip_layout(&mut self) -> Result<bool, ReadErrorKind> {
        // Nearly always, one instance ends a line and the next starts one.
        self.unread.start += match self.buffer[self.unread.clone()] {
            [b';', b'\n', b'#', ..] => 2,
            [b';', b'\r', b'\n', b'#', ..] => 3,
            _ => return self.skip_any_layout(),
        };
        self.line += 1;
        Ok(true)
    }

    fn skip_any_layout(&mut self) -> Result<bool, ReadErrorKind> {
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
                [b'\\', ..] => {
                    let Some(length) = after_print_directive(self.peek(8)?, 0) else {
                        return Ok(true);
                    };
                    self.take(length);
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
        self.move_unread_to_front();
        let kept = self.unread.end;
        if kept == self.buffer.len() {
            self.grow()?;
        } else {
            self.fill()?;
        }
        self.bytes_read += (self.unread.end - kept) as u64;
        Ok(self.unread.end > kept)
    }

    fn move_unread_to_front(&mut self) {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
    }

    /// Reads on to a semicolon, so that a huge statement takes little more memory than its size.
    /// Growing by at least an eighth keeps the repeated scans for its end linear.
    fn grow(&mut self) -> Result<(), ReadErrorKind> {
        let least = self.buffer.len() + self.buffer.len() / 8;
        let mut has_semicolon = false;
        while !self.exhausted
            && self.buffer.len() < MAX_STATEMENT_BYTES
            && !(has_semicolon && self.buffer.len() >= least)
        {
            let start = self.buffer.len();
            let size = start + start.min(BUFFER_BYTES);
            self.buffer.resize(size.min(MAX_STATEMENT_BYTES), 0);
            self.fill()?;
            has_semicolon |= memchr::memchr(b';', &self.buffer[start..self.unread.end]).is_some();
        }
        Ok(())
    }

    fn fill(&mut self) -> Result<(), ReadErrorKind> {
        while !self.exhausted && self.unread.end < self.buffer.len() {
            match self.source.read(&mut self.buffer[self.unread.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => self.unread.end += count,
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}
