//! QUERY, the populations of global rules, and searches along references.

use super::memo::{Key, Subject};
use super::population::sort_by_id;
use super::{Evaluated, Evaluator};
use crate::resolve::model::{AggregateKind, EntityId};
use crate::rules::program::{Expr, Query, RoutineId};
use crate::rules::value::{Aggregate, Logical, Value};

impl Evaluator<'_, '_> {
    pub(super) fn instances_of(&mut self, entity: EntityId) -> Evaluated {
        let key = Key::of_instance(Subject::Population(entity), &Value::Indeterminate);
        let instances = self.remembered(key, |it| {
            let mut cursor = it.walk_population(entity)?;
            let mut instances = Vec::with_capacity(it.population.count(&cursor));
            instances.extend(std::iter::from_fn(|| it.population.next(&mut cursor)));
            it.spend(instances.len())?;
            sort_by_id(&mut instances);
            Ok(Value::collection(AggregateKind::Set, instances))
        })?;
        if self.notes.is_some() {
            self.note_population(entity, &instances);
        }
        Ok(instances)
    }

    /// Gives `visit` each element of the query's source, with whether it meets the condition and
    /// whether that rests on damage, until `visit` returns `false`.
    ///
    /// The result is the source, except that a population comes as an empty set and is never built.
    fn search(
        &mut self,
        query: &Query,
        mut visit: impl FnMut(Value, bool, bool) -> bool,
    ) -> Evaluated {
        let mut try_element = |it: &mut Self, element: Value| {
            it.spend(1)?;
            let notes = it.count_notes();
            it.stack[it.base + query.slot] = element.clone();
            let (truth, is_damaged) = it.isolated(|it| it.test(&query.condition))?;
            if it.notes.is_some() {
                it.note_element(query, notes, Some(&element).filter(|_| truth.is_true()));
            }
            Evaluated::Ok(visit(element, truth.is_true(), is_damaged))
        };
        if let Expr::Population(entity) = query.source {
            let mut cursor = self.walk_population(entity)?;
            while let Some(instance) = self.population.next(&mut cursor) {
                if !try_element(self, instance)? {
                    break;
                }
            }
            return Ok(Value::collection(AggregateKind::Set, Vec::new()));
        }
        let source = self.evaluate(&query.source)?;
        for element in source.as_aggregate().into_iter().flat_map(|it| it.iter()) {
            if !try_element(self, element.clone())? {
                break;
            }
        }
        Ok(source)
    }

    pub(super) fn query(&mut self, query: &Query) -> Evaluated {
        let (mut matches, mut positions, mut count, mut has_read_damage) =
            (Vec::new(), Vec::new(), 0, false);
        let is_population = matches!(query.source, Expr::Population(_));
        let source = self.search(query, |element, is_match, is_damaged| {
            if is_match && element.exists() {
                matches.push(element);
                positions.extend((!is_population).then_some(count));
            }
            (count, has_read_damage) = (count + 1, has_read_damage | is_damaged);
            true
        })?;
        self.has_read_damage |= has_read_damage;
        let Some(source) = source.as_aggregate() else {
            return Ok(Value::Indeterminate);
        };
        if is_population {
            sort_by_id(&mut matches);
        }
        if !source.is_array() {
            return Ok(Aggregate::new(source.kind, matches).into());
        }
        // An array keeps its indexes, and has `?` for the elements that are left out.
        let mut array = Aggregate::new(source.kind, vec![Value::Indeterminate; count]);
        array.bounds = source.bounds;
        for (position, element) in positions.into_iter().zip(matches) {
            array.replace(position, element);
        }
        Ok(array.into())
    }

    /// One sound match decides it, whatever damage the other elements have.
    pub(super) fn any(&mut self, query: &Query) -> Evaluated<Logical> {
        let (mut has_match, mut has_sound_match, mut has_read_damage) = (false, false, false);
        let wants_all = self.notes.is_some();
        let (source, is_source_damaged) = self.isolated(|it| {
            it.search(query, |element, is_match, is_damaged| {
                has_match |= is_match && element.exists();
                has_sound_match |= is_match && element.exists() && !is_damaged;
                has_read_damage |= is_damaged;
                wants_all || !has_sound_match
            })
        })?;
        self.has_read_damage |= !has_sound_match && (has_read_damage || is_source_damaged);
        Ok(source
            .as_aggregate()
            .map(|it| has_match || (it.is_array() && !it.is_empty()))
            .into())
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
