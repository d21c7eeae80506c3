//! Seeded properties over random schemas, data and changes.
//!
//! `STEPDB_SEEDS=0..5000` tries more cases, and `STEPDB_SEEDS=17..18` repeats one.

#[path = "../common/mod.rs"]
mod common;
mod edit;
mod population;
mod references;
mod schema;

use std::collections::BTreeMap;
use std::io::Cursor;

use common::{Scratch, data_section, part21, rows};
use fastrand::Rng;
use population::Population;
use rusqlite::Connection;
use schema::Schema;
use serde_json::{Value as Json, json};
use stepdb::{Database, FileOutcome, Import, Migration, Renames, Strictness};

fn for_each_seed(property: impl Fn(&mut Rng, Case)) {
    let range = std::env::var("STEPDB_SEEDS").unwrap_or_else(|_| "0..30".to_owned());
    let (first, end) = range.split_once("..").unwrap();
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let schema = Schema::random(&mut rng);
        let [valid, noisy] =
            [false, true].map(|is_noisy| Population::text(&schema, &mut rng, is_noisy));
        property(
            &mut rng,
            Case {
                scratch: Scratch::new(),
                schema,
                valid,
                noisy,
            },
        );
    }
}

struct Case {
    scratch: Scratch,
    schema: Schema,
    valid: String,
    noisy: String,
}

fn compiled(schema: &Schema) -> stepdb::Schema {
    println!("{}", schema.text());
    stepdb::Schema::parse("test.exp", &schema.text()).unwrap_or_else(|error| panic!("{error}"))
}

fn edited(schema: &Schema, rng: &mut Rng, edit: fn(&mut Schema, &mut Rng)) -> Schema {
    let mut schema = schema.clone();
    (0..rng.usize(1..6)).for_each(|_| edit(&mut schema, rng));
    schema
}

impl Case {
    fn import(
        &self,
        name: &str,
        schema: &Schema,
        instances: &str,
        strictness: Strictness,
    ) -> Database {
        let import = Import::new(self.scratch.path(name))
            .schema(compiled(schema))
            .strictness(strictness);
        let summary = import
            .stream("input.stp", Cursor::new(part21(instances)))
            .run()
            .unwrap();
        assert!(
            matches!(summary.files[..], [FileOutcome::Imported(_)]),
            "{:?}",
            summary.files
        );
        Database::open(self.scratch.path(name)).unwrap()
    }

    fn connect(&self, name: &str) -> Connection {
        Connection::open(self.scratch.path(name)).unwrap()
    }

    /// Every definition, and every row that does not tell how the database came to be.
    fn contents(&self, name: &str) -> BTreeMap<String, Json> {
        let connection = self.connect(name);
        assert_eq!(rows(&connection, "PRAGMA integrity_check"), json!([["ok"]]));
        let mut contents = table_rows(&connection);
        let objects = rows(
            &connection,
            "SELECT name, sql FROM sqlite_schema WHERE tbl_name != '_migration_history'",
        );
        contents.extend(
            objects
                .as_array()
                .unwrap()
                .iter()
                .map(|object| (format!("definition of {}", object[0]), object[1].clone())),
        );
        for sql in [
            "SELECT _id, entity, line FROM report_instances ORDER BY 1",
            "SELECT line, step_id, kind, message FROM report_problems WHERE kind != 'set_aside' ORDER BY 1, 2, 3, 4",
            "SELECT _id, reason, part, pos, value FROM _aside WHERE reason != 'retired' ORDER BY 1, 2, 3, 4, 5",
        ] {
            contents.insert(sql.to_owned(), rows(&connection, sql));
        }
        contents
    }
}

/// The rows of the schema's tables and of those that describe it.
fn table_rows(connection: &Connection) -> BTreeMap<String, Json> {
    let sql = "SELECT name FROM sqlite_schema WHERE type = 'table'
               AND (name NOT GLOB '_*' OR name IN ('_entity', '_supertype', '_attribute', '_select_member', '_enumeration_item'))";
    let names = rows(connection, sql);
    let names = names
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row[0].as_str().unwrap());
    names
        .map(|name| {
            (
                name.to_owned(),
                without_spelling(rows(connection, &format!("SELECT * FROM {name}"))),
            )
        })
        .collect()
}

/// `2` and `2.0` are one number, in a column, in JSON or in Part 21.
fn without_spelling(value: Json) -> Json {
    match value {
        Json::Array(items) => items.into_iter().map(without_spelling).collect(),
        Json::Number(number) => number.to_string().trim_end_matches(".0").into(),
        Json::String(text) => match serde_json::from_str(&text) {
            Ok(list @ Json::Array(_)) => json!({"json": without_spelling(list)}),
            _ => text
                .replace(".0,", ",")
                .replace(".0)", ")")
                .trim_end_matches(".0")
                .into(),
        },
        other => other,
    }
}

#[track_caller]
fn assert_same(got: &BTreeMap<String, Json>, wanted: &BTreeMap<String, Json>) {
    for name in got.keys().chain(wanted.keys()) {
        assert_eq!(
            got.get(name).map(Json::to_string),
            wanted.get(name).map(Json::to_string),
            "{name}"
        );
    }
}

fn exported(database: &Database) -> String {
    let mut file = Vec::new();
    database.export(None, &mut file).unwrap();
    data_section(&String::from_utf8(file).unwrap())
}

#[track_caller]
fn assert_exports(database: &Database, instances: &str) {
    let lines = |text: &str| -> Vec<_> {
        text.lines()
            .map(|line| without_spelling(line.into()))
            .collect()
    };
    let (got, wanted) = (lines(&exported(database)), lines(instances));
    got.iter()
        .zip(&wanted)
        .for_each(|(got, wanted)| assert_eq!(got, wanted));
    assert_eq!(got.len(), wanted.len());
}

fn migrate(database: &mut Database, schema: &Schema, renames: &str) {
    let migration =
        Migration::to(compiled(schema)).renames(Renames::parse("renames", renames).unwrap());
    database
        .migrate(&migration)
        .unwrap_or_else(|error| panic!("{error}"));
}

#[test]
fn valid_data_has_no_problems_and_exports_as_it_came() {
    for_each_seed(|_, case| {
        let database = case.import("a.db", &case.schema, &case.valid, Strictness::Strict);
        assert_eq!(exported(&database), case.valid);
        database.check(|problem| panic!("{problem}")).unwrap();
        assert_eq!(
            rows(&case.connect("a.db"), "PRAGMA foreign_key_check"),
            json!([])
        );
    });
}

#[test]
fn invalid_data_exports_as_it_came_and_check_finds_what_import_found() {
    for_each_seed(|_, case| {
        let database = case.import("a.db", &case.schema, &case.noisy, Strictness::Lenient);
        assert_exports(&database, &case.noisy);
        let mut found = Vec::new();
        database
            .check(|problem| found.push(json!([problem.step_id, problem.kind])))
            .unwrap();
        assert_eq!(
            Json::from(found),
            rows(
                &case.connect("a.db"),
                "SELECT step_id, kind FROM _problem ORDER BY rowid"
            )
        );
    });
}

#[test]
fn data_valid_under_both_schemas_migrates_to_what_an_import_gives() {
    for_each_seed(|rng, case| {
        let (wider, strictness) = (
            edited(&case.schema, rng, edit::widen),
            *schema::pick(rng, &[Strictness::Lenient, Strictness::Strict]),
        );
        let mut database = case.import("a.db", &case.schema, &case.valid, strictness);
        let original = case.contents("a.db");
        migrate(&mut database, &wider, "");
        case.import("b.db", &wider, &case.valid, strictness);
        assert_same(&case.contents("a.db"), &case.contents("b.db"));
        migrate(&mut database, &case.schema, "");
        assert_same(&case.contents("a.db"), &original);
    });
}

#[test]
fn any_migration_leaves_what_importing_its_export_would() {
    for_each_seed(|rng, case| {
        let changed = edited(&case.schema, rng, edit::change);
        let instances = if rng.bool() { &case.valid } else { &case.noisy };
        let mut database = case.import("a.db", &case.schema, instances, Strictness::Lenient);
        migrate(&mut database, &changed, "");
        case.import("b.db", &changed, &exported(&database), Strictness::Lenient);
        assert_same(&case.contents("a.db"), &case.contents("b.db"));
    });
}

#[test]
fn migrating_there_and_back_exports_the_original() {
    for_each_seed(|rng, case| {
        let mut database = case.import("a.db", &case.schema, &case.valid, Strictness::Lenient);
        let original = case.contents("a.db");
        migrate(&mut database, &edited(&case.schema, rng, edit::change), "");
        migrate(&mut database, &case.schema, "");
        assert_exports(&database, &case.valid);
        assert_same(&case.contents("a.db"), &original);
    });
}

#[test]
fn renames_lose_nothing_and_set_nothing_aside() {
    for_each_seed(|rng, case| {
        let mut renamed = case.schema.clone();
        let [there, back] = edit::rename(&mut renamed, rng);
        let mut database = case.import("a.db", &case.schema, &case.valid, Strictness::Strict);
        migrate(&mut database, &renamed, &there);
        case.import("b.db", &renamed, &exported(&database), Strictness::Strict);
        assert_same(&case.contents("a.db"), &case.contents("b.db"));
        migrate(&mut database, &case.schema, &back);
        assert_exports(&database, &case.valid);
    });
}

#[test]
fn an_applications_script_gives_the_new_tables_and_displaces_what_it_drops() {
    for_each_seed(|rng, case| {
        let (old, changed) = (
            compiled(&case.schema),
            edited(&case.schema, rng, edit::change),
        );
        let plain: Vec<_> = case
            .valid
            .lines()
            .filter(|line| !line.contains("=("))
            .collect();
        let [mut ours, _] = ["ours.db", "theirs.db"].map(|name| {
            Database::create(case.scratch.path(name), &old, Strictness::Lenient).unwrap();
            case.import(name, &case.schema, &plain.join("\n"), Strictness::Lenient)
        });
        let summary = ours.migrate(&Migration::to(compiled(&changed))).unwrap();
        let sql = old
            .migration_sql(
                &compiled(&changed),
                &Renames::default(),
                Strictness::Lenient,
            )
            .unwrap();
        let theirs = case.connect("theirs.db");
        theirs
            .execute_batch(&format!("PRAGMA foreign_keys = OFF; BEGIN; {sql} COMMIT"))
            .unwrap();

        let shape = "SELECT s.name, c.name, c.type, (SELECT group_concat(\"table\") FROM pragma_foreign_key_list(s.name) WHERE \"from\" = c.name)
                     FROM sqlite_schema AS s LEFT JOIN pragma_table_info(s.name) AS c
                     WHERE s.tbl_name NOT IN ('_displaced', '_migration_history') ORDER BY 1, c.cid";
        assert_eq!(rows(&theirs, shape), rows(&case.connect("ours.db"), shape));
        let has_displaced = theirs
            .query_row("SELECT 1 FROM _displaced", [], |_| Ok(()))
            .is_ok();
        if summary.is_none_or(|summary| summary.values_aside == 0) && !has_displaced {
            assert_same(&table_rows(&theirs), &table_rows(&case.connect("ours.db")));
        }
    });
}
