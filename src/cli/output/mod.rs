//! Results go to stdout or to a file, and messages to stderr.

mod aligned;
mod destination;
mod exact;
#[cfg(feature = "xlsx")]
mod sheet;
mod values;
mod writer;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anyhow::Result;
use clap::ValueEnum;
use stepdb::{ExportWarning, printable};

pub use aligned::aligned;
pub use destination::{Destination, Format, RowOutput};
pub use values::{json_string, json_value, text};

/// For output that is not rows.
#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TextFormat {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
}

/// `1 file`, `12,345 files`.
pub fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        indicatif::HumanCount(count),
        if count == 1 { "" } else { "s" }
    )
}

/// Writes a result. Unlike `print!`, it does not panic when the pipe is closed.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    write!(out, "{text}")?;
    Ok(out.flush()?)
}

/// Passes lines on with their control characters escaped.
pub struct Printable<W>(pub W);

impl<W: Write> Write for Printable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes);
        let lines: Vec<_> = text.split('\n').map(printable).collect();
        self.0.write_all(lines.join("\n").as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes a line to stderr. If even that fails, there is nobody left to tell.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Says on stderr what an export could not carry over as it is.
pub fn warn(warnings: &[ExportWarning]) {
    for warning in warnings {
        note(format_args!("warning: {warning}"));
    }
}

/// Whether the reader of our output has merely had enough.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match (
        error.downcast_ref(),
        error.downcast_ref().map(csv::Error::kind),
    ) {
        (Some(stepdb::Error::Output(cause)), _) | (_, Some(csv::ErrorKind::Io(cause))) => {
            Some(cause)
        }
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
