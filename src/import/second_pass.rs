//! The second pass over a file. It converts the statements in the order of their numbers, and sends
//! the rows to the writer in batches.

use super::convert::Converter;
use super::first_pass;
use super::message::{BATCH_BYTES, Outbox, Stop};
use super::out_of_order::OutOfOrder;
use crate::part21::{Input, Reader, Statement};
use crate::{Error, ReadErrorKind, Strictness};

/// How much text is converted before the full batches are sent.
const STRIDE_BYTES: usize = 64 << 10;

pub(super) struct SecondPass<'a, 'c, 'o> {
    pub input: &'a Input,
    pub converter: &'a mut Converter<'c>,
    pub outbox: &'a mut Outbox<'o>,
    pub strictness: Strictness,
    /// The length of the file's text, as the first pass found it.
    pub text_bytes: u64,
}

impl SecondPass<'_, '_, '_> {
    pub fn run(
        mut self,
        reader: &mut Reader<'_>,
        mut out_of_order: OutOfOrder,
    ) -> Result<(), Stop> {
        let mut unsent_bytes = 0;
        for place in 0.. {
            let Some(statement) = reader.next()? else {
                break;
            };
            if !out_of_order.has_copy(place) {
                while let Some(earlier) = out_of_order.before(&statement) {
                    unsent_bytes += self.convert(&earlier)?;
                    if unsent_bytes >= STRIDE_BYTES {
                        unsent_bytes = 0;
                        self.send(BATCH_BYTES)?;
                    }
                }
                unsent_bytes += self.convert(&statement)?;
            }
            if unsent_bytes >= STRIDE_BYTES {
                unsent_bytes = 0;
                // SQLite copies the rows of a huge instance, so its text is let go first.
                reader.shrink();
                self.send(BATCH_BYTES)?;
                let share = reader.bytes_read() as f64 / self.text_bytes as f64;
                self.outbox
                    .progress(first_pass::SHARE + (1.0 - first_pass::SHARE) * share)?;
            }
        }
        self.send(0)
    }

    /// Gives the statement's length.
    fn convert(&mut self, statement: &Statement<'_>) -> Result<usize, Stop> {
        let at_line = |kind: ReadErrorKind| self.input.error(Some(statement.line), kind);
        self.converter.statement(statement).map_err(at_line)?;
        Ok(statement.bytes().len())
    }

    /// Sends the rows of the tables that have at least `least_bytes` of them.
    fn send(&mut self, least_bytes: usize) -> Result<(), Stop> {
        if self.strictness == Strictness::Strict && self.converter.problems > 0 {
            let problems = std::mem::take(&mut self.converter.examples);
            return Err(Error::Refused { problems }.into());
        }
        self.outbox.send_rows(self.converter.rows.take(least_bytes))
    }
}
