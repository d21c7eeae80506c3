//! Inserts rows, many to a statement.

use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::{Connection, Statement};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::codec::{Aside, Cell, Destination, Finding, Rows};
use crate::mapping::Mapping;
use crate::sql::loaders::Loader;

/// Rows to a statement. Long statements are cheap to run but dear to prepare.
const BATCH_SIZES: [usize; 3] = [128, 12, 1];

const MAX_VARIABLES: usize = 32_766;

const HUGE_TEXT_BYTES: usize = 4 << 20;

pub(crate) struct Inserter<'a> {
    connection: &'a Connection,
    mapping: &'a Mapping,
    tables: FxHashMap<Destination, Statements<'a>>,
    takes_shortcuts: bool,
}

struct Statements<'a> {
    loader: Loader,
    takes_shortcuts: bool,
    prepared: [Option<Statement<'a>>; BATCH_SIZES.len()],
}

impl<'a> Inserter<'a> {
    /// After an error the caller must roll back.
    pub fn new(connection: &'a Connection, mapping: &'a Mapping) -> Result<Self> {
        // A user's trigger would see an `_id` left to SQLite, and OR FAIL would overrule its own OR IGNORE.
        let sql = "SELECT NOT EXISTS (SELECT 1 FROM sqlite_schema WHERE type = 'trigger' AND name NOT GLOB '_check.*')";
        Ok(Self {
            connection,
            mapping,
            tables: FxHashMap::default(),
            takes_shortcuts: connection.query_row(sql, [], |row| row.get(0))?,
        })
    }

    pub fn insert_all(&mut self, batches: Vec<(Destination, Rows)>) -> Result<()> {
        for (destination, rows) in batches {
            let statements = self.tables.entry(destination).or_insert_with(|| {
                Statements::new(loader(self.mapping, destination), self.takes_shortcuts)
            });
            match rows.text.len() {
                ..HUGE_TEXT_BYTES => statements.insert(self.connection, &rows)?,
                _ => statements.insert_huge(self.connection, rows)?,
            }
        }
        Ok(())
    }

    pub fn once(connection: &Connection, loader: Loader, rows: &Rows) -> Result<()> {
        Statements::new(loader, false).insert(connection, rows)
    }
}

pub(crate) fn loader(mapping: &Mapping, destination: Destination) -> Loader {
    match destination {
        Destination::Mapped(table) => Loader::of(&mapping.table(table)),
        Destination::Instance => Loader::instances(),
        Destination::Aside => Loader::new("_aside", &Aside::COLUMNS),
        Destination::Problem => Loader::new("_problem", &Finding::COLUMNS),
        Destination::Fragment => {
            Loader::new("_fragment", &["file", "line", "number", "kind", "text"])
        }
        Destination::Section => Loader::new("_section", &["_id", "section"]),
    }
}

impl<'a> Statements<'a> {
    fn new(loader: Loader, takes_shortcuts: bool) -> Self {
        Self {
            loader,
            takes_shortcuts,
            prepared: Default::default(),
        }
    }

    fn insert(&mut self, connection: &'a Connection, rows: &Rows) -> Result<()> {
        let width = self.loader.width();
        let mut next_id = self.next_id(connection, rows)?;
        let mut cells = &rows.cells[..];
        for (size, prepared) in BATCH_SIZES.into_iter().zip(&mut self.prepared) {
            let size = size.min(MAX_VARIABLES / width);
            let batches = cells.chunks_exact(size * width);
            let statement = match prepared {
                Some(statement) => statement,
                // A long statement pays for itself only when it runs a few times.
                None if batches.len() < size.min(4) => continue,
                None if self.takes_shortcuts => {
                    prepared.insert(connection.prepare(&self.loader.insert_or_fail(size))?)
                }
                None => prepared.insert(connection.prepare(&self.loader.insert(size))?),
            };
            cells = batches.remainder();
            statement.clear_bindings();
            let mut bound = vec![Cell::Null; size * width];
            for batch in batches {
                for (first, row) in (0..).step_by(width).zip(batch.chunks_exact(width)) {
                    let mut lead = row[0];
                    if let (Some(next), Cell::Integer(id)) = (next_id, lead) {
                        lead = if id == next { Cell::Null } else { lead };
                        next_id = id.checked_add(1).map(|after| after.max(next));
                    }
                    rebind(statement, first, &mut bound[first], lead, &rows.text)?;
                    for (index, &cell) in (first..).zip(row).skip(1) {
                        rebind(statement, index, &mut bound[index], cell, &rows.text)?;
                    }
                }
                statement.raw_execute()?;
            }
        }
        Ok(())
    }

    /// Inserts rows of which the last may hold a huge text. SQLite copies a text when it is bound and
    /// again into the record, so our own copy is dropped in between.
    fn insert_huge(&mut self, connection: &'a Connection, mut rows: Rows) -> Result<()> {
        let last = rows.cells.split_off(rows.cells.len() - self.loader.width());
        self.insert(connection, &rows)?;
        let mut statement = connection.prepare(&self.loader.insert(1))?;
        for (index, cell) in last.into_iter().enumerate() {
            rebind(&mut statement, index, &mut Cell::Null, cell, &rows.text)?;
        }
        drop(rows);
        statement.raw_execute()?;
        Ok(())
    }

    /// The `_id` that SQLite would choose itself, which spares it a search for the row's place.
    fn next_id(&self, connection: &Connection, rows: &Rows) -> Result<Option<i64>> {
        let is_worth_asking =
            self.takes_shortcuts && rows.cells.len() >= BATCH_SIZES[0] * self.loader.width();
        let Some(sql) = self.loader.highest_row_id().filter(|_| is_worth_asking) else {
            return Ok(None);
        };
        let highest: Option<i64> = connection.query_row(&sql, [], |row| row.get(0))?;
        Ok(highest.and_then(|id| id.checked_add(1)))
    }
}

/// Many values are the same from one batch to the next, and SQLite copies a text when it is bound.
#[inline(always)]
fn rebind(
    statement: &mut Statement<'_>,
    index: usize,
    bound: &mut Cell,
    cell: Cell,
    text: &str,
) -> rusqlite::Result<()> {
    let bytes = |start: u32, end: u32| &text.as_bytes()[start as usize..end as usize];
    let value = match (std::mem::replace(bound, cell), cell) {
        (Cell::Null, Cell::Null) => return Ok(()),
        (Cell::Text(from, to), Cell::Text(start, end)) if bytes(from, to) == bytes(start, end) => {
            return Ok(());
        }
        (_, Cell::Integer(integer)) => return statement.raw_bind_parameter(index + 1, integer),
        (_, Cell::Null | Cell::Foreign) => ValueRef::Null,
        (_, Cell::Real(real)) => ValueRef::Real(real),
        (_, Cell::Text(start, end)) => ValueRef::Text(bytes(start, end)),
    };
    statement.raw_bind_parameter(index + 1, ToSqlOutput::Borrowed(value))
}
