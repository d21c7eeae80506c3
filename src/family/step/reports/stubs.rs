//! Products that only stand for another file.

use crate::reports::{Query, View};

/// Each definition that has no components here and points to another exchange file, with the
/// definition there that it stands for, or NULL if the file is missing.
pub(super) static STUB: View = View {
    name: "_stub",
    query: Query::Text(include_str!("stub.sql")),
    uses: &[&super::external_references::RESOLVED_REFERENCE],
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
        ("product", &["id", "name"]),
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
