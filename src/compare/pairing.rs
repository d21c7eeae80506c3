//! Decides which member of an old set has become which member of a new one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::both::Both;
use super::digest::Digest;
use super::graph::Field;
use super::side::Side;
use super::traits::{Traits, Unpointed};
use crate::family::compare::Value;

/// How far apart the means of two digests can be if their contents agree, with a margin.
const MEAN_WINDOW: i64 = 3;

/// How many members with much the same mean are tried for one member.
const MOST_CANDIDATES: usize = 64;

/// A trait that more members than this have says too little about any one of them.
const MOST_HOLDERS: usize = 8;

/// The members of two sets, by their positions, and the pairs among them that are found so far.
pub(super) struct Pairing {
    pub unpaired: Both<Vec<usize>>,
    pub pairs: Vec<Both<usize>>,
}

impl Pairing {
    pub fn new(counts: Both<usize>) -> Self {
        Self {
            unpaired: counts.map(|count| (0..count).collect()),
            pairs: Vec::new(),
        }
    }

    /// Whether both sides still have members to pair.
    pub fn is_open(&self) -> bool {
        !self.unpaired.old.is_empty() && !self.unpaired.new.is_empty()
    }

    /// Pairs the members that have the same key, in their order. `key` also gets the side's `data`.
    pub fn by_key<T: Copy, K: Hash + Eq>(
        &mut self,
        data: Both<T>,
        key: impl Fn(T, usize) -> Option<K>,
    ) {
        if !self.is_open() {
            return;
        }
        // For each key its first new member, and for each member the next with its key, by rank.
        let mut first: FxHashMap<K, Option<usize>> = FxHashMap::default();
        let mut next = vec![None; self.unpaired.new.len()];
        for (rank, &new) in self.unpaired.new.iter().enumerate().rev() {
            next[rank] = key(data.new, new).and_then(|key| first.insert(key, Some(rank))?);
        }
        let pair = |&old: &usize| {
            let waiting = first.get_mut(&key(data.old, old)?)?;
            let rank = (*waiting)?;
            *waiting = next[rank];
            Some(Both::new(old, self.unpaired.new[rank]))
        };
        let pairs = self.unpaired.old.iter().filter_map(pair).collect();
        self.add(pairs);
    }

    /// Pairs the members that share a key with each other and with no third member.
    pub fn by_sole_key<T: Copy>(&mut self, data: Both<T>, key: impl Fn(T, usize) -> Option<u64>) {
        let keys: Both<FxHashMap<_, _>> =
            data.zip(self.unpaired.as_ref()).map(|(data, unpaired)| {
                let mut holders = FxHashMap::default();
                for (member, key) in unpaired.iter().filter_map(|&it| Some((it, key(data, it)?))) {
                    holders
                        .entry(key)
                        .and_modify(|sole| *sole = None)
                        .or_insert(Some(member));
                }
                holders
                    .into_iter()
                    .filter_map(|(key, sole)| Some((sole?, key)))
                    .collect()
            });
        self.by_key(keys.as_ref(), |keys, member| keys.get(&member).copied());
    }

    /// Sets aside the members whose digests are equal, and sorts the others by content, so that
    /// the order in the files decides nothing.
    pub fn drop_equal(&mut self, digests: Both<&[Digest]>) {
        self.by_key(digests, |digests, index| Some(digests[index].exact));
        self.pairs.clear();
        let sort = |unpaired: &mut Vec<usize>, digests: &[Digest]| {
            unpaired.sort_by_key(|&it| (digests[it].mean as i64, digests[it].exact));
        };
        sort(&mut self.unpaired.old, digests.old);
        sort(&mut self.unpaired.new, digests.new);
    }

    /// Pairs the members that may differ only within the tolerance. `accept` has the last word,
    /// and is told whether the pair is the only one that comes into question.
    pub fn by_nearness(
        &mut self,
        digests: Both<impl Fn(usize) -> Digest>,
        mut accept: impl FnMut(Both<usize>, bool) -> bool,
    ) {
        let place = |digest: Digest, index| (digest.skeleton, digest.mean as i64, index);
        let near = |digest: Digest| {
            let (skeleton, mean, _) = place(digest, 0);
            (skeleton, mean.saturating_sub(MEAN_WINDOW), 0)
                ..=(skeleton, mean.saturating_add(MEAN_WINDOW), usize::MAX)
        };
        let mut places: Both<BTreeSet<_>> = (self.unpaired.as_ref().zip(digests.as_ref()))
            .map(|(unpaired, digest)| unpaired.iter().map(|&it| place(digest(it), it)).collect());
        let mut pairs = Vec::new();
        for &old in &self.unpaired.old {
            let range = near((digests.old)(old));
            let has_rival = |places: &BTreeSet<_>| places.range(range.clone()).nth(1).is_some();
            let is_only = !has_rival(&places.old) && !has_rival(&places.new);
            let mut candidates = places.new.range(range).take(MOST_CANDIDATES);
            if let Some(&found) =
                candidates.find(|&&(.., new)| accept(Both::new(old, new), is_only))
            {
                places.new.remove(&found);
                pairs.push(Both::new(old, found.2));
            }
        }
        self.add(pairs);
    }

    /// Pairs the members that have the most in common, and then those of the same structure.
    /// If `pairs_strangers`, it goes on to pair any that are of one kind.
    pub fn by_likeness(
        &mut self,
        sides: Both<&Side>,
        members: Both<&[Value]>,
        digests: Both<&[Digest]>,
        pairs_strangers: bool,
    ) {
        if !self.is_open() {
            return;
        }
        if self.unpaired.old.len() + self.unpaired.new.len() > 2 {
            let unpointed = sides.map(Unpointed::new);
            self.by_key(
                unpointed.as_ref().zip(members),
                |(unpointed, members), it| unpointed.digest(&members[it]),
            );
        }
        let traits: Both<FxHashMap<_, _>> =
            (self.unpaired.as_ref().zip(sides.zip(members))).map(|(unpaired, (side, members))| {
                unpaired
                    .iter()
                    .map(|&it| (it, Traits::of(side, &members[it])))
                    .collect()
            });
        self.by_features(traits.as_ref());
        let data = traits.as_ref().zip(digests);
        self.by_key(data, |(traits, digests), it| {
            Some((traits[&it].group, digests[it].skeleton))
        });
        if pairs_strangers {
            self.by_key(data, |(traits, _), it| {
                Some((traits[&it].group, traits[&it].entity))
            });
            self.by_key(data, |(traits, _), it| Some(traits[&it].group));
        }
    }

    fn by_features(&mut self, traits: Both<&FxHashMap<usize, Traits>>) {
        let mut holders: FxHashMap<(u64, u64), Vec<usize>> = FxHashMap::default();
        for (rank, new) in self.unpaired.new.iter().enumerate() {
            let Traits {
                group, features, ..
            } = &traits.new[new];
            for &(feature, _) in features {
                holders.entry((*group, feature)).or_default().push(rank);
            }
        }
        let mut scores: FxHashMap<(usize, usize), u32> = FxHashMap::default();
        for (old_rank, old) in self.unpaired.old.iter().enumerate() {
            let Traits {
                group, features, ..
            } = &traits.old[old];
            for &(feature, weight) in features {
                let found = holders
                    .get(&(*group, feature))
                    .filter(|it| it.len() <= MOST_HOLDERS);
                for &new_rank in found.into_iter().flatten() {
                    *scores.entry((old_rank, new_rank)).or_default() += weight;
                }
            }
        }
        let mut scores = Vec::from_iter(scores);
        scores.sort_unstable_by_key(|&(ranks, score)| (Reverse(score), ranks));
        let mut is_taken = self
            .unpaired
            .as_ref()
            .map(|unpaired| vec![false; unpaired.len()]);
        let mut pairs = Vec::new();
        for ((old, new), _) in scores {
            if !is_taken.old[old] && !is_taken.new[new] {
                (is_taken.old[old], is_taken.new[new]) = (true, true);
                pairs.push(Both::new(self.unpaired.old[old], self.unpaired.new[new]));
            }
        }
        self.add(pairs);
    }

    fn add(&mut self, pairs: Vec<Both<usize>>) {
        let remove = |unpaired: &mut Vec<usize>, side: fn(&Both<usize>) -> usize| {
            let mut paired: Vec<_> = pairs.iter().map(side).collect();
            paired.sort_unstable();
            unpaired.retain(|member| paired.binary_search(member).is_err());
        };
        remove(&mut self.unpaired.old, |pair| pair.old);
        remove(&mut self.unpaired.new, |pair| pair.new);
        self.pairs.extend(pairs);
    }
}

/// Puts the fields of two instances side by side, in the order of their names. A group has one
/// attribute of each, or any number of attachments.
pub(super) fn group_fields<'a>(
    sides: Both<&Side>,
    contents: Both<Vec<Field<'a>>>,
) -> Vec<Both<Vec<Field<'a>>>> {
    let mut groups: BTreeMap<_, Both<Vec<_>>> = BTreeMap::new();
    for field in contents.old {
        groups
            .entry((field.name, sides.old.key_of(&field)))
            .or_default()
            .old
            .push(field);
    }
    for field in contents.new {
        groups
            .entry((field.name, sides.new.key_of(&field)))
            .or_default()
            .new
            .push(field);
    }
    groups.into_values().collect()
}
