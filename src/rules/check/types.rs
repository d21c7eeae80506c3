//! Finds the rules of defined types that apply within a value, in aggregates and selects too.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mapping::Shape;
use crate::resolve::model::{Definition, EntityId, Named, Type, TypeId};
use crate::rules::eval::Evaluator;
use crate::rules::program::{Program, RuleId};
use crate::rules::value::{LayoutId, Tag, Value};

/// A value's declared type, and what it turned out to be.
type ValueKind = (Option<TypeId>, Option<LayoutId>, Tag);

pub(super) struct TypeRules<'a> {
    program: &'a Program,
    /// By type, whether it or anything within it has rules.
    has_rules: Vec<bool>,
    applicable: FxHashMap<ValueKind, Rc<[RuleId]>>,
}

impl<'a> TypeRules<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mapping = &program.mapping;
        let mut users = vec![Vec::new(); program.types.len()];
        let mut pending = Vec::new();
        for id in mapping.type_ids() {
            let (members, element) = match &mapping.model[id].definition {
                Definition::Alias(ty) => (&[][..], Some(innermost(ty))),
                _ => (mapping.direct_members(id), None),
            };
            let named = element.and_then(|ty| match ty {
                Type::Named(named) => Some(named),
                _ => None,
            });
            for part in members.iter().chain(named) {
                if let Named::Type(part) = part {
                    users[part.0 as usize].push(id);
                }
            }
            pending.extend((!program[id].rules.is_empty()).then_some(id));
        }
        let mut has_rules = vec![false; program.types.len()];
        while let Some(id) = pending.pop() {
            has_rules[id.0 as usize] = true;
            pending.append(&mut users[id.0 as usize]);
        }
        Self {
            program,
            has_rules,
            applicable: FxHashMap::default(),
        }
    }

    /// A select may also hold a type that is defined by one of its members, and that has rules.
    pub fn has_rules(&self, ty: &Type) -> bool {
        let mapping = &self.program.mapping;
        let holds_values = match mapping.innermost(mapping.shape(ty)).1 {
            Shape::Select(Some(select)) => mapping
                .members(select)
                .types
                .iter()
                .any(|&it| !self.program[it].is_select),
            shape => shape == Shape::Select(None),
        };
        holds_values
            || matches!(innermost(ty), Type::Named(Named::Type(id)) if self.has_rules[id.0 as usize])
    }

    /// Takes values off `pending`, and puts their elements on, until it finds one that has rules.
    pub fn next(
        &mut self,
        pending: &mut Vec<(&'a Type, Value)>,
        evaluator: &Evaluator<'_, '_>,
    ) -> Option<(Rc<[RuleId]>, Value)> {
        let mapping = &*self.program.mapping;
        loop {
            let (ty, value) = pending.pop()?;
            let declared = match ty {
                Type::Named(Named::Type(id)) => Some(*id),
                _ => None,
            };
            let shape = match (mapping.shape(ty), value.tag().get()) {
                (Shape::Select(_), Some(chosen)) => mapping.shape_of(chosen),
                (shape, _) => shape,
            };
            if let (Shape::Aggregate(aggregate), Some(elements)) = (shape, value.as_aggregate())
                && self.has_rules(&aggregate.element)
            {
                pending.extend(
                    elements
                        .iter()
                        .rev()
                        .map(|it| (&aggregate.element, it.clone())),
                );
            }
            let key = (declared, value.layout(), value.tag());
            let rules = self.applicable.entry(key).or_insert_with(|| {
                let is_a = |entity| {
                    value
                        .layout()
                        .is_some_and(|it| evaluator.layouts[it].is_a(entity))
                };
                rules_for(self.program, declared, value.tag().get(), &is_a)
            });
            if value.exists() && !rules.is_empty() {
                return Some((rules.clone(), value));
            }
        }
    }
}

fn innermost(mut ty: &Type) -> &Type {
    while let Type::Aggregate(aggregate) = ty {
        ty = &aggregate.element;
    }
    ty
}

/// The rules of the declared type, of the value's own type, and of the selects between the two.
///
/// A nested select counts only if the value cannot be admitted without it.
fn rules_for(
    program: &Program,
    declared: Option<TypeId>,
    own: Option<TypeId>,
    is_a: &dyn Fn(EntityId) -> bool,
) -> Rc<[RuleId]> {
    let mapping = &program.mapping;
    let chain = |ty: Option<TypeId>| ty.into_iter().flat_map(|it| mapping.alias_chain(it));
    let mut types: Vec<_> = chain(declared).chain(chain(own)).collect();
    if let Some(select) = declared.filter(|&it| program[it].is_select) {
        let is_admitted = |avoided: Option<TypeId>| {
            let (mut seen, mut pending) = (FxHashSet::default(), vec![select]);
            while let Some(ty) = pending.pop() {
                for &member in mapping.direct_members(ty) {
                    match member {
                        Named::Entity(entity) if is_a(entity) => return true,
                        Named::Type(ty) if chain(own).any(|it| it == ty) => return true,
                        Named::Type(ty) if Some(ty) != avoided && seen.insert(ty) => {
                            pending.push(ty)
                        }
                        _ => {}
                    }
                }
            }
            false
        };
        if is_admitted(None) {
            let nested = mapping.members(select).types.iter().copied();
            types.extend(
                nested.filter(|&it| !program[it].rules.is_empty() && !is_admitted(Some(it))),
            );
        }
    }
    types.sort_unstable();
    types.dedup();
    types
        .into_iter()
        .flat_map(|ty| &program[ty].rules)
        .copied()
        .collect()
}
