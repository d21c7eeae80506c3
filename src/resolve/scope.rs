//! What each name means in each schema (ISO 10303-11, clauses 10 and 11).
//!
//! Hundreds of modules each see thousands of names through chains of `USE FROM`. So names are not
//! copied from schema to schema. Each is bound once, where it is declared or listed in an
//! interface, and every schema knows which others it sees whole.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::caseless::Caseless;
use super::load::{ModuleId, Modules};
use crate::express::{Mistake, Mistakes, SchemaError, ast};
use crate::suggest::closest;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DeclarationId(pub usize);

#[derive(Clone, Copy)]
pub(crate) struct Declaration<'a> {
    pub module: ModuleId,
    pub name: &'a str,
    pub syntax: &'a ast::Declaration,
}

impl Declaration<'_> {
    /// Whether it is an entity or a defined type, which are all that USE passes on.
    pub(super) fn is_named_type(&self) -> bool {
        matches!(
            self.syntax.kind,
            ast::DeclarationKind::Entity(_) | ast::DeclarationKind::Type(_)
        )
    }
}

#[derive(Clone, Copy)]
struct Binding<'a> {
    name: &'a str,
    module: ModuleId,
    target: DeclarationId,
    /// `None` for the declaration itself.
    interface: Option<ast::InterfaceKind>,
}

/// How a schema sees a binding. Of two bindings with one name, the earlier variant hides the later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Declared,
    Listed,
    WholeSchema,
}

pub(super) enum Lookup {
    Found(DeclarationId),
    Ambiguous(DeclarationId, DeclarationId),
    Missing,
}

pub(super) struct Scopes<'a> {
    pub modules: &'a Modules,
    declarations: Vec<Declaration<'a>>,
    bindings: FxHashMap<Caseless<'a>, Vec<Binding<'a>>>,
    /// For each module, whether it sees each module whole.
    sees_whole: Vec<Vec<bool>>,
}

impl<'a> Index<DeclarationId> for Scopes<'a> {
    type Output = Declaration<'a>;

    fn index(&self, id: DeclarationId) -> &Declaration<'a> {
        &self.declarations[id.0]
    }
}

/// One item in the list of a USE or REFERENCE.
struct Import<'a> {
    module: ModuleId,
    from: ModuleId,
    kind: ast::InterfaceKind,
    item: &'a ast::InterfaceItem,
}

impl<'a> Scopes<'a> {
    pub(super) fn new(modules: &'a Modules) -> Result<Self, SchemaError> {
        let mut scopes = Scopes {
            modules,
            declarations: Vec::new(),
            bindings: FxHashMap::default(),
            sees_whole: modules
                .ids()
                .map(|module| seen_whole(modules, module))
                .collect(),
        };
        let mut mistakes = Mistakes::default();
        for module in modules.ids() {
            scopes.bind_declarations(module, &mut mistakes);
        }
        for import in scopes.bind_imports() {
            mistakes.report(modules[import.module].source, || {
                scopes.missing_item(&import)
            });
        }
        mistakes.check(&modules.sources)?;
        Ok(scopes)
    }

    pub(super) fn ids(&self) -> impl ExactSizeIterator<Item = DeclarationId> + use<> {
        (0..self.declarations.len()).map(DeclarationId)
    }

    pub(super) fn sees_whole(&self, viewer: ModuleId, module: ModuleId) -> bool {
        self.sees_whole[viewer.0][module.0]
    }

    pub(super) fn lookup(&self, module: ModuleId, name: &str) -> Lookup {
        let mut nearest = None;
        let mut lookup = Lookup::Missing;
        for binding in self.bindings.get(&Caseless(name)).into_iter().flatten() {
            let Some(distance) = self.distance(module, binding) else {
                continue;
            };
            if nearest.is_none_or(|nearest| distance < nearest) {
                nearest = Some(distance);
                lookup = Lookup::Found(binding.target);
            } else if let Lookup::Found(first) = lookup
                && nearest == Some(distance)
                && first != binding.target
            {
                lookup = Lookup::Ambiguous(first, binding.target);
            }
        }
        lookup
    }

    /// The one declaration that `name`, written in `module`, refers to.
    pub(super) fn find(&self, module: ModuleId, name: ast::Name) -> Option<DeclarationId> {
        match self.lookup(module, self.modules.text(module, name)) {
            Lookup::Found(id) => Some(id),
            Lookup::Ambiguous(..) | Lookup::Missing => None,
        }
    }

    /// Every name that `module` can use, in no particular order, with what it is bound to.
    pub(super) fn visible(
        &self,
        module: ModuleId,
    ) -> impl Iterator<Item = (&'a str, DeclarationId)> {
        (self.bindings.values().flatten())
            .filter(move |binding| self.distance(module, binding).is_some())
            .map(|binding| (binding.name, binding.target))
    }

    /// A schema that declares `name`, whether or not it is interfaced.
    pub(super) fn declarer(&self, name: &str) -> Option<&'a str> {
        let binding = self
            .bindings
            .get(&Caseless(name))?
            .iter()
            .find(|binding| binding.interface.is_none())?;
        Some(self.modules.name(binding.module))
    }

    fn distance(&self, viewer: ModuleId, binding: &Binding) -> Option<Distance> {
        if binding.module == viewer {
            return Some(if binding.interface.is_none() {
                Distance::Declared
            } else {
                Distance::Listed
            });
        }
        let is_visible = self.sees_whole(viewer, binding.module)
            && binding.interface != Some(ast::InterfaceKind::Reference)
            && (self[binding.target].is_named_type()
                || whole_interfaces(self.modules, viewer)
                    .any(|whole| whole == (ast::InterfaceKind::Reference, binding.module)));
        is_visible.then_some(Distance::WholeSchema)
    }

    fn bind_declarations(&mut self, module: ModuleId, mistakes: &mut Mistakes) {
        let modules = self.modules;
        for syntax in &modules[module].schema.declarations {
            let name = modules.text(module, syntax.name);
            let target = DeclarationId(self.declarations.len());
            self.declarations.push(Declaration {
                module,
                name,
                syntax,
            });
            // Nothing refers to these by name, so a clash with one does no harm.
            if matches!(
                syntax.kind,
                ast::DeclarationKind::Rule(_) | ast::DeclarationKind::SubtypeConstraint(_)
            ) {
                continue;
            }
            let bindings = self.bindings.entry(Caseless(name)).or_default();
            let is_function = |id: DeclarationId| {
                matches!(
                    self.declarations[id.0].syntax.kind,
                    ast::DeclarationKind::Function(_)
                )
            };
            match bindings.last().filter(|earlier| earlier.module == module) {
                None => bindings.push(Binding {
                    name,
                    module,
                    target,
                    interface: None,
                }),
                // A long form joined from modules may repeat a function, which changes no table.
                Some(earlier) if is_function(earlier.target) && is_function(target) => {}
                Some(_) => mistakes.report(modules[module].source, || {
                    Mistake::new(
                        syntax.name,
                        format!("`{name}` is declared twice in this schema"),
                    )
                }),
            }
        }
    }

    /// Binds the listed items, and returns those that name nothing.
    ///
    /// An item may name another schema's listed item, even around a cycle, so this repeats until
    /// no more are bound. Starting from the schemas loaded last binds most at the first attempt.
    fn bind_imports(&mut self) -> Vec<Import<'a>> {
        let modules = self.modules;
        let mut pending = Vec::new();
        for module in modules.ids().rev() {
            for (interface, &from) in modules[module]
                .schema
                .interfaces
                .iter()
                .zip(&modules[module].interfaced)
            {
                pending.extend(interface.items.iter().map(|item| Import {
                    module,
                    from,
                    kind: interface.kind,
                    item,
                }));
            }
        }
        loop {
            let before = pending.len();
            pending.retain(|import| !self.bind_import(import));
            pending.reverse();
            if pending.len() == before {
                pending.sort_by_key(|import| import.module);
                return pending;
            }
        }
    }

    fn bind_import(&mut self, import: &Import) -> bool {
        let &Import {
            module,
            from,
            kind,
            item,
        } = import;
        let Lookup::Found(target) = self.lookup(from, self.modules.text(module, item.name)) else {
            return false;
        };
        let name = self.modules.text(module, item.alias.unwrap_or(item.name));
        self.bindings
            .entry(Caseless(name))
            .or_default()
            .push(Binding {
                name,
                module,
                target,
                interface: Some(kind),
            });
        true
    }

    fn missing_item(&self, import: &Import) -> Mistake {
        let modules = self.modules;
        let (name, schema) = (
            modules.text(import.module, import.item.name),
            modules.name(import.from),
        );
        let mistake = match self.lookup(import.from, name) {
            Lookup::Ambiguous(first, second) => {
                self.ambiguity(import.item.name, name, first, second)
            }
            _ => Mistake::new(
                import.item.name,
                format!("the schema `{schema}` has no `{name}`"),
            )
            .suggesting(closest(
                name,
                self.visible(import.from).map(|(name, _)| name),
            ))
            .with_hint(format!(
                "looked in {}",
                modules.sources[modules[import.from].source].name
            )),
        };
        modules.trace(import.module, mistake)
    }

    pub(super) fn ambiguity(
        &self,
        at: ast::Name,
        name: &str,
        first: DeclarationId,
        second: DeclarationId,
    ) -> Mistake {
        let [first, second] = [first, second].map(|id| self.modules.name(self[id].module));
        Mistake::new(
            at,
            format!("`{name}` is interfaced from both `{first}` and `{second}`"),
        )
        .with_hint("give one of them another name with AS")
    }
}

fn whole_interfaces(
    modules: &Modules,
    module: ModuleId,
) -> impl Iterator<Item = (ast::InterfaceKind, ModuleId)> {
    let module = &modules[module];
    (module.schema.interfaces.iter().zip(&module.interfaced))
        .filter(|(interface, _)| interface.items.is_empty())
        .map(|(interface, &from)| (interface.kind, from))
}

/// A schema sees what it USEs or REFERENCEs whole, and from there on only what those USE.
fn seen_whole(modules: &Modules, viewer: ModuleId) -> Vec<bool> {
    let mut seen = vec![false; modules.ids().len()];
    seen[viewer.0] = true;
    let mut pending = vec![viewer];
    while let Some(module) = pending.pop() {
        for (kind, from) in whole_interfaces(modules, module) {
            if (module == viewer || kind == ast::InterfaceKind::Use)
                && !std::mem::replace(&mut seen[from.0], true)
            {
                pending.push(from);
            }
        }
    }
    seen
}
