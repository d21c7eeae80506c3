//! Evaluates expressions.

use super::{Evaluated, Evaluator, Stop};
use crate::resolve::model::EntityId;
use crate::rules::program::{Builtin, Expr, RoutineId, Step, TypeTest, Variable};
use crate::rules::value::{Aggregate, Logical, Value};

impl Evaluator<'_, '_> {
    #[inline]
    pub fn evaluate(&mut self, expr: &Expr) -> Evaluated {
        match expr {
            Expr::Constant(value) => Ok(value.clone()),
            Expr::Variable(variable) => Ok(self.stack[self.position(*variable)].clone()),
            _ => self.evaluate_compound(expr),
        }
    }

    #[inline]
    pub fn test(&mut self, expr: &Expr) -> Evaluated<Logical> {
        Ok(self.evaluate(expr)?.truth())
    }

    /// Where a variable is on the stack.
    #[inline]
    pub(super) fn position(&self, variable: Variable) -> usize {
        match variable {
            Variable::Local(slot) => self.base + slot,
            Variable::Outer(routine, slot) => {
                self.routines[routine.0 as usize].base + slot as usize
            }
        }
    }

    fn evaluate_compound(&mut self, expr: &Expr) -> Evaluated {
        match expr {
            Expr::Constant(_) | Expr::Variable(_) => self.evaluate(expr),
            Expr::NamedConstant(id) => self.constant(*id),
            Expr::Population(entity) => self.instances_of(*entity),
            Expr::Call(id, arguments) => self.call_function(*id, arguments),
            Expr::Builtin(builtin, arguments) => self.call_builtin(*builtin, arguments),
            Expr::UsedIn(used, role) => {
                let used = self.evaluate(used)?;
                let users = self.used_in(&used, *role)?;
                if self.notes.is_some() {
                    self.note_users(&used, *role, &users);
                }
                Ok(users)
            }
            Expr::Construct(entity, arguments) => self.construct(*entity, arguments),
            Expr::Part(whole, entity) => {
                let whole = self.evaluate(whole)?;
                self.part(&whole, *entity)
            }
            Expr::Path(base, steps) => self.path(base, steps),
            Expr::Not(operand) => Ok((!self.test(operand)?).into()),
            Expr::Junction(decisive, operands) => {
                self.junction(*decisive, operands).map(Value::from)
            }
            Expr::Chain(first, rest) => {
                let first = self.evaluate(first)?;
                rest.iter().try_fold(first, |left, (operator, right)| {
                    let right = self.evaluate(right)?;
                    self.apply(left, *operator, right)
                })
            }
            Expr::Initializer(elements) => self.initializer(elements),
            Expr::Interval(operands, operators) => self.interval(operands, *operators),
            Expr::Query(query) => self.query(query),
            Expr::Any(query) => self.any(query).map(Value::from),
            Expr::Once(site, inner) => self.once(*site, inner),
            Expr::TypeTest(test) => self.type_test(test),
            Expr::Reachable(successors, operands) => self.reachable(*successors, operands),
            Expr::Faulty(mistake) => Err(Box::new(Stop::Faulty(*mistake))),
        }
    }

    fn constant(&mut self, id: RoutineId) -> Evaluated {
        if let Some(value) = self.constants.get(&id) {
            return Ok(value.clone());
        }
        let value = self.call(id, self.stack.len())?;
        self.constants.insert(id, value.clone());
        Ok(value)
    }

    fn once(&mut self, site: u32, expr: &Expr) -> Evaluated {
        if let Some(value) = &self.once[site as usize] {
            return Ok(value.clone().into_new_instance());
        }
        let value = self.evaluate(expr)?;
        self.once[site as usize] = Some(value.clone());
        Ok(value)
    }

    fn type_test(&mut self, test: &TypeTest) -> Evaluated {
        let subject = self.evaluate(&test.subject)?;
        let key = (test.site, self.type_key(&subject));
        if let Some(result) = self.type_tests.get(&key) {
            return Ok(result.clone());
        }
        let (names, types) = (self.evaluate(&test.names)?, self.type_of(&subject));
        let result = self.apply(names, test.operator, types)?;
        self.type_tests.insert(key, result.clone());
        Ok(result)
    }

    /// Puts the values of `arguments` on the stack, and gives where they start.
    pub(super) fn push_arguments(&mut self, arguments: &[Expr]) -> Evaluated<usize> {
        let base = self.stack.len();
        for argument in arguments {
            let value = self.evaluate(argument)?;
            self.stack.push(value);
        }
        Ok(base)
    }

    fn call_function(&mut self, id: RoutineId, arguments: &[Expr]) -> Evaluated {
        let base = self.push_arguments(arguments)?;
        if self.notes_calls() {
            return self.call_and_note(id, base);
        }
        self.call(id, base)
    }

    fn call_builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Evaluated {
        match (builtin, arguments) {
            (Builtin::SizeOf, [Expr::Population(entity)]) if self.notes.is_none() => {
                Ok(Value::integer(self.walk_population(*entity)?.count))
            }
            (Builtin::SizeOf | Builtin::HiIndex, [Expr::Path(base, steps)])
                if self.notes.is_none() =>
            {
                self.size_at(builtin, base, steps)
            }
            (Builtin::Nvl, [value, substitute]) => match self.evaluate(value)? {
                Value::Indeterminate => self.evaluate(substitute),
                value => Ok(value),
            },
            (_, [only]) => {
                let only = self.evaluate(only)?;
                self.builtin_of_one(builtin, &only)
            }
            _ => {
                let base = self.push_arguments(arguments)?;
                let arguments = self.stack.split_off(base);
                self.builtin_of_several(builtin, arguments)
            }
        }
    }

    /// SIZEOF or HIINDEX of a path. Rules mostly want no more of a point than its dimension, so a
    /// stored list of numbers is counted without being read.
    fn size_at(&mut self, builtin: Builtin, base: &Expr, steps: &[Step]) -> Evaluated {
        let aggregate = match steps {
            [steps @ .., Step::Attribute(selector)] => {
                let owner = self.path(base, steps)?;
                if let Some(count) = self.count_numbers(&owner, *selector)? {
                    return Ok(Value::integer(count));
                }
                self.attribute(&owner, *selector)?
            }
            _ => self.path(base, steps)?,
        };
        self.builtin_of_one(builtin, &aggregate)
    }

    #[inline]
    fn path(&mut self, base: &Expr, steps: &[Step]) -> Evaluated {
        let base = self.evaluate(base)?;
        steps
            .iter()
            .try_fold(base, |value, step| self.step(value, step))
    }

    #[inline]
    fn step(&mut self, value: Value, step: &Step) -> Evaluated {
        match step {
            Step::Attribute(selector) => self.attribute(&value, *selector),
            Step::Group(entity) => Ok(self.in_group(value, *entity)),
            Step::Index(index) => {
                let index = self.evaluate(index)?.as_integer();
                match (&value, index) {
                    (Value::Aggregate(aggregate, _), Some(index)) => Ok(aggregate
                        .position(index)
                        .map(|it| aggregate[it].clone())
                        .unwrap_or_default()),
                    _ => self.substring(&value, index, index),
                }
            }
            Step::Range(first, last) => {
                let (first, last) = (self.evaluate(first)?, self.evaluate(last)?);
                self.substring(&value, first.as_integer(), last.as_integer())
            }
        }
    }

    /// `value\entity`
    pub(super) fn in_group(&mut self, value: Value, entity: EntityId) -> Value {
        match value.layout().map(|layout| &self.layouts[layout]) {
            Some(layout) if layout.is_a(entity) => value,
            other => {
                self.has_read_damage |= other.is_some_and(|layout| layout.is_unknown);
                Value::Indeterminate
            }
        }
    }

    /// The characters or bits from `first` to `last`, counted from 1.
    fn substring(&mut self, value: &Value, first: Option<i64>, last: Option<i64>) -> Evaluated {
        self.spend(value.size().values as usize)?;
        let cut = |text: &str| {
            let skipped = usize::try_from(first?.checked_sub(1)?).ok()?;
            let length = usize::try_from(last?)
                .ok()?
                .checked_sub(skipped)
                .filter(|&it| it > 0)?;
            let part: String = text.chars().skip(skipped).take(length).collect();
            (part.chars().count() == length).then_some(part)
        };
        let part = match value {
            Value::Text(text, _) => cut(text).map(Value::text),
            Value::Binary(bits, _) => cut(bits).map(Value::binary),
            _ => None,
        };
        Ok(part.unwrap_or_default())
    }

    /// A sound operand that decides the result clears the others of any damage that they read.
    fn junction(&mut self, decisive: Logical, operands: &[Expr]) -> Evaluated<Logical> {
        let (mut result, mut has_read_damage) = (!decisive, false);
        for operand in operands {
            let (truth, is_damaged) = self.isolated(|it| it.test(operand))?;
            if truth == decisive && !is_damaged {
                return Ok(decisive);
            }
            has_read_damage |= is_damaged;
            if truth == decisive || (truth == Logical::Unknown && result != decisive) {
                result = truth;
            }
        }
        self.has_read_damage |= has_read_damage;
        Ok(result)
    }

    fn initializer(&mut self, elements: &[(Expr, Option<Expr>)]) -> Evaluated {
        let mut values = Vec::with_capacity(elements.len());
        for (element, repetition) in elements {
            let value = self.evaluate(element)?;
            let count = match repetition {
                Some(count) => self
                    .evaluate(count)?
                    .as_integer()
                    .and_then(|it| usize::try_from(it).ok()),
                None => Some(1),
            };
            let Some(count) = count else {
                return Ok(Value::Indeterminate);
            };
            if values.len().saturating_add(count) as u64 > self.max_values {
                return Err(Box::new(Stop::TooLarge));
            }
            self.spend(count)?;
            values.extend(std::iter::repeat_n(value, count));
        }
        self.within_limits(Aggregate::new(None, values).into())
    }
}
