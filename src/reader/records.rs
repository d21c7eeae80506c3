//! The cached records.
//!
//! Those of neighbouring ids are mostly read and used together, so they are kept side by side.

use std::ops::{Deref, RangeInclusive};
use std::rc::Rc;

use super::cache::Cache;
use crate::codec::{GROUP_IDS, Record};

/// Records that share their memory must leave the cache together.
type Page = [Slot; GROUP_IDS as usize];

pub(super) struct Records(Cache<i64, Box<Page>>);

/// A record that stays in memory for as long as it is held. Cloning it is cheap.
#[derive(Debug, Clone)]
pub(crate) struct SharedRecord {
    group: Rc<[Record]>,
    index: u8,
}

/// What is known of one id.
#[derive(Clone, Default)]
pub(super) enum Slot {
    #[default]
    Unread,
    /// There is no such instance.
    Missing,
    /// It was read along with another, and has not been asked for.
    ReadAhead(SharedRecord),
    Used(SharedRecord),
}

impl SharedRecord {
    pub(super) fn copy_of(record: &Record) -> Self {
        Self {
            group: Rc::new([record.compact()]),
            index: 0,
        }
    }
}

impl Deref for SharedRecord {
    type Target = Record;

    #[inline]
    fn deref(&self) -> &Record {
        &self.group[usize::from(self.index)]
    }
}

impl Slot {
    pub fn record(&self) -> Option<&SharedRecord> {
        match self {
            Self::ReadAhead(record) | Self::Used(record) => Some(record),
            Self::Unread | Self::Missing => None,
        }
    }
}

impl Records {
    pub fn new(budget: usize) -> Self {
        Self(Cache::new(budget))
    }

    /// The slot as it was. From now on its record counts as used.
    #[inline]
    pub fn get(&mut self, id: i64) -> Slot {
        let (page, index) = place(id);
        let found = self.0.get(page, |page| {
            let found = page[index].clone();
            if let Slot::ReadAhead(record) = &found {
                page[index] = Slot::Used(record.clone());
            }
            found
        });
        found.unwrap_or_default()
    }

    /// The slot, without counting it as used.
    pub fn peek(&self, id: i64) -> &Slot {
        let (page, index) = place(id);
        self.0.peek(page).map_or(&Slot::Unread, |page| &page[index])
    }

    /// Whether anything is known of these ids, or of their neighbours in a page.
    pub fn has_any(&self, ids: &RangeInclusive<i64>) -> bool {
        (place(*ids.start()).0..=place(*ids.end()).0).any(|page| self.0.peek(page).is_some())
    }

    /// Notes the answer for an id that was asked for.
    pub fn insert(&mut self, id: i64, record: Option<SharedRecord>) {
        let bytes = record.as_ref().map_or(0, |record| record.bytes());
        self.page_of(id, bytes)[place(id).1] = record.map_or(Slot::Missing, Slot::Used);
    }

    /// Adds the records of a group that was read ahead and takes `bytes`, unless they are known.
    pub fn insert_group(&mut self, group: Rc<[Record]>, bytes: usize) {
        let Some(first) = group.first() else {
            return;
        };
        let page = self.page_of(first.id, bytes);
        for (index, record) in (0..).zip(group.iter()) {
            if let unread @ Slot::Unread = &mut page[place(record.id).1] {
                let group = Rc::clone(&group);
                *unread = Slot::ReadAhead(SharedRecord { group, index });
            }
        }
    }

    /// The page, to which the caller adds `bytes`.
    fn page_of(&mut self, id: i64, bytes: usize) -> &mut Page {
        let empty = || (Box::default(), size_of::<Page>());
        self.0.grow(place(id).0, empty, bytes)
    }
}

#[inline]
fn place(id: i64) -> (i64, usize) {
    (id.div_euclid(GROUP_IDS), id.rem_euclid(GROUP_IDS) as usize)
}
