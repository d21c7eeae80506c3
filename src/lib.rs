//! Query ISO 10303 (STEP) and IFC product data in SQL.
//!
//! ```
//! use stepdb::{Database, Import, Value};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("parts.db");
//! let summary = Import::new(&path).path("samples/motor.step").run()?;
//! assert_eq!(summary.schema, "core");
//!
//! let database = Database::open(&path)?;
//! let sql = "SELECT count(*) FROM v_product";
//! let rows = database.query(sql, |rows| rows.collect::<Result<Vec<_>, _>>())?;
//! assert!(matches!(rows[0][0], Value::Integer(products) if products > 0));
//! # Ok(())
//! # }
//! ```
//!
//! The modules follow the pipeline:
//!
//! ```text
//! EXPRESS text -> express -> resolve -> mapping -> sql, reports
//!                                          |          |
//! Part 21 bytes -> part21 -> codec -> import ---> database -> reader -> check, rules, explore,
//!                                                                       export, migrate, compare
//! ```

mod check;
mod codec;
mod compare;
mod database;
mod error;
mod explore;
mod export;
mod express;
mod extract;
mod family;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod import;
mod library;
mod mapping;
mod migrate;
mod part21;
mod problem;
mod reader;
mod reports;
mod resolve;
mod rules;
mod schema;
mod sha256;
mod sql;
mod suggest;
mod terminal;
mod threads;

pub use compare::{
    Aspect, ChangeKind, Compare, Comparison, ComparisonWarning, DataChange, Revision,
};
pub use database::{Database, Parameters, Report, Rows, Value, on_lock_wait};
pub use error::{
    CompareError, Error, ExportError, ExtractError, ImportError, MigrateError, Result, RulesError,
    SqliteError,
};
pub use explore::{AttributeValue, Instance, Neighbour};
#[cfg(feature = "parquet")]
pub use export::ParquetSummary;
pub use export::{ExportSummary, ExportWarning, OutputFile, PostgresSummary};
#[cfg(feature = "xlsx")]
pub use export::{SheetWriter, WorkbookSummary};
pub use express::{Diagnostic, SchemaError};
pub use import::{FileOutcome, Import, ImportSummary, ImportedFile};
pub use library::{Library, LibraryEntry, LibraryError, Origin};
pub use migrate::{Change, Diff, Effect, LineCount, Migration, MigrationSummary, Renames};
pub use part21::{
    Encoding, ReadError, ReadErrorKind, ShortNames, ShortNamesError, UnknownEncoding,
};
pub use problem::{Problem, ProblemKind};
pub use rules::{DerivedTable, RuleCheck, RuleSummary};
pub use schema::{AttributeDefinition, EntityDefinition, Schema};
pub use sql::Strictness;
pub use terminal::printable;
