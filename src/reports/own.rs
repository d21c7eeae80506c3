//! Reports on stepdb's own tables. The oldest ones, such as `report_files`, are in `sql/format`.

use super::{Definition, Query, View};

pub(crate) static OF_EVERY_SCHEMA: &[Definition] = &[
    Definition {
        view: &VIOLATIONS,
        description: "The broken rules that `check --rules --save` last found",
        needs_any: &[],
    },
    Definition {
        view: &REPLACED,
        description: "What the steps of a migration replaced, with each step",
        needs_any: &[],
    },
];

static VIOLATIONS: View = View {
    name: "report_violations",
    query: Query::Text(
        "SELECT _file.name AS file, step_id, base + step_id AS _id, kind, rule, message, _file.id AS file_id
FROM _violation
JOIN _file ON _file.id = _violation.file",
    ),
    uses: &[],
    inputs: &[],
};

static REPLACED: View = View {
    name: "report_replaced",
    query: Query::Text(
        "SELECT _file.name AS file, _id - base AS step_id, entity, attribute, value, _step.text AS step,
  source || ':' || line AS step_source, version, _id, _file.id AS file_id
FROM _replaced
JOIN _step ON _step.id = _replaced.step
JOIN _file
  ON _id BETWEEN base AND last_id
  AND base = (SELECT max(below.base) FROM _file AS below WHERE below.base <= _id)",
    ),
    uses: &[],
    inputs: &[],
};
