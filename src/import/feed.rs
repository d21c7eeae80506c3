//! The reading thread: decides what becomes of each file, and sends its rows to the writer.

use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use super::BATCH_BYTES;
use super::convert::{Context, Converter};
use super::message::{Message, Outbox, Stop};
use super::order::Latecomers;
use super::sources::Sources;
use super::survey;
use crate::codec::Plans;
use crate::database::TypeTable;
use crate::database::files::{self, Details, File};
use crate::family::editions;
use crate::mapping::Mapping;
use crate::part21::{Input, Reader, Statement};
use crate::{Encoding, Error, FileOutcome, ImportedFile, ReadErrorKind, Result, Strictness};

/// How much text is converted between looks at the buffers.
const STRIDE_BYTES: usize = 64 << 10;

/// A file up to this size is converted whole before any of it is sent.
const SMALL_FILE_BYTES: u64 = 512 << 10;

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub strictness: Strictness,
    pub replace: bool,
    pub encoding: Option<Encoding>,
    pub takes_any_family: bool,
}

/// It never hears back from the writer, so a file that the writer refuses only leaves a gap in the ids.
pub(super) struct Feed<'a> {
    mapping: &'a Mapping,
    settings: Settings,
    sender: SyncSender<Message>,
    plans: Plans,
    types: TypeTable,
    files: FxHashMap<String, File>,
    next_file_id: i64,
    /// The highest id that is taken or referred to.
    highest_id: Option<i64>,
    /// The base of the file that has it.
    highest_base: Option<i64>,
    bytes_done: u64,
}

impl<'a> Feed<'a> {
    pub fn new(
        connection: &Connection,
        mapping: &'a Mapping,
        settings: Settings,
        sender: SyncSender<Message>,
    ) -> Result<Self> {
        let files = files::all(connection)?;
        let highest_row: Option<i64> =
            connection.query_row("SELECT max(_id) FROM _instance", [], |row| row.get(0))?;
        Ok(Self {
            mapping,
            settings,
            sender,
            plans: Plans::default(),
            types: TypeTable::load(connection)?,
            next_file_id: files.iter().map(|file| file.id + 1).max().unwrap_or(1),
            highest_id: files
                .last()
                .map(|file| file.base.saturating_add(file.highest_number))
                .max(highest_row),
            highest_base: files.last().map(|file| file.base),
            files: files
                .into_iter()
                .map(|file| (file.path.clone(), file))
                .collect(),
            bytes_done: 0,
        })
    }

    pub fn run(mut self, sources: Sources) {
        for input in sources {
            let size = input.as_ref().map_or(0, |input| input.size);
            let message = match input
                .map_err(Stop::Skip)
                .and_then(|input| self.file(&input))
            {
                Ok(message) => message,
                Err(Stop::Skip(error)) => Message::Abandon(FileOutcome::Skipped(error)),
                Err(Stop::Disconnected) => return,
            };
            self.bytes_done += size;
            if [message, Message::Progress(self.bytes_done)]
                .into_iter()
                .any(|message| self.sender.send(message).is_err())
            {
                return;
            }
        }
    }

    /// Sends a file's rows, and gives the message that ends it.
    fn file(&mut self, input: &Input) -> Result<Message, Stop> {
        let Settings { encoding, .. } = self.settings;
        let label = || input.label.clone();
        let replaces = self.files.get(&input.path).cloned();
        match &replaces {
            Some(earlier)
                if earlier.sha256 == input.digest()?
                    && !(self.settings.replace && encoding.is_some()) =>
            {
                return Ok(Message::Abandon(FileOutcome::Unchanged(label())));
            }
            Some(_) if !self.settings.replace => {
                return Err(Error::FileChanged { file: label() }.into());
            }
            _ => {}
        }
        let header = survey::header(input, encoding)?;
        let (declared, schema) = (header.schemas(), &self.mapping.model.name);
        if !self.settings.takes_any_family && !editions::belongs(&declared, schema) {
            return Err(Error::OtherFamily {
                file: label(),
                declared: declared.join(", "),
                schema: schema.clone(),
            }
            .into());
        }
        let survey = survey::run(input, encoding, self.mapping, &mut self.plans)?;
        let mut file = self.new_file(input, replaces.as_ref())?;
        let type_ids: Vec<_> = survey
            .plans
            .iter()
            .map(|&plan| (plan, self.types.id_of(&self.plans[plan].signature)))
            .collect();
        let types = type_ids
            .iter()
            .map(|&(plan, id)| (id, Arc::clone(&self.plans[plan])))
            .collect();
        let is_whole = survey.bytes <= SMALL_FILE_BYTES;
        let mut outbox = Outbox::new(&self.sender, is_whole);
        outbox.send(Message::Begin {
            label: label(),
            replaces,
            types,
            is_whole,
        })?;

        let type_ids = type_ids.into_iter().collect();
        let mut converter = Converter::new(Context {
            mapping: self.mapping,
            plans: &mut self.plans,
            numbers: survey.numbers,
            type_ids,
            file: &file,
            encoding,
        });
        let mut reader = Reader::open(input, encoding, true)?;
        let progress = |read: u64| {
            self.bytes_done + (input.size as f64 * read as f64 / survey.bytes as f64) as u64
        };
        convert(
            input,
            &mut reader,
            &mut converter,
            survey.latecomers,
            self.settings.strictness,
            &mut outbox,
            progress,
        )?;
        if reader.bytes_read() != survey.bytes {
            return Err(input.error(None, ReadErrorKind::Changed).into());
        }

        let Converter {
            parser,
            instances,
            problems,
            ..
        } = converter;
        let encoding_guessed = parser.guessed_encoding || reader.was_malformed();
        let encoding = if parser.guessed_encoding && encoding.is_none() {
            Encoding::GUESS
        } else {
            reader.encoding()
        };
        let details = Details {
            instances,
            size: input.size,
            encoding: encoding.name(),
            encoding_guessed,
            header,
            member: None,
        };
        (file.highest_number, file.sha256) = (parser.highest_number, reader.finish()?);
        outbox.close()?;
        self.remember(&file);
        Ok(Message::End(Box::new((
            file,
            details,
            ImportedFile {
                file: label(),
                instances,
                problems,
                encoding_guessed,
            },
        ))))
    }

    /// The last file keeps its base when it is replaced. Any other might outgrow its range.
    fn new_file(&self, input: &Input, replaces: Option<&File>) -> Result<File> {
        let kept = replaces
            .map(|earlier| earlier.base)
            .filter(|&base| Some(base) == self.highest_base);
        let base = kept.or(files::base_after(self.highest_id));
        Ok(File {
            id: replaces.map_or(self.next_file_id, |earlier| earlier.id),
            name: input.name().to_owned(),
            path: input.path.clone(),
            base: base.ok_or_else(|| input.error(None, ReadErrorKind::IdsExhausted))?,
            last_id: i64::MAX,
            highest_number: 0,
            sha256: String::new(),
        })
    }

    fn remember(&mut self, file: &File) {
        self.next_file_id = self.next_file_id.max(file.id + 1);
        self.highest_id = self.highest_id.max(Some(file.base + file.highest_number));
        self.highest_base = Some(file.base);
        self.files.insert(file.path.clone(), file.clone());
    }
}

fn convert(
    input: &Input,
    reader: &mut Reader<'_>,
    converter: &mut Converter<'_>,
    mut latecomers: Latecomers,
    strictness: Strictness,
    outbox: &mut Outbox<'_>,
    progress: impl Fn(u64) -> u64,
) -> Result<(), Stop> {
    let flush = |converter: &mut Converter<'_>, outbox: &mut Outbox<'_>, least_bytes| {
        if strictness == Strictness::Strict && converter.problems > 0 {
            return Err(Error::Refused {
                problems: std::mem::take(&mut converter.examples),
            }
            .into());
        }
        match converter.rows.take(least_bytes) {
            full if full.is_empty() => Ok(()),
            full => outbox.send(Message::Rows(full)),
        }
    };
    let mut unflushed = 0;
    let mut take = |statement: &Statement<'_>, outbox: &mut Outbox<'_>| {
        converter
            .statement(statement)
            .map_err(|kind| input.error(Some(statement.line), kind))?;
        unflushed += statement.bytes().len();
        if unflushed < STRIDE_BYTES {
            return Ok(());
        }
        unflushed = 0;
        flush(converter, outbox, BATCH_BYTES)
    };
    let mut reported = 0;
    for place in 0.. {
        let Some(statement) = reader.next()? else {
            break;
        };
        if !latecomers.has_copy(place) {
            while let Some(earlier) = latecomers.before(&statement) {
                take(&earlier, outbox)?;
            }
            take(&statement, outbox)?;
        }
        if reader.bytes_read() > reported {
            reported = reader.bytes_read();
            outbox.send(Message::Progress(progress(reported)))?;
        }
    }
    if !latecomers.is_done() {
        return Err(input.error(None, ReadErrorKind::Changed).into());
    }
    flush(converter, outbox, 0)
}
