//! Checks instances as they are written, so that an export can warn of what a reader will refuse.

use super::summary::ExportSummary;
use crate::Result;
use crate::check::{Inspector, StreamInspector, instance_problems};
use crate::codec::NumberMap;
use crate::database::files::File;
use crate::extract::Extract;
use crate::problem::{Problem, ProblemKind};
use crate::reader::{Record, RecordReader};

pub(super) struct Audit<'r, 'a> {
    reader: &'r RecordReader<'a>,
    file: &'r File,
    scope: Scope<'r, 'a>,
    /// Whether the database's schema is all of the one that the file declares.
    knows_declared_schema: bool,
    summary: ExportSummary,
}

enum Scope<'r, 'a> {
    File(StreamInspector<'r, 'a>),
    /// A file in which `_instance` has turned out to disagree with the rows.
    EditedFile,
    Extract(Inspector<'a, &'r NumberMap>),
}

impl<'r, 'a> Audit<'r, 'a> {
    pub fn new(
        reader: &'r RecordReader<'a>,
        file: &'r File,
        extract: Option<&'r Extract<'_, '_>>,
        knows_declared_schema: bool,
    ) -> Self {
        let scope = match extract {
            Some(it) => Scope::Extract(Inspector::new(reader.mapping(), it.numbers())),
            None => Scope::File(StreamInspector::new(reader, file)),
        };
        Self {
            reader,
            file,
            scope,
            knows_declared_schema,
            summary: ExportSummary::default(),
        }
    }

    pub fn check(&mut self, record: &Record) -> Result<()> {
        let findings: Vec<_> = match &mut self.scope {
            Scope::File(inspector) if record.type_id.is_some() => {
                inspector.findings(record)?.collect()
            }
            Scope::Extract(inspector) => inspector
                .record_findings(record, &self.reader.plans())
                .collect(),
            scope => {
                *scope = Scope::EditedFile;
                return Ok(());
            }
        };
        for finding in findings {
            self.count(Problem::of(self.file, record, finding));
        }
        Ok(())
    }

    /// A summary with nothing but the problems.
    pub fn finish(mut self) -> Result<ExportSummary> {
        if matches!(self.scope, Scope::EditedFile) {
            self.summary = ExportSummary::default();
            instance_problems(
                self.reader,
                self.file,
                &mut |problem| self.count(problem),
                &mut |_| Ok(()),
            )?;
        }
        Ok(self.summary)
    }

    fn count(&mut self, problem: Problem) {
        let is_in_the_file = match problem.kind() {
            ProblemKind::SetAside | ProblemKind::InconsistentRows => false,
            ProblemKind::UnknownEntity => self.knows_declared_schema,
            _ => true,
        };
        if is_in_the_file {
            self.summary.count(problem);
        }
    }
}
