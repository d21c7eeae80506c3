//! The rows of `_problem`.

use super::rows::Rows;
use crate::problem::Finding;

impl Finding {
    pub const COLUMNS: [&str; 5] = ["file", "line", "step_id", "kind", "message"];

    pub fn push(&self, file: i64, line: Option<i64>, number: Option<i64>, rows: &mut Rows) {
        rows.push_integers([Some(file), line, number]);
        rows.push_text(Some(self.kind.name()));
        rows.push_text(Some(&self.message));
    }
}
