//! Which old attributes fill each new one, and the queries for the rows of a new table.

use std::collections::{BTreeMap, BTreeSet};

use super::cells::{CellCopy, Cells, Copier};
use super::instance_set::{Hierarchy, InstanceSet, filtered};
use crate::mapping::{Column, Role, Table};
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{AttributeId, EntityId};
use crate::sql::{entity_of, join, quoted};

pub(super) struct Moves<'a> {
    correspondence: &'a Correspondence<'a>,
    hierarchy: Hierarchy<'a>,
    by_target: BTreeMap<AttributeId, Vec<Move>>,
    /// For each new entity, the old ones whose instances will be its instances.
    members: BTreeMap<EntityId, Vec<EntityId>>,
}

/// The values of one old attribute, on their way to a new one.
pub(super) struct Move {
    from: AttributeId,
    copy: CellCopy,
    /// The condition on `_id`, if the values of only some instances go there.
    among: Option<String>,
}

/// The values of an old attribute that SQL does not copy. The texts are what follows FROM.
pub(in crate::migrate) struct Uncopied {
    pub attribute: AttributeId,
    pub rows: String,
    /// The instances whose aggregate is empty, and so has no row.
    pub empty: Option<String>,
}

impl Move {
    fn conditions(&self) -> impl Iterator<Item = String> {
        self.among.iter().chain(&self.copy.conditions).cloned()
    }
}

impl<'a> Moves<'a> {
    pub fn new(
        correspondence: &'a Correspondence<'a>,
        populated: &BTreeSet<EntityId>,
        copier: Copier,
    ) -> Self {
        let hierarchy = Hierarchy::new(correspondence, populated);
        let mut entities_by_pair: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut members: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (entity, new) in correspondence.survivors(hierarchy.entities.iter().copied()) {
            for pair in correspondence.pairs_of(entity) {
                entities_by_pair.entry(pair).or_default().push(entity);
            }
            for &supertype in &correspondence.new.model[new].lineage {
                members.entry(supertype).or_default().push(entity);
            }
        }
        let mut by_target: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for ((from, to), entities) in entities_by_pair {
            let set = hierarchy.instances_of(&entities);
            let ids = (!hierarchy.covers(&set, from.entity)).then(|| hierarchy.ids(&set));
            let among = ids.flatten().map(|ids| format!("_id IN ({ids})"));
            let found = copier(correspondence, from, to).map(|copy| Move { from, copy, among });
            by_target.entry(to).or_default().extend(found);
        }
        Self {
            correspondence,
            hierarchy,
            by_target,
            members,
        }
    }

    pub fn to(&self, new: AttributeId) -> &[Move] {
        self.by_target.get(&new).map_or(&[], Vec::as_slice)
    }

    /// The instances that will have a row in a new entity's table.
    fn instances_of(&self, new: EntityId) -> InstanceSet {
        let members = self.members.get(&new).map_or(&[][..], Vec::as_slice);
        self.hierarchy.instances_of(members)
    }

    /// Whether the instances of `new` will be those of `old`, no more and no fewer.
    pub fn keeps_instances(&self, old: EntityId, new: EntityId) -> bool {
        self.hierarchy.is_exactly(&self.instances_of(new), old)
    }

    /// Whether the values of `new` will be those of `old`, in the same cells.
    pub fn keeps_values(&self, old: AttributeId, new: AttributeId) -> bool {
        matches!(self.to(new), [it] if it.from == old && it.among.is_none() && it.copy.is_unchanged)
    }

    pub fn uncopied(&self) -> Vec<Uncopied> {
        let old = self.correspondence.old;
        let mut by_source: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for it in self.by_target.values().flatten() {
            by_source.entry(it.from).or_default().push(it);
        }
        let uncopied = |attribute: AttributeId| {
            let cells = Cells::of(old, attribute);
            let moves = by_source.remove(&attribute).unwrap_or_default();
            // A move that has no condition takes every value, which makes the result `None`.
            let negated = |it: &&Move| {
                let conditions = join(it.conditions(), " AND ");
                (!conditions.is_empty()).then(|| format!("({conditions}) IS NOT TRUE"))
            };
            let stays: Vec<_> = moves.iter().map(negated).collect::<Option<_>>()?;
            let rows = filtered(cells.table, cells.is_set().into_iter().chain(stays));
            let stays_if_empty: Option<Vec<_>> = (moves.iter())
                .filter(|it| !it.copy.takes_only_element)
                .map(|it| it.among.as_ref().map(|among| format!("NOT {among}")))
                .collect();
            let empty = cells.count().zip(stays_if_empty).map(|(count, stays)| {
                let conditions = [count + " = 0"].into_iter().chain(stays);
                filtered(&old[attribute.entity].table, conditions)
            });
            Some(Uncopied {
                attribute,
                rows,
                empty,
            })
        };
        let entities = self.hierarchy.entities.iter();
        let attributes = entities.flat_map(|&entity| old.attribute_ids(entity));
        attributes.filter_map(uncopied).collect()
    }

    /// The queries, over the old tables, whose rows make up a new table.
    pub fn rows(&self, table: &Table<'_>) -> Vec<String> {
        if let Some(attribute) = table.link {
            let moves = self.to(attribute).iter();
            return moves.map(|it| self.link_rows(table, it)).collect();
        }
        let Some(ids) = self.hierarchy.ids(&self.instances_of(table.entity)) else {
            return Vec::new();
        };
        let owner = (self.correspondence.former_entity(table.entity))
            .filter(|&former| self.keeps_instances(former, table.entity))
            .map(|former| self.correspondence.old[former].table.as_str());
        let cells = join(table.columns.iter().map(|it| self.cell(it, owner)), ",\n  ");
        let from = owner.map_or_else(|| format!("({ids})"), quoted);
        vec![format!("SELECT {cells}\nFROM {from} AS owner")]
    }

    /// `owner` is the old table that the query ranges over, if it ranges over one.
    fn cell(&self, column: &Column, owner: Option<&str>) -> String {
        let Some(attribute) = column.attribute else {
            return "_id".to_owned();
        };
        let moves = self.to(attribute).iter();
        let values = Vec::from_iter(moves.filter_map(|it| self.value(it, column.role, owner)));
        // One function call takes a limited number of arguments.
        let first_set = |values: &[String]| format!("coalesce({}, NULL)", values.join(", "));
        match &values[..] {
            [] => "NULL".to_owned(),
            [only] => only.clone(),
            several => first_set(&Vec::from_iter(several.chunks(100).map(first_set))),
        }
    }

    /// An expression for what one move puts in a column of an entity's table.
    fn value(&self, it: &Move, role: Role, owner: Option<&str>) -> Option<String> {
        let old = self.correspondence.old;
        let cells = Cells::of(old, it.from);
        let (mut table, mut conditions) = (cells.table, Vec::from_iter(it.conditions()));
        let value = match (role, cells.count()) {
            (Role::Count, Some(count)) => {
                table = &old[it.from.entity].table;
                conditions = Vec::from_iter(it.among.clone());
                count
            }
            (Role::Count, None) => {
                conditions.splice(..0, cells.is_set());
                "1".to_owned()
            }
            _ => it.copy.column(role)?,
        };
        Some(if Some(table) != owner {
            let conditions = ["_id = owner._id".to_owned()].into_iter().chain(conditions);
            format!("(SELECT {value} FROM {})", filtered(table, conditions))
        } else if conditions.is_empty() {
            value
        } else {
            format!("CASE WHEN {} THEN {value} END", conditions.join(" AND "))
        })
    }

    fn link_rows(&self, table: &Table<'_>, it: &Move) -> String {
        let cells = Cells::of(self.correspondence.old, it.from);
        let mut positions = cells.positions().filter(|_| !it.copy.takes_only_element);
        let look_up = |target| entity_of(&format!("{}.{target}", quoted(cells.table)));
        let cell = |column: &Column| {
            let cell = match column.role {
                Role::Id => Some("_id".to_owned()),
                Role::Position => positions.next().or(Some("0".to_owned())),
                Role::TargetType => {
                    (cells.column(Role::TargetType)).or(it.copy.target.clone().map(look_up))
                }
                role => it.copy.column(role),
            };
            cell.unwrap_or_else(|| "NULL".to_owned())
        };
        let columns = join(table.columns.iter().map(cell), ", ");
        let conditions = cells.is_set().into_iter().chain(it.conditions());
        format!(
            "SELECT {columns}\nFROM {}",
            filtered(cells.table, conditions)
        )
    }
}
