//! stepdb's own tables, as one script for each version of the database format.
//!
//! A script is never edited once it is released, and a change is a new script. It may add tables,
//! indexes and views, and replace views. It must not alter a table, because a database of an older
//! format is read without being written, and only whole tables can be supplied for it.

/// Each script, under the name by which refinery knows it.
pub(crate) const SCRIPTS: [(&str, &str); 2] = [
    ("V1__tables", include_str!("V1__tables.sql")),
    ("V2__upgrades", include_str!("V2__upgrades.sql")),
];

/// The script that creates all of them.
pub(crate) fn own_tables() -> String {
    SCRIPTS.map(|(_, script)| script).join("\n")
}
