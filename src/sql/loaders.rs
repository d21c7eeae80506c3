//! The INSERT statements that load instances.

use super::{join, quoted, quoted_list};
use crate::mapping::{Mapping, Table};

/// A table as a place to insert rows.
#[derive(Debug, Clone)]
pub(crate) struct Loader {
    table: String,
    columns: Vec<String>,
    /// Whether its first column is `_id`, and the whole key.
    has_row_id: bool,
}

impl Loader {
    pub fn new(table: &str, columns: &[&str]) -> Self {
        Self {
            table: table.to_owned(),
            columns: columns.iter().map(|&column| column.to_owned()).collect(),
            has_row_id: false,
        }
    }

    pub fn of(table: &Table<'_>) -> Self {
        Self {
            table: table.name.to_owned(),
            columns: table.column_names(),
            has_row_id: table.link.is_none(),
        }
    }

    pub fn types() -> Self {
        Self::new("_type", &["id", "entity", "keywords"])
    }

    pub fn instances() -> Self {
        Self {
            has_row_id: true,
            ..Self::new("_instance", &["_id", "type", "line"])
        }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// The statement that inserts `rows` rows at once.
    pub fn insert(&self, rows: usize) -> String {
        let row = format!("({})", vec!["?"; self.width()].join(", "));
        let others = format!(", {row}").repeat(rows - 1);
        format!("{} {row}{others}", self.heading())
    }

    /// The same, for a caller that rolls back after any failure.
    ///
    /// It may stop halfway, which lets SQLite skip some of its preparations for undoing a statement.
    pub fn insert_or_fail(&self, rows: usize) -> String {
        let mut sql = self.insert(rows);
        sql.insert_str("INSERT".len(), " OR FAIL");
        sql
    }

    pub fn highest_row_id(&self) -> Option<String> {
        self.has_row_id
            .then(|| format!("SELECT max(_id) FROM {}", quoted(&self.table)))
    }

    /// The statement that reads back, in order, the rows whose `_id` lies between two parameters.
    /// It gives NULL for the column at `unused`, if there is one.
    pub fn select(&self, order: &str, unused: Option<usize>) -> String {
        let column = |(position, name): (usize, &String)| match Some(position) == unused {
            true => "NULL".to_owned(),
            false => quoted(name),
        };
        format!(
            "SELECT {} FROM {} WHERE _id BETWEEN ? AND ? ORDER BY {order}",
            join(self.columns.iter().enumerate().map(column), ", "),
            quoted(&self.table)
        )
    }

    /// The statement up to its rows.
    pub fn heading(&self) -> String {
        format!(
            "INSERT INTO {} ({}) VALUES",
            quoted(&self.table),
            quoted_list(&self.columns)
        )
    }
}

/// The one-row statement of every table, as a script.
pub(crate) fn script(mapping: &Mapping) -> String {
    let statement = |loader: Loader| format!("{};\n", loader.insert(1));
    let mut script = format!(
        "-- Once for each type\n{}\n-- Every instance\n{}",
        statement(Loader::types()),
        statement(Loader::instances())
    );
    for entity in mapping.entity_ids() {
        let declared = &mapping.model[entity];
        let supertypes = declared.lineage.iter().filter(|&&other| other != entity);
        let also = join(supertypes.map(|&supertype| &mapping[supertype].table), ", ");
        script.extend([
            "\n-- ENTITY ",
            &declared.name,
            if also.is_empty() {
                ""
            } else {
                ", which also needs rows in "
            },
            &also,
            "\n",
        ]);
        script.extend(
            mapping
                .tables(entity)
                .map(|table| statement(Loader::of(&table))),
        );
    }
    script
}
