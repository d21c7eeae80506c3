//! Finds the representations that make up each product's shape.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::owners::{Owners, Referrers};
use crate::family::compare::{Aspect, Describes, Instances, Node, Outline, Value};

/// Each representation that is a product's shape, with that product.
pub(super) type Shapes = BTreeMap<Node, Node>;

/// A shape is part of its own product only. Any other reference to it becomes one to the product.
pub(super) fn attach(
    model: &dyn Instances,
    referrers: &Referrers,
    owners: &Owners,
    outline: &mut Outline,
) -> Shapes {
    let mut shapes = Shapes::new();
    // The instances through which a product holds a shape.
    let mut holders = FxHashSet::default();
    let mut found = Vec::new();
    for node in model.all("property_definition_representation") {
        if let Some((shape, product)) = defined_shape(model, owners, node) {
            found.push((shape, product));
            holders.insert(node);
        }
    }
    let keys: FxHashMap<_, _> = outline
        .objects
        .iter()
        .map(|it| (it.node, it.key.clone()))
        .collect();
    // Going one step at a time, and by key, gives a shared shape the same product in any numbering.
    while !found.is_empty() {
        found.sort_by_key(|(_, product)| keys.get(product));
        found.retain(|&(shape, product)| match shapes.contains_key(&shape) {
            true => false,
            false => shapes.insert(shape, product).is_none(),
        });
        for (shape, product) in std::mem::take(&mut found) {
            for link in referrers
                .of(shape)
                .filter(|&it| is_plain_link(model, owners, it))
            {
                let ends = model.read(link);
                let (Some(first), Some(second)) = (ends.find("rep_1"), ends.find("rep_2")) else {
                    continue;
                };
                let (near, far) = match first.value.node() == Some(shape) {
                    true => (first, second.value.node()),
                    false => (second, first.value.node()),
                };
                let Some(far) = far.filter(|far| !shapes.contains_key(far)) else {
                    continue;
                };
                holders.insert(link);
                if model.is_a(far, "draughting_model") {
                    outline.reverse(near, Some(Aspect::Tolerances), None);
                } else {
                    outline.reverse(near, None, None);
                    found.push((far, product));
                }
            }
        }
    }
    // A saved view is a draughting model that is related to the one with all the annotations.
    let views = [Describes(
        "mechanical_design_and_draughting_relationship",
        "rep_2",
        None,
    )];
    outline.reverse_all(model, &views, |link| {
        let whole = model.read(link).get("rep_2").node();
        !holders.contains(&link) && whole.is_some_and(|it| !shapes.contains_key(&it))
    });
    for (&shape, &product) in &shapes {
        for source in referrers.of(shape).filter(|it| !holders.contains(it)) {
            for attribute in &model.read(source).0 {
                if attribute.value.node() == Some(shape) {
                    outline.replace(attribute, Value::Node(product));
                }
            }
        }
    }
    shapes
}

/// The representation and the product, if `node` gives a whole product its shape.
fn defined_shape(model: &dyn Instances, owners: &Owners, node: Node) -> Option<(Node, Node)> {
    let attributes = model.read(node);
    let property = attributes.get("definition").node()?;
    let subject = model.read(property).get("definition").node()?;
    let is_shape = model.is_a(property, "product_definition_shape")
        && model.is_a(subject, "product_definition");
    is_shape.then_some((
        attributes.get("used_representation").node()?,
        owners.of(node)?,
    ))
}

/// Whether it joins two representations of one thing, as opposed to placing one in another.
fn is_plain_link(model: &dyn Instances, owners: &Owners, node: Node) -> bool {
    model.is_a(node, "representation_relationship")
        && !model.is_a(node, "representation_relationship_with_transformation")
        && !owners.leads_to_product(node)
}
