//! Takes the instances that SQL cannot copy out of the old tables, and converts them.
//!
//! They wait in temporary tables until the new tables exist. The old tables do not change until
//! the last of them has been read.

use std::collections::BTreeSet;
use std::rc::Rc;

use rusqlite::OptionalExtension;
use rustc_hash::FxHashMap;

use super::convert::Converter;
use super::plan::MigrationPlan;
use super::rebind::rebind;
use super::type_changes::{TypeChange, instances};
use super::work_list::WorkList;
use crate::codec::{Aside, Plan, ProblemKind, Rows, Signature};
use crate::database::files::File;
use crate::database::{Inserter, Tables};
use crate::family::editions::declares;
use crate::migrate::new_instance::NewInstance;
use crate::reader::{Record, RecordReader};
use crate::resolve::model::EntityId;
use crate::sql::loaders::Loader;
use crate::sql::{literal, quoted};
use crate::{Error, MigrateError, Problem, Result};

/// An instance's `type` is NULL if it keeps its row of `_type`. It has no row if it is deleted.
const WAITING_TABLES: &str = "
    CREATE TEMP TABLE _converted (_id INTEGER PRIMARY KEY, type INTEGER, text TEXT);
    CREATE TEMP TABLE _converted_aside AS SELECT * FROM _aside LIMIT 0";

const UPDATE_OWN_TABLES: &str = "
    DELETE FROM _aside WHERE _id IN temp._taken;
    INSERT INTO _aside SELECT * FROM temp._converted_aside;
    DROP TABLE temp._converted_aside;
    DELETE FROM _instance WHERE _id IN (SELECT _id FROM temp._taken EXCEPT SELECT _id FROM temp._converted);
    INSERT INTO _instance (_id, type) SELECT _id, type FROM temp._converted WHERE type NOT NULL
      ON CONFLICT DO UPDATE SET type = excluded.type";

struct Converting<'a> {
    plan: &'a MigrationPlan<'a>,
    converter: Converter<'a>,
    by_id: FxHashMap<i64, &'a TypeChange>,
    /// The rows of `_type` for instances whose type is not the one that `_instance` leads to.
    other_types: FxHashMap<Signature, (i64, Rc<Plan>)>,
    asides: Rows,
    /// The old entities in whose tables the instances may have rows.
    entities: BTreeSet<EntityId>,
}

/// Fills `temp._converted`, and deletes the old rows of those instances.
pub(super) fn take_out(plan: &MigrationPlan<'_>, tables: &Tables<'_>) -> Result<()> {
    let connection = plan.connection;
    connection.execute_batch(WAITING_TABLES)?;
    let taken = choose(plan)?;
    let reader = RecordReader::new(tables)?;
    let mut converting = Converting {
        plan,
        converter: Converter::new(plan.correspondence),
        by_id: plan.types.iter().map(|it| (it.id, it)).collect(),
        other_types: FxHashMap::default(),
        asides: Rows::default(),
        entities: BTreeSet::new(),
    };
    for file in &plan.files {
        converting.file(&reader, &taken, file)?;
    }
    for table in (converting.entities.iter().filter(|&&it| tables.has(it)))
        .flat_map(|&it| tables.mapping.tables(it))
    {
        let table = quoted(table.name);
        connection.execute_batch(&format!("DELETE FROM {table} WHERE _id IN temp._taken"))?;
    }
    connection.execute_batch(UPDATE_OWN_TABLES)?;
    taken.discard()
}

fn choose<'a>(plan: &MigrationPlan<'a>) -> Result<WorkList<'a>> {
    let (taken, old) = (
        WorkList::create(plan.connection, "temp._taken")?,
        plan.correspondence.old,
    );
    for it in &plan.tables.uncopied {
        for from in [&it.rows].into_iter().chain(&it.empty) {
            taken.add(&format!("SELECT _id FROM {from}"))?;
        }
    }
    for entity in plan
        .correspondence
        .removed(plan.sets.populated.iter().copied())
    {
        taken.add(&format!("SELECT _id FROM {}", quoted(&old[entity].table)))?;
    }
    taken.add(&instances(&plan.types, |it| {
        it.needs_rewrite(plan.correspondence)
    }))?;
    // Whether a value in `_aside` or a wrong member of a select fits now is quicker tried than worked out.
    taken.add("SELECT _id FROM _aside WHERE reason NOT IN ('unknown', 'retired')")?;
    let rearranged = instances(&plan.types, TypeChange::is_rearranged);
    taken.add(&format!("{rearranged} AND _id IN (SELECT _id FROM _aside)"))?;
    let kind = literal(ProblemKind::SelectMember.name());
    taken.add(&format!(
        "SELECT _id FROM report_problems WHERE kind = {kind}"
    ))?;
    let sql = "SELECT _id FROM temp._taken WHERE _id < 0";
    match plan
        .connection
        .query_row(sql, [], |row| row.get(0))
        .optional()?
    {
        Some(id) => Err(MigrateError::NegativeId { id }.into()),
        None => Ok(taken),
    }
}

impl Converting<'_> {
    fn file(&mut self, reader: &RecordReader<'_>, taken: &WorkList<'_>, file: &File) -> Result<()> {
        let by_position = self.was_written_for_new_schema(file)?;
        if by_position {
            let rearranged = instances(&self.plan.types, TypeChange::is_rearranged);
            taken.add(&format!(
                "{rearranged} AND _id BETWEEN {} AND {}",
                file.base, file.last_id
            ))?;
        }
        taken.in_chunks(file, |ids| {
            reader.pick(file, ids, |record| self.instance(file, record, by_position))?;
            let loader = Loader::new("_converted_aside", &Aside::COLUMNS);
            Inserter::once(
                self.plan.connection,
                loader,
                &std::mem::take(&mut self.asides),
            )
        })
    }

    /// A file that declares the new schema, and has been read only under the old, is right as written.
    fn was_written_for_new_schema(&self, file: &File) -> Result<bool> {
        let sql = "SELECT schemas FROM _file WHERE id = ? AND imported_under = (SELECT max(version) FROM _schema)";
        let mut statement = self.plan.connection.prepare_cached(sql)?;
        let json: Option<Option<String>> = statement
            .query_row([file.id], |row| row.get(0))
            .optional()?;
        let declared: Vec<String> =
            serde_json::from_str(&json.flatten().unwrap_or_default()).unwrap_or_default();
        let (old, new) = (self.plan.correspondence.old, self.plan.correspondence.new);
        Ok(declares(&declared, &new.model.name) && !declares(&declared, &old.model.name))
    }

    fn instance(&mut self, file: &File, record: &Record, by_position: bool) -> Result<()> {
        if let Some(fault) = record.faults().first() {
            return Err(Error::Unmovable(Box::new(Problem::of(
                file,
                record,
                fault.clone(),
            ))));
        }
        if let Some(change) = record.type_id.and_then(|id| self.by_id.get(&id).copied()) {
            self.entities.extend(&change.old.entities);
            return self.keep(
                record.id,
                None,
                &rebind(&self.converter, record, &change.new, by_position),
            );
        }
        // Its rows were added or deleted in SQL, so some may be left in any table.
        self.entities.extend(&self.plan.sets.populated);
        if record.is_deleted() {
            return Ok(());
        }
        let (id, new) = self.other_type(self.plan.correspondence.signature(&record.ty))?;
        self.keep(
            record.id,
            Some(id),
            &rebind(&self.converter, record, &new, by_position),
        )
    }

    /// The row of `_type` that will have this signature. It is added if there is none.
    fn other_type(&mut self, signature: Signature) -> Result<(i64, Rc<Plan>)> {
        if let Some(known) = self.other_types.get(&signature) {
            return Ok(known.clone());
        }
        let new = Rc::new(Plan::new(self.plan.correspondence.new, signature.clone()));
        let is_it = |it: &&TypeChange| it.new.signature == signature && it.as_written.is_none();
        let id = match self.plan.types.iter().find(is_it) {
            Some(change) => change.id,
            None => {
                let sql = "INSERT INTO _type (entity, keywords) VALUES (?, ?)";
                self.plan
                    .connection
                    .prepare(sql)?
                    .insert([&new.label, &signature.to_string()])?
            }
        };
        Ok(self
            .other_types
            .entry(signature)
            .or_insert((id, new))
            .clone())
    }

    fn keep(&mut self, id: i64, type_id: Option<i64>, instance: &NewInstance<'_>) -> Result<()> {
        instance
            .asides
            .iter()
            .for_each(|it| it.push(id, &mut self.asides));
        let sql = "INSERT INTO temp._converted VALUES (?, ?, ?)";
        self.plan
            .connection
            .prepare_cached(sql)?
            .execute((id, type_id, instance.text()))?;
        Ok(())
    }
}
