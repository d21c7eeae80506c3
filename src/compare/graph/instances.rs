//! The instances of one revision as they were written, with their reals in their units.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bytes::{Decoder, take_whole};
use super::layout::Layout;
use super::numbers::{NO_NUMBER, Numbers};
use super::store::Store;
use crate::family::compare::{
    Attribute, Attributes, Instances, Node, Profile, Unit, UnitSystem, Units, Value,
};

pub(super) struct Records {
    pub profile: &'static Profile,
    pub layouts: Vec<Layout>,
    pub layout_of: Vec<u16>,
    pub store: Store,
    pub numbers: Numbers,
    pub keywords: Vec<Arc<str>>,
    pub measures: Vec<String>,
    pub units: AppliedUnits,
}

#[derive(Default)]
pub(super) struct AppliedUnits {
    defined: FxHashMap<Node, Option<Arc<Unit>>>,
    /// For each system, the unit of each measure. The first system is the default one.
    systems: Vec<Vec<Option<Arc<Unit>>>>,
    /// The system of each node. It is empty if all have the default one.
    system_of: Vec<u16>,
}

impl Records {
    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.layout_of.len() as u32).map(Node)
    }

    pub fn layout(&self, node: Node) -> &Layout {
        &self.layouts[usize::from(self.layout_of[node.0 as usize])]
    }

    pub fn number(&self, node: Node) -> Option<i64> {
        let number = self
            .store
            .read(node.0 as usize, |mut bytes| take_whole(&mut bytes))?;
        (number != NO_NUMBER).then_some(number as i64)
    }

    /// The instances whose layout passes a test.
    pub fn matching(&self, is_wanted: impl Fn(&Layout) -> bool) -> Vec<Node> {
        let wanted: Vec<_> = self.layouts.iter().map(is_wanted).collect();
        if !wanted.contains(&true) {
            return Vec::new();
        }
        let is_wanted = |node: &Node| wanted[usize::from(self.layout_of[node.0 as usize])];
        self.nodes().filter(is_wanted).collect()
    }

    pub fn apply(&mut self, units: Units) {
        let by_measure = |system: &UnitSystem| {
            let unit = |measure: &String| system.get(&(self.profile.unit_kind)(measure)).cloned();
            self.measures.iter().map(unit).collect()
        };
        let scopes = || (1..=u16::MAX).zip(&units.scopes);
        let systems = std::iter::once(&units.default_system).chain(scopes().map(|(_, (it, _))| it));
        let systems = systems.map(by_measure).collect();

        let mut system_of = Vec::new();
        if !units.scopes.is_empty() {
            system_of = vec![0; self.layout_of.len()];
        }
        for (system, (_, members)) in scopes() {
            for member in members {
                if system_of[member.0 as usize] == 0 {
                    system_of[member.0 as usize] = system;
                }
            }
        }
        for (system, (_, members)) in scopes() {
            let mut pending = members.clone();
            pending.retain(|member| system_of[member.0 as usize] == system);
            while let Some(node) = pending.pop() {
                for attribute in self.read(node).0 {
                    attribute.value.each_node(&mut |target| {
                        if system_of[target.0 as usize] == 0 {
                            system_of[target.0 as usize] = system;
                            pending.push(target);
                        }
                    });
                }
            }
        }
        self.units = AppliedUnits {
            defined: units.defined,
            systems,
            system_of,
        };
    }

    /// Gives the reals of each attribute the unit that another attribute states for them.
    fn apply_own_units(&self, layout: &Layout, attributes: &mut [Attribute<'_>]) {
        for index in 0..attributes.len() {
            if let Some(position) = layout.slots[attributes[index].position as usize].unit
                && let Some(stated) = attributes.iter().find(|it| it.position == position)
            {
                let unit = stated
                    .value
                    .node()
                    .and_then(|it| self.units.defined.get(&it)?.clone());
                attributes[index].value.edit_leaves(&mut |leaf| {
                    if let Value::Real(real) = leaf {
                        real.unit.clone_from(&unit);
                    }
                });
            }
        }
    }
}

impl Instances for Records {
    fn all(&self, entity: &str) -> Vec<Node> {
        self.matching(|layout| layout.is_a(entity))
    }

    fn all_but(&self, entity: &str) -> Vec<Node> {
        self.matching(|layout| !layout.is_a(entity))
    }

    fn is_a(&self, node: Node, entity: &str) -> bool {
        self.layout(node).is_a(entity)
    }

    fn read(&self, node: Node) -> Attributes<'_> {
        let layout = self.layout(node);
        let system = self
            .units
            .system_of
            .get(node.0 as usize)
            .copied()
            .unwrap_or(0);
        let units = self
            .units
            .systems
            .get(usize::from(system))
            .filter(|_| !layout.is_unitless);
        let decoder = Decoder {
            resolve: |number| self.numbers.get(number),
            keywords: &self.keywords,
            units: units.map_or(&[], Vec::as_slice),
            is_geometric: layout.is_geometric,
        };
        let take_attribute = |bytes: &mut &[u8]| {
            let position = take_whole(bytes)?.checked_sub(1)? as u32;
            Some(Attribute {
                owner: node,
                position,
                name: &layout.slots.get(position as usize)?.name,
                value: decoder.take_value(bytes)?,
            })
        };
        let mut attributes: Vec<_> = self.store.read(node.0 as usize, |mut bytes| {
            take_whole(&mut bytes);
            std::iter::from_fn(|| take_attribute(&mut bytes)).collect()
        });
        attributes.sort_unstable_by_key(|attribute| attribute.position);
        self.apply_own_units(layout, &mut attributes);
        Attributes(attributes)
    }
}
