//! `diff`, and its script in an application's own database.

use rusqlite::Connection;
use serde_json::json;

use crate::common::{DB, Scratch, rows, schema};
use crate::{MIGRATE, PART, PARTS, imported};

#[test]
fn diff_marks_each_change_and_only_suggests_renames() {
    let scratch = imported(
        &format!(
            "TYPE finish = ENUMERATION OF (matt, gloss); END_TYPE; {PART} ENTITY note; body : STRING; END_ENTITY;"
        ),
        PARTS,
    );
    let new = "TYPE finish = ENUMERATION OF (matte, gloss); END_TYPE; ENTITY remark; body : STRING; END_ENTITY;
               ENTITY part; title : STRING; mass : LIST OF REAL; END_ENTITY;";
    scratch.write("new.exp", schema(new));
    let diff: serde_json::Value =
        serde_json::from_str(&scratch.run(&["diff", DB, "new.exp", "--format", "json"])).unwrap();
    let changes: Vec<_> = diff["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["subject"], it["effect"]]))
        .collect();
    let (adds, converts, sets_aside) = ("additive", "converts data", "sets data aside");
    let expected = json!([
        ["finish", adds],
        ["finish", converts],
        ["note", sets_aside],
        ["part.mass", converts],
        ["part.mass", converts],
        ["part.name", sets_aside],
        ["part.title", adds],
        ["remark", adds]
    ]);
    assert_eq!(json!(changes), expected);
    assert_eq!(
        diff["likely_renames"],
        json!([
            "note -> remark",
            "part.name -> title",
            "finish.matt -> matte"
        ])
    );
}

#[test]
fn a_faulty_renames_file_is_refused_by_line() {
    let scratch = imported(PART, PARTS);
    scratch.write(
        "new.exp",
        schema("ENTITY part; title : STRING; END_ENTITY;"),
    );
    for (line, expected) in [
        ("part.name title", "expected `old -> new`"),
        ("part.nane -> title", "did you mean name?"),
        ("part -> piece", "the new schema has no piece"),
    ] {
        scratch.write("renames.txt", format!("-- A remark.\r\n{line}"));
        let error = scratch.fail(&[&MIGRATE[..], &["--renames", "renames.txt"]].concat());
        assert!(
            error.contains("renames.txt:2:") && error.contains(expected),
            "{error}"
        );
    }
}

/// An application whose first migration is the DDL, and whose second comes from `diff --out`.
fn application(flags: &[&str]) -> (Scratch, Connection) {
    let scratch = Scratch::new();
    scratch.write(
        "old.exp",
        schema(&format!("{PART} ENTITY kit; main : part; END_ENTITY;")),
    );
    let new = "ENTITY item; title : STRING; END_ENTITY; ENTITY piece SUBTYPE OF (item); END_ENTITY; ENTITY kit; main : SET OF piece; END_ENTITY;";
    scratch.write("new.exp", schema(new));
    scratch.write("renames.txt", "part -> piece\npart.name -> title");
    scratch.write(
        "migrations/V1__tables.sql",
        scratch.run(&[&["ddl", "old.exp"], flags].concat()),
    );
    let mut connection = Connection::open(scratch.path(DB)).unwrap();
    run_refinery(&scratch, &mut connection).unwrap();
    let data = "INSERT INTO _type (id, entity) VALUES (1, 'part'), (2, 'kit'); INSERT INTO _instance (_id, type) VALUES (1, 1), (2, 2);
                INSERT INTO part VALUES (1, 'nut', 1.5); INSERT INTO kit VALUES (2, 1);";
    connection.execute_batch(data).unwrap();
    scratch.run(
        &[
            &[
                "diff",
                "old.exp",
                "new.exp",
                "--renames",
                "renames.txt",
                "--out",
                "migrations",
            ],
            flags,
        ]
        .concat(),
    );
    (scratch, connection)
}

fn run_refinery(
    scratch: &Scratch,
    connection: &mut Connection,
) -> Result<refinery::Report, refinery::Error> {
    refinery::Runner::new(&refinery::load_sql_migrations(scratch.path("migrations"))?)
        .run(connection)
}

#[test]
fn an_application_runs_the_script_under_its_own_refinery_with_foreign_keys_on() {
    for flags in [&[][..], &["--strict"]] {
        let (scratch, mut connection) = application(flags);
        assert_eq!(rows(&connection, "PRAGMA foreign_keys"), json!([[1]]));
        let report = run_refinery(&scratch, &mut connection).unwrap();
        assert_eq!(report.applied_migrations()[0].to_string(), "V2__test");
        let sql = "SELECT title, target_type FROM kit__main JOIN v_piece ON v_piece._id = target";
        assert_eq!(rows(&connection, sql), json!([["nut", "piece"]]));
        assert_eq!(
            rows(
                &connection,
                "SELECT entity, attribute, _id, value FROM _displaced"
            ),
            json!([["part", "mass", 1, 1.5]])
        );

        let fresh = Connection::open_in_memory().unwrap();
        fresh
            .execute_batch(&scratch.run(&[&["ddl", "new.exp"], flags].concat()))
            .unwrap();
        let definitions = "SELECT sql FROM sqlite_schema WHERE tbl_name NOT IN ('_displaced', 'refinery_schema_history') ORDER BY name";
        assert_eq!(rows(&connection, definitions), rows(&fresh, definitions));
    }
}

#[test]
fn an_applications_script_stops_before_it_harms_the_applications_own_objects() {
    for object in [
        "CREATE INDEX mine ON part (name)",
        "CREATE TABLE mine (part REFERENCES part ON DELETE CASCADE)",
    ] {
        let (scratch, mut connection) = application(&[]);
        connection.execute_batch(object).unwrap();
        let error = run_refinery(&scratch, &mut connection)
            .unwrap_err()
            .to_string();
        assert!(error.contains("mine"), "{error}");
        assert_eq!(rows(&connection, "SELECT name FROM part"), json!([["nut"]]));
    }
}

#[test]
fn the_lines_of_a_renames_file_may_end_in_any_way() {
    let scratch = imported(PART, PARTS);
    scratch.write(
        "new.exp",
        schema("ENTITY part; title : STRING; weight : OPTIONAL REAL; END_ENTITY;"),
    );
    scratch.write(
        "renames",
        "-- note\rpart.name -> title\r\npart.mass -> weight",
    );
    scratch.run(&[&MIGRATE[..], &["--renames", "renames"]].concat());
    assert_eq!(
        scratch.rows("SELECT title, weight FROM part WHERE _id = 1"),
        json!([["nut", 1.5]])
    );
}

#[test]
fn a_similar_name_alone_is_not_suggested_as_a_rename() {
    let scratch = Scratch::new();
    scratch.write("old.exp", schema("ENTITY IfcLocalTime; hour : INTEGER; END_ENTITY; ENTITY colour; red, green : REAL; END_ENTITY;"));
    scratch.write("new.exp", schema("ENTITY IfcLagTime; lag : REAL; END_ENTITY; ENTITY color; red, green, blue : REAL; END_ENTITY;"));
    let diff: serde_json::Value =
        serde_json::from_str(&scratch.run(&["diff", "old.exp", "new.exp", "--format", "json"]))
            .unwrap();
    assert_eq!(diff["likely_renames"], json!(["colour -> color"]));
}

#[test]
fn diff_of_two_databases_points_to_compare() {
    let scratch = imported(PART, PARTS);
    let note = |other| String::from_utf8(scratch.attempt(&["diff", DB, other]).stderr).unwrap();
    assert!(note(DB).contains("schemas only") && note(DB).contains("stepdb compare"));
    assert_eq!(note("schema.exp"), "");
}
