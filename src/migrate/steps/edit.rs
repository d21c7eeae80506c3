//! The steps that change an instance's values, once those have their places under the new schema.

use super::compile::{Action, EntityStep};
use super::formula::Formula;
use super::removal::computed;
use super::reshape::Reshaper;
use super::values::ValueWriter;
use crate::Result;
use crate::codec::{Aside, Reason, Slot};
use crate::mapping::Shape;
use crate::migrate::new_instance::{NewInstance, NewValue};
use crate::migrate::renames::{Assignment, Snippet};
use crate::reader::{Datum, LoneValue, Record};
use crate::resolve::model::AttributeId;
use crate::rules::Computed;

/// The editing of one instance.
struct Edit<'e, 'p, 'a, 'r> {
    reshaper: &'e mut Reshaper<'a, 'r>,
    record: &'e Record,
    instance: &'e mut NewInstance<'p>,
    /// The new attributes that a `set` has decided, which later lines leave alone.
    settled: Vec<AttributeId>,
}

impl Reshaper<'_, '_> {
    pub fn edit(&mut self, record: &Record, instance: &mut NewInstance<'_>) -> Result<()> {
        let steps = self.steps;
        let mut edit = Edit {
            reshaper: self,
            record,
            instance,
            settled: Vec::new(),
        };
        edit.map_items()?;
        if edit.reshaper.removals.affect(record) {
            edit.replace_references()?;
            edit.replace_references_of_unknown_parts()?;
        }
        for step in steps.of_entities.iter().filter(|it| record.is_a(it.entity)) {
            match &step.action {
                Action::Assign {
                    kind,
                    name,
                    value,
                    reads,
                } => edit.assign(step, *kind, name, value, reads)?,
                &Action::DropValue(attribute) => {
                    let successor = edit.instance.successor_of(attribute);
                    let is_settled = successor.is_some_and(|it| edit.settled.contains(&it));
                    if !is_settled && edit.reshaper.applies(step, record)? {
                        edit.drop_value(step.line, attribute)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl<'a> Edit<'_, '_, 'a, '_> {
    fn assign(
        &mut self,
        step: &EntityStep,
        kind: Assignment,
        name: &str,
        formula: &Formula,
        reads: &[AttributeId],
    ) -> Result<()> {
        let new = &self.reshaper.steps.correspondence.new.model;
        let slots = self.instance.plan.slots().filter(|it| !it.derived);
        let Some(slot) = slots
            .filter(|it| new[it.attribute].name.eq_ignore_ascii_case(name))
            .last()
        else {
            return Ok(());
        };
        let is_open = match kind {
            Assignment::Add => true,
            _ if self.settled.contains(&slot.attribute) => false,
            Assignment::Default => self.instance.text_of(slot.attribute).is_none(),
            Assignment::Set => true,
        };
        if !is_open || !self.reshaper.applies(step, self.record)? {
            return Ok(());
        }
        let mut value = self.reshaper.evaluator.value(formula, self.record.id)?;
        match kind {
            Assignment::Set => self.settled.push(slot.attribute),
            Assignment::Default => {}
            Assignment::Add => {
                let present = self.value_of(slot.attribute).map(|it| computed(it.get()));
                value = Computed::Aggregate(present.into_iter().chain([value]).collect());
            }
        }
        self.replace(step.line, slot, value)?;
        // A value with no place of its own has found one through this step, so it is not retired.
        for &read in reads {
            if self.instance.successor_of(read).is_none() {
                self.drop_value(step.line, read)?;
            }
        }
        Ok(())
    }

    fn drop_value(&mut self, line: usize, attribute: AttributeId) -> Result<()> {
        let (old, instance) = (self.reshaper.steps.correspondence.old, &mut *self.instance);
        let dropped = match instance.successor_of(attribute) {
            Some(new) => {
                let text = instance.text_of(new).map(str::to_owned);
                text.inspect(|_| instance.set(new, NewValue::Blank))
            }
            None => {
                // This migration's value comes before any that an earlier one retired.
                let has_name = |it: &Aside| {
                    it.name
                        .as_ref()
                        .is_some_and(|it| it.is(&old.model, attribute))
                };
                let position = instance
                    .asides
                    .iter()
                    .position(|it| it.reason == Reason::Retired && has_name(it));
                position.and_then(|it| instance.asides.remove(it).value)
            }
        };
        let (journal, name) = (&mut self.reshaper.journal, &old[attribute].name);
        dropped.map_or(Ok(()), |it| journal.value(line, self.record, name, &it))
    }

    fn replace_references(&mut self) -> Result<()> {
        for slot in self.instance.plan.slots() {
            if let Some(value) = self.value_of(slot.attribute)
                && let Some(line) = self.reshaper.removals.line_behind(value.get())
            {
                self.replace(line, slot, computed(value.get()))?;
            }
        }
        Ok(())
    }

    /// An instance that the new schema does not know is exported too, so it should not dangle.
    fn replace_references_of_unknown_parts(&mut self) -> Result<()> {
        for index in 0..self.instance.asides.len() {
            let Aside {
                reason: Reason::Unknown,
                place: Some((_, position)),
                name,
                value: Some(text),
            } = &self.instance.asides[index]
            else {
                continue;
            };
            let value = self.parse(text);
            let is_nested = value
                .get()
                .items()
                .any(|it| matches!(it, Datum::Aggregate(_)));
            if let Some(line) = self
                .reshaper
                .removals
                .line_behind(value.get())
                .filter(|_| !is_nested)
            {
                let name = name
                    .as_ref()
                    .map_or_else(|| position.to_string(), |it| it.attribute.clone());
                self.reshaper
                    .journal
                    .value(line, self.record, &name, text)?;
                let (is_list, value) = (
                    text.starts_with('('),
                    self.reshaper.removals.substitute(computed(value.get())),
                );
                self.instance.asides[index].value =
                    Some(self.written(line, |it| it.without_type(value, is_list))?);
            }
        }
        Ok(())
    }

    fn map_items(&mut self) -> Result<()> {
        let steps = self.reshaper.steps;
        for slot in self
            .instance
            .plan
            .slots()
            .filter(|_| !steps.maps.is_empty())
        {
            if let Some(&(from, to)) = self
                .instance
                .successors
                .iter()
                .find(|it| it.1 == slot.attribute)
                && steps.may_map(from)
                && let Some(mut value) = self.value_of(to).map(|it| computed(it.get()))
                && let Some(line) = self.map_in(&mut value, steps.correspondence.shapes(from, to))
            {
                self.replace(line, slot, value)?;
            }
        }
        Ok(())
    }

    /// Maps the items in a value with these old and new shapes, and gives a line that changed one.
    fn map_in(&self, value: &mut Computed, (from, to): (Shape<'_>, Shape<'_>)) -> Option<usize> {
        let steps = self.reshaper.steps;
        let (old, new) = (steps.correspondence.old, steps.correspondence.new);
        match (value, old.innermost(from).1, new.innermost(to).1) {
            (Computed::Aggregate(items), ..) => items
                .iter_mut()
                .filter_map(|it| self.map_in(it, (from, to)))
                .min(),
            (Computed::Typed(name, inner), from, _) => {
                let ty = new.model.type_named(name)?;
                let from = match from {
                    Shape::Select(_) => old.shape_of(steps.correspondence.former_type(ty)?),
                    plain => plain,
                };
                self.map_in(inner, (from, new.shape_of(ty)))
            }
            (Computed::Item(item), Shape::Enumeration(from), Shape::Enumeration(to)) => {
                // A fallback is for an item that the old schema had. Any other was wrong already.
                let is_lost = from.items.contains(item) && !to.items.contains(item);
                let maps = steps
                    .maps
                    .iter()
                    .filter(|it| std::ptr::eq(it.enumeration, from));
                let (mapped, line) = maps
                    .filter(|it| self.reshaper.is_in_scope(it.line))
                    .find_map(|map| {
                        let pair = |old| map.pairs.iter().find(|it| it.0.as_ref() == old);
                        let (_, mapped) = pair(Some(item)).or(pair(None).filter(|_| is_lost))?;
                        Some((mapped, map.line))
                    })?;
                item.clone_from(mapped);
                Some(line)
            }
            _ => None,
        }
    }

    /// Gives an attribute a value, and notes the one that it replaces.
    fn replace(&mut self, line: usize, slot: &Slot, value: Computed) -> Result<()> {
        let value = self.reshaper.removals.substitute(value);
        let text = self.written(line, |writer| writer.attribute(&value, slot))?;
        let before = self.instance.text_of(slot.attribute).unwrap_or("$");
        if text != before {
            let name = &self.reshaper.steps.correspondence.new[slot.attribute].name;
            self.reshaper
                .journal
                .value(line, self.record, name, before)?;
        }
        self.instance.set(slot.attribute, NewValue::Text(text));
        Ok(())
    }

    /// Writes a value for a line, and notes the instances that this creates.
    fn written(
        &mut self,
        line: usize,
        write: impl FnOnce(&mut ValueWriter<'a>) -> Result<String, String>,
    ) -> Result<String> {
        let Reshaper {
            writer,
            journal,
            steps,
            ..
        } = &mut *self.reshaper;
        let known = writer.created.len();
        let text = write(writer).map_err(|it| Snippet::of(&steps.lines[line]).error(it))?;
        for created in &writer.created[known..] {
            journal.creation(line, created.id, &created.plan.label)?;
        }
        Ok(text)
    }

    fn value_of(&self, attribute: AttributeId) -> Option<LoneValue> {
        self.instance.text_of(attribute).map(|it| self.parse(it))
    }

    fn parse(&self, text: &str) -> LoneValue {
        LoneValue::parse(
            self.reshaper.steps.correspondence.new,
            text,
            self.record.base,
        )
    }
}
