//! Finds the files that an import names.

use std::collections::VecDeque;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::survey;
use crate::part21::{self, Input};
use crate::{Encoding, Error, FileOutcome, Library, ReadError, ReadErrorKind, Result, Schema};

pub(super) enum Source {
    Path(PathBuf),
    Stream(String, Box<dyn Read + Send>),
}

/// Files are opened one at a time, as a folder may hold more than a process can have open.
enum Pending {
    Unopened(PathBuf),
    Opened(Result<Input>),
}

pub(super) struct Sources {
    pending: VecDeque<Pending>,
    /// The size of them all on disk.
    pub bytes: u64,
}

impl Sources {
    /// This must come before the database is locked: on Unix, closing any handle on a file drops
    /// the process's locks on it, and the database may lie among the files.
    pub fn gather(sources: Vec<Source>, database: &Path) -> Self {
        let mut all = Self {
            pending: VecDeque::new(),
            bytes: 0,
        };
        for source in sources {
            match source {
                Source::Path(path) if path.is_dir() => all.add_folder(&path),
                Source::Path(path) if !path.is_file() => all.add_opened(Input::from_path(&path)),
                Source::Path(path) if same_file::is_same_file(&path, database).unwrap_or(false) => {
                    all.add_opened(Err(ReadError::new(
                        &path.to_string_lossy(),
                        None,
                        ReadErrorKind::Database,
                    )));
                }
                Source::Path(path) => all.add_file(path),
                Source::Stream(name, stream) => all.add_opened(Input::from_stream(&name, stream)),
            }
        }
        all
    }

    fn add_folder(&mut self, folder: &Path) {
        let before = self.pending.len();
        let is_visible = |entry: &DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for entry in WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_visible)
        {
            match entry {
                Ok(entry) if entry.file_type().is_file() && is_part21(entry.path()) => {
                    self.add_file(entry.into_path())
                }
                Ok(_) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    // A link back up the tree, or a broken link to something else, hides no file.
                    if let Some(cause) = error
                        .into_io_error()
                        .filter(|_| path.is_dir() || part21::names_part21(&path))
                    {
                        self.pending
                            .push_back(Pending::Opened(Err(Error::Io { path, cause })));
                    }
                }
            }
        }
        if self.pending.len() == before {
            self.pending
                .push_back(Pending::Opened(Err(Error::NothingToImport {
                    path: folder.to_owned(),
                })));
        }
    }

    fn add_file(&mut self, path: PathBuf) {
        self.bytes += path.metadata().map_or(0, |file| file.len());
        self.pending.push_back(Pending::Unopened(path));
    }

    fn add_opened(&mut self, inputs: Result<Vec<Input>, ReadError>) {
        self.bytes += inputs.iter().flatten().map(|input| input.size).sum::<u64>();
        self.pending.extend(opened(inputs));
    }

    /// The schema of the first file that declares one which is at hand. Those before it fail.
    pub fn declared_schema(
        &mut self,
        library: &Library,
        encoding: Option<Encoding>,
    ) -> Option<Schema> {
        let schema_of = |input: &Input| {
            let declared = survey::header(input, encoding)?.schemas();
            let no_schema = |cause| Error::NoSchema {
                file: input.label.clone(),
                cause: Box::new(cause),
            };
            library
                .for_file(&declared)
                .map(Schema::new)
                .map_err(no_schema)
        };
        let mut seen = Vec::new();
        let mut schema = None;
        while let Some(input) = schema.is_none().then(|| self.next()).flatten() {
            seen.push(input.and_then(|input| {
                schema = Some(schema_of(&input)?);
                Ok(input)
            }));
        }
        self.put_back(seen.into_iter().map(Pending::Opened).collect());
        schema
    }

    pub fn into_failures(self) -> Vec<FileOutcome> {
        self.filter_map(Result::err)
            .map(FileOutcome::Skipped)
            .collect()
    }

    fn put_back(&mut self, inputs: Vec<Pending>) {
        inputs
            .into_iter()
            .rev()
            .for_each(|input| self.pending.push_front(input));
    }
}

impl Iterator for Sources {
    type Item = Result<Input>;

    fn next(&mut self) -> Option<Result<Input>> {
        loop {
            match self.pending.pop_front()? {
                Pending::Opened(input) => return Some(input),
                Pending::Unopened(path) => self.put_back(opened(Input::from_path(&path))),
            }
        }
    }
}

fn opened(inputs: Result<Vec<Input>, ReadError>) -> Vec<Pending> {
    match inputs {
        Ok(inputs) => inputs
            .into_iter()
            .map(|input| Pending::Opened(Ok(input)))
            .collect(),
        Err(error) => vec![Pending::Opened(Err(error.into()))],
    }
}

/// By its name, or failing that by its first bytes.
fn is_part21(path: &Path) -> bool {
    part21::names_part21(path) || part21::looks_like_part21(&part21::head_of(path))
}
