//! The SQL that turns the old schema's tables into the new schema's.
//!
//! A table that changes is computed into a temporary one while the old tables still exist, then
//! dropped, created and filled. That leaves its definition exactly as a new database would have it.
//! Renames come before the first drop, as SQLite refuses them while any view names a missing table.

mod cells;
mod instance_set;
mod moves;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::correspondence::Correspondence;
use crate::Strictness;
use crate::mapping::{Column, Role, Table};
use crate::resolve::model::EntityId;
use crate::sql::ddl::Ddl;
use crate::sql::{Object, ObjectKind, catalog, quoted, quoted_list};
pub(super) use cells::{CellCopy, Cells, Copier};
use moves::Moves;
pub(super) use moves::Uncopied;

/// The five lists of statements run in this order.
#[derive(Default)]
pub(super) struct TableChanges {
    title: String,
    /// These read the old tables and change none.
    pub preparation: Vec<String>,
    /// These drop indexes, triggers and views.
    pub clearing: Vec<String>,
    /// These also rewrite the names in users' own views, indexes and triggers.
    pub renames: Vec<String>,
    /// These add columns.
    pub additions: Vec<String>,
    pub changes: Vec<String>,
    /// The values that the statements leave behind. The caller must save them first.
    pub uncopied: Vec<Uncopied>,
    /// The old tables that are dropped.
    pub dropped: Vec<String>,
    /// The old tables that stay, with another definition.
    pub altered: Vec<String>,
    /// The new tables that rows are copied into.
    pub filled: Vec<String>,
}

/// Which entities have tables.
pub(super) struct TableSets {
    pub old: BTreeSet<EntityId>,
    /// Those of `old` that may have rows.
    pub populated: BTreeSet<EntityId>,
    pub new: BTreeSet<EntityId>,
}

struct Planner<'a> {
    correspondence: &'a Correspondence<'a>,
    sets: &'a TableSets,
    moves: Moves<'a>,
    old: Ddl<'a>,
    new: Ddl<'a>,
    rebuilds_for_constraints: bool,
    /// Each old table that is still to be dropped, with the name that it will have by then.
    obsolete: BTreeMap<&'a str, &'a str>,
    result: TableChanges,
}

impl TableChanges {
    /// Without `constraints` the tables are lenient, and those whose rows stay keep their old
    /// foreign keys, for the caller to correct.
    pub fn new(
        correspondence: &Correspondence<'_>,
        sets: &TableSets,
        copier: Copier,
        constraints: Option<Strictness>,
    ) -> Self {
        let (old, new) = (correspondence.old, correspondence.new);
        let old_tables = sets.old.iter().flat_map(|&entity| old.tables(entity));
        let mut planner = Planner {
            correspondence,
            sets,
            moves: Moves::new(correspondence, &sets.populated, copier),
            old: Ddl::new(old, constraints.unwrap_or_default()),
            new: Ddl::new(new, constraints.unwrap_or_default()),
            rebuilds_for_constraints: constraints.is_some(),
            obsolete: old_tables.map(|table| (table.name, table.name)).collect(),
            result: Self::default(),
        };
        let kept = planner.change_tables();
        planner.replace_dependents(&kept);
        planner.update_catalog();
        Self {
            title: format!("From the schema {} to {}", old.model.name, new.model.name),
            uncopied: planner.moves.uncopied(),
            ..planner.result
        }
    }

    pub fn sql(&self) -> String {
        let lists = [
            &self.preparation,
            &self.clearing,
            &self.renames,
            &self.additions,
            &self.changes,
        ];
        let mut script = format!("-- {}\n\n", self.title);
        script.extend(lists.into_iter().flatten().flat_map(|it| [it, ";\n"]));
        script
    }
}

impl<'a> Planner<'a> {
    /// Returns the new names of the tables whose rows stay where they are.
    fn change_tables(&mut self) -> FxHashSet<&'a str> {
        let new = self.correspondence.new;
        let (mut creations, mut fills, mut kept) = (Vec::new(), Vec::new(), FxHashSet::default());
        for table in self.sets.new.iter().flat_map(|&entity| new.tables(entity)) {
            let renamed = self.former(&table).filter(|it| self.rename(it, &table));
            let Some(former) = renamed.filter(|former| self.can_keep_rows(former, &table)) else {
                creations.push(self.new.table(&table).sql);
                fills.extend(self.fill(&table));
                continue;
            };
            self.obsolete.remove(former.name);
            kept.insert(table.name);
            for column in &table.columns[former.columns.len()..] {
                let (name, column) = (quoted(table.name), self.new.column(&table, column));
                self.result
                    .additions
                    .push(format!("ALTER TABLE {name} ADD COLUMN {column}"));
            }
            if self.old.table(&former) != self.new.table(&table) {
                self.result.altered.push(former.name.to_owned());
            }
        }
        let TableChanges {
            dropped, changes, ..
        } = &mut self.result;
        for (&former, name) in &self.obsolete {
            dropped.push(former.to_owned());
            changes.push(format!("DROP TABLE {}", quoted(name)));
        }
        changes.extend(creations.into_iter().chain(fills));
        kept
    }

    /// The existing old table that a new one continues.
    fn former(&self, table: &Table<'_>) -> Option<Table<'a>> {
        let old = self.correspondence.old;
        let entity = self.correspondence.former_entity(table.entity);
        let entity = entity.filter(|it| self.sets.old.contains(it))?;
        let Some(attribute) = table.link else {
            return Some(old.table(entity.into()));
        };
        let mut pairs = self.correspondence.pairs_of(entity).into_iter();
        let (from, _) = pairs.find(|&(from, to)| to == attribute && from.entity == entity)?;
        Some(old.table(old[from].storage.link()?.id))
    }

    /// Gives a table and its columns their new names. Returns `false` if one of them is taken.
    fn rename(&mut self, former: &Table<'a>, table: &Table<'a>) -> bool {
        let alter = format!("ALTER TABLE {} RENAME", quoted(former.name));
        let pairs = self.correspondence.pairs_of(former.entity);
        let mut has_names = true;
        for old in former.columns.iter().filter(|_| table.link.is_none()) {
            let is_renamed = |new: &&Column| {
                let pair = old.attribute.zip(new.attribute);
                new.role == old.role
                    && new.name != old.name
                    && pair.is_some_and(|it| pairs.contains(&it))
            };
            match table.columns.iter().find(is_renamed) {
                Some(new) if former.column_names().contains(&new.name) => has_names = false,
                Some(new) => {
                    let (from, to) = (quoted(&old.name), quoted(&new.name));
                    self.result
                        .renames
                        .push(format!("{alter} COLUMN {from} TO {to}"));
                }
                None => {}
            }
        }
        if former.name != table.name {
            if self.correspondence.old.relations().contains_key(table.name) {
                return false;
            }
            self.result
                .renames
                .push(format!("{alter} TO {}", quoted(table.name)));
            self.obsolete.insert(former.name, table.name);
        }
        has_names
    }

    /// Whether an old table's rows are already those of the new one, but for columns at the end.
    fn can_keep_rows(&self, former: &Table<'_>, table: &Table<'_>) -> bool {
        let Some((kept, added)) = table.columns.split_at_checked(former.columns.len()) else {
            return false;
        };
        let is_populated = self.sets.populated.contains(&former.entity);
        let pairs = self.correspondence.pairs_of(former.entity);
        let keeps_column = |(old, new): (&Column, &Column)| {
            let keeps_values = match old.attribute.zip(new.attribute) {
                Some((from, to)) if is_populated => self.moves.keeps_values(from, to),
                Some(pair) => pairs.contains(&pair),
                None => true,
            };
            let needs_rebuild = self.rebuilds_for_constraints
                && self.old.column(former, old) != self.new.column(table, new);
            keeps_values && !needs_rebuild && (old.role, old.sql_type) == (new.role, new.sql_type)
        };
        let starts_empty = |column: &Column| {
            let has_values = column
                .attribute
                .is_some_and(|it| !self.moves.to(it).is_empty());
            let is_filled = has_values && (table.link.is_none() || column.role == Role::TargetType);
            !is_filled && !self.new.column(table, column).contains("NOT NULL")
        };
        self.moves.keeps_instances(former.entity, table.entity)
            && former.columns.iter().zip(kept).all(keeps_column)
            && added.iter().all(starts_empty)
    }

    /// Computes a new table's rows into a temporary one, and gives the statements that move them in.
    fn fill(&mut self, table: &Table<'_>) -> Vec<String> {
        let queries = self.moves.rows(table);
        if queries.is_empty() {
            return Vec::new();
        }
        let staged = format!("temp.{}", quoted(&format!("_new.{}", table.name)));
        let (columns, statements) = (
            quoted_list(table.column_names()),
            &mut self.result.preparation,
        );
        statements.push(format!("CREATE TABLE {staged} ({columns})"));
        statements.extend(
            queries
                .iter()
                .map(|it| format!("INSERT INTO {staged}\n{it}")),
        );
        self.result.filled.push(table.name.to_owned());
        vec![
            format!("INSERT INTO {} SELECT * FROM {staged}", quoted(table.name)),
            format!("DROP TABLE {staged}"),
        ]
    }

    /// Replaces the indexes, triggers and views that differ, or whose table is not `kept`.
    fn replace_dependents(&mut self, kept: &FxHashSet<&str>) {
        let before = self.old.dependents(&self.sets.old);
        let after = self.new.dependents(&self.sets.new);
        let can_stay =
            |(table, it): &&(&str, Object)| it.kind == ObjectKind::View || kept.contains(table);
        let [was, will_be] = [&before, &after]
            .map(|all| FxHashSet::from_iter(all.iter().filter(can_stay).map(|(_, it)| &it.sql)));
        let differs = |it: &&Object| !was.contains(&it.sql) || !will_be.contains(&it.sql);
        let [gone, added] =
            [&before, &after].map(|all| all.iter().map(|(_, it)| it).filter(differs));
        self.result.clearing.extend(gone.map(Object::drop_sql));
        self.result.changes.extend(added.map(|it| it.sql.clone()));
    }

    fn update_catalog(&mut self) {
        let (before, after) = (self.correspondence.old, self.correspondence.new);
        for (old, new) in catalog::of(before).into_iter().zip(catalog::of(after)) {
            let [gone, added] = [(&old, &new), (&new, &old)].map(|(these, others)| {
                let others = FxHashSet::from_iter(&others.rows);
                Vec::from_iter(these.rows.iter().filter(|it| !others.contains(it)).cloned())
            });
            self.result.changes.extend(old.deletes(&gone));
            self.result.changes.extend(new.inserts(&added));
        }
    }
}
