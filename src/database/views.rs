//! Keeps a database's views as this release defines them.
//!
//! Views hold no data, so they are not part of the format: a stale one is simply made again. A
//! command that writes does so in the file, and one that reads hides it behind a temporary view.

use rusqlite::{Connection, OptionalExtension};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sqlite_schema::{self, Entry};
use crate::mapping::Mapping;
use crate::reports::{self, Inputs};
use crate::resolve::model::EntityId;
use crate::sql::{self, Object, quoted};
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
    connection: &'a Connection,
    mapping: &'a Mapping,
    exists: &'a dyn Fn(EntityId) -> bool,
    held: FxHashMap<String, Entry>,
    /// The names in `_view`.
    ours: FxHashSet<String>,
}

impl<'a> Views<'a> {
    /// `exists` tells which entities have tables.
    pub fn load(
        connection: &'a Connection,
        mapping: &'a Mapping,
        exists: &'a dyn Fn(EntityId) -> bool,
    ) -> Result<Self> {
        Ok(Self {
            connection,
            mapping,
            exists,
            held: sqlite_schema::by_name(connection)?,
            ours: installed(connection)?,
        })
    }

    /// Makes the stale views of entities and of inverse attributes again.
    pub fn refresh_entities(&self) -> Result<()> {
        self.replace(self.stale(self.of_entities()))
    }

    /// Brings the reports in line with this release and with the tables that exist.
    pub fn refresh_reports(&self) -> Result<()> {
        let wanted = self.of_reports();
        let names: FxHashSet<_> = wanted.iter().map(|view| view.name.clone()).collect();
        self.replace(self.stale(wanted))?;
        let added = names.difference(&self.ours);
        for name in added {
            self.connection
                .execute("INSERT INTO _view VALUES (?)", [name])?;
        }
        self.drop_unless_used(self.ours.difference(&names).collect())
    }

    /// Lets this connection see current views, until its transaction is rolled back.
    pub fn hide_stale(&self) -> Result<()> {
        let reports = self.of_reports();
        self.connection
            .execute_batch("CREATE TEMP TABLE IF NOT EXISTS _view (name PRIMARY KEY)")?;
        let mut insert = self
            .connection
            .prepare("INSERT OR IGNORE INTO temp._view VALUES (?)")?;
        for view in &reports {
            insert.execute([&view.name])?;
        }
        let stale = self.stale([self.of_entities(), reports].concat());
        if stale.is_empty() {
            return Ok(());
        }
        // A view in the file sees only the file's views, so those that may build on one are copied too.
        let others = self.held.values().filter(|entry| {
            entry.kind == "view" && !self.mapping.relations().contains_key(&entry.name)
        });
        let mut views: FxHashMap<_, _> = others.map(|entry| (&entry.name, &entry.sql)).collect();
        views.extend(stale.iter().map(|view| (&view.name, &view.sql)));
        for (name, sql) in views {
            if !self
                .connection
                .prepare_cached("SELECT 1 FROM temp.sqlite_schema WHERE name = ?")?
                .exists([name])?
            {
                self.connection
                    .execute_batch(&sqlite_schema::temporary(sql))?;
            }
        }
        Ok(())
    }

    fn of_entities(&self) -> Vec<Object> {
        let present = self
            .mapping
            .entity_ids()
            .filter(|&entity| (self.exists)(entity));
        let views =
            |entity| {
                std::iter::once(sql::views::entity(self.mapping, entity))
                    .chain(sql::views::inverses(self.mapping, entity, self.exists))
            };
        present.flat_map(views).collect()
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
            &Inputs::new(self.mapping, self.exists),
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

    fn replace(&self, views: Vec<Object>) -> Result<()> {
        let replaced: FxHashSet<_> = views
            .iter()
            .map(|view| &view.name)
            .filter(|&name| self.held.contains_key(name))
            .collect();
        // Dropping a view drops the triggers that users have put on it.
        let mut triggers = Vec::new();
        if !replaced.is_empty() {
            triggers = sqlite_schema::objects(self.connection)?;
            triggers.retain(|entry| entry.kind == "trigger" && replaced.contains(&entry.table));
        }
        replaced
            .iter()
            .try_for_each(|name| drop_view(self.connection, name))?;
        sqlite_schema::create_all(self.connection, &views)?;
        Ok(triggers
            .iter()
            .try_for_each(|trigger| self.connection.execute_batch(&trigger.sql))?)
    }

    /// Drops views that this release does not have, but not those that a user's object rests on.
    fn drop_unless_used(&self, mut obsolete: FxHashSet<&String>) -> Result<()> {
        if obsolete.is_empty() {
            return Ok(());
        }
        let objects = sqlite_schema::objects(self.connection)?;
        let is_users = |entry: &&Entry| match entry.kind.as_str() {
            "view" => self.held.contains_key(&entry.name) && !self.ours.contains(&entry.name),
            kind => kind == "trigger",
        };
        let mut users: Vec<_> = objects.iter().filter(is_users).collect();
        while let Some(user) = users.pop() {
            for word in user
                .sql
                .to_ascii_lowercase()
                .split(|it: char| !it.is_alphanumeric() && it != '_')
            {
                if obsolete.remove(&word.to_owned()) {
                    users.extend(self.held.get(word));
                }
            }
        }
        for name in obsolete {
            if self.held.get(name).is_some_and(|held| held.kind == "view") {
                drop_view(self.connection, name)?;
            }
            self.connection
                .execute("DELETE FROM _view WHERE name = ?", [name])?;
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
