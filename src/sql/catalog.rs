//! The schema as rows of the tool's own tables.

use std::borrow::Cow;
use std::fmt;

use super::loaders::Loader;
use super::{join, literal, quoted, quoted_list};
use crate::mapping::Mapping;
use crate::resolve::model::{Definition, Named};

/// Stays under the 500 terms that SQLite allows in a compound SELECT, which VALUES is a form of.
const ROWS_PER_STATEMENT: usize = 400;

pub(crate) struct CatalogTable<'a> {
    pub name: &'static str,
    pub columns: &'static [&'static str],
    pub rows: Vec<Row<'a>>,
}

pub(crate) type Row<'a> = Vec<Field<'a>>;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Field<'a> {
    Null,
    Integer(i64),
    Text(Cow<'a, str>),
}

pub(crate) fn of(mapping: &Mapping) -> [CatalogTable<'_>; 5] {
    let ([entities, supertypes, attributes], [members, items]) =
        (of_names(mapping), of_types(mapping));
    [entities, supertypes, attributes, members, items]
}

/// The tables that record what each entity and attribute is called in SQL.
pub(crate) fn of_names(mapping: &Mapping) -> [CatalogTable<'_>; 3] {
    let mut entities = table(
        "_entity",
        &[
            "entity",
            "express_name",
            "module",
            "is_abstract",
            "view_name",
        ],
    );
    let mut supertypes = table("_supertype", &["entity", "supertype", "pos"]);
    let mut attributes = table(
        "_attribute",
        &[
            "entity",
            "attribute",
            "pos",
            "express_name",
            "type",
            "is_optional",
            "column_name",
            "link_table",
        ],
    );
    for entity in mapping.entity_ids() {
        let (declared, map) = (&mapping.model[entity], &mapping[entity]);
        let name = || text(&map.table);
        entities.rows.push(vec![
            name(),
            text(&declared.name),
            text(&declared.module),
            Field::Integer(declared.is_abstract.into()),
            text(&map.view),
        ]);
        for (position, &supertype) in (0..).zip(&declared.supertypes) {
            supertypes.rows.push(vec![
                name(),
                text(&mapping[supertype].table),
                Field::Integer(position),
            ]);
        }
        for id in mapping.attribute_ids(entity) {
            let (attribute, map) = (&mapping.model[id], &mapping[id]);
            attributes.rows.push(vec![
                name(),
                text(&map.name),
                Field::Integer(id.index.into()),
                text(&attribute.name),
                Field::Text(mapping.model.display(&attribute.ty).to_string().into()),
                Field::Integer(attribute.optional.into()),
                map.storage.roles().first().map_or(Field::Null, |role| {
                    Field::Text(role.column(&map.name).into())
                }),
                map.storage
                    .link()
                    .map_or(Field::Null, |link| text(&link.table)),
            ]);
        }
    }
    [entities, supertypes, attributes]
}

fn of_types(mapping: &Mapping) -> [CatalogTable<'_>; 2] {
    let mut members = table("_select_member", &["select_type", "member"]);
    let mut items = table("_enumeration_item", &["enumeration", "item"]);
    for id in mapping.type_ids() {
        let row = |value| vec![text(mapping.name(Named::Type(id))), text(value)];
        members.rows.extend(
            mapping
                .direct_members(id)
                .iter()
                .map(|&member| row(mapping.name(member))),
        );
        if let Definition::Enumeration(enumeration) = &mapping.model[id].definition {
            items
                .rows
                .extend(enumeration.items.iter().map(|item| row(item)));
        }
    }
    [members, items]
}

fn table<'a>(name: &'static str, columns: &'static [&'static str]) -> CatalogTable<'a> {
    CatalogTable {
        name,
        columns,
        rows: Vec::new(),
    }
}

fn text(text: &str) -> Field<'_> {
    Field::Text(text.into())
}

impl CatalogTable<'_> {
    pub fn loader(&self) -> Loader {
        Loader::new(self.name, self.columns)
    }

    pub fn inserts(&self, rows: &[Row<'_>]) -> Vec<String> {
        let insert = |chunk: &[Row<'_>]| {
            format!(
                "{}\n  {}",
                self.loader().heading(),
                tuples(chunk, self.columns.len())
            )
        };
        rows.chunks(ROWS_PER_STATEMENT).map(insert).collect()
    }

    /// The first two columns identify a row in each of these tables.
    pub fn deletes(&self, rows: &[Row<'_>]) -> Vec<String> {
        let (table, key) = (quoted(self.name), quoted_list(&self.columns[..2]));
        let delete = |chunk: &[Row<'_>]| {
            format!(
                "DELETE FROM {table} WHERE ({key}) IN (VALUES\n  {})",
                tuples(chunk, 2)
            )
        };
        rows.chunks(ROWS_PER_STATEMENT).map(delete).collect()
    }
}

fn tuples(rows: &[Row<'_>], width: usize) -> String {
    join(
        rows.iter()
            .map(|row| format!("({})", join(&row[..width], ", "))),
        ",\n  ",
    )
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("NULL"),
            Self::Integer(integer) => integer.fmt(f),
            Self::Text(text) => f.write_str(&literal(text)),
        }
    }
}
