//! Follows the sections of an exchange structure, one statement at a time.

use super::boundary::Ending;
use super::checksum::{Checksums, Content};
use super::encoding::{Encoding, Transcoded, push_guessing};
use super::error::{ReadError, ReadErrorKind};
use super::input::Input;
use super::layout::{is_break, is_text, past_layout};
use super::limits::MAX_STATEMENT_BYTES;
use super::long_list::LONG_STATEMENT_BYTES;
use super::sniff;
use super::split::{Cut, Splitter};
use super::value::value_name;

/// The words that open and close sections, with the section that each leads to.
const MARKERS: [(&[u8], Section); 7] = [
    (sniff::MAGIC, Section::Start),
    (b"HEADER", Section::Header),
    (b"ANCHOR", Section::Anchor),
    (b"REFERENCE", Section::Reference),
    (b"DATA", Section::Data),
    (b"ENDSEC", Section::Between),
    (b"END-ISO-10303-21", Section::Trailer),
];

/// One pass over a file. It holds a single statement at a time.
pub(crate) struct Reader<'a> {
    input: &'a Input,
    splitter: Splitter<Transcoded<Content>>,
    section: Section,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Start,
    Header,
    Anchor,
    Reference,
    Data,
    Between,
    Trailer,
    End,
}

pub(crate) struct Statement<'a> {
    pub kind: StatementKind,
    pub line: u64,
    pub(super) bytes: &'a [u8],
    pub(super) ending: Ending,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum StatementKind {
    Header,
    Anchor,
    Reference,
    /// `DATA`, with any parameters.
    DataSection,
    Instance,
    /// Text between sections or instances that is neither.
    Stray,
    /// Text before the start marker or after the end marker, such as a signature.
    Outside,
}

impl<'a> Statement<'a> {
    /// A whole instance, without its semicolon.
    pub fn plain_instance(line: u64, bytes: &'a [u8]) -> Self {
        Self {
            kind: StatementKind::Instance,
            line,
            bytes,
            ending: Ending::Semicolon,
        }
    }

    /// The statement as it was written, except that `DATA` has its standard spelling.
    pub fn text(&self) -> String {
        let (mut text, mut bytes) = (String::new(), self.bytes.trim_ascii());
        if self.kind == StatementKind::DataSection {
            text.push_str("DATA");
            bytes = &bytes[marker_end(bytes, b"DATA").unwrap_or(0)..];
        }
        push_guessing(bytes, &mut text);
        text
    }

    /// Whether [`Self::text`] has to guess the encoding.
    pub fn is_guessed(&self) -> bool {
        std::str::from_utf8(self.bytes).is_err()
    }

    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The number that `@20 = ...` defines.
    pub fn value_number(&self) -> Option<i64> {
        value_name(
            self.text()
                .split('=')
                .next()?
                .replace(['\r', '\n'], "")
                .trim_end(),
        )
    }

    /// The number that `#123 = ...` defines.
    pub fn number(&self) -> Option<i64> {
        let name = self
            .bytes
            .strip_prefix(b"#")?
            .iter()
            .filter(|byte| !byte.is_ascii_whitespace());
        let digits: String = name
            .take_while(|byte| byte.is_ascii_digit())
            .map(|&digit| char::from(digit))
            .collect();
        digits.parse().ok()
    }
}

impl<'a> Reader<'a> {
    pub fn open(
        input: &'a Input,
        encoding: Option<Encoding>,
        with_sha256: bool,
    ) -> Result<Self, ReadError> {
        let source = input
            .open(with_sha256)
            .and_then(|content| Transcoded::new(content, encoding));
        let source = source.map_err(|error| input.error(None, error.into()))?;
        let splitter = Splitter::new(source, input.size);
        Ok(Self {
            input,
            splitter,
            section: Section::Start,
        })
    }

    pub fn encoding(&self) -> Encoding {
        self.splitter.source.encoding
    }

    /// Whether any bytes so far were not text in the stated or marked encoding.
    pub fn was_malformed(&self) -> bool {
        self.splitter.source.was_malformed
    }

    /// How many bytes of text have been read.
    pub fn bytes_read(&self) -> u64 {
        self.splitter.bytes_read
    }

    /// The next statement, or `None` at the end of a file that is not truncated.
    pub fn next(&mut self) -> Result<Option<Statement<'_>>, ReadError> {
        match self.next_cut() {
            Ok(None) => Ok(None),
            Ok(Some((
                kind,
                Cut {
                    mut range,
                    line,
                    ending,
                },
            ))) => {
                // The parser would otherwise have to copy it to be rid of its line breaks.
                if range.len() >= LONG_STATEMENT_BYTES
                    && (kind, ending) == (StatementKind::Instance, Ending::Semicolon)
                {
                    range = self.splitter.join_lines(range);
                }
                let bytes = self.splitter.bytes(range);
                Ok(Some(Statement {
                    kind,
                    line,
                    bytes,
                    ending,
                }))
            }
            Err(kind) => {
                let line = (self.section != Section::Start).then_some(self.splitter.line);
                Err(self.input.error(line, kind))
            }
        }
    }

    /// Gives back the memory that a huge statement took.
    pub fn shrink(&mut self) {
        self.splitter.shrink();
    }

    /// Reads what is left, which also verifies an archive.
    pub fn finish(self) -> Result<Checksums, ReadError> {
        let checksums = self.splitter.source.content.finish();
        checksums.map_err(|error| self.input.error(None, error.into()))
    }

    fn next_cut(&mut self) -> Result<Option<(StatementKind, Cut)>, ReadErrorKind> {
        loop {
            let found = match self.section {
                Section::End => return Ok(None),
                Section::Start => {
                    let preamble = sniff::start(self.splitter.peek(sniff::HEAD_BYTES)?)?;
                    self.section = Section::Header;
                    self.outside(preamble)?
                }
                Section::Trailer => {
                    self.section = Section::End;
                    self.trailer()?
                }
                section => {
                    // An instance ends an ANCHOR section, and is cut as it would be anywhere else.
                    let resources = match section {
                        Section::Anchor => {
                            self.splitter.skip_layout()? && self.splitter.peek(1)? != b"#"
                        }
                        _ => section == Section::Reference,
                    };
                    let cut = self.splitter.next(resources)?;
                    let mut cut = cut.ok_or(ReadErrorKind::Truncated)?;
                    let kind = self.classify(&mut cut)?;
                    if cut.ending == Ending::EndOfFile && self.section != Section::Trailer {
                        return Err(self.cut_short(&cut));
                    }
                    kind.map(|kind| (kind, cut))
                }
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    /// Why the file ends in the middle of this statement.
    fn cut_short(&mut self, cut: &Cut) -> ReadErrorKind {
        if memchr::memmem::find(self.splitter.bytes(cut.range.clone()), b"/*").is_none() {
            return ReadErrorKind::Truncated;
        }
        self.splitter.line = cut.line;
        ReadErrorKind::Unclosed
    }

    /// All that follows the end marker.
    fn trailer(&mut self) -> Result<Option<(StatementKind, Cut)>, ReadErrorKind> {
        // Padding is passed over piece by piece, so that no amount of it takes memory.
        while let ahead @ [_, ..] = self.splitter.peek(sniff::HEAD_BYTES)?
            && !ahead.iter().copied().any(is_text)
        {
            let length = ahead.len() - usize::from(ahead.ends_with(b"\r") && ahead.len() > 1);
            self.splitter.take(length);
        }
        let rest = self.splitter.peek(MAX_STATEMENT_BYTES)?;
        let layout = rest.len() - past_layout(rest).len();
        if let Some(start) = sniff::start_marker(rest) {
            self.splitter.take(start);
            Err(ReadErrorKind::Concatenated)
        } else if rest.len() == MAX_STATEMENT_BYTES {
            Err(ReadErrorKind::TooLarge)
        } else {
            self.splitter.take(layout);
            self.outside(MAX_STATEMENT_BYTES)
        }
    }

    /// The next `count` bytes, unless they are only padding.
    fn outside(&mut self, count: usize) -> Result<Option<(StatementKind, Cut)>, ReadErrorKind> {
        let bytes = self.splitter.peek(count)?;
        let last = bytes.iter().rposition(|&byte| byte > b' ');
        let Some((start, last)) = bytes.iter().copied().position(is_text).zip(last) else {
            return Ok(None);
        };
        self.splitter.take(start);
        let cut = Cut {
            line: self.splitter.line,
            range: self.splitter.take(last + 1 - start),
            ending: Ending::EndOfFile,
        };
        Ok(Some((StatementKind::Outside, cut)))
    }

    /// What a statement is, or `None` if it only opens or closes a section.
    fn classify(&mut self, cut: &mut Cut) -> Result<Option<StatementKind>, ReadErrorKind> {
        let bytes = self.splitter.bytes(cut.range.clone());
        if bytes.starts_with(b"#") && self.section != Section::Reference {
            self.section = Section::Data;
            return Ok(Some(StatementKind::Instance));
        }
        let in_header = self.section == Section::Header;
        let found = MARKERS
            .iter()
            .find_map(|&(word, section)| Some((marker_end(bytes, word)?, section)));
        let (length, section, kind) = match found {
            Some((_, Section::Start)) if !in_header => {
                self.splitter.line = cut.line;
                return Err(ReadErrorKind::Concatenated);
            }
            Some((end, Section::Start | Section::Header)) if in_header => {
                (end, Section::Header, None)
            }
            Some((end, Section::Data)) => {
                let length = if past_layout(&bytes[end..]).starts_with(b"(") {
                    bytes.len()
                } else {
                    end
                };
                (length, Section::Data, Some(StatementKind::DataSection))
            }
            Some((end, section)) if section != Section::Header => (end, section, None),
            _ => {
                let (length, kind) = match self.section {
                    Section::Header => (header_entity_end(bytes), StatementKind::Header),
                    Section::Anchor => (bytes.len(), StatementKind::Anchor),
                    Section::Reference => (bytes.len(), StatementKind::Reference),
                    _ => (bytes.len(), StatementKind::Stray),
                };
                (length, self.section, Some(kind))
            }
        };
        if length < bytes.len() {
            self.splitter.shorten(cut, length)?;
        }
        self.section = section;
        Ok(kind)
    }
}

/// Where `word` ends, if the statement starts with it. Its semicolon may be missing.
fn marker_end(bytes: &[u8], word: &[u8]) -> Option<usize> {
    let mut unbroken = bytes
        .iter()
        .enumerate()
        .filter(|&(_, &byte)| !is_break(byte));
    let mut end = 0;
    for wanted in word {
        end = unbroken
            .next()
            .filter(|(_, byte)| byte.eq_ignore_ascii_case(wanted))?
            .0
            + 1;
    }
    let goes_on = unbroken
        .next()
        .is_some_and(|(at, &byte)| byte == b'_' || (at == end && byte.is_ascii_alphanumeric()));
    (!goes_on).then_some(end)
}

/// A header entity that lacks its semicolon ends where the next one starts.
fn header_entity_end(bytes: &[u8]) -> usize {
    let mut in_string = false;
    let closes = |(at, &byte): (usize, &u8)| {
        in_string ^= byte == b'\'';
        byte == b')' && !in_string && bytes[at + 1..].trim_ascii_start().starts_with(b"FILE_")
    };
    bytes
        .iter()
        .enumerate()
        .position(closes)
        .map_or(bytes.len(), |at| at + 1)
}
