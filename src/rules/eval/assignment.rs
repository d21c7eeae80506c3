//! Assigns to a variable or to a part of one.
//!
//! An assignment to a part that does not exist makes the whole variable `?`, so that whatever
//! depends on it is unknown and not wrong.

use std::rc::Rc;

use smallvec::SmallVec;

use super::layout::Access;
use super::{Evaluated, Evaluator};
use crate::resolve::model::EntityId;
use crate::rules::program::{Place, SelectorId, Step};
use crate::rules::value::{Size, Value};

/// A [`Step`] with its indexes worked out.
#[derive(Clone, Copy)]
enum Part {
    Attribute(SelectorId),
    Group(EntityId),
    Range(Option<i64>, Option<i64>),
}

impl Evaluator<'_, '_> {
    pub(super) fn assign(&mut self, place: &Place, value: Value) -> Evaluated<()> {
        let mut value = self.convert(value, &place.ty)?;
        let position = self.position(place.variable);
        if !place.steps.is_empty() {
            let parts = place.steps.iter().map(|step| self.part_at(step));
            let parts: SmallVec<[Part; 4]> = parts.collect::<Evaluated<_>>()?;
            let whole = std::mem::take(&mut self.stack[position]);
            value = self.replaced(whole, &parts, value)?.unwrap_or_default();
            value = self.within_limits(value)?;
        }
        self.stack[position] = value;
        Ok(())
    }

    fn part_at(&mut self, step: &Step) -> Evaluated<Part> {
        Ok(match step {
            Step::Attribute(selector) => Part::Attribute(*selector),
            Step::Group(entity) => Part::Group(*entity),
            Step::Index(index) => {
                let index = self.evaluate(index)?.as_integer();
                Part::Range(index, index)
            }
            Step::Range(first, last) => Part::Range(
                self.evaluate(first)?.as_integer(),
                self.evaluate(last)?.as_integer(),
            ),
        })
    }

    /// `whole` with `new` where `parts` lead, or `None` if they lead nowhere.
    fn replaced(&mut self, whole: Value, parts: &[Part], new: Value) -> Evaluated<Option<Value>> {
        let Some((&part, rest)) = parts.split_first() else {
            return Ok(Some(new));
        };
        self.nested(|it| match (part, whole) {
            (Part::Group(entity), whole) => {
                let whole = it.in_group(whole, entity);
                it.replaced(whole, rest, new)
            }
            (Part::Attribute(selector), whole) => it.with_attribute(whole, selector, rest, new),
            (Part::Range(Some(index), last), Value::Aggregate(mut aggregate, tag))
                if last == Some(index) =>
            {
                let Some(position) = aggregate.position(index) else {
                    return Ok(None);
                };
                it.spend(if Rc::strong_count(&aggregate) > 1 {
                    aggregate.len()
                } else {
                    0
                })?;
                let elements = Rc::make_mut(&mut aggregate);
                let old = elements.replace(position, Value::Indeterminate);
                let replaced = it
                    .replaced(old, rest, new)?
                    .map(|new| elements.replace(position, new));
                Ok(replaced.map(|_| Value::Aggregate(aggregate, tag)))
            }
            (Part::Range(Some(first), Some(last)), whole) if rest.is_empty() => {
                it.spend(whole.size().values as usize)?;
                Ok(match (&whole, &new) {
                    (Value::Text(old, _), Value::Text(new, _)) => {
                        spliced(old, first, last, new).map(Value::text)
                    }
                    (Value::Binary(old, _), Value::Binary(new, _)) => {
                        spliced(old, first, last, new).map(Value::binary)
                    }
                    _ => None,
                })
            }
            _ => Ok(None),
        })
    }

    /// A stored instance is copied, as rules never change the data.
    fn with_attribute(
        &mut self,
        mut whole: Value,
        selector: SelectorId,
        rest: &[Part],
        new: Value,
    ) -> Evaluated<Option<Value>> {
        if let Value::Stored(_, layout) = whole {
            whole = self.copy(layout, &[&whole], |_| true)?;
        }
        let Value::Constructed(mut instance) = whole else {
            return Ok(None);
        };
        let (slot, old) = match self.layouts.access(self.program, instance.layout, selector) {
            Access::Slot(slot) => (
                slot,
                std::mem::take(&mut Rc::make_mut(&mut instance).values[slot as usize]),
            ),
            Access::BoundedSlot(slot, _) => (
                slot,
                self.attribute(&Value::Constructed(instance.clone()), selector)?,
            ),
            _ => return Ok(None),
        };
        let Some(new) = self.replaced(old, rest, new)? else {
            return Ok(None);
        };
        let (slot, copy) = (slot as usize, Rc::make_mut(&mut instance));
        let attribute = self.layouts[copy.layout].slots[slot].attribute;
        copy.values[slot] = self.convert(new, &self.program.declaration(attribute).ty)?;
        copy.size = Size::of(&copy.values);
        Ok(Some(Value::Constructed(instance)))
    }
}

/// `old` with `new` in place of the characters from `first` to `last`.
fn spliced(old: &str, first: i64, last: i64, new: &str) -> Option<String> {
    let (before, through) = (
        usize::try_from(first.checked_sub(1)?).ok()?,
        usize::try_from(last).ok()?,
    );
    let characters = old
        .chars()
        .take(before)
        .chain(new.chars())
        .chain(old.chars().skip(through));
    (before < through && through <= old.chars().count()).then(|| characters.collect())
}
