//! The first pass over a file. It finds the type of every instance, so that the second can resolve
//! references to instances further on, and it refuses a truncated file before any row is written.

use super::message::{Message, Outbox, Stop};
use super::out_of_order::OutOfOrder;
use crate::codec::{NumberMap, PlanId, Plans};
use crate::mapping::Mapping;
use crate::part21::{
    Header, Input, MAX_TYPES, ParseError, Parser, Reader, Statement, StatementKind,
};
use crate::{Encoding, ReadError, ReadErrorKind};

/// The share of a file's progress that this pass stands for.
pub(super) const SHARE: f64 = 0.1;

/// What the first pass found.
#[derive(Default)]
pub(super) struct Outline {
    pub numbers: NumberMap,
    pub out_of_order: OutOfOrder,
    /// The types that occur, in the order in which they first do.
    pub plans: Vec<PlanId>,
    /// The length of the file's text.
    pub bytes: u64,
    pub fingerprint: u128,
}

/// Reads no further than the header. What is wrong in it is reported by the second pass.
pub(super) fn header(input: &Input, encoding: Option<Encoding>) -> Result<Header, ReadError> {
    let mut reader = Reader::open(input, encoding, false)?;
    let (mut header, mut parser) = (Header::default(), Parser::default());
    while let Some(statement) = reader.next()? {
        match statement.kind {
            StatementKind::Header => {
                if let Err(ParseError::Limit(kind)) = header.push(&statement, &mut parser, encoding)
                {
                    return Err(input.error(Some(statement.line), kind));
                }
            }
            StatementKind::Outside => {}
            _ => break,
        }
    }
    Ok(header)
}

pub(super) struct FirstPass<'a> {
    mapping: &'a Mapping,
    plans: &'a mut Plans,
    parser: &'a mut Parser,
    outline: Outline,
    /// Whether each plan is in the outline yet.
    is_listed: Vec<bool>,
}

impl<'a> FirstPass<'a> {
    pub fn new(mapping: &'a Mapping, plans: &'a mut Plans, parser: &'a mut Parser) -> Self {
        Self {
            mapping,
            plans,
            parser,
            outline: Outline::default(),
            is_listed: Vec::new(),
        }
    }

    pub fn run(
        mut self,
        input: &Input,
        encoding: Option<Encoding>,
        outbox: &mut Outbox<'_>,
    ) -> Result<Outline, Stop> {
        let mut reader = Reader::open(input, encoding, false)?;
        let (mut place, mut announced) = (0, 0);
        while let Some(statement) = reader.next()? {
            self.note(place, &statement)
                .map_err(|kind| input.error(Some(statement.line), kind))?;
            place += 1;
            if reader.bytes_read() > self.outline.bytes {
                self.outline.bytes = reader.bytes_read();
                // The writer has nothing else to do yet, so it may create the tables meanwhile.
                let new = self.outline.plans[announced..].iter();
                let entities =
                    Vec::from_iter(new.flat_map(|&it| &self.plans[it].entities).copied());
                if !entities.is_empty() {
                    outbox.send(Message::Found(entities))?;
                }
                announced = self.outline.plans.len();
                // The text of a packed file is longer than its size on disk.
                outbox
                    .progress(SHARE * (self.outline.bytes as f64 / input.size as f64).min(1.0))?;
            }
        }
        self.outline.out_of_order.sort();
        Ok(Outline {
            bytes: reader.bytes_read(),
            fingerprint: reader.finish()?.fingerprint,
            ..self.outline
        })
    }

    /// Notes the statement that stands at `place` among the file's.
    fn note(&mut self, place: u64, statement: &Statement<'_>) -> Result<(), ReadErrorKind> {
        match statement.kind {
            StatementKind::Instance => return self.note_instance(place, statement),
            StatementKind::Reference => {
                if let Some(number) = statement.number() {
                    self.outline.numbers.define(number, None);
                }
            }
            StatementKind::DataSection => self.outline.out_of_order.note_section(),
            _ => {}
        }
        Ok(())
    }

    fn note_instance(
        &mut self,
        place: u64,
        statement: &Statement<'_>,
    ) -> Result<(), ReadErrorKind> {
        let head = statement.plain_head();
        let (number, plan) = match head {
            Some((number, keyword)) => (
                number,
                self.plans
                    .of_spelling(self.mapping, self.parser.long_name(keyword)),
            ),
            None => match self.parser.instance(statement) {
                Ok(instance) => (
                    instance.number,
                    self.plans.of_instance(self.mapping, &instance),
                ),
                Err(ParseError::Syntax(_)) => return Ok(()),
                Err(ParseError::Limit(kind)) => return Err(kind),
            },
        };
        if self.outline.numbers.define(number, Some(plan)) && head.is_some() {
            self.outline.out_of_order.note(place, number, statement);
        }
        let index = plan.0 as usize;
        if self.is_listed.get(index) != Some(&true) {
            self.is_listed
                .resize(self.is_listed.len().max(index + 1), false);
            self.is_listed[index] = true;
            self.outline.plans.push(plan);
            if self.outline.plans.len() > MAX_TYPES {
                return Err(ReadErrorKind::TooManyTypes);
            }
        }
        Ok(())
    }
}
