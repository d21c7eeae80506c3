//! Finds attributes and roles by their names, and gives entities and types their qualified names.

use super::{Attribute, AttributeKind, Program, Role};
use crate::resolve::model::{AttributeId, EntityId, Named};
use crate::rules::value::{Prefix, Symbol, Text};

impl Program {
    pub fn lineage(&self, entity: EntityId) -> &[EntityId] {
        &self.mapping.model[entity].lineage
    }

    /// The attribute that `entity` declares or inherits under this name.
    pub fn attribute(&self, entity: EntityId, name: Symbol) -> Option<&Attribute> {
        let mut nearest_first = self.lineage(entity).iter().rev();
        nearest_first.find_map(|&owner| self[owner].attributes.iter().find(|it| it.name == name))
    }

    /// The declaration that gives an instance of all of `entities` its value for an attribute.
    pub fn definition(
        &self,
        entities: &[EntityId],
        origin: (EntityId, Symbol),
    ) -> Option<&Attribute> {
        let declarations = entities.iter().flat_map(|&entity| {
            let depth = self.lineage(entity).len();
            self[entity].attributes.iter().map(move |it| (depth, it))
        });
        let (_, most_specific) = declarations
            .filter(|(_, it)| it.origin == origin && !matches!(it.kind, AttributeKind::Narrowed))
            .max_by_key(|&(depth, _)| depth)?;
        Some(most_specific)
    }

    /// The derived attributes of an instance of all of `entities`, each by its latest declaration.
    pub fn derived_attributes(&self, entities: &[EntityId]) -> Vec<(EntityId, &Attribute)> {
        let declared = entities
            .iter()
            .flat_map(|&entity| self[entity].attributes.iter().map(move |it| (entity, it)));
        declared
            .filter(|(_, attribute)| {
                matches!(attribute.kind, AttributeKind::Derived(..))
                    && (self.definition(entities, attribute.origin))
                        .is_some_and(|latest| std::ptr::eq(latest, *attribute))
            })
            .collect()
    }

    /// The explicit attribute that `attribute` is or redeclares.
    pub fn explicit(&self, attribute: &Attribute) -> Option<AttributeId> {
        let (entity, name) = attribute.origin;
        match self.attribute(entity, name)?.kind {
            AttributeKind::Explicit(id) => Some(id),
            _ => None,
        }
    }

    /// The declaration of an explicit attribute. An entity's explicit ones come first, in order.
    pub fn declaration(&self, id: AttributeId) -> &Attribute {
        &self[id.entity].attributes[id.index as usize]
    }

    /// What `SCHEMA.ENTITY.ATTRIBUTE` names, if anything. The schema matters only in a clash.
    pub fn role(&self, text: &str) -> Option<Role> {
        let mut names = text.split('.');
        let (schema, entity, attribute) = (names.next()?, names.next()?, names.next()?);
        let clashing = self
            .symbols
            .find(entity)
            .and_then(|it| self.renamed.get(&it));
        let declared = clashing
            .into_iter()
            .flatten()
            .find_map(|&named| match named {
                Named::Entity(id) if self.module(named).eq_ignore_ascii_case(schema) => Some(id),
                _ => None,
            });
        let entity = declared.or_else(|| self.mapping.model.entity_named(entity))?;
        let found = self.attribute(entity, self.symbols.find(attribute)?)?;
        let attribute = self.explicit(found).or_else(|| {
            // A long form writes RENAMED as a derived attribute, which the model sees through.
            let lineage = self.lineage(entity).iter();
            let mut all = lineage.flat_map(|&it| &self.mapping.model[it].redeclarations);
            let is_named = |name: &String| name.eq_ignore_ascii_case(attribute);
            Some(all.find(|it| it.renamed.iter().any(is_named))?.attribute)
        })?;
        names.next().is_none().then_some(Role { entity, attribute })
    }

    fn module(&self, named: Named) -> &str {
        match named {
            Named::Entity(id) => &self.mapping.model[id].module,
            Named::Type(id) => &self.mapping.model[id].module,
        }
    }

    /// The name that TYPEOF gives an entity or type, or with `attribute` the name of a role.
    pub fn qualified_name(&self, named: Named, attribute: Option<&str>) -> Text {
        let symbol = match named {
            Named::Entity(id) => self[id].name,
            Named::Type(id) => self[id].name,
        };
        let prefix = match self.renamed.get(&symbol) {
            Some(namesakes) if namesakes.len() > 1 => Prefix::ThisSchema,
            _ => Prefix::AnySchema,
        };
        let attribute = attribute.map(|it| format!(".{it}")).unwrap_or_default();
        let name = format!("{}{attribute}", &self[symbol]);
        Text::qualified(self.module(named), &name, prefix)
    }
}
