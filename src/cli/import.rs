//! `stepdb import`

use std::fs::File;
use std::io;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use stepdb::{
    Encoding, FileOutcome, Import, ImportSummary, ImportedFile, LibraryError, Schema, ShortNames,
    printable,
};

use crate::download::Download;
use crate::options::{DATABASE, Search, Strict};
use crate::output::{counted, note};

/// An import that is over sooner shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(500);

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// Files, folders, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// An EXPRESS file or a schema's name [default: the database's, or what the files declare]
    #[arg(long)]
    schema: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    strict: Strict,
    /// Import a file again if its content has changed
    #[arg(long)]
    replace: bool,
    /// The files' character encoding, such as gbk, shift_jis or windows-1251
    #[arg(long)]
    encoding: Option<Encoding>,
    /// Also read the short entity names in this file of LONG,SHORT lines
    #[arg(long, value_name = "FILE")]
    short_names: Option<PathBuf>,
    #[command(flatten)]
    download: Download,
}

impl Arguments {
    /// Installs the published schema `name` if the user wants that. Returns whether it did.
    fn install(&self, name: &str) -> bool {
        if self.download.is_wanted(name) {
            return self.download.install(name);
        }
        note(format_args!(
            "the schema {name} is needed: add --fetch to download it, or with no network \
             install a copy with `stepdb schema add FILE.exp --name {name}`"
        ));
        false
    }

    fn load(&self, schema: &Path) -> Result<Schema> {
        self.search
            .load(schema)
            .or_else(|error| match error.downcast_ref() {
                Some(LibraryError::NotInstalled { short_name, .. }) if self.install(short_name) => {
                    self.search.load(schema)
                }
                _ => Err(error),
            })
    }
}

pub fn run(mut args: Arguments) -> Result<ExitCode> {
    args.download.stdin_is_taken = args.paths.iter().any(|path| path == "-");
    let mut import = Import::new(&args.database)
        .library(args.search.library())
        .strictness(args.strict.into())
        .replace(args.replace)
        .on_missing_schema(|name| args.install(name));
    if let Some(path) = &args.short_names {
        import = import.short_names(ShortNames::read(path)?);
    }
    if let Some(schema) = &args.schema {
        import = import.schema(args.load(schema)?);
    }
    if let Some(encoding) = args.encoding {
        import = import.encoding(encoding);
    }
    for path in &args.paths {
        import = if path == "-" {
            import.stream("stdin", io::stdin())
        } else {
            import.path(path)
        };
    }
    let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes}  {eta} left")?;
    let (started, mut bar) = (Instant::now(), None);
    let summary = import
        .on_progress(|done, total| {
            if started.elapsed() > QUIET_TIME {
                bar.get_or_insert_with(|| ProgressBar::new(total).with_style(style.clone()))
                    .set_position(done);
            }
            if done == total && total > 0 {
                start_writing_to_disk(args.database.clone());
            }
        })
        .run();
    bar.iter().for_each(ProgressBar::finish_and_clear);
    Ok(report(&summary?))
}

/// Has the system put the rows on disk while the indexes are built, which shortens the commit's wait.
///
/// Closing the file would drop the locks that SQLite holds in this process, so it stays open until the
/// program ends. That is also why the library cannot do this itself.
fn start_writing_to_disk(database: PathBuf) {
    if cfg!(target_os = "linux") {
        _ = thread::Builder::new()
            .spawn(move || ManuallyDrop::new(File::open(database)?).sync_data());
    }
}

fn warn_about(file: &ImportedFile) {
    let name = printable(&file.file);
    if file.encoding_guessed {
        note(format_args!(
            "warning: {name}: some text was read as Windows-1252, which is a guess; \
             if it looks wrong, import with --replace and --encoding"
        ));
    }
    if file.may_use_short_names {
        note(format_args!(
            "warning: {name}: its unknown entities look like short names; \
             import with --replace and --short-names FILE, a file of LONG,SHORT lines"
        ));
    }
}

fn report(summary: &ImportSummary) -> ExitCode {
    let (mut files, mut instances, mut problems, mut unchanged, mut skipped) = (0, 0, 0, 0, 0);
    for outcome in &summary.files {
        match outcome {
            FileOutcome::Imported(file) => {
                (files, instances, problems) = (
                    files + 1,
                    instances + file.instances,
                    problems + file.problems,
                );
                warn_about(file);
            }
            FileOutcome::Skipped(error) => {
                skipped += 1;
                note(format_args!("error: {error}"));
            }
            _ => unchanged += 1,
        }
    }
    let mut parts = vec![
        counted(files, "file"),
        counted(instances, "instance"),
        counted(problems, "problem"),
    ];
    parts.extend((unchanged > 0).then(|| format!("{unchanged} already imported")));
    parts.extend((skipped > 0).then(|| format!("{skipped} skipped")));
    if files + unchanged > 0 {
        let advice = if problems > 0 {
            " (see report_problems)"
        } else {
            ""
        };
        note(format_args!(
            "{}: {}{advice}",
            summary.schema,
            parts.join(", ")
        ));
    }
    if skipped > 0 {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    }
}
