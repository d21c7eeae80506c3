//! `stepdb report`, and its manual.

use serde_json::Value as Json;

use crate::common::{DB, project};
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
fn the_manual_shows_the_tree_and_every_column() {
    let scratch = samples();
    let manual = std::fs::read_to_string(project("docs/reports.md")).unwrap();
    assert!(manual.contains(&scratch.run(&["report", DB, "bom"])));
    for report in reports(&scratch.connect()) {
        let columns = scratch.rows(&format!("SELECT name FROM pragma_table_info('{report}')"));
        for [column] in serde_json::from_value::<Vec<[String; 1]>>(columns).unwrap() {
            assert!(manual.contains(&format!("`{column}`")), "{report}.{column}");
        }
    }
}
