//! What a workbook's sheet for a class of IFC elements is made from.

/// The report with a row for each element.
pub(crate) const ELEMENTS: &str = "report_elements";

/// The report with a row for each property of each element, which it names by `_id`.
pub(crate) const PROPERTIES: &str = "report_element_properties";

/// An expression over [`ELEMENTS`] for the name of an element's sheet.
pub(crate) const CLASS: &str = "coalesce(ifc_class, entity, 'unknown')";

/// The columns of [`ELEMENTS`] with which each sheet starts.
pub(crate) const ELEMENT_COLUMNS: [&str; 9] = [
    "global_id",
    "name",
    "file",
    "storey",
    "space",
    "type_name",
    "predefined_type",
    "tag",
    "description",
];

/// How many of those stay in view when the others scroll.
pub(crate) const FROZEN_COLUMNS: usize = 2;

/// An expression over [`PROPERTIES`] for the header of a property's column, as `Set.Name [unit]`.
///
/// The unit is part of it, so a column never mixes the units of several files.
pub(crate) const PROPERTY_HEADER: &str =
    "coalesce(property_set || '.', '') || property || coalesce(' [' || unit || ']', '')";
