//! Writes what the steps replace to `_replaced`, and the steps themselves to `_step`.

use std::sync::Arc;

use rusqlite::Connection;

use crate::Result;
use crate::migrate::renames::Line;
use crate::reader::Record;

pub(super) struct Journal<'a> {
    connection: &'a Connection,
    lines: &'a [Arc<Line>],
    /// The version of `_schema` that the migration leads to.
    version: i64,
    /// Each line's row of `_step`, once it has touched an instance.
    ids: Vec<Option<i64>>,
    /// How many rows of `_replaced` have been written.
    pub entries: u64,
}

impl<'a> Journal<'a> {
    pub fn new(connection: &'a Connection, lines: &'a [Arc<Line>], version: i64) -> Self {
        Self {
            connection,
            lines,
            version,
            ids: vec![None; lines.len()],
            entries: 0,
        }
    }

    pub fn instance(&mut self, line: usize, record: &Record) -> Result<()> {
        let mut text = String::new();
        record.write(&mut text);
        self.add(line, record.id, &record.ty.label, None, Some(&text))
    }

    pub fn value(
        &mut self,
        line: usize,
        record: &Record,
        attribute: &str,
        text: &str,
    ) -> Result<()> {
        self.add(
            line,
            record.id,
            &record.ty.label,
            Some(attribute),
            Some(text),
        )
    }

    pub fn creation(&mut self, line: usize, id: i64, entity: &str) -> Result<()> {
        self.add(line, id, entity, None, None)
    }

    fn add(
        &mut self,
        line: usize,
        id: i64,
        entity: &str,
        attribute: Option<&str>,
        value: Option<&str>,
    ) -> Result<()> {
        if self.ids[line].is_none() {
            let Line {
                file, number, text, ..
            } = &*self.lines[line];
            let sql = "INSERT INTO _step (version, source, line, text) VALUES (?, ?, ?, ?)";
            let row = (self.version, file, *number as i64, text.trim());
            self.ids[line] = Some(self.connection.prepare(sql)?.insert(row)?);
        }
        let sql =
            "INSERT INTO _replaced (_id, step, entity, attribute, value) VALUES (?, ?, ?, ?, ?)";
        let row = (id, self.ids[line], entity, attribute, value);
        self.connection.prepare_cached(sql)?.execute(row)?;
        self.entries += 1;
        Ok(())
    }

    /// The row of `_step` of each line that has touched an instance.
    pub fn into_ids(self) -> Vec<Option<i64>> {
        self.ids
    }
}
