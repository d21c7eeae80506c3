//! Load plans: all that follows from an instance's type, worked out once for each type.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::expected::Expected;
use crate::mapping::{Mapping, Shape};
use crate::part21::{Instance, List, abbreviates};
use crate::problem::{Finding, ProblemKind};
use crate::resolve::model::{AttributeId, EntityId, Type};
use crate::sql::join;

/// An instance's type as Part 21 writes it, whatever the schema.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub complex: bool,
    /// In upper case, and sorted.
    pub keywords: BTreeSet<String>,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub signature: Signature,
    /// The `entity` of `report_instances`.
    pub label: String,
    /// Every entity in whose table an instance has a row. Sorted.
    pub entities: Vec<EntityId>,
    pub parts: Vec<Part>,
    /// What is wrong with any instance of this type.
    pub findings: Vec<Finding>,
    pub has_unknown_part: bool,
    /// Whether an unknown part looks like the short name of an entity.
    pub may_have_short_name: bool,
}

#[derive(Debug)]
pub(crate) struct Part {
    pub keyword: String,
    /// False for a supertype that a complex instance should list and does not.
    pub is_written: bool,
    /// The entities whose attributes it holds, in order. None if the schema does not know it.
    pub entities: Vec<EntityId>,
    pub slots: Vec<Slot>,
}

/// An attribute as instances of one type have it.
#[derive(Debug)]
pub(crate) struct Slot {
    pub attribute: AttributeId,
    pub optional: bool,
    pub derived: bool,
    /// The types that it is redeclared as.
    pub narrowed: Vec<Type>,
    pub(super) expected: Expected,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PlanId(pub u32);

/// The plans made so far under one mapping.
#[derive(Default)]
pub(crate) struct Plans {
    plans: Vec<Arc<Plan>>,
    by_signature: FxHashMap<Signature, PlanId>,
    by_spelling: FxHashMap<Vec<u8>, PlanId>,
    spelling: Vec<u8>,
}

impl Signature {
    pub fn new(complex: bool, keywords: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self {
            complex,
            keywords: keywords
                .into_iter()
                .map(|keyword| keyword.as_ref().to_ascii_uppercase())
                .collect(),
        }
    }

    /// The inverse of `to_string`.
    pub fn parse(text: &str) -> Self {
        Self::new(
            text.starts_with('('),
            text.trim_matches(['(', ')']).split(' '),
        )
    }

    /// The standard way to write an instance of all of `entities`, with any `unknown` parts.
    pub fn of_entities(mapping: &Mapping, entities: &[EntityId], unknown: &[&str]) -> Self {
        let name = |&entity: &EntityId| mapping.model[entity].name.as_str();
        match (&leaves(mapping, entities)[..], unknown) {
            ([leaf], []) => Self::new(false, [name(leaf)]),
            _ => Self::new(
                true,
                with_supertypes(mapping, entities)
                    .iter()
                    .map(name)
                    .chain(unknown.iter().copied()),
            ),
        }
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keywords = join(&self.keywords, " ");
        if self.complex {
            write!(f, "({keywords})")
        } else {
            f.write_str(&keywords)
        }
    }
}

/// Whether an instance of `plan` may stand where `shape` is wanted.
pub(crate) fn admits(mapping: &Mapping, shape: Shape<'_>, plan: &Plan) -> bool {
    // An unknown entity is reported once, and not again at each reference to it.
    match shape {
        Shape::Entity(None) | Shape::Select(None) => true,
        Shape::Entity(Some(entity)) => plan.is_a(entity) || plan.has_unknown_part,
        Shape::Select(Some(select)) => {
            let members = &mapping.members(select).entities;
            plan.entities
                .iter()
                .any(|entity| members.binary_search(entity).is_ok())
                || (plan.has_unknown_part && !members.is_empty())
        }
        _ => false,
    }
}

fn with_supertypes(mapping: &Mapping, entities: &[EntityId]) -> Vec<EntityId> {
    let all: BTreeSet<_> = entities
        .iter()
        .flat_map(|&entity| &mapping.model[entity].lineage)
        .copied()
        .collect();
    all.into_iter().collect()
}

fn looks_like_short_name(mapping: &Mapping, keyword: &str) -> bool {
    mapping
        .model
        .entities
        .iter()
        .any(|entity| abbreviates(keyword, &entity.name))
}

/// Those of `entities` that are not a supertype of another.
fn leaves(mapping: &Mapping, entities: &[EntityId]) -> Vec<EntityId> {
    let is_leaf = |&entity: &EntityId| {
        !entities
            .iter()
            .any(|&other| other != entity && mapping.is_a(other, entity))
    };
    entities.iter().copied().filter(is_leaf).collect()
}

impl Plan {
    pub fn new(mapping: &Mapping, signature: Signature) -> Self {
        let model = &mapping.model;
        let written: Vec<_> = signature
            .keywords
            .iter()
            .map(|keyword| (keyword, model.entity_named(keyword)))
            .collect();
        let known: Vec<_> = written.iter().filter_map(|&(_, entity)| entity).collect();
        let entities = with_supertypes(mapping, &known);
        let part = |keyword: &str, entity: Option<EntityId>, is_written| {
            let own = match entity {
                Some(entity) if !signature.complex => model[entity].lineage.clone(),
                _ => Vec::from_iter(entity),
            };
            let slots = own
                .iter()
                .flat_map(|&owner| mapping.attribute_ids(owner))
                .map(|id| Slot::new(mapping, &entities, id));
            Part {
                keyword: keyword.to_ascii_uppercase(),
                is_written,
                slots: slots.collect(),
                entities: own,
            }
        };
        let mut parts: Vec<_> = written
            .iter()
            .map(|&(keyword, entity)| part(keyword, entity, true))
            .collect();
        let unwritten = entities
            .iter()
            .filter(|entity| signature.complex && !known.contains(entity));
        parts.extend(unwritten.map(|&entity| part(&model[entity].name, Some(entity), false)));
        parts.sort_by(|a, b| a.keyword.cmp(&b.keyword));
        let name = |&(keyword, entity): &(&String, Option<EntityId>)| {
            entity.map_or_else(
                || keyword.to_ascii_lowercase(),
                |entity| mapping[entity].table.clone(),
            )
        };
        let label = join(written.iter().map(name).collect::<BTreeSet<_>>(), "+");
        let has_unknown_part = known.len() < written.len();
        let mut plan = Self {
            label,
            entities,
            parts,
            findings: Vec::new(),
            has_unknown_part,
            may_have_short_name: written.iter().any(|&(keyword, entity)| {
                entity.is_none() && looks_like_short_name(mapping, keyword)
            }),
            signature,
        };
        plan.findings = plan.find_problems(mapping);
        plan
    }

    pub fn is_a(&self, entity: EntityId) -> bool {
        self.entities.binary_search(&entity).is_ok()
    }

    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.parts.iter().flat_map(|part| &part.slots)
    }

    /// The entities that are not merely supertypes of others.
    pub fn leaves(&self, mapping: &Mapping) -> Vec<EntityId> {
        leaves(mapping, &self.entities)
    }

    /// Each part with the parameters that `instance` gives it.
    pub fn bind<'a>(
        &self,
        instance: &Instance<'a>,
    ) -> impl Iterator<Item = (&Part, Option<List<'a>>)> {
        self.parts.iter().map(move |part| {
            let matches = |&(keyword, _): &(&str, _)| {
                !self.signature.complex || keyword.eq_ignore_ascii_case(&part.keyword)
            };
            (
                part,
                instance
                    .parts()
                    .find(matches)
                    .map(|(_, parameters)| parameters),
            )
        })
    }

    fn find_problems(&self, mapping: &Mapping) -> Vec<Finding> {
        let model = &mapping.model;
        let mut findings = Vec::new();
        for part in &self.parts {
            if part.entities.is_empty() {
                let hint = match looks_like_short_name(mapping, &part.keyword) {
                    true => "; it looks like a short name, which `import --short-names` can read",
                    false => "",
                };
                let message = format!("{} is not an entity of the schema{hint}", part.keyword);
                findings.push(ProblemKind::UnknownEntity.with(message));
            } else if !part.is_written {
                findings.push(ProblemKind::MissingPart.with(format!(
                    "the complex instance lacks its supertype {}",
                    part.keyword
                )));
            }
        }
        let names = |entities: &[EntityId]| {
            join(entities.iter().map(|&entity| &mapping[entity].table), ", ")
        };
        let leaves = self.leaves(mapping);
        for &entity in &self.entities {
            let (declared, name) = (&model[entity], &mapping[entity].table);
            // An unknown part may well be the subtype that seems to be missing.
            if !self.has_unknown_part {
                let uncovered = declared
                    .total_overs
                    .iter()
                    .find(|subtypes| !subtypes.iter().any(|&it| self.is_a(it)));
                if declared.is_abstract && leaves.contains(&entity) {
                    findings.push(ProblemKind::AbstractEntity.with(format!("{name} is abstract")));
                } else if let Some(subtypes) = uncovered {
                    findings.push(
                        ProblemKind::AbstractEntity
                            .with(format!("a {name} must be one of {}", names(subtypes))),
                    );
                }
            }
            // A combination that the schema declares as one entity is not the file's fault.
            for one_of in declared.one_ofs.iter().filter(|_| leaves.len() > 1) {
                let present: BTreeSet<_> = one_of
                    .branches
                    .iter()
                    .flatten()
                    .copied()
                    .filter(|&it| self.is_a(it))
                    .collect();
                let covers =
                    |branch: &Vec<EntityId>| present.iter().all(|entity| branch.contains(entity));
                if !one_of
                    .branches
                    .iter()
                    .chain(leaves.iter().map(|&leaf| &model[leaf].lineage))
                    .any(covers)
                {
                    findings.push(ProblemKind::OneOf.with(format!(
                        "a {name} can be only one of {}",
                        names(&Vec::from_iter(present))
                    )));
                }
            }
        }
        findings
    }
}

impl Slot {
    pub fn new(mapping: &Mapping, entities: &[EntityId], attribute: AttributeId) -> Self {
        let declared = &mapping.model[attribute];
        let mut slot = Self {
            attribute,
            optional: declared.optional,
            derived: false,
            narrowed: Vec::new(),
            expected: Expected::Nothing,
        };
        for redeclaration in mapping.redeclarations(entities, attribute) {
            slot.optional &= redeclaration.optional;
            slot.derived |= redeclaration.derived;
            if !redeclaration.derived && redeclaration.ty != declared.ty {
                slot.narrowed.push(redeclaration.ty.clone());
            }
        }
        if !slot.derived && slot.narrowed.is_empty() {
            slot.expected = Expected::of(mapping, attribute);
        }
        slot
    }

    /// How Part 21 writes the attribute when its column is NULL.
    pub fn blank(&self) -> &'static str {
        if self.derived { "*" } else { "$" }
    }
}

impl Plans {
    pub fn of_signature(&mut self, mapping: &Mapping, signature: Signature) -> PlanId {
        *self
            .by_signature
            .entry(signature)
            .or_insert_with_key(|signature| {
                self.plans
                    .push(Arc::new(Plan::new(mapping, signature.clone())));
                PlanId(self.plans.len() as u32 - 1)
            })
    }

    /// The plan for a simple instance's keyword, or for any other spelling of a signature.
    pub fn of_spelling(&mut self, mapping: &Mapping, spelling: &[u8]) -> PlanId {
        if let Some(&plan) = self.by_spelling.get(spelling) {
            return plan;
        }
        let plan = self.of_signature(
            mapping,
            Signature::parse(&String::from_utf8_lossy(spelling)),
        );
        self.by_spelling.insert(spelling.to_vec(), plan);
        plan
    }

    pub fn of_instance(&mut self, mapping: &Mapping, instance: &Instance<'_>) -> PlanId {
        let mut keywords = instance.parts().map(|(keyword, _)| keyword.as_bytes());
        if !instance.complex {
            return self.of_spelling(mapping, keywords.next().unwrap_or_default());
        }
        let mut spelling = std::mem::take(&mut self.spelling);
        spelling.clear();
        for keyword in keywords {
            spelling.push(if spelling.is_empty() { b'(' } else { b' ' });
            spelling.extend_from_slice(keyword);
        }
        let plan = self.of_spelling(mapping, &spelling);
        self.spelling = spelling;
        plan
    }
}

impl Index<PlanId> for Plans {
    type Output = Arc<Plan>;

    fn index(&self, id: PlanId) -> &Arc<Plan> {
        &self.plans[id.0 as usize]
    }
}
