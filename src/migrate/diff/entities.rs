//! Changes to entities that both schemas have.

use std::collections::BTreeSet;

use super::types::effect_of_retyping;
use super::{Differ, Effect};
use crate::mapping::Mapping;
use crate::resolve::model::{AttributeId, EntityId};
use crate::sql::ddl::declared_type;
use crate::sql::join;

impl Differ<'_> {
    pub(super) fn entities(&mut self) {
        let correspondence = self.correspondence;
        let (old, new) = (correspondence.old, correspondence.new);
        let survivors = Vec::from_iter(correspondence.survivors(old.entity_ids()));
        let mut pairs = BTreeSet::new();
        for &(from, to) in &survivors {
            self.supertypes(from, to);
            self.constraints(from, to);
            pairs.extend(self.attributes(from, to));
        }
        for &(from, to) in &pairs {
            self.attribute(from, to);
        }
        let filled: BTreeSet<_> = pairs.iter().map(|&(_, to)| to).collect();
        let attributes = survivors.iter().flat_map(|&(_, to)| new.attribute_ids(to));
        for added in attributes.filter(|it| !filled.contains(it)) {
            let description = format!("attribute added: {}", declared_type(new, added));
            self.note(Effect::Additive, &path(new, added), description);
        }
    }

    fn supertypes(&mut self, from: EntityId, to: EntityId) {
        let correspondence = self.correspondence;
        let (old, new) = (&correspondence.old.model, &correspondence.new.model);
        let (before, after) = (old[from].supertypes.iter(), new[to].supertypes.iter());
        let successors = before.clone().map(|&it| correspondence.entity(it));
        if successors.ne(after.clone().copied().map(Some)) {
            let before = join(before.map(|&it| &old[it].name), ", ");
            let after = join(after.map(|&it| &new[it].name), ", ");
            let description = format!("supertypes changed from ({before}) to ({after})");
            self.note(Effect::Converts, &new[to].name, description);
        }
    }

    /// Notes the attributes that an entity loses, and gives those that it keeps.
    fn attributes(&mut self, from: EntityId, to: EntityId) -> Vec<(AttributeId, AttributeId)> {
        let correspondence = self.correspondence;
        let (old, name) = (correspondence.old, &correspondence.new.model[to].name);
        let pairs = correspondence.pairs_of(from);
        for lost in correspondence.lost_attributes(from) {
            // A loss is noted once, at the highest entity that suffers it.
            let supertypes = old.model[from].supertypes.iter().copied();
            let mut supertypes = correspondence.survivors(supertypes);
            if lost.entity == from {
                self.note(Effect::SetsAside, &path(old, lost), "attribute removed");
            } else if !supertypes.any(|(it, _)| correspondence.lost_attributes(it).contains(&lost))
            {
                let description = format!("no longer inherits {}", path(old, lost));
                self.note(Effect::SetsAside, name, description);
            }
        }
        let own = pairs
            .iter()
            .filter(|(a, b)| (a.entity, b.entity) == (from, to));
        if !BTreeSet::from_iter(own).iter().is_sorted_by_key(|it| it.1) {
            self.note(Effect::Converts, name, "attributes reordered");
        }
        pairs
    }

    fn attribute(&mut self, from: AttributeId, to: AttributeId) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let (before, after, subject) = (&old.model[from], &new.model[to], path(old, from));
        if self.correspondence.entity(from.entity) != Some(to.entity) {
            let description = format!("attribute moved to {}", path(new, to));
            self.note(Effect::Converts, &subject, description);
        } else if old[from].name != new[to].name {
            let description = format!("attribute renamed to {}", after.name);
            self.note(Effect::Converts, &subject, description);
        }
        match (before.optional, after.optional) {
            (false, true) => self.note(Effect::Additive, &subject, "made optional"),
            (true, false) => self.note(Effect::Converts, &subject, "made required"),
            _ => {}
        }
        if !self.is_same(&before.ty, &after.ty) {
            let (from, to) = (old.model.display(&before.ty), new.model.display(&after.ty));
            let description = format!("type changed from {from} to {to}");
            let effect = effect_of_retyping(self.correspondence, &before.ty, &after.ty);
            self.note(effect, &subject, description);
        }
    }

    fn constraints(&mut self, from: EntityId, to: EntityId) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let (before, after) = (constraints(old, from), constraints(new, to));
        let lacks =
            |all: &[String], text: &str| !all.iter().any(|it| it.eq_ignore_ascii_case(text));
        let effect = |is_additive| {
            if is_additive {
                Effect::Additive
            } else {
                Effect::Converts
            }
        };
        for text in before.iter().filter(|it| lacks(&after, it)) {
            let effect = effect(!text.starts_with("DERIVE"));
            self.note(effect, &new.model[to].name, format!("removed: {text}"));
        }
        for text in after.iter().filter(|it| lacks(&before, it)) {
            let effect = effect(text.starts_with("INVERSE"));
            self.note(effect, &new.model[to].name, format!("added: {text}"));
        }
    }
}

/// All that an entity declares besides attributes and supertypes.
fn constraints(mapping: &Mapping, entity: EntityId) -> Vec<String> {
    let (model, declared) = (&mapping.model, &mapping.model[entity]);
    let names = |all: &[EntityId]| BTreeSet::from_iter(all.iter().map(|&it| &model[it].name));
    let mut all = Vec::from_iter(declared.is_abstract.then(|| "ABSTRACT".to_owned()));
    for it in &declared.redeclarations {
        let renamed = join(it.renamed.iter().map(|name| format!(" RENAMED {name}")), "");
        let derive = if it.derived { "DERIVE " } else { "" };
        let optional = if it.optional { "OPTIONAL " } else { "" };
        let (name, ty) = (path(mapping, it.attribute), model.display(&it.ty));
        all.push(format!("{derive}SELF\\{name}{renamed} : {optional}{ty}"));
    }
    for rule in &declared.unique_rules {
        let attributes = rule.attributes.iter().map(|&it| &model[it].name);
        all.push(format!("UNIQUE {}", join(attributes, ", ")));
    }
    for one_of in &declared.one_ofs {
        let branches = one_of.branches.iter().map(|it| join(names(it), " AND "));
        all.push(format!(
            "ONEOF ({})",
            join(BTreeSet::from_iter(branches), ", ")
        ));
    }
    for subtypes in &declared.total_overs {
        all.push(format!("TOTAL_OVER ({})", join(names(subtypes), ", ")));
    }
    for it in &declared.inverses {
        let bound = |bound: Option<i64>| bound.map_or("?".to_owned(), |it| it.to_string());
        let aggregate = it.aggregate.map_or(String::new(), |(kind, it)| {
            format!("{kind:?} [{}:{}] OF ", bound(it.lower), bound(it.upper)).to_uppercase()
        });
        let (name, source, attribute) =
            (&it.name, &model[it.source].name, &model[it.attribute].name);
        all.push(format!(
            "INVERSE {name} : {aggregate}{source} FOR {attribute}"
        ));
    }
    all
}

pub(super) fn path(mapping: &Mapping, attribute: AttributeId) -> String {
    let model = &mapping.model;
    format!("{}.{}", model[attribute.entity].name, model[attribute].name)
}
