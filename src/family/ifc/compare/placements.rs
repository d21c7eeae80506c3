//! Works out where each product stands in the world.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::family::compare::{Frame, Instances, Node, Order, Outline, Value};

/// A placement, as a frame within the first placement above it that is not a plain local one.
#[derive(Clone, Default)]
struct Resolved {
    /// Such as a grid placement, which is compared as it is written. `None` is the world.
    base: Option<Node>,
    frame: Option<Frame>,
}

pub(super) fn resolve(model: &dyn Instances, outline: &mut Outline) {
    let mut known = FxHashMap::default();
    for product in model.all("ifc_product") {
        if let Some(attribute) = model.read(product).find("object_placement")
            && let Some(placement) = attribute.value.node()
            && let Resolved {
                base,
                frame: Some(frame),
            } = resolved(model, placement, &mut known)
        {
            let frame = Value::Frame(Box::new(frame));
            let value = match base {
                Some(base) => Value::List(Order::Kept, [Value::Node(base), frame].into()),
                None => frame,
            };
            outline.replace(attribute, value);
            outline.accounted_for.push(placement);
        }
    }
}

fn resolved(model: &dyn Instances, start: Node, known: &mut FxHashMap<Node, Resolved>) -> Resolved {
    let (mut chain, mut seen) = (Vec::new(), FxHashSet::default());
    let mut next = Some(start);
    let mut above = loop {
        let Some(node) = next else {
            break Resolved::default();
        };
        if let Some(found) = known.get(&node) {
            break found.clone();
        }
        if !seen.insert(node) {
            // Placements in a circle stand nowhere, so each is compared as it is written.
            let unresolved = |node| Resolved {
                base: Some(node),
                frame: None,
            };
            known.extend(seen.into_iter().map(|node| (node, unresolved(node))));
            return unresolved(start);
        }
        let Some((frame, parent)) = local(model, node) else {
            break Resolved {
                base: Some(node),
                frame: None,
            };
        };
        chain.push((node, frame));
        next = parent;
    };
    for (node, frame) in chain.into_iter().rev() {
        above.frame = Some(match &above.frame {
            Some(parent) => parent.place(&frame),
            None => frame,
        });
        known.insert(node, above.clone());
    }
    above
}

/// The frame of a sound local placement, and the placement that it is relative to.
fn local(model: &dyn Instances, node: Node) -> Option<(Frame, Option<Node>)> {
    if !model.is_a(node, "ifc_local_placement") {
        return None;
    }
    let placement = model.read(node);
    let parent = match placement.get("placement_rel_to") {
        Value::Unset => None,
        parent => Some(parent.node()?),
    };
    let frame = Frame::of(model, placement.get("relative_placement").node()?)?;
    Some((frame, parent))
}
