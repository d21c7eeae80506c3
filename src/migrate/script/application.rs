//! What a script needs besides when it runs without stepdb, in an application's own database.

use super::carry::{Source, replaced};
use super::{Extent, Planner, Script};
use crate::Strictness;
use crate::mapping::{Role, Shape};
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{EntityId, Named};
use crate::sql::{literal, quoted};

const DISPLACED: &str = "CREATE TABLE IF NOT EXISTS _displaced (
  entity TEXT NOT NULL,
  attribute TEXT, -- NULL for the row that says the instance was of this entity
  _id INTEGER NOT NULL,
  pos TEXT, -- JSON array of the positions in a link table
  target INTEGER,
  value ANY,
  value__type TEXT
) STRICT";

impl Script {
    /// For a database that has every table of the old schema's DDL.
    pub fn for_application(correspondence: &Correspondence<'_>, strictness: Strictness) -> Self {
        let (old, new) = (correspondence.old, correspondence.new);
        let extent = Extent {
            old: old.entity_ids().collect(),
            live: old.entity_ids().collect(),
            new: new.entity_ids().collect(),
        };
        let mut planner = Planner::new(correspondence, &extent, strictness, true);
        planner.plan(&extent);
        let displacements = planner.displacements();
        let mut script = planner.script;
        let keeping = (!displacements.is_empty())
            .then(|| DISPLACED.to_owned())
            .into_iter()
            .chain(displacements);
        script
            .preparation
            .splice(..0, guard(&script.dropped).into_iter().chain(keeping));
        script.changes.extend(relabelling(correspondence));
        script
    }
}

impl Planner<'_> {
    /// Statements that copy what will have no place to `_displaced`.
    fn displacements(&self) -> Vec<String> {
        let old = self.correspondence.old;
        let insert = |entity: EntityId, rest: String| {
            format!(
                "INSERT INTO _displaced SELECT {}, {rest}",
                literal(&old[entity].table)
            )
        };
        let removed = old
            .entity_ids()
            .filter(|&entity| self.correspondence.entity(entity).is_none());
        let row_of = |entity: EntityId| {
            insert(
                entity,
                format!(
                    "NULL, _id, NULL, NULL, NULL, NULL FROM {}",
                    quoted(&old[entity].table)
                ),
            )
        };
        let mut statements: Vec<_> = removed.map(row_of).collect();
        for (attribute, rows, empty) in self.flows.losses() {
            let (source, name) = (Source::new(old, attribute), literal(&old[attribute].name));
            let cells = [Role::Reference, Role::Value, Role::Type]
                .map(|role| source.column(role).unwrap_or_else(|| "NULL".to_owned()));
            let positions = match source.positions().join(", ") {
                positions if positions.is_empty() => "NULL".to_owned(),
                positions => format!("json_array({positions})"),
            };
            statements.push(insert(
                attribute.entity,
                format!("{name}, _id, {positions}, {} FROM {rows}", cells.join(", ")),
            ));
            statements.extend(empty.map(|empty| {
                insert(
                    attribute.entity,
                    format!("{name}, _id, NULL, NULL, '[]', NULL FROM {empty}"),
                )
            }));
        }
        statements
    }
}

/// Stops the script if dropping `tables` would harm something of the application's own.
fn guard(tables: &[String]) -> Option<String> {
    (!tables.is_empty()).then(|| {
        format!(
            "-- Outside a trigger, a bad JSON path is the one way to fail with a message of our own.
WITH dropped (name) AS (SELECT value FROM json_each({}))
SELECT json_extract('{{}}', 'drop ' || name || ' before this migration, and create it again after')
FROM sqlite_schema
WHERE type IN ('index', 'trigger') AND tbl_name IN dropped
  AND sql NOT NULL AND name NOT GLOB '_index.*' AND name NOT GLOB '_unique.*' AND name NOT GLOB '_check.*'
UNION ALL
SELECT json_extract('{{}}', 'switch foreign keys off, or this migration cascades to ' || child.name)
FROM pragma_foreign_keys, sqlite_schema AS child, pragma_foreign_key_list(child.name)
WHERE foreign_keys AND on_delete != 'NO ACTION' AND \"table\" IN dropped",
            literal(&serde_json::Value::from(tables).to_string()),
        )
    })
}

/// Statements that put the new names of entities into `_type` and `target_type`.
fn relabelling(correspondence: &Correspondence<'_>) -> Vec<String> {
    let (old, new) = (correspondence.old, correspondence.new);
    let pairs = old
        .entity_ids()
        .filter_map(|entity| Some((entity, correspondence.entity(entity)?)));
    let renamed: Vec<_> = pairs
        .filter(|&(from, to)| old[from].table != new[to].table)
        .collect();
    let relabel = |table: &str, column: &str, also: &str| {
        let names = renamed
            .iter()
            .map(|&(from, to)| (old.name(Named::Entity(from)), new.name(Named::Entity(to))));
        let label = format!(
            "trim({}, '+')",
            replaced(&format!("'+' || {column} || '+'"), '+', names)
        );
        format!(
            "UPDATE {} SET {column} = {label}{also}\nWHERE {column} != {label}",
            quoted(table)
        )
    };
    let may_hold = |shape: Shape<'_>| {
        let is_related = |entity| {
            renamed
                .iter()
                .any(|&(_, to)| new.is_a(to, entity) || new.is_a(entity, to))
        };
        match shape {
            Shape::Entity(Some(entity)) => is_related(entity),
            _ => !renamed.is_empty(),
        }
    };
    let links = new
        .entity_ids()
        .flat_map(|entity| new.links_of(entity))
        .filter(|(_, link)| link.has_target_type);
    let links = links
        .filter(|&(attribute, _)| may_hold(new.innermost(new.shape(&new.model[attribute].ty)).1));
    let types = (!renamed.is_empty()).then(|| relabel("_type", "entity", ", keywords = NULL"));
    types
        .into_iter()
        .chain(links.map(|(_, link)| relabel(&link.table, "target_type", "")))
        .collect()
}
