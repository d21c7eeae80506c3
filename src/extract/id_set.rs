//! A set of ids that stays small when it holds most of a large file.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

/// One bit for each id, in words of 64 neighbouring ids.
#[derive(Default)]
pub(super) struct IdSet {
    words: FxHashMap<i64, u64>,
}

impl IdSet {
    /// Whether it is new.
    pub fn insert(&mut self, id: i64) -> bool {
        let word = self.words.entry(id >> 6).or_default();
        let is_new = *word & bit(id) == 0;
        *word |= bit(id);
        is_new
    }

    pub fn contains(&self, id: i64) -> bool {
        let word = self.words.get(&(id >> 6));
        word.is_some_and(|word| word & bit(id) != 0)
    }

    /// Those that lie in `range`, in order.
    pub fn within(&self, range: RangeInclusive<i64>) -> impl DoubleEndedIterator<Item = i64> {
        let wanted = range.start() >> 6..=range.end() >> 6;
        let mut words = Vec::from_iter(self.words.iter().filter(|(at, _)| wanted.contains(at)));
        words.sort_unstable();
        let ids = words.into_iter().flat_map(|(&at, &word)| {
            (at << 6..=at << 6 | 63).filter(move |&id| word & bit(id) != 0)
        });
        ids.filter(move |id| range.contains(id))
    }
}

fn bit(id: i64) -> u64 {
    1 << (id & 63)
}
