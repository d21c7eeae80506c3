//! Runs the examples in the manual's pages on exports.

use std::path::Path;
use std::process::Command;

use crate::common::{Scratch, project};
use crate::server::Postgres;

/// Runs the page's first `sh` block with `shell`, and compares its stdout with any `text` block after it.
fn follow(page: &str, mut shell: Command) -> Scratch {
    let page = std::fs::read_to_string(project(page)).unwrap();
    let (script, rest) = page
        .split_once("```sh\n")
        .unwrap()
        .1
        .split_once("```")
        .unwrap();
    let shown = rest
        .strip_prefix("\n\n```text\n")
        .map_or("", |rest| rest.split_once("```").unwrap().0);
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(project("samples"), scratch.path("samples")).unwrap();
    let output = shell
        .args(["-ec", &format!("PATH=\"$0:$PATH\"\n{script}")])
        .arg(Path::new(env!("CARGO_BIN_EXE_stepdb")).parent().unwrap())
        .current_dir(scratch.path(""))
        .env("STEPDB_HOME", scratch.path("home"))
        .env("PSQLRC", scratch.path("psqlrc"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let lines = |text: &str| {
        Vec::from_iter(
            text.trim_end()
                .lines()
                .map(|line| line.trim_end().to_owned()),
        )
    };
    assert_eq!(
        lines(&String::from_utf8_lossy(&output.stdout)),
        lines(shown)
    );
    scratch
}

#[cfg(feature = "xlsx")]
#[test]
fn the_example_for_excel_writes_its_workbooks() {
    let scratch = follow("docs/excel.md", Command::new("sh"));
    for (file, sheet) in [
        ("parts.xlsx", "bom"),
        ("house.xlsx", "IfcDoor"),
        ("products.xlsx", "query"),
    ] {
        assert!(
            crate::xlsx::Workbook::open(&scratch.path(file))
                .rows(sheet)
                .len()
                > 1
        );
    }
}

#[test]
fn the_example_for_postgresql_prints_what_is_shown() {
    if let Some(postgres) = Postgres::new() {
        follow("docs/postgresql.md", postgres.command("sh"));
    }
}
