//! What an export tells its caller.

use crate::{Problem, ProblemKind};

/// How many problems are kept as examples.
const EXAMPLES: usize = 3;

/// What an export wrote.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ExportSummary {
    /// How many instances the file has.
    pub instances: u64,
    /// How many values stay behind in `_aside`, because a migration removed their attributes.
    pub withheld_values: u64,
    /// Whether it carries the original's signature, which does not hold for the new text.
    pub has_stale_signature: bool,
    /// In how many places the file breaks the database's schema.
    ///
    /// UNIQUE rules, inverse attributes and WHERE rules are left to [`Database::check`](crate::Database::check).
    pub problems: u64,
    /// How many of those problems are references to no instance.
    pub dangling_references: u64,
    /// The first few of the problems.
    pub examples: Vec<Problem>,
    /// How many instances refer to an exported selection and are left out because the schema does
    /// not know their entities.
    pub unknown_referrers: u64,
}

impl ExportSummary {
    pub(super) fn count(&mut self, problem: Problem) {
        self.problems += 1;
        self.dangling_references += u64::from(problem.kind() == ProblemKind::DanglingReference);
        if self.examples.len() < EXAMPLES {
            self.examples.push(problem);
        }
    }
}
