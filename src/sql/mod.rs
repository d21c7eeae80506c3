//! SQL text, rendered from the mapping. Nothing here runs it.

pub(crate) mod catalog;
pub(crate) mod ddl;
pub(crate) mod format;
pub(crate) mod loaders;
pub(crate) mod native;
pub(crate) mod postgres;
mod quote;
pub(crate) mod strict;
pub(crate) mod views;

use std::collections::BTreeSet;

pub(crate) use quote::{join, literal, quoted, quoted_list};

/// Whether SQLite itself enforces the schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Strictness {
    /// Files that break the schema go in, and their problems are recorded.
    #[default]
    Lenient,
    /// Constraints and triggers guard every write, and a file with any problem is refused.
    Strict,
}

/// One row of `sqlite_schema`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Object {
    pub kind: ObjectKind,
    pub name: String,
    /// Its CREATE statement, without the semicolon.
    pub sql: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ObjectKind {
    Table,
    Index,
    Trigger,
    View,
}

impl Object {
    /// The table of an index or trigger, whose names are such as `_index.product.frame`.
    pub fn table(&self) -> Option<&str> {
        self.name.split('.').nth(1)
    }

    pub fn drop_sql(&self) -> String {
        let kind = match self.kind {
            ObjectKind::Table => "TABLE",
            ObjectKind::Index => "INDEX",
            ObjectKind::Trigger => "TRIGGER",
            ObjectKind::View => "VIEW",
        };
        format!("DROP {kind} IF EXISTS {}", quoted(&self.name))
    }
}

/// An expression for the `target_type` of the instance with the id `target`.
pub(crate) fn entity_of(target: &str) -> String {
    format!(
        "(SELECT entity FROM _instance JOIN _type ON _type.id = type WHERE _instance._id = {target})"
    )
}

/// The words of a statement in lower case, among which are the names of all that it reads.
pub(crate) fn words(sql: &str) -> impl Iterator<Item = String> {
    let words = sql.split(|it: char| !it.is_alphanumeric() && it != '_');
    words
        .filter(|it| !it.is_empty())
        .map(str::to_ascii_lowercase)
}

/// The [`words`] of a statement, and of the views that it reads. `view_named` gives a view's SQL.
pub(crate) fn words_behind<'a>(
    sql: &'a str,
    view_named: impl Fn(&str) -> Option<&'a str>,
) -> BTreeSet<String> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![sql]);
    while let Some(sql) = pending.pop() {
        for word in words(sql) {
            if !found.contains(&word) {
                pending.extend(view_named(&word));
                found.insert(word);
            }
        }
    }
    found
}
