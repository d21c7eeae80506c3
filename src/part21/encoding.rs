//! Character encodings, undone before anything else looks at the bytes.

use std::io::{self, Read};
use std::str::FromStr;

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::layout::is_break;

/// A character encoding, parsed from a label such as `gbk`, `shift_jis` or `cp1251`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

/// A label that names no [`Encoding`].
#[derive(Debug, thiserror::Error)]
#[error("unknown encoding; try utf-8, windows-1252, windows-1251, gbk, big5, shift_jis or euc-kr")]
#[non_exhaustive]
pub struct UnknownEncoding;

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(label: &str) -> Result<Self, UnknownEncoding> {
        let label = match label.to_ascii_lowercase().as_str() {
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            _ => label,
        };
        let found = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        found.map(Self).ok_or(UnknownEncoding)
    }
}

impl Encoding {
    /// What text that is not UTF-8 is taken for.
    pub(crate) const GUESS: Self = Self(WINDOWS_1252);
    pub(crate) const DEFAULT: Self = Self(UTF_8);

    pub(crate) fn name(self) -> String {
        self.0.name().to_ascii_lowercase()
    }

    /// Decodes `bytes` if all of them are text in this encoding, and it is a superset of ASCII.
    pub(super) fn decode_exactly(self, bytes: &[u8]) -> Option<String> {
        let text = self
            .0
            .decode_without_bom_handling_and_without_replacement(bytes);
        text.filter(|_| self.0.is_ascii_compatible())
            .map(Into::into)
    }
}

/// Appends `bytes` as text. Returns whether any of it had to be guessed.
///
/// Each string is judged alone, because files that passed through several tools mix encodings.
pub(super) fn push_guessing(bytes: &[u8], text: &mut String) -> bool {
    if let Ok(valid) = simdutf8::basic::from_utf8(bytes) {
        text.push_str(valid);
        return false;
    }
    for piece in bytes.split_inclusive(|&byte| byte == b'\'') {
        match std::str::from_utf8(piece) {
            Ok(valid) => text.push_str(valid),
            Err(_) => text.push_str(&Encoding::GUESS.0.decode_without_bom_handling(piece).0),
        }
    }
    true
}

/// A file's bytes as UTF-8. With no encoding to undo, they pass through for [`push_guessing`].
pub(super) struct Transcoded<R> {
    pub content: R,
    pub encoding: Encoding,
    /// Whether some bytes were not text in that encoding.
    pub was_malformed: bool,
    decoder: Option<Decoder>,
    /// The last bytes that the decoder was given, which it may yet find malformed.
    recent: [u8; 8],
    /// Bytes that are read and not yet decoded.
    pending: Vec<u8>,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Transcoded<R> {
    /// A byte order mark wins over `stated`, which may cover a folder of mixed files.
    pub fn new(mut content: R, stated: Option<Encoding>) -> io::Result<Self> {
        let mut pending = Vec::new();
        (&mut content).take(4).read_to_end(&mut pending)?;
        let (encoding, mark) =
            encoding_rs::Encoding::for_bom(&pending).unwrap_or(match pending[..] {
                [1..=127, 0, 1..=127, 0] => (UTF_16LE, 0),
                [0, 1..=127, 0, 1..=127] => (UTF_16BE, 0),
                _ => (stated.unwrap_or(Encoding::DEFAULT).0, 0),
            });
        pending.drain(..mark);
        let decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        let ready = if decoder.is_none() {
            std::mem::take(&mut pending)
        } else {
            Vec::new()
        };
        Ok(Self {
            content,
            encoding: Encoding(encoding),
            was_malformed: false,
            decoder,
            recent: [0; 8],
            pending,
            ready: io::Cursor::new(ready),
        })
    }

    fn decode_pending(&mut self) -> Vec<u8> {
        let (pending, mut decoded) = (std::mem::take(&mut self.pending), Vec::new());
        if !self.encoding.0.is_ascii_compatible() {
            self.decode(&pending, &mut decoded);
            return decoded;
        }
        // Writers wrap lines by bytes, even within a character, so the decoder never sees a break.
        for line in pending.split_inclusive(|&byte| is_break(byte)) {
            let (text, ending) =
                line.split_at(line.len() - usize::from(line.last().copied().is_some_and(is_break)));
            self.decode(text, &mut decoded);
            decoded.extend_from_slice(ending);
        }
        decoded
    }

    /// Malformed bytes are taken for [`Encoding::GUESS`], which loses none of them.
    fn decode(&mut self, mut bytes: &[u8], decoded: &mut Vec<u8>) {
        let mut chunk = [0; 256];
        while let (Some(decoder), [_, ..]) = (&mut self.decoder, bytes) {
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut chunk, false);
            decoded.extend_from_slice(&chunk[..written]);
            let size = self.recent.len();
            let fresh = read.min(size);
            self.recent.rotate_left(fresh);
            self.recent[size - fresh..].copy_from_slice(&bytes[read - fresh..read]);
            if let DecoderResult::Malformed(length, after) = result {
                self.was_malformed = true;
                let end = size - usize::from(after);
                let malformed = &self.recent[end - usize::from(length)..end];
                let text = match self.encoding.0.is_ascii_compatible() {
                    true => Encoding::GUESS.0.decode_without_bom_handling(malformed).0,
                    false => "\u{FFFD}".into(),
                };
                decoded.extend_from_slice(text.as_bytes());
            }
            bytes = &bytes[read..];
        }
    }
}

impl<R: Read> Read for Transcoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if self.decoder.is_none() {
                return self.content.read(buffer);
            }
            (&mut self.content)
                .take(1 << 16)
                .read_to_end(&mut self.pending)?;
            if self.pending.is_empty() {
                return Ok(0);
            }
            self.ready = io::Cursor::new(self.decode_pending());
        }
    }
}
