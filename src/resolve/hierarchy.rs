//! Resolves supertypes, and the constraints on combining subtypes.

use super::MAX_CHAIN;
use super::load::ModuleId;
use super::model::{Entity, EntityId, OneOf};
use super::resolver::Resolver;
use crate::express::{Mistake, ast};

/// The entities, still without attributes.
pub(super) struct Hierarchy {
    pub entities: Vec<Entity>,
    /// Every entity, after its supertypes.
    pub order: Vec<EntityId>,
    /// By entity, whether one of its supertypes failed to resolve. Its missing attributes are then not reported.
    pub is_broken: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Pending,
    Open,
    Done,
}

impl Resolver<'_> {
    pub(super) fn hierarchy(&mut self) -> Hierarchy {
        let mut hierarchy = Hierarchy {
            entities: Vec::new(),
            order: Vec::new(),
            is_broken: Vec::new(),
        };
        for member in &self.included.entities {
            let mut supertypes = Vec::with_capacity(member.syntax.supertypes.len());
            let mut is_broken = false;
            for &name in &member.syntax.supertypes {
                match self.entity(member.module, name) {
                    Some(id) if supertypes.contains(&id) => {}
                    Some(id) => supertypes.push(id),
                    None => is_broken = true,
                }
            }
            let mut one_ofs = Vec::new();
            if let Some(subtypes) = &member.syntax.subtypes {
                self.collect_one_ofs(member.module, subtypes, &mut one_ofs);
            }
            hierarchy.is_broken.push(is_broken);
            hierarchy.entities.push(Entity {
                name: member.name.to_string(),
                module: self.scopes.modules.name(member.module).to_owned(),
                is_abstract: member.syntax.is_abstract,
                supertypes,
                lineage: Vec::new(),
                attributes: Vec::new(),
                redeclarations: Vec::new(),
                inverses: Vec::new(),
                unique_rules: Vec::new(),
                one_ofs,
                total_overs: Vec::new(),
            });
        }
        self.order_entities(&mut hierarchy);
        self.trace_lineages(&mut hierarchy);
        for &(module, constraint) in &self.included.constraints {
            self.apply_constraint(module, constraint, &mut hierarchy.entities);
        }
        hierarchy
    }

    /// A depth-first search, with a stack of entities and how many supertypes each has visited.
    fn order_entities(&mut self, hierarchy: &mut Hierarchy) {
        let mut visits = vec![Visit::Pending; hierarchy.entities.len()];
        let mut stack = Vec::new();
        for start in 0..visits.len() {
            if visits[start] == Visit::Pending {
                stack.push((start, 0));
            }
            while let Some((index, visited)) = stack.pop() {
                visits[index] = Visit::Open;
                let Some(&supertype) = hierarchy.entities[index].supertypes.get(visited) else {
                    visits[index] = Visit::Done;
                    hierarchy.order.push(EntityId(index as u32));
                    continue;
                };
                stack.push((index, visited + 1));
                match visits[supertype.0 as usize] {
                    Visit::Pending => stack.push((supertype.0 as usize, 0)),
                    Visit::Done => {}
                    Visit::Open => {
                        hierarchy.is_broken[index] = true;
                        self.report_cycle(index, supertype);
                    }
                }
            }
        }
    }

    fn report_cycle(&mut self, index: usize, supertype: EntityId) {
        let (member, supertype) = (
            &self.included.entities[index],
            &self.included.entities[supertype.0 as usize],
        );
        self.report(member.module, || {
            Mistake::new(member.at, format!("`{}` is its own supertype", member.name)).with_hint(
                format!("SUBTYPE OF leads back to it through `{}`", supertype.name),
            )
        });
    }

    /// Part 21 lists supertypes depth first and left to right, each where it is first met.
    fn trace_lineages(&mut self, hierarchy: &mut Hierarchy) {
        let Hierarchy {
            entities,
            order,
            is_broken,
        } = hierarchy;
        let mut last_listed_for = vec![None; entities.len()];
        for &id in order.iter() {
            let index = id.0 as usize;
            let mut lineage = Vec::new();
            for supertype in &entities[index].supertypes {
                is_broken[index] |= is_broken[supertype.0 as usize];
                let inherited = entities[supertype.0 as usize].lineage.iter();
                lineage.extend(inherited.filter(|ancestor| {
                    last_listed_for[ancestor.0 as usize].replace(id) != Some(id)
                }));
            }
            if lineage.len() > MAX_CHAIN {
                let member = &self.included.entities[index];
                if !std::mem::replace(&mut is_broken[index], true) {
                    let message = format!("`{}` has more than {MAX_CHAIN} supertypes", member.name);
                    self.report(member.module, || Mistake::new(member.at, message));
                }
                lineage.clear();
            }
            lineage.push(id);
            entities[index].lineage = lineage;
        }
    }

    fn apply_constraint(
        &mut self,
        module: ModuleId,
        constraint: &ast::SubtypeConstraint,
        entities: &mut [Entity],
    ) {
        let Some(id) = self.entity(module, constraint.entity) else {
            return;
        };
        let entity = &mut entities[id.0 as usize];
        entity.is_abstract |= constraint.is_abstract;
        if let Some(subtypes) = &constraint.subtypes {
            self.collect_one_ofs(module, subtypes, &mut entity.one_ofs);
        }
        let total_over: Vec<_> = constraint
            .total_over
            .iter()
            .filter_map(|&name| self.entity(module, name))
            .collect();
        if !total_over.is_empty() {
            entity.total_overs.push(total_over);
        }
    }

    /// Adds the ONEOFs in `expression` to `one_ofs`, and returns the entities in it.
    ///
    /// Entities outside the model are pruned (annex C), and so is a ONEOF left with no choice.
    fn collect_one_ofs(
        &mut self,
        module: ModuleId,
        expression: &ast::SupertypeExpression,
        one_ofs: &mut Vec<OneOf>,
    ) -> Vec<EntityId> {
        let operands = match expression {
            ast::SupertypeExpression::Entity(name) => {
                return Vec::from_iter(self.entity(module, *name));
            }
            ast::SupertypeExpression::OneOf(operands)
            | ast::SupertypeExpression::And(operands)
            | ast::SupertypeExpression::AndOr(operands) => operands,
        };
        let mut branches = Vec::with_capacity(operands.len());
        for operand in operands {
            branches.push(self.collect_one_ofs(module, operand, one_ofs));
        }
        branches.retain(|branch| !branch.is_empty());
        let mut entities = branches.concat();
        entities.sort_unstable();
        entities.dedup();
        if matches!(expression, ast::SupertypeExpression::OneOf(_)) && branches.len() > 1 {
            one_ofs.push(OneOf { branches });
        }
        entities
    }
}
