//! CREATE statements for tables and indexes.

use std::collections::BTreeSet;

use super::strict::Constraints;
use super::{Object, ObjectKind, Strictness, catalog, join, quoted, quoted_list, views};
use crate::mapping::{Column, INSTANCE_TABLE, Mapping, Role, Table};
use crate::resolve::model::{AttributeId, EntityId};

pub(crate) struct Ddl<'a> {
    pub mapping: &'a Mapping,
    constraints: Option<Constraints<'a>>,
}

impl<'a> Ddl<'a> {
    pub fn new(mapping: &'a Mapping, strictness: Strictness) -> Self {
        let constraints = (strictness == Strictness::Strict).then(|| Constraints::new(mapping));
        Self {
            mapping,
            constraints,
        }
    }

    /// Everything that the schema maps to, as a script.
    pub fn script(&self) -> String {
        let mapping = self.mapping;
        let statements = |objects: Vec<Object>| {
            join(
                objects.iter().map(|object| format!("{};\n", object.sql)),
                "",
            )
        };
        let mut sections = Vec::new();
        for entity in mapping.entity_ids() {
            let tables = mapping
                .tables(entity)
                .flat_map(|table| [vec![self.table(&table)], self.accessories(&table)].concat());
            let objects = tables.chain([views::entity(mapping, entity)]).collect();
            sections.push(format!(
                "-- ENTITY {}\n{}",
                mapping.model[entity].name,
                statements(objects)
            ));
        }
        let inverses: Vec<_> = mapping
            .entity_ids()
            .flat_map(|entity| views::inverses(mapping, entity, |_| true))
            .collect();
        if !inverses.is_empty() {
            sections.push(format!("-- INVERSE attributes\n{}", statements(inverses)));
        }
        let rows = catalog::of(mapping)
            .into_iter()
            .flat_map(|table| table.inserts(&table.rows));
        sections.push(format!(
            "-- The schema, as data\n{}",
            join(rows.map(|insert| insert + ";\n"), "")
        ));
        sections.join("\n")
    }

    pub fn table(&self, table: &Table<'_>) -> Object {
        let mut lines: Vec<_> = table
            .columns
            .iter()
            .map(|column| (self.column(table, column), self.comment(table, column)))
            .collect();
        if table.link.is_some() {
            let key = table.columns.iter().filter(|column| column.role.is_key());
            lines.push((
                format!(
                    "PRIMARY KEY ({})",
                    quoted_list(key.map(|column| &column.name))
                ),
                None,
            ));
        }
        let mut sql = format!("CREATE TABLE {} (\n", quoted(table.name));
        for (index, (definition, comment)) in lines.iter().enumerate() {
            sql.extend([
                "  ",
                definition,
                if index + 1 < lines.len() { "," } else { "" },
            ]);
            sql.extend(comment.iter().flat_map(|comment| [" -- ", comment]));
            sql.push('\n');
        }
        sql.push_str(if table.link.is_some() {
            ") STRICT, WITHOUT ROWID"
        } else {
            ") STRICT"
        });
        Object {
            kind: ObjectKind::Table,
            name: table.name.to_owned(),
            sql,
        }
    }

    /// No key cascades: a migration that rebuilds a table must not empty those that refer to it.
    pub fn column(&self, table: &Table<'_>, column: &Column) -> String {
        let mut sql = format!("{} {}", quoted(&column.name), column.sql_type.name());
        if column.role == Role::Id && table.link.is_none() {
            sql.push_str(" PRIMARY KEY");
        }
        if let Some(constraints) = &self.constraints {
            sql.push_str(&constraints.column(table, column));
        }
        for parent in &column.parents {
            let parent = parent.map_or(INSTANCE_TABLE, |entity| &self.mapping[entity].table);
            sql.extend([
                " REFERENCES ",
                &quoted(parent),
                " DEFERRABLE INITIALLY DEFERRED",
            ]);
        }
        sql
    }

    fn comment(&self, table: &Table<'_>, column: &Column) -> Option<String> {
        let described = match table.link {
            Some(_) => column.role == Role::Reference,
            None => matches!(column.role, Role::Value | Role::Reference | Role::Count),
        };
        column
            .attribute
            .filter(|_| described)
            .map(|attribute| declared_type(self.mapping, attribute))
    }

    /// A table's indexes and triggers, which are cheaper to create after its rows.
    pub fn accessories(&self, table: &Table<'_>) -> Vec<Object> {
        let references = table
            .columns
            .iter()
            .filter(|column| column.role.is_reference());
        let mut objects: Vec<_> = references.map(|column| index(table, column)).collect();
        objects.extend(self.unique_indexes(table));
        objects.extend(
            self.constraints
                .iter()
                .flat_map(|constraints| constraints.triggers(table)),
        );
        objects
    }

    /// Every index, trigger and view that goes with the tables of `entities`, each with its table.
    pub fn dependents(&self, entities: &BTreeSet<EntityId>) -> Vec<(&'a str, Object)> {
        let mapping = self.mapping;
        let mut objects = Vec::new();
        for &entity in entities {
            for table in mapping.tables(entity) {
                objects.extend(
                    self.accessories(&table)
                        .into_iter()
                        .map(|object| (table.name, object)),
                );
            }
            let inverses = views::inverses(mapping, entity, |source| entities.contains(&source));
            let views = std::iter::once(views::entity(mapping, entity)).chain(inverses);
            objects.extend(views.map(|view| (mapping[entity].table.as_str(), view)));
        }
        objects
    }

    pub fn unique_indexes(&self, table: &Table<'_>) -> Vec<Object> {
        self.constraints
            .iter()
            .flat_map(|constraints| constraints.unique_indexes(table))
            .collect()
    }

    pub fn is_strict(&self) -> bool {
        self.constraints.is_some()
    }
}

/// Leaving NULL out costs no lookup its index, and many references are optional or derived.
fn index(table: &Table<'_>, column: &Column) -> Object {
    let name = format!("_index.{}.{}", table.name, column.name);
    let column = quoted(&column.name);
    let sql = format!(
        "CREATE INDEX {} ON {} ({column}) WHERE {column} IS NOT NULL",
        quoted(&name),
        quoted(table.name)
    );
    Object {
        kind: ObjectKind::Index,
        name,
        sql,
    }
}

/// What follows the colon in an attribute's declaration.
pub(crate) fn declared_type(mapping: &Mapping, attribute: AttributeId) -> String {
    let declared = &mapping.model[attribute];
    format!(
        "{}{}",
        if declared.optional { "OPTIONAL " } else { "" },
        mapping.model.display(&declared.ty)
    )
}

/// `entities`, with every entity that their foreign keys lead to, less those that `exist`.
pub(crate) fn with_parents(
    mapping: &Mapping,
    entities: impl IntoIterator<Item = EntityId>,
    exist: impl Fn(EntityId) -> bool,
) -> Vec<EntityId> {
    let mut found = BTreeSet::new();
    let mut pending = Vec::from_iter(entities);
    while let Some(entity) = pending.pop() {
        if !exist(entity) && found.insert(entity) {
            let columns = mapping.tables(entity).flat_map(|table| table.columns);
            pending.extend(columns.flat_map(|column| column.parents).flatten());
        }
    }
    found.into_iter().collect()
}
