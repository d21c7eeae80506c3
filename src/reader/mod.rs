//! The one way to read stored instances: in order, by `_id`, by type, and along references.

#![allow(dead_code)]

mod cache;
mod referrers;
mod scan;
mod text;
mod window;

use std::cell::{Cell, RefCell};
use std::ops::{Deref, RangeInclusive};
use std::rc::Rc;

use crate::Result;
#[allow(unused_imports)]
pub(crate) use crate::codec::{
    Datum, Items, LoneValue, Real, Record, RecordType, Typed, WrittenPart,
};
use crate::database::Tables;
use crate::database::files::{self, File};
use crate::mapping::Mapping;
use crate::resolve::model::{AttributeId, EntityId};
use crate::sql::quoted;
use cache::Cache;
use referrers::ReferrerIndex;
pub(crate) use referrers::{Referrer, Referrers};
use scan::Scanner;
pub(crate) use text::InstanceReader;

const DEFAULT_CACHE_BYTES: usize = 128 << 20;

/// How many neighbouring ids are read together on a miss, unless they take more bytes than this.
const READ_AHEAD_IDS: i64 = 256;
const READ_AHEAD_BYTES: usize = 4 << 20;

/// Reading one record alone costs about as much as reading this many in a window.
const LONE_READ_COST: i64 = 8;

/// The most records that are read ahead while none of them is asked for.
const MAX_CREDIT: i64 = 1 << 16;

/// Reads typed instances. Its scans, which bypass the cache, are those of [`Scanner`].
///
/// Every method takes `&self`, so that a scan's visitor can follow references.
pub(crate) struct RecordReader<'a> {
    scanner: Scanner<'a>,
    files: Vec<File>,
    records: RefCell<Cache<i64, Cached>>,
    referrers: RefCell<ReferrerIndex<'a>>,
    /// How many more records may be read ahead. Each record that is asked for earns some back, so
    /// that scattered reads of a file larger than the cache do not each pay for a whole window.
    credit: Cell<i64>,
}

#[derive(Clone)]
struct Cached {
    /// `None` if there is no such instance.
    record: Option<Rc<Record>>,
    was_asked_for: bool,
}

impl<'a> RecordReader<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Result<Self> {
        let reader = Self {
            scanner: Scanner::new(tables)?,
            files: files::all(tables.connection)?,
            records: RefCell::new(Cache::new(0)),
            referrers: RefCell::new(ReferrerIndex::new(0)),
            credit: Cell::new(MAX_CREDIT),
        };
        Ok(reader.with_cache(DEFAULT_CACHE_BYTES))
    }

    /// Bounds the memory of the cached records and referrers together.
    pub fn with_cache(self, bytes: usize) -> Self {
        self.records.replace(Cache::new(bytes / 4 * 3));
        self.referrers.replace(ReferrerIndex::new(bytes / 4));
        self
    }

    pub fn mapping(&self) -> &'a Mapping {
        self.tables.mapping
    }

    pub fn file_of(&self, id: i64) -> Option<&File> {
        files::owner(&self.files, id)
    }

    /// The instance with this `_id`, if there is one.
    #[inline]
    pub fn get(&self, id: i64) -> Result<Option<Rc<Record>>> {
        let cached = self.records.borrow_mut().get(id, |cached| {
            if !std::mem::replace(&mut cached.was_asked_for, true) {
                self.earn_credit();
            }
            cached.record.clone()
        });
        cached.map_or_else(|| self.load(id), Ok)
    }

    /// The ids of a file's instances of `entity` and of its subtypes, in order.
    pub fn ids_of(&self, file: &File, entity: EntityId) -> Result<Vec<i64>> {
        if !self.tables.has(entity) {
            return Ok(Vec::new());
        }
        let table = quoted(&self.mapping()[entity].table);
        let sql = format!("SELECT _id FROM {table} WHERE _id BETWEEN ? AND ? ORDER BY _id");
        let mut statement = self.tables.connection.prepare_cached(&sql)?;
        let ids = statement.query_map([file.base, file.last_id], |row| row.get(0))?;
        Ok(ids.collect::<Result<_, _>>()?)
    }

    /// The instances of its own file that refer to `id`, by `attribute` or by any.
    pub fn referrers(&self, id: i64, attribute: Option<AttributeId>) -> Result<Referrers> {
        let Some(file) = self.file_of(id) else {
            return Ok(Referrers::default());
        };
        let mut index = self.referrers.borrow_mut();
        index.get(&self.scanner, file, id, attribute)
    }

    /// All referrers of `id`, for a caller that will ask about no other instance.
    pub fn referrers_once(&self, file: &File, id: i64) -> Result<Vec<Referrer>> {
        let mut index = self.referrers.borrow_mut();
        index.get_once(&self.scanner, file, id)
    }

    /// Empties the caches. Call it after changing rows.
    pub fn forget(&self) {
        self.records.borrow_mut().clear();
        self.referrers.borrow_mut().clear();
    }

    #[cold]
    fn load(&self, id: i64) -> Result<Option<Rc<Record>>> {
        let Some(file) = self.file_of(id) else {
            return Ok(None);
        };
        self.earn_credit();
        let mut record = None;
        if self.credit.get() > 0 {
            let first = id - (id - file.base) % READ_AHEAD_IDS;
            let last = first.saturating_add(READ_AHEAD_IDS - 1).min(file.last_id);
            record = self.read_around(file, id, first..=last, READ_AHEAD_BYTES)?;
        }
        if record.is_none() {
            record = self.read_around(file, id, id..=id, usize::MAX)?;
        }
        if record.is_none() {
            // It is missing, or was edited so that its rows may be in any table.
            self.pick(file, &[id], |found| {
                record = (!found.is_deleted()).then(|| Rc::new(found.clone()));
                Ok(())
            })?;
        }
        self.remember(id, record.clone(), true);
        Ok(record)
    }

    /// Gives the record `id`, and caches the others among `ids`.
    fn read_around(
        &self,
        file: &File,
        id: i64,
        ids: RangeInclusive<i64>,
        budget: usize,
    ) -> Result<Option<Rc<Record>>> {
        let mut asked_for = None;
        // Rows that are fetched and not used cost too, so even an empty window is paid for.
        self.credit
            .set(self.credit.get() - (ids.end() - ids.start()) / 2);
        let is_new = |id| !self.records.borrow().contains(id);
        self.read_recorded(file, ids, budget, is_new, |record| {
            let record = Rc::new(record.clone());
            if record.id == id {
                asked_for = Some(record);
            } else {
                self.credit.set(self.credit.get() - 1);
                self.remember(record.id, Some(record), false);
            }
        })?;
        Ok(asked_for)
    }

    fn remember(&self, id: i64, record: Option<Rc<Record>>, was_asked_for: bool) {
        let bytes = record.as_ref().map_or(0, |record| record.bytes());
        let cached = Cached {
            record,
            was_asked_for,
        };
        self.records.borrow_mut().insert(id, cached, bytes);
    }

    fn earn_credit(&self) {
        let credit = self.credit.get() + LONE_READ_COST;
        self.credit.set(credit.min(MAX_CREDIT));
    }
}

impl<'a> Deref for RecordReader<'a> {
    type Target = Scanner<'a>;

    fn deref(&self) -> &Scanner<'a> {
        &self.scanner
    }
}
