//! Which reports each schema has, and that they keep working as a database changes.

use serde_json::{Value as Json, json};

use crate::common::{DB, Scratch, corpus, project};
use crate::{assert_every_view_runs, one_file, part, reports, step};

#[test]
fn reports_follow_imports_removals_and_migrations() {
    let scratch = Scratch::new();
    let motor = "SELECT count(*), max(note) FROM report_bom WHERE path LIKE 'GB-100/MT-500%'";
    scratch.write("bare.stp", step(&[part(10, "bare")]));
    scratch.run(&["import", DB, "bare.stp", "--schema", "core"]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_tolerances"),
        json!([[0]])
    );
    assert_every_view_runs(&scratch);
    scratch.run(&["import", DB, &project("samples/gearbox.step")]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_tolerances"),
        json!([[6]])
    );
    assert_eq!(scratch.rows(motor), json!([[1, "missing file"]]));
    scratch.run(&["import", DB, &project("samples/motor.step")]);
    assert_eq!(scratch.rows(motor), json!([[4, null]]));
    scratch.run(&["remove", DB, "motor.step"]);
    assert_eq!(scratch.rows(motor), json!([[1, "missing file"]]));

    scratch.write(
        "smaller.exp",
        "SCHEMA smaller; USE FROM product_definition_schema; END_SCHEMA;",
    );
    scratch.run(&["migrate", DB, "--to", "smaller.exp"]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_tolerances"),
        json!([[0]])
    );
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_parts"),
        json!([[11]])
    );
    assert_every_view_runs(&scratch);
}

fn module(sample: &str, schema: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&[
        "import",
        DB,
        &project(&format!("samples/modules/{sample}.stp")),
        "--schema",
        schema,
    ]);
    assert_every_view_runs(&scratch);
    scratch
}

#[test]
fn each_module_reports_under_its_own_schema() {
    let references = |sample, schema| {
        module(sample, schema).rows("SELECT kind, item, source, external_id, status FROM report_external_references ORDER BY _id, item LIMIT 3")
    };
    let name = "external_item_identification_assignment_mim";
    assert_eq!(
        references(name, name)[0],
        json!([
            "external_identification",
            11,
            "bearing catalogue 2024",
            "6204-Z",
            "outside"
        ])
    );
    let name = "external_representation_item_mim";
    assert_eq!(
        references(name, name)[0],
        json!([
            "externally_defined_item",
            10,
            "label library",
            "TXT-104",
            "outside"
        ])
    );
    assert_eq!(
        references("same_as_external_item_mim", "same_as_supplier_example")[1],
        json!([
            "same_as",
            11,
            "https://register.example/suppliers",
            "company/1001",
            "outside"
        ])
    );
    let name = "product_view_definition_reference_arm";
    assert_eq!(
        references(name, name),
        json!([
            [
                "product_definition_reference",
                2,
                "motor.step",
                "MT-500",
                "missing"
            ],
            [
                "product_definition_reference",
                14,
                "supplier portal",
                "pumps/30",
                "outside"
            ],
        ])
    );
    assert_eq!(
        module("analysis_assignment_mim", "analysed_part_example").rows(
            "SELECT name, analysis_id, analysis_revision, item, item_type FROM report_analyses"
        ),
        json!([
            ["frame stiffness", "AN-1", "1", 10, "product"],
            ["weld life", "AN-2", "3", 14, "welded_joint"]
        ])
    );
}

#[test]
fn a_schema_that_only_shares_names_with_step_still_imports() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY product; sku : INTEGER; name : LIST OF product; END_ENTITY;
         ENTITY product_definition; formation : STRING; END_ENTITY;
         ENTITY representation; items : product; END_ENTITY;
         ENTITY derived_unit; elements : LIST OF REAL; END_ENTITY;
         ENTITY ifc_object_definition; END_ENTITY;
         ENTITY report_bom; END_ENTITY;",
        "#1=PRODUCT(7,(#1));#2=PRODUCT_DEFINITION('x');#3=REPRESENTATION(#1);#4=DERIVED_UNIT((1.));#5=REPORT_BOM();",
    );
    assert_every_view_runs(&scratch);
    assert_eq!(
        scratch.rows("SELECT _id, product_id, name FROM report_parts"),
        json!([[1, null, null]])
    );
}

#[test]
fn a_schema_of_neither_family_has_only_the_general_reports() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY product; sku : INTEGER; END_ENTITY;",
        "#1=PRODUCT(7);",
    );
    assert_eq!(
        reports(&scratch.connect()),
        [
            "report_files",
            "report_instances",
            "report_migrations",
            "report_problems",
            "report_replaced",
            "report_violations"
        ]
    );
    assert!(
        scratch
            .fail(&["report", DB, "bom"])
            .contains("it has files, violations, replaced, problems, instances, migrations")
    );
}

#[test]
fn a_table_that_a_user_put_in_a_reports_place_is_kept() {
    let scratch = one_file(&[part(10, "p")]);
    scratch
        .connect()
        .execute_batch("DROP VIEW report_parts; CREATE TABLE report_parts AS SELECT 'mine'")
        .unwrap();
    scratch.run(&["import", DB, &project("samples/motor.step")]);
    assert_eq!(
        scratch.rows("SELECT * FROM report_parts"),
        json!([["mine"]])
    );
}

/// Imports a public file or folder under each schema, and compares every report with that of `core`.
fn assert_same_answers(path: &str, schemas: &[&str]) {
    let Some(path) = corpus(path) else {
        return;
    };
    let answers = |schema: &str| {
        let scratch = Scratch::new();
        scratch.run(&["import", DB, &path, "--schema", schema]);
        let mut names = reports(&scratch.connect());
        names.retain(|name| {
            !["files", "problems", "migrations"]
                .iter()
                .any(|it| name.ends_with(it))
        });
        let rows = |name: String| (scratch.rows(&format!("SELECT * FROM {name}")), name);
        names.into_iter().map(rows).collect::<Vec<_>>()
    };
    let expected = answers("core");
    let has_faces = |(rows, name): &(Json, String)| name == "report_faces" && rows[100].is_array();
    assert!(expected.iter().any(has_faces));
    for schema in schemas {
        let actual = answers(&corpus(&format!("schemas/long/{schema}.exp")).unwrap());
        assert_eq!(actual.len(), expected.len(), "{schema}");
        for (actual, expected) in actual.iter().zip(&expected) {
            assert!(actual == expected, "{} under {schema}", expected.1);
        }
    }
}

#[test]
fn published_schemas_give_the_answers_that_core_gives() {
    assert_same_answers(
        "corpus/step/s1_pe_214",
        &["ap203e2", "ap214", "ap242e1", "ap242"],
    );
    assert_same_answers("corpus/step/nist_ctc_03_asme1_ap242.stp", &["ap242"]);
}

#[test]
fn ap203_has_the_reports_whose_entities_it_lacks() {
    let Some(schema) = corpus("schemas/long/ap203.exp") else {
        return;
    };
    let scratch = Scratch::new();
    scratch.run(&[
        "import",
        DB,
        &corpus("corpus/step/as1_pe_203.stp").unwrap(),
        "--schema",
        &schema,
    ]);
    assert_every_view_runs(&scratch);
    assert_eq!(
        scratch.rows("SELECT sum(total_quantity) FROM report_bom WHERE product_id = 'NUT'"),
        json!([[8]])
    );
    assert_eq!(scratch.rows("SELECT * FROM report_tolerances"), json!([]));
}
