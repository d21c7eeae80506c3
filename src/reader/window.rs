//! Fetches the rows of a range of ids from many tables, and groups them by instance.
//!
//! About half of all rows are those of entities with no attributes, and hold nothing but an `_id`.
//! Stepping through them is dear, so each such table is asked for all its ids at once. If those are
//! the ones that `_instance` implies, as they are unless SQL has edited them, no row is read.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::ops::{ControlFlow, Range, RangeInclusive};

use rusqlite::Statement;
use rusqlite::types::ValueRef;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;
use crate::codec::{Cell, Destination, InstanceRows, Row, Rows};
use crate::database::{Tables, insert};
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
    /// These entities', which shows every row wherever SQL has put it.
    Of(&'a [EntityId]),
    /// Those of the types that `_instance` has for the ids that pass this test.
    OfRecordedTypes(&'a dyn Fn(i64) -> bool),
}

/// It is given the id and the rows of each instance.
pub(super) type RowVisitor<'v> = dyn FnMut(i64, InstanceRows<'_>) -> Result<ControlFlow<()>> + 'v;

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
        let mut found = Vec::new();
        let instances = self.runs.chunk_by(|a, b| a.id == b.id);
        for runs in instances.filter(|runs| wanted(runs[0].id)) {
            found.clear();
            found.extend(runs.iter().map(|run| (run.table, self.rows_of(run))));
            if self.implies_bare_rows {
                let implied = self.bare_entities(&runs[0], types).iter();
                found.extend(implied.map(|&it| (Destination::Mapped(it.into()), Row::default())));
            }
            if visit(runs[0].id, InstanceRows(&found))?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    #[inline]
    fn rows_of(&self, run: &Run) -> Row<'_> {
        let cells = run.cells.start as usize..run.cells.end as usize;
        self.rows.all().slice(cells)
    }

    /// An instance's row of `_type`, if `run` is its row of `_instance`.
    #[inline]
    fn type_id(&self, run: &Run) -> Option<i64> {
        InstanceRows(&[(run.table, self.rows_of(run))]).type_id()
    }

    #[inline]
    fn bare_entities<'t>(&self, run: &Run, types: &'t TablesOfTypes) -> &'t [EntityId] {
        let tables = self.type_id(run).and_then(|type_id| types.get(&type_id));
        tables.map_or(&[], |tables| &tables.bare)
    }

    /// The entities of the `wanted` instances, in order. Only `_instance` must have been read.
    fn recorded_entities(
        &self,
        types: &TablesOfTypes,
        wanted: &dyn Fn(i64) -> bool,
    ) -> Vec<EntityId> {
        let runs = self.runs.iter().filter(|run| wanted(run.id));
        let type_ids: FxHashSet<_> = runs.filter_map(|run| self.type_id(run)).collect();
        let tables = type_ids.iter().filter_map(|type_id| types.get(type_id));
        let mut entities = Vec::from_iter(tables.flat_map(|it| &it.entities).copied());
        entities.sort_unstable();
        entities.dedup();
        entities
    }

    /// The ids that the table of each entity with no attributes should have, joined by commas.
    /// Only `_instance` must have been read.
    fn implied_ids(&self, types: &TablesOfTypes) -> FxHashMap<EntityId, String> {
        let (mut lists, mut buffer) = (FxHashMap::<_, String>::default(), itoa::Buffer::new());
        for run in &self.runs {
            let id = buffer.format(run.id);
            for &entity in self.bare_entities(run, types) {
                let list = lists.entry(entity).or_default();
                if !list.is_empty() {
                    list.push(',');
                }
                list.push_str(id);
            }
        }
        lists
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

    /// Fills `window`. Gives up, with `false`, past `budget` bytes.
    pub fn fetch(
        &mut self,
        choice: TableChoice<'_>,
        types: &TablesOfTypes,
        ids: RangeInclusive<i64>,
        budget: usize,
        window: &mut Window,
    ) -> Result<bool> {
        let mapping = self.tables.mapping;
        let is_bare = |&entity: &EntityId| mapping[entity].attributes.is_empty();
        window.rows.clear();
        window.runs.clear();
        self.read(Destination::Instance, &ids, usize::MAX, window)?;
        let mut implied = window.implied_ids(types);
        let entities = match choice {
            TableChoice::Of(entities) => Cow::Borrowed(entities),
            TableChoice::OfRecordedTypes(wanted) => {
                let mut entities = window.recorded_entities(types, wanted);
                implied.retain(|entity, _| entities.binary_search(entity).is_ok());
                entities.retain(|&entity| self.tables.has(entity));
                Cow::Owned(entities)
            }
        };
        let mut agrees = true;
        for entity in entities.iter().copied().filter(is_bare) {
            agrees = agrees && self.listed_ids(entity, &ids)? == implied.remove(&entity);
        }
        let skips_bare = agrees && implied.is_empty();
        window.implies_bare_rows = skips_bare;
        let wanted = entities.iter().filter(|it| !(skips_bare && is_bare(it)));
        let mapped = wanted.flat_map(|&entity| mapping.table_ids(entity));
        let own = [Destination::Aside, Destination::Section];
        for table in own.into_iter().chain(mapped.map(Destination::Mapped)) {
            if !self.read(table, &ids, budget, window)? {
                return Ok(false);
            }
        }
        // The sort is stable, so an instance's row of `_instance` stays its first.
        window.runs.sort_by_key(|run| run.id);
        Ok(true)
    }

    fn read(
        &mut self,
        table: Destination,
        ids: &RangeInclusive<i64>,
        budget: usize,
        window: &mut Window,
    ) -> Result<bool> {
        let statement = match self.row_queries.entry(table) {
            Entry::Occupied(statement) => statement.into_mut(),
            Entry::Vacant(vacant) => vacant.insert(row_query(self.tables, table)?),
        };
        let width = statement.column_count();
        let mut found = statement.query([ids.start(), ids.end()])?;
        while let Some(row) = found.next()? {
            window.push_row(table, row, width)?;
            if window.rows.bytes() > budget {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn listed_ids(
        &mut self,
        entity: EntityId,
        ids: &RangeInclusive<i64>,
    ) -> Result<Option<String>> {
        let statement = match self.id_queries.entry(entity) {
            Entry::Occupied(statement) => statement.into_mut(),
            Entry::Vacant(vacant) => {
                let table = quoted(&self.tables.mapping[entity].table);
                let sql =
                    format!("SELECT group_concat(_id) FROM {table} WHERE _id BETWEEN ? AND ?");
                vacant.insert(self.tables.connection.prepare(&sql)?)
            }
        };
        Ok(statement.query_row([ids.start(), ids.end()], |row| row.get(0))?)
    }
}

fn row_query<'a>(tables: &Tables<'a>, table: Destination) -> Result<Statement<'a>> {
    let order = match table {
        Destination::Mapped(id) => {
            let columns = tables.mapping.table(id).columns.into_iter();
            quoted_list(columns.filter(|it| it.role.is_key()).map(|it| it.name))
        }
        _ => "_id, rowid".to_owned(),
    };
    let sql = insert::loader(tables.mapping, table).select(&order);
    Ok(tables.connection.prepare(&sql)?)
}
