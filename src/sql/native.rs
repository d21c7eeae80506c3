//! The type of each column outside SQLite.
