//! Gives each product whatever leads to it by references: its versions, definitions, properties,
//! tolerances, usages and approvals. This needs no list of entities, so it holds for any protocol.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::family::compare::{Aspect, Attribute, Instances, Node, Order, Outline, Value};

/// These lead to a product, but belong to whatever refers to them.
const NEVER_ATTACHED: [&str; 2] = ["datum_reference", "product_definition_occurrence"];

/// The references that instances other than geometry hold, by their target.
pub(super) struct Referrers(Vec<(Node, Node)>);

impl Referrers {
    pub fn new(model: &dyn Instances) -> Self {
        let mut references = Vec::new();
        for source in model.all_but("representation_item") {
            for attribute in &model.read(source).0 {
                attribute
                    .value
                    .each_node(&mut |target| references.push((target, source)));
            }
        }
        references.sort_unstable();
        references.dedup();
        Self(references)
    }

    pub fn of(&self, target: Node) -> impl Iterator<Item = Node> {
        let from = &self.0[self.0.partition_point(|&(found, _)| found < target)..];
        let references = from.iter().take_while(move |&&(found, _)| found == target);
        references.map(|&(_, source)| source)
    }
}

/// Each instance that leads to a product, with the product that it belongs to if there is just one.
pub(super) struct Owners(FxHashMap<Node, Option<Node>>);

impl Owners {
    /// Attaches each such instance to its subject, which is in its first attribute that leads on.
    pub fn attach(model: &dyn Instances, referrers: &Referrers, outline: &mut Outline) -> Self {
        let products = model.all("product");
        let mut owners = Self(products.iter().map(|&it| (it, Some(it))).collect());
        let mut found = products.clone();
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            next += 1;
            for source in referrers.of(node) {
                if !owners.leads_to_product(source) {
                    owners.0.insert(source, None);
                    found.push(source);
                }
            }
        }
        let others = &found[products.len()..];

        let mut subjects = FxHashMap::default();
        for &node in others {
            let attributes = model.read(node);
            let subject = owners.subject(model, node, &attributes.0);
            subjects.extend(
                subject
                    .and_then(|it| it.value.node())
                    .map(|subject| (node, subject)),
            );
        }
        let mut pending = products;
        while let Some(subject) = pending.pop() {
            for source in referrers
                .of(subject)
                .filter(|it| subjects.get(it) == Some(&subject))
            {
                owners.0.insert(source, owners.of(subject));
                pending.push(source);
            }
        }

        let with_several_views = owners.products_with_several_views(model);
        for &node in others {
            let attributes = model.read(node);
            let subject = owners.subject(model, node, &attributes.0);
            for attribute in &attributes.0 {
                if subject.is_some_and(|it| it.position == attribute.position) {
                    let aspect = aspect(model, referrers, attribute);
                    outline.reverse(attribute, aspect, owners.component_of(model, node));
                } else {
                    owners.stop_at_products(model, attribute, &with_several_views, outline);
                }
            }
        }
        owners
    }

    pub fn leads_to_product(&self, node: Node) -> bool {
        self.0.contains_key(&node)
    }

    pub fn of(&self, node: Node) -> Option<Node> {
        *self.0.get(&node)?
    }

    /// The product that a usage puts into an assembly.
    pub fn component_of(&self, model: &dyn Instances, usage: Node) -> Option<Node> {
        if !model.is_a(usage, "assembly_component_usage") {
            return None;
        }
        let related = model.read(usage).get("related_product_definition").node()?;
        let occurs = || self.of(model.read(related).get("definition").node()?);
        self.of(related).or_else(occurs)
    }

    fn subject<'a, 'm>(
        &self,
        model: &dyn Instances,
        node: Node,
        attributes: &'a [Attribute<'m>],
    ) -> Option<&'a Attribute<'m>> {
        if NEVER_ATTACHED.iter().any(|entity| model.is_a(node, entity)) {
            return None;
        }
        let leads_on = |target| target != node && self.leads_to_product(target);
        attributes
            .iter()
            .find(|it| it.value.nodes().into_iter().any(leads_on))
    }

    fn products_with_several_views(&self, model: &dyn Instances) -> FxHashSet<Node> {
        let mut seen = FxHashSet::default();
        let products = model
            .all("product_definition")
            .into_iter()
            .filter_map(|it| self.of(it));
        products.filter(|&product| !seen.insert(product)).collect()
    }

    /// Makes a reference into another product, or back to a whole definition, one to the product
    /// itself. So a change inside a part does not show in the assemblies that use it.
    fn stop_at_products(
        &self,
        model: &dyn Instances,
        attribute: &Attribute<'_>,
        with_several_views: &FxHashSet<Node>,
        outline: &mut Outline,
    ) {
        let (mut value, mut is_edited) = (attribute.value.clone(), false);
        value.edit_leaves(&mut |leaf| {
            let Some((target, product)) = leaf.node().and_then(|it| Some((it, self.of(it)?)))
            else {
                return;
            };
            let wholes = [
                "product_definition",
                "product_definition_formation",
                "product_definition_shape",
            ];
            let is_whole = wholes.iter().any(|entity| model.is_a(target, entity));
            if !is_whole && self.of(attribute.owner).is_none_or(|own| own == product) {
                return;
            }
            *leaf = Value::Node(product);
            if !is_whole || with_several_views.contains(&product) {
                let parts = [leaf.clone()].into_iter().chain(names(model, target));
                *leaf = Value::List(Order::Kept, parts.collect());
            }
            is_edited = true;
        });
        if is_edited {
            outline.replace(attribute, value);
        }
    }
}

/// What tells a definition, or another piece of a product, from the product's others.
fn names(model: &dyn Instances, node: Node) -> Vec<Value> {
    let own = model.read(node);
    let version = own
        .get("formation")
        .node()
        .map(|it| model.read(it).get("id").clone());
    let own = ["id", "name"].iter().find_map(|name| own.find(name));
    version
        .into_iter()
        .chain(own.map(|it| it.value.clone()))
        .collect()
}

/// The aspect of an instance under its subject, unless it is the subject's own.
fn aspect(model: &dyn Instances, referrers: &Referrers, subject: &Attribute<'_>) -> Option<Aspect> {
    let node = subject.owner;
    let is = |entity| model.is_a(node, entity);
    let subject_is = |entity| {
        subject
            .value
            .node()
            .is_some_and(|it| model.is_a(it, entity))
    };
    if is("assembly_component_usage") {
        Some(Aspect::Components)
    } else if is("product_definition_shape") && subject_is("product_definition_relationship") {
        Some(Aspect::Placement)
    } else if is("product_definition_shape") {
        (!subject_is("shape_aspect")).then_some(Aspect::Geometry)
    } else if is("shape_aspect") {
        // Exporters also use a shape aspect only to hang a solid's volume and area from.
        let only_has_properties = referrers.of(node).next().is_some()
            && referrers
                .of(node)
                .all(|it| model.is_a(it, "property_definition"));
        Some(match only_has_properties && !is("datum_target") {
            true => Aspect::Properties,
            false => Aspect::Tolerances,
        })
    } else if is("geometric_tolerance") || is("draughting_model_item_association") {
        Some(Aspect::Tolerances)
    } else if is("property_definition") {
        let annotations = [
            "shape_aspect",
            "shape_aspect_relationship",
            "dimensional_size",
            "geometric_tolerance",
        ];
        (!annotations.into_iter().any(subject_is)).then_some(Aspect::Properties)
    } else {
        is("make_from_usage_option").then_some(Aspect::Properties)
    }
}
