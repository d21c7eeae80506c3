//! The time and memory of each export, for a large STEP file and a large IFC file, and a tenth of each.

use std::path::Path;

use anyhow::Result;

use crate::inputs;
use crate::measure::{Bench, medians, memory, seconds};

const MEGABYTES: [u64; 2] = [10, 100];

const FORMATS: [&str; 3] = ["xlsx", "postgres", "parquet"];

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
            let peak = memory(export())?;
            let [time] = medians(bench.runs, [&mut || seconds(export())])?;
            println!("  {megabytes} MB, {format}: {time:.1} s, {peak:.0} MB of memory");
        }
    }
    Ok(())
}
