//! What a script creates, and in which transaction.

use std::collections::BTreeSet;

use rusqlite::Connection;
use rustc_hash::FxHashSet;

use super::own_tables;
use crate::Result;
use crate::database::Tables;
use crate::export::ExportWarning;
use crate::export::layout::Layout;
use crate::sql::ddl::with_parents;
use crate::sql::postgres::{ForeignKey, Objects, Table};
use crate::sql::quoted;

/// A server with default settings has 64 locks for each of 100 connections, in one pool.
const DEFAULT_LOCKS: usize = 6400;

const DEFAULT_CONNECTIONS: usize = 100;

pub(super) struct Plan {
    /// The statements that come before any table.
    pub preliminaries: Vec<String>,
    /// What the one transaction creates and fills.
    pub loaded: Objects,
    /// Empty tables that the transaction would have no locks for, with their views.
    pub postponed: Objects,
}

impl Plan {
    /// `others` become tables with no keys. They are the reports and the derived attributes.
    pub fn new(
        tables: &Tables<'_>,
        others: &[Layout],
        warnings: &mut Vec<ExportWarning>,
    ) -> Result<Self> {
        let own = own_tables::read(tables.connection)?;
        let objects_of = |entities: BTreeSet<_>| {
            let mut objects = Objects::of_entities(tables.mapping, &entities).with_own(own.clone());
            objects.tables.extend(
                others
                    .iter()
                    .map(|other| Table::plain(&other.name, &other.columns)),
            );
            objects
        };
        let all = objects_of(tables.entities().collect());
        let preliminaries = all.preliminaries();
        if all.locks() <= DEFAULT_LOCKS {
            return Ok(Self {
                preliminaries,
                loaded: all,
                postponed: Objects::default(),
            });
        }
        let mut with_rows = Vec::new();
        for table in tables.ids().map(|id| tables.mapping.table(id)) {
            if exists(
                tables.connection,
                &format!("SELECT 1 FROM {}", quoted(table.name)),
            )? {
                with_rows.push(table.entity);
            }
        }
        let loaded = objects_of(
            with_parents(tables.mapping, with_rows, |_| false)
                .into_iter()
                .collect(),
        );
        let postponed = all.without(&loaded);
        if !postponed.tables.is_empty() {
            warnings.push(ExportWarning::EmptyTablesPostponed {
                tables: postponed.tables.len() as u64,
            });
        }
        if loaded.locks() > DEFAULT_LOCKS {
            let setting = loaded.locks().div_ceil(DEFAULT_CONNECTIONS) as u64;
            warnings.push(ExportWarning::TooManyLocks { setting });
        }
        Ok(Self {
            preliminaries,
            loaded,
            postponed,
        })
    }

    /// The foreign keys that some row breaks, as a reference to a missing instance does.
    pub fn broken_keys(&self, connection: &Connection) -> Result<FxHashSet<ForeignKey<'_>>> {
        let mut broken = FxHashSet::default();
        for key in self.loaded.tables.iter().flat_map(Table::foreign_keys) {
            let (table, column, parent) =
                (quoted(key.table), quoted(key.column), quoted(key.parent));
            let orphans = format!(
                "SELECT 1 FROM {table} AS child WHERE child.{column} IS NOT NULL \
                 AND NOT EXISTS (SELECT 1 FROM {parent} AS parent WHERE parent._rowid_ = child.{column})"
            );
            if exists(connection, &orphans)? {
                broken.insert(key);
            }
        }
        Ok(broken)
    }
}

fn exists(connection: &Connection, query: &str) -> Result<bool> {
    Ok(connection.prepare(query)?.exists([])?)
}
