//! What follows from an instance's entities, worked out once for each combination of them.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::codec::{self, Plan};
use crate::mapping::{Mapping, Shape};
use crate::reader::{Datum, Record, RecordType};
use crate::resolve::model::{AggregateKind, AttributeId, EntityId};
use crate::rules::program::{AttributeKind, Program, RoutineId, SelectorId};
use crate::rules::value::LayoutId;

/// Entities and attributes are those of the rules' schema, which need not be the database's.
pub(in crate::rules) struct Layout {
    /// With all their supertypes. Sorted.
    pub entities: Vec<EntityId>,
    /// Sorted by attribute, so layouts of the same entities have the same slots.
    pub slots: Vec<Slot>,
    /// It has a part that neither schema knows, so that its TYPEOF is incomplete.
    pub is_unknown: bool,
    /// The entities that the instance has in the database's schema, and that the rules' schema lacks.
    pub(super) other_entities: Vec<EntityId>,
    accesses: FxHashMap<SelectorId, Access>,
}

pub(in crate::rules) struct Slot {
    pub attribute: AttributeId,
    pub is_derived: bool,
    pub(super) is_list_of_reals: bool,
    pub(super) location: Location,
}

/// Where a stored record has the value of a slot.
#[derive(Clone, Copy)]
pub(super) enum Location {
    /// An attribute of the database's schema, and its position among the record's values.
    Attribute(AttributeId, u32),
    /// Among the values of a part for which the database's schema has no attribute.
    Extra {
        part: usize,
        position: usize,
    },
    Nowhere,
}

/// How instances of one layout give an attribute.
#[derive(Clone, Copy)]
pub(super) enum Access {
    Slot(u32),
    /// A slot, with the routine that gives its bounds.
    BoundedSlot(u32, RoutineId),
    Derived(RoutineId),
    /// The entity that declares it, and its position among that entity's attributes.
    Inverse(EntityId, u32),
    Absent,
}

pub(in crate::rules) struct Layouts<'a> {
    mapping: &'a Mapping,
    /// The database's mapping, unless it is the same.
    stored_under: Option<&'a Mapping>,
    layouts: Vec<Layout>,
    /// By the id of a record's type.
    of_records: Vec<Option<LayoutId>>,
    of_entities: FxHashMap<EntityId, LayoutId>,
    of_pairs: FxHashMap<(LayoutId, LayoutId), LayoutId>,
    of_sets: FxHashMap<Vec<EntityId>, LayoutId>,
}

impl Layout {
    #[inline]
    pub fn is_a(&self, entity: EntityId) -> bool {
        self.entities.binary_search(&entity).is_ok()
    }

    pub fn slot_of(&self, attribute: AttributeId) -> Option<usize> {
        self.slots
            .binary_search_by_key(&attribute, |slot| slot.attribute)
            .ok()
    }

    fn find_access(&self, program: &Program, selector: SelectorId) -> Option<Access> {
        let selector = program[selector];
        let owner = selector.entity.filter(|&entity| self.is_a(entity));
        if selector.is_group && owner.is_none() {
            return None;
        }
        let named = |&entity: &EntityId| program.attribute(entity, selector.name);
        let origin = owner.iter().chain(&self.entities).find_map(named)?.origin;
        let definition = program.definition(&self.entities, origin)?;
        match definition.kind {
            AttributeKind::Explicit(attribute) => {
                let slot = self.slot_of(attribute)? as u32;
                let bounds = program.computed_bounds.get(&attribute);
                Some(bounds.map_or(Access::Slot(slot), |&it| Access::BoundedSlot(slot, it)))
            }
            AttributeKind::Derived(routine, _) => Some(Access::Derived(routine)),
            AttributeKind::Inverse(..) => self.entities.iter().find_map(|&entity| {
                let mut attributes = program[entity].attributes.iter();
                let position = attributes.position(|it| std::ptr::eq(it, definition))?;
                Some(Access::Inverse(entity, position as u32))
            }),
            AttributeKind::Narrowed => None,
        }
    }
}

impl Location {
    fn of(attribute: AttributeId, ty: &RecordType) -> Self {
        let position = ty.position(attribute);
        position.map_or(Self::Nowhere, |position| {
            Self::Attribute(attribute, position)
        })
    }

    /// `None` if the record has no such value.
    #[inline]
    pub(super) fn read(self, record: &Record) -> Option<Datum<'_>> {
        match self {
            Self::Attribute(_, position) => record.value_at(position),
            Self::Extra { part, position } => {
                let keyword = &record.ty.parts[part].keyword;
                let (_, values) = record.extras().find(|(it, _)| it.keyword == *keyword)?;
                values.get(position)
            }
            Self::Nowhere => None,
        }
    }
}

impl<'a> Layouts<'a> {
    pub(super) fn new(mapping: &'a Mapping, stored_under: &'a Mapping) -> Self {
        Self {
            mapping,
            stored_under: (!std::ptr::eq(mapping, stored_under)).then_some(stored_under),
            layouts: Vec::new(),
            of_records: Vec::new(),
            of_entities: FxHashMap::default(),
            of_pairs: FxHashMap::default(),
            of_sets: FxHashMap::default(),
        }
    }

    /// Whether the rules are of the database's own schema, so that ids mean the same to both.
    pub(super) fn is_own_schema(&self) -> bool {
        self.stored_under.is_none()
    }

    #[inline]
    pub(super) fn access(
        &mut self,
        program: &Program,
        id: LayoutId,
        selector: SelectorId,
    ) -> Access {
        let layout = &mut self.layouts[id.0 as usize];
        if let Some(&access) = layout.accesses.get(&selector) {
            return access;
        }
        let access = layout
            .find_access(program, selector)
            .unwrap_or(Access::Absent);
        layout.accesses.insert(selector, access);
        access
    }

    #[inline]
    pub fn of_record(&mut self, record: &Record) -> LayoutId {
        let known = self
            .of_records
            .get(record.ty.id.0 as usize)
            .copied()
            .flatten();
        known.unwrap_or_else(|| self.add_for_record(&record.ty))
    }

    #[cold]
    fn add_for_record(&mut self, ty: &RecordType) -> LayoutId {
        let id = match self.stored_under {
            None => self.add(ty.entities.clone(), ty.has_unknown_part, |attribute| {
                Location::of(attribute, ty)
            }),
            Some(stored_under) => self.add_for_other_schema(stored_under, ty),
        };
        let index = ty.id.0 as usize;
        self.of_records
            .resize(self.of_records.len().max(index + 1), None);
        self.of_records[index] = Some(id);
        id
    }

    /// Reads an instance as an import under the rules' schema would, by the positions of its values.
    fn add_for_other_schema(&mut self, stored_under: &Mapping, stored: &RecordType) -> LayoutId {
        let mapping = self.mapping;
        let plan = Plan::new(mapping, stored.signature.clone());
        if plan.has_unknown_part && !stored.has_unknown_part {
            return self.add_by_names(stored_under, stored);
        }
        let locate = |attribute| {
            let (keyword, position) = plan.parts.iter().find_map(|part| {
                Some((
                    &part.keyword,
                    part.slots.iter().position(|it| it.attribute == attribute)?,
                ))
            })?;
            let part = stored.parts.iter().position(|it| it.keyword == *keyword)?;
            let slots = &stored.parts[part].slots;
            Some(match slots.get(position) {
                Some(slot) => Location::of(slot.attribute, stored),
                None => Location::Extra {
                    part,
                    position: position - slots.len(),
                },
            })
        };
        self.add(plan.entities.clone(), plan.has_unknown_part, |it| {
            locate(it).unwrap_or(Location::Nowhere)
        })
    }

    /// A schema that interfaces only a supertype still applies to the instances of its subtypes.
    fn add_by_names(&mut self, stored_under: &Mapping, stored: &RecordType) -> LayoutId {
        let (model, other) = (&self.mapping.model, &stored_under.model);
        let known = stored
            .entities
            .iter()
            .filter_map(|&it| model.entity_named(&other[it].name));
        let entities = known
            .flat_map(|entity| &model[entity].lineage)
            .copied()
            .collect();
        let locate = |attribute: AttributeId| {
            let entity = other.entity_named(&model[attribute.entity].name)?;
            let is_namesake =
                |&it: &AttributeId| other[it].name.eq_ignore_ascii_case(&model[attribute].name);
            stored_under.all_attributes(entity).find(is_namesake)
        };
        let id = self.add(entities, false, |it| {
            locate(it).map_or(Location::Nowhere, |it| Location::of(it, stored))
        });
        let lacking = stored
            .entities
            .iter()
            .filter(|&&it| model.entity_named(&other[it].name).is_none());
        self.layouts[id.0 as usize].other_entities.extend(lacking);
        id
    }

    /// For what the constructor of an entity makes.
    pub(super) fn of_entity(&mut self, entity: EntityId) -> LayoutId {
        if let Some(&id) = self.of_entities.get(&entity) {
            return id;
        }
        let id = self.of_set(self.mapping.model[entity].lineage.clone());
        self.of_entities.insert(entity, id);
        id
    }

    /// For what `||` makes.
    pub(super) fn of_pair(&mut self, a: LayoutId, b: LayoutId) -> LayoutId {
        if let Some(&id) = self.of_pairs.get(&(a, b)) {
            return id;
        }
        let id = self.of_set([&self[a].entities[..], &self[b].entities].concat());
        self.of_pairs.insert((a, b), id);
        id
    }

    fn of_set(&mut self, mut entities: Vec<EntityId>) -> LayoutId {
        entities.sort_unstable();
        entities.dedup();
        if let Some(&id) = self.of_sets.get(&entities) {
            return id;
        }
        let id = self.add(entities.clone(), false, |_| Location::Nowhere);
        self.of_sets.insert(entities, id);
        id
    }

    fn add(
        &mut self,
        mut entities: Vec<EntityId>,
        is_unknown: bool,
        locate: impl Fn(AttributeId) -> Location,
    ) -> LayoutId {
        entities.sort_unstable();
        entities.dedup();
        let slot = |attribute| {
            let declared = codec::Slot::new(self.mapping, &entities, attribute);
            Slot {
                attribute,
                is_derived: declared.derived,
                is_list_of_reals: is_list_of_reals(self.mapping, attribute),
                location: locate(attribute),
            }
        };
        let attributes = entities
            .iter()
            .flat_map(|&it| self.mapping.attribute_ids(it));
        let slots = attributes.map(slot).collect();
        self.layouts.push(Layout {
            entities,
            slots,
            is_unknown,
            other_entities: Vec::new(),
            accesses: FxHashMap::default(),
        });
        LayoutId(self.layouts.len() as u32 - 1)
    }
}

fn is_list_of_reals(mapping: &Mapping, attribute: AttributeId) -> bool {
    let Shape::Aggregate(aggregate) = mapping.shape(&mapping.model[attribute].ty) else {
        return false;
    };
    aggregate.kind == AggregateKind::List && mapping.shape(&aggregate.element) == Shape::Real
}

impl Index<LayoutId> for Layouts<'_> {
    type Output = Layout;

    #[inline]
    fn index(&self, id: LayoutId) -> &Layout {
        &self.layouts[id.0 as usize]
    }
}
