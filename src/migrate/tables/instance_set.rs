//! Sets of instances, described by the tables that have rows for them.
//!
//! `_instance` would be simpler to ask, but an application need not keep its types up to date.

use std::collections::BTreeSet;

use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::EntityId;
use crate::sql::{join, quoted};

/// The old entities whose tables may have rows.
pub(super) struct Hierarchy<'a> {
    correspondence: &'a Correspondence<'a>,
    /// Supertypes come before their subtypes.
    pub entities: Vec<EntityId>,
    /// For each old entity, itself and its subtypes among `entities`, in the same order.
    subtrees: Vec<Vec<EntityId>>,
}

/// The instances whose most specific entity is one of these old ones.
pub(super) type InstanceSet = BTreeSet<EntityId>;

impl<'a> Hierarchy<'a> {
    pub fn new(correspondence: &'a Correspondence<'a>, populated: &BTreeSet<EntityId>) -> Self {
        let model = &correspondence.old.model;
        let mut entities = Vec::from_iter(populated.iter().copied());
        entities.sort_by_key(|&entity| model[entity].lineage.len());
        let mut subtrees = vec![Vec::new(); model.entities.len()];
        for &entity in &entities {
            for supertype in &model[entity].lineage {
                subtrees[supertype.0 as usize].push(entity);
            }
        }
        Self {
            correspondence,
            entities,
            subtrees,
        }
    }

    fn subtree(&self, entity: EntityId) -> &[EntityId] {
        &self.subtrees[entity.0 as usize]
    }

    fn has_supertype_in(&self, set: &InstanceSet, entity: EntityId) -> bool {
        let supertypes = &self.correspondence.old.model[entity].supertypes;
        supertypes.iter().any(|it| set.contains(it))
    }

    /// Adds the removed subtypes of `surviving`, whose instances keep their supertypes' rows.
    pub fn instances_of(&self, surviving: &[EntityId]) -> InstanceSet {
        let mut set = BTreeSet::from_iter(surviving.iter().copied());
        for &entity in surviving.iter().flat_map(|&top| self.subtree(top)) {
            if self.correspondence.entity(entity).is_none() && self.has_supertype_in(&set, entity) {
                set.insert(entity);
            }
        }
        set
    }

    /// Whether the set has every instance of `entity`.
    pub fn covers(&self, set: &InstanceSet, entity: EntityId) -> bool {
        self.subtree(entity).iter().all(|it| set.contains(it))
    }

    /// Whether the set has the instances of `entity` and no others.
    pub fn is_exactly(&self, set: &InstanceSet, entity: EntityId) -> bool {
        set.len() == self.subtree(entity).len() && self.covers(set, entity)
    }

    /// A query for the set's ids, unless it is empty: the rows of each topmost entity in the set,
    /// less those of its subtypes that are outside.
    pub fn ids(&self, set: &InstanceSet) -> Option<String> {
        let old = self.correspondence.old;
        let is_excluded = |it: &&EntityId| !set.contains(it) && self.has_supertype_in(set, **it);
        let is_topmost = |&&entity: &&EntityId| {
            let mut lineage = old.model[entity].lineage.iter();
            !self.has_supertype_in(set, entity) || lineage.any(|it| is_excluded(&it))
        };
        let all = |entity: EntityId| format!("SELECT _id FROM {}", quoted(&old[entity].table));
        let select = |&top: &EntityId| {
            let excluded = self.subtree(top).iter().filter(is_excluded);
            let conditions = excluded.map(|&it| format!("_id NOT IN ({})", all(it)));
            format!("SELECT _id FROM {}", filtered(&old[top].table, conditions))
        };
        let selects: Vec<_> = set.iter().filter(is_topmost).map(select).collect();
        // SQLite allows 500 terms in one compound SELECT.
        let nested = |chunk: &[String]| format!("SELECT _id FROM ({})", chunk.join(" UNION "));
        match selects.len() {
            0 => None,
            1..=400 => Some(selects.join(" UNION ")),
            _ => Some(join(selects.chunks(400).map(nested), " UNION ")),
        }
    }
}

/// What follows FROM in a query for the rows of `table` that meet all of the `conditions`.
pub(super) fn filtered(table: &str, conditions: impl Iterator<Item = String>) -> String {
    match join(conditions, " AND ") {
        none if none.is_empty() => quoted(table),
        conditions => format!("{} WHERE {conditions}", quoted(table)),
    }
}
