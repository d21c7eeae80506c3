//! The SQL of a migration.
//!
//! A table that changes is computed into a temporary one while the old tables still stand, then
//! dropped, created and filled. That leaves its definition exactly as a new database would have it.
//! Renames come before the first drop, as SQLite refuses them while any view names a missing table.

mod application;
mod carry;
mod flow;
mod region;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::correspondence::Correspondence;
use crate::Strictness;
use crate::mapping::{Column, Role, Table};
use crate::resolve::model::EntityId;
use crate::sql::ddl::Ddl;
use crate::sql::{Object, ObjectKind, catalog, join, quoted, quoted_list};
use flow::Flows;

/// Statements in the order in which they run.
#[derive(Default)]
pub(super) struct Script {
    title: String,
    /// Read the old tables and change none.
    preparation: Vec<String>,
    /// Drop indexes, triggers and views.
    clearing: Vec<String>,
    /// These also rename what users' own views, indexes and triggers say.
    pub renames: Vec<String>,
    changes: Vec<String>,
    /// Queries for the ids of the instances with a value that the script does not carry.
    pub uncarried: Vec<String>,
    /// The old tables that are dropped or changed.
    pub altered: Vec<String>,
    /// The new tables that are filled anew.
    pub filled: Vec<String>,
    dropped: Vec<String>,
}

/// Which entities have tables.
pub(super) struct Extent {
    pub old: BTreeSet<EntityId>,
    /// Those of `old` that may have rows.
    pub live: BTreeSet<EntityId>,
    pub new: BTreeSet<EntityId>,
}

struct Planner<'a> {
    correspondence: &'a Correspondence<'a>,
    flows: Flows<'a>,
    old: Ddl<'a>,
    new: Ddl<'a>,
    /// Whether the script is all there is. If not, the caller first takes out the instances that
    /// it does not carry, and afterwards brings the constraints of the remaining tables up to date.
    stands_alone: bool,
    script: Script,
}

impl Script {
    /// For a database of ours, whose tables are lenient for the time being.
    pub fn for_database(correspondence: &Correspondence<'_>, extent: &Extent) -> Self {
        let mut planner = Planner::new(correspondence, extent, Strictness::Lenient, false);
        planner.plan(extent);
        let removed = extent
            .live
            .iter()
            .filter(|&&entity| correspondence.entity(entity).is_none());
        let removed = removed.map(|&entity| quoted(&correspondence.old[entity].table));
        let queries = planner
            .flows
            .losses()
            .into_iter()
            .flat_map(|(_, rows, empty)| [Some(rows), empty])
            .flatten();
        Self {
            uncarried: queries
                .chain(removed)
                .map(|from| format!("SELECT _id FROM {from}"))
                .collect(),
            ..planner.script
        }
    }

    pub fn text(&self) -> String {
        let statements = [
            &self.preparation,
            &self.clearing,
            &self.renames,
            &self.changes,
        ]
        .into_iter()
        .flatten();
        format!(
            "-- {}\n\n{}",
            self.title,
            join(statements.map(|statement| format!("{statement};\n")), "")
        )
    }
}

impl<'a> Planner<'a> {
    fn new(
        correspondence: &'a Correspondence<'a>,
        extent: &Extent,
        strictness: Strictness,
        stands_alone: bool,
    ) -> Self {
        let (old, new) = (correspondence.old, correspondence.new);
        Self {
            correspondence,
            flows: Flows::new(correspondence, extent.live.iter().copied(), !stands_alone),
            old: Ddl::new(old, strictness),
            new: Ddl::new(new, strictness),
            stands_alone,
            script: Script {
                title: format!("From the schema {} to {}", old.model.name, new.model.name),
                ..Script::default()
            },
        }
    }

    fn plan(&mut self, extent: &Extent) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        // Each old table that goes, with the name that it has by then.
        let mut doomed: FxHashMap<&str, &str> = extent
            .old
            .iter()
            .flat_map(|&entity| old.tables(entity))
            .map(|table| (table.name, table.name))
            .collect();
        let (mut creations, mut fills, mut standing) =
            (Vec::new(), Vec::new(), FxHashSet::default());
        for table in extent.new.iter().flat_map(|&entity| new.tables(entity)) {
            let former = self
                .former(&table)
                .filter(|former| doomed.contains_key(former.name));
            let has_names = former
                .as_ref()
                .is_some_and(|former| self.rename(former, &table, &mut doomed));
            match former.filter(|former| has_names && self.can_stay(former, &table, extent)) {
                Some(former) => {
                    doomed.remove(former.name);
                    standing.insert(table.name);
                    for column in &table.columns[former.columns.len()..] {
                        creations.push(format!(
                            "ALTER TABLE {} ADD COLUMN {}",
                            quoted(table.name),
                            self.new.column(&table, column)
                        ));
                    }
                    if self.old.table(&former) != self.new.table(&table) {
                        self.script.altered.push(former.name.to_owned());
                    }
                }
                None => {
                    creations.push(self.new.table(&table).sql);
                    fills.extend(self.fill(&table));
                }
            }
        }
        let doomed: BTreeSet<_> = doomed.into_iter().collect();
        self.script.dropped = doomed.iter().map(|(name, _)| (*name).to_owned()).collect();
        self.script.altered.extend_from_slice(&self.script.dropped);
        self.script.changes.extend(
            doomed
                .iter()
                .map(|(_, name)| format!("DROP TABLE {}", quoted(name))),
        );
        self.script
            .changes
            .extend(creations.into_iter().chain(fills));
        self.replace_objects(extent, &standing);
        self.update_catalog();
    }

    /// The old table that a new one continues.
    fn former(&self, table: &Table<'_>) -> Option<Table<'a>> {
        let old = self.correspondence.old;
        let entity = self.correspondence.former_entity(table.entity)?;
        let Some(attribute) = table.link else {
            return Some(old.table(entity.into()));
        };
        let (from, _) = self
            .correspondence
            .pairs_of(entity)
            .into_iter()
            .find(|&(from, to)| to == attribute && from.entity == entity)?;
        Some(old.table(old[from].storage.link()?.id))
    }

    /// Gives a table and its columns their new names. Returns `false` if one of them is taken.
    fn rename(
        &mut self,
        former: &Table<'a>,
        table: &Table<'a>,
        doomed: &mut FxHashMap<&'a str, &'a str>,
    ) -> bool {
        let mut has_names = true;
        let pairs = self.correspondence.pairs_of(former.entity);
        for column in former.columns.iter().filter(|_| table.link.is_none()) {
            let is_successor = |new: &&Column| {
                new.role == column.role
                    && column
                        .attribute
                        .zip(new.attribute)
                        .is_some_and(|pair| pairs.contains(&pair))
            };
            match table
                .columns
                .iter()
                .find(is_successor)
                .filter(|new| new.name != column.name)
            {
                Some(new) if former.column_names().contains(&new.name) => has_names = false,
                Some(new) => self.script.renames.push(format!(
                    "ALTER TABLE {} RENAME COLUMN {} TO {}",
                    quoted(former.name),
                    quoted(&column.name),
                    quoted(&new.name)
                )),
                None => {}
            }
        }
        if former.name != table.name {
            if self.correspondence.old.relations().contains_key(table.name) {
                return false;
            }
            self.script.renames.push(format!(
                "ALTER TABLE {} RENAME TO {}",
                quoted(former.name),
                quoted(table.name)
            ));
            doomed.insert(former.name, table.name);
        }
        has_names
    }

    /// Whether an old table's rows are already those of the new one, but for columns at the end.
    fn can_stay(&self, former: &Table<'_>, table: &Table<'_>, extent: &Extent) -> bool {
        let Some((kept, added)) = table.columns.split_at_checked(former.columns.len()) else {
            return false;
        };
        let is_live = extent.live.contains(&former.entity);
        let pairs = self.correspondence.pairs_of(former.entity);
        let keeps_column = |(old, new): (&Column, &Column)| {
            let keeps_values = match old.attribute.zip(new.attribute) {
                Some((from, to)) if is_live => self
                    .flows
                    .in_place(from, to)
                    .is_some_and(|flow| !self.stands_alone || flow.carry.conditions.is_empty()),
                Some(pair) => pairs.contains(&pair),
                None => true,
            };
            let keeps_constraints =
                !self.stands_alone || self.old.column(former, old) == self.new.column(table, new);
            keeps_values
                && keeps_constraints
                && (old.role, old.sql_type) == (new.role, new.sql_type)
        };
        let starts_empty = |column: &Column| {
            let is_filled = (table.link.is_none() || column.role == Role::TargetType)
                && column
                    .attribute
                    .is_some_and(|it| !self.flows.to(it).is_empty());
            !is_filled && !self.new.column(table, column).contains("NOT NULL")
        };
        self.flows
            .hierarchy
            .is_exactly(&self.flows.region(table.entity), former.entity)
            && former.columns.iter().zip(kept).all(keeps_column)
            && added.iter().all(starts_empty)
    }

    /// Stages a new table's rows, and gives the statements that move them in.
    fn fill(&mut self, table: &Table<'_>) -> Vec<String> {
        let queries = self.flows.rows(table);
        if queries.is_empty() {
            return Vec::new();
        }
        let staged = format!("temp.{}", quoted(&format!("_new.{}", table.name)));
        self.script.preparation.push(format!(
            "CREATE TABLE {staged} ({})",
            quoted_list(table.column_names())
        ));
        self.script.preparation.extend(
            queries
                .iter()
                .map(|query| format!("INSERT INTO {staged}\n{query}")),
        );
        self.script.filled.push(table.name.to_owned());
        vec![
            format!("INSERT INTO {} SELECT * FROM {staged}", quoted(table.name)),
            format!("DROP TABLE {staged}"),
        ]
    }

    /// Replaces the indexes, triggers and views that differ, or whose table does not stand.
    fn replace_objects(&mut self, extent: &Extent, standing: &FxHashSet<&str>) {
        let (before, after) = (
            self.old.dependents(&extent.old),
            self.new.dependents(&extent.new),
        );
        let stays = |(table, object): &(&str, Object)| {
            object.kind == ObjectKind::View || standing.contains(table)
        };
        let texts = |objects: &[(&str, Object)]| -> FxHashSet<String> {
            objects
                .iter()
                .filter(|it| stays(it))
                .map(|(_, object)| object.sql.clone())
                .collect()
        };
        let common = &texts(&before) & &texts(&after);
        let is_replaced = |(_, object): &&(&str, Object)| !common.contains(&object.sql);
        self.script.clearing.extend(
            before
                .iter()
                .filter(is_replaced)
                .map(|(_, object)| object.drop_sql()),
        );
        self.script.changes.extend(
            after
                .iter()
                .filter(is_replaced)
                .map(|(_, object)| object.sql.clone()),
        );
    }

    fn update_catalog(&mut self) {
        let (before, after) = (self.correspondence.old, self.correspondence.new);
        for (old, new) in catalog::of(before).into_iter().zip(catalog::of(after)) {
            let (old_rows, new_rows): (FxHashSet<_>, FxHashSet<_>) =
                (old.rows.iter().collect(), new.rows.iter().collect());
            let gone: Vec<_> = old
                .rows
                .iter()
                .filter(|row| !new_rows.contains(row))
                .cloned()
                .collect();
            let added: Vec<_> = new
                .rows
                .iter()
                .filter(|row| !old_rows.contains(row))
                .cloned()
                .collect();
            self.script
                .changes
                .extend(old.deletes(&gone).into_iter().chain(new.inserts(&added)));
        }
    }
}
