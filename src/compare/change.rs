//! The result of a comparison.

use std::fmt;

use crate::family::compare::Aspect;
use crate::printable;

/// What changed between two revisions.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// The added objects, the removed and the changed, each by entity, name and key. What belongs
    /// to no object comes last.
    pub changes: Vec<DataChange>,
    /// How many objects only the new revision has.
    pub added: u64,
    /// How many objects only the old revision has.
    pub removed: u64,
    /// How many objects both have, with a difference.
    pub changed: u64,
    /// How many objects both have, with none.
    pub unchanged: u64,
    /// What made the comparison less certain.
    pub warnings: Vec<ComparisonWarning>,
}

/// An object that came or went, or one difference in an object.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataChange {
    /// What became of the object.
    pub kind: ChangeKind,
    /// The object's key, in the new revision if it is there. `None` for what belongs to no object.
    pub key: Option<String>,
    /// The object's entity, by its name in SQL.
    pub entity: String,
    /// The object's name, if it has one.
    pub name: Option<String>,
    /// `None` if the whole object came or went.
    pub aspect: Option<Aspect>,
    /// Where the difference is, such as `Pset_WallCommon.FireRating`.
    pub field: Option<String>,
    /// The old value, for people to read. `None` if there was none.
    pub old: Option<String>,
    /// The new value, for people to read. `None` if there is none.
    pub new: Option<String>,
    /// The `#number`, in the old file, of the instance that the change is in.
    pub old_number: Option<i64>,
    /// The same in the new file.
    pub new_number: Option<i64>,
}

/// What became of an object.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new revision has it.
    Added,
    /// Only the old revision has it.
    Removed,
    /// Both have it.
    Changed,
}

/// Something about one revision that its user should know.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum ComparisonWarning {
    #[non_exhaustive]
    RepeatedKey {
        file: String,
        key: String,
        objects: u64,
    },
    #[non_exhaustive]
    UnknownEntities {
        file: String,
        schema: String,
        entities: Vec<String>,
    },
    #[non_exhaustive]
    OtherSchema {
        file: String,
        declared: String,
        schema: String,
    },
    #[non_exhaustive]
    UnreadableValues { file: String, count: u64 },
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
        })
    }
}

impl fmt::Display for ComparisonWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_NAMED: usize = 3;
        let text = match self {
            Self::RepeatedKey { file, key, objects } => {
                format!(
                    "{file}: {objects} objects have the key '{key}'; each is compared with the one most like it"
                )
            }
            Self::UnknownEntities {
                file,
                schema,
                entities,
            } => {
                let mut named = entities[..entities.len().min(MOST_NAMED)].join(", ");
                if entities.len() > MOST_NAMED {
                    named += &format!(" and {} more", entities.len() - MOST_NAMED);
                }
                format!(
                    "{file}: {schema} lacks {named}, whose values are compared by position and without units"
                )
            }
            Self::OtherSchema {
                file,
                declared,
                schema,
            } => {
                format!(
                    "{file} declares {declared}, but is read as {schema}, which may mistake its attributes"
                )
            }
            Self::UnreadableValues { file, count } => {
                format!(
                    "{file}: {count} cells hold no value and count as unset; `stepdb check` lists them"
                )
            }
        };
        f.write_str(&printable(&text))
    }
}
