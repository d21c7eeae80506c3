//! `export --select`.

mod any_schema;
#[path = "../common/mod.rs"]
mod common;
mod ifc;
mod step;

use std::collections::BTreeSet;

use common::{DB, Scratch, data_section, rows};
use serde_json::Value as Json;

/// A selection that was exported and imported again.
struct Extracted {
    scratch: Scratch,
    text: String,
}

impl Extracted {
    /// Exports from the database in `source`, which has the schema at `schema`. It must be sound.
    #[track_caller]
    fn new(source: &Scratch, schema: &str, sql: &str) -> Self {
        let output = source.attempt(&["export", DB, "-o", "-", "--select", sql]);
        let notes = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success() && !notes.contains("warning"),
            "{notes}"
        );
        let (scratch, text) = (Scratch::new(), String::from_utf8(output.stdout).unwrap());
        scratch.write("part.stp", &text);
        scratch.run(&["import", DB, "part.stp", "--schema", schema]);
        let check = scratch.attempt(&["check", DB]);
        assert!(
            check.status.success(),
            "{sql}: {}",
            String::from_utf8_lossy(&check.stdout)
        );
        Self { scratch, text }
    }

    #[track_caller]
    fn query(&self, sql: &str) -> Json {
        query(&self.scratch, sql)
    }

    fn numbers(&self) -> BTreeSet<i64> {
        let ids = rows(&self.scratch.connect(), "SELECT _id FROM _instance");
        let ids = ids.as_array().unwrap().iter();
        ids.map(|row| row[0].as_i64().unwrap()).collect()
    }

    /// The statement of an instance, or nothing if it is left out.
    fn statement(&self, number: i64) -> String {
        let (data, start) = (data_section(&self.text), format!("#{number}="));
        let line = data.lines().find(|line| line.starts_with(&start));
        line.unwrap_or_default().to_owned()
    }
}

/// Asks through stepdb, which also answers for entities that have no table.
#[track_caller]
fn query(scratch: &Scratch, sql: &str) -> Json {
    serde_json::from_str(&scratch.run(&["query", DB, sql, "--format", "json"])).unwrap()
}

/// The only column of a query's rows, joined by commas.
#[track_caller]
fn listed(rows: Json) -> String {
    let values = rows.as_array().unwrap().iter();
    let values = values.map(|row| row.as_object().unwrap().values().next().unwrap());
    Vec::from_iter(values.map(|value| value.as_str().unwrap())).join(", ")
}

/// Imports a sample with `more` instances at the end of its data.
fn import_sample(sample: &str, schema: &str, more: &str) -> Scratch {
    let text = std::fs::read_to_string(common::project(sample)).unwrap();
    let (data, end) = text.rsplit_once("ENDSEC;").unwrap();
    let scratch = Scratch::new();
    scratch.write("whole.stp", format!("{data}{more}\nENDSEC;{end}"));
    scratch.run(&["import", DB, "whole.stp", "--schema", schema]);
    scratch
}
