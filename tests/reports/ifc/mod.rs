//! The IFC reports, under the sample schema and under the published ones.
//!
//! A case is a text file in the folder of the releases that it suits. Its first paragraph is a model,
//! whose instances leave out their later attributes, since those differ from release to release.
//! Each other paragraph is a query and then its rows, as JSON.

mod measures;
mod plans;

use std::path::PathBuf;

use serde_json::Value as Json;

use crate::common::{DB, Scratch, corpus, part21, project, rows};

const SAMPLE_SCHEMA: &str = "samples/ifc/ifc4_subset.exp";

const REPORTS: [&str; 6] = [
    "report_elements",
    "report_element_properties",
    "report_element_materials",
    "report_element_classifications",
    "report_element_groups",
    "report_element_placements",
];

struct Case {
    file: String,
    model: String,
    questions: Vec<(String, Json)>,
}

impl Case {
    fn read(path: PathBuf) -> Self {
        let text = std::fs::read_to_string(&path).unwrap();
        let (model, questions) = text.split_once("\n\n").unwrap();
        let question = |paragraph: &str| {
            let (sql, rows) = paragraph.split_at(paragraph.find("\n[").unwrap());
            let rows = rows
                .trim()
                .lines()
                .map(|row| serde_json::from_str::<Json>(row).unwrap());
            (sql.to_owned(), rows.collect())
        };
        Self {
            file: format!("{}.ifc", path.file_stem().unwrap().display()),
            model: part21(model),
            questions: questions.split("\n\n").map(question).collect(),
        }
    }
}

fn cases(folders: &[&str]) -> Vec<Case> {
    let entries =
        |folder| std::fs::read_dir(project(&format!("tests/reports/ifc/{folder}"))).unwrap();
    folders
        .iter()
        .flat_map(entries)
        .map(|entry| Case::read(entry.unwrap().path()))
        .collect()
}

/// Imports the cases into one database, and asks each one's questions of its own file.
fn check(cases: &[Case], schema: &str) -> Scratch {
    let scratch = Scratch::new();
    for case in cases {
        scratch.write(&format!("in/{}", case.file), &case.model);
    }
    scratch.run(&["import", DB, "in", "--schema", schema]);
    let connection = scratch.connect();
    for Case {
        file, questions, ..
    } in cases
    {
        for (sql, expected) in questions {
            let of_file = REPORTS.map(|report| {
                format!("{report} AS (SELECT * FROM main.{report} WHERE file = '{file}')")
            });
            let actual = rows(&connection, &format!("WITH {} {sql}", of_file.join(", ")));
            assert_eq!(&actual, expected, "{file}: {sql}");
        }
    }
    scratch
}

/// An older SQLite plans otherwise. A machine that has the corpus has `sqlite3` too.
fn check_published(release: &str, folders: &[&str]) {
    let Some(schema) = corpus(&format!("schemas/long/{release}.exp")) else {
        return;
    };
    let scratch = check(&cases(folders), &schema);
    for report in REPORTS {
        let sql = format!("SELECT * FROM {report}");
        let stock = sqlite3(&scratch, &["-json", &sql]);
        let bundled = scratch.run(&["query", DB, &sql, "--format", "json"]);
        let [stock, bundled] =
            [stock, bundled].map(|text| rounded(serde_json::from_str(&text).unwrap()));
        assert_eq!(stock, bundled, "{report}");
    }
}

/// Releases of SQLite differ in the last digit of a real that they read or write.
fn rounded(value: Json) -> Json {
    match value {
        Json::Array(items) => items.into_iter().map(rounded).collect(),
        Json::Object(members) => members
            .into_iter()
            .map(|(name, value)| (name, rounded(value)))
            .collect(),
        Json::Number(number) => format!("{:.12e}", number.as_f64().unwrap()).into(),
        other => other,
    }
}

fn sqlite3(scratch: &Scratch, args: &[&str]) -> String {
    let output = std::process::Command::new("sqlite3")
        .arg(scratch.path(DB))
        .args(args)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn each_case_is_right_in_a_database_that_has_only_its_tables() {
    for case in cases(&["all", "ifc4"]) {
        check(&[case], &project(SAMPLE_SCHEMA));
    }
}

#[test]
fn files_in_one_database_keep_their_own_units_and_answers() {
    check(&cases(&["all", "ifc4"]), &project(SAMPLE_SCHEMA));
}

#[test]
fn ifc2x3_gives_the_same_answers() {
    check_published("ifc2x3", &["all", "ifc2x3"]);
}

#[test]
fn ifc4_gives_the_same_answers() {
    check_published("ifc4", &["all", "ifc4"]);
}

#[test]
fn ifc4x3_gives_the_same_answers() {
    check_published("ifc4x3", &["all", "ifc4", "ifc4x3"]);
}

#[test]
fn the_sample_schema_declares_nothing_that_ifc4_does_not() {
    let Some(published) = corpus("schemas/long/ifc4.exp") else {
        return;
    };
    let scratch = Scratch::new();
    let house = project("samples/house.ifc");
    scratch.run(&["import", "ifc4.db", &house, "--schema", &published]);
    scratch.run(&["import", DB, &house, "--schema", &project(SAMPLE_SCHEMA)]);
    let connection = scratch.connect();
    connection
        .execute("ATTACH ? AS ifc4", [scratch.path("ifc4.db").to_str()])
        .unwrap();
    for table in [
        "_attribute",
        "_supertype",
        "_select_member",
        "_enumeration_item",
    ] {
        let sql = format!("SELECT * FROM main.{table} EXCEPT SELECT * FROM ifc4.{table}");
        assert_eq!(rows(&connection, &sql), serde_json::json!([]), "{table}");
    }
    let problems = "SELECT * FROM main._problem UNION ALL SELECT * FROM ifc4._problem";
    assert_eq!(rows(&connection, problems), serde_json::json!([]));
}
