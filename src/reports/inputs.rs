//! Lets a view's SQL name tables and columns that the database does not have.
//!
//! An import creates only the tables that its data needs, and schemas differ. Where a table is
//! not as a view declares it, the view starts with a common table expression of that name.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Input;
use crate::mapping::{ID, Mapping, Role, Table};
use crate::resolve::model::EntityId;
use crate::sql::{join, quoted, quoted_list};

/// The tables that the reports may read, and what the database has of them.
pub(crate) struct Inputs<'a> {
    pub mapping: &'a Mapping,
    exists: &'a dyn Fn(EntityId) -> bool,
    entities: FxHashMap<&'a str, EntityId>,
}

impl<'a> Inputs<'a> {
    pub fn new(mapping: &'a Mapping, exists: &'a dyn Fn(EntityId) -> bool) -> Self {
        let named = |entity: EntityId| (mapping[entity].table.as_str(), entity);
        Self {
            mapping,
            exists,
            entities: mapping.entity_ids().map(named).collect(),
        }
    }

    /// The schema's entity with this table, whether or not the table exists yet.
    pub fn entity(&self, table: &str) -> Option<EntityId> {
        self.entities.get(table).copied()
    }

    /// Whether the database has the entity's tables.
    pub fn exists(&self, entity: EntityId) -> bool {
        (self.exists)(entity)
    }

    /// The common table expressions that must stand in for what a view reads. It may list a table
    /// several times, with other columns.
    pub(super) fn stand_ins(&self, read: &[Input]) -> Vec<String> {
        let mut tables = BTreeMap::<_, Vec<_>>::new();
        for &(name, columns) in read {
            let known = tables.entry(name).or_insert_with(|| vec![ID]);
            known.extend(Vec::from_iter(
                columns.iter().filter(|it| !known.contains(it)),
            ));
        }
        let stand_in = |(name, columns): (&str, Vec<&str>)| self.stand_in(name, &columns, read);
        tables.into_iter().filter_map(stand_in).collect()
    }

    fn stand_in(&self, name: &str, columns: &[&str], read: &[Input]) -> Option<String> {
        let (entity, attribute) = name
            .split_once("__")
            .map_or((name, None), |(entity, attribute)| {
                (entity, Some(attribute))
            });
        let entity = self.entity(entity).filter(|&entity| self.exists(entity));
        let fits = |table: &Table<'_>| {
            columns
                .iter()
                .all(|&column| table.columns.iter().any(|it| it.name == column))
        };
        if entity.is_some_and(|entity| {
            self.mapping
                .tables(entity)
                .any(|table| table.name == name && fits(&table))
        }) {
            return None;
        }
        let query = entity.and_then(|entity| match attribute {
            None => Some(self.through_view(entity, columns)),
            Some(attribute) => self.links(entity, attribute, columns, read, fits),
        });
        let header = format!("{} ({})", quoted(name), quoted_list(columns));
        Some(match query {
            Some(query) => format!("{header} AS NOT MATERIALIZED ({query})"),
            None => format!(
                "{header} AS (SELECT {} WHERE 0)",
                join(columns.iter().map(|_| "NULL"), ", ")
            ),
        })
    }

    /// An entity's view also has what it inherits, and single values kept in link tables.
    fn through_view(&self, entity: EntityId, columns: &[&str]) -> String {
        let available = self.mapping.view_columns(entity);
        let value = |&column: &&str| match available.iter().any(|it| it == column) {
            true => quoted(column),
            false => "NULL".to_owned(),
        };
        format!(
            "SELECT {} FROM {}",
            join(columns.iter().map(value), ", "),
            quoted(&self.mapping[entity].view)
        )
    }

    /// A link table that this schema gives to a supertype, or that is a single reference here.
    ///
    /// A supertype's has the rows of its other subtypes too, so views join it to the entity.
    fn links(
        &self,
        entity: EntityId,
        attribute: &str,
        columns: &[&str],
        read: &[Input],
        fits: impl Fn(&Table<'_>) -> bool,
    ) -> Option<String> {
        let mapping = self.mapping;
        let id = mapping
            .all_attributes(entity)
            .find(|&id| mapping[id].name == attribute)?;
        if let Some(link) = mapping[id].storage.link() {
            let query = || {
                format!(
                    "SELECT {} FROM {}",
                    quoted_list(columns),
                    quoted(&link.table)
                )
            };
            return fits(&mapping.table(link.id)).then(query);
        }
        let (table, target) = mapping.reference_column(id)?;
        let value = |&column: &&str| match column {
            ID => quoted(ID),
            _ if column == Role::Reference.link_column() => quoted(&target),
            _ => "NULL".to_owned(),
        };
        // A stand-in may hide the table's own name, but not from its view.
        let source = match read.iter().any(|input| input.0 == table) {
            true => &mapping[id.entity].view,
            false => table,
        };
        Some(format!(
            "SELECT {} FROM {}",
            join(columns.iter().map(value), ", "),
            quoted(source)
        ))
    }
}
