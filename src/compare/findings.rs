//! Counts the differences that one walk meets, and puts the first few of each aspect into words.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::both::Both;
use super::graph::Role;
use super::path::{Path, Paths, Step};
use super::side::Side;
use super::text;
use crate::family::compare::{Aspect, Node, Value};

pub(super) struct Difference {
    pub aspect: Aspect,
    pub field: String,
    pub values: Both<Option<String>>,
    /// The instances that hold the values.
    pub holders: Both<Option<Node>>,
}

/// Where a walk stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub path: Path,
    pub aspect: Aspect,
    pub holders: Both<Option<Node>>,
}

/// The revision that has a value which the other lacks.
#[derive(Clone, Copy)]
pub(super) enum Only {
    Old,
    New,
}

pub(super) struct Findings<'a> {
    sides: Both<&'a Side>,
    /// Whether it only matters that there is a difference.
    wants_one: bool,
    pub paths: Paths<'a>,
    differences: Vec<Difference>,
    counts: BTreeMap<Aspect, usize>,
}

/// A shape that has changed at all has often changed in thousands of values.
fn most_listed(aspect: Aspect) -> usize {
    match aspect {
        Aspect::Geometry | Aspect::Appearance => 5,
        Aspect::Tolerances | Aspect::Relationships => 100,
        _ => 10_000,
    }
}

impl<'a> Findings<'a> {
    pub fn new(sides: Both<&'a Side>, wants_one: bool) -> Self {
        Self {
            sides,
            wants_one,
            paths: Paths::default(),
            differences: Vec::new(),
            counts: BTreeMap::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    pub fn has(&self, aspect: Aspect) -> bool {
        self.counts.contains_key(&aspect)
    }

    /// Whether the walk can stop.
    pub fn is_enough(&self) -> bool {
        self.wants_one && !self.is_empty()
    }

    /// Records a difference in one part of what is at `place`.
    pub fn in_part(
        &mut self,
        part: &'static str,
        place: Place,
        texts: impl FnOnce() -> Both<String>,
    ) {
        let path = self.paths.extend(place.path, Step::Part(part));
        self.record(Place { path, ..place }, || texts().map(Some));
    }

    pub fn unequal(&mut self, values: Both<&Value>, place: Place) {
        let values = self.sides.map(|side| &side.graph).zip(values);
        self.record(place, || {
            let texts = values.map(|(graph, value)| text::value(graph, value));
            match texts.are_equal() {
                true => values.map(|(graph, value)| Some(text::value_with_type(graph, value))),
                false => texts.map(Some),
            }
        });
    }

    /// Records a value that only one revision has. A group of properties is listed one by one.
    pub fn one_sided(&mut self, only: Only, value: &Value, place: Place) {
        let graph = &only.of(self.sides).graph;
        let is_itemised = place.aspect == Aspect::Properties;
        let mut pending = VecDeque::from([(value.clone(), place.path, only.of(place.holders))]);
        let mut seen = FxHashSet::default();
        while let Some((value, mut path, mut holder)) = pending.pop_front()
            && !self.is_enough()
        {
            if is_itemised && value.items().iter().any(|item| item.node().is_some()) {
                pending.extend(
                    value
                        .items()
                        .iter()
                        .map(|item| (item.clone(), path, holder)),
                );
                continue;
            }
            if let Some(node) = value.node().filter(|&node| !graph.is_object(node)) {
                holder = Some(node);
                let mut fields = if is_itemised && seen.insert(node) {
                    graph.content(node)
                } else {
                    Vec::new()
                };
                fields.retain(|field| field.role.is_none_or(|role| role == Role::Value));
                if !fields.is_empty() {
                    path = self.paths.extend(path, Step::Instance(graph, node));
                    pending.extend(fields.into_iter().map(|field| (field.value, path, holder)));
                    continue;
                }
                if is_itemised && graph.layout(node).is_known_by_label {
                    path = self.paths.extend(path, Step::Instance(graph, node));
                }
            }
            let place = Place {
                path,
                holders: only.with(holder),
                ..place
            };
            self.record(place, || only.with(Some(text::value(graph, &value))));
        }
    }

    /// The differences by aspect, with a last one for each aspect that has more than are listed.
    pub fn into_differences(self) -> Vec<Difference> {
        let mut differences = join_properties(self.differences);
        // A shape's differences stay in the order in which they were met, the nearest first.
        differences.sort_by_cached_key(|it| {
            let is_sorted = it.aspect != Aspect::Geometry;
            (
                it.aspect,
                is_sorted.then(|| (it.field.clone(), it.values.clone().into_array())),
            )
        });
        for (aspect, count) in self.counts {
            let more = count.saturating_sub(most_listed(aspect));
            differences.extend((more > 0).then(|| Difference {
                aspect,
                field: format!("and {more} more"),
                values: Both::default(),
                holders: Both::default(),
            }));
        }
        differences.sort_by_key(|difference| difference.aspect);
        differences
    }

    fn record(&mut self, place: Place, values: impl FnOnce() -> Both<Option<String>>) {
        let count = self.counts.entry(place.aspect).or_default();
        *count += 1;
        if *count <= most_listed(place.aspect) && !self.wants_one {
            self.differences.push(Difference {
                aspect: place.aspect,
                field: self.paths.text(place.path, place.aspect),
                values: values(),
                holders: place.holders,
            });
        }
    }
}

/// A property that went from one place and came in another of the same name, as from a type to its
/// occurrence, has only changed its value, if anything.
fn join_properties(differences: Vec<Difference>) -> Vec<Difference> {
    let (mut gone, mut kept): (FxHashMap<String, Vec<Difference>>, Vec<_>) = Default::default();
    let is_property = |it: &Difference| it.aspect == Aspect::Properties && !it.field.is_empty();
    for difference in differences {
        match is_property(&difference) && difference.values.new.is_none() {
            true => gone
                .entry(difference.field.clone())
                .or_default()
                .push(difference),
            false => kept.push(difference),
        }
    }
    kept.retain_mut(|came| {
        let is_new = is_property(came) && came.values.old.is_none();
        let Some(went) = gone
            .get_mut(&came.field)
            .filter(|_| is_new)
            .and_then(Vec::pop)
        else {
            return true;
        };
        (came.values.old, came.holders.old) = (went.values.old, went.holders.old);
        !came.values.are_equal()
    });
    kept.extend(gone.into_values().flatten());
    kept
}

impl Only {
    fn of<T>(self, both: Both<T>) -> T {
        match self {
            Self::Old => both.old,
            Self::New => both.new,
        }
    }

    fn with<T>(self, value: Option<T>) -> Both<Option<T>> {
        match self {
            Self::Old => Both::new(value, None),
            Self::New => Both::new(None, value),
        }
    }
}
