//! Reads the units of a file. Both families define a unit with the same attributes.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::unit::Unit;
use super::values::{Instances, Node};

/// Real units are defined in terms of others two or three deep.
const DEEPEST_DEFINITION: usize = 16;

/// The unit of each kind of measure that states none of its own.
pub(crate) type UnitSystem = BTreeMap<String, Arc<Unit>>;

#[derive(Default)]
pub(crate) struct Units {
    /// Each instance that defines a unit, with that unit if it can be converted to SI.
    pub defined: FxHashMap<Node, Option<Arc<Unit>>>,
    /// For the instances that lie in no scope.
    pub default_system: UnitSystem,
    /// Each system, with the instances that bring it. It holds for all that they refer to, up to
    /// the next such instance. What lies in several scopes has the first system.
    pub scopes: Vec<(UnitSystem, Vec<Node>)>,
}

impl Units {
    /// Reads the unit that an instance defines, and remembers it.
    pub fn define(&mut self, model: &dyn Instances, unit: Node) -> Option<Arc<Unit>> {
        self.define_at(model, unit, 0)
    }

    fn define_at(&mut self, model: &dyn Instances, node: Node, depth: usize) -> Option<Arc<Unit>> {
        if let Some(known) = self.defined.get(&node) {
            return known.clone();
        }
        if depth > DEEPEST_DEFINITION {
            return None;
        }
        // A unit that is defined in terms of itself finds this entry, and so has no size.
        self.defined.insert(node, None);
        let unit = self.read(model, node, depth + 1);
        let unit = unit.filter(|unit| unit.factor.is_normal()).map(Arc::new);
        self.defined.insert(node, unit.clone());
        unit
    }

    fn read(&mut self, model: &dyn Instances, node: Node, depth: usize) -> Option<Unit> {
        let unit = model.read(node);
        if let Some(elements) = unit.find("elements") {
            let mut factors = Vec::new();
            for element in elements.value.items() {
                let element = model.read(element.node()?);
                let base = self.define_at(model, element.get("unit").node()?, depth)?;
                factors.push((base, element.get("exponent").real()?.written));
            }
            let factors = factors.iter().map(|(base, power)| (&**base, *power));
            return Some(Unit::product(factors.collect()));
        }
        let name = unit.get("name").text()?;
        let Some(conversion) = unit.find("conversion_factor") else {
            return Unit::si(unit.get("prefix").text(), name);
        };
        // Exporters disagree on which way an offset applies, so such values stay as written.
        if unit.find("conversion_offset").is_some() {
            return None;
        }
        let size = model.read(conversion.value.node()?);
        let base = self.define_at(model, size.get("unit_component").node()?, depth)?;
        Some(Unit {
            symbol: name.to_lowercase(),
            factor: size.get("value_component").real()?.written * base.factor,
            ..*base
        })
    }
}
