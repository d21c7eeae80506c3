//! Checks the data as it now stands, edits in SQL included.

mod background;
mod header;
mod inspector;
mod population;

use std::ops::ControlFlow;

use crate::database::Tables;
use crate::database::files::{self, File};
use crate::problem::{Finding, Problem, ProblemKind};
use crate::reader::{Record, RecordReader};
use crate::{Database, Result};
pub(crate) use background::BackgroundCheck;
pub(crate) use header::header_findings;
pub(crate) use inspector::{Inspector, StreamInspector};
pub(crate) use population::unique_violations;

const MAX_HELD_PROBLEMS: usize = 50_000;

/// It is shown the instances of each file in order, from the first. They end early if the file was
/// edited or has very many problems.
type OnRecord<'a> = dyn FnMut(&Record) -> Result<()> + 'a;

impl Problem {
    pub(crate) fn new(
        file: &File,
        line: Option<i64>,
        step_id: Option<i64>,
        finding: Finding,
    ) -> Self {
        Self {
            file: file.name.clone(),
            line,
            step_id,
            rule: None,
            kind: finding.kind.name(),
            message: finding.message,
        }
    }

    pub(crate) fn of(file: &File, record: &Record, finding: Finding) -> Self {
        Self::new(file, record.line, Some(record.number()), finding)
    }
}

impl Database {
    /// Calls `report` with every problem. It changes nothing, not even `report_problems`.
    ///
    /// It makes an import's checks again, and adds the header's entities, UNIQUE rules and the
    /// cardinalities of inverse attributes. WHERE rules and global rules are not evaluated.
    pub fn check(&self, mut report: impl FnMut(Problem)) -> Result<()> {
        let session = self.read()?;
        all_problems(&session.tables()?, &mut report)
    }
}

pub(crate) fn all_problems(tables: &Tables<'_>, report: &mut dyn FnMut(Problem)) -> Result<()> {
    let files = problems_in_files(tables, report, &mut |_| Ok(()))?;
    problems_among_instances(tables, &files, report)
}

/// Gives the files that it has checked.
fn problems_in_files(
    tables: &Tables<'_>,
    report: &mut dyn FnMut(Problem),
    on_record: &mut OnRecord<'_>,
) -> Result<Vec<File>> {
    let mut files = files::all(tables.connection)?;
    let reader = RecordReader::new(tables)?;
    let outside = no_file(files.first().map_or(-1, |first| first.base - 1));
    reader.scan_rows(&outside, i64::MIN..=outside.last_id, |record| {
        let finding = ProblemKind::InconsistentRows
            .with("its _id lies in no file's range, so it is never exported");
        report(Problem::of(&outside, record, finding));
        Ok(())
    })?;
    for file in &files {
        let (header, _) = files::header(tables.connection, file)?;
        for finding in header_findings(&header) {
            report(Problem::new(file, None, None, finding));
        }
        problems_of_reading(tables, file, report)?;
        instance_problems(&reader, file, report, on_record)?;
    }
    if files.is_empty() {
        files.push(no_file(i64::MAX));
        instance_problems(&reader, &files[0], report, on_record)?;
    }
    Ok(files)
}

fn problems_among_instances(
    tables: &Tables<'_>,
    files: &[File],
    report: &mut dyn FnMut(Problem),
) -> Result<()> {
    unique_violations(tables, files, tables.entities(), report)?;
    population::inverse_violations(tables, files, report)
}

/// The problems that lie in single instances and in what they refer to.
pub(crate) fn instance_problems(
    reader: &RecordReader<'_>,
    file: &File,
    report: &mut dyn FnMut(Problem),
    on_record: &mut OnRecord<'_>,
) -> Result<()> {
    match problems_if_unedited(reader, file, on_record)? {
        Some(problems) => problems.into_iter().for_each(report),
        None => {
            let mut inspector = Inspector::new(reader.mapping(), reader.actual_numbers(file)?);
            reader.scan_rows(file, file.ids(), |record| {
                for finding in inspector.record_findings(record, &reader.plans()) {
                    report(Problem::of(file, record, finding));
                }
                Ok(())
            })?;
        }
    }
    Ok(())
}

/// Trusts the types in `_instance`, which saves a pass over the tables, and so holds the problems back.
/// Gives `None` if an instance's rows turn out to disagree, or if there are too many to hold.
fn problems_if_unedited(
    reader: &RecordReader<'_>,
    file: &File,
    on_record: &mut OnRecord<'_>,
) -> Result<Option<Vec<Problem>>> {
    let mut held = Some(Vec::new());
    reader.scan_with_numbers(file, |record, numbers| {
        held.take_if(|held| record.type_id.is_none() || held.len() > MAX_HELD_PROBLEMS);
        let Some(held) = &mut held else {
            return Ok(ControlFlow::Break(()));
        };
        let mut inspector = Inspector::new(reader.mapping(), numbers);
        let findings = inspector.record_findings(record, &reader.plans());
        held.extend(findings.map(|finding| Problem::of(file, record, finding)));
        on_record(record)?;
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(held)
}

/// Stands for the rows that were added in SQL where no file is.
pub(crate) fn no_file(last_id: i64) -> File {
    File {
        id: 0,
        name: "(no file)".to_owned(),
        path: String::new(),
        base: 0,
        last_id,
        highest_number: 0,
        sha256: String::new(),
    }
}

/// What only the file's text showed, as the import recorded it.
fn problems_of_reading(
    tables: &Tables<'_>,
    file: &File,
    report: &mut dyn FnMut(Problem),
) -> Result<()> {
    let mut statement = tables.connection.prepare_cached(
        "SELECT line, step_id, message FROM _problem WHERE file = ? AND kind = ? ORDER BY line",
    )?;
    for kind in ProblemKind::OF_READING {
        for row in statement.query_map((file.id, kind.name()), |row| {
            <(_, _, String)>::try_from(row)
        })? {
            let (line, step_id, message) = row?;
            report(Problem::new(file, line, step_id, kind.with(message)));
        }
    }
    Ok(())
}
