//! The abbreviations that Part 21 allows in place of entity names, such as `CRTPNT`.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::value::is_word;
use crate::terminal::printable;

/// Spreadsheets save a table with any of these.
const SEPARATORS: [char; 3] = [',', ';', '\t'];

/// A table of short entity names, for [`Import::short_names`](crate::Import::short_names).
///
/// Each line has a long name, a comma and its short name. A heading, further columns, blank lines
/// and lines that start with `#` are passed over.
///
/// ```
/// let names = stepdb::ShortNames::parse("names.csv", "CARTESIAN_POINT,CRTPNT\n")?;
/// let import = stepdb::Import::new("parts.db").short_names(names);
/// # Ok::<(), stepdb::ShortNamesError>(())
/// ```
#[derive(Debug, Clone)]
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
        let text = text.replace("\r\n", "\n");
        let mut rows = (1..)
            .zip(text.split(['\n', '\r']).map(str::trim))
            .filter(|(_, row)| !row.starts_with('#') && !row.trim_matches(SEPARATORS).is_empty())
            .peekable();
        let heading = rows.next_if(|(_, row)| names_in(row).is_none());
        let error = |line| ShortNamesError::Syntax {
            file: name.to_owned(),
            line,
        };
        if rows.peek().is_none() {
            return Err(error(heading.map_or(1, |(line, _)| line)));
        }
        let mut long_names = FxHashMap::<_, Vec<_>>::default();
        for (line, row) in rows {
            let (long, short) = names_in(row).ok_or_else(|| error(line))?;
            let known = long_names.entry(short).or_default();
            if !known.contains(&long) {
                known.push(long);
            }
        }
        Ok(Self { long_names })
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

/// The long and the short name in a row of the table.
fn names_in(row: &str) -> Option<(String, String)> {
    let mut names = row.split(SEPARATORS).map(|field| {
        let name = field.trim().trim_matches('"');
        is_word(name).then(|| name.to_ascii_uppercase())
    });
    Some((names.next()??, names.next()??))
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
