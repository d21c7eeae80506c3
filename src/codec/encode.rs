//! Turns an instance into rows.
//!
//! Whatever fits a column goes there. When that is less than all of a value, the value also goes
//! to `_aside`, so that decoding gives back what was encoded.

use super::{
    Aside, AttributeName, Cell, Destination, Part, Plan, Reason, RowSet, Rows, Slot, Target,
    Targets, json,
};
use crate::mapping::{EMPTY_LIST, Link, Mapping, Shape, Storage, UNSET_LIST};
use crate::part21::number::Number;
use crate::part21::{Encoding, Instance, List, Value, string};
use crate::resolve::model::{AttributeId, Named};

pub(crate) struct Encoder<'a> {
    pub(super) mapping: &'a Mapping,
    targets: Targets<'a>,
    pub(super) base: i64,
    pub(super) encoding: Option<Encoding>,
    /// Whether the rows hold less than the current value.
    pub(super) lossy: bool,
}

/// A select's value, split over the columns that can hold it.
struct Selected<'a, 'v> {
    ty: Cell,
    value: Cell,
    target: Option<i64>,
    /// A member that is a list of references, which takes a row for each.
    list: Option<(Shape<'a>, Value<'v>)>,
}

/// Where in a link table the next row goes.
struct Cursor<'a> {
    link: &'a Link,
    id: i64,
    position: &'a mut [i64],
    rows: &'a mut Rows,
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
        }
    }

    /// Adds an instance's rows, except that of `_instance`.
    pub fn instance(&mut self, plan: &Plan, instance: &Instance<'_>, rows: &mut RowSet) {
        let id = self.base + instance.number;
        for (part, parameters) in plan.bind(instance) {
            self.part(id, part, parameters, rows);
        }
    }

    fn part(&mut self, id: i64, part: &Part, mut parameters: Option<List<'_>>, rows: &mut RowSet) {
        let mut slots = part.slots.iter();
        for &entity in &part.entities {
            rows.open(Destination::Mapped(entity.into()))
                .cells
                .push(Cell::Integer(id));
            for slot in slots.by_ref().take(self.mapping[entity].attributes.len()) {
                match parameters.as_mut().map(Iterator::next) {
                    Some(Some(value)) => self.slot(id, slot, value, rows),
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

    fn slot(&mut self, id: i64, slot: &Slot, value: Value<'_>, rows: &mut RowSet) {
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

    /// Appends the attribute's rows in its link table, if it has one.
    pub(super) fn link_rows(
        &mut self,
        id: i64,
        attribute: AttributeId,
        value: Value<'_>,
        rows: &mut Rows,
    ) {
        let Some(link) = self.mapping[attribute].storage.link() else {
            return;
        };
        let has_rows = match value {
            Value::List(items) if link.depth > 0 => items.len() > 0,
            Value::Unset => false,
            _ => link.depth == 0,
        };
        if has_rows {
            let (mut one, mut many) = ([0], Vec::new());
            many.resize(
                if link.positions > 1 {
                    link.positions
                } else {
                    0
                },
                0,
            );
            let position = if many.is_empty() {
                &mut one[..]
            } else {
                &mut many[..]
            };
            let shape = self.mapping.shape(&self.mapping.model[attribute].ty);
            self.link_items(
                &mut Cursor {
                    link,
                    id,
                    position,
                    rows,
                },
                0,
                shape,
                value,
                None,
            );
        }
    }

    /// `list` is the type of the select's member that holds `value`, once inside one.
    fn link_items(
        &mut self,
        cursor: &mut Cursor<'_>,
        level: usize,
        shape: Shape<'a>,
        value: Value<'_>,
        list: Option<Cell>,
    ) {
        let ty = list.unwrap_or(Cell::Null);
        match (shape, value) {
            (Shape::Aggregate(aggregate), Value::List(items)) if items.len() > 0 => {
                let element = self.mapping.shape(&aggregate.element);
                for (position, item) in (0..).zip(items) {
                    cursor.position[level] = position;
                    self.link_items(cursor, level + 1, element, item, list);
                }
                cursor.position[level] = 0;
            }
            (Shape::Aggregate(_), _) => {
                let is_empty = matches!(value, Value::List(_));
                self.lossy |= !is_empty && !matches!(value, Value::Unset);
                cursor.position[level] = if is_empty { EMPTY_LIST } else { UNSET_LIST };
                self.link_row(cursor, None, Cell::Null, ty);
                cursor.position[level] = 0;
            }
            (Shape::Select(_), Value::Typed(..)) if list.is_some() => {
                let tagged = cursor
                    .rows
                    .text_cell(|out| json::encode(self, shape, value, out));
                self.link_row(cursor, None, tagged, ty);
            }
            (Shape::Select(_), _) if list.is_none() => {
                let selected = self.select(value, cursor.link.contents.list_depth, cursor.rows);
                let is_plain = (selected.ty, selected.value) == (Cell::Null, Cell::Null);
                self.lossy |= !is_plain && !cursor.link.has_values();
                let is_blank = selected.target.is_none() && (is_plain || !cursor.link.has_values());
                match selected.list {
                    Some((shape, items)) => {
                        self.link_items(cursor, level, shape, items, Some(selected.ty))
                    }
                    None if is_blank && level == 0 => {}
                    None => self.link_row(cursor, selected.target, selected.value, selected.ty),
                }
            }
            _ => {
                let target = self.target(value);
                self.link_row(cursor, target, Cell::Null, ty);
            }
        }
    }

    fn link_row(&self, cursor: &mut Cursor<'_>, target: Option<i64>, value: Cell, ty: Cell) {
        let rows = &mut *cursor.rows;
        rows.cells.push(Cell::Integer(cursor.id));
        rows.cells
            .extend(cursor.position.iter().copied().map(Cell::Integer));
        rows.push_integers([self.id(target)]);
        if cursor.link.has_target_type {
            rows.push_text(match target.map(|number| self.targets.get(number)) {
                Some(Target::Instance(plan)) => Some(&plan.label),
                _ => None,
            });
        }
        if cursor.link.has_values() {
            rows.cells.extend([value, ty]);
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
            let ty = self.mapping.model.type_named(keyword);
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
    pub(super) fn cell(&mut self, shape: Shape<'a>, value: Value<'_>, rows: &mut Rows) -> Cell {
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
        let real = number.to_real();
        // SQLite drops the sign of a zero in a REAL column.
        self.lossy |= !number.fits_real() || (real == 0.0 && real.is_sign_negative());
        Cell::Real(real)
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

    /// NULL, which loses anything but `$`.
    pub(super) fn nothing(&mut self, value: Value<'_>) -> Cell {
        self.lossy |= !matches!(value, Value::Unset);
        Cell::Null
    }
}
