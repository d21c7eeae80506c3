//! What a migration means for each type of instance that the database holds.

use std::collections::BTreeSet;

use rusqlite::Connection;

use crate::Result;
use crate::codec::{Plan, Signature, Slot, admits};
use crate::mapping::Shape;
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{EntityId, Type};
use crate::sql::join;

/// A row of `_type`, before and after.
pub(super) struct TypeChange {
    pub id: i64,
    pub old: Plan,
    pub new: Plan,
    /// The parts of a complex instance as its file wrote them, and the fingerprint of the schema
    /// that they suited. Once the parts change, the way back cannot be worked out without them.
    pub as_written: Option<(String, String)>,
    /// The positions of the old and new slots of each attribute that continues, in the old order.
    pairs: Vec<(usize, usize)>,
}

/// `fingerprints` are those of the old and the new schema.
pub(super) fn load(
    connection: &Connection,
    correspondence: &Correspondence<'_>,
    fingerprints: [&str; 2],
) -> Result<Vec<TypeChange>> {
    let sql =
        "SELECT id, keywords, former_keywords, former_schema FROM _type WHERE keywords IS NOT NULL";
    let change = |row: &rusqlite::Row<'_>| {
        let (id, keywords, former_keywords, former_schema): (_, String, Option<String>, _) =
            row.try_into()?;
        let old = Plan::new(correspondence.old, Signature::parse(&keywords));
        let mut as_written = former_keywords.zip(former_schema);
        let original = as_written.take_if(|(_, schema)| schema == fingerprints[1]);
        let original = original.map(|(keywords, _)| Signature::parse(&keywords));
        let is_restored = original.is_some();
        let new = Plan::new(
            correspondence.new,
            original.unwrap_or_else(|| correspondence.signature(&old)),
        );
        if !is_restored && old.signature.complex && changes_parts(correspondence, &old, &new) {
            as_written.get_or_insert((keywords, fingerprints[0].to_owned()));
        }
        let [from, to] = [&old, &new].map(|it| Vec::from_iter(it.slots().map(|it| it.attribute)));
        let positions = |(a, b)| {
            from.iter()
                .position(|&it| it == a)
                .zip(to.iter().position(|&it| it == b))
        };
        let mut pairs = Vec::from_iter(
            correspondence
                .pair(&from, &to)
                .into_iter()
                .filter_map(positions),
        );
        pairs.sort_unstable();
        Ok(TypeChange {
            id,
            old,
            new,
            as_written,
            pairs,
        })
    };
    Ok(connection
        .prepare(sql)?
        .query_map([], change)?
        .collect::<Result<_, _>>()?)
}

/// A query for the instances of the `wanted` types.
pub(super) fn instances(changes: &[TypeChange], wanted: impl Fn(&TypeChange) -> bool) -> String {
    let ids = join(changes.iter().filter(|it| wanted(it)).map(|it| it.id), ", ");
    format!("SELECT _id FROM _instance WHERE type IN ({ids})")
}

impl TypeChange {
    pub fn record(&self, connection: &Connection) -> Result<()> {
        let (keywords, schema) = self.as_written.clone().unzip();
        let sql = "UPDATE _type SET entity = ?, keywords = ?, former_keywords = ?, former_schema = ? WHERE id = ?";
        let row = (
            &self.new.label,
            self.new.signature.to_string(),
            keywords,
            schema,
            self.id,
        );
        connection.prepare_cached(sql)?.execute(row)?;
        Ok(())
    }

    fn slot_pairs(&self) -> impl Iterator<Item = (&Slot, &Slot)> {
        let slots =
            |&(from, to): &(usize, usize)| self.old.slots().nth(from).zip(self.new.slots().nth(to));
        self.pairs.iter().filter_map(slots)
    }

    /// References to it were not checked while it was unknown.
    pub fn becomes_known(&self) -> bool {
        self.old.has_unknown_part && !self.new.has_unknown_part
    }

    /// Whether following names and following positions put its values in different places.
    pub fn is_rearranged(&self) -> bool {
        let counts = [&self.old, &self.new].map(|it| it.slots().count());
        counts != [self.pairs.len(); 2] || self.pairs.iter().any(|(from, to)| from != to)
    }

    /// Whether copying rows would get its instances wrong.
    pub fn needs_rewrite(&self, correspondence: &Correspondence<'_>) -> bool {
        let [was_unknown, is_unknown] = [&self.old, &self.new].map(|plan| {
            (plan.parts.iter().filter(|it| it.entities.is_empty())).map(|it| &it.keyword)
        });
        let moves = |(from, to): (&Slot, &Slot)| {
            correspondence.entity(from.attribute.entity) != Some(to.attribute.entity)
        };
        // The SQL is made for simple instances. It suits a complex one only if that keeps its shape.
        let changes_shape = || {
            changes_parts(correspondence, &self.old, &self.new)
                || self.slot_pairs().any(moves)
                || self.pairs.len() < self.old.slots().count()
        };
        was_unknown.ne(is_unknown)
            || self
                .slot_pairs()
                .any(|(from, to)| from.derived != to.derived)
            || (self.old.signature.complex && changes_shape())
    }

    /// Whether an instance that had no problem is sure to have none. Only the types that the
    /// database holds, which are `all`, can be referred to, so only references to them count.
    pub fn stays_valid(&self, correspondence: &Correspondence<'_>, all: &[Self]) -> bool {
        let (before, after) = (correspondence.old, correspondence.new);
        let references = |old: Shape<'_>, new: Shape<'_>| {
            let mut targets = all.iter().filter(|it| !it.becomes_known());
            targets.all(|it| !admits(before, old, &it.old) || admits(after, new, &it.new))
        };
        let widens = |old: &Type, new: &Type| {
            correspondence.widens(before.shape(old), after.shape(new), &references)
        };
        // The declared type decides how a value is written. Any old type can vouch for a narrowed one.
        let keeps_valid = |(from, to): (&Slot, &Slot)| {
            let declared = &before.model[from.attribute].ty;
            let is_implied = |new| {
                from.narrowed
                    .iter()
                    .chain([declared])
                    .any(|old| widens(old, new))
            };
            (to.optional || !from.optional)
                && widens(declared, &after.model[to.attribute].ty)
                && to.narrowed.iter().all(is_implied)
        };
        let has_value = |position| self.pairs.iter().any(|&(_, to)| to == position);
        let mut slots = self.new.slots().enumerate();
        self.new.findings.is_empty()
            && slots.all(|(position, it)| it.optional || it.derived || has_value(position))
            && self.slot_pairs().all(keeps_valid)
    }
}

/// Whether the type has other parts than before, or any of them has other supertypes.
fn changes_parts(correspondence: &Correspondence<'_>, old: &Plan, new: &Plan) -> bool {
    let keeps_supertypes = |&entity: &EntityId| {
        let before = correspondence.old.model[entity].lineage.iter();
        let before = BTreeSet::from_iter(before.map(|&it| correspondence.entity(it)));
        let after = |it: EntityId| {
            correspondence.new.model[it]
                .lineage
                .iter()
                .copied()
                .map(Some)
                .collect()
        };
        correspondence.entity(entity).map(after) == Some(before)
    };
    !old.entities.iter().all(keeps_supertypes)
        || correspondence.renamed(&old.signature) != new.signature
}
