//! The export to Parquet. `.ci/check_parquet.py` also reads one with DuckDB.

#![cfg(feature = "parquet")]

mod common;

use std::fs::File;

use common::{DB, Scratch, part21};
use parquet::basic::LogicalType;
use parquet::file::reader::{FileReader, SerializedFileReader};

const DECLARATIONS: &str = "
    TYPE amount = NUMBER; END_TYPE;
    TYPE words = STRING; END_TYPE;
    TYPE measure = SELECT (amount, words); END_TYPE;
    ENTITY sample;
      flag : OPTIONAL BOOLEAN; truth : OPTIONAL LOGICAL; size : OPTIONAL measure;
      grid : OPTIONAL LIST OF ARRAY [1:2] OF OPTIONAL REAL;
    END_ENTITY;
    ENTITY batch; samples : LIST OF sample; END_ENTITY;";

fn export(scratch: &Scratch, database: &str, more: &[&str]) -> String {
    let output = scratch.attempt(
        &[
            &["export", database, "--format", "parquet", "-o", "lake"],
            more,
        ]
        .concat(),
    );
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{message}");
    message
}

/// The rows of every shard under one name.
fn read(scratch: &Scratch, name: &str) -> Vec<String> {
    let mut rows = Vec::new();
    for entry in std::fs::read_dir(scratch.path("lake").join(name)).unwrap() {
        let reader = SerializedFileReader::new(File::open(entry.unwrap().path()).unwrap()).unwrap();
        rows.extend(
            reader
                .get_row_iter(None)
                .unwrap()
                .map(|row| row.unwrap().to_string()),
        );
    }
    rows.sort();
    rows
}

#[test]
fn values_have_their_types_and_lists_their_gaps() {
    let scratch = Scratch::new();
    scratch.import(
        DECLARATIONS,
        "#1=SAMPLE(.T.,.U.,AMOUNT(2.5),((1.,$),(3.,4.5)));\n#2=SAMPLE($,.F.,WORDS('some'),());\n\
         #3=SAMPLE(.F.,$,AMOUNT(9007199254740993),$);\n#4=BATCH((#2,#1));",
    );
    assert!(!export(&scratch, DB, &["--shard", "a"]).contains("warning"));
    assert_eq!(
        read(&scratch, "v_sample"),
        [
            r#"{_id: 1, flag: true, truth: null, truth__text: "unknown", size: 2.5, size__text: null, size__type: "amount", grid: [[1.0, null], [3.0, 4.5]], _shard: "a"}"#,
            r#"{_id: 2, flag: null, truth: false, truth__text: null, size: null, size__text: "some", size__type: "words", grid: [], _shard: "a"}"#,
            r#"{_id: 3, flag: false, truth: null, truth__text: null, size: 9007199254740992.0, size__text: "9007199254740993", size__type: "amount", grid: null, _shard: "a"}"#,
        ]
    );
    assert_eq!(
        read(&scratch, "batch__samples")[1],
        r#"{_id: 4, pos: 1, target: 1, _shard: "a"}"#
    );
}

#[test]
fn strings_and_lists_carry_their_logical_types() {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, "#1=SAMPLE($,$,$,$);");
    export(&scratch, DB, &["--shard", "a"]);
    let file = File::open(scratch.path("lake/v_sample/a.parquet")).unwrap();
    let reader = SerializedFileReader::new(file).unwrap();
    let fields = reader.metadata().file_metadata().schema().get_fields();
    for (name, expected) in [
        ("size__type", LogicalType::String),
        ("grid", LogicalType::List),
    ] {
        let field = fields.iter().find(|field| field.name() == name).unwrap();
        assert_eq!(field.get_basic_info().logical_type_ref(), Some(&expected));
    }
}

#[test]
fn a_value_of_the_wrong_type_is_null_and_counted() {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, "#1=SAMPLE($,$,$,$);\n#2=SAMPLE($,$,$,$);");
    let edits = r#"UPDATE sample SET grid = '[["x", 1], 2]' WHERE _id = 1; UPDATE sample SET grid = 'junk' WHERE _id = 2"#;
    scratch.connect().execute_batch(edits).unwrap();
    assert!(export(&scratch, DB, &[]).contains("3 values of the wrong type"));
    let rows = read(&scratch, "v_sample");
    assert!(
        rows[0].contains("grid: [[null, 1.0], null]") && rows[1].contains("grid: null"),
        "{rows:?}"
    );
}

#[test]
fn shards_combine_and_an_export_that_is_repeated_replaces_its_own() {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, "#1=SAMPLE(.T.,$,$,$);");
    scratch.write("other.stp", part21("#1=SAMPLE(.F.,$,$,$);"));
    scratch.run(&["import", "other.db", "other.stp", "--schema", "schema.exp"]);
    for database in [DB, "other.db", DB] {
        assert!(!export(&scratch, database, &[]).contains("warning"));
    }
    let rows = read(&scratch, "v_sample");
    let shards = Vec::from_iter(rows.iter().map(|row| row.split_once("_shard").unwrap().1));
    assert!(shards.len() == 2 && shards[0] != shards[1], "{rows:?}");

    scratch.run(&["import", DB, "other.stp"]);
    assert_eq!(export(&scratch, DB, &[]).matches("count twice").count(), 2);
}

#[test]
fn a_named_shard_leaves_nothing_of_its_earlier_export() {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, "#1=SAMPLE($,$,$,$);\n#2=BATCH((#1));");
    export(&scratch, DB, &["--shard", "a"]);
    std::fs::remove_file(scratch.path(DB)).unwrap();
    scratch.import(DECLARATIONS, "#1=SAMPLE($,$,$,$);");
    export(&scratch, DB, &["--shard", "a"]);
    assert_eq!(
        (
            read(&scratch, "v_sample").len(),
            read(&scratch, "v_batch").len()
        ),
        (1, 0)
    );
}

#[test]
fn misuse_is_refused_and_writes_nothing() {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, "#1=SAMPLE($,$,$,$);");
    let before = std::fs::read(scratch.path(DB)).unwrap();
    let parquet = ["export", DB, "--format", "parquet", "-o"];
    assert!(
        scratch
            .fail(&[&parquet[..], &["lake", "--shard", "../up"]].concat())
            .contains("cannot name a shard")
    );
    scratch.fail(&[&parquet[..], &[DB]].concat());
    assert_eq!(
        scratch
            .attempt(&[&parquet[..], &["lake", "--file", "input.stp"]].concat())
            .status
            .code(),
        Some(2)
    );
    assert!(!scratch.path("lake").exists() && std::fs::read(scratch.path(DB)).unwrap() == before);
}
