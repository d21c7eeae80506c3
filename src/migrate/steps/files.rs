//! The part of applying steps that concerns whole files: which instances to visit, and counting them.

use super::compile::{Action, EntityStep};
use super::reshape::Reshaper;
use crate::database::files::File;
use crate::family::editions::declared_name;
use crate::migrate::reading::Reading;
use crate::migrate::work_list::WorkList;
use crate::resolve::model::EntityId;
use crate::sql::quoted;
use crate::{MigrateError, Result};

/// How many instances are read at a time to test a condition on them.
const TESTED_TOGETHER: usize = 1024;

impl Reshaper<'_, '_> {
    /// Settles which instances are removed, and adds to `visited` all that a step may touch.
    pub fn prepare(&mut self, files: &[(File, Reading)], visited: &WorkList<'_>) -> Result<()> {
        let (steps, reader, tables) = (self.steps, self.reader, self.reader.tables);
        let all =
            |entity: EntityId| format!("SELECT _id FROM {}", quoted(&tables.mapping[entity].table));
        let removable = WorkList::create(tables.connection, "temp._removable")?;
        for step in steps.of_entities.iter().filter(|it| tables.has(it.entity)) {
            match step.action {
                Action::Remove(_) => removable.add(&all(step.entity))?,
                Action::Prune => {}
                _ if step.condition.is_some() => {
                    for (file, _) in files {
                        self.add_if_due(step, file, visited)?;
                    }
                }
                _ => visited.add(&all(step.entity))?,
            }
        }
        for entity in tables.entities() {
            if tables
                .mapping
                .attribute_ids(entity)
                .any(|it| steps.may_map(it))
            {
                visited.add(&all(entity))?;
            }
        }
        let removed = WorkList::create(tables.connection, "temp._removed")?;
        for (file, reading) in files {
            self.reading = *reading;
            let mut ids = Vec::new();
            removable.in_chunks(file, |chunk| {
                reader.pick(file, chunk, |record| {
                    ids.extend(self.remove_if_due(record)?.then_some(record.id));
                    Ok(())
                })
            })?;
            let pruned = self.prune(ids.clone())?;
            ids.into_iter()
                .chain(pruned)
                .try_for_each(|id| removed.add_one(id))?;
        }
        visited.add("SELECT _id FROM temp._removed")?;
        visited.add("SELECT _id FROM _aside WHERE reason = 'unknown' AND EXISTS (SELECT 1 FROM temp._removed)")?;
        visited.add_referrers(tables, &removed)?;
        removed.discard()?;
        removable.discard()
    }

    /// Adds the instances that may meet a step's condition. Testing one is far cheaper than visiting it.
    fn add_if_due(&mut self, step: &EntityStep, file: &File, visited: &WorkList<'_>) -> Result<()> {
        for ids in self
            .reader
            .ids_of(file, step.entity)?
            .chunks(TESTED_TOGETHER)
        {
            self.reader.read_ahead_of(file, ids)?;
            for &id in ids {
                // A failure is reported by the visit, if the step gets as far as its condition.
                if !matches!(self.evaluator.holds(step.condition.as_ref(), id), Ok(false)) {
                    visited.add_one(id)?;
                }
            }
        }
        Ok(())
    }

    /// Runs `work` on the instances of one file, and then brings its row of `_file` up to date.
    pub fn in_file(
        &mut self,
        file: &File,
        reading: Reading,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.steps.is_empty() {
            return work(self);
        }
        let (connection, highest) = (self.reader.tables.connection, self.highest_id(file)?);
        (self.reading, self.writer.base, self.writer.last_id) = (reading, file.base, highest);
        let changes = self.change_count();
        work(self)?;
        let last_id = self.writer.last_id;
        if last_id > highest && last_id >= file.last_id {
            return Err(MigrateError::NoFreeIds {
                file: file.name.clone(),
            }
            .into());
        }
        let sql = "UPDATE _file SET instances = instances + ?2, highest_number = iif(?3, ?4, highest_number) WHERE id = ?1";
        let (created, removed) = (last_id - highest, self.removals.count_in(file.ids()));
        connection.execute(
            sql,
            (file.id, created - removed, created > 0, last_id - file.base),
        )?;

        // An export declares the new schema by itself, unless the file was imported under it.
        let has_built_in = self.steps.lines.iter().any(|it| it.is_built_in);
        if has_built_in && reading == Reading::Usual && self.change_count() > changes {
            let name = &self.steps.correspondence.new.model.name;
            let sql = "UPDATE _file SET schemas = json_array(?2), schema_name = ?2
                       WHERE id = ?1 AND imported_under IN (SELECT version FROM _schema WHERE name = ?3)";
            connection.execute(sql, (file.id, declared_name(name), name))?;
        }
        Ok(())
    }

    /// The highest id that the file defines or refers to, or that was added to it in SQL.
    fn highest_id(&self, file: &File) -> Result<i64> {
        let tables = self.reader.tables;
        let roots = tables
            .entities()
            .filter(|&it| tables.mapping.model[it].supertypes.is_empty());
        let mut highest = file.base + file.highest_number;
        for table in roots
            .map(|it| tables.mapping[it].table.as_str())
            .chain(["_instance"])
        {
            let sql = format!(
                "SELECT max(_id) FROM {} WHERE _id BETWEEN ? AND ?",
                quoted(table)
            );
            let found: Option<i64> =
                (tables.connection).query_row(&sql, [highest, file.last_id], |row| row.get(0))?;
            highest = found.unwrap_or(highest);
        }
        Ok(highest)
    }
}
