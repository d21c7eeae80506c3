//! Which type each instance number of one file has.

use rustc_hash::FxHashMap;

use super::plan::{Plan, PlanId, Plans};

/// Takes under three bytes for an instance as long as the numbers cluster, however large they are.
#[derive(Default)]
pub(crate) struct NumberMap {
    /// The numbers, by all but their lowest byte.
    pages: FxHashMap<i64, Page>,
    /// The page that a number was last added to.
    current: i64,
    /// The plans that occur. An entry is an index into these.
    plans: Vec<PlanId>,
    /// The entry for each plan, by its id, or [`EXTERNAL`] if it does not occur.
    entries: Vec<u16>,
}

#[derive(Default)]
struct Page {
    /// A bit for each of 256 numbers, which is set if the number is defined.
    defined: [u64; 4],
    /// One for each defined number, in order.
    entries: Vec<u16>,
}

/// The bit of an entry that says that the second pass has met the instance.
const CLAIMED: u16 = 1 << 15;

/// The entry of a number that is defined, but whose type is not known here.
const EXTERNAL: u16 = CLAIMED - 1;

/// What a reference leads to.
#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    Missing,
    /// An instance in another file, by way of the REFERENCE section.
    External,
    Instance(&'a Plan),
}

#[derive(Clone, Copy)]
pub(crate) struct Targets<'a> {
    pub numbers: &'a NumberMap,
    pub plans: &'a Plans,
}

impl NumberMap {
    /// Records a definition if it is the number's first, and says so. `None` is an external instance.
    pub fn define(&mut self, number: i64, plan: Option<PlanId>) -> bool {
        let entry = plan.map_or(EXTERNAL, |plan| self.entry_for(plan));
        let previous = std::mem::replace(&mut self.current, number >> 8);
        // In a file that is in order, that page is complete and needs no room to grow.
        if previous + 1 == self.current
            && let Some(page) = self.pages.get_mut(&previous)
        {
            page.entries.shrink_to_fit();
        }
        let page = self.pages.entry(self.current).or_default();
        page.find(number)
            .map_err(|index| page.insert(index, number, entry))
            .is_err()
    }

    /// Whether this is the first time that an instance claims the number.
    pub fn claim(&mut self, number: i64) -> bool {
        let page = self.pages.entry(number >> 8).or_default();
        let index = page.find(number).unwrap_or_else(|index| {
            page.insert(index, number, EXTERNAL);
            index
        });
        let is_first = page.entries[index] & CLAIMED == 0;
        page.entries[index] |= CLAIMED;
        is_first
    }

    /// The limit on a file's types is lower than the number of entries, so they do not run out.
    fn entry_for(&mut self, plan: PlanId) -> u16 {
        let index = plan.0 as usize;
        if self.entries.len() <= index {
            self.entries.resize(index + 1, EXTERNAL);
        }
        if self.entries[index] == EXTERNAL && self.plans.len() < EXTERNAL.into() {
            self.entries[index] = self.plans.len() as u16;
            self.plans.push(plan);
        }
        self.entries[index]
    }
}

impl Page {
    /// The index of the number's entry, or else where it would go.
    #[inline]
    fn find(&self, number: i64) -> Result<usize, usize> {
        let low = usize::from(number as u8);
        if self.entries.len() == 256 {
            return Ok(low);
        }
        let (word, bit) = (self.defined[low / 64], 1 << (low % 64));
        let in_earlier_words: u32 = self.defined[..low / 64]
            .iter()
            .map(|word| word.count_ones())
            .sum();
        let index = (in_earlier_words + (word & (bit - 1)).count_ones()) as usize;
        if word & bit == 0 {
            Err(index)
        } else {
            Ok(index)
        }
    }

    fn insert(&mut self, index: usize, number: i64, entry: u16) {
        let low = usize::from(number as u8);
        self.defined[low / 64] |= 1 << (low % 64);
        self.entries.insert(index, entry);
    }
}

impl<'a> Targets<'a> {
    #[inline]
    pub fn get(self, number: i64) -> Target<'a> {
        let page = self.numbers.pages.get(&(number >> 8));
        match page.and_then(|page| Some(page.entries[page.find(number).ok()?] & !CLAIMED)) {
            None => Target::Missing,
            Some(EXTERNAL) => Target::External,
            Some(entry) => Target::Instance(&self.plans[self.numbers.plans[usize::from(entry)]]),
        }
    }
}
