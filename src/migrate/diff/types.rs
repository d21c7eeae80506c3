//! Changes to defined types, and what any change of type does to values.

use super::{Differ, Effect, declared_name};
use crate::mapping::{Mapping, Shape};
use crate::migrate::compare::{member_for, value_members};
use crate::resolve::model::{Aggregate, Definition, EntityId, Enumeration, Named, Select, Type};
use crate::sql::join;

impl Differ<'_> {
    pub(super) fn types(&mut self) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        for (from, to) in old
            .type_ids()
            .filter_map(|ty| Some((ty, self.correspondence.ty(ty)?)))
        {
            let name = &new.model[to].name;
            match (&old.model[from].definition, &new.model[to].definition) {
                (Definition::Select(from), Definition::Select(to)) => self.select(name, from, to),
                (Definition::Enumeration(from), Definition::Enumeration(to)) => {
                    self.enumeration(name, from, to)
                }
                (Definition::Alias(from), Definition::Alias(to)) if self.is_same(from, to) => {}
                (before, after) => {
                    let effect = self.effect(
                        &Type::Named(Named::Type(from)),
                        &Type::Named(Named::Type(to)),
                    );
                    self.note(
                        effect,
                        name,
                        format!(
                            "changed from {} to {}",
                            described(old, before),
                            described(new, after)
                        ),
                    );
                }
            }
        }
    }

    fn select(&mut self, name: &str, from: &Select, to: &Select) {
        let correspondence = self.correspondence;
        let added = to.members.iter().filter(|&&member| {
            correspondence
                .former(member)
                .is_none_or(|it| !from.members.contains(&it))
        });
        let removed = from.members.iter().filter(|&&member| {
            correspondence
                .named(member)
                .is_none_or(|it| !to.members.contains(&it))
        });
        self.listed(
            Effect::Additive,
            name,
            "select extended with",
            added.map(|&it| declared_name(correspondence.new, it)),
        );
        self.listed(
            Effect::Converts,
            name,
            "select narrowed, without",
            removed.map(|&it| declared_name(correspondence.old, it)),
        );
        if from.extensible != to.extensible {
            self.note(
                Effect::Converts,
                name,
                if to.extensible {
                    "select made extensible"
                } else {
                    "select closed"
                },
            );
        }
    }

    fn enumeration(&mut self, name: &str, from: &Enumeration, to: &Enumeration) {
        let correspondence = self.correspondence;
        let carried: Vec<_> = from
            .items
            .iter()
            .map(|item| correspondence.item(from, item))
            .collect();
        for (old, new) in correspondence.item_renames(from) {
            self.note(
                Effect::Converts,
                &format!("{name}.{old}"),
                format!("item renamed to {new}"),
            );
        }
        let added = to
            .items
            .iter()
            .map(String::as_str)
            .filter(|item| !carried.contains(item));
        self.listed(Effect::Additive, name, "enumeration extended with", added);
        let removed = carried
            .iter()
            .copied()
            .filter(|item| !to.items.iter().any(|kept| kept == item));
        self.listed(
            Effect::Converts,
            name,
            "enumeration narrowed, without",
            removed,
        );
    }

    fn listed<'n>(
        &mut self,
        effect: Effect,
        subject: &str,
        what: &str,
        names: impl Iterator<Item = &'n str>,
    ) {
        let names = join(names, ", ");
        if !names.is_empty() {
            self.note(effect, subject, format!("{what} {names}"));
        }
    }

    /// Whether the two are written alike, renames aside.
    pub(super) fn is_same(&self, old: &Type, new: &Type) -> bool {
        match (old, new) {
            (Type::Named(old), Type::Named(new)) => self.correspondence.named(*old) == Some(*new),
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                let outline = |it: &Aggregate| (it.kind, it.bounds, it.optional, it.unique);
                outline(old) == outline(new) && self.is_same(&old.element, &new.element)
            }
            _ => old == new,
        }
    }

    pub(super) fn effect(&self, old_type: &Type, new_type: &Type) -> Effect {
        let correspondence = self.correspondence;
        let (old, new) = (correspondence.old, correspondence.new);
        let (from, to) = (old.shape(old_type), new.shape(new_type));
        let references =
            |from: Shape<'_>, to: Shape<'_>| match (entities(old, from), entities(new, to)) {
                (_, None) => true,
                (None, _) => false,
                (Some(from), Some(to)) => from.iter().all(|&it| {
                    correspondence
                        .entity(it)
                        .is_some_and(|it| to.iter().any(|&wanted| new.is_a(it, wanted)))
                }),
            };
        if correspondence.keeps_cells(from, to) && correspondence.widens(from, to, &references) {
            return Effect::Additive;
        }
        let ((old_depth, old_leaf), (new_depth, new_leaf)) =
            (old.innermost(from), new.innermost(to));
        let has_place = match (old_leaf, new_leaf) {
            (Shape::Integer | Shape::Real | Shape::Number, Shape::Real | Shape::Number)
            | (Shape::Boolean, Shape::Logical) => true,
            (Shape::Entity(_), Shape::Select(_)) => {
                entities(new, new_leaf).is_none_or(|entities| !entities.is_empty())
            }
            (Shape::Select(_), Shape::Entity(_)) => value_members(old, old_leaf).is_empty(),
            (Shape::Select(_), Shape::Select(_)) => true,
            (_, Shape::Select(_)) => member_for(new, new_leaf, old, old_type).is_some(),
            _ => std::mem::discriminant(&old_leaf) == std::mem::discriminant(&new_leaf),
        };
        if has_place && old_depth <= new_depth {
            Effect::Converts
        } else {
            Effect::SetsAside
        }
    }
}

/// The entities that a reference of this shape may lead to, or `None` for any.
fn entities(mapping: &Mapping, shape: Shape<'_>) -> Option<Vec<EntityId>> {
    match shape {
        Shape::Entity(entity) => Some(vec![entity?]),
        Shape::Select(select) => Some(mapping.members(select?).entities.clone()),
        _ => Some(Vec::new()),
    }
}

fn described(mapping: &Mapping, definition: &Definition) -> String {
    match definition {
        Definition::Alias(ty) => mapping.model.display(ty).to_string(),
        Definition::Enumeration(_) => "an enumeration".to_owned(),
        Definition::Select(_) => "a select".to_owned(),
    }
}
