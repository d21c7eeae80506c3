//! What stepdb knows of the IFC schemas.

pub(crate) mod compare;
pub(crate) mod conform;
pub(crate) mod extract;
pub(crate) mod keys;
pub(crate) mod reports;
#[cfg(feature = "xlsx")]
pub(crate) mod workbook;
