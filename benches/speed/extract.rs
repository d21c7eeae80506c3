//! Exporting one storey, beside ifcpatch's ExtractElements, and at ten times the size.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::inputs::repeated;
use crate::measure::{Bench, instances, medians, megabytes, memory, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/extract.py");

/// A public model, its schema, and one of its storeys.
type Storey = [&'static str; 3];

const DUPLEX: Storey = ["corpus/ifc/duplex.ifc", "ifc2x3", "Level 2"];
const HOUSE: Storey = ["corpus/ifc/AC20-FZK-Haus.ifc", "ifc4", "Erdgeschoss"];

pub fn run(bench: &Bench) -> Result<()> {
    for [model, schema, storey] in [DUPLEX, HOUSE] {
        let file = bench.public(model)?;
        let [import, ours, theirs] = medians(
            bench.runs,
            [
                &mut || seconds(import(bench, &file, schema, "model.db")?),
                &mut || seconds(extract(bench, &bench.path("model.db"), storey)),
                &mut || peer(bench, &file, storey),
            ],
        )?;
        println!("{model}, the storey {storey}");
        println!("  export --select  {ours:6.3} s, after an import of {import:.3} s");
        println!(
            "  ExtractElements  {theirs:6.3} s  stepdb is {:.1} times as fast, or {:.1} with its import",
            theirs / ours,
            theirs / (import + ours)
        );
    }
    scale(bench)
}

/// Each copy of the model has the storey, so the extract grows with the file.
fn scale(bench: &Bench) -> Result<()> {
    let [model, schema, storey] = DUPLEX;
    let database = |size| -> Result<PathBuf> {
        let (file, name) = (
            repeated(bench, &bench.public(model)?, size)?,
            format!("{size}.db"),
        );
        seconds(import(bench, &file, schema, &name)?)?;
        let database = bench.path(&name);
        let peak = memory(extract(bench, &database, storey))?;
        println!(
            "{:.0} MB of copies of {model}: {peak:.0} MB of memory",
            megabytes(&file)?
        );
        Ok(database)
    };
    let (small, large) = (database(12)?, database(120)?);
    let [small_time, large_time] = medians(
        bench.runs,
        [&mut || seconds(extract(bench, &small, storey)), &mut || {
            seconds(extract(bench, &large, storey))
        }],
    )?;
    println!(
        "  {small_time:.3} s and {large_time:.3} s: {:.1} times the data takes {:.1} times as long",
        instances(&large)? / instances(&small)?,
        large_time / small_time
    );
    Ok(())
}

fn import(bench: &Bench, file: &Path, schema: &str, name: &str) -> Result<Command> {
    let schema = bench
        .published(schema)
        .context("this suite needs the published IFC schemas")?;
    Ok(bench.stepdb(&[&"import", &bench.fresh(name), &file, &"--schema", &schema]))
}

fn extract(bench: &Bench, database: &Path, storey: &str) -> Command {
    let sql = format!("SELECT _id FROM v_ifc_building_storey WHERE name = '{storey}'");
    let output = bench.fresh("storey.ifc");
    bench.stepdb(&[&"export", &database, &"-o", &output, &"--select", &sql])
}

/// Not a number if ifcpatch is not installed.
fn peer(bench: &Bench, file: &Path, storey: &str) -> Result<f64> {
    let mut command = Command::new(&bench.python);
    command
        .arg(SCRIPT)
        .arg(file)
        .arg(storey)
        .arg(bench.fresh("peer.ifc"));
    let Ok(run) = command.output() else {
        return Ok(f64::NAN);
    };
    ensure!(
        run.status.success(),
        "{}",
        String::from_utf8_lossy(&run.stderr)
    );
    let printed = String::from_utf8(run.stdout)?;
    Ok(printed
        .lines()
        .last()
        .context("the peer printed nothing")?
        .parse()?)
}
