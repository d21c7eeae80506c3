//! Functions, procedures, constants and global rules.

use super::names::{KeptBounds, Meaning};
use super::{Compiler, Frame, searches};
use crate::express::ast::{self, DeclarationKind};
use crate::rules::program::{
    Declared, Expr, GlobalRule, Place, Routine, RoutineId, RoutineKind, Statement,
};

impl Compiler<'_> {
    /// Adds what a caller must know of a routine. `None` for any other kind of declaration.
    pub(super) fn declare_routine(&mut self, syntax: &ast::Declaration) -> Option<RoutineId> {
        let (kind, parameters, result) = match &syntax.kind {
            DeclarationKind::Function(it) => (
                RoutineKind::Function,
                &it.parameters[..],
                it.result.as_ref(),
            ),
            DeclarationKind::Procedure(it) => (RoutineKind::Procedure, &it.parameters[..], None),
            DeclarationKind::Constant(it) => (RoutineKind::Constant, &[][..], Some(&it.ty)),
            _ => return None,
        };
        let mut routine = Routine {
            name: self.text(syntax.name).to_owned(),
            kind,
            sees_populations: self.sees_populations,
            is_nested: self.frame.routine.is_some(),
            result: result.map_or(Declared::Other, |ty| {
                self.declared(ty, KeptBounds::Literals)
            }),
            ..Routine::default()
        };
        for parameter in parameters {
            for _ in &parameter.names {
                if parameter.is_var {
                    routine.var_parameters.push(routine.parameters.len());
                }
                routine
                    .parameters
                    .push(self.declared(&parameter.ty, KeptBounds::Literals));
            }
        }
        Some(self.program.add_routine(routine))
    }

    pub(super) fn define_routine(&mut self, id: RoutineId, syntax: &ast::Declaration) {
        let frame = Frame {
            routine: Some(id),
            ..Frame::default()
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let (body, result) = self.scoped(|compiler| match &syntax.kind {
            DeclarationKind::Function(algorithm) | DeclarationKind::Procedure(algorithm) => {
                compiler.bind_parameters(id, &algorithm.parameters);
                let body = compiler.algorithm(algorithm);
                let result = algorithm.result.as_ref();
                (
                    body,
                    result.map(|ty| compiler.declared(ty, KeptBounds::All)),
                )
            }
            DeclarationKind::Constant(constant) => {
                let value = compiler.expression(&constant.value);
                (
                    vec![Statement::Return(value)],
                    Some(compiler.declared(&constant.ty, KeptBounds::All)),
                )
            }
            _ => (Vec::new(), None),
        });
        let routine = &mut self.program.routines[id.0 as usize];
        (routine.body, routine.result) = (body, result.unwrap_or_default());
        routine.frame_size = std::mem::replace(&mut self.frame, outer).size;
        searches::recognise(self.program, id);
    }

    /// All the names come first, as the bounds of one parameter may name a later one.
    fn bind_parameters(&mut self, id: RoutineId, parameters: &[ast::Parameter]) {
        let named = || {
            parameters
                .iter()
                .flat_map(|it| it.names.iter().map(|&name| (name, &it.ty)))
        };
        for (name, _) in named() {
            self.new_variable(name, Declared::Other);
        }
        for (slot, (name, ty)) in named().enumerate() {
            let ty = self.declared(ty, KeptBounds::All);
            self.program.routines[id.0 as usize].parameters[slot] = ty.clone();
            self.bind_place(name, Place::local(slot, ty));
        }
    }

    /// The initial values of its constants and variables, and then its statements.
    fn algorithm(&mut self, syntax: &ast::Algorithm) -> Vec<Statement> {
        let (mut variables, mut routines) = (Vec::new(), Vec::new());
        for declaration in &syntax.declarations {
            match &declaration.kind {
                DeclarationKind::Constant(constant) => {
                    variables.push((declaration.name, &constant.ty, Some(&constant.value)));
                }
                DeclarationKind::Type(defined) => self.local_type(declaration.name, defined),
                DeclarationKind::Entity(_) => {
                    self.bind(declaration.name, Meaning::Type(Declared::Other))
                }
                _ => {
                    if let Some(id) = self.declare_routine(declaration) {
                        self.bind(declaration.name, Meaning::Routine(id));
                        routines.push((id, declaration));
                    }
                }
            }
        }
        for local in &syntax.locals {
            variables.extend(
                local
                    .names
                    .iter()
                    .map(|&name| (name, &local.ty, local.initial.as_ref())),
            );
        }
        // All have their slots first, or one could start with what a QUERY left in its slot.
        let slots: Vec<_> = variables.iter().map(|_| self.new_slot()).collect();
        let mut body = Vec::new();
        for ((name, ty, value), slot) in variables.into_iter().zip(slots) {
            let place = Place::local(slot, self.declared(ty, KeptBounds::All));
            body.extend(value.map(|it| Statement::Assign(place.clone(), self.expression(it))));
            self.bind_place(name, place);
        }
        for (id, declaration) in routines {
            self.define_routine(id, declaration);
        }
        body.extend(self.statements(&syntax.body));
        body
    }

    fn local_type(&mut self, name: ast::Name, syntax: &ast::DefinedType) {
        let ty = match &syntax.underlying {
            ast::UnderlyingType::Concrete(ty) => self.declared(ty, KeptBounds::Literals),
            ast::UnderlyingType::Constructed(constructed) => {
                if constructed.kind == ast::ConstructedKind::Enumeration {
                    for &item in &constructed.items {
                        let symbol = self.symbol(item);
                        self.bind(item, Meaning::Item(symbol));
                    }
                }
                Declared::Other
            }
        };
        self.bind(name, Meaning::Type(ty));
    }

    pub(super) fn global_rule(&mut self, name: &str, syntax: &ast::Rule) {
        let routine = self.program.add_routine(Routine::default());
        (self.frame.routine, self.sees_populations) = (Some(routine), true);
        let mut body = Vec::new();
        for &entity in &syntax.entities {
            match self.entity(entity) {
                Some(id) => self.bind(entity, Meaning::Population(id)),
                None => body.push(Statement::Return(Expr::Faulty(
                    self.unknown("entity", entity),
                ))),
            }
        }
        let known_mistakes = self.program.mistakes.len();
        body.extend(self.algorithm(&syntax.algorithm));
        // As in a clause, a fault counts even where the data does not lead to it.
        if let Some(mistake) = self.program.first_fatal_mistake(known_mistakes) {
            body.insert(0, Statement::Return(Expr::Faulty(mistake)));
        }
        let entities = syntax
            .entities
            .iter()
            .filter_map(|&it| self.entity(it))
            .collect();
        let clauses = self.rules(name, &syntax.domain_rules);
        self.program.routines[routine.0 as usize] = Routine {
            name: name.to_owned(),
            frame_size: self.frame.size,
            body,
            ..Routine::default()
        };
        self.program.global_rules.push(GlobalRule {
            routine,
            entities,
            clauses,
        });
    }
}
