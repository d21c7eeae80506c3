//! The constraints and triggers of a strict database.

use rustc_hash::FxHashSet;

use super::{Object, ObjectKind, entity_of, join, literal, quoted, quoted_list};
use crate::mapping::{Column, Mapping, Role, Shape, Storage, Table};
use crate::resolve::model::{AttributeId, Named};

pub(crate) struct Constraints<'a> {
    mapping: &'a Mapping,
    /// Attributes that some subtype derives, whose columns are NULL for its instances.
    derived: FxHashSet<AttributeId>,
}

impl<'a> Constraints<'a> {
    pub fn new(mapping: &'a Mapping) -> Self {
        let redeclarations = mapping
            .model
            .entities
            .iter()
            .flat_map(|entity| &entity.redeclarations);
        Self {
            mapping,
            derived: redeclarations
                .filter(|it| it.derived)
                .map(|it| it.attribute)
                .collect(),
        }
    }

    /// What follows a column's type.
    pub fn column(&self, table: &Table<'_>, column: &Column) -> String {
        let Some(attribute) = column.attribute else {
            return String::new();
        };
        let (declared, map) = (&self.mapping.model[attribute], &self.mapping[attribute]);
        let shape = self.mapping.shape(&declared.ty);
        let name = quoted(&column.name);
        let required = !declared.optional && !self.derived.contains(&attribute);
        let sibling = |role: Role| quoted(&role.column(&map.name));
        let (not_null, check) = match (&map.storage, column.role) {
            (Storage::Link(link), role) if table.link.is_some() => {
                let has_gaps = matches!(shape, Shape::Aggregate(aggregate) if aggregate.optional);
                (
                    role == Role::Reference
                        && link.positions == 1
                        && !link.has_values()
                        && !has_gaps,
                    None,
                )
            }
            (Storage::Select { .. }, Role::Type) => (
                false,
                Some(format!(
                    "{} IS NULL OR {name} IS NOT NULL",
                    sibling(Role::Value)
                )),
            ),
            (Storage::Select { references }, Role::Value) => (required && !references, None),
            (_, Role::SelectReference) => {
                let set = format!(
                    "({} IS NOT NULL) + ({name} IS NOT NULL)",
                    sibling(Role::Value)
                );
                (
                    false,
                    Some(format!("{set} {} 1", if required { "=" } else { "<=" })),
                )
            }
            (_, Role::Count) => (required, size_check(&name, shape)),
            _ => (required, value_check(&name, shape)),
        };
        let check = check
            .map(|check| format!(" CHECK ({check})"))
            .unwrap_or_default();
        format!("{}{check}", if not_null { " NOT NULL" } else { "" })
    }

    /// The UNIQUE rules whose attributes are all columns of this table.
    pub fn unique_indexes(&self, table: &Table<'_>) -> Vec<Object> {
        let rules = self.mapping.model[table.entity]
            .unique_rules
            .iter()
            .filter(|_| table.link.is_none());
        let mut indexes: Vec<Object> = Vec::new();
        for rule in rules {
            let column = |&id: &AttributeId| {
                let is_own = id.entity == table.entity
                    && matches!(
                        self.mapping[id].storage,
                        Storage::Value(_) | Storage::Reference(_)
                    );
                is_own.then_some(self.mapping[id].name.as_str())
            };
            let Some(columns) = rule
                .attributes
                .iter()
                .map(column)
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let name = format!("_unique.{}.{}", table.name, columns.join("."));
            if indexes.iter().all(|index| index.name != name) {
                let sql = format!(
                    "CREATE UNIQUE INDEX {} ON {} ({})",
                    quoted(&name),
                    quoted(table.name),
                    quoted_list(columns)
                );
                indexes.push(Object {
                    kind: ObjectKind::Index,
                    name,
                    sql,
                });
            }
        }
        indexes
    }

    /// Triggers check plain references too, since most clients leave foreign keys switched off.
    /// They read the members from `_select_member`, so an extension leaves them as they are.
    pub fn triggers(&self, table: &Table<'_>) -> Vec<Object> {
        let mut guards: Vec<_> = table
            .columns
            .iter()
            .filter_map(|column| self.guard(column))
            .collect();
        if table
            .columns
            .iter()
            .any(|column| column.role == Role::TargetType)
        {
            guards.push(fill_target_type(table.name));
        }
        let trigger = |event: &str| {
            let name = format!("_check.{}.{}", table.name, event.to_lowercase());
            let sql = format!(
                "CREATE TRIGGER {} AFTER {event} ON {} BEGIN\n{}END",
                quoted(&name),
                quoted(table.name),
                guards.concat()
            );
            Object {
                kind: ObjectKind::Trigger,
                name,
                sql,
            }
        };
        ["INSERT", "UPDATE"]
            .into_iter()
            .filter(|_| !guards.is_empty())
            .map(trigger)
            .collect()
    }

    fn guard(&self, column: &Column) -> Option<String> {
        let mapping = self.mapping;
        let attribute = column.attribute?;
        let new = format!("NEW.{}", quoted(&column.name));
        let raise = |message: String, condition: String| {
            let message = literal(&format!("{} {message}", mapping.path(attribute)));
            Some(format!(
                "  SELECT RAISE(ABORT, {message})\n  WHERE {condition};\n"
            ))
        };
        let (wanted, message) = match mapping
            .innermost(mapping.shape(&mapping.model[attribute].ty))
            .1
        {
            Shape::Entity(entity) => (Named::Entity(entity?), "must refer to an instance of"),
            Shape::Select(select) => (Named::Type(select?), "must be a member of"),
            _ => return None,
        };
        let message = format!("{message} {}", mapping.name(wanted));
        let admitted = format!(
            "admitted (name) AS (SELECT {} UNION SELECT member FROM _select_member, admitted WHERE select_type = name)",
            literal(mapping.name(wanted)),
        );
        match column.role {
            Role::Reference | Role::SelectReference => {
                // The elements of a list inside a select answer to the list's type.
                let in_list = mapping[attribute]
                    .storage
                    .link()
                    .is_some_and(|link| link.contents.list_depth > 0);
                let plain = if in_list {
                    " AND NEW.\"value__type\" IS NULL"
                } else {
                    ""
                };
                raise(
                    message,
                    format!(
                        "{new} IS NOT NULL{plain} AND NOT EXISTS (WITH RECURSIVE\n    {admitted},\n    \
                     kind (name) AS (SELECT entity FROM _instance_part WHERE _id = {new} \
                     UNION SELECT supertype FROM _supertype, kind WHERE entity = name)\n    \
                     SELECT 1 FROM admitted JOIN kind USING (name))"
                    ),
                )
            }
            Role::Type => raise(
                message,
                format!(
                    "{new} NOT IN (WITH RECURSIVE\n    {admitted}\n    SELECT name FROM admitted)"
                ),
            ),
            _ => None,
        }
    }
}

fn fill_target_type(table: &str) -> String {
    let (table, entity) = (quoted(table), entity_of(r#"NEW."target""#));
    format!(
        r#"  UPDATE {table} SET "target_type" = {entity}
  WHERE "_id" = NEW."_id" AND "pos" = NEW."pos" AND "target" = NEW."target"
    AND "target_type" IS NOT {entity};
"#
    )
}

fn value_check(name: &str, shape: Shape<'_>) -> Option<String> {
    Some(match shape {
        Shape::Boolean => format!("{name} IN (0, 1)"),
        Shape::Logical => format!("{name} IN (0, 1, 'unknown')"),
        Shape::Number => format!("typeof({name}) IN ('integer', 'real', 'null')"),
        Shape::String(Some(width)) => format!(
            "length({name}) {} {}",
            if width.fixed { "=" } else { "<=" },
            width.size
        ),
        Shape::Enumeration(enumeration) => {
            format!(
                "{name} IS NULL OR {name} IN ({})",
                join(enumeration.items.iter().map(|item| literal(item)), ", ")
            )
        }
        Shape::Aggregate(_) => {
            let size = size_check(&format!("json_array_length({name})"), shape);
            join(
                [format!("json_type({name}) = 'array'")]
                    .into_iter()
                    .chain(size),
                " AND ",
            )
        }
        _ => return None,
    })
}

fn size_check(size: &str, shape: Shape<'_>) -> Option<String> {
    let Shape::Aggregate(aggregate) = shape else {
        return None;
    };
    match aggregate.sizes() {
        (0, None) => None,
        (least, None) => Some(format!("{size} >= {least}")),
        (least, Some(most)) => Some(format!("{size} BETWEEN {least} AND {most}")),
    }
}
