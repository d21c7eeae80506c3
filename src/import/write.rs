//! The writing thread: puts each file in under a savepoint of its own.

use std::sync::mpsc::Receiver;

use rusqlite::ErrorCode;

use super::feed::Message;
use crate::database::{Inserter, Tables, TypeTable, files};
use crate::{Error, FileOutcome, Result};

pub(super) struct Writer<'a> {
    tables: Tables<'a>,
    inserter: Inserter<'a>,
    schema_version: i64,
    state: State,
    outcomes: Vec<FileOutcome>,
}

enum State {
    BetweenFiles,
    Writing {
        label: String,
    },
    /// SQLite refused the file, and the rest of its messages mean nothing.
    Discarding,
}

impl<'a> Writer<'a> {
    pub fn new(tables: Tables<'a>, schema_version: i64) -> Self {
        let inserter = Inserter::new(tables.connection, tables.mapping);
        Self {
            tables,
            inserter,
            schema_version,
            state: State::BetweenFiles,
            outcomes: Vec::new(),
        }
    }

    pub fn run(
        mut self,
        messages: Receiver<Message>,
        mut progress: impl FnMut(u64),
    ) -> Result<Vec<FileOutcome>> {
        for message in messages {
            let ends_file = matches!(message, Message::End(_) | Message::Abandon(_));
            match (message, &self.state) {
                (Message::Progress(bytes), _) => progress(bytes),
                (_, State::Discarding) => {}
                (message, _) => self.handle(message).or_else(|error| self.recover(error))?,
            }
            if ends_file {
                self.state = State::BetweenFiles;
            }
        }
        self.tables.finish()?;
        Ok(self.outcomes)
    }

    fn handle(&mut self, message: Message) -> Result<()> {
        let connection = self.tables.connection;
        match message {
            Message::Begin {
                label,
                replaces,
                types,
            } => {
                connection.execute_batch("SAVEPOINT file")?;
                self.state = State::Writing { label };
                if let Some(earlier) = replaces {
                    files::remove(&self.tables, &earlier)?;
                }
                self.tables.prepare(
                    types
                        .iter()
                        .flat_map(|(_, plan)| plan.entities.iter().copied()),
                )?;
                self.tables.enforce_unique_rules()?;
                types
                    .iter()
                    .try_for_each(|(id, plan)| TypeTable::record(connection, *id, plan))?;
            }
            Message::Rows(destination, rows) => self.inserter.insert(destination, &rows)?,
            Message::End(end) => {
                let (file, details, summary) = *end;
                files::record(connection, &file, &details, self.schema_version)?;
                connection.execute_batch("RELEASE file")?;
                self.outcomes.push(FileOutcome::Imported(summary));
            }
            Message::Abandon(outcome) => self.abandon(outcome)?,
            Message::Progress(_) => {}
        }
        Ok(())
    }

    /// A violated constraint costs one file. Anything else, such as a full disk, ends the import.
    fn recover(&mut self, error: Error) -> Result<()> {
        match (error, &self.state) {
            (Error::Sqlite(cause), State::Writing { label })
                if cause.is(ErrorCode::ConstraintViolation) =>
            {
                self.abandon(FileOutcome::Skipped(Error::Constraint {
                    file: label.clone(),
                    cause,
                }))?;
                self.state = State::Discarding;
                Ok(())
            }
            (error, _) => Err(error),
        }
    }

    fn abandon(&mut self, outcome: FileOutcome) -> Result<()> {
        if matches!(self.state, State::Writing { .. }) {
            self.tables
                .connection
                .execute_batch("ROLLBACK TO file; RELEASE file")?;
            self.tables.reload()?;
        }
        self.outcomes.push(outcome);
        Ok(())
    }
}
