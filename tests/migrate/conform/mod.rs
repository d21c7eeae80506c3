//! `migrate --conform`, with the built-in steps.

use serde_json::{Value as Json, json};

use crate::common::{DB, Scratch, corpus, data_section, part21, project, schema, snapshot};

const OLD: &str = "#1=IFCCALENDARDATE(5,3,2024);\n#2=IFCCLASSIFICATION(#1);\n#3=IFCPERSON('P1');\n\
    #4=IFCDOORSTYLE(.SINGLE_SWING_LEFT.,.F.);\n#5=IFCCURVESTYLE();\n#6=IFCPRESENTATIONSTYLEASSIGNMENT((#5));\n#7=IFCSTYLEDITEM((#6));";
const NEW: &str = "#2=IFCCLASSIFICATION('2024-03-05');\n#3=IFCPERSON('P1',$);\n\
    #4=IFCDOORTYPE(.NOTDEFINED.,.SINGLE_SWING_LEFT.);\n#5=IFCCURVESTYLE();\n#7=IFCSTYLEDITEM((#5));";

fn fixture(name: &str) -> String {
    project(&format!("tests/migrate/conform/{name}"))
}

fn published(name: &str) -> Option<String> {
    corpus(&format!("schemas/long/{name}.exp"))
}

fn small_model() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("old.ifc", part21(OLD).replace("TEST", "IFC2X3"));
    scratch.run(&["import", DB, "old.ifc", "--schema", &fixture("old.exp")]);
    scratch
}

impl Scratch {
    /// Gives what the command says on stderr.
    #[track_caller]
    fn migrate_to(&self, schema: &str, flags: &[&str]) -> String {
        let output = self.attempt(&[&["migrate", DB, "--to", schema], flags].concat());
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{said}");
        said
    }
}

#[test]
fn two_editions_are_crossed_at_once_and_what_is_dropped_is_named() {
    let scratch = small_model();
    let said = scratch.migrate_to(&fixture("new.exp"), &["--conform"]);
    assert!(
        said.contains("drop IfcDoorStyle.ConstructionType, IfcDoorStyle.Sizeable"),
        "{said}"
    );
    assert_eq!(scratch.exported(), NEW);
    scratch.run(&["check", DB]);
    assert_eq!(
        scratch.rows("SELECT value, step FROM report_replaced WHERE step_id = 1"),
        json!([[
            "#1=IFCCALENDARDATE(5,3,2024)",
            "fold IfcCalendarDate into IfcDate(date_text(SELF))"
        ]])
    );
    assert!(
        scratch
            .migrate_to(&fixture("new.exp"), &["--conform"])
            .contains("nothing to do")
    );
}

#[test]
fn a_plain_migration_mentions_the_flag_and_can_be_conformed_afterwards() {
    let scratch = small_model();
    assert!(
        scratch
            .migrate_to(&fixture("new.exp"), &[])
            .contains("--conform")
    );
    let later = "#1=IFCPERSON('P2','Two');\n#2=IFCDOORTYPE(.DOOR.,.NOTDEFINED.);\n#3=IFCCLASSIFICATION('2025-01-01');";
    scratch.write("new.ifc", part21(later).replace("TEST", "IFC4X3_ADD2"));
    scratch.run(&["import", DB, "new.ifc"]);
    assert!(
        !scratch
            .migrate_to(&fixture("new.exp"), &["--conform"])
            .contains("--conform")
    );
    let exported = |file| data_section(&scratch.run(&["export", DB, "--file", file, "-o", "-"]));
    assert_eq!([exported("old.ifc"), exported("new.ifc")], [NEW, later]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM _aside UNION ALL SELECT count(*) FROM _problem"),
        json!([[0], [0]])
    );
}

#[test]
fn a_users_lines_come_before_the_built_in_ones_or_switch_them_off() {
    let scratch = small_model();
    let own = "set IfcDoorStyle.PredefinedType = .DOOR.\nifc_person.id -> Nickname\nkeep IfcDoorStyle.Sizeable\n\
               fold IfcCalendarDate into 'about ' + date_text(SELF)";
    scratch.write("own.txt", own);
    scratch.migrate_to(&fixture("new.exp"), &["--conform", "--renames", "own.txt"]);
    let expected = NEW
        .replace("'2024", "'about 2024")
        .replace("'P1',$", "$,'P1'")
        .replace("NOTDEFINED", "DOOR");
    assert_eq!(scratch.exported(), expected);
    assert_eq!(
        scratch.rows("SELECT _id, attribute FROM _aside"),
        json!([[4, "Sizeable"]])
    );
}

#[test]
fn schemas_that_have_no_built_in_steps_are_refused() {
    let scratch = small_model();
    scratch.write("other.exp", schema("ENTITY other; END_ENTITY;"));
    let error = scratch.fail(&["migrate", DB, "--to", "other.exp", "--conform"]);
    assert!(
        error.contains("no built-in steps from IFC2X3 to test"),
        "{error}"
    );
}

#[test]
fn an_ap214_file_in_a_database_of_ap242_comes_to_declare_ap242() {
    let scratch = Scratch::new();
    scratch.write(
        "ap242.exp",
        "SCHEMA ap242_managed_model_based_3d_engineering_mim_lf; ENTITY application_protocol_definition;
         status, application_interpreted_model_schema_name : STRING; application_protocol_year : INTEGER; END_ENTITY; END_SCHEMA;",
    );
    let instance =
        "#1=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000);";
    scratch.write(
        "part.stp",
        part21(instance).replace("TEST", "AUTOMOTIVE_DESIGN"),
    );
    scratch.run(&["import", DB, "part.stp", "--schema", "ap242.exp"]);
    scratch.migrate_to("ap242.exp", &["--conform"]);
    let exported = scratch.run(&["export", DB, "-o", "-"]);
    assert!(exported.contains("FILE_SCHEMA(('AP242_"), "{exported}");
    assert!(
        exported.contains("'ap242_managed_model_based_3d_engineering_mim_lf',2014)"),
        "{exported}"
    );
    assert!(
        scratch
            .migrate_to("ap242.exp", &["--conform"])
            .contains("nothing to do")
    );
}

/// As built-in lines they would be passed over in silence, so here they are given as a user's.
#[test]
fn every_built_in_line_suits_the_published_schemas() {
    for (from, to, files) in [
        (
            "ifc2x3",
            "ifc4",
            &[
                "ifc/conform/ifc2x3_to_ifc4",
                "ifc/conform/door_and_window_styles",
            ][..],
        ),
        (
            "ifc2x3",
            "ifc4x3",
            &[
                "ifc/conform/ifc2x3_to_ifc4",
                "ifc/conform/door_and_window_styles",
            ],
        ),
        (
            "ifc4",
            "ifc4x3",
            &[
                "ifc/conform/door_and_window_styles",
                "ifc/conform/ifc4_to_ifc4x3",
            ],
        ),
        ("ap203", "ap242", &["step/conform/ap203_to_ap242"]),
        (
            "ap203e2",
            "ap242",
            &["step/conform/any_to_ap242", "step/conform/ap203e2_to_ap242"],
        ),
        (
            "ap214",
            "ap242",
            &["step/conform/any_to_ap242", "step/conform/ap214_to_ap242"],
        ),
    ] {
        let Some((from, to)) = published(from).zip(published(to)) else {
            return;
        };
        let read =
            |name| std::fs::read_to_string(project(&format!("src/family/{name}.txt"))).unwrap();
        let scratch = Scratch::new();
        scratch.write("all.txt", files.iter().map(read).collect::<String>());
        scratch.run(&["diff", &from, &to, "--renames", "all.txt"]);
    }
}

#[test]
fn the_manual_names_every_ifc_change_that_the_built_in_steps_leave_or_drop() {
    let manual = std::fs::read_to_string(project("docs/conforming.md")).unwrap();
    let assert_named = |subject: &str| {
        let is_named = subject.split('.').all(|name| manual.contains(name));
        assert!(is_named, "docs/conforming.md does not name {subject}");
    };
    for (from, to) in [("ifc2x3", "ifc4"), ("ifc4", "ifc4x3"), ("ifc2x3", "ifc4x3")] {
        let Some((from, to)) = published(from).zip(published(to)) else {
            return;
        };
        let printed = Scratch::new().run(&["diff", &from, &to, "--conform", "--format", "json"]);
        let diff: Json = serde_json::from_str(&printed).unwrap();
        assert_eq!(diff["likely_renames"], json!([]));
        for line in diff["draft"].as_array().unwrap() {
            assert_named(
                line.as_str()
                    .unwrap()
                    .split(' ')
                    .find(|it| it.starts_with("Ifc"))
                    .unwrap(),
            );
        }
    }
    for name in ["ifc2x3_to_ifc4", "door_and_window_styles", "ifc4_to_ifc4x3"] {
        let text = std::fs::read_to_string(project(&format!("src/family/ifc/conform/{name}.txt")))
            .unwrap();
        let joined = text.replace("\n    ", " ");
        for subjects in joined.lines().filter_map(|it| it.strip_prefix("drop ")) {
            subjects
                .split(" where ")
                .next()
                .unwrap()
                .split(", ")
                .for_each(assert_named);
        }
    }
}

/// Conforms a model through `schemas`, and gives its export, which must pass even the WHERE rules.
fn conformed(model: &str, schemas: &[&str]) -> Option<String> {
    let schemas: Vec<_> = schemas
        .iter()
        .map(|it| published(it))
        .collect::<Option<_>>()?;
    let scratch = Scratch::new();
    scratch.run(&["import", DB, &fixture(model), "--schema", &schemas[0]]);
    for schema in &schemas[1..] {
        scratch.migrate_to(schema, &["--conform"]);
    }
    let check = scratch.attempt(&["check", DB, "--rules"]);
    assert!(
        check.status.success(),
        "{}",
        String::from_utf8_lossy(&check.stdout)
    );
    Some(scratch.exported())
}

#[test]
fn an_ifc2x3_model_becomes_the_same_valid_ifc4x3_at_once_and_by_way_of_ifc4() {
    let Some(direct) = conformed("ifc2x3.ifc", &["ifc2x3", "ifc4x3"]) else {
        return;
    };
    snapshot("conform", "ifc2x3_to_ifc4x3", &direct);
    assert_eq!(
        conformed("ifc2x3.ifc", &["ifc2x3", "ifc4", "ifc4x3"]),
        Some(direct)
    );
}

#[test]
fn an_ifc4_model_becomes_valid_ifc4x3() {
    if let Some(exported) = conformed("ifc4.ifc", &["ifc4", "ifc4x3"]) {
        snapshot("conform", "ifc4_to_ifc4x3", &exported);
    }
}
