//! Checks the data as it now stands, edits in SQL included.

mod rules;

use crate::codec::{Finding, NumberMap, Plans, ProblemKind, Record, Stored, Targets, Validator};
use crate::database::Tables;
use crate::database::files::{self, File};
use crate::mapping::Mapping;
use crate::part21::Parser;
use crate::reader::InstanceReader;
use crate::{Database, Problem, Result};
pub(crate) use rules::unique_violations;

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

    pub(crate) fn at(file: &File, stored: &Stored, finding: Finding) -> Self {
        Self::new(file, stored.line, Some(stored.number), finding)
    }
}

impl Database {
    /// Calls `report` with every problem. It changes nothing, not even `report_problems`.
    ///
    /// It makes an import's checks again, and adds UNIQUE rules and the cardinalities of inverse
    /// attributes. WHERE rules and global rules are not evaluated.
    pub fn check(&self, mut report: impl FnMut(Problem)) -> Result<()> {
        let session = self.read()?;
        let tables = session.tables()?;
        let mut files = files::all(&session.connection)?;
        let mut reader = InstanceReader::new(&tables)?;
        if files.is_empty() {
            files.push(no_file(i64::MAX));
        }
        let below = no_file(files[0].base - 1);
        reader.scan(&below, i64::MIN..=below.last_id, &mut |stored, _| {
            let finding = ProblemKind::InconsistentRows
                .with("its _id lies in no file's range, so it is never exported");
            report(Problem::at(&below, stored, finding));
            Ok(())
        })?;
        for file in &files {
            problems_of_reading(&tables, file, &mut report)?;
            let mut inspector = Inspector::new(tables.mapping, reader.actual_numbers(file)?);
            reader.scan(file, file.ids(), &mut |stored, plans| {
                inspector
                    .findings(stored, plans)
                    .for_each(|finding| report(Problem::at(file, stored, finding)));
                Ok(())
            })?;
        }
        unique_violations(&tables, &files, tables.entities(), &mut report)?;
        rules::inverse_violations(&tables, &files, &mut report)
    }
}

/// Stands for the rows that were added in SQL where no file is.
fn no_file(last_id: i64) -> File {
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

fn problems_of_reading(
    tables: &Tables<'_>,
    file: &File,
    report: &mut impl FnMut(Problem),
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

/// Finds in one file's stored instances what importing them would find.
pub(crate) struct Inspector<'a> {
    mapping: &'a Mapping,
    numbers: NumberMap,
    parser: Parser,
    findings: Vec<Finding>,
}

impl<'a> Inspector<'a> {
    pub fn new(mapping: &'a Mapping, numbers: NumberMap) -> Self {
        Self {
            mapping,
            numbers,
            parser: Parser::default(),
            findings: Vec::new(),
        }
    }

    #[allow(dead_code)]
    pub fn record_findings(
        &mut self,
        record: &Record,
        plans: &Plans,
    ) -> impl Iterator<Item = Finding> {
        let mut stored = Stored {
            plan: (!record.is_deleted()).then_some(record.ty.id),
            type_id: record.type_id,
            asides: record.asides().to_vec(),
            faults: record.faults().to_vec(),
            ..Stored::default()
        };
        record.write(&mut stored.text);
        Vec::from_iter(self.findings(&stored, plans)).into_iter()
    }

    pub fn findings(&mut self, stored: &Stored, plans: &Plans) -> impl Iterator<Item = Finding> {
        let inconsistent = |message: &str| ProblemKind::InconsistentRows.with(message);
        self.findings.extend_from_slice(&stored.faults);
        match (stored.plan, self.parser.instance_from(&stored.text)) {
            (None, _) => self.findings.push(inconsistent(
                "the instance is deleted, but some of its rows remain",
            )),
            (Some(_), Err(_)) => self
                .findings
                .push(inconsistent("its rows do not make a Part 21 instance")),
            (Some(plan), Ok(instance)) => {
                if stored.type_id.is_none() {
                    self.findings.push(inconsistent(&format!(
                        "its rows make it a {}, which _instance does not say",
                        plans[plan].label
                    )));
                }
                let targets = Targets {
                    numbers: &self.numbers,
                    plans,
                };
                Validator {
                    mapping: self.mapping,
                    targets,
                    problems: &mut self.findings,
                }
                .instance(&plans[plan], &instance);
                self.findings
                    .extend(stored.asides.iter().filter_map(|aside| aside.problem()));
            }
        }
        self.findings.drain(..)
    }
}
