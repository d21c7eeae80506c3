//! What the reading thread tells the writing thread.

use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use crate::codec::{Destination, Plan, Rows};
use crate::database::files::{Details, File};
use crate::{Error, FileOutcome, ImportedFile};

pub(super) enum Message {
    Begin {
        label: String,
        replaces: Option<File>,
        types: Vec<(i64, Arc<Plan>)>,
        /// Whether it has been read to its end already, so that it will not be abandoned.
        is_whole: bool,
    },
    Rows(Vec<(Destination, Rows)>),
    /// The bytes on disk that are done, of all files.
    Progress(u64),
    End(Box<(File, Details, ImportedFile)>),
    /// The file does not go in, whether or not it was begun.
    Abandon(FileOutcome),
}

/// Why the reader gives up on a file.
pub(super) enum Stop {
    Skip(Error),
    /// The writer has failed and is no longer listening.
    Disconnected,
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Skip(error.into())
    }
}

/// One file's messages.
pub(super) struct Outbox<'a> {
    sender: &'a SyncSender<Message>,
    held: Option<Vec<Message>>,
}

impl<'a> Outbox<'a> {
    /// With `holds`, nothing leaves before [`Self::close`].
    pub fn new(sender: &'a SyncSender<Message>, holds: bool) -> Self {
        Self {
            sender,
            held: holds.then(Vec::new),
        }
    }

    pub fn send(&mut self, message: Message) -> Result<(), Stop> {
        match &mut self.held {
            Some(_) if matches!(message, Message::Progress(_)) => {}
            Some(held) => held.push(message),
            None => self.sender.send(message).map_err(|_| Stop::Disconnected)?,
        }
        Ok(())
    }

    pub fn close(mut self) -> Result<(), Stop> {
        self.held
            .take()
            .into_iter()
            .flatten()
            .try_for_each(|message| self.send(message))
    }
}
