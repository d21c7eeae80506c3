//! All that a comparison needs to know of a type of instance, worked out once for each type.
//!
//! Entities and attributes go by name, so that two editions of a schema give equal digests.

use std::sync::Arc;

use crate::codec::Plan;
use crate::compare::hash;
use crate::family::compare::{Aspect, AttributeList, KeyRule, Profile};
use crate::mapping::Mapping;
use crate::resolve::model::{AttributeId, EntityId};
use crate::sql::join;

pub(in crate::compare) struct Layout {
    /// Its entities without their supertypes, joined by `+`.
    pub name: String,
    pub name_hash: u64,
    /// A hash of its topmost supertype. One instance can take the place of another of its kind.
    pub kind: u64,
    /// With every supertype.
    entities: Vec<String>,
    /// Those of supertypes come first.
    pub slots: Vec<Slot>,
    /// Its first UNIQUE rule, with the positions of that rule's attributes.
    pub key: Option<(Arc<KeyRule>, Vec<u32>)>,
    pub is_geometric: bool,
    pub is_unitless: bool,
    pub is_shape_piece: bool,
    pub is_known_by_label: bool,
}

/// An attribute, or a place where an instance has a value that the schema does not declare.
pub(in crate::compare) struct Slot {
    pub(super) attribute: Option<AttributeId>,
    pub name: String,
    /// The instance's entity, or in a complex instance the one that declares the attribute.
    pub entity: String,
    /// A hash that pairs it with the same attribute in the other revision.
    pub key: u64,
    pub role: Role,
    pub aspect: Option<Aspect>,
    /// The position of the attribute that can state the unit of this one.
    pub unit: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::compare) enum Role {
    Ordinary,
    /// It holds the value that its instance stands for.
    Value,
    /// It states the unit of another attribute.
    Unit,
    Identifier,
    Ignored,
}

impl Role {
    pub fn is_content(self) -> bool {
        !matches!(self, Self::Identifier | Self::Ignored)
    }
}

impl Layout {
    pub(super) fn new(mapping: &Mapping, plan: &Plan, profile: &Profile) -> Self {
        let model = &mapping.model;
        let table = |entity: &EntityId| mapping[*entity].table.clone();
        let mut entities = plan.entities.clone();
        entities.sort_by_key(|&entity| model[entity].lineage.len());
        let unknown = plan.parts.iter().filter(|part| part.entities.is_empty());
        let unknown: Vec<_> = unknown.map(|part| part.keyword.to_lowercase()).collect();
        let mut leaves: Vec<_> = plan.leaves(mapping).iter().map(table).collect();
        leaves.extend(unknown.iter().cloned());
        leaves.sort();

        let mut layout = Self::bare(&leaves.join("+"));
        layout.entities = entities.iter().map(table).chain(unknown).collect();
        layout.kind = layout.entities.first().map_or(0, |top| hash::of_text(top));
        for attribute in entities.iter().flat_map(|&it| mapping.attribute_ids(it)) {
            let slot = layout.slot(mapping, attribute, profile);
            layout.slots.push(slot);
        }
        layout.link_units(profile);
        layout.key = entities.iter().find_map(|&entity| {
            let attributes = &model[entity].unique_rules.first()?.attributes;
            let rule = KeyRule {
                entity: table(&entity),
                field: join(attributes.iter().map(|&it| &mapping[it].name), ", "),
            };
            let positions = attributes.iter().map(|&it| layout.position_of(it));
            Some((Arc::new(rule), positions.collect::<Option<_>>()?))
        });
        let is_any = |entities: &[&str]| entities.iter().any(|entity| layout.is_a(entity));
        Self {
            is_geometric: is_any(profile.geometric),
            is_unitless: is_any(profile.unitless),
            is_shape_piece: is_any(profile.shape_pieces),
            is_known_by_label: is_any(profile.known_by_label),
            ..layout
        }
    }

    /// A layout that stands for no entity, and has no attributes yet.
    pub(super) fn bare(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            name_hash: hash::of_text(name),
            kind: hash::of_text(name),
            entities: Vec::new(),
            slots: Vec::new(),
            key: None,
            is_geometric: false,
            is_unitless: false,
            is_shape_piece: false,
            is_known_by_label: false,
        }
    }

    pub fn is_a(&self, entity: &str) -> bool {
        self.entities.iter().any(|own| own == entity)
    }

    pub(super) fn position_of(&self, attribute: AttributeId) -> Option<u32> {
        self.position(|slot| slot.attribute == Some(attribute))
    }

    /// Adds a slot for values that the schema does not declare, and gives its position.
    pub(super) fn add_undeclared(&mut self, name: String) -> u32 {
        self.slots.push(Slot {
            attribute: None,
            entity: self.name.clone(),
            key: hash::of_text(&name),
            name,
            role: Role::Ordinary,
            aspect: None,
            unit: None,
        });
        self.slots.len() as u32 - 1
    }

    fn position(&self, is_wanted: impl Fn(&Slot) -> bool) -> Option<u32> {
        self.slots
            .iter()
            .position(is_wanted)
            .map(|found| found as u32)
    }

    fn lists(&self, (entity, attributes): &AttributeList, attribute: &str) -> bool {
        attributes.contains(&attribute) && self.is_a(entity)
    }

    fn slot(&self, mapping: &Mapping, attribute: AttributeId, profile: &Profile) -> Slot {
        let declared = mapping[attribute].name.as_str();
        let mut renames = profile.renamed.iter();
        let renamed = renames.find(|&&(entity, old, _)| old == declared && self.is_a(entity));
        let name = renamed.map_or(declared, |&(.., new)| new);
        let is_in = |lists: &[AttributeList]| lists.iter().any(|list| self.lists(list, name));
        let is_identifier = |(entity, identifier)| identifier == name && self.is_a(entity);
        let role = match () {
            _ if profile.identifier.is_some_and(is_identifier) => Role::Identifier,
            _ if is_in(profile.ignored) => Role::Ignored,
            _ if is_in(profile.value_holders) => Role::Value,
            _ => Role::Ordinary,
        };
        let namesakes = self.slots.iter().filter(|slot| slot.name == name).count();
        let aspect = profile
            .aspects
            .iter()
            .find(|(list, _)| self.lists(list, name));
        Slot {
            attribute: Some(attribute),
            entity: match self.name.contains('+') {
                true => mapping[attribute.entity].table.clone(),
                false => self.name.clone(),
            },
            name: name.to_owned(),
            key: hash::mix(hash::of_text(name), namesakes as u64),
            role,
            aspect: aspect.map(|&(_, aspect)| aspect),
            unit: None,
        }
    }

    fn link_units(&mut self, profile: &Profile) {
        for (list, unit_attribute) in profile.own_units {
            let Some(unit) = self.position(|slot| slot.name == *unit_attribute) else {
                continue;
            };
            for index in 0..self.slots.len() {
                if self.lists(list, &self.slots[index].name) {
                    self.slots[index].unit = Some(unit);
                    self.slots[unit as usize].role = Role::Unit;
                }
            }
        }
    }
}
