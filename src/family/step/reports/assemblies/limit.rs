//! Stops a tree that is too large to expand, in any program.
//!
//! Shared subassemblies let a small file describe billions of rows. The query then fails, because a
//! tree that was cut short would give wrong sums without a word. The rows within the root's own file
//! are counted first, which takes no time. The walk counts too, for trees with cycles or several files.

use crate::family::step::reports::template::fill;

/// The most rows that one tree may have.
const ROWS: u32 = 1_000_000;

/// A deeper row counts for more than one in proportion, since its path is as much longer.
const ORDINARY_DEPTH: u32 = 25;

const MESSAGE_START: &str = "assembly too large to expand";
const MESSAGE_END: &str = "use report_bom_links";

/// What a tree has a row for, under each row of an assembly.
#[derive(Clone, Copy)]
pub(super) enum RowPer {
    Component,
    Usage,
}

/// Fills in the placeholders of a query that walks a tree.
pub(super) fn guard(query: &str, row: RowPer) -> String {
    let row = match row {
        RowPer::Component => "relating_product_definition, related_product_definition",
        RowPer::Usage => "usage._id",
    };
    let rows_so_far =
        format!("sum(max(level / {ORDINARY_DEPTH}.0, 1)) OVER (ROWS UNBOUNDED PRECEDING)");
    // A view cannot raise an error, but SQLite quotes a malformed JSON path in one of its own.
    let too_large = format!(
        "json_extract('[]', '{MESSAGE_START}: #' || (root._id - root_file.base) || ' in ' || root_file.name \
         || ' passes the limit of {ROWS} rows; {MESSAGE_END}')"
    );
    fill(
        query,
        &[
            ("least_rows", include_str!("least_rows.sql")),
            ("row", row),
            ("rows_so_far", &rows_so_far),
            ("limit", &ROWS.to_string()),
            ("too_large", &too_large),
        ],
    )
}

/// The sentence in an error message of SQLite's which says that a tree passed the limit.
pub(crate) fn too_large(message: &str) -> Option<&str> {
    let start = message.find(MESSAGE_START)?;
    message.get(start..message.rfind(MESSAGE_END)? + MESSAGE_END.len())
}
