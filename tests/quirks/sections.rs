//! Headers, the sections of edition 3, and text outside the exchange structure.

use serde_json::json;

use crate::common::{DB, part21};
use crate::{Batch, prepared};

fn with_header(header: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n#1=TAG('a');\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

#[test]
fn a_loose_header_gives_what_it_has() {
    let cases = [
        ("", "[null,null,null]"),
        (
            "FILE_SCHEMA('TEST');FILE_NAME('n',$,'me');",
            r#"["n","[\"me\"]","TEST"]"#,
        ),
        (
            "file_name('n','',(),(),$,$,$,'extra');file_schema(('TEST { 1 2 }','B'));",
            r#"["n","[]","TEST"]"#,
        ),
        (
            "FILE_NAME(/* name */ 'n', /* time */ '', /* author */ ('a','b'));",
            r#"["n","[\"a\",\"b\"]",null]"#,
        ),
        (
            "FILE_NAME('Bob's','',('O'Neill'));\nFILE_SCHEMA(('TEST'));",
            r#"["Bob's","[\"O'Neill\"]","TEST"]"#,
        ),
        (
            r"FILE_NAME('C:\cad\','');FILE_SCHEMA(());",
            r#"["C:\\cad\\",null,null]"#,
        ),
        (
            "FILE_NAME('a) FILE_b')FILE_SCHEMA(('TEST'))",
            r#"["a) FILE_b",null,"TEST"]"#,
        ),
        (
            "!OWN(1);DATA_ORIGIN('x');HEADER_NOTE('y');FILE_NAME('n');",
            r#"["n",null,null]"#,
        ),
    ];
    let batch = Batch::new(cases.map(|(header, _)| with_header(header)));
    for batch in [&batch, &batch.again()] {
        for (index, (header, fields)) in cases.iter().enumerate() {
            let found = batch.column(
                index,
                "SELECT json_array(original_name, author, schema_name) FROM this",
            );
            assert_eq!(found, json!([fields]), "{header}");
            assert_eq!(
                (batch.texts(index), batch.problems(index)),
                (json!(["a"]), json!([])),
                "{header}"
            );
        }
    }
    assert!(
        batch
            .export(7)
            .contains("!OWN(1);\nDATA_ORIGIN('x');\nHEADER_NOTE('y');\n")
    );
}

#[test]
fn an_unreadable_header_entity_is_kept_and_spares_the_rest() {
    let cases = [
        "FILE_NAME('open)",
        "FILE_NAME('a'",
        "FILE_NAME(('a')",
        "written by hand",
    ];
    let batch =
        Batch::new(cases.map(|bad| with_header(&format!("{bad};\nFILE_SCHEMA(('TEST'));"))));
    for batch in [&batch, &batch.again()] {
        for (index, bad) in cases.iter().enumerate() {
            assert_eq!(
                batch.column(index, "SELECT schema_name FROM this"),
                json!(["TEST"]),
                "{bad}"
            );
            assert_eq!(
                (batch.texts(index), batch.fragments(index)),
                (json!(["a"]), json!([bad]))
            );
        }
    }
}

#[test]
fn no_text_beside_a_marker_is_dropped() {
    let file = part21("#1=TAG('a');");
    let cases = [
        ("HEADER;", "HEADER by hand;", json!(["by hand"])),
        ("DATA;", "DATA follows;", json!(["follows"])),
        ("ENDSEC;\nEND", "ENDSEC of data;\nEND", json!(["of data"])),
        (
            "END-ISO-10303-21;",
            "END-ISO-10303-21 that's all;",
            json!(["that's all;"]),
        ),
        (
            "END-ISO",
            "HEADER;\nFILE_NAME('late');\nENDSEC;\nEND-ISO",
            json!(["HEADER", "FILE_NAME('late')"]),
        ),
    ];
    let batch = Batch::new(
        cases
            .iter()
            .map(|(marker, with, _)| file.replace(marker, with)),
    );
    for (index, (_, _, kept)) in cases.iter().enumerate() {
        assert_eq!(batch.fragments(index), *kept);
        assert_eq!(
            (batch.texts(index), &batch.problems(index)[0]),
            (json!(["a"]), &json!("syntax"))
        );
    }
}

#[test]
fn text_around_the_file_is_reported_kept_and_exported_whatever_its_size() {
    let file = part21("#1=TAG('a');");
    let leftover = "#7=TAG('of a longer file');\n".repeat(50_000) + "ENDSEC;\nEND-ISO-10303-21;";
    let cases = [
        ("Subject: it's here\n\n", ""),
        ("", "sent from my phone"),
        ("", &leftover),
    ];
    let batch = Batch::new(cases.map(|(before, after)| format!("{before}{file}{after}")));
    for batch in [&batch, &batch.again()] {
        for (index, (before, after)) in cases.iter().enumerate() {
            assert!(
                batch.fragments(index) == json!([format!("{before}{after}").trim()]),
                "{index}"
            );
            assert_eq!(
                (batch.texts(index), batch.problems(index)),
                (json!(["a"]), json!(["syntax"]))
            );
        }
    }
}

#[test]
fn padding_is_no_problem() {
    let file = part21("#1=TAG('a');;");
    let batch = Batch::new([
        format!("\n\n {file}\x1A"),
        format!("{file}{}", "\0".repeat(100_000)),
    ]);
    assert_eq!(
        (batch.problems(0), batch.problems(1)),
        (json!([]), json!([]))
    );
}

const EDITION_3: &str = "\
ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'4;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('TEST'));
SECTION_LANGUAGE('labels','sv');
ENDSEC;
ANCHOR;
<main>=#2;
<note>='a;b'{lang:'en'};
<all>=(#2,<kit.stp#x>);
ENDSEC;
REFERENCE;
#90=<http://localhost/it's;v=1/*/kit.stp#7=a>;
@91=<values.stp#pi>;
ENDSEC;
DATA('items',('TEST'));
#2=ITEM('i',(#1,#90));
#4=TAG('d');
ENDSEC;
DATA('none',('TEST'));
ENDSEC;
DATA('labels',('TEST'));
#1=TAG('a');
#3=TAG('c');
ENDSEC;
END-ISO-10303-21;
SIGNATURE
c2lnbmVk/+==
ENDSEC;
";

#[test]
fn edition_3_goes_in_without_a_problem_and_comes_out_the_same() {
    let batch = Batch::new([EDITION_3]);
    for batch in [&batch, &batch.again()] {
        assert_eq!(batch.problems(0), json!([]));
        assert_eq!(batch.texts(0), json!(["a", "c", "d"]));
        assert_eq!(batch.export(0), EDITION_3);
    }
    batch.scratch.run(&["check", DB]);
}

#[test]
fn export_warns_that_a_signature_no_longer_holds() {
    let scratch = prepared();
    scratch.write("a.stp", EDITION_3);
    scratch.run(&["import", DB, "a.stp"]);
    let stderr = scratch.attempt(&["export", DB, "-o", "b.stp"]).stderr;
    assert!(String::from_utf8(stderr).unwrap().contains("signature"));
}

#[test]
fn a_damaged_anchor_or_reference_spares_the_data() {
    let damage = [
        ("'a;b'{lang:'en'}", "'open"),
        ("<main>", "<main"),
        ("#pi>", "#pi"),
    ];
    let batch = Batch::new(
        damage.map(|(sound, damaged)| EDITION_3.replace("it's", "").replace(sound, damaged) + ">"),
    );
    for index in 0..damage.len() {
        assert_eq!(batch.texts(index), json!(["a", "c", "d"]), "{index}");
    }
}

#[test]
fn instances_whose_section_was_deleted_are_exported_in_the_first() {
    let batch = Batch::new([EDITION_3]);
    batch
        .scratch
        .connect()
        .execute_batch("DELETE FROM _fragment WHERE text LIKE 'DATA%labels%'")
        .unwrap();
    assert_eq!(batch.again().texts(0), json!(["a", "c", "d"]));
}

#[test]
fn a_string_or_comment_left_open_does_not_run_on_in_the_export() {
    let files = Batch::new([
        format!("sent by (O') {}", part21("#1=TAG('open);\n#2=TAG('kept');")),
        part21("#2=TAG('kept');#x');/* c','d;ENDSEC;ANCHOR;<e('open);\n#3=TAG('')x;"),
        part21("#2=TAG('kept');ENDSEC;ANCHOR;#3=A('a('');ENDSEC;b'}c"),
    ]);
    let again = files.again();
    for file in 0..3 {
        assert_eq!(again.texts(file), json!(["kept"]));
    }
}
