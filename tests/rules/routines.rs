//! Functions, procedures, constants and statements.

use crate::{assert_values, assert_values_in};

#[test]
fn branches_treat_unknown_as_not_true() {
    let functions = "
        FUNCTION branch(test : LOGICAL) : STRING;
          IF test THEN RETURN ('then'); ELSE BEGIN ; RETURN ('else'); END; END_IF;
        END_FUNCTION;
        FUNCTION pick(n : INTEGER) : STRING;
          CASE n OF 1, 2 : RETURN ('few'); 1 + 2 : ; OTHERWISE : RETURN ('other'); END_CASE;
        END_FUNCTION;";
    assert_values(
        functions,
        &[
            (
                "[branch(TRUE), branch(FALSE), branch(UNKNOWN), branch(?)]",
                r#"["then","else","else","else"]"#,
            ),
            (
                "[pick(2), pick(3), pick(4), pick(?)]",
                r#"["few",null,"other","other"]"#,
            ),
        ],
    );
}

#[test]
fn loops_count_test_skip_and_escape() {
    let functions = "
        FUNCTION count(first, last, step : NUMBER) : LIST OF NUMBER;
          LOCAL seen : LIST OF NUMBER := []; END_LOCAL;
          REPEAT i := first TO last BY step; seen := seen + i; last := 0; END_REPEAT;
          RETURN (seen);
        END_FUNCTION;
        FUNCTION turns(go, stop : LOGICAL) : LIST OF INTEGER;
          LOCAL seen : LIST OF INTEGER := []; END_LOCAL;
          REPEAT i := 1 TO 9 WHILE go UNTIL stop;
            IF i = 2 THEN SKIP; END_IF;
            IF i = 4 THEN ESCAPE; END_IF;
            seen := seen + i;
          END_REPEAT;
          RETURN (seen);
        END_FUNCTION;";
    assert_values(
        functions,
        &[
            ("count(1, 3, 1)", "[1,2,3]"),
            ("count(3, 0, -2)", "[3,1]"),
            ("count(0.5, 1.5, 0.5)", "[0.5,1.0,1.5]"),
            (
                "[count(2, 1, 1), count(1, ?, 1), count(?, 1, 1), count(1, 2, ?), count(1, 2, 0)]",
                "[[],[],[],[],[]]",
            ),
            ("turns(TRUE, FALSE)", "[1,3]"),
            ("turns(TRUE, UNKNOWN)", "[1,3]"),
            ("turns(TRUE, TRUE)", "[1]"),
            ("turns(UNKNOWN, FALSE)", "[]"),
        ],
    );
}

#[test]
fn procedures_change_only_their_var_parameters() {
    let routines = "
        PROCEDURE bump(VAR a : INTEGER; b : INTEGER); a := a + 1; b := b + 1; RETURN; a := 0; END_PROCEDURE;
        FUNCTION bumped : LIST OF INTEGER;
          LOCAL pair : LIST OF INTEGER := [1, 1]; END_LOCAL;
          bump(pair[1], pair[2]);
          RETURN (pair);
        END_FUNCTION;
        FUNCTION edited(items : LIST OF GENERIC; after, gone : INTEGER) : LIST OF GENERIC;
          INSERT(items, 9, after); REMOVE(items, gone);
          RETURN (items);
        END_FUNCTION;";
    assert_values(
        routines,
        &[
            ("bumped", "[2,1]"),
            ("edited([1, 2], 0, 3)", "[9,1]"),
            ("edited([1, 2], 2, 1)", "[2,9]"),
            ("edited([UNKNOWN], 1, 2)", r#"["unknown"]"#),
            (
                "[edited([1], 5, 1), edited([1], 1, 0), edited(?, 0, 1), edited([1], ?, 1), edited([1], 1, ?)]",
                "[null,null,null,null,null]",
            ),
        ],
    );
}

#[test]
fn assigning_to_a_part_changes_a_copy() {
    let declarations = "
        ENTITY vector; parts : LIST OF REAL; END_ENTITY;
        FUNCTION flipped(v : vector; at : INTEGER) : vector; v.parts[at] := -v.parts[at]; RETURN (v); END_FUNCTION;
        FUNCTION through_alias(v : vector) : LIST OF REAL;
          LOCAL i : INTEGER := 1; END_LOCAL;
          ALIAS first FOR v.parts[i];
            i := 2; v.parts[1] := 10.0; first := first + 1;
          END_ALIAS;
          RETURN (v.parts);
        END_FUNCTION;
        FUNCTION patched(text : STRING) : STRING; text[2:3] := '-'; RETURN (text); END_FUNCTION;";
    assert_values_in(
        declarations,
        "#1=PROBE((#2)); #2=VECTOR((1.,2.));",
        &[
            (
                "[flipped(others[1], 2).parts, others[1].parts]",
                "[[1.0,-2.0],[1.0,2.0]]",
            ),
            ("flipped(others[1], 3)", "null"),
            ("through_alias(others[1])", "[11.0,2.0]"),
            ("[patched('abcd'), patched('ab')]", r#"["a-d",null]"#),
        ],
    );
}

#[test]
fn inner_declarations_see_the_variables_around_them() {
    let declarations = "
        CONSTANT base : INTEGER := half * 2; half : INTEGER := 50; origin : spot := spot(0); END_CONSTANT;
        ENTITY spot; x : INTEGER; END_ENTITY;
        FUNCTION outer(n : INTEGER) : INTEGER;
          TYPE mode = ENUMERATION OF (up, down); END_TYPE;
          FUNCTION inner(m : INTEGER) : INTEGER;
            REPEAT i := 1 TO 20; total := total + 1; END_REPEAT;
            RETURN (n + m + step);
          END_FUNCTION;
          CONSTANT step : INTEGER := 1000; END_CONSTANT;
          LOCAL total : INTEGER := 0; way : mode := mode.up; END_LOCAL;
          IF way = down THEN RETURN (?); END_IF;
          RETURN (inner(base) + total);
        END_FUNCTION;
        FUNCTION spots(n : INTEGER) : SET OF spot;
          LOCAL all : SET OF spot := []; END_LOCAL;
          REPEAT i := 1 TO n; all := all + spot(1) + origin; END_REPEAT;
          RETURN (all);
        END_FUNCTION;";
    assert_values(
        declarations,
        &[
            ("[outer(1), outer(2), outer(3)]", "[1121,1122,1123]"),
            ("SIZEOF(spots(3))", "4"),
        ],
    );
}

#[test]
fn results_are_remembered_without_mixing_up_arguments() {
    let functions = "
        FUNCTION fibonacci(n : NUMBER) : NUMBER;
          IF n < 2 THEN RETURN (n); END_IF;
          RETURN (fibonacci(n - 1) + fibonacci(n - 2));
        END_FUNCTION;";
    assert_values(
        functions,
        &[(
            "[fibonacci(80), fibonacci(20.0), fibonacci(20)]",
            "[23416728348467685,6765.0,6765]",
        )],
    );
}

#[test]
fn the_most_specific_declaration_gives_an_attribute_its_value() {
    let declarations = "
        ENTITY shape; sides : INTEGER; DERIVE kind : STRING := 'any'; END_ENTITY;
        ENTITY square SUBTYPE OF (shape); DERIVE SELF\\shape.sides : INTEGER := 4; SELF\\shape.kind : STRING := 'square'; END_ENTITY;
        ENTITY star SUBTYPE OF (shape); SELF\\shape.sides RENAMED points : INTEGER; END_ENTITY;";
    assert_values_in(
        declarations,
        "#1=PROBE((#2,#3)); #2=SQUARE(*); #3=STAR(5);",
        &[
            (
                r"[others[1]\shape.sides, others[1]\shape.kind]",
                r#"[4,"square"]"#,
            ),
            (
                r"[others[2].points, others[2]\shape.sides, others[2].kind]",
                r#"[5,5,"any"]"#,
            ),
        ],
    );
}
