//! `derive`, and what keeps its tables current.

use serde_json::json;

use crate::common::{DB, part21, schema};
use crate::imported;

const BARS: &str = "
    TYPE grade = ENUMERATION OF (thin, thick); END_TYPE;
    ENTITY bar; size : OPTIONAL REAL;
    DERIVE HalfSize : REAL := size / 2; is_large : LOGICAL := size > 3; kind : grade := thick; itself : bar := SELF;
    END_ENTITY;
    ENTITY unit_bar SUBTYPE OF (bar); DERIVE SELF\\bar.size : REAL := 1.0; END_ENTITY;";

const HALVES: &str = "SELECT _id, value FROM bar__half_size";

#[test]
fn an_entity_gets_a_table_for_each_derived_attribute() {
    let scratch = imported(BARS, "#1=BAR(4.); #2=BAR($); #3=UNIT_BAR(*);");
    assert!(
        scratch
            .notes(&["derive", DB, "BAR", "bar.size", "bar.half_size"])
            .contains("bar__half_size: 3 rows")
    );
    let sql = "SELECT s.value, h.value, l.value, k.value, i.value FROM bar__size AS s JOIN bar__half_size AS h USING (_id)
               JOIN bar__is_large AS l USING (_id) JOIN bar__kind AS k USING (_id) JOIN bar__itself AS i USING (_id)";
    assert_eq!(
        scratch.rows(sql),
        json!([
            [4.0, 2.0, 1, "thick", 1],
            [null, null, "unknown", "thick", 2],
            [1.0, 0.5, 0, "thick", 3]
        ])
    );
    assert!(scratch.exported().ends_with("#3=UNIT_BAR(*);"));
    let shown = scratch.run(&["show", DB, "1"]);
    assert!(
        shown
            .lines()
            .any(|line| line.contains("half_size") && line.contains("2.0")),
        "{shown}"
    );
}

#[test]
fn imports_removals_and_another_run_keep_the_values_current() {
    let scratch = imported(BARS, "#1=BAR(4.);");
    scratch.run(&["derive", DB, "bar.HalfSize"]);
    scratch.write("second.stp", part21("#1=BAR(6.);"));
    scratch.run(&["import", DB, "second.stp"]);
    assert_eq!(scratch.rows(HALVES), json!([[1, 2.0], [1_000_001, 3.0]]));
    scratch.run(&["remove", DB, "input.stp"]);
    scratch.write("second.stp", part21("#1=BAR(8.);"));
    scratch.run(&["import", DB, "second.stp", "--replace"]);
    assert_eq!(
        scratch.rows("SELECT value FROM bar__half_size"),
        json!([[4.0]])
    );
    scratch
        .connect()
        .execute_batch("UPDATE bar SET size = 1")
        .unwrap();
    scratch.run(&["derive", DB]);
    assert_eq!(
        scratch.rows("SELECT value FROM bar__half_size"),
        json!([[0.5]])
    );
    scratch
        .connect()
        .execute_batch("DROP TABLE bar__half_size")
        .unwrap();
    scratch.run(&["import", DB, "input.stp"]);
    assert_eq!(scratch.rows("SELECT count(*) FROM _derived"), json!([[0]]));
}

#[test]
fn a_migration_recomputes_what_is_still_derived_and_drops_the_rest() {
    let scratch = imported(BARS, "#1=BAR(4.);");
    scratch.run(&["derive", DB, "bar.half_size", "bar.kind"]);
    scratch.write(
        "new.exp",
        schema(
            &BARS
                .replace("size / 2", "size / 4")
                .replace("kind : grade := thick;", ""),
        ),
    );
    assert!(
        scratch
            .notes(&["migrate", DB, "--to", "new.exp"])
            .contains("bar__kind")
    );
    assert_eq!(scratch.rows(HALVES), json!([[1, 1.0]]));
    assert_eq!(
        scratch.rows("SELECT count(*) FROM sqlite_schema WHERE name = 'bar__kind'"),
        json!([[0]])
    );
}

#[test]
fn a_faulty_expression_gives_null_and_stops_no_import() {
    let scratch = imported(
        "ENTITY bar; DERIVE size : REAL := nothing; END_ENTITY;",
        "#1=BAR();",
    );
    assert!(
        scratch
            .notes(&["derive", DB, "bar"])
            .contains("unknown name `nothing`")
    );
    scratch.write("second.stp", part21("#2=BAR();"));
    scratch.run(&["import", DB, "second.stp"]);
    assert_eq!(
        scratch.rows("SELECT count(*), count(value) FROM bar__size"),
        json!([[2, 0]])
    );
}

#[test]
fn a_wrong_name_changes_nothing() {
    let scratch = imported(
        &format!("{BARS} ENTITY tag; text : STRING; END_ENTITY;"),
        "#1=BAR(4.);",
    );
    scratch
        .connect()
        .execute_batch("CREATE TABLE bar__kind (mine)")
        .unwrap();
    for (name, advice) in [
        ("bar.half_sise", "did you mean half_size?"),
        ("baar", "did you mean bar?"),
        ("tag.text", "SQL can read it already"),
        ("tag", "no derived attribute for tag"),
        ("grade", "is a type"),
        ("bar.kind", "a table or view has that name"),
    ] {
        let error = scratch.fail(&["derive", DB, "bar.itself", name]);
        assert!(error.contains(advice), "{error}");
    }
    assert_eq!(scratch.rows("SELECT count(*) FROM _derived"), json!([[0]]));
}
