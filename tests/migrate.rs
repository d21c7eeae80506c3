//! Migrations of particular kinds. Random ones are among the properties.

mod common;

use std::process::Stdio;

use common::{DB, Scratch, corpus, part21, project, rows, schema};
use rusqlite::Connection;
use serde_json::json;

const PART: &str = "ENTITY part; name : STRING; mass : OPTIONAL REAL; END_ENTITY;";
const BARE_PART: &str = "ENTITY part; name : STRING; END_ENTITY;";
const PARTS: &str = "#1=PART('nut',1.5);\n#2=PART('bolt',$);";

const MIGRATE: [&str; 4] = ["migrate", DB, "--to", "new.exp"];

fn imported(declarations: &str, instances: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.import(declarations, instances);
    scratch
}

impl Scratch {
    #[track_caller]
    fn migrate(&self, declarations: &str) {
        self.write("new.exp", schema(declarations));
        self.run(&MIGRATE);
    }

    /// Gives the error, after making sure that the database is as it was.
    #[track_caller]
    fn refuses(&self, declarations: &str) -> String {
        let before = self.bytes();
        self.write("new.exp", schema(declarations));
        let error = self.fail(&MIGRATE);
        assert!(self.bytes() == before);
        error
    }

    fn bytes(&self) -> Vec<u8> {
        std::fs::read(self.path(DB)).unwrap()
    }
}

#[test]
fn values_follow_their_attributes_through_every_change_of_type() {
    const TYPES: &str = "TYPE label = STRING; END_TYPE; TYPE size = REAL; END_TYPE;
        TYPE either = SELECT (label, size, thing); END_TYPE; TYPE open = EXTENSIBLE SELECT (thing); END_TYPE;";
    for (old, new, before, after) in [
        ("INTEGER", "REAL", "3", "3.0"),
        ("REAL", "INTEGER", "3.0", "3"),
        ("BOOLEAN", "LOGICAL", ".T.", ".T."),
        (
            "REAL",
            "LIST OF REAL",
            "0.30000000000000004",
            "(0.30000000000000004)",
        ),
        ("SET OF STRING", "STRING", "('only')", "'only'"),
        ("thing", "SET OF thing", "#1", "(#1)"),
        ("LIST OF thing", "thing", "(#1)", "#1"),
        ("thing", "open", "#1", "#1"),
        ("open", "either", "#1", "#1"),
        ("size", "either", "2.5", "SIZE(2.5)"),
        (
            "LIST OF either",
            "LIST OF label",
            "(LABEL('a'),LABEL('b'))",
            "('a','b')",
        ),
    ] {
        let declarations = |ty| format!("{TYPES} ENTITY thing; it : {ty}; END_ENTITY;");
        let scratch = imported(&declarations(old), &format!("#1=THING({before});"));
        scratch.migrate(&declarations(new));
        assert_eq!(
            scratch.exported(),
            format!("#1=THING({after});"),
            "{old} to {new}"
        );
        assert_eq!(
            scratch.rows("SELECT * FROM _aside UNION ALL SELECT *, 0, 0 FROM _problem"),
            json!([]),
            "{old} to {new}"
        );
        scratch.migrate(&declarations(old));
        assert_eq!(
            scratch.exported(),
            format!("#1=THING({before});"),
            "{new} back to {old}"
        );
    }
}

#[test]
fn a_new_supertype_is_back_filled_and_takes_over_an_attribute() {
    let scratch = imported(PART, PARTS);
    scratch.migrate("ENTITY item; name : STRING; END_ENTITY; ENTITY part SUBTYPE OF (item); mass : OPTIONAL REAL; END_ENTITY;");
    assert_eq!(
        scratch.rows("SELECT * FROM item"),
        json!([[1, "nut"], [2, "bolt"]])
    );
    assert_eq!(
        scratch.rows("SELECT * FROM part"),
        json!([[1, 1.5], [2, null]])
    );
    assert_eq!(scratch.rows("PRAGMA foreign_key_check"), json!([]));
}

#[test]
fn a_value_with_no_place_is_reported_and_returns_two_schemas_later() {
    let scratch = imported(PART, PARTS);
    scratch.migrate(BARE_PART);
    assert_eq!(
        scratch.rows("SELECT _id, reason, attribute, value FROM _aside"),
        json!([[1, "retired", "mass", "1.5"]])
    );
    assert_eq!(
        scratch.rows("SELECT step_id, line, kind FROM report_problems"),
        json!([[1, 8, "set_aside"]])
    );
    scratch.migrate("ENTITY other; END_ENTITY;");
    assert_eq!(scratch.exported(), "#1=PART('nut');\n#2=PART('bolt');");
    scratch.migrate("ENTITY part; mass : OPTIONAL REAL; name : STRING; END_ENTITY;");
    assert_eq!(
        scratch.rows("SELECT * FROM part"),
        json!([[1, 1.5, "nut"], [2, null, "bolt"]])
    );
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_problems"),
        json!([[0]])
    );
}

#[test]
fn unknown_instances_move_into_their_tables_and_references_to_them_are_checked() {
    let kit = "ENTITY kit; parts : SET OF part; END_ENTITY;";
    let scratch = imported(
        &format!("{BARE_PART} {kit}"),
        "#1=NUT('M8',8);\n#2=MANUAL();\n#3=KIT((#1,#2));",
    );
    scratch.migrate(&format!("{BARE_PART} {kit} ENTITY Nut SUBTYPE OF (part); size : INTEGER; END_ENTITY; ENTITY manual; END_ENTITY;"));
    assert_eq!(scratch.rows("SELECT * FROM v_nut"), json!([[1, "M8", 8]]));
    assert_eq!(
        scratch.rows("SELECT step_id, kind FROM report_problems"),
        json!([[3, "reference_type"]])
    );
}

#[test]
fn a_file_that_declares_the_new_schema_is_read_as_it_was_written() {
    let scratch = Scratch::new();
    scratch.write("old.exp", "SCHEMA other; ENTITY part; title : STRING; weight : OPTIONAL REAL; END_ENTITY; END_SCHEMA;");
    scratch.write("input.stp", part21(PARTS));
    scratch.run(&["import", DB, "input.stp", "--schema", "old.exp"]);
    scratch.migrate(PART);
    assert_eq!(scratch.exported(), PARTS);
}

#[test]
fn every_file_migrates_and_its_export_declares_the_new_schema() {
    let scratch = imported(
        &format!("{PART} ENTITY kit; main : part; END_ENTITY;"),
        PARTS,
    );
    scratch.write("second.stp", part21("#1=PART('pin',2.0);\n#2=KIT(#1);"));
    scratch.run(&["import", DB, "second.stp"]);
    scratch.write(
        "new.exp",
        format!("SCHEMA Second_edition; {BARE_PART} ENTITY kit; END_ENTITY; END_SCHEMA;"),
    );
    scratch.run(&MIGRATE);
    assert!(
        scratch
            .run(&["export", DB, "--file", "second.stp", "-o", "-"])
            .contains("FILE_SCHEMA(('SECOND_EDITION'));")
    );
    scratch.run(&["migrate", DB, "--to", "schema.exp"]);
    assert_eq!(
        scratch.run(&["export", DB, "--file", "second.stp", "-o", "-"]),
        part21("#1=PART('pin',2.0);\n#2=KIT(#1);")
    );
}

#[test]
fn additive_changes_rewrite_no_table() {
    let declarations = |members, extra| {
        format!("TYPE item = EXTENSIBLE SELECT ({members}); END_TYPE; ENTITY part; name : STRING; {extra} END_ENTITY;
                 ENTITY tag; items : SET OF item; END_ENTITY;")
    };
    let instances: Vec<_> = (1..20_000)
        .step_by(2)
        .map(|id| format!("#{id}=PART('part {id}');#{}=TAG((#{id}));", id + 1))
        .collect();
    let scratch = imported(&declarations("part", ""), &instances.join("\n"));
    let before = scratch.bytes();
    scratch.migrate(&declarations("part, tag", "note : OPTIONAL STRING;"));
    let changed = before
        .chunks(4096)
        .zip(scratch.bytes().chunks(4096))
        .filter(|(old, new)| old != new)
        .count();
    assert!(
        changed < 16 && before.len() / 4096 > 200,
        "{changed} pages changed"
    );
    assert_eq!(
        scratch.rows("SELECT member FROM _select_member"),
        json!([["part"], ["tag"]])
    );
    assert_eq!(
        scratch.rows("SELECT count(*), count(note) FROM v_part"),
        json!([[10_000, 0]])
    );
}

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
fn instances_added_or_deleted_in_sql_migrate_as_export_sees_them() {
    let scratch = imported(PART, PARTS);
    scratch
        .connect()
        .execute_batch("DELETE FROM part WHERE _id = 2; INSERT INTO part VALUES (5, 'pin', 0.5)")
        .unwrap();
    scratch.migrate(BARE_PART);
    scratch.migrate("ENTITY other; END_ENTITY;");
    scratch.migrate(PART);
    assert_eq!(
        scratch.exported(),
        "#1=PART('nut',1.5);\n#5=PART('pin',0.5);"
    );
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
fn diff_marks_each_change_and_only_suggests_renames() {
    let scratch = imported(
        &format!(
            "TYPE finish = ENUMERATION OF (matt, gloss); END_TYPE; {PART} ENTITY note; body : STRING; END_ENTITY;"
        ),
        PARTS,
    );
    let new = "TYPE finish = ENUMERATION OF (matte, gloss); END_TYPE; ENTITY remark; body : STRING; END_ENTITY;
               ENTITY part; title : STRING; mass : LIST OF REAL; END_ENTITY;";
    scratch.write("new.exp", schema(new));
    let diff: serde_json::Value =
        serde_json::from_str(&scratch.run(&["diff", DB, "new.exp", "--format", "json"])).unwrap();
    let changes: Vec<_> = diff["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["subject"], it["effect"]]))
        .collect();
    let (adds, converts, sets_aside) = ("additive", "converts data", "sets data aside");
    let expected = json!([
        ["finish", adds],
        ["finish", converts],
        ["note", sets_aside],
        ["part.mass", converts],
        ["part.mass", converts],
        ["part.name", sets_aside],
        ["part.title", adds],
        ["remark", adds]
    ]);
    assert_eq!(json!(changes), expected);
    assert_eq!(
        diff["likely_renames"],
        json!([
            "note -> remark",
            "part.name -> title",
            "finish.matt -> matte"
        ])
    );
}

#[test]
fn a_faulty_renames_file_is_refused_by_line() {
    let scratch = imported(PART, PARTS);
    scratch.write(
        "new.exp",
        schema("ENTITY part; title : STRING; END_ENTITY;"),
    );
    for (line, expected) in [
        ("part.name title", "expected `old -> new`"),
        ("part.nane -> title", "did you mean name?"),
        ("part -> piece", "the new schema has no piece"),
    ] {
        scratch.write("renames.txt", format!("-- A remark.\r\n{line}"));
        let error = scratch.fail(&[&MIGRATE[..], &["--renames", "renames.txt"]].concat());
        assert!(
            error.contains("renames.txt:2: ") && error.contains(expected),
            "{error}"
        );
    }
}

/// An application whose first migration is the DDL, and whose second comes from `diff --out`.
fn application(flags: &[&str]) -> (Scratch, Connection) {
    let scratch = Scratch::new();
    scratch.write(
        "old.exp",
        schema(&format!("{PART} ENTITY kit; main : part; END_ENTITY;")),
    );
    let new = "ENTITY item; title : STRING; END_ENTITY; ENTITY piece SUBTYPE OF (item); END_ENTITY; ENTITY kit; main : SET OF piece; END_ENTITY;";
    scratch.write("new.exp", schema(new));
    scratch.write("renames.txt", "part -> piece\npart.name -> title");
    scratch.write(
        "migrations/V1__tables.sql",
        scratch.run(&[&["ddl", "old.exp"], flags].concat()),
    );
    let mut connection = Connection::open(scratch.path(DB)).unwrap();
    run_refinery(&scratch, &mut connection).unwrap();
    let data = "INSERT INTO _type (id, entity) VALUES (1, 'part'), (2, 'kit'); INSERT INTO _instance (_id, type) VALUES (1, 1), (2, 2);
                INSERT INTO part VALUES (1, 'nut', 1.5); INSERT INTO kit VALUES (2, 1);";
    connection.execute_batch(data).unwrap();
    scratch.run(
        &[
            &[
                "diff",
                "old.exp",
                "new.exp",
                "--renames",
                "renames.txt",
                "--out",
                "migrations",
            ],
            flags,
        ]
        .concat(),
    );
    (scratch, connection)
}

fn run_refinery(
    scratch: &Scratch,
    connection: &mut Connection,
) -> Result<refinery::Report, refinery::Error> {
    refinery::Runner::new(&refinery::load_sql_migrations(scratch.path("migrations"))?)
        .run(connection)
}

#[test]
fn an_application_runs_the_script_under_its_own_refinery_with_foreign_keys_on() {
    for flags in [&[][..], &["--strict"]] {
        let (scratch, mut connection) = application(flags);
        assert_eq!(rows(&connection, "PRAGMA foreign_keys"), json!([[1]]));
        let report = run_refinery(&scratch, &mut connection).unwrap();
        assert_eq!(report.applied_migrations()[0].to_string(), "V2__test");
        let sql = "SELECT title, target_type FROM kit__main JOIN v_piece ON v_piece._id = target";
        assert_eq!(rows(&connection, sql), json!([["nut", "piece"]]));
        assert_eq!(
            rows(
                &connection,
                "SELECT entity, attribute, _id, value FROM _displaced"
            ),
            json!([["part", "mass", 1, 1.5]])
        );

        let fresh = Connection::open_in_memory().unwrap();
        fresh
            .execute_batch(&scratch.run(&[&["ddl", "new.exp"], flags].concat()))
            .unwrap();
        let definitions = "SELECT sql FROM sqlite_schema WHERE tbl_name NOT IN ('_displaced', 'refinery_schema_history') ORDER BY name";
        assert_eq!(rows(&connection, definitions), rows(&fresh, definitions));
    }
}

#[test]
fn an_applications_script_stops_before_it_harms_the_applications_own_objects() {
    for object in [
        "CREATE INDEX mine ON part (name)",
        "CREATE TABLE mine (part REFERENCES part ON DELETE CASCADE)",
    ] {
        let (scratch, mut connection) = application(&[]);
        connection.execute_batch(object).unwrap();
        let error = run_refinery(&scratch, &mut connection)
            .unwrap_err()
            .to_string();
        assert!(error.contains("mine"), "{error}");
        assert_eq!(rows(&connection, "SELECT name FROM part"), json!([["nut"]]));
    }
}

#[test]
fn module_1128_gains_an_entity_and_a_select_member_between_its_editions() {
    let (Some(library), Some(page)) = (
        corpus("schemas/library"),
        corpus("standard/1128_external_item_identification_assignment_mim.txt"),
    ) else {
        return;
    };
    let (scratch, sample) = (
        Scratch::new(),
        project("samples/modules/external_item_identification_assignment_mim.stp"),
    );
    let earlier = format!("{library}/modules/external_item_identification_assignment/mim.exp");
    scratch.run(&["import", DB, &sample, "--schema", &earlier, "-I", &library]);
    assert_eq!(
        scratch.rows("SELECT DISTINCT kind FROM report_problems ORDER BY 1"),
        json!([["select_member"], ["unknown_entity"]])
    );
    let original = scratch.exported();
    let diff = scratch.run(&["diff", DB, &page]);
    assert!(
        diff.contains("applied_external_identification_assignment_relationship: entity added"),
        "{diff}"
    );
    assert!(
        diff.contains("select extended with applied_external_identification_assignment"),
        "{diff}"
    );

    scratch.run(&["migrate", DB, "--to", &page]);
    assert_eq!(scratch.rows("SELECT * FROM report_problems"), json!([]));
    assert_eq!(scratch.rows("SELECT relating, related FROM v_applied_external_identification_assignment_relationship"), json!([[11, 10]]));
    assert_eq!(scratch.exported(), original);
}

#[test]
fn a_short_form_migrates_to_its_long_form_and_reports_go_on_working() {
    let Some(ap242) = corpus("schemas/long/ap242.exp") else {
        return;
    };
    let (scratch, direct) = (Scratch::new(), Scratch::new());
    scratch.run(&["import", DB, &project("samples/gearbox.step")]);
    scratch.run(&["migrate", DB, "--to", &ap242]);
    direct.run(&[
        "import",
        DB,
        &project("samples/gearbox.step"),
        "--schema",
        &ap242,
    ]);
    let definitions =
        "SELECT name, sql FROM sqlite_schema WHERE tbl_name != '_migration_history' ORDER BY name";
    for sql in [
        definitions,
        "SELECT * FROM report_bom",
        "SELECT * FROM report_tolerances",
        "SELECT * FROM report_problems",
    ] {
        assert_eq!(scratch.rows(sql), direct.rows(sql), "{sql}");
    }
    assert_eq!(scratch.exported(), direct.exported());
}
