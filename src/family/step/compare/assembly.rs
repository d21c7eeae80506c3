//! How many of each component an assembly has, and where each one stands in it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::owners::Owners;
use super::shapes::Shapes;
use crate::family::compare::{
    Aspect, Attachment, Frame, Instances, Node, Order, Outline, Real, Value,
};

/// These skip levels, and would count a component twice.
const INDIRECT_USAGES: [&str; 3] = [
    "specified_higher_usage_occurrence",
    "promissory_usage_occurrence",
    "multi_level_reference_designator",
];

/// Adds up the usages that count pieces. An amount such as 2 m of cable is compared where it stands.
pub(super) fn count_components(model: &dyn Instances, owners: &Owners, outline: &mut Outline) {
    let mut totals: BTreeMap<(Node, Node), f64> = BTreeMap::new();
    for node in model.all("assembly_component_usage") {
        let usage = model.read(node);
        let assembly = usage.get("relating_product_definition").node();
        let Some(link) = assembly.zip(owners.component_of(model, node)) else {
            continue;
        };
        if INDIRECT_USAGES
            .iter()
            .any(|entity| model.is_a(node, entity))
        {
            continue;
        }
        let related = usage
            .get("related_product_definition")
            .node()
            .map(|it| model.read(it));
        let quantity = usage
            .find("quantity")
            .or_else(|| related.as_ref()?.find("quantity"));
        let Some(quantity) = quantity else {
            *totals.entry(link).or_default() += 1.0;
            continue;
        };
        if let Some(measure) = quantity.value.node()
            && let amount = model.read(measure)
            && let Some(count) = amount.get("value_component").real()
            && count.unit.is_none()
        {
            *totals.entry(link).or_default() += count.written;
            outline.replace(quantity, amount.get("unit_component").clone());
            outline.accounted_for.push(measure);
        }
    }
    let attachment = |((assembly, component), total)| Attachment {
        to: assembly,
        name: "quantity",
        aspect: Some(Aspect::Components),
        about: Some(component),
        value: Value::Real(Real::plain(total)),
    };
    outline
        .attachments
        .extend(totals.into_iter().map(attachment));
}

/// Replaces each pair of placements by the frame that they work out to. An assembly's shape lists
/// those placements among its items. They are taken out, or each move would change its geometry.
pub(super) fn place_components(
    model: &dyn Instances,
    owners: &Owners,
    shapes: &Shapes,
    outline: &mut Outline,
) {
    let mut placing = Placing {
        model,
        shapes,
        outline,
        assemblies: FxHashSet::default(),
        targets: FxHashSet::default(),
    };
    for node in model.all("context_dependent_shape_representation") {
        placing.transformation(node, owners.of(node));
    }
    let mapped: BTreeMap<_, _> = (model.all("mapped_item").into_iter())
        .filter_map(|item| Some((item, placing.mapped_component(item)?)))
        .collect();
    for node in model.all("shape_representation") {
        if !model.is_a(node, "draughting_model") {
            placing.take_out_placements(node, &mapped);
        }
    }
}

struct Placing<'a> {
    model: &'a dyn Instances,
    shapes: &'a Shapes,
    outline: &'a mut Outline,
    /// The representations that components are placed in.
    assemblies: FxHashSet<Node>,
    /// The placements at which they stand.
    targets: FxHashSet<Node>,
}

impl Placing<'_> {
    fn transformation(&mut self, usage_shape: Node, assembly: Option<Node>) -> Option<()> {
        let model = self.model;
        let relationship = model.read(
            model
                .read(usage_shape)
                .get("representation_relation")
                .node()?,
        );
        let transformation = model.read(relationship.get("transformation_operator").node()?);
        let mut ends = [
            (
                relationship.find("rep_1")?,
                transformation.find("transform_item_1")?,
            ),
            (
                relationship.find("rep_2")?,
                transformation.find("transform_item_2")?,
            ),
        ];
        // The component should come first, but some exporters write the assembly first.
        let first_product = self.shapes.get(&ends[0].0.value.node()?);
        if first_product.is_some() && first_product == assembly.as_ref() {
            ends.reverse();
        }
        let [(component, origin), (parent, target)] = ends;
        let frame = self.frame(target.owner, origin.value.node()?, target.value.node()?)?;
        self.assemblies.extend(parent.value.node());
        for attribute in [component, parent, origin, target] {
            // A representation that no product holds would otherwise belong to nothing.
            let is_loose =
                |node| model.is_a(node, "representation") && !self.shapes.contains_key(&node);
            if !attribute.value.node().is_some_and(is_loose) {
                self.outline.hide(attribute);
            }
        }
        self.attach(target.owner, "", frame);
        Some(())
    }

    /// The product that a mapped item places, if it places one.
    fn mapped_component(&mut self, node: Node) -> Option<Node> {
        let item = self.model.read(node);
        let (source, target) = (item.find("mapping_source")?, item.find("mapping_target")?);
        let map = self.model.read(source.value.node()?);
        let product = *self.shapes.get(&map.get("mapped_representation").node()?)?;
        let frame = self.frame(
            node,
            map.get("mapping_origin").node()?,
            target.value.node()?,
        )?;
        self.outline.replace(source, Value::Node(product));
        self.outline.accounted_for.extend(source.value.node());
        self.outline.hide(target);
        self.attach(node, "", frame);
        Some(product)
    }

    /// Where a component stands whose `origin` is put at `target`. The names that a frame leaves
    /// out are attached to `holder`.
    fn frame(&mut self, holder: Node, origin: Node, target: Node) -> Option<Value> {
        let model = self.model;
        let frame = Frame::of(model, target)?.place(&Frame::of(model, origin)?.inverse());
        let placement = model.read(target);
        let pieces = placement.0.iter().filter_map(|it| it.value.node());
        for piece in pieces.chain([target]) {
            let name = model.read(piece).get("name").clone();
            if name.text().is_some_and(|text| !text.is_empty()) {
                self.attach(holder, "name", name);
            }
        }
        self.targets.insert(target);
        self.outline.accounted_for.push(target);
        Some(Value::Frame(Box::new(frame)))
    }

    fn attach(&mut self, to: Node, name: &'static str, value: Value) {
        self.outline.attachments.push(Attachment {
            to,
            name,
            aspect: None,
            about: None,
            value,
        });
    }

    fn take_out_placements(&mut self, representation: Node, mapped: &BTreeMap<Node, Node>) {
        let attributes = self.model.read(representation);
        let Some(items) = attributes.find("items") else {
            return;
        };
        let mut is_assembly = self.assemblies.contains(&representation);
        for item in items.value.nodes() {
            if let Some(&product) = mapped.get(&item) {
                is_assembly = true;
                self.outline.attachments.push(Attachment {
                    to: representation,
                    name: "",
                    aspect: Some(Aspect::Placement),
                    about: Some(product),
                    value: Value::Node(item),
                });
            }
        }
        if !is_assembly {
            return;
        }
        // So do the unnamed ones, such as the origin, on which a component may stand in only one revision.
        let is_placement = |item: Node| {
            let is_unnamed = || {
                self.model
                    .read(item)
                    .get("name")
                    .text()
                    .is_none_or(|it| it.trim().is_empty())
            };
            mapped.contains_key(&item)
                || self.targets.contains(&item)
                || (self.model.is_a(item, "axis2_placement_3d") && is_unnamed())
        };
        let kept = items
            .value
            .items()
            .iter()
            .filter(|it| !it.node().is_some_and(is_placement));
        let kept = Value::List(Order::Free, kept.cloned().collect());
        self.outline.replace(items, kept);
    }
}
