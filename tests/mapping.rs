//! One small schema for each feature of EXPRESS: its SQL, and the rows that its instances become.

mod common;

use std::path::Path;

use common::{DB, Scratch, mapped_part, part21, project, rows};
use rusqlite::Connection;
use serde_json::json;
use stepdb::{Schema, Strictness};

fn each_feature(test: impl Fn(&str, &Path, Schema)) {
    let paths = std::fs::read_dir(project("tests/features"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let schemas: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|it| it == "exp"))
        .collect();
    assert!(!schemas.is_empty());
    for path in schemas {
        let name = path.file_stem().unwrap().to_str().unwrap();
        test(
            name,
            &path,
            Schema::parse(name, &std::fs::read_to_string(&path).unwrap()).unwrap(),
        );
    }
}

fn snapshot(name: String, text: &str) {
    common::snapshot("mapping", &name, text);
}

const DEFINITIONS: &str =
    "SELECT name, sql FROM sqlite_schema WHERE tbl_name != '_format_history' ORDER BY name";

#[test]
fn the_ddl_runs_and_is_what_init_creates() {
    each_feature(|name, path, schema| {
        snapshot(
            format!("{name}.ddl"),
            mapped_part(&schema.ddl(Strictness::Lenient)),
        );
        for (strictness, flag) in [
            (Strictness::Lenient, None),
            (Strictness::Strict, Some("--strict")),
        ] {
            let (scratch, connection) = (Scratch::new(), Connection::open_in_memory().unwrap());
            connection.execute_batch(&schema.ddl(strictness)).unwrap();
            scratch.run(&Vec::from_iter(
                ["init", DB, "--schema", path.to_str().unwrap()]
                    .into_iter()
                    .chain(flag),
            ));
            for sql in [
                DEFINITIONS,
                "SELECT * FROM _attribute",
                "SELECT * FROM _select_member",
            ] {
                assert_eq!(rows(&connection, sql), scratch.rows(sql), "{name}");
            }
        }
    });
}

#[test]
fn strict_ddl_has_constraints_and_triggers() {
    each_feature(|name, _, schema| {
        if ["simple_types", "extensible_select", "inverse_and_unique"].contains(&name) {
            snapshot(
                format!("{name}.strict"),
                mapped_part(&schema.ddl(Strictness::Strict)),
            );
        }
    });
}

#[test]
fn instances_become_rows_and_come_back() {
    each_feature(|name, path, _| {
        let (scratch, instances) = (
            Scratch::new(),
            std::fs::read_to_string(path.with_extension("instances")).unwrap(),
        );
        scratch.write("input.stp", part21(&instances));
        scratch.run(&[
            "import",
            DB,
            "input.stp",
            "--schema",
            path.to_str().unwrap(),
            "--strict",
        ]);
        let relations = scratch.rows("SELECT name FROM sqlite_schema WHERE type = 'view' AND name GLOB 'v_*' OR type != 'index' AND name GLOB '[a-z]*__*' ORDER BY name");
        let listing = |name: &str| {
            format!(
                "{name}\n{}\n",
                scratch.run(&["query", DB, &format!("SELECT * FROM {name}")])
            )
        };
        snapshot(
            format!("{name}.rows"),
            &relations
                .as_array()
                .unwrap()
                .iter()
                .map(|row| listing(row[0].as_str().unwrap()))
                .collect::<String>(),
        );
        assert_eq!(scratch.rows("PRAGMA foreign_key_check"), json!([]));
        assert_eq!(scratch.exported(), instances.trim());
    });
}

#[test]
fn the_loaders_fill_the_tables_of_the_ddl() {
    let schema = Schema::parse("test", &common::schema("ENTITY a; name : STRING; END_ENTITY; ENTITY b SUBTYPE OF (a); others : SET OF a; END_ENTITY;")).unwrap();
    let connection = Connection::open_in_memory().unwrap();
    connection
        .execute_batch(&(schema.ddl(Strictness::Strict) + "BEGIN"))
        .unwrap();
    let loaders = schema.loaders();
    let statements: Vec<_> = loaders
        .lines()
        .filter(|line| line.starts_with("INSERT"))
        .collect();
    let parameters: [&[&dyn rusqlite::ToSql]; 5] = [
        &[&1, &"b", &"B"],
        &[&7, &1, &1],
        &[&7, &"seven"],
        &[&7, &1],
        &[&7, &0, &7, &"b"],
    ];
    assert_eq!(statements.len(), parameters.len());
    for (statement, parameters) in statements.iter().zip(parameters) {
        connection.execute(statement, parameters).unwrap();
    }
    connection.execute_batch("COMMIT").unwrap();
    assert_eq!(
        rows(
            &connection,
            "SELECT name, target FROM v_b JOIN b__others USING (_id)"
        ),
        json!([["seven", 7]])
    );
}

#[test]
fn a_view_spans_more_supertypes_than_sqlite_can_join() {
    let subtypes: String = (1..80)
        .map(|level| {
            format!(
                "ENTITY e{level} SUBTYPE OF (e{}); a{level} : INTEGER; END_ENTITY;",
                level - 1
            )
        })
        .collect();
    let values: Vec<_> = (1..80).map(|value| value.to_string()).collect();
    let scratch = Scratch::new();
    scratch.import(
        &format!("ENTITY e0; END_ENTITY; {subtypes}"),
        &format!("#1=E79({});", values.join(",")),
    );
    assert_eq!(
        scratch.rows("SELECT a1, a60, a79 FROM v_e79"),
        json!([[1, 60, 79]])
    );
}

#[test]
fn an_import_creates_only_the_tables_that_its_data_and_their_keys_need() {
    let scratch = Scratch::new();
    scratch.import("ENTITY used; key : OPTIONAL named; END_ENTITY; ENTITY named; END_ENTITY; ENTITY idle; END_ENTITY;", "#1=USED($);");
    let tables =
        "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB '_*' ORDER BY name";
    assert_eq!(scratch.rows(tables), json!([["named"], ["used"]]));
}
