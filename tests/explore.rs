//! `show`, `schema describe`, `schema diagram` and `completions`.

mod common;

use common::{DB, Scratch, part21, snapshot};
use serde_json::{Value as Json, json};

const DECLARATIONS: &str = "
    TYPE finish = ENUMERATION OF (raw, painted); END_TYPE;
    TYPE mass = REAL; END_TYPE;
    TYPE subject = EXTENSIBLE SELECT (Item, mass); END_TYPE;
    ENTITY Item ABSTRACT; name : STRING; INVERSE users : SET OF Assembly FOR parts; END_ENTITY;
    ENTITY Part SUBTYPE OF (Item); look : OPTIONAL finish; END_ENTITY;
    ENTITY Assembly SUBTYPE OF (Item); parts : LIST [1:?] OF Item; END_ENTITY;
    ENTITY Remark; about : subject; END_ENTITY;";

fn database() -> Scratch {
    let scratch = Scratch::new();
    scratch.import(
        DECLARATIONS,
        r"#1=PART('Gr\X\F6\X\DFe\X\1B[2J',.RAW.);
#2=ASSEMBLY('frame',(#1,#1,#9));
#3=REMARK(#2);
#4=GADGET('unknown',(#2));
#5=GADGET('not #2',#22);
#6=ASSEMBLY('whole',(#2));",
    );
    scratch
}

fn shown(scratch: &Scratch, args: &[&str]) -> Json {
    serde_json::from_str(&scratch.run(&[&["show", DB, "--format", "json"], args].concat())).unwrap()
}

#[test]
fn an_instance_shows_its_links_both_ways_even_from_unknown_entities() {
    snapshot("explore", "show", &database().run(&["show", DB, "#2"]));
}

#[test]
fn json_has_the_exact_text() {
    let instance = shown(&database(), &["#1"]);
    assert_eq!(
        instance["attributes"],
        json!({"name": "'Größe\u{1b}[2J'", "look": ".RAW."})
    );
    assert_eq!(
        instance["referred_to_by"],
        json!([{"attribute": "parts", "_id": 2, "step_id": 2, "entity": "assembly"}])
    );
}

#[test]
fn a_number_belongs_to_a_file_and_an_id_to_the_database() {
    let scratch = database();
    scratch.write("second.stp", part21("#1=PART('other',$);\n#7=REMARK(#1);"));
    scratch.run(&["import", DB, "second.stp"]);
    for (args, id) in [
        (&["#1"][..], 1),
        (&["#1", "--file", "second.stp"], 1_000_001),
        (&["#7"], 1_000_007),
        (&["1000001"], 1_000_001),
    ] {
        assert_eq!(shown(&scratch, args)["_id"], id, "{args:?}");
    }
    assert_eq!(shown(&scratch, &["#7"])["refers_to"][0]["_id"], 1_000_001);
    assert!(
        String::from_utf8_lossy(&scratch.attempt(&["show", DB, "#1"]).stderr)
            .contains("also in 1 other file")
    );
    assert!(scratch.fail(&["show", DB, "#9"]).contains("no instance #9"));
    assert!(
        scratch
            .fail(&["show", DB, "7"])
            .contains("no instance with the _id 7")
    );
}

#[test]
fn a_crowd_of_referrers_is_cut_short_and_hides_no_other() {
    let scratch = Scratch::new();
    let remarks: String = (2..32)
        .map(|number| format!("#{number}=REMARK(#1);\n"))
        .collect();
    scratch.import(
        DECLARATIONS,
        &format!("#1=PART('bolt',$);\n{remarks}#40=ASSEMBLY('kit',(#1));"),
    );
    let short = scratch.run(&["show", DB, "#1"]);
    assert!(
        short.contains("20 more") && short.contains("'kit'") && !short.contains("#31"),
        "{short}"
    );
    assert!(scratch.run(&["show", DB, "#1", "--all"]).contains("#31"));
}

#[test]
fn a_description_ends_with_a_query_that_runs() {
    let scratch = database();
    for (name, found) in [("Assembly", "frame"), ("v_part", "raw"), ("REMARK", "2")] {
        let page = scratch.run(&["schema", "describe", name, "--schema", DB]);
        snapshot(
            "explore",
            &format!("describe_{}", name.to_lowercase()),
            &page,
        );
        let (_, query) = page.split_once("A query to start from\n").unwrap();
        assert!(
            scratch.run(&["query", DB, query]).contains(found),
            "{query}"
        );
    }
    snapshot(
        "explore",
        "describe_select",
        &scratch.run(&["schema", "describe", "subject", "--schema", DB]),
    );
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    for command in ["describe", "diagram"] {
        let message = Scratch::new().fail(&["schema", command, "prodcut"]);
        assert!(
            message.contains("did you mean product?") && message.contains("--schema"),
            "{message}"
        );
    }
}

#[test]
fn a_diagram_has_a_whole_module_or_one_entitys_neighbours() {
    let scratch = database();
    snapshot(
        "explore",
        "diagram_module",
        &scratch.run(&["schema", "diagram", "schema.exp"]),
    );
    snapshot(
        "explore",
        "diagram_entity",
        &scratch.run(&["schema", "diagram", "item", "--schema", DB]),
    );
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = Scratch::new().run(&["completions", shell]);
        assert!(
            script.contains("describe") && script.contains("dry-run"),
            "{shell}"
        );
    }
}

#[test]
fn a_product_id_names_an_instance_even_in_a_file_that_is_not_imported() {
    let (scratch, motor) = (Scratch::new(), common::project("samples/motor.step"));
    assert!(
        scratch
            .run(&["show", &motor, "MT-520"])
            .starts_with("#109 product")
    );

    scratch.run(&["import", DB, &motor]);
    let renumber =
        "UPDATE product SET id = CASE _id WHEN 25 THEN '7' WHEN 109 THEN '4711' ELSE 'twin' END";
    scratch.connect().execute(renumber, []).unwrap();
    for (args, id) in [
        (&["7"][..], 7),
        (&["7", "--key"], 25),
        (&["4711"], 109),
        (&["twin"], 172),
    ] {
        assert_eq!(shown(&scratch, args)["_id"], id, "{args:?}");
    }
    let notes = scratch.attempt(&["show", DB, "twin"]).stderr;
    assert!(String::from_utf8_lossy(&notes).contains("or by _id: 179"));
    assert!(
        scratch
            .fail(&["show", DB, "TWIN"])
            .contains("whose product.id is 'TWIN'")
    );
}

#[test]
fn a_global_id_names_an_instance() {
    let scratch = Scratch::new();
    let [house, schema] = ["samples/house.ifc", "samples/ifc/ifc4_subset.exp"].map(common::project);
    scratch.run(&["import", DB, &house, "--schema", &schema]);
    assert_eq!(shown(&scratch, &["3RcH2IbZPJbux2h5$t$8MK"])["_id"], 11);
}

#[test]
fn the_library_gives_typed_values_of_every_kind_with_misfits_as_written() {
    use stepdb::AttributeValue::*;

    let scratch = Scratch::new();
    scratch.import(
        "TYPE Mass = REAL; END_TYPE;
         TYPE side = ENUMERATION OF (t, b); END_TYPE;
         TYPE amount = SELECT (Mass, probe); END_TYPE;
         ENTITY probe;
           n : INTEGER; at : LIST OF REAL; text : STRING; bits : BINARY; known : LOGICAL; up : side;
           loads : LIST OF amount; spare : OPTIONAL REAL; odd : INTEGER; broken : REAL;
         END_ENTITY;",
        r#"#5=PROBE(3,(1,2.5),'it''s',"0F",.U.,.T.,(MASS(2.),#5),$,'x',-1.#IND,*);"#,
    );
    let database = stepdb::Database::open(scratch.path(DB)).unwrap();
    let probe = database.instance(5).unwrap();
    let values = Vec::from_iter(probe.values.iter().map(|(_, value)| value.clone()));
    let mass = Typed("mass".into(), Box::new(Real(2.0)));
    assert_eq!(
        values,
        [
            Integer(3),
            Aggregate(vec![Real(1.0), Real(2.5)]),
            String("it's".into()),
            Binary("0F".into()),
            Logical(None),
            Enumeration("t".into()),
            Aggregate(vec![mass, Reference(5)]),
            Unset,
            String("x".into()),
            Unreadable("-1.#IND".into()),
            Derived,
        ]
    );
    assert_eq!(probe.value("probe[10]"), Some(&Derived));
}

#[test]
fn derived_attributes_are_listed_with_their_values() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY plate; width, depth : INTEGER; DERIVE area : INTEGER := width * depth; END_ENTITY;
         ENTITY square SUBTYPE OF (plate); DERIVE SELF\\plate.depth : INTEGER := width; END_ENTITY;",
        "#1=SQUARE(3,*);",
    );
    assert_eq!(
        shown(&scratch, &["1"])["derived"],
        json!({"area": "9", "depth": "3"})
    );
    assert!(scratch.run(&["show", DB, "1"]).contains("\nDerived\n"));
}
