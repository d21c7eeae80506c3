//! Which report views a database should have, and their text.

use super::inputs::Inputs;
use super::{REPORTS, predefined};
use crate::mapping::Mapping;
use crate::resolve::model::EntityId;
use crate::sql::{Object, ObjectKind, quoted};

/// Each holds statements of the form `CREATE VIEW name AS\nquery;\n`.
const SCRIPTS: &[&str] = &[
    include_str!("ifc/element_properties.sql"),
    include_str!("ifc/elements.sql"),
    include_str!("step/analyses.sql"),
    include_str!("step/bom.sql"),
    include_str!("step/dimensions.sql"),
    include_str!("step/external_references.sql"),
    include_str!("step/parts.sql"),
    include_str!("step/properties.sql"),
    include_str!("step/stubs.sql"),
    include_str!("step/tolerances.sql"),
    include_str!("lookups.sql"),
    include_str!("units.sql"),
];

/// The reports that suit a schema and the views that they rest on, given which tables exist.
pub(crate) fn views(mapping: &Mapping, exists: &dyn Fn(EntityId) -> bool) -> Vec<Object> {
    let inputs = Inputs::new(mapping, exists);
    let written: Vec<_> = written().collect();
    let suited = REPORTS.iter().filter(|report| {
        report
            .needs_any
            .iter()
            .any(|table| inputs.entity(table).is_some())
    });
    let mut wanted: Vec<_> = suited.map(|report| report.view).collect();
    let mut views = Vec::new();
    while let Some(&name) = wanted.get(views.len()) {
        let query = match written.iter().find(|view| view.0 == name) {
            Some((_, query)) => {
                let sources = sources(query);
                for &source in &sources {
                    let is_view =
                        source == predefined::VIEW || written.iter().any(|view| view.0 == source);
                    if is_view && !wanted.contains(&source) {
                        wanted.push(source);
                    }
                }
                with(
                    sources
                        .iter()
                        .filter_map(|source| inputs.stand_in(source))
                        .collect(),
                    query,
                )
            }
            None => predefined::query(
                mapping,
                inputs.entity("ifc_property_set_definition"),
                exists,
            ),
        };
        views.push(Object {
            kind: ObjectKind::View,
            name: name.to_owned(),
            sql: format!("CREATE VIEW {} AS\n{query}", quoted(name)),
        });
    }
    views
}

/// The name of every view that [`views`] can give.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    written().map(|(name, _)| name).chain([predefined::VIEW])
}

/// Each view's name and query.
fn written() -> impl Iterator<Item = (&'static str, &'static str)> {
    let statements = SCRIPTS
        .iter()
        .flat_map(|script| script.split("CREATE VIEW ").skip(1));
    statements.filter_map(|statement| {
        let (name, rest) = statement.split_once(" AS")?;
        // Only a comment on the next view can follow the semicolon.
        let last = rest
            .lines()
            .rfind(|line| !line.is_empty() && !line.starts_with("--"))?;
        let end = rest.rfind(last)? + last.len();
        Some((name, rest[..end].trim_start().trim_end_matches(';')))
    })
}

/// The distinct names that follow FROM or JOIN.
fn sources(query: &str) -> Vec<&str> {
    let words = || query.split_ascii_whitespace();
    let mut names: Vec<_> = words()
        .zip(words().skip(1))
        .filter(|(keyword, _)| matches!(*keyword, "FROM" | "JOIN"))
        .map(|(_, name)| name.trim_matches(['"', ')', ',']))
        .collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// Puts common table expressions before any that `query` has.
fn with(expressions: Vec<String>, query: &str) -> String {
    let list = expressions.join(",\n");
    match query.strip_prefix("WITH ") {
        _ if list.is_empty() => query.to_owned(),
        Some(rest) => format!("WITH {list},\n{rest}"),
        None => format!("WITH {list}\n{query}"),
    }
}
