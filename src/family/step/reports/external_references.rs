//! What files refer to outside themselves.

use crate::reports::{Query, View};

pub(super) static EXTERNAL_REFERENCES: View = View {
    name: "report_external_references",
    query: Query::Text(include_str!("external_references.sql")),
    uses: &[
        &super::bom::DEFINITION,
        &crate::reports::ENTITY_OF,
        &RESOLVED_REFERENCE,
    ],
    inputs: &[
        ("product", &["id", "name"]),
        ("product_version", &["of_product"]),
        ("product_view_definition", &["defined_version"]),
    ],
};

/// Every way in which a file points outside itself, with a row for each item.
pub(super) static REFERENCE: View = View {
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

/// Each reference with the imported file that it means. Throughout, the folder of a path is
/// rtrim(path, replace(path, '/', '')), which strips whatever follows the last slash.
pub(super) static RESOLVED_REFERENCE: View = View {
    name: "_resolved_reference",
    query: Query::Text(include_str!("resolved_reference.sql")),
    uses: &[&REFERENCE],
    inputs: &[("document", &["id", "name"])],
};
