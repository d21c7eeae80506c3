//! Time and memory of the workbook and of the PostgreSQL script, for STEP and IFC files of two sizes.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use crate::inputs;
use crate::measure::{Bench, median, memory, seconds};

const MEGABYTES: [u64; 2] = [10, 100];

const FORMATS: [&str; 2] = ["xlsx", "postgres"];

pub fn run(bench: &Bench) -> Result<()> {
    measure(bench, "corpus/step/as1-oc-214.stp", Path::new("core"))?;
    measure(
        bench,
        "corpus/ifc/duplex.ifc",
        &bench.public("schemas/long/ifc2x3.exp")?,
    )
}

fn measure(bench: &Bench, source: &str, schema: &Path) -> Result<()> {
    println!("Exports of copies of {source}");
    for megabytes in MEGABYTES {
        let input = inputs::repeated(bench, &bench.public(source)?, megabytes)?;
        let database = bench.fresh("exports.db");
        seconds(bench.stepdb(&[&"import", &database, &input, &"--schema", &schema]))?;
        for format in FORMATS {
            let output = bench.path(&format!("export.{format}"));
            let export =
                || bench.stepdb(&[&"export", &database, &"--format", &format, &"-o", &output]);
            // An export takes seconds on one core, so watching its memory from another does not slow it.
            let (mut times, mut peak) = (Vec::new(), 0.0_f64);
            for _ in 0..bench.runs {
                let started = Instant::now();
                peak = peak.max(memory(export())?);
                times.push(started.elapsed().as_secs_f64());
            }
            let time = median(times);
            println!("  {megabytes} MB, {format}: {time:.1} s, {peak:.0} MB of memory");
        }
    }
    Ok(())
}
