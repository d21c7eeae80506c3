//! The ways in which data can break its schema.

use std::fmt;

use crate::printable;

/// One way in which data breaks its schema.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The name of the file.
    pub file: String,
    /// The line on which the instance stood when it was imported.
    pub line: Option<i64>,
    /// The instance's number in its file.
    pub step_id: Option<i64>,
    /// A fixed word such as `dangling_reference`, as in `report_problems`. See [`Self::kind()`].
    pub kind: &'static str,
    /// The rule that is broken or could not be evaluated, such as `IfcAddress.WR1`.
    pub rule: Option<String>,
    /// What is wrong.
    pub message: String,
}

impl Problem {
    /// Its kind, to match on.
    pub fn kind(&self) -> ProblemKind {
        ProblemKind::named(self.kind)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        let instance = self
            .step_id
            .map(|number| format!(" #{number}:"))
            .unwrap_or_default();
        write!(
            f,
            "{}{line}:{instance} {}",
            printable(&self.file),
            printable(&self.message)
        )
    }
}

/// What is wrong with an instance. With its file and line it becomes a [`Problem`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Finding {
    pub kind: ProblemKind,
    pub message: String,
}

/// What sort of thing is wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProblemKind {
    /// A statement could not be read, or only by guessing.
    Syntax,
    /// An instance number is defined twice.
    DuplicateId,
    /// The schema has no entity of this name.
    UnknownEntity,
    /// The instance is of an abstract entity, and of none of its subtypes.
    AbstractEntity,
    /// A complex instance joins entities that exclude each other.
    OneOf,
    /// A complex instance does not list one of its supertypes.
    MissingPart,
    /// There are more or fewer values than attributes.
    AttributeCount,
    /// A required value is `$`.
    RequiredValue,
    /// A derived attribute has a value, or an explicit one has `*`.
    DerivedValue,
    /// A value is of the wrong kind, such as a string for a number.
    ValueKind,
    /// A number is infinite or not a number.
    NotANumber,
    /// The enumeration has no such item.
    EnumerationItem,
    /// The select does not admit the value's type.
    SelectMember,
    /// A reference leads to an instance of the wrong entity.
    ReferenceType,
    /// A reference leads to no instance.
    DanglingReference,
    /// An aggregate, string or binary is too long or too short.
    Bounds,
    /// A set or a unique list holds an element twice.
    DuplicateElement,
    /// A value does not fit the type to which a subtype narrows its attribute.
    RedeclaredType,
    /// A migration found no place for a value, and keeps it in `_aside`.
    SetAside,
    /// A UNIQUE rule is broken.
    Unique,
    /// Too many or too few instances refer to this one.
    Inverse,
    /// Rows that were edited in SQL do not make an instance.
    InconsistentRows,
    /// An entity of the file's header is missing or wrong.
    Header,
    /// A WHERE clause of an entity or a type is FALSE.
    WhereRule,
    /// A clause of a RULE is FALSE for a file.
    GlobalRule,
    /// A rule is faulty or passed a limit.
    UnevaluatedRule,
}

impl ProblemKind {
    /// The kinds that only the file's text shows, so that they cannot be found again later.
    pub(crate) const OF_READING: [Self; 2] = [Self::Syntax, Self::DuplicateId];

    const NAMES: [(Self, &str); 26] = [
        (Self::Syntax, "syntax"),
        (Self::DuplicateId, "duplicate_id"),
        (Self::UnknownEntity, "unknown_entity"),
        (Self::AbstractEntity, "abstract_entity"),
        (Self::OneOf, "oneof"),
        (Self::MissingPart, "missing_part"),
        (Self::AttributeCount, "attribute_count"),
        (Self::RequiredValue, "required_value"),
        (Self::DerivedValue, "derived_value"),
        (Self::ValueKind, "value_kind"),
        (Self::NotANumber, "not_a_number"),
        (Self::EnumerationItem, "enumeration_item"),
        (Self::SelectMember, "select_member"),
        (Self::ReferenceType, "reference_type"),
        (Self::DanglingReference, "dangling_reference"),
        (Self::Bounds, "bounds"),
        (Self::DuplicateElement, "duplicate_element"),
        (Self::RedeclaredType, "redeclared_type"),
        (Self::SetAside, "set_aside"),
        (Self::Unique, "unique"),
        (Self::Inverse, "inverse"),
        (Self::InconsistentRows, "inconsistent_rows"),
        (Self::Header, "header"),
        (Self::WhereRule, "where_rule"),
        (Self::GlobalRule, "global_rule"),
        (Self::UnevaluatedRule, "unevaluated_rule"),
    ];

    /// The word for it in `report_problems`, such as `dangling_reference`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    /// The kind of a row of `_problem`.
    pub(crate) fn named(name: &str) -> Self {
        Self::NAMES
            .iter()
            .find(|(_, known)| *known == name)
            .map_or(Self::InconsistentRows, |&(kind, _)| kind)
    }

    pub(crate) fn with(self, message: impl Into<String>) -> Finding {
        Finding {
            kind: self,
            message: message.into(),
        }
    }
}

/// The start of `text`, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::ProblemKind;

    #[test]
    fn every_kind_has_its_own_name() {
        assert_eq!(
            ProblemKind::NAMES.len(),
            ProblemKind::UnevaluatedRule as usize + 1
        );
        for (kind, name) in ProblemKind::NAMES {
            assert_eq!((kind.name(), ProblemKind::named(name)), (name, kind));
        }
    }
}
