//! The schemas that a database has had.

use rusqlite::{Connection, OptionalExtension, params};

use super::{Inserter, views};
use crate::codec::Rows;
use crate::express::SchemaText;
use crate::sql::catalog::{self, Field};
use crate::{Result, Schema, Strictness, resolve};

/// A row of `_schema`.
#[derive(Debug, Clone)]
pub(crate) struct Version {
    pub number: i64,
    pub name: String,
    pub strictness: Strictness,
    /// Whether every table exists, and not only those that the data needs.
    pub is_complete: bool,
    pub fingerprint: String,
}

impl Version {
    pub fn current(connection: &Connection) -> Result<Option<Self>> {
        let sql = "SELECT version, name, is_strict, is_complete, fingerprint FROM _schema ORDER BY version DESC LIMIT 1";
        let version = connection.query_row(sql, [], |row| {
            let strictness = if row.get(2)? {
                Strictness::Strict
            } else {
                Strictness::Lenient
            };
            Ok(Self {
                number: row.get(0)?,
                name: row.get(1)?,
                strictness,
                is_complete: row.get(3)?,
                fingerprint: row.get(4)?,
            })
        });
        Ok(version.optional()?)
    }

    pub fn schema(&self, connection: &Connection) -> Result<Schema> {
        let mut statement = connection
            .prepare("SELECT name, text FROM _schema_source WHERE version = ? ORDER BY pos")?;
        let sources = statement.query_map([self.number], |row| {
            Ok(SchemaText {
                name: row.get(0)?,
                text: row.get(1)?,
            })
        })?;
        Ok(Schema::new(resolve::compile_stored(
            sources.collect::<Result<_, _>>()?,
            &self.name,
        )?))
    }

    /// Gives a new database its schema.
    pub fn record_first(
        connection: &Connection,
        schema: &Schema,
        strictness: Strictness,
        is_complete: bool,
    ) -> Result<Self> {
        for table in catalog::of(&schema.mapping) {
            let mut rows = Rows::default();
            for field in table.rows.iter().flatten() {
                match field {
                    Field::Null => rows.push_text(None),
                    Field::Integer(integer) => rows.push_integers([Some(*integer)]),
                    Field::Text(text) => rows.push_text(Some(text)),
                }
            }
            Inserter::once(connection, table.loader(), &rows)?;
        }
        let version = Self {
            number: 1,
            name: schema.name().to_owned(),
            strictness,
            is_complete,
            fingerprint: schema.fingerprint().to_owned(),
        };
        version.record(connection, schema, None, None)?;
        views::mark_current(connection)?;
        Ok(version)
    }

    /// Notes that every table exists, so that later migrations keep it so.
    pub fn mark_complete(&self, connection: &Connection) -> Result<()> {
        connection.execute(
            "UPDATE _schema SET is_complete = 1 WHERE version = ?",
            [self.number],
        )?;
        Ok(())
    }

    /// Records the schema that `sql` leads to from this one.
    pub fn record_next(
        &self,
        connection: &Connection,
        schema: &Schema,
        renames: Option<&str>,
        sql: &str,
    ) -> Result<()> {
        let next = Self {
            number: self.number + 1,
            name: schema.name().to_owned(),
            fingerprint: schema.fingerprint().to_owned(),
            ..*self
        };
        next.record(connection, schema, renames, Some(sql))
    }

    fn record(
        &self,
        connection: &Connection,
        schema: &Schema,
        renames: Option<&str>,
        sql: Option<&str>,
    ) -> Result<()> {
        let is_strict = self.strictness == Strictness::Strict;
        connection.execute(
            "INSERT INTO _schema (version, name, is_strict, is_complete, fingerprint, applied_on, renames, sql)
             VALUES (?, ?, ?, ?, ?, strftime('%Y-%m-%dT%H:%M:%SZ'), ?, ?)",
            params![self.number, self.name, is_strict, self.is_complete, self.fingerprint, renames, sql],
        )?;
        let mut insert = connection
            .prepare("INSERT INTO _schema_source (version, pos, name, text) VALUES (?, ?, ?, ?)")?;
        for (position, source) in (0_i64..).zip(schema.sources.iter()) {
            insert.execute(params![self.number, position, source.name, source.text])?;
        }
        Ok(())
    }
}
