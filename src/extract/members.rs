//! The instances of an extract so far, and the questions that decide whether another joins.

use rustc_hash::FxHashSet;

use super::id_set::IdSet;
use super::policy::{Effect, Policy};
use crate::Result;
use crate::codec::NumberMap;
use crate::database::files::File;
use crate::reader::{Datum, RecordReader, SharedRecord};

/// Why an instance is exported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// It was selected, or is a part of what was.
    Chosen,
    /// Another instance would be incomplete without it.
    Needed,
}

pub(super) struct Members<'r, 'a> {
    pub reader: &'r RecordReader<'a>,
    pub exported: IdSet,
    pub chosen: IdSet,
    /// The type of each exported instance.
    pub numbers: NumberMap,
    /// The ids that are referred to, and that the file does not define.
    pub undefined: IdSet,
    /// Those whose references, either way, are still to be followed.
    pending: Vec<i64>,
}

/// The subjects to which an instance leads, by way of other instances that are not exported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    NoSubject,
    OnlyExported,
    /// With the first such subject, or `None` if a shared list would lose all its elements.
    LeftOut(Option<i64>),
}

impl<'r, 'a> Members<'r, 'a> {
    pub fn new(reader: &'r RecordReader<'a>, file: &File) -> Result<Self> {
        Ok(Self {
            reader,
            exported: IdSet::default(),
            chosen: IdSet::default(),
            undefined: IdSet::default(),
            numbers: reader.external_numbers(file)?,
            pending: Vec::new(),
        })
    }

    pub fn add(&mut self, id: i64, reason: Reason) -> Result<()> {
        if !self.exported.contains(id) {
            let Some(record) = self.reader.get(id)? else {
                self.undefined.insert(id);
                return Ok(());
            };
            self.numbers.define(record.number(), Some(record.ty.id));
        }
        let is_newly_chosen = reason == Reason::Chosen && self.chosen.insert(id);
        if self.exported.insert(id) || is_newly_chosen {
            self.pending.push(id);
        }
        Ok(())
    }

    /// Adds all that `value` refers to.
    pub fn add_targets(&mut self, value: Datum<'_>, reason: Reason) -> Result<()> {
        let mut outcome = Ok(());
        value.each_reference(&mut |id| {
            if outcome.is_ok() {
                outcome = self.add(id, reason);
            }
        });
        outcome
    }

    pub fn next_pending(&mut self) -> Result<Option<SharedRecord>> {
        self.pending
            .pop()
            .map_or(Ok(None), |id| self.reader.get(id))
    }

    pub fn is_settled(&self) -> bool {
        self.pending.is_empty()
    }

    /// What exporting `start` for `reason` would take with it.
    pub fn reach(&self, policy: &Policy<'_>, start: i64, reason: Reason) -> Result<Reach> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([start]), vec![start]);
        let mut reach = Reach::NoSubject;
        while let Some(id) = pending.pop() {
            let Some(record) = self.reader.get(id)? else {
                continue;
            };
            let rules = policy.of(&record);
            if id != start && self.exported.contains(id) {
                if rules.is_subject {
                    reach = Reach::OnlyExported;
                }
                continue;
            }
            if id != start && (rules.is_subject || self.is_claimed(policy, id)?) {
                return Ok(Reach::LeftOut(Some(id)));
            }
            let is_cut = reason == Reason::Needed;
            let mut follow = |id| pending.extend(seen.insert(id).then_some(id));
            for (slot, value) in record.attributes() {
                if !(is_cut && rules.shared.contains(&slot.attribute)) {
                    value.each_reference(&mut follow);
                } else if self.would_be_emptied(value) {
                    return Ok(Reach::LeftOut(None));
                }
            }
        }
        Ok(reach)
    }

    /// Whether it may come only with an instance that refers to it, and that one is left out.
    pub fn is_claimed(&self, policy: &Policy<'_>, id: i64) -> Result<bool> {
        for referrer in self.reader.referrers(id, None)?.iter() {
            let effects = referrer.attribute.map_or(&[][..], |it| policy.effects(it));
            for claim in effects.iter().filter(|it| it.effect == Effect::Claim) {
                let holder = self.reader.get(referrer.id)?;
                if !self.exported.contains(referrer.id)
                    && holder.is_some_and(|it| it.is_a(claim.holder))
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether a shared aggregate has elements, and would lose them all.
    fn would_be_emptied(&self, value: Datum<'_>) -> bool {
        let mut items = value.items();
        items.len() > 0 && items.all(|item| self.is_cut(item))
    }

    /// Whether an element of a shared attribute is dropped.
    pub fn is_cut(&self, item: Datum<'_>) -> bool {
        matches!(item, Datum::Reference(id) if !self.exported.contains(id))
    }
}
