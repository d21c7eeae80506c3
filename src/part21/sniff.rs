//! Tells what a file is from its name or its first bytes.

use std::path::Path;

use super::ReadErrorKind;

/// How much of a file is looked at.
pub(super) const HEAD_BYTES: usize = 4096;

const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";

const MAGIC: &[u8] = b"ISO-10303-21";

/// Where the exchange structure starts in `head`, or what the file is instead.
pub(super) fn start(head: &[u8]) -> Result<usize, ReadErrorKind> {
    let upper = head.to_ascii_uppercase();
    let text = upper.trim_ascii_start();
    let find = |needle: &[u8]| memchr::memmem::find(&upper, needle);
    let unbroken = text.iter().filter(|byte| !b"\r\n".contains(byte));
    if text.is_empty() && head.len() < HEAD_BYTES {
        Err(ReadErrorKind::Empty)
    } else if unbroken.zip(MAGIC).all(|(a, b)| a == b)
        || text.starts_with(b"/*")
        || text.starts_with(b"HEADER;")
    {
        Ok(0)
    } else if head.starts_with(SQLITE_MAGIC) {
        Err(ReadErrorKind::Database)
    } else if text.starts_with(b"<") {
        Err(ReadErrorKind::Xml)
    } else if text.starts_with(b"VERSION HTTPS://GIT-LFS") {
        Err(ReadErrorKind::LfsPointer)
    } else if let Some(start) = find(b"ISO-10303-21;") {
        Ok(start)
    } else if text.starts_with(b"SCHEMA")
        || text.starts_with(b"(*")
        || find(b"END_ENTITY").is_some()
    {
        Err(ReadErrorKind::Schema)
    } else {
        Err(ReadErrorKind::NotPart21)
    }
}

/// Whether these first bytes open an exchange structure.
pub(crate) fn looks_like_part21(head: &[u8]) -> bool {
    let text = head
        .strip_prefix(b"\xEF\xBB\xBF")
        .unwrap_or(head)
        .trim_ascii_start();
    text.starts_with(MAGIC)
}

/// Whether the name promises a Part 21 file, packed or not.
pub(crate) fn names_part21(path: &Path) -> bool {
    const EXTENSIONS: [&str; 9] = [
        "stp", "step", "p21", "stpz", "stepz", "ifc", "ifczip", "ifcz", "spf",
    ];
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let unpacked = [".gz", ".zip"]
        .iter()
        .find_map(|packing| name.strip_suffix(packing));
    // macOS keeps a file's metadata beside it under the same name with `._` in front.
    !name.starts_with("._")
        && (unpacked.unwrap_or(&name).rsplit_once('.'))
            .is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
}
