//! A schema's entities and attributes, as data for the library's users.

use super::Schema;
use crate::mapping::{Mapping, Relation};
use crate::resolve::model::{AttributeId, EntityId};

/// An entity of a schema.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntityDefinition {
    /// Its name in EXPRESS, such as `IfcWall`.
    pub name: String,
    /// The table of the attributes that it declares itself, such as `ifc_wall`.
    pub table: String,
    /// The view of all its attributes, such as `v_ifc_wall`.
    pub view: String,
    /// Whether every instance must be of one of its subtypes.
    pub is_abstract: bool,
    /// The names of its direct supertypes.
    pub supertypes: Vec<String>,
    /// Its explicit attributes, inherited ones included, in Part 21 order.
    pub attributes: Vec<AttributeDefinition>,
}

/// An explicit attribute, as one entity has it after any redeclarations.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AttributeDefinition {
    /// Its name in EXPRESS, such as `GlobalId`.
    pub name: String,
    /// The name of the entity that first declares it.
    pub declared_by: String,
    /// Its type as EXPRESS writes it, such as `LIST [1:3] OF IfcLengthMeasure`.
    pub express_type: String,
    /// Whether it may be unset.
    pub is_optional: bool,
    /// Whether this entity derives it, so that files write `*` and its column is NULL.
    pub is_derived: bool,
    /// Its columns in the entity's view.
    pub columns: Vec<String>,
    /// The table with a row for each of its elements, if it has one.
    pub link_table: Option<String>,
}

impl Schema {
    /// Every entity, in the order of their names.
    pub fn entities(&self) -> impl Iterator<Item = EntityDefinition> {
        self.mapping
            .entity_ids()
            .map(|entity| define_entity(&self.mapping, entity))
    }

    /// The entity with this name, in any letter case, or with this table or view.
    ///
    /// ```
    /// let text = "SCHEMA notes; ENTITY StickyNote; Lines : LIST OF STRING; END_ENTITY; END_SCHEMA;";
    /// let note = stepdb::Schema::parse("notes.exp", text)?.entity("StickyNote").unwrap();
    /// assert_eq!(note.view, "v_sticky_note");
    /// assert_eq!(note.attributes[0].columns, ["lines"]);
    /// # Ok::<(), stepdb::SchemaError>(())
    /// ```
    pub fn entity(&self, name: &str) -> Option<EntityDefinition> {
        let by_relation = || match self.mapping.relations().get(name)? {
            Relation::Table(entity) | Relation::View(entity) => Some(*entity),
            _ => None,
        };
        let entity = self.mapping.model.entity_named(name).or_else(by_relation)?;
        Some(define_entity(&self.mapping, entity))
    }
}

fn define_entity(mapping: &Mapping, entity: EntityId) -> EntityDefinition {
    let (model, declared) = (&mapping.model, &mapping.model[entity]);
    let attributes = mapping.view_attributes(entity).into_iter();
    EntityDefinition {
        name: declared.name.clone(),
        table: mapping[entity].table.clone(),
        view: mapping[entity].view.clone(),
        is_abstract: declared.is_abstract,
        supertypes: declared
            .supertypes
            .iter()
            .map(|&supertype| model[supertype].name.clone())
            .collect(),
        attributes: attributes
            .map(|(id, stem)| define_attribute(mapping, entity, id, &stem))
            .collect(),
    }
}

fn define_attribute(
    mapping: &Mapping,
    entity: EntityId,
    id: AttributeId,
    stem: &str,
) -> AttributeDefinition {
    let (model, declared, storage) = (&mapping.model, &mapping.model[id], &mapping[id].storage);
    let redeclarations: Vec<_> = mapping.redeclarations(&model[entity].lineage, id).collect();
    let renamed = redeclarations
        .iter()
        .rev()
        .find_map(|it| it.renamed.as_ref());
    let ty = redeclarations.last().map_or(&declared.ty, |it| &it.ty);
    AttributeDefinition {
        name: renamed.unwrap_or(&declared.name).clone(),
        declared_by: model[id.entity].name.clone(),
        express_type: model.display(ty).to_string(),
        is_optional: declared.optional && redeclarations.iter().all(|it| it.optional),
        is_derived: redeclarations.iter().any(|it| it.derived),
        columns: storage
            .view_roles()
            .iter()
            .map(|role| role.column(stem))
            .collect(),
        link_table: storage.link().map(|link| link.table.clone()),
    }
}
