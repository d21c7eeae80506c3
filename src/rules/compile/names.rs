//! What a name means where it is written (ISO 10303-11, clause 10), and declared types.

use std::rc::Rc;

use super::Compiler;
use crate::express::{Mistake, ast};
use crate::resolve::ModuleId;
use crate::resolve::model::{self, AggregateKind, EntityId, Named};
use crate::rules::program::{Declared, DeclaredAggregate, Expr, Place, RoutineId, Variable};
use crate::rules::value::{Symbol, Value};

#[derive(Clone)]
pub(super) enum Meaning {
    /// With the routine in whose frame it is.
    Variable(Option<RoutineId>, Place),
    Routine(RoutineId),
    /// In a global rule, an entity that it is FOR.
    Population(EntityId),
    /// A type that is declared in a routine.
    Type(Declared),
    /// An item of an enumeration that is declared in a routine.
    Item(Symbol),
}

/// Which bounds of an aggregation type are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum KeptBounds {
    /// The type is used outside the routine that declares it, where its variables mean nothing.
    Literals,
    All,
}

impl<'a> Compiler<'a> {
    pub(super) fn symbol(&mut self, name: ast::Name) -> Symbol {
        self.program.symbols.intern(name.of(self.text))
    }

    /// Runs `work` in a scope whose names and slots end with it.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (bindings, in_use) = (self.bindings.len(), self.frame.in_use);
        let result = work(self);
        self.bindings.truncate(bindings);
        self.frame.in_use = in_use;
        result
    }

    pub(super) fn new_slot(&mut self) -> usize {
        self.frame.in_use += 1;
        self.frame.size = self.frame.size.max(self.frame.in_use);
        self.frame.in_use - 1
    }

    pub(super) fn bind(&mut self, name: ast::Name, meaning: Meaning) {
        self.symbol(name);
        self.bindings.push((self.text(name), meaning));
    }

    pub(super) fn bind_place(&mut self, name: ast::Name, place: Place) {
        self.bind(name, Meaning::Variable(self.frame.routine, place));
    }

    pub(super) fn new_variable(&mut self, name: ast::Name, ty: Declared) -> usize {
        let slot = self.new_slot();
        self.bind_place(name, Place::local(slot, ty));
        slot
    }

    /// What the declaration that is being compiled declares under this name.
    pub(super) fn meanings(&self, name: ast::Name) -> impl Iterator<Item = &Meaning> {
        let name = self.text(name);
        let all = self.bindings.iter().rev();
        all.filter(move |(bound, _)| bound.eq_ignore_ascii_case(name))
            .map(|(_, meaning)| meaning)
    }

    pub(super) fn variable(&self, name: ast::Name) -> Option<Place> {
        let Meaning::Variable(owner, place) = self.meanings(name).next()? else {
            return None;
        };
        Some(match (*owner, place.variable) {
            (Some(outer), Variable::Local(slot)) if *owner != self.frame.routine => Place {
                variable: Variable::Outer(outer, slot as u32),
                steps: Vec::new(),
                ty: without_bounds(&place.ty),
            },
            _ => place.clone(),
        })
    }

    pub(super) fn variables_read_by(&mut self, expr: &Expr) -> Vec<(Symbol, usize)> {
        let read = self
            .bindings
            .iter()
            .filter_map(|(name, meaning)| match meaning {
                Meaning::Variable(
                    _,
                    Place {
                        variable: Variable::Local(slot),
                        ..
                    },
                ) if expr.reads(*slot) => Some((self.program.symbols.intern(name), *slot)),
                _ => None,
            });
        read.collect()
    }

    /// A function, procedure or constant. One that is not interfaced is found all the same, since
    /// published short forms forget some, and since USE FROM passes on none.
    pub(super) fn routine(&self, name: ast::Name) -> Option<RoutineId> {
        let text = self.text(name);
        let nested = self.meanings(name).find_map(|meaning| match meaning {
            Meaning::Routine(id) => Some(*id),
            _ => None,
        });
        let in_scope = self.schema.and_then(|(schemas, module)| {
            let declaration = schemas.declarations.find(module, text)?;
            Some(schemas.routines.get(&declaration).copied())
        });
        nested.or_else(|| {
            in_scope.unwrap_or_else(|| {
                let symbol = self.program.symbols.find(text)?;
                self.program.routines_by_name.get(&symbol).copied()
            })
        })
    }

    /// An entity or type of the model, which need not be interfaced either.
    pub(super) fn named(&self, name: ast::Name) -> Option<Named> {
        let (text, model) = (self.text(name), &self.program.mapping.model);
        let in_scope = self.schema.and_then(|(schemas, module)| {
            let declarations = schemas.declarations;
            declarations.in_model(declarations.find(module, text)?)
        });
        in_scope
            .or_else(|| model.entity_named(text).map(Named::Entity))
            .or_else(|| model.type_named(text).map(Named::Type))
    }

    pub(super) fn entity(&self, name: ast::Name) -> Option<EntityId> {
        match self.named(name)? {
            Named::Entity(id) => Some(id),
            Named::Type(_) => None,
        }
    }

    /// Whether a schema declares it, but the root does not need it, so that no instance can be of it.
    pub(super) fn is_not_interfaced(&self, name: ast::Name) -> bool {
        let is_declared =
            |(schemas, _): (&super::Schemas, _)| schemas.declarations.is_declared(self.text(name));
        self.named(name).is_none() && self.schema.is_some_and(is_declared)
    }

    /// An interfaced schema has functions that the root does not need, and they may name anything.
    /// In the root itself, such a name would make a rule hold without a word, so it is a mistake.
    pub(super) fn may_reach_outside_model(&self) -> bool {
        self.schema
            .is_some_and(|(_, module)| module != ModuleId::ROOT)
    }

    pub(super) fn is_outside_model(&self, name: ast::Name) -> bool {
        self.may_reach_outside_model() && self.is_not_interfaced(name)
    }

    pub(super) fn declared(&mut self, syntax: &ast::Type, kept: KeptBounds) -> Declared {
        match syntax {
            ast::Type::Named(name) => self.declared_by_name(*name).unwrap_or_else(|| {
                if kept == KeptBounds::All && !self.is_outside_model(*name) {
                    let text = self.text(*name);
                    let mistake = Mistake::new(*name, format!("unknown entity or type `{text}`"));
                    self.record(mistake, Some(text), false);
                }
                Declared::Other
            }),
            ast::Type::Aggregate(aggregate) => {
                let mut bound = |syntax: &ast::Expression| match syntax {
                    ast::Expression::Integer(_) => self.expression(syntax),
                    _ if kept == KeptBounds::All => self.expression(syntax),
                    _ => Expr::INDETERMINATE,
                };
                let bounds = aggregate.bounds.as_ref();
                Declared::Aggregate(Rc::new(DeclaredAggregate {
                    bounds: bounds.map(|it| [bound(&it.lower), bound(&it.upper)]),
                    kind: match aggregate.kind {
                        ast::AggregateKind::Array => Some(AggregateKind::Array),
                        ast::AggregateKind::List => Some(AggregateKind::List),
                        ast::AggregateKind::Set => Some(AggregateKind::Set),
                        ast::AggregateKind::Bag => Some(AggregateKind::Bag),
                        ast::AggregateKind::General { .. } => None,
                    },
                    element: self.declared(&aggregate.element, kept),
                }))
            }
            _ => Declared::Other,
        }
    }

    pub(super) fn declared_by_name(&self, name: ast::Name) -> Option<Declared> {
        let local = self.meanings(name).find_map(|meaning| match meaning {
            Meaning::Type(ty) => Some(ty.clone()),
            _ => None,
        });
        local.or_else(|| self.named(name).map(Declared::from))
    }

    pub(super) fn entity_of(&self, ty: &Declared) -> Option<EntityId> {
        match self.program.underlying(ty) {
            Declared::Entity(id) => Some(*id),
            _ => None,
        }
    }

    pub(super) fn element_of(&self, ty: &Declared) -> Declared {
        match self.program.underlying(ty) {
            Declared::Aggregate(aggregate) => aggregate.element.clone(),
            _ => Declared::Other,
        }
    }
}

fn without_bounds(ty: &Declared) -> Declared {
    match ty {
        Declared::Aggregate(aggregate) => Declared::Aggregate(Rc::new(DeclaredAggregate {
            kind: aggregate.kind,
            bounds: None,
            element: without_bounds(&aggregate.element),
        })),
        _ => ty.clone(),
    }
}

impl From<Named> for Declared {
    fn from(named: Named) -> Self {
        match named {
            Named::Entity(id) => Self::Entity(id),
            Named::Type(id) => Self::Defined(id),
        }
    }
}

impl From<&model::Type> for Declared {
    fn from(ty: &model::Type) -> Self {
        let bound =
            |bound: Option<i64>| Expr::Constant(bound.map(Value::integer).unwrap_or_default());
        match ty {
            model::Type::Named(named) => (*named).into(),
            model::Type::Aggregate(aggregate) => Self::Aggregate(Rc::new(DeclaredAggregate {
                kind: Some(aggregate.kind),
                bounds: Some([aggregate.bounds.lower, aggregate.bounds.upper].map(bound)),
                element: (&aggregate.element).into(),
            })),
            _ => Self::Other,
        }
    }
}
