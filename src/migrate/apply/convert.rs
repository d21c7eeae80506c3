//! Converts a value to its attribute's new type.
//!
//! Only what the opposite migration would undo is converted. Any other value stays as it is
//! written, and if it does not fit it is kept aside like a misfit in a file.

use crate::mapping::{Mapping, Shape};
use crate::migrate::compatibility::member_for;
use crate::migrate::correspondence::Correspondence;
use crate::reader::{Datum, LoneValue};
use crate::resolve::model::{AttributeId, Named, Type, TypeId};

pub(super) struct Converter<'a> {
    pub forward: &'a Correspondence<'a>,
    backward: Correspondence<'a>,
}

/// The conversion of one value, in one direction.
struct Conversion<'a> {
    correspondence: &'a Correspondence<'a>,
    base: i64,
    text: String,
    /// Whether a list or a type's name was put on or taken off. Nothing else can be ambiguous.
    is_rewrapped: bool,
}

impl<'a> Converter<'a> {
    pub fn new(forward: &'a Correspondence<'a>) -> Self {
        let backward = forward.reversed();
        Self { forward, backward }
    }

    /// The new value in Part 21 syntax, for a file whose ids start at `base`.
    pub fn convert(
        &self,
        from: AttributeId,
        to: AttributeId,
        value: Datum<'_>,
        base: i64,
    ) -> String {
        let (old, new) = (
            &self.forward.old.model[from].ty,
            &self.forward.new.model[to].ty,
        );
        let there = Conversion::run(self.forward, old, new, value, base);
        if there.is_rewrapped {
            let converted = LoneValue::parse(self.forward.new, &there.text, base);
            let back = Conversion::run(&self.backward, new, old, converted.get(), base);
            if back.text != value.to_text(base) {
                return value.to_text(base);
            }
        }
        there.text
    }
}

impl<'a> Conversion<'a> {
    fn run(
        correspondence: &'a Correspondence<'a>,
        old: &Type,
        new: &Type,
        value: Datum<'_>,
        base: i64,
    ) -> Self {
        let mut conversion = Self {
            correspondence,
            base,
            text: String::new(),
            is_rewrapped: false,
        };
        conversion.value(old, new, value);
        conversion
    }

    fn value(&mut self, old: &Type, new: &Type, value: Datum<'_>) {
        let (before, after) = (self.correspondence.old, self.correspondence.new);
        let (from, to) = (before.shape(old), after.shape(new));
        let is_blank = matches!(value, Datum::Unset | Datum::Derived | Datum::Other(_));
        if is_blank || !has_form(before, from, value) {
            return value.write(self.base, &mut self.text);
        }
        let typed = match value {
            Datum::Typed(typed) => typed.ty.zip(typed.parameters.only()),
            _ => None,
        };
        if let Some((member, inner)) = typed.filter(|_| !matches!(to, Shape::Select(_)))
            && member_for(before, from, after, new) == Some(member)
        {
            self.is_rewrapped = true;
            return self.value(&named(member), new, inner);
        }
        if !matches!(from, Shape::Select(_) | Shape::Entity(_))
            && let Some(member) = member_for(after, to, before, old)
        {
            self.is_rewrapped = true;
            return self.typed(old, member, value);
        }
        let depth = after.innermost(to).0.cmp(&before.innermost(from).0);
        match (from, to, value) {
            // An empty list is valid at any depth.
            _ if depth.is_ne() && has_form(after, to, value) => {
                value.write(self.base, &mut self.text)
            }
            (_, Shape::Aggregate(to), _) if depth.is_gt() => {
                self.is_rewrapped = true;
                self.list(old, &to.element, [value]);
            }
            (Shape::Aggregate(from), _, Datum::Aggregate(items))
                if depth.is_lt() && items.len() == 1 =>
            {
                self.is_rewrapped = true;
                items.for_each(|only| self.value(&from.element, new, only));
            }
            (Shape::Aggregate(from), Shape::Aggregate(to), Datum::Aggregate(items))
                if depth.is_eq() =>
            {
                self.list(&from.element, &to.element, items);
            }
            _ => match typed.and_then(|(ty, inner)| Some((ty, self.correspondence.ty(ty)?, inner)))
            {
                Some((member, successor, inner)) => self.typed(&named(member), successor, inner),
                None => self.simple(from, to, value),
            },
        }
    }

    fn simple(&mut self, from: Shape<'_>, to: Shape<'_>, value: Datum<'_>) {
        /// Below this, a double holds every integer exactly.
        const EXACT: f64 = 1e15;
        let converted = match (from, to, value) {
            (Shape::Enumeration(items), _, Datum::Enumeration(item)) => {
                Datum::Enumeration(self.correspondence.item(items, item))
            }
            (Shape::Integer, Shape::Real, Datum::Integer(it)) if it as f64 as i128 == it.into() => {
                return self.text.push_str(&format!("{it}.0"));
            }
            // Comparing the bits keeps the sign of a zero.
            (Shape::Real | Shape::Number, Shape::Integer, Datum::Real(real))
                if real.get().abs() < EXACT
                    && (real.get() as i64 as f64).to_bits() == real.get().to_bits() =>
            {
                Datum::Integer(real.get() as i64)
            }
            _ => value,
        };
        converted.write(self.base, &mut self.text);
    }

    fn list<'v>(&mut self, old: &Type, new: &Type, items: impl IntoIterator<Item = Datum<'v>>) {
        self.text.push('(');
        for (index, item) in items.into_iter().enumerate() {
            self.text.extend((index > 0).then_some(','));
            self.value(old, new, item);
        }
        self.text.push(')');
    }

    fn typed(&mut self, old: &Type, member: TypeId, value: Datum<'_>) {
        let name = &self.correspondence.new.model[member].name;
        self.text.push_str(&name.to_ascii_uppercase());
        self.list(old, &named(member), [value]);
    }
}

/// Whether lists, references, typed values and plain ones stand where `shape` has them.
fn has_form(mapping: &Mapping, shape: Shape<'_>, value: Datum<'_>) -> bool {
    match (shape, value) {
        (Shape::Aggregate(aggregate), Datum::Aggregate(mut items)) => {
            items.all(|item| has_form(mapping, mapping.shape(&aggregate.element), item))
        }
        (_, Datum::Unset)
        | (Shape::Select(_), Datum::Typed(_))
        | (Shape::Select(_) | Shape::Entity(_), Datum::Reference(_)) => true,
        (Shape::Aggregate(_) | Shape::Entity(_), _)
        | (_, Datum::Aggregate(_) | Datum::Typed(_) | Datum::Reference(_)) => false,
        _ => true,
    }
}

fn named(ty: TypeId) -> Type {
    Type::Named(Named::Type(ty))
}
