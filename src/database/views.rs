//! Keeps a database's views as this release defines them.
//!
//! Views hold no data, so they are not part of the format: a stale one is simply made again. A
//! command that writes does so in the file, and one that reads hides it behind a temporary view.

use std::collections::BTreeSet;

use rusqlite::{Connection, OptionalExtension};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sqlite_schema::{self, Entry, ParsedViews};
use crate::mapping::Mapping;
use crate::reports::{self, Inputs};
use crate::resolve::model::EntityId;
use crate::sql::{self, Object, ObjectKind, quoted};
use crate::{Result, family};

/// Changes whenever the definition of a view may have changed. See `build.rs`.
const DIGEST: &str = env!("STEPDB_VIEW_DIGEST");

/// Whether this release made the views.
pub(super) fn are_current(connection: &Connection) -> Result<bool> {
    let sql = "SELECT digest FROM _view_digest";
    let digest: Option<String> = connection.query_row(sql, [], |row| row.get(0)).optional()?;
    Ok(digest.as_deref() == Some(DIGEST))
}

pub(super) fn mark_current(connection: &Connection) -> Result<()> {
    if !are_current(connection)? {
        connection.execute("DELETE FROM _view_digest", [])?;
        connection.execute("INSERT INTO _view_digest VALUES (?)", [DIGEST])?;
    }
    Ok(())
}

/// The views that a database has, beside those that it should have.
pub(super) struct Views<'a> {
    mapping: &'a Mapping,
    /// The entities that have tables.
    present: &'a BTreeSet<EntityId>,
    held: FxHashMap<String, Entry>,
    /// The names in `_view`.
    ours: FxHashSet<String>,
}

/// What it takes to bring the views up to date.
pub(super) struct Update {
    /// The names of the reports and helper views that the database should have.
    reports: FxHashSet<String>,
    pub created: ParsedViews,
}

impl<'a> Views<'a> {
    pub fn load(
        connection: &Connection,
        mapping: &'a Mapping,
        present: &'a BTreeSet<EntityId>,
    ) -> Result<Self> {
        Ok(Self {
            mapping,
            present,
            held: sqlite_schema::by_name(connection)?,
            ours: installed(connection)?,
        })
    }

    /// The update that makes again whatever is missing, or is not as this release defines it.
    pub fn all_stale(&self) -> Result<Update> {
        self.with_reports(self.stale(self.of_entities(self.present)))
    }

    /// The update for a database that has gained the tables of `entities`.
    pub fn after_adding(&self, entities: &BTreeSet<EntityId>) -> Result<Update> {
        let mut views = self.of_entities(entities);
        views.retain(|view| !self.held.contains_key(&view.name));
        self.with_reports(views)
    }

    fn with_reports(&self, mut views: Vec<Object>) -> Result<Update> {
        let wanted = self.of_reports();
        let reports = wanted.iter().map(|view| view.name.clone()).collect();
        views.extend(self.stale(wanted));
        let created = ParsedViews::new(views)?;
        Ok(Update { reports, created })
    }

    pub fn apply(&self, connection: &Connection, update: &Update) -> Result<()> {
        let mut insert = connection.prepare("INSERT INTO _view VALUES (?)")?;
        for name in update.reports.difference(&self.ours) {
            insert.execute([name])?;
        }
        self.drop_unless_used(connection, self.ours.difference(&update.reports).collect())?;
        self.replace(connection, &update.created)
    }

    /// Lets this connection see current views, until its transaction is rolled back.
    pub fn hide_stale(&self, connection: &Connection) -> Result<()> {
        let reports = self.of_reports();
        connection.execute_batch("CREATE TEMP TABLE IF NOT EXISTS _view (name PRIMARY KEY)")?;
        let mut insert = connection.prepare("INSERT OR IGNORE INTO temp._view VALUES (?)")?;
        for view in &reports {
            insert.execute([&view.name])?;
        }
        match self.stale([self.of_entities(self.present), reports].concat()) {
            stale if stale.is_empty() => Ok(()),
            stale => self.hide_behind(connection, &stale),
        }
    }

    /// Has the reports that `sql` reads worked out once, until the transaction is rolled back.
    ///
    /// Each then counts as one table, towards the 1,000 that a statement may expand to.
    pub fn store_reports(&self, connection: &Connection, sql: &str) -> Result<()> {
        let mut stored = Vec::new();
        for name in self.names_behind(sql, |name| !self.ours.contains(name)) {
            if self.ours.contains(&name) && !name.starts_with('_') {
                let (view, rows) = (quoted(&name), quoted(&format!("_rows.{name}")));
                connection.execute_batch(&format!(
                    "CREATE TEMP TABLE {rows} AS SELECT * FROM {view}; DROP VIEW IF EXISTS temp.{view}"
                ))?;
                let (kind, sql) = (
                    ObjectKind::View,
                    format!("CREATE VIEW {view} AS SELECT * FROM {rows}"),
                );
                stored.push(Object { kind, name, sql });
            }
        }
        self.hide_behind(connection, &stored)
    }

    /// Makes `views` temporary ones, which hide those of the file.
    fn hide_behind(&self, connection: &Connection, views: &[Object]) -> Result<()> {
        // A view in the file sees only the file's views, so those that may build on one are copied too.
        let others = self.held.values().filter(|entry| {
            entry.kind == "view" && !self.mapping.relations().contains_key(&entry.name)
        });
        let mut all: FxHashMap<_, _> = others.map(|entry| (&entry.name, &entry.sql)).collect();
        all.extend(views.iter().map(|view| (&view.name, &view.sql)));
        for (name, sql) in all {
            if !connection
                .prepare_cached("SELECT 1 FROM temp.sqlite_schema WHERE name = ?")?
                .exists([name])?
            {
                connection.execute_batch(&sqlite_schema::temporary(sql))?;
            }
        }
        Ok(())
    }

    /// The words of `sql`, and of the views that it names and that pass `is_followed`, and so on.
    fn names_behind(&self, sql: &str, is_followed: impl Fn(&str) -> bool) -> BTreeSet<String> {
        sql::words_behind(sql, |name| {
            let view = self
                .held
                .get(name)
                .filter(|it| it.kind == "view" && is_followed(name))?;
            Some(&view.sql)
        })
    }

    /// The views of `entities`, and those of all inverse attributes.
    fn of_entities(&self, entities: &BTreeSet<EntityId>) -> Vec<Object> {
        let (mapping, exists) = (self.mapping, |entity| self.present.contains(&entity));
        let own = entities.iter().map(|&it| sql::views::entity(mapping, it));
        let inverses =
            (self.present.iter()).flat_map(|&it| sql::views::inverses(mapping, it, exists));
        own.chain(inverses).collect()
    }

    /// What a user or an entity already had keeps its name when a later release adds a report.
    fn of_reports(&self) -> Vec<Object> {
        let is_taken = |name: &str| {
            self.mapping.relations().contains_key(name)
                || (self.held.contains_key(name) && !self.ours.contains(name))
        };
        let definitions = family::reports().chain(reports::OF_EVERY_SCHEMA);
        reports::views(
            definitions,
            &Inputs::new(self.mapping, &|entity| self.present.contains(&entity)),
            &is_taken,
        )
    }

    /// A user may have put a table in a view's place, to keep its rows. That table stays.
    fn stale(&self, mut wanted: Vec<Object>) -> Vec<Object> {
        wanted.retain(|view| {
            self.held
                .get(&view.name)
                .is_none_or(|held| held.kind == "view" && held.sql != view.sql)
        });
        wanted
    }

    fn replace(&self, connection: &Connection, views: &ParsedViews) -> Result<()> {
        let replaced: FxHashSet<_> = views
            .names()
            .filter(|&name| self.held.contains_key(name))
            .collect();
        // Dropping a view drops the triggers that users have put on it.
        let mut triggers = Vec::new();
        if !replaced.is_empty() {
            triggers = sqlite_schema::objects(connection)?;
            triggers.retain(|entry| entry.kind == "trigger" && replaced.contains(&entry.table));
        }
        replaced
            .iter()
            .try_for_each(|name| drop_view(connection, name))?;
        views.create(connection)?;
        Ok(triggers
            .iter()
            .try_for_each(|trigger| connection.execute_batch(&trigger.sql))?)
    }

    /// Drops views that this release does not have, but not those that a user's object rests on.
    fn drop_unless_used(
        &self,
        connection: &Connection,
        mut obsolete: FxHashSet<&String>,
    ) -> Result<()> {
        if obsolete.is_empty() {
            return Ok(());
        }
        let objects = sqlite_schema::objects(connection)?;
        let is_users = |entry: &&Entry| match entry.kind.as_str() {
            "view" => self.held.contains_key(&entry.name) && !self.ours.contains(&entry.name),
            kind => kind == "trigger",
        };
        for user in objects.iter().filter(is_users) {
            for name in self.names_behind(&user.sql, |name| obsolete.iter().any(|it| *it == name)) {
                obsolete.remove(&name);
            }
        }
        for name in obsolete {
            if self.held.get(name).is_some_and(|held| held.kind == "view") {
                drop_view(connection, name)?;
            }
            connection.execute("DELETE FROM _view WHERE name = ?", [name])?;
        }
        Ok(())
    }
}

/// Drops every report and helper view, so that the tables under them can change.
pub(super) fn drop_reports(connection: &Connection) -> Result<()> {
    let held = sqlite_schema::by_name(connection)?;
    let is_view = |name: &&String| held.get(*name).is_some_and(|entry| entry.kind == "view");
    installed(connection)?
        .iter()
        .filter(is_view)
        .try_for_each(|name| drop_view(connection, name))
}

/// The names of the reports and helper views that stepdb has made.
pub(super) fn installed(connection: &Connection) -> Result<FxHashSet<String>> {
    let mut statement = connection.prepare("SELECT name FROM _view")?;
    Ok(statement
        .query_map([], |row| row.get(0))?
        .collect::<Result<_, _>>()?)
}

fn drop_view(connection: &Connection, name: &str) -> Result<()> {
    Ok(connection.execute_batch(&format!("DROP VIEW main.{}", quoted(name)))?)
}
