//! Cuts text into tokens on demand, dropping white space and remarks.

use memchr::{memchr, memchr2};

use super::Span;
use super::token::{Kind, Token};

/// The parser looks ahead by copying it.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

const fn byte_set(members: &[u8]) -> [bool; 256] {
    let mut set = [false; 256];
    let mut index = 0;
    while index < members.len() {
        set[members[index] as usize] = true;
        index += 1;
    }
    set
}

static WORD: [bool; 256] =
    byte_set(b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
/// Control-Z ends files from DOS.
static SPACE: [bool; 256] = byte_set(b" \t\r\n\x0b\x0c\x1a");
/// A semicolon, and the bytes that may open something in which a semicolon does not count.
static STOPS_SKIPPING: [bool; 256] = byte_set(b";'*-");

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Lexer { text, position: 0 }
    }

    pub(super) fn next_token(&mut self) -> Token {
        loop {
            self.skip_while(|byte| SPACE[byte as usize]);
            let start = self.position;
            if let Some(kind) = self.token_kind() {
                return Token {
                    kind,
                    span: Span::new(start, self.position),
                };
            }
        }
    }

    /// Moves to the next semicolon token, or the end, several times faster than reading tokens.
    pub(super) fn skip_to_semicolon(&mut self) {
        loop {
            let from = self.position;
            self.skip_while(|byte| !STOPS_SKIPPING[byte as usize]);
            match self.rest() {
                [] | [b';', ..] => return,
                [b'\'', ..] => _ = self.simple_string_literal(),
                [b'-', b'-', ..] => self.tail_remark(),
                [b'*', ..] if self.text.as_bytes()[from..self.position].ends_with(b"(") => {
                    self.position -= 1;
                    self.embedded_remark();
                }
                _ => self.position += 1,
            }
        }
    }

    /// Passes one token, or else one remark or unusual space, for which it returns `None`.
    fn token_kind(&mut self) -> Option<Kind> {
        let (kind, length) = match self.rest() {
            [] => (Kind::EndOfText, 0),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => return Some(self.word()),
            [b'0'..=b'9', ..] => return Some(self.number()),
            [b'\'', ..] => return Some(self.simple_string_literal()),
            [b'"', ..] => return Some(self.encoded_string_literal()),
            [b'%', b'0' | b'1', ..] => return Some(self.binary_literal()),
            [b'(', b'*', ..] => return (!self.embedded_remark()).then_some(Kind::UnclosedRemark),
            [b'-', b'-', ..] => {
                self.tail_remark();
                return None;
            }
            [b':', b'<', b'>', b':', ..] => (Kind::NotSame, 4),
            [b':', b'=', b':', ..] => (Kind::Same, 3),
            [b':', b'=', ..] => (Kind::Assign, 2),
            [b'<', b'>', ..] => (Kind::NotEqual, 2),
            [b'<', b'=', ..] => (Kind::LessEqual, 2),
            [b'<', b'*', ..] => (Kind::Each, 2),
            [b'>', b'=', ..] => (Kind::GreaterEqual, 2),
            [b'*', b'*', ..] => (Kind::Power, 2),
            [b'|', b'|', ..] => (Kind::Combine, 2),
            [b';', ..] => (Kind::Semicolon, 1),
            [b':', ..] => (Kind::Colon, 1),
            [b',', ..] => (Kind::Comma, 1),
            [b'.', ..] => (Kind::Dot, 1),
            [b'\\', ..] => (Kind::Backslash, 1),
            [b'?', ..] => (Kind::Question, 1),
            [b'(', ..] => (Kind::OpenParen, 1),
            [b')', ..] => (Kind::CloseParen, 1),
            [b'[', ..] => (Kind::OpenBracket, 1),
            [b']', ..] => (Kind::CloseBracket, 1),
            [b'{', ..] => (Kind::OpenBrace, 1),
            [b'}', ..] => (Kind::CloseBrace, 1),
            [b'+', ..] => (Kind::Plus, 1),
            [b'-', ..] => (Kind::Minus, 1),
            [b'*', ..] => (Kind::Star, 1),
            [b'/', ..] => (Kind::Slash, 1),
            [b'|', ..] => (Kind::Bar, 1),
            [b'=', ..] => (Kind::Equal, 1),
            [b'<', ..] => (Kind::Less, 1),
            [b'>', ..] => (Kind::Greater, 1),
            _ => return self.other_character(),
        };
        self.position += length;
        Some(kind)
    }

    fn word(&mut self) -> Kind {
        let start = self.position;
        self.skip_while(|byte| WORD[byte as usize]);
        Kind::of_word(&self.text.as_bytes()[start..self.position])
    }

    fn number(&mut self) -> Kind {
        let mut kind = Kind::IntegerLiteral;
        self.skip_while(|byte| byte.is_ascii_digit());
        if let [b'.', ..] = self.rest() {
            kind = Kind::RealLiteral;
            self.position += 1;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
            self.rest()
        {
            kind = Kind::RealLiteral;
            self.position += 2;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        kind
    }

    fn binary_literal(&mut self) -> Kind {
        self.position += 1;
        self.skip_while(|byte| matches!(byte, b'0' | b'1'));
        Kind::BinaryLiteral
    }

    /// The standard keeps a string to one line, but published schemas wrap long ones.
    fn simple_string_literal(&mut self) -> Kind {
        while let [b'\'', body @ ..] = self.rest() {
            let Some(length) = memchr(b'\'', body) else {
                self.position = self.text.len();
                return Kind::UnclosedString;
            };
            self.position += length + 2;
        }
        Kind::StringLiteral
    }

    fn encoded_string_literal(&mut self) -> Kind {
        let body = &self.rest()[1..];
        let digits = body
            .iter()
            .take_while(|byte| byte.is_ascii_hexdigit())
            .count();
        if body.get(digits) == Some(&b'"') {
            self.position += digits + 2;
            Kind::EncodedStringLiteral
        } else {
            self.position += 1;
            Kind::StrayCharacter
        }
    }

    /// Passes a remark with those nested in it, and tells whether it was closed.
    fn embedded_remark(&mut self) -> bool {
        let mut depth = 0_usize;
        while let Some(offset) = memchr(b'*', self.rest()) {
            let opens = self.rest()[..offset].ends_with(b"(");
            self.position += offset + 1;
            if opens {
                depth += 1;
            } else if let [b')', ..] = self.rest() {
                self.position += 1;
                depth -= 1;
                if depth == 0 {
                    return true;
                }
            }
        }
        self.position = self.text.len();
        false
    }

    fn tail_remark(&mut self) {
        self.position += memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
    }

    /// Text copied from a web page has no-break spaces, and joined files have byte order marks.
    fn other_character(&mut self) -> Option<Kind> {
        let character = self.text[self.position..].chars().next()?;
        self.position += character.len_utf8();
        let is_space = character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}');
        (!is_space).then_some(Kind::StrayCharacter)
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.position..]
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        let rest = self.rest();
        self.position += rest
            .iter()
            .position(|&byte| !wanted(byte))
            .unwrap_or(rest.len());
    }
}
