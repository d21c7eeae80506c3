//! How many instances each line of a renames file touches.

use std::collections::BTreeSet;

use rusqlite::Connection;

use super::compile::{Action, Steps, Substitute};
use crate::Result;
use crate::database::Tables;
use crate::mapping::{Role, Shape};
use crate::migrate::compatibility::value_members;
use crate::migrate::correspondence::Correspondence;
use crate::migrate::names::{attribute, declaration};
use crate::migrate::renames::{Line, Name};
use crate::migrate::tables::Cells;
use crate::resolve::model::{Named, Type, TypeId};
use crate::sql::{literal, quoted};

/// A line of a renames file, and how many instances it touched.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineCount {
    /// The name of the file, which may be a built-in one.
    pub file: String,
    /// The number of the line.
    pub line: usize,
    /// What it says, without remarks.
    pub text: String,
    /// How many instances it changed, removed or created.
    pub instances: u64,
    /// What it removed has no counterpart: `report_replaced` has it, and an export does not.
    pub drops_data: bool,
}

/// A built-in line is listed only if it touched something.
fn listed(line: &Line, instances: i64, drops_data: bool) -> Option<LineCount> {
    (instances > 0 || !line.is_built_in).then(|| LineCount {
        file: line.file.clone(),
        line: line.number,
        text: line.text.trim().to_owned(),
        instances: instances.unsigned_abs(),
        drops_data,
    })
}

/// `ids` has each line's row of `_step`.
pub(super) fn count_steps(
    connection: &Connection,
    steps: &Steps<'_>,
    ids: &[Option<i64>],
) -> Result<Vec<LineCount>> {
    let sql = "SELECT step, count(DISTINCT _id) FROM _replaced WHERE step >= ? GROUP BY step";
    let mut statement = connection.prepare(sql)?;
    let counts = statement.query_map([ids.iter().flatten().min()], |row| row.try_into())?;
    let counts: Vec<(i64, i64)> = counts.collect::<Result<_, _>>()?;
    let count = |(index, id): (usize, &Option<i64>)| {
        let drops_data = steps
            .of_entities
            .iter()
            .filter(|it| it.line == index)
            .any(|it| {
                matches!(
                    it.action,
                    Action::Remove(Substitute::Nothing) | Action::Prune | Action::DropValue(_)
                )
            });
        let found = counts.iter().find(|it| Some(it.0) == *id);
        listed(&steps.lines[index], found.map_or(0, |it| it.1), drops_data)
    };
    Ok(ids.iter().enumerate().filter_map(count).collect())
}

/// Counts the instances of a renamed entity, or those with a value of what is renamed.
pub(in crate::migrate) fn count_renames(
    tables: &Tables<'_>,
    correspondence: &Correspondence<'_>,
) -> Result<Vec<LineCount>> {
    let mut counts = Vec::new();
    for rename in &correspondence.renames {
        let mut ids = BTreeSet::<i64>::new();
        let queries = holders(tables, &rename.old)?;
        let instances = match &queries[..] {
            [only] => (tables.connection).query_row(
                &format!("SELECT count(*) FROM ({only})"),
                [],
                |row| row.get(0),
            )?,
            several => {
                for query in several {
                    for id in tables
                        .connection
                        .prepare(query)?
                        .query_map([], |row| row.get(0))?
                    {
                        ids.insert(id?);
                    }
                }
                ids.len() as i64
            }
        };
        counts.extend(listed(&rename.old.name.line, instances, false));
    }
    Ok(counts)
}

/// Queries for the ids of the instances that a name applies to.
fn holders(tables: &Tables<'_>, name: &Name) -> Result<Vec<String>> {
    let old = tables.mapping;
    let entity = match declaration(old, "old", name.declaration())? {
        Named::Type(ty) => {
            return Ok(holders_of_type(
                tables,
                ty,
                name.owner.as_ref().map(|_| name.name.lower()),
            ));
        }
        Named::Entity(entity) if !tables.has(entity) => return Ok(Vec::new()),
        Named::Entity(entity) => entity,
    };
    let all = format!("SELECT _id FROM {}", quoted(&old[entity].table));
    if name.owner.is_none() {
        return Ok(vec![all]);
    }
    let cells = Cells::of(old, attribute(old, entity, &name.name)?);
    Ok(vec![rows_where(&cells, format!("_id IN ({all})"))])
}

fn holders_of_type(tables: &Tables<'_>, ty: TypeId, item: Option<String>) -> Vec<String> {
    let old = tables.mapping;
    let query = |attribute| {
        let (cells, mut declared) = (Cells::of(old, attribute), &old.model[attribute].ty);
        while let Type::Aggregate(aggregate) = declared {
            declared = &aggregate.element;
        }
        let of_type = match (declared, old.shape(declared)) {
            (Type::Named(Named::Type(it)), _) if old.alias_chain(*it).any(|it| it == ty) => {
                "TRUE".to_owned()
            }
            (_, select @ Shape::Select(_)) if value_members(old, select).contains(&ty) => {
                format!(
                    "{} = {}",
                    cells.column(Role::Type)?,
                    literal(old.name(Named::Type(ty)))
                )
            }
            _ => return None,
        };
        let Some(item) = &item else {
            return Some(rows_where(&cells, of_type));
        };
        // An aggregate of items is JSON.
        let (value, in_json) = (cells.column(Role::Value)?, literal(&format!("\"{item}\"")));
        let is_item = format!("({value} = {} OR instr({value}, {in_json}))", literal(item));
        Some(rows_where(&cells, format!("{of_type} AND {is_item}")))
    };
    tables
        .entities()
        .flat_map(|it| old.attribute_ids(it))
        .filter_map(query)
        .collect()
}

fn rows_where(cells: &Cells<'_>, condition: String) -> String {
    let conditions = Vec::from_iter(cells.is_set().into_iter().chain([condition]));
    format!(
        "SELECT DISTINCT _id FROM {} WHERE {}",
        quoted(cells.table),
        conditions.join(" AND ")
    )
}
