//! The script of `diff --out`, which migrates an application's own database without stepdb.

mod convert;

use super::correspondence::Correspondence;
use super::tables::{Cells, TableChanges, TableSets, Uncopied};
use crate::Strictness;
use crate::mapping::{Role, Shape};
use crate::resolve::model::EntityId;
use crate::sql::{join, literal, quoted};

const DISPLACED: &str = "CREATE TABLE IF NOT EXISTS _displaced (
  entity TEXT NOT NULL,
  attribute TEXT, -- NULL for the row that says the instance was of this entity
  _id INTEGER NOT NULL,
  pos TEXT, -- JSON array of the positions in a link table
  target INTEGER,
  value ANY,
  value__type TEXT
) STRICT";

/// The script for a database that has every table of the old schema's DDL.
pub(super) fn sql(correspondence: &Correspondence<'_>, strictness: Strictness) -> String {
    let sets = TableSets {
        old: correspondence.old.entity_ids().collect(),
        populated: correspondence.old.entity_ids().collect(),
        new: correspondence.new.entity_ids().collect(),
    };
    let mut tables = TableChanges::new(correspondence, &sets, convert::converted, Some(strictness));
    let mut first = displacements(correspondence, &tables.uncopied);
    first.splice(..0, (!first.is_empty()).then(|| DISPLACED.to_owned()));
    first.splice(..0, guard(&tables.dropped));
    tables.preparation.splice(..0, first);
    tables.changes.extend(relabelling(correspondence));
    tables.sql()
}

/// Statements that copy what will have no place to `_displaced`.
fn displacements(correspondence: &Correspondence<'_>, uncopied: &[Uncopied]) -> Vec<String> {
    let (old, mut statements) = (correspondence.old, Vec::new());
    let mut insert = |entity: EntityId, cells: String, from: &str| {
        let entity = literal(&old[entity].table);
        statements.push(format!(
            "INSERT INTO _displaced SELECT {entity}, {cells} FROM {from}"
        ));
    };
    for entity in correspondence.removed(old.entity_ids()) {
        let cells = "NULL, _id, NULL, NULL, NULL, NULL".to_owned();
        insert(entity, cells, &quoted(&old[entity].table));
    }
    for Uncopied {
        attribute,
        rows,
        empty,
    } in uncopied
    {
        let (cells, name) = (Cells::of(old, *attribute), literal(&old[*attribute].name));
        let column = |role| cells.column(role).unwrap_or_else(|| "NULL".to_owned());
        let values = [Role::Reference, Role::Value, Role::Type]
            .map(column)
            .join(", ");
        let positions = match join(cells.positions(), ", ") {
            none if none.is_empty() => "NULL".to_owned(),
            positions => format!("json_array({positions})"),
        };
        insert(
            attribute.entity,
            format!("{name}, _id, {positions}, {values}"),
            rows,
        );
        if let Some(empty) = empty {
            insert(
                attribute.entity,
                format!("{name}, _id, NULL, NULL, '[]', NULL"),
                empty,
            );
        }
    }
    statements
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
    let mut renamed = Vec::from_iter(correspondence.survivors(old.entity_ids()));
    renamed.retain(|&(from, to)| old[from].table != new[to].table);
    if renamed.is_empty() {
        return Vec::new();
    }
    let relabel = |table: &str, column: &str, also: &str| {
        let names = (renamed.iter()).map(|&(from, to)| (&*old[from].table, &*new[to].table));
        let label = convert::replaced(&format!("'+' || {column} || '+'"), '+', names);
        let (table, label) = (quoted(table), format!("trim({label}, '+')"));
        format!("UPDATE {table} SET {column} = {label}{also}\nWHERE {column} != {label}")
    };
    let mut statements = vec![relabel("_type", "entity", ", keywords = NULL")];
    for (attribute, link) in new.entity_ids().flat_map(|entity| new.links_of(entity)) {
        let is_related = |a, b| new.is_a(a, b) || new.is_a(b, a);
        let may_name_one = match new.innermost(new.shape(&new.model[attribute].ty)).1 {
            Shape::Entity(Some(entity)) => renamed.iter().any(|&(_, to)| is_related(to, entity)),
            _ => true,
        };
        if link.has_target_type && may_name_one {
            statements.push(relabel(&link.table, "target_type", ""));
        }
    }
    statements
}
