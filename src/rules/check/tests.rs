//! Checking the structure beside the rules must give what checking one after the other does.

use std::io::Cursor;
use std::time::Duration;

use rusqlite::Connection;
use tempfile::TempDir;

use crate::{Database, Import, Problem, RuleCheck, Schema};

const SCHEMA: &str = "SCHEMA test;
    ENTITY node; code : INTEGER; next : OPTIONAL node; note : STRING;
    UNIQUE code; WHERE rises : code < next.code + 950; END_ENTITY;
    ENTITY leaf SUBTYPE OF (node); END_ENTITY;
    RULE few FOR (node); WHERE SIZEOF(node) < 100; END_RULE;
    END_SCHEMA;";

/// Files of these many instances, some of which break the structure or a rule, edited by `sql`.
fn database(sizes: &[u32], sql: &str) -> (TempDir, Database) {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let path = folder.path().join("test.db");
    let mut import = Import::new(&path).schema(Schema::parse("test.exp", SCHEMA).unwrap());
    for (index, &size) in sizes.iter().enumerate() {
        let mut text = "ISO-10303-21;HEADER;FILE_SCHEMA(('TEST'));ENDSEC;DATA;".to_owned();
        for number in 1..=size {
            let (code, next) = (rng.u32(..1100), rng.u32(1..=size + 3));
            let entity = if rng.bool() { "NODE" } else { "LEAF" };
            // A few are too large to be passed from one thread to the other.
            let note = "x".repeat(if number % 50 == 0 { 2000 } else { 0 });
            text += &format!("#{number}={entity}({code},#{next},'{note}');");
        }
        let file = Cursor::new(text + "ENDSEC;END-ISO-10303-21;");
        import = import.stream(&format!("{index}.stp"), file);
    }
    import.run().unwrap();
    let script = format!("PRAGMA foreign_keys = OFF; {sql}");
    connect(&folder).execute_batch(&script).unwrap();
    (folder, Database::open(path).unwrap())
}

fn connect(folder: &TempDir) -> Connection {
    Connection::open(folder.path().join("test.db")).unwrap()
}

fn one_after_the_other(database: &Database) -> Vec<Problem> {
    let mut problems = Vec::new();
    database.check(|it| problems.push(it)).unwrap();
    let structural = problems.len();
    (database.check_rules(RuleCheck::new(), |it| problems.push(it))).unwrap();
    assert!(0 < structural && structural < problems.len());
    problems
}

fn together(database: &Database, check: RuleCheck<'_>) -> Vec<Problem> {
    let mut problems = Vec::new();
    (database.check_rules(check.structure(true), |it| problems.push(it))).unwrap();
    problems
}

#[test]
fn the_problems_and_their_order_are_the_same_whatever_was_edited() {
    let edits = [
        "",
        "DELETE FROM node WHERE _id % 97 = 0",
        "UPDATE _instance SET type = NULL WHERE _id = 1",
        "INSERT OR IGNORE INTO leaf SELECT _id FROM node ORDER BY _id DESC LIMIT 9",
        "PRAGMA journal_mode = WAL",
    ];
    for sizes in [&[150][..], &[2000, 0, 3, 300]] {
        for sql in edits {
            let (_folder, database) = database(sizes, sql);
            let expected = one_after_the_other(&database);
            for saves in [false, true, false] {
                let found = together(&database, RuleCheck::new().save(saves));
                assert_eq!(found, expected, "{sizes:?} {sql}");
            }
        }
    }
}

#[test]
fn a_writer_changes_nothing_that_a_running_check_finds() {
    for sql in ["", "PRAGMA journal_mode = WAL"] {
        let (folder, database) = database(&[3000], sql);
        let expected = one_after_the_other(&database);
        let writer = connect(&folder);
        writer.busy_timeout(Duration::ZERO).unwrap();
        let write = |_, _| _ = writer.execute("UPDATE node SET code = _id", []);
        let found = together(&database, RuleCheck::new().on_progress(write));
        assert_eq!(found, expected, "{sql}");
    }
}

#[test]
fn an_altered_database_is_refused_before_any_problem_is_reported() {
    let (_folder, database) = database(&[3000], "DELETE FROM _attribute");
    let check = RuleCheck::new().structure(true);
    let outcome = database.check_rules(check, |problem| panic!("{problem}"));
    assert!(matches!(outcome, Err(crate::Error::Altered { .. })));
}
