//! How IFC files are compared. The objects are the instances of IfcObjectDefinition.

mod inherited;
mod placements;
mod relationships;
mod units;

use crate::family::compare::{Aspect, Describes, Instances, Order, Outline, Profile, Value};

pub(crate) static PROFILE: Profile = Profile {
    recognises: |model| model.entity_named("IfcObjectDefinition").is_some(),
    units: units::read,
    unit_kind: units::kind,
    outline: Some(outline),
    identifier: Some(("ifc_root", "global_id")),
    ignored: &[("ifc_root", &["owner_history"])],
    renamed: &[
        ("ifc_external_reference", "item_reference", "identification"),
        ("ifc_document_information", "document_id", "identification"),
        ("ifc_organization", "id", "identification"),
        ("ifc_person", "id", "identification"),
        ("ifc_task", "task_id", "identification"),
        ("ifc_work_control", "identifier", "identification"),
        ("ifc_space", "interior_or_exterior_space", "predefined_type"),
        ("ifc_ramp", "shape_type", "predefined_type"),
        ("ifc_roof", "shape_type", "predefined_type"),
        ("ifc_stair", "shape_type", "predefined_type"),
        ("ifc_stair_flight", "number_of_riser", "number_of_risers"),
    ],
    aspects: &[
        (("ifc_product", &["object_placement"]), Aspect::Placement),
        (("ifc_product", &["representation"]), Aspect::Geometry),
        (
            ("ifc_grid", &["u_axes", "v_axes", "w_axes"]),
            Aspect::Geometry,
        ),
        (
            ("ifc_type_product", &["representation_maps"]),
            Aspect::Geometry,
        ),
        (
            ("ifc_type_object", &["has_property_sets"]),
            Aspect::Properties,
        ),
    ],
    own_units: &[
        (("ifc_property_single_value", &["nominal_value"]), "unit"),
        (("ifc_property_list_value", &["list_values"]), "unit"),
        (
            ("ifc_property_enumeration", &["enumeration_values"]),
            "unit",
        ),
        (("ifc_property_bounded_value", BOUNDS), "unit"),
        (
            ("ifc_property_table_value", &["defining_values"]),
            "defining_unit",
        ),
        (
            ("ifc_property_table_value", &["defined_values"]),
            "defined_unit",
        ),
        (("ifc_physical_simple_quantity", QUANTITY_VALUES), "unit"),
        (
            ("ifc_measure_with_unit", &["value_component"]),
            "unit_component",
        ),
    ],
    unitless: &["ifc_map_conversion"],
    geometric: &[
        "ifc_geometric_representation_item",
        "ifc_topological_representation_item",
        "ifc_profile_def",
    ],
    shape_pieces: &[],
    labels: &[
        "name",
        "representation_identifier",
        "context_identifier",
        "layer_set_name",
        "identification",
    ],
    known_by_label: &[
        "ifc_property_set_definition",
        "ifc_property",
        "ifc_physical_quantity",
    ],
    value_holders: &[
        ("ifc_product", &["object_placement", "representation"]),
        ("ifc_type_product", &["representation_maps"]),
        ("ifc_type_object", &["has_property_sets"]),
        ("ifc_property_set", &["has_properties"]),
        ("ifc_complex_property", &["has_properties"]),
        ("ifc_extended_properties", &["properties"]),
        ("ifc_element_quantity", &["quantities"]),
        ("ifc_physical_complex_quantity", &["has_quantities"]),
        ("ifc_property_single_value", &["nominal_value"]),
        ("ifc_property_enumerated_value", &["enumeration_values"]),
        ("ifc_property_list_value", &["list_values"]),
        ("ifc_physical_simple_quantity", QUANTITY_VALUES),
        ("ifc_measure_with_unit", &["value_component"]),
        ("ifc_cartesian_point", &["coordinates"]),
        ("ifc_direction", &["direction_ratios"]),
    ],
};

const BOUNDS: &[&str] = &["lower_bound_value", "upper_bound_value", "set_point_value"];

const QUANTITY_VALUES: &[&str] = &[
    "length_value",
    "area_value",
    "volume_value",
    "weight_value",
    "time_value",
    "count_value",
    "number_value",
];

const APPEARANCE: Option<Aspect> = Some(Aspect::Appearance);

/// What describes an instance from outside without being a relationship.
const DESCRIPTIONS: &[Describes] = &[
    Describes("ifc_styled_item", "item", APPEARANCE),
    Describes(
        "ifc_presentation_layer_assignment",
        "assigned_items",
        APPEARANCE,
    ),
    Describes("ifc_indexed_colour_map", "mapped_to", APPEARANCE),
    Describes("ifc_texture_coordinate", "mapped_to", APPEARANCE),
    Describes(
        "ifc_material_definition_representation",
        "represented_material",
        APPEARANCE,
    ),
    Describes("ifc_material_properties", "material", None),
    Describes(
        "ifc_material_classification_relationship",
        "classified_material",
        None,
    ),
    Describes("ifc_profile_properties", "profile_definition", None),
    Describes(
        "ifc_external_reference_relationship",
        "related_resource_objects",
        None,
    ),
    Describes("ifc_shape_aspect", "part_of_product_definition_shape", None),
    Describes(
        "ifc_geometric_representation_sub_context",
        "parent_context",
        None,
    ),
    Describes(
        "ifc_coordinate_operation",
        "source_crs",
        Some(Aspect::Placement),
    ),
];

fn outline(model: &dyn Instances) -> Outline {
    let mut outline = Outline::default();
    outline.add_objects(model, "ifc_object_definition", "global_id");
    outline.accounted_for.extend(model.all("ifc_owner_history"));
    outline.reverse_all(model, DESCRIPTIONS, |_| true);
    placements::resolve(model, &mut outline);
    relationships::attach(model, &mut outline);
    inherited::attach(model, &mut outline);
    name_contexts(model, &mut outline);
    unwrap_styles(model, &mut outline);
    outline
}

/// A context belongs to the project. Were it part of each shape, a new precision would change them all.
fn name_contexts(model: &dyn Instances, outline: &mut Outline) {
    for representation in model.all("ifc_representation") {
        if let Some(attribute) = model.read(representation).find("context_of_items")
            && let Some(context) = attribute.value.node()
        {
            let context = model.read(context);
            let words = ["context_type", "context_identifier", "target_view"];
            let words: Vec<_> = words
                .iter()
                .filter_map(|it| context.get(it).text())
                .collect();
            outline.replace(attribute, Value::Text(words.join(" ").into()));
        }
    }
}

/// IFC2X3 wraps an item's styles in an assignment, which IFC4 allows and IFC4X3 has dropped.
fn unwrap_styles(model: &dyn Instances, outline: &mut Outline) {
    let is_wrapper = |node: &_| model.is_a(*node, "ifc_presentation_style_assignment");
    for item in model.all("ifc_styled_item") {
        let item = model.read(item);
        let Some(attribute) = item.find("styles") else {
            continue;
        };
        let (mut styles, mut wrappers) = (Vec::new(), Vec::new());
        for style in attribute.value.items() {
            match style.node().filter(is_wrapper) {
                Some(wrapper) => {
                    styles.extend_from_slice(model.read(wrapper).get("styles").items());
                    wrappers.push(wrapper);
                }
                None => styles.push(style.clone()),
            }
        }
        if !wrappers.is_empty() {
            outline.replace(attribute, Value::List(Order::Free, styles.into()));
            outline.accounted_for.extend(wrappers);
        }
    }
}
