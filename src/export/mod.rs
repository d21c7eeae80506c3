//! Writes a database's contents out again.

mod destination;
mod part21;

pub(crate) use destination::write_atomically;
pub use part21::ExportSummary;
