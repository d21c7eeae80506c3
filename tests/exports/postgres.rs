//! `export --format postgres`, and `--dialect postgres`.

use serde_json::{Value as Json, json};
use stepdb::Database;

use crate::common::{DB, Scratch, corpus, schema, snapshot};
use crate::server::Postgres;
use crate::{assembly, gearbox, house, messages, rows_of};

/// Every kind of column, names that PostgreSQL cannot take, and names that its own types have.
const DECLARATIONS: &str = "
    TYPE amount = NUMBER; END_TYPE;
    TYPE words = STRING; END_TYPE;
    TYPE side = ENUMERATION OF (left, right); END_TYPE;
    TYPE measure = SELECT (amount, words, text); END_TYPE;
    TYPE anything = EXTENSIBLE SELECT (amount, text); END_TYPE;
    ENTITY text; body : OPTIONAL STRING; lines : OPTIONAL LIST OF STRING; size : OPTIONAL measure; grid : OPTIONAL LIST OF LIST OF STRING;
    INVERSE files : SET OF file FOR texts;
    END_ENTITY;
    ENTITY point;
      xmin : OPTIONAL REAL; count : OPTIONAL INTEGER; total : OPTIONAL NUMBER; flag : OPTIONAL BOOLEAN; truth : OPTIONAL LOGICAL;
      hand : OPTIONAL side; at : OPTIONAL ARRAY [1:2] OF OPTIONAL REAL; truths : OPTIONAL LIST OF LOGICAL; rows : OPTIONAL LIST OF LIST OF INTEGER;
    END_ENTITY;
    ENTITY file; texts : SET OF text; first : OPTIONAL text; other : OPTIONAL anything; END_ENTITY;
    ENTITY pg_class SUBTYPE OF (file); END_ENTITY;
    ENTITY an_entity_whose_name_is_so_long_that_postgresql_would_cut_it_off_one SUBTYPE OF (file); END_ENTITY;
    ENTITY an_entity_whose_name_is_so_long_that_postgresql_would_cut_it_off_two SUBTYPE OF (file); END_ENTITY;";

fn imported(instances: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, instances);
    scratch
}

/// Exports the database, and gives the script and the command's messages.
fn export(scratch: &Scratch, more: &[&str]) -> (String, String) {
    let messages = messages(
        scratch,
        &[
            &["export", DB, "--format", "postgres", "-o", "out.sql"],
            more,
        ]
        .concat(),
    );
    (
        std::fs::read_to_string(scratch.path("out.sql")).unwrap(),
        messages,
    )
}

fn load(scratch: &Scratch, postgres: &Postgres) -> String {
    let (script, messages) = export(scratch, &[]);
    postgres.run(&script);
    messages
}

/// A value without the differences that the types of the two databases make.
fn comparable(value: &Json) -> Json {
    match value {
        Json::Array(items) => items.iter().map(comparable).collect(),
        Json::Bool(truth) => f64::from(*truth).into(),
        // Adding 0 turns -0 into 0, as JSON in PostgreSQL does.
        Json::Number(number) => number.as_f64().map(|real| real + 0.0).into(),
        Json::String(text) => match text.parse() {
            Ok(parsed @ (Json::Array(_) | Json::Bool(_))) => comparable(&parsed),
            _ => value.clone(),
        },
        _ => value.clone(),
    }
}

fn sorted(rows: &Json) -> Vec<String> {
    let mut rows = Vec::from_iter(
        rows.as_array()
            .unwrap()
            .iter()
            .map(|row| comparable(row).to_string()),
    );
    rows.sort_unstable();
    rows
}

/// Compares every table and view of the schema, and every report. It gives how many rows they have.
fn assert_same_rows(scratch: &Scratch, postgres: &Postgres) -> usize {
    let database = Database::open(scratch.path(DB)).unwrap();
    let names = rows_of(
        &database,
        "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' \
         AND (name NOT GLOB '_*' OR name IN ('_instance_part', '_aside', '_file', '_attribute'))",
    );
    let names = Vec::from_iter(names.iter().map(|row| row[0].as_str().unwrap()));
    let changed = postgres.rows("SELECT json_object_agg(sqlite_name, postgres_name) FROM _name");
    let select = |name: &str| format!("SELECT * FROM \"{name}\"");
    let there = |&name: &&str| select(changed[0][0][name].as_str().unwrap_or(name));
    let results = postgres.results(&Vec::from_iter(names.iter().map(there)));
    assert_eq!(results.len(), names.len());
    let mut count = 0;
    for (name, found) in names.iter().zip(&results) {
        let expected = sorted(&json!(rows_of(&database, &select(name))));
        assert_eq!(sorted(found), expected, "{name}");
        count += expected.len();
    }
    count
}

#[test]
fn the_ddl_and_loaders_are_as_recorded() {
    let scratch = Scratch::new();
    scratch.write("schema.exp", schema(DECLARATIONS));
    for command in ["ddl", "loaders"] {
        snapshot(
            "postgres",
            command,
            &scratch.run(&[command, "schema.exp", "--dialect", "postgres"]),
        );
    }
}

#[test]
fn the_loaders_fill_the_tables_of_the_ddl_and_the_keys_hold() {
    let Some(postgres) = Postgres::new() else {
        return;
    };
    let scratch = Scratch::new();
    scratch.write("schema.exp", schema(DECLARATIONS));
    postgres.run(&scratch.run(&["ddl", "schema.exp", "--dialect", "postgres"]));
    let loaders = scratch.run(&["loaders", "schema.exp", "--dialect", "postgres"]);
    let prepare = |line: &str| {
        format!(
            "PREPARE \"load {}\" AS {line}\n",
            line.split('"')
                .nth(1)
                .unwrap()
                .trim_start_matches("an_entity")
        )
    };
    let prepared: String = loaders.lines().map(prepare).collect();
    postgres.run(&format!(
        r#"{prepared} BEGIN;
        EXECUTE "load file__texts" (1, 0, 2, 'text'); EXECUTE "load file" (1, 1, NULL);
        EXECUTE "load text" (2, 'hello', NULL, '2.5', 'amount', NULL, NULL);
        EXECUTE "load _instance" (1, NULL, NULL); EXECUTE "load _instance" (2, NULL, NULL); COMMIT;"#
    ));
    assert_eq!(
        postgres.rows("SELECT body, target FROM v_text JOIN text__files USING (_id)"),
        json!([["hello", 1]])
    );
    let refusal = postgres.attempt("DELETE FROM text");
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("violates foreign key"));
}

#[test]
fn the_samples_have_the_same_rows_as_in_sqlite() {
    for scratch in [gearbox(), house()] {
        let Some(postgres) = Postgres::new() else {
            return;
        };
        let messages = load(&scratch, &postgres);
        assert!(!messages.contains("warning"), "{messages}");
        assert!(assert_same_rows(&scratch, &postgres) > 1000);
    }
}

#[test]
fn public_files_have_the_same_rows_as_in_sqlite() {
    for (file, schema) in [
        ("step/nist_ctc_01_asme1_ap242.stp", "ap242"),
        ("ifc/IfcOpenHouse_IFC4.ifc", "ifc4"),
    ] {
        let Some(root) = corpus("") else { return };
        let Some(postgres) = Postgres::new() else {
            return;
        };
        let scratch = Scratch::new();
        scratch.run(&[
            "import",
            DB,
            &format!("{root}/corpus/{file}"),
            "--schema",
            &format!("{root}/schemas/long/{schema}.exp"),
        ]);
        load(&scratch, &postgres);
        assert!(assert_same_rows(&scratch, &postgres) > 10_000);
    }
}

#[test]
fn values_arrive_in_native_types() {
    let Some(postgres) = Postgres::new() else {
        return;
    };
    let scratch = imported(
        "#1=POINT(0.1,9007199254740993,9007199254740993,.T.,.U.,.LEFT.,(1.E-320,$),(.T.,.U.),((1,2),(),(3)));\n\
         #2=TEXT('',(),AMOUNT(2.5),$);\n#3=TEXT($,$,WORDS('2.5'),$);\n#4=PG_CLASS((#2,#3),#2,AMOUNT(1));\n\
         #5=AN_ENTITY_WHOSE_NAME_IS_SO_LONG_THAT_POSTGRESQL_WOULD_CUT_IT_OFF_ONE((),$,#2);\n\
         #6=AN_ENTITY_WHOSE_NAME_IS_SO_LONG_THAT_POSTGRESQL_WOULD_CUT_IT_OFF_TWO((),$,$);",
    );
    assert!(!load(&scratch, &postgres).contains("warning"));
    assert_eq!(
        postgres.rows("SELECT * FROM v_point"),
        json!([[
            1,
            0.1,
            9007199254740993_i64,
            9007199254740993_i64,
            true,
            "unknown",
            "left",
            [1e-320, null],
            ["true", "unknown"],
            [[1, 2], [], [3]]
        ]])
    );
    assert_eq!(
        postgres.rows("SELECT body, lines, size FROM v_text ORDER BY _id"),
        json!([["", [], 2.5], [null, null, "2.5"]])
    );
    assert_same_rows(&scratch, &postgres);
}

#[test]
fn awkward_text_arrives_intact_and_nul_is_reported() {
    let Some(postgres) = Postgres::new() else {
        return;
    };
    let scratch =
        imported("#1=TEXT($,$,$,$);\n#2=TEXT($,$,$,$);\n#3=TEXT($,$,$,$);\n#4=TEXT($,$,$,$);");
    let awkward = "a\\b\tc\r\n\\.\n\\N 'd' \"e\" {f,g} :h \u{1b}7 é😀 ";
    for (id, text) in (1..).zip([awkward, "NULL", "\\N", "a\0b"]) {
        let sql = "UPDATE text SET body = ?2, lines = json_array(?2), size = ?2, grid = json_array(json_array(?2)) WHERE _id = ?1";
        scratch.connect().execute(sql, (id, text)).unwrap();
    }
    let messages = load(&scratch, &postgres);
    assert!(
        messages.contains("U+FFFD in 4 values of text"),
        "{messages}"
    );
    let expected =
        [awkward, "NULL", "\\N", "a\u{FFFD}b"].map(|text| json!([text, [text], text, [[text]]]));
    assert_eq!(
        postgres.rows("SELECT body, lines, size, grid FROM text ORDER BY _id"),
        json!(expected)
    );
}

#[test]
fn an_imperfect_file_loads_and_only_its_broken_keys_are_not_valid() {
    let Some(postgres) = Postgres::new() else {
        return;
    };
    let scratch = imported(
        "#1=FILE((#2),#99,$);\n#2=TEXT(5,$,$,$);\n#3=STRANGER('x');\n#4=POINT($,$,$,$,$,$,$,$,$);",
    );
    let messages = load(&scratch, &postgres);
    assert!(messages.contains("NOT VALID: file.first\n"), "{messages}");
    assert_eq!(
        postgres.rows("SELECT conname FROM pg_constraint WHERE NOT convalidated"),
        json!([["file_first_fkey"]])
    );
    assert_same_rows(&scratch, &postgres);

    let edit = r#"UPDATE point SET xmin = -9e999, flag = 2, truth = 'maybe', at = '[1, "x"]', rows = 'junk'"#;
    scratch.connect().execute_batch(edit).unwrap();
    let (script, messages) = export(&scratch, &["--pg-schema", "edited"]);
    assert!(
        messages.contains("4 values of the wrong type became NULL in point"),
        "{messages}"
    );
    postgres.run(&script);
    assert_eq!(
        postgres.rows("SELECT * FROM edited.point"),
        json!([[
            4,
            "-Infinity",
            null,
            null,
            null,
            null,
            null,
            [1, null],
            null,
            null
        ]])
    );
}

#[test]
fn a_script_loads_into_a_named_schema_whole_or_not_at_all() {
    let Some(postgres) = Postgres::new() else {
        return;
    };
    let scratch = imported("#1=TEXT('kept',$,$,$);");
    let (script, _) = export(&scratch, &["--pg-schema", r#"Site "A"; it's :b\c"#]);
    let quoted = r#""Site ""A""; it's :b\c""#;
    let count =
        "SELECT count(*) FROM pg_tables WHERE schemaname LIKE 'Site%' OR schemaname = 'public'";
    postgres.run(script.split_once("COMMIT;").unwrap().0);
    assert_eq!(postgres.rows(count), json!([[0]]));

    postgres.run(&format!(
        "CREATE SCHEMA {quoted}; CREATE TABLE {quoted}.v_text ()"
    ));
    assert!(!postgres.attempt(&script).status.success());
    assert_eq!(postgres.rows(count), json!([[1]]));

    postgres.run(&format!("DROP TABLE {quoted}.v_text;\n{script}"));
    assert_eq!(
        postgres.rows(&format!("SELECT body FROM {quoted}.v_text")),
        json!([["kept"]])
    );
}

#[test]
fn misuse_is_refused() {
    let scratch = imported("#1=TEXT($,$,$,$);");
    for name in ["", "pg_mine", "a\nb", &"x".repeat(64)] {
        let message = scratch.fail(&[
            "export",
            DB,
            "--format",
            "postgres",
            "-o",
            "out.sql",
            "--pg-schema",
            name,
        ]);
        assert!(
            message.contains("cannot name a PostgreSQL schema"),
            "{message}"
        );
    }
    let misuses: [&[&str]; 3] = [
        &["export", DB, "-o", "out.sql", "--pg-schema", "a"],
        &[
            "export",
            DB,
            "-o",
            "out.sql",
            "--format",
            "postgres",
            "--file",
            "input.stp",
        ],
        &["ddl", "core", "--dialect", "postgres", "--strict"],
    ];
    for misuse in misuses {
        assert_eq!(scratch.attempt(misuse).status.code(), Some(2), "{misuse:?}");
    }
    assert!(!scratch.path("out.sql").exists());
}

#[test]
fn an_assembly_too_large_to_expand_is_left_out() {
    let (script, messages) = export(&assembly(25, 2), &[]);
    assert!(messages.contains("report_bom is left out"), "{messages}");
    assert!(!script.contains("\"report_bom\"") && script.contains("COPY \"report_bom_links\""));
}

#[test]
fn a_stored_derived_attribute_is_a_table() {
    let Some(postgres) = Postgres::new() else {
        return;
    };
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY square; side : REAL; DERIVE area : REAL := side * side; END_ENTITY;",
        "#1=SQUARE(1.5);",
    );
    scratch.run(&["derive", DB, "square.area"]);
    load(&scratch, &postgres);
    assert_eq!(
        postgres.rows("SELECT * FROM square__area"),
        json!([[1, 2.25]])
    );
}

#[test]
fn empty_tables_that_one_transaction_could_not_lock_come_after_it() {
    let entity = |index| format!("ENTITY e{index}; body : STRING; END_ENTITY;\n");
    let scratch = Scratch::new();
    scratch.write(
        "schema.exp",
        schema(&(0..1400).map(entity).collect::<String>()),
    );
    scratch.run(&["init", DB, "--schema", "schema.exp"]);
    scratch.write("input.stp", crate::common::part21("#1=E7('seven');"));
    scratch.run(&["import", DB, "input.stp", "--schema", "schema.exp"]);
    let (script, messages) = export(&scratch, &[]);
    assert!(messages.contains("1399 empty tables"), "{messages}");
    let Some(postgres) = Postgres::new() else {
        return;
    };
    postgres.run(&script);
    assert_eq!(
        postgres.rows("SELECT body FROM v_e7 UNION ALL SELECT body FROM v_e1399"),
        json!([["seven"]])
    );
}

#[test]
fn all_of_ap242_loads_on_a_server_with_default_settings() {
    let Some(ap242) = corpus("schemas/long/ap242.exp") else {
        return;
    };
    let Some(postgres) = Postgres::new() else {
        return;
    };
    postgres.run(&Scratch::new().run(&["ddl", &ap242, "--dialect", "postgres"]));
    let missing = "SELECT count(*) > 2000, count(*) FILTER (WHERE viewname IS NULL) FROM _entity \
                   LEFT JOIN _name ON sqlite_name = view_name LEFT JOIN pg_views ON viewname = coalesce(postgres_name, view_name)";
    assert_eq!(postgres.rows(missing), json!([[true, 0]]));
}
