//! Attribute, group and index qualifiers, and items that are qualified by their enumeration.

use super::Compiler;
use super::expression::{Typed, constant, untyped};
use super::names::Meaning;
use crate::express::Mistake;
use crate::express::ast::{self, Expression, Qualifier};
use crate::resolve::model::{EntityId, Named};
use crate::rules::program::{Declared, Expr, MistakeId, Selector, Step};
use crate::rules::value::{Symbol, Tag, Value};
use crate::suggest::closest;

impl Compiler<'_> {
    pub(super) fn qualified(&mut self, base: &Expression, qualifiers: &[Qualifier]) -> Typed {
        if let (Expression::Name(ty), [Qualifier::Attribute(item)]) = (base, qualifiers)
            && let Some(item) = self.item(*ty, *item)
        {
            return item;
        }
        let (base, ty) = self.typed(base);
        match self.steps(ty, qualifiers) {
            Ok((steps, ty)) => (base.with_steps(steps), ty),
            Err(instead) => untyped(instead),
        }
    }

    /// `None` if `ty` is no enumeration, or if a variable or attribute of its name is meant.
    fn item(&mut self, ty: ast::Name, item: ast::Name) -> Option<Typed> {
        let local = self.meanings(item).find_map(|meaning| match meaning {
            Meaning::Item(symbol) => Some(*symbol),
            _ => None,
        });
        if let (Some(symbol), Some(Meaning::Type(_))) = (local, self.meanings(ty).next()) {
            return Some(constant(Value::Item(symbol, Tag::NONE)));
        }
        if self.is_outside_model(ty) && self.known_name(ty).is_none() {
            return Some(constant(Value::Item(self.symbol(item), Tag::NONE)));
        }
        let Named::Type(named) = self.named(ty)? else {
            return None;
        };
        let id = self.program.mapping.alias_chain(named).last()?;
        let symbol = self.program.symbols.find(self.text(item));
        let items = &self.program[id].items;
        if let Some(symbol) = symbol.filter(|it| items.contains(it)) {
            return Some(constant(Value::Item(symbol, Tag::of(named))));
        }
        if items.is_empty() || self.known_name(ty).is_some() {
            return None;
        }
        // It can still be compared with, and equals no value of the type.
        let text = self.text(item);
        let known = self.program[id].items.iter().map(|&it| &self.program[it]);
        let mistake = Mistake::new(item, format!("`{}` has no item `{text}`", self.text(ty)))
            .suggesting(closest(text, known));
        self.warn(mistake);
        Some(constant(Value::Item(self.symbol(item), Tag::NONE)))
    }

    /// The steps and the type that they lead to, or else what stands for the whole expression.
    pub(super) fn steps(
        &mut self,
        mut ty: Declared,
        qualifiers: &[Qualifier],
    ) -> Result<(Vec<Step>, Declared), Expr> {
        let mut steps = Vec::with_capacity(qualifiers.len());
        for qualifier in qualifiers {
            let step;
            (step, ty) = match qualifier {
                Qualifier::Group(name) => {
                    let inherited = self.entity_of(&ty).and_then(|it| self.supertype(it, *name));
                    match inherited.or_else(|| self.entity(*name)) {
                        Some(entity) => (Step::Group(entity), Declared::Entity(entity)),
                        None if self.is_outside_model(*name) => return Err(Expr::INDETERMINATE),
                        None => return Err(Expr::Faulty(self.unknown("entity", *name))),
                    }
                }
                Qualifier::Attribute(name) => {
                    let is_group = steps.pop_if(|it| matches!(it, Step::Group(_))).is_some();
                    self.attribute(self.entity_of(&ty), *name, is_group)
                        .map_err(Expr::Faulty)?
                }
                Qualifier::Index(index) => {
                    (Step::Index(self.expression(index)), self.element_of(&ty))
                }
                Qualifier::Range(range) => {
                    let first = self.expression(&range.lower);
                    (
                        Step::Range(first, self.expression(&range.upper)),
                        Declared::Other,
                    )
                }
            };
            steps.push(step);
        }
        Ok((steps, ty))
    }

    /// An attribute that `entity` has, with its type.
    pub(super) fn attribute_of(
        &mut self,
        entity: EntityId,
        name: Symbol,
        is_group: bool,
    ) -> Option<(Step, Declared)> {
        let ty = self.program.attribute(entity, name)?.ty.clone();
        let selector = Selector {
            name,
            entity: Some(entity),
            is_group,
        };
        Some((Step::Attribute(self.program.add_selector(selector)), ty))
    }

    /// An attribute that `entity` lacks is sought in the instance, which may be of a subtype.
    fn attribute(
        &mut self,
        entity: Option<EntityId>,
        name: ast::Name,
        is_group: bool,
    ) -> Result<(Step, Declared), MistakeId> {
        let symbol = self.program.symbols.find(self.text(name));
        let is_outside = self.may_reach_outside_model()
            && symbol.is_some_and(|it| self.program.outside_attribute_names.contains(&it));
        let symbol = symbol.filter(|it| is_outside || self.program.attribute_names.contains(it));
        let (symbol, entity) = match (symbol, entity) {
            (None, None) => return Err(self.unknown("attribute", name)),
            (None, Some(entity)) => {
                let mistake = self.no_attribute(entity, name);
                return Err(self.fail(mistake, None));
            }
            (Some(symbol), entity) => (symbol, entity),
        };
        if let Some(entity) = entity {
            if let Some(found) = self.attribute_of(entity, symbol, is_group) {
                return Ok(found);
            }
            if !is_outside && !self.may_have(entity, symbol) {
                self.warn(self.no_attribute(entity, name));
            }
        }
        let selector = Selector {
            name: symbol,
            entity,
            is_group,
        };
        Ok((
            Step::Attribute(self.program.add_selector(selector)),
            Declared::Other,
        ))
    }

    /// Whether some subtype has the attribute.
    fn may_have(&self, entity: EntityId, name: Symbol) -> bool {
        let mapping = &self.program.mapping;
        let mut subtypes = mapping.entity_ids().filter(|&it| mapping.is_a(it, entity));
        subtypes.any(|subtype| self.program.attribute(subtype, name).is_some())
    }

    fn no_attribute(&self, entity: EntityId, name: ast::Name) -> Mistake {
        let (program, text) = (&*self.program, self.text(name));
        let attributes = program
            .lineage(entity)
            .iter()
            .flat_map(|&it| &program[it].attributes);
        let entity = &program.mapping.model[entity].name;
        Mistake::new(name, format!("`{entity}` has no attribute `{text}`"))
            .suggesting(closest(text, attributes.map(|it| &program[it.name])))
    }
}
