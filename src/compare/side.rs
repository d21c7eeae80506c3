//! One revision, ready to be compared.

use super::digest::{Digest, Digests};
use super::graph::{Field, Graph};
use super::tolerance::Tolerance;
use crate::family::compare::{Node, Value};

pub(super) struct Side {
    pub graph: Graph,
    pub digests: Digests,
}

impl Side {
    pub fn new(graph: Graph, tolerance: Tolerance) -> Self {
        let digests = Digests::new(&graph, tolerance);
        Self { graph, digests }
    }

    pub fn digest(&self, value: &Value) -> Digest {
        self.digests.of_value(&self.graph, value)
    }

    /// The digest of an instance's own content, also if it is an object.
    pub fn exact(&self, node: Node) -> u64 {
        self.digests.of_node(node).exact
    }

    pub fn key_of(&self, field: &Field<'_>) -> u64 {
        self.digests.key_of(&self.graph, field)
    }

    pub fn refresh(&mut self) {
        self.digests.refresh(&self.graph);
    }
}
