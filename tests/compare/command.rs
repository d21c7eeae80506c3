//! The command: its sides, its formats and its exit status.

use serde_json::{Value as Json, json};

use crate::common::{DB, Scratch, corpus, project, snapshot};
use crate::model::Model;

fn gearboxes() -> [String; 2] {
    ["samples/gearbox.step", "samples/revisions/gearbox_b.step"].map(project)
}

#[test]
fn the_text_is_a_summary_and_then_a_list() {
    let [old, new] = gearboxes();
    snapshot(
        "compare",
        "gearbox",
        &Scratch::new().run(&["compare", &old, &new]),
    );
}

#[test]
fn rows_have_the_formats_of_query() {
    let scratch = Scratch::new();
    let [old, _] = gearboxes();
    scratch.write(
        "new.stp",
        Model::gearbox().edit("'Cover','',", "'Lid','',").text(),
    );
    let rows: Json =
        serde_json::from_str(&scratch.run(&["compare", &old, "new.stp", "--format", "json"]))
            .unwrap();
    let row = json!({"change": "changed", "key": "GB-120", "entity": "product", "name": "Lid", "aspect": "attributes", "field": "name", "old": "Cover", "new": "Lid"});
    assert_eq!(rows, json!([row]));
    scratch.run(&["compare", &old, "new.stp", "-o", "changes.csv"]);
    assert_eq!(
        std::fs::read_to_string(scratch.path("changes.csv")).unwrap(),
        "change,key,entity,name,aspect,field,old,new\nchanged,GB-120,product,Lid,attributes,name,Cover,Lid\n"
    );
    assert!(
        scratch
            .fail(&["compare", &old, "new.stp", "-o", "new.stp"])
            .contains("refusing to overwrite")
    );
}

#[test]
fn the_exit_code_tells_whether_anything_changed() {
    let (scratch, [old, new]) = (Scratch::new(), gearboxes());
    assert_eq!(
        scratch.run(&["compare", &old, &old, "--exit-code"]),
        "no changes in 10 objects\n"
    );
    assert_eq!(scratch.fail(&["compare", &old, &new, "--exit-code"]), "");
}

#[test]
fn two_revisions_in_one_database_compare_as_their_files_do() {
    let (scratch, [old, new]) = (Scratch::new(), gearboxes());
    scratch.run(&["import", DB, &old, &new]);
    let bytes = std::fs::read(scratch.path(DB)).unwrap();
    let expected = scratch.run(&["compare", &old, &new]);
    let names = ["--old-file", "gearbox.step", "--new-file", "gearbox_b.step"];
    assert_eq!(
        scratch.run(&[&["compare", DB, DB], &names[..]].concat()),
        expected
    );
    assert_eq!(
        scratch.run(&[&["compare", &old, DB], &names[2..]].concat()),
        expected
    );
    assert!(
        scratch
            .fail(&["compare", DB, DB])
            .contains("name one with --old-file or --new-file")
    );
    assert!(std::fs::read(scratch.path(DB)).unwrap() == bytes);
}

#[test]
fn an_edit_in_sql_is_a_change_from_the_imported_file() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY part; code : STRING; mass : REAL; UNIQUE ur1 : code; END_ENTITY;",
        "#1=PART('A',1.);",
    );
    scratch
        .connect()
        .execute("UPDATE part SET mass = 2", [])
        .unwrap();
    let text = scratch.run(&["compare", "input.stp", DB]);
    assert!(text.contains("mass: 1 -> 2"), "{text}");
}

#[test]
fn git_s_name_for_no_file_is_an_empty_revision() {
    let (scratch, [old, _]) = (Scratch::new(), gearboxes());
    assert!(
        scratch
            .run(&["compare", "/dev/null", &old])
            .starts_with("10 added, 0 removed")
    );
    assert!(
        scratch
            .run(&["compare", &old, "/dev/null"])
            .starts_with("0 added, 10 removed")
    );
}

#[test]
fn control_characters_stay_off_the_terminal() {
    let (scratch, [old, _]) = (Scratch::new(), gearboxes());
    scratch.write(
        "new.stp",
        Model::gearbox()
            .edit("'Cover','',", "'\\X\\1B[2J','',")
            .text(),
    );
    let text = scratch.run(&["compare", &old, "new.stp"]);
    assert!(text.contains("[2J") && !text.contains('\x1b'), "{text:?}");
}

#[test]
fn what_cannot_be_compared_gets_a_clear_error() {
    let (scratch, [old, _]) = (Scratch::new(), gearboxes());
    let (house, ifc) = (
        project("samples/house.ifc"),
        project("samples/ifc/ifc4_subset.exp"),
    );
    let text = Model::gearbox().text();
    scratch.write("cut.stp", &text[..text.len() / 2]);
    for (arguments, message) in [
        (&["missing.stp"][..], "missing.stp"),
        (&["cut.stp"], "cut.stp:"),
        (&["."], "is a folder"),
        (&[&house], "schema fetch ifc4"),
        (&[&house, "--schema", &ifc], "different families"),
        (&[&old, "--new-file", "other.stp"], "has no file other.stp"),
    ] {
        let error = scratch.fail(&[&["compare", &old], arguments].concat());
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(
        scratch
            .attempt(&["compare", &old, &old, "--tolerance=-1"])
            .status
            .code(),
        Some(2)
    );
}

#[test]
fn a_model_migrated_to_another_edition_keeps_its_objects_in_place() {
    let Some(root) = corpus("") else { return };
    let (scratch, house) = (
        Scratch::new(),
        format!("{root}/corpus/ifc/IfcOpenHouse_IFC4.ifc"),
    );
    let [ifc4, ifc4x3] = ["ifc4", "ifc4x3"].map(|name| format!("{root}/schemas/long/{name}.exp"));
    scratch.run(&["import", DB, &house, "--schema", &ifc4]);
    scratch.run(&["migrate", DB, "--to", &ifc4x3]);
    let text = scratch.run(&["compare", &house, DB, "--schema", &ifc4]);
    assert!(
        text.starts_with("0 added, 0 removed") || text.starts_with("no changes"),
        "{text}"
    );
    assert!(
        !text.contains("  placement") && !text.contains("  geometry"),
        "{text}"
    );
}
