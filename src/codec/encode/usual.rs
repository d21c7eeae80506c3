//! Checks and stores, in one step, a value that has the form [`Expected`] of it.
//!
//! Nearly all values of a real file do, and an instance that has no other needs no validator.

use smallvec::SmallVec;

use super::Encoder;
use crate::codec::expected::{Expected, References, Referent};
use crate::codec::numbers::Target;
use crate::codec::plan::{Plan, Slot, admits};
use crate::codec::rows::{Cell, Destination, RowSet, Rows};
use crate::part21::{List, Value, number, string};

impl<'a> Encoder<'a> {
    /// Stores the value if it is as expected. Otherwise it leaves `rows` as they were.
    #[inline]
    pub(super) fn usual(
        &self,
        id: i64,
        slot: &Slot,
        value: Value<'_>,
        rows: &mut RowSet,
    ) -> Option<()> {
        let own_table = Destination::Mapped(slot.attribute.entity.into());
        let cell = match (&slot.expected, value) {
            (Expected::Nothing, _) => return None,
            (_, Value::Unset) if slot.optional => Cell::Null,
            (Expected::References(expected), Value::List(items)) => {
                let links = rows.open(Destination::Mapped(expected.table));
                or_undo(links, |links| self.references(id, expected, items, links))?;
                Cell::Integer(items.len() as i64)
            }
            (expected, _) => self.usual_cell(expected, value, rows.open(own_table))?,
        };
        rows.open(own_table).cells.push(cell);
        Some(())
    }

    #[inline]
    fn usual_cell(&self, expected: &Expected, value: Value<'_>, rows: &mut Rows) -> Option<Cell> {
        Some(match (expected, value) {
            // Escapes only make a literal longer than its text.
            (&Expected::Text { most_bytes }, Value::String(literal))
                if literal.len() as u64 <= most_bytes =>
            {
                rows.text_cell(|out| _ = string::unescape(literal, self.encoding, out))
            }
            (&Expected::Reference(referent), Value::Reference(number)) => {
                self.admitted(referent, number)?;
                Cell::Integer(self.base.wrapping_add(number))
            }
            (Expected::Real, Value::Number(number)) => Cell::Real(number.to_exact_real()?),
            (Expected::Integer, Value::Number(number)) => Cell::Integer(number.to_integer()?),
            (Expected::Boolean, Value::Enumeration(item @ ("T" | "F"))) => {
                Cell::Integer((item == "T").into())
            }
            (Expected::Item(items), Value::Enumeration(item)) => {
                let known = items
                    .iter()
                    .find(|known| known.eq_ignore_ascii_case(item))?;
                rows.text_cell(|out| out.push_str(known))
            }
            (Expected::Numbers { .. }, _) => {
                let start = rows.text.len() as u32;
                or_undo(rows, |rows| numbers(expected, value, &mut rows.text))?;
                Cell::Text(start, rows.text.len() as u32)
            }
            _ => return None,
        })
    }

    fn references(
        &self,
        id: i64,
        expected: &References,
        items: List<'_>,
        links: &mut Rows,
    ) -> Option<()> {
        expected
            .sizes
            .contains(&(items.len() as i64))
            .then_some(())?;
        let mut seen = SmallVec::<[i64; 16]>::new();
        for (position, item) in (0..).zip(items) {
            let Value::Reference(number) = item else {
                return None;
            };
            let target = self.admitted(expected.referent, number)?;
            links.cells.extend_from_slice(&[
                Cell::Integer(id),
                Cell::Integer(position),
                Cell::Integer(self.base.wrapping_add(number)),
            ]);
            if expected.has_target_type {
                links.push_text(Some(&target.label));
            }
            if expected.is_unique {
                seen.push(number);
            }
        }
        seen.sort_unstable();
        seen.windows(2).all(|pair| pair[0] != pair[1]).then_some(())
    }

    /// The type of the instance with this number, if a reference may lead to it.
    #[inline]
    fn admitted(&self, referent: Referent, number: i64) -> Option<&'a Plan> {
        match self.targets.get(number) {
            Target::Instance(plan) if admits(self.mapping, referent.shape(), plan) => Some(plan),
            _ => None,
        }
    }
}

/// Appends nested lists of numbers as JSON.
fn numbers(expected: &Expected, value: Value<'_>, out: &mut String) -> Option<()> {
    let (Expected::Numbers { sizes, element }, Value::List(items)) = (expected, value) else {
        return None;
    };
    sizes.contains(&(items.len() as i64)).then_some(())?;
    out.push('[');
    for (index, item) in items.enumerate() {
        if index > 0 {
            out.push(',');
        }
        match (&**element, item) {
            (Expected::Real, Value::Number(real)) => real.write_real(out),
            // A zero may have a sign to keep.
            (Expected::Integer, Value::Number(integer)) => match integer.to_integer()? {
                0 => integer.write(out),
                other => number::write_integer(other, out),
            },
            (element, _) => numbers(element, item, out)?,
        }
    }
    out.push(']');
    Some(())
}

/// Takes back what `append` added to `rows` if it fails.
#[inline]
fn or_undo(rows: &mut Rows, append: impl FnOnce(&mut Rows) -> Option<()>) -> Option<()> {
    let (cells, text) = (rows.cells.len(), rows.text.len());
    append(rows).or_else(|| {
        rows.cells.truncate(cells);
        rows.text.truncate(text);
        None
    })
}
