//! The cells that hold an attribute's values, and copying them unchanged to a new attribute.

use crate::mapping::{Mapping, Role, Storage, position_column};
use crate::migrate::compatibility::value_members;
use crate::migrate::correspondence::Correspondence;
use crate::resolve::model::{AttributeId, Named, TypeId};
use crate::sql::{join, literal, quoted};

/// Where an attribute's values are: in its entity's table, or in a link table.
pub(in crate::migrate) struct Cells<'a> {
    pub table: &'a str,
    pub storage: &'a Storage,
    name: &'a str,
}

/// SQL expressions for the cells of a new attribute, over the table of an old attribute's [`Cells`].
#[derive(Default)]
pub(in crate::migrate) struct CellCopy {
    pub value: Option<String>,
    pub ty: Option<String>,
    pub target: Option<String>,
    /// What a row must satisfy to be copied.
    pub conditions: Vec<String>,
    /// The new cells equal the old ones, so the rows can stay where they are.
    pub is_unchanged: bool,
    /// An aggregate of one element becomes that element.
    pub takes_only_element: bool,
}

/// Says how SQL copies an old attribute to a new one, or gives `None` if it copies no value.
pub(in crate::migrate) type Copier =
    fn(&Correspondence<'_>, AttributeId, AttributeId) -> Option<CellCopy>;

impl<'a> Cells<'a> {
    pub fn of(mapping: &'a Mapping, attribute: AttributeId) -> Self {
        let (storage, name) = (&mapping[attribute].storage, &mapping[attribute].name);
        let own = &mapping[attribute.entity].table;
        let table = storage.link().map_or(own, |link| &link.table);
        Self {
            table,
            storage,
            name,
        }
    }

    /// The column with this role, if there is one. Either role of a reference finds the other.
    pub fn column(&self, role: Role) -> Option<String> {
        let is_it = |it: &&Role| **it == role || (it.is_reference() && role.is_reference());
        Some(match self.storage.link() {
            Some(link) => quoted(link.roles().iter().find(is_it)?.link_column()),
            None => quoted(&self.storage.roles().iter().find(is_it)?.column(self.name)),
        })
    }

    pub fn positions(&self) -> impl Iterator<Item = String> + use<> {
        let levels = self.storage.link().map_or(0, |link| link.positions);
        (0..levels).map(|level| quoted(&position_column(level)))
    }

    /// The condition that a row holds a value. Every row of a link table does.
    pub fn is_set(&self) -> Option<String> {
        let columns = [Role::Value, Role::Type, Role::Reference].map(|role| self.column(role));
        let tests = columns.into_iter().flatten().map(|it| it + " IS NOT NULL");
        let has_link = self.storage.link().is_some();
        (!has_link).then(|| format!("({})", join(tests, " OR ")))
    }

    /// The entity table's column that counts the elements, if there is one.
    pub fn count(&self) -> Option<String> {
        let has_count = self.storage.roles().contains(&Role::Count);
        has_count.then(|| quoted(&Role::Count.column(self.name)))
    }
}

impl CellCopy {
    /// The [`Copier`] that converts nothing: it copies the cells that mean the same afterwards.
    pub fn unchanged(
        correspondence: &Correspondence<'_>,
        from: AttributeId,
        to: AttributeId,
    ) -> Option<Self> {
        let (old, new) = (correspondence.old, correspondence.new);
        let (before, after) = correspondence.shapes(from, to);
        let copy = match (&old[from].storage, &new[to].storage) {
            (Storage::Value(_), Storage::Value(_)) if correspondence.keeps_cells(before, after) => {
                let value = Cells::of(old, from).column(Role::Value);
                Self {
                    value,
                    ..Self::default()
                }
            }
            (Storage::Value(_), _) | (_, Storage::Value(_)) => return None,
            _ if old.innermost(before).0 != new.innermost(after).0 => return None,
            _ => Self::of_selects(correspondence, from, to, |it| {
                correspondence.keeps_member(it)
            }),
        };
        Some(Self {
            is_unchanged: true,
            ..copy
        })
    }

    /// Copies references, and the values of those members of a select that are `wanted`.
    pub fn of_selects(
        correspondence: &Correspondence<'_>,
        from: AttributeId,
        to: AttributeId,
        wanted: impl Fn(TypeId) -> bool,
    ) -> Self {
        let old = correspondence.old;
        let (source, target) = (Cells::of(old, from), Cells::of(correspondence.new, to));
        let mut conditions = Vec::new();
        let [value, ty, reference] = [Role::Value, Role::Type, Role::Reference].map(|role| {
            let column = source.column(role)?;
            let has_place = target.column(role).is_some();
            conditions.extend((!has_place).then(|| format!("{column} IS NULL")));
            has_place.then_some(column)
        });
        // A member that is a list of references takes position columns, which must line up.
        let depths = |it: &Storage| it.link().map(|it| (it.depth, it.contents.list_depth));
        let lists_stay = depths(source.storage) == depths(target.storage);
        let mut others = value_members(old, old.innermost(old.shape(&old.model[from].ty)).1);
        others.retain(|&it| !wanted(it) || (!lists_stay && old.reference_list_depth(it) > 0));
        if let Some(ty) = ty.as_ref().filter(|_| !others.is_empty()) {
            let names = join(
                others.iter().map(|&it| literal(old.name(Named::Type(it)))),
                ", ",
            );
            // A slash joins the names of nested types, any of which may be among the others.
            conditions.push(format!(
                "({ty} IS NULL OR {ty} NOT IN ({names}) AND {ty} NOT LIKE '%/%')"
            ));
        }
        Self {
            value,
            ty,
            target: reference,
            conditions,
            ..Self::default()
        }
    }

    pub fn column(&self, role: Role) -> Option<String> {
        match role {
            Role::Value => self.value.clone(),
            Role::Type => self.ty.clone(),
            _ => self.target.clone().filter(|_| role.is_reference()),
        }
    }
}
