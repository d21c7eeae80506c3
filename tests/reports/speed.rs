//! How much work the reports take, in steps of SQLite's virtual machine.

use std::process::Command;

use rusqlite::StatementStatus;

use crate::common::{DB, Scratch, corpus, project};
use crate::{part, step, stub, usage};

/// Projects that hold copies of the samples, each with this many loose points. Each also has an
/// assembly whose part lies in another folder, under the name that it has in every other project.
fn projects(count: usize, points: usize) -> Scratch {
    let read = |name| std::fs::read_to_string(project(&format!("samples/{name}"))).unwrap();
    let points: String = (1000..1000 + points)
        .map(|at| format!("#{at}=CARTESIAN_POINT('',(0.,0.,0.));\n"))
        .collect();
    let frame = [
        part(10, "frame"),
        stub(20, "rail", "", "rail.stp"),
        usage(100, 10, 20),
    ];
    let scratch = Scratch::new();
    for copy in 0..count {
        for name in [
            "gearbox.step",
            "motor.step",
            "conveyor/roller.step",
            "modules/analysis_assignment_mim.stp",
        ] {
            scratch.write(
                &format!("in/{copy}/{name}"),
                read(name).replacen("\nDATA;\n", &format!("\nDATA;\n{points}"), 1),
            );
        }
        scratch.write(&format!("in/{copy}/z/asm/frame.stp"), step(&frame));
        scratch.write(
            &format!("in/{copy}/z/parts/rail.stp"),
            step(&[part(10, "rail")]),
        );
    }
    scratch.run(&["import", DB, "in", "--schema", "core"]);
    scratch
}

fn bundled_steps(scratch: &Scratch, source: &str) -> u32 {
    let connection = scratch.connect();
    let mut statement = connection
        .prepare(&format!("SELECT * FROM {source}"))
        .unwrap();
    assert!(
        statement
            .query_map([], |_| Ok(()))
            .unwrap()
            .map(Result::unwrap)
            .count()
            > 0,
        "{source}"
    );
    statement
        .get_status(StatementStatus::VmStep)
        .try_into()
        .unwrap()
}

fn stock_steps(scratch: &Scratch, source: &str) -> u32 {
    let output = Command::new("sqlite3")
        .args(["-cmd", ".stats vmstep"])
        .arg(scratch.path(DB))
        .arg(format!("SELECT * FROM {source}"))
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

const OF_ONE_FILE: [&str; 10] = [
    "parts",
    "bom_links",
    "shapes",
    "faces",
    "properties",
    "tolerances",
    "dimensions",
    "annotated_faces",
    "external_references",
    "analyses",
];
const TREES: [&str; 3] = ["bom", "bom_flat", "occurrences"];

const JOINS: [&str; 9] = [
    "report_bom JOIN report_parts USING (file_id, product_id)",
    "report_bom AS a JOIN report_bom AS b USING (root_file_id, path)",
    "report_bom_flat JOIN report_shapes USING (_id)",
    "report_bom_links AS a JOIN report_bom_links AS b ON b.parent = a.child",
    "report_occurrences JOIN report_shapes USING (_id)",
    "report_shapes JOIN report_faces ON definition = report_shapes._id",
    "report_properties AS a JOIN report_properties AS b USING (file_id, product_id, property, name)",
    "report_parts LEFT JOIN report_properties USING (file_id, product_id)",
    "report_tolerances JOIN report_annotated_faces USING (_id) JOIN report_faces ON report_faces._id = face",
];

fn assert_plans(steps: fn(&Scratch, &str) -> u32) {
    let [few, many, detailed] = [projects(2, 0), projects(12, 0), projects(2, 300)];
    let assert_linear = |source: &str| {
        let (few, many) = (steps(&few, source), steps(&many, source));
        assert!(
            many < few * 25 / 4,
            "{source}: {few} steps, and {many} for six times the files"
        );
    };
    for name in OF_ONE_FILE.iter().chain(&TREES) {
        let view = format!("report_{name}");
        assert_linear(&view);
        assert_eq!(steps(&detailed, &view), steps(&few, &view), "{view}");
    }
    JOINS.into_iter().for_each(assert_linear);

    // The first project has the same ids in both databases.
    for name in OF_ONE_FILE {
        let columns = if matches!(name, "bom_links" | "external_references") {
            &["file_id"][..]
        } else {
            &["file_id", "_id"]
        };
        for column in columns {
            let first = few.rows(&format!("SELECT min({column}) FROM report_{name}"));
            let source = format!("report_{name} WHERE {column} = {}", first[0][0]);
            let (few, many) = (steps(&few, &source), steps(&many, &source));
            assert!(
                many < few + 10,
                "{source}: {few} steps, and {many} among more files"
            );
        }
    }
}

/// Other files may only cost a look at their references, and at their rows of `_file`.
fn assert_trees_cost_their_own_lines(steps: fn(&Scratch, &str) -> u32) {
    let [alone, crowded] = [projects(1, 0), projects(1, 0)];
    let parts = (2..200).map(|at| part(10 * at, "pin") + &usage(5000 + at, 10, 10 * at));
    let parts = Vec::from_iter(parts.chain([part(10, "rack")]));
    crowded.write("rack.stp", step(&parts));
    crowded.run(&["import", DB, "rack.stp", "--schema", "core"]);
    // The rail's lines hang from an assembly in another file.
    let sql =
        "SELECT _id, file_id, root_file_id FROM report_bom WHERE file = 'rail.stp' AND level = 1";
    let rail = &alone.rows(sql)[0];
    for name in TREES {
        for (index, column) in ["_id", "file_id", "root_file_id"].into_iter().enumerate() {
            let source = format!("report_{name} WHERE {column} = {}", rail[index]);
            let (alone_steps, crowded_steps) = (steps(&alone, &source), steps(&crowded, &source));
            assert!(
                crowded_steps < alone_steps + 100,
                "{source}: {alone_steps} steps, and {crowded_steps} beside a large assembly"
            );
        }
    }
}

#[test]
fn a_filter_on_a_tree_keeps_the_lines_that_it_would_keep_of_all() {
    let scratch = projects(2, 0);
    for name in TREES {
        for column in ["_id", "file_id"] {
            let all = format!("WITH stored AS MATERIALIZED (SELECT * FROM report_{name})");
            let values = scratch.rows(&format!("SELECT DISTINCT {column} FROM report_{name}"));
            for value in values.as_array().unwrap() {
                let filter = format!("WHERE {column} = {}", value[0]);
                assert_eq!(
                    scratch.rows(&format!("SELECT * FROM report_{name} {filter}")),
                    scratch.rows(&format!("{all} SELECT * FROM stored {filter}")),
                );
            }
        }
    }
}

/// Small inputs hide a nested loop among the other steps, so this looks at the plan itself.
#[test]
fn a_report_that_is_joined_to_itself_gets_an_index() {
    let scratch = projects(1, 0);
    for name in OF_ONE_FILE.iter().chain(&TREES) {
        let plan = scratch.rows(&format!(
            "EXPLAIN QUERY PLAN SELECT * FROM report_{name} AS a JOIN report_{name} AS b USING (file_id)"
        ));
        let mut outermost = plan.as_array().unwrap().iter().filter(|step| step[1] == 0);
        assert!(
            outermost.any(|step| step[3].to_string().contains("AUTOMATIC")),
            "{name}"
        );
    }
}

#[test]
fn work_grows_with_the_rows_that_are_asked_for() {
    assert_plans(bundled_steps);
    assert_trees_cost_their_own_lines(bundled_steps);
}

/// An older SQLite plans otherwise. A machine that has the corpus has `sqlite3` too.
#[test]
fn work_grows_likewise_in_the_systems_sqlite() {
    if corpus("").is_some() {
        assert_plans(stock_steps);
        assert_trees_cost_their_own_lines(stock_steps);
    }
}
