//! An output that is still being written, and that an interrupted program must not leave behind.
//!
//! On Linux it has no name until it is complete, so it goes with the process. Elsewhere, and on
//! file systems that lack this, it is a hidden file that its writer keeps locked. The next output
//! to the folder removes those that nobody has locked.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

const PREFIX: &str = ".stepdb-";
const SUFFIX: &str = ".partial";

pub(super) struct PartialFile<'a> {
    pub file: File,
    /// `None` while it has no name.
    path: Option<TempPath>,
    folder: &'a Path,
}

impl<'a> PartialFile<'a> {
    pub fn create(folder: &'a Path) -> io::Result<Self> {
        remove_abandoned(folder);
        match unnamed::create(folder) {
            Some(file) => Ok(Self {
                file,
                path: None,
                folder,
            }),
            None => Self::create_named(folder),
        }
    }

    fn create_named(folder: &'a Path) -> io::Result<Self> {
        // tempfile's own way of creating a file would make it private to its owner.
        let created = under_fresh_name(folder, |path| {
            let file = File::create_new(path)?;
            // Where there are no locks, `remove_abandoned` cannot take one either.
            let _ = file.lock();
            // Another export may have removed it before the lock. This error asks for a new name.
            path.exists()
                .then_some(file)
                .ok_or(io::ErrorKind::AlreadyExists.into())
        });
        let (file, path) = created?.into_parts();
        Ok(Self {
            file,
            path: Some(path),
            folder,
        })
    }

    /// Puts the file in the place of `target`, in one step.
    pub fn persist(self, target: &Path) -> io::Result<()> {
        self.file.sync_all()?;
        let path = match self.path {
            Some(path) => path,
            // A link cannot replace a file, so it takes a temporary name first.
            None => {
                let _ = self.file.lock();
                under_fresh_name(self.folder, |path| unnamed::link(&self.file, path))?
                    .into_temp_path()
            }
        };
        Ok(path.persist(target)?)
    }
}

fn under_fresh_name<F>(
    folder: &Path,
    create: impl FnMut(&Path) -> io::Result<F>,
) -> io::Result<NamedTempFile<F>> {
    tempfile::Builder::new()
        .prefix(PREFIX)
        .suffix(SUFFIX)
        .make_in(folder, create)
}

/// This is a courtesy, so no failure in it stops an export.
fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let is_partial = name
            .to_str()
            .is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        if is_partial
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::options().write(true).open(entry.path())
            && file.try_lock().is_ok()
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        // Without /proc it could never be given a name.
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            handle(file),
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_named_file_survives_other_exports_only_while_its_writer_lives() {
        let folder = tempfile::tempdir().unwrap();
        let mut live = PartialFile::create_named(folder.path()).unwrap();
        let killed = PartialFile::create_named(folder.path()).unwrap();
        let abandoned = killed.path.unwrap().keep().unwrap();
        drop(killed.file);

        remove_abandoned(folder.path());
        assert!(!abandoned.exists());
        live.file.write_all(b"whole").unwrap();
        live.persist(&folder.path().join("out")).unwrap();
        assert_eq!(fs::read(folder.path().join("out")).unwrap(), b"whole");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
