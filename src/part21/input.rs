//! Where a file's bytes come from: a path, a stream or an archive.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use flate2::read::{DeflateDecoder, MultiGzDecoder};
use sha2::{Digest, Sha256};
use zip::{CompressionMethod, ZipArchive};

use super::sniff::{HEAD_BYTES, looks_like_part21, names_part21};
use super::{EXPANSION_ALLOWANCE, MAX_EXPANSION, ReadError, ReadErrorKind};

/// One exchange file, which can be read from the start any number of times, one pass at a time.
pub(crate) struct Input {
    /// The path as the user gave it, for messages.
    pub label: String,
    /// The absolute path, which identifies the file in a database.
    pub path: String,
    /// The size on disk.
    pub size: u64,
    file: Arc<File>,
    packing: Packing,
}

#[derive(Clone, Copy)]
enum Packing {
    Plain,
    Gzip,
    Zip {
        start: u64,
        deflated: bool,
        crc: u32,
    },
}

impl Input {
    /// Opens a path. A zip archive gives an input for each Part 21 file in it.
    pub fn from_path(path: &Path) -> Result<Vec<Self>, ReadError> {
        let label = path.to_string_lossy();
        let opened = || {
            let file = File::open(path)?;
            if !file.metadata()?.is_file() {
                return Self::spool(&label, file);
            }
            Self::unpack(&label, &Self::identify(path)?, file)
        };
        opened().map_err(|kind| ReadError::new(&label, None, kind))
    }

    pub fn from_stream(
        name: &str,
        stream: impl Read + Send + 'static,
    ) -> Result<Vec<Self>, ReadError> {
        Self::spool(name, stream).map_err(|kind| ReadError::new(name, None, kind))
    }

    /// Copies a stream to a temporary file, because an import reads its input twice. Having no
    /// path, a stream is identified by its content.
    fn spool(name: &str, stream: impl Read + Send + 'static) -> Result<Vec<Self>, ReadErrorKind> {
        let mut file = tempfile::tempfile()?;
        let mut content = Content {
            bytes: Box::new(stream),
            hasher: Some(Sha256::new()),
        };
        io::copy(&mut content, &mut file)?;
        let digest = content.hasher.unwrap_or_default().finalize();
        Self::unpack(name, &format!("{}/{name}", hex(&digest[..8])), file)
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
        Ok(text)
    }

    fn unpack(label: &str, path: &str, mut file: File) -> Result<Vec<Self>, ReadErrorKind> {
        let mut magic = Vec::new();
        file.rewind()?;
        (&file).take(4).read_to_end(&mut magic)?;
        let whole = Self {
            label: label.to_owned(),
            path: path.to_owned(),
            size: file.metadata()?.len(),
            file: Arc::new(file),
            packing: match magic[..] {
                [0x1f, 0x8b, ..] => Packing::Gzip,
                _ => Packing::Plain,
            },
        };
        match magic[..] {
            [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] => whole.members(),
            _ => Ok(vec![whole]),
        }
    }

    fn members(self) -> Result<Vec<Self>, ReadErrorKind> {
        let damaged =
            |error: zip::result::ZipError| ReadErrorKind::DamagedArchive(error.to_string());
        let mut archive = ZipArchive::new(BufReader::new(&*self.file)).map_err(damaged)?;
        let mut members = Vec::new();
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index).map_err(damaged)?;
            let name = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
            let mut head = Vec::new();
            let readable = (&mut entry)
                .take(HEAD_BYTES as u64)
                .read_to_end(&mut head)
                .is_ok();
            if !(readable && looks_like_part21(&head) || names_part21(Path::new(&name))) {
                continue;
            }
            members.push(Self {
                label: format!("{}/{name}", self.label),
                path: format!("{}/{name}", self.path),
                size: entry.compressed_size().min(self.size),
                file: Arc::clone(&self.file),
                packing: Packing::Zip {
                    start: entry.data_start().unwrap_or_default(),
                    deflated: entry.compression() != CompressionMethod::Stored,
                    crc: entry.crc32(),
                },
            });
        }
        match &mut members[..] {
            [] => return Err(ReadErrorKind::EmptyArchive),
            [only] => (only.label, only.path) = (self.label, self.path),
            _ => {}
        }
        Ok(members)
    }

    /// The last part of the path.
    pub fn name(&self) -> &str {
        let name = self.path.rsplit(['/', std::path::MAIN_SEPARATOR]).next();
        name.unwrap_or(&self.path)
    }

    pub fn error(&self, line: Option<u64>, kind: ReadErrorKind) -> ReadError {
        ReadError::new(&self.label, line, kind)
    }

    /// The SHA-256 of the unpacked content.
    pub fn digest(&self) -> Result<String, ReadError> {
        let digest = self.open(true).and_then(Content::finish);
        digest.map_err(|error| self.error(None, error.into()))
    }

    pub(super) fn open(&self, hashed: bool) -> io::Result<Content> {
        let mut file = Arc::clone(&self.file);
        file.rewind()?;
        let bytes: Box<dyn Read + Send> = match self.packing {
            Packing::Plain => Box::new(file),
            Packing::Gzip => self.inflated(MultiGzDecoder::new(file), None),
            Packing::Zip {
                start,
                deflated,
                crc,
            } => {
                file.seek(io::SeekFrom::Start(start))?;
                let packed = file.take(self.size);
                if deflated {
                    self.inflated(DeflateDecoder::new(packed), Some(crc))
                } else {
                    self.inflated(packed, Some(crc))
                }
            }
        };
        let hasher = hashed.then(Sha256::new);
        Ok(Content { bytes, hasher })
    }

    fn inflated(
        &self,
        bytes: impl Read + Send + 'static,
        crc: Option<u32>,
    ) -> Box<dyn Read + Send> {
        Box::new(Inflated {
            bytes: flate2::CrcReader::new(bytes),
            allowance: self
                .size
                .saturating_mul(MAX_EXPANSION)
                .max(EXPANSION_ALLOWANCE),
            crc,
        })
    }
}

/// One pass over an input's unpacked bytes.
pub(super) struct Content {
    bytes: Box<dyn Read + Send>,
    hasher: Option<Sha256>,
}

impl Content {
    /// Reads to the end, where an archive keeps its checksum, and gives the digest if it was asked for.
    pub fn finish(mut self) -> io::Result<String> {
        io::copy(&mut self, &mut io::sink())?;
        Ok(self
            .hasher
            .map(|hasher| hex(&hasher.finalize()))
            .unwrap_or_default())
    }
}

pub(crate) fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Read for Content {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        if let Some(hasher) = &mut self.hasher {
            hasher.update(&buffer[..count]);
        }
        Ok(count)
    }
}

/// Decompressed bytes, held to a size limit and a checksum.
struct Inflated<R> {
    bytes: flate2::CrcReader<R>,
    allowance: u64,
    crc: Option<u32>,
}

impl<R: Read> Read for Inflated<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |cause: String| io::Error::other(ReadErrorKind::DamagedArchive(cause));
        let count = self
            .bytes
            .read(buffer)
            .map_err(|error| damaged(error.to_string()))?;
        let at_end = count == 0 && !buffer.is_empty();
        if at_end && self.crc.is_some_and(|crc| crc != self.bytes.crc().sum()) {
            return Err(damaged("wrong checksum".into()));
        }
        let left = self.allowance.checked_sub(count as u64);
        self.allowance = left.ok_or_else(|| io::Error::other(ReadErrorKind::ExpandsTooFar))?;
        Ok(count)
    }
}
