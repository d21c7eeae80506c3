//! What the reader thread tells the writer thread.

use std::sync::Arc;
use std::sync::mpsc::{self, Sender, SyncSender};

use super::outcome::{FileOutcome, ImportedFile};
use crate::Error;
use crate::codec::{Destination, Plan, Rows};
use crate::database::files::{Details, File};
use crate::resolve::model::EntityId;

/// How many messages may wait for the writer.
pub(super) const QUEUE_LENGTH: usize = 64;

/// How many bytes of rows a table gathers before they are inserted.
pub(super) const BATCH_BYTES: usize = 32 << 10;

/// After rows of this size the reader waits for the writer, so that only one huge instance is in
/// memory at a time.
const HUGE_BATCH_BYTES: usize = 4 << 20;

pub(super) enum Message {
    /// Entities that the first pass has met since it last said so. The file may yet be left out.
    Found(Vec<EntityId>),
    Begin {
        label: String,
        replaces: Option<File>,
        types: Vec<(i64, Arc<Plan>)>,
        /// Whether the reader has already read all of the file, and so will not abandon it.
        is_whole: bool,
    },
    Rows(Vec<(Destination, Rows)>),
    /// The bytes on disk that are done, of all files.
    Progress(u64),
    /// The writer answers once it has dealt with every earlier message.
    CatchUp(Sender<()>),
    End(Box<(File, Details, ImportedFile)>),
    /// The file does not go in, whether or not it was begun.
    Abandon(FileOutcome),
}

/// Why the reader gives up on a file.
pub(super) enum Stop {
    Skip(Error),
    /// The writer has failed or was cancelled, and is no longer listening.
    Disconnected,
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Skip(error.into())
    }
}

/// Sends one file's messages.
pub(super) struct Outbox<'a> {
    sender: &'a SyncSender<Message>,
    held: Option<Vec<Message>>,
    /// The size of the files before this one, and its own.
    bytes_before: u64,
    bytes: u64,
}

impl<'a> Outbox<'a> {
    pub fn new(sender: &'a SyncSender<Message>, bytes_before: u64, bytes: u64) -> Self {
        Self {
            sender,
            held: None,
            bytes_before,
            bytes,
        }
    }

    /// Keeps all further messages back until [`Self::finish`].
    pub fn hold(&mut self) {
        self.held = Some(Vec::new());
    }

    pub fn send(&mut self, message: Message) -> Result<(), Stop> {
        match &mut self.held {
            Some(held) => held.push(message),
            None => self.sender.send(message).map_err(|_| Stop::Disconnected)?,
        }
        Ok(())
    }

    pub fn send_rows(&mut self, batches: Vec<(Destination, Rows)>) -> Result<(), Stop> {
        let is_huge = batches
            .iter()
            .any(|(_, rows)| rows.bytes() >= HUGE_BATCH_BYTES);
        if !batches.is_empty() {
            self.send(Message::Rows(batches))?;
        }
        if is_huge && self.held.is_none() {
            let (reply, caught_up) = mpsc::channel();
            self.send(Message::CatchUp(reply))?;
            caught_up.recv().map_err(|_| Stop::Disconnected)?;
        }
        Ok(())
    }

    /// Reports that this share of the file, from 0 to 1, is done.
    pub fn progress(&mut self, share: f64) -> Result<(), Stop> {
        let done = self.bytes_before + (self.bytes as f64 * share) as u64;
        match self.held {
            Some(_) => Ok(()),
            None => self.send(Message::Progress(done)),
        }
    }

    /// Sends what was held back, and then the message that ends the file.
    pub fn finish(mut self, last: Message) -> Result<(), Stop> {
        for message in self.held.take().into_iter().flatten().chain([last]) {
            self.send(message)?;
        }
        self.progress(1.0)
    }

    /// Drops what was held back, and tells the writer that the file does not go in.
    pub fn abandon(mut self, outcome: FileOutcome) -> Result<(), Stop> {
        self.held = None;
        self.finish(Message::Abandon(outcome))
    }
}
