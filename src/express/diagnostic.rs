//! What is wrong with a schema, and how that is shown.

use std::fmt;

use super::{SchemaText, Span};
use crate::terminal::printable;

/// Past this many, further mistakes are mostly consequences of the first ones.
const MAX_DIAGNOSTICS: usize = 20;
/// How many characters of a long line are shown on each side of the mistake's start.
const EXCERPT_REACH: usize = 100;

/// A schema that could not be compiled, with its first 20 mistakes.
///
/// It displays as one paragraph for each: the place, the message, the source line and any hint.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SchemaError {
    diagnostics: Vec<Diagnostic>,
    has_more: bool,
}

impl SchemaError {
    /// The mistakes, in the order of the text. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// An error about a whole file, for a source that is not at hand.
    pub(crate) fn about(file: &str, message: &str) -> SchemaError {
        let source = SchemaText {
            name: file.to_owned(),
            text: String::new(),
        };
        let diagnostic = Diagnostic::new(&source, Mistake::new(Span::default(), message));
        SchemaError {
            diagnostics: vec![diagnostic],
            has_more: false,
        }
    }
}

impl fmt::Display for SchemaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            if index > 0 {
                f.write_str("\n\n")?;
            }
            write!(f, "{diagnostic}")?;
        }
        if self.has_more {
            write!(f, "\n\nonly the first {MAX_DIAGNOSTICS} errors are shown")?;
        }
        Ok(())
    }
}

impl std::error::Error for SchemaError {}

/// One mistake in a schema.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    file: String,
    line: usize,
    column: usize,
    message: String,
    hint: Option<String>,
    /// `None` when the mistake is about the whole file.
    excerpt: Option<Excerpt>,
}

impl Diagnostic {
    /// The path of the file, as it was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How to correct it, or why it arose. Several hints take a line each.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    pub(crate) fn new(source: &SchemaText, mistake: Mistake) -> Diagnostic {
        let (before, after) = source
            .text
            .split_at(source.text.floor_char_boundary(mistake.span.start as usize));
        let line_start = before.rfind(['\n', '\r']).map_or(0, |index| index + 1);
        let rest_of_line = &after[..after.find(['\n', '\r']).unwrap_or(after.len())];
        let hints: Vec<_> = mistake.hints.iter().map(|hint| printable(hint)).collect();
        let length = (mistake.span.end - mistake.span.start) as usize;
        Diagnostic {
            file: source.name.clone(),
            line: 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count(),
            column: 1 + before[line_start..].chars().count(),
            message: printable(&mistake.message).into_owned(),
            hint: (!hints.is_empty()).then(|| hints.join("\n")),
            excerpt: (mistake.span != Span::default())
                .then(|| Excerpt::new(&before[line_start..], rest_of_line, length)),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic {
            line,
            column,
            message,
            ..
        } = self;
        let file = printable(&self.file);
        let margin = " ".repeat(line.to_string().len());
        match &self.excerpt {
            Some(Excerpt {
                text,
                indent,
                width,
            }) => {
                writeln!(f, "{file}:{line}:{column}: {message}")?;
                writeln!(f, " {line} | {text}")?;
                write!(
                    f,
                    " {margin} | {}{}",
                    " ".repeat(*indent),
                    "^".repeat(*width)
                )?;
            }
            None => write!(f, "{file}: {message}")?,
        }
        let mut hints = self.hint().into_iter().flat_map(str::lines);
        hints.try_for_each(|hint| write!(f, "\n {margin} = {hint}"))
    }
}

/// A source line made fit for a terminal, and the part of it to underline.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Excerpt {
    text: String,
    indent: usize,
    width: usize,
}

impl Excerpt {
    /// The mistake is the first `length` bytes of `after`.
    fn new(before: &str, after: &str, length: usize) -> Excerpt {
        let show = |text: &str| printable(&text.replace('\t', "    ")).into_owned();
        let lead = match before.char_indices().nth_back(EXCERPT_REACH) {
            Some((cut, _)) => format!("...{}", show(&before[cut..])),
            None => show(before),
        };
        let (kept, ellipsis) = match after.char_indices().nth(EXCERPT_REACH) {
            Some((cut, _)) => (&after[..cut], "..."),
            None => (after.trim_end(), ""),
        };
        Excerpt {
            indent: lead.chars().count(),
            width: show(&kept[..kept.floor_char_boundary(length)])
                .chars()
                .count()
                .max(1),
            text: format!("{lead}{}{ellipsis}", show(kept)),
        }
    }
}

/// A diagnostic before it is tied to its file. The default span stands for the whole file.
#[derive(Debug, Clone)]
pub(crate) struct Mistake {
    pub span: Span,
    pub message: String,
    pub hints: Vec<String>,
}

impl Mistake {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Mistake {
        Mistake {
            span,
            message: message.into(),
            hints: Vec::new(),
        }
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Mistake {
        self.hints.push(hint.into());
        self
    }

    pub(crate) fn suggesting(self, name: Option<&str>) -> Mistake {
        match name {
            Some(name) => self.with_hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }
}

/// The mistakes found so far, each with the index of its source.
#[derive(Debug, Default)]
pub(crate) struct Mistakes(Vec<(usize, Mistake)>);

impl Mistakes {
    /// Takes a closure because finding a suggestion is slow, and wasted on a mistake never shown.
    pub(crate) fn report(&mut self, source: usize, mistake: impl FnOnce() -> Mistake) {
        if !Mistakes::are_enough(self.0.len()) {
            self.0.push((source, mistake()));
        }
    }

    pub(super) fn are_enough(count: usize) -> bool {
        count > MAX_DIAGNOSTICS
    }

    /// Fails if anything was reported.
    pub(crate) fn check(&mut self, sources: &[SchemaText]) -> Result<(), SchemaError> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(self.take_error(sources))
        }
    }

    pub(crate) fn take_error(&mut self, sources: &[SchemaText]) -> SchemaError {
        let mut mistakes = std::mem::take(&mut self.0);
        mistakes.sort_by_key(|(source, mistake)| (*source, mistake.span.start));
        SchemaError {
            has_more: mistakes.len() > MAX_DIAGNOSTICS,
            diagnostics: mistakes
                .into_iter()
                .take(MAX_DIAGNOSTICS)
                .map(|(source, mistake)| Diagnostic::new(&sources[source], mistake))
                .collect(),
        }
    }
}
