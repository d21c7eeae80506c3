//! Compiles a user's query, with whatever temporary objects it needs. A rollback removes those.

use rusqlite::Statement;

use super::{Database, Tables, query_suggestions};
use crate::{Error, Result, SqliteError, sql};

impl Database {
    /// The schema is compiled only when the statement needs more than the file has.
    pub(crate) fn prepare(&self, sql: &str) -> Result<Statement<'_>> {
        let statement = match self.compile(sql) {
            Ok(statement) if !self.reads_one_whole_report_repeatedly(sql)? => statement,
            Ok(_) => self.prepare_with_help(sql, true)?,
            Err(message) if may_be_too_large(sql, &message) => self.prepare_with_help(sql, true)?,
            Err(message) if message.starts_with("no such ") => {
                self.prepare_with_help(sql, false)?
            }
            Err(message) => {
                return Err(Error::Query {
                    message,
                    hint: None,
                });
            }
        };
        match statement.readonly() && statement.column_count() > 0 {
            true => Ok(statement),
            false => Err(Error::Query {
                message: "a query is read-only: it takes one SELECT statement".to_owned(),
                hint: None,
            }),
        }
    }

    fn compile(&self, sql: &str) -> Result<Statement<'_>, String> {
        (self.connection.prepare(sql)).map_err(|error| SqliteError(error).message())
    }

    /// Gives a statement empty tables for the entities that have none, and its reports worked out
    /// beforehand if it is to have them or turns out to need them.
    fn prepare_with_help(&self, sql: &str, mut stores_reports: bool) -> Result<Statement<'_>> {
        let (version, schema) = self.current_schema()?;
        let tables = Tables::load(&self.connection, &schema.mapping, version.strictness)?;
        // A table that was renamed must not pass for one that has no rows yet.
        self.verify(|| tables.verify())?;
        let store_reports = || tables.views()?.store_reports(&self.connection, sql);
        if stores_reports {
            store_reports()?;
        }
        loop {
            let message = match self.compile(sql) {
                Ok(statement) => return Ok(statement),
                Err(message) => message,
            };
            let relation =
                missing_table(&message).and_then(|it| schema.mapping.relations().get(&it));
            if !stores_reports && may_be_too_large(sql, &message) {
                stores_reports = true;
                store_reports()?;
            } else if let Some(&relation) = relation {
                tables.stand_in_for(relation)?;
            } else {
                let hint = query_suggestions::for_failure(&tables, sql, &message);
                return Err(Error::Query { message, hint });
            }
        }
    }

    /// Whether a statement names one report several times, with no other table and no constant that
    /// could narrow it. SQLite would look each row up again, which is dearer than storing them all.
    fn reads_one_whole_report_repeatedly(&self, sql: &str) -> Result<bool> {
        let is_number = |word: String| word.starts_with(|it: char| it.is_ascii_digit());
        if sql.contains(['\'', '?', ':', '@', '$']) || sql::words(sql).any(is_number) {
            return Ok(false);
        }
        let (reports, others): (Vec<_>, Vec<_>) =
            sql::words(sql).partition(|it| it.starts_with("report_"));
        let Some(report) = reports
            .first()
            .filter(|&first| reports.iter().all(|it| it == first))
        else {
            return Ok(false);
        };
        let before_columns = sql
            .to_ascii_lowercase()
            .matches(&format!("{report}."))
            .count();
        if reports.len() < 2 + before_columns {
            return Ok(false);
        }
        let sql =
            "SELECT 1 FROM sqlite_schema WHERE lower(name) IN (SELECT value FROM json_each(?))";
        let others = serde_json::Value::from(others).to_string();
        Ok(!self.connection.prepare(sql)?.exists([others])?)
    }
}

fn missing_table(message: &str) -> Option<String> {
    let name = message.strip_prefix("no such table: ")?;
    Some(name.to_ascii_lowercase())
}

/// Whether a statement may have failed by expanding to more tables than SQLite allows.
///
/// Past that limit SQLite may also miss a common table expression inside a view.
fn may_be_too_large(sql: &str, message: &str) -> bool {
    let is_in_view = |name: String| {
        let name = name.strip_prefix("main.").unwrap_or(&name);
        !sql::words(sql).any(|word| word == name)
    };
    message.ends_with("nested too deep")
        || message.ends_with("tables in a join")
        || missing_table(message).is_some_and(is_in_view)
}
