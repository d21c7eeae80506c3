//! A set of tables and views, and the order in which they are created.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::names::{accepted, names_in, with_accepted_names};
use super::table::{CREATE_LOGICAL, ForeignKey, Table};
use crate::mapping::Mapping;
use crate::resolve::model::EntityId;
use crate::sql::{join, literal, views};

/// A statement locks some 50 objects at most, so this many stay within a default server's locks.
const STATEMENTS_PER_BATCH: usize = 100;

const INSTANCE_PART: &str = r#"CREATE VIEW "_instance_part" AS
SELECT _id, part AS entity
FROM _instance
JOIN _type ON _type.id = _instance.type
CROSS JOIN unnest(string_to_array(_type.entity, '+')) AS part"#;

#[derive(Debug, Clone, Default)]
pub(crate) struct Objects {
    pub tables: Vec<Table>,
    /// The statement of each view, with the names that it has in SQLite.
    views: Vec<String>,
}

impl Objects {
    /// The tables and views of `entities`, which must include those that their keys lead to.
    pub fn of_entities(mapping: &Mapping, entities: &BTreeSet<EntityId>) -> Self {
        let mut objects = Self::default();
        for &entity in entities {
            objects.tables.extend(
                mapping
                    .tables(entity)
                    .map(|table| Table::mapped(mapping, &table)),
            );
            objects.views.push(views::entity(mapping, entity).sql);
            let inverses = views::inverses(mapping, entity, |source| entities.contains(&source));
            objects
                .views
                .extend(inverses.map(|view| with_typed_nulls(view.sql)));
        }
        objects
    }

    /// These objects, after stepdb's own tables and their view.
    pub fn with_own(mut self, own_tables: Vec<Table>) -> Self {
        self.tables.splice(..0, own_tables);
        self.views.insert(0, INSTANCE_PART.to_owned());
        self
    }

    /// These objects, less those that `others` has.
    pub fn without(mut self, others: &Self) -> Self {
        let tables: FxHashSet<_> = others.tables.iter().map(|table| &table.name).collect();
        let views: FxHashSet<_> = others.views.iter().collect();
        self.tables.retain(|table| !tables.contains(&table.name));
        self.views.retain(|view| !views.contains(view));
        self
    }

    /// About how many locks one transaction needs to create them all.
    pub fn locks(&self) -> usize {
        self.views.len() + self.tables.iter().map(Table::locks).sum::<usize>()
    }

    /// The statements that come first: the type of LOGICAL, and a table of the names that change.
    pub fn preliminaries(&self) -> Vec<String> {
        let in_tables = self
            .tables
            .iter()
            .flat_map(|table| table.column_names().chain([table.name.as_str()]));
        let names = in_tables.chain(self.views.iter().flat_map(|view| names_in(view)));
        let changed: BTreeSet<_> = names.filter(|&name| accepted(name) != name).collect();
        let rows = changed
            .iter()
            .map(|name| format!("\n  ({}, {})", literal(name), literal(&accepted(name))));
        let mut statements = vec![
            CREATE_LOGICAL.to_owned(),
            "CREATE TABLE _name (sqlite_name text PRIMARY KEY, postgres_name text NOT NULL)"
                .to_owned(),
        ];
        statements.extend(
            (!changed.is_empty()).then(|| format!("INSERT INTO _name VALUES{}", join(rows, ","))),
        );
        statements
    }

    pub fn before_rows(&self) -> impl Iterator<Item = String> {
        self.tables.iter().map(Table::create)
    }

    /// Indexes, keys and views. The rows break the keys in `broken`.
    pub fn after_rows(&self, broken: &FxHashSet<ForeignKey<'_>>) -> Vec<String> {
        let indexes = self.tables.iter().flat_map(Table::indexes);
        let keys = self
            .tables
            .iter()
            .flat_map(Table::foreign_keys)
            .map(|key| key.add(!broken.contains(&key)));
        indexes
            .chain(keys)
            .chain(self.views.iter().map(|view| with_accepted_names(view)))
            .collect()
    }

    /// Every statement, for tables that start empty.
    pub fn statements(&self) -> impl Iterator<Item = String> {
        self.before_rows()
            .chain(self.after_rows(&FxHashSet::default()))
    }
}

/// The view of an inverse that can have no rows selects NULL, which PostgreSQL would take as text.
fn with_typed_nulls(view: String) -> String {
    match view.strip_suffix(" WHERE 0") {
        Some(select) => select.replace("NULL AS", "NULL::bigint AS") + " WHERE false",
        None => view,
    }
}

/// The statements as a script of many transactions, since one holds its locks until it ends.
pub(crate) fn in_batches(statements: impl Iterator<Item = String>) -> String {
    let statements: Vec<_> = statements.collect();
    let batch = |batch: &[String]| format!("\nBEGIN;\n{};\nCOMMIT;\n", batch.join(";\n"));
    statements.chunks(STATEMENTS_PER_BATCH).map(batch).collect()
}
