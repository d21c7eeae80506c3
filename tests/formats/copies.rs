//! Files that are ours although their header does not say so.

use serde_json::json;

use crate::common::{DB, Scratch, part21};
use crate::{bytes, exports, read, restore};

/// What `.dump` and `.clone` leave out.
const FORGET_HEADER: &str = "PRAGMA application_id = 0; PRAGMA user_version = 0";

#[test]
fn a_restored_dump_opens_and_regains_its_header() {
    for format in crate::FORMATS {
        let scratch = restore(&format!("{format}-strict.sql.gz"));
        scratch.connect().execute_batch(FORGET_HEADER).unwrap();
        let before = bytes(&scratch);
        assert_eq!(
            exports(&scratch, 1),
            read(&format!("{format}-strict.export.gz"))
        );
        assert!(bytes(&scratch) == before);
        scratch.run(&["remove", DB, "stock.stp"]);
        assert_eq!(
            scratch.rows("PRAGMA application_id"),
            json!([[0x5354_4550]])
        );
        assert_eq!(
            scratch.rows("PRAGMA user_version"),
            json!([[crate::FORMATS.last()]])
        );
    }
}

#[test]
fn a_dump_of_a_newer_format_is_still_refused() {
    let scratch = restore("1.sql");
    let sql = format!("{FORGET_HEADER}; INSERT INTO _format_history (version) VALUES (99)");
    scratch.connect().execute_batch(&sql).unwrap();
    assert!(
        scratch
            .fail(&["query", DB, "SELECT 1"])
            .contains("format 99")
    );
}

#[test]
fn the_empty_file_of_a_killed_import_is_explained_and_can_be_filled() {
    let scratch = Scratch::new();
    scratch.write(DB, "");
    assert!(
        scratch
            .fail(&["report", DB])
            .contains("`stepdb import` fills it")
    );
    scratch.import("ENTITY a; END_ENTITY;", "#1=A();");
    assert_eq!(scratch.exported(), "#1=A();");

    scratch.write("other.db", "");
    scratch.write("more.stp", part21("#1=A();"));
    scratch.run(&["init", "other.db", "--schema", "schema.exp"]);
    scratch.run(&["import", "other.db", "more.stp"]);
}
