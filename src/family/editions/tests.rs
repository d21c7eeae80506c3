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
        declares(&declared, schema_name),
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

#[test]
fn files_declare_the_name_that_other_programs_know() {
    for (schema_name, declared) in [
        ("IFC4_ADD2_TC1", "IFC4"),
        ("Ifc2x3_tc1", "IFC2X3"),
        ("IFC4X1_FINAL", "IFC4X1"),
        ("IFC4X3_ADD2", "IFC4X3_ADD2"),
        ("IFC4X3_DEV_0a1b", "IFC4X3_ADD2"),
        ("IFC4_acme", "IFC4_ACME"),
        ("core", &AP242.to_uppercase()),
        (AP242.trim_end_matches("_lf"), &AP242.to_uppercase()),
        ("automotive_design", "AUTOMOTIVE_DESIGN"),
        ("Widget_mim", "WIDGET_MIM"),
    ] {
        assert_eq!(declared_name(schema_name), declared);
    }
}

#[test]
fn every_published_schema_has_an_edition() {
    for published in PUBLISHED {
        assert!(
            Edition::of(published.schema_name).is_some(),
            "{}",
            published.name
        );
    }
    assert_eq!(Edition::of("core_legacy"), None);
}
