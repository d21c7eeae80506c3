//! Gives one instance's values their places under the new schema.
//!
//! Values follow their attributes' names where they have names, and their positions otherwise.
//! Those that find no place are retired to `_aside`, from where a later migration may restore them.

use super::convert::Converter;
use crate::codec::{Aside, AttributeName, Part, Plan, Reason, Slot};
use crate::migrate::new_instance::{NewInstance, NewValue};
use crate::reader::{Datum, Record};
use crate::resolve::model::{AttributeId, Model};

/// A value that has no new place yet.
struct OldValue<'a> {
    /// The position of the new part that continues the one that it stood in, if there is one.
    part: Option<usize>,
    origin: Origin<'a>,
}

#[derive(Clone, Copy)]
enum Origin<'a> {
    /// The value is `None` if the file omitted it.
    Attribute(&'a Slot, Option<Datum<'a>>),
    Aside(&'a Aside),
}

struct Rebinding<'a, 'p> {
    converter: &'a Converter<'a>,
    record: &'a Record,
    unplaced: Vec<OldValue<'a>>,
    instance: NewInstance<'p>,
}

/// `by_position` is for a file that was written for the new schema.
pub(super) fn rebind<'p>(
    converter: &Converter<'_>,
    record: &Record,
    new: &'p Plan,
    by_position: bool,
) -> NewInstance<'p> {
    let instance = NewInstance::blank(record.number(), new);
    let mut rebinding = Rebinding {
        converter,
        record,
        unplaced: Vec::new(),
        instance,
    };
    rebinding.gather();
    let mut by_name = Vec::new();
    for (index, part) in new.parts.iter().enumerate() {
        if part.entities.is_empty() {
            rebinding.keep_unknown(index, part);
        } else if by_position || rebinding.has_only_positions(index, part) {
            rebinding.instance.parts[index] = rebinding.take_values(index, |_| true);
        } else {
            let extras = rebinding.take_values(index, |it| !it.has_name());
            rebinding.instance.parts[index].extend(extras);
            by_name.extend(part.slots.iter().map(|slot| slot.attribute));
        }
    }
    rebinding.follow_names(&by_name);
    rebinding.restore(&by_name);
    rebinding.retire_rest()
}

impl<'a, 'p> Rebinding<'a, 'p> {
    /// Lists the instance's values in the order in which they are written, and then its retired ones.
    fn gather(&mut self) {
        let asides = self.record.asides();
        for written in self.record.parts() {
            let part = self.successor_of(written.part);
            let values = written.values.map(Some).chain(std::iter::repeat(None));
            let slots = written.part.slots.iter().zip(values);
            let origins = (slots.map(|(slot, value)| Origin::Attribute(slot, value)))
                .chain(Aside::in_part(asides, &written.part.keyword).map(Origin::Aside));
            self.unplaced
                .extend(origins.map(|origin| OldValue { part, origin }));
        }
        // Of two values retired from one attribute, the later is stored first, and so it is restored.
        let retired = asides.iter().filter(|it| it.reason == Reason::Retired);
        self.unplaced.extend(
            retired
                .map(Origin::Aside)
                .map(|origin| OldValue { part: None, origin }),
        );
    }

    fn successor_of(&self, old: &Part) -> Option<usize> {
        let new = self.instance.plan;
        if !new.signature.complex && !self.record.ty.signature.complex {
            return Some(0);
        }
        let keyword = self.converter.forward.keyword(&old.keyword);
        new.parts.iter().position(|it| it.keyword == keyword)
    }

    /// Whether the old schema gave a part's values no names, or evidently not the right ones: it
    /// did not know the entity, or they were too many or too few for it and are just enough now.
    fn has_only_positions(&self, index: usize, part: &Part) -> bool {
        let own = || {
            (self.unplaced.iter())
                .filter(|it| it.part == Some(index))
                .map(|it| it.origin)
        };
        let mut unknown = self
            .record
            .ty
            .parts
            .iter()
            .filter(|it| it.entities.is_empty());
        let was_unknown = unknown.any(|it| self.successor_of(it) == Some(index));
        let was_miscounted = own().any(|it| !it.has_name() || !it.is_written());
        (was_unknown && !own().any(Origin::has_name))
            || (was_miscounted && own().filter(|it| it.is_written()).count() == part.slots.len())
    }

    /// Takes the `wanted` values of a part, in order and unconverted.
    fn take_values(&mut self, part: usize, wanted: impl Fn(Origin<'_>) -> bool) -> Vec<NewValue> {
        let taken = (self.unplaced).extract_if(.., |it| it.part == Some(part) && wanted(it.origin));
        let texts = taken.filter_map(|it| it.origin.text(self.record.base));
        texts.map(NewValue::Text).collect()
    }

    /// The values of a part that the new schema does not know keep both their positions and names.
    fn keep_unknown(&mut self, index: usize, part: &Part) {
        let (model, base) = (&self.converter.forward.old.model, self.record.base);
        let written =
            (self.unplaced).extract_if(.., |it| it.part == Some(index) && it.origin.is_written());
        for (position, it) in (0..).zip(written) {
            let place = Some((part.keyword.clone(), position));
            self.instance.asides.push(Aside {
                reason: Reason::Unknown,
                place,
                ..it.origin.retired(model, base)
            });
        }
    }

    /// Converts each value whose attribute continues as one of `wanted`.
    fn follow_names(&mut self, wanted: &[AttributeId]) {
        let present = Vec::from_iter(self.unplaced.iter().filter_map(|it| it.origin.attribute()));
        for (from, to) in self.converter.forward.pair(&present, wanted) {
            let value = match self.take(|it| it.attribute() == Some(from)) {
                Some(Origin::Attribute(_, Some(value))) => {
                    NewValue::Text(self.converter.convert(from, to, value, self.record.base))
                }
                _ => NewValue::Omitted,
            };
            self.instance.set(to, value);
            self.instance.successors.push((from, to));
        }
    }

    /// Restores the values that an earlier migration set aside. One that was of the very attribute
    /// also replaces a `$`. One that only has its name needs an attribute that has got nothing.
    fn restore(&mut self, wanted: &[AttributeId]) {
        let model = &self.converter.forward.new.model;
        for (is_exact, &id) in [true, false]
            .into_iter()
            .flat_map(|it| std::iter::repeat(it).zip(wanted))
        {
            let is_free = match self.instance.get(id) {
                Some(NewValue::Text(_)) => is_exact && self.instance.text_of(id).is_none(),
                other => matches!(other, Some(NewValue::Blank)),
            };
            let belongs = |origin: Origin<'_>| match origin {
                Origin::Aside(Aside {
                    name: Some(name), ..
                }) if is_exact => name.is(model, id),
                Origin::Aside(Aside {
                    name: Some(name), ..
                }) => name.attribute.eq_ignore_ascii_case(&model[id].name),
                _ => false,
            };
            if is_free && let Some(origin) = self.take(belongs) {
                let value = origin.text(self.record.base);
                self.instance
                    .set(id, value.map_or(NewValue::Omitted, NewValue::Text));
            }
        }
    }

    /// A blank is not kept, as it is what an attribute gets when nothing is restored to it.
    fn retire_rest(mut self) -> NewInstance<'p> {
        for OldValue { origin, .. } in self.unplaced {
            let aside = origin.retired(&self.converter.forward.old.model, self.record.base);
            if !matches!(origin, Origin::Attribute(slot, _) if aside.value.as_deref() == Some(slot.blank()))
            {
                self.instance.asides.push(aside);
            }
        }
        self.instance
    }

    fn take(&mut self, is_it: impl Fn(Origin<'_>) -> bool) -> Option<Origin<'a>> {
        let index = self.unplaced.iter().position(|it| is_it(it.origin))?;
        Some(self.unplaced.remove(index).origin)
    }
}

impl Origin<'_> {
    fn attribute(self) -> Option<AttributeId> {
        match self {
            Self::Attribute(slot, _) => Some(slot.attribute),
            Self::Aside(_) => None,
        }
    }

    fn has_name(self) -> bool {
        !matches!(self, Self::Aside(Aside { name: None, .. }))
    }

    fn is_written(self) -> bool {
        !matches!(
            self,
            Self::Attribute(_, None) | Self::Aside(Aside { value: None, .. })
        )
    }

    fn text(self, base: i64) -> Option<String> {
        match self {
            Self::Attribute(_, value) => value.map(|value| value.to_text(base)),
            Self::Aside(aside) => aside.value.clone(),
        }
    }

    fn retired(self, old: &Model, base: i64) -> Aside {
        let name = match self {
            Self::Attribute(slot, _) => Some(AttributeName::of(old, slot.attribute)),
            Self::Aside(aside) => aside.name.clone(),
        };
        Aside {
            reason: Reason::Retired,
            place: None,
            name,
            value: self.text(base),
        }
    }
}
