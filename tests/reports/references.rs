//! Which imported file a reference means.

use std::io::{Cursor, Write};

use serde_json::json;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::common::{DB, Scratch};
use crate::{import, part, step, stub, usage};

#[test]
fn a_location_resolves_relative_to_its_file_first() {
    let cases = [
        ("", "bolt.stp", "x/asm"),
        ("", "BOLT.STP", "x/asm"),
        ("", r"..\Lib\Bolt.stp", "x/lib"),
        ("../lib/", "bolt.stp", "x/lib"),
        ("./../../y/lib/bolt.stp", "B-100.A", "y/lib"),
        ("", "../my%20lib/bolt.stp", "x/my lib"),
        (r"C:\gone", "bolt.stp", "x/asm"),
        ("", "nut.stp", "x/lib"),
        ("", r"D:\project\old\nut.stp", "y/old"),
        ("", "packed.stp", "x/asm"),
    ];
    let stubs = (1..)
        .zip(cases)
        .map(|(index, (folder, name, _))| stub(index * 10, "part", folder, name));
    let mut files = vec![("x/asm/top.stp", step(&stubs.collect::<Vec<_>>()))];
    let others = [
        "bolt.stp",
        "nut.stp",
        "x/asm/bolt.stp",
        "x/asm/packed.stpZ",
        "x/lib/bolt.stp",
        "x/lib/nut.stp",
        "x/my lib/bolt.stp",
        "y/lib/bolt.stp",
        "y/old/nut.stp",
    ];
    files.extend(others.map(|path| (path, step(&[part(10, path)]))));
    let found = import(&files).rows(
        "SELECT substr(product_id, 1, length(product_id) - length(part.file) - 1)
         FROM report_external_references AS reference
         LEFT JOIN report_parts AS part ON part.file_id = resolved_file_id ORDER BY reference._id",
    );
    assert_eq!(found, json!(cases.map(|(_, _, folder)| [folder])));
}

#[test]
fn an_absolute_location_beats_a_namesake_beside_the_file() {
    let scratch = Scratch::new();
    let far = scratch
        .write("far/bolt.stp", step(&[part(10, "far")]))
        .canonicalize()
        .unwrap();
    scratch.write("near/bolt.stp", step(&[part(10, "near")]));
    let location = format!("file://{}", far.display());
    scratch.write(
        "near/top.stp",
        step(&[
            part(10, "top"),
            stub(20, "bolt", "", &location),
            usage(100, 10, 20),
        ]),
    );
    scratch.run(&["import", DB, "near", "far", "--schema", "core"]);
    assert_eq!(
        scratch.rows("SELECT defined_id FROM report_bom WHERE level = 1"),
        json!([["far"]])
    );
}

fn zipped(member: &str, content: &str) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file(member, SimpleFileOptions::default())
        .unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_name_finds_its_file_however_it_is_spelled_or_packed() {
    // The location, and the file that it means.
    let cases = [
        ("Geh%C3%A4use%20%28alt%29.stp", "Geh\u{e4}use (alt).stp"),
        ("Geha\u{308}use (alt).stp", "Geh\u{e4}use (alt).stp"),
        ("GEH\u{c4}USE (ALT).STP", "Geh\u{e4}use (alt).stp"),
        ("T\u{fc}r.stp", "Tu\u{308}r.stp"),
        ("file:///C:/x/%D0%B2%D0%90%D0%BB.stp", "deep/Вал.stp"),
        ("\u{d55c}.stp", "\u{1112}\u{1161}\u{11ab}.stp"),
        ("gro%C3%9F/pin.stp", "gro\u{df}/pin.stp"),
        ("100%.stp", "100%.stp"),
        ("a%20b.stp", "a%20b.stp"),
        ("a b.stp", "a%20b.stp"),
        ("rail.stp", "delivery.zip"),
        ("post.stp", "post.stp.zip"),
        ("pin.stpZ", "pin.stp"),
    ];
    let scratch = Scratch::new();
    for (_, path) in cases {
        let content = step(&[part(10, path)]);
        let bytes = match path {
            "delivery.zip" => zipped("parts/rail.stp", &content),
            "post.stp.zip" => zipped("export.stp", &content),
            _ => content.into_bytes(),
        };
        scratch.write(&format!("in/{path}"), bytes);
    }
    let locations = cases
        .iter()
        .map(|case| case.0)
        .chain(["Tor.stp", "delivery.stp"]);
    let stubs = (1..)
        .zip(locations)
        .map(|(index, location)| stub(index * 10, "part", "", location));
    scratch.write("in/top.stp", step(&stubs.collect::<Vec<_>>()));
    scratch.run(&["import", DB, "in", "in/delivery.zip", "--schema", "core"]);
    let sql = "SELECT coalesce(product_id, status) FROM report_external_references AS reference
               LEFT JOIN report_parts AS part ON part.file_id = resolved_file_id ORDER BY reference._id";
    let expected: Vec<_> = cases
        .iter()
        .map(|case| [case.1])
        .chain([["missing"]; 2])
        .collect();
    assert_eq!(scratch.rows(sql), json!(expected));
}
