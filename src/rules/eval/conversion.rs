//! Gives values the types that they are declared with.

use std::rc::Rc;

use super::{Evaluated, Evaluator};
use crate::mapping::Shape;
use crate::reader::{Datum, Items};
use crate::resolve::model::{self, Bounds, Named, Type, TypeId};
use crate::rules::program::{Declared, DeclaredAggregate};
use crate::rules::value::{Aggregate, Logical, Tag, Value};

impl Evaluator<'_, '_> {
    /// A stored value. One that does not fit its type, or refers to nothing, is damage and gives `?`.
    pub(super) fn read(&mut self, datum: Datum<'_>, ty: &Type) -> Evaluated {
        let defined = match ty {
            Type::Named(Named::Type(id)) => Some(*id),
            _ => None,
        };
        self.read_as(datum, self.program.mapping.shape(ty), defined)
    }

    fn read_as(
        &mut self,
        datum: Datum<'_>,
        shape: Shape<'_>,
        defined: Option<TypeId>,
    ) -> Evaluated {
        let mapping = &self.program.mapping;
        let value = match (datum, shape) {
            (Datum::Reference(id), Shape::Entity(_) | Shape::Select(_)) => self.instance(id)?,
            (Datum::Typed(typed), Shape::Select(_)) => {
                let known = typed.ty.filter(|_| self.layouts.is_own_schema());
                match known.or_else(|| mapping.type_of_keyword(typed.keyword)) {
                    Some(id) => return self.read_as(typed.value(), mapping.shape_of(id), Some(id)),
                    None => None,
                }
            }
            (Datum::Typed(typed), _) => return self.read_as(typed.value(), shape, defined),
            (Datum::Aggregate(items), Shape::Aggregate(ty)) => {
                Some(self.read_aggregate(items, ty)?)
            }
            (_, Shape::Select(None)) => self.read_generic(datum)?,
            _ => self.read_simple(datum, shape),
        };
        self.has_read_damage |= value.is_none();
        let value = value.unwrap_or_default();
        Ok(match defined {
            Some(id) => value.tagged(id),
            None => value,
        })
    }

    fn read_simple(&self, datum: Datum<'_>, shape: Shape<'_>) -> Option<Value> {
        // Where the database's schema has no type for it, `.T.` is not told from an item.
        let word = || match datum {
            Datum::Enumeration(item) => Some(item),
            Datum::Logical(logical) => Some(logical.map_or("u", |it| if it { "t" } else { "f" })),
            _ => None,
        };
        Some(match (datum, shape) {
            (Datum::Integer(integer), Shape::Integer | Shape::Number) => Value::integer(integer),
            (Datum::Real(real), Shape::Integer) => {
                Value::integer(Value::real(real.get()).as_integer()?)
            }
            (Datum::Integer(_) | Datum::Real(_), Shape::Real | Shape::Number) => {
                Value::real(datum.as_real()?)
            }
            (Datum::String(text), Shape::String(_)) => Value::text(text),
            (Datum::Binary(digits), Shape::Binary(_)) => Value::binary(bits(digits)?),
            (_, Shape::Boolean | Shape::Logical) => match word()? {
                "t" => true.into(),
                "f" => false.into(),
                "u" if matches!(shape, Shape::Logical) => Logical::Unknown.into(),
                _ => return None,
            },
            (_, Shape::Enumeration(enumeration)) => {
                let item = word().filter(|word| enumeration.items.iter().any(|it| it == word))?;
                Value::Item(self.program.symbols.find(item)?, Tag::NONE)
            }
            _ => return None,
        })
    }

    /// A value of type GENERIC is whatever it looks like.
    fn read_generic(&mut self, datum: Datum<'_>) -> Evaluated<Option<Value>> {
        if let Datum::Aggregate(items) = datum {
            let elements = items.map(|item| self.read(item, &Type::Generic));
            return Ok(Some(
                Aggregate::new(None, elements.collect::<Evaluated<_>>()?).into(),
            ));
        }
        let shapes = [
            Shape::Number,
            Shape::String(None),
            Shape::Binary(None),
            Shape::Logical,
        ];
        let item = || {
            Some(Value::Item(
                self.program.symbols.find(datum.as_str()?)?,
                Tag::NONE,
            ))
        };
        Ok(shapes
            .into_iter()
            .find_map(|shape| self.read_simple(datum, shape))
            .or_else(item))
    }

    fn read_aggregate(&mut self, items: Items<'_>, ty: &model::Aggregate) -> Evaluated {
        self.spend(items.len())?;
        let mut elements = Vec::with_capacity(items.len());
        for item in items {
            elements.push(match item {
                Datum::Unset if ty.optional => Value::Indeterminate,
                _ => self.read(item, &ty.element)?,
            });
        }
        let mut aggregate = Aggregate::new(Some(ty.kind), elements);
        aggregate.bounds = ty.bounds;
        Ok(aggregate.into())
    }

    /// A value as a variable, parameter or result of this type holds it.
    #[inline]
    pub(super) fn convert(&mut self, value: Value, ty: &Declared) -> Evaluated {
        match (ty, &value) {
            (Declared::Aggregate(ty), Value::Aggregate(aggregate, _))
                if ty.kind.is_some() && ty.kind != aggregate.kind =>
            {
                self.convert_aggregate(aggregate, ty)
            }
            (Declared::Defined(id), _)
                if value.tag() == Tag::NONE && !self.program[*id].is_select =>
            {
                Ok(self
                    .convert(value, self.program.underlying(ty))?
                    .tagged(*id))
            }
            _ => Ok(value),
        }
    }

    fn convert_aggregate(
        &mut self,
        aggregate: &Rc<Aggregate>,
        ty: &DeclaredAggregate,
    ) -> Evaluated {
        self.spend(aggregate.len())?;
        let mut converted = Aggregate::new(ty.kind, Vec::with_capacity(aggregate.len()));
        for element in aggregate.iter() {
            converted.add(self.convert(element.clone(), &ty.element)?);
        }
        if let Some([lower, upper]) = &ty.bounds {
            converted.bounds = Bounds {
                lower: self.evaluate(lower)?.as_integer(),
                upper: self.evaluate(upper)?.as_integer(),
            };
        }
        converted.is_nested =
            matches!(self.program.underlying(&ty.element), Declared::Aggregate(_));
        Ok(converted.into())
    }
}

/// Part 21 writes a binary in hexadecimal, after a digit that counts the unused leading bits.
fn bits(digits: &str) -> Option<String> {
    let mut digits = digits.chars().map(|digit| digit.to_digit(16));
    let unused = digits.next()??;
    let all: Option<String> = digits
        .map(|digit| Some(format!("{:04b}", digit?)))
        .collect();
    Some(all?.get(unused as usize..)?.to_owned())
}
