//! A family's [`Extraction`], with its names resolved against one schema.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::codec::PlanId;
use crate::family::extract::{Extraction, Placements, Reference};
use crate::family::{ifc, step};
use crate::mapping::Mapping;
use crate::reader::Record;
use crate::resolve::model::{AttributeId, EntityId, Inverse};

/// What a reference means for an extract. The tables of [`Extraction`] explain each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Attachment,
    Belonging,
    Part,
    Shared,
    Connection,
    Claim,
}

/// The effect that an attribute has in instances of one entity.
#[derive(Clone, Copy)]
pub(super) struct AttributeEffect {
    pub effect: Effect,
    pub holder: EntityId,
    pub target: Option<EntityId>,
}

pub(super) struct Policy<'a> {
    pub mapping: &'a Mapping,
    family: &'static Extraction,
    effects: FxHashMap<AttributeId, Vec<AttributeEffect>>,
    by_type: RefCell<FxHashMap<PlanId, Rc<TypePolicy<'a>>>>,
}

/// What holds for all instances of one type.
pub(super) struct TypePolicy<'a> {
    pub shared: Vec<AttributeId>,
    pub parts: Vec<AttributeId>,
    /// The inverse attributes that need at least one referrer.
    pub required_inverses: Vec<&'a Inverse>,
    pub is_indivisible: bool,
    pub is_subject: bool,
}

impl<'a> Policy<'a> {
    /// `None` for a schema of no known family.
    pub fn new(mapping: &'a Mapping) -> Option<Self> {
        let families = [&ifc::extract::EXTRACTION, &step::extract::EXTRACTION];
        let is_marked = |family: &&Extraction| mapping.model.entity_named(family.marker).is_some();
        let family = families.into_iter().find(is_marked)?;
        let mut policy = Self {
            mapping,
            family,
            effects: FxHashMap::default(),
            by_type: RefCell::default(),
        };
        for (effect, references) in [
            (Effect::Attachment, family.attachments),
            (Effect::Attachment, family.lists),
            (Effect::Shared, family.lists),
            (Effect::Shared, family.shared),
            (Effect::Belonging, family.belongings),
            (Effect::Part, family.parts),
            (Effect::Connection, family.connections),
            (Effect::Claim, family.claims),
        ] {
            for reference in references {
                policy.add(effect, reference);
            }
        }
        Some(policy)
    }

    fn add(&mut self, effect: Effect, reference: &Reference) {
        let named = |name| self.mapping.model.entity_named(name);
        let (Some(holder), target @ (None | Some(Some(_)))) =
            (named(reference.entity), reference.target.map(named))
        else {
            return;
        };
        for attribute in self.attributes(reference) {
            let effects = self.effects.entry(attribute).or_default();
            effects.push(AttributeEffect {
                effect,
                holder,
                target: target.flatten(),
            });
        }
    }

    /// The attributes that `reference` names in this schema.
    pub fn attributes(&self, reference: &Reference) -> Vec<AttributeId> {
        let (mapping, name) = (self.mapping, reference.attribute);
        let Some(entity) = mapping.model.entity_named(reference.entity) else {
            return Vec::new();
        };
        let is_any = name == "*";
        let declares = |&other: &EntityId| {
            mapping.is_a(other, entity) || (!is_any && mapping.is_a(entity, other))
        };
        let entities = mapping.entity_ids().filter(declares);
        let attributes = entities.flat_map(|entity| mapping.attribute_ids(entity));
        attributes
            .filter(|&id| is_any || mapping.model[id].name.eq_ignore_ascii_case(name))
            .collect()
    }

    pub fn effects(&self, attribute: AttributeId) -> &[AttributeEffect] {
        self.effects.get(&attribute).map_or(&[], Vec::as_slice)
    }

    pub fn required(&self) -> impl Iterator<Item = EntityId> {
        self.entities(self.family.required)
    }

    pub fn views(&self) -> impl Iterator<Item = EntityId> {
        self.entities(self.family.views)
    }

    pub fn placements(&self) -> Option<&'static Placements> {
        self.family.placements.as_ref()
    }

    pub fn of(&self, record: &Record) -> Rc<TypePolicy<'a>> {
        let mut by_type = self.by_type.borrow_mut();
        let new = || Rc::new(self.type_policy(record));
        by_type.entry(record.ty.id).or_insert_with(new).clone()
    }

    fn type_policy(&self, record: &Record) -> TypePolicy<'a> {
        let having = |effect: Effect| {
            let applies = |it: &AttributeEffect| it.effect == effect && record.is_a(it.holder);
            let attributes = record.ty.slots().map(|slot| slot.attribute);
            Vec::from_iter(attributes.filter(|&id| self.effects(id).iter().any(applies)))
        };
        let is_any = |names| self.entities(names).any(|entity| record.is_a(entity));
        let (model, entities) = (&self.mapping.model, record.ty.entities.iter());
        let inverses = entities.flat_map(|&entity| &model[entity].inverses);
        TypePolicy {
            shared: having(Effect::Shared),
            parts: having(Effect::Part),
            required_inverses: inverses.filter(|it| it.cardinality().0 > 0).collect(),
            is_indivisible: is_any(self.family.indivisible),
            is_subject: is_any(self.family.subjects),
        }
    }

    fn entities(&self, names: &'static [&'static str]) -> impl Iterator<Item = EntityId> {
        let model = &self.mapping.model;
        names.iter().filter_map(|name| model.entity_named(name))
    }
}
