//! The one way to read stored instances: in order, by `_id`, by type, and along references.

mod cache;
mod records;
mod referrers;
mod scan;
#[cfg(test)]
mod tests;
mod window;

use std::cell::{Cell, RefCell};
use std::ops::{Deref, RangeInclusive};

use crate::Result;
use crate::codec::PackedRecords;
pub(crate) use crate::codec::{Datum, Items, LoneValue, Real, Record, RecordType};
use crate::database::Tables;
use crate::database::files::{self, File};
use crate::mapping::Mapping;
use crate::resolve::model::{AttributeId, EntityId};
use crate::sql::quoted;
pub(crate) use records::SharedRecord;
use records::{Records, Slot};
use referrers::ReferrerIndex;
pub(crate) use referrers::{Referrer, Referrers};
pub(crate) use scan::Scanner;
use scan::{clusters, extent};

const DEFAULT_CACHE_BYTES: usize = 128 << 20;

/// Following references goes through the upper pages of every table and index again and again.
/// A scan does not, so SQLite gets this much only once a record is asked for by its id.
const PAGE_CACHE_KILOBYTES: i64 = 32 << 10;

/// How many neighbouring ids are read together on a miss, unless they take more bytes than this.
const READ_AHEAD_IDS: i64 = 256;
const READ_AHEAD_BYTES: usize = 4 << 20;

/// How many instances a walk through a file reads together.
const WALK_INSTANCES: i64 = 2048;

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
    records: RefCell<Records>,
    referrers: RefCell<ReferrerIndex<'a>>,
    /// How many more records may be read ahead. Each record that is asked for earns some back, so
    /// that scattered reads of a file larger than the cache do not each pay for a whole window.
    credit: Cell<i64>,
    has_enlarged_page_cache: Cell<bool>,
}

impl<'a> RecordReader<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Result<Self> {
        let reader = Self {
            scanner: Scanner::new(tables)?,
            files: files::all(tables.connection)?,
            records: RefCell::new(Records::new(0)),
            referrers: RefCell::new(ReferrerIndex::new(0)),
            credit: Cell::new(MAX_CREDIT),
            has_enlarged_page_cache: Cell::new(false),
        };
        Ok(reader.with_cache(DEFAULT_CACHE_BYTES))
    }

    /// Bounds the memory of the cached records and referrers together.
    pub fn with_cache(self, bytes: usize) -> Self {
        self.records.replace(Records::new(bytes / 4 * 3));
        self.referrers.replace(ReferrerIndex::new(bytes / 4));
        self
    }

    /// Frees the cached records, and keeps next to none from now on.
    pub fn forget(&self) {
        self.records.replace(Records::new(0));
    }

    pub fn mapping(&self) -> &'a Mapping {
        self.tables.mapping
    }

    pub fn file_of(&self, id: i64) -> Option<&File> {
        files::owner(&self.files, id)
    }

    /// The instance with this `_id`, if there is one.
    #[inline]
    pub fn get(&self, id: i64) -> Result<Option<SharedRecord>> {
        self.cached(id).map_or_else(|| self.load(id), Ok)
    }

    /// The ids of the next instances of `file`, in order. There are none past its end.
    pub fn ids_after(&self, file: &File, id: i64) -> Result<Vec<i64>> {
        let sql = "SELECT _id FROM _instance WHERE _id > ? AND _id <= ? ORDER BY _id LIMIT ?";
        let mut statement = self.tables.connection.prepare_cached(sql)?;
        let ids = statement.query_map([id, file.last_id, WALK_INSTANCES], |row| row.get(0))?;
        Ok(ids.collect::<Result<_, _>>()?)
    }

    /// Visits instances from [`Self::ids_after`], through the cache. For a visitor that follows many
    /// references this is quicker than a scan, which would read the same rows a second time.
    pub fn walk(
        &self,
        file: &File,
        ids: &[i64],
        mut visit: impl FnMut(SharedRecord) -> Result<()>,
    ) -> Result<()> {
        let unread: Vec<_> = self.runs(ids).filter(|it| !self.has(it[0])).collect();
        for run in unread {
            self.read_ahead(file, extent(run), |_| true)?;
        }
        (ids.iter()).try_for_each(|&id| self.get(id)?.map_or(Ok(()), &mut visit))
    }

    /// Caches records that any reader has read from this state of the database.
    pub fn receive(&self, packed: PackedRecords) {
        let mut records = self.records.borrow_mut();
        packed.unpack(
            |type_id| self.recorded_type(type_id),
            |group, bytes| records.insert_group(group, bytes),
        );
    }

    /// Caches the instances with these ids, which are in order, without their neighbours.
    pub fn read_ahead_of(&self, file: &File, ids: &[i64]) -> Result<()> {
        let is_wanted = |id| ids.binary_search(&id).is_ok();
        clusters(ids).try_for_each(|it| self.read_ahead(file, extent(it), is_wanted).map(drop))
    }

    /// Visits the instances with these ids, which are in order. It leaves the cache as it is.
    pub fn each_of(
        &self,
        file: &File,
        ids: &[i64],
        visit: &mut dyn FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        for run in self.runs(ids) {
            if !self.has(run[0]) {
                self.pick_recorded(file, run, visit)?;
                continue;
            }
            let cached = |&id: &i64| self.records.borrow().peek(id).record().cloned();
            for record in Vec::from_iter(run.iter().filter_map(cached)) {
                visit(&record)?;
            }
        }
        Ok(())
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

    #[cold]
    fn load(&self, id: i64) -> Result<Option<SharedRecord>> {
        let Some(file) = self.file_of(id) else {
            return Ok(None);
        };
        if !self.has_enlarged_page_cache.replace(true) {
            (self.tables.connection).pragma_update(None, "cache_size", -PAGE_CACHE_KILOBYTES)?;
        }
        self.earn_credit();
        let block = file.block_of(id, READ_AHEAD_IDS);
        // A single reference into a part of the file is no sign that more will follow.
        if self.credit.get() > 0 && self.records.borrow().has_any(&block) {
            // Rows that are fetched and not used cost too, so even an empty window is paid for.
            let cost = READ_AHEAD_IDS / 2 + self.read_ahead(file, block, |_| true)?;
            self.credit.set(self.credit.get() - cost);
            if let Some(record) = self.cached(id) {
                return Ok(record);
            }
        }
        let mut record = None;
        self.read_recorded(file, id..=id, usize::MAX, &|_| true, &mut |found| {
            record = Some(SharedRecord::copy_of(found));
            Ok(())
        })?;
        if record.is_none() {
            // It is missing, or was edited so that its rows may be in any table.
            self.pick(file, &[id], |found| {
                record = (!found.is_deleted()).then(|| SharedRecord::copy_of(found));
                Ok(())
            })?;
        }
        self.records.borrow_mut().insert(id, record.clone());
        Ok(record)
    }

    /// Caches the wanted records among `ids`, and gives how many were new.
    fn read_ahead(
        &self,
        file: &File,
        ids: RangeInclusive<i64>,
        is_wanted: impl Fn(i64) -> bool,
    ) -> Result<i64> {
        let (mut packed, mut count) = (PackedRecords::default(), 0);
        let is_new = |id| is_wanted(id) && !self.has(id);
        self.read_recorded(file, ids, READ_AHEAD_BYTES, &is_new, &mut |record| {
            packed.push(record);
            count += 1;
            Ok(())
        })?;
        self.receive(packed);
        Ok(count)
    }

    fn has(&self, id: i64) -> bool {
        !matches!(self.records.borrow().peek(id), Slot::Unread)
    }

    /// Splits `ids` into runs of which all or none are cached.
    fn runs<'i>(&self, ids: &'i [i64]) -> impl Iterator<Item = &'i [i64]> {
        ids.chunk_by(|&a, &b| self.has(a) == self.has(b))
    }

    #[inline]
    fn cached(&self, id: i64) -> Option<Option<SharedRecord>> {
        match self.records.borrow_mut().get(id) {
            Slot::Unread => None,
            Slot::Missing => Some(None),
            Slot::ReadAhead(record) => {
                self.earn_credit();
                Some(Some(record))
            }
            Slot::Used(record) => Some(Some(record)),
        }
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
