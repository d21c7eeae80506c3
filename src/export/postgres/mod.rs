//! Writes a database as a script for `psql`, and a schema as PostgreSQL's DDL.

mod copy;
mod ddl;
mod own_tables;
mod plan;

use std::fmt::Display;
use std::io::{BufWriter, Write};

use rusqlite::Connection;

use super::{ExportWarning, layout};
use crate::sql::postgres::{MAX_NAME_BYTES, SETTINGS, Table, identifier, in_batches};
use crate::sql::{literal, quoted, quoted_list};
use crate::{Database, Error, ExportError, Result};
use copy::Encoder;
use plan::Plan;

const BUFFER_BYTES: usize = 256 << 10;

/// What a script for PostgreSQL has.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PostgresSummary {
    /// How many tables it creates.
    pub tables: u64,
    /// How many rows it loads.
    pub rows: u64,
    /// What PostgreSQL cannot hold as it is.
    pub warnings: Vec<ExportWarning>,
}

impl Database {
    /// Writes a script with which `psql` loads the tables, views and reports in one transaction.
    ///
    /// They go into the PostgreSQL schema called `namespace`, which is created if need be. Without
    /// one they go into the first schema of the server's `search_path`.
    pub fn export_postgres(
        &self,
        namespace: Option<&str>,
        out: impl Write,
    ) -> Result<PostgresSummary> {
        let entering = namespace.map(enter).transpose()?.unwrap_or_default();
        let session = self.read()?;
        let tables = session.tables()?;
        let mut script = Script {
            out: BufWriter::with_capacity(BUFFER_BYTES, out),
            summary: PostgresSummary::default(),
        };
        let warnings = &mut script.summary.warnings;
        let mut others = layout::derived(tables.connection)?;
        others.extend(layout::reports(tables.connection, warnings)?);
        let plan = Plan::new(&tables, &others, warnings)?;
        let broken_keys = plan.broken_keys(tables.connection)?;
        let mut columns: Vec<_> = broken_keys
            .iter()
            .map(|key| format!("{}.{}", key.table, key.column))
            .collect();
        columns.sort_unstable();
        columns.dedup();
        warnings.extend((!columns.is_empty()).then_some(ExportWarning::BrokenKeys { columns }));

        // After a failed COPY, psql would otherwise read its data as commands.
        script.write(format_args!(
            "-- A stepdb database of the schema {}. Load it with psql.\n\n\\set ON_ERROR_STOP on\n{SETTINGS}BEGIN;\n{entering}",
            session.schema.name()
        ))?;
        script.statements(&plan.preliminaries)?;
        script.statements(plan.loaded.before_rows())?;
        for table in &plan.loaded.tables {
            let other = others.iter().find(|other| other.name == table.name);
            script.copy(
                tables.connection,
                table,
                other.map_or(&table.name, |other| &other.source),
            )?;
        }
        script.statements(plan.loaded.after_rows(&broken_keys))?;
        script.write(format_args!(
            "COMMIT;\n{}",
            in_batches(plan.postponed.statements())
        ))?;
        script.out.flush().map_err(Error::Output)?;
        script.summary.tables = (plan.loaded.tables.len() + plan.postponed.tables.len()) as u64;
        Ok(script.summary)
    }
}

/// The lines that make `namespace` the schema in which tables are created.
fn enter(namespace: &str) -> Result<String> {
    let is_allowed = (1..=MAX_NAME_BYTES).contains(&namespace.len())
        && !namespace.starts_with("pg_")
        && !namespace.contains(char::is_control);
    if !is_allowed {
        return Err(ExportError::InvalidNamespace {
            name: namespace.to_owned(),
        }
        .into());
    }
    let (name, text) = (quoted(namespace), literal(namespace));
    // IF NOT EXISTS would need the right to create schemas even when this one is there.
    Ok(format!(
        "SELECT NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = {text}) AS is_new \\gset\n\
         \\if :is_new\nCREATE SCHEMA {name};\n\\endif\nSET search_path = {name};\n"
    ))
}

struct Script<W: Write> {
    out: BufWriter<W>,
    summary: PostgresSummary,
}

impl<W: Write> Script<W> {
    fn write(&mut self, text: impl Display) -> Result<()> {
        write!(self.out, "{text}").map_err(Error::Output)
    }

    fn statements(&mut self, statements: impl IntoIterator<Item = impl Display>) -> Result<()> {
        statements
            .into_iter()
            .try_for_each(|statement| self.write(format_args!("{statement};\n")))
    }

    /// Writes the statement that fills `table` with the rows of `source`, if there are any.
    fn copy(&mut self, connection: &Connection, table: &Table, source: &str) -> Result<()> {
        let sql = format!(
            "SELECT {} FROM {}",
            quoted_list(table.column_names()),
            quoted(source)
        );
        let mut statement = connection.prepare(&sql)?;
        let mut rows = statement.query([])?;
        let (mut encoder, mut line, mut count) = (Encoder::default(), Vec::new(), 0);
        while let Some(row) = rows.next()? {
            if count == 0 {
                self.statements([table.copy()])?;
            }
            line.clear();
            for (index, column) in table.columns.iter().enumerate() {
                encoder.encode(column.ty, row.get_ref(index)?, &mut line);
                line.push(if index + 1 < table.columns.len() {
                    b'\t'
                } else {
                    b'\n'
                });
            }
            self.out.write_all(&line).map_err(Error::Output)?;
            count += 1;
        }
        if count > 0 {
            self.write(format_args!("\\.\nANALYZE {};\n", identifier(&table.name)))?;
        }
        self.summary.rows += count;
        let (table, warnings) = (|| table.name.clone(), &mut self.summary.warnings);
        if encoder.misfits > 0 {
            warnings.push(ExportWarning::WrongTypes {
                table: table(),
                values: encoder.misfits,
            });
        }
        if encoder.changed_texts > 0 {
            warnings.push(ExportWarning::TextChanged {
                table: table(),
                values: encoder.changed_texts,
            });
        }
        Ok(())
    }
}
