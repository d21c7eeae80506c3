//! The changes between two schemas, in EXPRESS terms.

mod entities;
mod suggestions;
mod types;

use std::fmt;

use super::Diff;
use super::correspondence::Correspondence;
use crate::mapping::Mapping;
use crate::resolve::model::Named;

/// One change to a schema.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What it does to existing data.
    pub effect: Effect,
    /// What changes, such as `part.name`.
    pub subject: String,
    /// How it changes.
    pub description: String,
}

/// What a change does to existing data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Effect {
    /// Nothing.
    Additive,
    /// Data is moved, converted, or held to a stricter rule.
    Converts,
    /// Data may have no place, and is then set aside.
    SetsAside,
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Additive => "additive",
            Self::Converts => "converts data",
            Self::SetsAside => "sets data aside",
        })
    }
}

struct Differ<'a> {
    correspondence: &'a Correspondence<'a>,
    changes: Vec<Change>,
}

pub(super) fn between(correspondence: &Correspondence<'_>) -> Diff {
    let mut differ = Differ {
        correspondence,
        changes: Vec::new(),
    };
    differ.declarations();
    differ.entities();
    differ.types();
    let mut changes = differ.changes;
    changes.sort_by_cached_key(|change| change.subject.to_ascii_lowercase());
    changes.dedup();
    Diff {
        changes,
        likely_renames: suggestions::likely_renames(correspondence),
    }
}

impl Differ<'_> {
    fn note(&mut self, effect: Effect, subject: &str, description: impl Into<String>) {
        self.changes.push(Change {
            effect,
            subject: subject.to_owned(),
            description: description.into(),
        });
    }

    /// Entities and types that come, go or change their names.
    fn declarations(&mut self) {
        let (old, new) = (self.correspondence.old, self.correspondence.new);
        let kind = |named| {
            if matches!(named, Named::Entity(_)) {
                "entity"
            } else {
                "type"
            }
        };
        for named in all(old) {
            let name = declared_name(old, named);
            match self.correspondence.named(named) {
                // A type's values are lost where an attribute or select that has it changes.
                None if matches!(named, Named::Type(_)) => {
                    self.note(Effect::Converts, name, "type removed")
                }
                None => self.note(Effect::SetsAside, name, "entity removed"),
                Some(successor) if old.name(named) != new.name(successor) => {
                    self.note(
                        Effect::Converts,
                        name,
                        format!(
                            "{} renamed to {}",
                            kind(named),
                            declared_name(new, successor)
                        ),
                    );
                }
                Some(_) => {}
            }
        }
        for named in all(new).filter(|&named| self.correspondence.former(named).is_none()) {
            self.note(
                Effect::Additive,
                declared_name(new, named),
                format!("{} added", kind(named)),
            );
        }
    }
}

fn all(mapping: &Mapping) -> impl Iterator<Item = Named> + use<> {
    mapping
        .entity_ids()
        .map(Named::Entity)
        .chain(mapping.type_ids().map(Named::Type))
}

fn declared_name(mapping: &Mapping, named: Named) -> &str {
    match named {
        Named::Entity(entity) => &mapping.model[entity].name,
        Named::Type(ty) => &mapping.model[ty].name,
    }
}
