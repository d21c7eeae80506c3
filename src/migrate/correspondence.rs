//! What each declaration of the old schema is in the new one: the same name, or a declared rename.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::names::{as_entity, as_type, attribute, declaration, declarations, enumeration_with};
use super::renames::{Rename, Renames, Snippet};
use crate::Result;
use crate::codec::{Plan, Signature};
use crate::mapping::{Mapping, Shape};
use crate::resolve::model::{AttributeId, EntityId, Enumeration, Named, TypeId};

pub(super) struct Correspondence<'a> {
    pub old: &'a Mapping,
    pub new: &'a Mapping,
    /// The renames that apply.
    pub renames: Vec<&'a Rename>,
    forward: FxHashMap<Named, Named>,
    backward: FxHashMap<Named, Named>,
    attribute_renames: BTreeSet<(AttributeId, AttributeId)>,
    item_renames: Vec<[(&'a Enumeration, String); 2]>,
}

impl<'a> Correspondence<'a> {
    pub fn new(old: &'a Mapping, new: &'a Mapping, renames: &'a Renames) -> Result<Self> {
        let namesake = |named| match named {
            Named::Entity(it) => Some((
                named,
                Named::Entity(new.model.entity_named(&old.model[it].name)?),
            )),
            Named::Type(it) => Some((
                named,
                Named::Type(new.model.type_named(&old.model[it].name)?),
            )),
        };
        let mut this = Self {
            old,
            new,
            forward: declarations(old).filter_map(namesake).collect(),
            backward: FxHashMap::default(),
            renames: Vec::new(),
            attribute_renames: BTreeSet::new(),
            item_renames: Vec::new(),
        };
        // A member's owner may itself be renamed, in any line.
        let (whole, members): (Vec<_>, Vec<_>) = renames
            .renames
            .iter()
            .partition(|it| it.old.owner.is_none());
        for rename in whole.into_iter().chain(members) {
            let outcome = match &rename.old.owner {
                None => this.rename_declaration(rename),
                Some(owner) => this.rename_member(owner, rename),
            };
            match outcome {
                Ok(()) => this.renames.push(rename),
                Err(_) if rename.old.name.line.is_built_in => {}
                Err(error) => return Err(error),
            }
        }
        for Rename { old: from, new: to } in this.renames.iter().filter(|it| it.old.owner.is_none())
        {
            let successor = declaration(new, "new", &to.name)?;
            if this.forward[&declaration(old, "old", &from.name)?] != successor
                || this.forward.values().filter(|&&it| it == successor).count() > 1
            {
                let message = "a rename must be one to one, and its new name must not stay in use; `turn old into new` merges entities";
                return Err(from.name.error(message));
            }
        }
        this.backward = this.forward.iter().map(|(&old, &new)| (new, old)).collect();
        Ok(this)
    }

    fn rename_declaration(&mut self, Rename { old, new }: &Rename) -> Result<()> {
        let from = declaration(self.old, "old", &old.name)?;
        let to = declaration(self.new, "new", &new.name)?;
        if new.owner.is_some() || as_entity(from).is_some() != as_entity(to).is_some() {
            return Err(new
                .declaration()
                .error("an entity can become only an entity, and a type a type"));
        }
        self.forward.insert(from, to);
        Ok(())
    }

    fn rename_member(&mut self, owner_name: &Snippet, Rename { old, new }: &Rename) -> Result<()> {
        let owner = declaration(self.old, "old", owner_name)?;
        let new_owner = match (&new.owner, self.named(owner)) {
            (Some(name), _) => declaration(self.new, "new", name)?,
            (None, Some(same)) => same,
            (None, None) => {
                return Err(
                    owner_name.error(format!("the new schema has no {}", self.old.name(owner)))
                );
            }
        };
        let is_repeated =
            if let (Named::Entity(owner), Named::Entity(new_owner)) = (owner, new_owner) {
                let from = attribute(self.old, owner, &old.name)?;
                let to = attribute(self.new, new_owner, &new.name)?;
                self.attribute_renames.insert((from, to));
                // An inherited attribute may get another name in each of several subtypes.
                let is_related =
                    |a: EntityId| self.new.is_a(a, to.entity) || self.new.is_a(to.entity, a);
                (self.attribute_renames.iter())
                    .any(|&(a, b)| a == from && b != to && is_related(b.entity))
            } else {
                let from = enumeration_with(self.old, owner, &old.name)?;
                let to = enumeration_with(self.new, new_owner, &new.name)?;
                self.item_renames
                    .push([(from, old.name.lower()), (to, new.name.lower())]);
                self.item_renames(from)
                    .filter(|it| it.0 == old.name.lower())
                    .count()
                    > 1
            };
        match is_repeated {
            true => Err(old
                .name
                .error(format!("{} is renamed twice", old.name.text()))),
            false => Ok(()),
        }
    }

    /// The correspondence for migrating back.
    pub fn reversed(&self) -> Self {
        let (attributes, items) = (self.attribute_renames.iter(), self.item_renames.iter());
        Self {
            old: self.new,
            new: self.old,
            renames: Vec::new(),
            forward: self.backward.clone(),
            backward: self.forward.clone(),
            attribute_renames: attributes.map(|&(old, new)| (new, old)).collect(),
            item_renames: items.cloned().map(|[old, new]| [new, old]).collect(),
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
        as_type(self.named(Named::Type(old))?)
    }

    pub fn former_type(&self, new: TypeId) -> Option<TypeId> {
        as_type(self.former(Named::Type(new))?)
    }

    /// Those of some old `entities` that continue, each with its successor.
    pub fn survivors(
        &self,
        entities: impl Iterator<Item = EntityId>,
    ) -> impl Iterator<Item = (EntityId, EntityId)> {
        entities.filter_map(|it| Some((it, self.entity(it)?)))
    }

    pub fn removed(
        &self,
        entities: impl Iterator<Item = EntityId>,
    ) -> impl Iterator<Item = EntityId> {
        entities.filter(|&it| self.entity(it).is_none())
    }

    pub fn shapes(&self, old: AttributeId, new: AttributeId) -> (Shape<'a>, Shape<'a>) {
        let shape = |mapping: &'a Mapping, it: AttributeId| mapping.shape(&mapping.model[it].ty);
        (shape(self.old, old), shape(self.new, new))
    }

    /// The old and new names of an old enumeration's renamed items.
    pub fn item_renames(&self, enumeration: &Enumeration) -> impl Iterator<Item = (&str, &str)> {
        let own =
            (self.item_renames.iter()).filter(move |[old, _]| std::ptr::eq(old.0, enumeration));
        own.map(|[(_, old), (_, new)]| (old.as_str(), new.as_str()))
    }

    pub fn item<'s>(&'s self, enumeration: &'s Enumeration, item: &'s str) -> &'s str {
        let rename = self.item_renames(enumeration).find(|it| it.0 == item);
        rename.map_or(item, |(_, new)| new)
    }

    /// The items that an enumeration gains, and those that it loses, renames aside.
    pub fn item_changes<'s>(
        &'s self,
        old: &'s Enumeration,
        new: &'s Enumeration,
    ) -> [Vec<&'s str>; 2] {
        let before = Vec::from_iter(old.items.iter().map(|it| self.item(old, it)));
        let after = Vec::from_iter(new.items.iter().map(String::as_str));
        [(&after, &before), (&before, &after)].map(|(these, others)| {
            these
                .iter()
                .copied()
                .filter(|it| !others.contains(it))
                .collect()
        })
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
            (self.old.model[a].name).eq_ignore_ascii_case(&self.new.model[b].name)
        };
        let rounds: [&dyn Fn(AttributeId, AttributeId) -> bool; 3] = [
            &|a, b| self.attribute_renames.contains(&(a, b)),
            &|a, b| same_name(a, b) && self.entity(a.entity) == Some(b.entity),
            &same_name,
        ];
        let (mut old, mut new, mut pairs) = (old.to_vec(), new.to_vec(), Vec::new());
        for matches in rounds {
            let all = old.iter().flat_map(|&a| new.iter().map(move |&b| (a, b)));
            let found = Vec::from_iter(all.filter(|&(a, b)| matches(a, b)));
            let rivals = |(a, b)| found.iter().filter(|it| it.0 == a || it.1 == b).count();
            pairs.extend(found.iter().filter(|&&pair| rivals(pair) == 1));
            old.retain(|a| pairs.iter().all(|(paired, _)| paired != a));
            new.retain(|b| pairs.iter().all(|(_, paired)| paired != b));
        }
        pairs
    }

    /// [`Self::pair`] for a simple instance of an old entity. Empty if the entity is removed.
    pub fn pairs_of(&self, old: EntityId) -> Vec<(AttributeId, AttributeId)> {
        let new = self.entity(old).into_iter();
        let new = Vec::from_iter(new.flat_map(|it| self.new.all_attributes(it)));
        self.pair(&Vec::from_iter(self.old.all_attributes(old)), &new)
    }

    /// The attributes of an old entity, inherited ones too, that its successor has no place for.
    pub fn lost_attributes(&self, old: EntityId) -> Vec<AttributeId> {
        let pairs = self.pairs_of(old);
        let is_lost = |it: &AttributeId| pairs.iter().all(|(kept, _)| kept != it);
        self.old.all_attributes(old).filter(is_lost).collect()
    }

    /// What an old keyword is under the new schema. Only a rename changes it.
    pub fn keyword(&self, old: &str) -> String {
        let successor = (self.old.model.entity_named(old)).and_then(|it| self.entity(it));
        let name = successor.map_or(old, |it| &self.new.model[it].name);
        name.to_ascii_uppercase()
    }

    pub fn renamed(&self, old: &Signature) -> Signature {
        Signature::new(old.complex, old.keywords.iter().map(|it| self.keyword(it)))
    }

    /// An old type under the new schema. A complex instance lists its supertypes, so it gains and
    /// loses parts as they change.
    pub fn signature(&self, old: &Plan) -> Signature {
        let mut signature = self.renamed(&old.signature);
        let (mut before, mut after) = (BTreeSet::new(), BTreeSet::new());
        for leaf in old
            .leaves(self.old)
            .into_iter()
            .filter(|_| signature.complex)
        {
            let was = self.old.model[leaf].lineage.iter();
            let was = was.map(|&it| self.keyword(&self.old.model[it].name));
            let keyword = |&it: &EntityId| self.new.model[it].name.to_ascii_uppercase();
            before.extend(was.clone());
            match self.entity(leaf) {
                Some(new) => after.extend(self.new.model[new].lineage.iter().map(keyword)),
                None => after.extend(was),
            }
        }
        signature.keywords.extend(&after - &before);
        // An unknown part may need any of the others as a supertype.
        if signature.complex && !old.has_unknown_part {
            signature.keywords.retain(|it| after.contains(it));
        }
        signature
    }
}
