//! `query`: its formats, and what it must never do.

mod common;

use std::io::Read;
use std::process::Stdio;

use serde_json::{Value as Json, json};

use common::{DB, Scratch};

fn imported() -> Scratch {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY tag; text : STRING; weight : OPTIONAL REAL; INVERSE kits : SET OF kit FOR tags; END_ENTITY;
         ENTITY kit; tags : LIST OF tag; END_ENTITY;
         ENTITY sack SUBTYPE OF (kit); volume : REAL; END_ENTITY;",
        "#1=TAG('歯車',0.1);\n#20=TAG('a,\"b\"\\X\\0A\\X\\1B[2J\\X2\\009B202E\\X0\\',$);",
    );
    scratch
}

const TAGS: &str = "SELECT * FROM tag";
const AWKWARD: &str = "a,\"b\"\n\x1B[2J\u{9B}\u{202E}";

#[test]
fn a_table_is_aligned_and_shows_control_characters() {
    assert_eq!(
        imported().run(&["query", DB, TAGS]),
        r#"_id  text                            weight
---  ------------------------------  ------
  1  歯車                               0.1
 20  a,"b"\n\u{1b}[2J\u{9b}\u{202e}
"#
    );
}

#[test]
fn csv_holds_the_exact_values() {
    let text = imported().run(&["query", DB, TAGS, "--format", "csv"]);
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    assert_eq!(reader.headers().unwrap(), vec!["_id", "text", "weight"]);
    let records: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(records, [vec!["1", "歯車", "0.1"], vec!["20", AWKWARD, ""]]);
}

#[test]
fn a_spreadsheet_gets_a_mark_and_no_formula() {
    let sql = "SELECT '=1+1' AS a, -2 AS b, '@x' AS c";
    assert_eq!(
        imported().run(&["query", DB, sql, "--format", "spreadsheet"]),
        "\u{FEFF}a,b,c\n'=1+1,-2,'@x\n"
    );
}

#[test]
fn json_holds_the_exact_values_and_no_raw_control_character() {
    let scratch = imported();
    let query = |sql| scratch.run(&["query", DB, sql, "--format", "json"]);
    let parsed = |sql| serde_json::from_str::<Json>(&query(sql)).unwrap();
    assert!(!query(TAGS).contains(['\x1B', '\u{9B}', '\u{202E}']));
    assert_eq!(
        parsed(TAGS),
        json!([{"_id": 1, "text": "歯車", "weight": 0.1}, {"_id": 20, "text": AWKWARD, "weight": null}])
    );
    assert_eq!(
        parsed("SELECT 1 AS a, x'0F' AS a, 9223372036854775807 AS b"),
        json!([{"a": 1, "a:2": "0F", "b": i64::MAX}])
    );
    assert_eq!(query("SELECT -9e999 AS a"), "[{\"a\":-9e999}]\n");
    assert_eq!(query("SELECT 1 WHERE 0"), "[]\n");
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let scratch = imported();
    let edit = "WITH n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n LIMIT 20000) INSERT INTO tag SELECT i, NULL, NULL FROM n";
    scratch.connect().execute_batch(edit).unwrap();
    let endless = "WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n";
    let commands: [(&[&str], i32); 5] = [
        (&["query", DB, endless], 0),
        (&["query", DB, endless, "--format", "csv"], 0),
        (&["query", DB, endless, "--format", "json"], 0),
        (&["export", DB, "-o", "-"], 0),
        (&["check", DB, "--format", "json"], 1),
    ];
    for (args, status) in commands {
        let mut child = scratch
            .command(args)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(status), &b""[..]),
            "{args:?}"
        );
    }
}

#[test]
fn nothing_that_writes_is_run() {
    let scratch = imported();
    let before = std::fs::read(scratch.path(DB)).unwrap();
    let statements = [
        "DELETE FROM tag",
        "DELETE FROM tag RETURNING _id",
        "WITH t AS (SELECT 1) UPDATE tag SET text = '' RETURNING *",
        "INSERT INTO kit VALUES (1, 0)",
        "SELECT 1; DELETE FROM tag",
        "DROP TABLE tag",
        "PRAGMA user_version = 9",
        "PRAGMA journal_mode = WAL",
        "VACUUM INTO 'copy.db'",
        "ATTACH 'copy.db' AS copy",
        "SELECT load_extension('copy.db')",
        "COMMIT",
        "-- nothing",
    ];
    for sql in statements {
        assert!(
            scratch.fail(&["query", DB, sql]).starts_with("error: "),
            "{sql}"
        );
    }
    assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
    assert!(!scratch.path("copy.db").exists());
}

#[test]
fn an_entity_with_no_table_yet_has_its_columns_and_no_rows() {
    let scratch = imported();
    assert_eq!(
        scratch.rows("SELECT name FROM sqlite_schema WHERE name LIKE '%kit%'"),
        json!([])
    );
    let before = std::fs::read(scratch.path(DB)).unwrap();
    let cases = [
        ("SELECT * FROM sack", "_id,volume\n"),
        (
            "SELECT volume FROM V_SACK JOIN kit__tags USING (_id)",
            "volume\n",
        ),
        ("SELECT * FROM tag__kits", "_id,target\n"),
        (
            "SELECT count(*) AS n FROM tag LEFT JOIN kit USING (_id)",
            "n\n2\n",
        ),
    ];
    for (sql, expected) in cases {
        assert_eq!(
            scratch.run(&["query", DB, sql, "--format", "csv"]),
            expected
        );
    }
    assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
}

#[test]
fn a_mistake_is_named_with_what_was_probably_meant() {
    let scratch = imported();
    let cases = [
        ("SELECT * FROM v_sakc", "did you mean v_sack?"),
        ("SELECT wieght FROM tag", "did you mean weight?"),
        ("SELECT tags FROM v_kit", "kit__tags"),
        ("SELECT * FROM \"\x1B[2J\"", r"\u{1b}[2J"),
    ];
    for (sql, hint) in cases {
        let stderr = scratch.fail(&["query", DB, sql]);
        assert!(stderr.contains(hint), "{stderr}");
    }
    assert!(
        scratch
            .fail(&["query", "missing.db", TAGS])
            .contains("no such database")
    );
    assert!(!scratch.path("missing.db").exists());
}
