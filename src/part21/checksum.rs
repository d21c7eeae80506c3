//! The checksums of a file's unpacked bytes.

use std::io::{self, Read};
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use twox_hash::XxHash3_128;

use crate::sha256::Sha256;

/// What one pass found in all of an input's bytes.
pub(crate) struct Checksums {
    /// A quick hash, which tells whether two passes read the same bytes.
    pub fingerprint: u128,
    /// Empty unless it was asked for.
    pub sha256: String,
}

/// One pass over an input's unpacked bytes, which hashes them as they are read.
pub(super) struct Content {
    bytes: Box<dyn Read + Send>,
    fingerprint: XxHash3_128,
    sha256: Option<Sha256>,
}

impl Content {
    pub fn new(bytes: Box<dyn Read + Send>, with_sha256: bool) -> Self {
        Self {
            bytes,
            fingerprint: XxHash3_128::new(),
            sha256: with_sha256.then(Sha256::new),
        }
    }

    /// Reads to the end, where an archive keeps its own checksum.
    pub fn finish(mut self) -> io::Result<Checksums> {
        io::copy(&mut self, &mut io::sink())?;
        Ok(self.checksums())
    }

    /// Those of the bytes so far.
    pub fn checksums(self) -> Checksums {
        let sha256 = self.sha256.map(Sha256::finish);
        Checksums {
            fingerprint: self.fingerprint.finish_128(),
            sha256: sha256.unwrap_or_default(),
        }
    }
}

impl Read for Content {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.fingerprint.write(&buffer[..count]);
        if let Some(hasher) = &mut self.sha256 {
            hasher.update(&buffer[..count]);
        }
        Ok(count)
    }
}

/// A pass that only hashes, on a thread of its own. Dropping this stops the thread.
pub(crate) struct BackgroundHash {
    thread: JoinHandle<io::Result<Checksums>>,
    _wanted: Arc<()>,
}

impl BackgroundHash {
    /// `None` if the system has no thread to spare.
    pub(super) fn start(mut content: Content) -> Option<Self> {
        let wanted = Arc::new(());
        let watched = Arc::downgrade(&wanted);
        let thread = thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; 64 << 10];
            while watched.strong_count() > 0 && content.read(&mut buffer)? > 0 {}
            Ok(content.checksums())
        });
        Some(Self {
            thread: thread.ok()?,
            _wanted: wanted,
        })
    }

    pub fn finish(self) -> io::Result<Checksums> {
        self.thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
