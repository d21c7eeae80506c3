//! The units of a STEP file, which each representation takes from its own context.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::family::compare::{Instances, Node, Unit, UnitSystem, Units};

const KINDS: [&str; 2] = ["length_unit", "plane_angle_unit"];

pub(super) fn read(model: &dyn Instances) -> Units {
    let mut units = Units::default();
    for unit in [model.all("named_unit"), model.all("derived_unit")].concat() {
        units.define(model, unit);
    }
    let millimetre = Arc::new(Unit::assumed_length(0.001));
    units.default_system.insert(KINDS[0].to_owned(), millimetre);

    // By context, and by whether they only present the items of a shape, whose own units come first.
    let mut members: FxHashMap<(Node, bool), Vec<Node>> = FxHashMap::default();
    let context_of = |representation| model.read(representation).get("context_of_items").node();
    for representation in model.all("representation") {
        if let Some(context) = context_of(representation) {
            let only_presents = !model.is_a(representation, "shape_representation")
                || model.is_a(representation, "draughting_model");
            members
                .entry((context, only_presents))
                .or_default()
                .push(representation);
        }
    }
    // The two placements of a transformation lie in its two representations, listed there or not.
    for relationship in model.all("representation_relationship_with_transformation") {
        let relationship = model.read(relationship);
        let Some(transformation) = relationship.get("transformation_operator").node() else {
            continue;
        };
        let transformation = model.read(transformation);
        for (representation, item) in [("rep_1", "transform_item_1"), ("rep_2", "transform_item_2")]
        {
            if let Some(context) = relationship.get(representation).node().and_then(context_of) {
                members
                    .entry((context, false))
                    .or_default()
                    .extend(transformation.get(item).node());
            }
        }
    }

    // Sorting by the units' sizes keeps the order of the file from deciding between two scopes.
    let mut scopes = BTreeMap::new();
    for ((context, only_presents), members) in members {
        let system = system_of(model, context, &mut units);
        let sizes = KINDS.map(|kind| {
            system
                .get(kind)
                .map(|it| (it.symbol.is_empty(), it.factor.to_bits()))
        });
        let (_, all) = scopes
            .entry((only_presents, sizes))
            .or_insert((system, Vec::new()));
        all.extend(members);
    }
    units.scopes = scopes.into_values().collect();
    units
}

fn system_of(model: &dyn Instances, context: Node, units: &mut Units) -> UnitSystem {
    let mut system = units.default_system.clone();
    for node in model.read(context).get("units").nodes() {
        if let Some(kind) = KINDS.into_iter().find(|kind| model.is_a(node, kind))
            && let Some(unit) = units.define(model, node)
        {
            system.insert(kind.to_owned(), unit);
        }
    }
    system
}
