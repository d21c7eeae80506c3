//! The files that a database has, and the ids for the next one.

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use crate::database::files::{self, File};
use crate::part21::{Input, plain_path};
use crate::{ReadError, ReadErrorKind, Result};

/// The reader thread keeps this up to date without hearing back from the writer. A file that the
/// writer refuses therefore leaves a gap in the ids, which does no harm.
pub(super) struct KnownFiles {
    by_path: FxHashMap<String, File>,
    next_file_id: i64,
    /// The highest `_id` that is taken or referred to.
    highest_id: Option<i64>,
    /// The base of the last file.
    highest_base: Option<i64>,
}

/// An earlier import of an input.
pub(super) struct Earlier {
    pub file: File,
    pub has_same_content: bool,
}

impl KnownFiles {
    pub fn load(connection: &Connection) -> Result<Self> {
        let files = files::all(connection)?;
        let highest_row: Option<i64> =
            connection.query_row("SELECT max(_id) FROM _instance", [], |row| row.get(0))?;
        let last = files.last();
        Ok(Self {
            next_file_id: files.iter().map(|file| file.id + 1).max().unwrap_or(1),
            highest_id: last
                .map(|file| file.base.saturating_add(file.highest_number))
                .max(highest_row),
            highest_base: last.map(|file| file.base),
            by_path: files.into_iter().map(|file| (key(&file), file)).collect(),
        })
    }

    /// The file with the input's path. Failing that, the same member of the same zip archive, whose
    /// name was decoded otherwise; as such names can collide, its content must match too.
    pub fn earlier(&self, input: &Input) -> Result<Option<Earlier>, ReadError> {
        let exact = self.by_path.get(&input.path);
        let mut others = input
            .other_paths
            .iter()
            .filter_map(|path| self.by_path.get(path))
            .peekable();
        if exact.is_none() && others.peek().is_none() {
            return Ok(None);
        }
        let sha256 = input.digest()?;
        let found = exact.or_else(|| others.find(|file| file.sha256 == sha256));
        Ok(found.map(|file| Earlier {
            has_same_content: file.sha256 == sha256,
            file: file.clone(),
        }))
    }

    /// Gives an input its id and base. The last file keeps its base when it is replaced. Any other
    /// gets a new one, since it might outgrow its range.
    pub fn allot(&self, input: &Input, replaces: Option<&File>) -> Result<File, ReadError> {
        let kept = replaces
            .map(|earlier| earlier.base)
            .filter(|&base| Some(base) == self.highest_base);
        let base = kept.or(files::base_after(self.highest_id));
        Ok(File {
            id: replaces.map_or(self.next_file_id, |earlier| earlier.id),
            name: input.name().to_owned(),
            path: input.path.clone(),
            base: base.ok_or_else(|| input.error(None, ReadErrorKind::IdsExhausted))?,
            last_id: i64::MAX,
            highest_number: 0,
            sha256: String::new(),
        })
    }

    pub fn add(&mut self, file: &File, replaces: Option<&File>) {
        if let Some(earlier) = replaces {
            self.by_path.remove(&key(earlier));
        }
        self.next_file_id = self.next_file_id.max(file.id + 1);
        self.highest_id = self.highest_id.max(Some(file.base + file.highest_number));
        self.highest_base = Some(file.base);
        self.by_path.insert(key(file), file.clone());
    }
}

/// Format 1 databases made on Windows have paths that start with `\\?\`.
fn key(file: &File) -> String {
    plain_path(&file.path).into_owned()
}
