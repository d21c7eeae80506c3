//! What holds for a schema of no known family.

use crate::common::{DB, Scratch, data_section, part21};

const DECLARATIONS: &str = "
    ENTITY node; name : STRING; next : OPTIONAL node; others : LIST OF node; END_ENTITY;";

const NODES: &str = "\
#1=NODE('a',#2,());
#2=NODE('b',$,(#3,#1));
#3=NODE('c',$,());
#4=NODE('above',#1,());
#5=NODE('odd',WRAPPED(#3),(),#6);
#6=GADGET((#7));
#7=NODE('d',#99,());";

fn nodes() -> Scratch {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, NODES);
    scratch
}

fn numbers(scratch: &Scratch, sql: &str, more: &[&str]) -> String {
    let text = scratch.run(&[&["export", DB, "-o", "-", "--select", sql], more].concat());
    let data = data_section(&text);
    Vec::from_iter(data.lines().map(|line| line.split('=').next().unwrap())).join(" ")
}

#[test]
fn a_selection_brings_what_it_refers_to_through_cycles_misfits_and_unknown_entities() {
    let scratch = nodes();
    assert_eq!(numbers(&scratch, "SELECT 1", &[]), "#1 #2 #3");
    assert_eq!(numbers(&scratch, "VALUES (3), (NULL), (3)", &[]), "#3");
    let by_name = "SELECT name, _id FROM node WHERE name = 'odd'";
    assert_eq!(numbers(&scratch, by_name, &[]), "#3 #5 #6 #7");
}

#[test]
fn a_reference_that_dangled_before_is_kept_with_a_warning() {
    let output = nodes().attempt(&["export", DB, "-o", "-", "--select", "SELECT 7"]);
    assert!(String::from_utf8_lossy(&output.stdout).contains("#7=NODE('d',#99,());"));
    let notes = String::from_utf8_lossy(&output.stderr);
    assert!(notes.contains("1 dangling reference"), "{notes}");
}

#[test]
fn a_bad_selection_says_why_and_changes_nothing() {
    let scratch = nodes();
    scratch.write("second.stp", part21("#1=NODE('z',$,());"));
    scratch.run(&["import", DB, "second.stp"]);
    scratch.write("out.stp", "earlier");
    let before = std::fs::read(scratch.path(DB)).unwrap();
    for (sql, cause) in [
        ("SELECT _id FROM node WHERE 0", "the selection is empty"),
        ("SELECT _id FROM node", "several files"),
        ("SELECT name FROM node", "'a', which is not the _id"),
        ("SELECT 99", "99, which is not the _id"),
        ("SELECT -1", "-1, which is not the _id"),
        ("SELECT name, next FROM node", "but has name, next"),
        ("DELETE FROM node RETURNING _id", "read-only"),
        ("SELECT _id FROM nodes", "no such table"),
    ] {
        let message = scratch.fail(&["export", DB, "-o", "out.stp", "--select", sql]);
        assert!(message.contains(cause), "{sql}: {message}");
    }
    let all = "SELECT _id FROM node";
    assert_eq!(numbers(&scratch, all, &["--file", "second.stp"]), "#1");
    assert_eq!(std::fs::read(scratch.path("out.stp")).unwrap(), b"earlier");
    assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
}

#[test]
fn an_extract_keeps_its_own_anchors_references_and_sections_and_no_damaged_statement() {
    let scratch = Scratch::new();
    let file = part21("").replace(
        "DATA;\n\n",
        "ANCHOR;\n<kept>=#1;\n<gone#1>=#2;\nENDSEC;\n\
         REFERENCE;\n#8=<other.stp#9>;\n#9=<other.stp#8>;\nENDSEC;\n\
         DATA('one',('TEST'));\n#1=NODE('a',#3,(#8));\n#2=NODE('b',#9,());\n#4=NODE(;\nENDSEC;\n\
         DATA('two',('TEST'));\n#3=NODE('c',$,());\n",
    );
    scratch.write("schema.exp", crate::common::schema(DECLARATIONS));
    scratch.write("input.stp", file);
    scratch.run(&["import", DB, "input.stp", "--schema", "schema.exp"]);
    let output = scratch.attempt(&["export", DB, "-o", "-", "--select", "SELECT 1"]);
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        text.split_once("ENDSEC;\n").unwrap().1,
        "ANCHOR;\n<kept>=#1;\nENDSEC;\nREFERENCE;\n#8=<other.stp#9>;\nENDSEC;\n\
         DATA('one',('TEST'));\n#1=NODE('a',#3,(#8));\nENDSEC;\n\
         DATA('two',('TEST'));\n#3=NODE('c',$,());\nENDSEC;\nEND-ISO-10303-21;\n"
    );
    assert_eq!(output.stderr, b"exported 2 instances\n");
}
