//! The built-in functions and procedures (ISO 10303-11, clauses 15 and 16).
//!
//! An argument that is `?`, of the wrong kind or out of range gives `?`, or UNKNOWN.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::format::format;
use super::{Evaluated, Evaluator};
use crate::mapping::Mapping;
use crate::rules::program::Builtin;
use crate::rules::value::{Aggregate, Logical, Value};

impl Evaluator<'_, '_> {
    pub(super) fn builtin_of_one(&mut self, builtin: Builtin, value: &Value) -> Evaluated {
        if let Value::Text(..) = value {
            self.spend(value.size().values as usize)?;
        }
        let aggregate = value.as_aggregate();
        let maths = |function: fn(f64) -> f64| value.as_real().map(function).map(Value::real);
        let result = match builtin {
            Builtin::Exists => Some(value.exists().into()),
            Builtin::SizeOf => aggregate.map(|it| Value::integer(it.len())),
            Builtin::LoIndex => aggregate.map(|it| Value::integer(it.first_index())),
            Builtin::HiIndex => aggregate
                .map(|it| Value::integer(i128::from(it.first_index()) + it.len() as i128 - 1)),
            Builtin::LoBound => aggregate.and_then(|it| it.bounds.lower).map(Value::integer),
            Builtin::HiBound => aggregate.and_then(|it| it.bounds.upper).map(Value::integer),
            Builtin::TypeOf => Some(self.type_of(value)),
            Builtin::RolesOf => Some(self.roles_of(value)?),
            Builtin::ValueUnique => Some(self.value_unique(aggregate)?.into()),
            Builtin::Odd => Some(Logical::from(value.as_integer().map(|it| it % 2 != 0)).into()),
            Builtin::Length => value
                .as_text()
                .map(|text| Value::integer(text.chars().count())),
            Builtin::BLength => match value {
                Value::Binary(bits, _) => Some(Value::integer(bits.len())),
                _ => None,
            },
            Builtin::Value => value.as_text().and_then(number),
            Builtin::Abs => match value {
                Value::Integer(integer, _) => Some(Value::integer(integer.unsigned_abs())),
                _ => maths(f64::abs),
            },
            Builtin::Acos => maths(f64::acos),
            Builtin::Asin => maths(f64::asin),
            Builtin::Cos => maths(f64::cos),
            Builtin::Exp => maths(f64::exp),
            Builtin::Log => maths(f64::ln),
            Builtin::Log2 => maths(f64::log2),
            Builtin::Log10 => maths(f64::log10),
            Builtin::Sin => maths(f64::sin),
            Builtin::Sqrt => maths(f64::sqrt),
            Builtin::Tan => maths(f64::tan),
            _ => None,
        };
        Ok(result.unwrap_or_default())
    }

    pub(super) fn builtin_of_several(
        &mut self,
        builtin: Builtin,
        mut arguments: Vec<Value>,
    ) -> Evaluated {
        let result = match (builtin, &mut arguments[..]) {
            // It lies between -π/2 and π/2, unlike the atan2 of other languages.
            (Builtin::Atan, [a, b]) => {
                (a.as_real().zip(b.as_real())).map(|(a, b)| Value::real((a / (b + 0.0)).atan()))
            }
            (Builtin::Format, [number, pattern]) => pattern
                .as_text()
                .and_then(|it| format(number, it))
                .map(Value::text),
            (Builtin::UsedIn, [used, role]) => {
                match role.as_text().map(|text| (text, self.program.role(text))) {
                    Some(("", _)) => Some(self.used_in(used, None)?),
                    Some((_, Some(role))) => Some(self.used_in(used, Some(role))?),
                    unknown => {
                        // Users that only the database's schema knows are there, but cannot be found.
                        let entity = unknown.and_then(|(text, _)| text.split('.').nth(1));
                        let is_in = |mapping: &Mapping| {
                            entity.is_some_and(|it| mapping.model.entity_named(it).is_some())
                        };
                        self.has_read_damage |=
                            is_in(self.reader.mapping()) && !is_in(&self.program.mapping);
                        Some(self.empty_bag.clone())
                    }
                }
            }
            (Builtin::ValueIn, [aggregate, value]) => {
                Some(self.value_in(aggregate.as_aggregate(), value)?.into())
            }
            (Builtin::Insert, [Value::Aggregate(list, tag), element, after]) => {
                self.spend(list.len())?;
                let position = after.as_integer().and_then(|it| usize::try_from(it).ok());
                position
                    .filter(|&it| it <= list.len() && element.exists())
                    .map(|position| {
                        Rc::make_mut(list).insert(position, element.clone());
                        Value::Aggregate(list.clone(), *tag)
                    })
            }
            (Builtin::Remove, [Value::Aggregate(list, tag), index]) => {
                self.spend(list.len())?;
                index
                    .as_integer()
                    .and_then(|it| list.position(it))
                    .map(|position| {
                        Rc::make_mut(list).remove(position);
                        Value::Aggregate(list.clone(), *tag)
                    })
            }
            _ => None,
        };
        self.within_limits(result.unwrap_or_default())
    }

    fn value_in(&mut self, aggregate: Option<&Aggregate>, value: &Value) -> Evaluated<Logical> {
        match aggregate {
            Some(aggregate) if value.exists() => self.any_equal(aggregate, value),
            _ => Ok(Logical::Unknown),
        }
    }

    fn any_equal(&mut self, elements: &[Value], value: &Value) -> Evaluated<Logical> {
        self.spend(elements.len())?;
        let mut found = Logical::False;
        for element in elements {
            found = found.max(self.equal(element, value)?);
            if found.is_true() {
                break;
            }
        }
        Ok(found)
    }

    fn value_unique(&mut self, aggregate: Option<&Aggregate>) -> Evaluated<Logical> {
        let Some(elements) = aggregate else {
            return Ok(Logical::Unknown);
        };
        self.spend(elements.len())?;
        // Simple values with distinct hashes are distinct, which spares comparing every pair.
        let mut hashes = FxHashSet::default();
        let is_simple = |value: &Value| value.layout().is_none() && value.as_aggregate().is_none();
        if elements
            .iter()
            .all(|it| is_simple(it) && it.identity_hash().is_some_and(|it| hashes.insert(it)))
        {
            return Ok(Logical::True);
        }
        let mut has_repeat = Logical::False;
        for (position, element) in elements.iter().enumerate() {
            has_repeat = has_repeat.max(match element {
                Value::Indeterminate => Logical::Unknown,
                _ => self.any_equal(&elements[..position], element)?,
            });
            if has_repeat.is_true() {
                break;
            }
        }
        Ok(!has_repeat)
    }
}

/// The number that a string spells as an EXPRESS literal, perhaps with a sign.
fn number(text: &str) -> Option<Value> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let integer = text.parse::<i64>().map(Value::integer);
    integer.or_else(|_| text.parse().map(Value::real)).ok()
}
