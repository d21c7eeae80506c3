//! Where a file's bytes come from: a path, a stream or an archive.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use flate2::CrcReader;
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
        unpacked_size: u64,
    },
    /// A member of a zip archive that cannot be read, and why.
    Closed(&'static str),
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
        let mut archive = ZipArchive::new(BufReader::new(&*self.file)).map_err(damaged)?;
        let (mut members, mut total) = (Vec::new(), 0u64);
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(damaged)?;
            let name = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
            let (size, unpacked_size) = (entry.compressed_size().min(self.size), entry.size());
            let packing = match entry.compression() {
                _ if entry.encrypted() => Packing::Closed("encrypted"),
                method @ (CompressionMethod::Stored | CompressionMethod::Deflated) => {
                    Packing::Zip {
                        start: entry.data_start().unwrap_or_default(),
                        deflated: method == CompressionMethod::Deflated,
                        crc: entry.crc32(),
                        unpacked_size,
                    }
                }
                _ => Packing::Closed("compressed with a method other than deflate"),
            };
            drop(entry);
            let is_part21 = names_part21(Path::new(&name)) || {
                let mut head = Vec::new();
                let entry = archive.by_index(index);
                let _ = entry.map(|entry| entry.take(HEAD_BYTES as u64).read_to_end(&mut head));
                looks_like_part21(&head)
            };
            if is_part21 && !name.ends_with('/') {
                total = total.saturating_add(unpacked_size);
                members.push(Self {
                    label: format!("{}/{name}", self.label),
                    path: format!("{}/{name}", self.path),
                    size,
                    file: Arc::clone(&self.file),
                    packing,
                });
            }
        }
        if total > allowance(self.size) {
            return Err(ReadErrorKind::ExpandsTooFar);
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
            Packing::Gzip => Box::new(Gunzipped {
                bytes: MultiGzDecoder::new(Arc::clone(&file)),
                file,
                produced: 0,
            }),
            Packing::Zip {
                start,
                deflated,
                crc,
                unpacked_size,
            } => {
                file.seek(io::SeekFrom::Start(start))?;
                let packed = file.take(self.size);
                let bytes: Box<dyn Read + Send> = match deflated {
                    true => Box::new(DeflateDecoder::new(packed)),
                    false => Box::new(packed),
                };
                let bytes = CrcReader::new(bytes.take(unpacked_size));
                Box::new(Unzipped { bytes, crc })
            }
            Packing::Closed(how) => return Err(io::Error::other(ReadErrorKind::Packed(how))),
        };
        let hasher = hashed.then(Sha256::new);
        Ok(Content { bytes, hasher })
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

/// How many bytes may come out of `packed` ones.
fn allowance(packed: u64) -> u64 {
    packed
        .saturating_mul(MAX_EXPANSION)
        .max(EXPANSION_ALLOWANCE)
}

fn damaged(cause: impl ToString) -> io::Error {
    io::Error::other(ReadErrorKind::DamagedArchive(cause.to_string()))
}

/// A gzip stream does not say how large it is, so it is held to the limit as it goes.
struct Gunzipped {
    bytes: MultiGzDecoder<Arc<File>>,
    file: Arc<File>,
    produced: u64,
}

impl Read for Gunzipped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer).map_err(damaged)?;
        self.produced += count as u64;
        if self.produced > allowance(self.file.stream_position()?) {
            return Err(io::Error::other(ReadErrorKind::ExpandsTooFar));
        }
        Ok(count)
    }
}

/// A zip member, cut off at the size that the archive states and held to its checksum.
struct Unzipped<R> {
    bytes: CrcReader<R>,
    crc: u32,
}

impl<R: Read> Read for Unzipped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.bytes.read(buffer).map_err(damaged)? {
            0 if !buffer.is_empty() && self.crc != self.bytes.crc().sum() => {
                Err(damaged("wrong checksum"))
            }
            count => Ok(count),
        }
    }
}
