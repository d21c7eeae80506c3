//! References in aggregates and extensible selects, as the rows of a link table.

use smallvec::{SmallVec, smallvec};

use super::{Encoder, json};
use crate::codec::numbers::Target;
use crate::codec::rows::{Cell, Rows};
use crate::mapping::{EMPTY_LIST, Link, Shape, UNSET_LIST};
use crate::part21::Value;
use crate::resolve::model::AttributeId;

/// Where in a link table the next row goes.
struct Cursor<'a> {
    link: &'a Link,
    id: i64,
    position: SmallVec<[i64; 4]>,
    rows: &'a mut Rows,
}

impl<'a> Encoder<'a> {
    /// Appends the attribute's rows in its link table, if it has one.
    pub(in crate::codec) fn link_rows(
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
            let position = smallvec![0; link.positions];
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

    /// Appends the rows for `value`, which is `level` aggregates deep. If it lies inside a select's
    /// member that is itself a list, `list` is the name of that member's type.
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
}
