//! gzip, zip and standard input.

use std::io::{Cursor, Write};

use serde_json::json;
use zip::CompressionMethod::{self, Deflated, Stored};
use zip::write::SimpleFileOptions;

use crate::common::DB;
use crate::{Batch, prepared, tagged};

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(method: CompressionMethod, members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer
            .start_file(
                name,
                SimpleFileOptions::default().compression_method(method),
            )
            .unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Where the fields of a member lie in its local header. In the directory they lie two bytes on.
const FLAGS: usize = 6;
const METHOD: usize = 8;
pub const UNPACKED_SIZE: usize = 22;

/// Overwrites a field of the first member.
pub fn patched(mut archive: Vec<u8>, field: usize, value: &[u8]) -> Vec<u8> {
    let directory = archive
        .windows(4)
        .position(|mark| mark == b"PK\x01\x02")
        .unwrap();
    for at in [field, directory + 2 + field] {
        archive[at..][..value.len()].copy_from_slice(value);
    }
    archive
}

#[test]
fn an_archive_is_known_by_its_first_bytes() {
    let file = tagged("packed");
    let archives = [
        gzip(&file),
        [gzip(&file[..50]), gzip(&file[50..])].concat(),
        [gzip(&file), vec![0; 1]].concat(),
        [
            gzip(&file[..50]),
            vec![0; 70_000],
            gzip(&file[50..]),
            vec![0; 512],
        ]
        .concat(),
        zip(Deflated, &[("a.stp", &file)]),
        zip(Stored, &[("deep/er/A.IFC", &file)]),
        zip(Deflated, &[("no extension", &file)]),
        zip(
            Deflated,
            &[
                ("read.me", b"hello"),
                ("__MACOSX/._a.stp", b"\0\x05"),
                ("b.stp/", b""),
                ("a.stp", &file),
            ],
        ),
        patched(
            zip(Stored, &[("secret.pdf", b"%PDF"), ("a.stp", &file)]),
            FLAGS,
            &[1],
        ),
        patched(
            zip(Stored, &[("lzma.pdf", b"%PDF"), ("a.stp", &file)]),
            METHOD,
            &[14],
        ),
    ];
    let batch = Batch::new(archives.clone());
    for index in 0..archives.len() {
        assert_eq!(batch.texts(index), json!(["packed"]), "{index}");
    }
}

#[test]
fn each_member_of_a_zip_is_a_file_and_a_bad_one_is_named() {
    let scratch = prepared();
    let (left, right) = (tagged("left"), tagged("right"));
    let members: [(&str, &[u8]); 4] = [
        ("locked.stp", &left),
        ("l/a.stp", &left),
        ("cut.stp", &left[..99]),
        (r"r\a.stp", &right),
    ];
    scratch.write("kit.zip", patched(zip(Deflated, &members), FLAGS, &[1]));
    let stderr = scratch.fail(&["import", DB, "kit.zip"]);
    assert!(
        stderr.contains("kit.zip/locked.stp: this is encrypted"),
        "{stderr}"
    );
    assert!(
        stderr.contains("kit.zip/cut.stp:5: the file is truncated"),
        "{stderr}"
    );
    assert_eq!(
        scratch.rows("SELECT text FROM tag"),
        json!([["left"], ["right"]])
    );
    assert!(
        scratch
            .run(&["export", DB, "--file", "r/a.stp", "-o", "-"])
            .contains("'right'")
    );
    assert!(
        scratch
            .fail(&["export", DB, "--file", "r/a.stp", "-o", "kit.zip"])
            .contains("imported file")
    );
}

/// An archive of two files whose names are these bytes, with no flag that says they are UTF-8.
fn with_names(names: [&[u8]; 2]) -> Vec<u8> {
    let stand_ins =
        [("Q", names[0]), ("Z", names[1])].map(|(letter, name)| letter.repeat(name.len()));
    let mut archive = zip(
        Stored,
        &[
            (&stand_ins[0], &tagged("first")),
            (&stand_ins[1], &tagged("second")),
        ],
    );
    for (stand_in, name) in stand_ins.iter().zip(names) {
        while let Some(at) = memchr::memmem::find(&archive, stand_in.as_bytes()) {
            archive[at..][..name.len()].copy_from_slice(name);
        }
    }
    archive
}

#[test]
fn names_in_a_zip_are_read_as_the_format_says_or_in_the_given_encoding() {
    let cases: [(_, [&[u8]; 2], _); 4] = [
        (None, [b"\x8El.stp", b"\x99l.stp"], ["Äl.stp", "Öl.stp"]),
        (
            Some("cp866"),
            ["Вал.stp".as_bytes(), b"a.stp"],
            ["Вал.stp", "a.stp"],
        ),
        // The second byte of the first name is that of a backslash.
        (
            Some("shift_jis"),
            [b"\x95\x5C.stp", b"a.stp"],
            ["表.stp", "a.stp"],
        ),
        // The first name happens to be valid UTF-8 too.
        (
            Some("gbk"),
            [b"\xC2\xA5.stp", b"\xD6\xE1.stp"],
            ["楼.stp", "轴.stp"],
        ),
    ];
    for (encoding, names, expected) in cases {
        let batch = Batch::encoded(encoding, [with_names(names)]);
        assert_eq!(
            batch.scratch.rows("SELECT name FROM _file ORDER BY id"),
            json!(expected.map(|name| [name]))
        );
    }
}

#[test]
fn a_zip_read_again_in_its_encoding_replaces_its_own_members() {
    let scratch = prepared();
    scratch.write(
        "kit.zip",
        with_names([b"\x82\xA0\xAB.stp", b"\x8E\xE1\xEC.stp"]),
    );
    scratch.run(&["import", DB, "kit.zip", "--replace"]);
    scratch.run(&["import", DB, "kit.zip", "--replace", "--encoding", "cp866"]);
    assert_eq!(
        scratch.rows(
            "SELECT name, text FROM _file, tag WHERE _id BETWEEN base AND last_id ORDER BY id"
        ),
        json!([["Вал.stp", "first"], ["Ось.stp", "second"]])
    );
}

#[test]
fn an_archive_that_cannot_be_read_says_why() {
    let file = tagged("packed");
    let stored = zip(Stored, &[("a.stp", &file)]);
    let flipped = |mut bytes: Vec<u8>, at: usize| {
        bytes[at] ^= 1;
        bytes
    };
    let cases = [
        (patched(stored.clone(), FLAGS, &[1]), "encrypted"),
        (
            patched(stored.clone(), METHOD, &[12]),
            "a method other than deflate",
        ),
        (
            flipped(
                stored.clone(),
                stored.windows(6).position(|it| it == b"packed").unwrap(),
            ),
            "wrong checksum",
        ),
        (patched(stored, UNPACKED_SIZE, &[99]), "damaged"),
        (flipped(gzip(&file), gzip(&file).len() - 6), "damaged"),
        (zip(Stored, &[]), "holds no Part 21 file"),
        (
            zip(Stored, &[("a.ifcxml", b"<ifc/>")]),
            "holds no Part 21 file",
        ),
        (
            zip(Stored, &[("a.stpZ", &gzip(&file))]),
            "an archive within an archive",
        ),
        (
            gzip([&[b'a'; 257][..], b"ustar", &[0; 250], &file].concat()),
            "a tar archive",
        ),
        (gzip("<?xml version='1.0'?>"), "XML"),
        (gzip(""), "empty"),
        (
            [&gzip(&file)[..], b"\0\0 and then some"].concat(),
            "damaged",
        ),
        (
            zip(Stored, &[("d/a.stp", &file), (r"d\a.stp", &file)]),
            "the same name",
        ),
        (with_names([b"a.stp", b"a.stp"]), "the same name"),
    ];
    let batch = Batch::new(cases.iter().map(|(archive, _)| archive.clone()));
    for (index, (_, cause)) in cases.iter().enumerate() {
        assert!(
            batch.refusal(index).contains(cause),
            "{}",
            batch.refusal(index)
        );
    }
}

#[test]
fn an_archive_cut_at_any_byte_is_refused_as_truncated() {
    for archive in [gzip(tagged("a")), zip(Deflated, &[("a.stp", &tagged("a"))])] {
        let batch = Batch::new((4..archive.len()).map(|length| &archive[..length]));
        for index in 0..batch.outcomes.len() {
            assert!(
                batch.refusal(index).contains("truncated"),
                "{}",
                batch.refusal(index)
            );
        }
    }
}

#[test]
fn standard_input_is_a_file_known_by_its_content() {
    let scratch = prepared();
    for content in [
        tagged("one"),
        gzip(tagged("two")),
        zip(Deflated, &[("a.stp", &tagged("three"))]),
        tagged("one"),
    ] {
        let mut command = scratch.command(&["import", DB, "-"]);
        let stdin = std::fs::File::open(scratch.write("piped", content)).unwrap();
        assert!(command.stdin(stdin).output().unwrap().status.success());
    }
    assert_eq!(
        scratch.rows("SELECT text FROM tag"),
        json!([["one"], ["two"], ["three"]])
    );
    assert!(
        scratch
            .fail(&["import", DB, "-"])
            .contains("stdin: the file is empty")
    );
}
