//! How much work the reports take, in steps of SQLite's virtual machine.

use std::process::Command;

use rusqlite::StatementStatus;

use crate::common::{DB, Scratch, corpus, project};

/// Copies of the samples, each in its own folder, with this many points of geometry beside them.
fn copies(count: usize, points: usize) -> Scratch {
    let read = |name| std::fs::read_to_string(project(&format!("samples/{name}"))).unwrap();
    let points: String = (1000..1000 + points)
        .map(|at| format!("#{at}=CARTESIAN_POINT('',(0.,0.,0.));\n"))
        .collect();
    let scratch = Scratch::new();
    for copy in 0..count {
        for name in [
            "gearbox.step",
            "motor.step",
            "modules/analysis_assignment_mim.stp",
        ] {
            scratch.write(
                &format!("in/{copy}/{name}"),
                read(name).replacen("\nDATA;\n", &format!("\nDATA;\n{points}"), 1),
            );
        }
    }
    scratch.run(&["import", DB, "in", "--schema", "core"]);
    scratch
}

fn bundled_steps(scratch: &Scratch, report: &str) -> u32 {
    let connection = scratch.connect();
    let mut statement = connection
        .prepare(&format!("SELECT * FROM {report}"))
        .unwrap();
    assert!(
        statement
            .query_map([], |_| Ok(()))
            .unwrap()
            .map(Result::unwrap)
            .count()
            > 0,
        "{report}"
    );
    statement
        .get_status(StatementStatus::VmStep)
        .try_into()
        .unwrap()
}

fn stock_steps(scratch: &Scratch, report: &str) -> u32 {
    let output = Command::new("sqlite3")
        .args(["-cmd", ".stats vmstep"])
        .arg(scratch.path(DB))
        .arg(format!("SELECT * FROM {report}"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout)
        .unwrap()
        .rsplit_once("VM-steps:")
        .unwrap()
        .1
        .trim()
        .parse()
        .unwrap()
}

fn assert_linear_and_blind_to_geometry(steps: fn(&Scratch, &str) -> u32) {
    let [few, many, detailed] = [copies(4, 0), copies(24, 0), copies(4, 500)];
    for name in [
        "parts",
        "bom",
        "properties",
        "tolerances",
        "dimensions",
        "external_references",
        "analyses",
    ] {
        let [few, many, detailed] =
            [&few, &many, &detailed].map(|scratch| steps(scratch, &format!("report_{name}")));
        assert!(
            many < few * 13 / 2,
            "{name}: {few} steps, and {many} for six times the files"
        );
        assert_eq!(detailed, few, "{name}");
    }
}

#[test]
fn work_grows_with_the_files_and_not_with_their_geometry() {
    assert_linear_and_blind_to_geometry(bundled_steps);
}

/// An older SQLite plans otherwise. A machine that has the corpus has `sqlite3` too.
#[test]
fn work_grows_likewise_in_the_systems_sqlite() {
    if corpus("").is_some() {
        assert_linear_and_blind_to_geometry(stock_steps);
    }
}
