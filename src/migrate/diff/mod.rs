//! The changes between two schemas, in EXPRESS terms.

mod entities;
mod suggestions;
mod types;

use std::fmt;

use super::correspondence::Correspondence;
use super::names::{declarations, declared_name};
use crate::resolve::model::Named;
use crate::{Schema, express};
pub(super) use types::effect_of_retyping;

/// The differences between two schemas.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Diff {
    /// Every change that the tables would notice. WHERE rules and functions are not among them.
    pub changes: Vec<Change>,
    /// Lines for a renames file, wherever a removal and an addition look like one thing.
    pub likely_renames: Vec<String>,
    /// Steps for a renames file that the changes still need. One that takes a decision is a
    /// remark, with `...` for what is to be filled in.
    pub draft: Vec<String>,
    /// There are no `changes`, and yet the texts differ, as in a rule or a function.
    pub differs_in_rules: bool,
}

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

/// Whether the two have the same declarations and rules, whatever their remarks and layout.
pub(super) fn is_same_schema(old: &Schema, new: &Schema) -> bool {
    fn tokens(schema: &Schema) -> impl Iterator<Item = &str> {
        let texts = schema.sources.iter().map(|it| it.text.as_str());
        texts.flat_map(|text| express::tokens(text).map(|span| &text[span]))
    }
    old.mapping.model == new.mapping.model && tokens(old).eq(tokens(new))
}

pub(super) fn between(old: &Schema, new: &Schema, correspondence: &Correspondence<'_>) -> Diff {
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
        differs_in_rules: changes.is_empty() && !is_same_schema(old, new),
        changes,
        draft: Vec::new(),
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
        let kind = |named| match named {
            Named::Entity(_) => "entity",
            Named::Type(_) => "type",
        };
        for named in declarations(old) {
            let (effect, description) = match (named, self.correspondence.named(named)) {
                // A type's values are lost where an attribute or select that has it changes.
                (Named::Type(_), None) => (Effect::Converts, "removed".to_owned()),
                (_, None) => (Effect::SetsAside, "removed".to_owned()),
                (_, Some(it)) if old.name(named) == new.name(it) => continue,
                (_, Some(it)) => (
                    Effect::Converts,
                    format!("renamed to {}", declared_name(new, it)),
                ),
            };
            let description = format!("{} {description}", kind(named));
            self.note(effect, declared_name(old, named), description);
        }
        for named in declarations(new).filter(|&it| self.correspondence.former(it).is_none()) {
            let description = format!("{} added", kind(named));
            self.note(Effect::Additive, declared_name(new, named), description);
        }
    }
}
