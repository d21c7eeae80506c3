//! A PostgreSQL server with default settings, which `pg_virtualenv` starts for these tests alone.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Output, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value as Json;

/// Prints the server's variables. The messages of `pg_virtualenv` go nowhere, since a write to
/// the pipe after the tests have ended would kill it before it had removed the server.
const START: &str = "exec pg_virtualenv -t -i '--encoding=UTF8 --no-locale' \
                     sh -c 'env >&3; echo ready >&3; exec cat' 3>&1 >/dev/null";

struct Server {
    /// It waits for its input to close, which happens when the tests end, and then removes the server.
    _process: Child,
    variables: Vec<(String, String)>,
}

impl Server {
    fn start() -> Option<Self> {
        let mut process = without_settings("sh")
            .args(["-c", START])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .ok()?;
        let mut variables = Vec::new();
        for line in BufReader::new(process.stdout.as_mut()?).lines() {
            let line = line.ok()?;
            if line == "ready" {
                return Some(Self {
                    _process: process,
                    variables,
                });
            }
            let variable = line
                .split_once('=')
                .filter(|(name, _)| name.starts_with("PG"));
            variables.extend(variable.map(|(name, value)| (name.to_owned(), value.to_owned())));
        }
        process.wait().ok()?;
        None
    }
}

/// A command that the user's own variables cannot lead to another server.
fn without_settings(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"PG"))
    {
        command.env_remove(name);
    }
    command
}

/// An empty database on the server.
pub struct Postgres {
    server: &'static Server,
    name: String,
}

impl Postgres {
    /// Without a server it says that the test is skipped, or fails if `STEPDB_POSTGRES` demands one.
    pub fn new() -> Option<Self> {
        static SERVER: OnceLock<Option<Server>> = OnceLock::new();
        static DATABASES: AtomicUsize = AtomicUsize::new(0);
        let Some(server) = SERVER.get_or_init(Server::start) else {
            assert!(
                std::env::var_os("STEPDB_POSTGRES").is_none(),
                "pg_virtualenv cannot start a server"
            );
            crate::common::say_skipped("pg_virtualenv cannot start a server");
            return None;
        };
        let name = format!("test_{}", DATABASES.fetch_add(1, Ordering::Relaxed));
        Self {
            server,
            name: "postgres".to_owned(),
        }
        .run(&format!("CREATE DATABASE {name}"));
        Some(Self { server, name })
    }

    /// A command whose `psql` connects to this database.
    pub fn command(&self, program: &str) -> Command {
        let mut command = without_settings(program);
        command
            .envs(self.server.variables.clone())
            .env("PGDATABASE", &self.name);
        command
    }

    pub fn attempt(&self, script: &str) -> Output {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(script.as_bytes()).unwrap();
        let mut psql = self.command("psql");
        psql.args(["-XAtq", "-v", "ON_ERROR_STOP=1", "-f"])
            .arg(file.path());
        psql.env("PGCLIENTENCODING", "UTF8").output().unwrap()
    }

    /// Runs a script that must succeed with no message, and gives what it prints.
    #[track_caller]
    pub fn run(&self, script: &str) -> String {
        let output = self.attempt(script);
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// The result of each query, as an array of arrays.
    #[track_caller]
    pub fn results(&self, queries: &[String]) -> Vec<Json> {
        let as_json = |query| {
            format!(
                "SELECT coalesce(jsonb_agg((SELECT jsonb_agg(value ORDER BY ordinality) FROM json_each(to_json(_row)) WITH ORDINALITY)), '[]') \
                 FROM ({query}) AS _row;\n"
            )
        };
        let printed = self.run(&queries.iter().map(as_json).collect::<String>());
        printed.lines().map(|line| line.parse().unwrap()).collect()
    }

    #[track_caller]
    pub fn rows(&self, query: &str) -> Json {
        self.results(&[query.to_owned()]).remove(0)
    }
}
