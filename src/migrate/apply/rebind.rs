//! Gives one instance's values their places under the new schema.

use super::convert::Converter;
use crate::codec::{Aside, AttributeName, Part, Plan, Reason, Slot, Stored};
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::AttributeId;
use crate::sql::join;

/// An instance under the new schema.
pub(super) struct Rebound {
    /// In Part 21 syntax. Its unknown parts are empty here.
    pub text: String,
    /// The values of unknown parts, and retired ones.
    pub asides: Vec<Aside>,
}

/// A value that is looking for its place.
struct Held<'a> {
    /// The new keyword of the part that it stood in. A retired value stood in none.
    part: Option<String>,
    name: Option<AttributeName>,
    slot: Option<&'a Slot>,
    /// `None` if it was omitted.
    value: Option<&'a str>,
}

/// What goes in a new slot.
#[derive(Clone)]
enum Filling {
    Nothing,
    Omitted,
    Value(String),
}

/// Values follow their attributes' names. `by_position` is for a file written for the new schema.
pub(super) fn rebind(
    converter: &Converter<'_>,
    stored: &Stored,
    old: &Plan,
    new: &Plan,
    by_position: bool,
) -> Rebound {
    let correspondence = converter.forward;
    let mut pool = held_values(correspondence, stored, old);
    let mut asides = Vec::new();
    let mut fillings: Vec<Vec<Filling>> = Vec::new();
    let mut open = Vec::new();
    for (index, part) in new.parts.iter().enumerate() {
        let is_in_part = |held: &Held<'_>| held.part.as_ref() == Some(&part.keyword);
        let own: Vec<_> = pool.iter().filter(|held| is_in_part(held)).collect();
        let was_miscounted = own
            .iter()
            .any(|held| held.name.is_none() || held.value.is_none());
        let fits_as_written = was_miscounted
            && own.iter().filter(|held| held.value.is_some()).count() == part.slots.len();
        let is_nameless =
            was_unknown(correspondence, old, part) && own.iter().all(|held| held.name.is_none());
        if part.entities.is_empty() {
            let written = pool.extract_if(.., |held| is_in_part(held) && held.value.is_some());
            asides.extend((0..).zip(written).map(|(position, held)| {
                held.into_aside(Reason::Unknown, Some((part.keyword.clone(), position)))
            }));
            fillings.push(Vec::new());
        } else if by_position || fits_as_written || is_nameless {
            let written = pool
                .extract_if(.., |held| is_in_part(held))
                .filter_map(|held| held.value);
            fillings.push(
                written
                    .map(|value| Filling::Value(value.to_owned()))
                    .collect(),
            );
        } else {
            let extra = pool
                .extract_if(.., |held| is_in_part(held) && held.name.is_none())
                .filter_map(|held| held.value);
            let nothing = part.slots.iter().map(|_| Filling::Nothing);
            fillings.push(
                nothing
                    .chain(extra.map(|value| Filling::Value(value.to_owned())))
                    .collect(),
            );
            open.extend(
                part.slots
                    .iter()
                    .enumerate()
                    .map(|(position, slot)| (slot.attribute, index, position)),
            );
        }
    }
    let wanted: Vec<_> = open.iter().map(|&(attribute, ..)| attribute).collect();
    for (attribute, filling) in by_name(converter, &mut pool, wanted) {
        if let Some(&(_, part, position)) = open.iter().find(|(open, ..)| *open == attribute) {
            fillings[part][position] = filling;
        }
    }
    // A blank needs no keeping: it is what an attribute has when nothing returns to it.
    pool.retain(|held| {
        held.slot
            .is_none_or(|slot| held.value != Some(slot.blank()))
    });
    asides.extend(
        pool.into_iter()
            .map(|held| held.into_aside(Reason::Retired, None)),
    );
    let parts = join(
        new.parts
            .iter()
            .zip(&fillings)
            .filter_map(|(part, fillings)| part_text(part, fillings)),
        "",
    );
    let text = if new.signature.complex {
        format!("#{}=({parts})", stored.number)
    } else {
        format!("#{}={parts}", stored.number)
    };
    Rebound { text, asides }
}

fn was_unknown(correspondence: &Correspondence<'_>, old: &Plan, part: &Part) -> bool {
    old.parts.iter().any(|former| {
        former.entities.is_empty() && correspondence.keyword(&former.keyword) == part.keyword
    })
}

fn held_values<'a>(
    correspondence: &Correspondence<'_>,
    stored: &'a Stored,
    plan: &'a Plan,
) -> Vec<Held<'a>> {
    let from_aside = |part: Option<String>, aside: &'a Aside| Held {
        part,
        name: aside.name.clone(),
        slot: None,
        value: aside.value.as_deref(),
    };
    let mut pool = Vec::new();
    for part in &plan.parts {
        let keyword = Some(correspondence.keyword(&part.keyword));
        for slot in &part.slots {
            let (name, value) = (
                AttributeName::of(&correspondence.old.model, slot.attribute),
                stored.value(slot.attribute),
            );
            if part.is_written || value.is_some() {
                pool.push(Held {
                    part: keyword.clone(),
                    name: Some(name),
                    slot: Some(slot),
                    value,
                });
            }
        }
        pool.extend(
            Aside::in_part(&stored.asides, &part.keyword)
                .map(|aside| from_aside(keyword.clone(), aside)),
        );
    }
    // Of two values retired from one attribute, the later is stored first, and so it returns.
    pool.extend(
        stored
            .asides
            .iter()
            .filter(|aside| aside.reason == Reason::Retired)
            .map(|aside| from_aside(None, aside)),
    );
    pool
}

/// Takes from the pool the value of each of the `wanted` attributes that has one.
fn by_name(
    converter: &Converter<'_>,
    pool: &mut Vec<Held<'_>>,
    mut wanted: Vec<AttributeId>,
) -> Vec<(AttributeId, Filling)> {
    let (correspondence, new) = (converter.forward, &converter.forward.new.model);
    let live: Vec<_> = pool
        .iter()
        .filter_map(|held| Some(held.slot?.attribute))
        .collect();
    let mut take = |is_it: &dyn Fn(&Held<'_>) -> bool| {
        pool.iter()
            .position(is_it)
            .map(|index| pool.remove(index).value.map(str::to_owned))
    };
    let mut found = Vec::new();
    for (from, to) in correspondence.pair(&live, &wanted) {
        let value = take(&|held| held.slot.is_some_and(|slot| slot.attribute == from)).flatten();
        found.push((
            to,
            value.map_or(Filling::Omitted, |text| {
                Filling::Value(converter.convert(from, to, &text))
            }),
        ));
    }
    for may_have_moved in [false, true] {
        let matches = |name: &AttributeName, id| {
            name.is(new, id)
                || (may_have_moved && name.attribute.eq_ignore_ascii_case(&new[id].name))
        };
        // A blank gives way to a value that returns.
        let holds_something = |filling: &Filling| {
            !matches!(filling, Filling::Value(text) if text == "$" || text == "*") || may_have_moved
        };
        wanted.retain(|id| {
            !found
                .iter()
                .any(|(filled, filling)| filled == id && holds_something(filling))
        });
        for &id in &wanted {
            let returning = take(&|held| {
                held.slot.is_none() && held.name.as_ref().is_some_and(|name| matches(name, id))
            });
            found.extend(
                returning.map(|value| (id, value.map_or(Filling::Omitted, Filling::Value))),
            );
        }
    }
    found
}

fn part_text(part: &Part, fillings: &[Filling]) -> Option<String> {
    let written = fillings
        .iter()
        .rposition(|filling| matches!(filling, Filling::Value(_)))
        .map_or(0, |last| last + 1);
    let omitted = fillings[written..]
        .iter()
        .position(|filling| matches!(filling, Filling::Omitted));
    let length = omitted.map_or(fillings.len(), |first| written + first);
    let values = fillings[..length]
        .iter()
        .enumerate()
        .map(|(position, filling)| match filling {
            Filling::Value(text) => text.as_str(),
            _ => part.slots.get(position).map_or("$", Slot::blank),
        });
    (part.is_written || written > 0).then(|| format!("{}({})", part.keyword, join(values, ",")))
}

impl Held<'_> {
    fn into_aside(self, reason: Reason, place: Option<(String, i64)>) -> Aside {
        Aside {
            reason,
            place,
            name: self.name,
            value: self.value.map(str::to_owned),
        }
    }
}

impl Correspondence<'_> {
    /// What an old keyword is under the new schema. Only a rename changes it.
    pub(super) fn keyword(&self, old: &str) -> String {
        let successor = self
            .old
            .model
            .entity_named(old)
            .and_then(|entity| self.entity(entity));
        successor
            .map_or(old, |entity| &self.new.model[entity].name)
            .to_ascii_uppercase()
    }
}
