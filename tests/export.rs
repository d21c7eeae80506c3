//! Export rebuilds a file from the tables as they now stand.

mod common;

use serde_json::json;

use common::{DB, Scratch, part21, project};

const DECLARATIONS: &str = "
    TYPE mass = REAL; END_TYPE;
    TYPE load = SELECT (mass, peg); END_TYPE;
    ENTITY peg; name : STRING; depth : OPTIONAL REAL; END_ENTITY;
    ENTITY glued SUBTYPE OF (peg); is_dry : LOGICAL; END_ENTITY;
    ENTITY stock SUBTYPE OF (peg); DERIVE SELF\\peg.name : STRING := 'stock'; END_ENTITY;
    ENTITY board; pegs : OPTIONAL LIST OF peg; grid : OPTIONAL LIST OF LIST OF peg; END_ENTITY;
    ENTITY probe; plain : REAL; listed : OPTIONAL LIST OF REAL; chosen : OPTIONAL load; END_ENTITY;";

fn imported(instances: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, instances);
    scratch
}

#[test]
fn every_double_comes_back_bit_for_bit() {
    let mut random = fastrand::Rng::with_seed(21);
    let edges = [
        0.0,
        -0.0,
        0.1 + 0.2,
        1e23,
        9007199254740992.0,
        5e-324,
        f64::MIN_POSITIVE,
        f64::MAX,
        f64::MIN,
    ];
    let drawn =
        std::iter::repeat_with(|| f64::from_bits(random.u64(..))).filter(|real| real.is_finite());
    let reals: Vec<f64> = edges.into_iter().chain(drawn.take(1000)).collect();
    let line = |(number, real): (usize, &f64)| {
        format!("#{number}=PROBE({real:.17E},({real:.17E}),MASS({real:.17E}));\n")
    };
    let exported = imported(&reals.iter().enumerate().map(line).collect::<String>()).exported();
    assert_eq!(exported.lines().count(), reals.len());
    for (line, real) in exported.lines().zip(reals) {
        let numbers = line
            .split(['(', ')', ','])
            .filter(|word| word.contains('.'));
        let bits: Vec<_> = numbers
            .map(|number| number.parse::<f64>().unwrap().to_bits())
            .collect();
        assert_eq!(bits, [real.to_bits(); 3], "{line}");
    }
}

#[test]
fn ids_blanks_complex_instances_and_misfits_come_back_as_written() {
    let instances = "\
#0=PEG('',$);
#2=STOCK(*,1.5);
#3=BOARD($,$);
#4=BOARD((),());
#5=BOARD((#2,#0,#2),((),(#0),$));
#6=(GLUED(.U.)PEG(*,$)STOCK());
#7=(PEG('one part',$));
#8=STOCK($,*);
#9=PEG(7,'deep');
#10=BOARD((#2,'x',#404),#2);
#11=PROBE(9007199254740993,(1.5,$,nan),3.5);
#12=PROBE(MASS(1.5));
#13=(GLUED(.T.));
#5000000000=DOWEL(#0,(.A.,\"1F\"));";
    assert_eq!(imported(instances).exported(), instances);
}

#[test]
fn instances_and_parts_come_in_order_and_without_layout() {
    let scratch = imported("#9 = peg ( 'b' , 2 ) ; /* gone */\n#1=(STOCK()PEG(*,$)GLUED(.t.));");
    assert_eq!(
        scratch.exported(),
        "#1=(GLUED(.T.)PEG(*,$)STOCK());\n#9=PEG('b',2.0);"
    );
}

#[test]
fn the_header_comes_back_with_the_edits_made_to_it() {
    let scratch = imported("#1=PEG('a',$);");
    assert_eq!(
        scratch.run(&["export", DB, "-o", "-"]),
        part21("#1=PEG('a',$);")
    );
    let edit = r#"UPDATE _file SET author = '["O''Neill","Åsa"]', organization = 'Acme', original_name = 'b.stp',
        authorization = NULL, schemas = '["NEXT"]', header = header || '!NOTE(1);' || char(10)"#;
    scratch.connect().execute_batch(edit).unwrap();
    let expected = "FILE_NAME('b.stp','',('O''Neill','\\X2\\00C5\\X0\\sa'),('Acme'),'','',$);\nFILE_SCHEMA(('NEXT'));\n!NOTE(1);\nENDSEC;";
    let exported = scratch.run(&["export", DB, "-o", "-"]);
    assert!(exported.contains(expected), "{exported}");
}

#[test]
fn an_edit_in_sql_shows_in_the_export_and_nothing_else_changes() {
    let lines = [
        "#1=PEG('a',$);",
        "#2=GLUED('b',1.5,.T.);",
        "#3=BOARD((#1,#2),$);",
        "#4=PROBE(nan,(1.5),#1);",
        "#5=DOWEL(1,2);",
        "#6=PEG('few');",
    ];
    // Each edit, the line that it replaces, and what then stands there.
    let cases = [
        (
            "UPDATE peg SET name = 'it''s\\ü', depth = 0.1 + 0.2 WHERE _id = 1",
            0,
            r"#1=PEG('it''s\\\X2\00FC\X0\',0.30000000000000004);",
        ),
        (
            "UPDATE glued SET is_dry = 'unknown'",
            1,
            "#2=GLUED('b',1.5,.U.);",
        ),
        ("UPDATE peg SET depth = NULL", 1, "#2=GLUED('b',$,.T.);"),
        (
            "UPDATE probe SET listed = json_insert(listed, '$[#]', 2)",
            3,
            "#4=PROBE(nan,(1.5,2.0),#1);",
        ),
        (
            "UPDATE probe SET chosen__ref = NULL, chosen = 2.5, chosen__type = 'mass'",
            3,
            "#4=PROBE(nan,(1.5),MASS(2.5));",
        ),
        ("UPDATE probe SET plain = 1", 3, "#4=PROBE(1.0,(1.5),#1);"),
        (
            "DELETE FROM _aside WHERE _id = 4",
            3,
            "#4=PROBE($,(1.5),#1);",
        ),
        (
            "UPDATE _aside SET value = '9' WHERE _id = 5 AND pos = 1",
            4,
            "#5=DOWEL(1,9);",
        ),
        (
            "UPDATE peg SET depth = 3 WHERE _id = 6",
            5,
            "#6=PEG('few',3.0);",
        ),
        (
            "UPDATE board__pegs SET target = 6 WHERE pos = 0",
            2,
            "#3=BOARD((#6,#2),$);",
        ),
        (
            "UPDATE board__pegs SET pos = 7 WHERE pos = 0",
            2,
            "#3=BOARD((#2,#1),$);",
        ),
        (
            "INSERT INTO board__pegs (_id, pos, target) VALUES (3, 2, 6)",
            2,
            "#3=BOARD((#1,#2,#6),$);",
        ),
        (
            "INSERT INTO board__grid (_id, pos, pos2, target) VALUES (3, 0, 0, 6)",
            2,
            "#3=BOARD((#1,#2),((#6)));",
        ),
        (
            "DELETE FROM board__pegs WHERE pos = 0",
            2,
            "#3=BOARD((#2),$);",
        ),
        ("DELETE FROM board__pegs", 2, "#3=BOARD((),$);"),
        (
            "DELETE FROM board__pegs; UPDATE board SET pegs__count = NULL",
            2,
            "#3=BOARD($,$);",
        ),
        ("INSERT INTO glued VALUES (1, 0)", 0, "#1=GLUED('a',$,.F.);"),
        ("DELETE FROM glued", 1, "#2=PEG('b',1.5);"),
        ("DELETE FROM peg WHERE _id = 2", 1, ""),
        ("DELETE FROM board", 2, ""),
        ("DELETE FROM _instance WHERE _id = 5", 4, ""),
        (
            "INSERT INTO peg VALUES (70, 'new', NULL)",
            6,
            "#70=PEG('new',$);",
        ),
        (
            "INSERT INTO _instance (_id) VALUES (7); INSERT INTO peg VALUES (7, 'new', 1); INSERT INTO glued VALUES (7, 1)",
            6,
            "#7=GLUED('new',1.0,.T.);",
        ),
    ];
    let scratch = imported(&lines.join("\n"));
    let pristine = std::fs::read(scratch.path(DB)).unwrap();
    for (edit, index, line) in cases {
        scratch.write(DB, &pristine);
        scratch.connect().execute_batch(edit).unwrap();
        let mut expected = [&lines[..], &[""]].concat();
        expected[index] = line;
        expected.retain(|line| !line.is_empty());
        assert_eq!(scratch.exported(), expected.join("\n"), "{edit}");
    }
}

#[test]
fn a_later_file_has_its_own_numbers_again() {
    let scratch = imported("#1=PEG('first',$);");
    let second = part21("#1=PEG('second',$);\n#2=BOARD((#1),$);\n#3=DOWEL(#1);");
    scratch.write("second.stp", &second);
    scratch.run(&["import", DB, "second.stp"]);
    assert_eq!(
        scratch.run(&["export", DB, "--file", "second.stp", "-o", "-"]),
        second
    );

    scratch
        .connect()
        .execute_batch("UPDATE board__pegs SET target = 1")
        .unwrap();
    let stderr = scratch.fail(&["export", DB, "--file", "second.stp", "-o", "out.stp"]);
    assert!(
        stderr.contains("#2: board.pegs refers to an _id outside its own file"),
        "{stderr}"
    );
}

#[test]
fn a_value_with_no_part_21_form_stops_the_export_and_spares_the_old_output() {
    let scratch = imported("#1=PROBE(1.,(1.),$);");
    let output = scratch.write("out.stp", "old");
    for edit in [
        "UPDATE probe SET plain = 9e999",
        "UPDATE probe SET plain = 1, listed = '[1,'",
    ] {
        scratch.connect().execute_batch(edit).unwrap();
        assert!(
            scratch
                .fail(&["export", DB, "-o", "out.stp"])
                .contains("cannot export input.stp:8: #1: probe.")
        );
        assert_eq!(std::fs::read_to_string(&output).unwrap(), "old");
    }
}

#[test]
fn exporting_an_export_of_a_sample_gives_the_same_text() {
    let scratch = Scratch::new();
    scratch.run(&["import", DB, &project("samples/gearbox.step")]);
    scratch.run(&["export", DB, "-o", "once.stp"]);
    scratch.run(&["import", DB, "once.stp"]);
    let once = std::fs::read_to_string(scratch.path("once.stp")).unwrap();
    assert!(scratch.run(&["export", DB, "--file", "once.stp", "-o", "-"]) == once);
    assert_eq!(
        scratch.rows("SELECT count(DISTINCT instances), sum(problems) FROM report_files"),
        json!([[1, 0]])
    );
}

#[test]
fn a_misfit_comes_back_beside_a_negative_zero_with_no_point() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY point; at : LIST OF REAL; END_ENTITY;",
        "#1=POINT((-0,nan));",
    );
    assert_eq!(scratch.exported(), "#1=POINT((-0,nan));");
}

fn notes(scratch: &Scratch) -> String {
    let output = scratch.attempt(&["export", DB, "-o", "out.stp"]);
    assert!(output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_export_warns_of_what_breaks_its_schema_even_after_edits_in_sql() {
    for (edit, warning) in [
        ("", "exported 3 instances"),
        ("UPDATE peg SET name = NULL WHERE _id = 3", "in 1 place;"),
        ("UPDATE _file SET time_stamp = NULL", "in the header"),
        ("DELETE FROM peg WHERE _id = 2", "with 1 dangling reference"),
        (
            "DELETE FROM peg WHERE _id = 2; DELETE FROM _instance WHERE _id = 2",
            "refers to #2, which is not in the file",
        ),
    ] {
        let scratch = imported("#1=BOARD((#2),$);\n#2=PEG('a',$);\n#3=PEG('b',$);");
        scratch.connect().execute_batch(edit).unwrap();
        let notes = notes(&scratch);
        assert!(notes.contains(warning), "{edit}: {notes}");
        assert_eq!(notes.contains("warning"), !edit.is_empty(), "{notes}");
    }
}

#[test]
fn an_entity_that_core_lacks_is_no_fault_of_the_file() {
    let scratch = Scratch::new();
    let text = part21("#1=KINEMATIC_LINK('base');")
        .replace("TEST", "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF");
    scratch.write("input.stp", text);
    scratch.run(&["import", DB, "input.stp"]);
    assert_eq!(notes(&scratch), "exported 1 instance\n");
    assert!(notes(&imported("#1=DOWEL();")).contains("DOWEL is not an entity"));
}

#[test]
fn after_a_migration_the_export_declares_the_name_that_files_of_the_schema_use() {
    for (schema, declared) in [("IFC4_ADD2_TC1", "IFC4"), ("mine", "MINE")] {
        let scratch = Scratch::new();
        scratch.import("ENTITY note; END_ENTITY;", "#1=NOTE();");
        scratch.write(
            "new.exp",
            format!("SCHEMA {schema}; ENTITY note; END_ENTITY; END_SCHEMA;"),
        );
        scratch.run(&["migrate", DB, "--to", "new.exp"]);
        let text = scratch.run(&["export", DB, "-o", "-"]);
        assert!(
            text.contains(&format!("FILE_SCHEMA(('{declared}'));")),
            "{text}"
        );
    }
}
