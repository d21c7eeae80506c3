//! TYPEOF and ROLESOF.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::memo::Subject;
use super::{Evaluated, Evaluator, TypeKey};
use crate::resolve::model::{AggregateKind, Named};
use crate::rules::value::{Logical, Prefix, Tag, Text, Value};

impl Evaluator<'_, '_> {
    /// The type of an instance that the schema does not fully know counts as damage.
    #[inline]
    pub(super) fn type_key(&mut self, value: &Value) -> TypeKey {
        if let Some(layout) = value.layout() {
            self.has_read_damage |= self.layouts[layout].is_unknown;
            return TypeKey::Instance(layout);
        }
        let simple_types: &[&str] = match value {
            Value::Integer(..) => &["INTEGER", "REAL", "NUMBER"],
            Value::Real(..) => &["REAL", "NUMBER"],
            Value::Logical(Logical::Unknown, _) => &["LOGICAL"],
            Value::Logical(..) => &["BOOLEAN", "LOGICAL"],
            Value::Text(..) => &["STRING"],
            Value::Binary(..) => &["BINARY"],
            Value::Aggregate(aggregate, _) => match aggregate.kind {
                Some(AggregateKind::Array) => &["ARRAY"],
                Some(AggregateKind::List) | None => &["LIST"],
                Some(AggregateKind::Set) => &["SET", "BAG"],
                Some(AggregateKind::Bag) => &["BAG"],
            },
            _ => &[],
        };
        TypeKey::Value(value.tag(), simple_types)
    }

    /// The value's entities or defined types, the selects that admit it, and its simple types.
    pub(super) fn type_of(&mut self, value: &Value) -> Value {
        let key = self.type_key(value);
        if let Some(names) = self.type_names.get(&key) {
            return names.clone();
        }
        let (program, mapping) = (self.program, &self.program.mapping);
        let (mut types, simple_types): (Vec<_>, &[&str]) = match key {
            TypeKey::Instance(layout) => (
                self.layouts[layout]
                    .entities
                    .iter()
                    .copied()
                    .map(Named::Entity)
                    .collect(),
                &[],
            ),
            TypeKey::Value(tag, simple_types) => {
                let chain = tag.get().into_iter().flat_map(|ty| mapping.alias_chain(ty));
                (chain.map(Named::Type).collect(), simple_types)
            }
        };
        let mut known: BTreeSet<_> = types.iter().copied().collect();
        let mut next = 0;
        while let Some(member) = types.get(next) {
            let selects = program.selects_listing.get(member).into_iter().flatten();
            types.extend(
                selects
                    .map(|&it| Named::Type(it))
                    .filter(|&it| known.insert(it)),
            );
            next += 1;
        }
        let qualified = types
            .into_iter()
            .map(|it| Value::Text(Rc::new(program.qualified_name(it, None)), Tag::NONE));
        let others = value
            .layout()
            .into_iter()
            .flat_map(|it| &self.layouts[it].other_entities);
        let others = others.map(|&entity| {
            let entity = &self.reader.mapping().model[entity];
            let name = Text::qualified(&entity.module, &entity.name, Prefix::AnySchema);
            Value::Text(Rc::new(name), Tag::NONE)
        });
        let names = (qualified.chain(others)).chain(simple_types.iter().map(|&it| Value::text(it)));
        let names = Value::collection(AggregateKind::Set, names.collect());
        self.type_names.insert(key, names.clone());
        names
    }

    pub(super) fn roles_of(&mut self, used: &Value) -> Evaluated {
        if !used.exists() {
            return Ok(Value::Indeterminate);
        }
        self.with_referrers(used, None, Subject::RolesOf, |it, id, referrers| {
            it.spend(referrers.len())?;
            let mut roles = BTreeSet::new();
            for referrer in referrers {
                let Some(layout) = it.instance(referrer.id)?.and_then(|user| user.layout()) else {
                    continue;
                };
                it.has_read_damage |= it.layouts[layout].is_unknown;
                for slot in &it.layouts[layout].slots {
                    if it.uses_by(referrer, layout, slot.attribute, id)? > 0 {
                        roles.insert(slot.attribute);
                    }
                }
            }
            let names = roles.into_iter().map(|role| {
                let attribute = &it.program.mapping.model[role].name;
                let name = it
                    .program
                    .qualified_name(Named::Entity(role.entity), Some(attribute));
                Value::Text(Rc::new(name), Tag::NONE)
            });
            Ok(Value::collection(AggregateKind::Set, names.collect()))
        })
    }
}
