//! Strict databases, in which SQLite itself enforces the schema against any program's writes.

mod common;

use common::{DB, Scratch, part21, schema};
use serde_json::json;

const DECLARATIONS: &str = "
    TYPE finish = ENUMERATION OF (raw, painted); END_TYPE;
    TYPE mass = REAL; END_TYPE;
    TYPE colour = STRING; END_TYPE;
    TYPE detail = SELECT (mass, tool); END_TYPE;
    ENTITY tool; END_ENTITY;
    ENTITY part;
      id : STRING(4); look : finish; solid : BOOLEAN; size : LIST [1:3] OF REAL;
      made_with : OPTIONAL tool; note : OPTIONAL detail;
    UNIQUE one_id : id;
    END_ENTITY;";

const SOUND: &str =
    "#1=TOOL();\n#2=PART('a',.RAW.,.T.,(1.),#1,MASS(2.));\n#3=PART('b',.RAW.,.F.,(1.),$,$);";

fn strict() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("schema.exp", schema(DECLARATIONS));
    scratch.write("sound.stp", part21(SOUND));
    scratch.run(&[
        "import",
        DB,
        "sound.stp",
        "--schema",
        "schema.exp",
        "--strict",
    ]);
    scratch
}

#[track_caller]
fn refusal(scratch: &Scratch, sql: &str) -> String {
    scratch
        .connect()
        .execute_batch(sql)
        .unwrap_err()
        .to_string()
}

#[test]
fn sqlite_refuses_each_kind_of_bad_value() {
    let scratch = strict();
    for (assignment, cause) in [
        ("id = NULL", "NOT NULL"),
        ("id = 'too long'", "CHECK"),
        ("id = 'b'", "UNIQUE"),
        ("look = 'gilded'", "CHECK"),
        ("solid = 2", "CHECK"),
        ("size = '[]'", "CHECK"),
        ("size = '[1,2,3,4]'", "CHECK"),
        ("made_with = 3", "must refer to an instance of tool"),
        ("made_with = 99", "must refer to an instance of tool"),
        ("note__type = 'colour'", "must be a member of detail"),
        ("note__ref = 1", "CHECK"),
    ] {
        let message = refusal(
            &scratch,
            &format!("UPDATE part SET {assignment} WHERE _id = 2"),
        );
        assert!(message.contains(cause), "{assignment}: {message}");
    }
    scratch
        .connect()
        .execute_batch(
            "UPDATE part SET look = 'painted', note = NULL, note__type = NULL, note__ref = 1",
        )
        .unwrap();
}

#[test]
fn a_link_to_a_non_member_is_refused_until_a_module_extends_the_select() {
    let scratch = Scratch::new();
    let module = "SCHEMA test; USE FROM Same_as_external_item_mim; USE FROM person_organization_schema (organization);";
    scratch.write("before.exp", format!("{module} END_SCHEMA;"));
    scratch.write("after.exp", format!("{module} TYPE more = SELECT BASED_ON same_as_item WITH (organization); END_TYPE; END_SCHEMA;"));
    scratch.write(
        "input.stp",
        part21(
            "#1=EXTERNAL_SOURCE(IDENTIFIER('register'));\n#2=IDENTIFICATION_ROLE('entry',$);\n\
             #3=ORGANIZATION($,'Works',$);\n#4=SAME_AS_EXTERNAL_ITEM_ASSIGNMENT('7',#2,#1,());",
        ),
    );
    scratch.run(&[
        "import",
        DB,
        "input.stp",
        "--schema",
        "before.exp",
        "--strict",
    ]);
    let link = |target: i64| {
        format!(
            "INSERT INTO same_as_external_item_assignment__items (_id, pos, target) VALUES (4, {target}, {target})"
        )
    };
    assert!(refusal(&scratch, &link(3)).contains("must be a member of same_as_item"));

    scratch.run(&["migrate", DB, "--to", "after.exp"]);
    scratch.connect().execute_batch(&link(3)).unwrap();
    assert!(refusal(&scratch, &link(2)).contains("must be a member of same_as_item"));
    assert_eq!(
        scratch.rows("SELECT target, target_type FROM same_as_external_item_assignment__items"),
        json!([[3, "organization"]])
    );
}

#[test]
fn a_file_with_a_problem_is_refused_whole_and_the_guards_stay() {
    let scratch = strict();
    scratch.write(
        "dangling.stp",
        part21("#1=TOOL();\n#2=PART('c',.RAW.,.T.,(1.),#9,$);"),
    );
    scratch.write(
        "repeated.stp",
        part21("#1=TOOL();\n#2=PART('a',.RAW.,.T.,(1.),$,$);"),
    );
    scratch.write(
        "good.stp",
        part21("#1=PART('d',.RAW.,.T.,(1.),#2,$);\n#2=TOOL();"),
    );
    let message = scratch.fail(&["import", DB, "dangling.stp", "repeated.stp", "good.stp"]);
    assert!(
        message.contains("dangling.stp:9: #2")
            && message.contains("repeated.stp: the database refuses it"),
        "{message}"
    );
    assert_eq!(
        scratch.rows("SELECT id FROM part ORDER BY id"),
        json!([["a"], ["b"], ["d"]])
    );
    assert_eq!(scratch.rows("SELECT count(*) FROM tool"), json!([[2]]));
    assert!(refusal(&scratch, "UPDATE part SET made_with = 99").contains("must refer"));
}

#[test]
fn an_ordinary_database_cannot_be_made_strict_by_an_import() {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, SOUND);
    assert!(
        scratch
            .fail(&["import", DB, "input.stp", "--strict"])
            .contains("not strict")
    );
}

/// docs/mapping.md lists these as the edits that a strict database lets through.
#[test]
fn what_sqlite_cannot_refuse_is_found_by_check() {
    for (sql, kind) in [
        (
            "DELETE FROM tool; DELETE FROM _instance WHERE _id = 1",
            "dangling_reference",
        ),
        ("DELETE FROM kit__tools", "bounds"),
        (r#"UPDATE kit SET weights = '["heavy"]'"#, "value_kind"),
    ] {
        let scratch = Scratch::new();
        scratch.write("schema.exp", schema("ENTITY tool; END_ENTITY; ENTITY kit; tools : SET [1:?] OF tool; weights : LIST OF REAL; END_ENTITY;"));
        scratch.write("kit.stp", part21("#1=TOOL();#2=KIT((#1),(1.));"));
        scratch.run(&[
            "import",
            DB,
            "kit.stp",
            "--schema",
            "schema.exp",
            "--strict",
        ]);
        scratch.connect().execute_batch(sql).unwrap();
        let found = String::from_utf8(scratch.attempt(&["check", DB]).stdout).unwrap();
        assert!(found.contains(kind), "{sql}: {found}");
    }
}

#[test]
fn with_foreign_keys_on_a_referenced_row_cannot_be_deleted() {
    assert!(
        refusal(&strict(), "PRAGMA foreign_keys = ON; DELETE FROM tool").contains("FOREIGN KEY")
    );
}
