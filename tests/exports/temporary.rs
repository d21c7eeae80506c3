//! `ddl --temporary`, on which the Python package's connections rest.

use serde_json::json;
use stepdb::Database;

use crate::common::{DB, Scratch, project, rows};
use crate::rows_of;

#[test]
fn an_entity_with_no_table_gives_no_rows() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY note; END_ENTITY; ENTITY folder; name : STRING; notes : SET OF note; END_ENTITY;",
        "#1=NOTE();",
    );
    let connection = scratch.connect();
    connection
        .execute_batch(&scratch.run(&["ddl", DB, "--temporary"]))
        .unwrap();
    let sql = "SELECT note._id, name FROM note LEFT JOIN folder__notes AS link ON target = note._id \
               LEFT JOIN v_folder ON v_folder._id = link._id";
    assert_eq!(rows(&connection, sql), json!([[1, null]]));
}

#[test]
fn a_database_of_the_first_release_gives_the_reports_of_this_one_and_stays_as_it_is() {
    let scratch = Scratch::new();
    let dump = std::fs::read_to_string(project("tests/formats/1.sql")).unwrap();
    scratch.connect().execute_batch(&dump).unwrap();
    let before = std::fs::read(scratch.path(DB)).unwrap();
    let connection = scratch.connect();
    connection
        .execute_batch(&scratch.run(&["ddl", DB, "--temporary"]))
        .unwrap();
    let database = Database::open(scratch.path(DB)).unwrap();
    for report in database.reports().unwrap() {
        let sql = format!("SELECT * FROM {}", report.view());
        assert_eq!(
            rows(&connection, &sql),
            json!(rows_of(&database, &sql)),
            "{sql}"
        );
    }
    assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
}
