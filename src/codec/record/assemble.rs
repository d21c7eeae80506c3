//! Puts an instance together from its rows.
//!
//! The rows have the last word, so that whatever was edited in SQL shows.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::datum::{Node, Tree};
use super::decode::Decoder;
use super::instance::{IrregularPart, Irregularities, Record, RecordType};
use super::parse::parse;
use crate::codec::aside::{Aside, Reason};
use crate::codec::encode::Encoder;
use crate::codec::numbers::{NumberMap, Targets};
use crate::codec::plan::{Part, Plan, PlanId, Plans, Signature, Slot};
use crate::codec::rows::{Cell, Destination, Row, Rows};
use crate::mapping::{Mapping, Shape, SqlType, Storage, TableId};
use crate::part21::Parser;
use crate::problem::ProblemKind;
use crate::resolve::model::{AttributeId, EntityId};

/// All the rows of one instance.
#[derive(Default)]
pub(crate) struct InstanceRows<'a> {
    instance: Row<'a>,
    section: Row<'a>,
    asides: Row<'a>,
    mapped: Vec<(TableId, Row<'a>)>,
    /// Entities of its recorded type that have no attributes, and in whose tables it is known to be.
    pub implied: &'a [EntityId],
}

/// Makes records, and remembers their types.
pub(crate) struct Assembler<'a> {
    mapping: &'a Mapping,
    pub plans: Plans,
    /// By [`PlanId`].
    types: Vec<Option<Rc<RecordType>>>,
}

/// Fills in the values of one record.
struct Filler<'a> {
    decoder: Decoder<'a, 'a>,
    rows: &'a InstanceRows<'a>,
    irregularities: Irregularities,
}

impl<'a> InstanceRows<'a> {
    pub fn clear(&mut self) {
        (self.instance, self.section, self.asides, self.implied) = Default::default();
        self.mapped.clear();
    }

    /// Adds all its rows in one table.
    #[inline]
    pub fn add(&mut self, table: Destination, rows: Row<'a>) {
        match table {
            Destination::Mapped(table) => self.mapped.push((table, rows)),
            Destination::Instance => self.instance = rows,
            Destination::Section => self.section = rows,
            Destination::Aside => self.asides = rows,
            Destination::Problem | Destination::Fragment => {}
        }
    }

    #[inline]
    fn mapped(&self, table: TableId) -> Row<'a> {
        let found = self.mapped.iter().find(|(found, _)| *found == table);
        found.map(|&(_, rows)| rows).unwrap_or_default()
    }

    /// What its row of `_instance` gives as its type.
    #[inline]
    pub fn type_id(&self) -> Option<i64> {
        self.instance.integer(1)
    }

    /// The entities whose rows were read, which leaves out the implied ones.
    fn read_entities(&self, mapping: &Mapping) -> impl Iterator<Item = EntityId> {
        (self.mapped.iter()).filter_map(|&(table, _)| mapping.entity_of(table))
    }

    #[inline]
    fn asides(&self) -> Vec<Aside> {
        let all = self.asides;
        if all.cells.is_empty() {
            return Vec::new();
        }
        let rows = all.cells.chunks(Aside::COLUMNS.len());
        rows.map(|cells| Aside::from_row(Row { cells, ..all }))
            .collect()
    }
}

impl<'a> Assembler<'a> {
    pub fn new(mapping: &'a Mapping, plans: Plans) -> Self {
        Self {
            mapping,
            plans,
            types: Vec::new(),
        }
    }

    /// A record for [`Self::assemble`] to fill. One can serve for a whole scan.
    pub fn blank(&mut self) -> Record {
        let plan = self.plans.of_signature(self.mapping, no_parts());
        Record {
            id: 0,
            base: 0,
            line: None,
            section: 0,
            ty: self.record_type(plan),
            type_id: None,
            tree: Rc::default(),
            values: Default::default(),
            irregularities: None,
        }
    }

    /// `file` is the ids that its file owns, and `recorded` the plan of its type in `_instance`.
    pub fn assemble(
        &mut self,
        record: &mut Record,
        file: &RangeInclusive<i64>,
        id: i64,
        recorded: Option<PlanId>,
        rows: &InstanceRows<'_>,
    ) {
        let (plan, agrees) = self.actual_plan(recorded, rows);
        record.id = id;
        record.base = *file.start();
        record.line = rows.instance.integer(2);
        record.section = rows.section.integer(1).unwrap_or(0);
        record.ty = self.record_type(plan);
        record.type_id = rows.type_id().filter(|_| agrees);
        let tree = Rc::make_mut(&mut record.tree);
        tree.clear();
        let opened = tree.open();
        let mut filler = Filler {
            decoder: Decoder {
                mapping: self.mapping,
                ids: file,
                tree,
            },
            rows,
            irregularities: Irregularities {
                asides: rows.asides(),
                ..Irregularities::default()
            },
        };
        for (position, part) in record.ty.parts.iter().enumerate() {
            if let Some(irregular) = filler.part(part) {
                filler.irregularities.parts.push((position, irregular));
            }
        }
        let found = filler.irregularities;
        let is_regular =
            found.asides.is_empty() && found.faults.is_empty() && found.parts.is_empty();
        record.irregularities = (!is_regular).then(|| Box::new(found));
        record.values = tree.close(opened);
    }

    /// The type that an instance's rows give it, and whether that is the `recorded` one.
    pub fn actual_plan(
        &mut self,
        recorded: Option<PlanId>,
        rows: &InstanceRows<'_>,
    ) -> (PlanId, bool) {
        let (mapping, plans) = (self.mapping, &mut self.plans);
        let agrees = |&plan: &PlanId| {
            let plan = &plans[plan];
            let count = rows
                .read_entities(mapping)
                .try_fold(rows.implied.len(), |count, entity| {
                    plan.is_a(entity).then_some(count + 1)
                });
            count == Some(plan.entities.len())
        };
        if let Some(plan) = recorded.filter(agrees) {
            return (plan, true);
        }
        let signature = edited_signature(mapping, recorded.map(|plan| &*plans[plan]), rows);
        (plans.of_signature(mapping, signature), false)
    }

    pub fn record_type(&mut self, plan: PlanId) -> Rc<RecordType> {
        let index = plan.0 as usize;
        if self.types.len() <= index {
            self.types.resize(index + 1, None);
        }
        let new = || Rc::new(RecordType::new(plan, self.plans[plan].clone()));
        self.types[index].get_or_insert_with(new).clone()
    }
}

impl Filler<'_> {
    /// Adds a value for each of the part's slots.
    fn part(&mut self, part: &Part) -> Option<IrregularPart> {
        let mut written = 0;
        for (count, slot) in (1..).zip(&part.slots) {
            if self.slot(slot, part.is_written) {
                written = count;
            }
        }
        let Decoder { mapping, ids, tree } = &mut self.decoder;
        let opened = tree.open();
        for aside in Aside::in_part(&self.irregularities.asides, &part.keyword) {
            let text = aside.value.as_deref().unwrap_or("$");
            let value = parse(mapping, *ids.start(), Shape::Select(None), text, tree);
            tree.push(value);
        }
        if tree.open() > opened {
            return Some(IrregularPart::Long(tree.close(opened)));
        }
        match part.is_written {
            true => (written < part.slots.len() as u32).then_some(IrregularPart::Short(written)),
            // A part that the file left out appears, whole, once SQL has given it a value.
            false => (written == 0).then_some(IrregularPart::Unlisted),
        }
    }

    /// Adds the slot's value. Returns `false` if it stands for one that the file omitted.
    fn slot(&mut self, slot: &Slot, is_written: bool) -> bool {
        let (mapping, attribute) = (self.decoder.mapping, slot.attribute);
        let stored = self.stored_value(attribute);
        let is_blank = matches!(stored, Node::Unset);
        let aside = self.irregularities.asides.iter().find(|aside| {
            let name = aside.name.as_ref();
            matches!(aside.reason, Reason::Misfit | Reason::Omitted)
                && name.is_some_and(|name| name.is(&mapping.model, attribute))
        });
        let Decoder { ids, tree, .. } = &mut self.decoder;
        let base = *ids.start();
        // A misfit stands in for its columns only while they hold what storing it put there.
        let misfit = aside.and_then(|it| it.value.as_deref()).filter(|misfit| {
            as_stored(mapping, ids, attribute, misfit) == Some(tree.view(stored).to_text(base))
        });
        let value = match misfit {
            Some(misfit) => {
                let shape = mapping.shape(&mapping.model[attribute].ty);
                parse(mapping, base, shape, misfit, tree)
            }
            None if is_blank && slot.derived => Node::Derived,
            None => stored,
        };
        tree.push(value);
        !is_blank || (is_written && aside.is_none_or(|aside| aside.reason != Reason::Omitted))
    }

    /// What the attribute's columns and link rows hold.
    fn stored_value(&mut self, attribute: AttributeId) -> Node {
        let mapping = self.decoder.mapping;
        let map = &mapping[attribute];
        let columns = map.offset..map.offset + map.storage.roles().len();
        let own = self.rows.mapped(attribute.entity.into()).slice(columns);
        let links = map.storage.link().map(|link| self.rows.mapped(link.id));
        let opened = self.decoder.tree.open();
        let decoded = self
            .decoder
            .attribute(attribute, own, links.unwrap_or_default());
        decoded.unwrap_or_else(|reason| {
            self.decoder.tree.abandon(opened);
            let message = format!("{} {reason}", mapping.path(attribute));
            let fault = ProblemKind::InconsistentRows.with(message);
            self.irregularities.faults.push(fault);
            Node::Unset
        })
    }
}

/// What an attribute's columns give back after `value` is stored in them, both in Part 21 syntax.
fn as_stored(
    mapping: &Mapping,
    ids: &RangeInclusive<i64>,
    attribute: AttributeId,
    value: &str,
) -> Option<String> {
    let targets = Targets {
        numbers: &NumberMap::default(),
        plans: &Plans::default(),
    };
    let mut encoder = Encoder::new(mapping, targets, *ids.start(), None);
    let (mut parser, mut own, mut links) = (Parser::default(), Rows::default(), Rows::default());
    let value = parser.parameter(value.as_bytes()).ok()?;
    encoder.own_cells(attribute, value, &mut own);
    encoder.link_rows(0, attribute, value, &mut links);
    if let (Storage::Value(SqlType::Real), [Cell::Real(real)]) =
        (&mapping[attribute].storage, &mut own.cells[..])
    {
        // As SQLite does, this turns a negative zero positive.
        *real += 0.0;
    }
    let tree = &mut Tree::default();
    let node = Decoder { mapping, ids, tree }.attribute(attribute, own.all(), links.all());
    Some(tree.view(node.ok()?).to_text(*ids.start()))
}

/// The type of an instance whose rows were added or deleted in SQL.
///
/// Deleting an entity's row takes its subtypes with it, as it does in their views.
fn edited_signature(
    mapping: &Mapping,
    recorded: Option<&Plan>,
    rows: &InstanceRows<'_>,
) -> Signature {
    let implied = rows.implied.iter().copied();
    let present: Vec<_> = rows.read_entities(mapping).chain(implied).collect();
    let deleted: Vec<_> = recorded
        .iter()
        .flat_map(|plan| &plan.entities)
        .filter(|entity| !present.contains(entity))
        .collect();
    let survives = |&entity: &EntityId| !deleted.iter().any(|&&gone| mapping.is_a(entity, gone));
    let entities: Vec<_> = present.iter().copied().filter(survives).collect();
    if entities.is_empty() {
        return no_parts();
    }
    let parts = recorded.iter().flat_map(|plan| &plan.parts);
    let unknown = parts.filter(|part| part.entities.is_empty());
    let unknown: Vec<_> = unknown.map(|part| part.keyword.as_str()).collect();
    Signature::of_entities(mapping, &entities, &unknown)
}

/// The type of a deleted instance.
fn no_parts() -> Signature {
    Signature::new(false, [""; 0])
}
