//! Pieces of a line of a renames file, each of which knows where it stands.

use std::ops::Range;
use std::sync::Arc;

use crate::{Error, Result, express};

/// A line of a renames file, with the lines that continue it.
#[derive(Debug)]
pub(in crate::migrate) struct Line {
    pub file: String,
    pub number: usize,
    /// Without its remarks.
    pub text: String,
    /// A built-in line is passed over if the schemas lack what it names.
    pub is_built_in: bool,
    tokens: Vec<Range<usize>>,
}

/// Some consecutive tokens of a line.
#[derive(Debug, Clone)]
pub(in crate::migrate) struct Snippet {
    pub line: Arc<Line>,
    tokens: Range<usize>,
}

impl Snippet {
    pub fn whole_line(file: &str, number: usize, text: String, is_built_in: bool) -> Self {
        let (file, tokens) = (file.to_owned(), Vec::from_iter(express::tokens(&text)));
        Self::of(&Arc::new(Line {
            file,
            number,
            text,
            is_built_in,
            tokens,
        }))
    }

    pub fn of(line: &Arc<Line>) -> Self {
        Self {
            line: line.clone(),
            tokens: 0..line.tokens.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        let tokens = self.line.tokens[self.tokens.clone()].iter();
        tokens.map(|span| &self.line.text[span.clone()])
    }

    pub fn text(&self) -> &str {
        let last = self.line.tokens[self.tokens.clone()].last();
        last.map_or("", |last| &self.line.text[self.start()..last.end])
    }

    fn start(&self) -> usize {
        let first = self.line.tokens.get(self.tokens.start);
        first.map_or(self.line.text.trim_end().len(), |it| it.start)
    }

    fn slice(&self, tokens: Range<usize>) -> Self {
        let start = self.tokens.start;
        Self {
            line: self.line.clone(),
            tokens: start + tokens.start..start + tokens.end,
        }
    }

    /// The first token, and the rest.
    pub fn split_first(&self) -> (Self, Self) {
        let length = self.tokens.len();
        (
            self.slice(0..length.min(1)),
            self.slice(length.min(1)..length),
        )
    }

    /// What follows `word`, if that comes first.
    pub fn after(&self, word: &str) -> Option<Self> {
        let (first, rest) = self.split_first();
        first.text().eq_ignore_ascii_case(word).then_some(rest)
    }

    /// What stands between the first token, which is `opening`, and the last, which closes it.
    pub fn inside(&self, opening: &str) -> Option<Self> {
        let last = self.tokens.len().checked_sub(1)?;
        let closes_at_end = self.depths().position(|depth| depth == 0) == Some(last);
        (closes_at_end && self.words().next() == Some(opening)).then(|| self.slice(1..last))
    }

    /// How many brackets are open after each token.
    fn depths(&self) -> impl Iterator<Item = usize> {
        self.words().scan(0_usize, |depth, word| {
            match word {
                "(" | "[" | "{" => *depth += 1,
                ")" | "]" | "}" => *depth = depth.saturating_sub(1),
                _ => {}
            }
            Some(*depth)
        })
    }

    /// What comes before and after the first `separator` outside brackets.
    pub fn split_once(&self, separator: &str) -> Option<(Self, Self)> {
        let length = express::tokens(separator).count();
        let is_separator = |&(at, depth): &(usize, usize)| {
            let end = (at + length).min(self.tokens.len());
            depth == 0 && self.slice(at..end).text().eq_ignore_ascii_case(separator)
        };
        let (at, _) = self.depths().enumerate().find(is_separator)?;
        Some((
            self.slice(0..at),
            self.slice(at + length..self.tokens.len()),
        ))
    }

    /// The pieces between the commas outside brackets.
    pub fn list(&self) -> Vec<Self> {
        let (mut pieces, mut rest) = (Vec::new(), self.clone());
        while let Some((piece, after)) = rest.split_once(",") {
            pieces.push(piece);
            rest = after;
        }
        pieces.push(rest);
        pieces
    }

    /// Itself, if it is one name.
    pub fn name(self) -> Result<Self> {
        let (first, rest) = self.split_first();
        match (
            first.text().starts_with(char::is_alphabetic),
            rest.is_empty(),
        ) {
            (true, true) => Ok(self),
            (true, false) => {
                Err(rest.error(format!("unexpected `{}`", rest.split_first().0.text())))
            }
            (false, _) => Err(self.error("expected a name")),
        }
    }

    pub fn lower(&self) -> String {
        self.text().to_ascii_lowercase()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.error_at(0, message)
    }

    /// `offset` counts bytes from the start of [`Self::text`].
    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> Error {
        let Line {
            file, number, text, ..
        } = &*self.line;
        let before = text.get(..self.start() + offset).unwrap_or(text);
        Error::Renames {
            file: file.clone(),
            line: number + before.matches('\n').count(),
            column: 1 + before.chars().rev().take_while(|&it| it != '\n').count(),
            message: message.into(),
        }
    }
}
