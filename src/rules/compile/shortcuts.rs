//! Rewrites expressions into forms that give the same result with less work.

use crate::express::ast::Operator;
use crate::rules::program::{Builtin, Expr, Program, TypeTest};
use crate::rules::value::{Logical, Value};

/// Has an expression that reads no variable and no data worked out only once.
pub(super) fn once_if_constant(program: &mut Program, expr: Expr) -> Expr {
    match expr {
        Expr::Constant(_) | Expr::NamedConstant(_) | Expr::Once(..) => expr,
        _ if is_constant(program, &expr) => Expr::Once(program.add_site(), Box::new(expr)),
        _ => expr,
    }
}

fn is_constant(program: &Program, expr: &Expr) -> bool {
    !expr.contains(&|inner| match inner {
        Expr::Variable(_) | Expr::Population(_) | Expr::Faulty(_) => true,
        // It needs a slot, in a frame that may not be the one in which it is first evaluated.
        Expr::Query(_) | Expr::Any(_) => true,
        Expr::Call(id, _) => program[*id].is_nested || program[*id].sees_populations,
        _ => false,
    })
}

/// Operators of one precedence, with their operands.
pub(super) fn chain(program: &mut Program, first: Expr, mut rest: Vec<(Operator, Expr)>) -> Expr {
    let only_operator = rest.first().map(|(operator, _)| *operator);
    match only_operator.filter(|only| rest.iter().all(|(operator, _)| operator == only)) {
        Some(Operator::And) => junction(Logical::False, first, rest),
        Some(Operator::Or) => junction(Logical::True, first, rest),
        Some(Operator::Add) => sum(first, rest),
        Some(operator) if rest.len() == 1 => binary(program, first, operator, rest.remove(0).1),
        _ => Expr::Chain(Box::new(first), rest),
    }
}

/// No operand has a side effect, so the cheap ones can go first and spare the others.
fn junction(decisive: Logical, first: Expr, rest: Vec<(Operator, Expr)>) -> Expr {
    let mut operands = Vec::with_capacity(rest.len() + 1);
    for operand in [first]
        .into_iter()
        .chain(rest.into_iter().map(|(_, it)| it))
    {
        match operand {
            Expr::Junction(inner, nested) if inner == decisive => operands.extend(nested),
            _ => operands.push(operand),
        }
    }
    operands.sort_by_cached_key(|operand| {
        operand.contains(&|it| matches!(it, Expr::Call(..) | Expr::Query(_) | Expr::Any(_)))
    });
    Expr::Junction(decisive, operands)
}

/// Joins literal strings, in which schemas write long names, and flattens `(a + b) + c`.
fn sum(first: Expr, mut rest: Vec<(Operator, Expr)>) -> Expr {
    let operands = [&first].into_iter().chain(rest.iter().map(|(_, it)| it));
    let texts = operands.map(|operand| match operand {
        Expr::Constant(value) => value.as_text(),
        _ => None,
    });
    if let Some(joined) = texts.collect::<Option<String>>() {
        return Expr::Constant(Value::text(joined));
    }
    match first {
        Expr::Chain(first, mut earlier) if earlier.iter().all(|(it, _)| *it == Operator::Add) => {
            earlier.append(&mut rest);
            Expr::Chain(first, earlier)
        }
        _ => Expr::Chain(Box::new(first), rest),
    }
}

fn binary(program: &mut Program, left: Expr, operator: Operator, right: Expr) -> Expr {
    let is_symmetric = matches!(
        operator,
        Operator::Multiply | Operator::Equal | Operator::NotEqual
    );
    let mut shortcut = |a: &Expr, b: &Expr| {
        type_test(program, a, operator, b).or_else(|| emptiness_test(a, operator, b))
    };
    shortcut(&left, &right)
        .or_else(|| is_symmetric.then(|| shortcut(&right, &left))?)
        .unwrap_or_else(|| Expr::binary(left, operator, right))
}

fn type_test(
    program: &mut Program,
    names: &Expr,
    operator: Operator,
    types: &Expr,
) -> Option<Expr> {
    let subject = types.argument_of(Builtin::TypeOf)?;
    let applies =
        matches!(operator, Operator::In | Operator::Multiply) && is_constant(program, names);
    applies.then(|| {
        Expr::TypeTest(Box::new(TypeTest {
            site: program.add_site(),
            names: names.clone(),
            operator,
            subject: subject.clone(),
        }))
    })
}

/// `SIZEOF(QUERY(...))` compared with 0 or 1, where all that matters is whether anything matches.
fn emptiness_test(size: &Expr, operator: Operator, limit: &Expr) -> Option<Expr> {
    let (Expr::Query(query), Expr::Constant(limit)) = (size.argument_of(Builtin::SizeOf)?, limit)
    else {
        return None;
    };
    let any = || Expr::Any(query.clone());
    match (operator, limit.as_integer()?) {
        (Operator::Greater | Operator::NotEqual, 0) | (Operator::GreaterEqual, 1) => Some(any()),
        (Operator::Equal | Operator::LessEqual, 0) | (Operator::Less, 1) => {
            Some(Expr::Not(Box::new(any())))
        }
        _ => None,
    }
}
