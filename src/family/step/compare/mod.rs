//! How STEP files are compared. The objects are the products.

mod assembly;
mod owners;
mod shapes;
mod units;

use crate::family::compare::{Aspect, Attachment, Describes, Instances, Outline, Profile};
use crate::family::editions::Edition;
use crate::resolve::model::Model;
use owners::{Owners, Referrers};

pub(crate) static PROFILE: Profile = Profile {
    recognises,
    units: units::read,
    unit_kind: |measure| measure.replace("_measure", "_unit"),
    outline: Some(outline),
    identifier: None,
    // The application context names the protocol. It is compared once, and not with each product.
    ignored: &[("application_context_element", &["frame_of_reference"])],
    renamed: &[],
    aspects: &[],
    own_units: &[(
        ("measure_with_unit", &["value_component"]),
        "unit_component",
    )],
    unitless: &[],
    geometric: &["geometric_representation_item"],
    shape_pieces: &[
        "topological_representation_item",
        "solid_model",
        "shell_based_surface_model",
        "tessellated_solid",
        "tessellated_shell",
        "tessellated_structured_item",
    ],
    labels: &["name", "identification"],
    known_by_label: &["property_definition"],
    value_holders: &[
        (
            "property_definition_representation",
            &["used_representation"],
        ),
        (
            "dimensional_characteristic_representation",
            &["representation"],
        ),
        ("representation", &["items"]),
        ("measure_with_unit", &["value_component"]),
        ("value_representation_item", &["value_component"]),
        ("descriptive_representation_item", &["description"]),
        ("literal_number", &["the_value"]),
        ("boolean_literal", &["the_value"]),
        ("cartesian_point", &["coordinates"]),
        ("direction", &["direction_ratios"]),
    ],
};

const APPEARANCE: Option<Aspect> = Some(Aspect::Appearance);

/// What describes an instance from outside, and need not lead to a product by itself.
const DESCRIPTIONS: &[Describes] = &[
    Describes("styled_item", "item", APPEARANCE),
    Describes(
        "presentation_layer_assignment",
        "assigned_items",
        APPEARANCE,
    ),
    Describes("invisibility", "invisible_items", APPEARANCE),
    Describes(
        "mechanical_design_geometric_presentation_representation",
        "items",
        APPEARANCE,
    ),
    Describes("property_definition", "definition", None),
    Describes("property_definition_representation", "definition", None),
    Describes("general_property_association", "derived_definition", None),
    Describes("id_attribute", "identified_item", None),
    Describes("name_attribute", "named_item", None),
    Describes("description_attribute", "described_item", None),
    Describes("role_association", "item_with_role", None),
    Describes("measure_qualification", "qualified_measure", None),
    Describes("cc_design_approval", "items", None),
    Describes("cc_design_date_and_time_assignment", "items", None),
    Describes(
        "cc_design_person_and_organization_assignment",
        "items",
        None,
    ),
    Describes("approval_date_time", "dated_approval", None),
    Describes("approval_person_organization", "authorized_approval", None),
    Describes("document_representation_type", "represented_document", None),
    Describes("applied_external_identification_assignment", "items", None),
    Describes(
        "draughting_callout_relationship",
        "relating_draughting_callout",
        None,
    ),
    Describes("characterized_item_within_representation", "item", None),
];

/// Anybody's schema may have a `product`, so that alone is no proof.
fn recognises(model: &Model) -> bool {
    let has = |entity| model.entity_named(entity).is_some();
    has("product") && (has("product_definition_formation") || Edition::of(&model.name).is_some())
}

fn outline(model: &dyn Instances) -> Outline {
    let mut outline = Outline::default();
    outline.add_objects(model, "product", "id");
    let referrers = Referrers::new(model);
    let owners = Owners::attach(model, &referrers, &mut outline);
    // An annotation is a styled item too, but it holds its own curves, and describes no shape.
    outline.reverse_all(model, DESCRIPTIONS, |node| {
        !owners.leads_to_product(node) && !model.is_a(node, "annotation_occurrence")
    });
    let shapes = shapes::attach(model, &referrers, &owners, &mut outline);
    name_revisions(model, &mut outline);
    assembly::count_components(model, &owners, &mut outline);
    assembly::place_components(model, &owners, &shapes, &mut outline);
    outline
}

/// Calls the `id` of a product's version what engineers call it.
fn name_revisions(model: &dyn Instances, outline: &mut Outline) {
    for to in model.all("product_definition_formation") {
        if let Some(id) = model.read(to).find("id") {
            outline.hide(id);
            let value = id.value.clone();
            outline.attachments.push(Attachment {
                to,
                name: "revision",
                aspect: None,
                about: None,
                value,
            });
        }
    }
}
