//! Runs and times whole processes.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

pub struct Bench {
    folder: TempDir,
    pub runs: usize,
    pub schemas: Option<PathBuf>,
    corpus: Option<PathBuf>,
    /// The Python that has the peers.
    pub python: PathBuf,
}

pub type Arguments<'a> = &'a [&'a dyn AsRef<OsStr>];

impl Bench {
    pub fn new(
        runs: usize,
        schemas: Option<PathBuf>,
        corpus: Option<PathBuf>,
        python: PathBuf,
    ) -> Result<Self> {
        let corpus = corpus.map(|folder| folder.canonicalize()).transpose()?;
        let schemas = schemas.or_else(|| Some(corpus.as_ref()?.join("schemas/long")));
        let schemas = schemas.map(|folder| folder.canonicalize()).transpose()?;
        // The system's temporary folder may be in memory, where a sync costs nothing.
        Ok(Self {
            folder: tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?,
            runs,
            schemas,
            corpus,
            python,
        })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A path at which nothing is.
    pub fn fresh(&self, name: &str) -> PathBuf {
        let _ = std::fs::remove_file(self.path(name));
        self.path(name)
    }

    pub fn stepdb(&self, args: Arguments<'_>) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stepdb"));
        command
            .args(args.iter().map(|arg| arg.as_ref()))
            .env("STEPDB_HOME", self.path("home"));
        command
    }

    /// A public file, such as `corpus/ifc/duplex.ifc`.
    pub fn public(&self, path: &str) -> Result<PathBuf> {
        Ok(self
            .corpus
            .as_ref()
            .context("this suite needs --corpus")?
            .join(path))
    }

    /// The path of a schema in `--schemas`, if it is there.
    pub fn published(&self, name: &str) -> Option<PathBuf> {
        self.schemas
            .as_ref()
            .map(|folder| folder.join(format!("{name}.exp")))
            .filter(|path| path.exists())
    }
}

/// The median time of each of `tasks`. They take turns, so that a slow spell hits them alike.
pub fn medians<const N: usize>(
    runs: usize,
    mut tasks: [&mut dyn FnMut() -> Result<f64>; N],
) -> Result<[f64; N]> {
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..runs {
        for (task, times) in tasks.iter_mut().zip(&mut times) {
            times.push(task()?);
        }
    }
    Ok(times.map(median))
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// From the start of the process to its exit.
pub fn seconds(mut command: Command) -> Result<f64> {
    let started = Instant::now();
    let output = command.stdout(Stdio::null()).output()?;
    let elapsed = started.elapsed().as_secs_f64();
    ensure!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(elapsed)
}

/// Peak resident memory in MB, where Linux tells it. Watching costs time, so it takes its own run.
pub fn memory(mut command: Command) -> Result<f64> {
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut peak = f64::NAN;
    loop {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?
                .trim_end_matches("kB")
                .trim()
                .parse::<f64>()
                .ok()
        });
        peak = kilobytes.map_or(peak, |kilobytes| kilobytes * 1024.0 / 1e6);
        if let Some(status) = child.try_wait()? {
            // `check` exits with 1 when it finds problems.
            ensure!(matches!(status.code(), Some(0 | 1)), "{command:?} failed");
            return Ok(peak);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn megabytes(path: &Path) -> Result<f64> {
    Ok(path.metadata()?.len() as f64 / 1e6)
}

pub fn instances(database: &Path) -> Result<f64> {
    Ok(rusqlite::Connection::open(database)?.query_row(
        "SELECT total(instances) FROM report_files",
        [],
        |row| row.get(0),
    )?)
}
