//! Removals and additions that look like renames. They are only ever suggested.

use std::collections::BTreeSet;

use super::entities::path;
use crate::mapping::Mapping;
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{AttributeId, Definition, EntityId};
use crate::suggest::closest;

pub(super) fn likely_renames(correspondence: &Correspondence<'_>) -> Vec<String> {
    [
        entities(correspondence),
        attributes(correspondence),
        items(correspondence),
    ]
    .concat()
}

/// An entity with the same attributes, or with the same subtypes, or in the same place and nearly the same name.
fn entities(correspondence: &Correspondence<'_>) -> Vec<String> {
    let (old, new) = (correspondence.old, correspondence.new);
    let attributes = |mapping: &Mapping, entity: EntityId| -> Vec<_> {
        mapping.model[entity]
            .attributes
            .iter()
            .map(|it| it.name.to_ascii_lowercase())
            .collect()
    };
    let added: Vec<_> = new
        .entity_ids()
        .filter(|&entity| correspondence.former_entity(entity).is_none())
        .collect();
    let suggest = |from: EntityId| {
        let supertypes: Vec<_> = old.model[from]
            .supertypes
            .iter()
            .filter_map(|&it| correspondence.entity(it))
            .collect();
        let peers: Vec<_> = added
            .iter()
            .copied()
            .filter(|&to| {
                supertypes
                    .iter()
                    .all(|it| new.model[to].supertypes.contains(it))
            })
            .collect();
        let heirs = old
            .entity_ids()
            .filter(|&it| old.model[it].supertypes.contains(&from))
            .filter_map(|it| correspondence.entity(it));
        let adopters: BTreeSet<_> = heirs.flat_map(|heir| &new.model[heir].supertypes).collect();
        let alike: Vec<_> = peers
            .iter()
            .copied()
            .filter(|&to| attributes(old, from) == attributes(new, to))
            .collect();
        let name = |to: &EntityId| new.model[*to].name.as_str();
        let meant = match (&alike[..], alike.iter().find(|to| adopters.contains(to))) {
            (_, Some(to)) => name(to),
            ([only], _) if !old.model[from].attributes.is_empty() => name(only),
            _ => closest(&old.model[from].name, peers.iter().map(name))?,
        };
        Some(format!("{} -> {meant}", old.model[from].name))
    };
    old.entity_ids()
        .filter(|&entity| correspondence.entity(entity).is_none())
        .filter_map(suggest)
        .collect()
}

/// An attribute of the same kind that takes the place of another, or nearly its name.
fn attributes(correspondence: &Correspondence<'_>) -> Vec<String> {
    let (old, new) = (correspondence.old, correspondence.new);
    let mut lines = Vec::new();
    for (from, to) in old
        .entity_ids()
        .filter_map(|entity| Some((entity, correspondence.entity(entity)?)))
    {
        let (kept, filled): (Vec<_>, Vec<_>) = correspondence.pairs_of(from).into_iter().unzip();
        for removed in old.attribute_ids(from).filter(|it| !kept.contains(it)) {
            let is_alike = |it: &AttributeId| {
                correspondence.keeps_cells(
                    old.shape(&old.model[removed].ty),
                    new.shape(&new.model[*it].ty),
                )
            };
            let added: Vec<_> = new
                .attribute_ids(to)
                .filter(|it| !filled.contains(it))
                .filter(is_alike)
                .collect();
            let name = |it: &AttributeId| new.model[*it].name.as_str();
            let meant = closest(&old.model[removed].name, added.iter().map(name))
                .or(added.iter().find(|it| it.index == removed.index).map(name));
            lines.extend(meant.map(|meant| format!("{} -> {meant}", path(old, removed))));
        }
    }
    lines
}

/// An item with nearly the same name, or the one that replaces the one that went.
fn items(correspondence: &Correspondence<'_>) -> Vec<String> {
    let (old, new) = (&correspondence.old.model, &correspondence.new.model);
    let mut lines = Vec::new();
    for (from, to) in correspondence
        .old
        .type_ids()
        .filter_map(|ty| Some((&old[ty], &new[correspondence.ty(ty)?])))
    {
        let (Definition::Enumeration(before), Definition::Enumeration(after)) =
            (&from.definition, &to.definition)
        else {
            continue;
        };
        let carried: Vec<_> = before
            .items
            .iter()
            .map(|item| correspondence.item(before, item))
            .collect();
        let added: Vec<_> = after
            .items
            .iter()
            .map(String::as_str)
            .filter(|item| !carried.contains(item))
            .collect();
        let removed: Vec<_> = carried
            .iter()
            .filter(|item| !after.items.iter().any(|kept| kept == *item))
            .collect();
        for item in &removed {
            let meant = closest(item, added.iter().copied()).or(added
                .first()
                .copied()
                .filter(|_| (added.len(), removed.len()) == (1, 1)));
            lines.extend(meant.map(|meant| format!("{}.{item} -> {meant}", from.name)));
        }
    }
    lines
}
