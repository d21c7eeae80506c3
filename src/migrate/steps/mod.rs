//! The steps of a renames file, which reshape data where a rename is not enough.
//!
//! ```text
//! built_in: adds stepdb's own files to the user's
//!   -> compile: finds what each step names in the two schemas
//!   -> files, reshape, edit: apply the steps to instances as they are taken out
//!   -> journal: keeps what they replace
//! ```
//!
//! A step reads the old instance and never another step's result, so their order matters only where
//! two compete for one instance or attribute. Then the first applies.

mod built_in;
mod compile;
mod counts;
mod draft;
mod edit;
mod files;
mod formula;
mod journal;
mod removal;
mod reshape;
mod values;

pub(super) use built_in::has_built_in;
pub(super) use compile::Steps;
pub use counts::LineCount;
pub(super) use counts::count_renames;
pub(super) use draft::add_draft;
pub(super) use reshape::Reshaper;
