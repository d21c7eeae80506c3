//! The terms in which a family says what a selection brings with it.
