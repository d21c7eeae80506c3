//! Describes and draws a schema, and shows single instances.

mod describe;
mod diagram;
mod instance;

pub use instance::{AttributeValue, Instance, Neighbour};

use crate::mapping::{Mapping, Shape};
use crate::resolve::model::{AttributeId, EntityId, Named, Type, TypeId};

impl Mapping {
    /// The entity or type that an attribute holds. For an aggregate, it is that of the innermost elements.
    fn named_type(&self, attribute: AttributeId) -> Option<Named> {
        let mut ty = &self.model[attribute].ty;
        while let Shape::Aggregate(aggregate) = self.shape(ty) {
            ty = &aggregate.element;
        }
        match ty {
            Type::Named(named) => Some(*named),
            _ => None,
        }
    }

    fn attributes_of_type(&self, named: Named) -> impl Iterator<Item = AttributeId> {
        let all = self
            .entity_ids()
            .flat_map(|entity| self.attribute_ids(entity));
        all.filter(move |&id| {
            self.named_type(id) == Some(named) || self.model[id].ty == Type::Named(named)
        })
    }

    /// Whether a type is a select, or an alias of a select or of an entity.
    fn is_select(&self, ty: TypeId) -> bool {
        matches!(self.shape_of(ty), Shape::Select(_) | Shape::Entity(_))
    }

    fn direct_subtypes(&self, entity: EntityId) -> impl Iterator<Item = EntityId> {
        self.entity_ids()
            .filter(move |&other| self.model[other].supertypes.contains(&entity))
    }
}
