//! Writes a database's contents out again.

mod destination;
mod json;
mod layout;
mod output_file;
#[cfg(feature = "parquet")]
mod parquet;
mod part21;
mod postgres;
mod temporary;
mod warning;
#[cfg(feature = "xlsx")]
mod xlsx;

pub(crate) use destination::write_atomically;
pub use output_file::OutputFile;
#[cfg(feature = "parquet")]
pub use parquet::ParquetSummary;
pub use part21::ExportSummary;
pub use postgres::PostgresSummary;
pub use warning::ExportWarning;
#[cfg(feature = "xlsx")]
pub use xlsx::{SheetWriter, WorkbookSummary};
