//! The productions of Part 21 that make up a statement. They turn its text into tokens.

use super::error::ReadErrorKind;
use super::limits::{MAX_NESTING, MAX_PARTS};
use super::long_list::{self, LONG_STATEMENT_BYTES};
use super::number::{Number, count_digits};
use super::string::{self, Quoting};
use super::value::{Token, is_word};

#[derive(Debug)]
pub(crate) enum ParseError {
    /// The statement cannot be read, but the rest of the file can.
    Syntax(&'static str),
    Limit(ReadErrorKind),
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

/// Parses all of `text` into `tokens`, trusting its apostrophes less each time that fails.
#[inline]
pub(super) fn parse<T>(
    text: &str,
    tokens: &mut Vec<Token>,
    highest_number: &mut i64,
    production: impl Fn(&mut Cursor<'_>) -> Result<T, ParseError>,
) -> Result<(T, Quoting), ParseError> {
    let mut cause = None;
    for quoting in [Quoting::Standard, Quoting::Undoubled, Quoting::Bare] {
        tokens.clear();
        let mut cursor = Cursor {
            text,
            at: 0,
            tokens,
            quoting,
            highest_number,
        };
        match production(&mut cursor) {
            Ok(parsed) if cursor.peek().is_none() => return Ok((parsed, quoting)),
            Ok(_) => cause.get_or_insert("text follows the closing parenthesis"),
            Err(ParseError::Syntax(found)) => cause.get_or_insert(found),
            Err(limit) => return Err(limit),
        };
    }
    Err(ParseError::Syntax(cause.unwrap_or_default()))
}

pub(super) static KEYWORD: [bool; 256] =
    byte_set(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-!");

#[inline]
pub(super) fn decimal(digits: &[u8]) -> Option<i64> {
    if let 1..=18 = digits.len() {
        return Some(
            digits
                .iter()
                .fold(0, |value, digit| value * 10 + i64::from(digit - b'0')),
        );
    }
    let add = |value: i64, digit: &u8| value.checked_mul(10)?.checked_add(i64::from(digit - b'0'));
    digits
        .iter()
        .try_fold(0, add)
        .filter(|_| !digits.is_empty())
}

pub(super) struct Cursor<'a> {
    text: &'a str,
    at: usize,
    tokens: &'a mut Vec<Token>,
    quoting: Quoting,
    highest_number: &'a mut i64,
}

impl<'a> Cursor<'a> {
    /// Gives the number, whether the instance is complex, and how many parts it has.
    pub fn entity_instance(&mut self) -> Result<(i64, bool, u32), ParseError> {
        let number = self
            .instance_name()?
            .ok_or(ParseError::Syntax("the instance has no number"))?;
        self.expect(b'=', "`=` is missing after the instance's number")?;
        if !self.eat(b'(') {
            self.simple_record()?;
            return Ok((number, false, 1));
        }
        let mut parts = 0;
        loop {
            self.simple_record()?;
            parts += 1;
            if parts > MAX_PARTS {
                return Err(ParseError::Limit(ReadErrorKind::TooManyParts));
            }
            self.eat(b',');
            if self.eat(b')') {
                return Ok((number, true, parts));
            }
        }
    }

    #[inline]
    fn instance_name(&mut self) -> Result<Option<i64>, ParseError> {
        if !self.eat(b'#') {
            return Ok(None);
        }
        self.peek();
        let rest = &self.text.as_bytes()[self.at..];
        let digits = &rest[..count_digits(rest)];
        self.at += digits.len();
        if digits.is_empty() {
            return Ok(None);
        }
        let number = decimal(digits).ok_or(ParseError::Limit(ReadErrorKind::IdTooLarge))?;
        *self.highest_number = number.max(*self.highest_number);
        Ok(Some(number))
    }

    fn simple_record(&mut self) -> Result<(), ParseError> {
        self.peek();
        let start = self.at as u32;
        if self
            .take_while(|byte| KEYWORD[usize::from(byte)])
            .is_empty()
        {
            return Err(ParseError::Syntax("an entity's name is missing"));
        }
        self.tokens.push(Token::Keyword {
            start,
            end: self.at as u32,
        });
        self.list(0)
    }

    fn list(&mut self, depth: usize) -> Result<(), ParseError> {
        if depth > MAX_NESTING {
            return Err(ParseError::Limit(ReadErrorKind::TooDeep));
        }
        self.expect(b'(', "an opening parenthesis is missing")?;
        if self.text.len() >= LONG_STATEMENT_BYTES && self.long_list(depth).is_some() {
            return Ok(());
        }
        let opening = self.tokens.len();
        self.tokens.push(Token::List { length: 0, span: 0 });
        if self.eat(b')') {
            return Ok(());
        }
        let mut length = 0;
        loop {
            self.parameter(depth)?;
            length += 1;
            if !self.eat(b',') {
                break;
            }
        }
        let span = (self.tokens.len() - opening - 1) as u32;
        self.tokens[opening] = Token::List { length, span };
        self.expect(b')', "a comma or a closing parenthesis is missing")
    }

    /// Takes the list that has just been opened as one token, if it holds only numbers.
    #[cold]
    fn long_list(&mut self, depth: usize) -> Option<()> {
        let start = self.at - 1;
        let (bytes, length) = long_list::measure(&self.text[start..], depth)?;
        self.tokens.push(Token::Numbers {
            start: start as u32,
            length,
        });
        self.at = start + bytes;
        Some(())
    }

    #[inline(always)]
    pub fn parameter(&mut self, depth: usize) -> Result<(), ParseError> {
        let first = self.peek();
        let start = self.at;
        match first {
            Some(b'(') => return self.list(depth + 1),
            Some(b'\'') => {
                let end = string::end(self.text.as_bytes(), start + 1, self.quoting);
                let end = end.ok_or(ParseError::Syntax("a string is not closed"))?;
                self.tokens.push(Token::String {
                    start: start as u32 + 1,
                    end: end as u32,
                });
                self.at = end + 1;
                return Ok(());
            }
            Some(b'#') => match self.instance_name()? {
                Some(number) => {
                    self.tokens.push(Token::Reference(number));
                    return Ok(());
                }
                None => self.at = start,
            },
            Some(b'0'..=b'9' | b'-') if self.number().is_some() => return Ok(()),
            _ => {}
        }
        self.bare(depth)
    }

    /// Most of a file is numbers, so the usual ones are scanned only once.
    #[inline]
    fn number(&mut self) -> Option<()> {
        let number = Number::at_start(&self.text[self.at..])?;
        let end = self.at + number.text.len();
        let length = number.text.len().try_into().ok()?;
        matches!(self.text.as_bytes().get(end), Some(b',' | b')')).then(|| {
            self.tokens.push(Token::Number {
                start: self.at as u32,
                length,
                whole_end: number.whole_end as u8,
                fraction_end: number.fraction_end as u8,
            });
            self.at = end;
        })
    }

    /// Anything up to the end of the parameter, or a typed parameter.
    fn bare(&mut self, depth: usize) -> Result<(), ParseError> {
        static ENDS: [bool; 256] = byte_set(b",()'/;=");
        let start = self.at;
        let word = self
            .take_while(|byte| !ENDS[usize::from(byte)])
            .trim_ascii_end();
        let mut end = start + word.len();
        if self.peek() == Some(b'(') {
            let name = word.strip_prefix('!').unwrap_or(word);
            if is_word(name) && name.starts_with(|first: char| first.is_ascii_alphabetic()) {
                self.tokens.push(Token::Keyword {
                    start: start as u32,
                    end: end as u32,
                });
                return self.list(depth + 1);
            }
            // The C runtime of Windows prints `-nan(ind)`.
            self.at += 1;
            self.take_while(|byte| byte.is_ascii_alphabetic());
            self.expect(b')', "a comma is missing")?;
            end = self.at + self.take_while(|byte| byte == b'.').len();
        }
        self.tokens.push(Token::Bare {
            start: start as u32,
            end: end as u32,
        });
        Ok(())
    }

    /// The next byte that is neither blank nor in a comment.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        match *self.text.as_bytes().get(self.at)? {
            0..=b' ' | b'/' => self.skip_layout(),
            byte => Some(byte),
        }
    }

    fn skip_layout(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.at)? {
                0..=b' ' => self.at += 1,
                b'/' if bytes.get(self.at + 1) == Some(&b'*') => {
                    match self.text[self.at + 2..].find("*/") {
                        Some(length) => self.at += length + 4,
                        None => return Some(b'/'),
                    }
                }
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    fn eat(&mut self, wanted: u8) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    fn expect(&mut self, wanted: u8, otherwise: &'static str) -> Result<(), ParseError> {
        self.eat(wanted)
            .then_some(())
            .ok_or(ParseError::Syntax(otherwise))
    }

    /// `accepts` must treat all bytes beyond ASCII alike, so that no character is cut.
    #[inline]
    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let length = rest.bytes().take_while(|&byte| accepts(byte)).count();
        self.at += length;
        &rest[..length]
    }
}
