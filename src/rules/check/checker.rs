//! Applies the rules to one file after another.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::RuleSummary;
use super::reporter::Reporter;
use super::types::TypeRules;
use crate::database::files::File;
use crate::problem::ProblemKind;
use crate::reader::{Record, RecordReader};
use crate::resolve::model::Type;
use crate::rules::eval::{Evaluated, Evaluator};
use crate::rules::failures::Failures;
use crate::rules::program::{GlobalRule, Program, RuleId};
use crate::rules::value::{LayoutId, Logical, Value};
use crate::{Problem, Result};

/// Some rules run to pages, and may be broken by thousands of instances.
const MAX_TEXT: usize = 600;

pub(super) struct Checker<'a, 'r> {
    program: &'a Program,
    reader: &'a RecordReader<'r>,
    evaluator: Evaluator<'a, 'r>,
    reporter: Reporter<'a, 'r>,
    types: TypeRules<'a>,
    duties: FxHashMap<LayoutId, Rc<Duties<'a>>>,
    /// Each with the file and the instance at which it first failed.
    failures: FxHashMap<RuleId, (Failures, &'a File, Option<i64>)>,
    /// For each UNIQUE rule and hash, the values met in this file with the instance that had them.
    unique_values: FxHashMap<(RuleId, u64), Vec<(Value, i64)>>,
    summary: RuleSummary,
}

/// What is to be checked for the instances of one layout.
struct Duties<'a> {
    rules: Vec<RuleId>,
    unique_rules: Vec<RuleId>,
    /// The slots with a declared or redeclared type that has rules somewhere within it.
    typed_slots: Vec<(usize, &'a Type)>,
}

/// What a rule is being applied to.
#[derive(Clone, Copy)]
struct Place<'a, 'b> {
    file: &'a File,
    /// `None` for a global rule.
    record: Option<&'b Record>,
}

impl<'a, 'r> Checker<'a, 'r> {
    /// All of an instance's own rules count as three, and its share of the global rules as one.
    pub const WORK_PER_INSTANCE: u64 = 4;

    pub fn new(program: &'a Program, reporter: Reporter<'a, 'r>) -> Self {
        let reader = reporter.reader;
        Self {
            program,
            reader,
            evaluator: Evaluator::new(program, reader),
            reporter,
            types: TypeRules::new(program),
            duties: FxHashMap::default(),
            failures: FxHashMap::default(),
            unique_values: FxHashMap::default(),
            summary: RuleSummary {
                schema: program.mapping.model.name.clone(),
                rules: program.rules.len() as u64,
                ..RuleSummary::default()
            },
        }
    }

    pub fn file(&mut self, file: &'a File) -> Result<()> {
        self.evaluator.start_at(file.base)?;
        self.evaluator.population.is_whole = true;
        self.unique_values.clear();
        self.failures
            .values_mut()
            .for_each(|(failures, ..)| failures.start_file());
        let (reader, mut count, mut after) = (self.reader, 0, file.base - 1);
        while let ids @ &[.., last] = &self.reporter.next_instances(file, after)?[..] {
            reader.walk(file, ids, |record| self.instance(file, &record))?;
            self.reporter
                .progress(ids.len() as u64 * (Self::WORK_PER_INSTANCE - 1));
            (count, after) = (count + ids.len() as u64, last);
        }
        let rules = &self.program.global_rules;
        for rule in rules {
            self.global_rule(Place { file, record: None }, rule)?;
            self.reporter.progress(count / rules.len() as u64);
        }
        self.reporter
            .progress(count.checked_rem(rules.len() as u64).unwrap_or(count));
        Ok(())
    }

    /// Reports whatever has had to wait, and then the rules that could not be evaluated.
    pub fn finish(mut self) -> Result<RuleSummary> {
        // Freeing takes a while, and the structural checks may still have work to do meanwhile.
        self.reader.forget();
        self.reporter.finish_structure()?;
        let mut failed: Vec<_> = std::mem::take(&mut self.failures).into_iter().collect();
        failed.sort_by_key(|&(id, _)| id);
        for (id, (failures, file, number)) in failed {
            let scope = match (number, failures.count) {
                (Some(number), 1) => format!(" for #{number}"),
                (Some(number), count) => format!(" for #{number} and {} more", count - 1),
                (None, 1) => String::new(),
                (None, count) => format!(" for this file and {} more", count - 1),
            };
            let cause = failures.first_cause.unwrap_or_default();
            let account = format!("is not evaluated{scope} ({cause})");
            self.report(
                Place { file, record: None },
                ProblemKind::UnevaluatedRule,
                id,
                &account,
            )?;
        }
        Ok(self.summary)
    }

    fn instance(&mut self, file: &'a File, record: &Record) -> Result<()> {
        let place = Place {
            file,
            record: Some(record),
        };
        let layout = self.evaluator.layouts.of_record(record);
        self.evaluator.population.add(record.id, layout);
        self.summary.instances_outside_schema +=
            u64::from(self.evaluator.layouts[layout].entities.is_empty());
        let (instance, duties) = (Value::Stored(record.id, layout), self.duties(layout));
        for &rule in &duties.rules {
            if self.is_broken(place, rule, &instance, false)? {
                self.report_false(place, ProblemKind::WhereRule, rule, &instance)?;
            }
        }
        for &rule in &duties.unique_rules {
            self.unique_rule(place, rule, &instance, record.number())?;
        }
        let mut reported = Vec::new();
        for &(slot, ty) in &duties.typed_slots {
            self.typed_slot(place, &instance, slot, ty, &mut reported)?;
        }
        Ok(())
    }

    fn duties(&mut self, id: LayoutId) -> Rc<Duties<'a>> {
        let (program, layout) = (self.program, &self.evaluator.layouts[id]);
        let duties = self.duties.entry(id).or_insert_with(|| {
            let mut typed_slots = Vec::new();
            for (index, slot) in layout
                .slots
                .iter()
                .enumerate()
                .filter(|(_, it)| !it.is_derived)
            {
                let narrowed = program
                    .mapping
                    .redeclarations(&layout.entities, slot.attribute)
                    .map(|it| &it.ty);
                let types = [&program.mapping.model[slot.attribute].ty]
                    .into_iter()
                    .chain(narrowed);
                typed_slots.extend(
                    types
                        .filter(|ty| self.types.has_rules(ty))
                        .map(|ty| (index, ty)),
                );
            }
            let entities = || layout.entities.iter().map(|&entity| &program[entity]);
            Rc::new(Duties {
                rules: entities().flat_map(|it| &it.rules).copied().collect(),
                unique_rules: entities()
                    .flat_map(|it| &it.unique_rules)
                    .copied()
                    .collect(),
                typed_slots,
            })
        });
        duties.clone()
    }

    /// Applies the rules of defined types to an attribute's value. Each is reported once an instance.
    fn typed_slot(
        &mut self,
        place: Place<'a, '_>,
        instance: &Value,
        slot: usize,
        ty: &'a Type,
        reported: &mut Vec<RuleId>,
    ) -> Result<()> {
        self.evaluator.start(0);
        let value = self.evaluator.slot(instance, slot);
        let value =
            value.or_else(|stop| self.evaluator.cause(*stop).map(|_| Value::Indeterminate))?;
        let is_damaged = self.evaluator.has_read_damage();
        let mut pending = vec![(ty, value)];
        while let Some((rules, part)) = self.types.next(&mut pending, &self.evaluator) {
            for &rule in rules.iter() {
                // Damage in one element does not excuse the others.
                let is_damaged = is_damaged && part.as_aggregate().is_some();
                if !reported.contains(&rule) && self.is_broken(place, rule, &part, is_damaged)? {
                    reported.push(rule);
                    let attribute = instance
                        .layout()
                        .map(|it| self.evaluator.layouts[it].slots[slot].attribute);
                    let name = attribute.map_or("", |it| &self.program.mapping.model[it].name);
                    let account = format!("fails with {} in {name}", self.evaluator.show(&part));
                    self.report(place, ProblemKind::WhereRule, rule, &account)?;
                }
            }
        }
        Ok(())
    }

    fn unique_rule(
        &mut self,
        place: Place<'a, '_>,
        rule: RuleId,
        instance: &Value,
        number: i64,
    ) -> Result<()> {
        let values = self.evaluate_for(place, rule, instance, false)?;
        // With a `?` among them there is no hash, and nothing to compare.
        let Some(hash) = values.identity_hash() else {
            return Ok(());
        };
        let known = self.unique_values.entry((rule, hash)).or_default();
        let Some(&(_, first)) = known.iter().find(|(it, _)| it.same(&values).is_true()) else {
            known.push((values, number));
            return Ok(());
        };
        let account = format!(
            "fails with {}, which #{first} has too",
            self.evaluator.show(&values)
        );
        self.report(place, ProblemKind::Unique, rule, &account)
    }

    /// Its statements run once for all its clauses, unless they fail.
    fn global_rule(&mut self, place: Place<'a, '_>, rule: &GlobalRule) -> Result<()> {
        let mut has_read_damage = None;
        for &clause in &rule.clauses {
            let condition = &self.program[clause].condition;
            let value = self.attempt(place, clause, |evaluator| {
                let is_damaged = match has_read_damage {
                    Some(is_damaged) => is_damaged,
                    None => evaluator
                        .start_global_rule(rule.routine)
                        .map(|()| evaluator.has_read_damage())?,
                };
                has_read_damage = Some(is_damaged);
                evaluator.resume(is_damaged);
                evaluator.evaluate(condition)
            })?;
            if self.is_soundly_false(&value) {
                self.report_false(
                    place,
                    ProblemKind::GlobalRule,
                    clause,
                    &Value::Indeterminate,
                )?;
            }
        }
        Ok(())
    }

    fn is_broken(
        &mut self,
        place: Place<'a, '_>,
        rule: RuleId,
        subject: &Value,
        is_damaged: bool,
    ) -> Result<bool> {
        let value = self.evaluate_for(place, rule, subject, is_damaged)?;
        Ok(self.is_soundly_false(&value))
    }

    /// A FALSE that rests on a structural problem is that problem over again, so it is only counted.
    fn is_soundly_false(&mut self, value: &Value) -> bool {
        let (is_false, is_damaged) = (
            value.truth() == Logical::False,
            self.evaluator.has_read_damage(),
        );
        self.summary.caused_by_damage += u64::from(is_false && is_damaged);
        is_false && !is_damaged
    }

    fn evaluate_for(
        &mut self,
        place: Place<'a, '_>,
        id: RuleId,
        subject: &Value,
        is_damaged: bool,
    ) -> Result<Value> {
        let rule = &self.program[id];
        self.attempt(place, id, |evaluator| {
            evaluator.start(rule.frame_size);
            evaluator.resume(is_damaged);
            evaluator.set_self(subject.clone());
            evaluator.evaluate(&rule.condition)
        })
    }

    /// The result of `evaluate`, or `?` if it fails or the rule has been given up.
    fn attempt(
        &mut self,
        place: Place<'a, '_>,
        rule: RuleId,
        evaluate: impl FnOnce(&mut Evaluator<'a, 'r>) -> Evaluated,
    ) -> Result<Value> {
        if self
            .failures
            .get_mut(&rule)
            .is_some_and(|(failures, ..)| !failures.allows_attempt())
        {
            return Ok(Value::Indeterminate);
        }
        evaluate(&mut self.evaluator).or_else(|stop| {
            let first = || {
                (
                    Failures::default(),
                    place.file,
                    place.record.map(Record::number),
                )
            };
            let (failures, ..) = self.failures.entry(rule).or_insert_with(first);
            failures
                .record(&self.evaluator, *stop)
                .map(|()| Value::Indeterminate)
        })
    }

    fn report_false(
        &mut self,
        place: Place<'a, '_>,
        kind: ProblemKind,
        rule: RuleId,
        subject: &Value,
    ) -> Result<()> {
        let account = match self.evaluator.explain(&self.program[rule], subject)? {
            values if values.is_empty() => "fails".to_owned(),
            values => format!("fails with {values}"),
        };
        self.report(place, kind, rule, &account)
    }

    fn report(
        &mut self,
        place: Place<'a, '_>,
        kind: ProblemKind,
        id: RuleId,
        account: &str,
    ) -> Result<()> {
        let name = &self.program[id].name;
        let text = self.summary.texts.entry(name.clone()).or_insert_with(|| {
            let text = self.program.text(self.program[id].text);
            match text.char_indices().nth(MAX_TEXT) {
                Some((end, _)) => format!("{}...", &text[..end]),
                None => text,
            }
        });
        let problem = Problem {
            file: place.file.name.clone(),
            line: place.record.and_then(|record| record.line),
            step_id: place.record.map(Record::number),
            kind: kind.name(),
            rule: Some(name.clone()),
            message: format!("{name} {account}: {text}"),
        };
        self.reporter.problem(place.file, problem)
    }
}
