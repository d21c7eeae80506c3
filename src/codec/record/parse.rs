//! Reads the values of `_aside`, which are stored in Part 21 syntax.

use super::datum::{Datum, Node, Tree};
use crate::mapping::{Mapping, Shape};
use crate::part21::{Parser, Value, string};

/// A value that belongs to no record, such as one that a migration retired.
pub(crate) struct LoneValue {
    tree: Tree,
    root: Node,
}

impl LoneValue {
    /// Reads Part 21 text from a file whose ids start at `base`.
    pub fn parse(mapping: &Mapping, text: &str, base: i64) -> Self {
        let mut tree = Tree::default();
        let root = parse(mapping, base, Shape::Select(None), text, &mut tree);
        Self { tree, root }
    }

    pub fn get(&self) -> Datum<'_> {
        self.tree.view(self.root)
    }
}

/// `shape` is what the schema wants here. It only tells the enumeration item `.T.` from TRUE.
pub(super) fn parse(
    mapping: &Mapping,
    base: i64,
    shape: Shape<'_>,
    text: &str,
    tree: &mut Tree,
) -> Node {
    match Parser::default().parameter(text.as_bytes()) {
        Ok(value) => convert(mapping, base, shape, value, tree),
        Err(_) => Node::Other(tree.add_text(|out| out.push_str(text))),
    }
}

fn convert(
    mapping: &Mapping,
    base: i64,
    shape: Shape<'_>,
    value: Value<'_>,
    tree: &mut Tree,
) -> Node {
    let (_, shape) = mapping.innermost(shape);
    match value {
        Value::Unset => Node::Unset,
        Value::Derived => Node::Derived,
        Value::Number(number) => tree.number(number),
        Value::String(literal) => {
            Node::String(tree.add_text(|out| _ = string::unescape(literal, None, out)))
        }
        Value::Enumeration(item) => match (shape, item) {
            (Shape::Enumeration(_), _) => tree.enumeration(item),
            (_, "T" | "t") => Node::Logical(Some(true)),
            (_, "F" | "f") => Node::Logical(Some(false)),
            (_, "U" | "u") => Node::Logical(None),
            _ => tree.enumeration(item),
        },
        Value::Binary(digits) => Node::Binary(tree.add_text(|out| out.push_str(digits))),
        Value::Reference(number) => Node::Reference(base.wrapping_add(number)),
        Value::Other(text) => Node::Other(tree.add_text(|out| out.push_str(text))),
        Value::List(items) => {
            let opened = tree.open();
            for item in items {
                let item = convert(mapping, base, shape, item, tree);
                tree.push(item);
            }
            Node::Aggregate(tree.close(opened))
        }
        Value::Typed(keyword, parameters) => {
            let ty = mapping.type_of_keyword(keyword);
            let shape = ty.map_or(shape, |ty| mapping.shape_of(ty));
            let opened = tree.open_typed(keyword);
            for parameter in parameters {
                let parameter = convert(mapping, base, shape, parameter, tree);
                tree.push(parameter);
            }
            tree.close_typed(opened, ty)
        }
    }
}
