//! What is left to know a member of a set by, once its content has changed.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::hash::{self, mix};
use super::side::Side;
use crate::family::compare::{Node, Value};

/// From a face's label, the value of a dimension on it is this many references away.
const UNPOINTED_DEPTH: usize = 4;

/// What a member has in common with others.
pub(super) struct Traits {
    /// Only members of the same group are ever paired.
    pub group: u64,
    pub entity: u64,
    /// Hashes of its name and of its parts, each with how much it counts.
    pub features: Vec<(u64, u32)>,
}

impl Traits {
    pub fn of(side: &Side, member: &Value) -> Self {
        let Some(node) = member.node().filter(|&node| !side.graph.is_object(node)) else {
            let features = member
                .items()
                .iter()
                .map(|item| (side.digest(item).exact, 1));
            return Self {
                group: 0,
                entity: 0,
                features: features.collect(),
            };
        };
        let layout = side.graph.layout(node);
        let label = side.graph.label(node).map(|label| hash::of_text(&label));
        let mut features = Vec::from_iter(label.map(|label| (label, 4)));
        for field in side.graph.content(node) {
            let key = side.key_of(&field);
            for value in std::iter::once(&field.value).chain(field.value.items()) {
                let weight = match value {
                    Value::Text(text) if text.trim().is_empty() => continue,
                    // Exporters number their usages and items anew, so content outweighs names.
                    Value::Node(_) | Value::Frame(_) => 8,
                    _ => 1,
                };
                features.push((mix(key, side.digest(value).exact), weight));
            }
        }
        features.sort_unstable();
        features.dedup();
        let label = label.filter(|_| layout.is_known_by_label);
        Self {
            group: mix(layout.kind, label.unwrap_or(0)),
            entity: layout.name_hash,
            features,
        }
    }
}

/// Digests that leave out the pieces of shapes. By them a tolerance is found again when the face
/// that it points at has changed, and it has not.
pub(super) struct Unpointed<'a> {
    side: &'a Side,
    known: RefCell<FxHashMap<(Node, usize), u64>>,
}

impl<'a> Unpointed<'a> {
    pub fn new(side: &'a Side) -> Self {
        Self {
            side,
            known: RefCell::default(),
        }
    }

    /// `None` for geometry itself, and in a family where nothing points at shapes.
    pub fn digest(&self, member: &Value) -> Option<u64> {
        let graph = &self.side.graph;
        let layout = graph.layout(member.node()?);
        let can_point = !(graph.profile().shape_pieces.is_empty()
            || layout.is_geometric
            || layout.is_shape_piece);
        can_point.then(|| self.of_value(member, 0))
    }

    fn of_value(&self, value: &Value, depth: usize) -> u64 {
        let nodes = value.nodes();
        if nodes.iter().all(|&node| self.side.graph.is_object(node)) {
            return self.side.digest(value).exact;
        }
        nodes
            .into_iter()
            .map(|node| self.of_node(node, depth))
            .fold(0, u64::wrapping_add)
    }

    fn of_node(&self, node: Node, depth: usize) -> u64 {
        let layout = self.side.graph.layout(node);
        if layout.is_shape_piece || depth > UNPOINTED_DEPTH {
            return 0;
        }
        if let Some(&known) = self.known.borrow().get(&(node, depth)) {
            return known;
        }
        let fields = self.side.graph.content(node);
        let parts = fields
            .iter()
            .map(|it| mix(self.side.key_of(it), self.of_value(&it.value, depth + 1)));
        let digest = parts.fold(layout.name_hash, u64::wrapping_add);
        self.known.borrow_mut().insert((node, depth), digest);
        digest
    }
}
