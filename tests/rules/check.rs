//! `check --rules`

use serde_json::json;

use crate::common::{DB, Scratch, part21, project, schema};
use crate::imported;

const BARS: &str = "
    ENTITY bar; name : STRING; size : OPTIONAL REAL;
    WHERE positive : size > 0 -- as it must be
      ; LENGTH(name) > 0;
    END_ENTITY;
    ENTITY rod SUBTYPE OF (bar); WHERE short : size < 10; END_ENTITY;
    RULE few FOR (bar); WHERE two : SIZEOF(bar) <= 2; END_RULE;";

const THREE_BARS: &str = "#1=BAR('a',-1.);\n#2=ROD('',12.);\n#3=BAR('c',$);";

#[test]
fn false_is_a_violation_and_unknown_is_not() {
    let scratch = imported(BARS, THREE_BARS);
    assert_eq!(
        scratch.broken(&[]),
        [
            "where_rule bar.positive #1",
            "where_rule bar.2 #2",
            "where_rule rod.short #2",
            "global_rule few.two"
        ]
    );
    assert_eq!(
        scratch.problems(&[])[0],
        json!({"file": "input.stp", "line": 8, "step_id": 1, "kind": "where_rule", "rule": "bar.positive",
               "message": "bar.positive fails with size = -1.0: size > 0"})
    );
    assert_eq!(
        scratch.run(&["check", DB]),
        "0 problems. WHERE rules and global rules are not evaluated.\n"
    );
}

#[test]
fn text_groups_by_rule_and_gives_each_text_once() {
    let scratch = imported(
        BARS,
        "#1=BAR('a',-1.);\n#2=BAR('b',-2.);\n#3=BAR('c',-3.);\n#4=BAR('d',-4.);",
    );
    let output = scratch.attempt(&["check", DB, "--rules"]);
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(
        String::from_utf8(output.stdout).unwrap(),
        "global_rule few.two: 1 problem
  SIZEOF(bar) <= 2
  input.stp: fails with bar = (#1, #2, #3, #4)
where_rule bar.positive: 4 problems
  size > 0
  input.stp:8: #1: fails with size = -1.0
  input.stp:9: #2: fails with size = -2.0
  input.stp:10: #3: fails with size = -3.0
5 problems, under the 4 rules of test.
"
    );
}

#[test]
fn a_message_names_what_a_query_selects_and_what_a_function_reads() {
    let scratch = imported(
        "ENTITY bar; size : REAL; WHERE fits : is_small(SELF); END_ENTITY;
         FUNCTION is_small(b : bar) : BOOLEAN; RETURN (b.size < 3); END_FUNCTION;
         RULE r FOR (bar); WHERE none_large : SIZEOF(QUERY(b <* bar | b.size > 1)) = 0; END_RULE;",
        "#1=BAR(1.); #2=BAR(2.); #3=BAR(3.);",
    );
    assert_eq!(
        scratch.messages(),
        [
            "bar.fits fails with size = 3.0: is_small(SELF)",
            "r.none_large fails with b = #2, #3, #2.size = 2.0: SIZEOF(QUERY(b <* bar | b.size > 1)) = 0",
        ]
    );
}

#[test]
fn rules_of_types_apply_wherever_a_value_stands_and_once_an_instance() {
    let scratch = imported(
        "TYPE positive = REAL; WHERE wr1 : SELF > 0; END_TYPE;
         TYPE small = positive; WHERE wr1 : SELF < 9; END_TYPE;
         TYPE pair = LIST OF positive; WHERE wr1 : SIZEOF(SELF) = 2; END_TYPE;
         TYPE inner = SELECT (small, pair, part); WHERE wr1 : NOT ('TEST.BOLT' IN TYPEOF(SELF)); END_TYPE;
         TYPE outer = SELECT (inner); END_TYPE;
         TYPE either = SELECT (inner, bolt); END_TYPE;
         ENTITY part; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY;
         ENTITY grid; cells : LIST OF LIST OF small; END_ENTITY;
         ENTITY box; held : SET OF outer; END_ENTITY;
         ENTITY bin; held : either; END_ENTITY;
         ENTITY gauge; size : REAL; END_ENTITY;
         ENTITY feeler SUBTYPE OF (gauge); SELF\\gauge.size : positive; END_ENTITY;",
        "#1=GRID(((1.,-1.),(-2.,9.))); #2=BOX((SMALL(0.))); #3=BOX((PAIR((-1.)))); #4=BOLT(); #5=BOX((#4)); #6=BIN(#4);
         #7=GAUGE(0.); #8=FEELER(0.); #9=BOX((SMALL(1.),PAIR((1.,20.))));",
    );
    let expected = [
        "positive.wr1 #1",
        "small.wr1 #1",
        "positive.wr1 #2",
        "pair.wr1 #3",
        "positive.wr1 #3",
        "inner.wr1 #5",
        "positive.wr1 #8",
    ];
    assert_eq!(
        scratch.broken(&[]),
        expected.map(|it| format!("where_rule {it}"))
    );
    assert_eq!(
        scratch.messages()[0],
        "positive.wr1 fails with -1.0 in cells: SELF > 0"
    );
}

#[test]
fn a_unique_rule_on_a_derived_attribute_is_checked() {
    let scratch = imported(
        "ENTITY bar; size : OPTIONAL INTEGER; DERIVE magnitude : INTEGER := ABS(size); UNIQUE ur1 : magnitude; END_ENTITY;",
        "#1=BAR(1); #2=BAR(-1); #3=BAR($); #4=BAR($); #5=BAR(2);",
    );
    assert_eq!(scratch.broken(&[]), ["unique bar.ur1 #2"]);
}

#[test]
fn each_file_is_a_population_of_its_own() {
    let scratch = imported(BARS, "#1=BAR('a',1.); #2=BAR('b',1.);");
    scratch.write("second.stp", part21("#1=BAR('c',1.); #2=BAR('d',1.);"));
    scratch.run(&["import", DB, "second.stp"]);
    scratch.run(&["check", DB, "--rules"]);
    scratch
        .connect()
        .execute_batch("UPDATE bar SET size = -5 WHERE name = 'd'")
        .unwrap();
    let problems = scratch.problems(&[]);
    assert_eq!(
        (
            problems.len(),
            &problems[0]["file"],
            &problems[0]["step_id"]
        ),
        (1, &json!("second.stp"), &json!(2))
    );
}

#[test]
fn a_structural_problem_brings_no_violations_of_its_own() {
    let scratch = imported(
        "ENTITY part; WHERE used : SIZEOF(QUERY(u <* USEDIN(SELF, '') | 'TEST.BOX' IN TYPEOF(u))) > 0; END_ENTITY;
         ENTITY box; held : part; size : REAL;
         WHERE typed : 'TEST.PART' IN TYPEOF(held); sized : EXISTS(size); both : EXISTS(held) AND (size > 0); END_ENTITY;
         RULE r FOR (box); WHERE all_hold : SIZEOF(QUERY(b <* box | NOT EXISTS(b.held))) = 0; END_RULE;",
        "#1=BOX(#99,1.); #2=BOX('none','wide'); #3=PART(); #4=CARTON(#3); #5=BOX(#99,-1.); #6=PART();",
    );
    assert_eq!(
        scratch.broken(&[]),
        ["where_rule box.both #5", "where_rule part.used #6"]
    );
    assert!(
        scratch
            .fail(&["check", DB, "--rules"])
            .contains("left out 8 rule violations")
    );
}

#[test]
fn a_query_compares_each_element_with_one_value_unless_that_is_damaged() {
    let scratch = imported(
        "ENTITY point; dim : INTEGER; END_ENTITY;
         ENTITY path; points : LIST OF point;
         WHERE alike : SIZEOF(QUERY(p <* points | p.dim <> points[1].dim)) = 0;
           paired : SIZEOF(QUERY(p <* points | SIZEOF(QUERY(q <* points | q.dim = p.dim)) < 2)) = 0;
           known : SIZEOF(QUERY(p <* points | p.dim > NVL(points[1].dim, 0))) = 0;
         END_ENTITY;",
        "#1=POINT(2); #2=POINT(2); #3=POINT(3); #4=POINT(3); #5=POINT('two');
         #11=PATH((#1,#2)); #12=PATH((#3,#4,#1)); #13=PATH((#3,#4,#1,#2)); #14=PATH((#5,#1,#2));",
    );
    assert_eq!(
        scratch.broken(&[]),
        [
            "where_rule path.alike #12",
            "where_rule path.paired #12",
            "where_rule path.alike #13"
        ]
    );
}

#[test]
fn saved_violations_never_outlive_what_they_describe() {
    let scratch = imported(BARS, THREE_BARS);
    let saved =
        || scratch.rows("SELECT file, step_id, _id, kind, rule, file_id FROM report_violations");
    let before = std::fs::read(scratch.path(DB)).unwrap();
    scratch.fail(&["check", DB, "--rules"]);
    assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
    scratch
        .connect()
        .execute_batch("UPDATE bar SET size = 1, name = 'x' WHERE _id = 2")
        .unwrap();
    for _ in 0..2 {
        scratch.fail(&["check", DB, "--rules", "--save"]);
        assert_eq!(
            saved(),
            json!([
                ["input.stp", 1, 1, "where_rule", "bar.positive", 1],
                ["input.stp", null, null, "global_rule", "few.two", 1]
            ])
        );
    }
    scratch.write(
        "new.exp",
        schema(&format!("{BARS} ENTITY extra; END_ENTITY;")),
    );
    scratch.run(&["migrate", DB, "--to", "new.exp"]);
    assert_eq!(saved(), json!([]));
    scratch.fail(&["check", DB, "--rules", "--save"]);
    scratch.run(&["remove", DB, "input.stp"]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM _violation"),
        json!([[0]])
    );
}

#[test]
fn a_part21_file_is_checked_without_a_database() {
    let scratch = imported(BARS, THREE_BARS);
    let args = ["check", "input.stp", "--schema", "schema.exp", "--rules"];
    scratch.fail(&[&args[..], &["-o", "found.csv"]].concat());
    let rows = std::fs::read_to_string(scratch.path("found.csv")).unwrap();
    assert!(
        rows.starts_with("file,line,step_id,kind,message,rule") && rows.lines().count() == 5,
        "{rows}"
    );
    assert_eq!(
        scratch
            .attempt(&[&args[..], &["--save"]].concat())
            .status
            .code(),
        Some(2)
    );
    assert_eq!(
        scratch
            .attempt(&["check", DB, "--schema", "schema.exp"])
            .status
            .code(),
        Some(2)
    );
}

#[test]
fn core_says_that_it_has_no_rules() {
    let scratch = Scratch::new();
    scratch.run(&["import", DB, &project("samples/motor.step")]);
    let notes = scratch.notes(&["check", DB, "--rules"]);
    assert!(
        notes.contains("core has no rules")
            && notes.contains("stepdb check test.db --rules --schema ap242"),
        "{notes}"
    );
}

/// More are broken than can wait for the structural checks.
#[test]
fn structural_problems_come_first_however_many_rules_are_broken() {
    let bars: String = (1..=21_000)
        .map(|id| format!("#{id}=BAR('a',-1.);"))
        .collect();
    let scratch = imported(BARS, &(bars + "#21001=BAR($,1.);"));
    let problems = scratch.problems(&[]);
    let kinds = Vec::from_iter(problems.iter().map(|it| it["kind"].as_str().unwrap()));
    let runs = Vec::from_iter(kinds.chunk_by(PartialEq::eq).map(|it| (it[0], it.len())));
    assert_eq!(
        runs,
        [
            ("required_value", 1),
            ("where_rule", 21_000),
            ("global_rule", 1)
        ]
    );
}

#[test]
fn the_size_of_a_list_of_reals_breaks_a_rule_unless_the_list_is_damaged() {
    let scratch = imported(
        "ENTITY point; xyz : OPTIONAL LIST OF REAL; WHERE flat : HIINDEX(xyz) = 2; END_ENTITY;",
        "#1=POINT((1.,2.));#2=POINT((1.,2.,3.));#3=POINT((1.,2.,'x'));#4=POINT($);#5=POINT(());
         #6=POINT((1.,2.,3.,4.,5.,6.,7.,8.,9.));",
    );
    let expected = [2, 5, 6].map(|id| format!("where_rule point.flat #{id}"));
    assert_eq!(scratch.broken(&[]), expected);
    assert!(scratch.messages()[0].contains("xyz = (1.0, 2.0, 3.0)"));
}
