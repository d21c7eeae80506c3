//! Decides which entities and types are in the model, and what they are called there.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::caseless::Caseless;
use super::load::ModuleId;
use super::model::{EntityId, Named, TypeId};
use super::scope::{DeclarationId, Lookup, Scopes};
use super::{MAX_CHAIN, dependencies};
use crate::express::ast;

/// A declaration that is in the model.
pub(crate) struct Member<'a, Syntax> {
    pub name: Cow<'a, str>,
    pub module: ModuleId,
    /// Where its own schema names it.
    pub at: ast::Name,
    pub syntax: &'a Syntax,
}

pub(super) struct Included<'a> {
    /// By [`EntityId`].
    pub entities: Vec<Member<'a, ast::Entity>>,
    /// By [`TypeId`].
    pub types: Vec<Member<'a, ast::DefinedType>>,
    /// Those of the schemas that contribute to the model.
    pub constraints: Vec<(ModuleId, &'a ast::SubtypeConstraint)>,
    /// The global rules that hold in the model.
    pub rules: Vec<DeclarationId>,
    /// By [`DeclarationId`].
    ids: Vec<Option<Named>>,
}

impl<'a> Included<'a> {
    pub(super) fn new(scopes: &Scopes<'a>) -> Self {
        let Interfaced {
            included: is_included,
            contributes,
        } = Interfaced::new(scopes);
        let is_rule_in_force = |&id: &DeclarationId| {
            matches!(scopes[id].syntax.kind, ast::DeclarationKind::Rule(_))
                && (is_included[id.0] || scopes[id].module == ModuleId::ROOT)
        };
        let mut included = Included {
            entities: Vec::new(),
            types: Vec::new(),
            constraints: Vec::new(),
            rules: scopes.ids().filter(is_rule_in_force).collect(),
            ids: vec![None; is_included.len()],
        };
        for (name, id) in names(scopes, &is_included) {
            let (module, at) = (scopes[id].module, scopes[id].syntax.name);
            match &scopes[id].syntax.kind {
                ast::DeclarationKind::Entity(syntax) => {
                    included.ids[id.0] =
                        Some(Named::Entity(EntityId(included.entities.len() as u32)));
                    included.entities.push(Member {
                        name,
                        module,
                        at,
                        syntax,
                    });
                }
                ast::DeclarationKind::Type(syntax) => {
                    included.ids[id.0] = Some(Named::Type(TypeId(included.types.len() as u32)));
                    included.types.push(Member {
                        name,
                        module,
                        at,
                        syntax,
                    });
                }
                _ => {}
            }
        }
        for declaration in scopes.ids().map(|id| scopes[id]) {
            if let ast::DeclarationKind::SubtypeConstraint(constraint) = &declaration.syntax.kind
                && contributes[declaration.module.0]
            {
                included.constraints.push((declaration.module, constraint));
            }
        }
        included
    }

    /// `None` if the declaration is not in the model.
    pub(super) fn id(&self, declaration: DeclarationId) -> Option<Named> {
        self.ids[declaration.0]
    }
}

/// What the root sees, and what that interfaces implicitly.
struct Interfaced {
    /// By [`DeclarationId`].
    included: Vec<bool>,
    /// By [`ModuleId`]: whether the root sees it whole, or includes something that it declares.
    contributes: Vec<bool>,
}

impl Interfaced {
    fn new(scopes: &Scopes) -> Self {
        let mut found = Interfaced {
            included: vec![false; scopes.ids().len()],
            contributes: scopes
                .modules
                .ids()
                .map(|module| scopes.sees_whole(ModuleId::ROOT, module))
                .collect(),
        };
        let mut pending: Vec<_> = scopes.visible(ModuleId::ROOT).map(|(_, id)| id).collect();
        while !pending.is_empty() {
            while let Some(id) = pending.pop() {
                let module = scopes[id].module;
                found.contributes[module.0] = true;
                // The root sees all that its own declarations name, so an outline of it is enough.
                if !std::mem::replace(&mut found.included[id.0], true) && module != ModuleId::ROOT {
                    dependencies::collect(scopes, id, &mut pending);
                }
            }
            pending.extend(
                scopes
                    .ids()
                    .filter(|&id| !found.included[id.0] && found.comes_unnamed(scopes, id)),
            );
        }
        found
    }

    /// Whether `id` is included although nothing names it. A global rule is, once all the entities
    /// that it is FOR are included. So is an extension, once a type that it extends is.
    ///
    /// The standard asks for an extension to be interfaced by name. ISO's own long forms do not.
    fn comes_unnamed(&self, scopes: &Scopes, id: DeclarationId) -> bool {
        let module = scopes[id].module;
        let is_included = |id: DeclarationId| self.included[id.0];
        self.contributes[module.0]
            && match &scopes[id].syntax.kind {
                ast::DeclarationKind::Rule(rule) => rule
                    .entities
                    .iter()
                    .all(|&name| scopes.find(module, name).is_some_and(is_included)),
                _ => std::iter::successors(base(scopes, id), |&id| base(scopes, id))
                    .take(MAX_CHAIN)
                    .any(is_included),
            }
    }
}

/// The type that `id` is BASED_ON.
fn base(scopes: &Scopes, id: DeclarationId) -> Option<DeclarationId> {
    let ast::DeclarationKind::Type(defined) = &scopes[id].syntax.kind else {
        return None;
    };
    let ast::UnderlyingType::Constructed(constructed) = &defined.underlying else {
        return None;
    };
    scopes.find(scopes[id].module, constructed.based_on?)
}

/// A distinct name for each included entity and type, in the model's order.
fn names<'a>(scopes: &Scopes<'a>, included: &[bool]) -> Vec<(Cow<'a, str>, DeclarationId)> {
    let seen_as = names_in_root(scopes);
    let (visible, hidden): (Vec<_>, Vec<_>) = (scopes.ids())
        .filter(|&id| included[id.0] && scopes[id].is_named_type())
        .partition(|id| seen_as[id.0].is_some());
    let mut names: Vec<_> = visible
        .iter()
        .filter_map(|&id| Some((Cow::Borrowed(seen_as[id.0]?), id)))
        .collect();
    if !hidden.is_empty() {
        name_hidden(scopes, hidden, &mut names);
    }
    names.sort_by_cached_key(|(name, _)| name.to_ascii_lowercase());
    names
}

/// The name by which the root can refer to each declaration. Of several, the root's own AS comes
/// first, and then the declared name.
fn names_in_root<'a>(scopes: &Scopes<'a>) -> Vec<Option<&'a str>> {
    let interfaces = &scopes.modules[ModuleId::ROOT].schema.interfaces;
    let own_aliases: FxHashSet<_> = (interfaces.iter().flat_map(|interface| &interface.items))
        .filter_map(|item| Some(Caseless(scopes.modules.text(ModuleId::ROOT, item.alias?))))
        .collect();
    let mut seen_as = vec![None; scopes.ids().len()];
    for (name, id) in scopes.visible(ModuleId::ROOT) {
        if !matches!(scopes.lookup(ModuleId::ROOT, name), Lookup::Found(found) if found == id) {
            continue;
        }
        let declared = scopes[id].name;
        let name = if Caseless(name) == Caseless(declared) {
            declared
        } else {
            name
        };
        let rank = |name: &'a str| {
            (
                !own_aliases.contains(&Caseless(name)),
                name != declared,
                name,
            )
        };
        if seen_as[id.0].is_none_or(|other| rank(name) < rank(other)) {
            seen_as[id.0] = Some(name);
        }
    }
    seen_as
}

/// A declaration that the root cannot name keeps its own name, unless another has that too.
fn name_hidden<'a>(
    scopes: &Scopes<'a>,
    hidden: Vec<DeclarationId>,
    names: &mut Vec<(Cow<'a, str>, DeclarationId)>,
) {
    let mut claims = FxHashMap::<String, usize>::default();
    for name in names
        .iter()
        .map(|(name, _)| &**name)
        .chain(hidden.iter().map(|&id| scopes[id].name))
    {
        *claims.entry(name.to_ascii_lowercase()).or_default() += 1;
    }
    let (sole, mut clashing): (Vec<_>, Vec<_>) = hidden
        .into_iter()
        .partition(|&id| claims[&scopes[id].name.to_ascii_lowercase()] == 1);
    names.extend(
        sole.into_iter()
            .map(|id| (Cow::Borrowed(scopes[id].name), id)),
    );
    clashing.sort_by_key(|&id| {
        (
            Caseless(scopes.modules.name(scopes[id].module)),
            Caseless(scopes[id].name),
        )
    });
    for id in clashing {
        let qualified = format!(
            "{}_{}",
            scopes.modules.name(scopes[id].module),
            scopes[id].name
        );
        let mut name = qualified.clone();
        let mut suffix = 1;
        while claims.insert(name.to_ascii_lowercase(), 1).is_some() {
            suffix += 1;
            name = format!("{qualified}_{suffix}");
        }
        names.push((Cow::Owned(name), id));
    }
}
