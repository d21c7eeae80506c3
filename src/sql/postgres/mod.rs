//! The mapping as PostgreSQL's statements.

mod names;
mod objects;
mod table;

pub(crate) use names::{MAX_NAME_BYTES, identifier};
pub(crate) use objects::{Objects, in_batches};
pub(crate) use table::{Column, ForeignKey, Table};

/// What the scripts rely on, whatever the server's and the client's defaults are.
pub(crate) const SETTINGS: &str =
    "SET client_encoding = 'UTF8';\nSET standard_conforming_strings = on;\n";
