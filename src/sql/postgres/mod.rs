//! The mapping as PostgreSQL's SQL.
