//! Questions about an old type and the new type that takes its place.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::correspondence::Correspondence;
use crate::mapping::{Mapping, Shape};
use crate::resolve::model::{Aggregate, AggregateKind, Definition, Named, Type, TypeId, Width};

impl Correspondence<'_> {
    /// Whether the cells that hold an old value hold the same value of the new type.
    pub fn keeps_cells(&self, old: Shape<'_>, new: Shape<'_>) -> bool {
        self.keeps_own_cells(old, new)
            && reachable(self.old, old)
                .into_iter()
                .all(|ty| self.keeps_member_itself(ty))
    }

    /// Whether a select's value of this old type stays as it is, its type's name included.
    pub fn keeps_member(&self, old: TypeId) -> bool {
        let shape = self.old.shape_of(old);
        // A nested select's values go by the names of its own members.
        self.keeps_member_itself(old)
            && (matches!(shape, Shape::Select(_))
                || reachable(self.old, shape)
                    .into_iter()
                    .all(|ty| self.keeps_member_itself(ty)))
    }

    fn keeps_member_itself(&self, old: TypeId) -> bool {
        matches!(self.old.model[old].definition, Definition::Select(_))
            || self.ty(old).is_some_and(|new| {
                self.old.name(Named::Type(old)) == self.new.name(Named::Type(new))
                    && self.keeps_own_cells(self.old.shape_of(old), self.new.shape_of(new))
            })
    }

    /// Leaves the members of selects out of account.
    fn keeps_own_cells(&self, old: Shape<'_>, new: Shape<'_>) -> bool {
        match (old, new) {
            (Shape::Aggregate(old), Shape::Aggregate(new)) => {
                self.keeps_own_cells(self.old.shape(&old.element), self.new.shape(&new.element))
            }
            (Shape::Enumeration(old), Shape::Enumeration(_)) => {
                self.item_renames(old).next().is_none()
            }
            (Shape::Integer | Shape::Real, Shape::Number) | (Shape::Boolean, Shape::Logical) => {
                true
            }
            _ => discriminant(&old) == discriminant(&new),
        }
    }

    /// Whether every valid old value is a valid new one, as it is written.
    ///
    /// `references` says whether all that may be referred to under one shape may be under another.
    pub fn widens(
        &self,
        old: Shape<'_>,
        new: Shape<'_>,
        references: &impl Fn(Shape<'_>, Shape<'_>) -> bool,
    ) -> bool {
        let member_widens = |old: TypeId| match (self.old.shape_of(old), self.ty(old)) {
            (Shape::Select(_), _) => true,
            (shape, new) => {
                new.is_some_and(|new| self.itself_widens(shape, self.new.shape_of(new), references))
            }
        };
        self.itself_widens(old, new, references)
            && reachable(self.old, old).into_iter().all(member_widens)
    }

    fn itself_widens(
        &self,
        old: Shape<'_>,
        new: Shape<'_>,
        references: &impl Fn(Shape<'_>, Shape<'_>) -> bool,
    ) -> bool {
        match (old, new) {
            (Shape::Aggregate(old), Shape::Aggregate(new)) => {
                aggregate_widens(old, new)
                    && self.itself_widens(
                        self.old.shape(&old.element),
                        self.new.shape(&new.element),
                        references,
                    )
            }
            (Shape::String(old), Shape::String(new)) | (Shape::Binary(old), Shape::Binary(new)) => {
                width_widens(old, new)
            }
            (Shape::Enumeration(old), Shape::Enumeration(new)) => old
                .items
                .iter()
                .all(|item| new.items.iter().any(|it| it == self.item(old, item))),
            (Shape::Entity(_) | Shape::Select(_), Shape::Entity(_) | Shape::Select(_)) => {
                let now = value_members(self.new, new);
                let stays = |member| self.ty(member).is_some_and(|member| now.contains(&member));
                old != Shape::Select(None)
                    && references(old, new)
                    && value_members(self.old, old).into_iter().all(stays)
            }
            (Shape::Integer | Shape::Real | Shape::Number, Shape::Real | Shape::Number)
            | (Shape::Boolean, Shape::Logical) => true,
            _ => discriminant(&old) == discriminant(&new),
        }
    }
}

fn aggregate_widens(old: &Aggregate, new: &Aggregate) -> bool {
    let is_unique = |it: &Aggregate| it.unique || it.kind == AggregateKind::Set;
    let ((old_least, old_most), (new_least, new_most)) = (old.sizes(), new.sizes());
    new_least <= old_least
        && old_most.unwrap_or(i64::MAX) <= new_most.unwrap_or(i64::MAX)
        && (is_unique(old) || !is_unique(new))
        && (new.optional || !old.optional)
}

fn width_widens(old: Option<Width>, new: Option<Width>) -> bool {
    new.is_none_or(|new| old.is_some_and(|old| old == new || (!new.fixed && old.size <= new.size)))
}

/// The types that a select's values can name. Other shapes have none.
pub(super) fn value_members(mapping: &Mapping, shape: Shape<'_>) -> Vec<TypeId> {
    let Shape::Select(Some(select)) = shape else {
        return Vec::new();
    };
    let members = mapping.members(select).types.iter().copied();
    members
        .filter(|&ty| !matches!(mapping.model[ty].definition, Definition::Select(_)))
        .collect()
}

/// The types that can be named anywhere inside a value of `shape`.
fn reachable(mapping: &Mapping, shape: Shape<'_>) -> BTreeSet<TypeId> {
    let mut found = BTreeSet::new();
    let mut pending = value_members(mapping, mapping.innermost(shape).1);
    while let Some(ty) = pending.pop() {
        if found.insert(ty) {
            pending.extend(value_members(
                mapping,
                mapping.innermost(mapping.shape_of(ty)).1,
            ));
        }
    }
    found
}

/// The member of a select that a plain value of another schema's type stands for: the one with
/// that type's name, or else the only one of its kind.
pub(super) fn member_for(
    mapping: &Mapping,
    select: Shape<'_>,
    other: &Mapping,
    plain: &Type,
) -> Option<TypeId> {
    let (depth, leaf) = other.innermost(other.shape(plain));
    let mut members = value_members(mapping, select);
    members.retain(|&member| {
        let found = mapping.innermost(mapping.shape_of(member));
        found.0 == depth && discriminant(&found.1) == discriminant(&leaf)
    });
    let namesake = match plain {
        Type::Named(Named::Type(ty)) => mapping.model.type_named(&other.model[*ty].name),
        _ => None,
    };
    namesake
        .filter(|ty| members.contains(ty))
        .or(members.first().copied().filter(|_| members.len() == 1))
}
