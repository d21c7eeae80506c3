//! Expressions. Each is compiled with what is known of its type, which resolves attributes' names.

use super::names::Meaning;
use super::{Compiler, searches, shortcuts};
use crate::express::Span;
use crate::express::ast::{self, Expression, Operator, UnaryOperator};
use crate::resolve::model::{AttributeId, EntityId};
use crate::rules::program::{Builtin, Declared, Expr, Query, RoutineId, RoutineKind, Step};
use crate::rules::value::{Logical, Tag, Value};

pub(super) type Typed = (Expr, Declared);

impl Compiler<'_> {
    pub(super) fn expression(&mut self, syntax: &Expression) -> Expr {
        self.typed(syntax).0
    }

    pub(super) fn expressions(&mut self, syntax: &[Expression]) -> Vec<Expr> {
        syntax.iter().map(|it| self.expression(it)).collect()
    }

    pub(super) fn typed(&mut self, syntax: &Expression) -> Typed {
        let (expr, ty) = match syntax {
            Expression::Name(name) => return self.name(*name),
            Expression::SelfValue(span) => match &self.subject {
                Some(subject) => (subject.value(), subject.ty.clone()),
                None => untyped(self.faulty(*span, "SELF means nothing here".to_owned())),
            },
            Expression::Call(name, arguments) => self.call(*name, arguments),
            Expression::Qualified(base, qualifiers) => self.qualified(base, qualifiers),
            Expression::Chain(first, rest) => self.chain(first, rest),
            Expression::Query(query) => self.query(query),
            Expression::Unary(operator, operand) => {
                untyped(unary(*operator, self.expression(operand)))
            }
            Expression::Aggregate(elements) => untyped(self.initializer(elements)),
            Expression::Interval(interval) => {
                let operands = [&interval.low, &interval.item, &interval.high];
                let operands = Box::new(operands.map(|it| self.expression(it)));
                untyped(Expr::Interval(
                    operands,
                    [interval.low_operator, interval.high_operator],
                ))
            }
            Expression::Integer(span) | Expression::Real(span) => untyped(self.number(*span)),
            Expression::String(span) => untyped(self.string(*span)),
            Expression::Binary(span) => constant(Value::binary(self.text(*span)[1..].to_owned())),
            Expression::Logical(logical) => constant(Logical::from(*logical).into()),
            Expression::Indeterminate => constant(Value::Indeterminate),
        };
        (shortcuts::once_if_constant(self.program, expr), ty)
    }

    /// An integer too large for 64 bits becomes a real.
    fn number(&self, span: Span) -> Expr {
        let text = self.text(span);
        let integer = text.parse::<i64>().map(Value::integer);
        Expr::Constant(
            integer
                .or_else(|_| text.parse().map(Value::real))
                .unwrap_or_default(),
        )
    }

    fn string(&mut self, span: Span) -> Expr {
        let literal = self.text(span);
        let body = &literal[1..literal.len() - 1];
        if literal.starts_with('\'') {
            return Expr::Constant(Value::text(body.replace("''", "'")));
        }
        let character =
            |start| char::from_u32(u32::from_str_radix(body.get(start..start + 8)?, 16).ok()?);
        match (0..body.len())
            .step_by(8)
            .map(character)
            .collect::<Option<String>>()
        {
            Some(text) => Expr::Constant(Value::text(text)),
            None => self.faulty(
                span,
                "each character takes eight hexadecimal digits".to_owned(),
            ),
        }
    }

    fn name(&mut self, name: ast::Name) -> Typed {
        self.known_name(name)
            .unwrap_or_else(|| untyped(Expr::Faulty(self.unknown("name", name))))
    }

    pub(super) fn known_name(&mut self, name: ast::Name) -> Option<Typed> {
        let population = |id| {
            (
                Expr::Population(id),
                Declared::aggregate_of(Declared::Entity(id)),
            )
        };
        if let Some(place) = self.variable(name) {
            return Some((place.value(), place.ty));
        }
        match self.meanings(name).next() {
            Some(Meaning::Population(id)) => return Some(population(*id)),
            Some(Meaning::Item(item)) => return Some(constant(Value::Item(*item, Tag::NONE))),
            _ => {}
        }
        let (text, symbol) = (self.text(name), self.program.symbols.find(self.text(name)));
        let entity = self.subject.as_ref().and_then(|it| self.entity_of(&it.ty));
        if let Some((step, ty)) = entity
            .zip(symbol)
            .and_then(|(id, it)| self.attribute_of(id, it, false))
        {
            return Some((Expr::local(0).with_steps(vec![step]), ty));
        }
        if let Some(id) = self
            .routine(name)
            .filter(|&id| self.program[id].parameters.is_empty())
        {
            return Some(self.routine_call(name, id, Vec::new()));
        }
        if let Some((&item, only)) = symbol.and_then(|it| self.program.items.get_key_value(&it)) {
            return Some(constant(Value::Item(item, only.map_or(Tag::NONE, Tag::of))));
        }
        for (known, real) in [
            ("PI", std::f64::consts::PI),
            ("CONST_E", std::f64::consts::E),
        ] {
            if text.eq_ignore_ascii_case(known) {
                return Some(constant(Value::real(real)));
            }
        }
        self.entity(name)
            .filter(|_| self.sees_populations)
            .map(population)
    }

    fn call(&mut self, name: ast::Name, arguments: &[Expression]) -> Typed {
        let (arguments, types): (Vec<_>, Vec<_>) =
            arguments.iter().map(|it| self.typed(it)).unzip();
        if let Some(id) = self.routine(name) {
            return self.routine_call(name, id, arguments);
        }
        let builtin = Builtin::named(self.text(name)).filter(|(it, _)| !it.is_procedure());
        if let Some((builtin, arity)) = builtin {
            return match self.wrong_count(name, arity, arguments.len()) {
                Some(faulty) => untyped(faulty),
                None if builtin == Builtin::UsedIn => self.used_in(arguments),
                None => {
                    let ty = types.into_iter().next().filter(|_| builtin == Builtin::Nvl);
                    (Expr::Builtin(builtin, arguments), ty.unwrap_or_default())
                }
            };
        }
        match self.entity(name) {
            Some(entity) => (
                self.constructor(name, entity, arguments),
                Declared::Entity(entity),
            ),
            // Only a function that the root does not need can construct such an entity.
            None if self.is_outside_model(name) => constant(Value::Indeterminate),
            None if self.declared_by_name(name).is_some() => untyped(self.faulty(
                name,
                format!("`{}` is a type, not a function", self.text(name)),
            )),
            None => untyped(Expr::Faulty(self.unknown("function", name))),
        }
    }

    fn routine_call(&mut self, name: ast::Name, id: RoutineId, arguments: Vec<Expr>) -> Typed {
        let routine = &self.program[id];
        let (kind, arity, ty) = (
            routine.kind,
            routine.parameters.len(),
            routine.result.clone(),
        );
        let expr = self
            .wrong_count(name, arity, arguments.len())
            .unwrap_or_else(|| match kind {
                RoutineKind::Function | RoutineKind::Extracted => Expr::Call(id, arguments),
                RoutineKind::Constant => Expr::NamedConstant(id),
                RoutineKind::Procedure => self.faulty(
                    name,
                    format!("the procedure `{}` has no value", self.text(name)),
                ),
            });
        (expr, ty)
    }

    pub(super) fn wrong_count(
        &mut self,
        name: ast::Name,
        wanted: usize,
        given: usize,
    ) -> Option<Expr> {
        (wanted != given).then(|| {
            let (text, plural) = (self.text(name), if wanted == 1 { "" } else { "s" });
            self.faulty(
                name,
                format!("`{text}` takes {wanted} argument{plural}, not {given}"),
            )
        })
    }

    /// A role that names nothing matches nothing, which the general form finds out when it runs.
    fn used_in(&mut self, mut arguments: Vec<Expr>) -> Typed {
        let role = match &arguments[1] {
            Expr::Constant(role) if role.as_text() == Some("") => Some(None),
            Expr::Constant(role) => role
                .as_text()
                .and_then(|it| self.program.role(it))
                .map(Some),
            _ => None,
        };
        let Some(role) = role else {
            return untyped(Expr::Builtin(Builtin::UsedIn, arguments));
        };
        let user = role.map_or(Declared::Other, |role| Declared::Entity(role.entity));
        (
            Expr::UsedIn(Box::new(arguments.swap_remove(0)), role),
            Declared::aggregate_of(user),
        )
    }

    /// The standard wants only the attributes that the entity itself declares. Some schemas give
    /// the inherited ones too.
    fn constructor(&mut self, name: ast::Name, entity: EntityId, arguments: Vec<Expr>) -> Expr {
        let mapping = &self.program.mapping;
        let mut attributes: Vec<AttributeId> = mapping.all_attributes(entity).collect();
        if attributes.len() != arguments.len() {
            attributes.retain(|attribute| attribute.entity == entity);
        }
        self.wrong_count(name, attributes.len(), arguments.len())
            .unwrap_or_else(|| {
                Expr::Construct(entity, attributes.into_iter().zip(arguments).collect())
            })
    }

    fn chain(&mut self, first: &Expression, rest: &[(Operator, Expression)]) -> Typed {
        let (mut first, ty) = self.typed(first);
        let mut rest: Vec<_> = rest
            .iter()
            .map(|(operator, it)| (*operator, self.expression(it)))
            .collect();
        let is_all =
            |wanted: &[Operator]| rest.iter().all(|(operator, _)| wanted.contains(operator));
        let keeps_elements = is_all(&[Operator::Add, Operator::Subtract, Operator::Multiply])
            && matches!(self.program.underlying(&ty), Declared::Aggregate(_));
        if is_all(&[Operator::Combine]) {
            for operand in rest.iter_mut().map(|(_, it)| it).chain([&mut first]) {
                if let Expr::Path(_, steps) = operand
                    && let Some(&Step::Group(entity)) = steps.last()
                {
                    *operand = Expr::Part(Box::new(operand.clone()), entity);
                }
            }
        }
        (
            shortcuts::chain(self.program, first, rest),
            if keeps_elements { ty } else { Declared::Other },
        )
    }

    fn initializer(&mut self, elements: &[ast::Element]) -> Expr {
        let compile = |element: &ast::Element| {
            let value = self.expression(&element.value);
            (
                value,
                element.repetition.as_ref().map(|it| self.expression(it)),
            )
        };
        Expr::Initializer(elements.iter().map(compile).collect())
    }

    fn query(&mut self, syntax: &ast::Query) -> Typed {
        let (source, ty) = self.typed(&syntax.source);
        let query = self.scoped(|compiler| Query {
            name: compiler.symbol(syntax.variable),
            slot: compiler.new_variable(syntax.variable, compiler.element_of(&ty)),
            source,
            condition: compiler.expression(&syntax.condition),
        });
        (
            Expr::Query(Box::new(searches::narrowed(self.program, query))),
            ty,
        )
    }
}

fn unary(operator: UnaryOperator, operand: Expr) -> Expr {
    match (operator, operand) {
        (UnaryOperator::Plus, operand) => operand,
        (UnaryOperator::Not, operand) => Expr::Not(Box::new(operand)),
        (UnaryOperator::Minus, operand) => Expr::binary(
            Expr::Constant(Value::integer(0)),
            Operator::Subtract,
            operand,
        ),
    }
}

pub(super) fn untyped(expr: Expr) -> Typed {
    (expr, Declared::Other)
}

pub(super) fn constant(value: Value) -> Typed {
    untyped(Expr::Constant(value))
}
