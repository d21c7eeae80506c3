//! Evaluates the rules and derived attributes of a schema.
