//! An instance as the database now has it.

use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::datum::{Datum, Items, Node, Span, Tree, write_list};
use crate::codec::aside::Aside;
use crate::codec::plan::{Part, Plan, PlanId, Slot};
use crate::part21::number;
use crate::problem::Finding;
use crate::resolve::model::{AttributeId, EntityId};

/// A stored instance with its typed values.
#[derive(Debug, Clone)]
pub(crate) struct Record {
    pub id: i64,
    /// The base of its file.
    pub base: i64,
    pub line: Option<i64>,
    /// Which of its file's DATA sections it is in, from 0.
    pub section: i64,
    pub ty: Rc<RecordType>,
    /// Its row of `_type`, if that agrees with the tables that it has rows in.
    pub type_id: Option<i64>,
    /// Neighbouring records may share one.
    pub(super) tree: Rc<Tree>,
    /// A value for each slot of its plan.
    pub(super) values: Span,
    pub(super) irregularities: Option<Box<Irregularities>>,
}

/// What few instances have, kept apart so that the others stay small.
#[derive(Debug, Clone, Default)]
pub(super) struct Irregularities {
    pub asides: Vec<Aside>,
    pub faults: Vec<Finding>,
    /// The parts that are not written with one value for each attribute, by their position.
    pub parts: Vec<(usize, IrregularPart)>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum IrregularPart {
    /// A supertype that the complex instance does not list.
    Unlisted,
    /// It ends after this many values.
    Short(u32),
    /// These values follow its attributes.
    Long(Span),
}

/// A plan, with what it takes to find an attribute's value at once.
#[derive(Debug)]
pub(crate) struct RecordType {
    pub id: PlanId,
    pub plan: Arc<Plan>,
    /// For each of its entities, the position of that entity's first attribute among the slots.
    first_slots: FxHashMap<EntityId, u32>,
}

/// A part of an instance as Part 21 writes it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WrittenPart<'a> {
    pub part: &'a Part,
    /// The values of its slots, up to the last that the file did not omit.
    pub values: Items<'a>,
    /// The values past its slots. An unknown entity has no others.
    pub extras: Items<'a>,
}

impl RecordType {
    pub(super) fn new(id: PlanId, plan: Arc<Plan>) -> Self {
        let mut first_slots = FxHashMap::from_iter(plan.entities.iter().map(|&it| (it, 0)));
        for (position, slot) in (0..).zip(plan.slots()) {
            if slot.attribute.index == 0 {
                first_slots.insert(slot.attribute.entity, position);
            }
        }
        Self {
            id,
            plan,
            first_slots,
        }
    }

    /// Where among the values of its records an attribute's is.
    #[inline]
    pub fn position(&self, attribute: AttributeId) -> Option<u32> {
        Some(self.first_slots.get(&attribute.entity)? + attribute.index)
    }
}

impl Deref for RecordType {
    type Target = Plan;

    fn deref(&self) -> &Plan {
        &self.plan
    }
}

impl Record {
    /// Its number in its file.
    pub fn number(&self) -> i64 {
        self.id - self.base
    }

    pub fn is_a(&self, entity: EntityId) -> bool {
        self.ty.first_slots.contains_key(&entity)
    }

    /// Whether it was deleted in SQL, and only some of its rows are left. It then has no parts.
    pub fn is_deleted(&self) -> bool {
        self.ty.parts.is_empty()
    }

    /// `None` if it is not of the attribute's entity. A value that the file omitted is unset.
    #[inline]
    pub fn value(&self, attribute: AttributeId) -> Option<Datum<'_>> {
        self.value_at(self.ty.position(attribute)?)
    }

    /// The value at a [position](RecordType::position) that its type has given.
    #[inline]
    pub fn value_at(&self, position: u32) -> Option<Datum<'_>> {
        self.tree.items(self.values).get(position as usize)
    }

    /// In Part 21 order.
    pub fn attributes(&self) -> impl Iterator<Item = (&Slot, Datum<'_>)> {
        self.ty.slots().zip(self.tree.items(self.values))
    }

    /// The values that no attribute holds, by the part that they stand in.
    pub fn extras(&self) -> impl Iterator<Item = (&Part, Items<'_>)> {
        self.irregular_parts()
            .iter()
            .filter_map(|&(position, irregular)| match irregular {
                IrregularPart::Long(extras) => {
                    Some((&self.ty.parts[position], self.tree.items(extras)))
                }
                _ => None,
            })
    }

    pub fn parts(&self) -> impl Iterator<Item = WrittenPart<'_>> {
        let mut irregular_parts = self.irregular_parts().iter().peekable();
        let mut next_value = self.values.start;
        let parts = self.ty.parts.iter().enumerate();
        parts.filter_map(move |(position, part)| {
            let start = next_value;
            next_value += part.slots.len() as u32;
            let (end, extras) = match irregular_parts.next_if(|(at, _)| *at == position) {
                None => (next_value, Span::default()),
                Some((_, IrregularPart::Unlisted)) => return None,
                Some((_, IrregularPart::Short(count))) => (start + count, Span::default()),
                Some((_, IrregularPart::Long(extras))) => (next_value, *extras),
            };
            Some(WrittenPart {
                part,
                values: self.tree.items(Span { start, end }),
                extras: self.tree.items(extras),
            })
        })
    }

    /// Visits the `_id` of each instance that it refers to, with the attribute that does if any.
    pub fn each_reference(&self, mut visit: impl FnMut(Option<AttributeId>, i64)) {
        for (slot, value) in self.attributes() {
            value.each_reference(&mut |id| visit(Some(slot.attribute), id));
        }
        for value in self.extras().flat_map(|(_, values)| values) {
            value.each_reference(&mut |id| visit(None, id));
        }
    }

    /// The `_id`s that a scan's record refers to, in no order. A cached one adds its neighbours'.
    pub fn references(&self) -> impl Iterator<Item = i64> {
        self.tree.nodes.iter().filter_map(|node| match *node {
            Node::Reference(id) => Some(id),
            _ => None,
        })
    }

    /// Drops the references that an attribute holds, alone or as elements, unless `keep` wants them.
    pub fn retain_references(&mut self, attribute: AttributeId, keep: impl Fn(i64) -> bool) {
        if let Some(position) = self.ty.position(attribute) {
            let node = (self.values.start + position) as usize;
            Rc::make_mut(&mut self.tree).retain_references(node, keep);
        }
    }

    /// Its rows of `_aside`. Those that still count are already among its values.
    pub fn asides(&self) -> &[Aside] {
        self.irregularities.as_ref().map_or(&[], |it| &it.asides)
    }

    /// The attributes whose cells were edited into something that is no value. They are unset.
    pub fn faults(&self) -> &[Finding] {
        self.irregularities.as_ref().map_or(&[], |it| &it.faults)
    }

    fn irregular_parts(&self) -> &[(usize, IrregularPart)] {
        self.irregularities.as_ref().map_or(&[], |it| &it.parts)
    }

    /// Appends it in Part 21 syntax, as `#1=NOTE('text')`.
    pub fn write(&self, out: &mut String) {
        let is_complex = self.ty.signature.complex;
        out.push('#');
        number::write_integer(self.number(), out);
        out.push_str(if is_complex { "=(" } else { "=" });
        for written in self.parts() {
            out.push_str(&written.part.keyword);
            write_list(written.values.chain(written.extras), self.base, out);
        }
        out.extend(is_complex.then_some(')'));
    }

    /// A copy without the spare room that a scan's record has.
    pub fn compact(&self) -> Self {
        Self {
            tree: Rc::new(Tree::clone(&self.tree)),
            ..self.clone()
        }
    }

    /// About how much memory a [compact](Self::compact) copy takes.
    pub fn bytes(&self) -> usize {
        let asides = self.asides().iter();
        let asides = asides.map(|aside| 256 + aside.value.as_ref().map_or(0, String::len));
        size_of::<Self>()
            + size_of_val(&self.tree.nodes[..])
            + self.tree.text.len()
            + asides.sum::<usize>()
    }
}
