//! The rows of `_file_key` and `_path_letter`, through which the reports find the file that a reference means.
//!
//! A view can call no function of ours, so whatever needs Unicode's tables is worked out here.

use std::collections::BTreeSet;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rusqlite::{Connection, params};
use unicode_normalization::UnicodeNormalization;

use crate::Result;

/// Records the keys of a file. If it is the only member of a zip archive, `path` is the archive's
/// and `member` is its name there.
pub(super) fn record(
    connection: &Connection,
    file: i64,
    path: &str,
    member: Option<&str>,
) -> Result<()> {
    // Windows starts a canonical path with this mark, which no reference has.
    let mut folders = segments(path.strip_prefix(r"\\?\").unwrap_or(path));
    let own_name = folders.pop().unwrap_or_default();
    let mut names = vec![own_name, without_archive_suffix(own_name)];
    names.extend(member.and_then(|member| segments(member).pop()));
    let unescaped: Vec<_> = names.iter().map(|name| unescape(name)).collect();
    names.extend(unescaped.iter().map(String::as_str));
    record_letters(connection, &[folders.concat(), names.concat()].concat())?;

    let folders: Vec<_> = folders.iter().map(|folder| fold(folder) + "/").collect();
    let last_folder = folders.last().map_or("", String::as_str);
    // The reports read .stpZ as .stp in a reference too.
    let names: BTreeSet<_> = names
        .iter()
        .map(|name| fold(name).replace(".stpz", ".stp"))
        .flat_map(|name| [format!("{last_folder}{name}"), name])
        .collect();
    let mut insert = connection.prepare_cached(
        "INSERT OR IGNORE INTO _file_key (name, folder, distance, below, file) VALUES (?1, ?2, length(?3), ?3, ?4)",
    )?;
    for depth in 0..=folders.len() {
        let (folder, below) = (folders[..depth].concat(), folders[depth..].concat());
        for name in &names {
            insert.execute(params![name, folder, below, file])?;
        }
    }
    Ok(())
}

/// Records the keys of every file that has none, as the files of a format 1 database have not.
pub(super) fn record_missing(connection: &Connection) -> Result<()> {
    let sql = "SELECT id, path, original_name FROM _file
               WHERE NOT EXISTS (SELECT 1 FROM _file_key WHERE file = _file.id)";
    let files: Vec<(i64, String, Option<String>)> = connection
        .prepare(sql)?
        .query_map([], |row| row.try_into())?
        .collect::<Result<_, _>>()?;
    for (file, path, original_name) in files {
        let Some(stem) = strip_suffix(&path, ".zip") else {
            record(connection, file, &path, None)?;
            continue;
        };
        // Format 1 did not keep the name of an archive's only member, so the likely ones are recorded.
        let likely = [".stp", ".step"].map(|extension| format!("{stem}{extension}"));
        for member in likely.iter().chain(&original_name) {
            record(connection, file, &path, Some(member))?;
        }
    }
    Ok(())
}

/// The letters stay, since they are true of any database.
pub(super) fn remove(connection: &Connection, file: i64) -> Result<()> {
    connection.execute("DELETE FROM _file_key WHERE file = ?", [file])?;
    Ok(())
}

/// Records each way of writing each letter of `text`: composed or not, in either case, escaped or not.
fn record_letters(connection: &Connection, text: &str) -> Result<()> {
    if text.is_ascii() {
        return Ok(());
    }
    let cases = [text.to_owned(), text.to_lowercase(), text.to_uppercase()].concat();
    let letters: BTreeSet<_> = cases
        .chars()
        .chain(cases.nfc())
        .chain(cases.nfd())
        .collect();
    let mut insert = connection
        .prepare_cached("INSERT OR IGNORE INTO _path_letter (written, folded) VALUES (?, ?)")?;
    for letter in letters.iter().filter(|letter| !letter.is_ascii()) {
        let letter = letter.to_string();
        let escape = utf8_percent_encode(&letter, NON_ALPHANUMERIC).to_string();
        for written in [&letter, &escape.to_ascii_lowercase()] {
            insert.execute([written, &fold(&letter)])?;
        }
    }
    Ok(())
}

/// Folds each letter by itself, as the reports do. Going through upper case joins σ and ς.
fn fold(text: &str) -> String {
    let upper = text.chars().flat_map(char::to_uppercase);
    upper.flat_map(char::to_lowercase).nfd().collect()
}

fn segments(path: &str) -> Vec<&str> {
    let all = path.split(['/', '\\']);
    all.filter(|segment| !segment.is_empty()).collect()
}

/// The name with its URI escapes decoded: as UTF-8 if they are that, and otherwise as Latin-1.
fn unescape(name: &str) -> String {
    let bytes = percent_decode_str(name);
    match bytes.clone().decode_utf8() {
        Ok(text) => text.into_owned(),
        Err(_) => bytes.map(char::from).collect(),
    }
}

/// `part.stp` for `part.stp.gz`, `part.stp.zip` or `part.stpZ`, and `house.ifc` for `house.ifczip`.
fn without_archive_suffix(name: &str) -> &str {
    let suffixes = [".gz", ".zip", "zip", "z"];
    let stripped = suffixes.iter().find_map(|it| strip_suffix(name, it));
    stripped.unwrap_or(name)
}

/// Ignores the case of the suffix.
fn strip_suffix<'a>(name: &'a str, suffix: &str) -> Option<&'a str> {
    let (stem, end) = name.split_at_checked(name.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix).then_some(stem)
}
