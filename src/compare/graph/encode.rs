//! Encodes values, adding what only the schema knows: which lists are sets, and what a real measures.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bytes::{self, push_tagged, push_text};
use super::written::{Written, WrittenValue};
use crate::mapping::{Mapping, Shape};
use crate::part21::string;
use crate::resolve::model::{Named, Type};

/// What the schema expects of a value.
pub(super) enum Form {
    /// With the index of its measure.
    Real(u64),
    /// An integer or a real, with the index of its measure.
    Number(u64),
    Integer,
    Enumeration,
    Aggregate {
        is_ordered: bool,
        item: Box<Form>,
    },
    Other,
}

pub(super) struct Encoder<'a> {
    mapping: &'a Mapping,
    /// What to subtract from a reference to get a number within the file.
    pub base: i64,
    /// The defined types that reals have. The first is for those that have none.
    pub measures: Vec<String>,
    /// The types that values of selects name.
    pub keywords: Vec<Arc<str>>,
    /// Each keyword as written, with its index in `keywords`.
    typed: FxHashMap<String, (u64, Rc<Form>)>,
    text: String,
}

impl<'a> Encoder<'a> {
    pub fn new(mapping: &'a Mapping) -> Self {
        Self {
            mapping,
            base: 0,
            measures: vec![String::new()],
            keywords: Vec::new(),
            typed: FxHashMap::default(),
            text: String::new(),
        }
    }

    pub fn form(&mut self, ty: &Type) -> Form {
        match self.mapping.shape(ty) {
            Shape::Real => Form::Real(self.measure(ty)),
            Shape::Number => Form::Number(self.measure(ty)),
            Shape::Integer => Form::Integer,
            Shape::Enumeration(_) => Form::Enumeration,
            shape @ Shape::Aggregate(aggregate) => Form::Aggregate {
                is_ordered: shape.is_ordered(),
                item: Box::new(self.form(&aggregate.element)),
            },
            _ => Form::Other,
        }
    }

    pub fn value<'v>(&mut self, value: impl WrittenValue<'v>, form: &Form, out: &mut Vec<u8>) {
        match value.view() {
            Written::Unset => out.push(bytes::UNSET),
            Written::Integer(integer) => match form {
                Form::Real(measure) => push_real(integer as f64, *measure, out),
                _ => push_integer(integer, out),
            },
            Written::Real(real) => match form {
                Form::Real(measure) | Form::Number(measure) => push_real(real, *measure, out),
                Form::Integer if real.fract() == 0.0 && real.abs() < 1e15 => {
                    push_integer(real as i64, out)
                }

                _ => push_real(real, 0, out),
            },
            Written::Text(text) => push_text(bytes::TEXT, text, out),
            Written::Escaped(literal) => {
                self.text.clear();
                string::unescape(literal, None, &mut self.text);
                push_text(bytes::TEXT, &self.text, out);
            }
            Written::Word(word) => {
                word.clone_into(&mut self.text);
                self.text.make_ascii_lowercase();
                let word = match (form, self.text.as_str()) {
                    (Form::Enumeration, item) => item,
                    (_, "t") => "true",
                    (_, "f") => "false",
                    (_, "u") => "unknown",
                    (_, word) => word,
                };
                push_text(bytes::WORD, word, out);
            }
            Written::Reference(id) => {
                push_tagged(bytes::REFERENCE, id.wrapping_sub(self.base) as u64, out);
            }
            Written::List(items) => self.list(items, form, out),
            Written::Typed(keyword, mut parameters) => {
                let (index, form) = self.keyword(keyword);
                push_tagged(bytes::TYPED, index, out);
                match parameters.len() {
                    1 => parameters
                        .next()
                        .into_iter()
                        .for_each(|it| self.value(it, &form, out)),
                    _ => self.list(parameters, &Form::Other, out),
                }
            }
        }
    }

    fn list<'v>(
        &mut self,
        items: impl ExactSizeIterator<Item = impl WrittenValue<'v>>,
        form: &Form,
        out: &mut Vec<u8>,
    ) {
        let (tag, item_form) = match form {
            Form::Aggregate {
                is_ordered: true,
                item,
            } => (bytes::LIST, &**item),
            Form::Aggregate { item, .. } => (bytes::SET, &**item),
            _ => (bytes::LIST, &Form::Other),
        };
        push_tagged(tag, items.len() as u64, out);
        items.for_each(|item| self.value(item, item_form, out));
    }

    /// A positive length measures what a length does, so the last type of a chain counts.
    fn measure(&mut self, ty: &Type) -> u64 {
        let Type::Named(Named::Type(id)) = ty else {
            return 0;
        };
        let base = self.mapping.alias_chain(*id).last().unwrap_or(*id);
        let name = self.mapping.name(Named::Type(base));
        let index = self.measures.iter().position(|known| known == name);
        index.unwrap_or_else(|| {
            self.measures.push(name.to_owned());
            self.measures.len() - 1
        }) as u64
    }

    fn keyword(&mut self, keyword: &str) -> (u64, Rc<Form>) {
        if let Some(known) = self.typed.get(keyword) {
            return known.clone();
        }
        let (name, form) = match self.mapping.type_of_keyword(keyword).map(Named::Type) {
            Some(ty) => (self.mapping.name(ty).into(), self.form(&Type::Named(ty))),
            None => (keyword.to_lowercase().into(), Form::Other),
        };
        let entry = (self.keywords.len() as u64, Rc::new(form));
        self.keywords.push(name);
        self.typed.insert(keyword.to_owned(), entry.clone());
        entry
    }
}

fn push_integer(integer: i64, out: &mut Vec<u8>) {
    out.push(bytes::INTEGER);
    out.extend(integer.to_le_bytes());
}

fn push_real(real: f64, measure: u64, out: &mut Vec<u8>) {
    push_tagged(bytes::REAL, measure, out);
    out.extend(real.to_le_bytes());
}
