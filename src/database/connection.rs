//! Opens a file, after making sure that it is ours.
//!
//! Every change is one transaction under SQLite's rollback journal, so a crash or a full disk
//! leaves the database as it was. A new file pays little for it, as only existing pages are journalled.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::format::Format;
use super::{id_digest, lock_wait, maths};
use crate::{Error, Result, part21};

/// What is to become of a transaction, with the result of the work done in it.
pub(crate) enum Ending<T> {
    Commit(T),
    Rollback(T),
}

/// Two connections to one file. The second has read nothing yet, and so costs next to nothing.
pub(super) fn open_twice(path: &Path) -> Result<[Connection; 2]> {
    loop {
        let before = file_identity(path);
        let (first, second) = (open(path)?, connect(path, OpenFlags::empty())?);
        // A writer that waits for the first may shut new readers out, so the second must never wait.
        second.busy_timeout(Duration::ZERO)?;
        if file_identity(path) == before {
            return Ok([first, second]);
        }
    }
}

fn open(path: &Path) -> Result<Connection> {
    if !path.exists() {
        return Err(Error::NoDatabase {
            path: path.to_owned(),
        });
    }
    // Even a reader asks for write access, or it could not roll back after a crashed writer.
    let connection = connect(path, OpenFlags::empty())?;
    match identify(&connection, path)? {
        Format::Empty => Err(Error::EmptyDatabase {
            path: path.to_owned(),
        }),
        _ => Ok(connection),
    }
}

/// Runs `work` in a transaction, on a database that is created or upgraded if need be.
///
/// Unless the transaction is committed, no new file is left behind.
pub(crate) fn create_or_update<T>(
    path: &Path,
    expected_bytes: u64,
    work: impl FnOnce(&Connection) -> Result<Ending<T>>,
) -> Result<T> {
    let existed = path.exists();
    if !existed && part21::names_part21(path) {
        return Err(foreign(path));
    }
    let (connection, locked) = loop {
        let before = file_identity(path);
        let connection = connect(path, OpenFlags::SQLITE_OPEN_CREATE)?;
        let opened = before.or_else(|| file_identity(path));
        let locked = lock(&connection, path, expected_bytes);
        // The writer that we waited for may have failed, and removed the file that we have open.
        if opened.is_some() && file_identity(path) == opened {
            break (connection, locked);
        }
    };
    let attempt = || {
        locked?;
        identify(&connection, path)?.upgrade(&connection)?;
        let ending = work(&connection)?;
        if matches!(ending, Ending::Commit(_)) {
            connection.execute_batch("COMMIT")?;
        }
        Ok(ending)
    };
    let outcome = attempt();
    if !matches!(outcome, Ok(Ending::Commit(_))) {
        // Should this fail too, the journal makes the next connection roll back.
        let _ = connection.execute_batch("ROLLBACK");
        if !existed {
            remove_if_empty(connection, path);
        }
    }
    outcome.map(|(Ending::Commit(result) | Ending::Rollback(result))| result)
}

fn lock(connection: &Connection, path: &Path, expected_bytes: u64) -> Result<()> {
    // Readers may use a database until its pages change, but must not see a new one empty.
    let is_new = identify(connection, path)? == Format::Empty;
    if is_new {
        connection.pragma_update(None, "page_size", page_size(expected_bytes))?;
    }
    tune_for_writing(connection)?;
    let begin = if is_new {
        "BEGIN EXCLUSIVE"
    } else {
        "BEGIN IMMEDIATE"
    };
    Ok(connection.execute_batch(begin)?)
}

/// Tells a file from a later one at the same path. Opening it to ask would drop our locks.
fn file_identity(path: &Path) -> Option<u64> {
    #[cfg(unix)]
    return path
        .metadata()
        .ok()
        .map(|file| std::os::unix::fs::MetadataExt::ino(&file));
    // Elsewhere a file cannot be removed while it is open.
    #[cfg(not(unix))]
    return path.exists().then_some(0);
}

/// The files that SQLite may keep beside a database.
pub(crate) fn companion(database: &Path, suffix: &str) -> PathBuf {
    let resolved = database
        .canonicalize()
        .unwrap_or_else(|_| database.to_owned());
    let mut name = resolved.into_os_string();
    name.push(suffix);
    name.into()
}

/// Large pages load faster, but each of some hundred tables and indexes takes at least one.
fn page_size(expected_bytes: u64) -> i64 {
    match expected_bytes >> 20 {
        0..16 => 4096,
        16..128 => 8192,
        _ => 16384,
    }
}

fn remove_if_empty(connection: Connection, path: &Path) {
    let is_empty = || path.metadata().is_ok_and(|file| file.len() == 0);
    let _ = connection.busy_timeout(Duration::ZERO);
    // Reading first completes any rollback that a full disk interrupted.
    let _ = Format::of(&connection, path);
    if is_empty()
        && connection
            .execute_batch("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE")
            .is_ok()
        && is_empty()
    {
        // On Unix the lock is held while the file goes, so that no other writer is using it. Windows
        // removes no file that is open, which protects that writer just as well.
        if cfg!(not(unix)) {
            drop(connection);
        }
        let _ = std::fs::remove_file(path);
    }
}

pub(super) fn tune_for_writing(connection: &Connection) -> Result<()> {
    Ok(connection.execute_batch("PRAGMA cache_size = -16384; PRAGMA threads = 2")?)
}

fn connect(path: &Path, flags: OpenFlags) -> Result<Connection> {
    // SQLite gives names such as `:memory:` and `file:x` a meaning, but not absolute paths.
    let absolute = std::path::absolute(path).map_err(Error::io(path))?;
    if absolute.is_dir() {
        return Err(Error::Foreign {
            path: path.to_owned(),
            reason: "it is a folder; the database comes first, then the files",
        });
    }
    let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    // SQLite takes a file of one byte for an empty one, since on some volumes it writes that byte.
    if absolute.metadata().is_ok_and(|file| file.len() == 1) && part21::head_of(path) != b"S" {
        return Err(foreign(path));
    }
    // SQLite would only say that it is unable to open the file.
    if let Some(folder) = absolute.parent() {
        folder.metadata().map_err(Error::io(folder))?;
    }
    let mut connection = Connection::open_with_flags(absolute, flags)?;
    connection.busy_handler(Some(lock_wait::pause))?;
    maths::register(&connection)?;
    id_digest::register(&connection)?;
    // Otherwise SQLite takes the quoted name of a column that does not exist for a string.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DDL, false)?;
    // Files refer forwards, and to instances that do not exist.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, false)?;
    Ok(connection)
}

fn identify(connection: &Connection, path: &Path) -> Result<Format> {
    let has_log = companion(path, "-wal").exists();
    let format = Format::of(connection, path);
    if has_log && format.is_err() {
        // Closing would otherwise fold another program's log into its file.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    }
    match format {
        Err(Error::Sqlite(error)) if error.is(ErrorCode::NotADatabase) => Err(foreign(path)),
        // A name like this is a slip even when the file is empty.
        Ok(Format::Empty) if part21::names_part21(path) => Err(foreign(path)),
        other => other,
    }
}

fn foreign(path: &Path) -> Error {
    let reason = if part21::looks_like_part21(&part21::head_of(path)) || part21::names_part21(path)
    {
        "it looks like a Part 21 file; are the arguments swapped? The database comes first"
    } else {
        "it is not a SQLite file"
    };
    Error::Foreign {
        path: path.to_owned(),
        reason,
    }
}
