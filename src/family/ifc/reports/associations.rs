//! The materials, classifications and groups of elements.

use super::elements::{OBJECT, TYPE};
use super::units::{ASSIGNMENT, LENGTH_UNIT};
use crate::family::si;
use crate::reports::{ENTITY_OF, Query, View};

pub(super) static MATERIALS: View = View {
    name: "report_element_materials",
    query: Query::Generated(|_| {
        super::filled(
            include_str!("materials.sql"),
            &[("rounded_metres", si::rounded("metres"))],
        )
    }),
    uses: &[&OBJECT, &TYPE, &MATERIAL, &ASSIGNMENT, &LENGTH_UNIT],
    inputs: &[
        ("ifc_material", &["name", "category"]),
        ("ifc_material_constituent", &["name", "material"]),
        ("ifc_material_constituent_set", &[]),
        (
            "ifc_material_constituent_set__material_constituents",
            &["target"],
        ),
        (
            "ifc_material_layer",
            &["name", "material", "layer_thickness"],
        ),
        ("ifc_material_layer_set__material_layers", &["target"]),
        ("ifc_material_list__materials", &["target"]),
        ("ifc_material_profile", &["name", "material"]),
        ("ifc_material_profile_set__material_profiles", &["target"]),
        ("ifc_type_object", &[]),
    ],
};

/// The material, list or set that an object or a type has itself. A usage stands for its set.
static MATERIAL: View = View {
    name: "_ifc_material",
    query: Query::Text(include_str!("material.sql")),
    uses: &[],
    inputs: &[
        ("ifc_material_layer_set_usage", &["for_layer_set"]),
        ("ifc_material_profile_set_usage", &["for_profile_set"]),
        ("ifc_rel_associates__related_objects", &["target"]),
        ("ifc_rel_associates_material", &["relating_material"]),
    ],
};

pub(super) static CLASSIFICATIONS: View = View {
    name: "report_element_classifications",
    query: Query::Text(include_str!("classifications.sql")),
    uses: &[&OBJECT, &TYPE],
    inputs: &[
        ("ifc_classification", &["name"]),
        ("ifc_classification_item", &["notation", "item_of", "title"]),
        ("ifc_classification_notation__notation_facets", &["target"]),
        ("ifc_classification_notation_facet", &["notation_value"]),
        ("ifc_classification_reference", &["referenced_source"]),
        (
            "ifc_external_reference",
            &["identification", "item_reference", "name"],
        ),
        ("ifc_rel_associates__related_objects", &["target"]),
        (
            "ifc_rel_associates_classification",
            &["relating_classification"],
        ),
        ("ifc_type_object", &[]),
    ],
};

pub(super) static GROUPS: View = View {
    name: "report_element_groups",
    query: Query::Text(include_str!("groups.sql")),
    uses: &[&OBJECT, &ENTITY_OF],
    inputs: &[
        ("ifc_rel_assigns__related_objects", &["pos", "target"]),
        ("ifc_rel_assigns_to_group", &["relating_group"]),
        ("ifc_root", &["name"]),
    ],
};
