//! Grows a selection until it is sound, by a family's [`Policy`].
//!
//! Whatever can be decided when an instance is first met is decided then, while it is still cached.

use std::collections::{BTreeMap, BTreeSet};

use super::members::{Members, Reach, Reason};
use super::placement::Rebaser;
use super::policy::{Effect, Policy};
use crate::Result;
use crate::database::files::File;
use crate::mapping::Shape;
use crate::reader::{Datum, Record};
use crate::resolve::model::{AttributeId, Inverse};

pub(super) struct Gatherer<'g, 'r, 'a> {
    policy: &'g Policy<'a>,
    members: &'g mut Members<'r, 'a>,
    file: &'g File,
    pub rebaser: Option<Rebaser>,
    /// Those that refer to a member, each with a subject that it waits for, if one is known.
    connections: BTreeMap<i64, Option<i64>>,
    /// The views that are not yet chosen.
    views: BTreeSet<i64>,
    /// The members that may fall short of a bound once the extract is cut out of its file.
    bounded: Vec<i64>,
    /// The instances of unknown entities that refer to a member.
    pub unknown: BTreeSet<i64>,
}

impl<'g, 'r, 'a> Gatherer<'g, 'r, 'a> {
    pub fn new(policy: &'g Policy<'a>, members: &'g mut Members<'r, 'a>, file: &'g File) -> Self {
        Self {
            policy,
            members,
            file,
            // Moving a placement takes new numbers.
            rebaser: Rebaser::new(policy).filter(|_| file.highest_number < i64::MAX / 2),
            connections: BTreeMap::new(),
            views: BTreeSet::new(),
            bounded: Vec::new(),
            unknown: BTreeSet::new(),
        }
    }

    /// Each step runs only when those before it have nothing to add, as it asks what is left out.
    pub fn run(&mut self) -> Result<()> {
        let (reader, file) = (self.members.reader, self.file);
        for entity in self.policy.views() {
            self.views.extend(reader.ids_of(file, entity)?);
        }
        let steps = [
            Self::add_required,
            Self::add_connections,
            Self::choose_views,
            Self::meet_bounds,
            Self::rebase_placements,
        ];
        while !self.members.is_settled() {
            while let Some(record) = self.members.next_pending()? {
                self.visit(&record)?;
            }
            for step in steps {
                if self.members.is_settled() {
                    step(self)?;
                }
            }
        }
        self.unknown
            .retain(|&id| !self.members.exported.contains(id));
        Ok(())
    }

    fn visit(&mut self, record: &Record) -> Result<()> {
        let rules = self.policy.of(record);
        if rules.is_indivisible {
            self.members.chosen.insert(record.id);
        }
        let is_chosen = self.members.chosen.contains(record.id);
        if !self.lacking(record)?.is_empty() {
            self.bounded.push(record.id);
        }
        let is_deferred =
            (self.rebaser.as_mut()).is_some_and(|it| it.defers(self.members, record, &rules));
        for (slot, value) in record.attributes().filter(|_| !is_deferred) {
            let is_part = is_chosen && rules.parts.contains(&slot.attribute);
            let reason = if is_part {
                Reason::Chosen
            } else {
                Reason::Needed
            };
            match value {
                _ if is_chosen || !rules.shared.contains(&slot.attribute) => {
                    self.members.add_targets(value, reason)?
                }
                Datum::Reference(_) => {}
                // Only an aggregate's own elements can be cut, not what is nested in them.
                Datum::Aggregate(items) => items
                    .filter(|item| !matches!(item, Datum::Reference(_)))
                    .try_for_each(|item| self.members.add_targets(item, reason))?,
                _ => self.members.add_targets(value, reason)?,
            }
        }
        for value in record.extras().flat_map(|(_, values)| values) {
            self.members.add_targets(value, Reason::Needed)?;
        }
        for referrer in self.members.reader.referrers(record.id, None)?.iter() {
            match referrer.attribute {
                Some(attribute) => self.consider(referrer.id, attribute, record, is_chosen)?,
                None => self.note_if_unknown(referrer.id)?,
            }
        }
        Ok(())
    }

    /// Decides on the instance `id`, whose `attribute` refers to the member `target`.
    fn consider(
        &mut self,
        id: i64,
        attribute: AttributeId,
        target: &Record,
        is_chosen: bool,
    ) -> Result<()> {
        for rule in self.policy.effects(attribute) {
            let has_effect = match rule.effect {
                Effect::Attachment | Effect::Connection => !self.members.exported.contains(id),
                Effect::Belonging => is_chosen,
                Effect::Part | Effect::Shared | Effect::Claim => false,
            };
            if !has_effect
                || rule.target.is_some_and(|entity| !target.is_a(entity))
                || !(self.members.reader.get(id)?).is_some_and(|it| it.is_a(rule.holder))
            {
                continue;
            }
            match rule.effect {
                Effect::Belonging => self.members.add(id, Reason::Chosen)?,
                _ if self.members.is_claimed(self.policy, id)? => {}
                Effect::Connection if self.is_waiting(id) => {}
                Effect::Connection => self.try_connection(id)?,
                _ => self.members.add(id, Reason::Needed)?,
            }
        }
        Ok(())
    }

    /// Whether a connection has been tried, and nothing shows that it would fare better now.
    fn is_waiting(&self, id: i64) -> bool {
        let has_come = |subject| self.members.exported.contains(subject);
        self.connections
            .get(&id)
            .is_some_and(|awaited| !awaited.is_some_and(has_come))
    }

    fn note_if_unknown(&mut self, id: i64) -> Result<()> {
        let record = self.members.reader.get(id)?;
        self.unknown
            .extend(record.filter(|it| it.ty.has_unknown_part).map(|it| it.id));
        Ok(())
    }

    fn add_required(&mut self) -> Result<()> {
        for entity in self.policy.required() {
            let ids = self.members.reader.ids_of(self.file, entity)?;
            if !ids.iter().any(|&id| self.members.exported.contains(id)) {
                ids.into_iter()
                    .try_for_each(|id| self.members.add(id, Reason::Needed))?;
            }
        }
        Ok(())
    }

    fn add_connections(&mut self) -> Result<()> {
        for (id, awaited) in std::mem::take(&mut self.connections) {
            match awaited.is_none_or(|it| self.members.exported.contains(it)) {
                true => self.try_connection(id)?,
                false => _ = self.connections.insert(id, awaited),
            }
        }
        Ok(())
    }

    fn try_connection(&mut self, id: i64) -> Result<()> {
        match self.members.reach(self.policy, id, Reason::Needed)? {
            Reach::LeftOut(awaited) => _ = self.connections.insert(id, awaited),
            _ => {
                self.connections.remove(&id);
                self.members.add(id, Reason::Needed)?;
            }
        }
        Ok(())
    }

    fn choose_views(&mut self) -> Result<()> {
        for id in std::mem::take(&mut self.views) {
            let is_whole = match self.members.reach(self.policy, id, Reason::Chosen)? {
                Reach::OnlyExported => true,
                Reach::NoSubject => self.members.exported.contains(id),
                Reach::LeftOut(_) => false,
            };
            match is_whole {
                true => self.members.add(id, Reason::Chosen)?,
                false => _ = self.views.insert(id),
            }
        }
        Ok(())
    }

    fn meet_bounds(&mut self) -> Result<()> {
        while let Some(id) = self.bounded.pop() {
            let Some(record) = self.members.reader.get(id)? else {
                continue;
            };
            for id in self.lacking(&record)? {
                self.members.add(id, Reason::Needed)?;
            }
        }
        Ok(())
    }

    /// The fewest instances that a member needs to keep the lower bounds that it meets in its file.
    fn lacking(&self, record: &Record) -> Result<Vec<i64>> {
        let (rules, mut lacking) = (self.policy.of(record), Vec::new());
        for &attribute in &rules.shared {
            lacking.extend(self.lacking_elements(record, attribute));
        }
        for inverse in &rules.required_inverses {
            lacking.extend(self.lacking_referrers(record.id, inverse)?);
        }
        Ok(lacking)
    }

    fn lacking_elements(&self, record: &Record, attribute: AttributeId) -> Vec<i64> {
        let mapping = self.policy.mapping;
        let shape = mapping.shape(&mapping.model[attribute].ty);
        let (Shape::Aggregate(aggregate), Some(value)) = (shape, record.value(attribute)) else {
            return Vec::new();
        };
        let least = usize::try_from(aggregate.sizes().0).unwrap_or(0);
        let kept = value.items().filter(|&it| !self.members.is_cut(it)).count();
        let cut = value.items().filter(|&it| self.members.is_cut(it));
        cut.filter_map(Datum::as_reference)
            .take(least.saturating_sub(kept))
            .collect()
    }

    fn lacking_referrers(&self, id: i64, inverse: &Inverse) -> Result<Vec<i64>> {
        let (reader, least) = (self.members.reader, inverse.cardinality().0);
        let referrers = reader.referrers(id, None)?;
        let referrers = referrers
            .iter()
            .filter(|it| it.attribute == Some(inverse.attribute));
        let is_kept = |id: &i64| self.members.exported.contains(*id);
        let (kept, cut): (Vec<_>, Vec<_>) = referrers.map(|it| it.id).partition(is_kept);
        let mut counted = Vec::new();
        for id in kept.into_iter().chain(cut) {
            if counted.len() as i64 >= least {
                break;
            }
            let referrer = reader.get(id)?;
            counted.extend(
                referrer
                    .filter(|it| it.is_a(inverse.source))
                    .map(|it| it.id),
            );
        }
        counted.retain(|id| !is_kept(id));
        Ok(counted)
    }

    fn rebase_placements(&mut self) -> Result<()> {
        (self.rebaser.as_mut()).map_or(Ok(()), |rebaser| rebaser.settle(self.members))
    }
}
