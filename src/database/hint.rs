//! What a query that names a missing table or column probably meant.

use super::Tables;
use crate::mapping::{Mapping, Relation};
use crate::suggest::closest;

pub(super) fn for_failure(tables: &Tables<'_>, sql: &str, message: &str) -> Option<String> {
    let (cause, name) = message.split_once(": ")?;
    let name = name
        .split(" - ")
        .next()?
        .rsplit('.')
        .next()?
        .trim_matches('"');
    match cause {
        "no such table" => table(tables, name),
        "no such column" => column(tables, sql, name),
        _ => None,
    }
}

fn table(tables: &Tables<'_>, wanted: &str) -> Option<String> {
    let mapping = tables.mapping;
    let meant = match mapping.model.entity_named(wanted) {
        Some(entity) => &mapping[entity].view,
        None => {
            let mut names: Vec<_> = mapping
                .relations()
                .keys()
                .map(String::as_str)
                .chain(tables.object_names())
                .collect();
            names.sort_unstable();
            similar(wanted, &names)?
        }
    };
    Some(format!("did you mean {meant}?"))
}

fn column(tables: &Tables<'_>, sql: &str, wanted: &str) -> Option<String> {
    let mapping = tables.mapping;
    let lower = sql.to_ascii_lowercase();
    let words: Vec<_> = lower
        .split(|it: char| !it.is_alphanumeric() && it != '_')
        .collect();
    let mut named = words
        .iter()
        .filter_map(|&word| mapping.relations().get(word));
    if let Some(hint) = named.find_map(|&relation| elsewhere(mapping, relation, wanted)) {
        return Some(hint);
    }
    let mut columns = Vec::new();
    let mut statement = tables
        .connection
        .prepare("SELECT name FROM pragma_table_info(?)")
        .ok()?;
    for word in words {
        columns.extend(
            statement
                .query_map([word], |row| row.get::<_, String>(0))
                .ok()?
                .flatten(),
        );
    }
    let meant =
        similar(wanted, &Vec::from_iter(columns.iter().map(String::as_str))).map(str::to_owned);
    meant.map(|column| format!("did you mean {column}?"))
}

/// Where an attribute of the entity behind `relation` is, if not in `relation` itself.
fn elsewhere(mapping: &Mapping, relation: Relation, wanted: &str) -> Option<String> {
    let (Relation::Table(entity) | Relation::View(entity)) = relation else {
        return None;
    };
    let map = &mapping[entity];
    let in_view = mapping
        .view_columns(entity)
        .into_iter()
        .find(|column| same_letters(column, wanted));
    if let Some(column) = in_view {
        let is_here = relation == Relation::View(entity)
            || mapping
                .table(entity.into())
                .column_names()
                .contains(&column);
        return (!is_here).then(|| format!("{column} is in {}, not {}", map.view, map.table));
    }
    let attributes = mapping.view_attributes(entity).into_iter();
    let links =
        attributes.filter_map(|(id, stem)| Some((stem, &mapping[id].storage.link()?.table)));
    let inverses = mapping.model[entity].lineage.iter().flat_map(|&owner| {
        let names = mapping.model[owner]
            .inverses
            .iter()
            .map(|inverse| inverse.name.clone());
        names.zip(&mapping[owner].inverses)
    });
    let (_, table) = links
        .chain(inverses)
        .find(|(name, _)| same_letters(name, wanted))?;
    Some(format!(
        "{wanted} has a row for each element in {table}; join it on _id"
    ))
}

fn similar<'a>(wanted: &str, names: &[&'a str]) -> Option<&'a str> {
    let others = names
        .iter()
        .copied()
        .filter(|name| !name.eq_ignore_ascii_case(wanted));
    others
        .clone()
        .find(|name| same_letters(name, wanted))
        .or_else(|| closest(wanted, others))
}

/// `GlobalId` has the letters of `global_id`.
fn same_letters(a: &str, b: &str) -> bool {
    a.replace('_', "").eq_ignore_ascii_case(&b.replace('_', ""))
}
