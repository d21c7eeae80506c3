//! Reads instances back from the tables, a window of ids at a time.
//!
//! Every table is read in the order of its key, so the cost is one pass and memory stays flat.

use std::ops::RangeInclusive;

use rusqlite::types::ValueRef;
use rusqlite::{OptionalExtension, Statement};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::codec::decode::Decoder;
use crate::codec::{Cell, Destination, NumberMap, PlanId, Plans, Rows, Stored, StoredRows};
use crate::database::files::{self, File};
use crate::database::{Tables, TypeTable, insert};
use crate::sql::quoted_list;

const WINDOW_INSTANCES: i64 = 4096;
const WINDOW_BYTES: usize = 16 << 20;

/// Ids closer than this are cheaper to read in one range than to seek in every table.
const NEAR: i64 = 128;

pub(crate) struct InstanceReader<'a> {
    tables: &'a Tables<'a>,
    pub plans: Plans,
    /// The plan of each row of `_type`.
    recorded: FxHashMap<i64, PlanId>,
    sources: Vec<Source<'a>>,
    window_end: Statement<'a>,
}

struct Source<'a> {
    table: Destination,
    statement: Statement<'a>,
    rows: Rows,
}

/// One instance's rows in one source.
struct Run {
    id: i64,
    source: usize,
    cells: std::ops::Range<usize>,
}

impl<'a> InstanceReader<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Result<Self> {
        let (connection, mapping) = (tables.connection, tables.mapping);
        let mut plans = Plans::default();
        let signatures = TypeTable::load(connection)?.signatures.into_iter();
        let recorded = signatures
            .map(|(id, signature)| (id, plans.of_signature(mapping, signature)))
            .collect();
        let source = |table: Destination| {
            let order = match table {
                Destination::Mapped(id) => quoted_list(
                    mapping
                        .table(id)
                        .columns
                        .iter()
                        .filter(|it| it.role.is_key())
                        .map(|it| &it.name),
                ),
                _ => "_id, rowid".to_owned(),
            };
            let statement = connection.prepare(&insert::loader(mapping, table).select(&order))?;
            Ok(Source {
                table,
                statement,
                rows: Rows::default(),
            })
        };
        let own = [
            Destination::Instance,
            Destination::Aside,
            Destination::Section,
        ];
        let sources = own
            .into_iter()
            .chain(tables.ids().map(Destination::Mapped))
            .map(source)
            .collect::<Result<_>>()?;
        let window_end = connection.prepare(
            "SELECT _id FROM _instance WHERE _id BETWEEN ? AND ? ORDER BY _id LIMIT 1 OFFSET ?",
        )?;
        Ok(Self {
            tables,
            plans,
            recorded,
            sources,
            window_end,
        })
    }

    /// Visits the instances of `file` whose ids lie in `ids`, in order.
    pub fn scan(
        &mut self,
        file: &File,
        ids: RangeInclusive<i64>,
        visit: &mut impl FnMut(&Stored, &Plans) -> Result<()>,
    ) -> Result<()> {
        self.scan_where(file, ids, |_| true, visit)
    }

    /// Visits the instances of `file` with these ids, which are in order.
    pub fn pick(
        &mut self,
        file: &File,
        ids: &[i64],
        visit: &mut impl FnMut(&Stored, &Plans) -> Result<()>,
    ) -> Result<()> {
        for cluster in ids.chunk_by(|a, b| b.saturating_sub(*a) < NEAR) {
            let range = cluster[0]..=cluster[cluster.len() - 1];
            self.scan_where(file, range, |id| cluster.binary_search(&id).is_ok(), visit)?;
        }
        Ok(())
    }

    /// The type of each of a file's instances as `_instance` has it, which is quick to read.
    pub fn recorded_numbers(&self, file: &File) -> Result<NumberMap> {
        let mut numbers = self.external_numbers(file)?;
        let mut statement = self
            .tables
            .connection
            .prepare_cached("SELECT _id, type FROM _instance WHERE _id BETWEEN ? AND ?")?;
        for row in statement.query_map([file.base, file.last_id], |row| {
            <(i64, Option<i64>)>::try_from(row)
        })? {
            let (id, ty) = row?;
            numbers.define(
                id - file.base,
                ty.and_then(|ty| self.recorded.get(&ty).copied()),
            );
        }
        Ok(numbers)
    }

    /// The type of each of a file's instances as its rows show it, whatever was edited.
    pub fn actual_numbers(&mut self, file: &File) -> Result<NumberMap> {
        let mut numbers = self.external_numbers(file)?;
        self.scan(file, file.ids(), &mut |stored, _| {
            if let Some(plan) = stored.plan {
                numbers.define(stored.number, Some(plan));
            }
            Ok(())
        })?;
        Ok(numbers)
    }

    fn external_numbers(&self, file: &File) -> Result<NumberMap> {
        let mut numbers = NumberMap::default();
        for number in files::external_numbers(self.tables.connection, file)? {
            numbers.define(number, None);
        }
        Ok(numbers)
    }

    fn scan_where(
        &mut self,
        file: &File,
        ids: RangeInclusive<i64>,
        wanted: impl Fn(i64) -> bool,
        visit: &mut impl FnMut(&Stored, &Plans) -> Result<()>,
    ) -> Result<()> {
        let decoder = Decoder {
            mapping: self.tables.mapping,
            ids: file.ids(),
        };
        let (mut start, last) = ids.into_inner();
        let (mut stored, mut runs) = (Stored::default(), Vec::new());
        let mut size = WINDOW_INSTANCES;
        loop {
            let end = self
                .window_end
                .query_row([start, last, size - 1], |row| row.get(0))
                .optional()?
                .unwrap_or(last);
            if !self.fetch(
                start..=end,
                if size > 1 { WINDOW_BYTES } else { usize::MAX },
                &mut runs,
            )? {
                size = (size / 8).max(1);
                continue;
            }
            let mut found = Vec::new();
            for runs in runs
                .chunk_by(|a, b| a.id == b.id)
                .filter(|runs| wanted(runs[0].id))
            {
                found.clear();
                found.extend(runs.iter().map(|run| {
                    let source = &self.sources[run.source];
                    (source.table, source.rows.all().slice(run.cells.clone()))
                }));
                let rows = StoredRows(&found);
                let recorded = rows
                    .type_id()
                    .and_then(|ty| self.recorded.get(&ty).copied());
                stored.assemble(&decoder, &mut self.plans, runs[0].id, recorded, rows);
                visit(&stored, &self.plans)?;
            }
            if end >= last {
                return Ok(());
            }
            (start, size) = (end + 1, (size * 2).min(WINDOW_INSTANCES));
        }
    }

    /// Reads a window from every table. Gives up, with `false`, past `budget` bytes.
    fn fetch(
        &mut self,
        ids: RangeInclusive<i64>,
        mut budget: usize,
        runs: &mut Vec<Run>,
    ) -> Result<bool> {
        runs.clear();
        for (
            index,
            Source {
                statement, rows, ..
            },
        ) in self.sources.iter_mut().enumerate()
        {
            rows.clear();
            let width = statement.column_count();
            let mut found = statement.query([ids.start(), ids.end()])?;
            while let Some(row) = found.next()? {
                let start = rows.cells.len();
                for column in 0..width {
                    let cell = cell(row.get_ref(column)?, rows);
                    rows.cells.push(cell);
                }
                let id = rows.all().integer(start).unwrap_or_default();
                match runs.last_mut() {
                    Some(run) if run.id == id && run.source == index => run.cells.end += width,
                    _ => runs.push(Run {
                        id,
                        source: index,
                        cells: start..start + width,
                    }),
                }
                if rows.bytes() > budget {
                    return Ok(false);
                }
            }
            budget -= rows.bytes();
        }
        runs.sort_by_key(|run| run.id);
        Ok(true)
    }
}

fn cell(value: ValueRef<'_>, rows: &mut Rows) -> Cell {
    match value {
        ValueRef::Null => Cell::Null,
        ValueRef::Integer(integer) => Cell::Integer(integer),
        ValueRef::Real(real) => Cell::Real(real),
        ValueRef::Text(bytes) => std::str::from_utf8(bytes).map_or(Cell::Foreign, |text| {
            rows.text_cell(|out| out.push_str(text))
        }),
        ValueRef::Blob(_) => Cell::Foreign,
    }
}
