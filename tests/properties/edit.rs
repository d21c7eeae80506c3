//! Random changes to a schema.

use fastrand::Rng;

use crate::schema::{Definition, Entity, Schema, Type, any_type, random_type};

/// A change after which every file that was valid is still valid, and means the same.
pub fn widen(schema: &mut Schema, rng: &mut Rng) {
    let (entity, ty) = (
        rng.usize(..schema.entities.len()),
        rng.usize(..schema.types.len()),
    );
    let (item, name) = (schema.fresh("item"), schema.fresh("Added"));
    let attribute = rng.choice(0..schema.entities[entity].attributes.len());
    match (rng.u8(..6), attribute, &mut schema.types[ty].1) {
        (0, _, Definition::Select { .. }) => schema.extend_select(rng, ty),
        (0, _, Definition::Enumeration(items)) => items.push(item),
        (1, _, Definition::Select { extensible, .. }) => *extensible = !*extensible,
        (0 | 1, _, Definition::Alias(underlying)) => widen_type(underlying),
        (2, Some(index), _) => schema.entities[entity].attributes[index].optional = true,
        (3, Some(index), _) => widen_type(&mut schema.entities[entity].attributes[index].ty),
        _ => {
            let attributes = vec![schema.random_attribute(rng)];
            schema.entities.push(Entity {
                name,
                supertypes: vec![entity],
                attributes,
                ..Entity::default()
            });
        }
    }
}

fn widen_type(ty: &mut Type) {
    match ty {
        Type::Simple("INTEGER") => *ty = Type::Simple("NUMBER"),
        Type::Simple("BOOLEAN") => *ty = Type::Simple("LOGICAL"),
        Type::List(element) | Type::Sparse(element) => widen_type(element),
        _ => {}
    }
}

/// Any change but a rename.
pub fn change(schema: &mut Schema, rng: &mut Rng) {
    let (index, ty) = (
        rng.usize(..schema.entities.len()),
        rng.usize(..schema.types.len()),
    );
    let added = schema.random_attribute(rng);
    let other = rng.usize(..schema.entities.len());
    let entity = &mut schema.entities[index];
    match (rng.u8(..14), rng.choice(0..entity.attributes.len())) {
        (0, _) => entity.is_removed = true,
        (1, _) => entity
            .attributes
            .insert(rng.usize(..=entity.attributes.len()), added),
        (2, Some(at)) => _ = entity.attributes.remove(at),
        (3, Some(at)) => {
            let moved = entity.attributes.remove(at);
            let relative = rng.choice(entity.supertypes.clone()).filter(|_| rng.bool());
            schema.entities[relative.unwrap_or(other)]
                .attributes
                .push(moved);
        }
        (4, _) if other < index && !entity.supertypes.contains(&other) => {
            entity.supertypes.insert(0, other)
        }
        (5, _) => _ = entity.supertypes.pop(),
        (6, _) => {
            entity.supertypes.reverse();
            entity.attributes.reverse();
        }
        (7, Some(at)) => entity.attributes[at].optional ^= true,
        (8, Some(at)) => entity.attributes[at].ty = any_type(rng),
        (9, Some(at)) => {
            let ty = &mut entity.attributes[at].ty;
            *ty = match ty.clone() {
                Type::List(element) => *element,
                single => Type::List(Box::new(single)),
            };
        }
        (10, _) => schema.derive_something(rng, index),
        (11, _) => match &mut schema.types[ty].1 {
            Definition::Select { members, .. } if members.len() > 1 => _ = members.pop(),
            Definition::Enumeration(items) if items.len() > 1 => _ = items.remove(0),
            Definition::Alias(underlying) => *underlying = random_type(rng, ty),
            _ => {}
        },
        _ => widen(schema, rng),
    }
}

/// Renames an entity, a type, an attribute and an item. Gives the renames files there and back.
pub fn rename(schema: &mut Schema, rng: &mut Rng) -> [String; 2] {
    let mut lines = [String::new(), String::new()];
    let mut rename = |name: &mut String, owners: [&str; 2]| {
        let old = std::mem::replace(name, format!("{name}b"));
        lines[0] += &format!("{}{old} -> {name}\n", owners[0]);
        lines[1] += &format!("{}{name} -> {old}\n", owners[1]);
    };
    let before = schema.clone();
    let (entity, owner, ty) = (
        rng.usize(..schema.entities.len()),
        rng.usize(..schema.entities.len()),
        rng.usize(..schema.types.len()),
    );
    rename(&mut schema.entities[entity].name, ["", ""]);
    rename(&mut schema.types[ty].0, ["", ""]);
    let owners = [&before, &*schema].map(|schema| format!("{}.", schema.entities[owner].name));
    if let Some(attribute) = schema.entities[owner].attributes.first_mut() {
        let old = attribute.name.clone();
        rename(&mut attribute.name, [&owners[0], &owners[1]]);
        let derived = schema
            .entities
            .iter_mut()
            .flat_map(|entity| &mut entity.derived);
        derived
            .filter(|name| **name == old)
            .for_each(|name| name.push('b'));
    }
    let owners = [&before, &*schema].map(|schema| format!("{}.", schema.types[0].0));
    if let Definition::Enumeration(items) = &mut schema.types[0].1 {
        rename(&mut items[0], [&owners[0], &owners[1]]);
    }
    lines
}
