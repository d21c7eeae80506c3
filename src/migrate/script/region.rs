//! Sets of instances, told by which tables have rows for them.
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
    pub live: Vec<EntityId>,
    /// For each old entity, itself and its live subtypes, in the same order.
    families: Vec<Vec<EntityId>>,
}

/// The instances whose own entity is one of these old ones.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Region(pub BTreeSet<EntityId>);

impl<'a> Hierarchy<'a> {
    pub fn new(
        correspondence: &'a Correspondence<'a>,
        live: impl Iterator<Item = EntityId>,
    ) -> Self {
        let model = &correspondence.old.model;
        let mut live: Vec<_> = live.collect();
        live.sort_by_key(|&entity| model[entity].lineage.len());
        let mut families = vec![Vec::new(); model.entities.len()];
        for &entity in &live {
            model[entity]
                .lineage
                .iter()
                .for_each(|supertype| families[supertype.0 as usize].push(entity));
        }
        Self {
            correspondence,
            live,
            families,
        }
    }

    pub fn family(&self, entity: EntityId) -> &[EntityId] {
        &self.families[entity.0 as usize]
    }

    /// `surviving`, with the removed entities under them, whose instances go with their supertypes.
    pub fn region(&self, surviving: impl IntoIterator<Item = EntityId>) -> Region {
        let mut region = BTreeSet::from_iter(surviving);
        let model = &self.correspondence.old.model;
        for top in region.clone() {
            for &entity in self.family(top) {
                if self.correspondence.entity(entity).is_none()
                    && model[entity]
                        .supertypes
                        .iter()
                        .any(|it| region.contains(it))
                {
                    region.insert(entity);
                }
            }
        }
        Region(region)
    }

    /// Whether the region has every instance of `entity`.
    pub fn covers(&self, region: &Region, entity: EntityId) -> bool {
        self.family(entity)
            .iter()
            .all(|member| region.0.contains(member))
    }

    /// Whether the region has the instances of `entity` and no others.
    pub fn is_exactly(&self, region: &Region, entity: EntityId) -> bool {
        region.0.len() == self.family(entity).len() && self.covers(region, entity)
    }

    /// A query for the region's ids, unless it is empty.
    pub fn ids(&self, Region(region): &Region) -> Option<String> {
        let old = self.correspondence.old;
        let has_parent_inside = |entity: EntityId| {
            old.model[entity]
                .supertypes
                .iter()
                .any(|it| region.contains(it))
        };
        let is_exit = |entity: EntityId| !region.contains(&entity) && has_parent_inside(entity);
        let all = |entity: EntityId| format!("SELECT _id FROM {}", quoted(&old[entity].table));
        let entries = region.iter().copied().filter(|&entity| {
            !has_parent_inside(entity) || old.model[entity].lineage.iter().any(|&it| is_exit(it))
        });
        let select = |entry: EntityId| {
            let exits = self.family(entry).iter().filter(|&&entity| is_exit(entity));
            let conditions = join(
                exits.map(|&exit| format!("_id NOT IN ({})", all(exit))),
                " AND ",
            );
            if conditions.is_empty() {
                all(entry)
            } else {
                format!("{} WHERE {conditions}", all(entry))
            }
        };
        // SQLite allows 500 terms in one compound SELECT.
        let selects: Vec<_> = entries.map(select).collect();
        match selects.len() {
            0 => None,
            1..=400 => Some(selects.join(" UNION ")),
            _ => Some(join(
                selects
                    .chunks(400)
                    .map(|chunk| format!("SELECT _id FROM ({})", chunk.join(" UNION "))),
                " UNION ",
            )),
        }
    }
}
