//! One file, imported by stepdb and by each peer that is installed.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::floor::Floor;
use crate::measure::{Bench, instances, median, megabytes, memory, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/peers.py");

pub fn compare(bench: &Bench, python: &Path, file: &Path) -> Result<()> {
    let import = || {
        let mut command = bench.stepdb(&[&"import", &bench.fresh("stepdb.db"), &file]);
        if let Some(schema) = ifc_schema(bench, file) {
            command.arg("--schema").arg(schema);
        }
        command
    };
    let our_memory = memory(import())?;
    let database = bench.path("stepdb.db");
    let (floor, count, size) = (
        Floor::of(&database)?,
        instances(&database)?,
        megabytes(&database)?,
    );
    let names: &[&str] = if file
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("ifc"))
    {
        &["Ifc2Sql", "ifcopenshell.open"]
    } else {
        &["Open CASCADE"]
    };

    let (mut ours, mut floors, mut peers) = (Vec::new(), Vec::new(), vec![Vec::new(); names.len()]);
    for _ in 0..bench.runs {
        ours.push(seconds(import())?);
        floors.push(floor.seconds(&bench.fresh("floor.db"))?);
        for (name, runs) in names.iter().zip(&mut peers) {
            runs.extend(peer(python, name, file, &bench.fresh("peer.db"))?);
        }
    }
    let (ours, floor, input) = (median(ours), median(floors), megabytes(file)?);
    println!(
        "{}: {input:.1} MB, {count} instances",
        file.file_name().unwrap_or_default().display()
    );
    println!(
        "  {:18} {ours:6.3} s  {our_memory:4.0} MB  {:.0} instances/s; the database is {:.2} times the file",
        "stepdb",
        count / ours,
        size / input
    );
    println!(
        "  {:18} {floor:6.3} s           stepdb takes {:.2} times as long",
        "SQLite alone",
        ours / floor
    );
    for (name, runs) in names.iter().zip(peers) {
        if runs.is_empty() {
            println!("  {name:18} not installed");
            continue;
        }
        let (times, memories): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
        let time = median(times);
        println!(
            "  {name:18} {time:6.3} s  {:4.0} MB  stepdb is {:.2} times as fast",
            median(memories),
            time / ours
        );
    }
    Ok(())
}

/// The published schema that an IFC file declares. A STEP file goes in under the default.
fn ifc_schema(bench: &Bench, file: &Path) -> Option<PathBuf> {
    let mut head = Vec::new();
    File::open(file)
        .ok()?
        .take(1 << 16)
        .read_to_end(&mut head)
        .ok()?;
    let head = String::from_utf8_lossy(&head).to_lowercase();
    let declared = head.split_once("file_schema")?.1.split('\'').nth(1)?;
    bench.published(
        ["ifc2x3", "ifc4x3", "ifc4"]
            .into_iter()
            .find(|name| declared.starts_with(name))?,
    )
}

/// Seconds and MB, or `None` if the peer is not installed.
fn peer(python: &Path, name: &str, file: &Path, output: &Path) -> Result<Option<(f64, f64)>> {
    let Ok(run) = Command::new(python)
        .args([SCRIPT, name])
        .args([file, output])
        .output()
    else {
        return Ok(None);
    };
    ensure!(
        run.status.success(),
        "{name}: {}",
        String::from_utf8_lossy(&run.stderr)
    );
    let printed = String::from_utf8(run.stdout)?;
    Ok(serde_json::from_str(
        printed.lines().last().context("the peer printed nothing")?,
    )?)
}
