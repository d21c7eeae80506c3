//! The published schemas and real files.

use std::collections::BTreeSet;

use serde_json::json;
use stepdb::Library;

use crate::common::{DB, Scratch, corpus};

fn mistakes(library: &Library, schema: &str) -> Vec<String> {
    let warnings = library.load(schema, None).unwrap().warnings().unwrap();
    warnings.iter().map(|it| it.message().to_owned()).collect()
}

#[test]
fn every_expression_of_the_long_forms_compiles() {
    let Some(folder) = corpus("schemas/long") else {
        return;
    };
    let home = tempfile::tempdir().unwrap();
    let paths: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(paths.len() >= 12);
    for path in paths {
        assert_eq!(
            mistakes(&Library::new().home(&home), path.to_str().unwrap()),
            [""; 0],
            "{path:?}"
        );
    }
}

#[test]
fn the_short_forms_of_ap203_edition_2_compile() {
    let Some(folder) = corpus("schemas/library") else {
        return;
    };
    let home = tempfile::tempdir().unwrap();
    let library = Library::new().home(&home).include(folder);
    let name = "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies";
    assert_eq!(mistakes(&library, &format!("{name}_arm")), [""; 0]);
    // Three functions construct entities that no schema declares.
    let faulty = mistakes(&library, &format!("{name}_mim"));
    let names: BTreeSet<_> = faulty
        .iter()
        .filter_map(|it| it.split('`').nth(1))
        .collect();
    let undeclared = [
        "cos_expression",
        "sin_expression",
        "unary_minus_expression",
        "unary_numeric_call_expression",
    ];
    assert_eq!((faulty.len(), names), (9, undeclared.into()));
}

#[test]
fn a_database_under_core_breaks_the_rules_that_one_under_ap214_does() {
    let (Some(file), Some(ap214)) = (
        corpus("corpus/step/dm1-id-214.stp"),
        corpus("schemas/long/ap214.exp"),
    ) else {
        return;
    };
    let (core, own) = (Scratch::new(), Scratch::new());
    core.run(&["import", DB, &file]);
    own.run(&["import", DB, &file, "--schema", &ap214]);
    let broken = own.broken(&[]);
    assert!(
        !broken.is_empty() && broken.iter().all(|it| !it.starts_with("unevaluated")),
        "{broken:?}"
    );
    assert_eq!(core.broken(&["--schema", &ap214]), broken);
    own.run(&["derive", DB, "direction.dim"]);
    assert_eq!(
        own.rows("SELECT DISTINCT value FROM direction__dim"),
        json!([[3]])
    );
}

/// docs/rules.md works out why these rules hold, where the SwiftSDAI logs have them broken.
#[test]
fn the_nist_parts_break_what_the_peer_found_short_of_the_known_differences() {
    let (Some(findings), Some(ap242)) = (
        corpus("rules/findings.json"),
        corpus("schemas/long/ap242.exp"),
    ) else {
        return;
    };
    let findings: serde_json::Value =
        serde_json::from_slice(&std::fs::read(findings).unwrap()).unwrap();
    let path = "corpus/step/nist_ctc_03_asme1_ap242.stp";
    let line =
        |it: &serde_json::Value| format!("where_rule {} #{}", it[0].as_str().unwrap(), it[1]);
    let theirs: BTreeSet<_> = findings[path]["nearly"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect();
    let scratch = Scratch::new();
    scratch.run(&["import", DB, &corpus(path).unwrap(), "--schema", &ap242]);
    let ours = scratch
        .broken(&[])
        .into_iter()
        .filter(|it| !it.starts_with("global_rule"));
    let ours: BTreeSet<_> = ours.map(|it| it.to_lowercase()).collect();
    assert!(ours.is_subset(&theirs), "{:?}", ours.difference(&theirs));
    let is_known = |it: &String| {
        it.contains(" annotation_placeholder_occurrence.") || it.contains("_wireframe_")
    };
    assert_eq!(
        (ours.len(), theirs.difference(&ours).all(is_known)),
        (278, true)
    );
}
