//! A database whose tables no longer match its schema is refused, never misread.

use serde_json::json;

use crate::bytes;
use crate::common::{DB, Scratch, part21};

const INSTANCES: &str = "#1=PART('a',(#2));\n#2=BOLT('b',(),8);";

fn altered(sql: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY part; name : STRING; uses : LIST OF part; END_ENTITY;
         ENTITY bolt SUBTYPE OF (part); size : INTEGER; END_ENTITY;",
        INSTANCES,
    );
    scratch.write("more.stp", part21("#1=BOLT('c',(),6);"));
    scratch.connect().execute_batch(sql).unwrap();
    scratch
}

#[test]
fn every_command_that_maps_rows_names_the_change() {
    for (sql, cause) in [
        (
            "ALTER TABLE part RENAME COLUMN name TO name_old",
            "the table part has no column name",
        ),
        (
            "ALTER TABLE part__uses RENAME COLUMN target TO goal",
            "the table part__uses has no column target",
        ),
        (
            "ALTER TABLE bolt RENAME TO screw",
            "the table bolt is missing",
        ),
        (
            "ALTER TABLE part__uses RENAME TO links",
            "the table part__uses is missing",
        ),
        (
            "DROP VIEW v_bolt; DROP TABLE bolt",
            "the table bolt is missing",
        ),
        (
            "DROP VIEW v_part; DROP VIEW v_bolt; DROP TABLE part",
            "the table part is missing",
        ),
        (
            "UPDATE _attribute SET column_name = 'title' WHERE attribute = 'name'",
            "_attribute has the row ('part', 'name'",
        ),
        (
            "DELETE FROM _entity WHERE entity = 'bolt'",
            "_entity lacks the row ('bolt'",
        ),
    ] {
        let scratch = altered(sql);
        let before = bytes(&scratch);
        for command in [
            &["export", DB, "-o", "-"][..],
            &["check", DB],
            &["show", DB, "1"],
            &["import", DB, "more.stp"],
            &["remove", DB, "input.stp"],
            &["migrate", DB, "--to", "schema.exp"],
            &["init", DB],
            &["upgrade", DB],
        ] {
            let error = scratch.fail(command);
            assert!(error.contains(cause), "{sql}: {command:?}: {error}");
        }
        assert!(bytes(&scratch) == before);
        assert!(scratch.run(&["ddl", DB]).contains(r#"CREATE TABLE "bolt""#));
    }
}

#[test]
fn a_renamed_table_does_not_pass_for_an_empty_one() {
    let scratch = altered("ALTER TABLE bolt RENAME TO screw");
    assert!(
        scratch
            .fail(&["query", DB, "SELECT * FROM bolt"])
            .contains("bolt is missing")
    );
    scratch
        .connect()
        .execute_batch("ALTER TABLE screw RENAME TO bolt")
        .unwrap();
    assert_eq!(scratch.exported(), INSTANCES);
}

#[test]
fn added_columns_and_rebuilt_tables_are_no_obstacle() {
    let scratch = altered(
        "ALTER TABLE part ADD COLUMN remark TEXT;
         PRAGMA legacy_alter_table = ON;
         CREATE TABLE rebuilt (SIZE integer, _id integer, PRIMARY KEY (_id));
         INSERT INTO rebuilt SELECT size, _id FROM bolt; DROP TABLE bolt; ALTER TABLE rebuilt RENAME TO bolt",
    );
    assert_eq!(scratch.exported(), INSTANCES);
    scratch.run(&["import", DB, "more.stp"]);
    assert_eq!(
        scratch.rows("SELECT size FROM v_bolt ORDER BY _id"),
        json!([[8], [6]])
    );
}

#[test]
fn a_users_index_may_call_a_maths_function() {
    let scratch = altered("CREATE INDEX by_root ON bolt (sqrt(size))");
    scratch.run(&["import", DB, "more.stp"]);
    scratch.run(&["remove", DB, "input.stp"]);
    assert_eq!(scratch.rows("PRAGMA integrity_check"), json!([["ok"]]));
    assert_eq!(
        scratch.rows("SELECT size FROM bolt INDEXED BY by_root WHERE sqrt(size) > 2"),
        json!([[6]])
    );
}

#[test]
fn a_change_is_noticed_by_a_program_that_already_has_the_database_open() {
    let scratch = altered("");
    let database = stepdb::Database::open(scratch.path(DB)).unwrap();
    database.export(None, std::io::sink()).unwrap();
    let sql = "UPDATE _attribute SET column_name = 'title' WHERE attribute = 'name'";
    scratch.connect().execute_batch(sql).unwrap();
    let error = database.export(None, std::io::sink()).unwrap_err();
    assert!(matches!(error, stepdb::Error::Altered { .. }), "{error}");
}
