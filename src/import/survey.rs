//! The first pass over a file: which instances it has, and whether it is whole.

use super::order::Latecomers;
use crate::codec::{NumberMap, PlanId, Plans};
use crate::mapping::Mapping;
use crate::part21::{Header, Input, MAX_TYPES, ParseError, Parser, Reader, StatementKind};
use crate::{Encoding, ReadError, ReadErrorKind};

pub(super) struct Survey {
    pub numbers: NumberMap,
    pub latecomers: Latecomers,
    /// The types that occur, in the order in which they first do.
    pub plans: Vec<PlanId>,
    /// The length of the file's text.
    pub bytes: u64,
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

pub(super) fn run(
    input: &Input,
    encoding: Option<Encoding>,
    mapping: &Mapping,
    plans: &mut Plans,
) -> Result<Survey, ReadError> {
    let mut reader = Reader::open(input, encoding, false)?;
    let mut parser = Parser::default();
    let mut survey = Survey {
        numbers: NumberMap::default(),
        latecomers: Latecomers::default(),
        plans: Vec::new(),
        bytes: 0,
    };
    let mut is_seen = Vec::new();
    for place in 0.. {
        let Some(statement) = reader.next()? else {
            break;
        };
        let head = statement.plain_head();
        let (number, plan) = match (statement.kind, head) {
            (StatementKind::Instance, Some((number, keyword))) => {
                (number, plans.of_spelling(mapping, keyword))
            }
            (StatementKind::Instance, None) => match parser.instance(&statement) {
                Ok(instance) => (instance.number, plans.of_instance(mapping, &instance)),
                Err(ParseError::Syntax(_)) => continue,
                Err(ParseError::Limit(kind)) => return Err(input.error(Some(statement.line), kind)),
            },
            (StatementKind::Reference, _) => {
                if let Some(number) = statement.number() {
                    survey.numbers.define(number, None);
                }
                continue;
            }
            (StatementKind::DataSection, _) => {
                survey.latecomers.note_section();
                continue;
            }
            _ => continue,
        };
        if survey.numbers.define(number, Some(plan)) && head.is_some() {
            survey.latecomers.note(place, number, &statement);
        }
        is_seen.resize(is_seen.len().max(plan.0 as usize + 1), false);
        if !std::mem::replace(&mut is_seen[plan.0 as usize], true) {
            survey.plans.push(plan);
            if survey.plans.len() > MAX_TYPES {
                return Err(input.error(Some(statement.line), ReadErrorKind::TooManyTypes));
            }
        }
    }
    survey.latecomers.sort();
    survey.bytes = reader.bytes_read();
    Ok(survey)
}
