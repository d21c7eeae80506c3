//! Conforming, beside the import of the same file and beside ifcpatch's Migrate.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::inputs::repeated;
use crate::measure::{Bench, medians, megabytes, memory, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/migrate.py");

/// A public file, its schema, the schema to conform to, and what ifcpatch calls that one.
const CASES: [(&str, &str, &str, Option<&str>); 4] = [
    ("ifc/duplex.ifc", "ifc2x3", "ifc4", Some("IFC4")),
    ("ifc/duplex.ifc", "ifc2x3", "ifc4x3", None),
    ("ifc/AC20-FZK-Haus.ifc", "ifc4", "ifc4x3", Some("IFC4X3")),
    ("step/as1-oc-214.stp", "ap214", "ap242", None),
];

pub fn run(bench: &Bench) -> Result<()> {
    for (name, from, to, peer_name) in CASES {
        let file = bench.public(&format!("corpus/{name}"))?;
        println!("{name} from {from} to {to}");
        conform(bench, &file, [from, to], peer_name)?;
        // ifcpatch takes seconds for each megabyte, so it gets only the file as it is.
        conform(bench, &repeated(bench, &file, 10)?, [from, to], None)?;
    }
    Ok(())
}

/// Prints the figures for one file.
fn conform(
    bench: &Bench,
    file: &Path,
    [from, to]: [&str; 2],
    peer_name: Option<&str>,
) -> Result<()> {
    let schema = |name| {
        bench
            .published(name)
            .with_context(|| format!("no schema {name}"))
    };
    let (from, to, database) = (schema(from)?, schema(to)?, bench.path("conformed.db"));
    let import = || {
        let database = bench.fresh("conformed.db");
        seconds(bench.stepdb(&[&"import", &database, &file, &"--schema", &from]))
    };
    let migrate = || bench.stepdb(&[&"migrate", &database, &"--to", &to, &"--conform"]);
    let mut peer = || {
        let time = peer_name.map(|it| ifcpatch(bench, file, it)).transpose()?;
        Ok(time.flatten().unwrap_or(f64::NAN))
    };
    let [import_time, time, theirs] = medians(
        bench.runs,
        [&mut || import(), &mut || seconds(migrate()), &mut peer],
    )?;
    import()?;
    println!(
        "  {:5.1} MB: {time:.3} s, {:.2} times the import's {import_time:.3} s; {:.0} MB of memory",
        megabytes(file)?,
        time / import_time,
        memory(migrate())?
    );
    match (peer_name, theirs.is_nan()) {
        (None, _) => {}
        (_, true) => println!("    ifcpatch is not installed"),
        (_, false) => println!(
            "    ifcpatch's Migrate: {theirs:.1} s; stepdb is {:.1} times as fast",
            theirs / time
        ),
    }
    Ok(())
}

/// Seconds, or `None` if it is not installed.
fn ifcpatch(bench: &Bench, file: &Path, schema: &str) -> Result<Option<f64>> {
    let mut command = Command::new(&bench.python);
    command.args([SCRIPT, "patch"]).arg(file).arg(schema);
    let Ok(run) = command.arg(bench.fresh("patched.ifc")).output() else {
        return Ok(None);
    };
    ensure!(
        run.status.success(),
        "ifcpatch: {}",
        String::from_utf8_lossy(&run.stderr)
    );
    let printed = String::from_utf8(run.stdout)?;
    Ok(serde_json::from_str(
        printed.lines().last().context("ifcpatch printed nothing")?,
    )?)
}
