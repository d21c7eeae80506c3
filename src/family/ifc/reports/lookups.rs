//! Puts a query together from the lookups that a database's tables can answer.
//!
//! A lookup in a missing table finds nothing, but is not free. SQLite prepares it, and recent releases
//! count it towards the 1,000 tables that a statement may expand to.

use crate::reports::Inputs;
use crate::sql::join;

/// A query for one value, and the entity table or link table without which it finds nothing.
pub(super) type Lookup = (&'static str, &'static str);

/// An expression for the first value that is not NULL.
pub(super) fn first_found(inputs: &Inputs<'_>, lookups: &[Lookup]) -> String {
    let possible = lookups.iter().filter(|(table, _)| has_table(inputs, table));
    let queries: Vec<_> = possible.map(|(_, query)| format!("({query})")).collect();
    match queries.as_slice() {
        [] => "NULL".to_owned(),
        [only] => only.clone(),
        several => format!("coalesce(\n  {}\n)", join(several, ",\n  ")),
    }
}

/// A view that gives [`first_found`] as `column`, for the instance that the lookups call `item`.
pub(super) fn view_of(inputs: &Inputs<'_>, column: &str, lookups: &[Lookup]) -> String {
    let found = first_found(inputs, lookups);
    format!("SELECT item._id, {found} AS {column}\nFROM _instance AS item")
}

fn has_table(inputs: &Inputs<'_>, name: &str) -> bool {
    let owner = name.split_once("__").map_or(name, |(owner, _)| owner);
    let entity = inputs.entity(owner).filter(|&entity| inputs.exists(entity));
    entity.is_some_and(|entity| {
        inputs
            .mapping
            .tables(entity)
            .any(|table| table.name == name)
    })
}
