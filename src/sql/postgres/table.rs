//! The statements that create, fill, index and link one table.

use super::names::{identifier, identifiers};
use crate::mapping::{self, ID, INSTANCE_TABLE, Mapping};
use crate::resolve::model::EntityId;
use crate::sql::join;
use crate::sql::native::{NativeType, Scalar};

/// The type of LOGICAL values, in the order that EXPRESS gives them.
pub(super) const CREATE_LOGICAL: &str = "CREATE TYPE _logical AS ENUM ('false', 'unknown', 'true')";

/// A table, under the names that it has in SQLite.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub name: String,
    pub columns: Vec<Column>,
    /// The columns of its primary key, if it has one.
    pub key: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub name: String,
    pub ty: NativeType,
    /// The tables that it is a foreign key to.
    pub parents: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ForeignKey<'a> {
    pub table: &'a str,
    pub column: &'a str,
    pub parent: &'a str,
}

impl Table {
    pub fn mapped(mapping: &Mapping, table: &mapping::Table<'_>) -> Self {
        let parent = |parent: &Option<EntityId>| {
            parent
                .map_or(INSTANCE_TABLE, |entity| &mapping[entity].table)
                .to_owned()
        };
        let column = |column: &mapping::Column| Column {
            name: column.name.clone(),
            ty: NativeType::of_column(mapping, column.attribute, column.role),
            parents: column.parents.iter().map(parent).collect(),
        };
        let key = table.columns.iter().filter(|column| column.role.is_key());
        Self {
            name: table.name.to_owned(),
            columns: table.columns.iter().map(column).collect(),
            key: key.map(|column| column.name.clone()).collect(),
        }
    }

    /// A table with no keys, such as the rows of a report.
    pub fn plain(name: &str, columns: &[(String, NativeType)]) -> Self {
        let column = |(name, ty): &(String, NativeType)| Column {
            name: name.clone(),
            ty: *ty,
            parents: Vec::new(),
        };
        Self {
            name: name.to_owned(),
            columns: columns.iter().map(column).collect(),
            key: Vec::new(),
        }
    }

    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    pub(super) fn create(&self) -> String {
        let line =
            |column: &Column| format!("  {} {}", identifier(&column.name), type_name(column.ty));
        format!(
            "CREATE TABLE {} (\n{}\n)",
            identifier(&self.name),
            join(self.columns.iter().map(line), ",\n")
        )
    }

    pub fn insert(&self) -> String {
        let parameters = (1..=self.columns.len()).map(|number| format!("${number}"));
        format!(
            "INSERT INTO {} VALUES ({})",
            self.with_columns(),
            join(parameters, ", ")
        )
    }

    /// FREEZE spares the server a second pass over rows that it loads into a new table.
    pub fn copy(&self) -> String {
        format!("COPY {} FROM stdin WITH (FREEZE)", self.with_columns())
    }

    fn with_columns(&self) -> String {
        format!(
            "{} ({})",
            identifier(&self.name),
            identifiers(self.column_names())
        )
    }

    /// The primary key, and an index on each other column that identifies an instance or a file.
    pub(super) fn indexes(&self) -> impl Iterator<Item = String> {
        let table = identifier(&self.name);
        let primary_key = (!self.key.is_empty()).then(|| {
            let name = identifier(&format!("_key.{}", self.name));
            format!(
                "ALTER TABLE {table} ADD CONSTRAINT {name} PRIMARY KEY ({})",
                identifiers(&self.key)
            )
        });
        let is_indexed = |column: &&Column| {
            (column.name == ID || !column.parents.is_empty())
                && self.key.first() != Some(&column.name)
        };
        let index = move |column: &Column| {
            let name = identifier(&format!("_index.{}.{}", self.name, column.name));
            let column = identifier(&column.name);
            format!("CREATE INDEX {name} ON {table} ({column}) WHERE {column} IS NOT NULL")
        };
        primary_key
            .into_iter()
            .chain(self.columns.iter().filter(is_indexed).map(index))
    }

    pub fn foreign_keys(&self) -> impl Iterator<Item = ForeignKey<'_>> {
        self.columns.iter().flat_map(|column| {
            column.parents.iter().map(|parent| ForeignKey {
                table: &self.name,
                column: &column.name,
                parent,
            })
        })
    }

    /// Creating it locks the table, its indexes, and any second table and index for long values.
    pub(super) fn locks(&self) -> usize {
        use Scalar::{Boolean, Integer, Logical, Real};
        let has_fixed_size = |column: &Column| {
            matches!(
                column.ty,
                NativeType::Scalar(Boolean | Integer | Logical | Real)
            )
        };
        1 + self.indexes().count()
            + if self.columns.iter().all(has_fixed_size) {
                0
            } else {
                2
            }
    }
}

impl ForeignKey<'_> {
    /// A key that is NOT VALID lets the rows that are there break it, and holds for later writes.
    pub(super) fn add(&self, is_valid: bool) -> String {
        format!(
            "ALTER TABLE {} ADD FOREIGN KEY ({}) REFERENCES {} DEFERRABLE INITIALLY DEFERRED{}",
            identifier(self.table),
            identifier(self.column),
            identifier(self.parent),
            if is_valid { "" } else { " NOT VALID" }
        )
    }
}

fn type_name(ty: NativeType) -> String {
    match ty {
        NativeType::Scalar(scalar) => scalar_name(scalar).to_owned(),
        NativeType::List(scalar, 1) => format!("{}[]", scalar_name(scalar)),
        // The rows of an array of arrays must all have one length, which those of a list need not.
        NativeType::List(..) | NativeType::Mixed => "jsonb".to_owned(),
    }
}

fn scalar_name(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Boolean => "boolean",
        Scalar::Logical => "_logical",
        Scalar::Integer => "bigint",
        Scalar::Real => "double precision",
        Scalar::Number => "numeric",
        Scalar::Text => "text",
    }
}
