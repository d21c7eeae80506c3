//! Where each old value goes, and so what each new table is filled from.

use std::collections::BTreeMap;

use super::carry::{Carry, Source};
use super::region::{Hierarchy, Region};
use crate::mapping::{Column, Role, Table};
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{AttributeId, EntityId};
use crate::sql::{entity_of, join, quoted};

pub(super) struct Flows<'a> {
    correspondence: &'a Correspondence<'a>,
    pub hierarchy: Hierarchy<'a>,
    by_target: BTreeMap<AttributeId, Vec<Flow>>,
    /// For each new entity, the old ones whose instances will be its instances.
    members: BTreeMap<EntityId, Vec<EntityId>>,
}

pub(super) struct Flow {
    pub from: AttributeId,
    pub carry: Carry,
    /// The condition on `_id`, if only some instances take this way.
    among: Option<String>,
}

impl Flow {
    fn conditions(&self) -> impl Iterator<Item = String> {
        self.among.iter().chain(&self.carry.conditions).cloned()
    }
}

impl<'a> Flows<'a> {
    /// With `exact`, a value is carried only if its cells come out as an import would write them.
    pub fn new(
        correspondence: &'a Correspondence<'a>,
        live: impl Iterator<Item = EntityId>,
        exact: bool,
    ) -> Self {
        let hierarchy = Hierarchy::new(correspondence, live);
        let mut takers: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut members: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &entity in &hierarchy.live {
            correspondence
                .pairs_of(entity)
                .into_iter()
                .for_each(|pair| takers.entry(pair).or_default().push(entity));
            let lineage = correspondence
                .entity(entity)
                .into_iter()
                .flat_map(|new| &correspondence.new.model[new].lineage);
            lineage.for_each(|&supertype| members.entry(supertype).or_default().push(entity));
        }
        let mut by_target: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for ((from, to), entities) in takers {
            if let Some(carry) = Carry::between(correspondence, from, to)
                .filter(|carry| !(exact && carry.is_approximate))
            {
                let region = hierarchy.region(entities);
                let among = hierarchy
                    .ids(&region)
                    .filter(|_| !hierarchy.covers(&region, from.entity));
                by_target.entry(to).or_default().push(Flow {
                    from,
                    carry,
                    among: among.map(|ids| format!("_id IN ({ids})")),
                });
            }
        }
        Self {
            correspondence,
            hierarchy,
            by_target,
            members,
        }
    }

    pub fn to(&self, new: AttributeId) -> &[Flow] {
        self.by_target.get(&new).map_or(&[], Vec::as_slice)
    }

    /// The instances that will have a row in a new entity's table.
    pub fn region(&self, new: EntityId) -> Region {
        self.hierarchy
            .region(self.members.get(&new).into_iter().flatten().copied())
    }

    /// The flow that takes all of an old attribute's values, and no others, to `new` as they are.
    pub fn in_place(&self, old: AttributeId, new: AttributeId) -> Option<&Flow> {
        match self.to(new) {
            [only] if only.from == old && only.among.is_none() && only.carry.keeps_cells => {
                Some(only)
            }
            _ => None,
        }
    }

    /// Each old attribute of which some values may have nowhere to go, with what follows FROM in
    /// queries for their rows and for the empty aggregates among them.
    pub fn losses(&self) -> Vec<(AttributeId, String, Option<String>)> {
        let old = self.correspondence.old;
        let mut ways: BTreeMap<_, Vec<_>> = BTreeMap::new();
        self.by_target
            .values()
            .flatten()
            .for_each(|flow| ways.entry(flow.from).or_default().push(flow));
        let loss = |attribute: AttributeId| {
            let source = Source::new(old, attribute);
            let flows = ways.get(&attribute).map_or(&[][..], Vec::as_slice);
            let carried: Vec<_> = flows
                .iter()
                .map(|flow| join(flow.conditions(), " AND "))
                .collect();
            if carried.iter().any(String::is_empty) {
                return None;
            }
            let not_carried = carried
                .iter()
                .map(|condition| format!("({condition}) IS NOT TRUE"));
            let rows = filtered(source.table, source.is_set().into_iter().chain(not_carried));
            let counting = flows.iter().filter(|flow| !flow.carry.is_approximate);
            let elsewhere: Option<Vec<_>> = counting
                .map(|flow| flow.among.as_ref().map(|among| format!("NOT {among}")))
                .collect();
            let empty = source.count().zip(elsewhere).map(|(count, elsewhere)| {
                filtered(
                    &old[attribute.entity].table,
                    [count + " = 0"].into_iter().chain(elsewhere),
                )
            });
            Some((attribute, rows, empty))
        };
        self.hierarchy
            .live
            .iter()
            .flat_map(|&entity| old.attribute_ids(entity))
            .filter_map(loss)
            .collect()
    }

    /// The queries, over the old tables, whose rows make up a new table.
    pub fn rows(&self, table: &Table<'_>) -> Vec<String> {
        if let Some(attribute) = table.link {
            return self
                .to(attribute)
                .iter()
                .map(|flow| self.link_rows(table, flow))
                .collect();
        }
        let old = self.correspondence.old;
        let region = self.region(table.entity);
        let former = self
            .correspondence
            .former_entity(table.entity)
            .filter(|&former| self.hierarchy.is_exactly(&region, former));
        let own = former.map(|former| old[former].table.as_str());
        let query = |ids: String| {
            let from = own.map_or_else(|| format!("({ids})"), quoted);
            format!(
                "SELECT {}\nFROM {from} AS owner",
                join(
                    table.columns.iter().map(|column| self.cell(column, own)),
                    ",\n  "
                )
            )
        };
        self.hierarchy.ids(&region).map(query).into_iter().collect()
    }

    /// `own` is the old table that the query ranges over, if it does over one.
    fn cell(&self, column: &Column, own: Option<&str>) -> String {
        let Some(attribute) = column.attribute else {
            return "_id".to_owned();
        };
        let old = self.correspondence.old;
        let lookup = |flow: &Flow| {
            let source = Source::new(old, flow.from);
            let (table, value, conditions): (_, _, Vec<_>) = match (column.role, source.count()) {
                (Role::Count, Some(count)) => (
                    old[flow.from.entity].table.as_str(),
                    count,
                    flow.among.iter().cloned().collect(),
                ),
                (Role::Count, None) => (
                    source.table,
                    "1".to_owned(),
                    source
                        .is_set()
                        .into_iter()
                        .chain(flow.conditions())
                        .collect(),
                ),
                (role, _) => (
                    source.table,
                    flow.carry.column(role)?.to_owned(),
                    flow.conditions().collect(),
                ),
            };
            Some(match (Some(table) == own, conditions.is_empty()) {
                (true, true) => value,
                (true, false) => format!("CASE WHEN {} THEN {value} END", conditions.join(" AND ")),
                (false, _) => format!(
                    "(SELECT {value} FROM {})",
                    filtered(
                        table,
                        ["_id = owner._id".to_owned()].into_iter().chain(conditions)
                    )
                ),
            })
        };
        match &self
            .to(attribute)
            .iter()
            .filter_map(lookup)
            .collect::<Vec<_>>()[..]
        {
            [] => "NULL".to_owned(),
            [only] => only.clone(),
            // One function call takes a limited number of arguments.
            several => format!(
                "coalesce({}, NULL)",
                join(
                    several
                        .chunks(100)
                        .map(|chunk| format!("coalesce({}, NULL)", chunk.join(", "))),
                    ", "
                )
            ),
        }
    }

    fn link_rows(&self, table: &Table<'_>, flow: &Flow) -> String {
        let source = Source::new(self.correspondence.old, flow.from);
        let mut positions = source
            .positions()
            .into_iter()
            .filter(|_| !flow.carry.is_approximate);
        let target = flow
            .carry
            .target
            .as_ref()
            .map(|target| format!("{}.{target}", quoted(source.table)));
        let cell = |column: &Column| match column.role {
            Role::Id => Some("_id".to_owned()),
            Role::Position => positions.next().or(Some("0".to_owned())),
            Role::TargetType => source
                .column(Role::TargetType)
                .or(target.as_deref().map(entity_of)),
            role => flow.carry.column(role).map(str::to_owned),
        };
        let cells = table
            .columns
            .iter()
            .map(cell)
            .map(|cell| cell.unwrap_or_else(|| "NULL".to_owned()));
        format!(
            "SELECT {}\nFROM {}",
            join(cells, ", "),
            filtered(
                source.table,
                source.is_set().into_iter().chain(flow.conditions())
            )
        )
    }
}

fn filtered(table: &str, conditions: impl Iterator<Item = String>) -> String {
    let conditions = join(conditions, " AND ");
    if conditions.is_empty() {
        quoted(table)
    } else {
        format!("{} WHERE {conditions}", quoted(table))
    }
}
