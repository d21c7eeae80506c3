//! Turns syntax trees into one resolved schema.

pub(crate) mod model;
