//! Fetches the rows of a range of ids from many tables, and groups them by instance.

use std::collections::hash_map::Entry;
use std::ops::{Range, RangeInclusive};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Statement};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::codec::{Cell, Destination, InstanceRows, Rows};
use crate::database::insert;
use crate::mapping::Mapping;
use crate::sql::quoted_list;

/// The rows of some neighbouring instances.
#[derive(Default)]
pub(super) struct Window {
    rows: Rows,
    /// In the order of their ids.
    runs: Vec<Run>,
}

/// One instance's rows in one table.
struct Run {
    id: i64,
    table: Destination,
    cells: Range<u32>,
}

/// Holds a statement for each table that has been read.
pub(super) struct Fetcher<'a> {
    connection: &'a Connection,
    mapping: &'a Mapping,
    statements: FxHashMap<Destination, Statement<'a>>,
}

impl Window {
    /// Visits each instance with its id.
    pub fn each(&self, mut visit: impl FnMut(i64, InstanceRows<'_>) -> Result<()>) -> Result<()> {
        let (all, mut found) = (self.rows.all(), Vec::new());
        for runs in self.runs.chunk_by(|a, b| a.id == b.id) {
            found.clear();
            found.extend(runs.iter().map(|Run { table, cells, .. }| {
                (*table, all.slice(cells.start as usize..cells.end as usize))
            }));
            visit(runs[0].id, InstanceRows(&found))?;
        }
        Ok(())
    }

    fn push_row(
        &mut self,
        table: Destination,
        row: &rusqlite::Row<'_>,
        width: usize,
    ) -> Result<()> {
        let start = self.rows.cells.len();
        for column in 0..width {
            let cell = match row.get_ref(column)? {
                ValueRef::Null => Cell::Null,
                ValueRef::Integer(integer) => Cell::Integer(integer),
                ValueRef::Real(real) => Cell::Real(real),
                ValueRef::Text(bytes) => std::str::from_utf8(bytes).map_or(Cell::Foreign, |text| {
                    self.rows.text_cell(|out| out.push_str(text))
                }),
                ValueRef::Blob(_) => Cell::Foreign,
            };
            self.rows.cells.push(cell);
        }
        let id = self.rows.all().integer(start).unwrap_or_default();
        let cells = start as u32..self.rows.cells.len() as u32;
        match self.runs.last_mut() {
            Some(run) if run.id == id && run.table == table => run.cells.end = cells.end,
            _ => self.runs.push(Run { id, table, cells }),
        }
        Ok(())
    }
}

impl<'a> Fetcher<'a> {
    pub fn new(connection: &'a Connection, mapping: &'a Mapping) -> Self {
        Self {
            connection,
            mapping,
            statements: FxHashMap::default(),
        }
    }

    /// Fills `window` from `tables`. Gives up, with `false`, past `budget` bytes.
    pub fn fetch(
        &mut self,
        tables: &[Destination],
        ids: RangeInclusive<i64>,
        budget: usize,
        window: &mut Window,
    ) -> Result<bool> {
        window.rows.clear();
        window.runs.clear();
        for &table in tables {
            let statement = self.statement(table)?;
            let width = statement.column_count();
            let mut found = statement.query([ids.start(), ids.end()])?;
            while let Some(row) = found.next()? {
                window.push_row(table, row, width)?;
                if window.rows.bytes() > budget {
                    return Ok(false);
                }
            }
        }
        // The sort is stable, so each instance's tables keep their order.
        window.runs.sort_by_key(|run| run.id);
        Ok(true)
    }

    fn statement(&mut self, table: Destination) -> Result<&mut Statement<'a>> {
        let vacant = match self.statements.entry(table) {
            Entry::Occupied(statement) => return Ok(statement.into_mut()),
            Entry::Vacant(vacant) => vacant,
        };
        let order = match table {
            Destination::Mapped(id) => {
                let columns = self.mapping.table(id).columns.into_iter();
                quoted_list(columns.filter(|it| it.role.is_key()).map(|it| it.name))
            }
            _ => "_id, rowid".to_owned(),
        };
        let sql = insert::loader(self.mapping, table).select(&order);
        Ok(vacant.insert(self.connection.prepare(&sql)?))
    }
}
