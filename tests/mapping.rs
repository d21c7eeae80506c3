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

const DEFINITIONS: &str = "SELECT name, sql FROM sqlite_schema WHERE tbl_name != '_format_history' AND name NOT IN ('report_replaced', 'report_violations') ORDER BY name";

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

#[test]
fn a_schema_describes_its_entities_as_data() {
    let text = common::schema(
        "ENTITY Shape ABSTRACT; Size : OPTIONAL NUMBER; Parts : SET [1:?] OF Shape; Area : REAL; END_ENTITY;
         ENTITY Disc SUBTYPE OF (Shape); SELF\\Shape.Size RENAMED Radius : REAL; DERIVE SELF\\Shape.Area : REAL := 3.0; END_ENTITY;",
    );
    let schema = stepdb::Schema::parse("shapes.exp", &text).unwrap();
    let listed: Vec<_> = schema
        .entities()
        .map(|it| (it.name, it.is_abstract, it.supertypes))
        .collect();
    assert_eq!(
        listed,
        [
            ("Disc".into(), false, vec!["Shape".into()]),
            ("Shape".into(), true, vec![])
        ]
    );
    let disc = schema.entity("v_disc").unwrap();
    let describe = |it: &stepdb::AttributeDefinition| {
        json!([
            it.name,
            it.declared_by,
            it.express_type,
            it.is_optional,
            it.is_derived,
            it.columns,
            it.link_table
        ])
    };
    assert_eq!(
        Vec::from_iter(disc.attributes.iter().map(describe)),
        [
            json!(["Radius", "Shape", "REAL", false, false, ["radius"], null]),
            json!([
                "Parts",
                "Shape",
                "SET [1:?] OF Shape",
                false,
                false,
                ["parts__count"],
                "shape__parts"
            ]),
            json!(["Area", "Shape", "REAL", false, true, ["area"], null]),
        ]
    );
    assert_eq!(schema.entity("square"), None);
}

#[test]
fn init_leaves_a_users_table_alone_whose_name_it_needs() {
    let scratch = Scratch::new();
    let entities = (0..300).map(|n| format!("ENTITY e{n}; END_ENTITY;"));
    scratch.import(&String::from_iter(entities), "#1=E0();");
    scratch
        .connect()
        .execute_batch("CREATE TABLE E7 AS SELECT 'mine'")
        .unwrap();
    assert!(scratch.fail(&["init", DB]).contains("already exists"));
    assert_eq!(scratch.rows("SELECT * FROM e7"), json!([["mine"]]));
}

/// So many objects are created by another route than a few are.
#[test]
fn init_adds_to_an_import_exactly_what_the_ddl_has() {
    let entities = (0..300).map(|n| {
        format!(
            "ENTITY e{n}; next : OPTIONAL e{}; all : SET OF e0; END_ENTITY;",
            (n + 1) % 150
        )
    });
    let scratch = Scratch::new();
    scratch.write("schema.exp", common::schema(&String::from_iter(entities)));
    scratch.write("input.stp", common::part21("#1=E0($,(#1));"));
    scratch.run(&[
        "import",
        DB,
        "input.stp",
        "--schema",
        "schema.exp",
        "--strict",
    ]);
    assert!(
        scratch
            .fail(&["init", DB, "--schema", "core"])
            .contains("differs from the core given")
    );
    assert!(
        scratch
            .notes(&["init", DB])
            .contains("added the tables of 150 entities")
    );
    assert!(
        scratch
            .notes(&["init", DB, "--schema", "schema.exp"])
            .contains("nothing to do")
    );

    let plain = rusqlite::Connection::open_in_memory().unwrap();
    plain
        .execute_batch(&scratch.run(&["ddl", "schema.exp", "--strict"]))
        .unwrap();
    let objects = "SELECT type, name, sql FROM sqlite_schema WHERE tbl_name GLOB 'e*' OR name GLOB 'v_*' ORDER BY name";
    assert_eq!(scratch.rows(objects), common::rows(&plain, objects));
    assert_eq!(scratch.rows("PRAGMA integrity_check"), json!([["ok"]]));
    assert_eq!(scratch.exported(), "#1=E0($,(#1));");
    assert_eq!(scratch.attempt(&["init", "new.db"]).status.code(), Some(2));
}
