//! The values in steps: EXPRESS over the old instance, inside the few forms that name the new schema.

use crate::migrate::names::{attribute, declaration};
use crate::migrate::renames::Snippet;
use crate::reader::RecordReader;
use crate::resolve::model::{EntityId, Named};
use crate::rules::{Computed, ExpressionEvaluator, ExpressionId, Expressions};
use crate::{Result, Schema};

/// No formula needs more, and compiling one is recursive.
const MAX_DEPTH: usize = 32;

pub(super) enum Formula {
    Express(ExpressionId, Snippet),
    /// `.ITEM.`
    Item(String),
    /// `Type(value)`
    Typed(String, Box<Self>),
    /// `[value, value]`
    List(Vec<Self>),
    /// `new entity(attribute = value, attribute = value)`
    New(String, Vec<(String, Self)>),
}

pub(super) struct Compiler<'a> {
    old: &'a Schema,
    new: &'a Schema,
    functions: &'a [Snippet],
    /// Made when the first expression needs it, as it compiles the old schema's functions.
    expressions: Option<Expressions>,
}

pub(super) struct Evaluator<'a, 'r>(Option<ExpressionEvaluator<'a, 'r>>);

impl<'a> Compiler<'a> {
    pub fn new(old: &'a Schema, new: &'a Schema, functions: &'a [Snippet]) -> Self {
        Self {
            old,
            new,
            functions,
            expressions: None,
        }
    }

    /// Compiles a value in which SELF is an old `entity`.
    pub fn formula(&mut self, entity: EntityId, text: &Snippet) -> Result<Formula> {
        self.nested(entity, text, 0)
    }

    fn nested(&mut self, entity: EntityId, text: &Snippet, depth: usize) -> Result<Formula> {
        if depth > MAX_DEPTH {
            return Err(text.error("this value is nested too deeply"));
        }
        let (first, rest) = text.split_first();
        if let [".", item, "."] = text.words().take(4).collect::<Vec<_>>()[..] {
            return Ok(Formula::Item(item.to_ascii_lowercase()));
        }
        if let (Some(ty), Some(inner)) = (
            self.new.mapping.model.type_named(first.text()),
            rest.inside("("),
        ) {
            let inner = self.nested(entity, &inner, depth + 1)?;
            return Ok(Formula::Typed(
                self.new.mapping.model[ty].name.clone(),
                Box::new(inner),
            ));
        }
        // `[value : count]` repeats a value, and is left to EXPRESS.
        if let Some(items) = text
            .inside("[")
            .filter(|it| !it.is_empty() && it.split_once(":").is_none())
        {
            let items = items
                .list()
                .into_iter()
                .map(|it| self.nested(entity, &it, depth + 1));
            return items.collect::<Result<_>>().map(Formula::List);
        }
        if let Some((name, values)) = text.after("new").map(|it| it.split_first())
            && let Some(values) = values.inside("(")
        {
            return self.new_instance(entity, &name, &values, depth);
        }
        let id = self.expressions()?.compile(entity, text.text());
        let id = id.map_err(|it| text.error_at(it.offset, it.message))?;
        Ok(Formula::Express(id, text.clone()))
    }

    fn new_instance(
        &mut self,
        entity: EntityId,
        name: &Snippet,
        values: &Snippet,
        depth: usize,
    ) -> Result<Formula> {
        let new = &*self.new.mapping;
        let Named::Entity(made) = declaration(new, "new", name)? else {
            return Err(name.error("expected an entity"));
        };
        let mut attributes = Vec::new();
        for pair in values.list().into_iter().filter(|_| !values.is_empty()) {
            let missing = || pair.error("expected `attribute = value`");
            let (name, value) = pair.split_once("=").ok_or_else(missing)?;
            let name = new.model[attribute(new, made, &name)?].name.clone();
            attributes.push((name, self.nested(entity, &value, depth + 1)?));
        }
        Ok(Formula::New(new.model[made].name.clone(), attributes))
    }

    fn expressions(&mut self) -> Result<&mut Expressions> {
        if let Some(made) = self.expressions.take() {
            return Ok(self.expressions.insert(made));
        }
        let mut expressions = Expressions::new(self.old)?;
        for function in self.functions {
            match expressions.declare(function.text()) {
                Err(it) if !function.line.is_built_in => {
                    return Err(function.error_at(it.offset, it.message));
                }
                _ => {}
            }
        }
        Ok(self.expressions.insert(expressions))
    }

    pub fn evaluator<'r>(&'a self, reader: &'a RecordReader<'r>) -> Evaluator<'a, 'r> {
        Evaluator(self.expressions.as_ref().map(|it| it.evaluator(reader)))
    }
}

impl Formula {
    /// Whether it is the same for every instance.
    fn is_constant(&self) -> bool {
        match self {
            Self::Express(_, text) => {
                let is_truth = |word: &str| {
                    ["true", "false", "unknown"]
                        .iter()
                        .any(|it| it.eq_ignore_ascii_case(word))
                };
                text.words()
                    .all(|word| !word.starts_with(char::is_alphabetic) || is_truth(word))
            }
            Self::Item(_) => true,
            Self::Typed(_, inner) => inner.is_constant(),
            Self::List(items) => items.iter().all(Self::is_constant),
            Self::New(_, attributes) => attributes.iter().all(|(_, it)| it.is_constant()),
        }
    }
}

impl Evaluator<'_, '_> {
    /// The value for the old instance with this `_id`.
    pub fn value(&mut self, formula: &Formula, id: i64) -> Result<Computed> {
        Ok(match formula {
            Formula::Express(expression, text) => {
                let Some(evaluator) = &mut self.0 else {
                    return Ok(Computed::Indeterminate);
                };
                let failure = |cause| {
                    text.error(format!(
                        "no value for the instance with the _id {id}: {cause}"
                    ))
                };
                evaluator.evaluate(*expression, id)?.map_err(failure)?
            }
            Formula::Item(item) => Computed::Item(item.clone()),
            Formula::Typed(ty, inner) => match self.value(inner, id)? {
                Computed::Indeterminate => Computed::Indeterminate,
                inner => Computed::Typed(ty.clone(), Box::new(inner)),
            },
            Formula::List(items) => Computed::Aggregate(
                items
                    .iter()
                    .map(|it| self.value(it, id))
                    .collect::<Result<_>>()?,
            ),
            Formula::New(entity, formulas) => {
                let (mut attributes, mut has_data) = (Vec::new(), formula.is_constant());
                for (name, formula) in formulas {
                    let value = self.value(formula, id)?;
                    has_data |= value != Computed::Indeterminate && !formula.is_constant();
                    attributes.push((name.clone(), value));
                }
                // An instance is not made if all that it was to take from the old one is missing.
                match has_data {
                    true => Computed::Entity {
                        entities: vec![entity.clone()],
                        attributes,
                    },
                    false => Computed::Indeterminate,
                }
            }
        })
    }

    /// Whether a condition is TRUE. A step without one always applies.
    pub fn holds(&mut self, condition: Option<&Formula>, id: i64) -> Result<bool> {
        let mut value =
            condition.map_or(Ok(Computed::Logical(Some(true))), |it| self.value(it, id))?;
        while let Computed::Typed(_, inner) = value {
            value = *inner;
        }
        match (value, condition) {
            (Computed::Logical(truth), _) => Ok(truth == Some(true)),
            (Computed::Indeterminate, _) => Ok(false),
            (_, Some(Formula::Express(_, text))) => {
                Err(text.error("this condition is neither TRUE nor FALSE"))
            }
            _ => Ok(false),
        }
    }
}
