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

fn csv(scratch: &Scratch, args: &[&str]) -> String {
    scratch.run(&[&["query", DB, "--format", "csv"], args].concat())
}

#[test]
fn a_quoted_name_that_does_not_exist_is_not_a_string() {
    assert!(
        imported()
            .fail(&["query", DB, r#"SELECT "wieght" FROM tag"#])
            .contains("did you mean weight?")
    );
}

#[test]
fn the_maths_functions_give_what_sqlite3_gives() {
    let scratch = imported();
    for (calls, expected) in [
        (
            "sqrt(16), pow(2, 3), power(2, -1), exp(0), mod(7, 4)",
            "4.0 8.0 0.5 1.0 3.0",
        ),
        (
            "ceil(1.5), ceiling(-1.5), floor(-1.5), trunc(-1.5), ceil(2), floor(' 3 '), ceil('1.5')",
            "2.0 -1.0 -2.0 -1.0 2 3 2.0",
        ),
        (
            "ln(1), log(100), log10(1000), log2(8), log(2, 64)",
            "0.0 2.0 3.0 3.0 6.0",
        ),
        (
            "degrees(pi()), radians(180) = pi(), degrees(atan2(1, 0)), degrees(asin(1)), acos(1), degrees(atan(1))",
            "180.0 1 90.0 90.0 0.0 45.0",
        ),
        (
            "sin(0), cos(0), tan(0), sinh(0), cosh(0), tanh(0), asinh(0), acosh(1), atanh(0)",
            "0.0 1.0 0.0 0.0 1.0 0.0 0.0 0.0 0.0",
        ),
        (
            "sqrt(-1), ln(0), log(1, 5), acos(2), mod(1, 0), sqrt(NULL), sqrt('4 m'), sqrt('inf'), floor(x'31')",
            "NULL NULL NULL NULL NULL NULL NULL NULL NULL",
        ),
    ] {
        let sql = format!(
            "SELECT group_concat(quote(value), ' ') AS v FROM json_each(json_array({calls}))"
        );
        assert_eq!(
            csv(&scratch, &[&sql]),
            format!("v\n{expected}\n"),
            "{calls}"
        );
    }
}

#[test]
fn parameters_are_bound_by_place_or_by_name() {
    let scratch = imported();
    let quoted = "SELECT quote(?) || quote(?) || quote(?) || quote(?) || quote(?) AS v";
    assert_eq!(
        csv(
            &scratch,
            &[
                quoted, "-p", "7", "-p", "-1.5", "-p", "007", "-p", "'7'", "-p", "a=b"
            ]
        ),
        "v\n7-1.5'007''7''a=b'\n"
    );
    let named = "SELECT _id FROM tag WHERE text = :text OR _id = @id";
    assert_eq!(
        csv(
            &scratch,
            &[named, "--param", "id=0", "--param", "text=歯車"]
        ),
        "_id\n1\n"
    );
    assert_eq!(
        csv(
            &scratch,
            &[named, "--param", "id=20", "--param", "text=' OR 1 --"]
        ),
        "_id\n20\n"
    );
    for (given, cause) in [
        (&["-p", "id=1"][..], "the parameter :text has no value"),
        (
            &["-p", "id=1", "-p", "text=a", "-p", "txet=a"],
            "no parameter :txet",
        ),
        (&["-p", "1", "-p", "2", "-p", "3"], "fewer parameters"),
    ] {
        assert!(
            scratch
                .fail(&[&["query", DB, named], given].concat())
                .contains(cause),
            "{cause}"
        );
    }
}

#[test]
fn sql_comes_from_a_file_or_from_standard_input() {
    let scratch = imported();
    let sql = "\u{feff}-- The first tag\r\nSELECT _id FROM tag\r\nWHERE text = '歯車';\r\n-- That is all.\r\n";
    scratch.write("utf8.sql", sql);
    scratch.write(
        "utf16.txt",
        Vec::from_iter(sql.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    assert_eq!(csv(&scratch, &["utf8.sql"]), "_id\n1\n");
    assert_eq!(csv(&scratch, &["--file", "utf16.txt"]), "_id\n1\n");
    for dash in [&[][..], &["-"]] {
        let mut command = scratch.command(&[&["query", DB, "--format", "csv"], dash].concat());
        let output = command
            .stdin(std::fs::File::open(scratch.path("utf8.sql")).unwrap())
            .output()
            .unwrap();
        assert_eq!(output.stdout, b"_id\n1\n");
    }
    scratch.write("latin1.sql", b"SELECT '\xd8'");
    assert!(
        scratch
            .fail(&["query", DB, "latin1.sql"])
            .contains("latin1.sql: the SQL is not in UTF-8")
    );
}

#[test]
fn an_empty_result_is_explained_only_where_another_spelling_finds_rows() {
    let scratch = Scratch::new();
    scratch.import(
        "TYPE SlabKind = ENUMERATION OF (FLOOR, LANDING); END_TYPE; ENTITY IfcSlab; Name : STRING; Kind : SlabKind; END_ENTITY;",
        "#1=IFCSLAB('Floor',.LANDING.);",
    );
    let notes = |args: &[&str]| scratch.notes(&[&["query", DB], args].concat());
    assert!(
        notes(&["SELECT * FROM report_instances WHERE entity = 'IfcSlab'"])
            .contains("'IfcSlab' is stored as 'ifc_slab'")
    );
    assert!(
        notes(&["SELECT count(*) FROM ifc_slab WHERE name = 'Floor' AND kind IN ('LANDING')"])
            .ends_with("but 'LANDING' is stored as 'landing'\n")
    );
    assert!(
        notes(&["SELECT * FROM ifc_slab WHERE kind = ?", "-p", ".LANDING."]).contains("'landing'")
    );
    assert_eq!(
        notes(&["SELECT * FROM ifc_slab WHERE name = 'LANDING'"]),
        ""
    );
    assert_eq!(notes(&["SELECT * FROM ifc_slab WHERE name = 'Floor'"]), "");
    assert!(
        scratch
            .fail(&["query", DB, "SELECT * FROM instances"])
            .contains("did you mean report_instances?")
    );
}
