//! Statements (ISO 10303-11, clause 13).

use super::Compiler;
use crate::express::Span;
use crate::express::ast::{self, Expression, Operator};
use crate::rules::program::{
    Builtin, Declared, Expr, Place, Repeat, RoutineKind, Statement, Step, Variable,
};
use crate::rules::value::Value;

impl Compiler<'_> {
    pub(super) fn statements<'s>(
        &mut self,
        syntax: impl IntoIterator<Item = &'s ast::Statement>,
    ) -> Vec<Statement> {
        let mut code = Vec::new();
        for statement in syntax {
            match statement {
                ast::Statement::Null => {}
                ast::Statement::Compound(body) => code.extend(self.statements(body)),
                ast::Statement::Alias { name, target, body } => self.scoped(|compiler| {
                    compiler.alias(*name, target, &mut code);
                    code.extend(compiler.statements(body));
                }),
                // Evaluating a faulty expression stops the routine, as any statement can carry it.
                _ => code.push(self.statement(statement).unwrap_or_else(Statement::Return)),
            }
        }
        code
    }

    fn statement(&mut self, syntax: &ast::Statement) -> Result<Statement, Expr> {
        Ok(match syntax {
            ast::Statement::Assignment { target, value } => {
                let value = self.expression(value);
                assignment(self.place(target)?, value)
            }
            ast::Statement::Call {
                procedure,
                arguments,
            } => self.procedure_call(*procedure, arguments)?,
            ast::Statement::Case {
                selector,
                actions,
                otherwise,
            } => {
                let selector = self.expression(selector);
                let compile = |action: &ast::CaseAction| {
                    (
                        self.expressions(&action.labels),
                        self.statements([&action.statement]),
                    )
                };
                let actions = actions.iter().map(compile).collect();
                Statement::Case(selector, actions, self.statements(otherwise.as_deref()))
            }
            ast::Statement::If {
                condition,
                then,
                otherwise,
            } => Statement::If(
                self.expression(condition),
                self.statements(then),
                self.statements(otherwise),
            ),
            ast::Statement::Repeat { control, body } => Statement::Repeat(Box::new(
                self.scoped(|compiler| compiler.repeat(control, body)),
            )),
            ast::Statement::Return(value) => Statement::Return(
                value
                    .as_ref()
                    .map_or(Expr::INDETERMINATE, |it| self.expression(it)),
            ),
            ast::Statement::Escape => Statement::Escape,
            _ => Statement::Skip,
        })
    }

    fn repeat(&mut self, control: &ast::RepeatControl, body: &[ast::Statement]) -> Repeat {
        let counter = control.increment.as_ref().map(|increment| {
            let by = increment.by.as_ref().map(|it| self.expression(it));
            let by = by.unwrap_or(Expr::Constant(Value::integer(1)));
            let range = [
                self.expression(&increment.from),
                self.expression(&increment.to),
                by,
            ];
            (
                self.new_variable(increment.variable, Declared::Other),
                range,
            )
        });
        Repeat {
            counter,
            while_condition: control
                .while_condition
                .as_ref()
                .map(|it| self.expression(it)),
            until_condition: control
                .until_condition
                .as_ref()
                .map(|it| self.expression(it)),
            body: self.statements(body),
        }
    }

    /// The name comes to stand for the place itself. Its indexes are worked out once, beforehand.
    fn alias(&mut self, name: ast::Name, target: &Expression, code: &mut Vec<Statement>) {
        let (value, ty) = self.typed(target);
        // The slots that a QUERY in the target used must not hold what is kept.
        self.frame.in_use = self.frame.size;
        let mut keep = |value: Expr| {
            let slot = self.new_slot();
            code.push(Statement::Assign(
                Place::local(slot, Declared::Other),
                value,
            ));
            slot
        };
        let (variable, mut steps) = match value {
            Expr::Variable(variable) => (variable, Vec::new()),
            Expr::Path(base, steps) => match *base {
                Expr::Variable(variable) => (variable, steps),
                base => (Variable::Local(keep(base)), steps),
            },
            _ => (Variable::Local(keep(value)), Vec::new()),
        };
        for step in &mut steps {
            if let Step::Index(index) = step {
                *index = Expr::local(keep(std::mem::replace(index, Expr::INDETERMINATE)));
            }
        }
        self.bind_place(
            name,
            Place {
                variable,
                steps,
                ty,
            },
        );
    }

    fn place(&mut self, syntax: &Expression) -> Result<Place, Expr> {
        let (root, qualifiers) = match syntax {
            Expression::Qualified(root, qualifiers) => (&**root, &qualifiers[..]),
            _ => (syntax, &[][..]),
        };
        let Expression::Name(name) = *root else {
            let message = "only a variable, or a part of one, can be assigned to".to_owned();
            return Err(self.faulty(first_name(root), message));
        };
        let Some(mut place) = self.variable(name) else {
            return Err(Expr::Faulty(self.unknown("variable", name)));
        };
        let (mut steps, ty) = self.steps(place.ty, qualifiers)?;
        place.steps.append(&mut steps);
        Ok(Place { ty, ..place })
    }

    fn procedure_call(
        &mut self,
        name: ast::Name,
        arguments: &[Expression],
    ) -> Result<Statement, Expr> {
        let values = self.expressions(arguments);
        if let Some(id) = self
            .routine(name)
            .filter(|&id| self.program[id].kind == RoutineKind::Procedure)
        {
            let arity = self.program[id].parameters.len();
            self.wrong_count(name, arity, values.len())
                .map_or(Ok(()), Err)?;
            let positions = self.program[id].var_parameters.clone().into_iter();
            let places = positions.map(|at| Ok((at, self.place(&arguments[at])?)));
            return Ok(Statement::Call(
                id,
                values,
                places.collect::<Result<_, _>>()?,
            ));
        }
        match Builtin::named(self.text(name)).filter(|(builtin, _)| builtin.is_procedure()) {
            Some((builtin, arity)) => {
                self.wrong_count(name, arity, values.len())
                    .map_or(Ok(()), Err)?;
                Ok(Statement::Assign(
                    self.place(&arguments[0])?,
                    Expr::Builtin(builtin, values),
                ))
            }
            None => Err(Expr::Faulty(self.unknown("procedure", name))),
        }
    }
}

fn assignment(place: Place, value: Expr) -> Statement {
    match (place.variable, value) {
        (Variable::Local(slot), Expr::Chain(first, rest))
            if place.steps.is_empty()
                && first.is_local(slot)
                && rest.iter().all(|(operator, _)| *operator == Operator::Add) =>
        {
            Statement::Append(
                slot,
                rest.into_iter().map(|(_, term)| term).collect(),
                place.ty,
            )
        }
        (_, value) => Statement::Assign(place, value),
    }
}

/// Where to point at an expression, as the syntax tree keeps the positions of names only.
fn first_name(syntax: &Expression) -> Span {
    match syntax {
        Expression::Name(name) | Expression::Call(name, _) | Expression::SelfValue(name) => *name,
        Expression::Qualified(first, _) | Expression::Chain(first, _) => first_name(first),
        _ => Span::default(),
    }
}
