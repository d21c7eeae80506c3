//! Which views a database should have, and their text.

use super::{Definition, Inputs, Query, View};
use crate::sql::{Object, ObjectKind, quoted};

/// The reports that suit a schema, and the views that they use.
///
/// A report is left out if its name, or that of a view under it, `is_taken` by something else.
pub(crate) fn views(
    reports: impl Iterator<Item = &'static Definition>,
    inputs: &Inputs<'_>,
    is_taken: &dyn Fn(&str) -> bool,
) -> Vec<Object> {
    let suited = reports.filter(|report| {
        let suits = report.needs_any.is_empty()
            || report
                .needs_any
                .iter()
                .any(|table| inputs.entity(table).is_some());
        suits
            && !with_used([report.view])
                .iter()
                .any(|view| is_taken(view.name))
    });
    let object = |view: &View| {
        Some(Object {
            kind: ObjectKind::View,
            name: view.name.to_owned(),
            sql: format!(
                "CREATE VIEW {} AS\n{}",
                quoted(view.name),
                query(view, inputs)?
            ),
        })
    };
    with_used(suited.map(|report| report.view))
        .into_iter()
        .filter_map(object)
        .collect()
}

/// These views and those that they use, each once.
fn with_used(views: impl IntoIterator<Item = &'static View>) -> Vec<&'static View> {
    let mut views = Vec::from_iter(views);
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

/// The view's query, preceded by a common table expression for each input that needs one, and by
/// those that it includes. `None` if it is itself only for including.
fn query(view: &View, inputs: &Inputs<'_>) -> Option<String> {
    let query = match view.query {
        Query::Text(text) => text.trim().to_owned(),
        Query::Generated(generate) => generate(inputs).trim().to_owned(),
        Query::Included(_) => return None,
    };
    let (mut read, mut included) = (view.inputs.to_vec(), Vec::new());
    for used in view.uses {
        if let Query::Included(text) = used.query {
            read.extend(used.inputs);
            included.push(text.trim().to_owned());
        }
    }
    let list = [inputs.stand_ins(&read), included].concat().join(",\n");
    Some(match query.strip_prefix("WITH") {
        _ if list.is_empty() => query,
        Some(rest) => format!("WITH {list},\n{}", rest.trim_start()),
        None => format!("WITH {list}\n{query}"),
    })
}
