//! From an IFC file to its data as rows, beside ifcfast; and the memory for one huge list.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::inputs;
use crate::measure::{Bench, median, memory, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/files.py");

/// The first has the quantities too.
const REPORTS: [&str; 3] = [
    "report_element_properties",
    "report_element_materials",
    "report_element_classifications",
];

const LIST_BYTES: usize = 37_000_000;

pub fn run(bench: &Bench) -> Result<()> {
    huge_list(bench)?;
    file_to_rows(bench)
}

fn file_to_rows(bench: &Bench) -> Result<()> {
    // Ten copies are the first to reach this size.
    let file = inputs::repeated(bench, &bench.public("corpus/ifc/duplex.ifc")?, 24)?;
    let schema = bench.published("ifc2x3").context("ifc2x3.exp is missing")?;
    let database = bench.path("rows.db");
    let (mut imports, mut queries, mut peers) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..bench.runs {
        imports.push(seconds(bench.stepdb(&[
            &"import",
            &bench.fresh("rows.db"),
            &file,
            &"--schema",
            &schema,
        ]))?);
        let query = |report| {
            seconds(bench.stepdb(&[
                &"query",
                &database,
                &format!("SELECT * FROM {report}"),
                &"--format",
                &"csv",
            ]))
        };
        queries.push(REPORTS.map(query).into_iter().sum::<Result<f64>>()?);
        peers.extend(ifcfast(bench, &file)?);
    }
    let count = REPORTS
        .map(|report| format!("(SELECT count(*) FROM {report})"))
        .join(" + ");
    let rows: i64 = rusqlite::Connection::open(&database)?.query_row(
        &format!("SELECT {count}"),
        [],
        |row| row.get(0),
    )?;
    let (import, query) = (median(imports), median(queries));
    println!("duplex.ifc x10, to properties, quantities, materials and classifications");
    println!(
        "  stepdb   {:6.3} s  {rows} rows; {import:.3} s to import and {query:.3} s to query",
        import + query
    );
    match peers.first() {
        None => println!("  ifcfast  not installed"),
        Some(&(_, rows)) => {
            let time = median(peers.iter().map(|&(time, _)| time).collect());
            println!(
                "  ifcfast  {time:6.3} s  {rows} rows; stepdb is {:.2} times as fast",
                time / (import + query)
            );
        }
    }
    Ok(())
}

/// Seconds and rows, or `None` if it is not installed.
fn ifcfast(bench: &Bench, file: &Path) -> Result<Option<(f64, u64)>> {
    let Ok(run) = Command::new(&bench.python).arg(SCRIPT).arg(file).output() else {
        return Ok(None);
    };
    ensure!(
        run.status.success(),
        "ifcfast: {}",
        String::from_utf8_lossy(&run.stderr)
    );
    Ok(serde_json::from_slice(&run.stdout)?)
}

fn huge_list(bench: &Bench) -> Result<()> {
    let file = bench.path("mesh.stp");
    write_mesh(&mut BufWriter::new(File::create(&file)?))?;
    let import = || bench.stepdb(&[&"import", &bench.fresh("mesh.db"), &file]);
    let (peak, time) = (memory(import())?, seconds(import())?);
    let list = LIST_BYTES as f64 / 1e6;
    println!("a mesh with one {list} MB list of points");
    println!(
        "  stepdb   {time:6.3} s  {peak:4.0} MB, which is {:.2} times the list",
        peak / list
    );
    Ok(())
}

/// One list of points, and a strip of triangles over them.
fn write_mesh(out: &mut impl Write) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut points, mut bytes) = (Vec::new(), 0);
    while bytes < LIST_BYTES {
        let [x, y, z] = [(); 3].map(|()| random.f64() * 1000.0);
        let point = format!("({x:.6},{y:.6},{z:.6})");
        bytes += point.len() + ",\n".len();
        points.push(point);
    }
    let count = points.len();
    let triangles = (3..=count).map(|last| format!("({},{},{last})", last - 2, last - 1));
    writeln!(
        out,
        "ISO-10303-21;HEADER;FILE_SCHEMA(('AP242'));ENDSEC;DATA;"
    )?;
    writeln!(
        out,
        "#1=COORDINATES_LIST('',{count},({}));",
        points.join(",\n")
    )?;
    writeln!(
        out,
        "#2=TRIANGULATED_SURFACE_SET('',#1,{count},(),(),({}));",
        Vec::from_iter(triangles).join(",\n")
    )?;
    writeln!(out, "ENDSEC;END-ISO-10303-21;")?;
    Ok(out.flush()?)
}
