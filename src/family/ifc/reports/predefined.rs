//! The views that are generated from the schema, because each release of IFC has other entities
//! with a predefined type, and other predefined property sets.

use crate::mapping::{Mapping, Storage};
use crate::reports::{ENTITY_OF, Inputs, Query, View};
use crate::resolve::model::{AttributeId, EntityId, Type};
use crate::sql::{join, literal, quoted};

/// The PredefinedType attribute of a product, whichever entity declares it. Look it up by `_id`.
pub(super) static PREDEFINED_TYPE_OF_PRODUCT: View = View {
    name: "_ifc_predefined_type_of_product",
    query: Query::Generated(|inputs| predefined_type(inputs, "ifc_product")),
    uses: &[&ENTITY_OF],
    inputs: &[],
};

/// The same for the type of a product.
pub(super) static PREDEFINED_TYPE_OF_TYPE: View = View {
    name: "_ifc_predefined_type_of_type",
    query: Query::Generated(|inputs| predefined_type(inputs, "ifc_type_product")),
    uses: &[&ENTITY_OF],
    inputs: &[],
};

/// The attributes of a set such as IfcDoorLiningProperties, which serve as its properties.
///
/// They are a JSON object, from the name of each to its value and the name of its type. Look it up by `_id`.
pub(super) static PREDEFINED_SET: View = View {
    name: "_ifc_predefined_set",
    query: Query::Generated(predefined_set),
    uses: &[],
    inputs: &[],
};

fn predefined_type(inputs: &Inputs<'_>, supertype: &str) -> String {
    let mapping = inputs.mapping;
    let declares_it = |&entity: &EntityId| {
        let mut attributes = mapping[entity].attributes.iter();
        attributes.any(|it| it.name == "predefined_type" && matches!(it.storage, Storage::Value(_)))
    };
    // Only the table that can have the instance is opened. A complete database has some 300 of them.
    let arm = |declaring: EntityId| {
        let table = &mapping[declaring].table;
        let entities =
            existing_subtypes(inputs, table).map(|entity| literal(&mapping[entity].table));
        format!(
            "WHEN entity IN ({}) THEN (SELECT predefined_type FROM {} WHERE _id = item._id)",
            join(entities, ", "),
            quoted(table)
        )
    };
    let arms = existing_subtypes(inputs, supertype)
        .filter(declares_it)
        .map(arm);
    format!(
        "SELECT _id, CASE\n  WHEN entity IS NULL THEN NULL\n  {}\nEND AS predefined_type\nFROM _entity_of AS item",
        join(arms, "\n  ")
    )
}

fn predefined_set(inputs: &Inputs<'_>) -> String {
    let mapping = inputs.mapping;
    let mut attributes = "'{}'".to_owned();
    for entity in existing_subtypes(inputs, "ifc_property_set_definition") {
        let members = mapping
            .attribute_ids(entity)
            .filter_map(|id| json_member(mapping, id));
        let (members, table) = (join(members, ",\n    "), &mapping[entity].table);
        if !members.is_empty() && table != "ifc_element_quantity" {
            // Patching also leaves out the attributes that are unset.
            attributes = format!(
                "json_patch({attributes}, coalesce((\n  SELECT json_object(\n    {members})\n  FROM {} WHERE _id = item._id), '{{}}'))",
                quoted(table)
            );
        }
    }
    format!("SELECT _id, {attributes} AS attributes\nFROM _instance AS item")
}

/// The two arguments of `json_object` for an attribute, unless it holds only references.
fn json_member(mapping: &Mapping, id: AttributeId) -> Option<String> {
    let (attribute, column) = (&mapping.model[id], &mapping[id].name);
    let type_name = match (&mapping[id].storage, &attribute.ty) {
        (Storage::Value(_), &Type::Named(named)) => literal(mapping.name(named)),
        (Storage::Value(_), _) => "NULL".to_owned(),
        (Storage::Select { .. }, _) => quoted(&format!("{column}__type")),
        (Storage::Reference(_) | Storage::Link(_), _) => return None,
    };
    let (name, column) = (literal(&attribute.name), quoted(column));
    Some(format!(
        "{name}, iif({column} NOT NULL, json_array({column}, {type_name}), NULL)"
    ))
}

/// The entity with this table and its subtypes, as far as the database has their tables.
fn existing_subtypes(inputs: &Inputs<'_>, table: &str) -> impl Iterator<Item = EntityId> {
    let supertype = inputs.entity(table);
    inputs.mapping.entity_ids().filter(move |&entity| {
        inputs.exists(entity) && supertype.is_some_and(|it| inputs.mapping.is_a(entity, it))
    })
}
