//! What each declaration of the old schema is in the new one: the same name, or a declared rename.

use rustc_hash::FxHashMap;

use super::renames::{Rename, Renames};
use crate::Result;
use crate::mapping::{Mapping, Relation};
use crate::resolve::model::{AttributeId, Definition, EntityId, Enumeration, Named, TypeId};
use crate::suggest::closest;

pub(super) struct Correspondence<'a> {
    pub old: &'a Mapping,
    pub new: &'a Mapping,
    forward: FxHashMap<Named, Named>,
    backward: FxHashMap<Named, Named>,
    attribute_renames: FxHashMap<AttributeId, AttributeId>,
    item_renames: Vec<[(&'a Enumeration, String); 2]>,
}

impl<'a> Correspondence<'a> {
    pub fn new(old: &'a Mapping, new: &'a Mapping, renames: &Renames) -> Result<Self> {
        let entities = old.entity_ids().filter_map(|id| {
            Some((
                Named::Entity(id),
                Named::Entity(new.model.entity_named(&old.model[id].name)?),
            ))
        });
        let types = old.type_ids().filter_map(|id| {
            Some((
                Named::Type(id),
                Named::Type(new.model.type_named(&old.model[id].name)?),
            ))
        });
        let forward = entities.chain(types).collect();
        let mut this = Self {
            old,
            new,
            forward,
            backward: FxHashMap::default(),
            attribute_renames: FxHashMap::default(),
            item_renames: Vec::new(),
        };
        let (declarations, members): (Vec<_>, Vec<_>) = renames
            .lines
            .iter()
            .partition(|rename| rename.old.owner.is_none());
        let mut renamed = Vec::new();
        for rename in declarations {
            renamed.push((
                rename,
                this.rename_declaration(rename)
                    .map_err(|message| renames.error(rename, message))?,
            ));
        }
        for (rename, (from, to)) in renamed {
            if this.forward[&from] != to
                || this.forward.values().filter(|&&other| other == to).count() > 1
            {
                let message =
                    "a rename must be one to one, and its new name must not stay in use".to_owned();
                return Err(renames.error(rename, message));
            }
        }
        this.backward = this.forward.iter().map(|(&old, &new)| (new, old)).collect();
        for rename in members {
            this.rename_member(rename)
                .map_err(|message| renames.error(rename, message))?;
        }
        Ok(this)
    }

    fn rename_declaration(&mut self, rename: &Rename) -> Result<(Named, Named), String> {
        let (from, to) = (
            declaration(self.old, "old", &rename.old.name)?,
            declaration(self.new, "new", &rename.new.name)?,
        );
        if rename.new.owner.is_some()
            || std::mem::discriminant(&from) != std::mem::discriminant(&to)
        {
            return Err("an entity can become only an entity, and a type a type".to_owned());
        }
        self.forward.insert(from, to);
        Ok((from, to))
    }

    fn rename_member(&mut self, rename: &Rename) -> Result<(), String> {
        let owner = declaration(
            self.old,
            "old",
            rename.old.owner.as_deref().unwrap_or_default(),
        )?;
        let new_owner = match (&rename.new.owner, self.named(owner)) {
            (Some(name), _) => declaration(self.new, "new", name)?,
            (None, Some(same)) => same,
            (None, None) => return Err(format!("the new schema has no {}", self.old.name(owner))),
        };
        let is_taken = match (owner, new_owner) {
            (Named::Entity(owner), Named::Entity(new_owner)) => {
                let (from, to) = (
                    attribute(self.old, owner, &rename.old.name)?,
                    attribute(self.new, new_owner, &rename.new.name)?,
                );
                self.attribute_renames
                    .insert(from, to)
                    .is_some_and(|earlier| earlier != to)
            }
            _ => {
                let enumeration = enumeration_with(self.old, owner, &rename.old.name)?;
                let successor = enumeration_with(self.new, new_owner, &rename.new.name)?;
                let is_taken = self
                    .item_renames(enumeration)
                    .any(|(old, _)| old == rename.old.name);
                self.item_renames.push([
                    (enumeration, rename.old.name.clone()),
                    (successor, rename.new.name.clone()),
                ]);
                is_taken
            }
        };
        if is_taken {
            Err(format!("{} is renamed twice", rename.old.name))
        } else {
            Ok(())
        }
    }

    /// The correspondence for migrating back.
    pub fn reversed(&self) -> Self {
        Self {
            old: self.new,
            new: self.old,
            forward: self.backward.clone(),
            backward: self.forward.clone(),
            attribute_renames: self
                .attribute_renames
                .iter()
                .map(|(&old, &new)| (new, old))
                .collect(),
            item_renames: self
                .item_renames
                .iter()
                .cloned()
                .map(|[old, new]| [new, old])
                .collect(),
        }
    }

    pub fn named(&self, old: Named) -> Option<Named> {
        self.forward.get(&old).copied()
    }

    pub fn former(&self, new: Named) -> Option<Named> {
        self.backward.get(&new).copied()
    }

    pub fn entity(&self, old: EntityId) -> Option<EntityId> {
        as_entity(self.named(Named::Entity(old))?)
    }

    pub fn former_entity(&self, new: EntityId) -> Option<EntityId> {
        as_entity(self.former(Named::Entity(new))?)
    }

    pub fn ty(&self, old: TypeId) -> Option<TypeId> {
        match self.named(Named::Type(old))? {
            Named::Type(new) => Some(new),
            Named::Entity(_) => None,
        }
    }

    /// The old and new names of an old enumeration's renamed items.
    pub fn item_renames(&self, enumeration: &Enumeration) -> impl Iterator<Item = (&str, &str)> {
        let own = self
            .item_renames
            .iter()
            .filter(move |[(renamed, _), _]| std::ptr::eq(*renamed, enumeration));
        own.map(|[(_, old), (_, new)]| (old.as_str(), new.as_str()))
    }

    pub fn item<'s>(&'s self, enumeration: &'s Enumeration, item: &'s str) -> &'s str {
        self.item_renames(enumeration)
            .find(|(old, _)| old.eq_ignore_ascii_case(item))
            .map_or(item, |(_, new)| new)
    }

    /// Pairs the attributes that an instance had with those that it will have.
    ///
    /// Declared renames come first, then attributes that stay where they are. Of the rest, those
    /// that alone bear a name on both sides are one attribute that moved in the hierarchy.
    pub fn pair(
        &self,
        old: &[AttributeId],
        new: &[AttributeId],
    ) -> Vec<(AttributeId, AttributeId)> {
        let same_name = |a: AttributeId, b: AttributeId| {
            !self.attribute_renames.contains_key(&a)
                && self.old.model[a]
                    .name
                    .eq_ignore_ascii_case(&self.new.model[b].name)
        };
        let rounds: [&dyn Fn(AttributeId, AttributeId) -> bool; 3] = [
            &|a, b| self.attribute_renames.get(&a) == Some(&b),
            &|a, b| same_name(a, b) && self.entity(a.entity) == Some(b.entity),
            &same_name,
        ];
        let (mut old, mut new, mut pairs) = (old.to_vec(), new.to_vec(), Vec::new());
        for matches in rounds {
            let found: Vec<_> = old
                .iter()
                .flat_map(|&a| {
                    new.iter()
                        .filter(move |&&b| matches(a, b))
                        .map(move |&b| (a, b))
                })
                .collect();
            let is_alone = |&&(a, b): &&(AttributeId, AttributeId)| {
                found.iter().filter(|(x, y)| *x == a || *y == b).count() == 1
            };
            pairs.extend(found.iter().filter(is_alone));
            old.retain(|a| pairs.iter().all(|(paired, _)| paired != a));
            new.retain(|b| pairs.iter().all(|(_, paired)| paired != b));
        }
        pairs
    }

    /// [`Self::pair`] for a plain instance of an old entity. Empty if the entity is removed.
    pub fn pairs_of(&self, old: EntityId) -> Vec<(AttributeId, AttributeId)> {
        let new = self
            .entity(old)
            .into_iter()
            .flat_map(|new| self.new.all_attributes(new));
        self.pair(
            &Vec::from_iter(self.old.all_attributes(old)),
            &Vec::from_iter(new),
        )
    }
}

fn as_entity(named: Named) -> Option<EntityId> {
    match named {
        Named::Entity(entity) => Some(entity),
        Named::Type(_) => None,
    }
}

/// By its EXPRESS name or its name in the database.
fn declaration(mapping: &Mapping, side: &str, name: &str) -> Result<Named, String> {
    let table = || match mapping.relations().get(name) {
        Some(&Relation::Table(entity)) => Some(entity),
        _ => None,
    };
    let entity = mapping
        .model
        .entity_named(name)
        .or_else(table)
        .map(Named::Entity);
    entity
        .or_else(|| {
            mapping
                .model
                .type_named(name)
                .or(mapping.type_called(name))
                .map(Named::Type)
        })
        .ok_or_else(|| {
            let names = mapping
                .model
                .entities
                .iter()
                .map(|it| &it.name)
                .chain(mapping.model.types.iter().map(|it| &it.name));
            missing(
                &format!("the {side} schema"),
                name,
                names.map(String::as_str),
            )
        })
}

fn attribute(mapping: &Mapping, entity: EntityId, name: &str) -> Result<AttributeId, String> {
    let all = || mapping.all_attributes(entity);
    let found = all()
        .filter(|&id| mapping.model[id].name.eq_ignore_ascii_case(name) || mapping[id].name == name)
        .last();
    found.ok_or_else(|| {
        missing(
            &mapping.model[entity].name,
            name,
            all().map(|id| mapping.model[id].name.as_str()),
        )
    })
}

fn enumeration_with<'a>(
    mapping: &'a Mapping,
    named: Named,
    item: &str,
) -> Result<&'a Enumeration, String> {
    if let Named::Type(ty) = named
        && let Definition::Enumeration(enumeration) = &mapping.model[ty].definition
    {
        let has_item = enumeration.items.iter().any(|known| known == item);
        return if has_item {
            Ok(enumeration)
        } else {
            Err(missing(
                mapping.name(named),
                item,
                enumeration.items.iter().map(String::as_str),
            ))
        };
    }
    Err(format!("{} is not an enumeration", mapping.name(named)))
}

fn missing<'a>(owner: &str, name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let hint = closest(name, known).map(|meant| format!("; did you mean {meant}?"));
    format!("{owner} has no {name}{}", hint.unwrap_or_default())
}
