//! Resolves defined types, and applies the extensions of selects and enumerations.

use rustc_hash::FxHashSet;

use super::MAX_CHAIN;
use super::model::{DefinedType, Definition, Enumeration, Named, Select, Type, TypeId};
use super::resolver::{Resolver, Wanted};
use crate::express::{MAX_NESTING, Mistake, ast};

impl<'a> Resolver<'a> {
    pub(super) fn defined_types(&mut self) -> Vec<DefinedType> {
        let ids: Vec<_> = (0..self.included.types.len() as u32).map(TypeId).collect();
        let own: Vec<_> = ids.iter().map(|&id| self.own_definition(id)).collect();
        self.check_aliases(&own);
        let direct_bases: Vec<_> = ids.iter().map(|&id| self.direct_base(id)).collect();
        let bases: Vec<_> = ids
            .iter()
            .map(|&id| self.bases(id, &direct_bases))
            .collect();
        let mut extensions = vec![Vec::new(); ids.len()];
        for (&id, bases) in ids.iter().zip(&bases) {
            for base in bases {
                extensions[base.0 as usize].push(id);
            }
        }
        let types: Vec<_> = (ids.iter().zip(&self.included.types))
            .map(|(&id, member)| {
                let index = id.0 as usize;
                let contributors = bases[index]
                    .iter()
                    .rev()
                    .chain([&id])
                    .chain(&extensions[index]);
                DefinedType {
                    name: member.name.to_string(),
                    module: self.scopes.modules.name(member.module).to_owned(),
                    definition: extended(
                        &own[index],
                        contributors.map(|other| &own[other.0 as usize]),
                    ),
                }
            })
            .collect();
        self.check_generic_entities(&types, &bases);
        types
    }

    fn constructed(&self, id: TypeId) -> Option<&'a ast::ConstructedType> {
        match &self.included.types[id.0 as usize].syntax.underlying {
            ast::UnderlyingType::Constructed(constructed) => Some(constructed),
            ast::UnderlyingType::Concrete(_) => None,
        }
    }

    /// The definition with only the items that the type lists itself.
    fn own_definition(&mut self, id: TypeId) -> Definition {
        let member = &self.included.types[id.0 as usize];
        let constructed = match &member.syntax.underlying {
            ast::UnderlyingType::Concrete(ty) => {
                return Definition::Alias(self.ty(member.module, ty));
            }
            ast::UnderlyingType::Constructed(constructed) => constructed,
        };
        let items = constructed.items.iter();
        match constructed.kind {
            ast::ConstructedKind::Enumeration => Definition::Enumeration(Enumeration {
                items: items
                    .map(|&item| self.text(member.module, item).to_ascii_lowercase())
                    .collect(),
            }),
            ast::ConstructedKind::Select => Definition::Select(Select {
                extensible: constructed.extensible || constructed.based_on.is_some(),
                members: items
                    .filter_map(|&item| self.named(member.module, item, Wanted::EntityOrType))
                    .collect(),
            }),
        }
    }

    /// Makes sure that following aliases and their elements comes to an end, and soon.
    fn check_aliases(&mut self, definitions: &[Definition]) {
        for (start, member) in self.included.types.iter().enumerate() {
            if let Some(problem) = alias_problem(definitions, start) {
                self.report(member.module, || {
                    Mistake::new(member.at, format!("the type `{}` {problem}", member.name))
                });
            }
        }
    }

    fn direct_base(&mut self, id: TypeId) -> Option<TypeId> {
        let extension = self.constructed(id)?;
        let (module, name) = (
            self.included.types[id.0 as usize].module,
            extension.based_on?,
        );
        let base = match self.named(module, name, Wanted::EntityOrType)? {
            Named::Type(base) => self.constructed(base).map(|syntax| (base, syntax)),
            Named::Entity(_) => None,
        };
        let text = self.text(module, name);
        let mistake = match base.filter(|(_, syntax)| syntax.kind == extension.kind) {
            Some((base, syntax)) if syntax.extensible => return Some(base),
            Some(_) => Mistake::new(name, format!("`{text}` is not extensible"))
                .with_hint("only a type declared EXTENSIBLE can follow BASED_ON"),
            None => Mistake::new(
                name,
                match extension.kind {
                    ast::ConstructedKind::Select => format!("`{text}` is not a select"),
                    ast::ConstructedKind::Enumeration => format!("`{text}` is not an enumeration"),
                },
            ),
        };
        self.report(module, || mistake);
        None
    }

    /// What `id` is BASED_ON, what that is BASED_ON, and so on.
    fn bases(&mut self, id: TypeId, direct: &[Option<TypeId>]) -> Vec<TypeId> {
        let chain = std::iter::successors(direct[id.0 as usize], |base| direct[base.0 as usize]);
        let bases: Vec<_> = chain.take(MAX_CHAIN + 1).collect();
        if bases.len() <= MAX_CHAIN {
            return bases;
        }
        let member = &self.included.types[id.0 as usize];
        let problem = if bases.contains(&id) {
            "itself".to_owned()
        } else {
            format!("a circle, or more than {MAX_CHAIN} types")
        };
        self.report(member.module, || {
            Mistake::new(
                member.at,
                format!("the type `{}` is based on {problem}", member.name),
            )
        });
        Vec::new()
    }

    /// A GENERIC_ENTITY select and its extensions may list only entities and selects of entities.
    fn check_generic_entities(&mut self, types: &[DefinedType], bases: &[Vec<TypeId>]) {
        let admits_values = admitting_values(types);
        for (index, member) in self.included.types.iter().enumerate() {
            let id = TypeId(index as u32);
            let is_generic = |id: &&TypeId| {
                self.constructed(**id)
                    .is_some_and(|select| select.generic_entity)
            };
            let (Some(select), Some(generic)) = (
                self.constructed(id),
                bases[index].iter().rev().chain([&id]).find(is_generic),
            ) else {
                continue;
            };
            for &item in &select.items {
                let named = self
                    .scopes
                    .find(member.module, item)
                    .and_then(|found| self.included.id(found));
                if matches!(named, Some(Named::Type(ty)) if admits_values[ty.0 as usize]) {
                    let (text, generic) = (
                        self.text(member.module, item),
                        &types[generic.0 as usize].name,
                    );
                    self.report(member.module, || {
                        Mistake::new(
                            item,
                            format!("`{text}` is not an entity or a select of entities"),
                        )
                        .with_hint(format!("`{generic}` is a GENERIC_ENTITY select"))
                    });
                }
            }
        }
    }
}

fn alias_problem(definitions: &[Definition], start: usize) -> Option<String> {
    let (mut index, mut aggregates) = (start, 0);
    for _ in 0..=MAX_CHAIN {
        let mut ty = match &definitions[index] {
            Definition::Alias(ty) => ty,
            Definition::Enumeration(_) | Definition::Select(_) => &Type::Generic,
        };
        while let Type::Aggregate(aggregate) = ty {
            (ty, aggregates) = (&aggregate.element, aggregates + 1);
        }
        let Type::Named(Named::Type(next)) = ty else {
            return (aggregates > MAX_NESTING)
                .then(|| format!("nests more than {MAX_NESTING} aggregates"));
        };
        index = next.0 as usize;
        if index == start {
            return Some("is defined in terms of itself".to_owned());
        }
    }
    Some(format!(
        "is defined through a circle, or more than {MAX_CHAIN} other types"
    ))
}

/// `own` with the items of all the `contributors`, of which it is one.
fn extended<'a>(
    own: &Definition,
    contributors: impl Iterator<Item = &'a Definition>,
) -> Definition {
    let (mut members, mut items) = (Vec::new(), Vec::new());
    for contributor in contributors {
        match contributor {
            Definition::Select(select) => members.extend(&select.members),
            Definition::Enumeration(enumeration) => items.extend(&enumeration.items),
            Definition::Alias(_) => {}
        }
    }
    match own {
        Definition::Alias(_) => own.clone(),
        Definition::Enumeration(_) => {
            let mut seen = FxHashSet::default();
            items.retain(|&item| seen.insert(item));
            Definition::Enumeration(Enumeration {
                items: items.into_iter().cloned().collect(),
            })
        }
        Definition::Select(select) => {
            members.sort_unstable();
            members.dedup();
            Definition::Select(Select {
                extensible: select.extensible,
                members,
            })
        }
    }
}

/// For each type, whether it can hold anything but a reference to one instance.
fn admitting_values(types: &[DefinedType]) -> Vec<bool> {
    let mut users = vec![Vec::new(); types.len()];
    let mut pending = Vec::new();
    for (index, ty) in types.iter().enumerate() {
        let parts = match &ty.definition {
            Definition::Select(select) => &select.members[..],
            Definition::Alias(Type::Named(named)) => std::slice::from_ref(named),
            Definition::Alias(_) | Definition::Enumeration(_) => {
                pending.push(index);
                continue;
            }
        };
        for part in parts {
            if let Named::Type(part) = part {
                users[part.0 as usize].push(index);
            }
        }
    }
    let mut admits = vec![false; types.len()];
    while let Some(index) = pending.pop() {
        admits[index] = true;
        pending.append(&mut users[index]);
    }
    admits
}
