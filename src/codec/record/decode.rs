//! Turns an attribute's cells and link rows into a typed value.

use std::ops::RangeInclusive;

use serde_json::Value as Json;

use super::datum::{Node, Tree};
use crate::codec::rows::{Cell, Row};
use crate::mapping::{EMPTY_LIST, Link, Mapping, Shape, Storage, UNSET_LIST};
use crate::part21::number::{self, Number};
use crate::part21::{MAX_NESTING, is_binary, is_word};
use crate::resolve::model::{AttributeId, TypeId};

/// A value, or why cells that were edited in SQL hold none. The reason follows the attribute's name.
pub(super) type Decoded = Result<Node, &'static str>;

pub(super) struct Decoder<'a, 't> {
    pub mapping: &'a Mapping,
    /// The ids that the file owns, from its base.
    pub ids: &'a RangeInclusive<i64>,
    pub tree: &'t mut Tree,
}

/// The rows of a link table that share their positions before `level`.
#[derive(Clone, Copy)]
struct LinkRows<'r> {
    link: &'r Link,
    rows: Row<'r>,
    level: usize,
    /// Whether they are the items of a list that is itself the value of a select.
    in_member_list: bool,
}

impl<'a> Decoder<'a, '_> {
    /// `own` is the attribute's cells in its entity's row, and `links` its link rows in order.
    pub fn attribute(&mut self, attribute: AttributeId, own: Row<'_>, links: Row<'_>) -> Decoded {
        let mapping = self.mapping;
        let shape = || mapping.shape(&mapping.model[attribute].ty);
        match &mapping[attribute].storage {
            Storage::Value(_) => self.cell(shape(), own, 0),
            Storage::Reference(_) => self.target(own.integer(0)),
            Storage::Select { .. } => self.typed(own.text(1), |decoder, ty| {
                decoder.member(ty, own, 0, own.integer(2))
            }),
            Storage::Link(link) if !links.cells.is_empty() => {
                let all = LinkRows {
                    link,
                    rows: links,
                    level: 0,
                    in_member_list: false,
                };
                self.link_value(shape(), all)
            }
            Storage::Link(link) if link.depth > 0 && own.cell(0) != Cell::Null => {
                Ok(Node::Aggregate(Default::default()))
            }
            Storage::Link(_) => Ok(Node::Unset),
        }
    }

    fn link_value(&mut self, shape: Shape<'a>, group: LinkRows<'_>) -> Decoded {
        let LinkRows { link, rows, .. } = group;
        let (target, value, ty) = (1 + link.positions, 3 + link.positions, 4 + link.positions);
        let first = rows.slice(0..link.width());
        let is_single = rows.cells.len() == first.cells.len();
        let leaf = |decoder: &mut Self, ty: Option<TypeId>| match is_single {
            true => decoder.member(ty, first, value, first.integer(target)),
            false => Err("has several link rows for one value"),
        };
        match shape {
            Shape::Aggregate(aggregate) => {
                let is_marker = is_single
                    && first.cell(target) == Cell::Null
                    && first.cell(value) == Cell::Null;
                match first.integer(1 + group.level).filter(|_| is_marker) {
                    Some(EMPTY_LIST) => Ok(Node::Aggregate(Default::default())),
                    Some(UNSET_LIST) => Ok(Node::Unset),
                    _ => self.link_list(self.mapping.shape(&aggregate.element), group),
                }
            }
            Shape::Select(_) if !group.in_member_list => {
                self.typed(first.text(ty), |decoder, ty| {
                    let (mapping, depths) = (decoder.mapping, 1..=link.contents.list_depth);
                    let is_list = |&ty: &TypeId| {
                        !depths.is_empty() && depths.contains(&mapping.reference_list_depth(ty))
                    };
                    let items = LinkRows {
                        in_member_list: true,
                        ..group
                    };
                    match ty.filter(is_list) {
                        Some(list) => decoder.link_value(mapping.shape_of(list), items),
                        None => leaf(decoder, ty),
                    }
                })
            }
            _ => match first.text(value) {
                Some(json) => self.json(shape, json),
                None => leaf(self, None),
            },
        }
    }

    fn link_list(&mut self, element: Shape<'a>, group: LinkRows<'_>) -> Decoded {
        let (width, position) = (group.link.width(), 1 + group.level);
        let (opened, mut rest) = (self.tree.open(), group.rows);
        while !rest.cells.is_empty() {
            let rows = rest.cells.chunks(width);
            let together = rows.take_while(|row| row[position] == rest.cells[position]);
            let end = together.count() * width;
            let item = LinkRows {
                rows: rest.slice(0..end),
                level: group.level + 1,
                ..group
            };
            let item = self.link_value(element, item)?;
            self.tree.push(item);
            rest = rest.slice(end..rest.cells.len());
        }
        Ok(Node::Aggregate(self.tree.close(opened)))
    }

    /// Wraps what `inner` gives in each type that `path` names. `inner` is told the innermost.
    fn typed(
        &mut self,
        path: Option<&str>,
        inner: impl FnOnce(&mut Self, Option<TypeId>) -> Decoded,
    ) -> Decoded {
        let Some(path) = path else {
            return inner(self, None);
        };
        let mapping = self.mapping;
        let mut opened = smallvec::SmallVec::<[_; 2]>::new();
        for name in path.split('/') {
            let ty = mapping.type_called(name);
            let keyword = ty.map_or(name, |ty| &mapping.model[ty].name);
            if ty.is_none() && !is_word(keyword.strip_prefix('!').unwrap_or(keyword)) {
                return Err("has a type that is not a name");
            }
            if opened.len() > MAX_NESTING {
                return Err("has types that nest too deeply");
            }
            opened.push((self.tree.open_typed(keyword), ty));
        }
        let mut node = inner(self, opened.last().and_then(|&(_, ty)| ty))?;
        for (opened, ty) in opened.into_iter().rev() {
            self.tree.push(node);
            node = self.tree.close_typed(opened, ty);
        }
        Ok(node)
    }

    /// What a select holds: the cell `value` of `row`, or else `target`.
    fn member(
        &mut self,
        ty: Option<TypeId>,
        row: Row<'_>,
        value: usize,
        target: Option<i64>,
    ) -> Decoded {
        match (row.cell(value), target) {
            (Cell::Null, _) => self.target(target),
            (_, None) => {
                let shape = ty.map_or(Shape::Select(None), |ty| self.mapping.shape_of(ty));
                self.cell(shape, row, value)
            }
            (_, Some(_)) => Err("has both a value and a reference"),
        }
    }

    fn cell(&mut self, shape: Shape<'a>, row: Row<'_>, index: usize) -> Decoded {
        match (row.cell(index), row.text(index)) {
            (Cell::Null, _) => Ok(Node::Unset),
            (Cell::Integer(integer), _) => Ok(self.integer(shape, integer)),
            (Cell::Real(real), _) => finite(real),
            (_, Some(text)) if matches!(shape, Shape::Aggregate(_)) => self.json(shape, text),
            (_, Some(text)) => self.text(shape, text),
            (_, None) => Err("holds a blob, or text that is not UTF-8"),
        }
    }

    fn integer(&mut self, shape: Shape<'_>, integer: i64) -> Node {
        match (shape, integer) {
            (Shape::Boolean | Shape::Logical, 0 | 1) => Node::Logical(Some(integer == 1)),
            (Shape::Real, _) => Node::Digits(self.tree.add_text(|out| {
                number::write_integer(integer, out);
                out.push_str(".0");
            })),
            _ => Node::Integer(integer),
        }
    }

    fn text(&mut self, shape: Shape<'_>, text: &str) -> Decoded {
        let copy = |out: &mut String| out.push_str(text);
        match shape {
            Shape::Logical if text == "unknown" => Ok(Node::Logical(None)),
            Shape::Enumeration(_) if is_word(text) => Ok(self.tree.enumeration(text)),
            Shape::Enumeration(_) => Err("has an enumeration item that is not a name"),
            Shape::Binary(_) if is_binary(text) => Ok(Node::Binary(self.tree.add_text(copy))),
            _ => Ok(Node::String(self.tree.add_text(copy))),
        }
    }

    fn target(&self, id: Option<i64>) -> Decoded {
        match id {
            None => Ok(Node::Unset),
            Some(id) if self.ids.contains(&id) => Ok(Node::Reference(id)),
            Some(_) => Err("refers to an _id outside its own file"),
        }
    }

    fn json(&mut self, shape: Shape<'a>, text: &str) -> Decoded {
        let opened = self.tree.open();
        let is_real = matches!(self.mapping.innermost(shape).1, Shape::Real);
        if let Some((numbers, "")) = self.number_list(text, is_real, 0) {
            return Ok(numbers);
        }
        self.tree.abandon(opened);
        let json = serde_json::from_str(text).map_err(|_| "is not valid JSON")?;
        self.json_value(shape, &json)
    }

    /// The usual JSON, nested lists of numbers, without rounding a digit. Also gives what follows.
    fn number_list<'j>(
        &mut self,
        text: &'j str,
        is_real: bool,
        depth: usize,
    ) -> Option<(Node, &'j str)> {
        let mut text = text.strip_prefix('[').filter(|_| depth <= MAX_NESTING)?;
        let opened = self.tree.open();
        loop {
            let (item, rest) = if text.starts_with('[') {
                self.number_list(text, is_real, depth + 1)?
            } else {
                let end = text.bytes().position(|byte| matches!(byte, b',' | b']'))?;
                let number = Number::parse(&text[..end])?;
                let item = match is_real {
                    true => Node::Digits(self.tree.add_text(|out| number.write_real(out))),
                    false => self.tree.number(number),
                };
                (item, &text[end..])
            };
            self.tree.push(item);
            if let Some(rest) = rest.strip_prefix(']') {
                return Some((Node::Aggregate(self.tree.close(opened)), rest));
            }
            text = rest.strip_prefix(',')?;
        }
    }

    fn json_value(&mut self, shape: Shape<'a>, json: &Json) -> Decoded {
        let mapping = self.mapping;
        match json {
            Json::Null => Ok(Node::Unset),
            Json::Bool(truth) => Ok(Node::Logical(Some(*truth))),
            Json::Number(number) => match number.as_i64() {
                Some(integer) => Ok(self.integer(shape, integer)),
                None => finite(number.as_f64().unwrap_or(f64::NAN)),
            },
            Json::String(text) => self.text(shape, text),
            Json::Array(items) => {
                let element = match shape {
                    Shape::Aggregate(aggregate) => mapping.shape(&aggregate.element),
                    _ => shape,
                };
                let opened = self.tree.open();
                for item in items {
                    let item = self.json_value(element, item)?;
                    self.tree.push(item);
                }
                Ok(Node::Aggregate(self.tree.close(opened)))
            }
            Json::Object(_) => match (json["ref"].as_i64(), json["type"].as_str()) {
                (None, None) => Err("holds a JSON object with neither \"type\" nor \"ref\""),
                (None, name) => self.typed(name, |decoder, ty| {
                    let shape = ty.map_or(shape, |ty| mapping.shape_of(ty));
                    decoder.json_value(shape, &json["value"])
                }),
                (id, _) => self.target(id),
            },
        }
    }
}

fn finite(real: f64) -> Decoded {
    match real.is_finite() {
        true => Ok(Node::Double(real)),
        false => Err("is infinite"),
    }
}
