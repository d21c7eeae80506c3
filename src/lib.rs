//! Query ISO 10303 (STEP) and IFC product data in SQL.

mod express;
mod library;
mod resolve;
mod suggest;
mod terminal;

pub use express::{Diagnostic, SchemaError};
pub use library::{Library, LibraryEntry, LibraryError, Origin};
pub use terminal::printable;
