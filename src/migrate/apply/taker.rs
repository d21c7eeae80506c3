//! Takes one instance after another out of the old tables' terms.

use std::collections::BTreeSet;

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use super::convert::Converter;
use super::rebind::rebind;
use super::triage::Transition;
use crate::codec::{Destination, Plan, PlanId, Plans, RowSet, Stored};
use crate::database::files::File;
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::EntityId;
use crate::{Error, Problem, Result};

pub(super) struct Taker<'a> {
    connection: &'a Connection,
    converter: Converter<'a>,
    recorded: FxHashMap<i64, &'a Transition>,
    /// The new types of instances that were added or changed in SQL, by what their rows made them.
    improvised: FxHashMap<PlanId, (i64, Plan)>,
    /// What the instances so far keep aside from now on.
    pub asides: RowSet,
    /// The old entities in whose tables they may have rows.
    pub entities: BTreeSet<EntityId>,
}

impl<'a> Taker<'a> {
    pub fn new(
        connection: &'a Connection,
        correspondence: &'a Correspondence<'a>,
        transitions: &'a [Transition],
    ) -> Self {
        Self {
            connection,
            converter: Converter::new(correspondence),
            recorded: transitions
                .iter()
                .map(|transition| (transition.id, transition))
                .collect(),
            improvised: FxHashMap::default(),
            asides: RowSet::new(correspondence.old),
            entities: BTreeSet::new(),
        }
    }

    /// Leaves the instance's new text in `_rewrite`.
    pub fn take(
        &mut self,
        file: &File,
        stored: &Stored,
        plans: &Plans,
        by_position: bool,
    ) -> Result<()> {
        if let Some(fault) = stored.faults.first() {
            return Err(Error::Unmovable(Box::new(Problem::at(
                file,
                stored,
                fault.clone(),
            ))));
        }
        let transition = stored
            .type_id
            .and_then(|id| self.recorded.get(&id).copied());
        if transition.is_none() {
            self.reconcile(stored, plans)?;
        }
        let Some(plan) = stored.plan else {
            return Ok(());
        };
        let new =
            transition.map_or_else(|| &self.improvised[&plan].1, |transition| &transition.new);
        let rebound = rebind(&self.converter, stored, &plans[plan], new, by_position);
        self.entities.extend(&plans[plan].entities);
        rebound
            .asides
            .iter()
            .for_each(|aside| aside.push(stored.id, self.asides.open(Destination::Aside)));
        self.connection
            .prepare_cached("UPDATE temp._rewrite SET text = ? WHERE _id = ?")?
            .execute((rebound.text, stored.id))?;
        Ok(())
    }

    /// Makes `_instance` agree with what was done to an instance's rows in SQL.
    fn reconcile(&mut self, stored: &Stored, plans: &Plans) -> Result<()> {
        let correspondence = self.converter.forward;
        if self.entities.len() < correspondence.old.model.entities.len() {
            self.entities.extend(correspondence.old.entity_ids());
        }
        let Some(plan) = stored.plan else {
            self.connection
                .execute("DELETE FROM _instance WHERE _id = ?", [stored.id])?;
            return Ok(());
        };
        if !self.improvised.contains_key(&plan) {
            let new = Plan::new(correspondence.new, correspondence.signature(&plans[plan]));
            self.connection.execute(
                "INSERT INTO _type (entity, keywords) VALUES (?, ?)",
                [&new.label, &new.signature.to_string()],
            )?;
            self.improvised
                .insert(plan, (self.connection.last_insert_rowid(), new));
        }
        let sql =
            "INSERT INTO _instance (_id, type) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET type = ?2";
        self.connection
            .execute(sql, [stored.id, self.improvised[&plan].0])?;
        Ok(())
    }
}
