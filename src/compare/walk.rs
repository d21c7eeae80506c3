//! Walks two instances side by side, down to the values that differ.
//!
//! It enters only what has different digests, each pair once, nearest first, and without recursion.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::mem::discriminant;

use rustc_hash::FxHashSet;

use super::both::Both;
use super::findings::{Difference, Findings, Only, Place};
use super::graph::{Graph, Layout, Role};
use super::pairing::{Pairing, group_fields};
use super::path::{Path, Step};
use super::side::Side;
use super::text;
use super::tolerance::{Tolerance, is_converted};
use crate::family::compare::{Aspect, Frame, Node, Order, Value};

/// How deep one trial may start another, to tell apart the members of sets within sets.
const DEEPEST_TRIAL: usize = 8;

/// How many steps trials may take for each instance. That keeps the time linear on any input.
const TRIAL_STEPS_PER_INSTANCE: usize = 32;

/// What all the walks over two revisions share.
pub(super) struct Walker<'a> {
    pub sides: Both<&'a Side>,
    tolerance: Tolerance,
    /// For each old node, one more than a new node that it is known to agree with, or zero.
    agrees_with: RefCell<Vec<u32>>,
    /// The nodes that an earlier walk entered on its way to differences.
    is_reported: RefCell<Both<Vec<bool>>>,
    trial_steps_left: Cell<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// To list the differences of an object.
    Object,
    /// To list the differences that no earlier walk has met.
    Unowned,
    /// To learn whether there is any difference.
    Check,
    /// The same, apart from appearance, to pair the members of a set. It counts the trials that it is within.
    Trial(usize),
}

impl Purpose {
    fn lists_differences(self) -> bool {
        matches!(self, Self::Object | Self::Unowned)
    }
}

type Queue = VecDeque<(Both<Node>, Path)>;

struct Walk<'w, 'a> {
    walker: &'w Walker<'a>,
    purpose: Purpose,
    /// The pairs that are still to enter, by the urgency of their aspect.
    queues: BTreeMap<(u8, Aspect), Queue>,
    entered: FxHashSet<(Node, Node)>,
    /// Whether it left out any appearance, so that finding nothing proves nothing.
    is_partial: bool,
    findings: Findings<'a>,
}

impl<'a> Walker<'a> {
    pub fn new(sides: Both<&'a Side>, tolerance: Tolerance) -> Self {
        let counts = sides.map(|side| side.graph.node_count());
        Self {
            sides,
            tolerance,
            agrees_with: RefCell::new(vec![0; counts.old]),
            is_reported: RefCell::new(counts.map(|count| vec![false; count])),
            trial_steps_left: Cell::new(
                TRIAL_STEPS_PER_INSTANCE * (counts.old + counts.new) + 20_000,
            ),
        }
    }

    /// The differences between the contents of two instances, by aspect.
    pub fn differences(
        &self,
        nodes: Both<Node>,
        aspect: Aspect,
        purpose: Purpose,
    ) -> Vec<Difference> {
        let mut walk = Walk::new(self, purpose);
        walk.enqueue(nodes, None, aspect);
        walk.run();
        walk.findings.into_differences()
    }

    /// Whether two values agree within the tolerance, with all that they refer to.
    pub fn agree(&self, values: Both<&Value>) -> bool {
        self.finds_none(values, Purpose::Check)
    }

    /// Pairs the members of two sets. Those that are exactly equal are left out of the result.
    pub fn pair(&self, members: Both<&[Value]>, purpose: Purpose) -> Pairing {
        let digests: Both<Vec<_>> = (self.sides.zip(members))
            .map(|(side, members)| members.iter().map(|it| side.digest(it)).collect());
        let digests = digests.as_ref().map(Vec::as_slice);
        let depth = if let Purpose::Trial(depth) = purpose {
            depth + 1
        } else {
            0
        };
        if depth > 0 {
            self.spend(members.old.len() + members.new.len());
        }
        let mut pairing = Pairing::new(members.map(<[_]>::len));
        pairing.drop_equal(digests);
        if pairing.is_open() {
            pairing.by_nearness(
                digests.map(|all| move |index| all[index]),
                |pair, is_only| {
                    let can_try = depth < DEEPEST_TRIAL && self.trial_steps_left.get() > 0;
                    is_only
                        || !can_try
                        || self.finds_none(
                            members.zip(pair).map(|(all, index)| &all[index]),
                            Purpose::Trial(depth),
                        )
                },
            );
        }
        pairing.by_likeness(self.sides, members, digests, purpose != Purpose::Unowned);
        pairing
    }

    fn finds_none(&self, values: Both<&Value>, purpose: Purpose) -> bool {
        let mut walk = Walk::new(self, purpose);
        walk.values(
            values,
            Place {
                path: None,
                aspect: Aspect::Attributes,
                holders: Both::default(),
            },
        );
        walk.run();
        self.spend(1 + walk.entered.len());
        walk.findings.is_empty()
    }

    fn spend(&self, steps: usize) {
        self.trial_steps_left
            .update(|left| left.saturating_sub(steps));
    }
}

impl<'w, 'a> Walk<'w, 'a> {
    fn new(walker: &'w Walker<'a>, purpose: Purpose) -> Self {
        Self {
            walker,
            purpose,
            queues: BTreeMap::new(),
            entered: FxHashSet::default(),
            is_partial: false,
            findings: Findings::new(walker.sides, !purpose.lists_differences()),
        }
    }

    fn graphs(&self) -> Both<&'a Graph> {
        self.walker.sides.map(|side| &side.graph)
    }

    fn enqueue(&mut self, nodes: Both<Node>, path: Path, aspect: Aspect) {
        let walker = self.walker;
        let is_equal = walker
            .sides
            .zip(nodes)
            .map(|(side, node)| side.exact(node))
            .are_equal()
            || walker.agrees_with.borrow()[nodes.old.0 as usize] == nodes.new.0 + 1;
        let is_reported = || {
            let is_reported = walker.is_reported.borrow();
            is_reported.old[nodes.old.0 as usize] && is_reported.new[nodes.new.0 as usize]
        };
        if is_equal || (self.purpose == Purpose::Unowned && is_reported()) {
            return;
        }
        // What several aspects share is reported under the first to reach it.
        let urgency = match aspect {
            Aspect::Geometry => 0,
            Aspect::Appearance => 1,
            _ => 2,
        };
        self.queues
            .entry((urgency, aspect))
            .or_default()
            .push_back((nodes, path));
    }

    fn run(&mut self) {
        while !self.findings.is_enough()
            && let Some((aspect, (nodes, path))) = (self.queues.iter_mut())
                .find_map(|(&(_, aspect), queue)| Some((aspect, queue.pop_front()?)))
        {
            let place = Place {
                path,
                aspect,
                holders: nodes.map(Some),
            };
            let is_pointed_at = self.purpose == Purpose::Object
                && aspect != Aspect::Geometry
                && self.graphs().old.layout(nodes.old).is_shape_piece;
            if (is_pointed_at && self.findings.has(Aspect::Geometry))
                || !self.entered.insert((nodes.old, nodes.new))
            {
                continue;
            }
            // The shape is as it was, so a piece of it that differs is another piece.
            let pieces = nodes.map(Value::Node);
            match is_pointed_at && !self.walker.finds_none(pieces.as_ref(), Purpose::Trial(0)) {
                true => self.findings.unequal(pieces.as_ref(), place),
                false => self.instances(nodes, place),
            }
        }
        let (mut agrees_with, mut is_reported) = (
            self.walker.agrees_with.borrow_mut(),
            self.walker.is_reported.borrow_mut(),
        );
        for &(old, new) in &self.entered {
            if self.findings.is_empty() && !self.is_partial {
                agrees_with[old.0 as usize] = new.0 + 1;
            } else if self.purpose.lists_differences() {
                (
                    is_reported.old[old.0 as usize],
                    is_reported.new[new.0 as usize],
                ) = (true, true);
            }
        }
    }

    fn instances(&mut self, nodes: Both<Node>, mut place: Place) {
        let (sides, graphs) = (self.walker.sides, self.graphs());
        let layouts = graphs.zip(nodes).map(|(graph, node)| graph.layout(node));
        let is_same_entity = layouts.map(|layout| layout.name_hash).are_equal();
        let is_start = place.path.is_none();
        if !is_same_entity && is_start {
            self.findings
                .in_part("entity", place, || layouts.map(|it| it.name.clone()));
        } else if !is_same_entity {
            self.findings
                .unequal(nodes.map(Value::Node).as_ref(), place);
        }
        if !is_start {
            place.path = self
                .findings
                .paths
                .extend(place.path, Step::Instance(graphs.old, nodes.old));
        }

        let contents = graphs.zip(nodes).map(|(graph, node)| graph.content(node));
        let is_converted = is_converted(contents.as_ref().map(Vec::as_slice));
        for group in group_fields(sides, contents) {
            let (graph, field) = match (group.old.first(), group.new.first()) {
                (_, Some(field)) => (graphs.new, field),
                (Some(field), None) => (graphs.old, field),
                (None, None) => continue,
            };
            if matches!(self.purpose, Purpose::Trial(_)) && field.aspect == Some(Aspect::Appearance)
            {
                self.is_partial = true;
                continue;
            }
            let is_attribute = field.role.is_some();
            // That another entity has other attributes is no news.
            let is_comparable = || {
                let kinds = group
                    .as_ref()
                    .map(|fields| fields.first().map(|it| discriminant(&it.value)));
                let declares =
                    |layout: &Layout| layout.slots.iter().any(|slot| slot.key == field.key);
                kinds
                    .transpose()
                    .map_or(declares(layouts.old) && declares(layouts.new), |it| {
                        it.are_equal()
                    })
            };
            if (is_converted && field.role == Some(Role::Unit))
                || (is_attribute && !is_same_entity && !is_start && !is_comparable())
            {
                continue;
            }
            let place = Place {
                path: self
                    .findings
                    .paths
                    .extend_to_field(place.path, graph, field),
                aspect: field.aspect.unwrap_or(place.aspect),
                ..place
            };
            let values: Both<Vec<_>> =
                group.map(|fields| fields.into_iter().map(|it| it.value).collect());
            match is_attribute {
                true => self.values(
                    values
                        .as_ref()
                        .map(|it| it.first().unwrap_or(&Value::Unset)),
                    place,
                ),
                false => self.sets(values.as_ref().map(Vec::as_slice), place),
            }
        }
    }

    fn values(&mut self, values: Both<&Value>, place: Place) {
        if self.findings.is_enough() {
            return;
        }
        let graphs = self.graphs();
        match (values.old, values.new) {
            (Value::Unset, Value::Unset) => {}
            (Value::Unset, new) => self.findings.one_sided(Only::New, new, place),
            (old, Value::Unset) => self.findings.one_sided(Only::Old, old, place),
            (Value::Typed(old, _), Value::Typed(new, _)) if old != new => {
                self.findings.unequal(values, place)
            }
            (Value::Typed(_, old), Value::Typed(_, new)) => self.values(Both::new(old, new), place),
            // A later edition may turn a plain attribute into a select.
            (Value::Typed(..), _) | (_, Value::Typed(..)) => {
                self.values(values.map(Value::untyped), place)
            }
            (&Value::Node(old), &Value::Node(new))
                if !graphs.old.is_object(old) && !graphs.new.is_object(new) =>
            {
                self.enqueue(Both::new(old, new), place.path, place.aspect);
            }
            (Value::List(old, _), Value::List(new, _)) if [old, new].contains(&&Order::Free) => {
                self.sets(values.map(Value::items), place);
            }
            (Value::List(..), Value::List(..)) => self.lists(values, place),
            (Value::Frame(old), Value::Frame(new)) => self.frames(Both::new(old, new), place),
            _ if self.leaves_agree(values) => {}
            _ => self.findings.unequal(values, place),
        }
    }

    fn leaves_agree(&self, values: Both<&Value>) -> bool {
        match (values.old, values.new, values.map(Value::real).transpose()) {
            (Value::Integer(old), Value::Integer(new), _) => old == new,
            (_, _, Some(reals)) => self.walker.tolerance.reals_agree(&reals.old, &reals.new),
            _ => self
                .walker
                .sides
                .zip(values)
                .map(|(side, value)| side.digest(value).exact)
                .are_equal(),
        }
    }

    fn lists(&mut self, lists: Both<&Value>, place: Place) {
        let items = lists.map(Value::items);
        let all = || items.old.iter().chain(items.new);
        let pairs = items
            .old
            .iter()
            .zip(items.new)
            .map(|(old, new)| Both::new(old, new));
        let is_plain = |item: &Value| {
            matches!(
                item,
                Value::Real(_) | Value::Integer(_) | Value::Text(_) | Value::Word(_)
            )
        };
        if items.old.len() != items.new.len() {
            match all().all(|item| item.node().is_some()) {
                true => self.sets(items, place),
                false => self.findings.unequal(lists, place),
            }
        } else if items.old.len() <= text::MOST_ITEMS && all().all(is_plain) {
            // A point reads better whole than coordinate by coordinate.
            if !pairs.into_iter().all(|pair| self.leaves_agree(pair)) {
                self.findings.unequal(lists, place);
            }
        } else {
            for (index, pair) in pairs.enumerate() {
                if !self
                    .walker
                    .sides
                    .zip(pair)
                    .map(|(side, item)| side.digest(item).exact)
                    .are_equal()
                {
                    let path = match items.old.len() {
                        1 => place.path,
                        _ => self.findings.paths.extend(place.path, Step::Index(index)),
                    };
                    self.values(pair, Place { path, ..place });
                }
            }
        }
    }

    fn sets(&mut self, members: Both<&[Value]>, place: Place) {
        if self.findings.is_enough() {
            return;
        }
        let purpose = match self.purpose {
            Purpose::Unowned => Purpose::Object,
            other => other,
        };
        let mut pairing = self.walker.pair(members, purpose);
        // One material in place of another is one change, even if they have nothing in common.
        let is_named = |(graph, members): (&Graph, &[Value])| {
            members[0]
                .node()
                .is_some_and(|node| graph.layout(node).is_known_by_label)
        };
        if members.map(<[_]>::len).into_array() == [1, 1]
            && !self
                .graphs()
                .zip(members)
                .map(is_named)
                .into_array()
                .contains(&true)
        {
            pairing.by_key(members, |_, _| Some(()));
        }
        for pair in pairing.pairs {
            self.values(members.zip(pair).map(|(all, index)| &all[index]), place);
        }
        for index in pairing.unpaired.old {
            self.findings
                .one_sided(Only::Old, &members.old[index], place);
        }
        for index in pairing.unpaired.new {
            self.findings
                .one_sided(Only::New, &members.new[index], place);
        }
    }

    fn frames(&mut self, frames: Both<&Frame>, place: Place) {
        let tolerance = self.walker.tolerance;
        if !tolerance.origins_agree(frames.old, frames.new) {
            self.findings
                .in_part("position", place, || text::positions(frames));
        }
        if !tolerance.axes_agree(frames.old, frames.new) {
            self.findings
                .in_part("orientation", place, || text::orientations(frames));
        }
    }
}
