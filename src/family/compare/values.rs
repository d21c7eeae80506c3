//! The instances of one revision, as a family's functions read them.

use std::sync::Arc;

use super::frame::Frame;
use super::unit::Unit;

/// An instance, by its position in its revision.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(pub u32);

/// All the instances of a revision.
pub(crate) trait Instances {
    /// The instances of an entity and of its subtypes.
    fn all(&self, entity: &str) -> Vec<Node>;
    /// The instances that [`Self::all`] leaves out.
    fn all_but(&self, entity: &str) -> Vec<Node>;
    fn is_a(&self, node: Node, entity: &str) -> bool;
    fn read(&self, node: Node) -> Attributes<'_>;
}

/// The attributes of an instance that are set. Those of supertypes come first.
pub(crate) struct Attributes<'a>(pub Vec<Attribute<'a>>);

pub(crate) struct Attribute<'a> {
    pub owner: Node,
    /// Tells it from the other attributes of its instance, which may have the same name.
    pub position: u32,
    pub name: &'a str,
    pub value: Value,
}

/// A value, free of how it was spelled.
#[derive(Debug, Clone)]
pub(crate) enum Value {
    /// `$` or `*`
    Unset,
    Integer(i64),
    Real(Real),
    Text(Box<str>),
    /// An enumeration item or a truth value in lower case, or whatever else is written bare.
    Word(Box<str>),
    Node(Node),
    /// A reference to an instance that the file does not have.
    Missing,
    List(Order, Box<[Value]>),
    /// A value of a select, with the name of its type.
    Typed(Arc<str>, Box<Value>),
    /// What a placement works out to.
    Frame(Box<Frame>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// A LIST or an ARRAY.
    Kept,
    /// A SET or a BAG.
    Free,
}

#[derive(Debug, Clone)]
pub(crate) struct Real {
    pub written: f64,
    pub unit: Option<Arc<Unit>>,
    /// Whether it is part of a shape, where a value near zero is as good as zero.
    pub is_geometric: bool,
}

impl Real {
    pub fn plain(written: f64) -> Self {
        Self {
            written,
            unit: None,
            is_geometric: false,
        }
    }

    /// In SI units, or as written if it has no unit.
    pub fn si(&self) -> f64 {
        match &self.unit {
            Some(unit) => self.written * unit.factor + unit.offset,
            None => self.written,
        }
    }

    pub fn is_length(&self) -> bool {
        self.unit.as_ref().is_some_and(|unit| unit.is_length())
    }
}

impl Value {
    pub fn untyped(&self) -> &Self {
        match self {
            Self::Typed(_, inner) => inner.untyped(),
            plain => plain,
        }
    }

    pub fn node(&self) -> Option<Node> {
        match self.untyped() {
            Self::Node(node) => Some(*node),
            _ => None,
        }
    }

    /// A string or an enumeration item.
    pub fn text(&self) -> Option<&str> {
        match self.untyped() {
            Self::Text(text) | Self::Word(text) => Some(text),
            _ => None,
        }
    }

    /// A real or an integer.
    pub fn real(&self) -> Option<Real> {
        match self.untyped() {
            Self::Real(real) => Some(real.clone()),
            Self::Integer(integer) => Some(Real::plain(*integer as f64)),
            _ => None,
        }
    }

    /// Empty unless it is an aggregate.
    pub fn items(&self) -> &[Self] {
        match self.untyped() {
            Self::List(_, items) => items,
            _ => &[],
        }
    }

    /// The instances that it refers to, at any depth.
    pub fn nodes(&self) -> Vec<Node> {
        let mut nodes = Vec::new();
        self.each_node(&mut |node| nodes.push(node));
        nodes
    }

    pub fn each_node(&self, visit: &mut impl FnMut(Node)) {
        match self {
            Self::Node(node) => visit(*node),
            Self::List(_, items) => items.iter().for_each(|item| item.each_node(visit)),
            Self::Typed(_, inner) => inner.each_node(visit),
            _ => {}
        }
    }

    /// Calls `edit` with each value in it that holds no other.
    pub fn edit_leaves(&mut self, edit: &mut impl FnMut(&mut Self)) {
        match self {
            Self::List(_, items) => items.iter_mut().for_each(|item| item.edit_leaves(edit)),
            Self::Typed(_, inner) => inner.edit_leaves(edit),
            leaf => edit(leaf),
        }
    }
}

impl<'a> Attributes<'a> {
    pub fn find(&self, name: &str) -> Option<&Attribute<'a>> {
        self.0.iter().find(|attribute| attribute.name == name)
    }

    pub fn get(&self, name: &str) -> &Value {
        self.find(name).map_or(&Value::Unset, |found| &found.value)
    }
}
