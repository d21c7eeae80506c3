//! Changes to entities that both schemas have.

use std::collections::BTreeSet;

use super::{Differ, Effect};
use crate::mapping::Mapping;
use crate::resolve::model::{AttributeId, EntityId};
use crate::sql::ddl::declared_type;
use crate::sql::join;

impl Differ<'_> {
    pub(super) fn entities(&mut self) {
        let correspondence = self.correspondence;
        let (old, new) = (correspondence.old, correspondence.new);
        let survivors: Vec<_> = old
            .entity_ids()
            .filter_map(|entity| Some((entity, correspondence.entity(entity)?)))
            .collect();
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
        for attribute in survivors
            .iter()
            .flat_map(|&(_, to)| new.attribute_ids(to))
            .filter(|it| !filled.contains(it))
        {
            self.note(
                Effect::Additive,
                &path(new, attribute),
                format!("attribute added: {}", declared_type(new, attribute)),
            );
        }
    }

    fn supertypes(&mut self, from: EntityId, to: EntityId) {
        let (old, new) = (
            &self.correspondence.old.model,
            &self.correspondence.new.model,
        );
        if !old[from]
            .supertypes
            .iter()
            .map(|&it| self.correspondence.entity(it))
            .eq(new[to].supertypes.iter().copied().map(Some))
        {
            let before = join(old[from].supertypes.iter().map(|&it| &old[it].name), ", ");
            let after = join(new[to].supertypes.iter().map(|&it| &new[it].name), ", ");
            self.note(
                Effect::Converts,
                &new[to].name,
                format!("supertypes changed from ({before}) to ({after})"),
            );
        }
    }

    /// Notes the attributes that an entity loses, and gives those that it keeps.
    fn attributes(&mut self, from: EntityId, to: EntityId) -> Vec<(AttributeId, AttributeId)> {
        let correspondence = self.correspondence;
        let (old, name) = (correspondence.old, &correspondence.new.model[to].name);
        let pairs = correspondence.pairs_of(from);
        let keeps = |pairs: &[(AttributeId, AttributeId)], attribute| {
            pairs.iter().any(|&(kept, _)| kept == attribute)
        };
        for lost in old
            .all_attributes(from)
            .filter(|&attribute| !keeps(&pairs, attribute))
        {
            let mut givers = old.model[from]
                .supertypes
                .iter()
                .filter(|&&supertype| old.is_a(supertype, lost.entity));
            if lost.entity == from {
                self.note(Effect::SetsAside, &path(old, lost), "attribute removed");
            } else if givers.all(|&it| {
                correspondence.entity(it).is_none() || keeps(&correspondence.pairs_of(it), lost)
            }) {
                self.note(
                    Effect::SetsAside,
                    name,
                    format!("no longer inherits {}", path(old, lost)),
                );
            }
        }
        let mut own: Vec<_> = pairs
            .iter()
            .filter(|(old, new)| (old.entity, new.entity) == (from, to))
            .collect();
        own.sort();
        if !own.is_sorted_by_key(|(_, new)| new) {
            self.note(Effect::Converts, name, "attributes reordered");
        }
        pairs
    }

    fn attribute(&mut self, from: AttributeId, to: AttributeId) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let (before, after, subject) = (&old.model[from], &new.model[to], path(old, from));
        if self.correspondence.entity(from.entity) != Some(to.entity) {
            self.note(
                Effect::Converts,
                &subject,
                format!("attribute moved to {}", path(new, to)),
            );
        } else if old[from].name != new[to].name {
            self.note(
                Effect::Converts,
                &subject,
                format!("attribute renamed to {}", after.name),
            );
        }
        match (before.optional, after.optional) {
            (false, true) => self.note(Effect::Additive, &subject, "made optional"),
            (true, false) => self.note(Effect::Converts, &subject, "made required"),
            _ => {}
        }
        if !self.is_same(&before.ty, &after.ty) {
            let description = format!(
                "type changed from {} to {}",
                old.model.display(&before.ty),
                new.model.display(&after.ty)
            );
            self.note(self.effect(&before.ty, &after.ty), &subject, description);
        }
    }

    fn constraints(&mut self, from: EntityId, to: EntityId) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let (before, after) = (constraints(old, from), constraints(new, to));
        let is_in = |all: &[(String, Effect)], text: &str| {
            all.iter()
                .any(|(other, _)| other.eq_ignore_ascii_case(text))
        };
        for (text, _) in before.iter().filter(|(text, _)| !is_in(&after, text)) {
            let effect = if text.starts_with("DERIVE") {
                Effect::Converts
            } else {
                Effect::Additive
            };
            self.note(effect, &new.model[to].name, format!("removed: {text}"));
        }
        for (text, effect) in after.iter().filter(|(text, _)| !is_in(&before, text)) {
            self.note(*effect, &new.model[to].name, format!("added: {text}"));
        }
    }
}

/// All that an entity declares besides attributes and supertypes, with the effect of adding each.
fn constraints(mapping: &Mapping, entity: EntityId) -> Vec<(String, Effect)> {
    let (model, declared) = (&mapping.model, &mapping.model[entity]);
    let names = |entities: &[EntityId], separator| {
        join(
            entities
                .iter()
                .map(|&it| &model[it].name)
                .collect::<BTreeSet<_>>(),
            separator,
        )
    };
    let mut all = Vec::from_iter(declared.is_abstract.then(|| "ABSTRACT".to_owned()));
    for it in &declared.redeclarations {
        let renamed = it
            .renamed
            .as_ref()
            .map(|name| format!(" RENAMED {name}"))
            .unwrap_or_default();
        let (derive, optional) = (
            if it.derived { "DERIVE " } else { "" },
            if it.optional { "OPTIONAL " } else { "" },
        );
        all.push(format!(
            "{derive}SELF\\{}{renamed} : {optional}{}",
            path(mapping, it.attribute),
            model.display(&it.ty)
        ));
    }
    all.extend(declared.unique_rules.iter().map(|rule| {
        format!(
            "UNIQUE {}",
            join(rule.attributes.iter().map(|&it| &model[it].name), ", ")
        )
    }));
    for one_of in &declared.one_ofs {
        all.push(format!(
            "ONEOF ({})",
            join(
                one_of
                    .branches
                    .iter()
                    .map(|branch| names(branch, " AND "))
                    .collect::<BTreeSet<_>>(),
                ", "
            )
        ));
    }
    all.extend(
        declared
            .total_overs
            .iter()
            .map(|subtypes| format!("TOTAL_OVER ({})", names(subtypes, ", "))),
    );
    let inverses = declared.inverses.iter().map(|it| {
        let bound = |bound: Option<i64>| bound.map_or("?".to_owned(), |bound| bound.to_string());
        let aggregate = it.aggregate.map(|(kind, bounds)| {
            format!(
                "{kind:?} [{}:{}] OF ",
                bound(bounds.lower),
                bound(bounds.upper)
            )
            .to_uppercase()
        });
        let text = format!(
            "INVERSE {} : {}{} FOR {}",
            it.name,
            aggregate.unwrap_or_default(),
            model[it.source].name,
            model[it.attribute].name
        );
        (text, Effect::Additive)
    });
    all.into_iter()
        .map(|text| (text, Effect::Converts))
        .chain(inverses)
        .collect()
}

pub(super) fn path(mapping: &Mapping, attribute: AttributeId) -> String {
    format!(
        "{}.{}",
        mapping.model[attribute.entity].name, mapping.model[attribute].name
    )
}
