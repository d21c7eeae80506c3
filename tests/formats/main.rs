//! A database of each released format, as a dump, must always open whole.
//!
//! A dump and its export are never changed. A new format adds a pair.

#[path = "../common/mod.rs"]
mod common;

use common::{DB, Scratch, part21, project};
use serde_json::json;

const FORMATS: [i64; 1] = [1];

fn read(format: i64, extension: &str) -> String {
    std::fs::read_to_string(project(&format!("tests/formats/{format}.{extension}"))).unwrap()
}

/// The two files that a dump has.
fn exports(scratch: &Scratch) -> String {
    let paths = scratch.rows("SELECT path FROM _file ORDER BY base");
    let export = |index: usize| {
        scratch.run(&[
            "export",
            DB,
            "--file",
            paths[index][0].as_str().unwrap(),
            "-o",
            "-",
        ])
    };
    export(0) + &export(1)
}

#[test]
fn each_format_exports_as_it_did_and_takes_imports_and_migrations() {
    for format in FORMATS {
        let scratch = Scratch::new();
        scratch
            .connect()
            .execute_batch(&read(format, "sql"))
            .unwrap();
        assert_eq!(exports(&scratch), read(format, "export"));

        scratch.write(
            "more.stp",
            part21("#1=A('more');").replace("TEST", "STORAGE"),
        );
        scratch.run(&["import", DB, "more.stp"]);
        let text = scratch.rows("SELECT text FROM _schema_source ORDER BY version DESC");
        scratch.write(
            "next.exp",
            text[0][0]
                .as_str()
                .unwrap()
                .replace("END_SCHEMA", "ENTITY later; END_ENTITY; END_SCHEMA"),
        );
        scratch.run(&["migrate", DB, "--to", "next.exp"]);
        assert_eq!(exports(&scratch), read(format, "export"));
        assert_eq!(
            scratch.rows("SELECT _id FROM v_a WHERE text = 'more'"),
            json!([[2_000_001]])
        );
    }
}

#[test]
fn the_current_format_has_a_dump() {
    let scratch = Scratch::new();
    scratch.import("ENTITY a; END_ENTITY;", "#1=A();");
    assert_eq!(
        scratch.rows("PRAGMA user_version"),
        json!([[FORMATS.last()]])
    );
}
