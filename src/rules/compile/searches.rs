//! Recognises searches that are quadratic or worse as written, and gives them a linear form.
//!
//! They are known by the shape of their code, whatever the schema calls them. The two shapes of
//! function are those of ISO 10303-43, which every STEP schema takes over.

use std::rc::Rc;

use crate::express::ast::Operator;
use crate::mapping::Shape;
use crate::resolve::model::{AggregateKind, EntityId};
use crate::rules::program::{
    AttributeKind, Builtin, Declared, DeclaredAggregate, Expr, Place, Program, Query, Repeat, Role,
    Routine, RoutineId, RoutineKind, Selector, Statement, Step, Variable,
};
use crate::rules::value::{Logical, Value};

/// The slots of a function's two parameters.
const FIRST: usize = 0;
const SECOND: usize = 1;

pub(super) fn recognise(program: &mut Program, id: RoutineId) {
    if program[id].parameters.len() != 2 || program[id].is_nested {
        return;
    }
    if let Some(successors) = gathering_search(program, id).cloned() {
        let successors = extract(program, id, successors);
        let operands = Box::new([Expr::local(FIRST), Expr::local(SECOND)]);
        let body = vec![Statement::Return(Expr::Reachable(successors, operands))];
        program.routines[id.0 as usize].body = body;
    } else if let Some((successors, referrers, role)) = testing_search(program, id) {
        let (successors, referrers) = (successors.clone(), referrers.clone());
        let (successors, referrers) = (
            extract(program, id, successors),
            extract(program, id, referrers),
        );
        let candidates = candidates(program, successors, referrers, role);
        program.routines[id.0 as usize].candidates = Some(candidates);
    }
}

/// A function that follows every path from its first argument, and avoids cycles through a set
/// that it passes down. Gives the expression for the next step.
///
/// ```text
/// found := []; seen := second + first; next := <successors of first>;
/// for each n of next, IF NOT (n IN seen): found := found + n + <this function>(n, seen);
/// RETURN (found);
/// ```
fn gathering_search(program: &Program, id: RoutineId) -> Option<&Expr> {
    let [found, seen, next, search, Statement::Return(result)] = &program[id].body[..] else {
        return None;
    };
    let ((found, empty), (seen, union)) = (set_assignment(found)?, set_assignment(seen)?);
    let (next, successors) = assignment(next)?;
    let (earlier, Operator::Add, start) = union.as_binary()? else {
        return None;
    };
    let (counter, [Statement::If(Expr::Not(test), then, otherwise)]) = loop_over(search, next)?
    else {
        return None;
    };
    let (tested, Operator::In, visited) = test.as_binary()? else {
        return None;
    };
    let is_next = |expr: &Expr| is_element(expr, next, counter);
    let is_recursion = |expr: &Expr| matches!(expr, Expr::Call(callee, it) if *callee == id && is_next(&it[0]) && it[1].is_local(seen));
    let adds = |statement: &Statement, is_further: &dyn Fn(&Expr) -> bool| {
        matches!(statement, Statement::Append(slot, terms, _)
            if *slot == found && matches!(&terms[..], [a, b] if is_next(a) && is_further(b)))
    };
    let is_step = match &then[..] {
        [add] => adds(add, &is_recursion),
        // This variant also marks what the recursion found as seen.
        [recurse, Statement::Append(marked, terms, _), add] => {
            let (further, call) = assignment(recurse)?;
            let is_further = |expr: &Expr| expr.is_local(further);
            are_distinct(&[FIRST, SECOND, found, seen, next, further])
                && is_recursion(call)
                && *marked == seen
                && matches!(&terms[..], [only] if is_further(only))
                && adds(add, &is_further)
        }
        _ => false,
    };
    let is_empty = |expr: &Expr| matches!(expr, Expr::Initializer(elements) if elements.is_empty());
    let is_match = is_step
        && otherwise.is_empty()
        && are_distinct(&[FIRST, SECOND, found, seen, next])
        && matches!(empty, Expr::Once(_, inner) if is_empty(inner))
        && earlier.is_local(SECOND)
        && start.is_local(FIRST)
        && is_next(tested)
        && visited.is_local(seen)
        && result.is_local(found)
        && stands_alone(program, successors, &[SECOND, found, seen]);
    is_match.then_some(successors)
}

/// A function that tests whether anything that its first argument leads to is held by a referrer
/// of its second. Gives the expressions for the next step and for the holders, and the referrers' role.
///
/// ```text
/// IF SIZEOF(<holders of first> * second.<inverse>) > 0 THEN RETURN (TRUE);
/// ELSE next := <successors of first>; for each n of next, IF <this function>(n, second): RETURN (TRUE);
/// RETURN (FALSE);
/// ```
fn testing_search(program: &Program, id: RoutineId) -> Option<(&Expr, &Expr, Role)> {
    let [Statement::If(test, then, otherwise), last] = &program[id].body[..] else {
        return None;
    };
    let (holders, Operator::Multiply, Expr::Path(owner, steps)) =
        nonempty_operand(test)?.as_binary()?
    else {
        return None;
    };
    let ([Step::Attribute(selector)], [next, search]) = (&steps[..], &otherwise[..]) else {
        return None;
    };
    let Selector { name, entity, .. } = program[*selector];
    let AttributeKind::Inverse(role, _) = program.attribute(entity?, name)?.kind else {
        return None;
    };
    let (next, successors) = assignment(next)?;
    let (counter, [Statement::If(Expr::Call(callee, arguments), found, not_found)]) =
        loop_over(search, next)?
    else {
        return None;
    };
    let returns = |statements: &[Statement], wanted: Logical| matches!(statements, [Statement::Return(Expr::Constant(it))] if it.truth() == wanted);
    let is_match = *callee == id
        && are_distinct(&[FIRST, SECOND, next])
        && is_element(&arguments[0], next, counter)
        && arguments[1].is_local(SECOND)
        && owner.is_local(SECOND)
        && returns(then, Logical::True)
        && returns(found, Logical::True)
        && not_found.is_empty()
        && returns(std::slice::from_ref(last), Logical::False)
        && matches!(program.declaration(role.attribute).ty, Declared::Entity(_))
        && [successors, holders]
            .iter()
            .all(|it| stands_alone(program, it, &[SECOND]));
    is_match.then_some((successors, holders, role))
}

/// The routine for all the second arguments that pass a [`testing_search`].
fn candidates(
    program: &mut Program,
    successors: RoutineId,
    holders: RoutineId,
    role: Role,
) -> RoutineId {
    let [found, reached, outer, held, inner] = [1, 2, 3, 4, 5];
    let empty = || Expr::Initializer(Vec::new());
    let assign = |slot, ty, value| Statement::Assign(Place::local(slot, ty), value);
    let element =
        |slot, counter| Expr::local(slot).with_steps(vec![Step::Index(Expr::local(counter))]);
    let for_each = |slot, counter, body| {
        let one = || Expr::Constant(Value::integer(1));
        let last = Expr::Builtin(Builtin::SizeOf, vec![Expr::local(slot)]);
        Statement::Repeat(Box::new(Repeat {
            counter: Some((counter, [one(), last, one()])),
            while_condition: None,
            until_condition: None,
            body,
        }))
    };
    let set = Declared::Aggregate(Rc::new(DeclaredAggregate {
        kind: Some(AggregateKind::Set),
        bounds: None,
        element: Declared::Other,
    }));
    let selector = program.add_selector(Selector::within(
        role.entity,
        program.declaration(role.attribute).name,
    ));
    let target = element(held, inner).with_steps(vec![Step::Attribute(selector)]);
    let target = Expr::Builtin(Builtin::Nvl, vec![target, empty()]);
    let further = Expr::Reachable(successors, Box::new([Expr::local(FIRST), empty()]));
    let body = vec![
        assign(found, set, empty()),
        assign(
            reached,
            Declared::Other,
            Expr::binary(further, Operator::Add, Expr::local(FIRST)),
        ),
        for_each(
            reached,
            outer,
            vec![
                assign(
                    held,
                    Declared::Other,
                    Expr::Call(holders, vec![element(reached, outer)]),
                ),
                for_each(
                    held,
                    inner,
                    vec![Statement::Append(found, vec![target], Declared::Other)],
                ),
            ],
        ),
        Statement::Return(Expr::local(found)),
    ];
    program.add_routine(Routine {
        parameters: vec![Declared::Other],
        frame_size: inner + 1,
        body,
        ..Routine::default()
    })
}

/// A QUERY of a whole population looks only at candidates, if its condition implies any.
pub(super) fn narrowed(program: &Program, mut query: Query) -> Query {
    let Expr::Population(entity) = query.source else {
        return query;
    };
    let conjuncts = match &query.condition {
        Expr::Junction(Logical::False, conjuncts) => conjuncts,
        only => std::slice::from_ref(only),
    };
    let found = conjuncts
        .iter()
        .find_map(|it| implied_candidates(program, entity, query.slot, it));
    if let Some(candidates) = found {
        let member = Expr::local(query.slot).with_steps(vec![Step::Group(entity)]);
        let is_member = Expr::Builtin(Builtin::Exists, vec![member]);
        query.source = candidates;
        query.condition = Expr::Junction(Logical::False, vec![is_member, query.condition]);
    }
    query
}

/// `x IN v.attribute` and `v.attribute :=: x` hold only for users of `x`.
fn implied_candidates(
    program: &Program,
    entity: EntityId,
    slot: usize,
    test: &Expr,
) -> Option<Expr> {
    let is_fixed = |expr: &Expr| !expr.reads(slot);
    if let Expr::Call(id, arguments) = test {
        let (candidates, [first, second]) = (program[*id].candidates?, &arguments[..]) else {
            return None;
        };
        let applies = is_fixed(first) && second.is_local(slot);
        return applies.then(|| Expr::Call(candidates, vec![first.clone()]));
    }
    let (left, operator, right) = test.as_binary()?;
    let (used, Expr::Path(user, steps)) = (match operator {
        Operator::In | Operator::Same if is_fixed(left) => (left, right),
        Operator::Same if is_fixed(right) => (right, left),
        _ => return None,
    }) else {
        return None;
    };
    let [Step::Attribute(selector)] = steps[..] else {
        return None;
    };
    let Selector {
        name,
        entity: owner,
        ..
    } = program[selector];
    let attribute = program.explicit(program.attribute(owner?, name)?)?;
    let mapping = &program.mapping;
    let (depth, holds) = mapping.innermost(mapping.shape(&mapping.model[attribute].ty));
    let holds_only_instances = match holds {
        Shape::Entity(_) => true,
        Shape::Select(Some(select)) => mapping
            .members(select)
            .types
            .iter()
            .all(|&it| program[it].is_select),
        _ => false,
    };
    let mut redeclarations = mapping
        .model
        .entities
        .iter()
        .flat_map(|it| &it.redeclarations);
    let applies = user.is_local(slot)
        && holds_only_instances
        && depth == usize::from(operator == Operator::In)
        && !redeclarations.any(|it| it.derived && it.attribute == attribute);
    applies.then(|| {
        let users = Expr::UsedIn(Box::new(used.clone()), Some(Role { entity, attribute }));
        // A population is a set, and so is what a QUERY leaves of it.
        Expr::binary(
            Expr::Constant(Value::collection(AggregateKind::Set, Vec::new())),
            Operator::Add,
            users,
        )
    })
}

/// Makes a routine of an expression that reads only the first parameter of `origin`.
fn extract(program: &mut Program, origin: RoutineId, expr: Expr) -> RoutineId {
    program.add_routine(Routine {
        kind: RoutineKind::Extracted,
        parameters: vec![Declared::Other],
        frame_size: program[origin].frame_size,
        body: vec![Statement::Return(expr)],
        ..Routine::default()
    })
}

/// Whether an expression needs none of these variables, not even through a nested function.
fn stands_alone(program: &Program, expr: &Expr, variables: &[usize]) -> bool {
    !variables.iter().any(|&slot| expr.reads(slot))
        && !expr.contains(&|it| matches!(it, Expr::Call(id, _) if program[*id].is_nested))
}

fn are_distinct(slots: &[usize]) -> bool {
    (slots.iter().enumerate()).all(|(position, slot)| !slots[..position].contains(slot))
}

fn assignment(statement: &Statement) -> Option<(usize, &Expr)> {
    match statement {
        Statement::Assign(
            Place {
                variable: Variable::Local(slot),
                steps,
                ..
            },
            value,
        ) if steps.is_empty() => Some((*slot, value)),
        _ => None,
    }
}

fn set_assignment(statement: &Statement) -> Option<(usize, &Expr)> {
    let Statement::Assign(
        Place {
            ty: Declared::Aggregate(ty),
            ..
        },
        _,
    ) = statement
    else {
        return None;
    };
    assignment(statement).filter(|_| ty.kind == Some(AggregateKind::Set))
}

fn is_integer(expr: &Expr, wanted: i64) -> bool {
    matches!(expr, Expr::Constant(value) if value.as_integer() == Some(wanted))
}

/// The `x` of `SIZEOF(x) > 0`.
fn nonempty_operand(test: &Expr) -> Option<&Expr> {
    let (size, operator, zero) = test.as_binary()?;
    size.argument_of(Builtin::SizeOf)
        .filter(|_| operator == Operator::Greater && is_integer(zero, 0))
}

/// The counter and the body of a loop through every element of a variable. It may stand within a
/// test that the variable has any.
fn loop_over(statement: &Statement, slot: usize) -> Option<(usize, &[Statement])> {
    match statement {
        Statement::If(test, then, otherwise) if otherwise.is_empty() && then.len() == 1 => {
            loop_over(&then[0], slot)
                .filter(|_| nonempty_operand(test).is_some_and(|it| it.is_local(slot)))
        }
        Statement::Repeat(repeat) => {
            let (counter, [first, last, by]) = repeat.counter.as_ref()?;
            let measured =
                (last.argument_of(Builtin::HiIndex)).or(last.argument_of(Builtin::SizeOf))?;
            let is_plain = repeat.while_condition.is_none() && repeat.until_condition.is_none();
            (is_plain && is_integer(first, 1) && is_integer(by, 1) && measured.is_local(slot))
                .then_some((*counter, &repeat.body[..]))
        }
        _ => None,
    }
}

/// Whether `expr` is `variable[counter]`.
fn is_element(expr: &Expr, variable: usize, counter: usize) -> bool {
    matches!(expr, Expr::Path(base, steps)
        if base.is_local(variable) && matches!(&steps[..], [Step::Index(it)] if it.is_local(counter)))
}
