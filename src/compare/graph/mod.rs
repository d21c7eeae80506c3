//! One revision, as a graph in which each object refers to all that belongs to it.

mod builder;
mod bytes;
mod encode;
mod instances;
mod layout;
mod numbers;
mod store;
mod unique;
mod written;

use std::io;

use rustc_hash::FxHashMap;

use super::hash;
use crate::family::compare::{Aspect, Attachment, Instances, Node, Object, Profile, Value};
pub(super) use builder::Builder;
use instances::Records;
pub(super) use layout::{Layout, Role};

pub(super) struct Graph {
    records: Records,
    pub objects: Vec<Object>,
    /// Instances that need no comparing, though no object refers to them.
    pub accounted_for: Vec<Node>,
    /// The position of each object's node in `objects`.
    object_indexes: FxHashMap<Node, usize>,
    /// Sorted by the node that they are attached to.
    attachments: Vec<Attachment>,
    /// Sorted by node.
    replacements: Vec<(Node, u32, Value)>,
    /// For each node, which of the three above mention it. That spares most nodes a search.
    flags: Vec<u8>,
}

const IS_OBJECT: u8 = 1;
const HAS_ATTACHMENTS: u8 = 2;
const HAS_REPLACEMENTS: u8 = 4;

/// An attribute of an instance, or something attached to it.
pub(super) struct Field<'a> {
    /// Empty for an attachment.
    pub entity: &'a str,
    pub name: &'a str,
    /// A hash that pairs it with the same field in the other revision.
    pub key: u64,
    /// `None` for an attachment.
    pub role: Option<Role>,
    pub aspect: Option<Aspect>,
    pub about: Option<Node>,
    pub value: Value,
}

impl Graph {
    pub fn new(builder: Builder<'_>) -> Self {
        let mut records = builder.finish();
        let profile = records.profile;
        records.apply((profile.units)(&records));
        let mut outline = match profile.outline {
            Some(outline) => outline(&records),
            None => unique::outline(&records),
        };
        outline
            .attachments
            .sort_unstable_by_key(|attachment| attachment.to);
        outline.replacements.sort_by_key(|&(node, ..)| node);
        let mut flags = vec![0; records.layout_of.len()];
        let mut mark = |node: Node, flag| flags[node.0 as usize] |= flag;
        outline
            .objects
            .iter()
            .for_each(|it| mark(it.node, IS_OBJECT));
        outline
            .attachments
            .iter()
            .for_each(|it| mark(it.to, HAS_ATTACHMENTS));
        outline
            .replacements
            .iter()
            .for_each(|it| mark(it.0, HAS_REPLACEMENTS));
        Self {
            records,
            object_indexes: outline.objects.iter().map(|it| it.node).zip(0..).collect(),
            objects: outline.objects,
            accounted_for: outline.accounted_for,
            attachments: outline.attachments,
            replacements: outline.replacements,
            flags,
        }
    }

    pub fn profile(&self) -> &'static Profile {
        self.records.profile
    }

    pub fn node_count(&self) -> usize {
        self.flags.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        self.records.nodes()
    }

    /// The instances as they were written, without what the outline attaches or replaces.
    pub fn instances(&self) -> &dyn Instances {
        &self.records
    }

    pub fn layout(&self, node: Node) -> &Layout {
        self.records.layout(node)
    }

    /// Its number in its file.
    pub fn number(&self, node: Node) -> Option<i64> {
        self.records.number(node)
    }

    pub fn is_object(&self, node: Node) -> bool {
        self.has(node, IS_OBJECT)
    }

    /// The position of an object in `objects`.
    pub fn object_index(&self, node: Node) -> Option<usize> {
        self.is_object(node).then(|| self.object_indexes[&node])
    }

    /// What people call an instance, if it has a name.
    pub fn label(&self, node: Node) -> Option<String> {
        let attributes = self.records.read(node);
        let mut texts =
            self.profile()
                .labels
                .iter()
                .filter_map(|name| match attributes.get(name) {
                    Value::Text(text) => Some(text),
                    _ => None,
                });
        texts
            .find(|text| !text.trim().is_empty())
            .map(|text| text.to_string())
    }

    /// All that is compared of an instance.
    pub fn content(&self, node: Node) -> Vec<Field<'_>> {
        let slots = &self.layout(node).slots;
        let mut attributes = self.records.read(node).0;
        if self.has(node, HAS_REPLACEMENTS) {
            for (_, position, value) in run_of(&self.replacements, node, |it| it.0) {
                if let Some(attribute) = attributes.iter_mut().find(|it| it.position == *position) {
                    attribute.value = value.clone();
                }
            }
        }
        let mut fields = Vec::with_capacity(attributes.len());
        for attribute in attributes {
            let slot = &slots[attribute.position as usize];
            if !matches!(attribute.value, Value::Unset) && slot.role.is_content() {
                fields.push(Field {
                    entity: &slot.entity,
                    name: &slot.name,
                    key: slot.key,
                    role: Some(slot.role),
                    aspect: slot.aspect,
                    about: None,
                    value: attribute.value,
                });
            }
        }
        if self.has(node, HAS_ATTACHMENTS) {
            fields.extend(
                run_of(&self.attachments, node, |it| it.to).map(|attachment| Field {
                    entity: "",
                    name: attachment.name,
                    key: hash::mix(
                        attachment.aspect.map_or(u64::MAX, |aspect| aspect as u64),
                        hash::of_text(attachment.name),
                    ),
                    role: None,
                    aspect: attachment.aspect,
                    about: attachment.about,
                    value: attachment.value.clone(),
                }),
            );
        }
        fields
    }

    /// Fails if any instance could not be read back from the temporary file.
    pub fn check(&self) -> io::Result<()> {
        self.records.store.check()
    }

    fn has(&self, node: Node, flag: u8) -> bool {
        self.flags[node.0 as usize] & flag != 0
    }
}

/// The items for one node, of those that are sorted by node.
fn run_of<T>(sorted: &[T], node: Node, node_of: fn(&T) -> Node) -> impl Iterator<Item = &T> {
    let start = sorted.partition_point(|item| node_of(item) < node);
    sorted[start..]
        .iter()
        .take_while(move |item| node_of(item) == node)
}
