//! What stepdb knows of the STEP schemas.

pub(crate) mod compare;
pub(crate) mod conform;
pub(crate) mod extract;
pub(crate) mod keys;
pub(crate) mod reports;
