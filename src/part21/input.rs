//! Where a file's bytes come from: a path, a stream or an archive.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use super::archive::{self, Packing};
use super::checksum::{BackgroundHash, Content};
use super::encoding::Encoding;
use super::error::{ReadError, ReadErrorKind};

/// Below this size, the writer has work of its own during the first pass, and no core is free.
const BACKGROUND_HASH_BYTES: u64 = 4 << 20;

/// One exchange file, which can be read from the start any number of times.
pub(crate) struct Input {
    /// The path as the user gave it, for messages.
    pub label: String,
    /// The absolute path, which identifies the file in a database.
    pub path: String,
    /// The paths that it would have had if its name in a zip archive had been decoded otherwise.
    pub other_paths: Vec<String>,
    /// Its name in a zip archive that holds no other file, and whose own path it therefore takes.
    pub member: Option<String>,
    /// The size on disk.
    pub size: u64,
    file: Arc<File>,
    packing: Packing,
}

impl Input {
    /// Opens a path. A zip archive gives an input for each Part 21 file in it.
    pub fn from_path(path: &Path) -> Result<Vec<Self>, ReadError> {
        Self::from_path_with(path, None)
    }

    /// As [`Self::from_path`], with the encoding of the names in a zip archive.
    pub fn from_path_with(path: &Path, names: Option<Encoding>) -> Result<Vec<Self>, ReadError> {
        let label = path.to_string_lossy();
        let opened = || {
            let file = File::open(path)?;
            if !file.metadata()?.is_file() {
                return Self::spool(&label, file, names);
            }
            Self::from_file(&label, &Self::identify(path)?, file, names)
        };
        opened().map_err(|kind| ReadError::new(&label, None, kind))
    }

    pub fn from_stream(
        name: &str,
        stream: impl Read + Send + 'static,
        names: Option<Encoding>,
    ) -> Result<Vec<Self>, ReadError> {
        Self::spool(name, stream, names).map_err(|kind| ReadError::new(name, None, kind))
    }

    /// Copies a stream to a temporary file, because an import reads its input twice. Having no
    /// path, a stream is identified by its content.
    fn spool(
        name: &str,
        stream: impl Read + Send + 'static,
        names: Option<Encoding>,
    ) -> Result<Vec<Self>, ReadErrorKind> {
        let mut file = tempfile::tempfile()?;
        let mut content = Content::new(Box::new(stream), true);
        io::copy(&mut content, &mut file)?;
        let digest = content.checksums().sha256;
        Self::from_file(name, &format!("{}/{name}", &digest[..16]), file, names)
    }

    /// The one spelling of a path. Its last part stays as it is even when it is a link, since
    /// other files refer to it by that name.
    pub fn identify(path: &Path) -> io::Result<String> {
        let path = std::path::absolute(path)?;
        let resolved = match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => folder.canonicalize()?.join(name),
            _ => path,
        };
        // Escaping, unlike replacing, keeps two names that are not Unicode distinct.
        let mut text = String::new();
        for chunk in resolved.as_os_str().as_encoded_bytes().utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
        }
        Ok(plain_path(&text).into_owned())
    }

    fn from_file(
        label: &str,
        path: &str,
        mut file: File,
        names: Option<Encoding>,
    ) -> Result<Vec<Self>, ReadErrorKind> {
        let mut magic = Vec::new();
        file.rewind()?;
        (&file).take(4).read_to_end(&mut magic)?;
        let file = Arc::new(file);
        let whole = |size, packing, member| Self {
            label: label.to_owned(),
            path: path.to_owned(),
            other_paths: Vec::new(),
            member,
            size,
            file: Arc::clone(&file),
            packing,
        };
        let size = file.metadata()?.len();
        let members = match magic[..] {
            [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] => archive::members(&file, names)?,
            [0x1f, 0x8b, ..] => return Ok(vec![whole(size, Packing::Gzip, None)]),
            _ => return Ok(vec![whole(size, Packing::Plain, None)]),
        };
        if let [only] = &members[..] {
            return Ok(vec![whole(
                only.size,
                only.packing,
                Some(only.name.clone()),
            )]);
        }
        let path_of = |name: &String| format!("{path}/{name}");
        let inputs = members.iter().map(|member| Self {
            label: format!("{label}/{}", member.name),
            path: path_of(&member.name),
            other_paths: member.other_names.iter().map(path_of).collect(),
            ..whole(member.size, member.packing, None)
        });
        Ok(inputs.collect())
    }

    /// The last part of the path.
    pub fn name(&self) -> &str {
        let name = self.path.rsplit(['/', std::path::MAIN_SEPARATOR]).next();
        name.unwrap_or(&self.path)
    }

    pub fn error(&self, line: Option<u64>, kind: ReadErrorKind) -> ReadError {
        ReadError::new(&self.label, line, kind)
    }

    /// When the open file was last written to, where the file system says.
    pub fn modified(&self) -> Option<SystemTime> {
        self.file.metadata().ok()?.modified().ok()
    }

    /// The SHA-256 of the unpacked content.
    pub fn digest(&self) -> Result<String, ReadError> {
        let checksums = self.open(true).and_then(Content::finish);
        Ok(checksums
            .map_err(|error| self.error(None, error.into()))?
            .sha256)
    }

    /// Starts to compute the SHA-256 beside the other passes, where that pays. A packed file would
    /// have to be unpacked once more.
    pub fn hash_in_background(&self) -> Option<BackgroundHash> {
        let pays = self.size >= BACKGROUND_HASH_BYTES && matches!(self.packing, Packing::Plain);
        BackgroundHash::start(pays.then(|| self.open(true))?.ok()?)
    }

    pub(super) fn open(&self, with_sha256: bool) -> io::Result<Content> {
        let bytes = self.packing.unpack(Arc::clone(&self.file))?;
        Ok(Content::new(bytes, with_sha256))
    }
}

/// A path without the `\\?\` that Windows puts before a canonical one. No user or file spells a
/// path that way, and in such a path `/` and `..` lose their meaning.
pub(crate) fn plain_path(path: &str) -> Cow<'_, str> {
    match (path.strip_prefix(r"\\?\UNC\"), path.strip_prefix(r"\\?\")) {
        (Some(share), _) => format!(r"\\{share}").into(),
        (None, Some(drive)) if drive.get(1..2) == Some(":") => drive.into(),
        _ => path.into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn canonical_paths_of_windows_are_spelled_as_users_spell_them() {
        for (canonical, plain) in [
            (r"\\?\C:\cad\a.stp", r"C:\cad\a.stp"),
            (r"\\?\UNC\server\share\a.stp", r"\\server\share\a.stp"),
            (r"\\?\Volume{1}\a.stp", r"\\?\Volume{1}\a.stp"),
            ("/cad/a.stp", "/cad/a.stp"),
        ] {
            assert_eq!(super::plain_path(canonical), plain);
        }
    }
}
