//! Loads the converted instances into the new tables, and finds the problems that may have changed.

use super::plan::MigrationPlan;
use super::type_changes::{TypeChange, instances};
use crate::check::Inspector;
use crate::codec::{Destination, Encoder, ProblemKind, RowSet, Target, Targets, excerpt};
use crate::database::{Inserter, Tables};
use crate::migrate::work_list::WorkList;
use crate::part21::Parser;
use crate::reader::RecordReader;
use crate::sql::{join, literal};
use crate::{Error, Result};

/// Loads `temp._converted` as an import would.
pub(super) fn put_back(plan: &MigrationPlan<'_>, tables: &Tables<'_>) -> Result<()> {
    let (connection, mapping) = (tables.connection, tables.mapping);
    let converted = WorkList::existing(connection, "temp._converted");
    let (reader, mut parser) = (RecordReader::new(tables)?, Parser::default());
    let (mut inserter, mut rows) = (Inserter::new(connection, mapping)?, RowSet::new(mapping));
    let mut texts = connection
        .prepare("SELECT text FROM temp._converted WHERE _id BETWEEN ? AND ? AND text NOT NULL")?;
    for file in converted.files_among(plan.all_files())? {
        let (numbers, plans) = (&reader.recorded_numbers(file)?, &reader.plans());
        let targets = Targets { numbers, plans };
        converted.in_chunks(file, |ids| {
            for text in texts.query_map([ids[0], ids[ids.len() - 1]], |row| row.get(0))? {
                let text: String = text?;
                let unreadable = || Error::History {
                    message: format!("cannot read back {}", excerpt(&text)),
                };
                let instance = parser.instance_from(&text).map_err(|_| unreadable())?;
                let Target::Instance(plan) = targets.get(instance.number) else {
                    return Err(unreadable());
                };
                Encoder::new(mapping, targets, file.base, None)
                    .instance(plan, &instance, &mut rows);
            }
            inserter.insert_all(rows.take(0))
        })?;
    }
    Ok(())
}

/// Brings `_problem` up to date.
pub(super) fn recheck(plan: &MigrationPlan<'_>, tables: &Tables<'_>) -> Result<()> {
    let (connection, mapping) = (tables.connection, tables.mapping);
    let of_reading = join(ProblemKind::OF_READING.map(|it| literal(it.name())), ", ");
    let is_stale = format!("kind NOT IN ({of_reading})");
    let suspects = WorkList::create(connection, "temp._suspects")?;
    suspects.add("SELECT _id FROM temp._converted")?;
    suspects.add(&format!(
        "SELECT _id FROM report_problems WHERE {is_stale} AND _id NOT NULL"
    ))?;
    suspects.add(&instances(&plan.types, |it| {
        !it.stays_valid(plan.correspondence, &plan.types)
    }))?;
    // References were checked against their targets' old types, or not at all if those were unknown.
    let retyped = WorkList::create(connection, "temp._retyped")?;
    retyped.add("SELECT _id FROM temp._converted WHERE type NOT NULL OR text IS NULL")?;
    let now_known = instances(&plan.types, TypeChange::becomes_known);
    retyped.add(&format!(
        "{now_known} AND _id IN (SELECT _id FROM temp._converted)"
    ))?;
    suspects.add_referrers(tables, &retyped)?;
    connection.execute_batch(&format!("DELETE FROM _problem WHERE {is_stale}"))?;

    let reader = RecordReader::new(tables)?;
    let (mut inserter, mut rows) = (Inserter::new(connection, mapping)?, RowSet::new(mapping));
    for file in suspects.files_among(plan.imported_files())? {
        let mut inspector = Inspector::new(mapping, reader.recorded_numbers(file)?);
        suspects.in_chunks(file, |ids| {
            reader.pick_recorded(file, ids, &mut |record| {
                for finding in inspector.record_findings(record, &reader.plans()) {
                    finding.push(
                        file.id,
                        record.line,
                        Some(record.number()),
                        rows.open(Destination::Problem),
                    );
                }
                Ok(())
            })?;
            inserter.insert_all(rows.take(0))
        })?;
    }
    retyped.discard()?;
    suspects.discard()
}
