//! A cache that is bounded by bytes.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// What a map's slot and the allocator add to each entry or addition, roughly.
const OVERHEAD: usize = 64;

/// Keeps what was used lately. When the recent entries fill half the budget, the older ones go.
///
/// Unlike in an LRU list, a hit on a recent entry is one lookup and writes nothing.
pub(super) struct Cache<K, V> {
    /// Each value with its size.
    recent: FxHashMap<K, (V, usize)>,
    older: FxHashMap<K, (V, usize)>,
    recent_bytes: usize,
    budget: usize,
}

impl<K: Copy + Eq + Hash, V> Cache<K, V> {
    pub fn new(budget: usize) -> Self {
        Self {
            recent: FxHashMap::default(),
            older: FxHashMap::default(),
            recent_bytes: 0,
            budget,
        }
    }

    /// Gives what `read` makes of the entry, if there is one.
    #[inline]
    pub fn get<T>(&mut self, key: K, read: impl FnOnce(&mut V) -> T) -> Option<T> {
        if let Some((value, _)) = self.recent.get_mut(&key) {
            return Some(read(value));
        }
        let (value, bytes) = self.older.remove(&key)?;
        Some(read(self.grow(key, || (value, bytes), 0)))
    }

    /// The entry, without counting it as used.
    pub fn peek(&self, key: K) -> Option<&V> {
        let entry = self.recent.get(&key).or_else(|| self.older.get(&key));
        entry.map(|(value, _)| value)
    }

    /// The entry, to which the caller adds `bytes`. If there is none, `new` gives one and its size.
    pub fn grow(&mut self, key: K, new: impl FnOnce() -> (V, usize), bytes: usize) -> &mut V {
        if self.recent_bytes > self.budget / 2 {
            std::mem::swap(&mut self.recent, &mut self.older);
            self.recent.clear();
            self.recent_bytes = 0;
        }
        let (value, size) = self.recent.entry(key).or_insert_with(|| {
            let entry = self.older.remove(&key).unwrap_or_else(new);
            self.recent_bytes += entry.1;
            entry
        });
        *size += bytes + OVERHEAD;
        self.recent_bytes += bytes + OVERHEAD;
        value
    }
}
