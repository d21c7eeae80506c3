//! Each kind of problem, as an import finds it and as `check` does.

mod common;

use serde_json::{Value as Json, json};

use common::{DB, Scratch, corpus, part21, project};

const DECLARATIONS: &str = "
    TYPE mass = REAL; END_TYPE;
    TYPE span = REAL; END_TYPE;
    TYPE metal = ENUMERATION OF (steel, brass); END_TYPE;
    TYPE size = SELECT (mass, bolt); END_TYPE;
    ENTITY fastener ABSTRACT SUPERTYPE OF (ONEOF (bolt, rivet)); code : STRING(4); END_ENTITY;
    ENTITY bolt SUBTYPE OF (fastener); END_ENTITY;
    ENTITY rivet SUBTYPE OF (fastener); END_ENTITY;
    ENTITY plate; made_of : metal; load : OPTIONAL size; gauge : OPTIONAL REAL; END_ENTITY;
    ENTITY joint; main : fastener; spares : SET [0:2] OF fastener; END_ENTITY;
    ENTITY bolted_joint SUBTYPE OF (joint); SELF\\joint.main : bolt; END_ENTITY;
    ENTITY stock_bolt SUBTYPE OF (bolt); DERIVE SELF\\fastener.code : STRING(4) := 'std'; END_ENTITY;
    ENTITY bin;
      shelf : STRING; slot : OPTIONAL INTEGER; holds : SET OF fastener;
    UNIQUE place : shelf, slot; content : holds;
    END_ENTITY;
    ENTITY sticker; INVERSE crate : box FOR stickers; END_ENTITY;
    ENTITY box; stickers : LIST OF sticker; END_ENTITY;";

const SOUND: &str = "\
#1=BOLT('M6');
#2=RIVET('R4');
#3=PLATE(.STEEL.,MASS(2.),1.);
#4=JOINT(#2,(#1,#2));
#5=BOLTED_JOINT(#1,());
#6=STOCK_BOLT(*);
#7=BIN('A',1,(#1,#2));
#8=BIN('A',2,(#1));
#9=STICKER();
#10=BOX((#9));
#11=(BOLT()FASTENER('\\X2\\00E5\\X0\\''23'));
#12=PLATE(.BRASS.,#6,$);";

fn imported(more: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, &format!("{SOUND}\n{more}"));
    scratch
}

#[track_caller]
fn check(scratch: &Scratch) -> Json {
    let output = scratch.attempt(&["check", DB, "--format", "json"]);
    let report: Json = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(i32::from(report["total"] != 0)));
    report
}

#[track_caller]
fn findings(scratch: &Scratch) -> Json {
    let report = check(scratch);
    let problems = report["problems"].as_array().unwrap().iter();
    problems
        .map(|problem| json!([problem["step_id"], problem["kind"]]))
        .collect()
}

#[test]
fn sound_data_has_no_problems() {
    let scratch = imported("");
    assert_eq!(scratch.rows("SELECT * FROM report_problems"), json!([]));
    assert_eq!(scratch.rows("PRAGMA foreign_key_check"), json!([]));
    assert_eq!(
        scratch.run(&["check", DB]),
        "0 problems. WHERE rules and global rules are not evaluated.\n"
    );
    assert_eq!(findings(&scratch), json!([]));
}

#[test]
fn the_step_samples_have_no_problems() {
    let scratch = Scratch::new();
    scratch.run(&[
        "import",
        DB,
        &project("samples/motor.step"),
        &project("samples/gearbox.step"),
    ]);
    assert_eq!(findings(&scratch), json!([]));
}

#[test]
fn sound_public_files_have_no_problems_under_their_published_schemas() {
    for (file, schema) in [
        ("ifc/IfcOpenHouse_IFC4.ifc", "ifc4"),
        ("step/sg1-c5-214.stp", "ap214"),
    ] {
        let Some(root) = corpus("") else { return };
        let scratch = Scratch::new();
        scratch.run(&[
            "import",
            DB,
            &format!("{root}/corpus/{file}"),
            "--schema",
            &format!("{root}/schemas/long/{schema}.exp"),
        ]);
        assert_eq!(findings(&scratch), json!([]), "{file}");
    }
}

#[test]
fn import_and_check_find_the_same_problem_of_each_kind() {
    let cases = [
        ("BOLT('M'6')", "syntax", "apostrophe"),
        ("SCREW('M6')", "unknown_entity", "SCREW"),
        ("FASTENER('M6')", "abstract_entity", "fastener is abstract"),
        ("(BOLT()FASTENER('M6')RIVET())", "oneof", "bolt, rivet"),
        ("(BOLT())", "missing_part", "FASTENER"),
        ("BOLT('M6',1)", "attribute_count", "2 values for 1"),
        ("BOLT($)", "required_value", "fastener.code"),
        ("BOLT(*)", "required_value", "fastener.code"),
        ("JOINT(#1,($))", "required_value", "joint.spares"),
        ("STOCK_BOLT('M6')", "derived_value", "should be *"),
        ("PLATE(.STEEL.,$,*)", "derived_value", "not derived"),
        ("BOLT(6)", "value_kind", "has 6"),
        ("JOINT(#1,#2)", "value_kind", "joint.spares"),
        ("PLATE(.STEEL.,MASS('x'),$)", "value_kind", "'x'"),
        ("PLATE(.STEEL.,$,1.#INF)", "not_a_number", "1.#INF"),
        ("PLATE(.TIN.,$,$)", "enumeration_item", ".TIN."),
        ("PLATE(.STEEL.,#2,$)", "select_member", "#2, of type rivet"),
        ("PLATE(.STEEL.,SPAN(1.),$)", "select_member", "SPAN"),
        (
            "PLATE(.STEEL.,1.,$)",
            "select_member",
            "does not name its type",
        ),
        ("JOINT(#3,())", "reference_type", "#3, of type plate"),
        ("JOINT(#1,(#99))", "dangling_reference", "#99"),
        ("JOINT(#1,(#1,#2,#6))", "bounds", "3 elements"),
        ("BOLT('M6x20')", "bounds", "5 characters"),
        ("JOINT(#1,(#2,#2))", "duplicate_element", "#2"),
        ("BOLTED_JOINT(#2,())", "redeclared_type", "should be bolt"),
    ];
    let lines: String = (20..)
        .zip(&cases)
        .map(|(number, (instance, ..))| format!("#{number}={instance};\n"))
        .collect();
    let scratch = imported(&lines);
    let recorded = scratch
        .rows("SELECT file, line, step_id, kind, message FROM report_problems ORDER BY line");
    let report = check(&scratch);
    assert_eq!(report["total"], cases.len(), "{report}");
    assert_eq!(recorded.as_array().unwrap().len(), cases.len());
    for (index, (instance, kind, words)) in cases.iter().enumerate() {
        let (found, message) = (&report["problems"][index], &recorded[index][4]);
        assert!(
            message.as_str().unwrap().contains(words),
            "{instance}: {message}"
        );
        assert_eq!(
            recorded[index],
            json!(["input.stp", 20 + index, 20 + index, kind, message]),
            "{instance}"
        );
        assert_eq!(
            *found,
            json!({"file": "input.stp", "line": 20 + index, "step_id": 20 + index, "kind": kind, "rule": null, "message": message})
        );
    }
}

#[test]
fn check_finds_what_an_edit_in_sql_broke() {
    let cases = [
        (
            "UPDATE fastener SET code = NULL WHERE _id = 2",
            json!([[2, "required_value"]]),
        ),
        (
            "UPDATE fastener SET code = 'M6' WHERE _id = 6",
            json!([[6, "derived_value"]]),
        ),
        (
            "UPDATE plate SET made_of = 'tin' WHERE _id = 3",
            json!([[3, "enumeration_item"]]),
        ),
        (
            "UPDATE plate SET load = 'x' WHERE _id = 3",
            json!([[3, "value_kind"]]),
        ),
        (
            "UPDATE plate SET load__type = 'span' WHERE _id = 3",
            json!([[3, "select_member"]]),
        ),
        (
            "UPDATE plate SET load__ref = 1 WHERE _id = 3",
            json!([[3, "inconsistent_rows"]]),
        ),
        (
            "UPDATE joint SET main = 3 WHERE _id = 4",
            json!([[4, "reference_type"]]),
        ),
        (
            "UPDATE joint SET main = 99 WHERE _id = 4",
            json!([[4, "dangling_reference"]]),
        ),
        (
            "UPDATE joint SET main = 2 WHERE _id = 5",
            json!([[5, "redeclared_type"]]),
        ),
        (
            "UPDATE joint__spares SET target = 1",
            json!([[4, "duplicate_element"]]),
        ),
        (
            "INSERT INTO joint__spares (_id, pos, target) VALUES (4, 2, 6)",
            json!([[4, "bounds"]]),
        ),
        (
            "DELETE FROM rivet",
            json!([[2, "inconsistent_rows"], [2, "abstract_entity"]]),
        ),
        (
            "INSERT INTO rivet VALUES (1)",
            json!([[1, "inconsistent_rows"], [1, "oneof"]]),
        ),
        (
            "DELETE FROM fastener WHERE _id = 6",
            json!([[6, "inconsistent_rows"], [12, "dangling_reference"]]),
        ),
        (
            "INSERT INTO fastener VALUES (-1, 'M6')",
            json!([[-1, "inconsistent_rows"]]),
        ),
        ("UPDATE bin SET slot = 1", json!([[8, "unique"]])),
        ("UPDATE bin SET slot = NULL", json!([])),
        ("DELETE FROM box__stickers", json!([[9, "inverse"]])),
    ];
    let scratch = imported("");
    let pristine = std::fs::read(scratch.path(DB)).unwrap();
    for (edit, expected) in cases {
        scratch.write(DB, &pristine);
        scratch.connect().execute_batch(edit).unwrap();
        assert_eq!(findings(&scratch), expected, "{edit}");
    }
}

#[test]
fn a_problem_mended_in_sql_is_gone_from_check_which_changes_nothing() {
    let scratch = imported("#20=BOLT(6);");
    scratch
        .connect()
        .execute_batch("UPDATE fastener SET code = '6' WHERE _id = 20")
        .unwrap();
    let before = std::fs::read(scratch.path(DB)).unwrap();
    assert_eq!(findings(&scratch), json!([]));
    assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
}

#[test]
fn unique_rules_compare_sets_in_any_order_and_hold_within_each_file() {
    let scratch = imported("#20=BIN('A',1,(#6));\n#21=BIN('B',1,(#2,#1));");
    scratch.write("second.stp", part21(SOUND));
    scratch.run(&["import", DB, "second.stp"]);
    assert_eq!(findings(&scratch), json!([[20, "unique"], [21, "unique"]]));
    assert_eq!(
        check(&scratch)["problems"][0]["message"],
        "bin must be unique in shelf, slot (place), but repeats #7"
    );
}

#[test]
fn an_inverse_may_have_neither_too_few_nor_too_many() {
    let scratch = imported("#20=STICKER();\n#21=BOX((#9));");
    assert_eq!(findings(&scratch), json!([[9, "inverse"], [20, "inverse"]]));

    let without_boxes = Scratch::new();
    without_boxes.import(DECLARATIONS, "#1=STICKER();");
    assert_eq!(findings(&without_boxes), json!([[1, "inverse"]]));
}

#[test]
fn rows_are_checked_in_a_database_that_has_no_files() {
    let scratch = imported("");
    scratch.run(&["remove", DB, "input.stp"]);
    let edit = "INSERT INTO _instance SELECT 1, id, NULL FROM _type WHERE entity = 'joint'; INSERT INTO joint VALUES (1, 99, 0)";
    scratch.connect().execute_batch(edit).unwrap();
    assert_eq!(findings(&scratch), json!([[1, "dangling_reference"]]));
}

#[test]
fn many_problems_make_few_lines_and_json_has_them_all() {
    let joints: String = (100..5100)
        .map(|number| format!("#{number}=JOINT(#9{number}0,());\n"))
        .collect();
    let scratch = imported("");
    scratch.write(
        "input.stp",
        part21(&format!("#1=BOLT('a');\n#1=BOLT('b');\n{joints}")),
    );
    let import = scratch.attempt(&["import", DB, "input.stp", "--replace"]);
    assert!(import.status.success());
    assert_eq!(
        String::from_utf8(import.stderr).unwrap(),
        "test: 1 file, 5,001 instances, 5,001 problems (see report_problems)\n"
    );

    let text = scratch.attempt(&["check", DB]);
    assert_eq!(text.status.code(), Some(1));
    assert_eq!(
        String::from_utf8(text.stdout).unwrap(),
        "dangling_reference: 5,000 problems
  input.stp:10: #100: joint.main refers to #91000, which is not in the file
  input.stp:11: #101: joint.main refers to #91010, which is not in the file
  input.stp:12: #102: joint.main refers to #91020, which is not in the file
duplicate_id: 1 problem
  input.stp:9: #1: #1 is defined again; the first definition counts
5,001 problems. WHERE rules and global rules are not evaluated.\n"
    );
    let report = check(&scratch);
    assert_eq!(
        report["kinds"],
        json!({"dangling_reference": 5000, "duplicate_id": 1})
    );
    assert_eq!(report["problems"].as_array().unwrap().len(), 5001);
    assert_eq!(
        report["not_evaluated"],
        json!(["WHERE rules", "global rules"])
    );
}

#[test]
fn the_headers_entities_are_checked_too() {
    let name = "FILE_NAME('','',(''),(''),'','','');";
    let schema = "FILE_SCHEMA(('TEST'));";
    let with_more = |more: &str| format!("{schema}\n{more}");
    for (old, new, message) in [
        (name, "FILE_NAME('','',(''),(''),'','');", "6 values for 7"),
        (
            name,
            "FILE_NAME('',$,(''),(''),'','','');",
            "time_stamp is required",
        ),
        (
            name,
            "FILE_NAME('','','me',(''),'','','');",
            "author should be LIST",
        ),
        (name, "FILE_NAME('','',(),(''),'','','');", "0 elements"),
        (name, "", "FILE_NAME is missing"),
        (
            name,
            &format!("!OWN(1);{name}{name}"),
            "FILE_NAME stands 2 times",
        ),
        (
            name,
            &format!("SECTION_LANGUAGE($,'en');{name}"),
            "should come first",
        ),
        (
            schema,
            &with_more("NOTE('x');"),
            "NOTE is no standard entity",
        ),
        (
            schema,
            &with_more("SECTION_LANGUAGE($,1);"),
            "default_language",
        ),
        (
            schema,
            &with_more("!OWN(1);SCHEMA_POPULATION((('a.stp',$,$)));"),
            "",
        ),
    ] {
        let scratch = Scratch::new();
        scratch.write("schema.exp", common::schema(DECLARATIONS));
        scratch.write("input.stp", part21(SOUND).replace(old, new));
        scratch.run(&["import", DB, "input.stp", "--schema", "schema.exp"]);
        if message.is_empty() {
            assert_eq!(findings(&scratch), json!([]), "{new}");
            continue;
        }
        assert_eq!(findings(&scratch), json!([[null, "header"]]), "{new}");
        let found = check(&scratch)["problems"][0]["message"].to_string();
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn the_library_gives_a_problems_kind_as_an_enum() {
    let scratch = imported("#20=JOINT(#99,());");
    let database = stepdb::Database::open(scratch.path(DB)).unwrap();
    let mut kinds = Vec::new();
    database
        .check(|problem| kinds.push(problem.kind()))
        .unwrap();
    assert_eq!(kinds, [stepdb::ProblemKind::DanglingReference]);
}
