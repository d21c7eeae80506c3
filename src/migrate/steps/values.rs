//! Writes a step's value in Part 21 syntax, in the form that its new attribute wants.
//!
//! A value that cannot take that form is written as it is, and reported like any misfit.

use rustc_hash::FxHashSet;

use super::removal::is_nothing;
use crate::codec::{Plan, Signature, Slot};
use crate::mapping::Shape;
use crate::migrate::correspondence::Correspondence;
use crate::migrate::new_instance::{NewInstance, NewValue};
use crate::part21::is_word;
use crate::reader::{Datum, Real};
use crate::resolve::model::{Aggregate, AggregateKind, TypeId};
use crate::rules::Computed;

/// An instance that a step has made.
pub(in crate::migrate) struct Created {
    pub id: i64,
    pub plan: Plan,
    /// In Part 21 syntax.
    pub text: String,
}

pub(super) struct ValueWriter<'a> {
    pub correspondence: &'a Correspondence<'a>,
    /// That of the current file.
    pub base: i64,
    /// The highest `_id` that the current file uses.
    pub last_id: i64,
    pub created: Vec<Created>,
}

/// An error is the message for a constructed instance that the new schema has no place for.
type Written = Result<String, String>;

impl ValueWriter<'_> {
    /// An optional attribute is unset where it would be empty.
    pub fn attribute(&mut self, value: &Computed, slot: &Slot) -> Written {
        let new = self.correspondence.new;
        match is_nothing(value) && slot.optional {
            true => Ok("$".to_owned()),
            false => self.value(value, new.shape(&new.model[slot.attribute].ty)),
        }
    }

    fn value(&mut self, value: &Computed, shape: Shape<'_>) -> Written {
        let upper;
        let simple = match (value, shape) {
            (Computed::Indeterminate, _) => Datum::Unset,
            (Computed::Typed(name, inner), Shape::Select(_)) => return self.typed(name, inner),
            (Computed::Typed(_, inner), _) => return self.value(inner, shape),
            (Computed::Aggregate(items), Shape::Aggregate(it)) => return self.aggregate(items, it),
            (_, Shape::Aggregate(it)) => return self.aggregate(std::slice::from_ref(value), it),
            (Computed::Aggregate(items), _) => {
                let mut texts = self.elements(items, shape, false)?;
                texts.dedup();
                return Ok(match &texts[..] {
                    [] => "$".to_owned(),
                    [only] => only.clone(),
                    several => format!("({})", several.join(",")),
                });
            }
            (
                Computed::Entity {
                    entities,
                    attributes,
                },
                _,
            ) => Datum::Reference(self.create(entities, attributes)?),
            (Computed::Item(item), Shape::String(_)) => {
                upper = item.to_ascii_uppercase();
                Datum::String(&upper)
            }
            (Computed::Text(text), Shape::Enumeration(_)) if is_word(text) => {
                Datum::Enumeration(text)
            }
            (&Computed::Real(real), Shape::Integer) if real as i64 as f64 == real => {
                Datum::Integer(real as i64)
            }
            (&Computed::Integer(integer), Shape::Real) => Datum::Real(Real::Double(integer as f64)),
            (&Computed::Integer(integer), _) => Datum::Integer(integer),
            (&Computed::Real(real), _) if real.is_finite() => Datum::Real(Real::Double(real)),
            (Computed::Real(_), _) => Datum::Unset,
            (&Computed::Logical(truth), _) => Datum::Logical(truth),
            (&Computed::Reference(id), _) => Datum::Reference(id),
            (Computed::Text(text), _) => Datum::String(text),
            (Computed::Binary(digits), _) => Datum::Binary(digits),
            (Computed::Item(item), _) => Datum::Enumeration(item),
        };
        Ok(simple.to_text(self.base))
    }

    /// For an attribute of no known type, which held a plain list or a single value.
    pub fn without_type(&mut self, value: Computed, is_list: bool) -> Written {
        match is_list {
            true => Ok(format!(
                "({})",
                self.elements(&[value], Shape::Select(None), false)?
                    .join(",")
            )),
            false => self.value(&value, Shape::Select(None)),
        }
    }

    /// The new type that a name stands for, whichever schema the name is from.
    pub fn new_type(&self, name: &str) -> Option<TypeId> {
        let Correspondence { old, new, .. } = self.correspondence;
        let successor = || self.correspondence.ty(old.model.type_named(name)?);
        new.model.type_named(name).or_else(successor)
    }

    fn typed(&mut self, name: &str, inner: &Computed) -> Written {
        let new = self.correspondence.new;
        let (name, shape) = match self
            .new_type(name)
            .map(|it| (&new.model[it].name, new.shape_of(it)))
        {
            // A select is not named in a file; only its member is.
            Some((_, shape @ (Shape::Select(_) | Shape::Entity(_)))) => {
                return self.value(inner, shape);
            }
            Some((name, shape)) => (name.as_str(), shape),
            None => (name, Shape::Select(None)),
        };
        Ok(format!(
            "{}({})",
            name.to_ascii_uppercase(),
            self.value(inner, shape)?
        ))
    }

    fn aggregate(&mut self, items: &[Computed], aggregate: &Aggregate) -> Written {
        let element = self.correspondence.new.shape(&aggregate.element);
        let mut texts = self.elements(items, element, aggregate.optional)?;
        if aggregate.unique || aggregate.kind == AggregateKind::Set {
            let mut seen = FxHashSet::default();
            texts.retain(|it| seen.insert(it.clone()));
        }
        Ok(format!("({})", texts.join(",")))
    }

    /// An aggregate that stands where one element is wanted gives all of its own.
    fn elements(
        &mut self,
        items: &[Computed],
        shape: Shape<'_>,
        keeps_gaps: bool,
    ) -> Result<Vec<String>, String> {
        let mut texts = Vec::new();
        for item in items {
            match item {
                Computed::Indeterminate if !keeps_gaps => {}
                Computed::Aggregate(inner) if !matches!(shape, Shape::Aggregate(_)) => {
                    texts.extend(self.elements(inner, shape, keeps_gaps)?);
                }
                _ => texts.push(self.value(item, shape)?),
            }
        }
        Ok(texts)
    }

    /// Gives the `_id` of a new instance. The names may be those of either schema.
    fn create(
        &mut self,
        entities: &[String],
        attributes: &[(String, Computed)],
    ) -> Result<i64, String> {
        let (correspondence, new) = (self.correspondence, self.correspondence.new);
        let entity = |name: &String| {
            let found = (new.model.entity_named(name))
                .or_else(|| new.model.entity_named(&correspondence.keyword(name)));
            found.ok_or_else(|| format!("the new schema has no {name}"))
        };
        let entities: Vec<_> = entities.iter().map(entity).collect::<Result<_, _>>()?;
        let plan = Plan::new(new, Signature::of_entities(new, &entities, &[]));
        self.last_id = self.last_id.saturating_add(1);
        let id = self.last_id;
        let mut instance = NewInstance::blank(id - self.base, &plan);
        for (name, value) in attributes
            .iter()
            .filter(|(_, it)| *it != Computed::Indeterminate)
        {
            let slot = plan
                .slots()
                .find(|it| new.model[it.attribute].name.eq_ignore_ascii_case(name));
            let slot =
                slot.ok_or_else(|| format!("the new schema's {} has no {name}", plan.label))?;
            instance.set(slot.attribute, NewValue::Text(self.attribute(value, slot)?));
        }
        let text = instance.text();
        self.created.push(Created { id, plan, text });
        Ok(id)
    }
}
