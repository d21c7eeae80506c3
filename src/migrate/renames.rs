//! The file in which a user declares renames.

use std::path::Path;

use crate::express::SchemaText;
use crate::{Error, Result};

/// Which old names are which new ones. A migration never guesses this.
///
/// ```text
/// -- An entity or a type, an attribute, and an enumeration item.
/// IfcBuildingElement -> IfcBuiltElement
/// part.title -> name
/// finish.matt -> matte
/// ```
#[derive(Debug, Clone, Default)]
pub struct Renames {
    file: String,
    pub(super) text: Option<String>,
    pub(super) lines: Vec<Rename>,
}

#[derive(Debug, Clone)]
pub(super) struct Rename {
    line: usize,
    pub old: Name,
    pub new: Name,
}

/// `name` or `owner.name`.
#[derive(Debug, Clone)]
pub(super) struct Name {
    pub owner: Option<String>,
    pub name: String,
}

impl Renames {
    /// Reads a renames file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let source = SchemaText::from_bytes(
            path.to_string_lossy(),
            std::fs::read(path).map_err(Error::io(path))?,
        );
        Self::parse(&source.name, &source.text)
    }

    /// Parses the text of a renames file, which errors call `file`.
    pub fn parse(file: &str, text: &str) -> Result<Self> {
        let mut renames = Self {
            file: file.to_owned(),
            text: Some(text.to_owned()),
            lines: Vec::new(),
        };
        for (line, text) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
            let text = text
                .split('#')
                .next()
                .and_then(|text| text.split("--").next())
                .unwrap_or_default()
                .trim();
            let names = text
                .split_once("->")
                .and_then(|(old, new)| Name::parse(old).zip(Name::parse(new)));
            match names {
                Some((old, new)) => renames.lines.push(Rename { line, old, new }),
                None if text.is_empty() => {}
                None => {
                    return Err(renames.error_at(
                        line,
                        "expected `old -> new` or `entity.old -> new`".to_owned(),
                    ));
                }
            }
        }
        Ok(renames)
    }

    pub(super) fn error(&self, rename: &Rename, message: String) -> Error {
        self.error_at(rename.line, message)
    }

    fn error_at(&self, line: usize, message: String) -> Error {
        Error::Renames {
            file: self.file.clone(),
            line,
            column: 1,
            message,
        }
    }
}

impl Name {
    fn parse(text: &str) -> Option<Self> {
        let words: Vec<_> = text
            .trim()
            .split('.')
            .map(str::to_ascii_lowercase)
            .collect();
        match &words[..] {
            _ if !words.iter().all(|word| crate::part21::is_word(word)) => None,
            [name] => Some(Self {
                owner: None,
                name: name.clone(),
            }),
            [owner, name] => Some(Self {
                owner: Some(owner.clone()),
                name: name.clone(),
            }),
            _ => None,
        }
    }
}
