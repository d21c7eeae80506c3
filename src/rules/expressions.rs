//! Expressions and functions from outside a schema, such as those of a renames file.

use super::computed::Computed;
use super::eval::{Evaluator, with_stack};
use super::program::{Program, RoutineId};
use crate::express::{self, Mistake};
use crate::reader::RecordReader;
use crate::resolve::model::EntityId;
use crate::{Result, Schema};

/// They see everything in the schema: attributes, functions, constants and items.
pub(crate) struct Expressions {
    program: Program,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ExpressionId(RoutineId);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ExpressionError {
    /// In bytes, from the start of the text.
    pub offset: usize,
    pub message: String,
}

pub(crate) struct ExpressionEvaluator<'a, 'r> {
    evaluator: Evaluator<'a, 'r>,
}

impl Expressions {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self {
            program: Program::compile(schema)?,
        })
    }

    /// Compiles an expression in which SELF is an instance of `entity`.
    pub fn compile(
        &mut self,
        entity: EntityId,
        text: &str,
    ) -> Result<ExpressionId, ExpressionError> {
        let syntax = express::parse_expression(text)?;
        self.without_mistakes(|program| ExpressionId(program.add_expression(entity, text, &syntax)))
    }

    /// Compiles one whole FUNCTION, which later texts may call.
    pub fn declare(&mut self, text: &str) -> Result<(), ExpressionError> {
        let syntax = express::parse_function(text)?;
        let visible = self.program.routines_by_name.clone();
        self.without_mistakes(|program| program.add_function(text, &syntax))
            .inspect_err(|_| self.program.routines_by_name = visible)
    }

    fn without_mistakes<T>(
        &mut self,
        add: impl FnOnce(&mut Program) -> T,
    ) -> Result<T, ExpressionError> {
        let known = self.program.mistakes.len();
        let added = add(&mut self.program);
        let first = self.program.mistake_ids().nth(known);
        first.map_or(Ok(added), |id| {
            Err(vec![self.program.with_suggestion(id)].into())
        })
    }

    /// Keep one for all instances, as it remembers what it has worked out.
    pub fn evaluator<'a, 'r>(
        &'a self,
        reader: &'a RecordReader<'r>,
    ) -> ExpressionEvaluator<'a, 'r> {
        ExpressionEvaluator {
            evaluator: Evaluator::new(&self.program, reader),
        }
    }
}

impl ExpressionEvaluator<'_, '_> {
    /// The value for the instance with this `_id`, or else why there is none.
    pub fn evaluate(
        &mut self,
        expression: ExpressionId,
        id: i64,
    ) -> Result<Result<Computed, String>> {
        let evaluator = &mut self.evaluator;
        evaluator.start_at(id)?;
        let value = with_stack(|| {
            let instance = evaluator.instance(id)?.unwrap_or_default();
            evaluator.call_with(expression.0, instance)
        });
        Ok(match value {
            Ok(value) => Ok(Computed::new(evaluator, &value)),
            Err(stop) => Err(evaluator.cause(*stop)?),
        })
    }
}

impl From<Vec<Mistake>> for ExpressionError {
    fn from(mistakes: Vec<Mistake>) -> Self {
        let first = mistakes.into_iter().next();
        let (offset, words) = first.map_or((0, Vec::new()), |it| {
            (it.span.start, [vec![it.message], it.hints].concat())
        });
        Self {
            offset: offset as usize,
            message: words.join("; "),
        }
    }
}
