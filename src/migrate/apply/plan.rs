//! All that is decided before a migration changes anything.

use std::collections::BTreeSet;

use rusqlite::Connection;

use super::type_changes::{self, TypeChange};
use super::user_objects::UserObjects;
use crate::database::Tables;
use crate::database::files::{self, File};
use crate::database::versions::Version;
use crate::migrate::correspondence::Correspondence;
use crate::migrate::reading::Reading;
use crate::migrate::renames::Renames;
use crate::migrate::steps::Steps;
use crate::migrate::tables::{CellCopy, TableChanges, TableSets};
use crate::resolve::model::EntityId;
use crate::sql::ddl::with_parents;
use crate::sql::quoted;
use crate::{Result, Schema};

/// What a migration starts from and leads to.
pub(super) struct Route<'a> {
    /// The row of `_schema` of the old schema.
    pub version: &'a Version,
    pub old: &'a Schema,
    pub new: &'a Schema,
    pub renames: &'a Renames,
    pub correspondence: Correspondence<'a>,
}

pub(super) struct MigrationPlan<'a> {
    pub connection: &'a Connection,
    pub correspondence: &'a Correspondence<'a>,
    pub types: Vec<TypeChange>,
    pub sets: TableSets,
    /// The new entities that keep their tables even if they end up with no rows.
    pub required: BTreeSet<EntityId>,
    pub tables: TableChanges,
    /// The first stands for the instances that were added in SQL below the first imported file.
    pub files: Vec<(File, Reading)>,
    pub steps: Steps<'a>,
}

impl<'a> MigrationPlan<'a> {
    pub fn new(
        route: &'a Route<'a>,
        tables: &Tables<'a>,
        user_objects: &UserObjects<'_>,
    ) -> Result<Self> {
        let (connection, correspondence) = (tables.connection, &route.correspondence);
        let (old, new) = (correspondence.old, correspondence.new);
        let fingerprints = [&*route.version.fingerprint, route.new.fingerprint()];
        let types = type_changes::load(connection, correspondence, fingerprints)?;

        let mut required =
            BTreeSet::from_iter(new.entity_ids().filter(|_| route.version.is_complete));
        required.extend(types.iter().flat_map(|it| &it.new.entities));
        let named = user_objects
            .words()
            .filter_map(|word| old.relations().get(&word));
        let used_by_users = named
            .flat_map(|&it| old.entities_behind(it))
            .filter(|&it| tables.has(it));
        required.extend(used_by_users.filter_map(|it| correspondence.entity(it)));

        let populated = populated(tables)?;
        let successors = populated.iter().filter_map(|&it| correspondence.entity(it));
        let needed = with_parents(new, required.iter().copied().chain(successors), |_| false);
        let sets = TableSets {
            old: tables.entities().collect(),
            new: needed.into_iter().collect(),
            populated,
        };
        let tables = TableChanges::new(correspondence, &sets, CellCopy::unchanged, None);

        let mut files = files::all(connection)?;
        files.insert(
            0,
            crate::check::no_file(files.first().map_or(i64::MAX, |it| it.base - 1)),
        );
        let with_reading =
            |file| Reading::of(connection, &file, correspondence).map(|it| (file, it));
        let files = files.into_iter().map(with_reading).collect::<Result<_>>()?;
        let steps = Steps::compile(
            [route.old, route.new],
            correspondence,
            route.renames,
            &sets.populated,
        )?;
        Ok(Self {
            connection,
            correspondence,
            types,
            sets,
            required,
            tables,
            files,
            steps,
        })
    }

    pub fn all_files(&self) -> impl Iterator<Item = &File> {
        self.files.iter().map(|(file, _)| file)
    }

    pub fn imported_files(&self) -> impl Iterator<Item = &File> {
        self.all_files().skip(1)
    }
}

/// The entities whose tables have rows, with their supertypes.
pub(super) fn populated(tables: &Tables<'_>) -> Result<BTreeSet<EntityId>> {
    let mut found = BTreeSet::new();
    for entity in tables.entities() {
        let sql = format!("SELECT 1 FROM {}", quoted(&tables.mapping[entity].table));
        if tables.connection.prepare(&sql)?.exists([])? {
            found.extend(&tables.mapping.model[entity].lineage);
        }
    }
    Ok(found)
}
