//! `stepdb report`, and its manual.

use serde_json::Value as Json;

use crate::common::{DB, Scratch, project};
use crate::{reports, samples};

#[test]
fn the_command_lists_prints_and_suggests() {
    let scratch = samples();
    let listed: Vec<Json> =
        serde_json::from_str(&scratch.run(&["report", DB, "--format", "json"])).unwrap();
    let mut names: Vec<_> = listed
        .iter()
        .map(|row| format!("report_{}", row["report"].as_str().unwrap()))
        .collect();
    names.sort();
    assert_eq!(names, reports(&scratch.connect()));
    let csv = scratch.run(&["report", DB, "report_bom", "--format", "csv"]);
    assert_eq!(
        csv,
        scratch.run(&["query", DB, "SELECT * FROM report_bom", "--format", "csv"])
    );
    assert!(
        scratch
            .fail(&["report", DB, "tolerance"])
            .contains("did you mean tolerances?")
    );
    assert!(
        scratch
            .fail(&["report", DB, "external"])
            .contains("did you mean external_references?")
    );
}

#[test]
fn the_manual_names_every_column() {
    let scratch = samples();
    let page = |name| std::fs::read_to_string(project(&format!("docs/{name}.md"))).unwrap();
    let manual = ["reports", "reports-step"].map(page).concat();
    for report in reports(&scratch.connect()) {
        let columns = scratch.rows(&format!("SELECT name FROM pragma_table_info('{report}')"));
        for [column] in serde_json::from_value::<Vec<[String; 1]>>(columns).unwrap() {
            assert!(manual.contains(&format!("`{column}`")), "{report}.{column}");
        }
    }
}

#[test]
fn a_report_can_be_narrowed_to_one_file() {
    let scratch = samples();
    for report in reports(&scratch.connect())
        .iter()
        .filter(|&name| name != "report_migrations")
    {
        scratch.run(&["report", DB, report, "--file", "motor.step"]);
    }
    let parts = scratch.run(&["report", DB, "parts", "--file", "motor.step"]);
    assert!(
        parts.contains("MT-520") && !parts.contains("GB-110"),
        "{parts}"
    );
    let tree = scratch.run(&["report", DB, "bom", "--file", "gearbox.step"]);
    assert!(tree.contains("GB-110") && tree.contains("MT-520"), "{tree}");
    assert!(
        scratch
            .fail(&["report", DB, "parts", "--file", "motr.step"])
            .contains("did you mean motor.step?")
    );
}

#[test]
fn a_statement_may_name_reports_more_often_than_sqlite_can_expand_them() {
    let scratch = samples();
    let lines = &scratch.rows("SELECT count(*) FROM report_bom")[0][0];
    let view = "CREATE VIEW lines AS SELECT * FROM report_bom";
    scratch.connect().execute_batch(view).unwrap();
    for source in ["report_bom", "lines"] {
        let sql = vec![format!("SELECT * FROM {source}"); 20].join(" UNION ALL ");
        let sql = format!("SELECT count(*) / 20.0 FROM ({sql})");
        assert!(scratch.connect().prepare(&sql).is_err());
        let printed = scratch.run(&["query", DB, &sql, "--format", "csv"]);
        assert!(
            printed.trim_end().ends_with(&format!("\n{lines}.0")),
            "{printed}"
        );
    }
}

#[test]
fn a_report_is_stored_only_for_a_statement_that_reads_all_of_it_repeatedly() {
    let scratch = samples();
    let join = "SELECT count(*) FROM report_properties AS a JOIN report_properties AS b USING (property, name)";
    for (rest, is_stored) in [
        ("", true),
        (" WHERE a.file_id <> b.file_id", true),
        (" WHERE a.file_id = 1", false),
        (" WHERE a.file = 'motor.step'", false),
        (" JOIN _file ON _file.id = a.file_id", false),
    ] {
        let query = |start: &str| {
            scratch.run(&[
                "query",
                DB,
                &format!("{start}{join}{rest}"),
                "--format",
                "csv",
            ])
        };
        assert_eq!(
            query("EXPLAIN QUERY PLAN ").contains("SUBQUERY"),
            !is_stored,
            "{rest}"
        );
        let expected = scratch.rows(&format!("{join}{rest}"))[0][0].to_string();
        assert_eq!(query("").lines().last(), Some(&*expected));
    }
}

#[test]
fn a_view_of_ones_own_may_name_an_entity_that_has_no_table_yet() {
    let scratch = samples();
    let view = "CREATE VIEW tori AS SELECT _id FROM degenerate_toroidal_surface";
    scratch.connect().execute_batch(view).unwrap();
    assert!(scratch.connect().prepare("SELECT * FROM tori").is_err());
    let printed = scratch.run(&[
        "query",
        DB,
        "SELECT count(*) AS n FROM tori",
        "--format",
        "csv",
    ]);
    assert_eq!(Vec::from_iter(printed.lines()), ["n", "0"]);
}

#[test]
fn a_part21_file_can_stand_for_a_database() {
    let scratch = Scratch::new();
    let motor = project("samples/motor.step");
    assert!(scratch.run(&["report", &motor, "bom"]).contains("─ MT-520"));
    let sql = "SELECT name FROM v_product WHERE id = 'MT-520'";
    assert_eq!(
        scratch.run(&["query", &motor, sql, "--format", "csv"]),
        "name\nRotor\n"
    );
    scratch.write("notes.txt", "Not a model at all.");
    assert!(scratch.fail(&["report", "notes.txt"]).contains("notes.txt"));
}

#[test]
fn violations_that_were_never_sought_do_not_pass_for_none() {
    assert!(
        samples()
            .notes(&["report", DB, "violations"])
            .contains("2 files not checked")
    );
}
