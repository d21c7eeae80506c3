//! The writer thread: puts each file in whole or not at all.
//!
//! A file that can still fail has a savepoint of its own. That costs a copy of a page in every
//! table, so small files that cannot fail get none, and share their INSERT statements. Nor does
//! the only file of an import get one, since the whole transaction can be rolled back instead.

use std::sync::Arc;
use std::sync::mpsc::Receiver;

use rusqlite::ErrorCode;
use rustc_hash::FxHashSet;

use super::message::{BATCH_BYTES, Message};
use super::outcome::FileOutcome;
use crate::codec::{Plan, RowSet};
use crate::database::{Inserter, Tables, TypeTable, files};
use crate::{Error, Result, Schema, rules};

pub(super) struct Writer<'a> {
    schema: &'a Schema,
    tables: Tables<'a>,
    inserter: Inserter<'a>,
    schema_version: i64,
    /// Whether a constraint or trigger may refuse a sound file.
    may_refuse: bool,
    has_one_file: bool,
    /// Rows of small files that cannot fail.
    pooled: RowSet,
    /// The types whose tables are ready.
    prepared: FxHashSet<i64>,
    state: State,
    outcomes: Vec<FileOutcome>,
    /// The `_file.id` of each file that went in.
    imported: Vec<i64>,
}

enum State {
    BetweenFiles,
    /// The file cannot fail, and its rows join those of other small files.
    Pooling,
    /// The file's rows are inserted as they come, and can be rolled back.
    Undoable {
        label: String,
    },
    /// SQLite refused the file, and the rest of its messages mean nothing.
    Discarding,
}

impl<'a> Writer<'a> {
    pub fn new(
        schema: &'a Schema,
        tables: Tables<'a>,
        schema_version: i64,
        has_one_file: bool,
    ) -> Result<Self> {
        Ok(Self {
            inserter: Inserter::new(tables.connection, tables.mapping)?,
            schema,
            schema_version,
            has_one_file,
            may_refuse: tables.has_guards()?,
            pooled: RowSet::new(tables.mapping),
            prepared: FxHashSet::default(),
            state: State::BetweenFiles,
            outcomes: Vec::new(),
            imported: Vec::new(),
            tables,
        })
    }

    /// Writes until the reader has no more to say. An error from `progress` ends the import.
    pub fn run(
        &mut self,
        messages: Receiver<Message>,
        mut progress: impl FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        for message in messages {
            let ends_file = matches!(message, Message::End(_) | Message::Abandon(_));
            match (message, &self.state) {
                (Message::Progress(bytes), _) => progress(bytes)?,
                (Message::CatchUp(reply), _) => _ = reply.send(()),
                (_, State::Discarding) => {}
                (message, _) => self.handle(message).or_else(|error| self.recover(error))?,
            }
            if ends_file {
                self.state = State::BetweenFiles;
            }
        }
        self.inserter.insert_all(self.pooled.take(0))
    }

    /// With nothing imported, the caller rolls the transaction back.
    pub fn has_imported(&self) -> bool {
        !self.imported.is_empty()
    }

    /// Adds the indexes, views and stored attributes that the rows need.
    pub fn finish(mut self) -> Result<Vec<FileOutcome>> {
        if self.has_imported() {
            // This is asked first, since a query after the views are made has SQLite parse them all.
            let has_derived = rules::has_stored_attributes(self.tables.connection)?;
            self.tables.finish()?;
            if has_derived {
                rules::derive_for_files(&self.tables, self.schema, &self.imported)?;
            }
        }
        Ok(self.outcomes)
    }

    fn handle(&mut self, message: Message) -> Result<()> {
        let connection = self.tables.connection;
        match message {
            // With other files to commit, the tables of one that is left out would stay.
            Message::Found(entities) if self.has_one_file => self.tables.prepare(entities)?,
            Message::Begin {
                label,
                replaces,
                types,
                is_whole,
            } => {
                if is_whole && !self.may_refuse && replaces.is_none() {
                    self.state = State::Pooling;
                } else {
                    self.inserter.insert_all(self.pooled.take(0))?;
                    self.savepoint("SAVEPOINT file")?;
                    self.state = State::Undoable { label };
                }
                if let Some(earlier) = replaces {
                    files::remove(&self.tables, &earlier)?;
                }
                self.prepare(types)?;
            }
            Message::Rows(batches) if matches!(self.state, State::Pooling) => {
                for (destination, rows) in batches {
                    self.pooled.open(destination).append(&rows);
                }
                self.inserter.insert_all(self.pooled.take(BATCH_BYTES))?;
            }
            Message::Rows(batches) => self.inserter.insert_all(batches)?,
            Message::End(end) => {
                let (file, details, summary) = *end;
                files::record(connection, &file, &details, self.schema_version)?;
                if matches!(self.state, State::Undoable { .. }) {
                    self.savepoint("RELEASE file")?;
                }
                self.imported.push(file.id);
                self.outcomes.push(FileOutcome::Imported(summary));
            }
            Message::Abandon(outcome) => self.abandon(outcome)?,
            Message::Found(_) | Message::Progress(_) | Message::CatchUp(_) => {}
        }
        Ok(())
    }

    fn savepoint(&self, sql: &str) -> Result<()> {
        if !self.has_one_file {
            self.tables.connection.execute_batch(sql)?;
        }
        Ok(())
    }

    fn prepare(&mut self, mut types: Vec<(i64, Arc<Plan>)>) -> Result<()> {
        types.retain(|(id, _)| self.prepared.insert(*id));
        self.tables.prepare(
            types
                .iter()
                .flat_map(|(_, plan)| plan.entities.iter().copied()),
        )?;
        self.tables.enforce_unique_rules()?;
        types
            .iter()
            .try_for_each(|(id, plan)| TypeTable::record(self.tables.connection, *id, plan))
    }

    /// A violated constraint leaves out one file. Anything else, such as a full disk, ends the import.
    fn recover(&mut self, error: Error) -> Result<()> {
        match (error, &self.state) {
            (Error::Sqlite(cause), State::Undoable { label })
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
        if matches!(self.state, State::Undoable { .. }) {
            self.savepoint("ROLLBACK TO file; RELEASE file")?;
            self.tables.reload()?;
            self.prepared.clear();
        }
        self.outcomes.push(outcome);
        Ok(())
    }
}
