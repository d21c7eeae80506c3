//! What a type is once its aliases and nested selects are seen through.

use rustc_hash::FxHashSet;

use super::Mapping;
use crate::resolve::model::{
    Aggregate, AggregateKind, AttributeId, Definition, EntityId, Enumeration, Named, Type, TypeId,
    Width,
};

/// A type without its aliases.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shape<'a> {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Enumeration(&'a Enumeration),
    Aggregate(&'a Aggregate),
    /// `None` for any entity.
    Entity(Option<EntityId>),
    /// `None` for any value at all.
    Select(Option<TypeId>),
}

/// Everything that a select admits, through any nesting.
#[derive(Debug, Default)]
pub(crate) struct Members {
    /// Sorted.
    pub entities: Vec<EntityId>,
    /// Sorted. The nested selects are among them.
    pub types: Vec<TypeId>,
}

impl Mapping {
    #[inline]
    pub fn shape<'a>(&'a self, mut ty: &'a Type) -> Shape<'a> {
        loop {
            return match ty {
                Type::Integer => Shape::Integer,
                Type::Real => Shape::Real,
                Type::Number => Shape::Number,
                Type::Boolean => Shape::Boolean,
                Type::Logical => Shape::Logical,
                Type::String(width) => Shape::String(*width),
                Type::Binary(width) => Shape::Binary(*width),
                Type::Aggregate(aggregate) => Shape::Aggregate(aggregate),
                Type::GenericEntity => Shape::Entity(None),
                Type::Generic => Shape::Select(None),
                Type::Named(Named::Entity(entity)) => Shape::Entity(Some(*entity)),
                Type::Named(Named::Type(id)) => match &self.model[*id].definition {
                    Definition::Alias(underlying) => {
                        ty = underlying;
                        continue;
                    }
                    _ => self.shape_of(*id),
                },
            };
        }
    }

    pub fn shape_of(&self, id: TypeId) -> Shape<'_> {
        match &self.model[id].definition {
            Definition::Alias(underlying) => self.shape(underlying),
            Definition::Enumeration(enumeration) => Shape::Enumeration(enumeration),
            Definition::Select(_) => Shape::Select(Some(id)),
        }
    }

    /// How many aggregates deep `shape` is, and what the innermost one holds.
    pub fn innermost<'a>(&'a self, mut shape: Shape<'a>) -> (usize, Shape<'a>) {
        let mut depth = 0;
        while let Shape::Aggregate(aggregate) = shape {
            shape = self.shape(&aggregate.element);
            depth += 1;
        }
        (depth, shape)
    }

    /// `id`, and then each defined type that it renames.
    pub fn alias_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| match self.model[id].definition {
            Definition::Alias(Type::Named(Named::Type(underlying))) => Some(underlying),
            _ => None,
        })
    }

    /// The members that a select lists, or the select that an alias renames.
    pub fn direct_members(&self, id: TypeId) -> &[Named] {
        match &self.model[id].definition {
            Definition::Select(select) => &select.members,
            Definition::Alias(Type::Named(named))
                if matches!(self.shape_of(id), Shape::Select(_) | Shape::Entity(_)) =>
            {
                std::slice::from_ref(named)
            }
            _ => &[],
        }
    }

    pub fn members(&self, select: TypeId) -> &Members {
        self.members[select.0 as usize].get_or_init(|| {
            let mut members = Members::default();
            let mut seen = FxHashSet::default();
            let mut pending = vec![select];
            while let Some(id) = pending.pop() {
                for &member in self.direct_members(id) {
                    match member {
                        Named::Entity(entity) => members.entities.push(entity),
                        Named::Type(ty) if seen.insert(ty) => pending.push(ty),
                        Named::Type(_) => {}
                    }
                }
            }
            members.entities.sort_unstable();
            members.entities.dedup();
            members.types.extend(seen);
            members.types.sort_unstable();
            members
        })
    }

    pub fn is_ordered(&self, attribute: AttributeId) -> bool {
        self.shape(&self.model[attribute].ty).is_ordered()
    }

    pub fn is_extensible(&self, select: TypeId) -> bool {
        matches!(&self.model[select].definition, Definition::Select(select) if select.extensible)
    }

    /// How deep a select's member `ty` is if it is a list that can hold references, else 0.
    pub fn reference_list_depth(&self, ty: TypeId) -> usize {
        let (depth, leaf) = self.innermost(self.shape_of(ty));
        let mut seen = FxHashSet::default();
        let mut pending = Vec::from_iter((depth > 0).then_some(leaf));
        while let Some(shape) = pending.pop() {
            match shape {
                Shape::Entity(_) | Shape::Select(None) => return depth,
                Shape::Select(Some(select)) if seen.insert(select) => {
                    let members = self.members(select);
                    if !members.entities.is_empty() {
                        return depth;
                    }
                    pending.extend(
                        members
                            .types
                            .iter()
                            .map(|&member| self.innermost(self.shape_of(member)).1),
                    );
                }
                _ => {}
            }
        }
        0
    }
}

impl Shape<'_> {
    /// Whether it is a list or an array, in which order means something.
    pub fn is_ordered(self) -> bool {
        matches!(
            self,
            Self::Aggregate(Aggregate {
                kind: AggregateKind::List | AggregateKind::Array,
                ..
            })
        )
    }
}

impl Aggregate {
    /// The fewest and the most elements that it may have.
    pub fn sizes(&self) -> (i64, Option<i64>) {
        match (self.kind, self.bounds.lower, self.bounds.upper) {
            (AggregateKind::Array, Some(first), Some(last)) => {
                let size = last.saturating_sub(first).saturating_add(1);
                (size, Some(size))
            }
            (AggregateKind::Array, ..) => (0, None),
            (_, least, most) => (least.unwrap_or(0), most),
        }
    }
}
