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
//! EXPRESS text -> express -> resolve -> mapping -> sql -> DDL, loaders, migrate
//!                                          |
//! Part 21 bytes -> part21 ------------> codec -> import -> database -> export, check, reports, explore
//! ```

mod check;
mod codec;
mod database;
mod error;
mod explore;
mod export;
mod express;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod import;
mod library;
mod mapping;
mod migrate;
mod part21;
mod reports;
mod resolve;
mod schema;
mod sql;
mod suggest;
mod terminal;

pub use check::Problem;
pub use database::{Database, Rows, Value};
pub use error::{Error, Result, SqliteError};
pub use explore::{Instance, Neighbour};
pub use export::ExportSummary;
#[cfg(feature = "parquet")]
pub use export::ParquetSummary;
pub use express::{Diagnostic, SchemaError};
pub use import::{FileOutcome, Import, ImportSummary, ImportedFile};
pub use library::{Library, LibraryEntry, LibraryError, Origin};
pub use migrate::{Change, Diff, Effect, Migration, MigrationSummary, Renames};
pub use part21::{Encoding, ReadError, ReadErrorKind, UnknownEncoding};
pub use reports::Report;
pub use schema::Schema;
pub use sql::Strictness;
pub use terminal::printable;
