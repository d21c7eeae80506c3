//! The ways in which data can break its schema.

use super::Rows;

/// A problem, not yet tied to a file and line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Flaw {
    pub kind: ProblemKind,
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ProblemKind {
    Syntax,
    DuplicateId,
    UnknownEntity,
    AbstractEntity,
    OneOf,
    MissingPart,
    AttributeCount,
    RequiredValue,
    DerivedValue,
    ValueKind,
    NotANumber,
    EnumerationItem,
    SelectMember,
    ReferenceType,
    DanglingReference,
    Bounds,
    DuplicateElement,
    RedeclaredType,
    SetAside,
    Unique,
    Inverse,
    InconsistentRows,
}

impl ProblemKind {
    /// The kinds that only the file's text shows, so that they cannot be found again later.
    pub const OF_READING: [Self; 2] = [Self::Syntax, Self::DuplicateId];

    const NAMES: [(Self, &str); 22] = [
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
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    /// The kind of a row of `_problem`.
    pub fn named(name: &str) -> Self {
        Self::NAMES
            .iter()
            .find(|(_, known)| *known == name)
            .map_or(Self::InconsistentRows, |&(kind, _)| kind)
    }

    pub fn with(self, message: impl Into<String>) -> Flaw {
        Flaw {
            kind: self,
            message: message.into(),
        }
    }
}

impl Flaw {
    pub const COLUMNS: [&str; 5] = ["file", "line", "step_id", "kind", "message"];

    pub fn push(&self, file: i64, line: Option<i64>, number: Option<i64>, rows: &mut Rows) {
        rows.push_integers([Some(file), line, number]);
        rows.push_text(Some(self.kind.name()));
        rows.push_text(Some(&self.message));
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
            ProblemKind::InconsistentRows as usize + 1
        );
        for (kind, name) in ProblemKind::NAMES {
            assert_eq!((kind.name(), ProblemKind::named(name)), (name, kind));
        }
    }
}
