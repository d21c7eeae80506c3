//! UNIQUE rules and the cardinalities of inverse attributes, which span instances.

use crate::Result;
use crate::database::Tables;
use crate::database::files::{self, File};
use crate::mapping::{Mapping, Role};
use crate::problem::{Finding, Problem, ProblemKind};
use crate::resolve::model::{AttributeId, EntityId, Inverse};
use crate::sql::{join, quoted, views};

/// A rule holds within each file, since each is a population of its own.
pub(crate) fn unique_violations(
    tables: &Tables<'_>,
    files: &[File],
    entities: impl Iterator<Item = EntityId>,
    report: &mut dyn FnMut(Problem),
) -> Result<()> {
    let mapping = tables.mapping;
    for entity in entities {
        for rule in &mapping.model[entity].unique_rules {
            let keys: Vec<_> = rule
                .attributes
                .iter()
                .map(|&attribute| key(mapping, entity, attribute))
                .collect();
            let columns = join(
                keys.iter()
                    .enumerate()
                    .map(|(index, key)| format!("{key} AS key{index}")),
                ", ",
            );
            let names: Vec<_> = (0..keys.len()).map(|index| format!("key{index}")).collect();
            let table = quoted(&mapping[entity].table);
            // Grouping is dear, and no group can form unless the first key repeats.
            let sql = format!(
                "SELECT count(key0) > count(DISTINCT key0) FROM (SELECT {columns} FROM {table} AS owner)"
            );
            if !tables.connection.query_row(&sql, [], |row| row.get(0))? {
                continue;
            }
            let sql = format!(
                "SELECT later.value AS _id, first FROM (
                   SELECT min(_id) AS first, json_group_array(_id) AS ids
                   FROM (SELECT _id, (SELECT max(base) FROM _file WHERE base <= owner._id) AS base, {columns} FROM {table} AS owner)
                   GROUP BY base, {} HAVING count(*) > 1 AND {} IS NOT NULL), json_each(ids) AS later
                 WHERE later.value > first",
                names.join(", "),
                names.join(" IS NOT NULL AND "),
            );
            let attributes = join(
                rule.attributes
                    .iter()
                    .map(|&attribute| &mapping[attribute].name),
                ", ",
            );
            let label = rule
                .label
                .as_ref()
                .map(|label| format!(" ({label})"))
                .unwrap_or_default();
            each_violation(tables, files, &sql, report, |file, first| {
                let entity = &mapping[entity].table;
                ProblemKind::Unique.with(format!(
                    "{entity} must be unique in {attributes}{label}, but repeats #{}",
                    first - file.base
                ))
            })?;
        }
    }
    Ok(())
}

/// An expression for the value that `owner`, a row of `entity`, has for an attribute. It is NULL if
/// there is none.
fn key(mapping: &Mapping, entity: EntityId, attribute: AttributeId) -> String {
    let map = &mapping[attribute];
    let together = |columns: Vec<String>| match &columns[..] {
        [only] => only.clone(),
        _ => format!(
            "CASE WHEN coalesce({}) IS NOT NULL THEN {} END",
            columns.join(", "),
            join(
                columns.iter().map(|it| format!("quote({it})")),
                " || ',' || "
            )
        ),
    };
    let Some(link) = map.storage.link() else {
        let value = together(
            map.storage
                .roles()
                .iter()
                .map(|role| quoted(&role.column(&map.name)))
                .collect(),
        );
        if attribute.entity == entity {
            return value;
        }
        return format!(
            "(SELECT {value} FROM {} WHERE _id = owner._id)",
            quoted(&mapping[attribute.entity].table)
        );
    };
    let value = together(
        link.roles()
            .iter()
            .filter(|&&role| role != Role::TargetType)
            .map(|role| quoted(role.link_column()))
            .collect(),
    );
    let order = if mapping.is_ordered(attribute) {
        "pos"
    } else {
        &value
    };
    format!(
        "(SELECT group_concat({value} ORDER BY {order}) FROM {} WHERE _id = owner._id)",
        quoted(&link.table)
    )
}

pub(super) fn inverse_violations(
    tables: &Tables<'_>,
    files: &[File],
    report: &mut dyn FnMut(Problem),
) -> Result<()> {
    let mapping = tables.mapping;
    for entity in tables.entities() {
        for (inverse, view) in mapping.model[entity]
            .inverses
            .iter()
            .zip(&mapping[entity].inverses)
        {
            let (least, most) = inverse.cardinality();
            if least == 0 && most.is_none() {
                continue;
            }
            let links = if tables.has(inverse.source) {
                views::inverse_query(mapping, entity, inverse)
            } else {
                "SELECT NULL AS _id WHERE 0".to_owned()
            };
            let counts = format!("SELECT _id, count(*) AS links FROM ({links}) GROUP BY _id");
            // Where no referrer is needed, only the instances that have one can be at fault.
            let candidates = match least {
                0 => format!("({counts})"),
                _ => format!(
                    "{} LEFT JOIN ({counts}) USING (_id)",
                    quoted(&mapping[entity].table)
                ),
            };
            let sql = format!(
                "SELECT _id, coalesce(links, 0) AS found FROM {candidates} WHERE found NOT BETWEEN {least} AND {}",
                most.unwrap_or(i64::MAX),
            );
            let bounds = format!(
                "[{least}:{}]",
                most.map_or("?".to_owned(), |most| most.to_string())
            );
            each_violation(tables, files, &sql, report, |_, found| {
                let source = &mapping[inverse.source].table;
                ProblemKind::Inverse.with(format!(
                    "{view} should have {bounds} of {source} but has {found}"
                ))
            })?;
        }
    }
    Ok(())
}

/// `sql` gives the `_id` of each offender, and a number for `describe`.
fn each_violation(
    tables: &Tables<'_>,
    files: &[File],
    sql: &str,
    report: &mut dyn FnMut(Problem),
    describe: impl Fn(&File, i64) -> Finding,
) -> Result<()> {
    let sql = format!(
        "SELECT offender.*, line FROM ({sql}) AS offender LEFT JOIN _instance USING (_id) ORDER BY _id"
    );
    for row in tables
        .connection
        .prepare(&sql)?
        .query_map([], |row| <(i64, i64, Option<i64>)>::try_from(row))?
    {
        let (id, number, line) = row?;
        if let Some(file) = files::owner(files, id) {
            report(Problem::new(
                file,
                line,
                Some(id - file.base),
                describe(file, number),
            ));
        }
    }
    Ok(())
}

impl Inverse {
    /// The fewest and the most instances that may refer.
    pub(crate) fn cardinality(&self) -> (i64, Option<i64>) {
        self.aggregate.map_or((1, Some(1)), |(_, bounds)| {
            (bounds.lower.unwrap_or(0), bounds.upper)
        })
    }
}
