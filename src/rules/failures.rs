//! The evaluations of one rule or attribute that ended without a result.

use super::eval::{Evaluator, Stop};
use crate::Result;

/// Once its failures have taken this many whole allowances of steps, it is not tried again. An
/// endless loop would otherwise use up one for every instance.
const MAX_WASTED_EFFORT: f64 = 2.0;

#[derive(Default)]
pub(super) struct Failures {
    /// Those that were not even tried are counted too.
    pub count: u64,
    pub first_cause: Option<String>,
    wasted_effort: f64,
}

impl Failures {
    /// Fails if it was the database that stopped the evaluation.
    pub fn record(&mut self, evaluator: &Evaluator<'_, '_>, stop: Stop) -> Result<()> {
        if self.first_cause.is_none() || matches!(stop, Stop::Database(_)) {
            self.first_cause = Some(evaluator.cause(stop)?);
        }
        self.count += 1;
        self.wasted_effort += evaluator.effort();
        Ok(())
    }

    /// Whether to try once more. If not, that counts as another failure.
    pub fn allows_attempt(&mut self) -> bool {
        let is_allowed = self.wasted_effort < MAX_WASTED_EFFORT;
        self.count += u64::from(!is_allowed);
        is_allowed
    }

    /// One file's data must not keep the next from being checked, so each has a little new patience.
    pub fn start_file(&mut self) {
        self.wasted_effort = self.wasted_effort.min(MAX_WASTED_EFFORT - 0.5);
    }
}
