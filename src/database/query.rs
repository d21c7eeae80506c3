//! Read-only SQL.

use rusqlite::types::ValueRef;
use rusqlite::{Statement, Transaction, TransactionBehavior};

use super::{Database, Tables, hint};
use crate::{Error, Result, SqliteError};

/// A value in a query's result.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs, reason = "these are SQLite's storage classes")]
pub enum Value {
    Null,
    Integer(i64),
    Real(f64),
    Text(String),
    Blob(Vec<u8>),
}

/// The rows of a query, which are computed as they are read.
pub struct Rows<'a> {
    columns: Vec<String>,
    rows: rusqlite::Rows<'a>,
}

impl Database {
    /// Runs one statement that changes nothing, and hands its rows to `read`.
    ///
    /// It may name any table or view of the schema. One that no file has needed yet has no rows.
    pub fn query<T, E: From<Error>>(
        &self,
        sql: &str,
        read: impl FnOnce(Rows<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let snapshot = Transaction::new_unchecked(&self.connection, TransactionBehavior::Deferred);
        let _snapshot = snapshot.map_err(Error::from)?;
        let mut statement = self.prepare(sql)?;
        let columns = statement.column_names().map(str::to_owned).collect();
        read(Rows {
            columns,
            rows: statement.query([]).map_err(Error::from)?,
        })
    }

    /// The schema is compiled only when the statement does not work without it.
    fn prepare(&self, sql: &str) -> Result<Statement<'_>> {
        let attempt = || self.connection.prepare(sql).map_err(SqliteError);
        let mut outcome = attempt();
        if outcome
            .as_ref()
            .is_err_and(|error| error.message().starts_with("no such "))
        {
            let version = self.version()?;
            let schema = version.schema(&self.connection)?;
            let tables = Tables::load(&self.connection, &schema.mapping, version.strictness)?;
            while let Err(error) = &outcome {
                let message = error.message();
                let missing = message
                    .strip_prefix("no such table: ")
                    .map(str::to_ascii_lowercase);
                match missing.and_then(|name| schema.mapping.relations().get(&name)) {
                    Some(&relation) => tables.stand_in_for(relation)?,
                    None => {
                        return Err(Error::Query {
                            hint: hint::for_failure(&tables, sql, &message),
                            message,
                        });
                    }
                }
                outcome = attempt();
            }
        }
        let message = match outcome {
            Ok(statement) if statement.readonly() && statement.column_count() > 0 => {
                return Ok(statement);
            }
            Ok(_) => "a query is read-only: it takes one SELECT statement".to_owned(),
            Err(error) => error.message(),
        };
        Err(Error::Query {
            message,
            hint: None,
        })
    }
}

impl Rows<'_> {
    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Vec<Value>>;

    fn next(&mut self) -> Option<Self::Item> {
        let values = |row: &rusqlite::Row<'_>| {
            (0..self.columns.len())
                .map(|index| row.get_ref(index).map(owned))
                .collect()
        };
        Some(
            self.rows
                .next()
                .transpose()?
                .and_then(values)
                .map_err(Error::from),
        )
    }
}

fn owned(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(integer) => Value::Integer(integer),
        ValueRef::Real(real) => Value::Real(real),
        ValueRef::Text(text) => Value::Text(String::from_utf8_lossy(text).into_owned()),
        ValueRef::Blob(bytes) => Value::Blob(bytes.to_vec()),
    }
}
