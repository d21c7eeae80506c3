//! CREATE statements for the views of entities and of inverse attributes.

use super::{Object, ObjectKind, join, quoted};
use crate::mapping::{ID, Mapping, Shape, Storage, position_column};
use crate::resolve::model::{AggregateKind, EntityId, Inverse};

/// SQLite joins at most 64 tables. Past this many, a view looks values up one by one.
const MAX_JOINS: usize = 48;

pub(crate) fn entity(mapping: &Mapping, entity: EntityId) -> Object {
    let own = &mapping[entity].table;
    let id = column(own, ID);
    let mut joins: Vec<(&str, String)> = Vec::new();
    let mut columns = vec![format!("{id} AS {}", quoted(ID))];
    for (attribute, stem) in mapping.view_attributes(entity) {
        let map = &mapping[attribute];
        let single = map.storage.link().filter(|link| link.depth == 0);
        let table = single.map_or(&mapping[attribute.entity].table, |link| &link.table);
        let mut condition = format!("{} = {id}", column(table, ID));
        if let Some(link) = single {
            condition.extend(
                (0..link.positions)
                    .map(|level| format!(" AND {} = 0", column(table, &position_column(level)))),
            );
            if link.has_values() && !link.contents.values {
                // The first of a list of references is not the attribute's value.
                condition.extend([" AND ", &column(table, "value__type"), " IS NULL"]);
            }
        }
        let mut is_joined = table == own || joins.iter().any(|(joined, _)| joined == table);
        if !is_joined && joins.len() < MAX_JOINS {
            let join = if single.is_some() {
                "LEFT JOIN"
            } else {
                "JOIN"
            };
            joins.push((table, format!("\n{join} {} ON {condition}", quoted(table))));
            is_joined = true;
        }
        for role in map.storage.view_roles() {
            let mut value = match single {
                Some(_) => column(table, role.link_column()),
                None => column(table, &role.column(&map.name)),
            };
            if !is_joined {
                value = format!("(SELECT {value} FROM {} WHERE {condition})", quoted(table));
            }
            columns.push(format!("{value} AS {}", quoted(&role.column(&stem))));
        }
    }
    let joins = join(joins.iter().map(|(_, join)| join), "");
    view(
        &mapping[entity].view,
        &format!(
            "SELECT\n  {}\nFROM {}{joins}",
            columns.join(",\n  "),
            quoted(own)
        ),
    )
}

/// The views of those inverse attributes of `entity` whose source `exists`.
pub(crate) fn inverses(
    mapping: &Mapping,
    entity: EntityId,
    exists: impl Fn(EntityId) -> bool,
) -> impl Iterator<Item = Object> {
    let declared = mapping.model[entity]
        .inverses
        .iter()
        .zip(&mapping[entity].inverses);
    declared
        .filter(move |(inverse, _)| exists(inverse.source))
        .map(move |(inverse, name)| view(name, &inverse_query(mapping, entity, inverse)))
}

pub(crate) fn inverse_query(mapping: &Mapping, entity: EntityId, inverse: &Inverse) -> String {
    let Some((table, reference)) = mapping.reference_column(inverse.attribute) else {
        return r#"SELECT NULL AS "_id", NULL AS "target" WHERE 0"#.to_owned();
    };
    let reference = column("link", &reference);
    let distinct = if counts_once_but_repeats(mapping, inverse) {
        "DISTINCT "
    } else {
        ""
    };
    let mut sql = format!(
        "SELECT {distinct}{reference} AS \"_id\", \"link\".\"_id\" AS \"target\"\nFROM {} AS \"link\"\n\
         JOIN {} AS \"owner\" ON \"owner\".\"_id\" = {reference}",
        quoted(table),
        quoted(&mapping[entity].table),
    );
    if inverse.source != inverse.attribute.entity {
        let source = quoted(&mapping[inverse.source].table);
        sql.push_str(&format!(
            "\nJOIN {source} AS \"source\" ON \"source\".\"_id\" = \"link\".\"_id\""
        ));
    }
    sql
}

/// DISTINCT keeps SQLite from flattening a view into a join, so it is used only where it matters.
fn counts_once_but_repeats(mapping: &Mapping, inverse: &Inverse) -> bool {
    let repeats = match (
        &mapping[inverse.attribute].storage,
        mapping.shape(&mapping.model[inverse.attribute].ty),
    ) {
        (Storage::Link(link), Shape::Aggregate(forward)) => {
            link.positions > 1 || !(forward.unique || forward.kind == AggregateKind::Set)
        }
        _ => false,
    };
    repeats && !matches!(inverse.aggregate, Some((AggregateKind::Bag, _)))
}

fn column(table: &str, name: &str) -> String {
    format!("{}.{}", quoted(table), quoted(name))
}

fn view(name: &str, query: &str) -> Object {
    Object {
        kind: ObjectKind::View,
        name: name.to_owned(),
        sql: format!("CREATE VIEW {} AS\n{query}", quoted(name)),
    }
}
