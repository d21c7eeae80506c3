//! Changes to defined types, and what any change of type does to values.

use super::{Differ, Effect};
use crate::mapping::{Mapping, Shape};
use crate::migrate::compatibility::{member_for, value_members};
use crate::migrate::correspondence::Correspondence;
use crate::migrate::names::declared_name;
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
                    let [from, to] = [from, to].map(|it| Type::Named(Named::Type(it)));
                    let (before, after) = (described(old, before), described(new, after));
                    let description = format!("changed from {before} to {after}");
                    self.note(
                        effect_of_retyping(self.correspondence, &from, &to),
                        name,
                        description,
                    );
                }
            }
        }
    }

    fn select(&mut self, name: &str, from: &Select, to: &Select) {
        let correspondence = self.correspondence;
        let lacks =
            |select: &Select, it: Option<Named>| it.is_none_or(|it| !select.members.contains(&it));
        let added = to
            .members
            .iter()
            .filter(|&&it| lacks(from, correspondence.former(it)));
        let added = added.map(|&it| declared_name(correspondence.new, it));
        self.listed(Effect::Additive, name, "select extended with", added);
        let removed = from
            .members
            .iter()
            .filter(|&&it| lacks(to, correspondence.named(it)));
        let removed = removed.map(|&it| declared_name(correspondence.old, it));
        self.listed(Effect::Converts, name, "select narrowed, without", removed);
        match (from.extensible, to.extensible) {
            (false, true) => self.note(Effect::Converts, name, "select made extensible"),
            (true, false) => self.note(Effect::Converts, name, "select closed"),
            _ => {}
        }
    }

    fn enumeration(&mut self, name: &str, from: &Enumeration, to: &Enumeration) {
        for (old, new) in self.correspondence.item_renames(from) {
            let description = format!("item renamed to {new}");
            self.note(Effect::Converts, &format!("{name}.{old}"), description);
        }
        let [added, removed] = self
            .correspondence
            .item_changes(from, to)
            .map(Vec::into_iter);
        self.listed(Effect::Additive, name, "enumeration extended with", added);
        let narrowed = "enumeration narrowed, without";
        self.listed(Effect::Converts, name, narrowed, removed);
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
}

/// What becomes of an attribute's values when its type changes.
pub(in crate::migrate) fn effect_of_retyping(
    correspondence: &Correspondence<'_>,
    old_type: &Type,
    new_type: &Type,
) -> Effect {
    let (old, new) = (correspondence.old, correspondence.new);
    let (from, to) = (old.shape(old_type), new.shape(new_type));
    let references = |from: Shape<'_>, to: Shape<'_>| {
        let Some(wanted) = entities(new, to) else {
            return true;
        };
        let fits = |it: EntityId| wanted.iter().any(|&wanted| new.is_a(it, wanted));
        let stays = |&it: &EntityId| correspondence.entity(it).is_some_and(fits);
        entities(old, from).is_some_and(|all| all.iter().all(stays))
    };
    if correspondence.keeps_cells(from, to) && correspondence.widens(from, to, &references) {
        return Effect::Additive;
    }
    let ((old_depth, old_leaf), (new_depth, new_leaf)) = (old.innermost(from), new.innermost(to));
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
