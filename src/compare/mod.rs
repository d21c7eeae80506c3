//! Finds what changed between two revisions of a model.
