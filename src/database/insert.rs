//! Inserts rows, many to a statement.

use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::{Connection, Statement};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::codec::{Aside, Cell, Destination, Flaw, RowSet, Rows};
use crate::mapping::Mapping;
use crate::sql::loaders::Loader;

/// Rows to a statement. Long statements are cheap to run but dear to prepare.
const BATCH_SIZES: [usize; 3] = [128, 12, 1];

const MAX_VARIABLES: usize = 32_766;

pub(crate) struct Inserter<'a> {
    connection: &'a Connection,
    mapping: &'a Mapping,
    tables: FxHashMap<Destination, Statements<'a>>,
}

struct Statements<'a> {
    loader: Loader,
    prepared: [Option<Statement<'a>>; BATCH_SIZES.len()],
}

impl<'a> Inserter<'a> {
    pub fn new(connection: &'a Connection, mapping: &'a Mapping) -> Self {
        Self {
            connection,
            mapping,
            tables: FxHashMap::default(),
        }
    }

    pub fn insert(&mut self, destination: Destination, rows: &Rows) -> Result<()> {
        let statements = self
            .tables
            .entry(destination)
            .or_insert_with(|| Statements::new(loader(self.mapping, destination)));
        statements.insert(self.connection, rows)
    }

    /// Empties `rows` into their tables.
    pub fn insert_all(&mut self, rows: &mut RowSet) -> Result<()> {
        rows.take(0)
            .iter()
            .try_for_each(|(destination, rows)| self.insert(*destination, rows))
    }

    pub fn once(connection: &Connection, loader: Loader, rows: &Rows) -> Result<()> {
        Statements::new(loader).insert(connection, rows)
    }
}

pub(super) fn loader(mapping: &Mapping, destination: Destination) -> Loader {
    match destination {
        Destination::Mapped(table) => Loader::of(&mapping.table(table)),
        Destination::Instance => Loader::instances(),
        Destination::Aside => Loader::new("_aside", &Aside::COLUMNS),
        Destination::Problem => Loader::new("_problem", &Flaw::COLUMNS),
        Destination::Fragment => {
            Loader::new("_fragment", &["file", "line", "number", "kind", "text"])
        }
        Destination::Section => Loader::new("_section", &["_id", "section"]),
    }
}

impl<'a> Statements<'a> {
    fn new(loader: Loader) -> Self {
        Self {
            loader,
            prepared: Default::default(),
        }
    }

    fn insert(&mut self, connection: &'a Connection, rows: &Rows) -> Result<()> {
        let width = self.loader.width();
        let mut cells = &rows.cells[..];
        for (size, prepared) in BATCH_SIZES.into_iter().zip(&mut self.prepared) {
            let size = size.min(MAX_VARIABLES / width);
            let batches = cells.chunks_exact(size * width);
            let statement = match prepared {
                Some(statement) => statement,
                // A long statement pays for itself only when it runs a few times.
                None if batches.len() < size.min(4) => continue,
                None => prepared.insert(connection.prepare(&self.loader.insert(size))?),
            };
            cells = batches.remainder();
            for batch in batches {
                for (index, cell) in batch.iter().enumerate() {
                    let value = match *cell {
                        Cell::Null | Cell::Foreign => ValueRef::Null,
                        Cell::Integer(integer) => ValueRef::Integer(integer),
                        Cell::Real(real) => ValueRef::Real(real),
                        Cell::Text(start, end) => {
                            ValueRef::Text(&rows.text.as_bytes()[start as usize..end as usize])
                        }
                    };
                    statement.raw_bind_parameter(index + 1, ToSqlOutput::Borrowed(value))?;
                }
                statement.raw_execute()?;
            }
        }
        Ok(())
    }
}
