//! Any bytes are either refused, or instances that survive export.

#![no_main]

use std::io::Cursor;
use std::sync::LazyLock;

use stepdb::{Database, Encoding, FileOutcome, Import, Schema};

static SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
    Schema::parse("storage.exp", include_str!("../seeds/express/storage.exp")).unwrap()
});

/// A database costs as much as some hundred runs without one, so one input in this many gets it.
const DATABASE_EVERY: usize = 128;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sum: usize = bytes.iter().copied().map(usize::from).sum();
    let encoding = (bytes.len() % 8 == 0).then(|| "shift_jis".parse().unwrap());
    stepdb::fuzzing::round_trip(&SCHEMA, encoding, bytes);
    if sum % DATABASE_EVERY == 0
        && let Some((first, text)) = import_and_export(bytes.to_vec(), encoding)
    {
        let (second, _) = import_and_export(text, None).expect("the export is refused");
        assert!(
            second >= first,
            "the export has {second} of {first} instances"
        );
    }
});

fn import_and_export(bytes: Vec<u8>, encoding: Option<Encoding>) -> Option<(u64, Vec<u8>)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fuzz.db");
    let import = Import::new(&path)
        .schema(SCHEMA.clone())
        .stream("fuzz", Cursor::new(bytes));
    let summary = encoding
        .into_iter()
        .fold(import, Import::encoding)
        .run()
        .unwrap();
    let [FileOutcome::Imported(file)] = &summary.files[..] else {
        return None;
    };
    let (database, mut text) = (Database::open(&path).unwrap(), Vec::new());
    database
        .check(|problem| assert_ne!(problem.kind, "inconsistent_rows", "{problem}"))
        .unwrap();
    assert_eq!(
        database.export(None, &mut text).unwrap().instances,
        file.instances
    );
    Some((file.instances, text))
}
