//! Each operator, on ordinary values and on `?` and UNKNOWN.

use crate::{AGGREGATES, UNKNOWN, assert_values, assert_values_in};

#[test]
fn logic_has_three_values_and_takes_an_indeterminate_as_unknown() {
    let operands = [
        ("FALSE", Some(false)),
        ("UNKNOWN", None),
        ("?", None),
        ("TRUE", Some(true)),
    ];
    let json = |truth: Option<bool>| truth.map_or(UNKNOWN.to_owned(), |it| it.to_string());
    let mut cases = Vec::new();
    for (left, a) in operands {
        cases.push((format!("NOT {left}"), json(a.map(|it| !it))));
        for (right, b) in operands {
            let both = a.zip(b);
            let decided_by = |value| {
                if [a, b].contains(&Some(value)) {
                    Some(value)
                } else {
                    both.map(|_| !value)
                }
            };
            cases.push((format!("{left} AND {right}"), json(decided_by(false))));
            cases.push((format!("{left} OR {right}"), json(decided_by(true))));
            cases.push((
                format!("{left} XOR {right}"),
                json(both.map(|(a, b)| a != b)),
            ));
        }
    }
    let cases: Vec<_> = cases
        .iter()
        .map(|(a, b)| (a.as_str(), b.as_str()))
        .collect();
    assert_values("", &cases);
}

#[test]
fn every_other_operator_passes_an_indeterminate_on() {
    let mut cases = Vec::new();
    let tests =
        ["=", "<>", "<", "<=", ">", ">=", ":=:", ":<>:", "IN", "LIKE"].map(|it| (it, UNKNOWN));
    let calculations = ["+", "-", "*", "/", "DIV", "MOD", "**", "||"].map(|it| (it, "null"));
    for (operator, expected) in tests.into_iter().chain(calculations) {
        for other in ["2", "'a'", "[2]", "UNKNOWN", "?"] {
            cases.push((format!("? {operator} {other}"), expected));
            cases.push((format!("{other} {operator} ?"), expected));
        }
    }
    let cases: Vec<_> = cases.iter().map(|(a, b)| (a.as_str(), *b)).collect();
    assert_values("", &cases);
}

#[test]
fn arithmetic_keeps_integers_exact_and_has_no_infinity() {
    assert_values(
        "",
        &[
            ("1 + 2 * 3 - 4", "3"),
            ("7 / 2", "3.5"),
            ("-2 ** 2", "4"),
            ("2 ** -1", "0.5"),
            ("1 + 0.5", "1.5"),
            ("7 DIV 2", "3"),
            ("-7 DIV 2", "-4"),
            ("7 MOD -2", "-1"),
            ("-7 MOD 2", "1"),
            ("7.9 DIV 2.9", "3"),
            ("1 / 0", "null"),
            ("1 MOD 0", "null"),
            ("0 ** 0", "null"),
            ("1E308 * 10", "null"),
            ("-?", "null"),
            ("+?", "null"),
            ("9007199254740993 + 0", "9007199254740993"),
            ("9223372036854775807 + 1 > 0", "true"),
            ("'a' + 1", "null"),
            ("UNKNOWN + 1", "null"),
        ],
    );
}

#[test]
fn simple_values_compare_and_have_an_order() {
    let sizes = "TYPE size = ENUMERATION OF (small, medium, large); END_TYPE;
                 TYPE steak = ENUMERATION OF (medium, rare); END_TYPE;";
    assert_values(
        sizes,
        &[
            ("1 = 1.0", "true"),
            ("1 :=: 1.0", "true"),
            ("1 <> 2", "true"),
            ("2 >= 2.5", "false"),
            ("'a' = 'A'", "false"),
            ("'ab' < 'b'", "true"),
            ("'a' = 1", "false"),
            ("'a' < 1", UNKNOWN),
            ("UNKNOWN = UNKNOWN", "true"),
            ("UNKNOWN <> TRUE", "true"),
            ("FALSE < UNKNOWN", "true"),
            ("UNKNOWN >= TRUE", "false"),
            ("%01 < %1", "true"),
            ("%01 = %001", "false"),
            ("small < medium", "true"),
            ("medium < rare", "true"),
            ("size.large > size.small", "true"),
            ("size.medium = medium", "true"),
            ("{1 <= 1 < 2}", "true"),
            ("{1 < 1 <= 2}", "false"),
            ("{5 < 1 < ?}", UNKNOWN),
            ("{1 < ? < 2}", UNKNOWN),
            ("{FALSE < UNKNOWN < TRUE}", "true"),
        ],
    );
}

#[test]
fn strings_and_binaries_are_joined_and_indexed() {
    assert_values(
        "",
        &[
            ("'it''s' + \"000000E9\"", r#""it'sé""#),
            ("'naïve'[3]", r#""ï""#),
            ("'naïve'[2:4]", r#""aïv""#),
            ("'abc'[0]", "null"),
            ("'abc'[2:4]", "null"),
            ("'abc'[3:2]", "null"),
            ("'abc'[?]", "null"),
            ("?[1:2]", "null"),
            ("%10 + %110", r#""316""#),
            ("%10110[2:3] = %01", "true"),
        ],
    );
}

#[test]
fn like_has_every_pattern_character() {
    assert_values(
        "",
        &[
            ("'Ab3' LIKE '^@#'", "true"),
            ("'ab3' LIKE '^@#'", "false"),
            ("'ab' LIKE '??'", "true"),
            ("'abc' LIKE '??'", "false"),
            ("'a.b.c' LIKE '*.c'", "true"),
            ("'' LIKE '*'", "true"),
            ("'abc' LIKE 'a&'", "true"),
            ("'abc' LIKE 'a&c'", "false"),
            ("'the red fox' LIKE '$ red $'", "true"),
            ("'the red fox' LIKE '$ fox'", "false"),
            ("'a' LIKE '!#'", "true"),
            ("'1' LIKE '!#'", "false"),
            ("'b' LIKE '!a'", "true"),
            (r"'a*' LIKE 'a\*'", "true"),
            (r"'ab' LIKE 'a\*'", "false"),
            (r"'\' LIKE '\\'", "true"),
            (
                "'aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa' LIKE '*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b'",
                "false",
            ),
        ],
    );
}

#[test]
fn each_kind_of_aggregate_has_its_own_operators() {
    assert_values(
        AGGREGATES,
        &[
            ("[1, 2 : 3, 4 : 0]", "[1,2,2,2]"),
            ("[1 : ?]", "null"),
            ("as_set([1, 1.0, 2])", "[1,2]"),
            ("as_set([1, 2]) + 2 + [2, 3]", "[1,2,3]"),
            ("as_bag([1, 2]) + 2", "[1,2,2]"),
            ("[2, 2] + as_set([1, 2])", "[2,1]"),
            ("0 + as_list([1]) + [2, 1]", "[0,1,2,1]"),
            ("as_list([[1]]) + [2]", "[[1],[2]]"),
            ("as_list([[1]]) + [[2]]", "[[1],[2]]"),
            ("as_bag([1, 1, 1, 2]) * as_bag([1, 1, 3])", "[1,1]"),
            ("as_bag([1, 1, 2]) * as_set([1, 3])", "[1]"),
            ("as_bag([1, 1, 2]) - 1", "[1,2]"),
            ("as_bag([1, 1, 2]) - [1, 2, 2]", "[1]"),
            ("as_set([1, 2]) - [2, 3]", "[1]"),
            ("as_set([1]) <= [2, 1]", "true"),
            ("as_bag([1, 1]) <= as_bag([1, 2])", "false"),
            ("as_bag([1, 1, 2]) >= [1, 1]", "true"),
            ("as_set([1, 2]) = [2, 1]", "true"),
            ("as_list([1, 2]) = [2, 1]", "false"),
            ("as_bag([1, 1, 2]) = [1, 2, 2]", "false"),
            ("as_array([1], 0) = as_array([1], 1)", "false"),
            ("[1, ?] = [1, 2]", UNKNOWN),
            ("[3, ?] :=: [1, 2]", "false"),
            ("as_bag([1, ?]) = [2, 1]", UNKNOWN),
            ("[UNKNOWN] = [UNKNOWN]", "true"),
            ("2 IN [1, 2]", "true"),
            ("3 IN [1, 2]", "false"),
            ("3 IN [1, ?]", UNKNOWN),
            ("1 IN [?, 1]", "true"),
            ("? IN []", UNKNOWN),
            ("UNKNOWN IN [TRUE, UNKNOWN]", "true"),
            ("as_array([5, 6], -1)[0]", "6"),
            ("[5, 6][3]", "null"),
            ("[5, 6][?]", "null"),
            ("?[1]", "null"),
            ("[5, 6][4 / 2]", "6"),
        ],
    );
}

#[test]
fn a_query_keeps_only_what_is_true() {
    assert_values(
        AGGREGATES,
        &[
            ("QUERY(x <* [1, 2, 3] | x > 1)", "[2,3]"),
            ("QUERY(x <* [1] | UNKNOWN)", "[]"),
            ("QUERY(x <* [1] | ?)", "[]"),
            ("QUERY(x <* ? | TRUE)", "null"),
            ("QUERY(x <* as_array([1, 2], 0) | x > 1)", "[null,2]"),
            (
                "QUERY(x <* [1, 2] | SIZEOF(QUERY(y <* [1, 2] | y < x)) > 0)",
                "[2]",
            ),
            ("SIZEOF(QUERY(x <* [1] | x > 1)) = 0", "true"),
            ("0 <> SIZEOF(QUERY(x <* [2] | x > 1))", "true"),
            ("SIZEOF(QUERY(x <* ? | TRUE)) = 0", UNKNOWN),
            ("SIZEOF(QUERY(x <* [2, 3] | x > 1)) <= 1", "false"),
        ],
    );
}

#[test]
fn long_sets_give_the_answers_of_short_ones() {
    let numbers = "FUNCTION numbers(n : INTEGER) : SET OF NUMBER;
        LOCAL found : SET OF NUMBER := []; END_LOCAL;
        REPEAT i := 1 TO n; found := found + i + i / 1 + 0.0 + -0.0; END_REPEAT;
        RETURN (found);
    END_FUNCTION;";
    assert_values(
        numbers,
        &[
            ("SIZEOF(numbers(5000))", "5001"),
            ("SIZEOF(numbers(5000) * numbers(300))", "301"),
            ("SIZEOF(numbers(5000) - numbers(300))", "4700"),
            ("numbers(5000) = numbers(4999) + 5000", "true"),
        ],
    );
}

const SHAPES: &str = "
    ENTITY item; name : STRING; END_ENTITY;
    ENTITY point SUBTYPE OF (item); x : REAL; note : OPTIONAL STRING; DERIVE twice : REAL := 2 * x; END_ENTITY;
    ENTITY tagged SUBTYPE OF (item); END_ENTITY;
    ENTITY labelled; name : STRING; END_ENTITY;
    ENTITY sign SUBTYPE OF (item, labelled); END_ENTITY;
    ENTITY link; next : link; weight : INTEGER; END_ENTITY;";

#[test]
fn instances_are_equal_by_value_and_the_same_by_identity() {
    let instances = "#1=PROBE((#2,#3,#4,#5,#6,#7,#8,#9,#10)); #2=POINT('a',1.,'n'); #3=POINT('a',1.,'n'); #4=POINT('a',2.,'n');
        #5=POINT('a',1.,$); #6=ITEM('a'); #7=LINK(#8,1); #8=LINK(#7,1); #9=LINK(#10,1); #10=LINK(#9,2);";
    assert_values_in(
        SHAPES,
        instances,
        &[
            ("others[1] = others[2]", "true"),
            ("others[1] :=: others[2]", "false"),
            ("others[1] :<>: others[1]", "false"),
            ("others[1] = others[3]", "false"),
            ("others[1] = others[4]", UNKNOWN),
            ("others[4] = others[4]", "true"),
            ("others[1] = others[5]", "false"),
            ("others[1] = item('a') || point(1.0, 'n')", "true"),
            ("others[2] IN [others[1]]", "false"),
            ("VALUE_IN([others[1]], others[2])", "true"),
            ("VALUE_UNIQUE([others[1], others[2]])", "false"),
            ("VALUE_UNIQUE([others[1], others[3]])", "true"),
            ("others[6] = others[7]", "true"),
            ("others[6] = others[8]", "false"),
            ("item('a') = item('a')", "true"),
            ("item('a') :=: item('a')", "false"),
        ],
    );
}

#[test]
fn groups_pick_parts_and_constructors_make_them() {
    let instances = "#1=PROBE((#2,#3)); #2=POINT('a',1.5,$); #3=SIGN('as item','as label');";
    assert_values_in(
        SHAPES,
        instances,
        &[
            (r"others[1]\point.twice", "3.0"),
            (r"others[1]\item.name", r#""a""#),
            (r"others[1]\sign.name", "null"),
            (r"EXISTS(others[1]\tagged)", "false"),
            (r"?\item.name", "null"),
            (r"UNKNOWN\item", "null"),
            ("others[2].x", "null"),
            (r"others[2]\item.name", r#""as item""#),
            (r"others[2]\labelled.name", r#""as label""#),
            (
                "item('b') || point(1.0, ?)",
                r#"{"_entity":"point","name":"b","x":1.0,"note":null}"#,
            ),
            ("(item('b') || point(4.0, ?) || tagged()).twice", "8.0"),
            ("point(4.0, ?).name", "null"),
            (
                r"others[2]\item || tagged()",
                r#"{"_entity":"tagged","name":"as item"}"#,
            ),
        ],
    );
}
