//! The five modules of the standard, and choosing a schema for a file.

mod common;

use common::{DB, MODULES, Scratch, corpus, mapped_part, part21, project, rows, snapshot};
use rusqlite::Connection;
use serde_json::json;

/// A strict database of a module's sample, under the schema that the sample declares.
fn sample(module: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&[
        "import",
        DB,
        &project(&format!("samples/modules/{module}.stp")),
        "--strict",
    ]);
    scratch
}

fn declaring(schemas: &str) -> String {
    part21("#1=APPLICATION_CONTEXT('design');").replace("'TEST'", schemas)
}

#[test]
fn the_generated_sql_runs_and_has_the_snapshots_tables() {
    for (module, _) in MODULES {
        let read = |kind| {
            std::fs::read_to_string(project(&format!("generated_sql/{module}.{kind}.sql"))).unwrap()
        };
        let connection = Connection::open_in_memory().unwrap();
        connection.execute_batch(&read("ddl")).unwrap();
        for loader in read("loaders")
            .lines()
            .filter(|line| line.starts_with("INSERT"))
        {
            connection.prepare(loader).unwrap();
        }
        let relations = rows(
            &connection,
            "SELECT name || '(' || (SELECT group_concat(name, ', ') FROM pragma_table_info(object.name)) || ')'
             FROM sqlite_schema AS object WHERE type IN ('table', 'view') AND name NOT GLOB '_*' AND name NOT GLOB 'report_*' ORDER BY name",
        );
        let lines = relations
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row[0].as_str().unwrap());
        snapshot("modules", module, &Vec::from_iter(lines).join("\n"));
    }
}

#[test]
fn each_sample_finds_its_schema_and_is_sound() {
    for (module, schema) in MODULES {
        let scratch = sample(module);
        assert_eq!(
            scratch.rows("SELECT lower(name) FROM _schema"),
            json!([[schema]])
        );
        assert_eq!(scratch.rows("PRAGMA foreign_key_check"), json!([]));
        scratch.run(&["check", DB]);
    }
}

#[test]
fn each_module_maps_as_its_page_of_the_standard_does() {
    let Some(folder) = corpus("standard") else {
        return;
    };
    let scratch = Scratch::new();
    for (number, (module, _)) in [1128, 1402, 1474, 1779, 1823].into_iter().zip(MODULES) {
        let [page, ours] = [&format!("{folder}/{number}_{module}.txt"), module]
            .map(|it| scratch.run(&["ddl", it, "--strict"]));
        assert!(
            mapped_part(&page).eq_ignore_ascii_case(mapped_part(&ours)),
            "{module}"
        );
    }
}

#[test]
fn module_1128_tells_which_catalogue_number_supersedes_which() {
    let sql = "SELECT new.assigned_id, old.assigned_id, source.source_id
               FROM v_applied_external_identification_assignment_relationship AS link
               JOIN v_applied_external_identification_assignment AS new ON new._id = link.relating
               JOIN v_applied_external_identification_assignment AS old ON old._id = link.related
               JOIN external_source AS source ON source._id = new.source";
    assert_eq!(
        sample(MODULES[0].0).rows(sql),
        json!([["6204-2Z", "6204-Z", "bearing catalogue 2026"]])
    );
}

#[test]
fn module_1402_links_one_entry_to_items_of_several_types_or_to_none() {
    let sql = "SELECT assigned_id, items__count, target, target_type FROM v_same_as_external_item_assignment
               LEFT JOIN same_as_external_item_assignment__items USING (_id) ORDER BY _id, pos";
    assert_eq!(
        sample(MODULES[1].0).rows(sql),
        json!([
            ["company/1001", 2, 10, "organization"],
            ["company/1001", 2, 11, "organization"],
            ["contact/2001", 1, 12, "person"],
            ["company/1002", 0, null, null]
        ])
    );
}

#[test]
fn module_1474_pairs_an_analysis_with_a_member_that_an_extension_adds() {
    let sql = r#"SELECT pair.name, target_type FROM v_analysis_item AS item
                 JOIN analysis_item__items USING (_id) JOIN "group" AS pair ON pair._id = item.assigned_group ORDER BY 1"#;
    assert_eq!(
        sample(MODULES[2].0).rows(sql),
        json!([
            ["frame stiffness", "product"],
            ["weld life", "welded_joint"]
        ])
    );
}

#[test]
fn module_1779_inherits_from_two_supertypes_and_extends_module_1128() {
    let sql = "SELECT name, item_id, item_id__type, target_type FROM v_externally_defined_string AS item
               LEFT JOIN applied_external_identification_assignment__items ON target = item._id ORDER BY item._id";
    assert_eq!(
        sample(MODULES[3].0).rows(sql),
        json!([
            [
                "warning",
                "TXT-104",
                "identifier",
                "externally_defined_string"
            ],
            ["oil grade", "see the lubrication chart", "message", null]
        ])
    );
}

#[test]
fn module_1823_gives_the_source_of_both_kinds_of_reference() {
    let sql = "SELECT source_id, item, keys.product_id FROM generic_product_view_definition_reference AS reference
               JOIN v_external_source_identification AS source ON source._id = reference.source
               LEFT JOIN product_view_definition_reference AS keys ON keys._id = reference._id ORDER BY item";
    assert_eq!(
        sample(MODULES[4].0).rows(sql),
        json!([["motor.step", 2, "MT-500"], ["supplier portal", 14, null]])
    );
}

#[test]
fn the_mechanical_family_shares_a_database_however_it_is_declared() {
    let scratch = Scratch::new();
    let names = [
        "'config_control_design'",
        "'AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }'",
        "'AUTOMOTIVE_DESIGN_CC2'",
        "'SHAPE_APPEARANCE_LAYER_MIM','CONFIG_CONTROL_DESIGN'",
        "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }'",
    ];
    for (index, name) in names.iter().enumerate() {
        scratch.write(&format!("in/{index}.stp"), declaring(name));
    }
    scratch.run(&["import", DB, "in"]);
    assert_eq!(
        scratch.rows("SELECT name, (SELECT count(*) FROM application_context) FROM _schema"),
        json!([["core", 5]])
    );
}

#[test]
fn a_schema_that_is_not_at_hand_is_named_with_the_command_that_gets_it() {
    let scratch = Scratch::new();
    scratch.write("site.ifc", declaring("'IFC4X3_RC2'"));
    assert!(
        scratch
            .fail(&["import", DB, "site.ifc"])
            .contains("stepdb schema fetch ifc4x3")
    );
    assert!(!scratch.path(DB).exists());

    scratch.write("mine.exp", "SCHEMA IFC4X3_ADD2; ENTITY application_context; application : STRING; END_ENTITY; END_SCHEMA;");
    scratch.run(&["schema", "add", "mine.exp"]);
    std::fs::remove_file(scratch.path("mine.exp")).unwrap();
    scratch.run(&["import", DB, "site.ifc"]);
    assert_eq!(
        scratch.rows("SELECT application FROM application_context"),
        json!([["design"]])
    );
}
