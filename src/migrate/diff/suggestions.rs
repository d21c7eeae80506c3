//! Removals and additions that look like renames. They are only ever suggested.
//!
//! A wrong suggestion is worse than none, so a similar name or a similar place never counts alone.

use std::collections::BTreeSet;

use super::entities::path;
use crate::mapping::Mapping;
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{AttributeId, Definition, EntityId};
use crate::suggest::closest;

pub(super) fn likely_renames(correspondence: &Correspondence<'_>) -> Vec<String> {
    let (old, new) = (correspondence.old, correspondence.new);
    let added = Vec::from_iter(
        new.entity_ids()
            .filter(|&it| correspondence.former_entity(it).is_none()),
    );
    let removed = correspondence.removed(old.entity_ids());
    let entities = removed.filter_map(|it| Some((it, entity(correspondence, it, &added)?)));
    let mut pairs = Vec::from_iter(
        entities.map(|(from, to)| (old.model[from].name.clone(), &*new.model[to].name)),
    );
    // Two entities cannot both take one name.
    let all = pairs.clone();
    pairs.retain(|(_, to)| all.iter().filter(|it| it.1 == *to).count() == 1);
    for (from, to) in correspondence.survivors(old.entity_ids()) {
        pairs.extend(attributes(correspondence, from, to));
    }
    for (from, to) in old
        .type_ids()
        .filter_map(|it| Some((&old.model[it], &new.model[correspondence.ty(it)?])))
    {
        if let (Definition::Enumeration(before), Definition::Enumeration(after)) =
            (&from.definition, &to.definition)
        {
            let [added, removed] = correspondence.item_changes(before, after);
            for item in &removed {
                let only = (added.len(), removed.len()) == (1, 1);
                let meant = similar(item, added.iter().copied()).or(only.then(|| added[0]));
                pairs.extend(meant.map(|meant| (format!("{}.{item}", from.name), meant)));
            }
        }
    }
    pairs
        .iter()
        .map(|(old, new)| format!("{old} -> {new}"))
        .collect()
}

/// An added entity under the same supertypes. It has the same attributes and takes over subtypes,
/// or it alone has those attributes, or it has most of them and a similar name.
fn entity(
    correspondence: &Correspondence<'_>,
    from: EntityId,
    added: &[EntityId],
) -> Option<EntityId> {
    let (old, new) = (correspondence.old, correspondence.new);
    let names = |mapping: &Mapping, it: EntityId| {
        BTreeSet::from_iter(
            mapping.model[it]
                .attributes
                .iter()
                .map(|it| it.name.to_ascii_lowercase()),
        )
    };
    let outline = |mapping: &Mapping, it: EntityId| {
        let types = mapping.model[it]
            .attributes
            .iter()
            .map(|it| mapping.model.display(&it.ty).to_string());
        (names(mapping, it), BTreeSet::from_iter(types))
    };
    let (declared, own) = (&old.model[from], names(old, from));
    let supertypes = Vec::from_iter(correspondence.survivors(declared.supertypes.iter().copied()));
    let is_in_place = |it: &EntityId| {
        supertypes
            .iter()
            .all(|(_, to)| new.model[*it].supertypes.contains(to))
    };
    let is_alike =
        |it: &EntityId| 2 * (&own & &names(new, *it)).len() >= (&own | &names(new, *it)).len();
    let alike = Vec::from_iter(added.iter().copied().filter(is_in_place).filter(is_alike));
    let same = Vec::from_iter(
        alike
            .iter()
            .copied()
            .filter(|&it| outline(new, it) == outline(old, from)),
    );
    let subtypes = old
        .entity_ids()
        .filter(|&it| old.model[it].supertypes.contains(&from));
    let mut adopters = correspondence
        .survivors(subtypes)
        .flat_map(|(_, it)| &new.model[it].supertypes);
    match (adopters.find(|it| same.contains(it)), &same[..]) {
        (Some(&adopter), _) => Some(adopter),
        (None, &[only]) if !own.is_empty() => Some(only),
        _ => new.model.entity_named(similar(
            &declared.name,
            alike.iter().map(|&it| &*new.model[it].name),
        )?),
    }
}

/// An added attribute of the same kind, which has a similar name or else the same position.
fn attributes<'a>(
    correspondence: &Correspondence<'a>,
    from: EntityId,
    to: EntityId,
) -> Vec<(String, &'a str)> {
    let (old, new) = (correspondence.old, correspondence.new);
    let (kept, filled): (Vec<_>, Vec<_>) = correspondence.pairs_of(from).into_iter().unzip();
    let position = |mapping: &Mapping, entity, attribute| {
        mapping
            .all_attributes(entity)
            .position(|it| it == attribute)
    };
    let suggest = |removed: AttributeId| {
        let name = |it: AttributeId| new.model[it].name.as_str();
        let has_same_type = |it: &AttributeId| {
            let (before, after) = (&old.model[removed].ty, &new.model[*it].ty);
            old.model.display(before).to_string() == new.model.display(after).to_string()
        };
        let is_alike = |it: &AttributeId| {
            let (before, after) = correspondence.shapes(removed, *it);
            !filled.contains(it) && correspondence.keeps_cells(before, after)
        };
        let added = || new.attribute_ids(to).filter(is_alike);
        let in_place = added()
            .filter(has_same_type)
            .find(|&it| position(new, to, it) == position(old, from, removed));
        let meant = similar(&old.model[removed].name, added().map(name)).or(in_place.map(name))?;
        Some((path(old, removed), meant))
    };
    let removed = old.attribute_ids(from).filter(|it| !kept.contains(it));
    removed.filter_map(suggest).collect()
}

/// The nearest name, if it differs in no more than a fifth of its letters, or in one.
fn similar<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |it: &str| strsim::osa_distance(&name.to_lowercase(), &it.to_lowercase());
    closest(name, candidates).filter(|it| distance(it) <= (name.len() / 5).max(1))
}
