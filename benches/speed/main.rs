//! Times stepdb beside its peers and beside SQLite alone. `docs/performance.md` has the method.

mod compare;
mod exports;
mod extract;
mod files;
mod floor;
mod inputs;
mod measure;
mod migrate;
mod peers;
mod reports_ifc;
mod reports_step;
mod rules;
mod schemas;
mod workloads;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use measure::Bench;

#[derive(Parser)]
struct Arguments {
    /// Part 21 files to import beside the peers [default: 50 MB made from a sample]
    files: Vec<PathBuf>,
    /// A folder of published schemas, for IFC files and for the workloads that need ap214 and ap242
    #[arg(long)]
    schemas: Option<PathBuf>,
    /// Also run the other workloads, on copies of this small STEP file
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = inputs::SAMPLE)]
    workloads: Option<PathBuf>,
    /// Also run this suite of measurements
    #[arg(long, value_enum)]
    suite: Vec<Suite>,
    /// The folder of public files, which has corpus/ and schemas/long/
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// The size of the largest workload, in MB
    #[arg(long, default_value_t = 1000)]
    largest: u64,
    /// How often to run everything
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// The Python that has the peers
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    Rules,
    ReportsIfc,
    ReportsStep,
    Migrate,
    Compare,
    Extract,
    Exports,
    Files,
    Schemas,
}

fn main() -> Result<()> {
    let mut args = Arguments::parse();
    let bench = Bench::new(args.runs.into(), args.schemas, args.corpus, args.python)?;
    for suite in &args.suite {
        match suite {
            Suite::Rules => rules::run(&bench, args.largest)?,
            Suite::ReportsIfc => reports_ifc::run(&bench)?,
            Suite::ReportsStep => reports_step::run(&bench)?,
            Suite::Migrate => migrate::run(&bench)?,
            Suite::Compare => compare::run(&bench, args.largest)?,
            Suite::Extract => extract::run(&bench)?,
            Suite::Exports => exports::run(&bench)?,
            Suite::Schemas => schemas::run(&bench)?,
            Suite::Files => files::run(&bench)?,
        }
    }
    if args.files.is_empty() && args.workloads.is_none() && args.suite.is_empty() {
        args.files
            .push(inputs::repeated(&bench, inputs::SAMPLE.as_ref(), 50)?);
    }
    for file in &args.files {
        peers::compare(&bench, &bench.python, &file.canonicalize()?)?;
    }
    match args.workloads {
        Some(small) => workloads::run(&bench, &small.canonicalize()?, args.largest),
        None => Ok(()),
    }
}
