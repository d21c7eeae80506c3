//! Converts values in SQL, for a script that runs without stepdb.
//!
//! The cells mean the right value afterwards, though an import might spell a number otherwise.

use crate::mapping::{Role, Shape, Storage};
use crate::migrate::compatibility::{member_for, value_members};
use crate::migrate::correspondence::Correspondence;
use crate::migrate::tables::{CellCopy, Cells};
use crate::resolve::model::{AttributeId, Named, TypeId};
use crate::sql::{join, literal, quoted};

/// The [`Copier`](crate::migrate::tables::Copier) of a script.
pub(super) fn converted(
    correspondence: &Correspondence<'_>,
    from: AttributeId,
    to: AttributeId,
) -> Option<CellCopy> {
    // Rows that fail a condition must leave their table, which takes a rebuild.
    let unchanged = CellCopy::unchanged(correspondence, from, to);
    if unchanged
        .as_ref()
        .is_some_and(|it| it.conditions.is_empty())
    {
        return unchanged;
    }
    let (old, new) = (correspondence.old, correspondence.new);
    let (before, after) = correspondence.shapes(from, to);
    let ((old_depth, old_leaf), (new_depth, new_leaf)) =
        (old.innermost(before), new.innermost(after));
    let old_member = member_for(old, old_leaf, new, &new.model[to].ty);
    let cells = Cells::of(old, from);
    let (mut copy, value) = (CellCopy::default(), cells.column(Role::Value));
    match (cells.storage, &new[to].storage) {
        (Storage::Value(_), Storage::Value(_)) => {
            let depths = (old_depth, new_depth);
            let (value, condition) = plain(correspondence, &value?, depths, (old_leaf, new_leaf))?;
            (copy.value, copy.conditions) = (Some(value), Vec::from_iter(condition));
            return Some(copy);
        }
        _ if old_depth != new_depth && old_depth + new_depth > 1 => return None,
        _ if old_depth < new_depth && old_member.is_some() => return None,
        (Storage::Value(_), _) if old_depth == 0 || new_depth == 0 => {
            let member = member_for(new, new_leaf, old, &old.model[from].ty)?;
            copy.ty = Some(literal(new.name(Named::Type(member))));
            (copy.value, copy.conditions) = (value, Vec::from_iter(cells.is_set()));
            return Some(copy);
        }
        (_, Storage::Value(_)) if old_depth == 0 => {
            let member = literal(old.name(Named::Type(old_member?)));
            let is_member = format!("{} IS {member}", cells.column(Role::Type)?);
            (copy.value, copy.conditions) = (value, vec![is_member]);
        }
        (Storage::Value(_), _) | (_, Storage::Value(_)) => return None,
        _ => copy = with_renamed_members(correspondence, from, to, old_leaf),
    }
    if old_depth > new_depth {
        let table = quoted(cells.table);
        copy.takes_only_element = true;
        copy.conditions.push(format!(
            "(SELECT count(*) FROM {table} AS sibling WHERE sibling._id = {table}._id) = 1"
        ));
    }
    Some(copy)
}

/// Between references and selects, in columns or link tables.
fn with_renamed_members(
    correspondence: &Correspondence<'_>,
    from: AttributeId,
    to: AttributeId,
    select: Shape<'_>,
) -> CellCopy {
    let (old, new) = (correspondence.old, correspondence.new);
    let successor = |member: TypeId| {
        let keeps_cells =
            |&it: &TypeId| correspondence.keeps_cells(old.shape_of(member), new.shape_of(it));
        correspondence.ty(member).filter(keeps_cells)
    };
    let names = |it| {
        Some((
            old.name(Named::Type(it)),
            new.name(Named::Type(successor(it)?)),
        ))
    };
    let mut renames = Vec::from_iter(value_members(old, select).into_iter().filter_map(names));
    renames.retain(|(old, new)| old != new);
    let is_copied = |it| correspondence.keeps_member(it) || successor(it).is_some();
    let mut copy = CellCopy::of_selects(correspondence, from, to, is_copied);
    if let Some(ty) = copy.ty.take_if(|_| !renames.is_empty()) {
        copy.conditions
            .push(format!("({ty} IS NULL OR {ty} NOT LIKE '%/%')"));
        copy.ty = Some(translated(&ty, renames.into_iter()));
    }
    copy
}

/// Between plain values and aggregates of them. Gives the new value, and a condition on the old.
fn plain(
    correspondence: &Correspondence<'_>,
    column: &str,
    (old_depth, new_depth): (usize, usize),
    (old, new): (Shape<'_>, Shape<'_>),
) -> Option<(String, Option<String>)> {
    let is_number = matches!(old, Shape::Integer | Shape::Real | Shape::Number);
    let is_alike = correspondence.keeps_cells(old, new) || (is_number && new == Shape::Real);
    let only_if = |value: String, condition: String| Some((value, Some(condition)));
    let cast = |ty: &str| {
        let value = format!("CAST({column} AS {ty})");
        only_if(value.clone(), format!("{column} IS {value}"))
    };
    let value = match (old_depth, new_depth, old, new) {
        (0, 0, Shape::Enumeration(items), Shape::Enumeration(_)) => {
            translated(column, correspondence.item_renames(items))
        }
        (0, 0, Shape::Logical, Shape::Boolean) => {
            return only_if(column.to_owned(), format!("{column} IS NOT 'unknown'"));
        }
        (0, 0, _, Shape::Real) if is_number => return cast("REAL"),
        (0, 0, _, Shape::Integer) if is_number => return cast("INTEGER"),
        (_, _, Shape::Enumeration(items), Shape::Enumeration(_)) if old_depth == new_depth => {
            replaced(column, '"', correspondence.item_renames(items))
        }
        _ if !is_alike => return None,
        _ if old_depth == new_depth => column.to_owned(),
        // json_array would round a real to 15 digits, and quote does not.
        (0, 1, ..) if is_number => {
            format!("iif({column} IS NULL, NULL, '[' || quote({column}) || ']')")
        }
        (0, 1, Shape::Boolean | Shape::Logical, _) => format!(
            "CASE {column} WHEN 1 THEN '[true]' WHEN 0 THEN '[false]' WHEN 'unknown' THEN '[\"unknown\"]' END"
        ),
        (0, 1, ..) => format!("iif({column} IS NULL, NULL, json_array({column}))"),
        (1, 0, ..) => {
            let has_one = format!("json_array_length({column}) = 1");
            return only_if(format!("{column} ->> 0"), has_one);
        }
        _ => return None,
    };
    Some((value, None))
}

/// Replaces a whole cell by its new name, if it has one.
fn translated<'a>(column: &str, renames: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let cases = renames.map(|(old, new)| format!("WHEN {} THEN {}", literal(old), literal(new)));
    match join(cases, " ") {
        none if none.is_empty() => column.to_owned(),
        cases => format!("CASE {column} {cases} ELSE {column} END"),
    }
}

/// Replaces the names that stand between two `mark`s in a text.
///
/// A new name bears a `>` until all are done, so that it is not replaced again and names can swap.
pub(super) fn replaced<'a>(
    text: &str,
    mark: char,
    renames: impl Iterator<Item = (&'a str, &'a str)>,
) -> String {
    let marked = renames.fold(text.to_owned(), |text, (old, new)| {
        let (old, new) = (format!("{mark}{old}{mark}"), format!("{mark}>{new}{mark}"));
        format!("replace({text}, {}, {})", literal(&old), literal(&new))
    });
    format!("replace({marked}, '>', '')")
}
