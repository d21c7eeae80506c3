//! Reads instances in the order of their ids, a window at a time.
//!
//! Every table is read in the order of its key, so the cost is one pass and memory stays flat.

use std::cell::{Cell, Ref, RefCell};
use std::ops::{ControlFlow, RangeInclusive};
use std::rc::Rc;

use rusqlite::OptionalExtension;
use rustc_hash::{FxHashMap, FxHashSet};

use super::window::{Fetcher, RowVisitor, TableChoice, TablesOfTypes, TypeTables, Window};
use crate::Result;
use crate::codec::{Assembler, InstanceRows, NumberMap, PlanId, Plans, Record, RecordType};
use crate::database::files::{self, File};
use crate::database::{Tables, TypeTable};

const WINDOW_INSTANCES: usize = if cfg!(test) { 100 } else { 4096 };
const WINDOW_BYTES: usize = 16 << 20;

/// Ids closer than this are cheaper to read in one range than to seek in every table.
const NEAR: i64 = 128;

/// How many ids' types are read together once a reference leads past the window.
const LOOK_AHEAD_IDS: i64 = 64;

/// How many chosen instances are read together, with up to [`NEAR`] others around each.
const SPARSE_WINDOW_INSTANCES: usize = 1024;

/// Reads records without keeping any. A visitor may call it again.
pub(crate) struct Scanner<'a> {
    pub tables: &'a Tables<'a>,
    types: TablesOfTypes,
    /// The plan of each row of `_type`.
    recorded: FxHashMap<i64, PlanId>,
    assembler: RefCell<Assembler<'a>>,
    fetcher: RefCell<Fetcher<'a>>,
    /// Kept for its memory, unless that has no bound.
    spare_window: Cell<Window>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(tables: &'a Tables<'a>) -> Result<Self> {
        let (connection, mapping) = (tables.connection, tables.mapping);
        let mut plans = Plans::default();
        let signatures = TypeTable::load(connection)?.signatures.into_iter();
        let recorded: FxHashMap<_, _> = signatures
            .map(|(id, signature)| (id, plans.of_signature(mapping, signature)))
            .collect();
        let tables_of = |(&id, &plan): (&i64, &PlanId)| {
            let entities = plans[plan].entities.clone();
            let mut bare = entities.clone();
            bare.retain(|&it| mapping[it].attributes.is_empty());
            (id, TypeTables { entities, bare })
        };
        Ok(Self {
            tables,
            types: recorded.iter().map(tables_of).collect(),
            recorded,
            assembler: RefCell::new(Assembler::new(mapping, plans)),
            fetcher: RefCell::new(Fetcher::new(tables)),
            spare_window: Cell::default(),
        })
    }

    /// The plans of all types read so far. Reading more while they are borrowed would panic.
    pub fn plans(&self) -> Ref<'_, Plans> {
        Ref::map(self.assembler.borrow(), |assembler| &assembler.plans)
    }

    /// Visits the instances of `file`, in order.
    pub fn scan(&self, file: &File, mut visit: impl FnMut(&Record) -> Result<()>) -> Result<()> {
        self.scan_rows(file, file.ids(), |record| match record.is_deleted() {
            true => Ok(()),
            false => visit(record),
        })
    }

    /// Visits whatever has rows among `ids`, in order, even if it [is deleted](Record::is_deleted).
    pub fn scan_rows(
        &self,
        file: &File,
        ids: RangeInclusive<i64>,
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let mut record = self.assembler.borrow_mut().blank();
        self.each_instance(ids, &|_| true, &mut |id, rows| {
            self.assemble(&mut record, file, id, rows);
            visit(&record).map(ControlFlow::Continue)
        })
    }

    /// As [`Self::scan_rows`] for all of `file`, until the visitor breaks off. It is also given the
    /// types that `_instance` has, at least for all that the record refers to.
    pub fn scan_with_numbers(
        &self,
        file: &File,
        mut visit: impl FnMut(&Record, &NumberMap) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut record = self.assembler.borrow_mut().blank();
        let (mut numbers, mut looked_up) = (self.external_numbers(file)?, FxHashSet::default());
        self.each_window(file.ids(), &mut |window, last| {
            for (id, ty) in window.recorded_types() {
                numbers.define(id - file.base, self.recorded_plan(ty));
            }
            window.each(&self.types, &|_| true, &mut |id, rows| {
                self.assemble(&mut record, file, id, rows);
                let ahead = record
                    .references()
                    .filter(|&it| last < it && it <= file.last_id);
                for block in ahead.map(|it| file.block_of(it, LOOK_AHEAD_IDS)) {
                    if looked_up.insert(*block.start()) {
                        self.add_recorded(file, block, &mut numbers)?;
                    }
                }
                visit(&record, &numbers)
            })
        })
    }

    /// As [`Self::scan_rows`], for these ids, which are in order.
    pub fn pick(
        &self,
        file: &File,
        ids: &[i64],
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let mut record = self.assembler.borrow_mut().blank();
        for cluster in clusters(ids) {
            let wanted = |id| cluster.binary_search(&id).is_ok();
            self.each_instance(extent(cluster), &wanted, &mut |id, rows| {
                self.assemble(&mut record, file, id, rows);
                visit(&record).map(ControlFlow::Continue)
            })?;
        }
        Ok(())
    }

    /// As [`Self::pick`], but quicker, as it reads only the tables of the types that `_instance` has.
    /// So it may miss a row that SQL has added to the table of a subtype.
    pub fn pick_recorded(
        &self,
        file: &File,
        ids: &[i64],
        visit: &mut dyn FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        for cluster in clusters(ids).flat_map(|it| it.chunks(SPARSE_WINDOW_INSTANCES)) {
            let (wanted, mut rest) = (|id| cluster.binary_search(&id).is_ok(), cluster);
            let mut in_turn = |record: &Record| {
                let passed_over = rest.iter().take_while(|&&id| id < record.id).count();
                if passed_over > 0 {
                    self.pick(file, &rest[..passed_over], &mut *visit)?;
                }
                rest = &rest[passed_over + 1..];
                visit(record)
            };
            self.read_recorded(file, extent(cluster), WINDOW_BYTES, &wanted, &mut in_turn)?;
            self.pick(file, rest, &mut *visit)?;
        }
        Ok(())
    }

    /// Visits the `wanted` ones among `ids` whose rows agree with their type in `_instance`.
    ///
    /// It reads only the tables of those types, which is far quicker than a scan for a few ids.
    /// It visits none if their rows take more than `budget` bytes.
    pub(super) fn read_recorded(
        &self,
        file: &File,
        ids: RangeInclusive<i64>,
        budget: usize,
        wanted: &dyn Fn(i64) -> bool,
        visit: &mut dyn FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let mut window = self.spare_window.take();
        let choice = TableChoice::OfRecordedTypes(wanted);
        if (self.fetch(choice, ids, usize::MAX, budget, &mut window)?).is_some() {
            let mut record = self.assembler.borrow_mut().blank();
            _ = window.each(&self.types, wanted, &mut |id, rows| {
                self.assemble(&mut record, file, id, rows);
                if record.type_id.is_some() {
                    visit(&record)?;
                }
                Ok(ControlFlow::Continue(()))
            })?;
        }
        if budget < usize::MAX {
            self.spare_window.set(window);
        }
        Ok(())
    }

    /// The type of each of a file's instances as `_instance` has it, which is quick to read.
    pub fn recorded_numbers(&self, file: &File) -> Result<NumberMap> {
        let mut numbers = self.external_numbers(file)?;
        self.add_recorded(file, file.ids(), &mut numbers)?;
        Ok(numbers)
    }

    /// Adds the types that `_instance` has for `ids`.
    pub fn add_recorded(
        &self,
        file: &File,
        ids: RangeInclusive<i64>,
        numbers: &mut NumberMap,
    ) -> Result<()> {
        let sql = "SELECT _id, type FROM _instance WHERE _id BETWEEN ? AND ?";
        let mut statement = self.tables.connection.prepare_cached(sql)?;
        let mut rows = statement.query([ids.start(), ids.end()])?;
        while let Some(row) = rows.next()? {
            let (id, ty): (i64, _) = row.try_into()?;
            numbers.define(id - file.base, self.recorded_plan(ty));
        }
        Ok(())
    }

    /// The type of each of a file's instances as its rows show it, whatever was edited.
    pub fn actual_numbers(&self, file: &File) -> Result<NumberMap> {
        let mut numbers = self.external_numbers(file)?;
        self.each_instance(file.ids(), &|_| true, &mut |id, rows| {
            let mut assembler = self.assembler.borrow_mut();
            let (plan, _) = assembler.actual_plan(self.recorded_plan(rows.type_id()), rows);
            if !assembler.plans[plan].parts.is_empty() {
                numbers.define(id - file.base, Some(plan));
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(numbers)
    }

    /// The numbers that a file's REFERENCE section defines.
    pub fn external_numbers(&self, file: &File) -> Result<NumberMap> {
        let mut numbers = NumberMap::default();
        for number in files::external_numbers(self.tables.connection, file)? {
            numbers.define(number, None);
        }
        Ok(numbers)
    }

    /// The type that a row of `_type` stands for.
    pub(super) fn recorded_type(&self, type_id: i64) -> Option<Rc<RecordType>> {
        let plan = self.recorded_plan(Some(type_id))?;
        Some(self.assembler.borrow_mut().record_type(plan))
    }

    fn recorded_plan(&self, type_id: Option<i64>) -> Option<PlanId> {
        self.recorded.get(&type_id?).copied()
    }

    fn assemble(&self, record: &mut Record, file: &File, id: i64, rows: &InstanceRows<'_>) {
        let recorded = self.recorded_plan(rows.type_id());
        let mut assembler = self.assembler.borrow_mut();
        assembler.assemble(record, &file.ids(), id, recorded, rows);
    }

    fn each_instance(
        &self,
        ids: RangeInclusive<i64>,
        wanted: &dyn Fn(i64) -> bool,
        visit: &mut RowVisitor<'_>,
    ) -> Result<()> {
        self.each_window(ids, &mut |window, _| {
            window.each(&self.types, wanted, visit)
        })
    }

    /// Gives `visit` each window with its last id. Windows shrink where instances are large, and grow
    /// again after.
    fn each_window(
        &self,
        ids: RangeInclusive<i64>,
        visit: &mut dyn FnMut(&Window, i64) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (mut start, last) = ids.into_inner();
        let (mut window, mut size) = (Window::default(), WINDOW_INSTANCES);
        loop {
            let budget = if size > 1 { WINDOW_BYTES } else { usize::MAX };
            let Some(end) =
                self.fetch(TableChoice::All, start..=last, size, budget, &mut window)?
            else {
                size = (size / 8).max(1);
                continue;
            };
            if visit(&window, end)?.is_break() || end >= last {
                return Ok(());
            }
            (start, size) = (end + 1, (size * 2).min(WINDOW_INSTANCES));
        }
    }

    /// Fills `window` with the first `most` instances among `ids`, and gives the last id that it
    /// covers. Gives `None` if their rows take more than `budget` bytes.
    fn fetch(
        &self,
        choice: TableChoice<'_>,
        ids: RangeInclusive<i64>,
        most: usize,
        budget: usize,
        window: &mut Window,
    ) -> Result<Option<i64>> {
        let mut fetcher = self.fetcher.borrow_mut();
        let ids = fetcher.start(ids, most, window)?;
        let fits = fetcher.complete(choice, &self.types, &ids, budget, window)?;
        Ok(fits.then_some(*ids.end()))
    }

    /// The id at which the first `size` instances among `ids` end.
    pub fn window_end(&self, ids: RangeInclusive<i64>, size: i64) -> Result<i64> {
        let sql =
            "SELECT _id FROM _instance WHERE _id BETWEEN ? AND ? ORDER BY _id LIMIT 1 OFFSET ?";
        let mut statement = self.tables.connection.prepare_cached(sql)?;
        let end = statement.query_row([*ids.start(), *ids.end(), size - 1], |row| row.get(0));
        Ok(end.optional()?.unwrap_or(*ids.end()))
    }
}

/// Splits sorted ids where they lie far apart.
pub(super) fn clusters(ids: &[i64]) -> impl Iterator<Item = &[i64]> {
    ids.chunk_by(|a, b| b.saturating_sub(*a) < NEAR)
}

/// From the first to the last of sorted ids, of which there is at least one.
pub(super) fn extent(ids: &[i64]) -> RangeInclusive<i64> {
    ids[0]..=ids[ids.len() - 1]
}
