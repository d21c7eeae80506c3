//! Databases that releases wrote, and databases that other programs have copied or altered.
//!
//! A fixture is a dump with what it exports. None is ever changed; `make.sh` adds those of a new format.

#[path = "../common/mod.rs"]
mod common;

mod altered;
mod copies;
mod upgrade;

use std::io::Read;

use common::{DB, Scratch, part21, project};
use flate2::read::GzDecoder;
use serde_json::{Value as Json, json};

const FORMATS: [i64; 2] = [1, 2];
const KINDS: [&str; 3] = ["core", "camel-case", "strict"];

fn read(name: &str) -> String {
    let bytes = std::fs::read(project(&format!("tests/formats/{name}"))).unwrap();
    let mut text = String::new();
    match name.ends_with(".gz") {
        true => GzDecoder::new(&bytes[..]).read_to_string(&mut text),
        false => (&bytes[..]).read_to_string(&mut text),
    }
    .unwrap();
    text
}

fn restore(dump: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.connect().execute_batch(&read(dump)).unwrap();
    scratch
}

fn texts(rows: Json) -> Vec<String> {
    serde_json::from_value::<Vec<[String; 1]>>(rows)
        .unwrap()
        .concat()
}

/// The first `count` files of a database, one after the other.
fn exports(scratch: &Scratch, count: usize) -> String {
    let paths = texts(scratch.rows("SELECT path FROM _file ORDER BY base"));
    let export = |path: &String| scratch.run(&["export", DB, "--file", path, "-o", "-"]);
    paths.iter().take(count).map(export).collect()
}

fn bytes(scratch: &Scratch) -> Vec<u8> {
    std::fs::read(scratch.path(DB)).unwrap()
}

#[test]
fn every_kind_of_storage_exports_as_it_did_and_takes_imports_and_migrations() {
    let scratch = restore("1.sql");
    assert_eq!(exports(&scratch, 2), read("1.export"));

    scratch.write(
        "more.stp",
        part21("#1=A('more');").replace("TEST", "STORAGE"),
    );
    scratch.run(&["import", DB, "more.stp"]);
    let text = &texts(scratch.rows("SELECT text FROM _schema_source ORDER BY version DESC"))[0];
    scratch.write(
        "next.exp",
        text.replace("END_SCHEMA", "ENTITY later; END_ENTITY; END_SCHEMA"),
    );
    scratch.run(&["migrate", DB, "--to", "next.exp"]);
    assert_eq!(exports(&scratch, 2), read("1.export"));
    assert_eq!(
        scratch.rows("SELECT _id FROM v_a WHERE text = 'more'"),
        json!([[2_000_001]])
    );
}

#[test]
fn each_fixture_exports_as_it_did_and_keeps_its_names() {
    let columns = "SELECT object.name || '.' || field.cid || '.' || field.name
        FROM sqlite_schema AS object, pragma_table_info(object.name) AS field WHERE object.name NOT GLOB '_*'";
    for (format, kind) in FORMATS
        .into_iter()
        .flat_map(|format| KINDS.map(|kind| (format, kind)))
    {
        let scratch = restore(&format!("{format}-{kind}.sql.gz"));
        let (before, names) = (bytes(&scratch), texts(scratch.rows(columns)));
        let expected = read(&format!("{format}-{kind}.export.gz"));
        assert!(exports(&scratch, 2) == expected, "{format}-{kind}");
        scratch.run(&["check", DB]);
        assert!(bytes(&scratch) == before, "reading changed {format}-{kind}");

        scratch.run(&["upgrade", DB]);
        assert!(
            exports(&scratch, 2) == expected,
            "{format}-{kind}, upgraded"
        );
        let now = texts(scratch.rows(columns));
        assert_eq!(names.iter().find(|name| !now.contains(name)), None);
    }
}

#[test]
fn a_strict_fixture_stays_strict() {
    let scratch = restore("1-strict.sql.gz");
    scratch.run(&["upgrade", DB]);
    let error = scratch
        .connect()
        .execute("UPDATE part SET title = NULL", [])
        .unwrap_err();
    assert!(error.to_string().contains("NOT NULL"), "{error}");
}

#[test]
fn the_current_format_has_fixtures() {
    let scratch = Scratch::new();
    scratch.import("ENTITY a; END_ENTITY;", "#1=A();");
    assert_eq!(
        scratch.rows("PRAGMA user_version"),
        json!([[FORMATS.last()]])
    );
}
