//! `check --rules`: beside IfcOpenShell, beside an import, and on ten times the data.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::inputs;
use crate::measure::{Bench, medians, megabytes, memory, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/rules.py");

const DUPLEX: &str = "corpus/ifc/duplex.ifc";

pub fn run(bench: &Bench, largest: u64) -> Result<()> {
    let schema = |name| {
        bench
            .published(name)
            .with_context(|| format!("this suite needs {name}.exp"))
    };
    let (ifc2x3, ap242) = (schema("ifc2x3")?, schema("ap242")?);
    let duplex = bench.public(DUPLEX)?;
    let mut import = || seconds(importing(bench, &duplex, &ifc2x3));
    let [import, check, peer] = medians(
        bench.runs,
        [&mut import, &mut || check(bench), &mut || {
            Ok(ifcopenshell(bench, &duplex).unwrap_or(f64::NAN))
        }],
    )?;
    println!("duplex.ifc: import {import:.3} s, check --rules {check:.3} s");
    match peer.is_nan() {
        true => println!("  IfcOpenShell with pytest is not installed"),
        false => println!(
            "  IfcOpenShell {peer:.1} s; stepdb is {:.1} times as fast",
            peer / (import + check)
        ),
    }
    let nist = |number| bench.public(&format!("corpus/step/nist_ctc_0{number}_asme1_ap242.stp"));
    for number in 1..=3 {
        let [import, check] = import_and_check(bench, &nist(number)?, &ap242)?;
        println!(
            "NIST CTC {number}: import {import:.3} s, check --rules {check:.3} s, {:.1} times as long",
            check / import
        );
    }
    for (source, schema) in [(&duplex, &ifc2x3), (&nist(2)?, &ap242)] {
        println!(
            "copies of {} in one file",
            source.file_name().unwrap_or_default().display()
        );
        let mut smaller = None;
        for size in [2, 20] {
            let file = inputs::repeated(bench, source, size)?;
            let ([_, check], size) = (import_and_check(bench, &file, schema)?, megabytes(&file)?);
            let peak = memory(checking(bench))?;
            print!("  {size:.0} MB: {check:.2} s, {peak:.0} MB of memory");
            if let Some((first_check, first_size)) = smaller.replace((check, size)) {
                print!(
                    "; {:.1} times the time for {:.1} times the data",
                    check / first_check,
                    size / first_size
                );
            }
            println!();
        }
    }
    let file = inputs::repeated(bench, &duplex, largest)?;
    let import = seconds(importing(bench, &file, &ifc2x3))?;
    let (started, peak) = (Instant::now(), memory(checking(bench))?);
    let check = started.elapsed().as_secs_f64();
    println!(
        "{largest} MB of duplex.ifc, once: import {import:.0} s, check --rules {check:.0} s and {peak:.0} MB of memory"
    );
    Ok(())
}

/// The median seconds of each. It leaves the database for [`checking`].
fn import_and_check(bench: &Bench, file: &Path, schema: &Path) -> Result<[f64; 2]> {
    let mut import = || seconds(importing(bench, file, schema));
    medians(bench.runs, [&mut import, &mut || check(bench)])
}

/// The seconds that [`checking`] takes.
fn check(bench: &Bench) -> Result<f64> {
    let started = Instant::now();
    let output = checking(bench).stdout(Stdio::piped()).output()?;
    let elapsed = started.elapsed().as_secs_f64();
    // The status is 1 both for violations and for a failure, so the last line must tell them apart.
    let text = String::from_utf8_lossy(&output.stdout);
    ensure!(
        text.contains("rules of") && !text.contains("unevaluated_rule"),
        "{text}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(elapsed)
}

fn importing(bench: &Bench, file: &Path, schema: &Path) -> Command {
    bench.stepdb(&[
        &"import",
        &bench.fresh("rules.db"),
        &file,
        &"--schema",
        &schema,
    ])
}

fn checking(bench: &Bench) -> Command {
    bench.stepdb(&[&"check", &bench.path("rules.db"), &"--rules"])
}

/// Its seconds, or `None` if it is not installed.
fn ifcopenshell(bench: &Bench, file: &Path) -> Option<f64> {
    let output = Command::new(&bench.python)
        .arg(SCRIPT)
        .arg(file)
        .output()
        .ok()?;
    String::from_utf8(output.stdout)
        .ok()?
        .lines()
        .last()?
        .parse()
        .ok()
}
