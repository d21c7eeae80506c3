//! Finds what a declaration brings along when it is interfaced (ISO 10303-11, clause 11.4).
//!
//! That is all that it names, even in its rules and the functions that they call, except its
//! subtypes and the members of a select.

use super::load::ModuleId;
use super::scope::{DeclarationId, Scopes};
use crate::express::ast::{self, DeclarationKind, Expression, Statement};

/// Appends what `id` needs directly to `found`, perhaps more than once.
pub(super) fn collect(scopes: &Scopes, id: DeclarationId, found: &mut Vec<DeclarationId>) {
    Dependencies {
        scopes,
        module: scopes[id].module,
        found,
    }
    .declaration(scopes[id].syntax);
}

struct Dependencies<'a> {
    scopes: &'a Scopes<'a>,
    module: ModuleId,
    found: &'a mut Vec<DeclarationId>,
}

impl Dependencies<'_> {
    fn name(&mut self, name: ast::Name) {
        self.found.extend(self.scopes.find(self.module, name));
    }

    /// A bare name in an expression. One that matches an entity or a select is really an attribute
    /// or a variable of the same name.
    fn value_name(&mut self, name: ast::Name) {
        let is_value = |id: &DeclarationId| match &self.scopes[*id].syntax.kind {
            DeclarationKind::Constant(_) | DeclarationKind::Function(_) => true,
            DeclarationKind::Type(defined) => matches!(
                &defined.underlying,
                ast::UnderlyingType::Constructed(ty) if ty.kind == ast::ConstructedKind::Enumeration
            ),
            _ => false,
        };
        self.found
            .extend(self.scopes.find(self.module, name).filter(is_value));
    }

    fn declaration(&mut self, declaration: &ast::Declaration) {
        match &declaration.kind {
            DeclarationKind::Entity(entity) => self.entity(entity),
            DeclarationKind::Type(defined) => {
                match &defined.underlying {
                    ast::UnderlyingType::Concrete(ty) => self.ty(ty),
                    ast::UnderlyingType::Constructed(ty) => {
                        ty.based_on.iter().for_each(|&base| self.name(base))
                    }
                }
                self.domain_rules(&defined.domain_rules);
            }
            DeclarationKind::Constant(constant) => {
                self.ty(&constant.ty);
                self.expression(&constant.value);
            }
            DeclarationKind::Function(algorithm) | DeclarationKind::Procedure(algorithm) => {
                self.algorithm(algorithm)
            }
            DeclarationKind::Rule(rule) => {
                self.algorithm(&rule.algorithm);
                self.domain_rules(&rule.domain_rules);
            }
            DeclarationKind::SubtypeConstraint(_) => {}
        }
    }

    fn entity(&mut self, entity: &ast::Entity) {
        entity.supertypes.iter().for_each(|&name| self.name(name));
        entity
            .explicit
            .iter()
            .for_each(|attribute| self.ty(&attribute.ty));
        entity
            .inverses
            .iter()
            .for_each(|inverse| self.name(inverse.source));
        for attribute in &entity.derived {
            self.ty(&attribute.ty);
            self.expressions(&attribute.value);
        }
        self.domain_rules(&entity.domain_rules);
    }

    fn domain_rules(&mut self, rules: &[ast::DomainRule]) {
        self.expressions(rules.iter().map(|rule| &rule.condition));
    }

    fn ty(&mut self, ty: &ast::Type) {
        match ty {
            ast::Type::Named(name) | ast::Type::GenericEntity { keyword: name, .. } => {
                self.name(*name)
            }
            ast::Type::Aggregate(aggregate) => {
                self.expressions(
                    aggregate
                        .bounds
                        .iter()
                        .flat_map(|bounds| [&bounds.lower, &bounds.upper]),
                );
                self.ty(&aggregate.element);
            }
            _ => {}
        }
    }

    fn algorithm(&mut self, algorithm: &ast::Algorithm) {
        algorithm
            .parameters
            .iter()
            .for_each(|parameter| self.ty(&parameter.ty));
        algorithm.result.iter().for_each(|ty| self.ty(ty));
        algorithm
            .declarations
            .iter()
            .for_each(|declaration| self.declaration(declaration));
        for local in &algorithm.locals {
            self.ty(&local.ty);
            self.expressions(&local.initial);
        }
        self.statements(&algorithm.body);
    }

    fn statements<'s>(&mut self, statements: impl IntoIterator<Item = &'s Statement>) {
        statements
            .into_iter()
            .for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Alias { target, body, .. } => {
                self.expression(target);
                self.statements(body);
            }
            Statement::Assignment { target, value } => self.expressions([target, value]),
            Statement::Call {
                procedure,
                arguments,
            } => {
                self.name(*procedure);
                self.expressions(arguments);
            }
            Statement::Case {
                selector,
                actions,
                otherwise,
            } => {
                self.expressions(
                    actions
                        .iter()
                        .flat_map(|action| &action.labels)
                        .chain([selector]),
                );
                self.statements(
                    actions
                        .iter()
                        .map(|action| &action.statement)
                        .chain(otherwise.as_deref()),
                );
            }
            Statement::Compound(body) => self.statements(body),
            Statement::If {
                condition,
                then,
                otherwise,
            } => {
                self.expression(condition);
                self.statements(then.iter().chain(otherwise));
            }
            Statement::Repeat { control, body } => {
                if let Some(increment) = &control.increment {
                    self.expressions(increment.by.iter().chain([&increment.from, &increment.to]));
                }
                self.expressions(
                    control
                        .while_condition
                        .iter()
                        .chain(&control.until_condition),
                );
                self.statements(body);
            }
            Statement::Return(value) => self.expressions(value),
            Statement::Escape | Statement::Skip | Statement::Null => {}
        }
    }

    fn expression(&mut self, expression: &Expression) {
        self.expressions([expression]);
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        let mut pending = Vec::from_iter(expressions);
        while let Some(expression) = pending.pop() {
            match expression {
                Expression::Name(name) => self.value_name(*name),
                Expression::Call(name, arguments) => {
                    self.name(*name);
                    pending.extend(arguments);
                }
                Expression::Qualified(base, qualifiers) => {
                    pending.push(base);
                    for qualifier in qualifiers {
                        match qualifier {
                            ast::Qualifier::Attribute(_) => {}
                            ast::Qualifier::Group(name) => self.name(*name),
                            ast::Qualifier::Index(index) => pending.push(index),
                            ast::Qualifier::Range(range) => {
                                pending.extend([&range.lower, &range.upper])
                            }
                        }
                    }
                }
                Expression::Unary(_, operand) => pending.push(operand),
                Expression::Chain(first, rest) => {
                    pending.extend(rest.iter().map(|(_, operand)| operand).chain([&**first]))
                }
                Expression::Aggregate(elements) => {
                    pending.extend(
                        elements
                            .iter()
                            .flat_map(|element| element.repetition.iter().chain([&element.value])),
                    );
                }
                Expression::Interval(interval) => {
                    pending.extend([&interval.low, &interval.item, &interval.high])
                }
                Expression::Query(query) => pending.extend([&query.source, &query.condition]),
                Expression::Integer(_)
                | Expression::Real(_)
                | Expression::String(_)
                | Expression::Binary(_)
                | Expression::Logical(_)
                | Expression::Indeterminate
                | Expression::SelfValue(_) => {}
            }
        }
    }
}
