//! Drafts the steps that a change of schema still needs.
//!
//! A line that takes a decision is a remark, so that the draft can be used as it is printed.

use std::collections::BTreeSet;

use crate::codec::{Plan, Signature};
use crate::mapping::Shape;
use crate::migrate::correspondence::Correspondence;
use crate::migrate::diff::{Diff, Effect, effect_of_retyping};
use crate::migrate::names::declaration;
use crate::migrate::renames::{Renames, Snippet, Step, Verb};
use crate::resolve::model::{AttributeId, EntityId, Named};
use crate::sql::join;

struct Drafter<'a> {
    correspondence: &'a Correspondence<'a>,
    /// The given steps, each with the old entity or type that it is about.
    steps: Vec<(Named, &'a Step)>,
    /// What may merely be renamed. It gets no step, as the rename is suggested.
    suggested: BTreeSet<&'a str>,
    lines: Vec<String>,
}

/// Fills in the draft, and marks the changes that the given steps take care of.
pub(in crate::migrate) fn add_draft(
    diff: &mut Diff,
    correspondence: &Correspondence<'_>,
    renames: &Renames,
) {
    let old = correspondence.old;
    let named = |step: &Step| declaration(old, "old", step.subject.declaration()).ok();
    let steps = renames
        .steps
        .iter()
        .filter_map(|it| Some((named(it)?, it)))
        .collect();
    let suggested = diff
        .likely_renames
        .iter()
        .filter_map(|it| it.split(' ').next())
        .collect();
    let mut drafter = Drafter {
        correspondence,
        steps,
        suggested,
        lines: Vec::new(),
    };
    for entity in old.entity_ids() {
        drafter.entity(entity);
    }
    for change in diff
        .changes
        .iter_mut()
        .filter(|it| it.effect == Effect::SetsAside)
    {
        let mut names = change.subject.split('.');
        let entity = names.next().and_then(|it| old.model.entity_named(it));
        let step = entity.and_then(|entity| match names.next() {
            None => drafter.fate(entity),
            Some(name) => drafter.step_about(entity, name),
        });
        if let Some(line) = step.map(|it| &it.subject.name.line) {
            change.effect = Effect::Converts;
            change.description += &format!(" (see {}:{})", line.file, line.number);
        }
    }
    // A line about a supertype comes up again for each of its subtypes.
    let mut seen = BTreeSet::new();
    drafter.lines.retain(|it| seen.insert(it.clone()));
    diff.draft = drafter.lines;
}

impl<'a> Drafter<'a> {
    /// The steps about an entity and its supertypes.
    fn steps_of(&self, entity: EntityId) -> impl Iterator<Item = (EntityId, &'a Step)> {
        self.steps
            .iter()
            .filter_map(move |&(named, step)| match named {
                Named::Entity(it) if self.correspondence.old.is_a(entity, it) => Some((it, step)),
                _ => None,
            })
    }

    /// The step that turns or removes an entity's instances. One without a condition comes first.
    fn fate(&self, entity: EntityId) -> Option<&'a Step> {
        let decides = |(it, step): &(EntityId, &Step)| match step.verb {
            Verb::Turn(_) => *it == entity,
            Verb::Drop => step.subject.owner.is_none(),
            _ => matches!(step.verb, Verb::Unwrap | Verb::Fold(_)),
        };
        let steps = self.steps_of(entity).filter(decides).map(|(_, step)| step);
        steps.min_by_key(|it| it.condition.is_some())
    }

    /// A step that drops, assigns or reads the attribute with this name.
    fn step_about(&self, entity: EntityId, name: &str) -> Option<&'a Step> {
        let names = |text: &Snippet| {
            text.words().any(|it| {
                it.replace('_', "")
                    .eq_ignore_ascii_case(&name.replace('_', ""))
            })
        };
        self.steps_of(entity)
            .map(|(_, step)| step)
            .find(|step| match &step.verb {
                Verb::Assign(_, value) => names(&step.subject.name) || names(value),
                Verb::Drop => names(&step.subject.name),
                _ => false,
            })
    }

    fn entity(&mut self, entity: EntityId) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        if old.model[entity].is_abstract || self.suggested.contains(&*old.model[entity].name) {
            return;
        }
        let successor = self
            .correspondence
            .entity(entity)
            .filter(|&it| !new.model[it].is_abstract);
        let target = match self
            .fate(entity)
            .map(|it| (&it.verb, it.condition.is_some()))
        {
            Some((_, true)) if successor.is_some() => successor,
            Some((Verb::Turn(name), _)) => match declaration(new, "new", name) {
                Ok(Named::Entity(target)) => Some(target),
                _ => None,
            },
            Some(_) => None,
            None => successor.or_else(|| self.removed(entity)),
        };
        if let Some(target) = target {
            self.attributes(entity, target);
        }
    }

    /// Drafts a removed entity's fate, and gives what it is turned into, if that is evident.
    fn removed(&mut self, entity: EntityId) -> Option<EntityId> {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let (name, attributes) = (
            &old.model[entity].name,
            Vec::from_iter(old.all_attributes(entity)),
        );
        let supertypes = self
            .correspondence
            .survivors(old.model[entity].supertypes.iter().copied());
        let parent = supertypes
            .map(|(_, it)| it)
            .find(|&it| !new.model[it].is_abstract);
        let holds_references = |it: AttributeId| old.reference_column(it).is_some();
        self.lines.push(match (parent, &attributes[..]) {
            (Some(parent), _) => format!("turn {name} into {}", new.model[parent].name),
            _ if self.becomes_value(entity) => format!("-- fold {name} into ..."),
            (None, &[only]) if holds_references(only) => {
                format!("unwrap {name}.{}", old.model[only].name)
            }
            _ => format!("-- turn {name} into ..."),
        });
        parent
    }

    /// Whether an attribute that could refer to it will hold a plain value.
    fn becomes_value(&self, entity: EntityId) -> bool {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let mut attributes = old
            .entity_ids()
            .flat_map(|it| old.attribute_ids(it))
            .filter(|&it| self.referents(it).contains(&entity));
        attributes.any(|from| {
            let mut pairs = self.correspondence.pairs_of(from.entity).into_iter();
            pairs.any(|(it, to)| it == from && new.reference_column(to).is_none())
        })
    }

    /// The entities that an old attribute's type names.
    fn referents(&self, attribute: AttributeId) -> Vec<EntityId> {
        let old = self.correspondence.old;
        match old.innermost(old.shape(&old.model[attribute].ty)).1 {
            Shape::Entity(entity) => Vec::from_iter(entity),
            Shape::Select(Some(select)) => old.members(select).entities.clone(),
            _ => Vec::new(),
        }
    }

    fn attributes(&mut self, entity: EntityId, target: EntityId) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let before = Vec::from_iter(old.all_attributes(entity));
        let after = Plan::new(new, Signature::new(false, [&new.model[target].name]));
        let pairs = self
            .correspondence
            .pair(&before, &Vec::from_iter(new.all_attributes(target)));
        // A line is about the highest entity that it is true of, as subtypes inherit it.
        let subject = |is_true_of: &dyn Fn(EntityId) -> bool| {
            let highest = old.model[entity].lineage.iter().find(|&&it| is_true_of(it));
            &old.model[*highest.unwrap_or(&entity)].name
        };
        for &lost in before
            .iter()
            .filter(|&&it| pairs.iter().all(|pair| pair.0 != it))
        {
            let name = &old.model[lost].name;
            let path = format!("{}.{name}", old.model[lost.entity].name);
            if self.step_about(entity, name).is_none() && !self.suggested.contains(&*path) {
                let loses_it = |it| {
                    self.correspondence.entity(it).is_some()
                        && self.correspondence.lost_attributes(it).contains(&lost)
                };
                self.lines
                    .push(format!("-- drop {}.{name}", subject(&loses_it)));
            }
        }
        for slot in after.slots().filter(|it| !it.derived) {
            let (to, name) = (slot.attribute, &new.model[slot.attribute].name);
            let from = pairs.iter().find(|it| it.1 == to).map(|it| it.0);
            let verb = match from {
                _ if self.step_about(entity, name).is_some() => None,
                Some(from) if self.loses_values(from, to) => Some("set"),
                _ if !new.model[to].optional && from.is_none_or(|it| old.model[it].optional) => {
                    Some("default")
                }
                _ => None,
            };
            let has_it = |it| {
                self.correspondence
                    .entity(it)
                    .is_some_and(|it| new.is_a(it, to.entity))
            };
            self.lines
                .extend(verb.map(|verb| format!("-- {verb} {}.{name} = ...", subject(&has_it))));
            self.lines.extend(from.and_then(|from| self.map(from, to)));
        }
    }

    /// Whether the new type has no place for old values, other than references to what is removed.
    fn loses_values(&self, from: AttributeId, to: AttributeId) -> bool {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let referents = self.referents(from);
        let all_go = !referents.is_empty()
            && referents
                .iter()
                .all(|&it| self.correspondence.entity(it).is_none());
        !all_go
            && effect_of_retyping(self.correspondence, &old.model[from].ty, &new.model[to].ty)
                == Effect::SetsAside
    }

    fn map(&self, from: AttributeId, to: AttributeId) -> Option<String> {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let (before, after) = self.correspondence.shapes(from, to);
        let (shape @ Shape::Enumeration(before), Shape::Enumeration(after)) =
            (old.innermost(before).1, new.innermost(after).1)
        else {
            return None;
        };
        let [_, mut lost] = self.correspondence.item_changes(before, after);
        let is_it = |it: &_| matches!((old.shape_of(*it), shape), (Shape::Enumeration(a), Shape::Enumeration(b)) if std::ptr::eq(a, b));
        let ty = lost.first().and_then(|_| old.type_ids().find(is_it))?;
        lost.retain(|it| {
            !self
                .suggested
                .contains(&*format!("{}.{it}", old.model[ty].name))
        });
        let is_mapped = self
            .steps
            .iter()
            .any(|&(named, _)| named == Named::Type(ty));
        let items = join(lost.iter().map(|it| format!("{it} -> ...")), ", ");
        (!is_mapped && !lost.is_empty()).then(|| format!("-- map {}: {items}", old.model[ty].name))
    }
}
