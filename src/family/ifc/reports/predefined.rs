//! IFC's predefined property sets, such as IfcDoorLiningProperties, whose properties are attributes.
//!
//! Each release of IFC has other such entities, so this one view is generated from the schema.

use crate::mapping::Storage;
use crate::reports::{Inputs, Query, View};
use crate::resolve::model::EntityId;
use crate::sql::{join, literal, quoted};

/// Each set's attributes as a JSON object. Look it up by `_id`.
pub(super) static PREDEFINED_SET: View = View {
    name: "_ifc_predefined_set",
    query: Query::Generated(query),
    uses: &[],
    inputs: &[],
};

fn query(inputs: &Inputs<'_>) -> String {
    let (mapping, root) = (inputs.mapping, inputs.entity("ifc_property_set_definition"));
    let is_set =
        |entity| inputs.exists(entity) && root.is_some_and(|root| mapping.is_a(entity, root));
    let is_predefined =
        |&entity: &EntityId| is_set(entity) && mapping[entity].table != "ifc_element_quantity";
    let mut attributes = "'{}'".to_owned();
    for entity in mapping.entity_ids().filter(is_predefined) {
        let plain = mapping
            .attribute_ids(entity)
            .filter(|&id| matches!(mapping[id].storage, Storage::Value(_)));
        let pairs = join(
            plain.map(|id| {
                format!(
                    "{}, {}",
                    literal(&mapping.model[id].name),
                    quoted(&mapping[id].name)
                )
            }),
            ", ",
        );
        if !pairs.is_empty() {
            let table = quoted(&mapping[entity].table);
            // Patching also leaves out the attributes that are unset.
            attributes = format!(
                "json_patch({attributes},\n  coalesce((SELECT json_object({pairs}) FROM {table} WHERE _id = item._id), '{{}}'))"
            );
        }
    }
    format!("SELECT _id, {attributes} AS attributes\nFROM _instance AS item")
}
