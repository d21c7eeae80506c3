//! The Parquet type of each column.
//!
//! Types follow from the schema and never from the data, so that all shards agree on them.

use crate::Result;
use crate::database::Tables;
use crate::database::reports;
use crate::mapping::{ID, Mapping, Role, Shape};
use crate::resolve::model::{AttributeId, EntityId};

/// A view or table, with its columns in order.
pub(super) struct Layout {
    pub name: String,
    pub columns: Vec<(String, Kind)>,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Plain(Leaf),
    /// JSON arrays, this many deep.
    List(Leaf, usize),
    /// Numbers or text. The text goes to a second column.
    Mixed(Leaf),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leaf {
    Boolean,
    Integer,
    Real,
    Text,
}

pub(super) fn all(tables: &Tables<'_>) -> Result<Vec<Layout>> {
    let mapping = tables.mapping;
    let mut layouts: Vec<_> = tables
        .entities()
        .map(|entity| entity_view(mapping, entity))
        .collect();
    for table in tables.ids().map(|id| mapping.table(id)) {
        if let Some(attribute) = table.link {
            let columns = table
                .columns
                .into_iter()
                .map(|column| (column.name, kind(mapping, attribute, column.role)));
            layouts.push(Layout {
                name: table.name.to_owned(),
                columns: columns.collect(),
            });
        }
    }
    let mut columns_of = tables
        .connection
        .prepare("SELECT name FROM pragma_table_info(?)")?;
    for view in reports::view_names().filter(|view| tables.has_object(view)) {
        let columns = columns_of.query_map([view], |row| row.get(0).map(report_column))?;
        layouts.push(Layout {
            name: view.to_owned(),
            columns: columns.collect::<Result<_, _>>()?,
        });
    }
    Ok(layouts)
}

fn entity_view(mapping: &Mapping, entity: EntityId) -> Layout {
    let mut columns = vec![(ID.to_owned(), Kind::Plain(Leaf::Integer))];
    for (attribute, stem) in mapping.view_attributes(entity) {
        let roles = mapping[attribute].storage.view_roles().iter();
        columns.extend(roles.map(|&role| (role.column(&stem), kind(mapping, attribute, role))));
    }
    Layout {
        name: mapping[entity].view.clone(),
        columns,
    }
}

fn kind(mapping: &Mapping, attribute: AttributeId, role: Role) -> Kind {
    match role {
        Role::Value => {}
        Role::Type | Role::TargetType => return Kind::Plain(Leaf::Text),
        _ => return Kind::Plain(Leaf::Integer),
    }
    let (depth, shape) = mapping.innermost(mapping.shape(&mapping.model[attribute].ty));
    match (shape, depth, leaf(shape)) {
        (Shape::Select(Some(select)), ..) => {
            let mut members = mapping
                .members(select)
                .types
                .iter()
                .map(|&ty| leaf(mapping.shape_of(ty)));
            if members.all(|leaf| leaf == Leaf::Text) {
                Kind::Plain(Leaf::Text)
            } else {
                Kind::Mixed(Leaf::Real)
            }
        }
        (Shape::Select(None), ..) => Kind::Mixed(Leaf::Real),
        (Shape::Logical, 0, leaf) => Kind::Mixed(leaf),
        (_, 0, leaf) => Kind::Plain(leaf),
        // A list of booleans would have no place for `unknown`.
        (Shape::Logical, ..) => Kind::List(Leaf::Text, depth),
        (.., leaf) => Kind::List(leaf, depth),
    }
}

fn leaf(shape: Shape<'_>) -> Leaf {
    match shape {
        Shape::Boolean | Shape::Logical => Leaf::Boolean,
        Shape::Integer => Leaf::Integer,
        Shape::Real | Shape::Number => Leaf::Real,
        _ => Leaf::Text,
    }
}

/// The reports use each name for one kind of thing.
fn report_column(name: String) -> (String, Kind) {
    let kind = match name.as_str() {
        "_id" | "file_id" | "instances" | "item" | "level" | "line" | "problems"
        | "resolved_file_id" | "root_file_id" | "step_id" | "storey_id" | "version" => {
            Kind::Plain(Leaf::Integer)
        }
        "lower_bound" | "lower_limit" | "magnitude" | "magnitude_mm" | "nominal" | "quantity"
        | "total_quantity" | "upper_bound" | "upper_limit" => Kind::Plain(Leaf::Real),
        "inherited" => Kind::Plain(Leaf::Boolean),
        "value" => Kind::Mixed(Leaf::Real),
        _ => Kind::Plain(Leaf::Text),
    };
    (name, kind)
}
