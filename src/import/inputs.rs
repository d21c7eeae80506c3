//! Finds the files that an import names.

use std::collections::VecDeque;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::first_pass;
use super::outcome::FileOutcome;
use crate::part21::{self, Input};
use crate::{Encoding, Error, Library, LibraryError, ReadError, ReadErrorKind, Result, Schema};

/// What the caller asked to import.
pub(super) enum Request {
    Path(PathBuf),
    Stream(String, Box<dyn Read + Send>),
}

/// Files are opened one at a time, as a folder may hold more than a process can have open.
enum Pending {
    Unopened(PathBuf),
    Opened(Result<Input>),
}

/// The files to import, in order. Archives and folders are resolved into their files.
pub(super) struct Inputs {
    encoding: Option<Encoding>,
    pending: VecDeque<Pending>,
    /// The size of them all on disk.
    pub bytes: u64,
}

impl Inputs {
    /// This must come before the database is locked: on Unix, closing any handle on a file drops
    /// the process's locks on it, and the database may lie among the files.
    pub fn gather(requests: Vec<Request>, database: &Path, encoding: Option<Encoding>) -> Self {
        let mut all = Self {
            encoding,
            pending: VecDeque::new(),
            bytes: 0,
        };
        for request in requests {
            match request {
                Request::Path(path) if path.is_dir() => all.add_folder(&path),
                Request::Path(path) if !path.is_file() => {
                    all.add_opened(Input::from_path_with(&path, encoding))
                }
                Request::Path(path)
                    if same_file::is_same_file(&path, database).unwrap_or(false) =>
                {
                    all.add_opened(Err(ReadError::new(
                        &path.to_string_lossy(),
                        None,
                        ReadErrorKind::Database,
                    )));
                }
                Request::Path(path) => all.add_file(path),
                Request::Stream(name, stream) => {
                    all.add_opened(Input::from_stream(&name, stream, encoding))
                }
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
                    // A link back up the tree is no error, nor is a broken link that is not named
                    // like a Part 21 file.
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

    /// The schema of the first file that declares one which is at hand, or which `install` provides.
    /// The files before that one are marked as failed.
    pub fn declared_schema(
        &mut self,
        library: &Library,
        install: &mut dyn FnMut(&str) -> bool,
    ) -> Option<Schema> {
        let (encoding, mut asked) = (self.encoding, Vec::new());
        let mut schema_of = |input: &Input| {
            let declared = first_pass::header(input, encoding)?.schemas();
            let mut found = library.for_file(&declared);
            if let Err(LibraryError::NotInstalled { short_name, .. }) = found
                && !asked.contains(&short_name)
            {
                asked.push(short_name);
                if install(short_name) {
                    found = library.for_file(&declared);
                }
            }
            found.map(Schema::new).map_err(|cause| Error::NoSchema {
                file: input.label.clone(),
                cause: Box::new(cause),
            })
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

    /// Whether there is exactly one file. To tell, an archive has to be opened.
    pub fn is_single(&mut self) -> bool {
        let first = self.next();
        let is_single = self.pending.is_empty();
        self.put_back(first.into_iter().map(Pending::Opened).collect());
        is_single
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

impl Iterator for Inputs {
    type Item = Result<Input>;

    fn next(&mut self) -> Option<Result<Input>> {
        loop {
            match self.pending.pop_front()? {
                Pending::Opened(input) => return Some(input),
                Pending::Unopened(path) => {
                    self.put_back(opened(Input::from_path_with(&path, self.encoding)))
                }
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

/// Judges by the name, or failing that by the first bytes.
fn is_part21(path: &Path) -> bool {
    part21::names_part21(path) || part21::looks_like_part21(&part21::head_of(path))
}
