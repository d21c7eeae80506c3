//! Lists the changes between two revisions that are ready to be compared.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::both::Both;
use super::change::{ChangeKind, Comparison, DataChange};
use super::findings::Difference;
use super::graph::Graph;
use super::hash;
use super::pairing::Pairing;
use super::side::Side;
use super::tolerance::Tolerance;
use super::walk::{Purpose, Walker};
use super::{objects, text};
use crate::family::compare::{Aspect, Node, Value};

pub(super) fn list(sides: &mut Both<Side>, tolerance: Tolerance) -> Comparison {
    let pairing = objects::pair(sides, tolerance);
    let walker = Walker::new(sides.as_ref(), tolerance);
    let mut comparison = of_objects(&walker, &pairing);
    let mut others = of_unowned(&walker);
    others.extend(of_identifiers(walker.sides, &pairing));
    sort(&mut others);
    comparison.changes.extend(others.into_iter().flatten());
    comparison
}

fn of_objects(walker: &Walker<'_>, pairing: &Pairing) -> Comparison {
    let graphs = walker.sides.map(|side| &side.graph);
    let mut comparison = Comparison {
        added: pairing.unpaired.new.len() as u64,
        removed: pairing.unpaired.old.len() as u64,
        ..Comparison::default()
    };
    let whole =
        |kind, graph: &Graph, index: usize| vec![heading(kind, graph, graph.objects[index].node)];
    let added = pairing
        .unpaired
        .new
        .iter()
        .map(|&it| whole(ChangeKind::Added, graphs.new, it));
    let removed = pairing
        .unpaired
        .old
        .iter()
        .map(|&it| whole(ChangeKind::Removed, graphs.old, it));
    let mut groups: Vec<_> = added.chain(removed).collect();
    for &pair in &pairing.pairs {
        let objects = graphs.zip(pair).map(|(graph, index)| &graph.objects[index]);
        let nodes = objects.map(|object| object.node);
        let mut differences = walker.differences(nodes, Aspect::Attributes, Purpose::Object);
        if objects.old.key != objects.new.key {
            let new_key = Difference {
                aspect: Aspect::Attributes,
                field: objects.new.rule.field.clone(),
                values: objects.map(|object| Some(object.key.clone())),
                holders: nodes.map(Some),
            };
            differences.insert(0, new_key);
        }
        if differences.is_empty() {
            comparison.unchanged += 1;
        } else {
            comparison.changed += 1;
            groups.push(rows(graphs, nodes.new, differences));
        }
    }
    sort(&mut groups);
    comparison.changes = groups.into_iter().flatten().collect();
    comparison
}

/// Compares what belongs to no object, by how many instances there are of each content.
fn of_unowned(walker: &Walker<'_>) -> Vec<Vec<DataChange>> {
    let (sides, graphs) = (walker.sides, walker.sides.map(|side| &side.graph));
    let members: Both<Vec<_>> = sides.map(|side| {
        side.digests
            .unowned
            .iter()
            .map(|&it| Value::Node(it))
            .collect()
    });
    let pairing = walker.pair(members.as_ref().map(Vec::as_slice), Purpose::Unowned);
    let mut groups = Vec::new();
    for pair in pairing.pairs {
        let nodes = sides
            .zip(pair)
            .map(|(side, index)| side.digests.unowned[index]);
        let aspect = match graphs.new.layout(nodes.new).is_geometric {
            true => Aspect::Geometry,
            false => Aspect::Attributes,
        };
        let differences = walker.differences(nodes, aspect, Purpose::Unowned);
        groups.extend((!differences.is_empty()).then(|| rows(graphs, nodes.new, differences)));
    }
    groups.extend(surplus(
        ChangeKind::Removed,
        sides.old,
        sides.new,
        &pairing.unpaired.old,
    ));
    groups.extend(surplus(
        ChangeKind::Added,
        sides.new,
        sides.old,
        &pairing.unpaired.new,
    ));
    groups
}

/// A row for each content of which `side` has more unowned instances than `other`.
fn surplus(
    kind: ChangeKind,
    side: &Side,
    other: &Side,
    unpaired: &[usize],
) -> Vec<Vec<DataChange>> {
    let mut contents: FxHashMap<u64, (Node, u64)> = FxHashMap::default();
    for node in unpaired.iter().map(|&index| side.digests.unowned[index]) {
        contents.entry(side.exact(node)).or_insert((node, 0)).1 += 1;
    }
    if contents.is_empty() {
        return Vec::new();
    }
    let mut counts_in_other: FxHashMap<u64, u64> = FxHashMap::default();
    // In STEP and IFC, a second copy of something that nothing uses says no more than the first.
    let counts_copies = side.graph.profile().outline.is_none();
    if counts_copies {
        for &node in &other.digests.unowned {
            *counts_in_other.entry(other.exact(node)).or_default() += 1;
        }
    }
    // An instance is left over, and not new, when another with its content takes its place.
    for digest in other.graph.nodes().map(|node| other.exact(node)) {
        if !counts_in_other.contains_key(&digest) {
            contents.remove(&digest);
        }
    }
    let row = |(digest, (node, surplus)): (u64, (Node, u64))| {
        let mut change = heading(kind, &side.graph, node);
        let content = text::instance_with_values(&side.graph, node);
        let mut values = (None, Some(content.clone()));
        if counts_copies {
            let fewer = counts_in_other.get(&digest).copied().unwrap_or(0);
            values = (Some(fewer.to_string()), Some((fewer + surplus).to_string()));
            change.field = Some(format!("count of {content}"));
        }
        change.aspect = Some(Aspect::Attributes);
        (change.old, change.new) = if kind == ChangeKind::Added {
            values
        } else {
            (values.1, values.0)
        };
        vec![change]
    };
    contents.into_iter().map(row).collect()
}

/// A row for each entity of which instances other than objects differ only in their identifier.
/// Many exporters make new ones for every relationship and property set each time.
fn of_identifiers(sides: Both<&Side>, objects: &Pairing) -> Vec<Vec<DataChange>> {
    let Some((entity, attribute)) = sides.new.graph.profile().identifier else {
        return Vec::new();
    };
    let identifier = |side: &Side, node| side.graph.instances().read(node).get(attribute).clone();
    let identified: Both<Vec<(u64, Node)>> =
        sides
            .zip(objects.unpaired.as_ref())
            .map(|(side, unpaired)| {
                let graph = &side.graph;
                // An object that came may well have a property set just like that of one that went.
                let fields = unpaired
                    .iter()
                    .flat_map(|&it| graph.content(graph.objects[it].node));
                let came_or_went: FxHashSet<_> =
                    fields.flat_map(|field| field.value.nodes()).collect();
                let mut nodes = graph.instances().all(entity);
                nodes.retain(|node| !graph.is_object(*node) && !came_or_went.contains(node));
                let mut identified: Vec<_> = nodes
                    .into_iter()
                    .map(|it| (side.digest(&identifier(side, it)).exact, it))
                    .collect();
                identified.sort_unstable();
                identified
            });
    let mut pairing = Pairing::new(identified.as_ref().map(Vec::len));
    pairing.by_key(identified.as_ref(), |all, index| Some(all[index].0));
    pairing.pairs.clear();
    pairing.by_key(sides.zip(identified.as_ref()), |(side, all), index| {
        Some(digest_as_written(side, all[index].1))
    });

    let mut by_entity: BTreeMap<&str, (Both<Node>, usize)> = BTreeMap::new();
    for pair in pairing.pairs {
        let nodes = identified
            .as_ref()
            .zip(pair)
            .map(|(all, index)| all[index].1);
        let name = &sides.new.graph.layout(nodes.new).name;
        by_entity.entry(name).or_insert((nodes, 0)).1 += 1;
    }
    let row = |(first, count): (Both<Node>, usize)| {
        let difference = Difference {
            aspect: Aspect::Attributes,
            field: match count {
                1 => attribute.to_owned(),
                _ => format!("{attribute}, and that of {} more", count - 1),
            },
            values: sides
                .zip(first)
                .map(|(side, node)| Some(text::value(&side.graph, &identifier(side, node)))),
            holders: first.map(Some),
        };
        rows(sides.map(|side| &side.graph), first.new, vec![difference])
    };
    by_entity.into_values().map(row).collect()
}

/// Unlike its ordinary digest, this takes in both ends of a relationship.
fn digest_as_written(side: &Side, node: Node) -> u64 {
    let layout = side.graph.layout(node);
    let mut digest = layout.name_hash;
    for attribute in side.graph.instances().read(node).0 {
        let slot = &layout.slots[attribute.position as usize];
        if slot.role.is_content() {
            digest = digest.wrapping_add(hash::mix(slot.key, side.digest(&attribute.value).exact));
        }
    }
    digest
}

/// A change that names an instance, and says no more.
fn heading(kind: ChangeKind, graph: &Graph, node: Node) -> DataChange {
    let number = graph.number(node);
    DataChange {
        kind,
        key: graph
            .object_index(node)
            .map(|index| graph.objects[index].key.clone()),
        entity: graph.layout(node).name.clone(),
        name: graph.label(node),
        aspect: None,
        field: None,
        old: None,
        new: None,
        old_number: number.filter(|_| kind == ChangeKind::Removed),
        new_number: number.filter(|_| kind == ChangeKind::Added),
    }
}

fn rows(graphs: Both<&Graph>, new_node: Node, differences: Vec<Difference>) -> Vec<DataChange> {
    let heading = heading(ChangeKind::Changed, graphs.new, new_node);
    let row = |Difference {
                   aspect,
                   field,
                   values,
                   holders,
               }| {
        let numbers = graphs
            .zip(holders)
            .map(|(graph, holder): (_, Option<_>)| graph.number(holder?));
        DataChange {
            aspect: Some(aspect),
            field: Some(field).filter(|field: &String| !field.is_empty()),
            old: values.old,
            new: values.new,
            old_number: numbers.old,
            new_number: numbers.new,
            ..heading.clone()
        }
    };
    differences.into_iter().map(row).collect()
}

/// Sorts groups of changes, each about one instance, in a way that owes nothing to numbers.
fn sort(groups: &mut [Vec<DataChange>]) {
    fn order(group: &[DataChange]) -> impl Ord {
        let first = group.first();
        first.map(|it| {
            (
                it.kind, &it.entity, &it.name, &it.key, &it.field, &it.old, &it.new,
            )
        })
    }
    groups.sort_by(|a, b| order(a).cmp(&order(b)));
}
