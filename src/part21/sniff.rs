//! Tells what a file is from its name or its first bytes.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::ReadErrorKind;

/// How much of a file is looked at.
pub(super) const HEAD_BYTES: usize = 4096;

const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";

pub(super) const MAGIC: &[u8] = b"ISO-10303-21";

/// Packed forms that are not read, each with the bytes that mark it and where they stand.
const PACKINGS: [(usize, &[u8], &str); 8] = [
    (0, b"\x1F\x8B", "an archive within an archive"),
    (0, b"PK\x03\x04", "an archive within an archive"),
    (0, b"7z\xBC\xAF", "a 7-Zip archive"),
    (0, b"Rar!\x1A", "a RAR archive"),
    (0, b"\xFD7zXZ", "compressed with xz"),
    (0, b"BZh", "compressed with bzip2"),
    (0, b"\x28\xB5\x2F\xFD", "compressed with zstd"),
    (257, b"ustar", "a tar archive"),
];

/// Where the exchange structure starts in `head`, or what the file is instead.
pub(super) fn start(head: &[u8]) -> Result<usize, ReadErrorKind> {
    let upper = head.to_ascii_uppercase();
    let text = upper.trim_ascii_start();
    let find = |needle: &[u8]| memchr::memmem::find(&upper, needle);
    let unbroken = text.iter().filter(|byte| !b"\r\n".contains(byte));
    let packing = PACKINGS
        .iter()
        .find(|(at, mark, _)| head.get(*at..).is_some_and(|rest| rest.starts_with(mark)));
    if text.is_empty() && head.len() < HEAD_BYTES {
        Err(ReadErrorKind::Empty)
    } else if unbroken.zip(MAGIC).all(|(a, b)| a == b)
        || text.starts_with(b"/*")
        || text.starts_with(b"HEADER;")
    {
        Ok(0)
    } else if let Some((_, _, name)) = packing {
        Err(ReadErrorKind::Packed(name))
    } else if is_sqlite(head) {
        Err(ReadErrorKind::Database)
    } else if text.starts_with(b"<") {
        Err(ReadErrorKind::Xml)
    } else if text.starts_with(b"VERSION HTTPS://GIT-LFS") {
        Err(ReadErrorKind::LfsPointer)
    } else if let Some(start) = start_marker(&upper) {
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

/// Where an exchange structure starts in other text.
pub(super) fn start_marker(text: &[u8]) -> Option<usize> {
    memchr::memmem::find_iter(text, b"ISO-10303-21;").find(|&at| !text[..at].ends_with(b"END-"))
}

/// Whether these first bytes open a SQLite database.
pub(crate) fn is_sqlite(head: &[u8]) -> bool {
    head.starts_with(SQLITE_MAGIC)
}

/// A file's first few bytes, or none if it cannot be read.
pub(crate) fn head_of(path: &Path) -> Vec<u8> {
    let mut head = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(64).read_to_end(&mut head));
    head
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
