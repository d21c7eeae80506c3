//! What the end-to-end tests share.

#![allow(dead_code, reason = "each test crate uses a part of this")]

// The stock `sqlite3` has these functions, and the SQLite that the tests link has not.
#[path = "../../src/database/maths.rs"]
mod maths;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use rusqlite::Connection;
use rusqlite::types::ValueRef;
use serde_json::Value as Json;
use tempfile::TempDir;

/// The database that [`Scratch`]'s shortcuts work on.
pub const DB: &str = "test.db";

/// An empty folder, with no installed schemas, to run the command in.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn command(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stepdb"));
        command
            .args(args)
            .current_dir(self.0.path())
            .env("STEPDB_HOME", self.path("home"));
        command
    }

    pub fn attempt(&self, args: &[impl AsRef<OsStr>]) -> Output {
        self.command(args).output().unwrap()
    }

    /// Runs a command that must succeed, and gives its stdout.
    #[track_caller]
    pub fn run(&self, args: &[impl AsRef<OsStr>]) -> String {
        let output = self.attempt(args);
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a command that must succeed, and gives its stderr.
    #[track_caller]
    pub fn notes(&self, args: &[impl AsRef<OsStr>]) -> String {
        let output = self.attempt(args);
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{stderr}");
        stderr
    }

    /// Runs a command that must exit with status 1, and gives its stderr.
    #[track_caller]
    pub fn fail(&self, args: &[impl AsRef<OsStr>]) -> String {
        let output = self.attempt(args);
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{stderr}");
        stderr
    }

    /// Imports `instances` as `input.stp` under a schema of `declarations`.
    #[track_caller]
    pub fn import(&self, declarations: &str, instances: &str) {
        self.write("schema.exp", schema(declarations));
        self.write("input.stp", part21(instances));
        self.run(&["import", DB, "input.stp", "--schema", "schema.exp"]);
    }

    /// The instances of the only file, as `export` writes them.
    #[track_caller]
    pub fn exported(&self) -> String {
        data_section(&self.run(&["export", DB, "-o", "-"]))
    }

    /// The database, as any other program would open it.
    pub fn connect(&self) -> Connection {
        like_sqlite3(Connection::open(self.path(DB)).unwrap())
    }

    #[track_caller]
    pub fn rows(&self, sql: &str) -> Json {
        rows(&self.connect(), sql)
    }
}

/// Sets a connection up as the stock `sqlite3` does.
pub fn like_sqlite3(connection: Connection) -> Connection {
    connection
        .pragma_update(None, "foreign_keys", false)
        .unwrap();
    maths::register(&connection).unwrap();
    connection
}

/// A query's result as an array of arrays, to compare with `json!`.
#[track_caller]
pub fn rows(connection: &Connection, sql: &str) -> Json {
    let mut statement = connection.prepare(sql).unwrap();
    let width = statement.column_count();
    let json = |value: ValueRef<'_>| match value {
        ValueRef::Null => Json::Null,
        ValueRef::Integer(integer) => integer.into(),
        ValueRef::Real(real) => real.into(),
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => String::from_utf8_lossy(bytes).into(),
    };
    let row = |row: &rusqlite::Row<'_>| {
        (0..width)
            .map(|index| row.get_ref(index).map(json))
            .collect::<Result<Json, _>>()
    };
    statement
        .query_map([], row)
        .unwrap()
        .map(Result::unwrap)
        .collect()
}

pub fn schema(declarations: &str) -> String {
    format!("SCHEMA test;\n{declarations}\nEND_SCHEMA;\n")
}

/// A file of the schema `TEST`. Its first instance is on line 8.
pub fn part21(instances: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('TEST'));\nENDSEC;\n\
         DATA;\n{instances}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn data_section(file: &str) -> String {
    let (_, rest) = file.split_once("\nDATA;\n").unwrap();
    rest.rsplit_once("ENDSEC;").unwrap().0.trim().to_owned()
}

/// A path in this repository.
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A path among the public files. Without them it says that the test is skipped.
pub fn corpus(path: &str) -> Option<String> {
    let Some(root) = std::env::var_os("STEPDB_CORPUS") else {
        say_skipped("STEPDB_CORPUS is not set");
        return None;
    };
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(root).join(path);
    Some(path.to_str().unwrap().to_owned())
}

pub fn say_skipped(reason: &str) {
    // Writing to the handle gets past the test harness, which would swallow `eprintln!`.
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    let notice = format!("{test}: skipped, as {reason}\n");
    std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
}

/// Compares text with its snapshot in a folder of `snapshots/`.
#[track_caller]
pub fn snapshot(folder: &str, name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => project(&format!("snapshots/{folder}")), prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

/// The DDL without the tool's own tables, which are the same for every schema.
pub fn mapped_part(ddl: &str) -> &str {
    &ddl[ddl.find("-- ENTITY").unwrap()..]
}

/// Fails if a generated file is not `fresh`, or rewrites it if `STEPDB_REFRESH` is set.
#[track_caller]
pub fn keep_fresh(path: &str, fresh: &str) {
    let held = std::fs::read_to_string(project(path)).unwrap_or_default();
    if std::env::var_os("STEPDB_REFRESH").is_some() {
        std::fs::write(project(path), fresh).unwrap();
    } else if held != fresh {
        let difference = held
            .lines()
            .zip(fresh.lines())
            .find(|(old, new)| old != new);
        panic!(
            "{path} is stale: {difference:?}\nrun `STEPDB_REFRESH=1 cargo test --test generated`"
        );
    }
}

/// The five modules of the standard, each with the schema that its sample declares.
pub const MODULES: [(&str, &str); 5] = [
    (
        "external_item_identification_assignment_mim",
        "external_item_identification_assignment_mim",
    ),
    ("same_as_external_item_mim", "same_as_supplier_example"),
    ("analysis_assignment_mim", "analysed_part_example"),
    (
        "external_representation_item_mim",
        "external_representation_item_mim",
    ),
    (
        "product_view_definition_reference_arm",
        "product_view_definition_reference_arm",
    ),
];
