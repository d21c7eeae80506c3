//! Writes a database's contents out again.

mod destination;
#[cfg(feature = "parquet")]
mod parquet;
mod part21;

pub(crate) use destination::write_atomically;
#[cfg(feature = "parquet")]
pub use parquet::ParquetSummary;
pub use part21::*;
