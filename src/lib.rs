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
mod sql;
mod suggest;
mod terminal;

#[allow(unused_imports)]
pub use check::*;
#[allow(unused_imports)]
pub use codec::*;
#[allow(unused_imports)]
pub use compare::*;
#[allow(unused_imports)]
pub use database::*;
pub use database::{Rows, Value};
#[allow(unused_imports)]
pub use error::*;
#[allow(unused_imports)]
pub use explore::*;
pub use explore::{Instance, Neighbour};
#[allow(unused_imports)]
pub use export::*;
#[allow(unused_imports)]
pub use express::*;
#[allow(unused_imports)]
pub use extract::*;
#[allow(unused_imports)]
pub use import::*;
#[allow(unused_imports)]
pub use library::*;
#[allow(unused_imports)]
pub use migrate::*;
#[allow(unused_imports)]
pub use part21::{
    Encoding, ReadError, ReadErrorKind, ShortNames, ShortNamesError, UnknownEncoding,
};
#[allow(unused_imports)]
pub use problem::*;
#[allow(unused_imports)]
pub use reader::*;
#[allow(unused_imports)]
pub use rules::*;
pub use schema::{AttributeDefinition, EntityDefinition, Schema};
pub use sql::Strictness;
pub use terminal::printable;
