//! Tables and their columns.

use super::{Link, Mapping, SqlType, Storage, TableId};
use crate::resolve::model::{AttributeId, EntityId};

/// The column that identifies an instance in every table.
pub(crate) const ID: &str = "_id";

/// The table with a row for every instance.
pub(crate) const INSTANCE_TABLE: &str = "_instance";

#[derive(Debug)]
pub(crate) struct Table<'a> {
    pub name: &'a str,
    pub entity: EntityId,
    /// The attribute that it holds, if it is a link table.
    pub link: Option<AttributeId>,
    pub columns: Vec<Column>,
}

#[derive(Debug)]
pub(crate) struct Column {
    pub name: String,
    pub sql_type: SqlType,
    pub role: Role,
    pub attribute: Option<AttributeId>,
    /// The tables that it is a foreign key to. `None` is `_instance`.
    pub parents: Vec<Option<EntityId>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Id,
    Position,
    Value,
    /// The name of a select value's type.
    Type,
    Reference,
    /// The reference of a select that also has a value column.
    SelectReference,
    TargetType,
    Count,
}

impl Role {
    /// The name of this column of the attribute called `stem`.
    pub fn column(self, stem: &str) -> String {
        let suffix = match self {
            Self::Type => "__type",
            Self::SelectReference => "__ref",
            Self::Count => "__count",
            _ => "",
        };
        [stem, suffix].concat()
    }

    /// The link table's column that holds the same thing.
    pub fn link_column(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Type => "value__type",
            Self::Reference | Self::SelectReference => "target",
            Self::TargetType => "target_type",
            Self::Position => "pos",
            Self::Id | Self::Count => ID,
        }
    }

    pub fn is_reference(self) -> bool {
        matches!(self, Self::Reference | Self::SelectReference)
    }

    pub fn is_key(self) -> bool {
        matches!(self, Self::Id | Self::Position)
    }
}

/// `pos`, `pos2`, `pos3` and so on.
pub(crate) fn position_column(level: usize) -> String {
    match level {
        0 => "pos".to_owned(),
        _ => format!("pos{}", level + 1),
    }
}

impl Mapping {
    pub fn table(&self, id: TableId) -> Table<'_> {
        let attribute =
            id.0.checked_sub(self.entities.len())
                .map(|index| self.links[index]);
        match attribute.and_then(|id| Some((id, self[id].storage.link()?))) {
            Some((attribute, link)) => Self::link_table(attribute, link),
            None => self.entity_table(EntityId(id.0 as u32)),
        }
    }

    /// An entity's table, then its link tables. They are created together.
    pub fn table_ids(&self, entity: EntityId) -> impl Iterator<Item = TableId> {
        std::iter::once(entity.into()).chain(self.links_of(entity).map(|(_, link)| link.id))
    }

    pub fn tables(&self, entity: EntityId) -> impl Iterator<Item = Table<'_>> {
        self.table_ids(entity).map(|id| self.table(id))
    }

    /// The table and column with an attribute's references, if it can have any.
    pub fn reference_column(&self, attribute: AttributeId) -> Option<(&str, String)> {
        let map = &self[attribute];
        if let Storage::Link(link) = &map.storage {
            return Some((&link.table, Role::Reference.link_column().to_owned()));
        }
        let role = map
            .storage
            .roles()
            .iter()
            .find(|role| role.is_reference())?;
        Some((&self[attribute.entity].table, role.column(&map.name)))
    }

    fn entity_table(&self, entity: EntityId) -> Table<'_> {
        let supertypes = &self.model[entity].supertypes;
        let root = supertypes.is_empty().then_some(None);
        let mut columns = vec![id_column(
            supertypes.iter().copied().map(Some).chain(root).collect(),
        )];
        for id in self.attribute_ids(entity) {
            let map = &self[id];
            columns.extend(
                map.storage
                    .roles()
                    .iter()
                    .map(|&role| column(role.column(&map.name), role, id, &map.storage)),
            );
        }
        Table {
            name: &self[entity].table,
            entity,
            link: None,
            columns,
        }
    }

    fn link_table(attribute: AttributeId, link: &Link) -> Table<'_> {
        let storage = Storage::Reference(link.target);
        let mut columns = vec![id_column(vec![Some(attribute.entity)])];
        columns.extend(
            (0..link.positions)
                .map(|level| column(position_column(level), Role::Position, attribute, &storage)),
        );
        columns.extend(
            link.roles()
                .iter()
                .map(|&role| column(role.link_column().to_owned(), role, attribute, &storage)),
        );
        Table {
            name: &link.table,
            entity: attribute.entity,
            link: Some(attribute),
            columns,
        }
    }
}

impl Table<'_> {
    pub fn column_names(&self) -> Vec<String> {
        self.columns
            .iter()
            .map(|column| column.name.clone())
            .collect()
    }
}

impl Link {
    /// Its columns after `_id` and the positions.
    pub fn roles(&self) -> &'static [Role] {
        match (self.has_target_type, self.has_values()) {
            (false, _) => &[Role::Reference],
            (true, false) => &[Role::Reference, Role::TargetType],
            (true, true) => &[Role::Reference, Role::TargetType, Role::Value, Role::Type],
        }
    }

    pub fn width(&self) -> usize {
        1 + self.positions + self.roles().len()
    }
}

fn id_column(parents: Vec<Option<EntityId>>) -> Column {
    Column {
        name: ID.to_owned(),
        sql_type: SqlType::Integer,
        role: Role::Id,
        attribute: None,
        parents,
    }
}

fn column(name: String, role: Role, attribute: AttributeId, storage: &Storage) -> Column {
    let sql_type = match (role, storage) {
        (Role::Value, Storage::Value(sql_type)) => *sql_type,
        (Role::Value, _) => SqlType::Any,
        (Role::Type | Role::TargetType, _) => SqlType::Text,
        _ => SqlType::Integer,
    };
    let parents = match (role, storage) {
        (Role::Reference, Storage::Reference(target)) => vec![*target],
        (Role::SelectReference, _) => vec![None],
        _ => Vec::new(),
    };
    Column {
        name,
        sql_type,
        role,
        attribute: Some(attribute),
        parents,
    }
}
