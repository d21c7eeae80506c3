//! The first pass over a file: which instances it has, and whether it is whole.

use crate::codec::{NumberMap, PlanId, Plans};
use crate::mapping::Mapping;
use crate::part21::{Header, Input, MAX_TYPES, ParseError, Parser, Reader, StatementKind};
use crate::{Encoding, ReadError, ReadErrorKind};

pub(super) struct Survey {
    pub numbers: NumberMap,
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
        plans: Vec::new(),
        bytes: 0,
    };
    let mut is_seen = Vec::new();
    while let Some(statement) = reader.next()? {
        let (number, plan) = match (statement.kind, statement.plain_head()) {
            (StatementKind::Instance, Some((number, keyword))) => {
                (number, plans.of_spelling(mapping, keyword))
            }
            (StatementKind::Instance, None) => match parser.instance(&statement) {
                Ok(instance) => (instance.number, plans.of_instance(mapping, &instance)),
                Err(ParseError::Syntax(_)) => continue,
                Err(ParseError::Limit(kind)) => return Err(input.error(Some(statement.line), kind)),
            },
            (StatementKind::Reference, _) => {
                statement
                    .number()
                    .into_iter()
                    .for_each(|number| survey.numbers.define(number, None));
                continue;
            }
            _ => continue,
        };
        survey.numbers.define(number, Some(plan));
        is_seen.resize(is_seen.len().max(plan.0 as usize + 1), false);
        if !std::mem::replace(&mut is_seen[plan.0 as usize], true) {
            survey.plans.push(plan);
            if survey.plans.len() > MAX_TYPES {
                return Err(input.error(Some(statement.line), ReadErrorKind::TooManyTypes));
            }
        }
    }
    survey.bytes = reader.bytes_read();
    Ok(survey)
}
