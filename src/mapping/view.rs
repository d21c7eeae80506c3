//! An entity's attributes, inherited ones included, under the names that its view gives them.

use super::names::{Namespace, snake_case};
use super::{ID, Mapping};
use crate::resolve::model::{AttributeId, EntityId, Redeclaration};

impl Mapping {
    /// Every explicit attribute of `entity`, in Part 21 order.
    pub fn all_attributes(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        self.model[entity]
            .lineage
            .iter()
            .flat_map(|&owner| self.attribute_ids(owner))
    }

    /// What `entities` redeclare about an attribute, in their order.
    pub fn redeclarations(
        &self,
        entities: &[EntityId],
        attribute: AttributeId,
    ) -> impl Iterator<Item = &Redeclaration> {
        let all = entities
            .iter()
            .flat_map(|&entity| &self.model[entity].redeclarations);
        all.filter(move |redeclaration| redeclaration.attribute == attribute)
    }

    pub fn view_columns(&self, entity: EntityId) -> Vec<String> {
        let columns = |(id, stem): (AttributeId, String)| {
            self[id]
                .storage
                .view_roles()
                .iter()
                .map(move |role| role.column(&stem))
        };
        std::iter::once(ID.to_owned())
            .chain(self.view_attributes(entity).into_iter().flat_map(columns))
            .collect()
    }

    /// The attributes of an entity's view, each with the stem of its columns' names.
    pub fn view_attributes(&self, entity: EntityId) -> Vec<(AttributeId, String)> {
        let mut names = Namespace::default();
        let named = |id: AttributeId| {
            let renames = self
                .redeclarations(&self.model[entity].lineage, id)
                .filter_map(|it| it.renamed.as_deref());
            let mut stem = renames
                .last()
                .map_or_else(|| self[id].name.clone(), snake_case);
            let roles = self[id].storage.view_roles();
            if !names.is_free(&stem, roles) {
                stem = format!("{}__{stem}", self[id.entity].table);
            }
            (id, names.claim_stem(stem, roles))
        };
        self.all_attributes(entity).map(named).collect()
    }
}
