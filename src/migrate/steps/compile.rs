//! Finds what each step names in the two schemas.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::formula::{Compiler, Formula};
use crate::mapping::Shape;
use crate::migrate::compatibility::value_members;
use crate::migrate::correspondence::Correspondence;
use crate::migrate::names::{attribute, declaration, enumeration_with};
use crate::migrate::renames::{Assignment, Line, Renames, Snippet, Step, Verb};
use crate::resolve::model::{AttributeId, EntityId, Enumeration, Named};
use crate::{Result, Schema};

pub(in crate::migrate) struct Steps<'a> {
    pub(super) correspondence: &'a Correspondence<'a>,
    pub(super) compiler: Compiler<'a>,
    /// The lines that the steps stand in, each once.
    pub(super) lines: Vec<Arc<Line>>,
    pub(super) of_entities: Vec<EntityStep>,
    pub(super) maps: Vec<ItemMap<'a>>,
}

pub(super) struct EntityStep {
    /// A position in [`Steps::lines`].
    pub line: usize,
    /// The old entity whose instances it applies to.
    pub entity: EntityId,
    pub condition: Option<Formula>,
    pub action: Action,
}

pub(super) enum Action {
    /// Into this new entity.
    Turn(EntityId),
    Remove(Substitute),
    /// Removes an instance that removals leave without a required value.
    Prune,
    DropValue(AttributeId),
    Assign {
        kind: Assignment,
        /// The attribute's name in lower case, as several new entities may have one.
        name: String,
        value: Formula,
        /// The old attributes that the value names.
        reads: Vec<AttributeId>,
    },
}

/// What those who referred to a removed instance get in its place.
pub(super) enum Substitute {
    Nothing,
    Contents(AttributeId),
    Value(Formula),
}

pub(super) struct ItemMap<'a> {
    pub line: usize,
    /// The old enumeration.
    pub enumeration: &'a Enumeration,
    /// Old and new items. The one with no old item is the fallback.
    pub pairs: Vec<(Option<String>, String)>,
}

impl<'a> Steps<'a> {
    /// Built-in steps are compiled only for the `populated` entities.
    pub fn compile(
        [old, new]: [&'a Schema; 2],
        correspondence: &'a Correspondence<'a>,
        renames: &'a Renames,
        populated: &BTreeSet<EntityId>,
    ) -> Result<Self> {
        let mut steps = Self {
            correspondence,
            compiler: Compiler::new(old, new, &renames.functions),
            lines: Vec::new(),
            of_entities: Vec::new(),
            maps: Vec::new(),
        };
        for step in &renames.steps {
            let subject = step.subject.declaration();
            let entity = old.mapping.model.entity_named(subject.text());
            if !subject.line.is_built_in {
                steps.add(step, renames)?;
            } else if entity.map_or(matches!(step.verb, Verb::Map(_)), |it| {
                populated.contains(&it)
            }) {
                // The built-in files serve every variant of a schema, and a variant may lack a name.
                let _ = steps.add(step, renames);
            }
        }
        Ok(steps)
    }

    fn add(&mut self, step: &Step, all: &Renames) -> Result<()> {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let (subject, member) = (step.subject.declaration(), &step.subject.name);
        if !self
            .lines
            .last()
            .is_some_and(|it| Arc::ptr_eq(it, &subject.line))
        {
            self.lines.push(subject.line.clone());
        }
        let line = self.lines.len() - 1;
        let entity = match (&step.verb, declaration(old, "old", subject)?) {
            (Verb::Keep, _) => return Ok(()),
            (Verb::Map(pairs), named) => return self.add_map(line, named, subject, pairs),
            (_, Named::Entity(entity)) => entity,
            (_, Named::Type(_)) => return Err(subject.error("expected an entity")),
        };
        let action = match &step.verb {
            Verb::Turn(name) => match declaration(new, "new", name)? {
                Named::Entity(target) => Action::Turn(target),
                Named::Type(_) => {
                    return Err(name.error("expected an entity; `fold` makes a value"));
                }
            },
            Verb::Unwrap => Action::Remove(Substitute::Contents(attribute(old, entity, member)?)),
            Verb::Fold(value) => {
                Action::Remove(Substitute::Value(self.compiler.formula(entity, value)?))
            }
            Verb::Drop if step.subject.owner.is_some() => {
                Action::DropValue(attribute(old, entity, member)?)
            }
            Verb::Drop => Action::Remove(Substitute::Nothing),
            Verb::Assign(kind, value) => {
                let is_named = |it: &AttributeId| {
                    value
                        .words()
                        .any(|word| old.model[*it].name.eq_ignore_ascii_case(word))
                };
                Action::Assign {
                    kind: *kind,
                    name: self.new_attribute(entity, member, all)?,
                    value: self.compiler.formula(entity, value)?,
                    reads: old.all_attributes(entity).filter(is_named).collect(),
                }
            }
            Verb::Prune | Verb::Map(_) | Verb::Keep => Action::Prune,
        };
        let condition = step
            .condition
            .as_ref()
            .map(|it| self.compiler.formula(entity, it));
        self.of_entities.push(EntityStep {
            line,
            entity,
            condition: condition.transpose()?,
            action,
        });
        Ok(())
    }

    /// The name of an attribute that `entity`, or one of its subtypes, will have.
    fn new_attribute(&self, entity: EntityId, name: &Snippet, all: &Renames) -> Result<String> {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let turned = all.steps.iter().filter_map(|step| {
            let Verb::Turn(target) = &step.verb else {
                return None;
            };
            let named = |mapping, name| declaration(mapping, "", name).ok();
            match (named(old, &step.subject.name)?, named(new, target)?) {
                (Named::Entity(from), Named::Entity(to)) if old.is_a(from, entity) => Some(to),
                _ => None,
            }
        });
        let subtypes = old.entity_ids().filter(|&it| old.is_a(it, entity));
        let successors = self
            .correspondence
            .survivors([entity].into_iter().chain(subtypes));
        let mut first_error = None;
        for candidate in successors.map(|(_, it)| it).chain(turned) {
            match attribute(new, candidate, name) {
                Ok(found) => return Ok(new.model[found].name.to_ascii_lowercase()),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        let gone = format!(
            "the new schema has no {}, and no line turns it",
            old.model[entity].name
        );
        Err(first_error.unwrap_or_else(|| name.error(gone)))
    }

    fn add_map(
        &mut self,
        line: usize,
        named: Named,
        subject: &Snippet,
        items: &[(Option<Snippet>, Snippet)],
    ) -> Result<()> {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let shape = match named {
            Named::Type(ty) => old.shape_of(ty),
            Named::Entity(entity) => Shape::Entity(Some(entity)),
        };
        let Shape::Enumeration(enumeration) = shape else {
            return Err(subject.error("expected an enumeration"));
        };
        let mut pairs = Vec::new();
        for (from, to) in items {
            from.as_ref()
                .map(|it| enumeration_with(old, named, it))
                .transpose()?;
            // Without a successor, the items go to whichever enumeration their attribute now has.
            self.correspondence
                .named(named)
                .map(|it| enumeration_with(new, it, to))
                .transpose()?;
            pairs.push((from.as_ref().map(Snippet::lower), to.lower()));
        }
        self.maps.push(ItemMap {
            line,
            enumeration,
            pairs,
        });
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.of_entities.is_empty() && self.maps.is_empty()
    }

    /// Whether an old attribute can hold an item of a mapped enumeration.
    pub(super) fn may_map(&self, attribute: AttributeId) -> bool {
        let old = self.correspondence.old;
        let is_mapped = |shape| match old.innermost(shape).1 {
            Shape::Enumeration(it) => self
                .maps
                .iter()
                .any(|map| std::ptr::eq(map.enumeration, it)),
            _ => false,
        };
        let (_, shape) = old.innermost(old.shape(&old.model[attribute].ty));
        let in_select = || {
            value_members(old, shape)
                .into_iter()
                .any(|it| is_mapped(old.shape_of(it)))
        };
        !self.maps.is_empty() && (is_mapped(shape) || in_select())
    }
}
