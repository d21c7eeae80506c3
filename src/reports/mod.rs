//! The report views, which are the only code that knows entities by name.

use crate::Result;
use crate::database::Tables;

/// Brings the report views in line with the tables that exist.
pub(crate) fn refresh(_tables: &Tables<'_>) -> Result<()> {
    Ok(())
}

/// Drops every report view, so that the tables under them can change.
pub(crate) fn drop_all(_tables: &Tables<'_>) -> Result<()> {
    Ok(())
}
