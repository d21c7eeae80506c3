//! Rows in files, the workbook, and PostgreSQL.

#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod pages;
mod postgres;
mod report_types;
mod rows;
mod server;
mod temporary;
#[cfg(feature = "xlsx")]
mod workbook;
#[cfg(feature = "xlsx")]
mod xlsx;

use serde_json::Value as Json;
use stepdb::{Database, Value};

use common::{DB, Scratch, project};

/// Runs a command that must succeed, and gives its stderr.
#[track_caller]
fn messages(scratch: &Scratch, args: &[&str]) -> String {
    let output = scratch.attempt(args);
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{stderr}");
    stderr
}

/// A database of these files of `samples/`.
fn samples(names: &[&str], schema: &str) -> Scratch {
    let scratch = Scratch::new();
    for name in names {
        scratch.run(&[
            "import",
            DB,
            &project(&format!("samples/{name}")),
            "--schema",
            schema,
        ]);
    }
    scratch
}

fn gearbox() -> Scratch {
    samples(&["gearbox.step", "motor.step"], "core")
}

fn ifc_schema() -> String {
    project("samples/ifc/ifc4_subset.exp")
}

fn house() -> Scratch {
    samples(&["house.ifc"], &ifc_schema())
}

/// A database of an assembly with `width` products on each level, each of which uses all of the next.
fn assembly(levels: usize, width: usize) -> Scratch {
    let mut instances = "#1=APPLICATION_CONTEXT('');\n#2=PRODUCT_CONTEXT('',#1,'');\n\
                         #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');\n"
        .to_owned();
    let definition = |level: usize, index: usize| 1000 * (level + 1) + 100 * index;
    for (level, index) in (0..levels).flat_map(|level| (0..width).map(move |index| (level, index)))
    {
        let id = definition(level, index);
        let (product, version) = (id + 1, id + 2);
        instances += &format!(
            "#{product}=PRODUCT('P{level}.{index}','','',(#2));\n#{version}=PRODUCT_DEFINITION_FORMATION('','',#{product});\n\
             #{id}=PRODUCT_DEFINITION('','',#{version},#3);\n"
        );
        for child in (0..width).filter(|_| level + 1 < levels) {
            let (usage, child) = (id + 10 + child, definition(level + 1, child));
            instances += &format!(
                "#{usage}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{usage}','','',#{id},#{child},$);\n"
            );
        }
    }
    let scratch = Scratch::new();
    scratch.write("input.stp", common::part21(&instances));
    scratch.run(&["import", DB, "input.stp", "--schema", "core"]);
    scratch
}

/// The rows that stepdb itself gives for a query.
fn rows_of(database: &Database, sql: &str) -> Vec<Vec<Json>> {
    let json = |value| match value {
        Value::Null => Json::Null,
        Value::Integer(integer) => integer.into(),
        Value::Real(real) => real.into(),
        Value::Text(text) => text.into(),
        Value::Blob(bytes) => bytes.into(),
    };
    let rows = database
        .query(sql, |rows| rows.collect::<Result<Vec<_>, _>>())
        .unwrap();
    rows.into_iter()
        .map(|row| row.into_iter().map(json).collect())
        .collect()
}
