//! Finds what a broken rule read, by evaluating it again, and writes values for people.

use super::{Evaluated, Evaluator};
use crate::Result;
use crate::problem::excerpt;
use crate::resolve::model::EntityId;
use crate::rules::program::{Query, Role, RoutineId, Rule, SelectorId};
use crate::rules::value::{LayoutId, Logical, Value};

/// How many values a message gives, and how many elements of each.
const MAX_SHOWN: usize = 8;
const MAX_ELEMENTS: usize = 6;

/// A rule may read millions of values, of which only the first are worth keeping.
const MAX_NOTES: usize = 64;

pub(super) struct Notes {
    /// The instance whose attributes go by their bare names.
    subject: Value,
    entries: Vec<Note>,
}

struct Note {
    topic: Topic,
    label: String,
    /// The first few, for the matches of a QUERY. Otherwise there is one.
    values: Vec<Value>,
    count: usize,
}

/// In the order in which a message gives them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    OwnAttribute,
    /// The matches of the QUERY at this address.
    Matches(*const Query),
    Result,
    OtherAttribute,
}

impl Evaluator<'_, '_> {
    /// What a rule that has just been found FALSE reads, as `Name = 'x', Height = ?`.
    pub fn explain(&mut self, rule: &Rule, subject: &Value) -> Result<String> {
        self.resume(false);
        self.notes = Some(Notes {
            subject: subject.clone(),
            entries: Vec::new(),
        });
        for &(name, slot) in &rule.variables {
            self.note(
                Topic::Result,
                |it| it.program[name].to_owned(),
                &self.stack[slot].clone(),
            );
        }
        // Without remembered results it may pass a limit, and the notes so far must then do.
        let outcome = self.evaluate(&rule.condition);
        let mut entries = self
            .notes
            .take()
            .map_or_else(Vec::new, |notes| notes.entries);
        if let Err(stop) = outcome {
            self.cause(*stop)?;
        }
        entries.sort_by_key(|note| match note.topic {
            Topic::Matches(_) => Topic::Matches(std::ptr::null()),
            topic => topic,
        });
        let shown = entries.iter().take(MAX_SHOWN).map(|note| {
            format!(
                "{} = {}",
                note.label,
                self.show_list(&note.values, note.count, MAX_ELEMENTS)
            )
        });
        Ok(shown.collect::<Vec<_>>().join(", "))
    }

    /// Notes are taken in the rule itself, and in the functions that it calls directly.
    fn note(&mut self, topic: Topic, label: impl FnOnce(&Self) -> String, value: &Value) {
        if self.depth > 1 || self.count_notes() >= MAX_NOTES {
            return;
        }
        let label = label(self);
        if let Some(notes) = &mut self.notes
            && notes.entries.iter().all(|it| it.label != label)
        {
            notes.entries.push(Note {
                topic,
                label,
                values: vec![value.clone()],
                count: 1,
            });
        }
    }

    pub(super) fn count_notes(&self) -> usize {
        self.notes.as_ref().map_or(0, |notes| notes.entries.len())
    }

    /// Whether a call from here is noted. It is then made in earnest, and not answered from memory.
    #[inline]
    pub(super) fn notes_calls(&self) -> bool {
        self.notes.is_some() && self.depth == 0
    }

    pub(super) fn call_and_note(&mut self, id: RoutineId, base: usize) -> Evaluated {
        let arguments = self.stack[base..].to_vec();
        let result = self.call(id, base)?;
        let label = |it: &Self| {
            format!(
                "{}({})",
                it.program[id].name,
                it.show_list(&arguments, arguments.len(), 2)
            )
        };
        // A test's result follows from the rule's text.
        if !matches!(result, Value::Logical(..)) && !self.program[id].name.is_empty() {
            self.note(Topic::Result, label, &result);
        }
        Ok(result)
    }

    pub(super) fn note_attribute(&mut self, owner: &Value, selector: SelectorId, value: &Value) {
        let name = &self.program[self.program[selector].name];
        if self
            .notes
            .as_ref()
            .is_some_and(|notes| notes.subject.same(owner).is_true())
        {
            self.note(Topic::OwnAttribute, |_| name.to_owned(), value);
        } else if let Value::Stored(..) = owner {
            self.note(
                Topic::OtherAttribute,
                |it| format!("{}.{name}", it.show(owner)),
                value,
            );
        }
    }

    pub(super) fn note_users(&mut self, used: &Value, role: Option<Role>, users: &Value) {
        let label = |it: &Self| {
            let model = &it.program.mapping.model;
            let role =
                role.map(|it| format!("{}.{}", model[it.entity].name, model[it.attribute].name));
            format!("USEDIN({}, '{}')", it.show(used), role.unwrap_or_default())
        };
        if self.depth == 0 {
            self.note(Topic::Result, label, users);
        }
    }

    pub(super) fn note_population(&mut self, entity: EntityId, instances: &Value) {
        self.note(
            Topic::Result,
            |it| it.program.mapping.model[entity].name.clone(),
            instances,
        );
    }

    /// Notes an element that a QUERY selects. What its condition read, which is all past the first
    /// `earlier` notes, is kept only for the first such element.
    pub(super) fn note_element(&mut self, query: &Query, earlier: usize, selected: Option<&Value>) {
        let (topic, program) = (Topic::Matches(query), self.program);
        let Some(notes) = &mut self.notes else {
            return;
        };
        let known = notes.entries[..earlier]
            .iter()
            .position(|note| note.topic == topic);
        match (selected.filter(|_| self.depth == 0), known) {
            (Some(element), None) => {
                let (label, values) = (program[query.name].to_owned(), vec![element.clone()]);
                notes.entries.insert(
                    earlier,
                    Note {
                        topic,
                        label,
                        values,
                        count: 1,
                    },
                );
                return;
            }
            (Some(element), Some(position)) => {
                let note = &mut notes.entries[position];
                note.count += 1;
                note.values
                    .extend((note.count <= MAX_ELEMENTS).then(|| element.clone()));
            }
            (None, _) => {}
        }
        notes.entries.truncate(earlier);
    }

    /// A value much as Part 21 writes it, but cut short.
    pub fn show(&self, value: &Value) -> String {
        self.show_within(value, MAX_ELEMENTS)
    }

    /// `room` shrinks with each level, which bounds the whole text.
    fn show_within(&self, value: &Value, room: usize) -> String {
        match value {
            Value::Indeterminate => "?".to_owned(),
            Value::Logical(Logical::True, _) => "TRUE".to_owned(),
            Value::Logical(Logical::False, _) => "FALSE".to_owned(),
            Value::Logical(Logical::Unknown, _) => "UNKNOWN".to_owned(),
            Value::Integer(integer, _) => integer.to_string(),
            Value::Real(real, _) => format!("{real:?}"),
            Value::Text(text, _) => format!("'{}'", excerpt(text).replace('\'', "''")),
            Value::Binary(bits, _) => format!("%{}", excerpt(bits)),
            Value::Item(item, _) => format!(".{}.", self.program[*item].to_ascii_uppercase()),
            Value::Stored(id, _) => format!(
                "#{}",
                id - self.reader.file_of(*id).map_or(0, |file| file.base)
            ),
            Value::Constructed(instance) => {
                let name = self.leaf_names(instance.layout).join("+");
                format!(
                    "{name}({})",
                    self.show_list(&instance.values, instance.values.len(), room + 1)
                )
            }
            Value::Aggregate(elements, _) => {
                format!("({})", self.show_list(elements, elements.len(), room))
            }
        }
    }

    fn show_list(&self, values: &[Value], count: usize, room: usize) -> String {
        let inner_room = if count == 1 {
            room.min(MAX_ELEMENTS)
        } else {
            room.saturating_sub(2)
        };
        let shown: Vec<_> = values
            .iter()
            .take(room)
            .map(|it| self.show_within(it, inner_room))
            .collect();
        match (count - shown.len(), shown.is_empty()) {
            (0, _) => shown.join(", "),
            (_, true) => "...".to_owned(),
            (more, false) => format!("{} and {more} more", shown.join(", ")),
        }
    }

    /// The entities of a layout that are not supertypes of others.
    pub fn leaf_names(&self, layout: LayoutId) -> Vec<&str> {
        let (mapping, entities) = (&self.program.mapping, &self.layouts[layout].entities);
        let is_leaf = |entity| {
            !entities
                .iter()
                .any(|&other| other != entity && mapping.is_a(other, entity))
        };
        let leaves = entities.iter().filter(|&&entity| is_leaf(entity));
        leaves
            .map(|&entity| mapping.model[entity].name.as_str())
            .collect()
    }
}
