//! Migrations that must change nothing, and what must outlast one.

use std::process::Stdio;

use serde_json::json;

use crate::common::{DB, Scratch, part21, project, schema};
use crate::{BARE_PART, MIGRATE, PART, PARTS, imported};

#[test]
fn a_dry_run_and_a_migration_to_the_same_schema_change_nothing() {
    let scratch = imported(PART, PARTS);
    let before = scratch.bytes();
    scratch.write("new.exp", schema(BARE_PART));
    let plan = scratch.run(&[&MIGRATE[..], &["--dry-run"]].concat());
    for expected in [
        "sets data aside  part.mass: attribute removed",
        "DROP TABLE \"part\"",
        "1 row copied, 1 instance rewritten",
    ] {
        assert!(plan.contains(expected), "{plan}");
    }
    scratch.migrate(&format!("(* The same. *) {PART}"));
    assert!(scratch.bytes() == before);

    scratch.migrate(BARE_PART);
    let history = scratch.rows("SELECT sql, text FROM report_migrations JOIN _schema_source USING (version) WHERE version = 2");
    assert!(plan.contains(history[0][0].as_str().unwrap()));
    assert_eq!(history[0][1], schema(BARE_PART));
    assert_eq!(
        scratch.rows("SELECT version, name FROM _migration_history"),
        json!([[2, "test"]])
    );
}

#[test]
fn a_history_that_was_tampered_with_stops_the_next_migration() {
    let scratch = imported(PART, PARTS);
    scratch.migrate(BARE_PART);
    scratch
        .connect()
        .execute("UPDATE _schema SET sql = sql || ' '", [])
        .unwrap();
    assert!(scratch.refuses(PART).contains("V2__test"));
}

#[test]
fn a_strict_database_refuses_what_its_data_would_violate_and_names_the_instances() {
    let scratch = Scratch::new();
    scratch.write("old.exp", schema(PART));
    scratch.write(
        "input.stp",
        part21("#1=PART('nut',1.5);\n#2=PART('nut',$);"),
    );
    scratch.run(&["import", DB, "input.stp", "--schema", "old.exp", "--strict"]);
    for (declarations, expected) in [
        (
            "ENTITY part; name : STRING; mass : REAL; END_ENTITY;",
            "input.stp:9: #2: part.mass is required",
        ),
        (
            "ENTITY part; name : STRING; mass : OPTIONAL REAL; UNIQUE name; END_ENTITY;",
            "input.stp:9: #2: part must be unique",
        ),
        (BARE_PART, "input.stp:8: #1: part.mass has no place"),
    ] {
        let error = scratch.refuses(declarations);
        assert!(error.contains(expected), "{error}");
    }
    scratch.migrate("ENTITY part; name : STRING(3); mass : OPTIONAL REAL; END_ENTITY;");
    assert!(
        scratch
            .connect()
            .execute("UPDATE part SET name = 'washer'", [])
            .is_err()
    );
}

#[test]
fn users_objects_survive_a_rebuild_and_follow_renames() {
    let scratch = imported(PART, PARTS);
    let objects = "CREATE TABLE log (what TEXT, part INTEGER REFERENCES part ON DELETE CASCADE);
        INSERT INTO log VALUES ('kept', 1);
        CREATE VIEW heavy AS SELECT name FROM part WHERE mass > 1;
        CREATE INDEX by_name ON part (name);
        CREATE TRIGGER audit AFTER INSERT ON part BEGIN INSERT INTO log VALUES (NEW.name, NEW._id); END;";
    scratch.connect().execute_batch(objects).unwrap();
    scratch.write("renames.txt", "part -> component\npart.name -> title");
    scratch.write("new.exp", schema("ENTITY component; code : OPTIONAL STRING; title : STRING; mass : OPTIONAL REAL; END_ENTITY;"));
    scratch.run(&[&MIGRATE[..], &["--renames", "renames.txt"]].concat());
    scratch
        .connect()
        .execute("INSERT INTO component VALUES (3, NULL, 'pin', NULL)", [])
        .unwrap();
    assert_eq!(
        scratch.rows("SELECT * FROM log"),
        json!([["kept", 1], ["pin", 3]])
    );
    assert_eq!(scratch.rows("SELECT * FROM heavy"), json!([["nut"]]));
    assert_eq!(
        scratch.rows("SELECT name FROM pragma_index_info('by_name')"),
        json!([["title"]])
    );
}

#[test]
fn a_users_object_that_cannot_survive_is_named() {
    for (object, declarations) in [
        ("CREATE VIEW mine AS SELECT mass FROM v_part", BARE_PART),
        ("CREATE VIEW mine AS SELECT \"mass\" FROM part", BARE_PART),
        ("CREATE INDEX mine ON part (\"mass\")", BARE_PART),
        (
            "CREATE TRIGGER mine AFTER UPDATE ON part BEGIN SELECT NEW.mass; END",
            BARE_PART,
        ),
        (
            "CREATE TRIGGER mine AFTER UPDATE OF mass ON part BEGIN SELECT 1; END",
            BARE_PART,
        ),
        ("ALTER TABLE part ADD COLUMN mine TEXT", BARE_PART),
        (
            "CREATE TABLE mine (part REFERENCES part)",
            "ENTITY other; END_ENTITY;",
        ),
        (
            "CREATE TABLE mine (a)",
            "ENTITY mine; END_ENTITY; ENTITY part SUBTYPE OF (mine); name : STRING; END_ENTITY;",
        ),
        (
            "CREATE VIEW v_mine AS SELECT 1",
            "ENTITY mine; END_ENTITY; ENTITY part SUBTYPE OF (mine); name : STRING; END_ENTITY;",
        ),
    ] {
        let scratch = imported(PART, PARTS);
        scratch.connect().execute_batch(object).unwrap();
        let error = scratch.refuses(declarations);
        assert!(
            error.contains("mine") && error.contains("cannot survive"),
            "{object}: {error}"
        );
    }
}

#[test]
fn a_killed_migration_leaves_the_old_schema_and_can_run_again() {
    let instances: Vec<_> = (1..=40_000)
        .map(|id| format!("#{id}=PART('part',{id}.5);"))
        .collect();
    let scratch = imported(PART, &instances.join("\n"));
    scratch.write("new.exp", schema(BARE_PART));
    let mut child = scratch
        .command(&MIGRATE)
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while !scratch
        .path("test.db-journal")
        .metadata()
        .is_ok_and(|journal| journal.len() > 100_000)
    {
        assert!(
            child.try_wait().unwrap().is_none(),
            "the migration ended before it could be killed"
        );
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(scratch.rows("PRAGMA integrity_check"), json!([["ok"]]));
    assert_eq!(
        scratch.rows("SELECT count(mass), (SELECT count(*) FROM _schema) FROM part"),
        json!([[40_000, 1]])
    );
    scratch.run(&MIGRATE);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM _aside"),
        json!([[40_000]])
    );
}

#[test]
fn a_schema_that_differs_only_in_its_rules_is_stored() {
    let scratch = imported(PART, PARTS);
    let with_rule = PART.replace("END_ENTITY", "WHERE light : mass < 1.0; END_ENTITY");
    scratch.write("new.exp", schema(&with_rule));
    assert!(
        scratch
            .run(&["diff", DB, "new.exp"])
            .contains("differ in their rules")
    );
    scratch.migrate(&with_rule);
    assert_eq!(
        scratch.rows("SELECT text FROM _schema_source WHERE version = 2"),
        json!([[schema(&with_rule)]])
    );
    assert_eq!(scratch.exported(), PARTS);
}

#[test]
fn an_object_that_calls_a_function_unknown_to_us_is_never_broken_silently() {
    for (object, is_refused) in [
        ("VIEW mine AS SELECT sqrt(mass) FROM part", true),
        ("VIEW mine AS SELECT theirs(mass) FROM v_part", true),
        (
            "VIEW mine AS SELECT theirs(1) OVER (), mass FROM part",
            true,
        ),
        ("VIEW mine AS SELECT mass FROM part, their_table(1)", true),
        (
            "VIEW mine AS SELECT mass FROM part ORDER BY name COLLATE theirs",
            true,
        ),
        (
            "VIEW a AS SELECT theirs(1), * FROM part; CREATE VIEW mine AS SELECT mass FROM a",
            true,
        ),
        (
            "TRIGGER mine AFTER INSERT ON part BEGIN SELECT theirs(NEW.mass); END",
            true,
        ),
        ("VIEW mine AS SELECT theirs(name) FROM part", false),
        ("VIEW mine AS SELECT * FROM long_gone", false),
        (
            "TRIGGER mine AFTER INSERT ON part BEGIN SELECT theirs(NEW.name); END",
            false,
        ),
    ] {
        let scratch = imported(PART, PARTS);
        scratch
            .connect()
            .execute_batch(&format!("CREATE {object}"))
            .unwrap();
        if is_refused {
            let error = scratch.refuses(BARE_PART);
            assert!(error.contains("mine cannot survive"), "{object}: {error}");
        } else {
            scratch.migrate(BARE_PART);
            let kept = scratch.rows("SELECT sql FROM sqlite_schema WHERE name = 'mine'");
            assert_eq!(kept, json!([[format!("CREATE {object}")]]));
        }
    }
}

#[test]
fn an_index_that_calls_a_function_unknown_to_us_stops_a_rebuild_by_name() {
    let scratch = imported(PART, PARTS);
    let connection = scratch.connect();
    let flags = rusqlite::functions::FunctionFlags::SQLITE_DETERMINISTIC;
    connection
        .create_scalar_function("theirs", 1, flags, |_| Ok(1))
        .unwrap();
    connection
        .execute_batch("CREATE INDEX mine ON part (theirs(name))")
        .unwrap();
    let error = scratch.refuses(BARE_PART);
    assert!(
        error.contains("mine") && error.contains("theirs"),
        "{error}"
    );
}

#[test]
fn a_view_that_we_cannot_compile_follows_a_rename() {
    let scratch = imported(PART, PARTS);
    let views = "CREATE VIEW mine AS SELECT theirs(name) FROM part; CREATE VIEW broken AS SELECT * FROM long_gone";
    scratch.connect().execute_batch(views).unwrap();
    scratch.write("renames.txt", "part.name -> title");
    scratch.write("new.exp", schema(&PART.replace("name", "title")));
    scratch.run(&[&MIGRATE[..], &["--renames", "renames.txt"]].concat());
    assert_eq!(
        scratch.rows("SELECT sql FROM sqlite_schema WHERE name = 'mine'"),
        json!([[r#"CREATE VIEW mine AS SELECT theirs("title") FROM part"#]])
    );
}

#[test]
fn a_view_on_a_report_that_the_new_schema_lacks_is_named() {
    let scratch = Scratch::new();
    scratch.run(&["import", DB, &project("samples/gearbox.step")]);
    let view = "CREATE VIEW mine AS SELECT name FROM report_bom";
    scratch.connect().execute_batch(view).unwrap();
    assert!(scratch.refuses(PART).contains("mine cannot survive"));
}
