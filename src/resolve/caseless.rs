//! Identifiers as keys, without a lower-cased copy of each.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

/// A name that equals, hashes and sorts as its lower-case form does.
#[derive(Debug, Clone, Copy)]
pub(super) struct Caseless<'a>(pub &'a str);

impl PartialEq for Caseless<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.eq_ignore_ascii_case(other.0)
    }
}

impl Eq for Caseless<'_> {}

impl Hash for Caseless<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // The two cases of a letter differ only in this bit.
        const CASE_BIT: u8 = 0x20;
        let (words, rest) = self.0.as_bytes().as_chunks::<8>();
        for &word in words {
            state.write_u64(u64::from_ne_bytes(word) | u64::from_ne_bytes([CASE_BIT; 8]));
        }
        state.write_u64(
            rest.iter()
                .fold(0, |word, &byte| word << 8 | u64::from(byte | CASE_BIT)),
        );
    }
}

impl Ord for Caseless<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let lower = |byte: u8| byte.to_ascii_lowercase();
        self.0.bytes().map(lower).cmp(other.0.bytes().map(lower))
    }
}

impl PartialOrd for Caseless<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
