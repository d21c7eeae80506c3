//! Turns an attribute's cells and link rows back into Part 21 text.

use std::ops::RangeInclusive;

use serde_json::Value as Json;

use super::{Cell, Encoder, NumberMap, Plans, Row, Rows, Targets};
use crate::mapping::{EMPTY_LIST, Link, Mapping, Shape, SqlType, Storage, UNSET_LIST};
use crate::part21::number::Number;
use crate::part21::{Parser, is_binary, is_word, number, string};
use crate::resolve::model::{AttributeId, TypeId};

/// Why cells that were edited in SQL have no Part 21 form. It completes "the attribute ...".
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fault(pub &'static str);

pub(crate) struct Decoder<'a> {
    pub mapping: &'a Mapping,
    /// The ids that the file owns, from its base.
    pub ids: RangeInclusive<i64>,
}

impl<'a> Decoder<'a> {
    /// `own` is the attribute's cells in its entity's row, and `links` its rows in order.
    pub fn attribute(
        &self,
        attribute: AttributeId,
        own: Row<'_>,
        links: Row<'_>,
        out: &mut String,
    ) -> Result<(), Fault> {
        let shape = self.mapping.shape(&self.mapping.model[attribute].ty);
        match &self.mapping[attribute].storage {
            Storage::Value(_) => self.cell(shape, own, 0, out),
            Storage::Reference(_) => self.target(own.integer(0), out),
            Storage::Select { .. } => self.select(own.text(1), out, |ty, out| {
                self.member(ty, own, 0, own.integer(2), out)
            }),
            Storage::Link(link) if links.cells.is_empty() => {
                out.push_str(if link.depth > 0 && own.cell(0) != Cell::Null {
                    "()"
                } else {
                    "$"
                });
                Ok(())
            }
            Storage::Link(link) => self.link_items(link, 0, shape, links, false, out),
        }
    }

    /// What an attribute decodes to after `value`, in Part 21 syntax, is stored in it.
    pub fn as_stored(&self, attribute: AttributeId, value: &str) -> Option<String> {
        let targets = Targets {
            numbers: &NumberMap::default(),
            plans: &Plans::default(),
        };
        let mut encoder = Encoder::new(self.mapping, targets, *self.ids.start(), None);
        let (mut parser, mut own, mut links) =
            (Parser::default(), Rows::default(), Rows::default());
        let value = parser.parameter(value.as_bytes()).ok()?;
        encoder.own_cells(attribute, value, &mut own);
        encoder.link_rows(0, attribute, value, &mut links);
        if let (Storage::Value(SqlType::Real), [Cell::Real(real)]) =
            (&self.mapping[attribute].storage, &mut own.cells[..])
        {
            // As SQLite does, this turns a negative zero positive.
            *real += 0.0;
        }
        let mut text = String::new();
        self.attribute(attribute, own.all(), links.all(), &mut text)
            .ok()?;
        Some(text)
    }

    /// `rows` are those that share their positions before `level`.
    fn link_items(
        &self,
        link: &Link,
        level: usize,
        shape: Shape<'a>,
        rows: Row<'_>,
        in_list: bool,
        out: &mut String,
    ) -> Result<(), Fault> {
        let width = link.width();
        let (target, value, ty) = (1 + link.positions, 3 + link.positions, 4 + link.positions);
        let first = rows.slice(0..width);
        let is_single = rows.cells.len() == width;
        let leaf = |ty: Option<TypeId>, out: &mut String| match is_single {
            true => self.member(ty, first, value, first.integer(target), out),
            false => Err(Fault("has several link rows for one value")),
        };
        match shape {
            Shape::Aggregate(aggregate) => {
                let is_marker = is_single
                    && first.cell(target) == Cell::Null
                    && first.cell(value) == Cell::Null;
                match first.integer(1 + level).filter(|_| is_marker) {
                    Some(EMPTY_LIST) => out.push_str("()"),
                    Some(UNSET_LIST) => out.push('$'),
                    _ => self.link_list(
                        link,
                        level,
                        self.mapping.shape(&aggregate.element),
                        rows,
                        in_list,
                        out,
                    )?,
                }
                Ok(())
            }
            Shape::Select(_) if !in_list => self.select(first.text(ty), out, |ty, out| {
                match ty.filter(|&ty| {
                    (1..=link.contents.list_depth).contains(&self.mapping.reference_list_depth(ty))
                }) {
                    Some(list) => {
                        self.link_items(link, level, self.mapping.shape_of(list), rows, true, out)
                    }
                    None => leaf(ty, out),
                }
            }),
            _ => match first.text(value) {
                Some(tagged) => decode_json(self, shape, tagged, out),
                None => leaf(None, out),
            },
        }
    }

    fn link_list(
        &self,
        link: &Link,
        level: usize,
        element: Shape<'a>,
        mut rows: Row<'_>,
        in_list: bool,
        out: &mut String,
    ) -> Result<(), Fault> {
        let width = link.width();
        out.push('(');
        while !rows.cells.is_empty() {
            let together = rows
                .cells
                .chunks(width)
                .take_while(|row| row[1 + level] == rows.cells[1 + level])
                .count()
                * width;
            self.link_items(
                link,
                level + 1,
                element,
                rows.slice(0..together),
                in_list,
                out,
            )?;
            rows = rows.slice(together..rows.cells.len());
            out.push(if rows.cells.is_empty() { ')' } else { ',' });
        }
        Ok(())
    }

    /// Wraps what `inner` writes in each type that `path` names, and tells it the innermost.
    pub(super) fn select(
        &self,
        path: Option<&str>,
        out: &mut String,
        inner: impl FnOnce(Option<TypeId>, &mut String) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let names = || path.into_iter().flat_map(|path| path.split('/'));
        let mut innermost = None;
        for name in names() {
            innermost = self.open_type(name, out)?;
        }
        inner(innermost, out)?;
        out.extend(names().map(|_| ')'));
        Ok(())
    }

    fn open_type(&self, name: &str, out: &mut String) -> Result<Option<TypeId>, Fault> {
        let ty = self.mapping.type_called(name);
        let keyword = ty.map_or(name, |ty| &self.mapping.model[ty].name);
        if !is_word(keyword.strip_prefix('!').unwrap_or(keyword)) {
            return Err(Fault("has a type that is not a name"));
        }
        push_upper(keyword, out);
        out.push('(');
        Ok(ty)
    }

    fn member(
        &self,
        ty: Option<TypeId>,
        row: Row<'_>,
        value: usize,
        target: Option<i64>,
        out: &mut String,
    ) -> Result<(), Fault> {
        match (row.cell(value), target) {
            (Cell::Null, _) => self.target(target, out),
            (_, None) => self.cell(
                ty.map_or(Shape::Select(None), |ty| self.mapping.shape_of(ty)),
                row,
                value,
                out,
            ),
            (_, Some(_)) => Err(Fault("has both a value and a reference")),
        }
    }

    fn cell(
        &self,
        shape: Shape<'a>,
        row: Row<'_>,
        index: usize,
        out: &mut String,
    ) -> Result<(), Fault> {
        match (row.cell(index), row.text(index)) {
            (Cell::Null, _) => out.push('$'),
            (Cell::Integer(integer), _) => self.integer(shape, integer, out),
            (Cell::Real(real), _) => self.real(real, out)?,
            (_, Some(text)) if matches!(shape, Shape::Aggregate(_)) => {
                decode_json(self, shape, text, out)?
            }
            (_, Some(text)) => self.text(shape, text, out)?,
            (_, None) => return Err(Fault("holds a blob, or text that is not UTF-8")),
        }
        Ok(())
    }

    pub(super) fn integer(&self, shape: Shape<'_>, integer: i64, out: &mut String) {
        match (shape, integer) {
            (Shape::Boolean | Shape::Logical, 0) => out.push_str(".F."),
            (Shape::Boolean | Shape::Logical, 1) => out.push_str(".T."),
            _ => {
                number::write_integer(integer, out);
                out.extend(matches!(shape, Shape::Real).then_some(".0"));
            }
        }
    }

    pub(super) fn real(&self, real: f64, out: &mut String) -> Result<(), Fault> {
        number::write_real(real, out).ok_or(Fault("is infinite"))
    }

    pub(super) fn text(&self, shape: Shape<'_>, text: &str, out: &mut String) -> Result<(), Fault> {
        match shape {
            Shape::Logical if text == "unknown" => out.push_str(".U."),
            Shape::Enumeration(_) if is_word(text) => {
                out.push('.');
                push_upper(text, out);
                out.push('.');
            }
            Shape::Enumeration(_) => {
                return Err(Fault("has an enumeration item that is not a name"));
            }
            Shape::Binary(_) if is_binary(text) => out.extend(["\"", text, "\""]),
            _ => string::write(text, out),
        }
        Ok(())
    }

    fn target(&self, id: Option<i64>, out: &mut String) -> Result<(), Fault> {
        match id {
            Some(id) => self.reference(id, out)?,
            None => out.push('$'),
        }
        Ok(())
    }

    pub(super) fn reference(&self, id: i64, out: &mut String) -> Result<(), Fault> {
        if !self.ids.contains(&id) {
            return Err(Fault("refers to an _id outside its own file"));
        }
        out.push('#');
        number::write_integer(id - self.ids.start(), out);
        Ok(())
    }
}

fn push_upper(word: &str, out: &mut String) {
    let start = out.len();
    out.push_str(word);
    out[start..].make_ascii_uppercase();
}

fn decode_json<'a>(
    decoder: &Decoder<'a>,
    shape: Shape<'a>,
    text: &str,
    out: &mut String,
) -> Result<(), Fault> {
    let start = out.len();
    let is_real = matches!(decoder.mapping.innermost(shape).1, Shape::Real);
    if decode_numbers(text, is_real, out).is_some() {
        return Ok(());
    }
    out.truncate(start);
    let json = serde_json::from_str(text).map_err(|_| Fault("is not valid JSON"))?;
    decode_tree(decoder, shape, &json, out)
}

/// The usual case, nested lists of numbers, without building a tree or rounding a digit.
fn decode_numbers(mut text: &str, is_real: bool, out: &mut String) -> Option<()> {
    let mut depth = 0_usize;
    loop {
        while let Some(rest) = text.strip_prefix('[') {
            out.push('(');
            (text, depth) = (rest, depth + 1);
        }
        let (digits, rest) =
            text.split_at(text.bytes().position(|byte| byte == b',' || byte == b']')?);
        let number = Number::parse(digits).filter(|_| depth > 0)?;
        if is_real {
            number.write_real(out)
        } else {
            number.write(out)
        }
        text = rest;
        while let Some(rest) = text.strip_prefix(']') {
            out.push(')');
            (text, depth) = (rest, depth.checked_sub(1)?);
        }
        if depth == 0 {
            return text.is_empty().then_some(());
        }
        text = text.strip_prefix(',')?;
        out.push(',');
    }
}

fn decode_tree<'a>(
    decoder: &Decoder<'a>,
    shape: Shape<'a>,
    json: &Json,
    out: &mut String,
) -> Result<(), Fault> {
    let mapping = decoder.mapping;
    match json {
        Json::Null => out.push('$'),
        Json::Bool(truth) => decoder.integer(Shape::Boolean, i64::from(*truth), out),
        Json::Number(number) => match number.as_i64() {
            Some(integer) => decoder.integer(shape, integer, out),
            None => decoder.real(number.as_f64().unwrap_or(f64::NAN), out)?,
        },
        Json::String(text) => decoder.text(shape, text, out)?,
        Json::Array(items) => {
            let element = if let Shape::Aggregate(aggregate) = shape {
                mapping.shape(&aggregate.element)
            } else {
                shape
            };
            out.push('(');
            for (index, item) in items.iter().enumerate() {
                out.extend((index > 0).then_some(','));
                decode_tree(decoder, element, item, out)?;
            }
            out.push(')');
        }
        Json::Object(_) => match (json["ref"].as_i64(), json["type"].as_str()) {
            (Some(id), _) => decoder.reference(id, out)?,
            (None, Some(name)) => decoder.select(Some(name), out, |ty, out| {
                decode_tree(
                    decoder,
                    ty.map_or(shape, |ty| mapping.shape_of(ty)),
                    &json["value"],
                    out,
                )
            })?,
            (None, None) => {
                return Err(Fault(
                    "holds a JSON object with neither \"type\" nor \"ref\"",
                ));
            }
        },
    }
    Ok(())
}
