//! The instances that steps remove, and what their referrers get in their place.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::reader::{Datum, Record};
use crate::rules::Computed;

/// Past this many removed instances in a row, or in a circle, a reference is left to dangle.
const MAX_CHAIN: usize = 32;

/// By `_id`: the line that removes the instance, and the substitute for a reference to it.
#[derive(Default)]
pub(super) struct Removals(pub BTreeMap<i64, (usize, Computed)>);

impl Removals {
    /// The line that removes the first removed instance that `value` refers to.
    pub fn line_behind(&self, value: Datum<'_>) -> Option<usize> {
        let mut line = None;
        value.each_reference(&mut |id| line = line.or(self.0.get(&id).map(|it| it.0)));
        line
    }

    pub fn count_in(&self, ids: RangeInclusive<i64>) -> i64 {
        let from_start = self.0.range(ids.start()..);
        from_start.take_while(|(id, _)| ids.contains(id)).count() as i64
    }

    pub fn affect(&self, record: &Record) -> bool {
        let mut found = false;
        if !self.0.is_empty() {
            record.each_reference(|_, id| found |= self.0.contains_key(&id));
        }
        found
    }

    /// Whether a required attribute refers to removed instances, and nothing takes their place.
    pub fn leave_empty(&self, record: &Record) -> bool {
        let required = record.attributes().filter(|(slot, _)| !slot.optional);
        let mut affected = required.filter(|&(_, value)| self.line_behind(value).is_some());
        affected.any(|(_, value)| is_nothing(&self.substitute(computed(value))))
    }

    pub fn is_replaced_by_nothing(&self, id: i64) -> bool {
        is_nothing(&self.substitute(Computed::Reference(id)))
    }

    /// Replaces each reference to a removed instance.
    pub fn substitute(&self, mut value: Computed) -> Computed {
        self.substitute_in(&mut value, &mut Vec::new());
        value
    }

    fn substitute_in(&self, value: &mut Computed, chain: &mut Vec<i64>) {
        match value {
            Computed::Reference(id) if chain.len() < MAX_CHAIN && !chain.contains(id) => {
                if let Some((_, substitute)) = self.0.get(id) {
                    chain.push(*id);
                    *value = substitute.clone();
                    self.substitute_in(value, chain);
                    chain.pop();
                }
            }
            Computed::Typed(_, inner) => self.substitute_in(inner, chain),
            Computed::Aggregate(items) => items
                .iter_mut()
                .for_each(|it| self.substitute_in(it, chain)),
            Computed::Entity { attributes, .. } => attributes
                .iter_mut()
                .for_each(|it| self.substitute_in(&mut it.1, chain)),
            _ => {}
        }
    }
}

/// Whether it is unset, or an aggregate with nothing in it.
pub(super) fn is_nothing(value: &Computed) -> bool {
    match value {
        Computed::Indeterminate => true,
        Computed::Typed(_, inner) => is_nothing(inner),
        Computed::Aggregate(items) => items.iter().all(is_nothing),
        _ => false,
    }
}

/// A stored value in the form that an expression's result has.
pub(super) fn computed(value: Datum<'_>) -> Computed {
    match value {
        Datum::Unset | Datum::Derived | Datum::Other(_) => Computed::Indeterminate,
        Datum::Integer(integer) => Computed::Integer(integer),
        Datum::Real(real) => Computed::Real(real.get()),
        Datum::String(text) => Computed::Text(text.to_owned()),
        Datum::Binary(digits) => Computed::Binary(digits.to_owned()),
        Datum::Logical(truth) => Computed::Logical(truth),
        Datum::Enumeration(item) => Computed::Item(item.to_owned()),
        Datum::Reference(id) => Computed::Reference(id),
        Datum::Typed(it) => Computed::Typed(it.keyword.to_owned(), Box::new(computed(it.value()))),
        Datum::Aggregate(items) => Computed::Aggregate(items.map(computed).collect()),
    }
}
