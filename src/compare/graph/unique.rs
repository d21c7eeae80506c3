//! Finds the objects of a schema that is of no known family, by its UNIQUE rules.

use super::instances::Records;
use crate::family::compare::{Instances, Node, Object, Order, Outline, Value};
use crate::sql::join;

/// How many instances a key may take in through references. Keys can refer to keys without end.
const MOST_INSTANCES_IN_A_KEY: usize = 32;

pub(super) fn outline(records: &Records) -> Outline {
    let mut outline = Outline::default();
    for node in records.matching(|layout| layout.key.is_some()) {
        let Some((rule, positions)) = &records.layout(node).key else {
            continue;
        };
        let mut attributes = records.read(node).0;
        attributes.retain(|attribute| positions.contains(&attribute.position));
        // A UNIQUE rule says nothing of an instance whose key is not set.
        if attributes.is_empty() {
            continue;
        }
        for attribute in attributes.iter().filter(|it| it.value.nodes().is_empty()) {
            outline.hide(attribute);
        }
        outline.objects.push(Object {
            node,
            key: key_of(records, node, &mut { MOST_INSTANCES_IN_A_KEY }),
            rule: rule.clone(),
        });
    }
    outline
}

/// The values of an instance's UNIQUE rule, or all its values if it has no such rule.
fn key_of(records: &Records, node: Node, allowance: &mut usize) -> String {
    let Some(rest) = allowance.checked_sub(1) else {
        return "...".to_owned();
    };
    *allowance = rest;
    let attributes = records.read(node).0;
    let at = |&position: &u32| {
        let found = attributes.iter().find(|it| it.position == position);
        found.map_or(&Value::Unset, |it| &it.value)
    };
    let values: Vec<_> = match &records.layout(node).key {
        Some((_, positions)) => positions.iter().map(at).collect(),
        None => attributes.iter().map(|it| &it.value).collect(),
    };
    join(
        values
            .into_iter()
            .map(|value| text(records, value, allowance)),
        ", ",
    )
}

fn text(records: &Records, value: &Value, allowance: &mut usize) -> String {
    match value.untyped() {
        Value::Integer(integer) => integer.to_string(),
        Value::Real(real) => real.written.to_string(),
        Value::Text(text) | Value::Word(text) => text.to_string(),
        Value::Node(node) => key_of(records, *node, allowance),
        Value::List(order, items) => {
            let mut items: Vec<_> = items
                .iter()
                .map(|it| text(records, it, allowance))
                .collect();
            if *order == Order::Free {
                items.sort();
            }
            format!("({})", items.join(", "))
        }
        _ => String::new(),
    }
}
