//! The binary operators (ISO 10303-11, clause 12). Operands of the wrong kind count as `?`.

use std::rc::Rc;

use super::like::like;
use super::{Evaluated, Evaluator};
use crate::express::ast::Operator;
use crate::resolve::model::AggregateKind;
use crate::rules::value::{Aggregate, Logical, Tag, Value};

impl Evaluator<'_, '_> {
    pub(super) fn apply(&mut self, left: Value, operator: Operator, right: Value) -> Evaluated {
        let truth = match operator {
            Operator::Equal => self.equal(&left, &right)?,
            Operator::NotEqual => !self.equal(&left, &right)?,
            Operator::Same => self.same(&left, &right)?,
            Operator::NotSame => !self.same(&left, &right)?,
            Operator::Less | Operator::LessEqual | Operator::Greater | Operator::GreaterEqual => {
                self.order(&left, operator, &right)?
            }
            Operator::In => match right.as_aggregate() {
                Some(aggregate) => self
                    .spend(aggregate.search_cost())
                    .map(|()| aggregate.has(&left))?,
                None => Logical::Unknown,
            },
            Operator::Like => self.like(&left, &right)?,
            Operator::And => left.truth().min(right.truth()),
            Operator::Or => left.truth().max(right.truth()),
            Operator::Xor => left.truth().xor(right.truth()),
            Operator::Combine => return self.combine(&left, &right),
            _ if left.as_real().is_some() && right.as_real().is_some() => {
                return Ok(arithmetic(&left, operator, &right));
            }
            _ if !left.exists() || !right.exists() => return Ok(Value::Indeterminate),
            _ => {
                let value = self.gather(left, operator, right)?;
                return self.within_limits(value);
            }
        };
        Ok(truth.into())
    }

    fn like(&mut self, text: &Value, pattern: &Value) -> Evaluated<Logical> {
        let (Value::Text(text, _), Some(pattern)) = (text, pattern.as_text()) else {
            return Ok(Logical::Unknown);
        };
        self.spend(text.len().saturating_mul(pattern.len()) / 64)?;
        let is_alike = like(text, pattern)
            || text
                .under_schema_of(pattern)
                .is_some_and(|it| like(&it, pattern));
        Ok(is_alike.into())
    }

    /// `+`, `-` and `*` on strings, binaries and aggregates.
    fn gather(&mut self, left: Value, operator: Operator, right: Value) -> Evaluated {
        if operator == Operator::Add
            && let Value::Aggregate(aggregate, _) = left
        {
            return self.union(aggregate, right);
        }
        self.spend(left.size().values as usize + right.size().values as usize)?;
        Ok(match (left, operator, right) {
            (Value::Text(a, _), Operator::Add, Value::Text(b, _)) => {
                Value::text([&a[..], &b].concat())
            }
            (Value::Binary(a, _), Operator::Add, Value::Binary(b, _)) => {
                Value::binary([&a[..], &b].concat())
            }
            (element, Operator::Add, Value::Aggregate(aggregate, _))
                if aggregate.is_unordered() =>
            {
                self.union(aggregate, element)?
            }
            (element, Operator::Add, Value::Aggregate(mut list, _)) => {
                Rc::make_mut(&mut list).insert(0, element);
                Value::Aggregate(list, Tag::NONE)
            }
            (Value::Aggregate(a, _), Operator::Multiply, Value::Aggregate(b, _)) => {
                a.intersection(&b).into()
            }
            (Value::Aggregate(a, _), Operator::Subtract, Value::Aggregate(b, _))
                if !a.takes_as_element(&b) =>
            {
                a.difference(&b).into()
            }
            (Value::Aggregate(a, _), Operator::Subtract, element) => a
                .difference(&Aggregate::new(Some(AggregateKind::Bag), vec![element]))
                .into(),
            _ => Value::Indeterminate,
        })
    }

    fn union(&mut self, mut left: Rc<Aggregate>, right: Value) -> Evaluated {
        let copying = if Rc::strong_count(&left) > 1 {
            left.len()
        } else {
            0
        };
        self.spend(1 + copying + if left.is_set() { left.search_cost() } else { 0 })?;
        match &right {
            Value::Aggregate(other, _) if !left.takes_as_element(other) => {
                self.spend(other.len())?;
                if left.kind.is_none() && !other.is_array() {
                    left = Rc::new(Aggregate::collect(other.kind, left.iter().cloned()));
                }
                other
                    .iter()
                    .for_each(|element| Rc::make_mut(&mut left).add(element.clone()));
            }
            _ => Rc::make_mut(&mut left).add(right),
        }
        Ok(Value::Aggregate(left, Tag::NONE))
    }
}

/// What has no result, such as a division by zero, gives `?`. An integer that overflows becomes a real.
#[inline]
pub(super) fn arithmetic(left: &Value, operator: Operator, right: &Value) -> Value {
    if let (&Value::Integer(a, _), &Value::Integer(b, _)) = (left, right) {
        let exact = match operator {
            Operator::Add => a.checked_add(b),
            Operator::Subtract => a.checked_sub(b),
            Operator::Multiply => a.checked_mul(b),
            Operator::Power if (a, b) != (0, 0) => b.try_into().ok().and_then(|b| a.checked_pow(b)),
            _ => None,
        };
        if let Some(exact) = exact {
            return Value::integer(exact);
        }
    }
    let result = left
        .as_real()
        .zip(right.as_real())
        .and_then(|(a, b)| match operator {
            Operator::Add => Some(Value::real(a + b)),
            Operator::Subtract => Some(Value::real(a - b)),
            Operator::Multiply => Some(Value::real(a * b)),
            Operator::Divide => Some(Value::real(a / b)),
            Operator::Power if (a, b) != (0.0, 0.0) => Some(Value::real(a.powf(b))),
            Operator::Div => Some(Value::integer(floor_division(left, right)?.0)),
            Operator::Mod => Some(Value::integer(floor_division(left, right)?.1)),
            _ => None,
        });
    result.unwrap_or_default()
}

/// The quotient and remainder of the operands without their fractions. The remainder has the
/// divisor's sign.
fn floor_division(left: &Value, right: &Value) -> Option<(i64, i64)> {
    let whole = |value: &Value| {
        value
            .as_integer()
            .or_else(|| Value::real(value.as_real()?.trunc()).as_integer())
    };
    let (a, b) = (whole(left)?, whole(right)?);
    let (quotient, remainder) = (a.checked_div(b)?, a.checked_rem(b)?);
    Some(if remainder != 0 && (remainder < 0) != (b < 0) {
        (quotient - 1, remainder + b)
    } else {
        (quotient, remainder)
    })
}
