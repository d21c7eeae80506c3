//! All that stepdb knows of particular schemas, by family. No other module names an entity.
//!
//! It holds data, SQL text and pure functions, and never touches a database.

pub(crate) mod compare;
pub(crate) mod editions;
pub(crate) mod extract;
pub(crate) mod ifc;
pub(crate) mod si;
pub(crate) mod step;

use crate::reports::Definition;

/// The reports of every family, in the order in which they are listed.
pub(crate) fn reports() -> impl Iterator<Item = &'static Definition> {
    step::reports::REPORTS.iter().chain(ifc::reports::REPORTS)
}
