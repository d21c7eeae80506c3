//! SQL expressions that carry an old attribute's values to a new attribute.
//!
//! They range over the old table that holds the values: the entity's, or the link table.

use crate::mapping::{Mapping, Role, Shape, Storage, position_column};
use crate::migrate::compare::{member_for, value_members};
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{AttributeId, Named};
use crate::sql::{join, literal, quoted};

/// An old attribute's values, as rows.
pub(super) struct Source<'a> {
    mapping: &'a Mapping,
    attribute: AttributeId,
    pub table: &'a str,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Carry {
    pub value: Option<String>,
    pub ty: Option<String>,
    pub target: Option<String>,
    /// What a row must satisfy to be carried.
    pub conditions: Vec<String>,
    /// The cells that are carried stay as they are.
    pub keeps_cells: bool,
    /// The cells mean the right value, but an import might spell it otherwise.
    pub is_approximate: bool,
}

impl<'a> Source<'a> {
    pub fn new(mapping: &'a Mapping, attribute: AttributeId) -> Self {
        let table = mapping[attribute]
            .storage
            .link()
            .map_or(&mapping[attribute.entity].table, |link| &link.table);
        Self {
            mapping,
            attribute,
            table,
        }
    }

    fn storage(&self) -> &'a Storage {
        &self.mapping[self.attribute].storage
    }

    /// The column with this role, if there is one. Either role of a reference finds the other.
    pub fn column(&self, role: Role) -> Option<String> {
        let is_it = |it: &&Role| **it == role || (it.is_reference() && role.is_reference());
        Some(quoted(&match self.storage().link() {
            Some(link) => link.roles().iter().find(is_it)?.link_column().to_owned(),
            None => self
                .storage()
                .roles()
                .iter()
                .find(is_it)?
                .column(&self.mapping[self.attribute].name),
        }))
    }

    pub fn positions(&self) -> Vec<String> {
        (0..self.storage().link().map_or(0, |link| link.positions))
            .map(|level| quoted(&position_column(level)))
            .collect()
    }

    /// The condition that a row holds a value. Every row of a link table does.
    pub fn is_set(&self) -> Option<String> {
        let columns = [Role::Value, Role::Type, Role::Reference]
            .into_iter()
            .filter_map(|role| self.column(role));
        self.storage().link().is_none().then(|| {
            format!(
                "({})",
                join(columns.map(|column| column + " IS NOT NULL"), " OR ")
            )
        })
    }

    /// The entity table's column that counts the elements, if there is one.
    pub fn count(&self) -> Option<String> {
        self.storage()
            .roles()
            .contains(&Role::Count)
            .then(|| quoted(&Role::Count.column(&self.mapping[self.attribute].name)))
    }
}

impl Carry {
    /// `None` if no value of the old type can be carried in SQL.
    pub fn between(
        correspondence: &Correspondence<'_>,
        from: AttributeId,
        to: AttributeId,
    ) -> Option<Self> {
        let (old, new) = (correspondence.old, correspondence.new);
        let (old_type, new_type) = (&old.model[from].ty, &new.model[to].ty);
        let ((old_depth, old_leaf), (new_depth, new_leaf)) = (
            old.innermost(old.shape(old_type)),
            new.innermost(new.shape(new_type)),
        );
        let source = Source::new(old, from);
        let approximate = Self {
            is_approximate: true,
            ..Self::default()
        };
        let mut carry = match (&old[from].storage, &new[to].storage) {
            (Storage::Value(_), Storage::Value(_)) => {
                return plain(
                    correspondence,
                    &source.column(Role::Value)?,
                    (old_depth, old_leaf),
                    (new_depth, new_leaf),
                );
            }
            _ if old_depth != new_depth && old_depth + new_depth > 1 => return None,
            _ if old_depth < new_depth && member_for(old, old_leaf, new, new_type).is_some() => {
                return None;
            }
            (Storage::Value(_), _) => {
                let member = member_for(new, new_leaf, old, old_type)
                    .filter(|_| old_depth == 0 || new_depth == 0)?;
                let (value, is_set) = (source.column(Role::Value), source.is_set());
                return Some(Self {
                    value,
                    ty: Some(literal(new.name(Named::Type(member)))),
                    conditions: Vec::from_iter(is_set),
                    ..approximate
                });
            }
            (_, Storage::Value(_)) => {
                let member = member_for(old, old_leaf, new, new_type).filter(|_| old_depth == 0)?;
                let is_member = format!(
                    "{} IS {}",
                    source.column(Role::Type)?,
                    literal(old.name(Named::Type(member)))
                );
                Self {
                    value: source.column(Role::Value),
                    conditions: vec![is_member],
                    ..approximate
                }
            }
            _ => selected(
                correspondence,
                &source,
                old_leaf,
                &Source::new(new, to),
                old_depth == new_depth,
            ),
        };
        if old_depth > new_depth {
            let table = quoted(source.table);
            carry.conditions.push(format!(
                "(SELECT count(*) FROM {table} AS sibling WHERE sibling._id = {table}._id) = 1"
            ));
            carry.is_approximate = true;
        }
        Some(carry)
    }

    pub fn column(&self, role: Role) -> Option<&str> {
        match role {
            Role::Value => self.value.as_deref(),
            Role::Type => self.ty.as_deref(),
            _ => self.target.as_deref().filter(|_| role.is_reference()),
        }
    }
}

/// Between references and selects, in columns or link tables.
fn selected(
    correspondence: &Correspondence<'_>,
    from: &Source<'_>,
    old_leaf: Shape<'_>,
    to: &Source<'_>,
    same_depth: bool,
) -> Carry {
    let old = correspondence.old;
    let mut carry = Carry {
        keeps_cells: same_depth,
        ..Carry::default()
    };
    for (role, expression) in [
        (Role::Value, &mut carry.value),
        (Role::Type, &mut carry.ty),
        (Role::Reference, &mut carry.target),
    ] {
        match (from.column(role), to.column(role)) {
            (Some(column), None) => carry.conditions.push(column + " IS NULL"),
            (column, _) => *expression = column,
        }
    }
    let Some(ty) = carry.ty.clone() else {
        return carry;
    };
    let list_depth = |side: &Source<'_>| {
        side.storage()
            .link()
            .map_or(0, |link| link.contents.list_depth)
    };
    let lists_move = !same_depth || list_depth(from) != list_depth(to);
    let (mut renamed, mut changed) = (Vec::new(), Vec::new());
    for member in value_members(old, old_leaf) {
        let name = old.name(Named::Type(member));
        let successor = correspondence.ty(member).filter(|&new| {
            correspondence.keeps_cells(old.shape_of(member), correspondence.new.shape_of(new))
        });
        match successor {
            _ if lists_move && old.reference_list_depth(member) > 0 => changed.push(literal(name)),
            _ if correspondence.keeps_member(member) => {}
            Some(new) => renamed.push((name, correspondence.new.name(Named::Type(new)))),
            None => changed.push(literal(name)),
        }
    }
    if !(renamed.is_empty() && changed.is_empty()) {
        carry.conditions.push(format!(
            "({ty} IS NULL OR {ty} NOT IN ({}) AND {ty} NOT LIKE '%/%')",
            changed.join(", ")
        ));
    }
    carry.keeps_cells &= renamed.is_empty();
    carry.ty = Some(translated(&ty, renamed));
    carry
}

/// Between plain values and aggregates of them.
fn plain(
    correspondence: &Correspondence<'_>,
    column: &str,
    (old_depth, old): (usize, Shape<'_>),
    (new_depth, new): (usize, Shape<'_>),
) -> Option<Carry> {
    let carry = |value: String, condition: Option<String>, is_approximate: bool| {
        let conditions = Vec::from_iter(condition);
        Some(Carry {
            keeps_cells: value == column && !is_approximate,
            value: Some(value),
            conditions,
            is_approximate,
            ..Carry::default()
        })
    };
    let is_number = |shape| matches!(shape, Shape::Integer | Shape::Real | Shape::Number);
    let keeps_cells = correspondence.keeps_cells(old, new);
    let is_alike = keeps_cells || (is_number(old) && new == Shape::Real);
    let same = column.to_owned();
    match (old_depth, new_depth, old, new) {
        _ if old_depth == new_depth && keeps_cells => carry(same, None, false),
        (0, 0, Shape::Enumeration(items), Shape::Enumeration(_)) => carry(
            translated(column, correspondence.item_renames(items)),
            None,
            false,
        ),
        (0, 0, Shape::Logical, Shape::Boolean) => {
            carry(same, Some(format!("{column} IS NOT 'unknown'")), false)
        }
        (0, 0, _, Shape::Real) if is_alike => carry(
            format!("CAST({column} AS REAL)"),
            Some(format!("{column} IS CAST({column} AS REAL)")),
            false,
        ),
        (0, 0, _, Shape::Integer) if is_number(old) => carry(
            format!("CAST({column} AS INTEGER)"),
            Some(format!("{column} IS CAST({column} AS INTEGER)")),
            true,
        ),
        (_, _, Shape::Enumeration(items), Shape::Enumeration(_)) if old_depth == new_depth => {
            carry(
                replaced(column, '"', correspondence.item_renames(items)),
                None,
                false,
            )
        }
        _ if !is_alike => None,
        _ if old_depth == new_depth => carry(same, None, true),
        // json_array would round a real to 15 digits, and quote does not.
        (0, 1, ..) if is_number(old) => carry(
            format!("iif({column} IS NULL, NULL, '[' || quote({column}) || ']')"),
            None,
            true,
        ),
        (0, 1, Shape::Boolean | Shape::Logical, _) => carry(
            format!(
                "CASE {column} WHEN 1 THEN '[true]' WHEN 0 THEN '[false]' WHEN 'unknown' THEN '[\"unknown\"]' END"
            ),
            None,
            true,
        ),
        (0, 1, ..) => carry(
            format!("iif({column} IS NULL, NULL, json_array({column}))"),
            None,
            true,
        ),
        (1, 0, ..) => carry(
            format!("{column} ->> 0"),
            Some(format!("json_array_length({column}) = 1")),
            true,
        ),
        _ => None,
    }
}

fn translated<'a>(column: &str, renames: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let cases = join(
        renames
            .into_iter()
            .map(|(old, new)| format!("WHEN {} THEN {}", literal(old), literal(new))),
        " ",
    );
    if cases.is_empty() {
        column.to_owned()
    } else {
        format!("CASE {column} {cases} ELSE {column} END")
    }
}

/// Replaces whole words that stand between two `mark`s, all at once, so that names can swap.
pub(super) fn replaced<'a>(
    text: &str,
    mark: char,
    renames: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> String {
    let marked = renames
        .into_iter()
        .fold(text.to_owned(), |text, (old, new)| {
            format!(
                "replace({text}, {}, {})",
                literal(&format!("{mark}{old}{mark}")),
                literal(&format!("{mark}>{new}{mark}"))
            )
        });
    format!("replace({marked}, '>', '')")
}
