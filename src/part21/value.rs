//! Parameter values, as views of a flat list of tokens.

use super::encoding::Encoding;
use super::number::{self, Number};
use super::{long_list, string};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Value<'a> {
    /// `$`
    Unset,
    /// `*`
    Derived,
    Number(Number<'a>),
    /// Still escaped, without its apostrophes.
    String(&'a str),
    /// Without its dots.
    Enumeration(&'a str),
    /// Without its quotation marks.
    Binary(&'a str),
    Reference(i64),
    List(List<'a>),
    /// A keyword with parameters: a typed value, or a part of an instance.
    Typed(&'a str, List<'a>),
    /// Anything else, such as `-1.#IND` or a [`value_name`].
    Other(&'a str),
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Token {
    /// A number that is short, and stands right before a comma or a parenthesis.
    Number {
        start: u32,
        length: u8,
        whole_end: u8,
        fraction_end: u8,
    },
    /// A word, symbol or other number, which is told apart only when it is read.
    Bare {
        start: u32,
        end: u32,
    },
    String {
        start: u32,
        end: u32,
    },
    Reference(i64),
    /// Its items are the next `span` tokens.
    List {
        length: u32,
        span: u32,
    },
    /// A [`long_list`], whose items have no tokens. `start` is at its opening parenthesis.
    Numbers {
        start: u32,
        length: u32,
    },
    /// A list token follows.
    Keyword {
        start: u32,
        end: u32,
    },
}

/// The items of a list that are still to come. With items but no tokens it is a [`long_list`], and
/// `text` starts at the parenthesis or comma before the next item.
#[derive(Debug, Clone, Copy)]
pub(crate) struct List<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: &'a [Token],
    pub(super) length: u32,
}

impl<'a> Iterator for List<'a> {
    type Item = Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Value<'a>> {
        self.length = self.length.checked_sub(1)?;
        let Some(&token) = self.tokens.split_off_first() else {
            return self.next_from_text();
        };
        let text = self.text;
        let slice = |start: u32, end: u32| &text[start as usize..end as usize];
        Some(match token {
            Token::Number {
                start,
                length,
                whole_end,
                fraction_end,
            } => Value::Number(Number {
                text: slice(start, start + u32::from(length)),
                whole_end: whole_end.into(),
                fraction_end: fraction_end.into(),
            }),
            Token::Bare { start, end } => Value::from_bare(slice(start, end)),
            Token::String { start, end } => Value::String(slice(start, end)),
            Token::Reference(number) => Value::Reference(number),
            Token::List { .. } | Token::Numbers { .. } => Value::List(self.nested(token)?),
            Token::Keyword { start, end } => {
                let parameters = *self.tokens.split_off_first()?;
                Value::Typed(slice(start, end), self.nested(parameters)?)
            }
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.length as usize, Some(self.length as usize))
    }
}

impl ExactSizeIterator for List<'_> {}

impl<'a> List<'a> {
    #[inline]
    fn nested(&mut self, opening: Token) -> Option<Self> {
        let (text, tokens, length) = match opening {
            Token::List { length, span } => {
                (self.text, self.tokens.split_off(..span as usize)?, length)
            }
            Token::Numbers { start, length } => (&self.text[start as usize..], &[][..], length),
            _ => return None,
        };
        Some(Self {
            text,
            tokens,
            length,
        })
    }

    #[inline(never)]
    fn next_from_text(&mut self) -> Option<Value<'a>> {
        let text = self.text.trim_ascii_start().get(1..)?.trim_ascii_start();
        let (end, item) = if text.starts_with('(') {
            let (end, length) = long_list::extent(text)?;
            (
                end,
                Value::List(Self {
                    text,
                    tokens: &[],
                    length,
                }),
            )
        } else {
            let number = Number::at_start(text)?;
            (number.text.len(), Value::Number(number))
        };
        self.text = &text[end..];
        Some(item)
    }

    /// The item, if there is exactly one.
    pub fn only(mut self) -> Option<Value<'a>> {
        self.next().filter(|_| self.length == 0)
    }
}

impl<'a> Value<'a> {
    #[inline(never)]
    fn from_bare(text: &'a str) -> Self {
        let between = |mark: char| text.strip_prefix(mark)?.strip_suffix(mark);
        match text {
            "$" => Self::Unset,
            "*" => Self::Derived,
            _ => {
                if let Some(item) = between('.').filter(|item| is_word(item)) {
                    Self::Enumeration(item)
                } else if let Some(number) = Number::parse(text) {
                    Self::Number(number)
                } else if let Some(digits) = between('"').filter(|digits| is_binary(digits)) {
                    Self::Binary(digits)
                } else {
                    Self::Other(text)
                }
            }
        }
    }

    /// Appends the value in standard syntax, which no longer depends on the file's `encoding`.
    pub fn write(self, encoding: Option<Encoding>, out: &mut String) {
        match self {
            Self::Unset => out.push('$'),
            Self::Derived => out.push('*'),
            Self::Number(number) => number.write(out),
            Self::String(literal) => {
                let mut text = String::new();
                string::unescape(literal, encoding, &mut text);
                string::write(&text, out);
            }
            Self::Enumeration(item) => out.extend([".", &item.to_ascii_uppercase(), "."]),
            Self::Binary(digits) => out.extend(["\"", digits, "\""]),
            Self::Reference(target) => {
                out.push('#');
                number::write_integer(target, out);
            }
            Self::List(items) => {
                out.push('(');
                for (index, item) in items.enumerate() {
                    out.extend((index > 0).then_some(','));
                    item.write(encoding, out);
                }
                out.push(')');
            }
            Self::Typed(keyword, parameters) => {
                out.push_str(&keyword.to_ascii_uppercase());
                Self::List(parameters).write(encoding, out);
            }
            Self::Other(text) => out.push_str(text),
        }
    }

    pub fn to_text(self, encoding: Option<Encoding>) -> String {
        let mut text = String::new();
        self.write(encoding, &mut text);
        text
    }
}

/// The number in `@20`, by which edition 3 refers to a value in another file.
pub(crate) fn value_name(text: &str) -> Option<i64> {
    let digits = text.strip_prefix('@')?;
    digits
        .starts_with(|first: char| first.is_ascii_digit())
        .then(|| digits.parse().ok())?
}

/// Whether `text` can stand as a keyword or an enumeration item.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty()
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-')
}

pub(crate) fn is_binary(digits: &str) -> bool {
    digits.bytes().all(|byte| byte.is_ascii_hexdigit())
}
