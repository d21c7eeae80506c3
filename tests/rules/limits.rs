//! Faulty and endless rules are reported once, and keep nothing else from working.

use crate::common::DB;
use crate::imported;

/// Gives the message for a rule that calls `f(SELF)` on two instances that refer to each other.
#[track_caller]
fn cause_of(body: &str) -> String {
    let scratch = imported(
        &format!(
            "ENTITY link; next : link; WHERE doomed : f(SELF) > 0; sound : next :<>: SELF; END_ENTITY;
             FUNCTION f(it : link) : INTEGER; LOCAL x : GENERIC := 'x'; END_LOCAL; {body} END_FUNCTION;"
        ),
        "#1=LINK(#2); #2=LINK(#1);",
    );
    let text = scratch.run(&["check", DB, "--rules"]);
    assert!(
        text.starts_with("unevaluated_rule link.doomed\n") && text.contains("for #1 and 1 more"),
        "{text}"
    );
    text
}

#[test]
fn an_endless_loop_ends_at_the_limit_on_steps() {
    assert!(cause_of("REPEAT; x := [0 : 5000]; x := [it : 5000]; END_REPEAT;").contains("steps"));
}

#[test]
fn recursion_around_a_cycle_ends_at_the_limit_on_depth() {
    assert!(cause_of("RETURN (1 + f(it.next));").contains("2000 deep"));
}

#[test]
fn values_cannot_grow_or_nest_without_end() {
    for body in [
        "REPEAT; x := x + x; END_REPEAT;",
        "REPEAT; x := [x]; END_REPEAT;",
        "REPEAT; x := [x, x]; END_REPEAT;",
        "x := [0 : 9999999999];",
    ] {
        assert!(cause_of(body).contains("builds a value"), "{body}");
    }
}

#[test]
fn a_fault_is_reported_with_its_place() {
    assert!(
        cause_of("RETURN (it.nxet);")
            .contains("schema.exp:3:95: `link` has no attribute `nxet`; did you mean `next`?")
    );
}

#[test]
fn an_endless_rule_is_given_up_and_others_go_on() {
    let instances: String = (1..=500).map(|id| format!("#{id}=BAR({id});")).collect();
    let scratch = imported(
        "CONSTANT a : INTEGER := b; b : INTEGER := a; END_CONSTANT;
         ENTITY bar; n : INTEGER; WHERE endless : f(n); small : n < 500; circular : (n > 1) OR (a > n); END_ENTITY;
         FUNCTION f(n : INTEGER) : BOOLEAN; REPEAT WHILE SIZEOF([n : 9999]) > 0; END_REPEAT; END_FUNCTION;",
        &instances,
    );
    assert_eq!(
        scratch.broken(&[]),
        [
            "where_rule bar.small #500",
            "unevaluated_rule bar.endless",
            "unevaluated_rule bar.circular"
        ]
    );
}

#[test]
fn a_deeply_nested_expression_recurses_without_overflowing_the_stack() {
    let nested = format!("{}f(it.next){}", "ABS(1 + 2 * ".repeat(20), ")".repeat(20));
    assert!(cause_of(&format!("RETURN ({nested});")).contains("2000 deep"));
}
