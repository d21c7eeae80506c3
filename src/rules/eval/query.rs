//! QUERY, the populations of global rules, and searches along references.

use super::memo::{Key, Subject};
use super::{Evaluated, Evaluator};
use crate::express::ast::Operator;
use crate::resolve::model::{AggregateKind, EntityId};
use crate::rules::program::{Expr, Query, RoutineId};
use crate::rules::value::{Aggregate, Logical, Value};

/// A condition such as `point.dim <> points[1].dim`, whose right side is worked out only once.
struct FixedComparison<'a> {
    left: &'a Expr,
    operator: Operator,
    right: &'a Expr,
    /// The right side's value, with whether it rests on damage.
    known: Option<(Value, bool)>,
}

impl<'a> FixedComparison<'a> {
    fn of(query: &'a Query) -> Option<Self> {
        let (left, operator, right) = query.condition.as_binary()?;
        (!right.reads(query.slot)).then_some(Self {
            left,
            operator,
            right,
            known: None,
        })
    }

    fn test(&mut self, evaluator: &mut Evaluator<'_, '_>) -> Evaluated<Logical> {
        let left = evaluator.evaluate(self.left)?;
        let (right, is_damaged) = match &self.known {
            Some(known) => known,
            None => (self.known).insert(evaluator.isolated(|it| it.evaluate(self.right))?),
        };
        evaluator.has_read_damage |= is_damaged;
        Ok(evaluator.apply(left, self.operator, right.clone())?.truth())
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn instances_of(&mut self, entity: EntityId) -> Evaluated {
        let key = Key::of_instance(Subject::Population(entity), &Value::Indeterminate);
        let instances = self.remembered(key, |it| {
            let mut cursor = it.walk_population(entity)?;
            let mut instances = Vec::with_capacity(cursor.count);
            instances.extend(std::iter::from_fn(|| it.population.next(&mut cursor)));
            it.spend(instances.len())?;
            Ok(Value::collection(AggregateKind::Set, instances))
        })?;
        if self.notes.is_some() {
            self.note_population(entity, &instances);
        }
        Ok(instances)
    }

    /// The aggregate that a query selects from. A population is never built, so an empty set stands for it.
    fn source(&mut self, query: &Query) -> Evaluated {
        match query.source {
            Expr::Population(_) => Ok(Value::collection(AggregateKind::Set, Vec::new())),
            _ => self.evaluate(&query.source),
        }
    }

    /// Gives `visit` each element of the query's source if it meets the condition, and else `None`,
    /// with whether that rests on damage. It stops when `visit` returns `false`.
    fn search(
        &mut self,
        query: &Query,
        source: &Aggregate,
        mut visit: impl FnMut(Option<Value>, bool) -> bool,
    ) -> Evaluated<()> {
        let mut population = match query.source {
            Expr::Population(entity) => Some(self.walk_population(entity)?),
            _ => None,
        };
        let mut elements = source.iter().cloned();
        let mut comparison = FixedComparison::of(query).filter(|_| self.notes.is_none());
        while let Some(element) =
            (elements.next()).or_else(|| self.population.next(population.as_mut()?))
        {
            self.spend(1)?;
            let notes = self.count_notes();
            self.stack[self.base + query.slot] = element.clone();
            let (truth, is_damaged) = self.isolated(|it| match &mut comparison {
                Some(comparison) => comparison.test(it),
                None => it.test(&query.condition),
            })?;
            let selected = Some(element).filter(|it| truth.is_true() && it.exists());
            if self.notes.is_some() {
                self.note_element(query, notes, selected.as_ref());
            }
            if !visit(selected, is_damaged) {
                break;
            }
        }
        Ok(())
    }

    /// An array keeps its indexes, and has `?` for the elements that are left out.
    pub(super) fn query(&mut self, query: &Query) -> Evaluated {
        let Value::Aggregate(source, _) = self.source(query)? else {
            return Ok(Value::Indeterminate);
        };
        let (mut elements, mut has_read_damage) = (Vec::new(), false);
        self.search(query, &source, |selected, is_damaged| {
            elements.extend(selected.or(source.is_array().then_some(Value::Indeterminate)));
            has_read_damage |= is_damaged;
            true
        })?;
        self.has_read_damage |= has_read_damage;
        let mut result = Aggregate::new(source.kind, elements);
        if source.is_array() {
            result.bounds = source.bounds;
        }
        Ok(result.into())
    }

    /// One sound match decides it, whatever damage the other elements have.
    pub(super) fn any(&mut self, query: &Query) -> Evaluated<Logical> {
        let (source, mut has_read_damage) = self.isolated(|it| it.source(query))?;
        let Some(source) = source.as_aggregate() else {
            self.has_read_damage |= has_read_damage;
            return Ok(Logical::Unknown);
        };
        let (mut has_match, mut has_sound_match) = (source.is_array() && !source.is_empty(), false);
        let wants_all = self.notes.is_some();
        self.search(query, source, |selected, is_damaged| {
            has_match |= selected.is_some();
            has_sound_match |= selected.is_some() && !is_damaged;
            has_read_damage |= is_damaged;
            wants_all || !has_sound_match
        })?;
        self.has_read_damage |= has_read_damage && !has_sound_match;
        Ok(has_match.into())
    }

    /// A depth-first search, which finds values in the order in which the recursive function would.
    pub(super) fn reachable(
        &mut self,
        successors: RoutineId,
        [start, avoided]: &[Expr; 2],
    ) -> Evaluated {
        let (start, avoided) = (self.evaluate(start)?, self.evaluate(avoided)?);
        let mut found = Aggregate::new(Some(AggregateKind::Set), Vec::new());
        let Some(avoided) = avoided.as_aggregate().filter(|_| start.exists()) else {
            return Ok(found.into());
        };
        let mut pending = Vec::new();
        let mut current = Some(start.clone());
        while let Some(value) = current.take() {
            if let Value::Aggregate(next, _) = self.call_with(successors, value)? {
                self.spend(next.len())?;
                pending.extend(next.iter().rev().cloned());
            }
            while current.is_none()
                && let Some(next) = pending.pop()
            {
                if [next.same(&start), avoided.has(&next), found.has(&next)] == [Logical::False; 3]
                {
                    found.add(next.clone());
                    current = Some(next);
                }
            }
        }
        Ok(found.into())
    }
}
