//! Comparing: beside ifcdiff, beside importing the same two files, and at growing sizes.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use memchr::memmem;

use crate::inputs;
use crate::measure::{Bench, medians, megabytes, memory, seconds};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/compare.py");

/// A public model, and a text in it with another of the same length that makes it a new revision.
struct Model {
    path: &'static str,
    schema: Option<&'static str>,
    edit: [&'static str; 2],
}

const DUPLEX: Model = Model {
    path: "corpus/ifc/duplex.ifc",
    schema: Some("ifc2x3"),
    edit: ["IFCLENGTHMEASURE(2.6", "IFCLENGTHMEASURE(2.7"],
};

const BRACKET: Model = Model {
    path: "corpus/step/as1-oc-214.stp",
    schema: None,
    edit: ["CARTESIAN_POINT('',(20.,", "CARTESIAN_POINT('',(21.,"],
};

struct Revisions {
    old: PathBuf,
    new: PathBuf,
    schema: Option<PathBuf>,
}

pub fn run(bench: &Bench, largest: u64) -> Result<()> {
    beside_ifcdiff(bench, &DUPLEX)?;
    for model in [&DUPLEX, &BRACKET] {
        at_growing_sizes(bench, model, largest / 2)?;
    }
    Ok(())
}

fn beside_ifcdiff(bench: &Bench, model: &Model) -> Result<()> {
    let files = Revisions::new(bench, model, None)?;
    let [ours, peer] = medians(
        bench.runs,
        [&mut || seconds(files.compare(bench)), &mut || {
            files.ifcdiff(bench)
        }],
    )?;
    print!("compare {}: {ours:.3} s; ", model.path);
    match peer.is_nan() {
        true => println!("ifcdiff is not installed"),
        false => println!(
            "ifcdiff {peer:.2} s; stepdb is {:.1} times as fast",
            peer / ours
        ),
    }
    Ok(())
}

fn at_growing_sizes(bench: &Bench, model: &Model, most_megabytes: u64) -> Result<()> {
    let [small, large] = [5, 50].map(|size| Revisions::new(bench, model, Some(size)));
    let (small, large) = (small?, large?);
    let [small_time, large_time, import] = medians(
        bench.runs,
        [
            &mut || seconds(small.compare(bench)),
            &mut || seconds(large.compare(bench)),
            &mut || seconds(large.import(bench)),
        ],
    )?;
    let growth = megabytes(&large.old)? / megabytes(&small.old)?;
    println!("compare copies of {}:", model.path);
    println!(
        "  two files of 50 MB: {large_time:.2} s; {:.2} times their import",
        large_time / import
    );
    println!(
        "  ten times the data: {:.1} times the time",
        large_time / small_time * 10.0 / growth
    );
    let largest = Revisions::new(bench, model, Some(most_megabytes))?;
    println!(
        "  two files of {most_megabytes} MB: {:.0} MB of memory",
        memory(largest.compare(bench))?
    );
    std::fs::remove_file(largest.old)?;
    Ok(std::fs::remove_file(largest.new)?)
}

impl Revisions {
    /// The model and its edit, each repeated up to `megabytes` if that is given.
    fn new(bench: &Bench, model: &Model, megabytes: Option<u64>) -> Result<Self> {
        let source = bench.public(model.path)?;
        let mut text = std::fs::read(&source)?;
        let [old, new] = model.edit;
        let at = memmem::find(&text, old.as_bytes())
            .with_context(|| format!("{} has no {old}", model.path))?;
        text[at..at + new.len()].copy_from_slice(new.as_bytes());
        let edited = bench.path("edited.stp");
        std::fs::write(&edited, text)?;
        let sized = |path: &Path, name: &str| -> Result<PathBuf> {
            let Some(megabytes) = megabytes else {
                return Ok(path.to_owned());
            };
            let renamed = bench.path(&format!("{name}-{megabytes}MB.stp"));
            std::fs::rename(inputs::repeated(bench, path, megabytes)?, &renamed)?;
            Ok(renamed)
        };
        let schema = |name| {
            bench
                .published(name)
                .with_context(|| format!("no {name}.exp among the schemas"))
        };
        Ok(Self {
            old: sized(&source, "old")?,
            new: sized(&edited, "new")?,
            schema: model.schema.map(schema).transpose()?,
        })
    }

    fn compare(&self, bench: &Bench) -> Command {
        self.with_schema(bench.stepdb(&[&"compare", &self.old, &self.new]))
    }

    fn import(&self, bench: &Bench) -> Command {
        self.with_schema(bench.stepdb(&[&"import", &bench.fresh("both.db"), &self.old, &self.new]))
    }

    fn with_schema(&self, mut command: Command) -> Command {
        if let Some(schema) = &self.schema {
            command.arg("--schema").arg(schema);
        }
        command
    }

    /// Seconds, or NaN if it is not installed.
    fn ifcdiff(&self, bench: &Bench) -> Result<f64> {
        let Ok(run) = Command::new(&bench.python)
            .arg(SCRIPT)
            .args([&self.old, &self.new])
            .output()
        else {
            return Ok(f64::NAN);
        };
        ensure!(
            run.status.success(),
            "ifcdiff: {}",
            String::from_utf8_lossy(&run.stderr)
        );
        Ok(serde_json::from_slice::<Option<f64>>(&run.stdout)?.unwrap_or(f64::NAN))
    }
}
