//! Each built-in function, on ordinary values and on `?` and UNKNOWN.

use crate::{AGGREGATES, UNKNOWN, assert_values, assert_values_in};

#[test]
fn every_function_has_an_answer_for_an_indeterminate_and_for_unknown() {
    let mut cases = vec![];
    for argument in ["?", "UNKNOWN"] {
        let plain = "ABS ACOS ASIN BLENGTH COS EXP HIBOUND HIINDEX LENGTH LOBOUND LOINDEX LOG LOG2 LOG10 SIN SIZEOF SQRT TAN VALUE";
        cases.extend(
            plain
                .split(' ')
                .map(|name| (format!("{name}({argument})"), "null")),
        );
        let others = [
            ("ATAN(@, 1)", "null"),
            ("ATAN(1, @)", "null"),
            ("FORMAT(@, '7I')", "null"),
            ("FORMAT(1, @)", "null"),
            ("ODD(@)", UNKNOWN),
            ("VALUE_UNIQUE(@)", UNKNOWN),
            ("VALUE_IN(@, 1)", UNKNOWN),
            ("USEDIN(@, '')", "[]"),
            ("USEDIN(SELF, @)", "[]"),
        ];
        cases.extend(others.map(|(call, expected)| (call.replace('@', argument), expected)));
    }
    let mut cases: Vec<_> = cases.iter().map(|(a, b)| (a.as_str(), *b)).collect();
    cases.extend([
        ("EXISTS(?)", "false"),
        ("EXISTS(UNKNOWN)", "true"),
        ("NVL(?, 2)", "2"),
        ("NVL(UNKNOWN, 2)", UNKNOWN),
        ("NVL(?, ?)", "null"),
        ("TYPEOF(?)", "[]"),
        ("TYPEOF(UNKNOWN)", r#"["LOGICAL"]"#),
        ("ROLESOF(?)", "null"),
        ("ROLESOF(UNKNOWN)", "[]"),
        ("VALUE_IN([1], ?)", UNKNOWN),
        ("VALUE_IN([1, ?], 2)", UNKNOWN),
        ("VALUE_IN([UNKNOWN], UNKNOWN)", "true"),
        ("VALUE_UNIQUE([?])", UNKNOWN),
        ("VALUE_UNIQUE([1, ?, 1])", "false"),
        ("VALUE_UNIQUE([UNKNOWN, TRUE])", "true"),
    ]);
    assert_values("", &cases);
}

#[test]
fn mathematical_functions_give_nothing_outside_their_domains() {
    assert_values(
        "",
        &[
            ("ABS(-2)", "2"),
            ("ABS(-2.5)", "2.5"),
            ("SQRT(9)", "3.0"),
            ("SQRT(-1)", "null"),
            ("ACOS(-1) = PI", "true"),
            ("ACOS(2)", "null"),
            ("ASIN(1) = PI / 2", "true"),
            ("SIN(PI / 2)", "1.0"),
            ("COS(PI)", "-1.0"),
            ("ABS(TAN(PI / 4) - 1) < 1E-12", "true"),
            ("ATAN(-1, -1) = PI / 4", "true"),
            ("ATAN(-1, 0) = -PI / 2", "true"),
            ("ATAN(0, 0)", "null"),
            ("EXP(0)", "1.0"),
            ("LOG(CONST_E)", "1.0"),
            ("LOG2(8)", "3.0"),
            ("LOG10(100)", "2.0"),
            ("LOG(0)", "null"),
            ("ODD(-3)", "true"),
            ("ODD(0)", "false"),
        ],
    );
}

#[test]
fn numbers_and_strings_convert_both_ways() {
    assert_values(
        "",
        &[
            ("VALUE('-20')", "-20"),
            ("VALUE('1.5E2')", "150.0"),
            ("VALUE('abc')", "null"),
            ("VALUE('inf')", "null"),
            ("VALUE('')", "null"),
            ("LENGTH('naïve')", "5"),
            ("BLENGTH(%00101)", "5"),
            ("FORMAT(10, '+7I')", r#""    +10""#),
            ("FORMAT(10, '+07I')", r#""+000010""#),
            ("FORMAT(32.777, '6I')", r#""    33""#),
            ("FORMAT(10, '10.3E')", r#"" 1.000E+01""#),
            ("FORMAT(-123.456, '8.2F')", r#"" -123.46""#),
            ("FORMAT(10, '')", r#""     10""#),
            ("FORMAT(10, '###')", r#"" 10""#),
            ("FORMAT(10, '(###)')", r#""  10 ""#),
            ("FORMAT(-10, '(###)')", r#""( 10)""#),
            ("FORMAT(7123.456, '###,###.##')", r#""  7,123.46""#),
            ("FORMAT(7123.456, '###.###,##')", r#""  7.123,46""#),
            ("FORMAT(-1234, '##')", r#""-1234""#),
            ("FORMAT(1, 'é')", "null"),
            ("FORMAT(1, '99999999999I')", "null"),
        ],
    );
}

#[test]
fn bounds_are_as_declared_and_indexes_as_filled() {
    let instances = "#1=PROBE((#2)); #2=GRID((7,8),(1,$,3));";
    let grid = "ENTITY grid; cells : SET [1:?] OF INTEGER; row : ARRAY [-1:1] OF OPTIONAL INTEGER; END_ENTITY;";
    assert_values_in(
        &format!("{AGGREGATES}{grid}"),
        instances,
        &[
            (
                "[LOBOUND(others[1].cells), HIBOUND(others[1].cells), LOINDEX(others[1].cells), HIINDEX(others[1].cells)]",
                "[1,null,1,2]",
            ),
            (
                "[LOBOUND(others[1].row), HIBOUND(others[1].row), LOINDEX(others[1].row), HIINDEX(others[1].row)]",
                "[-1,1,-1,1]",
            ),
            (
                "[SIZEOF(others[1].row), others[1].row[0], others[1].row[1]]",
                "[3,null,3]",
            ),
            ("HIBOUND(as_list([1]))", "9"),
            ("HIBOUND(as_array([1, 2], 4))", "5"),
            ("HIINDEX([])", "0"),
        ],
    );
}

const HOLDERS: &str = "
    TYPE distance = REAL; END_TYPE;
    TYPE radius = distance; END_TYPE;
    TYPE measure = SELECT (radius, part); END_TYPE;
    TYPE anything = SELECT (measure); END_TYPE;
    ENTITY part; INVERSE boxes : BAG OF box FOR contents; lids : SET OF box FOR contents; owner : box FOR main; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY box; main : part; contents : LIST OF part; size : measure; END_ENTITY;
    ENTITY crate SUBTYPE OF (box); END_ENTITY;
    FUNCTION joined(a, b : STRING) : STRING; RETURN (a + b); END_FUNCTION;";

const HELD: &str =
    "#1=PROBE((#2,#3)); #2=BOLT(); #3=BOX(#2,(#2,#2),RADIUS(2.)); #4=CRATE(#5,(#2),#5); #5=PART();";

#[test]
fn typeof_names_supertypes_defined_types_and_selects() {
    assert_values_in(
        HOLDERS,
        HELD,
        &[
            (
                "TYPEOF(others[1])",
                r#"["TEST.BOLT","TEST.PART","TEST.MEASURE","TEST.ANYTHING"]"#,
            ),
            (
                "TYPEOF(others[2].size)",
                r#"["TEST.RADIUS","TEST.DISTANCE","TEST.MEASURE","TEST.ANYTHING","REAL","NUMBER"]"#,
            ),
            ("TYPEOF(others[2].size + 1)", r#"["REAL","NUMBER"]"#),
            ("TYPEOF(1)", r#"["INTEGER","REAL","NUMBER"]"#),
            ("TYPEOF(others[2].contents)", r#"["LIST"]"#),
            ("TYPEOF(TRUE)", r#"["BOOLEAN","LOGICAL"]"#),
            ("'TEST.PART' IN TYPEOF(others[1])", "true"),
            ("'OLD_NAME.Part' IN TYPEOF(others[1])", "true"),
            ("'PART' IN TYPEOF(others[1])", "false"),
            ("'TEST.ART' IN TYPEOF(others[1])", "false"),
            ("'TEST.UNDECLARED' IN TYPEOF(others[1])", "false"),
            ("'TEST.PART' IN TYPEOF(?)", "false"),
            ("joined('X.', 'BOLT') IN TYPEOF(others[1])", "true"),
            (
                "SIZEOF(['X.BOLT', 'X.BOX', 'X.PART'] * TYPEOF(others[1]))",
                "2",
            ),
            ("SIZEOF(TYPEOF(others[1]) - ['X.BOLT'])", "3"),
            ("TYPEOF(others[1]) = TYPEOF(bolt())", "true"),
            (
                "QUERY(t <* TYPEOF(others[1]) | t LIKE 'X.B*')",
                r#"["TEST.BOLT"]"#,
            ),
        ],
    );
}

#[test]
fn users_are_found_by_role() {
    assert_values_in(
        HOLDERS,
        HELD,
        &[
            ("USEDIN(others[1], '')", "[1,3,3,4]"),
            ("USEDIN(others[1], 'TEST.BOX.CONTENTS')", "[3,4]"),
            ("USEDIN(others[1], 'OTHER.Crate.Contents')", "[4]"),
            ("USEDIN(others[1], joined('TEST.BOX', '.MAIN'))", "[3]"),
            ("USEDIN(others[1], 'TEST.BOX.NOTHING')", "[]"),
            ("USEDIN(others[1], 'BOX.MAIN')", "[]"),
            ("USEDIN(part(), '')", "[]"),
            (
                "ROLESOF(others[1])",
                r#"["TEST.BOX.MAIN","TEST.BOX.CONTENTS","TEST.PROBE.OTHERS"]"#,
            ),
            ("'X.BOX.MAIN' IN ROLESOF(others[1])", "true"),
            ("others[1].boxes", "[3,3,4]"),
            ("others[1].lids", "[3,4]"),
            ("others[1].owner", "3"),
        ],
    );
}

#[test]
fn bounds_that_depend_on_attributes_decide_the_indexes() {
    assert_values_in(
        "ENTITY table; first : OPTIONAL INTEGER; rows, spare : ARRAY [first : last] OF ARRAY [0 : first] OF INTEGER;
           names : LIST [1 : SIZEOF(names) + 1] OF STRING;
         DERIVE last : INTEGER := first + SIZEOF(rows) - 1; END_ENTITY;
         FUNCTION edited(t : table) : table; t.rows[3][1] := 9; RETURN (t); END_FUNCTION;",
        "#1=PROBE((#2)); #2=TABLE(2,((1,2,3),(4,5,6)),((0,0,0),(0,0,7)),('a'));",
        &[
            ("others[1].rows[2][0]", "1"),
            ("others[1].spare[3][2]", "7"),
            ("others[1].rows[1]", "null"),
            ("[LOINDEX(others[1].rows), HIINDEX(others[1].rows)]", "[2, 3]"),
            ("[LOBOUND(others[1].rows), HIBOUND(others[1].rows)]", "[2, 3]"),
            ("HIBOUND(others[1].rows[3])", "2"),
            ("HIBOUND(others[1].names)", "2"),
            ("edited(others[1]).rows", "[[1, 2, 3], [4, 9, 6]]"),
            ("table(5, [[8]], [], []).rows[5][0]", "8"),
        ],
    );
}
