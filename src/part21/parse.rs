//! Parses one statement at a time, reusing its buffers.

use super::boundary::Ending;
use super::encoding::push_guessing;
use super::grammar::{self, KEYWORD, ParseError, decimal};
use super::number::count_digits;
use super::reader::Statement;
use super::short_names::Expansions;
use super::string::{self, Quoting};
use super::value::{List, Token, Value, value_name};

const BROKEN_ESCAPE: &str = "a string holds a broken escape, whose backslash is kept as text";

#[derive(Default)]
pub(crate) struct Parser {
    cleaner: Cleaner,
    tokens: Vec<Token>,
    short_names: Expansions,
    /// The highest number that any statement so far defines or refers to.
    pub highest_number: i64,
}

pub(crate) struct Instance<'a> {
    pub number: i64,
    /// Written as a list of parts, even if of one.
    pub complex: bool,
    parts: List<'a>,
    short_names: &'a Expansions,
    /// What was wrong with its syntax, if it could be read all the same.
    pub repair: Option<String>,
}

impl<'a> Instance<'a> {
    /// Each part's keyword and parameters.
    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = (&'a str, List<'a>)> + use<'a> {
        let short_names = self.short_names;
        self.parts.filter_map(|part| match part {
            Value::Typed(keyword, parameters) => Some((short_names.expand(keyword), parameters)),
            _ => None,
        })
    }

    /// The number of each `@20` among its values.
    pub fn value_names(&self) -> impl Iterator<Item = i64> {
        self.parts.tokens.iter().filter_map(|token| match *token {
            Token::Bare { start, end } => {
                value_name(&self.parts.text[start as usize..end as usize])
            }
            _ => None,
        })
    }
}

impl Statement<'_> {
    /// The number and keyword of a plainly written simple instance, without parsing the rest.
    pub fn plain_head(&self) -> Option<(i64, &[u8])> {
        let rest = self
            .bytes
            .strip_prefix(b"#")
            .filter(|_| self.ending == Ending::Semicolon)?;
        let (digits, rest) = rest.split_at(count_digits(rest));
        let rest = rest
            .trim_ascii_start()
            .strip_prefix(b"=")?
            .trim_ascii_start();
        let (keyword, rest) =
            rest.split_at(rest.iter().position(|&byte| !KEYWORD[usize::from(byte)])?);
        let is_plain = !keyword.is_empty() && rest.trim_ascii_start().starts_with(b"(");
        Some((decimal(digits)?, keyword)).filter(|_| is_plain)
    }
}

impl Parser {
    /// A parser that gives the long name of an entity wherever a file has the short one.
    pub fn with_short_names(short_names: Expansions) -> Self {
        Self {
            short_names,
            ..Self::default()
        }
    }

    /// The long name of the entity that a keyword from [`Statement::plain_head`] names.
    pub fn long_name<'a>(&'a self, keyword: &'a [u8]) -> &'a [u8] {
        self.short_names.expand_bytes(keyword)
    }

    /// Forgets what it has noted about the statements so far.
    pub fn start_file(&mut self) {
        (self.cleaner.has_guessed, self.highest_number) = (false, 0);
    }

    /// Whether any statement so far was not UTF-8.
    pub fn has_guessed_encoding(&self) -> bool {
        self.cleaner.has_guessed
    }

    /// entity_instance
    pub fn instance<'a>(
        &'a mut self,
        statement: &Statement<'a>,
    ) -> Result<Instance<'a>, ParseError> {
        // Most statements need no cleaning, and are parsed where they lie.
        let is_clean = memchr::memchr3(b'\n', b'\r', b'\\', statement.bytes).is_none();
        let in_place = is_clean.then(|| simdutf8::basic::from_utf8(statement.bytes).ok());
        self.parse_instance(statement.bytes, in_place.flatten(), statement.ending)
    }

    /// An instance that stands in no file, without its semicolon.
    pub fn instance_from(&mut self, text: &str) -> Result<Instance<'_>, ParseError> {
        self.parse_instance(text.as_bytes(), None, Ending::Semicolon)
    }

    /// A parameter on its own. A header entity is one too, as it reads like a typed parameter.
    pub fn parameter(&mut self, bytes: &[u8]) -> Result<Value<'_>, ParseError> {
        let text = self.cleaner.clean(bytes);
        grammar::parse(text, &mut self.tokens, &mut self.highest_number, |cursor| {
            cursor.parameter(0)
        })?;
        let mut values = List {
            text,
            tokens: &self.tokens,
            length: 1,
        };
        values
            .next()
            .ok_or(ParseError::Syntax("a value is missing"))
    }

    /// What to report about the escapes in the last [`Self::parameter`], if it could be read.
    pub fn parameter_repair(&self) -> Option<&'static str> {
        has_broken_escape(&self.cleaner.text, &self.tokens).then_some(BROKEN_ESCAPE)
    }

    fn parse_instance<'a>(
        &'a mut self,
        bytes: &[u8],
        in_place: Option<&'a str>,
        ending: Ending,
    ) -> Result<Instance<'a>, ParseError> {
        let text = in_place.unwrap_or_else(|| self.cleaner.clean(bytes));
        let ((number, complex, length), quoting) =
            grammar::parse(text, &mut self.tokens, &mut self.highest_number, |cursor| {
                cursor.entity_instance()
            })?;
        let parts = List {
            text,
            tokens: &self.tokens,
            length,
        };
        Ok(Instance {
            number,
            complex,
            parts,
            short_names: &self.short_names,
            repair: repair(
                quoting,
                ending,
                in_place.is_none() && has_broken_escape(text, parts.tokens),
            ),
        })
    }
}

/// Says what had to be put right to read a statement, if anything.
#[inline]
fn repair(quoting: Quoting, ending: Ending, has_broken_escape: bool) -> Option<String> {
    let punctuation = match (quoting, ending) {
        (Quoting::Standard, Ending::Semicolon) => {
            return has_broken_escape.then(|| BROKEN_ESCAPE.to_owned());
        }
        (Quoting::Standard, _) => "the semicolon that ends the instance is missing",
        _ => "a string holds an apostrophe that is not doubled",
    };
    Some(match has_broken_escape {
        true => format!("{punctuation}, and {BROKEN_ESCAPE}"),
        false => punctuation.to_owned(),
    })
}

fn has_broken_escape(text: &str, tokens: &[Token]) -> bool {
    let is_broken = |token: &Token| match *token {
        Token::String { start, end } => !string::unescape(
            &text[start as usize..end as usize],
            None,
            &mut String::new(),
        ),
        _ => false,
    };
    text.contains('\\') && tokens.iter().any(is_broken)
}

/// Makes a statement UTF-8, with no line breaks and no print directives outside its strings.
#[derive(Default)]
struct Cleaner {
    text: String,
    /// A statement without its line breaks, before it is known to be UTF-8.
    unbroken: Vec<u8>,
    has_guessed: bool,
}

impl Cleaner {
    fn clean(&mut self, bytes: &[u8]) -> &str {
        self.unbroken.clear();
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]) {
            self.unbroken.extend_from_slice(&bytes[start..end]);
            start = end + 1;
        }
        self.text.clear();
        self.has_guessed |= push_guessing(&self.unbroken, &mut self.text);
        if self.text.contains('\\') && (self.text.contains(r"\N\") || self.text.contains(r"\F\")) {
            self.text = string::without_print_directives(&self.text);
        }
        &self.text
    }
}
