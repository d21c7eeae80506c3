//! The published schemas, and the names by which files declare them.
