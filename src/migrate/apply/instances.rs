//! The instances that SQL cannot carry: taken out before the script runs, and loaded again after.
//!
//! Their ids and texts wait in temporary tables, so memory stays flat however many they are.

use rusqlite::Connection;

use super::taker::Taker;
use super::triage::Transition;
use crate::check::Inspector;
use crate::codec::{Destination, Encoder, ProblemKind, RowSet, Target, Targets, excerpt};
use crate::database::files::File;
use crate::database::{Inserter, Tables};
use crate::library::family;
use crate::migrate::correspondence::Correspondence;
use crate::part21::Parser;
use crate::reader::InstanceReader;
use crate::sql::{join, literal, quoted};
use crate::{Error, Result};

/// How many instances are handled between writes.
const CHUNK: i64 = 8192;

/// The ids to rewrite, their new texts, and the ids whose problems are to be found again.
const WORK_TABLES: &str = "CREATE TEMP TABLE _rewrite (_id INTEGER PRIMARY KEY, text TEXT); CREATE TEMP TABLE _recheck (_id INTEGER PRIMARY KEY)";

pub(super) struct Instances<'a> {
    pub connection: &'a Connection,
    pub correspondence: &'a Correspondence<'a>,
    pub transitions: &'a [Transition],
    pub files: Vec<File>,
}

impl Instances<'_> {
    /// Rebinds the instances that `uncarried` finds, and others that need it, and deletes their rows.
    pub fn take_out(&self, tables: &Tables<'_>, uncarried: &[String]) -> Result<()> {
        let (connection, correspondence) = (self.connection, self.correspondence);
        connection.execute_batch(WORK_TABLES)?;
        let rearranged = self.types(|it| it.is_rearranged(correspondence));
        let select_member = literal(ProblemKind::SelectMember.name());
        let others = [
            of_types(&self.types(|it| it.needs_rewrite)),
            // Whether a misfit fits now is quicker tried than worked out.
            "SELECT _id FROM _aside WHERE reason NOT IN ('unknown', 'retired')".to_owned(),
            format!(
                "SELECT _id FROM _aside JOIN _instance USING (_id) WHERE type IN ({rearranged})"
            ),
            format!("SELECT _id FROM report_problems WHERE kind = {select_member}"),
        ];
        uncarried
            .iter()
            .chain(&others)
            .try_for_each(|query| self.choose("_rewrite", query))?;

        let mut taker = Taker::new(connection, correspondence, self.transitions);
        let mut reader = None;
        let mut inserter = Inserter::new(connection, correspondence.old)?;
        for file in &self.files {
            let by_position = self.was_written_for_new_schema(file)?;
            if by_position {
                self.choose(
                    "_rewrite",
                    &format!(
                        "{} AND _id BETWEEN {} AND {}",
                        of_types(&rearranged),
                        file.base,
                        file.last_id
                    ),
                )?;
            }
            self.in_chunks("_rewrite", file, |ids| {
                let reader = once(&mut reader, || InstanceReader::new(tables))?;
                reader.pick(file, ids, &mut |stored, plans| taker.take(file, stored, plans, by_position))?;
                let sql = "DELETE FROM _aside WHERE _id IN (SELECT _id FROM temp._rewrite WHERE _id BETWEEN ? AND ?)";
                connection.prepare_cached(sql)?.execute([ids[0], ids[ids.len() - 1]])?;
                inserter.insert_all(taker.asides.take(0))
            })?;
        }
        let taken = tables
            .entities()
            .filter(|entity| taker.entities.contains(entity));
        for table in taken.flat_map(|entity| tables.mapping.tables(entity)) {
            connection.execute(
                &format!(
                    "DELETE FROM {} WHERE _id IN (SELECT _id FROM temp._rewrite)",
                    quoted(table.name)
                ),
                [],
            )?;
        }
        Ok(())
    }

    /// A file that declares the new schema, and has been read only under others, is right as written.
    fn was_written_for_new_schema(&self, file: &File) -> Result<bool> {
        let sql = "SELECT schemas FROM _file WHERE id = ? AND imported_under = (SELECT max(version) FROM _schema)";
        let mut statement = self.connection.prepare_cached(sql)?;
        let declared: Option<String> = statement
            .query_map([file.id], |row| row.get(0))?
            .next()
            .transpose()?
            .flatten();
        let declared: Vec<String> = declared
            .and_then(|json| serde_json::from_str(&json).ok())
            .unwrap_or_default();
        Ok(
            family::names(&declared, &self.correspondence.new.model.name)
                && !family::names(&declared, &self.correspondence.old.model.name),
        )
    }

    /// Loads the instances that were taken out, and returns how many they are.
    pub fn put_back(&self, tables: &Tables<'_>) -> Result<u64> {
        let mapping = tables.mapping;
        let (mut reader, mut parser, mut count) = (None, Parser::default(), 0);
        let mut inserter = Inserter::new(self.connection, mapping)?;
        let mut texts = self.connection.prepare(
            "SELECT text FROM temp._rewrite WHERE _id BETWEEN ? AND ? AND text IS NOT NULL",
        )?;
        for file in &self.files {
            let mut numbers = None;
            self.in_chunks("_rewrite", file, |ids| {
                let reader = once(&mut reader, || InstanceReader::new(tables))?;
                let numbers = once(&mut numbers, || reader.recorded_numbers(file))?;
                let mut rows = RowSet::new(mapping);
                for text in
                    texts.query_map([ids[0], ids[ids.len() - 1]], |row| row.get::<_, String>(0))?
                {
                    let text = text?;
                    let unreadable = || Error::History {
                        message: format!("cannot read back {}", excerpt(&text)),
                    };
                    let instance = parser.instance_from(&text).map_err(|_| unreadable())?;
                    let targets = Targets {
                        numbers,
                        plans: &reader.plans,
                    };
                    let Target::Instance(plan) = targets.get(instance.number) else {
                        return Err(unreadable());
                    };
                    Encoder::new(mapping, targets, file.base, None)
                        .instance(plan, &instance, &mut rows);
                    count += 1;
                }
                inserter.insert_all(rows.take(0))
            })?;
        }
        Ok(count)
    }

    /// Finds again the problems of every instance whose problems may have changed.
    pub fn recheck(&self, tables: &Tables<'_>) -> Result<()> {
        let (connection, mapping) = (self.connection, tables.mapping);
        let of_reading = join(
            ProblemKind::OF_READING.map(|kind| literal(kind.name())),
            ", ",
        );
        self.choose("_recheck", "SELECT _id FROM temp._rewrite")?;
        self.choose("_recheck", &format!("SELECT _id FROM report_problems WHERE kind NOT IN ({of_reading}) AND _id IS NOT NULL"))?;
        self.choose("_recheck", &of_types(&self.types(|it| it.needs_recheck)))?;
        self.choose_referrers(tables)?;
        connection.execute(
            &format!("DELETE FROM _problem WHERE kind NOT IN ({of_reading})"),
            [],
        )?;

        let (mut reader, mut inserter) = (
            InstanceReader::new(tables)?,
            Inserter::new(connection, mapping)?,
        );
        for file in &self.files {
            let mut inspector = None;
            self.in_chunks("_recheck", file, |ids| {
                let inspector = once(&mut inspector, || {
                    Ok(Inspector::new(mapping, reader.recorded_numbers(file)?))
                })?;
                let mut rows = RowSet::new(mapping);
                reader.pick(file, ids, &mut |stored, plans| {
                    for finding in inspector.findings(stored, plans) {
                        finding.push(
                            file.id,
                            stored.line,
                            Some(stored.number),
                            rows.open(Destination::Problem),
                        );
                    }
                    Ok(())
                })?;
                inserter.insert_all(rows.take(0))
            })?;
        }
        Ok(connection.execute_batch("DROP TABLE temp._rewrite; DROP TABLE temp._recheck")?)
    }

    /// Chooses those that refer to an instance whose entity was unknown until now.
    fn choose_referrers(&self, tables: &Tables<'_>) -> Result<()> {
        let types = self.types(Transition::becomes_known);
        if types.is_empty() {
            return Ok(());
        }
        self.connection.execute_batch(&format!(
            "CREATE TEMP TABLE _known (_id INTEGER PRIMARY KEY);
             INSERT INTO temp._known SELECT _id FROM temp._rewrite CROSS JOIN _instance USING (_id) WHERE type IN ({types})"
        ))?;
        // Past a few, one pass over each table beats a lookup for each instance in each index.
        let is_many: bool =
            self.connection
                .query_row("SELECT count(*) > 2000 FROM temp._known", [], |row| {
                    row.get(0)
                })?;
        let attributes = tables
            .entities()
            .flat_map(|entity| tables.mapping.attribute_ids(entity));
        for (table, column) in
            attributes.filter_map(|attribute| tables.mapping.reference_column(attribute))
        {
            let unindexed = if is_many { "+" } else { "" };
            self.choose(
                "_recheck",
                &format!(
                    "SELECT _id FROM {} WHERE {unindexed}{} IN temp._known",
                    quoted(table),
                    quoted(&column)
                ),
            )?;
        }
        Ok(self.connection.execute_batch("DROP TABLE temp._known")?)
    }

    /// The ids of some types, as a list for SQL.
    fn types(&self, wanted: impl Fn(&Transition) -> bool) -> String {
        join(
            self.transitions
                .iter()
                .filter(|it| wanted(it))
                .map(|it| it.id),
            ", ",
        )
    }

    fn choose(&self, work: &str, query: &str) -> Result<()> {
        Ok(self
            .connection
            .execute_batch(&format!("INSERT OR IGNORE INTO temp.{work} (_id) {query}"))?)
    }

    fn in_chunks(
        &self,
        work: &str,
        file: &File,
        mut handle: impl FnMut(&[i64]) -> Result<()>,
    ) -> Result<()> {
        let sql = format!(
            "SELECT _id FROM temp.{work} WHERE _id > ? AND _id <= ? ORDER BY _id LIMIT {CHUNK}"
        );
        let mut after = file.base - 1;
        loop {
            let ids: Vec<i64> = self
                .connection
                .prepare_cached(&sql)?
                .query_map([after, file.last_id], |row| row.get(0))?
                .collect::<Result<_, _>>()?;
            let Some(&last) = ids.last() else {
                return Ok(());
            };
            handle(&ids)?;
            after = last;
        }
    }
}

fn of_types(types: &str) -> String {
    format!("SELECT _id FROM _instance WHERE type IN ({types})")
}

/// Makes something the first time that it is needed, which for most files is never.
fn once<T>(slot: &mut Option<T>, make: impl FnOnce() -> Result<T>) -> Result<&mut T> {
    Ok(match slot {
        Some(made) => made,
        None => slot.insert(make()?),
    })
}
