//! The abbreviations that Part 21 allows in place of entity names, such as `CRTPNT`.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::value::is_word;
use crate::terminal::printable;

/// A table of short entity names, for [`Import::short_names`](crate::Import::short_names).
///
/// Each line has a long name, a comma and its short name. Further columns, blank lines and lines
/// that start with `#` are passed over.
///
/// ```
/// let names = stepdb::ShortNames::parse("names.csv", "CARTESIAN_POINT,CRTPNT\n")?;
/// let import = stepdb::Import::new("parts.db").short_names(names);
/// # Ok::<(), stepdb::ShortNamesError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct ShortNames {
    /// The long names of each short one, in upper case. Tables that span schemas may have several.
    long_names: FxHashMap<String, Vec<String>>,
}

/// Why a table of short names cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum ShortNamesError {
    #[error("{}: {cause}", printable(&path.to_string_lossy()))]
    #[non_exhaustive]
    Io { path: PathBuf, cause: io::Error },
    #[error(
        "{}:{line}: expected an entity's name, a comma and its short name",
        printable(file)
    )]
    #[non_exhaustive]
    Syntax { file: String, line: usize },
}

impl ShortNames {
    /// Reads the table in a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ShortNamesError> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|cause| ShortNamesError::Io {
            path: path.to_owned(),
            cause,
        })?;
        // This follows a byte order mark, which spreadsheets write.
        Self::parse(
            &path.to_string_lossy(),
            &encoding_rs::UTF_8.decode(&bytes).0,
        )
    }

    /// Reads the table in `text`. Errors call it `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, ShortNamesError> {
        let mut table = Self::default();
        for (line, row) in (1..).zip(text.lines().map(str::trim)) {
            if row.is_empty() || row.starts_with('#') {
                continue;
            }
            let mut fields = row.split(',').map(|field| field.trim().trim_matches('"'));
            let mut next_name = || {
                fields
                    .next()
                    .filter(|it| is_word(it))
                    .map(str::to_ascii_uppercase)
            };
            let (Some(long), Some(short)) = (next_name(), next_name()) else {
                return Err(ShortNamesError::Syntax {
                    file: name.to_owned(),
                    line,
                });
            };
            let known = table.long_names.entry(short).or_default();
            if !known.contains(&long) {
                known.push(long);
            }
        }
        Ok(table)
    }

    /// The short names that have one meaning under a schema. An entity's own name always wins.
    pub(crate) fn under(&self, is_entity: impl Fn(&str) -> bool) -> Expansions {
        let usable = self
            .long_names
            .iter()
            .filter(|(short, _)| !is_entity(short));
        let meanings = usable.filter_map(|(short, all)| {
            let in_schema = Vec::from_iter(all.iter().filter(|long| is_entity(long)));
            match (&all[..], &in_schema[..]) {
                ([long], _) | (_, &[long]) => Some((short.clone(), long.clone())),
                _ => None,
            }
        });
        Expansions(meanings.collect())
    }
}

/// The long name for each short one.
#[derive(Debug, Clone, Default)]
pub(crate) struct Expansions(FxHashMap<String, String>);

impl Expansions {
    /// The long name that `keyword` stands for, or else `keyword`.
    #[inline]
    pub fn expand<'a>(&'a self, keyword: &'a str) -> &'a str {
        if self.0.is_empty() {
            return keyword;
        }
        self.0
            .get(&keyword.to_ascii_uppercase())
            .map_or(keyword, String::as_str)
    }

    #[inline]
    pub fn expand_bytes<'a>(&'a self, keyword: &'a [u8]) -> &'a [u8] {
        if self.0.is_empty() {
            return keyword;
        }
        str::from_utf8(keyword).map_or(keyword, |keyword| self.expand(keyword).as_bytes())
    }
}

/// Whether `keyword` could be the short name of `entity`. ISO's have up to six characters, taken
/// in order from the long name, and keep a vowel only at the start of a word.
pub(crate) fn abbreviates(keyword: &str, entity: &str) -> bool {
    let is_kept = |&(at, byte): &(usize, u8)| at == 0 || !b"AEIOU".contains(&byte);
    let mut letters = entity
        .split('_')
        .flat_map(|word| {
            word.bytes()
                .map(|byte| byte.to_ascii_uppercase())
                .enumerate()
        })
        .filter(is_kept)
        .map(|(_, byte)| byte);
    (4..=6).contains(&keyword.len())
        && entity.get(..1).is_some_and(|first| {
            keyword
                .get(..1)
                .is_some_and(|it| it.eq_ignore_ascii_case(first))
        })
        && keyword
            .bytes()
            .all(|wanted| letters.any(|letter| letter == wanted))
}
