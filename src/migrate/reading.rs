//! How a file's instances are to be understood, which depends on the schema that it declares.

use rusqlite::{Connection, OptionalExtension};

use super::correspondence::Correspondence;
use crate::Result;
use crate::database::files::File;
use crate::family::editions::declares;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Usual,
    /// It declares the new schema, so the built-in steps leave it alone.
    AlreadyNew,
    /// It also has been read only under the old one, whose names mean nothing in it. Its values
    /// are right as they are written, and no step applies.
    ByPosition,
}

impl Reading {
    pub fn of(
        connection: &Connection,
        file: &File,
        correspondence: &Correspondence<'_>,
    ) -> Result<Self> {
        let sql = "SELECT coalesce(schemas, ''), imported_under = (SELECT max(version) FROM _schema) FROM _file WHERE id = ?";
        let row = connection
            .prepare_cached(sql)?
            .query_row([file.id], |row| row.try_into());
        let (json, is_unmigrated): (String, bool) = row.optional()?.unwrap_or_default();
        let declared: Vec<String> = serde_json::from_str(&json).unwrap_or_default();
        let [old, new] =
            [correspondence.old, correspondence.new].map(|it| declares(&declared, &it.model.name));
        Ok(match (old, new) {
            (false, true) if is_unmigrated => Self::ByPosition,
            (_, true) => Self::AlreadyNew,
            (_, false) => Self::Usual,
        })
    }
}
