//! Files that cannot go in: the refusal names the cause, and nothing changes.

use serde_json::json;

use crate::archives::{UNPACKED_SIZE, gzip, patched, zip};
use crate::common::{DB, Scratch, part21};
use crate::{Batch, prepared, tagged};

#[track_caller]
fn assert_refused(cases: &[(&[u8], &str)]) {
    let batch = Batch::new(cases.iter().map(|&(file, _)| file));
    for (index, (_, cause)) in cases.iter().enumerate() {
        assert!(
            batch.refusal(index).contains(cause),
            "{index}: {}",
            batch.refusal(index)
        );
    }
    assert!(!batch.scratch.path(DB).exists());
}

#[test]
fn a_file_cut_at_any_byte_is_refused_and_changes_nothing() {
    let scratch = prepared();
    let file =
        part21("#1=TAG('ENDSEC;END-ISO-10303-21;');/* END-ISO-10303-21; */\n#2=ITEM('it's',(#1));");
    let whole = file.trim_end().len() - 1;
    for length in 1..whole {
        scratch.write(&format!("cut/{length}.stp"), &file[..length]);
    }
    let before = std::fs::read(scratch.path(DB)).unwrap();
    let stderr = scratch.fail(&["import", DB, "cut"]);
    let others: Vec<_> = stderr
        .lines()
        .filter(|line| !line.contains("is truncated"))
        .collect();
    assert_eq!((stderr.lines().count(), others), (whole - 1, vec![]));
    assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
}

#[test]
fn a_file_of_another_kind_is_named_for_what_it_is() {
    assert_refused(&[
        (b"", "empty"),
        (b"\xEF\xBB\xBF \r\n", "empty"),
        (b"\xEF\xBB\xBF<?xml version=\"1.0\"?><ifcXML/>", "XML"),
        (b"\xFF\xFE<\0a\0>\0", "XML"),
        (b"\n<!DOCTYPE html><p>ISO-10303-21;", "HTML"),
        (
            b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n",
            "git lfs pull",
        ),
        (b"SQLite format 3\0", "swapped"),
        (b"SCHEMA s; END_SCHEMA;", "--schema"),
        (b"7z\xBC\xAF\x27\x1C", "7-Zip"),
        (b"solid cube\nendsolid", "not a Part 21 file"),
        (b"#1=A();ENDSEC;END-ISO-10303-21;", "not a Part 21 file"),
        (&[0; 5000], "not a Part 21 file"),
    ]);
}

#[test]
fn two_files_in_one_are_refused_at_the_second() {
    let file = tagged("a");
    let cut = &file[..file.len() - "ENDSEC;\nEND-ISO-10303-21;\n".len()];
    assert_refused(&[
        (
            &[&file[..], &file].concat(),
            ":11: a second file starts here",
        ),
        (
            &[&file[..], b"\xEF\xBB\xBF", &file].concat(),
            ":11: a second file starts here",
        ),
        (&[cut, &file].concat(), ":9: a second file starts here"),
    ]);
}

#[test]
fn a_comment_that_is_never_closed_is_refused_where_it_opens() {
    let cause = ":8: the file is truncated, or a comment that opens here is never closed";
    assert_refused(&[
        (part21("/* a\n#1=TAG('a');").as_bytes(), cause),
        (part21("#1=TAG('a' /* a);").as_bytes(), cause),
    ]);
}

fn nested(depth: usize) -> String {
    part21(&format!(
        "#1=TAG({}{});",
        "(".repeat(depth),
        ")".repeat(depth)
    ))
}

#[test]
fn a_file_at_the_limits_goes_in() {
    let batch = Batch::new([nested(64), part21("#9000000000000000000=TAG('a');")]);
    assert_eq!(batch.export(0), nested(64));
    assert_eq!(batch.data(1), "#9000000000000000000=TAG('a');");
    let largest = format!("#{0}=WIDGET(#{0});", i64::MAX);
    let batch = Batch::new([part21(&largest), part21("#1=TAG('a');")]);
    assert_eq!(batch.data(0), largest);
    assert!(batch.refusal(1).contains("do not fit in 64 bits"));
    assert_eq!(
        batch.scratch.rows("SELECT count(*) FROM _file"),
        json!([[1]])
    );
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let names: String = (0..=20_000)
        .map(|index| format!("#{index}=E{index}();"))
        .collect();
    let lying = patched(
        zip(zip::CompressionMethod::Stored, &[("a.stp", &tagged("a"))]),
        UNPACKED_SIZE,
        &[0, 0, 0, 5],
    );
    assert_refused(&[
        (
            nested(65).as_bytes(),
            ":8: values are nested deeper than the limit of 64",
        ),
        (nested(100_000).as_bytes(), "nested deeper"),
        (
            part21(&format!("#1=TAG({});", "A(".repeat(100_000))).as_bytes(),
            "nested deeper",
        ),
        (
            format!("ISO-10303-21;FILE_NAME{};", "(".repeat(100_000)).as_bytes(),
            "nested deeper",
        ),
        (
            part21("#9223372036854775808=TAG('a');").as_bytes(),
            "id is larger than the limit",
        ),
        (
            part21("#1=ITEM('a',(#99999999999999999999));").as_bytes(),
            "id is larger than the limit",
        ),
        (part21(&names).as_bytes(), "more distinct entity names"),
        (
            part21(&format!("#1=({});", "TAG('a')".repeat(257))).as_bytes(),
            ":8: a complex instance has more parts than the limit of 256",
        ),
        (&lying, "expands past the limit"),
        (
            part21(&"ENDSEC ".repeat(10_000)).as_bytes(),
            "cannot be told apart",
        ),
    ]);
}

#[test]
fn a_gzip_bomb_is_refused() {
    let bomb = [gzip(tagged("a")), gzip(vec![0; 1 << 20]).repeat(1000)].concat();
    // Taking the digest of a known path reads all of a file without the cost of parsing it.
    let scratch = prepared();
    scratch.write("a.stpZ", tagged("a"));
    scratch.run(&["import", DB, "a.stpZ"]);
    scratch.write("a.stpZ", bomb);
    assert!(
        scratch
            .fail(&["import", DB, "a.stpZ", "--replace"])
            .contains("expands past the limit")
    );
}

#[test]
fn swapped_arguments_are_named_and_harm_neither_file() {
    let scratch = prepared();
    let files = [
        scratch.write("a.stp", tagged("a")),
        scratch.write("b", tagged("b")),
        scratch.path(DB),
    ];
    let contents = || files.each_ref().map(|file| std::fs::read(file).unwrap());
    let before = contents();
    for (database, input) in [
        ("a.stp", DB),
        ("b", DB),
        ("a.stp", "new.db"),
        ("new.stp", "a.stp"),
        (DB, DB),
    ] {
        assert!(
            scratch
                .fail(&["import", database, input])
                .contains("swapped"),
            "{database} {input}"
        );
    }
    assert!(
        scratch
            .fail(&["import", ".", DB])
            .contains("the database comes first")
    );
    assert!(contents() == before && !scratch.path("new.stp").exists());
}

#[test]
fn a_missing_file_or_folder_is_named() {
    let scratch = Scratch::new();
    assert!(
        scratch
            .fail(&["import", DB, "gone.stp"])
            .contains("gone.stp: ")
    );
    assert!(
        scratch
            .fail(&["import", "nowhere/a.db", "gone.stp"])
            .contains("nowhere: ")
    );
    assert!(!scratch.path(DB).exists());
}
