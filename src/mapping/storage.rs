//! How an attribute of a given type is stored.

use super::{Mapping, Role, Shape, TableId};
use crate::resolve::model::{EntityId, Type, TypeId};

/// In a link table, the position that stands for an inner list that is empty.
pub(crate) const EMPTY_LIST: i64 = -1;

/// In a link table, the position that stands for `$` in place of an inner list.
pub(crate) const UNSET_LIST: i64 = -2;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Storage {
    /// One column. An aggregate is JSON text.
    Value(SqlType),
    /// One column that refers to an entity's table, or to `_instance`.
    Reference(Option<EntityId>),
    /// A value, the name of its type, and perhaps a reference instead.
    Select {
        references: bool,
    },
    Link(Link),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SqlType {
    Integer,
    Real,
    Text,
    Any,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Link {
    pub table: String,
    pub id: TableId,
    /// How many aggregates deep the attribute is. 0 for a single value.
    pub depth: usize,
    /// How many position columns there are. Lists inside a select take those beyond `depth`.
    pub positions: usize,
    /// The one entity that it refers to. Without one it is polymorphic.
    pub target: Option<EntityId>,
    /// Lists of one entity go without. They are the bulk of geometry, where it would add a tenth to a database.
    pub has_target_type: bool,
    pub contents: Contents,
}

/// What a select can hold.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Contents {
    pub references: bool,
    pub values: bool,
    /// The depth of its deepest member that is a list of references.
    pub list_depth: usize,
}

impl Mapping {
    /// A link table comes back unnamed.
    pub(super) fn storage_for(&self, ty: &Type) -> Storage {
        let (depth, leaf) = self.innermost(self.shape(ty));
        let link = |target: Option<EntityId>, contents: Contents| {
            let positions = (depth + contents.list_depth).max(1);
            Storage::Link(Link {
                table: String::new(),
                id: TableId(0),
                depth,
                positions,
                target,
                has_target_type: target.is_none() || !self.shape(ty).is_ordered(),
                contents,
            })
        };
        match leaf {
            Shape::Entity(target) if depth == 0 => Storage::Reference(target),
            Shape::Entity(target) => link(
                target,
                Contents {
                    references: true,
                    ..Contents::default()
                },
            ),
            Shape::Select(select) => {
                let contents = self.contents(select);
                if depth + contents.list_depth > 0
                    || select.is_some_and(|id| self.is_extensible(id))
                {
                    link(None, contents)
                } else if contents.values {
                    Storage::Select {
                        references: contents.references,
                    }
                } else {
                    Storage::Reference(None)
                }
            }
            _ if depth > 0 => Storage::Value(SqlType::Text),
            Shape::Integer | Shape::Boolean => Storage::Value(SqlType::Integer),
            Shape::Real => Storage::Value(SqlType::Real),
            Shape::Number | Shape::Logical => Storage::Value(SqlType::Any),
            _ => Storage::Value(SqlType::Text),
        }
    }

    fn contents(&self, select: Option<TypeId>) -> Contents {
        let Some(members) = select.map(|select| self.members(select)) else {
            return Contents {
                references: true,
                values: true,
                list_depth: 0,
            };
        };
        let mut contents = Contents {
            references: !members.entities.is_empty(),
            ..Contents::default()
        };
        for &member in &members.types {
            match (self.reference_list_depth(member), self.shape_of(member)) {
                (0, Shape::Select(_) | Shape::Entity(_)) => {}
                (0, _) => contents.values = true,
                (depth, _) => contents.list_depth = contents.list_depth.max(depth),
            }
        }
        contents
    }
}

impl Storage {
    pub fn link(&self) -> Option<&Link> {
        match self {
            Self::Link(link) => Some(link),
            _ => None,
        }
    }

    /// The attribute's columns in its entity's table.
    pub fn roles(&self) -> &'static [Role] {
        match self {
            Self::Value(_) => &[Role::Value],
            Self::Reference(_) => &[Role::Reference],
            Self::Select { references: false } => &[Role::Value, Role::Type],
            Self::Select { references: true } => &[Role::Value, Role::Type, Role::SelectReference],
            Self::Link(Link { depth: 0, .. }) => &[],
            Self::Link(_) => &[Role::Count],
        }
    }

    /// Its columns in a view, where a single value looks the same in or out of a link table.
    pub fn view_roles(&self) -> &'static [Role] {
        match self {
            Self::Link(Link {
                depth: 0, contents, ..
            }) if contents.values => Self::Select {
                references: contents.references,
            }
            .roles(),
            Self::Link(Link { depth: 0, .. }) => &[Role::Reference],
            _ => self.roles(),
        }
    }
}

impl Link {
    /// Whether it has `value` and `value__type`.
    pub fn has_values(&self) -> bool {
        self.contents.values || self.contents.list_depth > 0
    }
}

impl SqlType {
    pub fn name(self) -> &'static str {
        match self {
            Self::Integer => "INTEGER",
            Self::Real => "REAL",
            Self::Text => "TEXT",
            Self::Any => "ANY",
        }
    }
}
