//! Entities and types within one schema.

use super::{definition, entity_names, error, model, names, qualified, schema};
use crate::express::tests::{WHOLE_GRAMMAR, snapshot};
use crate::resolve::model::{AggregateKind, Bounds, Entity, Model};

fn entity<'a>(model: &'a Model, name: &str) -> &'a Entity {
    &model[model.entity_named(name).unwrap()]
}

#[test]
fn names_are_sorted_and_found_in_any_case() {
    let model = model(&schema(
        "s",
        "ENTITY Zed; END_ENTITY; ENTITY a_b; END_ENTITY; ENTITY AB; z : ZED; END_ENTITY;",
    ));
    assert_eq!(entity_names(&model), ["a_b", "AB", "Zed"]);
    assert_eq!(entity(&model, "ab").name, "AB");
    assert_eq!(model.entity_named("abc"), None);
}

#[test]
fn a_diamond_lists_each_supertype_where_it_is_first_met() {
    let model = model(&schema(
        "s",
        "
        ENTITY bottom SUBTYPE OF (right, left); END_ENTITY;
        ENTITY left SUBTYPE OF (extra, top); END_ENTITY;
        ENTITY right SUBTYPE OF (top); END_ENTITY;
        ENTITY top; END_ENTITY;
        ENTITY extra; END_ENTITY;",
    ));
    assert_eq!(
        names(&model, &entity(&model, "bottom").lineage),
        ["top", "right", "extra", "left", "bottom"]
    );
}

#[test]
fn redeclarations_lead_back_to_the_original() {
    let model = model(&schema(
        "s",
        r"
        ENTITY a; size : OPTIONAL NUMBER; DERIVE area : REAL := 1; END_ENTITY;
        ENTITY b SUBTYPE OF (a); SELF\a.size RENAMED width : REAL; END_ENTITY;
        ENTITY c SUBTYPE OF (b);
        DERIVE SELF\b.width : INTEGER := 1; SELF\a.area : INTEGER := 2;
        END_ENTITY;",
    ));
    let redeclared = |name| {
        let [only] = &entity(&model, name).redeclarations[..] else {
            panic!("{name}")
        };
        assert!(entity(&model, name).attributes.is_empty() && !only.optional);
        (
            qualified(&model, only.attribute),
            only.renamed.as_deref(),
            only.derived,
        )
    };
    assert_eq!(redeclared("b"), ("a.size".to_owned(), Some("width"), false));
    assert_eq!(redeclared("c"), ("a.size".to_owned(), None, true));
}

#[test]
fn a_derived_synonym_is_a_rename() {
    let resolved = |body| {
        let base = "ENTITY a; x : OPTIONAL NUMBER; y : OPTIONAL REAL; END_ENTITY;";
        model(&schema(
            "s",
            &format!("{base} ENTITY b SUBTYPE OF (a); {body} END_ENTITY;"),
        ))
    };
    assert_eq!(
        resolved(r"SELF\a.x : REAL; DERIVE u : REAL := SELF\a.x; v : REAL := SELF\a.y;"),
        resolved(r"SELF\a.x RENAMED u : REAL; SELF\a.y RENAMED v : OPTIONAL REAL;"),
    );
    assert_eq!(
        resolved(r"DERIVE u : INTEGER := SELF\a.x; v : REAL := SELF\a.y + 1;"),
        resolved("")
    );
}

#[test]
fn an_inverse_may_name_an_inherited_attribute() {
    let model = model(&schema(
        "s",
        "
        ENTITY a; INVERSE uses : BAG [1:2] OF c FOR target; only : b FOR b.target; END_ENTITY;
        ENTITY b; target : a; END_ENTITY;
        ENTITY c SUBTYPE OF (b); END_ENTITY;",
    ));
    let [uses, only] = &entity(&model, "a").inverses[..] else {
        panic!()
    };
    assert_eq!(
        (
            model[uses.source].name.as_str(),
            qualified(&model, uses.attribute).as_str()
        ),
        ("c", "b.target")
    );
    assert_eq!(
        uses.aggregate,
        Some((
            AggregateKind::Bag,
            Bounds {
                lower: Some(1),
                upper: Some(2)
            }
        ))
    );
    assert_eq!((only.attribute, only.aggregate), (uses.attribute, None));
}

#[test]
fn unique_rules_that_need_evaluation_are_left_out() {
    let model = model(&schema(
        "s",
        r"
        ENTITY a; id, old : STRING; END_ENTITY;
        ENTITY b SUBTYPE OF (a); n : INTEGER;
        DERIVE d : INTEGER := n; SELF\a.old : STRING := '';
        UNIQUE kept : SELF\a.id, n; derived : id, d; redeclared : old;
        END_ENTITY;",
    ));
    let [rule] = &entity(&model, "b").unique_rules[..] else {
        panic!()
    };
    assert_eq!(
        Vec::from_iter(rule.attributes.iter().map(|&id| qualified(&model, id))),
        ["a.id", "b.n"]
    );
}

#[test]
fn subtype_constraints_add_to_the_entitys_own() {
    let model = model(&schema(
        "s",
        "
        ENTITY top SUPERTYPE OF (ONEOF (a AND b, ONEOF (c, d))); END_ENTITY;
        ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;
        ENTITY c SUBTYPE OF (top); END_ENTITY; ENTITY d SUBTYPE OF (top); END_ENTITY;
        SUBTYPE_CONSTRAINT more FOR top; ABSTRACT SUPERTYPE; TOTAL_OVER (a, c); ONEOF (b, d);
        END_SUBTYPE_CONSTRAINT;",
    ));
    let top = entity(&model, "top");
    let one_ofs = top.one_ofs.iter().map(|one_of| {
        Vec::from_iter(
            one_of
                .branches
                .iter()
                .map(|branch| names(&model, branch).concat()),
        )
        .join("|")
    });
    assert_eq!(Vec::from_iter(one_ofs), ["c|d", "ab|cd", "b|d"]);
    assert_eq!(names(&model, &top.total_overs[0]), ["a", "c"]);
    assert!(top.is_abstract);
}

#[test]
fn bounds_and_widths_are_folded_when_simple() {
    for (written, resolved) in [
        ("LIST OF LOGICAL", "LIST [0:?] OF LOGICAL"),
        (
            "ARRAY [-1:n * 2 - 1] OF OPTIONAL STRING (n DIV 2) FIXED",
            "ARRAY [-1:7] OF OPTIONAL STRING(2) FIXED",
        ),
        ("SET [f(1):circle] OF BINARY (-1)", "SET [?:?] OF BINARY"),
        ("BAG [1 DIV 0:2 ** 64] OF REAL (3)", "BAG [?:?] OF REAL"),
    ] {
        let constants =
            "CONSTANT n : INTEGER := 2 ** 2; circle : INTEGER := circle + circle; END_CONSTANT;";
        let model = model(&schema(
            "s",
            &format!("{constants} TYPE t = {written}; END_TYPE;"),
        ));
        assert_eq!(definition(&model, "t"), [resolved]);
    }
}

#[test]
fn extensions_reach_their_bases_but_not_their_siblings() {
    let model = model(&schema(
        "s",
        "
        ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY; ENTITY d; END_ENTITY;
        TYPE base = EXTENSIBLE GENERIC_ENTITY SELECT (a); END_TYPE;
        TYPE middle = EXTENSIBLE SELECT BASED_ON base WITH (b); END_TYPE;
        TYPE leaf = SELECT BASED_ON middle WITH (c, a); END_TYPE;
        TYPE sibling = SELECT BASED_ON base WITH (d); END_TYPE;
        TYPE empty = EXTENSIBLE SELECT; END_TYPE;
        TYPE colour = EXTENSIBLE ENUMERATION OF (Red); END_TYPE;
        TYPE cold = ENUMERATION BASED_ON colour WITH (blue, RED); END_TYPE;
        TYPE warm = ENUMERATION BASED_ON colour WITH (amber); END_TYPE;",
    ));
    let items = [
        "base", "middle", "leaf", "sibling", "empty", "colour", "warm",
    ]
    .map(|name| definition(&model, name).join(" "));
    assert_eq!(
        items,
        [
            "a b c d",
            "a b c",
            "a b c",
            "a d",
            "",
            "red blue amber",
            "red amber"
        ]
    );
}

#[test]
fn a_type_may_reach_itself_through_a_select() {
    let model = model(&schema(
        "s",
        "TYPE tree = SELECT (forest, tree); END_TYPE; TYPE forest = LIST OF tree; END_TYPE;",
    ));
    assert_eq!(definition(&model, "tree"), ["forest", "tree"]);
}

#[test]
fn generic_entity_is_a_name_where_it_is_declared() {
    let type_of = |model: &Model| {
        model
            .display(&entity(model, "holder").attributes[0].ty)
            .to_string()
    };
    let edition_1 = schema(
        "s",
        "ENTITY generic_entity; END_ENTITY; ENTITY holder; held : generic_entity; END_ENTITY;",
    );
    assert_eq!(type_of(&model(&edition_1)), "generic_entity");
    assert_eq!(type_of(&model(WHOLE_GRAMMAR)), "GENERIC_ENTITY");
}

#[test]
fn reports_faults_in_entities_together() {
    let body = r"TYPE label = STIRNG; END_TYPE;
ENTITY product; name, NAME : lable; END_ENTITY;
ENTITY part SUBTYPE OF (prodcut); SELF\product.name : label; END_ENTITY;
ENTITY tool SUBTYPE OF (product); SELF\product.nmae : label; SELF\part.name : label; END_ENTITY;
ENTITY tag SUBTYPE OF (label); INVERSE tagged : product FOR tags; END_ENTITY;
ENTITY hen SUBTYPE OF (egg); END_ENTITY;
ENTITY egg SUBTYPE OF (hen); END_ENTITY;";
    snapshot("entity_faults", &error(&schema("s", body)));
}

#[test]
fn reports_faults_in_types_together() {
    let body = "ENTITY part; END_ENTITY;
TYPE endless = LIST OF endless; END_TYPE;
TYPE closed = SELECT (part); END_TYPE;
TYPE forced = SELECT BASED_ON closed WITH (part); END_TYPE;
TYPE things = EXTENSIBLE GENERIC_ENTITY SELECT (closed); END_TYPE;
TYPE label = STRING; END_TYPE;
TYPE mixed = SELECT (part, label); END_TYPE;
TYPE more = SELECT BASED_ON things WITH (label, mixed); END_TYPE;
TYPE colour = ENUMERATION BASED_ON things WITH (red); END_TYPE;
TYPE own = EXTENSIBLE SELECT BASED_ON own; END_TYPE;";
    snapshot("type_faults", &error(&schema("s", body)));
}

#[test]
fn a_name_is_declared_once() {
    let error = error(&schema(
        "s",
        "ENTITY part; END_ENTITY;\nTYPE Part = REAL; END_TYPE;",
    ));
    assert!(
        error.starts_with("test.exp:3:6: `Part` is declared twice"),
        "{error}"
    );
}

#[test]
fn harmless_repetition_is_tolerated() {
    let function = "FUNCTION f : REAL; RETURN (1); END_FUNCTION;";
    let rest = "ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a, a); END_ENTITY; RULE a FOR (a); WHERE TRUE; END_RULE;";
    let model = model(&schema("s", &[function, function, rest].concat()));
    assert_eq!(names(&model, &entity(&model, "b").supertypes), ["a"]);
}
