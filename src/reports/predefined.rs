//! IFC's predefined property sets, such as IfcDoorLiningProperties, whose properties are attributes.
//!
//! Each release of IFC has other such entities, so this one view is generated from the schema.

use crate::mapping::{Mapping, Storage};
use crate::resolve::model::EntityId;
use crate::sql::{join, literal, quoted};

pub(super) const VIEW: &str = "_ifc_predefined_set";

/// The query for each set's attributes as a JSON object. Look it up by `_id`.
pub(super) fn query(
    mapping: &Mapping,
    root: Option<EntityId>,
    exists: &dyn Fn(EntityId) -> bool,
) -> String {
    let is_set = |entity| exists(entity) && root.is_some_and(|root| mapping.is_a(entity, root));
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
