//! The text of a schema file, and positions in it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// The largest schema file. The largest published one is under 3 MB.
pub(crate) const MAX_SOURCE_BYTES: usize = 64 << 20;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SchemaText {
    /// The path as shown in errors.
    pub name: String,
    pub text: String,
}

impl SchemaText {
    /// Decodes UTF-8 or UTF-16, with or without a byte order mark, and anything else as Latin-1.
    pub(crate) fn from_bytes(name: impl Into<String>, mut bytes: Vec<u8>) -> SchemaText {
        let marked = Encoding::for_bom(&bytes);
        if let Some((_, length)) = marked {
            bytes.drain(..length);
        }
        let encoding = marked.map(|(encoding, _)| encoding).or(match bytes[..] {
            [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        });
        let text = match encoding {
            Some(encoding) => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
            None => String::from_utf8(bytes).unwrap_or_else(|error| {
                encoding_rs::mem::decode_latin1(error.as_bytes()).into_owned()
            }),
        };
        SchemaText {
            name: name.into(),
            text,
        }
    }
}

/// A range of bytes in a source, which [`MAX_SOURCE_BYTES`] keeps within 32 bits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }

    pub(crate) fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end,
        }
    }
}
