//! Makes sense of the names that exporters write in FILE_SCHEMA.

/// Schemas whose files can share a database, as they agree on the order of attributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Family {
    /// AP203, AP214, AP242 and their subsets.
    Mechanical,
    Ap209,
    Ap210,
    Ap239,
    Ifc2x3,
    Ifc4,
    Ifc4x3,
}

/// Each schema, with the words that its names begin with. The first that matches counts.
const SCHEMAS: &[(Family, &[&str])] = &[
    (
        Family::Mechanical,
        &[
            "AP203_CONFIGURATION",
            "AP203E2",
            "AP203_E2",
            "AP203_ED2",
            "CONFIGURATION_CONTROL_3D_DESIGN",
            "CONFIGURATION_CONTROLLED_3D_DESIGN",
            "CONFIG_CONTROL_3D_DESIGN",
        ],
    ),
    (
        Family::Mechanical,
        &[
            "CONFIG_CONTROL_DESIGN",
            "CONFIGURATION_CONTROL_DESIGN",
            "AP203",
            "CCD_CLA",
        ],
    ),
    (
        Family::Mechanical,
        &[
            "AUTOMOTIVE_DESIGN",
            "AP214",
            "AP214IS",
            "AP214CD",
            "AP214DIS",
            "AP214E3",
        ],
    ),
    (
        Family::Mechanical,
        &["AP242", "AP242DIS", "MANAGED_MODEL_BASED_3D_ENGINEERING"],
    ),
    (Family::Mechanical, &["PDM_SCHEMA"]),
    (Family::Ap209, &["AP209"]),
    (Family::Ap209, &["STRUCTURAL_ANALYSIS_DESIGN"]),
    (Family::Ap210, &["AP210"]),
    (
        Family::Ap210,
        &["ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN"],
    ),
    (
        Family::Ap239,
        &["AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM", "AP239"],
    ),
    (Family::Ifc2x3, &["IFC2X3"]),
    (Family::Ifc2x3, &["IFC2X2"]),
    (Family::Ifc4, &["IFC4", "IFC2X4", "IFC4X0", "IFC4RC4"]),
    (Family::Ifc4, &["IFC4X1"]),
    (Family::Ifc4x3, &["IFC4X3"]),
    (Family::Ifc4x3, &["IFC4X2"]),
];

/// Whether a file that declares these schemas may go into a database of `schema_name`.
pub(crate) fn belongs(declared: &[String], schema_name: &str) -> bool {
    let declared = plain_names(declared);
    declared.is_empty() || declared.iter().any(|name| same_family(name, schema_name))
}

/// Whether a file declares `schema_name` itself, under any of its names, and not only its family.
pub(crate) fn names(declared: &[String], schema_name: &str) -> bool {
    plain_names(declared)
        .iter()
        .any(|name| same_schema(name, schema_name))
}

pub(super) fn is_mechanical(declared: &[String]) -> bool {
    plain_names(declared)
        .iter()
        .any(|name| family(name) == Some(Family::Mechanical))
}

pub(super) fn same_schema(first: &str, second: &str) -> bool {
    stem(first) == stem(second)
        || position(first).is_some_and(|index| position(second) == Some(index))
}

pub(super) fn same_family(first: &str, second: &str) -> bool {
    same_schema(first, second) || family(first).is_some_and(|first| family(second) == Some(first))
}

/// The declared names as identifiers: without `{ 1 0 10303 ... }`, stray punctuation or blanks,
/// and one by one even where a single string lists several.
pub(super) fn plain_names(declared: &[String]) -> Vec<String> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    (declared.iter().flat_map(|text| text.split([',', ';', '}'])))
        .filter_map(|part| part.split(['{', '(']).next())
        .map(|name| {
            name.split(|character| !is_word(character))
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join("_")
        })
        .filter(|name| !name.is_empty())
        .collect()
}

/// A long form is the same schema as its short form.
fn stem(name: &str) -> String {
    let name = name.to_ascii_uppercase();
    name.strip_suffix("_LF").unwrap_or(&name).to_owned()
}

fn family(name: &str) -> Option<Family> {
    if name.eq_ignore_ascii_case(super::builtin::CORE) {
        return Some(Family::Mechanical);
    }
    position(name).map(|index| SCHEMAS[index].0)
}

fn position(name: &str) -> Option<usize> {
    let name = stem(name);
    let begins_with = |words: &&str| {
        name.strip_prefix(words)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
    };
    // A protocol's ARM has the name of its MIM, but none of its entities.
    let is_same_kind = |words: &&str| name.ends_with("_ARM") == words.ends_with("_ARM");
    SCHEMAS.iter().position(|(_, names)| {
        names
            .iter()
            .any(|words| begins_with(words) && is_same_kind(words))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const AP242: &str = "Ap242_managed_model_based_3d_engineering_mim_lf";
    const AP203E2: &str =
        "Ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim_lf";

    #[derive(Debug, PartialEq)]
    enum Relation {
        Named,
        Related,
        Foreign,
    }

    #[track_caller]
    fn check(declared: &[&str], schema_name: &str, expected: Relation) {
        let declared: Vec<_> = declared.iter().map(|&name| name.to_owned()).collect();
        let actual = match (
            names(&declared, schema_name),
            belongs(&declared, schema_name),
        ) {
            (true, true) => Relation::Named,
            (false, true) => Relation::Related,
            (false, false) => Relation::Foreign,
            (true, false) => panic!("{declared:?} names {schema_name} but does not belong to it"),
        };
        assert_eq!(actual, expected, "{declared:?} and {schema_name}");
    }

    #[test]
    fn variants_name_their_schema() {
        for (declared, schema_name) in [
            (
                "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }",
                "automotive_design",
            ),
            (
                "AUTOMOTIVE_DESIGN_CC2{1 2 10303 214 -1 1 5 4}",
                "automotive_design",
            ),
            (" Automotive Design ", "automotive_design"),
            ("CONFIG_CONTROL_DESIGN_LINE", "config_control_design"),
            (
                "CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF { 1 0 10303 403 1 1 4}",
                AP203E2,
            ),
            (
                "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF. {1 0 10303 442 1 1 4 }",
                AP242,
            ),
            ("IFC2X3_TC1", "IFC2X3"),
            ("IFC4", "IFC4_ADD2_TC1"),
            ("ifc4x3_rc2", "IFC4X3_ADD2"),
            ("WIDGET_MIM_LF", "widget_mim"),
        ] {
            check(&[declared], schema_name, Relation::Named);
        }
    }

    #[test]
    fn any_of_several_names_counts() {
        check(
            &["SHAPE_APPEARANCE_LAYER_MIM", "Widgets { 1 }"],
            "widgets",
            Relation::Named,
        );
        check(
            &["GEOMETRIC_VALIDATION_PROPERTIES_MIM, CONFIG_CONTROL_DESIGN"],
            "core",
            Relation::Related,
        );
    }

    #[test]
    fn families_share_a_database() {
        check(&["CONFIG_CONTROL_DESIGN"], AP203E2, Relation::Related);
        check(&["AUTOMOTIVE_DESIGN"], AP242, Relation::Related);
        check(&[AP242], "core", Relation::Related);
        check(&["IFC4X1"], "IFC4_ADD2_TC1", Relation::Related);
        check(&["IFC4X2"], "IFC4X3_ADD2", Relation::Related);
    }

    #[test]
    fn other_families_are_foreign() {
        check(&["IFC4"], "core", Relation::Foreign);
        check(&["IFC2X3"], "IFC4", Relation::Foreign);
        check(&["IFC4X3"], "IFC4", Relation::Foreign);
        check(
            &["AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_ARM_LF"],
            AP242,
            Relation::Foreign,
        );
        check(&["WIDGETS"], "gadgets", Relation::Foreign);
    }

    #[test]
    fn a_file_that_declares_nothing_belongs_anywhere() {
        check(&[], "IFC4", Relation::Related);
        check(&["", " { 1 0 } "], "core", Relation::Related);
    }
}
