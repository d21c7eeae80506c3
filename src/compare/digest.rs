//! Digests of instances by their content, whatever their numbers and the order within their sets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Field, Graph, Role};
use super::hash::{self, mix};
use super::tolerance::Tolerance;
use crate::family::compare::{Aspect, Frame, Node, Object, Order, Value};

/// Within a cycle, instances are told apart by what lies up to this many references away.
const MOST_ROUNDS: usize = 32;

/// Reals are never rounded for a digest, since two close ones could then fall on either side of a
/// step. Where `exact` differs, the other two parts find the instance that is worth a closer look.
#[derive(Debug, Clone, Copy)]
pub(super) struct Digest {
    /// Equal only for equal content.
    pub exact: u64,
    /// The same without the values of reals.
    pub skeleton: u32,
    /// A weighted mean of the reals, each as [`Tolerance::scaled`] has it. NaN if there are none.
    /// For contents that agree within the tolerance, the means are no more than about 1 apart.
    pub mean: f64,
}

pub(super) struct Digests {
    tolerance: Tolerance,
    // Apart, the parts of a digest take 20 bytes. Together they would be padded to 24.
    exact: Vec<u64>,
    skeleton: Vec<u32>,
    mean: Vec<f64>,
    flags: Vec<u8>,
    /// What a reference to each object counts as. An object's content is no part of its referrers'.
    pub identities: Vec<u64>,
    /// The instances that belong to no object, and to no other such instance.
    pub unowned: Vec<Node>,
}

const IS_DONE: u8 = 1;
const USES_IDENTITIES: u8 = 2;
/// Something refers to it from outside any cycle that it is in.
const IS_REFERRED_TO: u8 = 4;

/// The identity of an object that is known by its key.
pub(super) fn identity(object: &Object) -> u64 {
    mix(
        hash::of_text(&object.rule.entity),
        hash::of_text(&object.key),
    )
}

impl Digests {
    pub fn new(graph: &Graph, tolerance: Tolerance) -> Self {
        let count = graph.node_count();
        let mut digests = Self {
            tolerance,
            exact: vec![0; count],
            skeleton: vec![0; count],
            mean: vec![0.0; count],
            flags: vec![0; count],
            identities: graph.objects.iter().map(identity).collect(),
            unowned: Vec::new(),
        };
        let objects = graph.objects.iter().map(|object| object.node);
        digests.compute(graph, objects.chain(graph.accounted_for.iter().copied()));
        let mut unowned: Vec<_> = graph
            .nodes()
            .filter(|&it| !digests.has(it, IS_DONE))
            .collect();
        digests.compute(graph, unowned.iter().copied());
        unowned.retain(|&node| !digests.has(node, IS_REFERRED_TO));
        unowned.shrink_to_fit();
        Self { unowned, ..digests }
    }

    /// Brings the digests up to date with `identities`.
    pub fn refresh(&mut self, graph: &Graph) {
        let stale: Vec<_> = graph
            .nodes()
            .filter(|&it| self.has(it, USES_IDENTITIES))
            .collect();
        for node in &stale {
            self.flags[node.0 as usize] &= !IS_DONE;
        }
        self.compute(graph, stale.into_iter());
    }

    /// The digest of an instance's own content, also if it is an object.
    pub fn of_node(&self, node: Node) -> Digest {
        let index = node.0 as usize;
        Digest {
            exact: self.exact[index],
            skeleton: self.skeleton[index],
            mean: self.mean[index],
        }
    }

    pub fn of_value(&self, graph: &Graph, value: &Value) -> Digest {
        match value {
            Value::Unset => Digest::constant(1),
            Value::Missing => Digest::constant(2),
            Value::Integer(integer) => Digest::constant(mix(3, *integer as u64)),
            Value::Text(text) => Digest::constant(hash::of_text(text)),
            Value::Word(word) => Digest::constant(mix(4, hash::of_text(word))),
            Value::Real(real) => Digest::real(real.si(), self.tolerance.scaled(real)),
            Value::Frame(frame) => self.of_frame(frame),
            Value::Node(node) => match graph.object_index(*node) {
                Some(index) => Digest::constant(self.identities[index]),
                None => self.of_node(*node),
            },
            Value::Typed(keyword, inner) => {
                Digest::sum(5, [(hash::of_text(keyword), self.of_value(graph, inner))])
            }
            Value::List(order, items) => {
                let place = |index| if *order == Order::Kept { index } else { 0 };
                let digests = items.iter().map(|item| self.of_value(graph, item));
                Digest::sum(6, (0..).map(place).zip(digests))
            }
        }
    }

    /// What pairs a field with its like in the other revision.
    pub fn key_of(&self, graph: &Graph, field: &Field<'_>) -> u64 {
        let Some(about) = field.about else {
            return field.key;
        };
        let label = || hash::of_text(&graph.label(about).unwrap_or_default());
        mix(
            field.key,
            graph
                .object_index(about)
                .map_or_else(label, |index| self.identities[index]),
        )
    }

    fn of_frame(&self, frame: &Frame) -> Digest {
        let tolerance = &self.tolerance;
        let origin = frame
            .origin
            .iter()
            .map(|&it| Digest::real(it, tolerance.scaled_length(it)));
        let axes = frame.axes.as_flattened().iter();
        let axes = axes.map(|&it| Digest::real(it, tolerance.scaled_ratio(it)));
        Digest::sum(7, (0..).zip(origin.chain(axes)))
    }

    fn of_content(&self, graph: &Graph, node: Node, fields: &[Field<'_>]) -> Digest {
        let part = |field: &Field<'_>| {
            (
                self.key_of(graph, field),
                self.of_value(graph, &field.value),
            )
        };
        // Something in another unit or another colour is still found by its skeleton and mean.
        let is_incidental = |field: &&Field<'_>| {
            field.role == Some(Role::Unit) || field.aspect == Some(Aspect::Appearance)
        };
        let others = fields.iter().filter(|field| !is_incidental(field));
        let mut digest = Digest::sum(graph.layout(node).name_hash, others.map(part));

        for (key, incidental) in fields.iter().filter(is_incidental).map(part) {
            digest.exact = digest.exact.wrapping_add(mix(key, incidental.exact));
        }
        digest
    }

    /// Digests all that `starts` lead to, each instance after those that it refers to. Cycles are
    /// found by Tarjan's method, with a stack on the heap, since a chain may be millions long.
    fn compute(&mut self, graph: &Graph, mut starts: impl Iterator<Item = Node>) {
        struct Visit {
            /// Its position in `open`, and the lowest such position that it leads back to.
            position: usize,
            lowest: usize,
            targets: Vec<Node>,
        }
        let mut open: Vec<(Node, Vec<Field<'_>>)> = Vec::new();
        let mut positions: FxHashMap<Node, usize> = FxHashMap::default();
        let mut visits: Vec<Visit> = Vec::new();
        loop {
            let next = match visits.last_mut() {
                Some(visit) => visit.targets.pop(),
                None => starts.next(),
            };
            let Some(node) = next else {
                let Some(visit) = visits.pop() else {
                    return;
                };
                match visits.last_mut().filter(|_| visit.lowest < visit.position) {
                    Some(parent) => parent.lowest = parent.lowest.min(visit.lowest),
                    None => {
                        self.finish(graph, &open[visit.position..]);
                        open.drain(visit.position..)
                            .for_each(|(node, _)| _ = positions.remove(&node));
                    }
                }
                continue;
            };
            if self.has(node, IS_DONE) {
                continue;
            }
            if let (Some(&position), Some(visit)) = (positions.get(&node), visits.last_mut()) {
                visit.lowest = visit.lowest.min(position);
                continue;
            }
            let fields = graph.content(node);
            let mut targets = Vec::new();
            for field in &fields {
                field.value.each_node(&mut |target| {
                    if !self.has(target, IS_DONE) && !graph.is_object(target) {
                        targets.push(target);
                    }
                });
            }
            if targets.is_empty() {
                self.finish(graph, &[(node, fields)]);
                continue;
            }
            let position = open.len();
            positions.insert(node, position);
            open.push((node, fields));
            visits.push(Visit {
                position,
                lowest: position,
                targets,
            });
        }
    }

    /// Digests one instance, or all of a cycle. Whatever else they refer to is done.
    fn finish(&mut self, graph: &Graph, members: &[(Node, Vec<Field<'_>>)]) {
        let (mut flags, mut is_cycle) = (IS_DONE, false);
        for field in members.iter().flat_map(|(_, fields)| fields) {
            let mut visit = |target: Node| {
                if graph.is_object(target) {
                    flags |= USES_IDENTITIES;
                } else if self.has(target, IS_DONE) {
                    flags |= self.flags[target.0 as usize] & USES_IDENTITIES;
                    self.flags[target.0 as usize] |= IS_REFERRED_TO;
                } else {
                    is_cycle = true;
                }
            };
            field.value.each_node(&mut visit);
            field
                .about
                .into_iter()
                .filter(|&it| graph.is_object(it))
                .for_each(visit);
        }
        match members {
            [(node, fields)] if !is_cycle => self.set(*node, self.of_content(graph, *node, fields)),
            _ => self.finish_cycle(graph, members),
        }
        for (node, _) in members {
            self.flags[node.0 as usize] |= flags;
        }
    }

    /// The members start out alike. Each round digests them all with the digests of the last,
    /// until a round tells no more of them apart.
    fn finish_cycle(&mut self, graph: &Graph, members: &[(Node, Vec<Field<'_>>)]) {
        for (node, _) in members {
            self.set(*node, Digest::constant(8));
        }
        let mut distinct = FxHashSet::default();
        for round in 0..MOST_ROUNDS {
            let digest =
                |(node, fields): &(_, Vec<_>)| (*node, self.of_content(graph, *node, fields));
            let digests: Vec<_> = members.iter().map(digest).collect();
            let count_before = distinct.len();
            distinct = digests.iter().map(|(_, digest)| digest.exact).collect();
            for (node, digest) in digests {
                match round {
                    0 => self.set(node, digest),
                    _ => self.exact[node.0 as usize] = digest.exact,
                }
            }
            if distinct.len() == count_before {
                break;
            }
        }
        // Each member leads to every other, so each depends on them all, however far away.
        let whole = distinct.into_iter().fold(0, u64::wrapping_add);
        for (node, _) in members {
            self.exact[node.0 as usize] = mix(self.exact[node.0 as usize], whole);
        }
    }

    fn set(&mut self, node: Node, digest: Digest) {
        let index = node.0 as usize;
        (self.exact[index], self.skeleton[index], self.mean[index]) =
            (digest.exact, digest.skeleton, digest.mean);
    }

    fn has(&self, node: Node, flag: u8) -> bool {
        self.flags[node.0 as usize] & flag != 0
    }
}

impl Digest {
    fn constant(hash: u64) -> Self {
        Self {
            exact: hash,
            skeleton: hash as u32,
            mean: f64::NAN,
        }
    }

    fn real(value: f64, scaled: f64) -> Self {
        // Adding zero makes a negative zero positive.
        Self {
            exact: mix(9, (value + 0.0).to_bits()),
            skeleton: 9,
            mean: scaled,
        }
    }

    /// Combines parts in any order. Each comes with a key, such as its position or its attribute.
    fn sum(seed: u64, parts: impl IntoIterator<Item = (u64, Self)>) -> Self {
        let (mut exact, mut skeleton, mut total, mut weights) = (0u64, 0u64, 0.0, 0.0);
        for (key, part) in parts {
            exact = exact.wrapping_add(mix(key, part.exact));
            let shape = mix(key, part.skeleton.into());
            skeleton = skeleton.wrapping_add(shape);
            if !part.mean.is_nan() {
                // Uneven weights give (1, 2) another mean than (2, 1).
                let weight = f64::from(shape as u16) + 16384.0;
                (total, weights) = (total + weight * part.mean, weights + weight);
            }
        }
        Self {
            exact: mix(seed, exact),
            skeleton: mix(seed, skeleton) as u32,
            mean: total / weights,
        }
    }
}
