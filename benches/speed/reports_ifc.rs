//! The IFC reports: each beside IfcOpenShell, at ten times the size, and joined to itself.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::inputs;
use crate::measure::{Bench, medians, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/reports_ifc.py");

const REPORTS: [&str; 6] = [
    "elements",
    "element_properties",
    "element_materials",
    "element_classifications",
    "element_groups",
    "element_placements",
];

const COPIES: usize = 2;

pub fn run(bench: &Bench) -> Result<()> {
    let duplex = bench.public("corpus/ifc/duplex.ifc")?;
    let few = import_copies(bench, &duplex, COPIES)?;
    let many = import_copies(bench, &duplex, 10 * COPIES)?;
    let query = |database: &Path, sql: &str| {
        seconds(bench.stepdb(&[&"query", &database, &sql, &"--format", &"csv"]))
    };
    let peer = peer_seconds(bench, &duplex)?;

    println!(
        "`stepdb query` on copies of duplex.ifc, in seconds; IfcOpenShell's are for {COPIES} files that are open already"
    );
    println!(
        "  {:24} {COPIES:>2} files {} files growth  one file of those  IfcOpenShell",
        "",
        10 * COPIES
    );
    for report in REPORTS {
        let all = format!("SELECT * FROM report_{report}");
        let one = format!("{all} WHERE file_id = 1");
        let [few, many, one] = medians(
            bench.runs,
            [
                &mut || query(&few, &all),
                &mut || query(&many, &all),
                &mut || query(&many, &one),
            ],
        )?;
        let peer = peer
            .get(report)
            .map_or(f64::NAN, |seconds| seconds * COPIES as f64);
        println!(
            "  {report:24} {few:8.3} {many:8.3} {:6.1} {one:18.3} {peer:13.3}",
            many / few
        );
    }

    println!(
        "report_element_properties joined to itself on (global_id, property_set, property), {COPIES} files"
    );
    for condition in [
        "a.file_id = 1 AND b.file_id = 2",
        "a.file_id <> b.file_id",
        "true",
    ] {
        let join = format!(
            "SELECT count(*) FROM report_element_properties AS a JOIN report_element_properties AS b \
             USING (global_id, property_set, property) WHERE {condition} AND a.value IS b.value"
        );
        let [read, join] = medians(
            bench.runs,
            [
                &mut || query(&few, "SELECT * FROM report_element_properties"),
                &mut || query(&few, &join),
            ],
        )?;
        println!(
            "  WHERE {condition:32} {join:6.3} s, {:.1} times one read",
            join / read
        );
    }
    Ok(())
}

fn import_copies(bench: &Bench, file: &Path, count: usize) -> Result<PathBuf> {
    let schema = bench
        .published("ifc2x3")
        .context("this suite needs ifc2x3.exp")?;
    let folder = inputs::copies(bench, file, count)?;
    let database = bench.fresh(&format!("ifc_{count}.db"));
    seconds(bench.stepdb(&[&"import", &database, &folder, &"--schema", &schema]))?;
    std::fs::remove_dir_all(folder)?;
    Ok(database)
}

/// IfcOpenShell's seconds for each report. There are none if it is not installed.
fn peer_seconds(bench: &Bench, file: &Path) -> Result<HashMap<String, f64>> {
    let Ok(output) = Command::new(&bench.python).arg(SCRIPT).arg(file).output() else {
        return Ok(HashMap::new());
    };
    let seconds: Option<_> = serde_json::from_slice(&output.stdout)
        .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
    Ok(seconds.unwrap_or_default())
}
