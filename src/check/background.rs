//! The structural checks on another thread, which passes on the instances that it reads.
//!
//! Reading instances back from their tables is most of that work, and half of what rules take.

use std::collections::VecDeque;
use std::io::ErrorKind;
use std::ops::RangeInclusive;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::Scope;

use super::{all_problems, problems_among_instances, problems_in_files};
use crate::codec::PackedRecords;
use crate::database::files::File;
use crate::database::{SecondSession, Tables};
use crate::reader::{Record, RecordReader};
use crate::{Error, Problem, Result};

/// A batch is sent once its records take this much. A larger record is left for the receiver to read.
const BATCH_BYTES: usize = if cfg!(test) { 1 << 10 } else { 64 << 10 };

/// How many messages may wait, which bounds how far the other thread reads ahead.
const QUEUE_LENGTH: usize = 256;

/// Instances often refer to later ones, which the receiver would read itself if they had not arrived.
/// So it waits until it has this many batches, and takes up to so many if they are ready.
const BATCHES_IN_HAND: RangeInclusive<usize> = 3..=128;

pub(crate) struct BackgroundCheck {
    messages: Receiver<Message>,
    /// The base and the ids of each batch that has arrived and has not been asked for.
    in_hand: VecDeque<(i64, Vec<i64>)>,
    has_all_batches: bool,
}

/// The next instances of one file. None is skipped, but a file's batches may end before it does.
#[derive(Default)]
struct Batch {
    base: i64,
    ids: Vec<i64>,
    records: PackedRecords,
    bytes: usize,
}

enum Message {
    Batch(Batch),
    EndOfBatches,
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
            in_hand: VecDeque::new(),
            has_all_batches: false,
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
        while !self.has_all_batches && self.in_hand.len() < *BATCHES_IN_HAND.end() {
            let message = match self.in_hand.len() < *BATCHES_IN_HAND.start() {
                true => self.messages.recv().ok(),
                false => self.messages.try_recv().ok(),
            };
            match message {
                Some(Message::Batch(batch)) => {
                    reader.receive(batch.records);
                    self.in_hand.push_back((batch.base, batch.ids));
                }
                Some(Message::EndOfBatches) => self.has_all_batches = true,
                Some(other) => other.report(reader.tables, report)?,
                None => break,
            }
        }
        let is_next = (self.in_hand.front()).is_some_and(|(base, _)| *base == file.base);
        let batch = is_next.then(|| self.in_hand.pop_front()).flatten();
        Ok(batch.map(|(_, ids)| ids))
    }

    /// Reports the rest of the problems.
    pub fn finish(self, tables: &Tables<'_>, report: &mut dyn FnMut(Problem)) -> Result<()> {
        (self.messages.iter()).try_for_each(|message| message.report(tables, report))
    }
}

impl Message {
    /// Reports the problems that it stands for, if any.
    fn report(self, tables: &Tables<'_>, report: &mut dyn FnMut(Problem)) -> Result<()> {
        match self {
            Self::Batch(_) | Self::EndOfBatches => {}
            Self::Problem(problem) => report(problem),
            Self::Failed(error) => return Err(error),
            Self::Declined => all_problems(tables, report)?,
        }
        Ok(())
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
            batch.records.push(record);
        }
        batch.ids.push(record.id);
        batch.bytes += bytes;
        Ok(())
    })?;
    send(batch)?;
    _ = sender.send(Message::EndOfBatches);
    problems_among_instances(tables, &files, &mut report)
}
