//! Which instances of a file are objects, and how the others hang from them.
//!
//! An object's content is all that it refers to, up to other objects. Much of what describes it
//! refers the other way, as a relationship or a style does. An outline turns those references round.

use std::fmt;
use std::sync::Arc;

use super::values::{Attribute, Instances, Node, Value};

/// The side of an object on which something changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Aspect {
    /// Its entity, its key, and whatever has no aspect of its own.
    Attributes,
    /// Its properties and quantities.
    Properties,
    /// What a STEP assembly is made of.
    Components,
    /// Where an IFC object stands in the world, or a STEP component in its assembly.
    Placement,
    /// Its shape, in its own coordinates.
    Geometry,
    /// Its colours, styles and layers.
    Appearance,
    /// The tolerances, dimensions, datums and annotations of a STEP product.
    Tolerances,
    /// Which type an IFC object has.
    Type,
    /// The material of an IFC object.
    Material,
    /// How an IFC object is classified.
    Classification,
    /// The spatial element that holds an IFC object, or the whole that it is part of.
    Container,
    /// Any other relationship of an IFC object.
    Relationships,
}

impl fmt::Display for Aspect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Default)]
pub(crate) struct Outline {
    pub objects: Vec<Object>,
    pub attachments: Vec<Attachment>,
    /// An instance, the position of an attribute, and what to compare in its place. The last counts.
    pub replacements: Vec<(Node, u32, Value)>,
    /// Instances that need no comparing, with all that they refer to, as their effect is compared.
    pub accounted_for: Vec<Node>,
}

/// An instance that has a key, by which it is found again in the other revision.
pub(crate) struct Object {
    pub node: Node,
    pub key: String,
    pub rule: Arc<KeyRule>,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct KeyRule {
    /// The entity among whose instances a key should be unique.
    pub entity: String,
    /// The attributes that make up the key.
    pub field: String,
}

/// A value that counts as part of an instance's content.
pub(crate) struct Attachment {
    pub to: Node,
    /// What to call it in a change's `field`. It may be empty.
    pub name: &'static str,
    /// `None` for the aspect of the instance that it is attached to.
    pub aspect: Option<Aspect>,
    /// Another object that it concerns, or an instance under whose label it stands. It is only
    /// ever paired with an attachment that has the same.
    pub about: Option<Node>,
    pub value: Value,
}

/// An entity, and the attribute that holds whatever its instances describe.
pub(crate) struct Describes(pub &'static str, pub &'static str, pub Option<Aspect>);

impl Outline {
    /// Makes an object of each instance of `entity`, keyed by a text.
    pub fn add_objects(&mut self, model: &dyn Instances, entity: &str, key_attribute: &str) {
        let rule = Arc::new(KeyRule {
            entity: entity.to_owned(),
            field: key_attribute.to_owned(),
        });
        for node in model.all(entity) {
            let attributes = model.read(node);
            let attribute = attributes.find(key_attribute);
            let key = attribute.and_then(|attribute| attribute.value.text());
            if let (Some(attribute), Some(_)) = (attribute, key) {
                self.hide(attribute);
            }
            self.objects.push(Object {
                node,
                key: key.unwrap_or_default().to_owned(),
                rule: rule.clone(),
            });
        }
    }

    pub fn replace(&mut self, attribute: &Attribute<'_>, value: Value) {
        self.replacements
            .push((attribute.owner, attribute.position, value));
    }

    pub fn hide(&mut self, attribute: &Attribute<'_>) {
        self.replace(attribute, Value::Unset);
    }

    /// Attaches an instance to each one that this attribute of it refers to.
    pub fn reverse(
        &mut self,
        attribute: &Attribute<'_>,
        aspect: Option<Aspect>,
        about: Option<Node>,
    ) {
        let targets = attribute.value.nodes();
        if !targets.is_empty() {
            self.hide(attribute);
        }
        let attachment = |to| Attachment {
            to,
            name: "",
            aspect,
            about,
            value: Value::Node(attribute.owner),
        };
        self.attachments.extend(targets.into_iter().map(attachment));
    }

    /// Attaches the instances that pass `applies` to what they describe.
    pub fn reverse_all(
        &mut self,
        model: &dyn Instances,
        rules: &[Describes],
        applies: impl Fn(Node) -> bool,
    ) {
        for &Describes(entity, attribute, aspect) in rules {
            for node in model.all(entity).into_iter().filter(|&node| applies(node)) {
                if let Some(attribute) = model.read(node).find(attribute) {
                    self.reverse(attribute, aspect, None);
                }
            }
        }
    }
}
