//! What becomes of values and instances.

use serde_json::json;

use crate::common::{DB, Scratch, corpus, part21, project, schema};
use crate::{BARE_PART, MIGRATE, PART, PARTS, imported};

#[test]
fn values_follow_their_attributes_through_every_change_of_type() {
    const TYPES: &str = "TYPE label = STRING; END_TYPE; TYPE size = REAL; END_TYPE;
        TYPE either = SELECT (label, size, thing); END_TYPE; TYPE open = EXTENSIBLE SELECT (thing); END_TYPE;";
    for (old, new, before, after) in [
        ("INTEGER", "REAL", "3", "3.0"),
        ("REAL", "INTEGER", "3.0", "3"),
        ("BOOLEAN", "LOGICAL", ".T.", ".T."),
        (
            "REAL",
            "LIST OF REAL",
            "0.30000000000000004",
            "(0.30000000000000004)",
        ),
        ("SET OF STRING", "STRING", "('only')", "'only'"),
        ("thing", "SET OF thing", "#1", "(#1)"),
        ("LIST OF thing", "thing", "(#1)", "#1"),
        ("thing", "open", "#1", "#1"),
        ("open", "either", "#1", "#1"),
        ("size", "either", "2.5", "SIZE(2.5)"),
        (
            "LIST OF either",
            "LIST OF label",
            "(LABEL('a'),LABEL('b'))",
            "('a','b')",
        ),
    ] {
        let declarations = |ty| format!("{TYPES} ENTITY thing; it : {ty}; END_ENTITY;");
        let scratch = imported(&declarations(old), &format!("#1=THING({before});"));
        scratch.migrate(&declarations(new));
        assert_eq!(
            scratch.exported(),
            format!("#1=THING({after});"),
            "{old} to {new}"
        );
        assert_eq!(
            scratch.rows("SELECT * FROM _aside UNION ALL SELECT *, 0, 0 FROM _problem"),
            json!([]),
            "{old} to {new}"
        );
        scratch.migrate(&declarations(old));
        assert_eq!(
            scratch.exported(),
            format!("#1=THING({before});"),
            "{new} back to {old}"
        );
    }
}

#[test]
fn a_new_supertype_is_back_filled_and_takes_over_an_attribute() {
    let scratch = imported(PART, PARTS);
    scratch.migrate("ENTITY item; name : STRING; END_ENTITY; ENTITY part SUBTYPE OF (item); mass : OPTIONAL REAL; END_ENTITY;");
    assert_eq!(
        scratch.rows("SELECT * FROM item"),
        json!([[1, "nut"], [2, "bolt"]])
    );
    assert_eq!(
        scratch.rows("SELECT * FROM part"),
        json!([[1, 1.5], [2, null]])
    );
    assert_eq!(scratch.rows("PRAGMA foreign_key_check"), json!([]));
}

#[test]
fn a_value_with_no_place_is_reported_and_returns_two_schemas_later() {
    let scratch = imported(PART, PARTS);
    scratch.migrate(BARE_PART);
    assert_eq!(
        scratch.rows("SELECT _id, reason, attribute, value FROM _aside"),
        json!([[1, "retired", "mass", "1.5"]])
    );
    assert_eq!(
        scratch.rows("SELECT step_id, line, kind FROM report_problems"),
        json!([[1, 8, "set_aside"]])
    );
    scratch.migrate("ENTITY other; END_ENTITY;");
    assert_eq!(scratch.exported(), "#1=PART('nut');\n#2=PART('bolt');");
    scratch.migrate("ENTITY part; mass : OPTIONAL REAL; name : STRING; END_ENTITY;");
    assert_eq!(
        scratch.rows("SELECT * FROM part"),
        json!([[1, 1.5, "nut"], [2, null, "bolt"]])
    );
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_problems"),
        json!([[0]])
    );
}

#[test]
fn unknown_instances_move_into_their_tables_and_references_to_them_are_checked() {
    let kit = "ENTITY kit; parts : SET OF part; END_ENTITY;";
    let scratch = imported(
        &format!("{BARE_PART} {kit}"),
        "#1=NUT('M8',8);\n#2=MANUAL();\n#3=KIT((#1,#2));",
    );
    scratch.migrate(&format!("{BARE_PART} {kit} ENTITY Nut SUBTYPE OF (part); size : INTEGER; END_ENTITY; ENTITY manual; END_ENTITY;"));
    assert_eq!(scratch.rows("SELECT * FROM v_nut"), json!([[1, "M8", 8]]));
    assert_eq!(
        scratch.rows("SELECT step_id, kind FROM report_problems"),
        json!([[3, "reference_type"]])
    );
}

#[test]
fn a_file_that_declares_the_new_schema_is_read_as_it_was_written() {
    let scratch = Scratch::new();
    scratch.write("old.exp", "SCHEMA other; ENTITY part; title : STRING; weight : OPTIONAL REAL; END_ENTITY; END_SCHEMA;");
    scratch.write("input.stp", part21(PARTS));
    scratch.run(&["import", DB, "input.stp", "--schema", "old.exp"]);
    scratch.migrate(PART);
    assert_eq!(scratch.exported(), PARTS);
}

#[test]
fn every_file_migrates_and_its_export_declares_the_new_schema() {
    let scratch = imported(
        &format!("{PART} ENTITY kit; main : part; END_ENTITY;"),
        PARTS,
    );
    scratch.write("second.stp", part21("#1=PART('pin',2.0);\n#2=KIT(#1);"));
    scratch.run(&["import", DB, "second.stp"]);
    scratch.write(
        "new.exp",
        format!("SCHEMA Second_edition; {BARE_PART} ENTITY kit; END_ENTITY; END_SCHEMA;"),
    );
    scratch.run(&MIGRATE);
    assert!(
        scratch
            .run(&["export", DB, "--file", "second.stp", "-o", "-"])
            .contains("FILE_SCHEMA(('SECOND_EDITION'));")
    );
    scratch.run(&["migrate", DB, "--to", "schema.exp"]);
    assert_eq!(
        scratch.run(&["export", DB, "--file", "second.stp", "-o", "-"]),
        part21("#1=PART('pin',2.0);\n#2=KIT(#1);")
    );
}

#[test]
fn additive_changes_rewrite_no_table() {
    let declarations = |members, extra| {
        format!("TYPE item = EXTENSIBLE SELECT ({members}); END_TYPE; ENTITY part; name : STRING; {extra} END_ENTITY;
                 ENTITY tag; items : SET OF item; END_ENTITY;")
    };
    let instances: Vec<_> = (1..20_000)
        .step_by(2)
        .map(|id| format!("#{id}=PART('part {id}');#{}=TAG((#{id}));", id + 1))
        .collect();
    let scratch = imported(&declarations("part", ""), &instances.join("\n"));
    let before = scratch.bytes();
    scratch.migrate(&declarations("part, tag", "note : OPTIONAL STRING;"));
    let changed = before
        .chunks(4096)
        .zip(scratch.bytes().chunks(4096))
        .filter(|(old, new)| old != new)
        .count();
    assert!(
        changed < 16 && before.len() / 4096 > 200,
        "{changed} pages changed"
    );
    assert_eq!(
        scratch.rows("SELECT member FROM _select_member"),
        json!([["part"], ["tag"]])
    );
    assert_eq!(
        scratch.rows("SELECT count(*), count(note) FROM v_part"),
        json!([[10_000, 0]])
    );
}

#[test]
fn instances_added_or_deleted_in_sql_migrate_as_export_sees_them() {
    let scratch = imported(PART, PARTS);
    scratch
        .connect()
        .execute_batch("DELETE FROM part WHERE _id = 2; INSERT INTO part VALUES (5, 'pin', 0.5)")
        .unwrap();
    scratch.migrate(BARE_PART);
    scratch.migrate("ENTITY other; END_ENTITY;");
    scratch.migrate(PART);
    assert_eq!(
        scratch.exported(),
        "#1=PART('nut',1.5);\n#5=PART('pin',0.5);"
    );
}

#[test]
fn module_1128_gains_an_entity_and_a_select_member_between_its_editions() {
    let (Some(library), Some(page)) = (
        corpus("schemas/library"),
        corpus("standard/1128_external_item_identification_assignment_mim.txt"),
    ) else {
        return;
    };
    let (scratch, sample) = (
        Scratch::new(),
        project("samples/modules/external_item_identification_assignment_mim.stp"),
    );
    let earlier = format!("{library}/modules/external_item_identification_assignment/mim.exp");
    scratch.run(&["import", DB, &sample, "--schema", &earlier, "-I", &library]);
    assert_eq!(
        scratch.rows("SELECT DISTINCT kind FROM report_problems ORDER BY 1"),
        json!([["select_member"], ["unknown_entity"]])
    );
    let original = scratch.exported();
    let diff = scratch.run(&["diff", DB, &page]);
    assert!(
        diff.contains("applied_external_identification_assignment_relationship: entity added"),
        "{diff}"
    );
    assert!(
        diff.contains("select extended with applied_external_identification_assignment"),
        "{diff}"
    );

    scratch.run(&["migrate", DB, "--to", &page]);
    assert_eq!(scratch.rows("SELECT * FROM report_problems"), json!([]));
    assert_eq!(scratch.rows("SELECT relating, related FROM v_applied_external_identification_assignment_relationship"), json!([[11, 10]]));
    assert_eq!(scratch.exported(), original);
}

#[test]
fn a_short_form_migrates_to_its_long_form_and_reports_go_on_working() {
    let Some(ap242) = corpus("schemas/long/ap242.exp") else {
        return;
    };
    let (scratch, direct) = (Scratch::new(), Scratch::new());
    scratch.run(&["import", DB, &project("samples/gearbox.step")]);
    scratch.run(&["migrate", DB, "--to", &ap242]);
    direct.run(&[
        "import",
        DB,
        &project("samples/gearbox.step"),
        "--schema",
        &ap242,
    ]);
    let definitions =
        "SELECT name, sql FROM sqlite_schema WHERE tbl_name != '_migration_history' ORDER BY name";
    for sql in [
        definitions,
        "SELECT * FROM report_bom",
        "SELECT * FROM report_tolerances",
        "SELECT * FROM report_problems",
    ] {
        assert_eq!(scratch.rows(sql), direct.rows(sql), "{sql}");
    }
    assert_eq!(scratch.exported(), direct.exported());
}

#[test]
fn a_list_that_becomes_a_set_gains_its_target_types() {
    let declarations = |kind| format!("{PART} ENTITY kit; parts : {kind} OF part; END_ENTITY;");
    let scratch = imported(&declarations("LIST"), "#1=PART('nut',$);\n#2=KIT((#1,#9));");
    scratch.migrate(&declarations("SET"));
    assert_eq!(
        scratch.rows("SELECT * FROM kit__parts"),
        json!([[2, 0, 1, "part"], [2, 1, 9, null]])
    );
    scratch.migrate(&declarations("LIST"));
    assert_eq!(
        scratch.rows("SELECT * FROM kit__parts"),
        json!([[2, 0, 1], [2, 1, 9]])
    );
}

#[test]
fn rows_of_a_database_that_has_no_file_are_converted_too() {
    let scratch = Scratch::new();
    scratch.write("old.exp", schema(PART));
    scratch.run(&["init", DB, "--schema", "old.exp"]);
    let insert = |id| format!("INSERT INTO part (_id, name, mass) VALUES ({id}, 'pin', 0.5)");
    scratch.connect().execute_batch(&insert(5)).unwrap();
    scratch.migrate(&PART.replace("REAL", "LIST OF REAL"));
    assert_eq!(
        scratch.rows("SELECT * FROM part"),
        json!([[5, "pin", "[0.5]"]])
    );
    scratch
        .connect()
        .execute_batch(&insert(-1).replace("0.5", "'[1.0]'"))
        .unwrap();
    assert!(scratch.refuses(PART).contains("_id -1"));
}

#[test]
fn renaming_an_inherited_attribute_in_one_subtype_leaves_it_to_the_others() {
    let old = format!("{PART} ENTITY nut SUBTYPE OF (part); END_ENTITY;");
    let scratch = imported(&old, "#1=PART('pin',1.5);\n#2=NUT('M8',2.5);");
    scratch.write("renames.txt", "nut.mass -> weight");
    scratch.write(
        "new.exp",
        schema(&format!(
            "{PART} ENTITY nut; weight : REAL; name : STRING; END_ENTITY;"
        )),
    );
    scratch.run(&[&MIGRATE[..], &["--renames", "renames.txt"]].concat());
    assert_eq!(scratch.exported(), "#1=PART('pin',1.5);\n#2=NUT(2.5,'M8');");
}
