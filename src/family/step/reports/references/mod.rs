//! What files refer to outside themselves.

use crate::family::step::reports::products;
use crate::reports::{ENTITY_OF, Query, View};

pub(super) static EXTERNAL_REFERENCES: View = View {
    name: "report_external_references",
    query: Query::Text(include_str!("external_references.sql")),
    uses: &[&products::DEFINITION, &ENTITY_OF, &RESOLVED_REFERENCE],
    inputs: &[
        ("product", &["id"]),
        ("product_version", &["of_product"]),
        ("product_view_definition", &["defined_version"]),
    ],
};

/// `stub` has each definition that has no components here and points to another exchange file, with
/// the definition there that it stands for, or NULL if the file is missing. It is made from `reference`.
pub(super) static STUB: View = View {
    name: "_stub",
    query: Query::Included(include_str!("stub.sql")),
    uses: &[&RESOLVED_REFERENCE],
    inputs: &[
        ("application_context_element", &["name"]),
        ("applied_document_reference__items", &["target"]),
        ("assembly_component_usage", &[]),
        ("cc_design_specification_reference__items", &["target"]),
        (
            "document_product_association",
            &["relating_document", "related_product"],
        ),
        ("document_reference", &["assigned_document"]),
        ("product", &["id"]),
        ("product_definition", &["formation", "frame_of_reference"]),
        ("product_definition_formation", &["id", "of_product"]),
        (
            "product_definition_reference",
            &["product_id", "product_definition_formation_id"],
        ),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
        (
            "product_definition_with_associated_documents__documentation_ids",
            &["target"],
        ),
        ("property_definition", &["name", "definition"]),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
    ],
};

/// Each reference with the imported file that it means. Throughout, the folder of a path is
/// `rtrim(path, replace(path, '/', ''))`, which strips whatever follows the last slash.
static RESOLVED_REFERENCE: View = View {
    name: "_resolved_reference",
    query: Query::Text(include_str!("resolved_reference.sql")),
    uses: &[&REFERENCE],
    inputs: &[("document", &["id"])],
};

/// Every way in which a file points outside itself, with a row for each item.
static REFERENCE: View = View {
    name: "_reference",
    query: Query::Text(include_str!("reference.sql")),
    uses: &[],
    inputs: &[
        (
            "applied_external_identification_assignment__items",
            &["target"],
        ),
        ("document", &["id", "name"]),
        ("document_file", &[]),
        ("document_reference", &["assigned_document"]),
        ("external_identification_assignment", &["source"]),
        ("external_item_identification", &["external_id"]),
        ("external_source", &["source_id"]),
        (
            "external_source_identification",
            &["source_id", "source_type", "item"],
        ),
        ("externally_defined_item", &["item_id", "source"]),
        ("generic_product_definition_reference", &["source"]),
        ("generic_product_view_definition_reference", &["source"]),
        ("identification_assignment", &["assigned_id", "role"]),
        ("identification_role", &["name"]),
        ("product_definition_reference", &["product_id"]),
        (
            "product_definition_with_associated_documents__documentation_ids",
            &["target"],
        ),
        ("product_view_definition_reference", &["product_id"]),
        ("same_as_external_item_assignment", &[]),
        ("same_as_external_item_assignment__items", &["target"]),
    ],
};
