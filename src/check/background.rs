//! The structural checks on another thread, which passes on the instances that it reads.
//!
//! Reading instances back from their tables is most of that work, and half of what rules take.

use std::io::ErrorKind;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::Scope;

use super::{all_problems, problems_among_instances, problems_in_files};
use crate::codec::SentRecord;
use crate::database::files::File;
use crate::database::{SecondSession, Tables};
use crate::reader::{Record, RecordReader};
use crate::{Error, Problem, Result};

/// A batch is sent once its records take this much. A larger record is left for the receiver to read.
const BATCH_BYTES: usize = if cfg!(test) { 1 << 10 } else { 256 << 10 };

/// How many messages may wait, which bounds how far the other thread reads ahead.
const QUEUE_LENGTH: usize = 64;

pub(crate) struct BackgroundCheck {
    messages: Receiver<Message>,
    /// The first of a file that has not been asked about yet.
    early: Option<Batch>,
}

/// The next instances of one file. None is skipped, but a file's batches may end before it does.
#[derive(Default)]
struct Batch {
    base: i64,
    ids: Vec<i64>,
    records: Vec<SentRecord>,
    bytes: usize,
}

enum Message {
    Batch(Batch),
    Problem(Problem),
    Failed(Error),
    /// The other thread cannot be sure of seeing the same data, so it has checked nothing.
    Declined,
}

impl BackgroundCheck {
    pub fn start<'scope>(scope: &'scope Scope<'scope, '_>, session: SecondSession<'scope>) -> Self {
        let (sender, messages) = mpsc::sync_channel(QUEUE_LENGTH);
        scope.spawn(move || {
            _ = match session.read(|tables| check(tables, &sender)) {
                Ok(Some(())) => return,
                Ok(None) => sender.send(Message::Declined),
                Err(error) => sender.send(Message::Failed(error)),
            };
        });
        Self {
            messages,
            early: None,
        }
    }

    /// Gives `reader` the next instances of `file`, and returns their ids. With `None`, the caller
    /// must read any further ones itself. Files must be asked about in order.
    pub fn next_instances(
        &mut self,
        file: &File,
        reader: &RecordReader<'_>,
        report: &mut dyn FnMut(Problem),
    ) -> Result<Option<Vec<i64>>> {
        if self.early.is_none() {
            self.early = self.next_batch(reader.tables, report)?;
        }
        let batch = self.early.take_if(|batch| batch.base == file.base);
        Ok(batch.map(|batch| {
            reader.receive(batch.records);
            batch.ids
        }))
    }

    /// Reports the rest of the problems.
    pub fn finish(self, tables: &Tables<'_>, report: &mut dyn FnMut(Problem)) -> Result<()> {
        while self.next_batch(tables, report)?.is_some() {}
        Ok(())
    }

    /// Reports the problems that come first. Gives `None` once the check is over.
    fn next_batch(
        &self,
        tables: &Tables<'_>,
        report: &mut dyn FnMut(Problem),
    ) -> Result<Option<Batch>> {
        for message in &self.messages {
            match message {
                Message::Batch(batch) => return Ok(Some(batch)),
                Message::Problem(problem) => report(problem),
                Message::Failed(error) => return Err(error),
                Message::Declined => all_problems(tables, report)?,
            }
        }
        Ok(None)
    }
}

/// Sending fails only if the receiver has failed itself, so that error is never shown.
fn check(tables: &Tables<'_>, sender: &SyncSender<Message>) -> Result<()> {
    let mut report = |problem| _ = sender.send(Message::Problem(problem));
    let send = |batch: Batch| match batch.ids.is_empty() {
        true => Ok(()),
        false => (sender.send(Message::Batch(batch)))
            .map_err(|_| Error::Output(ErrorKind::BrokenPipe.into())),
    };
    let mut batch = Batch::default();
    let files = problems_in_files(tables, &mut report, &mut |record: &Record| {
        if batch.bytes > BATCH_BYTES || batch.base != record.base {
            send(std::mem::take(&mut batch))?;
            batch.base = record.base;
        }
        let bytes = record.bytes();
        if bytes <= BATCH_BYTES {
            batch.records.extend(SentRecord::of(record));
        }
        batch.ids.push(record.id);
        batch.bytes += bytes;
        Ok(())
    })?;
    send(batch)?;
    problems_among_instances(tables, &files, &mut report)
}
