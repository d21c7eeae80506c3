//! The reader thread: decides what becomes of each file, reads it twice, and sends its rows to the writer.

use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use super::convert::{Context, Converter};
use super::first_pass::{self, FirstPass, Outline};
use super::inputs::Inputs;
use super::known_files::{Earlier, KnownFiles};
use super::message::{Message, Outbox, Stop};
use super::outcome::{FileOutcome, ImportedFile};
use super::second_pass::SecondPass;
use crate::codec::{PlanId, Plans};
use crate::database::TypeTable;
use crate::database::files::{Details, File};
use crate::family::editions;
use crate::mapping::Mapping;
use crate::part21::{BackgroundHash, Header, Input, Parser, Reader};
use crate::{Encoding, Error, ReadError, ReadErrorKind, Result, ShortNames, Strictness};

/// A file up to this size is converted whole before any of it is sent.
const SMALL_FILE_BYTES: u64 = 512 << 10;

/// The options that bear on how each file is read.
#[derive(Clone)]
pub(super) struct Settings {
    pub strictness: Strictness,
    pub replace: bool,
    pub encoding: Option<Encoding>,
    pub short_names: Option<ShortNames>,
    /// Whether the caller chose the schema, in which case files go in whatever they declare.
    pub is_schema_given: bool,
}

pub(super) struct ReaderThread<'a> {
    mapping: &'a Mapping,
    settings: &'a Settings,
    parser: Parser,
    plans: Plans,
    types: TypeTable,
    files: KnownFiles,
}

/// What the second pass learned about a file.
struct Converted {
    instances: u64,
    problems: u64,
    encoding: Encoding,
    encoding_guessed: bool,
}

impl<'a> ReaderThread<'a> {
    pub fn new(
        connection: &Connection,
        mapping: &'a Mapping,
        settings: &'a Settings,
    ) -> Result<Self> {
        let is_entity = |name: &str| mapping.model.entity_named(name).is_some();
        let short_names = settings
            .short_names
            .as_ref()
            .map(|names| names.under(is_entity));
        Ok(Self {
            mapping,
            settings,
            parser: Parser::with_short_names(short_names.unwrap_or_default()),
            plans: Plans::default(),
            types: TypeTable::load(connection)?,
            files: KnownFiles::load(connection)?,
        })
    }

    /// Ends after the last input, or as soon as the writer stops listening.
    pub fn run(mut self, inputs: Inputs, sender: SyncSender<Message>) {
        let mut bytes_done = 0;
        for input in inputs {
            let size = input.as_ref().map_or(0, |input| input.size);
            let mut outbox = Outbox::new(&sender, bytes_done, size);
            let sent = match input
                .map_err(Stop::Skip)
                .and_then(|input| self.file(&input, &mut outbox))
            {
                Ok(last) => outbox.finish(last),
                Err(Stop::Skip(error)) => outbox.abandon(FileOutcome::Skipped(error)),
                Err(Stop::Disconnected) => return,
            };
            if sent.is_err() {
                return;
            }
            bytes_done += size;
        }
    }

    /// Sends a file's rows, and gives the message that ends it.
    fn file(&mut self, input: &Input, outbox: &mut Outbox<'_>) -> Result<Message, Stop> {
        let modified = input.modified();
        let replaces = match self.files.earlier(input)? {
            Some(earlier) if !self.must_read_again(input, &earlier)? => {
                return Ok(Message::Abandon(FileOutcome::Unchanged(
                    input.label.clone(),
                )));
            }
            earlier => earlier.map(|earlier| earlier.file),
        };
        let header = self.accepted_header(input)?;
        // The writer is idle for most of a large file's first pass, which leaves a core for this.
        let hash = input.hash_in_background();
        let outline = FirstPass::new(self.mapping, &mut self.plans, &mut self.parser).run(
            input,
            self.settings.encoding,
            outbox,
        )?;
        let may_use_short_names = self.may_use_short_names(&outline);

        let mut file = self.files.allot(input, replaces.as_ref())?;
        let type_ids = self.begin(input, &outline, replaces.clone(), outbox)?;
        let converted = self.convert(input, &mut file, outline, type_ids, hash, outbox)?;
        // Both passes can read the same bytes while a slow writer is still halfway through the file.
        if input.modified() != modified {
            return Err(input.error(None, ReadErrorKind::Changed).into());
        }
        self.files.add(&file, replaces.as_ref());
        Ok(end(input, file, header, &converted, may_use_short_names))
    }

    /// Unchanged content is read again only when the user asks for another reading of it.
    fn must_read_again(&self, input: &Input, earlier: &Earlier) -> Result<bool> {
        let Settings {
            replace,
            encoding,
            short_names,
            ..
        } = self.settings;
        match (earlier.has_same_content, *replace) {
            (true, replace) => Ok(replace && (encoding.is_some() || short_names.is_some())),
            (false, true) => Ok(true),
            (false, false) => Err(Error::FileChanged {
                file: input.label.clone(),
            }),
        }
    }

    /// The file's header, unless it declares a schema that the database's cannot read.
    fn accepted_header(&self, input: &Input) -> Result<Header> {
        let header = first_pass::header(input, self.settings.encoding)?;
        let (declared, schema) = (header.schemas(), &self.mapping.model.name);
        if self.settings.is_schema_given || editions::belongs(&declared, schema) {
            return Ok(header);
        }
        Err(Error::OtherFamily {
            file: input.label.clone(),
            declared: declared.join(", "),
            schema: schema.clone(),
        })
    }

    /// Whether most of the types that the schema lacks look like short names.
    fn may_use_short_names(&self, outline: &Outline) -> bool {
        let plans = outline.plans.iter().map(|&plan| &self.plans[plan]);
        let (short, other): (Vec<_>, Vec<_>) = plans
            .filter(|plan| plan.has_unknown_part)
            .partition(|plan| plan.may_have_short_name);
        short.len() > other.len()
    }

    /// Tells the writer which tables the file needs, and gives the `_type.id` of each of its types.
    fn begin(
        &mut self,
        input: &Input,
        outline: &Outline,
        replaces: Option<File>,
        outbox: &mut Outbox<'_>,
    ) -> Result<FxHashMap<PlanId, i64>, Stop> {
        let (mut type_ids, mut types) = (FxHashMap::default(), Vec::new());
        for &plan in &outline.plans {
            let id = self.types.id_of(&self.plans[plan].signature);
            type_ids.insert(plan, id);
            types.push((id, Arc::clone(&self.plans[plan])));
        }
        let is_whole = outline.bytes <= SMALL_FILE_BYTES;
        if is_whole {
            outbox.hold();
        }
        outbox.send(Message::Begin {
            label: input.label.clone(),
            replaces,
            types,
            is_whole,
        })?;
        Ok(type_ids)
    }

    /// Runs the second pass, and completes `file` with its highest number and its digest.
    fn convert(
        &mut self,
        input: &Input,
        file: &mut File,
        outline: Outline,
        type_ids: FxHashMap<PlanId, i64>,
        hash: Option<BackgroundHash>,
        outbox: &mut Outbox<'_>,
    ) -> Result<Converted, Stop> {
        let Settings {
            strictness,
            encoding,
            ..
        } = *self.settings;
        let mut reader = Reader::open(input, encoding, hash.is_none())?;
        let context = Context {
            mapping: self.mapping,
            plans: &mut self.plans,
            numbers: outline.numbers,
            type_ids,
            file,
            encoding,
        };
        let mut converter = Converter::new(context, &mut self.parser);
        let pass = SecondPass {
            input,
            converter: &mut converter,
            outbox,
            strictness,
            text_bytes: outline.bytes,
        };
        pass.run(&mut reader, outline.out_of_order)?;

        let has_guessed = converter.has_guessed_encoding();
        let converted = Converted {
            instances: converter.instances,
            problems: converter.problems,
            encoding: match has_guessed && encoding.is_none() {
                true => Encoding::GUESS,
                false => reader.encoding(),
            },
            encoding_guessed: has_guessed || reader.was_malformed(),
        };
        file.sha256 = verified_digest(input, reader, hash, outline.fingerprint)?;
        file.highest_number = self.parser.highest_number;
        Ok(converted)
    }
}

/// The file's SHA-256, provided that every pass read the bytes that the first did.
fn verified_digest(
    input: &Input,
    second_pass: Reader<'_>,
    hash: Option<BackgroundHash>,
    fingerprint: u128,
) -> Result<String, ReadError> {
    let read = second_pass.finish()?;
    let hashed = hash
        .map(BackgroundHash::finish)
        .transpose()
        .map_err(|error| input.error(None, error.into()))?;
    let hashed = hashed.as_ref().unwrap_or(&read);
    match [read.fingerprint, hashed.fingerprint] == [fingerprint; 2] {
        true => Ok(hashed.sha256.clone()),
        false => Err(input.error(None, ReadErrorKind::Changed)),
    }
}

fn end(
    input: &Input,
    file: File,
    header: Header,
    converted: &Converted,
    may_use_short_names: bool,
) -> Message {
    let &Converted {
        instances,
        problems,
        encoding,
        encoding_guessed,
    } = converted;
    let details = Details {
        instances,
        size: input.size,
        encoding: encoding.name(),
        encoding_guessed,
        header,
        member: input.member.clone(),
    };
    let imported = ImportedFile {
        file: input.label.clone(),
        instances,
        problems,
        encoding_guessed,
        may_use_short_names,
    };
    Message::End(Box::new((file, details, imported)))
}
