//! The schemas in `schemas/`, which are compiled into the crate.
//!
//! Each file holds one schema, and is named after it in lower case.

use include_dir::{Dir, File, include_dir};

use crate::express::{self, SchemaText};

static SCHEMAS: Dir = include_dir!("$CARGO_MANIFEST_DIR/schemas");

/// The file of the schema with this name, in any letter case.
pub(super) fn source(schema: &str) -> Option<SchemaText> {
    files()
        .find(|(name, _)| name.eq_ignore_ascii_case(schema))
        .map(|(_, file)| read(file))
}

pub(super) fn contains(source: &SchemaText) -> bool {
    files().any(|(_, file)| shown_path(file) == source.name)
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    files().map(|(name, _)| name)
}

/// Each schema's name in lower case, and as it is declared.
pub(super) fn entries() -> impl Iterator<Item = (&'static str, String)> {
    files().filter_map(|(name, file)| Some((name, express::first_schema_name(&read(file).text)?)))
}

fn files() -> impl Iterator<Item = (&'static str, &'static File<'static>)> {
    let mut folders = vec![&SCHEMAS];
    let mut next = 0;
    while let Some(folder) = folders.get(next) {
        folders.extend(folder.dirs());
        next += 1;
    }
    (folders.into_iter().flat_map(Dir::files)).filter_map(|file| {
        Some((
            file.path().file_name()?.to_str()?.strip_suffix(".exp")?,
            file,
        ))
    })
}

fn read(file: &File) -> SchemaText {
    SchemaText::from_bytes(shown_path(file), file.contents().to_vec())
}

fn shown_path(file: &File) -> String {
    format!("<built in>/{}", file.path().display())
}
