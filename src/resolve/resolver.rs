//! Builds the model, and resolves the references that all kinds of declaration have in common.

use super::constant_bounds;
use super::included::Included;
use super::load::ModuleId;
use super::model::{Aggregate, AggregateKind, Bounds, EntityId, Model, Named, Type, Width};
use super::scope::{DeclarationId, Lookup, Scopes};
use crate::express::{Mistake, Mistakes, SchemaError, ast};
use crate::suggest::closest;

/// After a mistake it carries on with a placeholder, so that one run reports all independent mistakes.
pub(super) struct Resolver<'a> {
    pub scopes: &'a Scopes<'a>,
    pub included: &'a Included<'a>,
    mistakes: Mistakes,
}

/// The kinds of declaration that a name may refer to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Entity,
    EntityOrType,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(scopes: &'a Scopes<'a>, included: &'a Included<'a>) -> Self {
        Resolver {
            scopes,
            included,
            mistakes: Mistakes::default(),
        }
    }

    pub(super) fn model(mut self) -> Result<Model, SchemaError> {
        let modules = self.scopes.modules;
        let types = self.defined_types();
        let mut hierarchy = self.hierarchy();
        self.add_attributes(&mut hierarchy);
        self.mistakes.check(&modules.sources)?;
        Ok(Model {
            name: modules.name(ModuleId::ROOT).to_owned(),
            entities: hierarchy.entities,
            types,
        })
    }

    pub(super) fn text(&self, module: ModuleId, name: ast::Name) -> &'a str {
        self.scopes.modules.text(module, name)
    }

    pub(super) fn report(&mut self, module: ModuleId, mistake: impl FnOnce() -> Mistake) {
        self.mistakes
            .report(self.scopes.modules[module].source, mistake);
    }

    /// `None` after a mistake, and for a declaration that is not in the model.
    pub(super) fn named(
        &mut self,
        module: ModuleId,
        name: ast::Name,
        wanted: Wanted,
    ) -> Option<Named> {
        let (scopes, text) = (self.scopes, self.text(module, name));
        match scopes.lookup(module, text) {
            Lookup::Found(id) if wanted.admits(scopes, id) => return self.included.id(id),
            Lookup::Found(id) => self.report(module, || {
                let found = description(&scopes[id].syntax.kind);
                Mistake::new(
                    name,
                    format!("`{text}` is {found}, not an {}", wanted.noun()),
                )
            }),
            Lookup::Ambiguous(first, second) => {
                self.report(module, || scopes.ambiguity(name, text, first, second))
            }
            Lookup::Missing => self.report(module, || unknown(scopes, module, name, wanted)),
        }
        None
    }

    pub(super) fn entity(&mut self, module: ModuleId, name: ast::Name) -> Option<EntityId> {
        match self.named(module, name, Wanted::Entity)? {
            Named::Entity(id) => Some(id),
            Named::Type(_) => None,
        }
    }

    pub(super) fn ty(&mut self, module: ModuleId, syntax: &ast::Type) -> Type {
        match syntax {
            ast::Type::Integer => Type::Integer,
            ast::Type::Real { .. } => Type::Real,
            ast::Type::Number => Type::Number,
            ast::Type::Boolean => Type::Boolean,
            ast::Type::Logical => Type::Logical,
            ast::Type::String(width) => Type::String(self.width(module, width.as_deref())),
            ast::Type::Binary(width) => Type::Binary(self.width(module, width.as_deref())),
            ast::Type::Generic { .. } => Type::Generic,
            ast::Type::GenericEntity { keyword, .. }
                if self.scopes.find(module, *keyword).is_none() =>
            {
                Type::GenericEntity
            }
            ast::Type::Named(name) | ast::Type::GenericEntity { keyword: name, .. } => self
                .named(module, *name, Wanted::EntityOrType)
                .map_or(Type::Generic, Type::Named),
            ast::Type::Aggregate(aggregate) => {
                let (kind, bounds) =
                    self.aggregation(module, aggregate.kind, aggregate.bounds.as_ref());
                let element = self.ty(module, &aggregate.element);
                Type::Aggregate(Box::new(Aggregate {
                    kind,
                    bounds,
                    optional: aggregate.optional,
                    unique: aggregate.unique,
                    element,
                }))
            }
        }
    }

    pub(super) fn aggregation(
        &self,
        module: ModuleId,
        kind: ast::AggregateKind,
        bounds: Option<&ast::Bounds>,
    ) -> (AggregateKind, Bounds) {
        let kind = match kind {
            ast::AggregateKind::Array => AggregateKind::Array,
            ast::AggregateKind::List => AggregateKind::List,
            ast::AggregateKind::Set => AggregateKind::Set,
            ast::AggregateKind::Bag | ast::AggregateKind::General { .. } => AggregateKind::Bag,
        };
        let bounds = match bounds {
            Some(bounds) => Bounds {
                lower: constant_bounds::integer(self.scopes, module, &bounds.lower),
                upper: constant_bounds::integer(self.scopes, module, &bounds.upper),
            },
            None => Bounds {
                lower: (kind != AggregateKind::Array).then_some(0),
                upper: None,
            },
        };
        (kind, bounds)
    }

    fn width(&self, module: ModuleId, width: Option<&ast::Width>) -> Option<Width> {
        let ast::Width { size, fixed } = width?;
        Some(Width {
            size: constant_bounds::integer(self.scopes, module, size)?
                .try_into()
                .ok()?,
            fixed: *fixed,
        })
    }
}

impl Wanted {
    fn admits(self, scopes: &Scopes, id: DeclarationId) -> bool {
        match self {
            Wanted::Entity => matches!(scopes[id].syntax.kind, ast::DeclarationKind::Entity(_)),
            Wanted::EntityOrType => scopes[id].is_named_type(),
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Wanted::Entity => "entity",
            Wanted::EntityOrType => "entity or type",
        }
    }
}

fn unknown(scopes: &Scopes, module: ModuleId, name: ast::Name, wanted: Wanted) -> Mistake {
    const SIMPLE_TYPES: &[&str] = &[
        "BINARY", "BOOLEAN", "INTEGER", "LOGICAL", "NUMBER", "REAL", "STRING",
    ];
    let text = scopes.modules.text(module, name);
    let mistake = Mistake::new(name, format!("unknown {} `{text}`", wanted.noun()));
    if let Some(schema) = scopes.declarer(text) {
        return mistake.with_hint(format!("`USE FROM {schema} ({text});` would interface it"));
    }
    let declared = scopes
        .visible(module)
        .filter(|&(_, id)| wanted.admits(scopes, id))
        .map(|(name, _)| name);
    let simple = if wanted == Wanted::EntityOrType {
        SIMPLE_TYPES
    } else {
        &[]
    };
    mistake.suggesting(closest(text, declared.chain(simple.iter().copied())))
}

fn description(kind: &ast::DeclarationKind) -> &'static str {
    match kind {
        ast::DeclarationKind::Entity(_) => "an entity",
        ast::DeclarationKind::Type(_) => "a type",
        ast::DeclarationKind::Constant(_) => "a constant",
        ast::DeclarationKind::SubtypeConstraint(_) => "a subtype constraint",
        ast::DeclarationKind::Function(_) => "a function",
        ast::DeclarationKind::Procedure(_) => "a procedure",
        ast::DeclarationKind::Rule(_) => "a rule",
    }
}
