//! Writes values for people to read.

use super::both::Both;
use super::graph::{Graph, Role};
use crate::family::compare::{Frame, Node, Real, Unit, Value};
use crate::sql::join;

/// A longer list is shown by its first items and its length.
pub(super) const MOST_ITEMS: usize = 6;

/// A value that stands alone, so that a text needs no quotes.
pub(super) fn value(graph: &Graph, value: &Value) -> String {
    match value.untyped() {
        Value::Text(text) => text.to_string(),
        other => item(graph, other),
    }
}

/// For when two values would otherwise read the same.
pub(super) fn value_with_type(graph: &Graph, value: &Value) -> String {
    match value {
        Value::Typed(keyword, inner) => format!("{keyword}({})", value_with_type(graph, inner)),
        Value::Node(node) if !graph.is_object(*node) => instance_with_values(graph, *node),
        other => item(graph, other),
    }
}

/// An instance's entity with its first few plain values, for one that has no better description.
pub(super) fn instance_with_values(graph: &Graph, node: Node) -> String {
    let fields = graph.content(node);
    let plain = fields
        .iter()
        .filter(|it| it.role.is_some() && it.value.nodes().is_empty());
    let values = plain
        .take(MOST_ITEMS)
        .map(|field| item(graph, &field.value));
    format!("{}({})", graph.layout(node).name, join(values, ", "))
}

/// An object by its key, and by its name too where keys mean nothing to people.
pub(super) fn object(graph: &Graph, node: Node) -> Option<String> {
    let key = &graph.objects[graph.object_index(node)?].key;
    let name = graph.profile().identifier.and_then(|_| graph.label(node));
    Some(name.map_or_else(|| key.clone(), |name| format!("{name} ({key})")))
}

/// The old and the new position, with the distance between them.
pub(super) fn positions(frames: Both<&Frame>) -> Both<String> {
    let unit = frames.new.unit.as_deref();
    let distance = frames.old.distance_to(frames.new) / unit.map_or(1.0, |it| it.factor);
    let mut texts = frames.map(position);
    texts.new += &format!(", moved by {}", with_unit(rounded(distance), unit));
    texts
}

/// The old and the new axes, with the angle between them.
pub(super) fn orientations(frames: Both<&Frame>) -> Both<String> {
    let mut texts =
        frames.map(|frame| format!("x {}, z {}", vector(frame.axes[0]), vector(frame.axes[2])));
    texts.new += &format!(", turned by {}°", rounded(frames.old.angle_to(frames.new)));
    texts
}

fn item(graph: &Graph, value: &Value) -> String {
    match value {
        Value::Unset => "$".to_owned(),
        Value::Missing => "a missing instance".to_owned(),
        Value::Integer(integer) => integer.to_string(),
        Value::Real(real) => with_unit(number(real.written), real.unit.as_deref()),
        Value::Text(text) => format!("'{text}'"),
        Value::Word(word) => word.to_string(),
        Value::Node(node) => object(graph, *node).unwrap_or_else(|| instance(graph, *node)),
        Value::Frame(frame) => position(frame),
        Value::Typed(_, inner) => item(graph, inner),
        Value::List(_, items) => list(graph, items),
    }
}

fn list(graph: &Graph, items: &[Value]) -> String {
    let shown = &items[..items.len().min(MOST_ITEMS)];
    let rest = match items.len() > shown.len() {
        true => format!(", ... {} items", items.len()),
        false => String::new(),
    };
    let reals: Option<Vec<Real>> = shown
        .iter()
        .map(|it| it.real().filter(|it| it.unit.is_some()))
        .collect();
    match reals.as_deref() {
        Some(reals @ [first, ..]) if reals.iter().all(|real| real.unit == first.unit) => {
            let numbers = join(reals.iter().map(|real| number(real.written)), ", ");
            with_unit(format!("({numbers}{rest})"), first.unit.as_deref())
        }
        _ => format!(
            "({}{rest})",
            join(shown.iter().map(|it| item(graph, it)), ", ")
        ),
    }
}

/// Its entity and its name, and the value that it stands for if that is a plain one.
fn instance(graph: &Graph, node: Node) -> String {
    let mut text = graph.layout(node).name.clone();
    if let Some(label) = graph.label(node) {
        text += &format!(" '{label}'");
    }
    for field in graph.content(node) {
        if field.role == Some(Role::Value) && field.value.nodes().is_empty() {
            text += &format!(" {}", item(graph, &field.value));
        }
    }
    text
}

fn position(frame: &Frame) -> String {
    let unit = frame.unit.as_deref();
    with_unit(
        vector(
            frame
                .origin
                .map(|metres| metres / unit.map_or(1.0, |it| it.factor)),
        ),
        unit,
    )
}

/// For computed values, whose last digits are noise.
fn vector(components: [f64; 3]) -> String {
    let component = |value: f64| number(format!("{value:.6}").parse().unwrap_or(value));
    format!("({})", components.map(component).join(", "))
}

/// To six significant digits.
fn rounded(value: f64) -> String {
    number(format!("{value:.5e}").parse().unwrap_or(value))
}

fn number(value: f64) -> String {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format(value + 0.0);
    text.strip_suffix(".0").unwrap_or(text).to_owned()
}

fn with_unit(text: String, unit: Option<&Unit>) -> String {
    match unit.filter(|unit| !unit.symbol.is_empty()) {
        Some(unit) => format!("{text} {}", unit.symbol),
        None => text,
    }
}
