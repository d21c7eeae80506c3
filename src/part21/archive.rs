//! gzip and zip: which members an archive has, and their unpacked bytes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use flate2::CrcReader;
use flate2::bufread::GzDecoder;
use flate2::read::DeflateDecoder;
use rustc_hash::FxHashSet;
use zip::{CompressionMethod, ZipArchive};

use super::encoding::Encoding;
use super::error::ReadErrorKind;
use super::file_cursor::FileCursor;
use super::limits::{EXPANSION_ALLOWANCE, MAX_EXPANSION};
use super::sniff::{HEAD_BYTES, looks_like_part21, names_part21};

/// The flag by which a zip entry says that its name is UTF-8.
const UTF8_FLAG: u16 = 1 << 11;

/// How a file's bytes are stored.
#[derive(Clone, Copy)]
pub(super) enum Packing {
    Plain,
    Gzip,
    Zip {
        start: u64,
        packed_size: u64,
        unpacked_size: u64,
        is_deflated: bool,
        crc: u32,
    },
    /// A member of a zip archive that cannot be read, and why.
    Unreadable(&'static str),
}

/// A Part 21 file in a zip archive.
pub(super) struct Member {
    /// Its path in the archive, with forward slashes.
    pub name: String,
    /// What other encodings make of a name that is not UTF-8.
    pub other_names: Vec<String>,
    pub size: u64,
    pub packing: Packing,
}

/// The Part 21 files of a zip archive. Names that are not UTF-8 are read in `encoding`, or else
/// in code page 437, as the format says.
pub(super) fn members(
    file: &File,
    encoding: Option<Encoding>,
) -> Result<Vec<Member>, ReadErrorKind> {
    let archive_size = file.metadata()?.len();
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    // Many programs write UTF-8 without the flag, and a short name in a code page can happen to be
    // valid UTF-8. So the names that lack the flag are judged together.
    let has_code_page = archive
        .file_names_raw()
        .any(|name| str::from_utf8(name).is_err());
    let code_page = encoding.filter(|_| has_code_page);
    let (mut members, mut total) = (Vec::new(), 0u64);
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(damaged)?;
        let by_format = entry.name().map_err(damaged)?.into_owned();
        let stated = code_page
            .filter(|_| entry.flags().as_u16() & UTF8_FLAG == 0)
            .and_then(|encoding| encoding.decode_exactly(entry.name_raw()));
        let [name, by_format, lossy] = [
            stated.as_deref().unwrap_or(&by_format),
            &by_format,
            &String::from_utf8_lossy(entry.name_raw()),
        ]
        .map(|name| name.replace('\\', "/"));
        let (size, unpacked_size) = (entry.compressed_size().min(archive_size), entry.size());
        let packing = match entry.compression() {
            _ if entry.encrypted() => Packing::Unreadable("encrypted"),
            method @ (CompressionMethod::Stored | CompressionMethod::Deflated) => Packing::Zip {
                start: entry.data_start().unwrap_or_default(),
                packed_size: size,
                unpacked_size,
                is_deflated: method == CompressionMethod::Deflated,
                crc: entry.crc32(),
            },
            _ => Packing::Unreadable("compressed with a method other than deflate"),
        };
        drop(entry);
        let is_part21 = names_part21(Path::new(&name)) || starts_as_part21(&mut archive, index);
        if is_part21 && !name.ends_with('/') {
            total = total.saturating_add(unpacked_size);
            let other_names = [by_format, lossy]
                .into_iter()
                .filter(|other| *other != name)
                .collect();
            members.push(Member {
                name,
                other_names,
                size,
                packing,
            });
        }
    }
    let names = FxHashSet::from_iter(members.iter().map(|member| &member.name));
    if archive.has_duplicate_names() || names.len() < members.len() {
        Err(ReadErrorKind::Packed(
            "an archive in which two members have the same name",
        ))
    } else if total > allowance(archive_size) {
        Err(ReadErrorKind::ExpandsTooFar)
    } else if members.is_empty() {
        Err(ReadErrorKind::EmptyArchive)
    } else {
        Ok(members)
    }
}

fn starts_as_part21(archive: &mut ZipArchive<BufReader<&File>>, index: usize) -> bool {
    let mut head = Vec::new();
    let entry = archive.by_index(index);
    let _ = entry.map(|entry| entry.take(HEAD_BYTES as u64).read_to_end(&mut head));
    looks_like_part21(&head)
}

impl Packing {
    /// The unpacked bytes, from the start.
    pub fn unpack(self, file: Arc<File>) -> io::Result<Box<dyn Read + Send>> {
        let from = |position| FileCursor { file, position };
        Ok(match self {
            Self::Plain => Box::new(from(0)),
            Self::Gzip => Box::new(Gunzipped {
                member: Some(GzDecoder::new(BufReader::with_capacity(32 << 10, from(0)))),
                produced: 0,
            }),
            Self::Zip {
                start,
                packed_size,
                unpacked_size,
                is_deflated,
                crc,
            } => {
                let packed = from(start).take(packed_size);
                let bytes: Box<dyn Read + Send> = match is_deflated {
                    true => Box::new(DeflateDecoder::new(packed)),
                    false => Box::new(packed),
                };
                let bytes = CrcReader::new(bytes.take(unpacked_size));
                Box::new(Unzipped { bytes, crc })
            }
            Self::Unreadable(how) => return Err(io::Error::other(ReadErrorKind::Packed(how))),
        })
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

/// The members of a gzip file, end to end. The file does not say how large they are, so the limit
/// on expansion is checked while they are read.
struct Gunzipped {
    /// `None` after the last.
    member: Option<GzDecoder<BufReader<FileCursor>>>,
    produced: u64,
}

impl Read for Gunzipped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer).map_err(damaged)?;
            self.produced += count as u64;
            if self.produced > allowance(member.get_ref().get_ref().position) {
                return Err(io::Error::other(ReadErrorKind::ExpandsTooFar));
            }
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_padding(member.get_mut())?;
            let finished = self.member.take().filter(|_| has_more);
            self.member = finished.map(|finished| GzDecoder::new(finished.into_inner()));
        }
        Ok(0)
    }
}

/// Skips the zeros with which tapes and block devices pad a file. Returns whether anything follows.
fn skip_padding(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = packed.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}

/// A zip member, cut off at the size that the archive states and checked against its checksum.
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
