//! Which views a database should have, and their text.

use super::{Definition, Inputs, Query, View};
use crate::sql::{Object, ObjectKind, quoted};

/// The reports that suit a schema, and the views that they use.
pub(crate) fn views(
    reports: impl Iterator<Item = &'static Definition>,
    inputs: &Inputs<'_>,
) -> Vec<Object> {
    let suited = reports.filter(|report| {
        let mut needed = report.needs_any.iter();
        needed.any(|table| inputs.entity(table).is_some()) && has_free_names(report.view, inputs)
    });
    let object = |view: &View| Object {
        kind: ObjectKind::View,
        name: view.name.to_owned(),
        sql: format!(
            "CREATE VIEW {} AS\n{}",
            quoted(view.name),
            query(view, inputs)
        ),
    };
    all_views(suited).into_iter().map(object).collect()
}

/// The views of these reports and those that they use, each once.
pub(crate) fn all_views(reports: impl Iterator<Item = &'static Definition>) -> Vec<&'static View> {
    let mut views: Vec<_> = reports.map(|report| report.view).collect();
    let mut next = 0;
    while let Some(view) = views.get(next) {
        for &used in view.uses {
            if !views.iter().any(|known| known.name == used.name) {
                views.push(used);
            }
        }
        next += 1;
    }
    views
}

/// An entity keeps its table's name when a later release adds a report of that name.
fn has_free_names(view: &View, inputs: &Inputs<'_>) -> bool {
    !inputs.mapping.relations().contains_key(view.name)
        && view.uses.iter().all(|used| has_free_names(used, inputs))
}

/// The view's query, preceded by a common table expression for each input that needs one.
fn query(view: &View, inputs: &Inputs<'_>) -> String {
    let query = match view.query {
        Query::Text(text) => text.trim().to_owned(),
        Query::Generated(generate) => generate(inputs).trim().to_owned(),
    };
    let stand_ins = view
        .inputs
        .iter()
        .filter_map(|input| inputs.stand_in(input, view));
    let list = stand_ins.collect::<Vec<_>>().join(",\n");
    match query.strip_prefix("WITH") {
        _ if list.is_empty() => query,
        Some(rest) => format!("WITH {list},\n{}", rest.trim_start()),
        None => format!("WITH {list}\n{query}"),
    }
}
