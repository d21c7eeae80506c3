//! Analyses, and what they are about.

use crate::reports::{Query, View};

pub(super) static ANALYSES: View = View {
    name: "report_analyses",
    query: Query::Text(include_str!("analyses.sql")),
    uses: &[&super::lookups::OWNER],
    inputs: &[
        ("analysis_assignment", &[]),
        ("analysis_item__items", &["target", "target_type"]),
        ("assigned_analysis__items", &["target"]),
        ("group", &["name", "description"]),
        ("group_assignment", &["assigned_group"]),
        ("product", &["id", "name", "description"]),
        ("product_definition_formation", &["id", "of_product"]),
    ],
};
