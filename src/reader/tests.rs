//! Random access must agree with a scan, however little is cached.

use std::io::Cursor;
use std::ops::ControlFlow;

use super::{Record, RecordReader};
use crate::codec::{NumberMap, Target, Targets};
use crate::database::files::{self, File};
use crate::{Database, Import, Schema};

const SCHEMA: &str = "SCHEMA test;
    TYPE nodes = LIST OF inner; END_TYPE;
    TYPE inner = SELECT (node, nodes); END_TYPE;
    ENTITY node; next : OPTIONAL node; others : LIST OF node; nested : OPTIONAL inner; END_ENTITY;
    ENTITY leaf SUBTYPE OF (node); weight : REAL; END_ENTITY;
    ENTITY absent; END_ENTITY;
    END_SCHEMA;";

/// The highest number. Every seventh is not defined.
const LAST: i64 = 1500;

/// Instances that refer far and wide, in each way that a reference is stored, edited by `sql`.
fn database(sql: &str) -> (tempfile::TempDir, Database) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = "ISO-10303-21;HEADER;FILE_SCHEMA(('TEST'));ENDSEC;DATA;".to_owned();
    for number in (1..=LAST).filter(|number| number % 7 != 0) {
        let [a, b] = [(); 2].map(|()| rng.i64(1..=LAST));
        text += &match number % 5 {
            0 => format!("#{number}=NODE(#{a},(#{b},#{a},#{b}),$);"),
            1 => format!("#{number}=LEAF($,(),#{a},1.5);"),
            2 => format!("#{number}=NODE($,(#{a},'x'),$,#{b});"),
            3 => format!("#{number}=NODE($,(),NODES((#{a},NODES((#{b})))));"),
            _ => format!("#{number}=GADGET((#{a}),'#{b}');"),
        };
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.db");
    let import = Import::new(&path).schema(Schema::parse("test.exp", SCHEMA).unwrap());
    let file = Cursor::new(text + "ENDSEC;END-ISO-10303-21;");
    import.stream("test.stp", file).run().unwrap();
    let connection = rusqlite::Connection::open(&path).unwrap();
    connection
        .execute_batch(&format!("PRAGMA foreign_keys = OFF; {sql}"))
        .unwrap();
    (folder, Database::open(path).unwrap())
}

/// Runs `test` with a cache that holds everything and with one that holds next to nothing.
fn with_readers(sql: &str, test: impl Fn(&RecordReader<'_>, &File, &[Record])) {
    let (_folder, database) = database(sql);
    let session = database.read().unwrap();
    let tables = session.tables().unwrap();
    let file = files::find(tables.connection, None).unwrap();
    for bytes in [64 << 20, 8 << 10] {
        let reader = RecordReader::new(&tables).unwrap().with_cache(bytes);
        let mut scanned = Vec::new();
        let keep = |record: &Record| {
            scanned.push(record.clone());
            Ok(())
        };
        reader.scan(&file, keep).unwrap();
        test(&reader, &file, &scanned);
    }
}

fn text(record: &Record) -> String {
    let mut text = String::new();
    record.write(&mut text);
    text
}

#[test]
fn reading_by_id_in_any_order_gives_what_a_scan_does_even_after_edits() {
    let edits = "DELETE FROM node WHERE _id = 5; DELETE FROM leaf WHERE _id = 6;
                 INSERT INTO node (_id, others__count) VALUES (7, 0)";
    with_readers(edits, |reader, _, scanned| {
        let mut ids = Vec::from_iter(-1..LAST + 2);
        fastrand::Rng::with_seed(2).shuffle(&mut ids);
        for id in ids {
            let expected = scanned.iter().find(|record| record.id == id);
            let found = reader.get(id).unwrap();
            assert_eq!(found.as_deref().map(text), expected.map(text), "#{id}");
        }
        assert!(reader.get(5).unwrap().is_none() && reader.get(7).unwrap().is_some());
    });
}

#[test]
fn a_scan_knows_the_type_of_whatever_a_record_refers_to() {
    with_readers("", |reader, file, scanned| {
        let mut forwards = 0;
        let compare = |record: &Record, numbers: &NumberMap| {
            let targets = Targets {
                numbers,
                plans: &reader.plans(),
            };
            record.each_reference(|_, id| {
                let expected = scanned.iter().find(|it| it.id == id).map(|it| &it.ty.label);
                let found = match targets.get(id - file.base) {
                    Target::Instance(plan) => Some(&plan.label),
                    Target::Missing | Target::External => None,
                };
                assert_eq!(found, expected, "#{id} from #{}", record.id);
                forwards += usize::from(id > record.id + 200);
            });
            Ok(ControlFlow::Continue(()))
        };
        reader.scan_with_numbers(file, compare).unwrap();
        assert!(forwards > 500);
    });
}

#[test]
fn chosen_ids_come_in_order_whether_they_are_cached_edited_or_neither() {
    let edits = "DELETE FROM leaf WHERE _id IN (6, 1491);
                 INSERT INTO node (_id, others__count) VALUES (63, 0)";
    with_readers(edits, |reader, file, scanned| {
        reader.get(600).unwrap();
        let (ids, mut found) = (Vec::from_iter((3..=LAST).step_by(3)), Vec::new());
        let mut keep = |record: &Record| {
            found.extend((!record.is_deleted()).then(|| text(record)));
            Ok(())
        };
        reader.each_of(file, &ids, &mut keep).unwrap();
        let expected = scanned.iter().filter(|record| record.id % 3 == 0);
        assert_eq!(found, Vec::from_iter(expected.map(text)));
        assert!(found.iter().any(|it| it.starts_with("#63=NODE")));
    });
}

#[test]
fn a_walk_through_the_cache_and_the_ids_of_a_type_agree_with_a_scan() {
    with_readers("", |reader, file, scanned| {
        let mut walked = Vec::new();
        let mut keep = |record: super::SharedRecord| {
            walked.push(text(&record));
            Ok(())
        };
        let mut after = file.base - 1;
        while let ids @ &[.., last] = &reader.ids_after(file, after).unwrap()[..] {
            reader.walk(file, ids, &mut keep).unwrap();
            after = last;
        }
        assert_eq!(walked, Vec::from_iter(scanned.iter().map(text)));
        for entity in reader.mapping().entity_ids() {
            let expected = scanned.iter().filter(|it| it.is_a(entity)).map(|it| it.id);
            assert_eq!(
                reader.ids_of(file, entity).unwrap(),
                Vec::from_iter(expected)
            );
        }
    });
}

#[test]
fn referrers_are_the_references_of_a_scan_turned_round() {
    with_readers("", |reader, _, scanned| {
        let mut expected = Vec::new();
        for record in scanned {
            record
                .each_reference(|attribute, target| expected.push((target, record.id, attribute)));
        }
        expected.sort_unstable();
        let node = reader.mapping().model.entity_named("node").unwrap();
        for only in reader.mapping().attribute_ids(node).map(Some).chain([None]) {
            let mut found = Vec::new();
            for target in 1..=LAST {
                for it in reader.referrers(target, only).unwrap().iter() {
                    found.extend(vec![(target, it.id, it.attribute); it.count as usize]);
                }
            }
            let wanted = expected.iter().filter(|it| only.is_none() || it.2 == only);
            assert!(!found.is_empty() && found.iter().eq(wanted), "{only:?}");
        }
    });
}

/// In unit tests an export holds the types of only a few instances at a time.
#[test]
fn an_export_finds_the_dangling_references_that_a_check_does() {
    let (_folder, database) = database("");
    let mut dangling = 0;
    let count = |it: crate::Problem| dangling += u64::from(it.kind == "dangling_reference");
    database.check(count).unwrap();
    let summary = database.export(None, std::io::sink()).unwrap();
    assert!(dangling > 100);
    assert_eq!(summary.dangling_references, dangling);
}
