//! Follows the sections of an exchange structure, one statement at a time.

use super::encoding::{Transcoded, push_guessing};
use super::split::{Cut, Ending, Splitter};
use super::string::is_break;
use super::{Encoding, Input, ReadError, ReadErrorKind, sniff};

/// How much of the text after the end marker is kept.
const TRAILER_BYTES: usize = 1 << 20;

/// One pass over a file. It holds a single statement at a time.
pub(crate) struct Reader<'a> {
    input: &'a Input,
    splitter: Splitter<Transcoded>,
    section: Section,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Start,
    Header,
    Anchor,
    Reference,
    Data,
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

impl Statement<'_> {
    /// The statement as it was written.
    pub fn text(&self) -> String {
        let mut text = String::new();
        push_guessing(self.bytes.trim_ascii(), &mut text);
        text
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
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
        hashed: bool,
    ) -> Result<Self, ReadError> {
        let source = input
            .open(hashed)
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

    /// How many bytes of text have been read.
    pub fn bytes_read(&self) -> u64 {
        self.splitter.bytes_read
    }

    /// The next statement, or `None` once the file has proved whole.
    pub fn next(&mut self) -> Result<Option<Statement<'_>>, ReadError> {
        match self.next_cut() {
            Ok(found) => Ok(found.map(|(kind, cut)| Statement {
                kind,
                line: cut.line,
                bytes: self.splitter.bytes(cut.range),
                ending: cut.ending,
            })),
            Err(kind) => {
                let line = (self.section != Section::Start).then_some(self.splitter.line);
                Err(self.input.error(line, kind))
            }
        }
    }

    /// Verifies what is left of an archive, and gives the digest if the reader was `hashed`.
    pub fn finish(self) -> Result<String, ReadError> {
        let digest = self.splitter.source.content.finish();
        digest.map_err(|error| self.input.error(None, error.into()))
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
                    self.outside(TRAILER_BYTES)?
                }
                section => {
                    let resources = matches!(section, Section::Anchor | Section::Reference);
                    let cut = self
                        .splitter
                        .next(resources)?
                        .ok_or(ReadErrorKind::Truncated)?;
                    let kind = self.classify(&cut);
                    if cut.ending == Ending::EndOfFile && self.section != Section::Trailer {
                        return Err(ReadErrorKind::Truncated);
                    }
                    kind.map(|kind| (kind, cut))
                }
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    /// The next `count` bytes, unless they are only padding.
    fn outside(&mut self, count: usize) -> Result<Option<(StatementKind, Cut)>, ReadErrorKind> {
        let line = self.splitter.line;
        let bytes = self.splitter.peek(count)?;
        let is_text = |&byte: &u8| byte > b' ' && byte != b';';
        let start = bytes.iter().position(is_text).unwrap_or(0);
        let end = bytes
            .iter()
            .rposition(|&byte| byte > b' ')
            .map_or(0, |last| last + 1);
        if !bytes.iter().any(is_text) {
            return Ok(None);
        }
        self.splitter.take(start);
        let cut = Cut {
            range: self.splitter.take(end - start),
            line,
            ending: Ending::EndOfFile,
        };
        Ok(Some((StatementKind::Outside, cut)))
    }

    /// What a statement is, or `None` if it only opens or closes a section.
    fn classify(&mut self, cut: &Cut) -> Option<StatementKind> {
        let bytes = self.splitter.bytes(cut.range.clone());
        if bytes.starts_with(b"#") && self.section != Section::Reference {
            self.section = Section::Data;
            return Some(StatementKind::Instance);
        }
        let unbroken = bytes.iter().copied().filter(|&byte| !is_break(byte));
        let word = unbroken.take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte));
        let word: Vec<u8> = word
            .take(20)
            .map(|byte| byte.to_ascii_uppercase())
            .collect();
        let (section, kind) = match (&word[..], self.section) {
            (b"ISO-10303-21" | b"HEADER", _) => (Section::Header, None),
            (b"ANCHOR", _) => (Section::Anchor, None),
            (b"REFERENCE", _) => (Section::Reference, None),
            (b"DATA", _) => (Section::Data, Some(StatementKind::DataSection)),
            (b"ENDSEC", _) => (Section::Data, None),
            (b"END-ISO-10303-21", _) => (Section::Trailer, None),
            (_, Section::Header) => (Section::Header, Some(StatementKind::Header)),
            (_, Section::Anchor) => (Section::Anchor, Some(StatementKind::Anchor)),
            (_, Section::Reference) => (Section::Reference, Some(StatementKind::Reference)),
            (_, section) => (section, Some(StatementKind::Stray)),
        };
        self.section = section;
        kind
    }
}
