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
use crate::codec::{Aside, Plan, ProblemKind, Rows, Signature};
use crate::database::files::File;
use crate::database::{Inserter, Tables};
use crate::migrate::reading::Reading;
use crate::migrate::steps::{LineCount, Reshaper, count_renames};
use crate::migrate::work_list::WorkList;
use crate::reader::{Record, RecordReader};
use crate::resolve::model::EntityId;
use crate::sql::loaders::Loader;
use crate::sql::{literal, quoted};
use crate::{Error, MigrateError, Problem, Result};

/// For the instances that the expressions of steps refer to.
const CACHE_BYTES: usize = 32 << 20;

/// An instance's `type` is NULL if it keeps its row of `_type`. Its `text` is NULL if it is removed.
const WAITING_TABLES: &str = "
    CREATE TEMP TABLE _converted (_id INTEGER PRIMARY KEY, type INTEGER, text TEXT);
    CREATE TEMP TABLE _converted_aside AS SELECT * FROM _aside LIMIT 0";

const UPDATE_OWN_TABLES: &str = "
    DELETE FROM _aside WHERE _id IN (SELECT _id FROM temp._converted);
    INSERT INTO _aside SELECT * FROM temp._converted_aside;
    DROP TABLE temp._converted_aside;
    DELETE FROM _section WHERE _id IN (SELECT _id FROM temp._converted WHERE text IS NULL);
    DELETE FROM _instance WHERE _id IN (SELECT _id FROM temp._converted WHERE text IS NULL);
    INSERT INTO _instance (_id, type) SELECT _id, type FROM temp._converted WHERE type NOT NULL
      ON CONFLICT DO UPDATE SET type = excluded.type";

/// What the later phases need to know, beside `temp._converted`.
#[derive(Default)]
pub(super) struct TakenOut {
    pub lines: Vec<LineCount>,
    /// The old labels of the instances that get another row of `_type`.
    pub stale_labels: BTreeSet<String>,
    /// The new entities of those instances, and of those that steps have made.
    pub entities: BTreeSet<EntityId>,
}

struct Converting<'a> {
    plan: &'a MigrationPlan<'a>,
    converter: Converter<'a>,
    by_id: FxHashMap<i64, &'a TypeChange>,
    /// The rows of `_type` for instances whose type is not the one that `_instance` leads to.
    other_types: FxHashMap<Signature, (i64, Rc<Plan>)>,
    asides: Rows,
    /// The old entities in whose tables the instances may have rows.
    old_entities: BTreeSet<EntityId>,
    result: TakenOut,
}

/// Fills `temp._converted`, and deletes the old rows of those instances.
pub(super) fn take_out(
    plan: &MigrationPlan<'_>,
    tables: &Tables<'_>,
    version: i64,
) -> Result<TakenOut> {
    let connection = plan.connection;
    connection.execute_batch(WAITING_TABLES)?;
    let reader = RecordReader::new(tables)?.with_cache(CACHE_BYTES);
    let mut reshaper = Reshaper::new(&plan.steps, &reader, version);
    // An instance that is only visited stays where it is, unless a step touches it.
    let (needed, visited) = (
        choose(plan)?,
        WorkList::create(connection, "temp._visited")?,
    );
    visited.add("SELECT _id FROM temp._needed")?;
    reshaper.prepare(&plan.files, &visited)?;
    let mut converting = Converting {
        plan,
        converter: Converter::new(plan.correspondence),
        by_id: plan.types.iter().map(|it| (it.id, it)).collect(),
        other_types: FxHashMap::default(),
        asides: Rows::default(),
        old_entities: BTreeSet::new(),
        result: TakenOut::default(),
    };
    for (file, reading) in &plan.files {
        reshaper.in_file(file, *reading, |reshaper| {
            visited.in_chunks(file, |ids| {
                let needed = needed.chunk(ids[0] - 1, file)?;
                reader.pick(file, ids, |record| {
                    let is_needed = needed.binary_search(&record.id).is_ok();
                    converting.instance(reshaper, (file, *reading), record, is_needed)
                })?;
                let loader = Loader::new("_converted_aside", &Aside::COLUMNS);
                Inserter::once(connection, loader, &std::mem::take(&mut converting.asides))
            })
        })?;
    }
    let lines = [
        count_renames(tables, plan.correspondence)?,
        reshaper.counts()?,
    ]
    .concat();
    let present = converting.old_entities.iter().filter(|&&it| tables.has(it));
    for table in present.flat_map(|&it| tables.mapping.tables(it)) {
        let (table, ids) = (quoted(table.name), "SELECT _id FROM temp._converted");
        connection.execute_batch(&format!("DELETE FROM {table} WHERE _id IN ({ids})"))?;
    }
    connection.execute_batch(UPDATE_OWN_TABLES)?;
    needed.discard()?;
    visited.discard()?;
    Ok(TakenOut {
        lines,
        ..converting.result
    })
}

/// The instances that must be converted, whether or not a step applies.
fn choose<'a>(plan: &MigrationPlan<'a>) -> Result<WorkList<'a>> {
    let (needed, old) = (
        WorkList::create(plan.connection, "temp._needed")?,
        plan.correspondence.old,
    );
    for it in &plan.tables.uncopied {
        for from in [&it.rows].into_iter().chain(&it.empty) {
            needed.add(&format!("SELECT _id FROM {from}"))?;
        }
    }
    for entity in plan
        .correspondence
        .removed(plan.sets.populated.iter().copied())
    {
        needed.add(&format!("SELECT _id FROM {}", quoted(&old[entity].table)))?;
    }
    needed.add(&instances(&plan.types, |it| {
        it.needs_rewrite(plan.correspondence)
    }))?;
    // Whether a value in `_aside` or a wrong member of a select fits now is quicker tried than worked out.
    needed.add("SELECT _id FROM _aside WHERE reason NOT IN ('unknown', 'retired')")?;
    let rearranged = instances(&plan.types, TypeChange::is_rearranged);
    needed.add(&format!("{rearranged} AND _id IN (SELECT _id FROM _aside)"))?;
    for (file, _) in plan.files.iter().filter(|it| it.1 == Reading::ByPosition) {
        needed.add(&format!(
            "{rearranged} AND _id BETWEEN {} AND {}",
            file.base, file.last_id
        ))?;
    }
    let kind = literal(ProblemKind::SelectMember.name());
    needed.add(&format!(
        "SELECT _id FROM report_problems WHERE kind = {kind}"
    ))?;
    let sql = "SELECT _id FROM temp._needed WHERE _id < 0";
    match plan
        .connection
        .query_row(sql, [], |row| row.get(0))
        .optional()?
    {
        Some(id) => Err(MigrateError::NegativeId { id }.into()),
        None => Ok(needed),
    }
}

impl Converting<'_> {
    fn instance(
        &mut self,
        reshaper: &mut Reshaper<'_, '_>,
        (file, reading): (&File, Reading),
        record: &Record,
        is_needed: bool,
    ) -> Result<()> {
        if let Some(fault) = record.faults().first() {
            return Err(Error::Unmovable(Box::new(Problem::of(
                file,
                record,
                fault.clone(),
            ))));
        }
        let change = record.type_id.and_then(|id| self.by_id.get(&id).copied());
        if record.is_deleted() || reshaper.is_removed(record.id) {
            return self.replace(record, change, None, None);
        }
        let changes = reshaper.change_count();
        let other;
        let (type_id, new) = match (reshaper.turn(record)?, change) {
            (None, Some(change)) => (None, &change.new),
            (turned, _) => {
                self.result.stale_labels.insert(record.ty.label.clone());
                other = self.other_type(
                    turned.unwrap_or_else(|| self.plan.correspondence.signature(&record.ty)),
                )?;
                (Some(other.0), &*other.1)
            }
        };
        let mut instance = rebind(&self.converter, record, new, reading == Reading::ByPosition);
        reshaper.edit(record, &mut instance)?;
        if !is_needed && reshaper.change_count() == changes {
            return Ok(());
        }
        for created in reshaper.take_created() {
            let (type_id, _) = self.other_type(created.plan.signature)?;
            self.insert(created.id, Some(type_id), Some(created.text))?;
        }
        instance
            .asides
            .iter()
            .for_each(|it| it.push(record.id, &mut self.asides));
        self.replace(record, change, type_id, Some(instance.text()))
    }

    fn replace(
        &mut self,
        old: &Record,
        change: Option<&TypeChange>,
        type_id: Option<i64>,
        text: Option<String>,
    ) -> Result<()> {
        match change {
            Some(change) => self.old_entities.extend(&change.old.entities),
            // Its rows were added or deleted in SQL, so some may be left in any table.
            None => self.old_entities.extend(&self.plan.sets.populated),
        }
        self.insert(old.id, type_id, text)
    }

    fn insert(&self, id: i64, type_id: Option<i64>, text: Option<String>) -> Result<()> {
        let sql = "INSERT INTO temp._converted VALUES (?, ?, ?)";
        self.plan
            .connection
            .prepare_cached(sql)?
            .execute((id, type_id, text))?;
        Ok(())
    }

    /// The row of `_type` that will have this signature. It is added if there is none.
    fn other_type(&mut self, signature: Signature) -> Result<(i64, Rc<Plan>)> {
        if let Some(known) = self.other_types.get(&signature) {
            return Ok(known.clone());
        }
        let new = Rc::new(Plan::new(self.plan.correspondence.new, signature.clone()));
        self.result.entities.extend(&new.entities);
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
}
