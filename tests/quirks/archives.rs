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
