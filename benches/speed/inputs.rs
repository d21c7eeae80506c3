//! Large inputs, made from small ones.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use memchr::memmem;

use crate::measure::Bench;

pub const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/gearbox.step");

/// A file of at least `megabytes` that repeats the instances of `source` under fresh numbers.
pub fn repeated(bench: &Bench, source: &Path, megabytes: u64) -> Result<PathBuf> {
    let text = std::fs::read(source)?;
    let start = memmem::find(&text, b"DATA;").context("no DATA section")? + "DATA;".len();
    let end = memmem::rfind(&text, b"ENDSEC").context("no ENDSEC")?;
    let pieces = split_at_numbers(&text[start..end]);
    let stride = pieces
        .iter()
        .filter_map(|&(_, number)| number)
        .max()
        .context("no instances")?;

    let path = bench.path(&format!("{megabytes}MB.stp"));
    let mut out = BufWriter::new(File::create(&path)?);
    out.write_all(&text[..start])?;
    let mut copy = 0;
    while out.get_ref().metadata()?.len() < megabytes * 1_000_000 {
        for (before, number) in &pieces {
            out.write_all(before)?;
            number
                .iter()
                .try_for_each(|number| write!(out, "{}", number + copy * stride))?;
        }
        copy += 1;
    }
    out.write_all(&text[end..])?;
    out.into_inner()?.sync_all()?;
    Ok(path)
}

/// Each instance number outside strings and comments, with the text before it.
fn split_at_numbers(text: &[u8]) -> Vec<(&[u8], Option<u64>)> {
    let (mut pieces, mut start, mut at) = (Vec::new(), 0, 0);
    let past = |from: usize, closing: &[u8]| {
        memmem::find(&text[from..], closing)
            .map_or(text.len(), |found| from + found + closing.len())
    };
    while at < text.len() {
        at = match text[at..] {
            [b'\'', ..] => past(at + 1, b"'"),
            [b'/', b'*', ..] => past(at + 2, b"*/"),
            [b'#', ..] => {
                let digits = text[at + 1..]
                    .iter()
                    .take_while(|byte| byte.is_ascii_digit());
                pieces.push((
                    &text[start..=at],
                    Some(
                        digits
                            .clone()
                            .fold(0, |number, digit| number * 10 + u64::from(digit - b'0')),
                    ),
                ));
                start = at + 1 + digits.count();
                start
            }
            _ => at + 1,
        };
    }
    pieces.push((&text[start..], None));
    pieces
}

pub fn copies(bench: &Bench, source: &Path, count: usize) -> Result<PathBuf> {
    let folder = bench.path("copies");
    std::fs::create_dir(&folder)?;
    for index in 0..count {
        std::fs::copy(source, folder.join(format!("{index}.stp")))?;
    }
    Ok(folder)
}
