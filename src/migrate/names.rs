//! Finds in a schema what a renames file names, by its EXPRESS name or its name in the database.

use super::renames::Snippet;
use crate::mapping::{Mapping, Relation};
use crate::resolve::model::{AttributeId, Definition, EntityId, Enumeration, Named, TypeId};
use crate::suggest::closest;
use crate::{Error, Result};

pub(super) fn as_entity(named: Named) -> Option<EntityId> {
    match named {
        Named::Entity(entity) => Some(entity),
        Named::Type(_) => None,
    }
}

pub(super) fn as_type(named: Named) -> Option<TypeId> {
    match named {
        Named::Type(ty) => Some(ty),
        Named::Entity(_) => None,
    }
}

/// Every entity and type.
pub(super) fn declarations(mapping: &Mapping) -> impl Iterator<Item = Named> + use<> {
    let entities = mapping.entity_ids().map(Named::Entity);
    entities.chain(mapping.type_ids().map(Named::Type))
}

pub(super) fn declared_name(mapping: &Mapping, named: Named) -> &str {
    match named {
        Named::Entity(entity) => &mapping.model[entity].name,
        Named::Type(ty) => &mapping.model[ty].name,
    }
}

/// `side` is what an error calls the schema.
pub(super) fn declaration(mapping: &Mapping, side: &str, name: &Snippet) -> Result<Named> {
    let (model, lower) = (&mapping.model, name.lower());
    let table = || match mapping.relations().get(&lower) {
        Some(&Relation::Table(entity)) => Some(entity),
        _ => None,
    };
    let ty = || model.type_named(&lower).or(mapping.type_called(&lower));
    let entity = model.entity_named(&lower).or_else(table);
    let found = entity.map(Named::Entity).or_else(|| ty().map(Named::Type));
    let names = declarations(mapping).map(|it| declared_name(mapping, it));
    found.ok_or_else(|| missing(&format!("the {side} schema"), name, names))
}

pub(super) fn attribute(
    mapping: &Mapping,
    entity: EntityId,
    name: &Snippet,
) -> Result<AttributeId> {
    let (model, lower, all) = (&mapping.model, name.lower(), || {
        mapping.all_attributes(entity)
    });
    let found = all()
        .filter(|&it| model[it].name.eq_ignore_ascii_case(&lower) || mapping[it].name == lower);
    let names = all().map(|it| model[it].name.as_str());
    (found.last()).ok_or_else(|| missing(&model[entity].name, name, names))
}

pub(super) fn enumeration_with<'a>(
    mapping: &'a Mapping,
    named: Named,
    item: &Snippet,
) -> Result<&'a Enumeration> {
    if let Named::Type(ty) = named
        && let Definition::Enumeration(enumeration) = &mapping.model[ty].definition
    {
        let found = enumeration
            .items
            .contains(&item.lower())
            .then_some(enumeration);
        let items = enumeration.items.iter().map(String::as_str);
        return found.ok_or_else(|| missing(mapping.name(named), item, items));
    }
    Err(item.error(format!("{} is not an enumeration", mapping.name(named))))
}

fn missing<'a>(owner: &str, name: &Snippet, known: impl Iterator<Item = &'a str>) -> Error {
    // Nobody sees the error of a built-in line, and searching for a hint takes time.
    let meant = closest(name.text(), known.take_while(|_| !name.line.is_built_in));
    let hint = meant.map(|meant| format!("; did you mean {meant}?"));
    name.error(format!(
        "{owner} has no {}{}",
        name.text(),
        hint.unwrap_or_default()
    ))
}
