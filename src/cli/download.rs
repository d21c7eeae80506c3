//! Downloads a missing schema in the middle of a command, if the user wants that.

use std::io::{self, IsTerminal};

use clap::Args;
use stepdb::{Library, printable};

use crate::output::note;

/// By default it asks on a terminal, and otherwise downloads nothing.
#[derive(Args, Default)]
pub struct Download {
    /// Download the schema if it is missing, without asking
    #[arg(long)]
    fetch: bool,
    /// Download from this server, which has the files at /owner/repository/commit/path
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,
    /// Whether a file comes on standard input, which then cannot carry an answer too.
    #[arg(skip)]
    pub stdin_is_taken: bool,
}

impl Download {
    /// Whether the user wants the published schema `name`. Anything but a yes is a no.
    pub fn is_wanted(&self, name: &str) -> bool {
        if self.fetch
            || self.stdin_is_taken
            || !io::stdin().is_terminal()
            || !io::stderr().is_terminal()
        {
            return self.fetch;
        }
        let server = printable(self.mirror.as_deref().unwrap_or("GitHub"));
        eprint!("The schema {name} is not installed. Download it from {server}? [y/N] ");
        let mut answer = String::new();
        io::stdin().read_line(&mut answer).is_ok()
            && matches!(answer.trim().to_lowercase().as_str(), "y" | "yes")
    }

    /// Says how it went, and returns whether the schema is now installed.
    pub fn install(&self, name: &str) -> bool {
        let fetched = Library::new().fetch(name, self.mirror.as_deref());
        match &fetched {
            Ok(entry) => note(format_args!(
                "installed {} as {}",
                entry.schema_name, entry.name
            )),
            Err(error) => note(format_args!("error: {error}")),
        }
        fetched.is_ok()
    }
}
