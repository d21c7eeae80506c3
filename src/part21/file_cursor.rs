//! Reads an open file from a position of its own, so that several passes can share the file.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

pub(super) struct FileCursor {
    pub file: Arc<File>,
    pub position: u64,
}

impl Read for FileCursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::read_at(&*self.file, buffer, self.position)?;
        #[cfg(windows)]
        let count = std::os::windows::fs::FileExt::seek_read(&*self.file, buffer, self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}
