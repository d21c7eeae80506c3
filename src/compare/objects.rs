//! Decides which old object has become which new one.

use rustc_hash::FxHashMap;

use super::both::Both;
use super::digest::{self, Digest};
use super::pairing::Pairing;
use super::side::Side;
use super::tolerance::Tolerance;
use super::walk::Walker;
use crate::family::compare::{Aspect, Order, Value};
use crate::threads::side_by_side;

/// Each round pairs the objects that the pairs of the last tell apart, such as the parts of a part.
const MOST_ROUNDS: usize = 8;

/// These say where an object stands among others, and change when the others do.
const RELATIONAL: [Aspect; 3] = [Aspect::Type, Aspect::Container, Aspect::Relationships];

/// Pairs the objects, by their positions in `Graph::objects`. Afterwards the two objects of each
/// pair have the same identity, so that a new key changes nothing in those that refer to them.
pub(super) fn pair(sides: &mut Both<Side>, tolerance: Tolerance) -> Pairing {
    let mut pairing = Pairing::new(sides.as_ref().map(|side| side.graph.objects.len()));
    let key = |side: &Side, index: usize| side.digests.identities[index];

    // Where keys are repeated, the most alike of the objects with one key go together.
    pairing.by_key(sides.as_ref(), |side, it| {
        Some((key(side, it), exact(side, it)))
    });
    pairing.by_sole_key(sides.as_ref(), |side, it| Some(key(side, it)));
    pair_agreeing(&mut pairing, sides.as_ref(), tolerance, key);
    pairing.by_key(sides.as_ref(), |side, it| {
        Some((key(side, it), side.graph.label(side.graph.objects[it].node)))
    });
    pairing.by_key(sides.as_ref(), |side, it| Some(key(side, it)));

    if pairing.is_open() {
        pair_by_content(&mut pairing, sides, tolerance);
    }
    pairing
}

/// Pairs removed objects with added ones that have the same content.
fn pair_by_content(pairing: &mut Pairing, sides: &mut Both<Side>, tolerance: Tolerance) {
    // Objects that have nothing but their key would all be alike.
    let content = |side: &Side, index: usize| {
        let is_empty = side
            .graph
            .content(side.graph.objects[index].node)
            .is_empty();
        (!is_empty).then(|| exact(side, index))
    };
    for _ in 0..MOST_ROUNDS {
        share_identities(pairing, sides, Some(0));
        let count = pairing.pairs.len();
        pairing.by_sole_key(sides.as_ref(), content);
        if pairing.pairs.len() == count || !pairing.is_open() {
            break;
        }
    }
    pairing.by_key(sides.as_ref(), content);
    if pairing.is_open() {
        share_identities(pairing, sides, Some(0));
        pair_agreeing(pairing, sides.as_ref(), tolerance, |_, _| 0);
    }
    share_identities(pairing, sides, None);
}

/// Gives each new object the identity of its old one. The unpaired get `unpaired`, or their own.
fn share_identities(pairing: &Pairing, sides: &mut Both<Side>, unpaired: Option<u64>) {
    for pair in &pairing.pairs {
        let identity = digest::identity(&sides.old.graph.objects[pair.old]);
        sides.old.digests.identities[pair.old] = identity;
        sides.new.digests.identities[pair.new] = identity;
    }
    let update = |side: &mut Side, indexes: &[usize]| {
        for &index in indexes {
            let own = || digest::identity(&side.graph.objects[index]);
            side.digests.identities[index] = unpaired.unwrap_or_else(own);
        }
        side.refresh();
    };
    let Both { old, new } = sides;
    side_by_side(
        || update(new, &pairing.unpaired.new),
        || update(old, &pairing.unpaired.old),
    );
}

/// Pairs the objects of one `group` whose own aspects agree within the tolerance.
fn pair_agreeing(
    pairing: &mut Pairing,
    sides: Both<&Side>,
    tolerance: Tolerance,
    group: impl Fn(&Side, usize) -> u64,
) {
    if !pairing.is_open() {
        return;
    }
    let digests: Both<FxHashMap<usize, Digest>> =
        sides
            .zip(pairing.unpaired.as_ref())
            .map(|(side, unpaired)| {
                let digest = |&index: &usize| {
                    let mut digest = side.digest(&own_content(side, index));
                    digest.skeleton ^= group(side, index) as u32;
                    (index, digest)
                };
                unpaired.iter().map(digest).collect()
            });
    let walker = Walker::new(sides, tolerance);
    pairing.by_nearness(
        digests.as_ref().map(|all| move |index| all[&index]),
        |pair, _| {
            let objects = sides.zip(pair);
            let contents = objects.map(|(side, index)| own_content(side, index));
            objects.map(|(side, index)| group(side, index)).are_equal()
                && contents.old.items().len() > 1
                && walker.agree(contents.as_ref())
        },
    );
}

/// An object's entity and its fields, as one value, without those that relate it to others.
fn own_content(side: &Side, index: usize) -> Value {
    let node = side.graph.objects[index].node;
    let mut fields = side.graph.content(node);
    fields.retain(|field| {
        !field
            .aspect
            .is_some_and(|aspect| RELATIONAL.contains(&aspect))
    });
    let keyed =
        |key: u64, value| Value::List(Order::Kept, [Value::Integer(key as i64), value].into());
    let entity = keyed(side.graph.layout(node).name_hash, Value::Unset);
    let fields = fields
        .into_iter()
        .map(|field| keyed(side.key_of(&field), field.value));
    Value::List(Order::Free, std::iter::once(entity).chain(fields).collect())
}

fn exact(side: &Side, index: usize) -> u64 {
    side.exact(side.graph.objects[index].node)
}
