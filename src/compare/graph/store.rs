//! Holds the encoded instances of a revision: in memory while they are few, then in a temporary file.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

/// Records start at multiples of this, so that 32 bits can address 16 GB of them.
const ALIGNMENT: u64 = 4;
const BYTES_IN_MEMORY: usize = 24 << 20;
const BLOCK_BYTES: u64 = 8 << 10;
const CACHED_BLOCKS: usize = 2048;

#[derive(Default)]
pub(super) struct Store {
    /// Where each record starts, in units of [`ALIGNMENT`].
    starts: Vec<u32>,
    file: Option<File>,
    bytes_in_file: u64,
    /// The records that follow those in the file.
    tail: Vec<u8>,
    cache: RefCell<Vec<Block>>,
    failure: RefCell<Option<io::Error>>,
}

#[derive(Default, Clone)]
struct Block {
    start: u64,
    bytes: Vec<u8>,
}

impl Store {
    /// Adds a record. It may read back with a few zeros after it.
    pub fn push(&mut self, record: &[u8]) -> io::Result<()> {
        if self.tail.len() + record.len() > BYTES_IN_MEMORY {
            let file = match &mut self.file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile()?),
            };
            file.write_all(&self.tail)?;
            self.bytes_in_file += self.tail.len() as u64;
            self.tail.clear();
        }
        let start = u32::try_from(self.end() / ALIGNMENT);
        self.starts
            .push(start.map_err(|_| io::ErrorKind::FileTooLarge)?);
        self.tail.extend_from_slice(record);
        let padded = self.tail.len().next_multiple_of(ALIGNMENT as usize);
        self.tail.resize(padded, 0);
        Ok(())
    }

    /// A record that cannot be read back is empty, and [`Self::check`] then fails.
    pub fn read<T>(&self, index: usize, decode: impl FnOnce(&[u8]) -> T) -> T {
        let offset = |index| self.starts.get(index).map(|&it| u64::from(it) * ALIGNMENT);
        let start = offset(index).unwrap_or(self.end());
        let end = offset(index + 1).unwrap_or(self.end());
        let within = |first: u64| (start - first) as usize..(end - first) as usize;
        let Some(file) = self.file.as_ref().filter(|_| start < self.bytes_in_file) else {
            return decode(&self.tail[within(self.bytes_in_file)]);
        };
        let mut cache = self.cache.borrow_mut();
        cache.resize(CACHED_BLOCKS, Block::default());
        let mut oversized = Block::default();
        let number = start / BLOCK_BYTES;
        let block = match end - start > BLOCK_BYTES {
            true => &mut oversized,
            false => &mut cache[number as usize % CACHED_BLOCKS],
        };
        if start < block.start || end > block.start + block.bytes.len() as u64 {
            // Reading a little past the block takes in the record that straddles its end.
            let usual_end = ((number + 1) * BLOCK_BYTES + 256).min(self.bytes_in_file);
            if let Err(error) = block.fill(file, number * BLOCK_BYTES..end.max(usual_end)) {
                block.bytes.clear();
                self.failure.replace(Some(error));
                return decode(&[]);
            }
        }
        decode(&block.bytes[within(block.start)])
    }

    pub fn check(&self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    fn end(&self) -> u64 {
        self.bytes_in_file + self.tail.len() as u64
    }
}

impl Block {
    fn fill(&mut self, mut file: &File, range: Range<u64>) -> io::Result<()> {
        let length = (range.end - range.start) as usize;
        self.start = range.start;
        self.bytes
            .reserve_exact(length.saturating_sub(self.bytes.len()));
        self.bytes.resize(length, 0);
        file.seek(SeekFrom::Start(range.start))?;
        file.read_exact(&mut self.bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_of_any_size_read_back_from_the_file_in_any_order() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut store = Store::default();
        let mut records = Vec::new();
        while store.end() < 3 * BYTES_IN_MEMORY as u64 {
            let most = [8, 300, 40_000][random.usize(..3)];
            let (byte, length) = (random.u8(1..), random.usize(1..most));
            store.push(&vec![byte; length]).unwrap();
            records.push((records.len(), byte, length));
        }
        assert!(store.bytes_in_file > 0);
        random.shuffle(&mut records);
        for (index, byte, length) in records {
            let mut expected = vec![byte; length];
            expected.resize(length.next_multiple_of(4), 0);
            assert!(
                store.read(index, |bytes| bytes == expected),
                "record {index}"
            );
        }
        store.check().unwrap();
    }
}
