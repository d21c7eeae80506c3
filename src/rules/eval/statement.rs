//! Runs statements.

use smallvec::SmallVec;

use super::operators::arithmetic;
use super::{Evaluated, Evaluator};
use crate::express::ast::Operator;
use crate::rules::program::{Declared, Expr, Place, Repeat, RoutineId, Statement};
use crate::rules::value::{Logical, Value};

/// What happens after a statement.
enum Flow {
    Next,
    Skip,
    Escape,
    Return(Value),
}

impl Evaluator<'_, '_> {
    /// Runs the body of a routine. One that ends without RETURN gives `?`.
    pub(super) fn run(&mut self, body: &[Statement]) -> Evaluated {
        Ok(match self.statements(body)? {
            Flow::Return(value) => value,
            Flow::Next | Flow::Skip | Flow::Escape => Value::Indeterminate,
        })
    }

    fn statements(&mut self, statements: &[Statement]) -> Evaluated<Flow> {
        for statement in statements {
            match self.statement(statement)? {
                Flow::Next => {}
                jump => return Ok(jump),
            }
        }
        Ok(Flow::Next)
    }

    #[inline]
    fn statement(&mut self, statement: &Statement) -> Evaluated<Flow> {
        match statement {
            Statement::Assign(place, value) => {
                let value = self.evaluate(value)?;
                self.assign(place, value)?;
            }
            Statement::Append(slot, terms, ty) => self.append(self.base + slot, terms, ty)?,
            Statement::Call(id, arguments, places) => {
                self.call_procedure(*id, arguments, places)?
            }
            Statement::If(condition, then, otherwise) => {
                let is_true = self.test(condition)?.is_true();
                return self.statements(if is_true { then } else { otherwise });
            }
            Statement::Case(selector, actions, otherwise) => {
                return self.case(selector, actions, otherwise);
            }
            Statement::Repeat(repeat) => return self.repeat(repeat),
            Statement::Return(value) => return self.evaluate(value).map(Flow::Return),
            Statement::Escape => return Ok(Flow::Escape),
            Statement::Skip => return Ok(Flow::Skip),
        }
        Ok(Flow::Next)
    }

    /// The variable gives up its value meanwhile, so that an aggregate has one owner and grows in place.
    fn append(&mut self, position: usize, terms: &[Expr], ty: &Declared) -> Evaluated<()> {
        let mut values = SmallVec::<[Value; 2]>::new();
        for term in terms {
            values.push(self.evaluate(term)?);
        }
        let mut sum = std::mem::take(&mut self.stack[position]);
        for value in values {
            sum = self.apply(sum, Operator::Add, value)?;
        }
        self.stack[position] = self.convert(sum, ty)?;
        Ok(())
    }

    fn call_procedure(
        &mut self,
        id: RoutineId,
        arguments: &[Expr],
        places: &[(usize, Place)],
    ) -> Evaluated<()> {
        let base = self.push_arguments(arguments)?;
        self.enter(id, base)?;
        let mut frame = self.stack.split_off(base);
        (places.iter())
            .try_for_each(|(slot, place)| self.assign(place, std::mem::take(&mut frame[*slot])))
    }

    fn case(
        &mut self,
        selector: &Expr,
        actions: &[(Vec<Expr>, Vec<Statement>)],
        otherwise: &[Statement],
    ) -> Evaluated<Flow> {
        let selector = self.evaluate(selector)?;
        for (labels, statements) in actions {
            for label in labels {
                let label = self.evaluate(label)?;
                if self.equal(&selector, &label)?.is_true() {
                    return self.statements(statements);
                }
            }
        }
        self.statements(otherwise)
    }

    fn repeat(&mut self, repeat: &Repeat) -> Evaluated<Flow> {
        let mut counter = None;
        if let Some((slot, [first, last, by])) = &repeat.counter {
            let (first, last, by) = (
                self.evaluate(first)?,
                self.evaluate(last)?,
                self.evaluate(by)?,
            );
            // With a bound or increment of `?`, or an increment of zero, the loop is not run.
            let (Some(_), Some(last), Some(step @ (..0.0 | f64::MIN_POSITIVE..))) =
                (first.as_real(), last.as_real(), by.as_real())
            else {
                return Ok(Flow::Next);
            };
            counter = Some((self.base + slot, first, last, by, step > 0.0));
        }
        loop {
            self.spend(1)?;
            if let Some((position, next, last, by, is_rising)) = &mut counter {
                if !next
                    .as_real()
                    .is_some_and(|it| if *is_rising { it <= *last } else { it >= *last })
                {
                    return Ok(Flow::Next);
                }
                self.stack[*position] = next.clone();
                *next = arithmetic(next, Operator::Add, by);
            }
            if !self
                .test_or(&repeat.while_condition, Logical::True)?
                .is_true()
            {
                return Ok(Flow::Next);
            }
            match self.statements(&repeat.body)? {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => return Ok(Flow::Next),
                Flow::Return(value) => return Ok(Flow::Return(value)),
            }
            if self
                .test_or(&repeat.until_condition, Logical::False)?
                .is_true()
            {
                return Ok(Flow::Next);
            }
        }
    }

    fn test_or(&mut self, condition: &Option<Expr>, default: Logical) -> Evaluated<Logical> {
        condition.as_ref().map_or(Ok(default), |it| self.test(it))
    }
}
