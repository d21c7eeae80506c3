//! `--format` and `-o` of the commands whose result is rows.

use std::fs::{read, read_to_string};

use crate::common::{DB, Scratch};

const NOTES: &str = "ENTITY note; body : STRING; END_ENTITY;";

fn notes() -> Scratch {
    let scratch = Scratch::new();
    scratch.import(NOTES, "#1=NOTE('one');\n#2=NOTE('two\\X\\1B');");
    scratch
}

#[test]
fn the_vertical_format_has_a_line_for_each_value() {
    let sql = "SELECT _id, body, NULL AS absent FROM note";
    assert_eq!(
        notes().run(&["query", DB, sql, "--format", "vertical"]),
        "_id     1\nbody    one\nabsent\n\n_id     2\nbody    two\\u{1b}\nabsent\n"
    );
}

#[test]
fn a_file_gets_the_format_of_its_extension_unless_one_is_given() {
    let scratch = notes();
    let written = |more: &[&str]| {
        let query = ["query", DB, "SELECT body FROM note WHERE _id = 1", "-o"];
        assert_eq!(scratch.run(&[&query, more].concat()), "");
        read_to_string(scratch.path(more[0])).unwrap()
    };
    assert_eq!(written(&["a.CSV"]), "body\none\n");
    assert_eq!(written(&["a.json"]), "[{\"body\":\"one\"}]\n");
    assert_eq!(written(&["a.txt"]), "body\n----\none\n");
    assert_eq!(
        written(&["a.csv", "--format", "spreadsheet"]),
        "\u{FEFF}body\none\n"
    );
    let mismatch = scratch.attempt(&["query", DB, "SELECT 1", "-o", "a.xlsx", "--format", "csv"]);
    assert_eq!(mismatch.status.code(), Some(2));
}

#[test]
fn no_result_takes_the_place_of_a_database_or_an_input() {
    let scratch = notes();
    std::fs::copy(scratch.path(DB), scratch.path("other.db")).unwrap();
    scratch.write("other.stp", crate::common::part21(""));
    let commands: [&[&str]; 3] = [
        &["query", DB, "SELECT 1"],
        &["report", DB, "files"],
        &["export", DB, "--format", "postgres"],
    ];
    for target in [DB, "other.db", "input.stp", "other.stp", "schema.exp"] {
        let before = read(scratch.path(target)).unwrap();
        for command in commands {
            let message = scratch.fail(&[command, &["-o", target]].concat());
            assert!(message.contains("refusing to overwrite"), "{message}");
        }
        assert_eq!(read(scratch.path(target)).unwrap(), before);
    }
}

#[test]
fn a_query_that_fails_partway_leaves_the_earlier_file() {
    let scratch = notes();
    scratch.write("rows.csv", "earlier");
    let sql = "SELECT json(iif(_id = 1, '1', body)) FROM note";
    assert!(
        scratch
            .fail(&["query", DB, sql, "-o", "rows.csv"])
            .contains("malformed JSON")
    );
    assert_eq!(read_to_string(scratch.path("rows.csv")).unwrap(), "earlier");
}
