//! Evaluates the other half of EXPRESS: WHERE rules, global rules and derived attributes.
//!
//! ```text
//! syntax trees -> compile -> program -> eval -> check, derive, expressions
//!                                         |
//!                               the reader's records
//! ```
//!
//! Nothing here runs when a database is opened, nor in an import unless `derive` has been used.

mod check;
mod compile;
mod computed;
mod derive;
mod eval;
mod expressions;
mod failures;
mod listing;
mod program;
mod value;

pub use check::{RuleCheck, RuleSummary};
pub(crate) use computed::Computed;
pub use derive::DerivedTable;
pub(crate) use derive::{derive_for_files, has_stored_attributes, refresh_after_migration};
pub(crate) use expressions::{ExpressionEvaluator, ExpressionId, Expressions};
pub(crate) use listing::{Listing, derived_values, find_declaration};
