//! Gives each object the properties, material and classification that it has from its type.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::family::compare::{Aspect, Attachment, Instances, Node, Outline, Value};

/// What the relationships give each object, by aspect.
type Assigned = FxHashMap<(Node, Aspect), Vec<Node>>;

/// The relationships must be attached already.
pub(super) fn attach(model: &dyn Instances, outline: &mut Outline) {
    let mut assigned = Assigned::default();
    let wanted = [
        Aspect::Type,
        Aspect::Properties,
        Aspect::Material,
        Aspect::Classification,
    ];
    for attachment in &outline.attachments {
        if let Some(aspect) = attachment.aspect.filter(|aspect| wanted.contains(aspect)) {
            assigned
                .entry((attachment.to, aspect))
                .or_default()
                .extend(attachment.value.node());
        }
    }
    let of = |node, aspect| assigned.get(&(node, aspect)).map_or(&[][..], Vec::as_slice);
    for object in outline.objects.iter().map(|object| object.node) {
        let mut attach = |name, aspect, about, value| {
            let (aspect, value) = (Some(aspect), Value::Node(value));
            outline.attachments.push(Attachment {
                to: object,
                name,
                aspect,
                about,
                value,
            });
        };
        for &ty in of(object, Aspect::Type) {
            for (name, aspect) in [
                ("material", Aspect::Material),
                ("classification", Aspect::Classification),
            ] {
                if of(object, aspect).is_empty() {
                    of(ty, aspect)
                        .iter()
                        .for_each(|&value| attach(name, aspect, None, value));
                }
            }
            for set in model.read(ty).get("has_property_sets").nodes() {
                match not_overridden(model, set, of(object, Aspect::Properties)) {
                    Some(rest) => rest
                        .into_iter()
                        .for_each(|it| attach("", Aspect::Properties, Some(set), it)),
                    None => attach("", Aspect::Properties, None, set),
                }
            }
        }
    }
}

/// The members of a type's set that the object does not have itself, if it has a set of that name.
fn not_overridden(model: &dyn Instances, set: Node, own_sets: &[Node]) -> Option<Vec<Node>> {
    let name = |node| model.read(node).get("name").text().map(str::to_owned);
    let members = |set| {
        let set = model.read(set);
        [
            set.get("has_properties").nodes(),
            set.get("quantities").nodes(),
        ]
        .concat()
    };
    let set_name = Some(name(set)?);
    let namesakes = own_sets.iter().filter(|&&own| name(own) == set_name);
    let overridden: FxHashSet<_> = namesakes.flat_map(|&own| members(own)).map(name).collect();
    let is_inherited = |&member: &Node| !overridden.contains(&name(member));
    (!overridden.is_empty()).then(|| members(set).into_iter().filter(is_inherited).collect())
}
