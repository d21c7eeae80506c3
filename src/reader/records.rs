//! The cached records.
//!
//! Those of neighbouring ids are mostly read and used together, so they are kept side by side.

use std::rc::Rc;

use super::cache::Cache;
use crate::codec::{GROUP_IDS, Record};

/// Records that share their memory must leave the cache together.
const PAGE_IDS: usize = GROUP_IDS as usize;

type Page = [Slot; PAGE_IDS];

pub(super) struct Records(Cache<i64, Box<Page>>);

/// What is known of one id.
#[derive(Clone, Default)]
pub(super) enum Slot {
    #[default]
    Unread,
    /// There is no such instance.
    Missing,
    /// It was read along with another, and has not been asked for.
    ReadAhead(Rc<Record>),
    Used(Rc<Record>),
}

impl Slot {
    pub fn record(&self) -> Option<&Rc<Record>> {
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

    /// Fills the slot, with a record of `bytes`, unless it is filled already.
    pub fn insert(&mut self, id: i64, slot: Slot, bytes: usize) {
        let (page, index) = place(id);
        let empty = || (Box::default(), size_of::<Page>());
        if let unread @ Slot::Unread = &mut self.0.grow(page, empty, bytes)[index] {
            *unread = slot;
        }
    }
}

#[inline]
fn place(id: i64) -> (i64, usize) {
    let size = PAGE_IDS as i64;
    (id.div_euclid(size), id.rem_euclid(size) as usize)
}
