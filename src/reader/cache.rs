//! A cache that is bounded by bytes.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// What a map's slot and the allocator add to each entry, roughly.
const ENTRY_OVERHEAD: usize = 112;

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

impl<K: Copy + Eq + Hash, V: Clone> Cache<K, V> {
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
        let (mut value, bytes) = self.older.remove(&key)?;
        let result = read(&mut value);
        self.insert(key, value, bytes);
        Some(result)
    }

    pub fn contains(&self, key: K) -> bool {
        self.recent.contains_key(&key) || self.older.contains_key(&key)
    }

    pub fn insert(&mut self, key: K, value: V, bytes: usize) {
        if self.recent_bytes > self.budget / 2 {
            std::mem::swap(&mut self.recent, &mut self.older);
            self.recent.clear();
            self.recent_bytes = 0;
        }
        self.recent_bytes += bytes + ENTRY_OVERHEAD;
        self.recent.insert(key, (value, bytes));
    }
}
