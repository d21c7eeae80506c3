//! The file in which a user declares renames, and the steps that reshape data.

mod snippet;
mod syntax;

use std::path::Path;

use crate::express::{self, SchemaText};
use crate::{Error, Result};
pub(super) use snippet::{Line, Snippet};
pub(super) use syntax::{Assignment, Name, Rename, Step, Verb};

/// Which old names are which new ones, and how data is reshaped. A migration never guesses this.
///
/// ```text
/// -- An entity or a type, an attribute, and an enumeration item.
/// IfcBuildingElement -> IfcBuiltElement
/// part.title -> name
/// finish.matt -> matte
///
/// -- Some steps. What they replace stays in report_replaced.
/// turn bolt, nut into fastener
/// default part.mass = volume * density
/// fold date into FORMAT(year, '04I') + '-' + FORMAT(month, '02I')
/// ```
#[derive(Debug, Clone, Default)]
pub struct Renames {
    pub(super) text: Option<String>,
    pub(super) renames: Vec<Rename>,
    pub(super) steps: Vec<Step>,
    pub(super) functions: Vec<Snippet>,
}

impl Renames {
    /// Reads a renames file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(Error::io(path))?;
        let file = SchemaText::from_bytes(path.to_string_lossy(), bytes);
        Self::parse(&file.name, &file.text)
    }

    /// Parses the text of a renames file, which errors call `file`.
    pub fn parse(file: &str, text: &str) -> Result<Self> {
        Self::parse_as(file, text, false)
    }

    /// These lines, and then those of `other`. Functions of these replace any of the same name.
    pub(super) fn followed_by(mut self, other: Self) -> Self {
        self.renames.extend(other.renames);
        self.steps.extend(other.steps);
        self.functions.splice(..0, other.functions);
        let texts = Vec::from_iter([self.text.take(), other.text].into_iter().flatten());
        Self {
            text: Some(texts.join("\n")),
            ..self
        }
    }

    pub(super) fn parse_as(file: &str, text: &str, is_built_in: bool) -> Result<Self> {
        let mut parsed = Self {
            text: Some(text.to_owned()),
            ..Self::default()
        };
        let text = text.replace("\r\n", "\n");
        let lines = Vec::from_iter(text.split(['\n', '\r']).map(without_remark));
        let mut next = 0;
        while next < lines.len() {
            let joined = |count| {
                Snippet::whole_line(
                    file,
                    next + 1,
                    lines[next..next + count].join("\n"),
                    is_built_in,
                )
            };
            let (first, mut count) = (joined(1), 1);
            if let Some(rename) = Rename::parse(&first) {
                parsed.renames.push(rename?);
            } else if first.after("function").is_some() {
                count = function_length(&lines[next..])
                    .ok_or_else(|| first.error("END_FUNCTION is missing"))?;
                parsed.functions.push(joined(count));
            } else if !first.is_empty() {
                count = step_length(&lines[next..]);
                parsed.steps.extend(Step::parse(&joined(count))?);
            }
            next += count;
        }
        Ok(parsed)
    }
}

/// A remark starts at `--` or `#`, but not inside a string.
fn without_remark(line: &str) -> &str {
    let tokens = express::tokens(line).take_while(|span| &line[span.clone()] != "#");
    &line[..tokens.last().map_or(0, |span| span.end)]
}

/// A step goes on in the lines that are indented further than its first.
fn step_length(lines: &[&str]) -> usize {
    let indentation = |line: &str| line.chars().take_while(|it| it.is_whitespace()).count();
    let continues = |line: &&&str| line.is_empty() || indentation(line) > indentation(lines[0]);
    1 + lines[1..].iter().take_while(continues).count()
}

fn function_length(lines: &[&str]) -> Option<usize> {
    let count = |line: &str, word: &str| {
        express::tokens(line)
            .filter(|span| line[span.clone()].eq_ignore_ascii_case(word))
            .count()
    };
    let (mut opened, mut closed) = (0, 0);
    let last = lines.iter().position(|line| {
        opened += count(line, "function");
        closed += count(line, "end_function");
        closed >= opened
    });
    last.map(|last| last + 1)
}
