//! Recognises files that are given as a schema by mistake.

use super::{MAX_SOURCE_BYTES, Mistake, Span};

/// Says what `text` is, if it is plainly not EXPRESS.
pub(super) fn recognise(text: &str) -> Option<Mistake> {
    let start = text
        .trim_start_matches(|character: char| character.is_whitespace() || character == '\u{feff}');
    let begins = |prefix: &str| {
        start
            .get(..prefix.len())
            .is_some_and(|head| head.eq_ignore_ascii_case(prefix))
    };
    let (message, hint) = if start.is_empty() {
        ("the file is empty", "a schema starts with `SCHEMA name;`")
    } else if begins("ISO-10303-21") {
        (
            "this is a STEP or IFC data file (ISO 10303-21), not an EXPRESS schema",
            "a schema usually ends in .exp; `stepdb import DB FILE` loads a data file",
        )
    } else if begins("SQLite format 3") {
        (
            "this is a SQLite database, not an EXPRESS schema",
            "check the order of the arguments",
        )
    } else if begins("version https://git-lfs") {
        (
            "this is a Git LFS pointer, not the schema that it stands for",
            "`git lfs pull` fetches the real file",
        )
    } else if begins("<") {
        (
            "this is XML or HTML, not an EXPRESS schema",
            "download the raw .exp file, or save the page of the standard as plain text",
        )
    } else if begins("%PDF") {
        (
            "this is a PDF document, not an EXPRESS schema",
            "save its pages as plain text",
        )
    } else if begins("PK\x03\x04") || begins("\x1f\u{8b}") {
        (
            "this is a compressed archive, not an EXPRESS schema",
            "unpack it first",
        )
    } else if start.bytes().take(1024).any(|byte| byte == 0) {
        (
            "this is a binary file, not an EXPRESS schema",
            "a schema is text that starts with `SCHEMA name;`",
        )
    } else if text.len() > MAX_SOURCE_BYTES {
        let message = format!(
            "the file is over the limit of {} MiB for a schema",
            MAX_SOURCE_BYTES >> 20
        );
        return Some(Mistake::new(Span::default(), message));
    } else {
        return None;
    };
    Some(Mistake::new(Span::default(), message).with_hint(hint))
}
