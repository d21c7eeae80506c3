//! Turns an instance into rows.
//!
//! Whatever fits a column goes there. When that is less than all of a value, the value also goes
//! to `_aside`, so that decoding gives back what was encoded.

mod json;
mod links;
mod usual;

use super::aside::{Aside, AttributeName, Reason};
use super::numbers::Targets;
use super::plan::{Part, Plan, Slot};
use super::rows::{Cell, Destination, RowSet, Rows};
use crate::mapping::{Link, Mapping, Shape, Storage};
use crate::part21::number::Number;
use crate::part21::{Encoding, Instance, List, Value, string};
use crate::resolve::model::{AttributeId, Named};

pub(crate) struct Encoder<'a> {
    mapping: &'a Mapping,
    targets: Targets<'a>,
    base: i64,
    encoding: Option<Encoding>,
    /// Whether the rows hold less than the current value.
    lossy: bool,
    /// Whether the instance has had a value that was not of its expected form.
    is_unusual: bool,
}

/// A select's value, split over the columns that can hold it.
struct Selected<'a, 'v> {
    ty: Cell,
    value: Cell,
    target: Option<i64>,
    /// A member that is a list of references, which takes a row for each.
    list: Option<(Shape<'a>, Value<'v>)>,
}

impl<'a> Encoder<'a> {
    /// The caller makes sure that `base` plus any number in the instance fits 64 bits.
    pub fn new(
        mapping: &'a Mapping,
        targets: Targets<'a>,
        base: i64,
        encoding: Option<Encoding>,
    ) -> Self {
        Self {
            mapping,
            targets,
            base,
            encoding,
            lossy: false,
            is_unusual: false,
        }
    }

    /// Adds an instance's rows, except that of `_instance`.
    pub fn instance(&mut self, plan: &Plan, instance: &Instance<'_>, rows: &mut RowSet) {
        let id = self.base + instance.number;
        self.is_unusual = !plan.findings.is_empty();
        for (part, parameters) in plan.bind(instance) {
            self.part(id, part, parameters, rows);
        }
    }

    /// Whether the last instance is known to be valid, so that the validator would find nothing.
    pub fn has_proved_valid(&self) -> bool {
        !self.is_unusual
    }

    fn part(&mut self, id: i64, part: &Part, mut parameters: Option<List<'_>>, rows: &mut RowSet) {
        self.is_unusual |= parameters.is_none_or(|values| values.len() != part.slots.len());
        let mut slots = part.slots.iter();
        for &entity in &part.entities {
            rows.open(Destination::Mapped(entity.into()))
                .cells
                .push(Cell::Integer(id));
            for slot in slots.by_ref().take(self.mapping[entity].attributes.len()) {
                match parameters.as_mut().map(Iterator::next) {
                    Some(Some(value)) => {
                        if self.usual(id, slot, value, rows).is_none() {
                            self.slot(id, slot, value, rows);
                        }
                    }
                    absent => {
                        self.attribute(id, slot.attribute, Value::Unset, rows);
                        if absent.is_some() {
                            self.set_aside(id, Reason::Omitted, slot.attribute, None, rows);
                        }
                    }
                }
            }
        }
        let reason = if part.entities.is_empty() {
            Reason::Unknown
        } else {
            Reason::Extra
        };
        for (position, value) in (part.slots.len() as i64..).zip(parameters.into_iter().flatten()) {
            let aside = Aside {
                reason,
                place: Some((part.keyword.clone(), position)),
                name: None,
                value: Some(value.to_text(self.encoding)),
            };
            aside.push(id, rows.open(Destination::Aside));
        }
    }

    #[inline(never)]
    fn slot(&mut self, id: i64, slot: &Slot, value: Value<'_>, rows: &mut RowSet) {
        self.is_unusual |= match value {
            Value::Derived => !slot.derived,
            Value::Unset => slot.derived || !slot.optional,
            _ => true,
        };
        self.lossy = false;
        match value {
            Value::Derived | Value::Unset => {
                self.attribute(id, slot.attribute, Value::Unset, rows);
                self.lossy = slot.derived != matches!(value, Value::Derived);
            }
            _ => self.attribute(id, slot.attribute, value, rows),
        }
        if self.lossy {
            self.set_aside(id, Reason::Misfit, slot.attribute, Some(value), rows);
        }
    }

    #[cold]
    fn set_aside(
        &self,
        id: i64,
        reason: Reason,
        attribute: AttributeId,
        value: Option<Value<'_>>,
        rows: &mut RowSet,
    ) {
        let name = Some(AttributeName::of(&self.mapping.model, attribute));
        let aside = Aside {
            reason,
            place: None,
            name,
            value: value.map(|value| value.to_text(self.encoding)),
        };
        aside.push(id, rows.open(Destination::Aside));
    }

    fn attribute(&mut self, id: i64, attribute: AttributeId, value: Value<'_>, rows: &mut RowSet) {
        if let Some(link) = self.mapping[attribute].storage.link() {
            self.link_rows(
                id,
                attribute,
                value,
                rows.open(Destination::Mapped(link.id)),
            );
        }
        self.own_cells(
            attribute,
            value,
            rows.open(Destination::Mapped(attribute.entity.into())),
        );
    }

    /// Appends the attribute's cells in its entity's row.
    pub(super) fn own_cells(&mut self, attribute: AttributeId, value: Value<'_>, rows: &mut Rows) {
        match (&self.mapping[attribute].storage, value) {
            (Storage::Value(_), _) => {
                let cell = self.cell(
                    self.mapping.shape(&self.mapping.model[attribute].ty),
                    value,
                    rows,
                );
                rows.cells.push(cell);
            }
            (Storage::Reference(_), _) => {
                let target = self.target(value);
                rows.push_integers([self.id(target)]);
            }
            (&Storage::Select { references }, _) => {
                let selected = self.select(value, 0, rows);
                rows.cells.extend([selected.value, selected.ty]);
                match references {
                    true => rows.push_integers([self.id(selected.target)]),
                    false => self.lossy |= selected.target.is_some(),
                }
            }
            (Storage::Link(Link { depth: 0, .. }), _) => {}
            (Storage::Link(_), Value::List(items)) => {
                rows.cells.push(Cell::Integer(items.len() as i64))
            }
            (Storage::Link(_), _) => rows.cells.push(self.nothing(value)),
        }
    }

    /// When one type's name wraps another's, the type cell has both, joined by a slash.
    fn select<'v>(
        &mut self,
        mut value: Value<'v>,
        list_depth: usize,
        rows: &mut Rows,
    ) -> Selected<'a, 'v> {
        let mut selected = Selected {
            ty: Cell::Null,
            value: Cell::Null,
            target: None,
            list: None,
        };
        let start = rows.text.len() as u32;
        while let Value::Typed(keyword, parameters) = value {
            let ty = self.mapping.type_of_keyword(keyword);
            let unknown = if ty.is_none() {
                keyword.to_ascii_lowercase()
            } else {
                String::new()
            };
            let Some(inner) = parameters
                .only()
                .filter(|_| ty.is_some() || self.mapping.type_called(&unknown).is_none())
            else {
                break;
            };
            rows.text.extend((selected.ty != Cell::Null).then_some('/'));
            rows.text
                .push_str(ty.map_or(&unknown, |ty| self.mapping.name(Named::Type(ty))));
            selected.ty = Cell::Text(start, rows.text.len() as u32);
            value = inner;
            match ty.map(|ty| {
                (
                    self.mapping.reference_list_depth(ty),
                    self.mapping.shape_of(ty),
                )
            }) {
                None | Some((_, Shape::Select(_) | Shape::Entity(_))) => continue,
                Some((depth, shape)) if (1..=list_depth).contains(&depth) => {
                    selected.list = Some((shape, value))
                }
                Some((_, shape)) => selected.value = self.cell(shape, value, rows),
            }
            return selected;
        }
        match value {
            Value::Reference(number) => selected.target = Some(number),
            Value::Number(_) => selected.value = self.cell(Shape::Number, value, rows),
            Value::String(_) => selected.value = self.cell(Shape::String(None), value, rows),
            _ => selected.value = self.nothing(value),
        }
        selected
    }

    /// A plain value, or an aggregate as JSON.
    fn cell(&mut self, shape: Shape<'a>, value: Value<'_>, rows: &mut Rows) -> Cell {
        match (shape, value) {
            (Shape::String(_), Value::String(literal)) => {
                rows.text_cell(|out| _ = string::unescape(literal, self.encoding, out))
            }
            (Shape::Aggregate(_), Value::List(_)) => {
                rows.text_cell(|out| json::encode(self, shape, value, out))
            }
            (Shape::Integer | Shape::Real | Shape::Number, Value::Number(number)) => {
                self.number(shape, number)
            }
            (Shape::Binary(_), Value::Binary(digits)) => rows.text_cell(|out| out.push_str(digits)),
            (Shape::Enumeration(_), Value::Enumeration(item)) => {
                rows.text_cell(|out| out.extend(item.chars().map(|it| it.to_ascii_lowercase())))
            }
            (Shape::Boolean | Shape::Logical, Value::Enumeration("T" | "t")) => Cell::Integer(1),
            (Shape::Boolean | Shape::Logical, Value::Enumeration("F" | "f")) => Cell::Integer(0),
            (Shape::Logical, Value::Enumeration("U" | "u")) => {
                rows.text_cell(|out| out.push_str("unknown"))
            }
            (_, Value::Typed(_, parameters)) => {
                let cell = parameters
                    .only()
                    .map_or(Cell::Null, |inner| self.cell(shape, inner, rows));
                self.lossy = true;
                cell
            }
            _ => self.nothing(value),
        }
    }

    fn number(&mut self, shape: Shape<'_>, number: Number<'_>) -> Cell {
        if let Some(integer) = number
            .to_integer()
            .filter(|_| !matches!(shape, Shape::Real))
        {
            return Cell::Integer(integer);
        }
        if matches!(shape, Shape::Integer) {
            self.lossy = true;
            return number.to_whole().map_or(Cell::Null, Cell::Integer);
        }
        self.lossy |= number.to_exact_real().is_none();
        Cell::Real(number.to_real())
    }

    fn target(&mut self, value: Value<'_>) -> Option<i64> {
        match value {
            Value::Reference(number) => Some(number),
            _ => {
                self.nothing(value);
                None
            }
        }
    }

    fn id(&self, number: Option<i64>) -> Option<i64> {
        number.map(|number| self.base.wrapping_add(number))
    }

    /// Gives NULL, and notes the loss unless the value is `$`.
    fn nothing(&mut self, value: Value<'_>) -> Cell {
        self.lossy |= !matches!(value, Value::Unset);
        Cell::Null
    }
}
