//! USE FROM and REFERENCE FROM.

use super::{definition, entity_names, error, model, names, schema};
use crate::express::SchemaText;
use crate::express::tests::snapshot;
use crate::resolve::compile_stored;

fn text(schemas: &[(&str, &str)]) -> String {
    schemas
        .iter()
        .map(|(name, body)| schema(name, body))
        .collect()
}

#[test]
fn use_is_passed_on_and_reference_is_not() {
    let model = model(&text(&[
        ("top", "REFERENCE FROM middle;"),
        (
            "middle",
            "USE FROM used; USE FROM listed (c); REFERENCE FROM referenced; REFERENCE FROM listed (d);",
        ),
        ("used", "ENTITY a; END_ENTITY;"),
        ("referenced", "ENTITY b; END_ENTITY;"),
        ("listed", "ENTITY c; END_ENTITY; ENTITY d; END_ENTITY;"),
    ]));
    assert_eq!(entity_names(&model), ["a", "c"]);
    assert_eq!(model.entities[0].module, "used");
}

#[test]
fn renames_follow_a_chain_around_a_cycle() {
    let model = model(&text(&[
        (
            "top",
            "USE FROM left (third AS Fourth); ENTITY sub SUBTYPE OF (fourth); END_ENTITY;",
        ),
        (
            "left",
            "USE FROM right (second AS third); ENTITY first; END_ENTITY;",
        ),
        ("right", "USE FROM left (first AS second);"),
    ]));
    assert_eq!(names(&model, &model.entities[1].lineage), ["Fourth", "sub"]);
}

#[test]
fn an_entity_brings_what_it_needs_and_no_more() {
    let model = model(&text(&[
        ("top", "USE FROM base (wanted, member);"),
        ("base", "
            ENTITY wanted SUBTYPE OF (parent); parts : LIST OF part; pick : choice; unwanted : REAL;
            WHERE check(unwanted); END_ENTITY;
            ENTITY parent SUPERTYPE OF (ONEOF (wanted, unwanted)); END_ENTITY;
            ENTITY unwanted SUBTYPE OF (parent); END_ENTITY;
            ENTITY part; END_ENTITY; ENTITY member; END_ENTITY; ENTITY made; END_ENTITY; ENTITY ruled; END_ENTITY;
            TYPE choice = SELECT (member, unwanted); END_TYPE;
            FUNCTION check (x : REAL) : BOOLEAN; RETURN (EXISTS(made())); END_FUNCTION;
            RULE applies FOR (part); LOCAL r : ruled; END_LOCAL; WHERE TRUE; END_RULE;
            RULE does_not FOR (part, unwanted); LOCAL u : unwanted; END_LOCAL; WHERE TRUE; END_RULE;"),
    ]));
    assert_eq!(
        entity_names(&model),
        ["made", "member", "parent", "part", "ruled", "wanted"]
    );
    assert_eq!(definition(&model, "choice"), ["member"]);
    assert!(
        model
            .entities
            .iter()
            .all(|entity| entity.one_ofs.is_empty())
    );
}

#[test]
fn extensions_apply_from_every_schema_that_contributes() {
    let extension = |name: &str| {
        format!(
            "USE FROM base; ENTITY {name}; END_ENTITY; TYPE {name}_item = SELECT BASED_ON item WITH ({name}); END_TYPE;"
        )
    };
    let model = model(&text(&[
        ("top", "USE FROM whole; USE FROM listed (b);"),
        (
            "base",
            "REFERENCE FROM idle; TYPE item = EXTENSIBLE SELECT; END_TYPE;",
        ),
        ("whole", &extension("a")),
        ("listed", &extension("b")),
        ("idle", &extension("c")),
    ]));
    assert_eq!(definition(&model, "item"), ["a", "b"]);
}

#[test]
fn a_hidden_namesake_takes_the_name_of_its_schema() {
    let model = model(&text(&[
        (
            "top",
            r"USE FROM base (bolt); ENTITY part SUBTYPE OF (bolt); SELF\bolt.n : INTEGER; END_ENTITY;",
        ),
        (
            "base",
            "ENTITY part; n : NUMBER; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY;",
        ),
    ]));
    assert_eq!(
        names(&model, &model.entities[2].lineage),
        ["base_part", "bolt", "part"]
    );
}

#[test]
fn a_referenced_constant_is_folded() {
    let model = model(&text(&[
        (
            "top",
            "REFERENCE FROM base; TYPE t = STRING (width); END_TYPE;",
        ),
        ("base", "CONSTANT width : INTEGER := 8; END_CONSTANT;"),
    ]));
    assert_eq!(definition(&model, "t"), ["STRING(8)"]);
}

#[test]
fn the_root_is_the_schema_that_no_other_interfaces() {
    let text = text(&[("base", ""), ("top", "USE FROM base;")]);
    assert_eq!(model(&text).name, "top");
    let rooted = |root| {
        compile_stored(
            vec![SchemaText {
                name: "test.exp".to_owned(),
                text: text.clone(),
            }],
            root,
        )
    };
    assert_eq!(rooted("BASE").unwrap().model.name, "base");
    assert_eq!(
        rooted("other").unwrap_err().diagnostics()[0].hint(),
        Some("it declares base, top")
    );
}

#[test]
fn reports_faults_in_interfaces() {
    let part = "ENTITY part; END_ENTITY;";
    let holder = |interfaces| format!("{interfaces}\nENTITY holder; held : part; END_ENTITY;");
    let texts = [
        text(&[("one", ""), ("two", "")]),
        text(&[("one", ""), ("ONE", "")]),
        text(&[
            ("top", "USE FROM middle;"),
            ("middle", "USE FROM base (prat);"),
            ("base", part),
        ]),
        text(&[
            ("top", &holder("USE FROM middle;")),
            ("middle", "REFERENCE FROM base;"),
            ("base", part),
        ]),
        text(&[
            ("top", &holder("USE FROM left; USE FROM right;")),
            ("left", part),
            ("right", part),
        ]),
    ];
    snapshot(
        "interface_faults",
        &texts.map(|text| error(&text)).join("\n\n"),
    );
}
