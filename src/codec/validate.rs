//! Checks one instance against the schema. It decides nothing about storage.

use super::numbers::{Target, Targets};
use super::parameter::{Form, InFile, Parameter};
use super::plan::{Part, Plan, Slot, admits};
use super::record::Record;
use crate::mapping::{Mapping, Shape};
use crate::part21::{Instance, value_name};
use crate::problem::{Finding, ProblemKind, excerpt};
use crate::resolve::model::{Aggregate, AggregateKind, AttributeId, Named, Type, TypeId, Width};

pub(crate) struct Validator<'a> {
    pub mapping: &'a Mapping,
    pub targets: Targets<'a>,
    pub problems: &'a mut Vec<Finding>,
}

/// The attribute under check.
#[derive(Clone, Copy)]
struct Place<'a> {
    attribute: AttributeId,
    /// The type that it is being held to, for messages.
    ty: &'a Type,
    /// Where its problems start.
    first_problem: usize,
    /// The value is written as the original type, and held to a narrower one.
    is_redeclared: bool,
}

impl Validator<'_> {
    /// Checks an instance that was just parsed.
    pub fn instance(&mut self, plan: &Plan, instance: &Instance<'_>) {
        self.problems.extend_from_slice(&plan.findings);
        for (part, parameters) in plan.bind(instance) {
            if let Some(parameters) = parameters {
                self.part(part, parameters.len(), parameters);
            }
        }
    }

    /// Checks a stored instance, and finds what an import of its export would.
    pub fn record(&mut self, record: &Record) {
        self.problems.extend_from_slice(&record.ty.findings);
        for written in record.parts() {
            let values = InFile {
                stored: written.values,
                base: record.base,
            };
            self.part(written.part, values.len() + written.extras.len(), values);
        }
    }

    fn part<'v>(
        &mut self,
        part: &Part,
        count: usize,
        parameters: impl Iterator<Item: Parameter<'v>>,
    ) {
        if count != part.slots.len() && !part.entities.is_empty() {
            let message = format!(
                "{} has {count} values for {} attributes",
                part.keyword,
                part.slots.len()
            );
            self.problems
                .push(ProblemKind::AttributeCount.with(message));
        }
        for (slot, value) in part.slots.iter().zip(parameters) {
            self.slot(slot, value);
        }
    }

    fn slot<'v>(&mut self, slot: &Slot, value: impl Parameter<'v>) {
        let ty = &self.mapping.model[slot.attribute].ty;
        let place = Place {
            attribute: slot.attribute,
            ty,
            first_problem: self.problems.len(),
            is_redeclared: false,
        };
        match value.form() {
            Form::Derived if slot.derived => {}
            _ if slot.derived => self.report(place, ProblemKind::DerivedValue, || {
                format!("is derived, so it should be *, not {}", shown(value))
            }),
            Form::Unset if slot.optional => {}
            Form::Derived if slot.optional => self.report(place, ProblemKind::DerivedValue, || {
                "is * but is not derived".to_owned()
            }),
            Form::Unset | Form::Derived => self.report(place, ProblemKind::RequiredValue, || {
                format!("is required but is {}", shown(value))
            }),
            _ => {
                self.value(place, self.mapping.shape(ty), value);
                for ty in &slot.narrowed {
                    if self.problems.len() == place.first_problem {
                        self.value(
                            Place {
                                ty,
                                is_redeclared: true,
                                ..place
                            },
                            self.mapping.shape(ty),
                            value,
                        );
                    }
                }
            }
        }
    }

    fn value<'v>(&mut self, place: Place<'_>, shape: Shape<'_>, value: impl Parameter<'v>) {
        let fits = match (shape, value.form()) {
            (Shape::Real | Shape::Number, Form::Number) => true,
            (Shape::Integer, Form::Number) => {
                value.is_integer() || (place.is_redeclared && value.is_whole())
            }
            (Shape::Boolean, Form::Item(item)) => matches!(item, "T" | "F" | "t" | "f"),
            (Shape::Logical, Form::Item(item)) => {
                matches!(item, "T" | "F" | "U" | "t" | "f" | "u")
            }
            (Shape::String(width), Form::String(at_most)) => {
                if width.is_some_and(|width| width.fixed || at_most as u64 > width.size) {
                    self.width(place, width, value.characters(), "characters");
                }
                true
            }
            (Shape::Binary(width), Form::Binary(digits)) => {
                return self.binary(place, width, digits);
            }
            (Shape::Enumeration(enumeration), Form::Item(item)) => {
                if !enumeration
                    .items
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(item))
                {
                    self.mismatch(place, ProblemKind::EnumerationItem, || shown(value));
                }
                true
            }
            (Shape::Aggregate(aggregate), Form::List(items)) => {
                return self.aggregate(place, aggregate, items);
            }
            (Shape::Entity(_) | Shape::Select(_), Form::Reference(number)) => {
                return self.reference(place, shape, number);
            }
            // It names a value of the REFERENCE section, whose type only another file knows.
            (_, Form::Other(text)) if value_name(text).is_some() => true,
            (Shape::Select(None), _) => true,
            (Shape::Select(Some(select)), _) => return self.select(place, select, value),
            (_, Form::Typed(_, parameters)) if place.is_redeclared => match only(parameters) {
                Some(inner) => return self.value(place, shape, inner),
                None => false,
            },
            _ => false,
        };
        if !fits {
            let kind = if is_not_a_number(value) {
                ProblemKind::NotANumber
            } else {
                ProblemKind::ValueKind
            };
            self.mismatch(place, kind, || shown(value));
        }
    }

    fn reference(&mut self, place: Place<'_>, shape: Shape<'_>, number: i64) {
        match self.targets.get(number) {
            Target::Missing => self.report(place, ProblemKind::DanglingReference, || {
                format!("refers to #{number}, which is not in the file")
            }),
            Target::Instance(plan) if !admits(self.mapping, shape, plan) => {
                let kind = if matches!(shape, Shape::Entity(_)) {
                    ProblemKind::ReferenceType
                } else {
                    ProblemKind::SelectMember
                };
                self.mismatch(place, kind, || format!("#{number}, of type {}", plan.label));
            }
            _ => {}
        }
    }

    fn select<'v>(&mut self, place: Place<'_>, select: TypeId, value: impl Parameter<'v>) {
        let mapping = self.mapping;
        if let Form::Typed(keyword, parameters) = value.form()
            && let (Some(ty), Some(inner)) = (mapping.type_of_keyword(keyword), only(parameters))
            && mapping
                .alias_chain(ty)
                .any(|ty| ty == select || mapping.members(select).types.binary_search(&ty).is_ok())
        {
            let named = Type::Named(Named::Type(ty));
            self.value(
                Place {
                    ty: &named,
                    ..place
                },
                mapping.shape_of(ty),
                inner,
            );
        } else if matches!(value.form(), Form::Typed(..)) {
            self.mismatch(place, ProblemKind::SelectMember, || shown(value));
        } else if !place.is_redeclared {
            self.mismatch(place, ProblemKind::SelectMember, || {
                format!("{}, which does not name its type", shown(value))
            });
        }
    }

    fn aggregate<'v>(
        &mut self,
        place: Place<'_>,
        aggregate: &Aggregate,
        items: impl ExactSizeIterator<Item: Parameter<'v>> + Copy,
    ) {
        let (least, most) = aggregate.sizes();
        let size = items.len() as i64;
        if size < least || most.is_some_and(|most| size > most) {
            self.mismatch(place, ProblemKind::Bounds, || format!("{size} elements"));
        }
        if (aggregate.unique || aggregate.kind == AggregateKind::Set)
            && size > 1
            && let Some(repeated) = repeated(items)
        {
            self.report(place, ProblemKind::DuplicateElement, || {
                format!("holds {} more than once", excerpt(&repeated))
            });
        }
        let element = self.mapping.shape(&aggregate.element);
        for item in items {
            match item.form() {
                Form::Unset if aggregate.optional => {}
                Form::Unset => self.report(place, ProblemKind::RequiredValue, || {
                    "has $ among its elements".to_owned()
                }),
                _ => self.value(place, element, item),
            }
        }
    }

    fn binary(&mut self, place: Place<'_>, width: Option<Width>, digits: &str) {
        // The first digit counts the bits that pad the rest.
        match digits.as_bytes() {
            [padding @ b'0'..=b'3', rest @ ..] => self.width(
                place,
                width,
                (rest.len() * 4).saturating_sub(usize::from(padding - b'0')),
                "bits",
            ),
            _ => self.mismatch(place, ProblemKind::ValueKind, || {
                excerpt(&format!("\"{digits}\""))
            }),
        }
    }

    fn width(&mut self, place: Place<'_>, width: Option<Width>, length: usize, unit: &str) {
        if width.is_some_and(|width| {
            length as u64 > width.size || (width.fixed && length as u64 != width.size)
        }) {
            self.mismatch(place, ProblemKind::Bounds, || format!("{length} {unit}"));
        }
    }

    #[cold]
    fn mismatch(&mut self, place: Place<'_>, kind: ProblemKind, found: impl FnOnce() -> String) {
        let model = &self.mapping.model;
        self.report(place, kind, || {
            format!("should be {} but has {}", model.display(place.ty), found())
        });
    }

    /// Each bad reference is a problem. Other faults count once for an attribute, however long it is.
    #[cold]
    fn report(&mut self, place: Place<'_>, kind: ProblemKind, predicate: impl FnOnce() -> String) {
        let each = matches!(
            kind,
            ProblemKind::DanglingReference | ProblemKind::ReferenceType | ProblemKind::SelectMember
        );
        let kind = if place.is_redeclared {
            ProblemKind::RedeclaredType
        } else {
            kind
        };
        if each
            || !self.problems[place.first_problem..]
                .iter()
                .rev()
                .take(8)
                .any(|problem| problem.kind == kind)
        {
            self.problems.push(kind.with(format!(
                "{} {}",
                self.mapping.path(place.attribute),
                predicate()
            )));
        }
    }
}

fn shown<'v>(value: impl Parameter<'v>) -> String {
    excerpt(&value.text())
}

fn only<T>(mut items: impl ExactSizeIterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.len() == 0)
}

fn is_not_a_number<'v>(value: impl Parameter<'v>) -> bool {
    let (Form::Other(text) | Form::Typed(text, _)) = value.form() else {
        return false;
    };
    let text = text.trim_start_matches(['+', '-']).to_ascii_lowercase();
    ["nan", "inf", "1.#"]
        .iter()
        .any(|start| text.starts_with(start))
        || text.parse().is_ok_and(f64::is_infinite)
}

/// An element that occurs twice, as text.
fn repeated<'v>(items: impl ExactSizeIterator<Item: Parameter<'v>>) -> Option<String> {
    fn first_repeat<T: Ord>(mut all: Vec<T>) -> Option<T> {
        all.sort_unstable();
        let index = all.windows(2).position(|pair| pair[0] == pair[1])?;
        Some(all.swap_remove(index))
    }
    let (mut numbers, mut others) = (Vec::with_capacity(items.len()), Vec::new());
    for item in items {
        match item.form() {
            Form::Reference(number) => numbers.push(number),
            Form::Unset => {}
            _ => others.push(item.text()),
        }
    }
    first_repeat(numbers)
        .map(|number| format!("#{number}"))
        .or_else(|| first_repeat(others))
}
