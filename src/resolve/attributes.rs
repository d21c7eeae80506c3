//! Resolves attributes, and the redeclarations, inverses and UNIQUE rules that refer to them.

use rustc_hash::FxHashMap;

use super::caseless::Caseless;
use super::hierarchy::Hierarchy;
use super::load::ModuleId;
use super::model::{
    Attribute, AttributeId, Entity, EntityId, Inverse, Named, Redeclaration, Type, UniqueRule,
};
use super::resolver::Resolver;
use crate::express::{Mistake, ast};
use crate::suggest::closest;

/// The kind of attribute that a name refers to.
#[derive(Clone, Copy)]
enum Origin {
    Explicit(AttributeId),
    /// A derived attribute that is only another name for an explicit one.
    Synonym(AttributeId),
    /// A derived or inverse attribute, which no file holds.
    Computed,
}

impl Origin {
    fn explicit(self) -> Option<AttributeId> {
        match self {
            Origin::Explicit(id) | Origin::Synonym(id) => Some(id),
            Origin::Computed => None,
        }
    }
}

impl Resolver<'_> {
    pub(super) fn add_attributes(&mut self, hierarchy: &mut Hierarchy) {
        let Hierarchy {
            entities,
            order,
            is_broken,
        } = hierarchy;
        let mut attributes = Attributes {
            resolver: self,
            entities,
            is_broken,
            origins: FxHashMap::default(),
        };
        for &id in order.iter() {
            attributes.declare_all(id);
        }
        // An inverse looks into an unrelated entity, so it waits until all have their attributes.
        for &id in order.iter() {
            attributes.add_inverses_and_unique_rules(id);
        }
    }
}

struct Attributes<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    entities: &'r mut [Entity],
    is_broken: &'r [bool],
    /// The names that each entity declares or redeclares itself.
    origins: FxHashMap<(EntityId, Caseless<'a>), Origin>,
}

impl<'a> Attributes<'_, 'a> {
    fn syntax(&self, id: EntityId) -> (ModuleId, &'a ast::Entity) {
        let member = &self.resolver.included.entities[id.0 as usize];
        (member.module, member.syntax)
    }

    fn declare_all(&mut self, id: EntityId) {
        let (module, syntax) = self.syntax(id);
        for explicit in &syntax.explicit {
            let ty = self.resolver.ty(module, &explicit.ty);
            for (name, ty) in explicit
                .names
                .iter()
                .zip(std::iter::repeat_n(ty, explicit.names.len()))
            {
                if name.group.is_some() {
                    self.redeclare(id, name, ty, explicit.optional, false);
                    continue;
                }
                let attributes = &mut self.entities[id.0 as usize].attributes;
                let origin = Origin::Explicit(AttributeId {
                    entity: id,
                    index: attributes.len() as u32,
                });
                attributes.push(Attribute {
                    name: self.resolver.text(module, name.name).to_owned(),
                    optional: explicit.optional,
                    ty,
                });
                self.declare(id, name.name, origin);
            }
        }
        for derived in &syntax.derived {
            let ty = self.resolver.ty(module, &derived.ty);
            match derived.name.group {
                Some(_) => self.redeclare(id, &derived.name, ty, false, true),
                None => {
                    let origin = self
                        .rename_by_derive(id, derived, ty)
                        .map_or(Origin::Computed, Origin::Synonym);
                    self.declare(id, derived.name.name, origin);
                }
            }
        }
        for inverse in &syntax.inverses {
            match inverse.name.group {
                Some(_) => _ = self.inherit(id, &inverse.name),
                None => self.declare(id, inverse.name.name, Origin::Computed),
            }
        }
    }

    fn declare(&mut self, id: EntityId, name: ast::Name, origin: Origin) {
        let (module, _) = self.syntax(id);
        let text = self.resolver.text(module, name);
        if self.origins.insert((id, Caseless(text)), origin).is_some() {
            let entity = &self.entities[id.0 as usize].name;
            self.resolver.report(module, || {
                Mistake::new(
                    name,
                    format!("`{entity}` has two attributes called `{text}`"),
                )
            });
        }
    }

    fn redeclare(
        &mut self,
        id: EntityId,
        name: &ast::AttributeName,
        ty: Type,
        optional: bool,
        derived: bool,
    ) {
        let attribute = match self.inherit(id, name) {
            Some(Origin::Explicit(attribute)) => attribute,
            // Redeclaring a synonym as derived leaves the original attribute explicit.
            Some(Origin::Synonym(attribute)) if !derived => attribute,
            _ => return,
        };
        let (module, _) = self.syntax(id);
        let renamed = name
            .renamed
            .map(|renamed| self.resolver.text(module, renamed).to_owned());
        self.entities[id.0 as usize]
            .redeclarations
            .push(Redeclaration {
                attribute,
                renamed,
                optional,
                ty,
                derived,
            });
    }

    /// Edition 1 has no RENAMED, so long forms write `DERIVE new : t := SELF\group.old` for it.
    /// Reading that as a rename gives a schema the same columns in its short and long forms.
    fn rename_by_derive(
        &mut self,
        id: EntityId,
        derived: &ast::DerivedAttribute,
        ty: Type,
    ) -> Option<AttributeId> {
        let (module, _) = self.syntax(id);
        let (group, old) = derived.repeats()?;
        let owner = self
            .supertype(module, id, group)
            .filter(|&owner| owner != id)?;
        let attribute = self
            .origin(owner, self.resolver.text(module, old))?
            .explicit()?;
        let original =
            &self.entities[attribute.entity.0 as usize].attributes[attribute.index as usize];
        let (optional, current) = (self.redeclarations(id, attribute).last())
            .map_or((original.optional, &original.ty), |latest| {
                (latest.optional, &latest.ty)
            });
        if *current != ty || self.derives(id, attribute) {
            return None;
        }
        let new = self.resolver.text(module, derived.name.name).to_owned();
        let own = &mut self.entities[id.0 as usize].redeclarations;
        match own.iter_mut().find(|own| own.attribute == attribute) {
            Some(own) => _ = own.renamed.get_or_insert(new),
            None => own.push(Redeclaration {
                attribute,
                renamed: Some(new),
                optional,
                ty,
                derived: false,
            }),
        }
        Some(attribute)
    }

    /// Finds the attribute that is redeclared, and records any new name for it.
    fn inherit(&mut self, id: EntityId, name: &ast::AttributeName) -> Option<Origin> {
        let origin = self.find(self.syntax(id).0, id, name);
        if let Some(renamed) = name.renamed {
            self.declare(id, renamed, origin.unwrap_or(Origin::Computed));
        }
        origin
    }

    fn add_inverses_and_unique_rules(&mut self, id: EntityId) {
        let (module, syntax) = self.syntax(id);
        let inverses = syntax
            .inverses
            .iter()
            .filter_map(|inverse| self.inverse(module, inverse))
            .collect();
        let unique_rules = syntax
            .unique_rules
            .iter()
            .filter_map(|rule| self.unique_rule(module, id, rule))
            .collect();
        let entity = &mut self.entities[id.0 as usize];
        (entity.inverses, entity.unique_rules) = (inverses, unique_rules);
    }

    fn inverse(&mut self, module: ModuleId, syntax: &ast::InverseAttribute) -> Option<Inverse> {
        let source = self.resolver.entity(module, syntax.source)?;
        Some(Inverse {
            name: self
                .resolver
                .text(module, syntax.name.renamed.unwrap_or(syntax.name.name))
                .to_owned(),
            source,
            attribute: self.find(module, source, &syntax.attribute)?.explicit()?,
            aggregate: (syntax.aggregate.as_ref())
                .map(|(kind, bounds)| self.resolver.aggregation(module, *kind, bounds.as_ref())),
        })
    }

    fn unique_rule(
        &mut self,
        module: ModuleId,
        id: EntityId,
        syntax: &ast::UniqueRule,
    ) -> Option<UniqueRule> {
        // Every name is looked up, and so checked, even if an earlier one is not explicit.
        let origins: Vec<_> = syntax
            .attributes
            .iter()
            .map(|name| self.find(module, id, name))
            .collect();
        Some(UniqueRule {
            label: syntax
                .label
                .map(|label| self.resolver.text(module, label).to_owned()),
            attributes: origins
                .into_iter()
                .map(|origin| {
                    origin?
                        .explicit()
                        .filter(|&attribute| !self.derives(id, attribute))
                })
                .collect::<Option<_>>()?,
        })
    }

    /// The redeclarations of `attribute` that hold for entity `id`, with its own last.
    fn redeclarations(
        &self,
        id: EntityId,
        attribute: AttributeId,
    ) -> impl Iterator<Item = &Redeclaration> {
        (self.lineage(id).iter())
            .flat_map(|ancestor| &self.entities[ancestor.0 as usize].redeclarations)
            .filter(move |redeclaration| redeclaration.attribute == attribute)
    }

    fn derives(&self, id: EntityId, attribute: AttributeId) -> bool {
        self.redeclarations(id, attribute)
            .any(|redeclaration| redeclaration.derived)
    }

    /// The attribute of entity `id` that `name`, written in `module`, refers to, or else a mistake.
    fn find(
        &mut self,
        module: ModuleId,
        id: EntityId,
        name: &ast::AttributeName,
    ) -> Option<Origin> {
        let owner = match name.group {
            Some(group) => self.find_supertype(module, id, group)?,
            None => id,
        };
        let text = self.resolver.text(module, name.name);
        let origin = self.origin(owner, text);
        if origin.is_none() && !self.is_broken[owner.0 as usize] {
            let Entity {
                lineage,
                name: entity,
                ..
            } = &self.entities[owner.0 as usize];
            self.resolver.report(module, || {
                let known = self
                    .origins
                    .keys()
                    .filter(|(ancestor, _)| lineage.contains(ancestor));
                Mistake::new(name.name, format!("`{entity}` has no attribute `{text}`"))
                    .suggesting(closest(text, known.map(|(_, name)| name.0)))
            });
        }
        origin
    }

    fn origin(&self, id: EntityId, name: &'a str) -> Option<Origin> {
        let mut nearest_first = self.lineage(id).iter().rev();
        nearest_first.find_map(|&ancestor| self.origins.get(&(ancestor, Caseless(name))).copied())
    }

    fn find_supertype(
        &mut self,
        module: ModuleId,
        id: EntityId,
        group: ast::Name,
    ) -> Option<EntityId> {
        let found = self.supertype(module, id, group);
        if found.is_none() && !self.is_broken[id.0 as usize] {
            let text = self.resolver.text(module, group);
            let supertypes = self.lineage(id).iter().filter(|&&ancestor| ancestor != id);
            let suggestion = closest(
                text,
                supertypes.map(|&ancestor| self.declared_name(ancestor)),
            );
            let entity = &self.entities[id.0 as usize].name;
            self.resolver.report(module, || {
                Mistake::new(group, format!("`{text}` is not a supertype of `{entity}`"))
                    .suggesting(suggestion)
            });
        }
        found
    }

    /// The entity in `SELF\group`, which the schema may have interfaced only implicitly.
    fn supertype(&self, module: ModuleId, id: EntityId, group: ast::Name) -> Option<EntityId> {
        let (scopes, included) = (self.resolver.scopes, self.resolver.included);
        let visible = scopes
            .find(module, group)
            .and_then(|found| included.id(found));
        let text = self.resolver.text(module, group);
        let lineage = || self.lineage(id).iter().copied();
        (lineage().find(|&ancestor| visible == Some(Named::Entity(ancestor)))).or_else(|| {
            lineage().find(|&ancestor| self.declared_name(ancestor).eq_ignore_ascii_case(text))
        })
    }

    fn lineage(&self, id: EntityId) -> &[EntityId] {
        &self.entities[id.0 as usize].lineage
    }

    fn declared_name(&self, id: EntityId) -> &'a str {
        let member = &self.resolver.included.entities[id.0 as usize];
        self.resolver.text(member.module, member.at)
    }
}
