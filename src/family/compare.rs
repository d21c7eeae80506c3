//! The terms in which a family says what is compared.
