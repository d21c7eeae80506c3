//! What happens while an import runs: the file is rewritten, or the caller cancels.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::json;
use stepdb::{Error, FileOutcome, Import, ImportError, Schema};

use crate::common::{DB, Scratch, part21};
use crate::prepared;

/// So long that the reader, which can be only so far ahead of the progress that it reports, is
/// nowhere near the end when the second pass starts to report.
fn long_file() -> String {
    let text = "a".repeat(4000);
    part21(
        &(1..=1500)
            .map(|number| format!("#{number}=TAG('{text}');\n"))
            .collect::<String>(),
    )
}

#[test]
fn a_file_rewritten_at_the_same_length_is_refused() {
    let (scratch, text) = (prepared(), long_file());
    // Only the content gives the first change away, and only the time the second, which lies in
    // text that both passes have read.
    for (position, keeps_time) in [(text.len() - 100, true), (1000, false)] {
        let path = scratch.write("a.stp", &text);
        let mut file = File::options().write(true).open(&path).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
        let mut has_written = false;
        let rewrite = |done, total: u64| {
            if done > total / 8 && !std::mem::replace(&mut has_written, true) {
                file.seek(SeekFrom::Start(position as u64)).unwrap();
                file.write_all(b"b").unwrap();
                if keeps_time {
                    file.set_modified(std::time::UNIX_EPOCH).unwrap();
                }
            }
        };
        let summary = Import::new(scratch.path(DB))
            .path(&path)
            .on_progress(rewrite)
            .run();
        let outcome = &summary.unwrap().files[0];
        assert!(
            matches!(outcome, FileOutcome::Skipped(error) if error.to_string().contains("changed while")),
            "{outcome:?}"
        );
        assert_eq!(scratch.rows("SELECT count(*) FROM tag"), json!([[0]]));
    }
}

#[test]
fn a_long_file_that_has_not_changed_is_known_by_its_digest() {
    let scratch = prepared();
    let path = scratch.write("a.stp", long_file());
    let import = || Import::new(scratch.path(DB)).path(&path).run().unwrap();
    assert!(matches!(import().files[..], [FileOutcome::Imported(_)]));
    assert!(matches!(import().files[..], [FileOutcome::Unchanged(_)]));
}

#[test]
fn a_cancelled_import_leaves_the_database_as_it_was() {
    let scratch = prepared();
    let files = [
        scratch.write("a.stp", part21("#1=TAG('a');")),
        scratch.write("b.stp", long_file()),
    ];
    let before = std::fs::read(scratch.path(DB)).unwrap();
    for percent in [0, 50, 100] {
        let flag = Arc::new(AtomicBool::new(false));
        let outcome = Import::new(scratch.path(DB))
            .path(&files[0])
            .path(&files[1])
            .cancel_on(Arc::clone(&flag))
            .on_progress(|done, total| flag.store(done * 100 >= total * percent, Ordering::Relaxed))
            .run();
        assert!(
            matches!(outcome, Err(Error::Import(ImportError::Cancelled))),
            "{outcome:?}"
        );
        assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
    }
    let never = Import::new(scratch.path(DB))
        .path(&files[0])
        .cancel_on(Arc::default());
    assert!(matches!(
        never.run().unwrap().files[..],
        [FileOutcome::Imported(_)]
    ));
}

#[test]
fn a_long_file_that_turns_out_to_be_cut_short_leaves_no_table() {
    let text =
        "SCHEMA test; ENTITY tag; text : STRING; END_ENTITY; ENTITY note; END_ENTITY; END_SCHEMA;";
    let schema = Schema::parse("test.exp", text).unwrap();
    let scratch = Scratch::new();
    let sound = scratch.write("a.stp", part21("#1=NOTE();"));
    let cut = scratch.write("b.stp", &long_file()[..1 << 20]);
    for files in [&[&sound, &cut][..], &[&cut]] {
        let import = Import::new(scratch.path(DB)).schema(schema.clone());
        let summary = files.iter().fold(import, Import::path).run().unwrap();
        assert!(matches!(summary.files[..], [.., FileOutcome::Skipped(_)]));
        let tables = "SELECT name FROM sqlite_schema WHERE name IN ('note', 'tag')";
        assert_eq!(scratch.rows(tables), json!([["note"]]));
    }
}

#[test]
fn progress_reaches_the_total_once_and_last() {
    let (scratch, mut is_whole) = (prepared(), Vec::new());
    Import::new(scratch.path(DB))
        .path(scratch.write("a.stp", long_file()))
        .on_progress(|done, total| is_whole.push(done >= total))
        .run()
        .unwrap();
    assert_eq!(is_whole.pop(), Some(true));
    assert!(!is_whole.is_empty() && !is_whole.contains(&true));
}
