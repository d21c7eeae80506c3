//! Which type each instance number of one file has.

use rustc_hash::FxHashMap;

use super::plan::{Plan, PlanId, Plans};

/// Takes four bytes for an instance, however sparse the numbers are, as long as they cluster.
#[derive(Default)]
pub(crate) struct NumberMap {
    /// Sorted entries for each 256 numbers: the number's low byte, a flag, and a plan.
    pages: FxHashMap<i64, Vec<u32>>,
}

const CLAIMED: u32 = 1 << 23;

/// In place of a plan: defined, but of a type that is not known here.
const OPAQUE: u32 = CLAIMED - 1;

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
        let page = self.pages.entry(number >> 8).or_default();
        let entry = u32::from(number as u8) << 24 | plan.map_or(OPAQUE, |plan| plan.0.min(OPAQUE));
        if page.last().is_none_or(|last| last >> 24 < entry >> 24) {
            page.push(entry);
        } else if let Err(index) = find(page, number) {
            page.insert(index, entry);
        } else {
            return false;
        }
        true
    }

    /// Whether this is the first time that an instance claims the number.
    pub fn claim(&mut self, number: i64) -> bool {
        let page = self.pages.entry(number >> 8).or_default();
        let index = find(page, number).unwrap_or_else(|index| {
            page.insert(index, u32::from(number as u8) << 24 | OPAQUE);
            index
        });
        let is_first = page[index] & CLAIMED == 0;
        page[index] |= CLAIMED;
        is_first
    }
}

fn find(page: &[u32], number: i64) -> Result<usize, usize> {
    let low = number as u8;
    match page.len() {
        256 => Ok(low.into()),
        _ => page.binary_search_by_key(&low, |entry| (entry >> 24) as u8),
    }
}

impl<'a> Targets<'a> {
    pub fn get(self, number: i64) -> Target<'a> {
        let page = self.numbers.pages.get(&(number >> 8));
        match page.and_then(|page| Some(page[find(page, number).ok()?] & OPAQUE)) {
            None => Target::Missing,
            Some(OPAQUE) => Target::External,
            Some(plan) => Target::Instance(&self.plans[PlanId(plan)]),
        }
    }
}
