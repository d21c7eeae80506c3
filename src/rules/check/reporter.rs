//! Passes problems and progress on to the caller, and saves the problems if asked to.

use crate::check::BackgroundCheck;
use crate::database::files::File;
use crate::reader::RecordReader;
use crate::{Problem, Result};

/// Past this many, the rules pause until the structural checks are over.
const MAX_WAITING_VIOLATIONS: usize = if cfg!(test) { 8 } else { 20_000 };

pub(super) struct Reporter<'a, 'r> {
    pub reader: &'a RecordReader<'r>,
    pub report: &'a mut dyn FnMut(Problem),
    pub saves: bool,
    /// Is told of each share of the work, as it is done.
    pub progress: &'a mut dyn FnMut(u64),
    /// The structural checks while they run, with the violations that must follow their problems.
    pub structure: Option<(BackgroundCheck, Vec<Problem>)>,
}

impl Reporter<'_, '_> {
    pub fn problem(&mut self, file: &File, problem: Problem) -> Result<()> {
        if self.saves {
            let sql = "INSERT INTO _violation (file, step_id, kind, rule, message) VALUES (?, ?, ?, ?, ?)";
            let row = (
                file.id,
                problem.step_id,
                problem.kind,
                &problem.rule,
                &problem.message,
            );
            (self.reader.tables.connection.prepare_cached(sql)?).execute(row)?;
        }
        let Some((_, waiting)) = &mut self.structure else {
            (self.report)(problem);
            return Ok(());
        };
        waiting.push(problem);
        if waiting.len() > MAX_WAITING_VIOLATIONS {
            self.finish_structure()?;
        }
        Ok(())
    }

    pub fn progress(&mut self, work: u64) {
        (self.progress)(work);
    }

    /// The ids of the instances that follow `after`, up to the end of `file`. While the structural
    /// checks run, they read those instances, which spares the rules doing so.
    pub fn next_instances(&mut self, file: &File, after: i64) -> Result<Vec<i64>> {
        let shared = match &mut self.structure {
            Some((structure, _)) => structure.next_instances(file, self.reader, self.report)?,
            None => None,
        };
        shared.map_or_else(|| self.reader.ids_after(file, after), Ok)
    }

    /// Reports the rest of the structural problems, and then the violations that waited for them.
    pub fn finish_structure(&mut self) -> Result<()> {
        if let Some((structure, waiting)) = self.structure.take() {
            structure.finish(self.reader.tables, self.report)?;
            waiting.into_iter().for_each(&mut self.report);
        }
        Ok(())
    }
}
