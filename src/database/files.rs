//! The rows of `_file`, and the range of ids that each file owns.

use std::ops::RangeInclusive;
use std::path::Path;

use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use super::{Tables, file_keys};
use crate::part21::{HEADER_FIELDS, Header, Input, plain_path};
use crate::sql::loaders::Loader;
use crate::sql::quoted_list;
use crate::{Error, Result, suggest};

/// Bases are multiples of this, so that a reader can see an instance's number in its `_id`.
const BASE_STEP: i64 = 1_000_000;

/// Ids left free after each file, for instances added in SQL.
const HEADROOM: i64 = 100_000;

#[derive(Debug, Clone)]
pub(crate) struct File {
    pub id: i64,
    pub name: String,
    pub path: String,
    pub base: i64,
    pub last_id: i64,
    pub highest_number: i64,
    pub sha256: String,
}

/// What else is known about a file once it has been read.
pub(crate) struct Details {
    pub instances: u64,
    pub size: u64,
    pub encoding: String,
    pub encoding_guessed: bool,
    pub header: Header,
    /// Its name inside a zip archive of which it is the only member.
    pub member: Option<String>,
}

impl File {
    pub fn ids(&self) -> RangeInclusive<i64> {
        self.base..=self.last_id
    }

    /// The block that has `id`, when its ids are cut into blocks of `size`.
    pub fn block_of(&self, id: i64, size: i64) -> RangeInclusive<i64> {
        let first = id - (id - self.base) % size;
        first..=first.saturating_add(size - 1).min(self.last_id)
    }
}

/// The base of a file that follows the id `highest`, if 64 bits have room for one.
pub(crate) fn base_after(highest: Option<i64>) -> Option<i64> {
    highest.map_or(Some(0), |id| {
        (id.checked_add(HEADROOM)? / BASE_STEP + 1).checked_mul(BASE_STEP)
    })
}

/// Every file, in the order of their ids' ranges.
pub(crate) fn all(connection: &Connection) -> Result<Vec<File>> {
    let mut statement = connection.prepare(
        "SELECT id, name, path, base, last_id, highest_number, sha256 FROM _file ORDER BY base",
    )?;
    let files = statement.query_map([], |row| {
        let (id, name, path, base, last_id, highest_number, sha256) = row.try_into()?;
        Ok(File {
            id,
            name,
            path,
            base,
            last_id,
            highest_number,
            sha256,
        })
    })?;
    Ok(files.collect::<Result<_, _>>()?)
}

/// The one of `files`, which are in order, that owns `id`.
pub(crate) fn owner(files: &[File], id: i64) -> Option<&File> {
    files[..files.partition_point(|file| file.base <= id)].last()
}

/// The file with this path or the end of one, or the only file if there is no `name`.
pub(crate) fn find(connection: &Connection, name: Option<&str>) -> Result<File> {
    let files = all(connection)?;
    let mut found: Vec<_> = files.iter().collect();
    if let Some(name) = name {
        found.retain(|file| Path::new(&file.path).ends_with(name));
        let path = Input::identify(Path::new(name)).ok();
        if let Some(exact) = files
            .iter()
            .find(|file| Some(&*plain_path(&file.path)) == path.as_deref())
        {
            found = vec![exact];
        }
    }
    match (&found[..], name) {
        ([only], _) => Ok((*only).clone()),
        ([], None) => Err(Error::NoFiles),
        ([], Some(name)) => {
            let closest = suggest::closest(name, files.iter().map(|file| file.name.as_str()));
            Err(Error::NoSuchFile {
                name: name.to_owned(),
                hint: closest.map(|name| format!("did you mean {name}?")),
            })
        }
        _ => Err(Error::SeveralFiles {
            paths: found.iter().map(|file| file.path.clone()).collect(),
        }),
    }
}

/// Records a file whose base lies above all others.
pub(crate) fn record(
    connection: &Connection,
    file: &File,
    details: &Details,
    schema_version: i64,
) -> Result<()> {
    let header = &details.header;
    let schema_name = header
        .schemas()
        .first()
        .map(|name| name.split('{').next().unwrap_or(name).trim().to_owned());
    let mut row: Vec<(&str, Value)> = vec![
        ("id", file.id.into()),
        ("name", file.name.clone().into()),
        ("path", file.path.clone().into()),
        ("base", file.base.into()),
        ("last_id", i64::MAX.into()),
        ("highest_number", file.highest_number.into()),
        ("instances", (details.instances as i64).into()),
        ("size", (details.size as i64).into()),
        ("sha256", file.sha256.clone().into()),
        ("encoding", details.encoding.clone().into()),
        ("encoding_guessed", details.encoding_guessed.into()),
        ("imported_under", schema_version.into()),
        ("schema_name", schema_name.into()),
        ("header", header.text.clone().into()),
    ];
    row.extend(
        HEADER_FIELDS
            .iter()
            .map(|field| (field.name, header.get(field).into())),
    );
    let (columns, values): (Vec<_>, Vec<_>) = row.into_iter().unzip();
    connection
        .prepare_cached(&Loader::new("_file", &columns).insert(1))?
        .execute(params_from_iter(values))?;
    file_keys::record(connection, file.id, &file.path, details.member.as_deref())?;
    extend_previous(connection, file.base, file.base - 1)
}

pub(crate) fn remove(tables: &Tables<'_>, file: &File) -> Result<()> {
    let connection = tables.connection;
    // Files recorded since `file` was read may have taken over the end of its range.
    let last_id =
        connection.query_row("SELECT last_id FROM _file WHERE id = ?", [file.id], |row| {
            row.get(0)
        })?;
    tables.delete(file.base..=last_id)?;
    file_keys::remove(connection, file.id)?;
    for sql in [
        "DELETE FROM _problem WHERE file = ?",
        "DELETE FROM _fragment WHERE file = ?",
        "DELETE FROM _violation WHERE file = ?",
        "DELETE FROM _rule_check WHERE file = ?",
        "DELETE FROM _file WHERE id = ?",
    ] {
        connection.execute(sql, [file.id])?;
    }
    extend_previous(connection, file.base, last_id)
}

fn extend_previous(connection: &Connection, base: i64, last_id: i64) -> Result<()> {
    let sql =
        "UPDATE _file SET last_id = ? WHERE base = (SELECT max(base) FROM _file WHERE base < ?)";
    connection.prepare_cached(sql)?.execute([last_id, base])?;
    Ok(())
}

/// A file's header with any edits made to its columns, and the schema that it was imported under.
pub(crate) fn header(connection: &Connection, file: &File) -> Result<(Header, String)> {
    let fields = quoted_list(HEADER_FIELDS.iter().map(|field| field.name));
    let sql = format!(
        "SELECT header, (SELECT name FROM _schema WHERE version = imported_under), {fields} FROM _file WHERE id = ?"
    );
    let header = connection.query_row(&sql, [file.id], |row| {
        let mut header = Header { text: row.get(0)? };
        for (index, field) in (2..).zip(&HEADER_FIELDS) {
            header.set(field, row.get::<_, Option<String>>(index)?.as_deref());
        }
        Ok((header, row.get(1)?))
    });
    Ok(header?)
}

/// The numbers that a file's REFERENCE section defines.
pub(crate) fn external_numbers(connection: &Connection, file: &File) -> Result<Vec<i64>> {
    let mut statement = connection
        .prepare_cached("SELECT number FROM _fragment WHERE file = ? AND number IS NOT NULL")?;
    Ok(statement
        .query_map([file.id], |row| row.get(0))?
        .collect::<Result<_, _>>()?)
}
