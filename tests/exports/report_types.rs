//! The exports take the type of a report's column from its name. This holds the reports to that.

use stepdb::Database;

use crate::common::{DB, Scratch, corpus};
use crate::{gearbox, house, messages, rows_of};

/// No column of text has numbers, and no value is lost for being of the wrong type.
fn assert_types_fit(scratch: &Scratch) {
    let messages = messages(
        scratch,
        &["export", DB, "--format", "postgres", "-o", "out.sql"],
    );
    assert!(!messages.contains("wrong type"), "{messages}");
    let script = std::fs::read_to_string(scratch.path("out.sql")).unwrap();
    let database = Database::open(scratch.path(DB)).unwrap();
    for report in database.reports().unwrap() {
        let view = report.view();
        let (_, rest) = script
            .split_once(&format!("CREATE TABLE \"{view}\" (\n"))
            .unwrap();
        let columns = rest.lines().take_while(|&line| line != ");");
        let rows = rows_of(&database, &format!("SELECT * FROM {view}"));
        for (index, column) in columns.enumerate() {
            assert!(
                !column.contains("\" text") || rows.iter().all(|row| !row[index].is_number()),
                "{view} has numbers in {column}; see NativeType::of_report_column"
            );
        }
    }
}

#[test]
fn the_reports_on_the_samples_fit_their_types() {
    assert_types_fit(&gearbox());
    assert_types_fit(&house());
}

#[test]
fn the_reports_on_public_files_fit_their_types() {
    let Some(folder) = corpus("corpus") else {
        return;
    };
    let scratch = Scratch::new();
    for file in [
        "step/nist_ctc_01_asme1_ap242.stp",
        "step/dm1-id-214.stp",
        "modules/external_items.stp",
    ] {
        scratch.run(&[
            "import",
            DB,
            &format!("{folder}/{file}"),
            "--schema",
            "core",
        ]);
    }
    assert_types_fit(&scratch);
}
