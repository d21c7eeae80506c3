//! What a migration means for each type of instance that the database holds.

use std::collections::BTreeSet;

use rusqlite::{Connection, params};

use crate::Result;
use crate::codec::{Plan, Signature, Slot, admits};
use crate::mapping::{Mapping, Shape};
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{AttributeId, EntityId, Type};

/// A row of `_type`, before and after.
pub(super) struct Transition {
    pub id: i64,
    pub old: Plan,
    pub new: Plan,
    /// The parts of a complex instance as its file wrote them, and the schema that they suited.
    former: Option<(String, String)>,
    /// SQL cannot carry its instances.
    pub needs_rewrite: bool,
    /// An instance that had no problem may now have one.
    pub needs_recheck: bool,
}

pub(super) fn transitions(
    connection: &Connection,
    correspondence: &Correspondence<'_>,
    fingerprints: (&str, &str),
) -> Result<Vec<Transition>> {
    let mut statement = connection.prepare(
        "SELECT id, keywords, former_keywords, former_schema FROM _type WHERE keywords IS NOT NULL",
    )?;
    let mut all = Vec::new();
    for row in statement.query_map([], |row| {
        <(i64, String, Option<String>, Option<String>)>::try_from(row)
    })? {
        let (id, keywords, former_keywords, former_schema) = row?;
        let old = Plan::new(correspondence.old, Signature::parse(&keywords));
        let (new, former) = match former_keywords.zip(former_schema) {
            Some((keywords, schema)) if schema == fingerprints.1 => (
                Plan::new(correspondence.new, Signature::parse(&keywords)),
                None,
            ),
            former => {
                let new = Plan::new(correspondence.new, correspondence.signature(&old));
                // Once its parts or their hierarchy change, the way back cannot be worked out.
                let is_reshaped = old.signature.complex && is_reshaped(correspondence, &old, &new);
                (
                    new,
                    former.or(is_reshaped.then(|| (keywords, fingerprints.0.to_owned()))),
                )
            }
        };
        let needs_rewrite = needs_rewrite(correspondence, &old, &new);
        all.push(Transition {
            id,
            old,
            new,
            former,
            needs_rewrite,
            needs_recheck: false,
        });
    }
    for index in 0..all.len() {
        let judge = Judge {
            correspondence,
            all: &all,
        };
        all[index].needs_recheck = !judge.stays_valid(&all[index]);
    }
    Ok(all)
}

impl Transition {
    pub fn record(&self, connection: &Connection) -> Result<()> {
        let (keywords, schema) = self.former.clone().unzip();
        let sql = "UPDATE _type SET entity = ?, keywords = ?, former_keywords = ?, former_schema = ? WHERE id = ?";
        connection.prepare_cached(sql)?.execute(params![
            self.new.label,
            self.new.signature.to_string(),
            keywords,
            schema,
            self.id
        ])?;
        Ok(())
    }

    /// References to it were not checked while it was unknown.
    pub fn becomes_known(&self) -> bool {
        self.old.has_unknown_part && !self.new.has_unknown_part
    }

    /// Whether following names and following positions put its values in different places.
    pub fn is_rearranged(&self, correspondence: &Correspondence<'_>) -> bool {
        let pairs = slot_pairs(correspondence, &self.old, &self.new);
        let in_order = self
            .old
            .slots()
            .zip(self.new.slots())
            .map(|(old, new)| (old.attribute, new.attribute));
        self.old.slots().count() != self.new.slots().count()
            || !in_order.eq(pairs
                .iter()
                .map(|(old, new)| (old.attribute, new.attribute)))
    }
}

impl Correspondence<'_> {
    fn renamed(&self, old: &Signature) -> Signature {
        Signature::new(
            old.complex,
            old.keywords.iter().map(|keyword| self.keyword(keyword)),
        )
    }

    /// A complex instance lists its supertypes, so it gains and loses parts as they change.
    pub(super) fn signature(&self, old: &Plan) -> Signature {
        let mut signature = self.renamed(&old.signature);
        if !signature.complex {
            return signature;
        }
        let keywords = |mapping: &Mapping, entity: EntityId| -> Vec<_> {
            mapping.model[entity]
                .lineage
                .iter()
                .map(|&it| mapping.model[it].name.to_ascii_uppercase())
                .collect()
        };
        let (mut before, mut after) = (BTreeSet::new(), BTreeSet::new());
        for leaf in old.leaves(self.old) {
            let lineage: Vec<_> = keywords(self.old, leaf)
                .iter()
                .map(|keyword| self.keyword(keyword))
                .collect();
            after.extend(
                self.entity(leaf)
                    .map_or_else(|| lineage.clone(), |new| keywords(self.new, new)),
            );
            before.extend(lineage);
        }
        signature
            .keywords
            .extend(after.difference(&before).cloned());
        // An unknown part may need any of the others as a supertype.
        signature
            .keywords
            .retain(|keyword| old.has_unknown_part || after.contains(keyword));
        signature
    }
}

/// In the old order.
fn slot_pairs<'p>(
    correspondence: &Correspondence<'_>,
    old: &'p Plan,
    new: &'p Plan,
) -> Vec<(&'p Slot, &'p Slot)> {
    let attributes =
        |plan: &Plan| -> Vec<AttributeId> { plan.slots().map(|slot| slot.attribute).collect() };
    let pairs = correspondence.pair(&attributes(old), &attributes(new));
    old.slots()
        .filter_map(|from| {
            Some((
                from,
                new.slots()
                    .find(|to| pairs.contains(&(from.attribute, to.attribute)))?,
            ))
        })
        .collect()
}

fn needs_rewrite(correspondence: &Correspondence<'_>, old: &Plan, new: &Plan) -> bool {
    let unknown = |plan: &Plan| -> Vec<String> {
        plan.parts
            .iter()
            .filter(|part| part.entities.is_empty())
            .map(|part| part.keyword.clone())
            .collect()
    };
    let pairs = slot_pairs(correspondence, old, new);
    let moves = |(from, to): &(&Slot, &Slot)| {
        correspondence.entity(from.attribute.entity) != Some(to.attribute.entity)
    };
    // The script reasons about plain instances. It is right for a complex one that keeps its shape.
    let confuses_script = || {
        is_reshaped(correspondence, old, new)
            || pairs.iter().any(moves)
            || pairs.len() < old.slots().count()
    };
    unknown(old) != unknown(new)
        || pairs.iter().any(|(from, to)| from.derived != to.derived)
        || (old.signature.complex && confuses_script())
}

/// Whether the type has other parts than before, or any of them has other supertypes.
fn is_reshaped(correspondence: &Correspondence<'_>, old: &Plan, new: &Plan) -> bool {
    let keeps_supertypes = |&entity: &EntityId| {
        let lineage: Option<BTreeSet<_>> = correspondence.old.model[entity]
            .lineage
            .iter()
            .map(|&it| correspondence.entity(it))
            .collect();
        correspondence.entity(entity).is_some_and(|it| {
            lineage
                == Some(
                    correspondence.new.model[it]
                        .lineage
                        .iter()
                        .copied()
                        .collect(),
                )
        })
    };
    !old.entities.iter().all(keeps_supertypes)
        || correspondence.renamed(&old.signature) != new.signature
}

struct Judge<'a> {
    correspondence: &'a Correspondence<'a>,
    all: &'a [Transition],
}

impl Judge<'_> {
    fn stays_valid(&self, Transition { old, new, .. }: &Transition) -> bool {
        let correspondence = self.correspondence;
        let pairs = slot_pairs(correspondence, old, new);
        let types = |mapping: &Mapping, slot: &Slot| -> Vec<Type> {
            std::iter::once(&mapping.model[slot.attribute].ty)
                .chain(&slot.narrowed)
                .cloned()
                .collect()
        };
        let slot_stays_valid = |to: &Slot| match pairs
            .iter()
            .find(|(_, paired)| paired.attribute == to.attribute)
        {
            None => to.optional || to.derived,
            Some((from, _)) => {
                let (before, after) = (
                    types(correspondence.old, from),
                    types(correspondence.new, to),
                );
                // The first type decides how a value is written, and any of them can vouch for it.
                let is_implied = |new: &Type| before.iter().any(|old| self.widens(old, new));
                (to.optional || !from.optional)
                    && self.widens(&before[0], &after[0])
                    && after[1..].iter().all(is_implied)
            }
        };
        new.findings.is_empty() && new.slots().all(slot_stays_valid)
    }

    /// Only the types that the database holds can be referred to, so only they count.
    fn widens(&self, old: &Type, new: &Type) -> bool {
        let (before, after) = (self.correspondence.old, self.correspondence.new);
        let references = |old: Shape<'_>, new: Shape<'_>| {
            let mut targets = self.all.iter().filter(|target| !target.becomes_known());
            targets
                .all(|target| !admits(before, old, &target.old) || admits(after, new, &target.new))
        };
        self.correspondence
            .widens(before.shape(old), after.shape(new), &references)
    }
}
