//! Puts an instance together again from its rows.
//!
//! The rows have the last word, so that whatever was edited in SQL shows.

use std::ops::Range;

use super::decode::{Decoder, Fault};
use super::{
    Aside, Destination, Finding, Part, Plan, PlanId, Plans, ProblemKind, Reason, Row, Signature,
    Slot,
};
use crate::mapping::{Mapping, TableId};
use crate::part21::number;
use crate::resolve::model::{AttributeId, EntityId};

/// All the rows of one instance, by table.
#[derive(Clone, Copy)]
pub(crate) struct StoredRows<'a>(pub &'a [(Destination, Row<'a>)]);

/// An instance as the database now has it. One value serves for a whole scan.
#[derive(Default)]
pub(crate) struct Stored {
    pub id: i64,
    pub number: i64,
    pub line: Option<i64>,
    pub section: i64,
    /// `None` if its rows were deleted and only a trace of it is left.
    pub plan: Option<PlanId>,
    /// Its row of `_type`, if that agrees with the tables that it has rows in.
    pub type_id: Option<i64>,
    /// `#1=NOTE('text')`
    pub text: String,
    /// Where in the text each attribute's value is. Omitted ones are left out.
    pub values: Vec<(AttributeId, Range<usize>)>,
    pub asides: Vec<Aside>,
    /// The values that have no Part 21 form. The text has `$` for them.
    pub faults: Vec<Finding>,
}

impl<'a> StoredRows<'a> {
    fn of(self, table: Destination) -> Row<'a> {
        self.0
            .iter()
            .find(|(found, _)| *found == table)
            .map(|&(_, rows)| rows)
            .unwrap_or_default()
    }

    fn mapped(self, table: TableId) -> Row<'a> {
        self.of(Destination::Mapped(table))
    }

    pub fn type_id(self) -> Option<i64> {
        self.of(Destination::Instance).integer(1)
    }

    fn entities(self, mapping: &Mapping) -> impl Iterator<Item = EntityId> {
        self.0.iter().filter_map(|(table, _)| match table {
            Destination::Mapped(table) => mapping.entity_of(*table),
            _ => None,
        })
    }
}

impl Stored {
    pub fn assemble(
        &mut self,
        decoder: &Decoder<'_>,
        plans: &mut Plans,
        id: i64,
        recorded: Option<PlanId>,
        rows: StoredRows<'_>,
    ) {
        let mapping = decoder.mapping;
        self.id = id;
        self.number = id - decoder.ids.start();
        self.line = rows.of(Destination::Instance).integer(2);
        self.section = rows.of(Destination::Section).integer(1).unwrap_or(0);
        self.text.clear();
        self.values.clear();
        self.faults.clear();
        self.asides.clear();
        let asides = rows.of(Destination::Aside);
        self.asides.extend(
            asides
                .cells
                .chunks(Aside::COLUMNS.len())
                .map(|cells| Aside::from_row(Row { cells, ..asides })),
        );
        (self.plan, self.type_id) = match recorded {
            Some(plan)
                if rows
                    .entities(mapping)
                    .eq(plans[plan].entities.iter().copied()) =>
            {
                (Some(plan), rows.type_id())
            }
            _ => {
                let signature = edited_signature(mapping, recorded.map(|plan| &*plans[plan]), rows);
                (
                    signature.map(|signature| plans.of_signature(mapping, signature)),
                    None,
                )
            }
        };
        if let Some(plan) = self.plan {
            self.instance(decoder, &plans[plan], rows);
        }
    }

    pub fn value(&self, attribute: AttributeId) -> Option<&str> {
        self.values
            .iter()
            .find(|(found, _)| *found == attribute)
            .map(|(_, range)| &self.text[range.clone()])
    }

    fn instance(&mut self, decoder: &Decoder<'_>, plan: &Plan, rows: StoredRows<'_>) {
        self.text.push('#');
        number::write_integer(self.number, &mut self.text);
        self.text
            .push_str(if plan.signature.complex { "=(" } else { "=" });
        for part in &plan.parts {
            self.part(decoder, part, rows);
        }
        self.text.extend(plan.signature.complex.then_some(')'));
    }

    fn part(&mut self, decoder: &Decoder<'_>, part: &Part, rows: StoredRows<'_>) {
        let (start, first_value) = (self.text.len(), self.values.len());
        self.text.extend([part.keyword.as_str(), "("]);
        // How far the text and the values reach once the omitted ones at the end are cut off.
        let mut kept = (self.text.len(), first_value);
        for (position, slot) in part.slots.iter().enumerate() {
            self.text.extend((position > 0).then_some(','));
            if self.slot(decoder, slot, part.is_written, rows) {
                kept = (self.text.len(), self.values.len());
            }
        }
        for (index, aside) in Aside::in_part(&self.asides, &part.keyword).enumerate() {
            self.text
                .extend((part.slots.len() + index > 0).then_some(','));
            self.text.push_str(aside.value.as_deref().unwrap_or("$"));
            kept = (self.text.len(), self.values.len());
        }
        if !part.is_written && kept.1 > first_value {
            kept = (self.text.len(), self.values.len());
        }
        self.text.truncate(kept.0);
        self.values.truncate(kept.1);
        self.text.push(')');
        if !part.is_written && kept.1 == first_value {
            self.text.truncate(start);
        }
    }

    /// Appends a value. Returns `false` if it stands for one that the file omitted.
    fn slot(
        &mut self,
        decoder: &Decoder<'_>,
        slot: &Slot,
        is_written: bool,
        rows: StoredRows<'_>,
    ) -> bool {
        let (mapping, attribute) = (decoder.mapping, slot.attribute);
        let map = &mapping[attribute];
        let own = rows
            .mapped(attribute.entity.into())
            .slice(map.offset..map.offset + map.storage.roles().len());
        let links = map
            .storage
            .link()
            .map(|link| rows.mapped(link.id))
            .unwrap_or_default();
        let start = self.text.len();
        if let Err(Fault(fault)) = decoder.attribute(attribute, own, links, &mut self.text) {
            self.faults.push(
                ProblemKind::InconsistentRows.with(format!("{} {fault}", mapping.path(attribute))),
            );
            self.text.replace_range(start.., "$");
        }
        let is_blank = &self.text[start..] == "$";
        let aside = self.asides.iter().find(|aside| {
            matches!(aside.reason, Reason::Misfit | Reason::Omitted)
                && aside
                    .name
                    .as_ref()
                    .is_some_and(|name| name.is(&mapping.model, attribute))
        });
        let original = aside.and_then(|aside| aside.value.as_deref());
        match original.filter(|original| {
            decoder.as_stored(attribute, original).as_deref() == Some(&self.text[start..])
        }) {
            Some(original) => self.text.replace_range(start.., original),
            None if is_blank && slot.derived => self.text.replace_range(start.., slot.blank()),
            None => {}
        }
        self.values.push((attribute, start..self.text.len()));
        !is_blank || (is_written && aside.is_none_or(|aside| aside.reason != Reason::Omitted))
    }
}

/// The type of an instance whose rows were added or deleted in SQL.
///
/// Deleting an entity's row takes its subtypes with it, as it does in their views.
fn edited_signature(
    mapping: &Mapping,
    recorded: Option<&Plan>,
    rows: StoredRows<'_>,
) -> Option<Signature> {
    let present: Vec<_> = rows.entities(mapping).collect();
    let deleted: Vec<_> = recorded
        .iter()
        .flat_map(|plan| &plan.entities)
        .filter(|entity| !present.contains(entity))
        .collect();
    let survives = |&entity: &EntityId| !deleted.iter().any(|&&gone| mapping.is_a(entity, gone));
    let entities: Vec<_> = present.iter().copied().filter(survives).collect();
    let unknown = recorded
        .iter()
        .flat_map(|plan| &plan.parts)
        .filter(|part| part.entities.is_empty());
    let unknown: Vec<_> = unknown.map(|part| part.keyword.as_str()).collect();
    (!entities.is_empty()).then(|| Signature::of_entities(mapping, &entities, &unknown))
}
