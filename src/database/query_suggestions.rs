//! What a query probably meant, if it names a missing table or column or misspells a stored name.

use super::Tables;
use crate::mapping::{Mapping, Relation};
use crate::resolve::model::{Definition, Named};
use crate::sql;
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
            // A report is more often meant than an entity that differs by a letter.
            let with_prefix = |prefix: &str, suffix: &str| {
                let prefixed = format!("{prefix}{wanted}{suffix}");
                names
                    .iter()
                    .copied()
                    .find(|name| same_letters(name, &prefixed))
            };
            let in_plural = || with_prefix("report_", "s");
            with_prefix("report_", "")
                .or_else(|| similar(wanted, &names))
                .or_else(in_plural)?
        }
    };
    Some(format!("did you mean {meant}?"))
}

fn column(tables: &Tables<'_>, sql: &str, wanted: &str) -> Option<String> {
    let mapping = tables.mapping;
    let words = Vec::from_iter(sql::words(sql));
    let mut named = words
        .iter()
        .filter_map(|word| mapping.relations().get(word));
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

/// The other ways in which the database spells the entity, type or enumeration item in `text`.
pub(super) fn other_spellings(mapping: &Mapping, text: &str) -> Vec<String> {
    let (model, wanted) = (&mapping.model, text.trim_matches('.'));
    let mut spellings = Vec::new();
    for entity in mapping
        .entity_ids()
        .filter(|&entity| same_letters(&model[entity].name, wanted))
    {
        spellings.extend([&mapping[entity].table, &model[entity].name].map(String::as_str));
    }
    for ty in mapping.type_ids() {
        spellings
            .extend(same_letters(&model[ty].name, wanted).then(|| mapping.name(Named::Type(ty))));
        if let Definition::Enumeration(enumeration) = &model[ty].definition {
            spellings.extend(
                enumeration
                    .items
                    .iter()
                    .map(String::as_str)
                    .filter(|item| same_letters(item, wanted)),
            );
        }
    }
    let mut others: Vec<String> = Vec::new();
    for spelling in spellings {
        if spelling != text && !others.iter().any(|other| other == spelling) {
            others.push(spelling.to_owned());
        }
    }
    others
}

/// The distinct texts that stand between single quotes in `sql` and could be names.
pub(super) fn quoted_words(sql: &str) -> Vec<&str> {
    let is_word = |text: &&str| {
        !text.is_empty()
            && text
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))
    };
    let mut words: Vec<_> = sql.split('\'').skip(1).filter(is_word).collect();
    words.sort_unstable();
    words.dedup();
    words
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
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes()
            .filter(|&byte| byte != b'_')
            .map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}
