//! Fetches the rows of a range of ids from many tables, and groups them by instance.
//!
//! About half of all rows are those of entities with no attributes, and hold nothing but an `_id`.
//! Stepping through them is dear, so each such table is asked for a digest of its ids. If those are
//! the ones that `_instance` implies, as they are unless SQL has edited them, no row is read.

use std::collections::hash_map::Entry;
use std::ops::{ControlFlow, Range, RangeInclusive};

use rusqlite::Statement;
use rusqlite::types::ValueRef;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;
use crate::codec::{Cell, Destination, InstanceRows, Row, Rows};
use crate::database::{IdDigest, Tables, insert};
use crate::mapping::Role;
use crate::resolve::model::EntityId;
use crate::sql::{quoted, quoted_list};

/// By the id of each row of `_type`.
pub(super) type TablesOfTypes = FxHashMap<i64, TypeTables>;

/// The entities in whose tables the instances of one type should have rows.
pub(super) struct TypeTables {
    pub entities: Vec<EntityId>,
    /// Those of them that have no attributes.
    pub bare: Vec<EntityId>,
}

/// Which tables to read.
#[derive(Clone, Copy)]
pub(super) enum TableChoice<'a> {
    /// All of them, which shows every row wherever SQL has put it.
    All,
    /// Those of the types that `_instance` has for the ids that pass this test.
    OfRecordedTypes(&'a dyn Fn(i64) -> bool),
}

/// It is given the id and the rows of each instance.
pub(super) type RowVisitor<'v> = dyn FnMut(i64, &InstanceRows<'_>) -> Result<ControlFlow<()>> + 'v;

/// The rows of some neighbouring instances.
#[derive(Default)]
pub(super) struct Window {
    rows: Rows,
    /// In the order of their ids.
    runs: Vec<Run>,
    /// Whether the rows of entities with no attributes were left unread.
    implies_bare_rows: bool,
}

/// One instance's rows in one table.
struct Run {
    id: i64,
    table: Destination,
    cells: Range<u32>,
}

/// Holds a statement for each table that has been read.
pub(super) struct Fetcher<'a> {
    tables: &'a Tables<'a>,
    row_queries: FxHashMap<Destination, Statement<'a>>,
    id_queries: FxHashMap<EntityId, Statement<'a>>,
}

impl Window {
    /// Visits each `wanted` instance.
    pub fn each(
        &self,
        types: &TablesOfTypes,
        wanted: &dyn Fn(i64) -> bool,
        visit: &mut RowVisitor<'_>,
    ) -> Result<ControlFlow<()>> {
        let mut found = InstanceRows::default();
        let instances = self.runs.chunk_by(|a, b| a.id == b.id);
        for runs in instances.filter(|runs| wanted(runs[0].id)) {
            found.clear();
            for run in runs {
                found.add(run.table, self.rows_of(run));
            }
            if self.implies_bare_rows {
                found.implied = bare_entities(found.type_id(), types);
            }
            if visit(runs[0].id, &found)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The id of each row of `_instance`, with its row of `_type`.
    pub fn recorded_types(&self) -> impl Iterator<Item = (i64, Option<i64>)> {
        let instances = (self.runs.iter()).filter(|run| run.table == Destination::Instance);
        instances.map(|run| (run.id, self.rows_of(run).integer(1)))
    }

    #[inline]
    fn rows_of(&self, run: &Run) -> Row<'_> {
        let cells = run.cells.start as usize..run.cells.end as usize;
        self.rows.all().slice(cells)
    }

    /// The entities of the `wanted` instances, in order. Only `_instance` must have been read.
    fn recorded_entities(
        &self,
        types: &TablesOfTypes,
        wanted: &dyn Fn(i64) -> bool,
    ) -> Vec<EntityId> {
        let instances = self.recorded_types().filter(|&(id, _)| wanted(id));
        let type_ids: FxHashSet<_> = instances.filter_map(|(_, type_id)| type_id).collect();
        let tables = type_ids.iter().filter_map(|type_id| types.get(type_id));
        let mut entities = Vec::from_iter(tables.flat_map(|it| &it.entities).copied());
        entities.sort_unstable();
        entities.dedup();
        entities
    }

    /// The ids that the table of each entity with no attributes should have, unless there are none.
    /// Only `_instance` must have been read.
    fn implied_ids(&self, types: &TablesOfTypes) -> FxHashMap<EntityId, IdDigest> {
        let mut by_type = FxHashMap::<_, IdDigest>::default();
        for (id, type_id) in self.recorded_types() {
            by_type.entry(type_id).or_default().add(IdDigest::of(id));
        }
        let mut by_entity = FxHashMap::<_, IdDigest>::default();
        for (type_id, ids) in by_type {
            for &entity in bare_entities(type_id, types) {
                by_entity.entry(entity).or_default().add(ids);
            }
        }
        by_entity
    }

    #[inline]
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
    pub fn new(tables: &'a Tables<'a>) -> Self {
        Self {
            tables,
            row_queries: FxHashMap::default(),
            id_queries: FxHashMap::default(),
        }
    }

    /// Starts `window` with the first `most` instances among `ids`. Gives the ids that it covers.
    pub fn start(
        &mut self,
        ids: RangeInclusive<i64>,
        most: usize,
        window: &mut Window,
    ) -> Result<RangeInclusive<i64>> {
        window.rows.clear();
        window.runs.clear();
        let has_all = self.read(Destination::Instance, &ids, window, |it| {
            it.runs.len() < most
        })?;
        Ok(match window.runs.last() {
            Some(last) if !has_all => *ids.start()..=last.id,
            _ => ids,
        })
    }

    /// Fills a window that was started and covers `ids`. Gives up, with `false`, past `budget` bytes.
    pub fn complete(
        &mut self,
        choice: TableChoice<'_>,
        types: &TablesOfTypes,
        ids: &RangeInclusive<i64>,
        budget: usize,
        window: &mut Window,
    ) -> Result<bool> {
        let mapping = self.tables.mapping;
        let is_bare = |&entity: &EntityId| mapping[entity].attributes.is_empty();
        let implied = window.implied_ids(types);
        let tables = self.tables;
        let mut entities = match choice {
            TableChoice::All => tables.entities().collect(),
            TableChoice::OfRecordedTypes(wanted) => window.recorded_entities(types, wanted),
        };
        entities.retain(|&entity| tables.has(entity));
        let mut skips_bare = implied.keys().all(|&entity| tables.has(entity));
        for entity in entities.iter().copied().filter(is_bare) {
            let expected = implied.get(&entity).copied().unwrap_or_default();
            skips_bare = skips_bare && self.held_ids(entity, ids)? == expected;
        }
        window.implies_bare_rows = skips_bare;
        let wanted = entities.iter().filter(|it| !(skips_bare && is_bare(it)));
        let mapped = wanted.flat_map(|&entity| mapping.table_ids(entity));
        let own = [Destination::Aside, Destination::Section];
        for table in own.into_iter().chain(mapped.map(Destination::Mapped)) {
            if !self.read(table, ids, window, |it| it.rows.bytes() <= budget)? {
                return Ok(false);
            }
        }
        // The sort is stable, so an instance's row of `_instance` stays its first.
        window.runs.sort_by_key(|run| run.id);
        Ok(true)
    }

    /// Adds rows for as long as the window `has_room`, and tells whether it still does.
    fn read(
        &mut self,
        table: Destination,
        ids: &RangeInclusive<i64>,
        window: &mut Window,
        has_room: impl Fn(&Window) -> bool,
    ) -> Result<bool> {
        let statement = match self.row_queries.entry(table) {
            Entry::Occupied(statement) => statement.into_mut(),
            Entry::Vacant(vacant) => vacant.insert(row_query(self.tables, table)?),
        };
        let width = statement.column_count();
        let mut found = statement.query([ids.start(), ids.end()])?;
        while let Some(row) = found.next()? {
            window.push_row(table, row, width)?;
            if !has_room(window) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn held_ids(&mut self, entity: EntityId, ids: &RangeInclusive<i64>) -> Result<IdDigest> {
        let statement = match self.id_queries.entry(entity) {
            Entry::Occupied(statement) => statement.into_mut(),
            Entry::Vacant(vacant) => {
                let table = quoted(&self.tables.mapping[entity].table);
                let sql = format!(
                    "SELECT {}(_id) FROM {table} WHERE _id BETWEEN ? AND ?",
                    IdDigest::FUNCTION
                );
                vacant.insert(self.tables.connection.prepare(&sql)?)
            }
        };
        Ok(statement.query_row([ids.start(), ids.end()], |row| row.get(0))?)
    }
}

#[inline]
fn bare_entities(type_id: Option<i64>, types: &TablesOfTypes) -> &[EntityId] {
    let tables = type_id.and_then(|type_id| types.get(&type_id));
    tables.map_or(&[], |tables| &tables.bare)
}

fn row_query<'a>(tables: &Tables<'a>, table: Destination) -> Result<Statement<'a>> {
    let (order, unused) = match table {
        Destination::Mapped(id) => {
            let columns = tables.mapping.table(id).columns;
            let keys = columns.iter().filter(|it| it.role.is_key());
            // A reference's type is that of its target, whatever this column says.
            let unused = columns.iter().position(|it| it.role == Role::TargetType);
            (quoted_list(keys.map(|it| &it.name)), unused)
        }
        _ => ("_id, rowid".to_owned(), None),
    };
    let sql = insert::loader(tables.mapping, table).select(&order, unused);
    Ok(tables.connection.prepare(&sql)?)
}
