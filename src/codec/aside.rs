//! Values that no column holds as they were written: the rows of `_aside`.

use super::rows::{Row, Rows};
use crate::problem::{Finding, ProblemKind, excerpt};
use crate::resolve::model::{AttributeId, Model};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Aside {
    pub reason: Reason,
    /// The keyword and position at which an extra or unknown value stood.
    pub place: Option<(String, i64)>,
    pub name: Option<AttributeName>,
    /// In Part 21 syntax. `None` if it was omitted.
    pub value: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reason {
    /// Its column holds as much of it as fits. It counts until that column is changed.
    Misfit,
    /// The instance ends before this attribute.
    Omitted,
    /// It comes after the last attribute.
    Extra,
    /// Its entity is not in the schema.
    Unknown,
    /// A migration removed its attribute. It is not exported.
    Retired,
}

/// An attribute by its EXPRESS names, which outlive any one schema.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct AttributeName {
    pub entity: String,
    pub attribute: String,
}

impl AttributeName {
    pub fn of(model: &Model, id: AttributeId) -> Self {
        Self {
            entity: model[id.entity].name.clone(),
            attribute: model[id].name.clone(),
        }
    }

    pub fn is(&self, model: &Model, id: AttributeId) -> bool {
        self.attribute.eq_ignore_ascii_case(&model[id].name)
            && self.entity.eq_ignore_ascii_case(&model[id.entity].name)
    }
}

impl Reason {
    const ALL: [Self; 5] = [
        Self::Misfit,
        Self::Omitted,
        Self::Extra,
        Self::Unknown,
        Self::Retired,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Misfit => "misfit",
            Self::Omitted => "omitted",
            Self::Extra => "extra",
            Self::Unknown => "unknown",
            Self::Retired => "retired",
        }
    }
}

impl Aside {
    pub const COLUMNS: [&str; 7] = [
        "_id",
        "reason",
        "part",
        "pos",
        "entity",
        "attribute",
        "value",
    ];

    pub fn push(&self, id: i64, rows: &mut Rows) {
        rows.push_integers([Some(id)]);
        rows.push_text(Some(self.reason.name()));
        rows.push_text(self.place.as_ref().map(|(part, _)| part.as_str()));
        rows.push_integers([self.place.as_ref().map(|&(_, position)| position)]);
        rows.push_text(self.name.as_ref().map(|name| name.entity.as_str()));
        rows.push_text(self.name.as_ref().map(|name| name.attribute.as_str()));
        rows.push_text(self.value.as_deref());
    }

    pub fn from_row(row: Row<'_>) -> Self {
        let text = |index| row.text(index).map(str::to_owned);
        Self {
            reason: Reason::ALL
                .into_iter()
                .find(|reason| Some(reason.name()) == row.text(1))
                .unwrap_or(Reason::Retired),
            place: text(2).zip(row.integer(3)),
            name: text(4)
                .zip(text(5))
                .map(|(entity, attribute)| AttributeName { entity, attribute }),
            value: text(6),
        }
    }

    /// The values that stood in `part`, past its attributes if it has any.
    pub fn in_part<'a>(asides: &'a [Self], part: &str) -> impl Iterator<Item = &'a Self> {
        asides.iter().filter(move |aside| {
            aside
                .place
                .as_ref()
                .is_some_and(|(keyword, _)| keyword == part)
        })
    }

    /// What to report about a retired value. The others are reported where they are written.
    pub fn problem(&self) -> Option<Finding> {
        let name = self
            .name
            .as_ref()
            .filter(|_| self.reason == Reason::Retired)?;
        let value = self
            .value
            .as_deref()
            .filter(|value| !matches!(*value, "$" | "*"))?;
        let AttributeName { entity, attribute } = name;
        Some(ProblemKind::SetAside.with(format!(
            "{entity}.{attribute} has no place in the schema; {} is kept in _aside",
            excerpt(value)
        )))
    }
}
