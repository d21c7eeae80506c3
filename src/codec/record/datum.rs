//! Typed values, as views of a flat list of nodes.

use std::fmt;

use crate::part21::number::{self, Number};
use crate::part21::string;
use crate::resolve::model::TypeId;

/// A stored value. It borrows from the record that holds it.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Datum<'a> {
    /// `$`
    Unset,
    /// `*`
    Derived,
    Integer(i64),
    Real(Real<'a>),
    /// With its escapes decoded.
    String(&'a str),
    /// Hexadecimal digits, of which the first counts the unused bits.
    Binary(&'a str),
    /// A BOOLEAN or a LOGICAL. `None` is UNKNOWN.
    Logical(Option<bool>),
    /// In lower case.
    Enumeration(&'a str),
    /// The `_id` of an instance, which may be missing.
    Reference(i64),
    Typed(Typed<'a>),
    Aggregate(Items<'a>),
    /// Text that is no Part 21 value, such as `-1.#IND`.
    Other(&'a str),
}

/// A real number.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Real<'a> {
    /// From a column. It is finite.
    Double(f64),
    /// From JSON or `_aside`, which keep more digits than a double has. An export copies them.
    Digits(&'a str),
}

/// A value of a select, with the name of its type.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Typed<'a> {
    /// `None` if the schema has no such type.
    pub ty: Option<TypeId>,
    /// In upper case.
    pub keyword: &'a str,
    /// Exactly one, unless the file was faulty.
    pub parameters: Items<'a>,
}

/// A sequence of values, and the iterator over those that are still to come.
#[derive(Clone, Copy)]
pub(crate) struct Items<'a> {
    tree: &'a Tree,
    span: Span,
}

/// The values of one instance. The items of each aggregate lie side by side in `nodes`.
#[derive(Debug, Clone, Default)]
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    pub text: String,
    /// The items of the aggregates that are still being built.
    pending: Vec<Node>,
}

/// A range of [`Tree::nodes`] or of [`Tree::text`].
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

/// A [`Datum`] with spans in place of borrowed text and items.
#[derive(Debug, Clone, Copy)]
pub(super) enum Node {
    Unset,
    Derived,
    Integer(i64),
    Double(f64),
    Digits(Span),
    String(Span),
    Binary(Span),
    Logical(Option<bool>),
    Enumeration(Span),
    Reference(i64),
    /// The span holds the keyword, as a string, and then the parameters.
    Typed(TypeId, Span),
    /// The same, with a keyword that names no type of the schema.
    UnknownType(Span),
    Aggregate(Span),
    Other(Span),
}

static NO_VALUES: Tree = Tree {
    nodes: Vec::new(),
    text: String::new(),
    pending: Vec::new(),
};

impl<'a> Datum<'a> {
    /// The value inside any names of types.
    pub fn untyped(mut self) -> Self {
        while let Self::Typed(typed) = self {
            self = typed.value();
        }
        self
    }

    pub fn as_reference(self) -> Option<i64> {
        match self.untyped() {
            Self::Reference(id) => Some(id),
            _ => None,
        }
    }

    /// A real or an integer.
    pub fn as_real(self) -> Option<f64> {
        match self.untyped() {
            Self::Real(real) => Some(real.get()),
            Self::Integer(integer) => Some(integer as f64),
            _ => None,
        }
    }

    /// A string or an enumeration item.
    pub fn as_str(self) -> Option<&'a str> {
        match self.untyped() {
            Self::String(text) | Self::Enumeration(text) => Some(text),
            _ => None,
        }
    }

    /// The items of an aggregate. Any other value has none.
    #[inline]
    pub fn items(self) -> Items<'a> {
        match self.untyped() {
            Self::Aggregate(items) => items,
            _ => NO_VALUES.items(Span::default()),
        }
    }

    /// Visits the `_id` of each reference in it, at any depth.
    pub fn each_reference(self, visit: &mut impl FnMut(i64)) {
        let items = match self {
            Self::Reference(id) => return visit(id),
            Self::Aggregate(items) => items,
            Self::Typed(typed) => typed.parameters,
            _ => return,
        };
        items.for_each(|item| item.each_reference(visit));
    }

    /// Appends it in Part 21 syntax, for a file whose ids start at `base`.
    pub fn write(self, base: i64, out: &mut String) {
        match self {
            Self::Unset => out.push('$'),
            Self::Derived => out.push('*'),
            Self::Integer(integer) => number::write_integer(integer, out),
            Self::Real(Real::Double(real)) => _ = number::write_real(real, out),
            Self::Real(Real::Digits(text)) | Self::Other(text) => out.push_str(text),
            Self::String(text) => string::write(text, out),
            Self::Binary(digits) => out.extend(["\"", digits, "\""]),
            Self::Logical(Some(true)) => out.push_str(".T."),
            Self::Logical(Some(false)) => out.push_str(".F."),
            Self::Logical(None) => out.push_str(".U."),
            Self::Enumeration(item) => {
                let start = out.len();
                out.extend([".", item, "."]);
                out[start..].make_ascii_uppercase();
            }
            Self::Reference(id) => {
                out.push('#');
                number::write_integer(id.wrapping_sub(base), out);
            }
            Self::Typed(typed) => {
                out.push_str(typed.keyword);
                write_list(typed.parameters, base, out);
            }
            Self::Aggregate(items) => write_list(items, base, out),
        }
    }

    pub fn to_text(self, base: i64) -> String {
        let mut text = String::new();
        self.write(base, &mut text);
        text
    }
}

pub(super) fn write_list<'a>(items: impl Iterator<Item = Datum<'a>>, base: i64, out: &mut String) {
    out.push('(');
    for (index, item) in items.enumerate() {
        if index > 0 {
            out.push(',');
        }
        item.write(base, out);
    }
    out.push(')');
}

impl Real<'_> {
    #[inline]
    pub fn get(self) -> f64 {
        match self {
            Self::Double(real) => real,
            Self::Digits(digits) => digits.parse().unwrap_or(f64::NAN),
        }
    }
}

impl<'a> Typed<'a> {
    /// The only parameter. With none or several, it has no value.
    pub fn value(self) -> Datum<'a> {
        self.parameters.only().unwrap_or(Datum::Unset)
    }
}

impl<'a> Items<'a> {
    #[inline]
    pub fn get(self, index: usize) -> Option<Datum<'a>> {
        let node = self.tree.nodes[self.span.range()].get(index)?;
        Some(self.tree.view(*node))
    }

    /// The item, if there is exactly one.
    pub fn only(self) -> Option<Datum<'a>> {
        self.get(0).filter(|_| self.len() == 1)
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Datum<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Datum<'a>> {
        if self.span.start == self.span.end {
            return None;
        }
        self.span.start += 1;
        let node = self.tree.nodes[self.span.start as usize - 1];
        Some(self.tree.view(node))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = self.span.range().len();
        (length, Some(length))
    }
}

impl ExactSizeIterator for Items<'_> {}

impl fmt::Debug for Items<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(*self).finish()
    }
}

impl Span {
    #[inline]
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn shifted(self, by: u32) -> Self {
        Self {
            start: self.start + by,
            end: self.end + by,
        }
    }
}

impl Tree {
    #[inline]
    pub fn items(&self, span: Span) -> Items<'_> {
        Items { tree: self, span }
    }

    #[inline]
    pub fn view(&self, node: Node) -> Datum<'_> {
        let text = |span: Span| &self.text[span.range()];
        match node {
            Node::Unset => Datum::Unset,
            Node::Derived => Datum::Derived,
            Node::Integer(integer) => Datum::Integer(integer),
            Node::Double(real) => Datum::Real(Real::Double(real)),
            Node::Digits(span) => Datum::Real(Real::Digits(text(span))),
            Node::String(span) => Datum::String(text(span)),
            Node::Binary(span) => Datum::Binary(text(span)),
            Node::Logical(truth) => Datum::Logical(truth),
            Node::Enumeration(span) => Datum::Enumeration(text(span)),
            Node::Reference(id) => Datum::Reference(id),
            Node::Typed(ty, span) => self.view_typed(Some(ty), span),
            Node::UnknownType(span) => self.view_typed(None, span),
            Node::Aggregate(span) => Datum::Aggregate(self.items(span)),
            Node::Other(span) => Datum::Other(text(span)),
        }
    }

    fn view_typed(&self, ty: Option<TypeId>, span: Span) -> Datum<'_> {
        let mut parameters = self.items(span);
        let keyword = parameters.next().and_then(Datum::as_str);
        Datum::Typed(Typed {
            ty,
            keyword: keyword.unwrap_or_default(),
            parameters,
        })
    }

    /// Unsets the node at `index`, or shortens it, where it holds a reference that is not kept.
    pub fn retain_references(&mut self, index: usize, keep: impl Fn(i64) -> bool) {
        let is_kept = |node: &Node| !matches!(*node, Node::Reference(id) if !keep(id));
        self.nodes[index] = match self.nodes[index] {
            Node::Aggregate(span) => {
                let opened = self.open();
                let kept = self.nodes[span.range()].iter().copied().filter(is_kept);
                self.pending.extend(kept);
                Node::Aggregate(self.close(opened))
            }
            node if is_kept(&node) => node,
            _ => Node::Unset,
        };
    }

    /// Copies the values of `other` in. Gives the amount by which its spans of nodes have shifted.
    pub fn append(&mut self, other: &Self) -> u32 {
        let (nodes, text) = (self.nodes.len() as u32, self.text.len() as u32);
        self.text.push_str(&other.text);
        let shifted = other.nodes.iter().map(|&node| match node {
            Node::Digits(span) => Node::Digits(span.shifted(text)),
            Node::String(span) => Node::String(span.shifted(text)),
            Node::Binary(span) => Node::Binary(span.shifted(text)),
            Node::Enumeration(span) => Node::Enumeration(span.shifted(text)),
            Node::Other(span) => Node::Other(span.shifted(text)),
            Node::Typed(ty, span) => Node::Typed(ty, span.shifted(nodes)),
            Node::UnknownType(span) => Node::UnknownType(span.shifted(nodes)),
            Node::Aggregate(span) => Node::Aggregate(span.shifted(nodes)),
            Node::Unset
            | Node::Derived
            | Node::Integer(_)
            | Node::Double(_)
            | Node::Logical(_)
            | Node::Reference(_) => node,
        });
        self.nodes.extend(shifted);
        nodes
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.text.clear();
        self.pending.clear();
    }

    /// Starts a sequence. [`Self::push`] adds its items, and [`Self::close`] takes the result.
    #[inline]
    pub fn open(&self) -> usize {
        self.pending.len()
    }

    #[inline]
    pub fn push(&mut self, item: Node) {
        self.pending.push(item);
    }

    #[inline]
    pub fn close(&mut self, opened: usize) -> Span {
        let start = self.nodes.len() as u32;
        self.nodes.extend_from_slice(&self.pending[opened..]);
        self.abandon(opened);
        Span {
            start,
            end: self.nodes.len() as u32,
        }
    }

    /// Drops a sequence, with any that were opened inside it.
    #[inline]
    pub fn abandon(&mut self, opened: usize) {
        self.pending.truncate(opened);
    }

    /// Starts the sequence of a typed value's parameters, for [`Self::close_typed`].
    pub fn open_typed(&mut self, keyword: &str) -> usize {
        let opened = self.open();
        let span = self.add_text(|out| out.push_str(keyword));
        self.text[span.range()].make_ascii_uppercase();
        self.push(Node::String(span));
        opened
    }

    pub fn close_typed(&mut self, opened: usize, ty: Option<TypeId>) -> Node {
        let span = self.close(opened);
        ty.map_or(Node::UnknownType(span), |ty| Node::Typed(ty, span))
    }

    pub fn add_text(&mut self, write: impl FnOnce(&mut String)) -> Span {
        let start = self.text.len() as u32;
        write(&mut self.text);
        Span {
            start,
            end: self.text.len() as u32,
        }
    }

    pub fn enumeration(&mut self, item: &str) -> Node {
        let span = self.add_text(|out| out.push_str(item));
        self.text[span.range()].make_ascii_lowercase();
        Node::Enumeration(span)
    }

    /// A number of the kind that it was written as. `-0` is a real, as an integer has no such sign.
    pub fn number(&mut self, number: Number<'_>) -> Node {
        match number.to_integer() {
            Some(integer) if integer != 0 || number.to_real().is_sign_positive() => {
                Node::Integer(integer)
            }
            _ => Node::Digits(self.add_text(|out| number.write(out))),
        }
    }
}
