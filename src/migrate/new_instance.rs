//! An instance under the new schema, on its way into the new tables.

use crate::codec::{Aside, Part, Plan, Slot};
use crate::resolve::model::AttributeId;
use crate::sql::join;

pub(super) struct NewInstance<'p> {
    pub number: i64,
    pub plan: &'p Plan,
    /// The values of each part of the plan. They may be more or fewer than its attributes.
    pub parts: Vec<Vec<NewValue>>,
    /// The values of unknown parts, and retired ones.
    pub asides: Vec<Aside>,
    /// The old attributes whose values have been placed by name, each with its new attribute.
    pub successors: Vec<(AttributeId, AttributeId)>,
}

#[derive(Clone)]
pub(super) enum NewValue {
    /// No value went to the attribute, so it is `$`, or `*` if it is derived.
    Blank,
    /// The instance ended before the attribute in its file.
    Omitted,
    /// In Part 21 syntax.
    Text(String),
}

impl<'p> NewInstance<'p> {
    pub fn blank(number: i64, plan: &'p Plan) -> Self {
        let blanks = |part: &Part| vec![NewValue::Blank; part.slots.len()];
        let parts = plan.parts.iter().map(blanks).collect();
        Self {
            number,
            plan,
            parts,
            asides: Vec::new(),
            successors: Vec::new(),
        }
    }

    fn place(&self, attribute: AttributeId) -> Option<(usize, usize)> {
        let position = |part: &Part| part.slots.iter().position(|it| it.attribute == attribute);
        let mut parts = self.plan.parts.iter().enumerate();
        parts.find_map(|(index, part)| Some((index, position(part)?)))
    }

    pub fn get(&self, attribute: AttributeId) -> Option<&NewValue> {
        let (part, position) = self.place(attribute)?;
        self.parts[part].get(position)
    }

    /// An attribute's value, unless it has none.
    pub fn text_of(&self, attribute: AttributeId) -> Option<&str> {
        match self.get(attribute)? {
            NewValue::Text(text) if text != "$" && text != "*" => Some(text),
            _ => None,
        }
    }

    pub fn successor_of(&self, old: AttributeId) -> Option<AttributeId> {
        self.successors.iter().find(|it| it.0 == old).map(|it| it.1)
    }

    pub fn set(&mut self, attribute: AttributeId, value: NewValue) {
        if let Some((part, position)) = self.place(attribute) {
            let values = &mut self.parts[part];
            values.resize(values.len().max(position + 1), NewValue::Omitted);
            values[position] = value;
        }
    }

    /// In Part 21 syntax. Its unknown parts are empty here, as their values are among the asides.
    pub fn text(&self) -> String {
        let parts = self.plan.parts.iter().zip(&self.parts);
        let parts = join(
            parts.filter_map(|(part, values)| part_text(part, values)),
            "",
        );
        match self.plan.signature.complex {
            true => format!("#{}=({parts})", self.number),
            false => format!("#{}={parts}", self.number),
        }
    }
}

/// A part ends at the first omitted value that no written one follows.
fn part_text(part: &Part, values: &[NewValue]) -> Option<String> {
    let last = values
        .iter()
        .rposition(|it| matches!(it, NewValue::Text(_)));
    let is_kept =
        |&(at, it): &(usize, &NewValue)| Some(at) < last || !matches!(it, NewValue::Omitted);
    let texts = (values.iter().enumerate().take_while(is_kept)).map(|(at, value)| match value {
        NewValue::Text(text) => text.as_str(),
        _ => part.slots.get(at).map_or("$", Slot::blank),
    });
    (part.is_written || last.is_some()).then(|| format!("{}({})", part.keyword, join(texts, ",")))
}
