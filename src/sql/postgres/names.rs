//! The mapping's names, as PostgreSQL can take them.

use std::borrow::Cow;

use crate::sha256::Sha256;
use crate::sql::{join, quoted};

/// PostgreSQL cuts a longer name, which can make two names one.
pub(crate) const MAX_NAME_BYTES: usize = 63;

/// How much of a name is kept when it is changed.
const KEPT_BYTES: usize = 54;

/// Every table has these columns already.
const SYSTEM_COLUMNS: [&str; 6] = ["cmax", "cmin", "ctid", "tableoid", "xmax", "xmin"];

/// A name that is too long or is the server's own becomes its start, `_`, and 8 digits of its SHA-256.
///
/// The result depends on no other name, so it stays the same as a schema grows.
pub(super) fn accepted(name: &str) -> Cow<'_, str> {
    let is_reserved = name.starts_with("pg_") || SYSTEM_COLUMNS.contains(&name);
    if name.len() <= MAX_NAME_BYTES && !is_reserved {
        return name.into();
    }
    let start = &name[..name.floor_char_boundary(KEPT_BYTES)];
    format!("{start}_{}", &Sha256::of(name)[..8]).into()
}

/// A name as it stands in a statement.
pub(crate) fn identifier(name: &str) -> String {
    quoted(&accepted(name))
}

pub(super) fn identifiers(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    join(
        names.into_iter().map(|name| identifier(name.as_ref())),
        ", ",
    )
}

/// The names in the statement of a view. They are all quoted, and none has a quote in it.
pub(super) fn names_in(view: &str) -> impl Iterator<Item = &str> {
    view.split('"').skip(1).step_by(2)
}

/// The statement of a view, with each name as PostgreSQL has it.
pub(super) fn with_accepted_names(view: &str) -> String {
    let pieces = view.split('"').enumerate();
    join(
        pieces.map(|(index, piece)| {
            if index % 2 == 1 {
                accepted(piece)
            } else {
                piece.into()
            }
        }),
        "\"",
    )
}
