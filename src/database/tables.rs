//! Which of the schema's tables exist, and creating more as data needs them.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use rusqlite::Connection;
use rustc_hash::{FxHashMap, FxHashSet};

use super::views::{self, Views};
use super::{sqlite_schema, verify};
use crate::mapping::{Mapping, Relation, TableId};
use crate::resolve::model::EntityId;
use crate::sql::ddl::{Ddl, with_parents};
use crate::sql::{Object, ObjectKind, quoted, quoted_list};
use crate::threads::side_by_side;
use crate::{Result, Strictness};

pub(crate) struct Tables<'a> {
    pub connection: &'a Connection,
    pub mapping: &'a Mapping,
    ddl: Ddl<'a>,
    /// The name of every object in the database.
    names: FxHashSet<String>,
    present: BTreeSet<EntityId>,
    /// Entities whose indexes and triggers wait for [`Self::finish`].
    unfinished: BTreeSet<EntityId>,
    has_grown: bool,
}

impl<'a> Tables<'a> {
    pub fn load(
        connection: &'a Connection,
        mapping: &'a Mapping,
        strictness: Strictness,
    ) -> Result<Self> {
        let ddl = Ddl::new(mapping, strictness);
        let mut tables = Self {
            connection,
            mapping,
            ddl,
            names: FxHashSet::default(),
            present: BTreeSet::new(),
            unfinished: BTreeSet::new(),
            has_grown: false,
        };
        tables.reload()?;
        // A database with no tables may have no reports yet.
        tables.has_grown = tables.present.is_empty();
        Ok(tables)
    }

    /// Loads the tables of an existing database for a command that writes, and updates stale views.
    pub fn load_for_writing(
        connection: &'a Connection,
        mapping: &'a Mapping,
        strictness: Strictness,
    ) -> Result<Self> {
        let mut tables = Self::load(connection, mapping, strictness)?;
        tables.verify()?;
        if !views::are_current(connection)? {
            tables.refresh_views()?;
        }
        Ok(tables)
    }

    /// Fails if a table, a column or the catalogue is not as the mapping has it.
    pub(super) fn verify(&self) -> Result<()> {
        verify::verify(self.connection, &self.ddl, &|entity| self.has(entity))
    }

    /// Makes every view again that is missing, or is not as this release defines it.
    pub(super) fn refresh_views(&mut self) -> Result<()> {
        let views = self.views()?;
        views.apply(self.connection, &views.all_stale()?)?;
        views::mark_current(self.connection)?;
        self.reload()
    }

    pub(super) fn views(&self) -> Result<Views<'_>> {
        Views::load(self.connection, self.mapping, &self.present)
    }

    /// Looks again at what exists, as after a rollback.
    pub fn reload(&mut self) -> Result<()> {
        let sql = r#"SELECT lower(name), type = 'table', iif(type = 'table', instr(sql, '"_id" INTEGER PRIMARY KEY') > 0, 0)
            FROM main.sqlite_schema UNION ALL SELECT lower(name), 0, 0 FROM temp.sqlite_schema WHERE type = 'view'"#;
        let mut tables = FxHashMap::default();
        self.names.clear();
        let mut statement = self.connection.prepare(sql)?;
        for row in statement.query_map([], |row| <(String, bool, Option<bool>)>::try_from(row))? {
            let (name, is_table, has_our_key) = row?;
            tables.extend(is_table.then(|| (name.clone(), has_our_key == Some(true))));
            self.names.insert(name);
        }
        // A user's own table may bear the name of an entity that no file has needed yet. An entity's
        // table is known by its key, which a program that rebuilt the table may have spelled otherwise.
        let mut key = self
            .connection
            .prepare("SELECT 1 FROM pragma_table_info(?, 'main') WHERE name = '_id' AND pk")?;
        self.present.clear();
        for entity in self.mapping.entity_ids() {
            let name = &self.mapping[entity].table;
            match tables.get(name) {
                Some(&has_our_key) if has_our_key || key.exists([name])? => {
                    self.present.insert(entity)
                }
                _ => continue,
            };
        }
        Ok(())
    }

    pub fn has(&self, entity: EntityId) -> bool {
        self.present.contains(&entity)
    }

    pub fn has_object(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Whether the database is strict, or has a trigger or index that a user may have made to refuse rows.
    pub fn has_guards(&self) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM sqlite_schema WHERE type = 'trigger' OR sql LIKE 'CREATE UNIQUE %')";
        Ok(self.ddl.is_strict() || self.connection.query_row(sql, [], |row| row.get(0))?)
    }

    /// Whether SQLite is to enforce a UNIQUE rule of the entity.
    pub fn has_unique_index(&self, entity: EntityId) -> bool {
        !self
            .ddl
            .unique_indexes(&self.mapping.table(entity.into()))
            .is_empty()
    }

    pub fn object_names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    pub fn entities(&self) -> impl Iterator<Item = EntityId> {
        self.present.iter().copied()
    }

    /// Every entity table and link table that exists.
    pub fn ids(&self) -> impl Iterator<Item = TableId> {
        self.entities()
            .flat_map(|entity| self.mapping.table_ids(entity))
    }

    /// Readies the tables of `entities` for loading. [`Self::finish`] must follow the load.
    ///
    /// Triggers go for the time being: the loader makes the same checks, and rows that refer
    /// forwards would trip them.
    pub fn prepare(&mut self, entities: impl IntoIterator<Item = EntityId>) -> Result<()> {
        let mapping = self.mapping;
        let entities = BTreeSet::from_iter(entities);
        let absent = with_parents(mapping, entities.iter().copied(), |entity| self.has(entity));
        let tables = absent.iter().flat_map(|&entity| mapping.tables(entity));
        self.create(tables.map(|table| self.ddl.table(&table)).collect())?;
        self.has_grown |= !absent.is_empty();
        self.present.extend(&absent);
        self.unfinished.extend(absent);
        if !self.ddl.is_strict() {
            return Ok(());
        }
        for entity in entities {
            for trigger in self.accessories(entity) {
                if trigger.kind == ObjectKind::Trigger && self.names.remove(&trigger.name) {
                    self.connection.execute_batch(&trigger.drop_sql())?;
                }
            }
            self.unfinished.insert(entity);
        }
        Ok(())
    }

    /// Creates the UNIQUE indexes at once, so that each file answers for its own violations.
    pub fn enforce_unique_rules(&mut self) -> Result<()> {
        let waiting = self
            .unfinished
            .intersection(&self.present)
            .filter(|_| self.ddl.is_strict());
        let indexes: Vec<_> = waiting
            .flat_map(|&entity| self.ddl.unique_indexes(&self.mapping.table(entity.into())))
            .collect();
        self.create(self.missing(indexes))
    }

    /// Creates the indexes, triggers and views that the prepared tables lack.
    pub fn finish(&mut self) -> Result<()> {
        let waiting = &self.unfinished & &self.present;
        let accessories = waiting.iter().flat_map(|&entity| self.accessories(entity));
        let accessories = self.missing(accessories.collect());
        let create_accessories = || sqlite_schema::create_all(self.connection, &accessories);
        if self.has_grown {
            let views = self.views()?;
            let (created, update) =
                side_by_side(create_accessories, || views.after_adding(&waiting));
            let update = created.and(update)?;
            views.apply(self.connection, &update)?;
            self.names.extend(update.created.names().cloned());
        } else {
            create_accessories()?;
        }
        self.names.extend(accessories.into_iter().map(|it| it.name));
        self.unfinished.clear();
        self.has_grown = false;
        Ok(())
    }

    /// The names of the objects that the present entities should have.
    pub fn expected_names(&self) -> FxHashSet<String> {
        let dependents = self
            .ddl
            .dependents(&self.present)
            .into_iter()
            .map(|(_, object)| object.name);
        self.ids()
            .map(|id| self.mapping.table(id).name.to_owned())
            .chain(dependents)
            .collect()
    }

    /// Drops the triggers and UNIQUE indexes of a strict database.
    pub fn drop_guards(&mut self) -> Result<()> {
        let lenient = Ddl::new(self.mapping, Strictness::Lenient).dependents(&self.present);
        self.drop_objects(self.ddl.dependents(&self.present), &lenient)
    }

    /// Drops the tables of all entities but `kept`, which must include what their keys lead to.
    pub fn keep_only(&mut self, kept: BTreeSet<EntityId>) -> Result<()> {
        if kept == self.present {
            return Ok(());
        }
        let mut doomed = self.ddl.dependents(&self.present);
        let tables = self
            .present
            .difference(&kept)
            .flat_map(|&entity| self.mapping.tables(entity));
        doomed.extend(tables.map(|table| (table.name, self.ddl.table(&table))));
        self.drop_objects(doomed, &self.ddl.dependents(&kept))?;
        self.present = kept;
        Ok(())
    }

    fn drop_objects(
        &mut self,
        objects: Vec<(&str, Object)>,
        spared: &[(&str, Object)],
    ) -> Result<()> {
        let spared: FxHashSet<_> = spared.iter().map(|(_, object)| &object.name).collect();
        for (_, object) in objects
            .iter()
            .filter(|(_, object)| !spared.contains(&object.name))
        {
            self.connection.execute_batch(&object.drop_sql())?;
            self.names.remove(&object.name);
        }
        Ok(())
    }

    /// Gives every table but `spared` the definition that it should have, without touching a row.
    ///
    /// This is the procedure that SQLite documents for changes that leave the stored form alone.
    /// So the columns must be right already, and the rows must satisfy the new constraints.
    pub fn restate(&self, spared: &[String]) -> Result<()> {
        let connection = self.connection;
        let mut statement = connection
            .prepare("SELECT name, rowid, sql FROM main.sqlite_schema WHERE type = 'table'")?;
        let stated = statement.query_map([], |row| {
            Ok((
                row.get::<_, String>(0)?,
                (row.get::<_, i64>(1)?, row.get::<_, String>(2)?),
            ))
        })?;
        let stated: FxHashMap<_, _> = stated.collect::<Result<_, _>>()?;
        let wanted = self
            .ids()
            .map(|id| self.ddl.table(&self.mapping.table(id)))
            .filter(|table| !spared.contains(&table.name));
        let stale: Vec<_> = wanted
            .filter_map(|table| {
                stated
                    .get(&table.name)
                    .filter(|(_, sql)| *sql != table.sql)
                    .map(|(row, _)| (table.sql, row))
            })
            .collect();
        let sql = "UPDATE main.sqlite_schema SET sql = ? WHERE rowid = ?";
        sqlite_schema::edit(connection, sql, stale.into_iter())
    }

    /// Creates whatever any table lacks, and the reports.
    pub fn complete(&mut self) -> Result<()> {
        (self.unfinished, self.has_grown) = (self.present.clone(), true);
        self.finish()
    }

    /// Makes `relation` answer, with no rows, by temporary objects that a rollback removes.
    pub fn stand_in_for(&self, relation: Relation) -> Result<()> {
        let mapping = self.mapping;
        let columns = mapping.columns_of(relation);
        let (name, columns) = (
            quoted(mapping.relation_name(relation)),
            quoted_list(columns),
        );
        Ok(self
            .connection
            .execute_batch(&format!("CREATE TEMP TABLE {name} ({columns})"))?)
    }

    /// Deletes every row of the instances with these ids.
    pub fn delete(&self, ids: RangeInclusive<i64>) -> Result<()> {
        let mapped = self.ids().map(|id| self.mapping.table(id).name);
        let derived = derived_tables(self.connection)?;
        let derived = derived.iter().map(String::as_str);
        for table in mapped
            .chain(derived)
            .chain(["_aside", "_replaced", "_section", "_instance"])
        {
            let sql = format!("DELETE FROM {} WHERE _id BETWEEN ? AND ?", quoted(table));
            self.connection.execute(&sql, [ids.start(), ids.end()])?;
        }
        Ok(())
    }

    fn accessories(&self, entity: EntityId) -> Vec<Object> {
        self.mapping
            .tables(entity)
            .flat_map(|table| self.ddl.accessories(&table))
            .collect()
    }

    fn missing(&self, mut objects: Vec<Object>) -> Vec<Object> {
        objects.retain(|object| !self.has_object(&object.name));
        objects
    }

    fn create(&mut self, objects: Vec<Object>) -> Result<()> {
        sqlite_schema::create_all(self.connection, &objects)?;
        self.names
            .extend(objects.into_iter().map(|object| object.name));
        Ok(())
    }
}

/// The tables in which `derive` has stored attributes.
pub(crate) fn derived_tables(connection: &Connection) -> Result<Vec<String>> {
    let sql =
        "SELECT table_name FROM _derived WHERE table_name IN (SELECT name FROM main.sqlite_schema)";
    let mut statement = connection.prepare(sql)?;
    let names = statement.query_map([], |row| row.get(0))?;
    Ok(names.collect::<Result<_, _>>()?)
}
