//! WHERE rules, global rules and derived attributes.

mod builtins;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod derive;
mod limits;
mod operators;
mod published;
mod routines;
mod schemas;
mod searches;

use common::{DB, Scratch};
use serde_json::Value as Json;

/// Works each expression out for the `probe` #1, and compares it with the JSON beside it.
///
/// In that JSON `?` is `null` and UNKNOWN is `"unknown"`.
#[track_caller]
fn assert_values_in(declarations: &str, instances: &str, cases: &[(&str, &str)]) {
    let attributes: String = (cases.iter().enumerate())
        .map(|(index, (expression, _))| format!("a{index} : LIST OF GENERIC := [{expression}];\n"))
        .collect();
    let scratch = Scratch::new();
    scratch.import(
        &format!("ENTITY probe; others : LIST OF GENERIC_ENTITY; DERIVE {attributes} END_ENTITY; {declarations}"),
        instances,
    );
    let notes = scratch.notes(&["derive", DB, "probe"]);
    assert!(!notes.contains("warning"), "{notes}");
    let (connection, mut wrong) = (scratch.connect(), Vec::new());
    for (index, (expression, expected)) in cases.iter().enumerate() {
        let sql = format!("SELECT value -> 0 FROM probe__a{index} WHERE _id = 1");
        let found: String = connection.query_row(&sql, [], |row| row.get(0)).unwrap();
        let parse = |text: &str| serde_json::from_str::<Json>(text).unwrap();
        if parse(&found) != parse(expected) {
            wrong.push(format!("{expression} gave {found}, not {expected}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[track_caller]
fn assert_values(declarations: &str, cases: &[(&str, &str)]) {
    assert_values_in(declarations, "#1=PROBE(());", cases);
}

const UNKNOWN: &str = r#""unknown""#;

/// Functions that give an initializer each kind of aggregate.
const AGGREGATES: &str = "
    FUNCTION as_set(a : SET OF GENERIC) : SET OF GENERIC; RETURN (a); END_FUNCTION;
    FUNCTION as_bag(a : BAG OF GENERIC) : BAG OF GENERIC; RETURN (a); END_FUNCTION;
    FUNCTION as_list(a : LIST [1:9] OF GENERIC) : LIST OF GENERIC; RETURN (a); END_FUNCTION;
    FUNCTION as_array(a : AGGREGATE OF GENERIC; low : INTEGER) : ARRAY [low : low + SIZEOF(a) - 1] OF GENERIC;
      RETURN (a);
    END_FUNCTION;";

impl Scratch {
    /// The problems of `check --rules` with these further arguments.
    #[track_caller]
    fn problems(&self, args: &[&str]) -> Vec<Json> {
        let output = self.attempt(&[&["check", DB, "--rules", "--format", "json"], args].concat());
        let report: Json = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
        report["problems"].as_array().unwrap().clone()
    }

    /// Each problem that has a rule, as `where_rule bar.positive #2`.
    #[track_caller]
    fn broken(&self, args: &[&str]) -> Vec<String> {
        let line = |problem: &Json| {
            let instance = problem["step_id"].as_i64().map(|it| format!(" #{it}"));
            let (kind, rule) = (problem["kind"].as_str()?, problem["rule"].as_str()?);
            Some(format!("{kind} {rule}{}", instance.unwrap_or_default()))
        };
        self.problems(args).iter().filter_map(line).collect()
    }

    #[track_caller]
    fn messages(&self) -> Vec<String> {
        let problems = self
            .problems(&[])
            .into_iter()
            .filter(|it| it["rule"].is_string());
        problems
            .map(|it| it["message"].as_str().unwrap().to_owned())
            .collect()
    }
}

#[track_caller]
fn imported(declarations: &str, instances: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.import(declarations, instances);
    scratch
}
