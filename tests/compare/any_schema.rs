//! Schemas of no known family, and what holds for every schema.

use stepdb::ComparisonWarning;

use crate::model::{Model, lines};

const STOCK: &str = "
    ENTITY part; code : STRING; mass : OPTIONAL REAL; size : OPTIONAL box; UNIQUE ur1 : code; END_ENTITY;
    ENTITY box; sides : LIST OF REAL; END_ENTITY;
    ENTITY bin; shelf : INTEGER; holds : part; tags : SET OF STRING; UNIQUE ur1 : shelf, holds; END_ENTITY;
    ENTITY note; body : STRING; END_ENTITY;";

const GRAPH: &str = "
    ENTITY knot; mark : REAL; next : OPTIONAL knot; others : BAG OF knot; END_ENTITY;
    ENTITY handle; code : STRING; first : knot; UNIQUE ur1 : code; END_ENTITY;";

fn stock() -> Model {
    Model::of(
        STOCK,
        "#1=PART('A',1.5,#2); #2=BOX((1.,2.,3.)); #3=PART('B',1.E-10,$);
         #4=BIN(7,#1,('x','y')); #5=NOTE('check'); #6=NOTE('check');",
    )
}

#[test]
fn objects_are_keyed_by_their_unique_rule() {
    let old = stock();
    old.check(
        &old.edit("1.5", "2.5"),
        &["changed A | attributes | mass | 1.5 | 2.5"],
    );
    old.check(
        &old.edit("'y'", "'z'"),
        &["changed 7, A | attributes | tags | y | z"],
    );
    old.check(
        &old.edit("2.,3.", "3.,2."),
        &["changed A | attributes | size: box.sides | (1, 2, 3) | (1, 3, 2)"],
    );
    old.check(&old.edit("'B',1.E-10", "'C',2."), &["added C", "removed B"]);
}

#[test]
fn the_order_in_a_set_and_the_spelling_of_values_are_no_change() {
    let old = stock();
    old.check(
        &old.edit("'x','y'", "'\\X\\79','x'")
            .edit("(1.,2.,3.)", "(1,0.2E1,3.000)"),
        &[],
    );
}

#[test]
fn a_tiny_quantity_that_doubles_is_a_change() {
    let old = stock();
    old.check(
        &old.edit("1.E-10", "2.E-10"),
        &["changed B | attributes | mass | 1e-10 | 2e-10"],
    );
}

#[test]
fn a_new_key_on_equal_content_is_a_change_of_key() {
    let old = stock();
    old.check(
        &old.edit("'A'", "'Z'"),
        &[
            "changed 7, Z | attributes | shelf, holds | 7, A | 7, Z",
            "changed Z | attributes | code | A | Z",
        ],
    );
}

#[test]
fn objects_with_nothing_but_a_key_are_not_taken_for_each_other() {
    let [old, new] = ["#1=PART('A',$,$);", "#1=PART('B',$,$);"].map(|it| Model::of(STOCK, it));
    old.check(&new, &["added B", "removed A"]);
}

#[test]
fn other_instances_are_counted_by_content() {
    let old = stock();
    old.check(
        &old.with("#7=NOTE('check');"),
        &["added note | attributes | count of note('check') | 2 | 3"],
    );
    old.check(
        &old.edit("#6=NOTE('check')", "#6=NOTE('done')"),
        &[
            "added note | attributes | count of note('done') | 0 | 1",
            "removed note | attributes | count of note('check') | 2 | 1",
        ],
    );
}

#[test]
fn repeated_keys_are_reported_and_not_merged() {
    let old = Model::of(
        STOCK,
        "#1=PART('A',1.,$); #2=PART('A',2.,$); #3=PART('A',3.,$);",
    );
    let new = Model::of(
        STOCK,
        "#1=PART('A',5.,$); #2=PART('A',3.000000000001,$); #3=PART('A',1.,$);",
    );
    let comparison = old.compare_with(&new, |it| it);
    assert_eq!(
        lines(&comparison),
        ["changed A | attributes | mass | 2 | 5"]
    );
    assert!(matches!(
        &comparison.warnings[..],
        [ComparisonWarning::RepeatedKey { objects: 3, key, .. }, _] if key == "A"
    ));
    old.check(&old.with("#4=PART('A',1.,$);"), &["added A"]);
}

#[test]
fn what_the_schema_does_not_know_is_compared_too() {
    let old = stock().with("#7=GADGET(1,'x'); #8=NOTE('a','extra'); #9=NOTE('broken' 1);");
    old.check(&old, &[]);
    old.check(
        &old.edit("GADGET(1", "GADGET(2"),
        &["changed gadget | attributes | value_1 | 1 | 2"],
    );
    old.check(
        &old.edit("extra", "more"),
        &["changed note | attributes | value_2 | extra | more"],
    );
    assert_eq!(old.changes_to(&old.edit("broken", "mended")).len(), 2);
    let warnings = old.compare_with(&old, |it| it).warnings;
    assert!(
        warnings[0].to_string().contains("test lacks GADGET"),
        "{warnings:?}"
    );
}

/// `count` knots in a row, or in a ring, of which the one at `odd` has another mark.
fn chain(count: usize, is_ring: bool, odd: usize) -> Model {
    let knot = |number: usize| {
        let last_next = if is_ring { "#1" } else { "$" };
        let next = if number == count {
            last_next.to_owned()
        } else {
            format!("#{}", number + 1)
        };
        format!("#{number}=KNOT({}.,{next},());", u8::from(number == odd))
    };
    Model::of(GRAPH, &(1..=count).map(knot).collect::<String>())
}

#[test]
fn an_edit_at_the_end_of_a_long_chain_or_ring_is_found() {
    for is_ring in [false, true] {
        let held = |odd| chain(10_000, is_ring, odd).with("#30000=HANDLE('H',#1);");
        let changes = held(0).changes_to(&held(10_000));
        assert!(
            matches!(&changes[..], [only] if only.ends_with("knot.mark | 0 | 1")),
            "{changes:?}"
        );
    }
}

#[test]
fn a_cycle_that_no_object_holds_is_compared() {
    chain(50, true, 3).check(&chain(50, true, 20), &[]);
    let changes = chain(50, true, 0).changes_to(&chain(50, true, 20));
    assert!(
        matches!(&changes[..], [only] if only.ends_with("mark | 0 | 1")),
        "{changes:?}"
    );
}

#[test]
fn rewiring_a_cycle_is_a_change() {
    let old = Model::of(
        GRAPH,
        "#1=KNOT(1.,#2,()); #2=KNOT(2.,#3,(#1)); #3=KNOT(3.,#1,(#2,#3));",
    );
    old.check(&old.edit("(#2,#3)", "(#3,#2)"), &[]);
    assert_ne!(old.changes_to(&old.edit("#3,(#1)", "#3,(#2)")).len(), 0);
}

#[test]
fn a_dense_tangle_of_like_instances_is_compared_without_trying_every_pairing() {
    let all: Vec<_> = (1..=24).map(|number| format!("#{number}")).collect();
    let knots: String = all
        .iter()
        .map(|it| format!("{it}=KNOT(0.,$,({}));", all.join(",")))
        .collect();
    let old = Model::of(GRAPH, &knots).with("#99=HANDLE('H',#1);");
    assert_ne!(
        old.changes_to(&old.edit("#9=KNOT(0.", "#9=KNOT(1.")).len(),
        0
    );
}

#[test]
fn members_of_a_set_are_paired_within_the_tolerance() {
    let bag = |marks: [f64; 3]| {
        let knots: String = (1..)
            .zip(marks)
            .map(|(number, mark)| format!("#{number}=KNOT({mark:?},$,());"))
            .collect();
        Model::of(GRAPH, &knots).with("#8=KNOT(0.,$,(#1,#2,#3)); #9=HANDLE('H',#8);")
    };
    let changes = |new| {
        lines(&bag([100.0, 101.5, 200.0]).compare_with(&bag(new), |it| it.relative_tolerance(0.01)))
    };
    assert_eq!(changes([199.0, 102.2, 100.8]).len(), 0);
    assert_eq!(
        changes([203.0, 102.2, 100.8]),
        ["changed H | attributes | first: knot.mark | 200 | 203"]
    );
}
