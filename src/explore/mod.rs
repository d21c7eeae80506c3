//! Ways to find one's way round a database and its schema.

mod describe;
mod diagram;
mod instance;

pub use instance::*;

use crate::mapping::{Mapping, Relation, Shape};
use crate::resolve::model::{AttributeId, EntityId, Named, Type, TypeId};
use crate::{Error, Result, suggest};

impl Mapping {
    /// The entity or type with this name in EXPRESS or in SQL.
    fn declaration(&self, name: &str) -> Result<Named> {
        let lower = name.to_ascii_lowercase();
        let by_relation = || match *self.relations().get(&lower)? {
            Relation::Table(entity) | Relation::View(entity) | Relation::Inverse(entity, _) => {
                Some(entity)
            }
            Relation::Link(attribute) => Some(attribute.entity),
        };
        let entity = self.model.entity_named(name).or_else(by_relation);
        let ty = || {
            self.model
                .type_named(name)
                .or_else(|| self.type_called(&lower))
        };
        entity
            .map(Named::Entity)
            .or_else(|| ty().map(Named::Type))
            .ok_or_else(|| {
                let declared = self
                    .entity_ids()
                    .map(Named::Entity)
                    .chain(self.type_ids().map(Named::Type));
                let names: Vec<_> = declared.map(|named| self.name(named)).collect();
                let containing = || {
                    names
                        .iter()
                        .copied()
                        .filter(|it| it.contains(&lower))
                        .min_by_key(|it| it.len())
                };
                Error::NoSuchDeclaration {
                    schema: self.model.name.clone(),
                    name: name.to_owned(),
                    hint: suggest::closest(name, names.iter().copied())
                        .or_else(containing)
                        .map(|it| format!("did you mean {it}?")),
                }
            })
    }

    /// The entity or type that an attribute holds one or more of. Aliases of lists are seen through.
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

    /// Whether a type only leads to others: a select, or an alias of a select or an entity.
    fn is_select(&self, ty: TypeId) -> bool {
        matches!(self.shape_of(ty), Shape::Select(_) | Shape::Entity(_))
    }

    fn direct_subtypes(&self, entity: EntityId) -> impl Iterator<Item = EntityId> {
        self.entity_ids()
            .filter(move |&other| self.model[other].supertypes.contains(&entity))
    }
}
