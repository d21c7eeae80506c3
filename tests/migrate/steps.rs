//! The steps of a renames file, on schemas of our own.

use serde_json::json;

use crate::common::{DB, Scratch, part21, schema};
use crate::{BARE_PART, MIGRATE, PART, PARTS, imported};

const KIT: &str = "ENTITY kit; parts : SET [1:?] OF part; main : OPTIONAL part; END_ENTITY;";

impl Scratch {
    fn with_steps(&self, declarations: &str, steps: &str) -> Vec<&'static str> {
        self.write("new.exp", schema(declarations));
        self.write("steps.txt", steps);
        [&MIGRATE[..], &["--renames", "steps.txt"]].concat()
    }

    /// Migrates, and gives the export once it is sure that `check` finds nothing.
    #[track_caller]
    fn reshape(&self, declarations: &str, steps: &str) -> String {
        self.run(&self.with_steps(declarations, steps));
        self.run(&["check", DB]);
        assert_eq!(self.rows("SELECT * FROM report_problems"), json!([]));
        assert_eq!(self.rows("PRAGMA foreign_key_check"), json!([]));
        self.exported()
    }

    fn replaced(&self) -> serde_json::Value {
        self.rows("SELECT step_id, entity, attribute, value, step_source FROM report_replaced ORDER BY 1, 3")
    }
}

#[test]
fn turn_merges_entities_and_references_follow() {
    let old = format!(
        "{BARE_PART} {KIT} ENTITY nut SUBTYPE OF (part); size : INTEGER; END_ENTITY; ENTITY bolt SUBTYPE OF (part); width : INTEGER; END_ENTITY;"
    );
    let scratch = imported(
        &old,
        "#1=NUT('n',8);\n#2=BOLT('b',10);\n#3=KIT((#1,#2),#2);",
    );
    let new =
        format!("{BARE_PART} {KIT} ENTITY fastener SUBTYPE OF (part); size : REAL; END_ENTITY;");
    assert_eq!(
        scratch.reshape(
            &new,
            "turn nut, bolt into fastener\nbolt.width -> fastener.size"
        ),
        "#1=FASTENER('n',8.0);\n#2=FASTENER('b',10.0);\n#3=KIT((#1,#2),#2);"
    );
    assert_eq!(
        scratch.rows("SELECT DISTINCT target_type FROM kit__parts"),
        json!([["fastener"]])
    );
    assert_eq!(
        scratch.replaced(),
        json!([
            [1, "nut", null, "#1=NUT('n',8)", "steps.txt:1"],
            [2, "bolt", null, "#2=BOLT('b',10)", "steps.txt:1"]
        ])
    );
    scratch.run(&["remove", DB, "input.stp"]);
    assert_eq!(scratch.rows("SELECT * FROM _replaced"), json!([]));
}

#[test]
fn the_first_turn_whose_condition_holds_applies_even_under_the_same_schema() {
    let declarations = format!(
        "{PART} ENTITY heavy SUBTYPE OF (part); END_ENTITY; ENTITY light SUBTYPE OF (part); END_ENTITY;"
    );
    let scratch = imported(&declarations, &format!("{PARTS}\n#3=PART('pin',0.1);"));
    let steps = "turn part into heavy where mass > 1.0\nturn part into light\n  where mass < 2.0 -- also true of the nut";
    assert_eq!(
        scratch.reshape(&declarations, steps),
        "#1=HEAVY('nut',1.5);\n#2=PART('bolt',$);\n#3=LIGHT('pin',0.1);"
    );
    let before = scratch.bytes();
    scratch.reshape(&declarations, steps);
    assert!(scratch.bytes() == before);
}

#[test]
fn turn_changes_one_part_of_a_complex_instance() {
    let with = |name| {
        format!(
            "{BARE_PART} ENTITY bought SUBTYPE OF (part); price : REAL; END_ENTITY; ENTITY {name} SUBTYPE OF (part); size : INTEGER; END_ENTITY;"
        )
    };
    let scratch = imported(&with("nut"), "#1=(BOUGHT(0.5)NUT(8)PART('n'));");
    assert_eq!(
        scratch.reshape(&with("fastener"), "turn nut into fastener"),
        "#1=(BOUGHT(0.5)FASTENER(8)PART('n'));"
    );
}

#[test]
fn unwrap_gives_referrers_the_contents_once_each_and_at_any_depth() {
    let old = format!(
        "{BARE_PART} {KIT} ENTITY bag_of_parts SUBTYPE OF (part); contents : SET OF part; END_ENTITY;"
    );
    let instances = "#1=PART('a');\n#2=PART('b');\n#3=BAG_OF_PARTS('inner',(#2));\n#4=BAG_OF_PARTS('outer',(#1,#3));\n#5=KIT((#2,#4),#3);";
    let scratch = imported(&old, instances);
    assert_eq!(
        scratch.reshape(
            &format!("{BARE_PART} {KIT}"),
            "unwrap bag_of_parts.contents"
        ),
        "#1=PART('a');\n#2=PART('b');\n#5=KIT((#2,#1),#2);"
    );
    assert_eq!(
        scratch.replaced(),
        json!([
            [
                3,
                "bag_of_parts",
                null,
                "#3=BAG_OF_PARTS('inner',(#2))",
                "steps.txt:1"
            ],
            [
                4,
                "bag_of_parts",
                null,
                "#4=BAG_OF_PARTS('outer',(#1,#3))",
                "steps.txt:1"
            ],
            [5, "kit", "main", "#3", "steps.txt:1"],
            [5, "kit", "parts", "(#2,#4)", "steps.txt:1"]
        ])
    );
    assert_eq!(
        scratch.rows("SELECT instances FROM report_files"),
        json!([[3]])
    );
}

#[test]
fn contents_that_do_not_fit_or_that_go_round_in_a_circle_are_reported() {
    let old = format!(
        "{BARE_PART} {KIT} ENTITY box SUBTYPE OF (part); contents : SET OF part; END_ENTITY;"
    );
    let instances = "#1=PART('a');\n#2=PART('b');\n#3=BOX('',(#1,#2));\n#4=KIT((#1),#3);\n#5=BOX('',(#5));\n#6=KIT((#5),$);";
    let scratch = imported(&old, instances);
    scratch.run(&scratch.with_steps(&format!("{BARE_PART} {KIT}"), "unwrap box.contents"));
    assert_eq!(
        scratch.rows("SELECT step_id, kind FROM report_problems ORDER BY 1"),
        json!([[4, "value_kind"], [6, "dangling_reference"]])
    );
    assert!(scratch.exported().contains("#4=KIT((#1),(#1,#2));"));
}

#[test]
fn fold_makes_a_value_that_is_typed_only_in_a_select() {
    let old = "TYPE label = STRING; END_TYPE; TYPE note = SELECT (date, label); END_TYPE; ENTITY date; year, month : INTEGER; END_ENTITY;
               ENTITY order; placed : date; due : LIST OF date; remark : note; END_ENTITY;";
    let new = "TYPE label = STRING; END_TYPE; TYPE iso = STRING; END_TYPE; TYPE note = SELECT (iso, label); END_TYPE;
               ENTITY order; placed : iso; due : LIST OF iso; remark : note; END_ENTITY;";
    let scratch = imported(
        old,
        "#1=DATE(2024,3);\n#2=DATE(2025,11);\n#3=ORDER(#1,(#2,#2),#1);\n#4=UNKNOWN_THING(#1,(#2));",
    );
    let steps = "FUNCTION padded (n : INTEGER) : STRING;\nRETURN (FORMAT(n, '02I'));\nEND_FUNCTION;\n\
                 fold date into iso(FORMAT(year, '04I') + '--#' + padded(month)) # isn't part of it";
    scratch.run(&scratch.with_steps(new, steps));
    assert_eq!(
        scratch.exported(),
        "#3=ORDER('2024--#03',('2025--#11','2025--#11'),ISO('2024--#03'));\n#4=UNKNOWN_THING(ISO('2024--#03'),(ISO('2025--#11')));"
    );
}

#[test]
fn set_default_and_add_give_values_and_keep_what_they_replace() {
    let scratch = imported(
        "ENTITY part; name : STRING; mass : OPTIONAL REAL; grams : REAL; END_ENTITY;",
        "#1=PART('nut',1.5,20.0);\n#2=PART('bolt',$,500.0);",
    );
    let new = "TYPE state = ENUMERATION OF (fresh, used); END_TYPE;
               ENTITY part; name : STRING; mass : REAL; status : state; tags : LIST OF STRING; END_ENTITY;";
    let steps = "set part.name = name + '!' where name = 'nut'\ndefault part.mass = grams / 1000\nset part.status = .FRESH.\n\
                 add part.tags = 'a'\nadd part.tags = [name, ?]\ndrop part.grams";
    assert_eq!(
        scratch.reshape(new, steps),
        "#1=PART('nut!',1.5,.FRESH.,('a','nut'));\n#2=PART('bolt',0.5,.FRESH.,('a','bolt'));"
    );
    assert_eq!(
        scratch.rows("SELECT step_id, attribute, value, step FROM report_replaced WHERE attribute IN ('name', 'grams') ORDER BY 1, 2"),
        json!([
            [1, "grams", "20.0", "drop part.grams"],
            [1, "name", "'nut'", "set part.name = name + '!' where name = 'nut'"],
            [2, "grams", "500.0", "default part.mass = grams / 1000"]
        ])
    );
}

#[test]
fn a_value_that_the_file_does_not_have_stays_a_problem() {
    let scratch = imported(PART, PARTS);
    let new = "ENTITY part; name : STRING; grams : REAL; END_ENTITY;";
    scratch.run(&scratch.with_steps(new, "default part.grams = mass * 1000"));
    assert_eq!(
        scratch.exported(),
        "#1=PART('nut',1500.0);\n#2=PART('bolt',$);"
    );
    assert_eq!(
        scratch.rows("SELECT step_id, kind FROM report_problems"),
        json!([[2, "required_value"]])
    );
}

#[test]
fn new_instances_are_numbered_after_all_that_their_own_file_uses() {
    let scratch = imported(PART, PARTS);
    scratch.write("second.stp", part21("#7=PART('pin',2.0);"));
    scratch.run(&["import", DB, "second.stp"]);
    scratch
        .connect()
        .execute_batch(
            "INSERT INTO part VALUES (5, 'added', $)"
                .replace('$', "NULL")
                .as_str(),
        )
        .unwrap();
    let new = "ENTITY weight; kilograms : REAL; unit : STRING; END_ENTITY; ENTITY part; name : STRING; mass : OPTIONAL weight; END_ENTITY;";
    scratch.run(&scratch.with_steps(
        new,
        "set part.mass = new weight(kilograms = mass, unit = 'kg')",
    ));
    let exported = |file| {
        crate::common::data_section(&scratch.run(&["export", DB, "--file", file, "-o", "-"]))
    };
    assert_eq!(
        exported("input.stp"),
        "#1=PART('nut',#6);\n#2=PART('bolt',$);\n#5=PART('added',$);\n#6=WEIGHT(1.5,'kg');"
    );
    assert_eq!(
        exported("second.stp"),
        "#7=PART('pin',#8);\n#8=WEIGHT(2.0,'kg');"
    );
    assert_eq!(
        scratch.rows("SELECT step_id, entity FROM report_replaced WHERE value IS NULL"),
        json!([[6, "weight"], [8, "weight"]])
    );
}

#[test]
fn map_gives_listed_items_their_successors_and_lost_ones_the_fallback() {
    let with = |items| {
        format!(
            "TYPE finish = ENUMERATION OF ({items}); END_TYPE; TYPE look = SELECT (finish); END_TYPE; ENTITY part; one : finish; many : LIST OF finish; any : look; END_ENTITY;"
        )
    };
    let scratch = imported(
        &with("raw, matt, satin, gloss"),
        "#1=PART(.MATT.,(.RAW.,.SATIN.,.GLOSS.),FINISH(.GLOSS.));\n#2=PART(.RAW.,(),FINISH(.RAW.));",
    );
    assert_eq!(
        scratch.reshape(
            &with("raw, dull, other"),
            "map finish: matt -> dull, satin -> dull, else other"
        ),
        "#1=PART(.DULL.,(.RAW.,.DULL.,.OTHER.),FINISH(.OTHER.));\n#2=PART(.RAW.,(),FINISH(.RAW.));"
    );
    assert_eq!(
        scratch.rows("SELECT step_id, value FROM report_replaced ORDER BY attribute"),
        json!([
            [1, "FINISH(.GLOSS.)"],
            [1, "(.RAW.,.SATIN.,.GLOSS.)"],
            [1, ".MATT."]
        ])
    );
}

#[test]
fn prune_removes_what_a_drop_leaves_without_a_required_value() {
    let declarations = format!("{PART} {KIT} ENTITY shipment; load : kit; END_ENTITY;");
    let scratch = imported(
        &declarations,
        &format!(
            "{PARTS}\n#3=KIT((#2),$);\n#4=KIT((#1,#2),#2);\n#5=SHIPMENT(#3);\n#6=SHIPMENT(#4);"
        ),
    );
    assert_eq!(
        scratch.reshape(
            &declarations,
            "drop part where NOT EXISTS(mass)\nprune kit, shipment"
        ),
        "#1=PART('nut',1.5);\n#4=KIT((#1),$);\n#6=SHIPMENT(#4);"
    );
}

#[test]
fn a_strict_database_takes_what_steps_make_valid_and_guards_the_new_tables() {
    let scratch = Scratch::new();
    scratch.write("old.exp", schema(PART));
    scratch.write("input.stp", part21(PARTS));
    scratch.run(&["import", DB, "input.stp", "--schema", "old.exp", "--strict"]);
    let new = "ENTITY item; name : STRING(4); mass : REAL; END_ENTITY;";
    let before = scratch.bytes();
    assert!(
        scratch
            .fail(&scratch.with_steps(new, "turn part into item"))
            .contains("#2: item.mass is required")
    );
    assert!(scratch.bytes() == before);
    scratch.reshape(new, "turn part into item\ndefault part.mass = 0");
    assert!(
        scratch
            .connect()
            .execute("UPDATE item SET name = 'washer'", [])
            .is_err()
    );
}

#[test]
fn a_dry_run_counts_the_instances_of_each_line() {
    let with = |item| format!("TYPE finish = ENUMERATION OF (raw, {item}); END_TYPE;");
    let old = format!(
        "{} ENTITY part; name : STRING; mass : OPTIONAL REAL; surface : finish; END_ENTITY;",
        with("matt")
    );
    let scratch = imported(
        &old,
        "#1=PART('a',1.0,.MATT.);\n#2=PART('b',$,.RAW.);\n#3=PART('c',$,.RAW.);",
    );
    let before = scratch.bytes();
    let new = format!(
        "{} ENTITY item; name : STRING; weight : REAL; surface : finish; END_ENTITY;",
        with("matte")
    );
    let steps = "part -> item\npart.mass -> weight\nfinish.matt -> matte\ndefault part.weight = 0\ndrop part where FALSE";
    let plan = scratch.run(&[&scratch.with_steps(&new, steps)[..], &["--dry-run"]].concat());
    for (number, (count, line)) in (1..).zip([3, 1, 1, 2, 0].into_iter().zip(steps.lines())) {
        assert!(
            plan.contains(&format!(" {count}  steps.txt:{number}  {line}\n")),
            "{line}: {plan}"
        );
    }
    assert!(scratch.bytes() == before);
}

#[test]
fn mistakes_are_refused_by_line_and_column() {
    let scratch = imported(PART, PARTS);
    let before = scratch.bytes();
    for (steps, expected) in [
        (
            "part.nane -> name",
            "1:6: part has no nane; did you mean name?",
        ),
        (
            "\n  turn part into prat",
            "2:18: the new schema has no prat; did you mean part?",
        ),
        ("turn part", "1:1: this step needs `into`"),
        ("turn part into", "1:15: expected a name"),
        ("merge part", "1:1: expected `old -> new`"),
        ("unwrap part", "1:8: expected `entity.attribute`"),
        ("set part.mass = 1", "1:10: part has no mass"),
        ("set part.name =\n  'é' + masse", "2:9: "),
        ("set part.name = name +", "1:22: expected an expression"),
        (
            "set part.name = new part(title = 1)",
            "1:26: part has no title",
        ),
        (
            "drop part where name",
            "1:17: this condition is neither TRUE nor FALSE",
        ),
        ("map part: a -> b", "1:5: expected an enumeration"),
        ("FUNCTION f : INTEGER;", "1:1: END_FUNCTION is missing"),
        (
            "FUNCTION f (n : INTEGER) : INTEGER;\nRETURN (f(n));\nEND_FUNCTION;\nset part.name = f(1)",
            "4:17: no value for the instance with the _id 1",
        ),
    ] {
        let error = scratch.fail(&scratch.with_steps(BARE_PART, steps));
        assert!(
            error.contains(&format!("steps.txt:{expected}")),
            "{steps}: {error}"
        );
    }
    assert!(scratch.bytes() == before);
    scratch.write("steps.txt", "drop part.mass");
    let error = scratch.fail(&[
        "diff",
        DB,
        "new.exp",
        "--renames",
        "steps.txt",
        "--out",
        "scripts",
    ]);
    assert!(
        error.contains("steps.txt:1:6: a script can only rename"),
        "{error}"
    );
}

#[test]
fn a_rename_may_begin_with_the_name_of_a_step() {
    let scratch = imported("ENTITY map; turn : INTEGER; END_ENTITY;", "#1=MAP(1);");
    let steps = "map -> chart # a remark\n  map.turn->angle";
    assert_eq!(
        scratch.reshape("ENTITY chart; angle : INTEGER; END_ENTITY;", steps),
        "#1=CHART(1);"
    );
}

#[test]
fn diff_drafts_the_steps_and_its_draft_can_be_used() {
    let old = format!(
        "TYPE finish = ENUMERATION OF (raw, matt, gloss); END_TYPE; {PART} ENTITY nut SUBTYPE OF (part); END_ENTITY;
         ENTITY date; year : INTEGER; END_ENTITY; ENTITY holder; held : part; END_ENTITY;
         ENTITY order; placed : OPTIONAL date; what : holder; surface : finish; END_ENTITY;"
    );
    let new = format!(
        "TYPE finish = ENUMERATION OF (raw); END_TYPE; {BARE_PART} ENTITY order; placed : OPTIONAL STRING; what : part; surface : finish; number_of : INTEGER; END_ENTITY;"
    );
    let scratch = imported(
        &old,
        "#1=NUT('n',$);\n#2=HOLDER(#1);\n#3=ORDER($,#2,.RAW.);",
    );
    scratch.write("new.exp", schema(&new));
    let draft = |args: &[&str]| {
        let printed = scratch.run(&[&["diff", DB, "new.exp", "--format", "json"], args].concat());
        serde_json::from_value::<Vec<String>>(
            serde_json::from_str::<serde_json::Value>(&printed).unwrap()["draft"].take(),
        )
        .unwrap()
    };
    let lines = draft(&[]);
    assert_eq!(
        lines,
        [
            "-- fold date into ...",
            "unwrap holder.held",
            "turn nut into part",
            "-- drop part.mass",
            "-- map finish: matt -> ..., gloss -> ...",
            "-- default order.number_of = ..."
        ]
    );
    let steps =
        lines.join("\n") + "\ndefault order.number_of = 1\nmap finish: else raw\ndrop part.mass";
    scratch.write("steps.txt", &steps);
    assert_eq!(
        draft(&["--renames", "steps.txt"]),
        ["-- fold date into ..."]
    );
    assert_eq!(
        scratch.reshape(&new, &steps),
        "#1=PART('n');\n#3=ORDER($,#1,.RAW.,1);"
    );
}
