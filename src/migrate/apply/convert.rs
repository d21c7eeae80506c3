//! Converts a value to its attribute's new type.
//!
//! Only what the opposite migration would undo is converted. Any other value stays as it is
//! written, and if it does not fit it is kept aside like a misfit in a file.

use crate::mapping::{Mapping, Shape};
use crate::migrate::compare::member_for;
use crate::migrate::correspondence::Correspondence;
use crate::part21::{Parser, Value, number};
use crate::resolve::model::{AttributeId, Named, Type, TypeId};

pub(super) struct Converter<'a> {
    pub forward: &'a Correspondence<'a>,
    backward: Correspondence<'a>,
}

impl<'a> Converter<'a> {
    pub fn new(forward: &'a Correspondence<'a>) -> Self {
        Self {
            forward,
            backward: forward.reversed(),
        }
    }

    /// Both the value and the result are in Part 21 syntax.
    pub fn convert(&self, from: AttributeId, to: AttributeId, value: &str) -> String {
        let (old, new) = (
            &self.forward.old.model[from].ty,
            &self.forward.new.model[to].ty,
        );
        let converted = self.forward.convert_text(old, new, value);
        // Putting on or taking off a list or a type's name is all that can be ambiguous.
        let is_rewrapped = converted.matches('(').count() != value.matches('(').count();
        if is_rewrapped && self.backward.convert_text(new, old, &converted) != value {
            value.to_owned()
        } else {
            converted
        }
    }
}

impl Correspondence<'_> {
    fn convert_text(&self, old: &Type, new: &Type, text: &str) -> String {
        let mut out = String::new();
        match Parser::default().parameter(text.as_bytes()) {
            Ok(value) => self.convert(old, new, value, &mut out),
            Err(_) => out.push_str(text),
        }
        out
    }

    fn convert(&self, old: &Type, new: &Type, value: Value<'_>, out: &mut String) {
        let (from, to) = (self.old.shape(old), self.new.shape(new));
        let deepens = self.new.innermost(to).0.cmp(&self.old.innermost(from).0);
        let typed = match (from, value) {
            (Shape::Select(_), Value::Typed(keyword, parameters)) => {
                self.old.model.type_named(keyword).zip(parameters.only())
            }
            _ => None,
        };
        let has_old_form = match value {
            Value::Unset | Value::Derived | Value::Other(_) => false,

            _ => has_form(self.old, from, value),
        };
        if !has_old_form {
            return value.write(None, out);
        }
        if let Some((member, inner)) = typed.filter(|_| !matches!(to, Shape::Select(_)))
            && member_for(self.old, from, self.new, new) == Some(member)
        {
            return self.convert(&named(member), new, inner, out);
        }
        if !matches!(from, Shape::Select(_) | Shape::Entity(_))
            && let Some(member) = member_for(self.new, to, self.old, old)
        {
            return self.convert_typed(old, member, value, out);
        }
        match (from, to, value) {
            // An empty list is at home at any depth.
            _ if deepens.is_ne() && has_form(self.new, to, value) => value.write(None, out),
            (_, Shape::Aggregate(aggregate), _) if deepens.is_gt() => {
                out.push('(');
                self.convert(old, &aggregate.element, value, out);
                out.push(')');
            }
            (Shape::Aggregate(aggregate), _, Value::List(items)) if deepens.is_lt() => {
                match items.only() {
                    None => value.write(None, out),
                    Some(only) => self.convert(&aggregate.element, new, only, out),
                }
            }
            (Shape::Aggregate(from), Shape::Aggregate(to), Value::List(items)) => {
                out.push('(');
                for (index, item) in items.enumerate() {
                    out.extend((index > 0).then_some(','));
                    self.convert(&from.element, &to.element, item, out);
                }
                out.push(')');
            }
            (Shape::Enumeration(items), _, Value::Enumeration(item)) => {
                Value::Enumeration(self.item(items, item)).write(None, out)
            }
            (Shape::Integer, Shape::Real, Value::Number(integer)) if integer.fits_real() => {
                integer.write_real(out)
            }
            (Shape::Real | Shape::Number, Shape::Integer, Value::Number(real)) => {
                match real.to_whole() {
                    Some(whole) => number::write_integer(whole, out),
                    None => value.write(None, out),
                }
            }
            _ => match typed.and_then(|(member, inner)| Some((member, self.ty(member)?, inner))) {
                Some((member, successor, inner)) => {
                    self.convert_typed(&named(member), successor, inner, out)
                }
                None => value.write(None, out),
            },
        }
    }

    fn convert_typed(&self, old: &Type, member: TypeId, value: Value<'_>, out: &mut String) {
        out.extend([&self.new.model[member].name.to_ascii_uppercase(), "("]);
        self.convert(old, &named(member), value, out);
        out.push(')');
    }
}

/// Whether lists, references, typed values and plain ones stand where `shape` has them.
fn has_form(mapping: &Mapping, shape: Shape<'_>, value: Value<'_>) -> bool {
    match (shape, value) {
        (Shape::Aggregate(aggregate), Value::List(mut items)) => {
            items.all(|item| has_form(mapping, mapping.shape(&aggregate.element), item))
        }
        (_, Value::Unset) => true,
        (Shape::Select(_), Value::Typed(..))
        | (Shape::Select(_) | Shape::Entity(_), Value::Reference(_)) => true,
        (Shape::Aggregate(_) | Shape::Entity(_), _)
        | (_, Value::List(_) | Value::Typed(..) | Value::Reference(_)) => false,
        _ => true,
    }
}

fn named(ty: TypeId) -> Type {
    Type::Named(Named::Type(ty))
}
