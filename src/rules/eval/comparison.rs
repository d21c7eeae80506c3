//! Equality and order (ISO 10303-11, 12.2).

use std::cmp::Ordering;

use super::{Evaluated, Evaluator};
use crate::express::ast::Operator;
use crate::rules::program::Expr;
use crate::rules::value::{LayoutId, Logical, Value};

impl Evaluator<'_, '_> {
    /// `:=:`, with the work on aggregates counted.
    pub(super) fn same(&mut self, a: &Value, b: &Value) -> Evaluated<Logical> {
        match (a, b) {
            (Value::Aggregate(a, _), Value::Aggregate(b, _)) => {
                self.spend(a.len())?;
                a.compare(b, |a, b| self.spend(1).and_then(|()| self.same(a, b)))
            }
            _ => Ok(a.same(b)),
        }
    }

    /// Value equality, `=`: instances are equal if their entities and explicit attributes are.
    #[inline]
    pub(super) fn equal(&mut self, a: &Value, b: &Value) -> Evaluated<Logical> {
        if a.layout().is_none() && a.as_aggregate().is_none() {
            return Ok(a.same(b));
        }
        if !self.compared.is_empty() {
            self.compared = Default::default();
        }
        self.equal_within(a, b)
    }

    fn equal_within(&mut self, a: &Value, b: &Value) -> Evaluated<Logical> {
        self.spend(1)?;
        if let (Value::Aggregate(a, _), Value::Aggregate(b, _)) = (a, b) {
            self.spend(a.len())?;
            return self.nested(|it| a.compare(b, |a, b| it.equal_within(a, b)));
        }
        let same = a.same(b);
        let (Some(layout), Some(other), Logical::False) = (a.layout(), b.layout(), same) else {
            return Ok(same);
        };
        if layout != other && self.layouts[layout].entities != self.layouts[other].entities {
            return Ok(Logical::False);
        }
        let (&Value::Stored(first, _), &Value::Stored(second, _)) = (a, b) else {
            return self.equal_attributes(layout, a, b);
        };
        if let Some(&known) = self.compared.get(&(first, second)) {
            return Ok(known);
        }
        // Instances that refer back to themselves are equal unless something else tells them apart.
        self.compared.insert((first, second), Logical::True);
        let verdict = self.equal_attributes(layout, a, b)?;
        self.compared.insert((first, second), verdict);
        Ok(verdict)
    }

    fn equal_attributes(&mut self, layout: LayoutId, a: &Value, b: &Value) -> Evaluated<Logical> {
        self.has_read_damage |= self.layouts[layout].is_unknown;
        self.nested(|it| {
            let mut verdict = Logical::True;
            for slot in 0..it.layouts[layout].slots.len() {
                if verdict != Logical::False && !it.layouts[layout].slots[slot].is_derived {
                    let (a, b) = (it.slot(a, slot)?, it.slot(b, slot)?);
                    verdict = verdict.min(it.equal_within(&a, &b)?);
                }
            }
            Ok(verdict)
        })
    }

    /// `<`, `<=`, `>` and `>=`. On aggregates, the two with `=` ask for a subset or a superset.
    pub(super) fn order(&mut self, a: &Value, operator: Operator, b: &Value) -> Evaluated<Logical> {
        if let (Value::Aggregate(a, _), Value::Aggregate(b, _)) = (a, b) {
            self.spend(a.len() + b.len())?;
            return Ok(match operator {
                Operator::LessEqual => a.is_within(b).into(),
                Operator::GreaterEqual => b.is_within(a).into(),
                _ => Logical::Unknown,
            });
        }
        let holds = |ordering: Ordering| match operator {
            Operator::Less => ordering.is_lt(),
            Operator::LessEqual => ordering.is_le(),
            Operator::Greater => ordering.is_gt(),
            _ => ordering.is_ge(),
        };
        Ok(self.ordering(a, b).map(holds).into())
    }

    fn ordering(&self, a: &Value, b: &Value) -> Option<Ordering> {
        match (a, b) {
            (Value::Integer(a, _), Value::Integer(b, _)) => Some(a.cmp(b)),
            (Value::Logical(a, _), Value::Logical(b, _)) => Some(a.cmp(b)),
            (Value::Text(a, _), Value::Text(b, _)) => Some(str::cmp(a, b)),
            (Value::Binary(a, _), Value::Binary(b, _)) => Some(a.cmp(b)),
            (Value::Item(a, a_tag), Value::Item(b, b_tag)) => {
                let program = self.program;
                let mut types = [a_tag, b_tag].into_iter().filter_map(|tag| tag.get());
                // A bare item that several enumerations have takes the type of the other.
                let by_type = types.find_map(|ty| {
                    let items = &program[program.mapping.alias_chain(ty).last()?].items;
                    let position = |item| items.iter().position(|it| it == item);
                    Some(position(a)?.cmp(&position(b)?))
                });
                by_type.or((a == b).then_some(Ordering::Equal))
            }
            _ => a.as_real()?.partial_cmp(&b.as_real()?),
        }
    }

    /// An interval is UNKNOWN if any of its operands is `?`, even where the other two decide it.
    pub(super) fn interval(
        &mut self,
        [low, item, high]: &[Expr; 3],
        [below, above]: [Operator; 2],
    ) -> Evaluated {
        let (low, item, high) = (
            self.evaluate(low)?,
            self.evaluate(item)?,
            self.evaluate(high)?,
        );
        if ![&low, &item, &high].into_iter().all(Value::exists) {
            return Ok(Logical::Unknown.into());
        }
        Ok(self
            .order(&low, below, &item)?
            .min(self.order(&item, above, &high)?)
            .into())
    }
}
