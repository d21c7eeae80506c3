//! Puts instances in the order of their numbers, as far as a bounded memory allows.
//!
//! SQLite appends rows quickly and fills its pages. A row that arrives late splits a full page.

use std::ops::Range;

use crate::part21::Statement;

/// The most memory that the copies may take.
const BUDGET_BYTES: usize = 16 << 20;

/// Instances that stand after one with a higher number. The first pass copies them. The second
/// converts each copy when its number comes up, and skips the original.
#[derive(Default)]
pub(super) struct OutOfOrder {
    text: Vec<u8>,
    /// In the order of the file during the first pass, and by number after it.
    copies: Vec<Copied>,
    /// Where each stands among the file's statements.
    places: Vec<u64>,
    highest_number: i64,
    /// Whether the budget is spent, or another section has begun.
    is_closed: bool,
    next_copy: usize,
    next_place: usize,
}

struct Copied {
    number: i64,
    line: u64,
    text: Range<usize>,
}

impl OutOfOrder {
    /// Notes the plain instance at `place`, which is the first to define its number.
    pub fn note(&mut self, place: u64, number: i64, statement: &Statement<'_>) {
        if number >= self.highest_number {
            self.highest_number = number;
            return;
        }
        let start = self.text.len();
        let end = start + statement.bytes().len();
        self.is_closed |=
            end + self.copies.len() * (size_of::<Copied>() + size_of::<u64>()) > BUDGET_BYTES;
        if !self.is_closed {
            self.text.extend_from_slice(statement.bytes());
            self.copies.push(Copied {
                number,
                line: statement.line,
                text: start..end,
            });
            self.places.push(place);
        }
    }

    /// Stops copying at a further DATA section, since no instance may move to an earlier one.
    pub fn note_section(&mut self) {
        self.is_closed |= self.highest_number > 0;
    }

    /// Ends the first pass.
    pub fn sort(&mut self) {
        self.copies.sort_by_key(|copy| copy.number);
    }

    /// Whether the statement at `place` is converted from its copy. Places must come in order.
    pub fn has_copy(&mut self, place: u64) -> bool {
        let has_copy = self.places.get(self.next_place) == Some(&place);
        self.next_place += usize::from(has_copy);
        has_copy
    }

    /// The next copy, if its number is lower than that of `statement`.
    pub fn before(&mut self, statement: &Statement<'_>) -> Option<Statement<'_>> {
        let copy = self.copies.get(self.next_copy)?;
        let (number, _) = statement.plain_head()?;
        (copy.number < number).then(|| {
            self.next_copy += 1;
            Statement::plain_instance(copy.line, &self.text[copy.text.clone()])
        })
    }
}
