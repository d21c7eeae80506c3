//! Converts a value to its attribute's new type.
//!
//! Only what the opposite migration would undo is converted. Any other value stays as it is
//! written, and if it does not fit it is kept aside like a misfit in a file.

use crate::mapping::Shape;
use crate::migrate::compare::member_for;
use crate::migrate::correspondence::Correspondence;
use crate::part21::{Value, number};
use crate::resolve::model::{Named, Type, TypeId};

impl Correspondence<'_> {
    pub(super) fn convert(&self, old: &Type, new: &Type, value: Value<'_>, out: &mut String) {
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
            Value::Typed(..) => matches!(from, Shape::Select(_)),
            _ => matches!(from, Shape::Aggregate(_)) == matches!(value, Value::List(_)),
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
            (_, Shape::Aggregate(aggregate), _) if deepens.is_gt() => {
                out.push('(');
                self.convert(old, &aggregate.element, value, out);
                out.push(')');
            }
            (Shape::Aggregate(aggregate), _, Value::List(items)) if deepens.is_lt() => {
                match items.only() {
                    None | Some(Value::Unset | Value::Derived | Value::Other(_)) => {
                        value.write(None, out)
                    }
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

fn named(ty: TypeId) -> Type {
    Type::Named(Named::Type(ty))
}
