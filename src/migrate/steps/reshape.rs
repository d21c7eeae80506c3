//! The state of applying steps, and the steps that decide whether an instance stays, and as what.
//!
//! All removals are settled first, since any instance may refer to one that goes.

use rustc_hash::FxHashSet;

use super::compile::{Action, EntityStep, Steps, Substitute};
use super::counts::{LineCount, count_steps};
use super::formula::Evaluator;
use super::journal::Journal;
use super::removal::{Removals, computed};
use super::values::{Created, ValueWriter};
use crate::Result;
use crate::codec::Signature;
use crate::migrate::reading::Reading;
use crate::reader::{Record, RecordReader};
use crate::rules::Computed;

pub(in crate::migrate) struct Reshaper<'a, 'r> {
    pub(super) steps: &'a Steps<'a>,
    pub(super) reader: &'a RecordReader<'r>,
    pub(super) evaluator: Evaluator<'a, 'r>,
    pub(super) journal: Journal<'a>,
    pub(super) removals: Removals,
    pub(super) writer: ValueWriter<'a>,
    /// That of the current file.
    pub(super) reading: Reading,
}

impl<'a, 'r> Reshaper<'a, 'r> {
    /// `version` is the row of `_schema` that the migration leads to.
    pub fn new(steps: &'a Steps<'a>, reader: &'a RecordReader<'r>, version: i64) -> Self {
        Self {
            steps,
            reader,
            evaluator: steps.compiler.evaluator(reader),
            journal: Journal::new(reader.tables.connection, &steps.lines, version),
            removals: Removals::default(),
            writer: ValueWriter {
                correspondence: steps.correspondence,
                base: 0,
                last_id: 0,
                created: Vec::new(),
            },
            reading: Reading::Usual,
        }
    }

    pub fn counts(self) -> Result<Vec<LineCount>> {
        count_steps(
            self.reader.tables.connection,
            self.steps,
            &self.journal.into_ids(),
        )
    }

    /// It grows whenever a step touches an instance.
    pub fn change_count(&self) -> u64 {
        self.journal.entries
    }

    pub fn take_created(&mut self) -> Vec<Created> {
        std::mem::take(&mut self.writer.created)
    }

    pub fn is_removed(&self, id: i64) -> bool {
        self.removals.0.contains_key(&id)
    }

    pub(super) fn is_in_scope(&self, line: usize) -> bool {
        match self.reading {
            Reading::Usual => true,
            Reading::AlreadyNew => !self.steps.lines[line].is_built_in,
            Reading::ByPosition => false,
        }
    }

    /// The first of the `wanted` steps that applies to an instance.
    fn first(
        &mut self,
        record: &Record,
        wanted: impl Fn(&EntityStep) -> bool,
    ) -> Result<Option<&'a EntityStep>> {
        for step in self.steps.of_entities.iter().filter(|it| wanted(it)) {
            if self.applies(step, record)? {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    pub(super) fn applies(&mut self, step: &EntityStep, record: &Record) -> Result<bool> {
        Ok(record.is_a(step.entity)
            && self.is_in_scope(step.line)
            && self.evaluator.holds(step.condition.as_ref(), record.id)?)
    }

    /// Removes an instance if the first step that decides its fate says so, and tells whether it did.
    pub(super) fn remove_if_due(&mut self, record: &Record) -> Result<bool> {
        let leaves = record.ty.leaves(self.steps.correspondence.old);
        let decides = |it: &EntityStep| match it.action {
            Action::Turn(_) => leaves.contains(&it.entity),
            _ => matches!(it.action, Action::Remove(_)),
        };
        let Some(EntityStep {
            line,
            action: Action::Remove(substitute),
            ..
        }) = self.first(record, decides)?
        else {
            return Ok(false);
        };
        let value = match substitute {
            Substitute::Nothing => None,
            Substitute::Contents(attribute) => record
                .value(*attribute)
                .map(|it| self.without_lost_types(computed(it))),
            Substitute::Value(formula) => Some(self.evaluator.value(formula, record.id)?),
        };
        self.remove(*line, record, value.unwrap_or(Computed::Indeterminate))?;
        Ok(true)
    }

    fn remove(&mut self, line: usize, record: &Record, substitute: Computed) -> Result<()> {
        self.removals.0.insert(record.id, (line, substitute));
        self.journal.instance(line, record)
    }

    /// Leaves out the values of a select whose types the new schema does not have.
    fn without_lost_types(&self, value: Computed) -> Computed {
        match value {
            Computed::Typed(name, _) if self.writer.new_type(&name).is_none() => {
                Computed::Indeterminate
            }
            Computed::Aggregate(items) => Computed::Aggregate(
                items
                    .into_iter()
                    .map(|it| self.without_lost_types(it))
                    .collect(),
            ),
            other => other,
        }
    }

    /// Follows references backwards from the instances that nothing replaces, and applies `prune`.
    /// `pending` are the removed instances to start from. It gives those that it removes too.
    pub(super) fn prune(&mut self, mut pending: Vec<i64>) -> Result<Vec<i64>> {
        let prunes = |it: &EntityStep| matches!(it.action, Action::Prune);
        if !self.steps.of_entities.iter().any(prunes) {
            return Ok(Vec::new());
        }
        let (mut followed, mut pruned) = (FxHashSet::default(), Vec::new());
        while let Some(id) = pending.pop() {
            if !self.removals.is_replaced_by_nothing(id) || !followed.insert(id) {
                continue;
            }
            for referrer in self.reader.referrers(id, None)?.iter() {
                if let Some(record) = self
                    .reader
                    .get(referrer.id)?
                    .filter(|it| !self.is_removed(it.id))
                    && let Some(step) = self.first(&record, prunes)?
                    && self.removals.leave_empty(&record)
                {
                    self.remove(step.line, &record, Computed::Indeterminate)?;
                    pruned.push(record.id);
                }
                pending.extend(self.is_removed(referrer.id).then_some(referrer.id));
            }
        }
        Ok(pruned)
    }

    /// An instance's new type, if a step turns it. Each part of a complex one can be turned.
    pub fn turn(&mut self, record: &Record) -> Result<Option<Signature>> {
        let correspondence = self.steps.correspondence;
        let turns =
            |it: &EntityStep| matches!(it.action, Action::Turn(_)) && record.is_a(it.entity);
        if !self.steps.of_entities.iter().any(turns) {
            return Ok(None);
        }
        let unknown = record.ty.parts.iter().filter(|it| it.entities.is_empty());
        let mut keywords = Vec::from_iter(unknown.map(|it| it.keyword.clone()));
        let changes = self.change_count();
        for leaf in record.ty.leaves(correspondence.old) {
            keywords.push(
                match self.first(record, |it| turns(it) && it.entity == leaf)? {
                    Some(&EntityStep {
                        line,
                        action: Action::Turn(target),
                        ..
                    }) => {
                        self.journal.instance(line, record)?;
                        correspondence.new.model[target].name.clone()
                    }
                    _ => correspondence.keyword(&correspondence.old.model[leaf].name),
                },
            );
        }
        let entity = |keyword: &str| correspondence.new.model.entity_named(keyword);
        let entities = Vec::from_iter(keywords.iter().filter_map(|it| entity(it)));
        let unknown = Vec::from_iter(
            keywords
                .iter()
                .map(String::as_str)
                .filter(|it| entity(it).is_none()),
        );
        let signature = || Signature::of_entities(correspondence.new, &entities, &unknown);
        Ok((self.change_count() > changes).then(signature))
    }
}
