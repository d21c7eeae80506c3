//! Rules from another schema than the database's, and what is said about a schema's expressions.

use crate::common::{DB, Scratch, project, schema};
use crate::imported;

#[test]
fn another_schema_reads_the_values_that_the_database_has_no_columns_for() {
    let scratch = imported(
        "ENTITY part; name : STRING; END_ENTITY;",
        "#1=PART('a',.F.); #2=BOX((#1,#3),SIZE(-1.)); #3=PART('b',.T.); #4=PART('c',.T.); #5=OTHER();",
    );
    scratch.write("fuller.exp", schema(
        "TYPE size = REAL; WHERE wr1 : SELF > 0; END_TYPE; TYPE measure = SELECT (size); END_TYPE;
         ENTITY part; label : STRING; is_sound : BOOLEAN;
         INVERSE boxes : SET OF box FOR held;
         WHERE sound : is_sound; packed : SIZEOF(boxes) = 1; named : label <> 'b'; END_ENTITY;
         ENTITY box; held : SET OF part; width : measure; END_ENTITY;",
    ));
    let before = std::fs::read(scratch.path(DB)).unwrap();
    let expected = [
        "part.sound #1",
        "size.wr1 #2",
        "part.named #3",
        "part.packed #4",
    ];
    assert_eq!(
        scratch.broken(&["--schema", "fuller.exp"]),
        expected.map(|it| format!("where_rule {it}"))
    );
    assert!(
        scratch
            .fail(&["check", DB, "--rules", "--schema", "fuller.exp"])
            .contains("no rule applies to 1 instance")
    );
    assert!(std::fs::read(scratch.path(DB)).unwrap() == before);
}

#[test]
fn a_rule_for_one_interfaced_entity_covers_its_subtypes() {
    let scratch = imported(
        "ENTITY wall; name : STRING; END_ENTITY; ENTITY thin_wall SUBTYPE OF (wall); width : REAL; END_ENTITY;",
        "#1=WALL('a'); #2=THIN_WALL('',1.);",
    );
    scratch.write(
        "ours.exp",
        "SCHEMA ours; USE FROM test (wall);
        RULE named FOR (wall); WHERE wr1 : SIZEOF(QUERY(w <* wall | w.name = '')) = 0; END_RULE;
        RULE misspelt FOR (wal); WHERE wr1 : TRUE; END_RULE; END_SCHEMA;",
    );
    let args = ["--schema", "ours.exp", "-I", "."];
    assert_eq!(
        scratch.broken(&args),
        ["global_rule named.wr1", "unevaluated_rule misspelt.wr1"]
    );
}

#[test]
fn the_sample_rule_finds_a_wall_that_loses_its_fire_rating() {
    let scratch = Scratch::new();
    let [house, subset, rule, folder] = [
        "house.ifc",
        "ifc/ifc4_subset.exp",
        "ifc/fire_rating.exp",
        "ifc",
    ]
    .map(|it| project(&format!("samples/{it}")));
    scratch.run(&["import", DB, &house, "--schema", &subset]);
    let args = ["--schema", &rule, "-I", &folder];
    assert!(scratch.broken(&args).is_empty());
    scratch
        .connect()
        .execute_batch("UPDATE ifc_property SET name = 'Rating' WHERE _id = 20")
        .unwrap();
    let message = scratch.problems(&args)[0]["message"].to_string();
    assert!(
        message.contains("walls.external_have_a_fire_rating fails with wall = #"),
        "{message}"
    );
}

#[test]
fn in_short_forms_a_prefix_tells_namesakes_apart() {
    let scratch = Scratch::new();
    scratch.write("schema.exp", "
        SCHEMA test; USE FROM plane (point AS flat_point); USE FROM space (point); REFERENCE FROM space (is_solid);
        ENTITY mark; at : GENERIC_ENTITY;
        WHERE flat : 'PLANE.POINT' IN TYPEOF(at); solid : is_solid(at); END_ENTITY; END_SCHEMA;
        SCHEMA plane; ENTITY point; END_ENTITY; END_SCHEMA;
        SCHEMA space; ENTITY point; END_ENTITY;
        FUNCTION is_solid(p : GENERIC) : BOOLEAN; RETURN ('SPACE.POINT' IN TYPEOF(p)); END_FUNCTION; END_SCHEMA;");
    scratch.write(
        "input.stp",
        crate::common::part21("#1=FLAT_POINT(); #2=POINT(); #3=MARK(#1); #4=MARK(#2);"),
    );
    scratch.run(&["import", DB, "input.stp", "--schema", "schema.exp"]);
    assert_eq!(
        scratch.broken(&[]),
        ["where_rule mark.solid #3", "where_rule mark.flat #4"]
    );
}

#[test]
fn adding_a_schema_warns_of_unknown_names_and_still_installs_it() {
    let scratch = Scratch::new();
    scratch.write(
        "ours.exp",
        schema(
            "TYPE colour = ENUMERATION OF (red); END_TYPE; ENTITY other; width : REAL; END_ENTITY;
ENTITY bar; size : REAL; paint : colour;
WHERE sise > 0; SELF.width > 0; paint = colour.rad; twice(1, 2); SELF\\baz.size > 0; SIZEOFF([]);
END_ENTITY;
FUNCTION twice(n : REAL) : REAL; m := n; nothing(n); RETURN (SELF); END_FUNCTION;",
        ),
    );
    let notes = scratch.notes(&["schema", "add", "ours.exp"]);
    let warnings: Vec<_> = notes
        .lines()
        .filter_map(|line| line.strip_prefix("warning: ours.exp:"))
        .collect();
    assert_eq!(
        warnings,
        [
            "4:7: unknown name `sise`",
            "4:22: `bar` has no attribute `width`",
            "4:48: `colour` has no item `rad`",
            "4:53: `twice` takes 1 argument, not 2",
            "4:71: unknown entity `baz`",
            "4:85: unknown function `SIZEOFF`",
            "6:34: unknown variable `m`",
            "6:42: unknown procedure `nothing`",
            "6:62: SELF means nothing here",
        ]
    );
    assert!(
        notes.contains("did you mean `size`?") && notes.contains("installed test as ours"),
        "{notes}"
    );
}

#[test]
fn describe_lists_derived_attributes_and_rules() {
    let scratch = Scratch::new();
    scratch.write("s.exp", schema(
        "TYPE size = REAL; WHERE positive : SELF > 0; END_TYPE;
         ENTITY bar; width : size; DERIVE HalfWidth : REAL := width (* not rounded *) / 2; WHERE narrow : width < 9; END_ENTITY;
         ENTITY rod SUBTYPE OF (bar); END_ENTITY;
         RULE some FOR (rod); WHERE wr1 : SIZEOF(rod) > 0; END_RULE;",
    ));
    let page = scratch.run(&["schema", "describe", "rod", "--schema", "s.exp"]);
    for line in [
        "  half_width : REAL := width / 2\n",
        "  bar.narrow : width < 9\n",
        "  some.wr1 : SIZEOF(rod) > 0\n",
    ] {
        assert!(page.contains(line), "{page}");
    }
    assert!(
        scratch
            .run(&["schema", "describe", "size", "--schema", "s.exp"])
            .contains("size.positive : SELF > 0")
    );
}

#[test]
fn interfacing_a_part_of_a_schema_brings_no_false_violations() {
    let scratch = imported(
        "ENTITY part; size : REAL; owner : party;
         WHERE sized : EXISTS(size); owned : 'TEST.FIRM' IN TYPEOF(owner); tagged : SIZEOF(USEDIN(SELF, 'TEST.TAG.ON_PART')) = 1;
         END_ENTITY;
         ENTITY unit_part SUBTYPE OF (part); DERIVE SELF\\part.size : REAL := 1.0; END_ENTITY;
         ENTITY party; END_ENTITY; ENTITY firm SUBTYPE OF (party); staff : INTEGER; END_ENTITY;
         ENTITY tag; on_part : part; END_ENTITY;",
        "#1=UNIT_PART(*,#2); #2=FIRM(3); #3=TAG(#1);",
    );
    scratch.write(
        "ours.exp",
        "SCHEMA ours; USE FROM test (part);
        RULE r FOR (part); WHERE staffed : part[1].owner\\firm.staff > 5; END_RULE; END_SCHEMA;",
    );
    let args = ["--schema", "ours.exp", "-I", "."];
    assert_eq!(scratch.broken(&args), ["unevaluated_rule r.staffed"]);
    assert!(
        scratch.problems(&args)[0]["message"]
            .to_string()
            .contains("add it to the list of USE FROM")
    );
}
