//! The kinds of line in a renames file. `docs/conforming.md` says what each means.

use super::snippet::Snippet;
use crate::Result;

const EXPECTED: &str = "expected `old -> new`, `entity.old -> new`, or a step: turn, unwrap, fold, drop, prune, set, default, add, map or keep";

#[derive(Debug, Clone)]
pub(in crate::migrate) struct Rename {
    pub old: Name,
    pub new: Name,
}

/// `name` or `owner.name`.
#[derive(Debug, Clone)]
pub(in crate::migrate) struct Name {
    pub owner: Option<Snippet>,
    pub name: Snippet,
}

/// A line that lists several subjects makes a step for each.
#[derive(Debug, Clone)]
pub(in crate::migrate) struct Step {
    pub subject: Name,
    pub verb: Verb,
    pub condition: Option<Snippet>,
}

#[derive(Debug, Clone)]
pub(in crate::migrate) enum Verb {
    /// Into this entity.
    Turn(Snippet),
    Unwrap,
    /// Into this value.
    Fold(Snippet),
    Drop,
    Prune,
    Assign(Assignment, Snippet),
    /// Old and new items. The one with no old item is the fallback.
    Map(Vec<(Option<Snippet>, Snippet)>),
    Keep,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::migrate) enum Assignment {
    Set,
    /// Only where there is no value.
    Default,
    /// To the elements that an aggregate has.
    Add,
}

impl Rename {
    /// `None` if the line is something else. A rename may begin with a name such as `set`.
    pub fn parse(line: &Snippet) -> Option<Result<Self>> {
        let is_rename = matches!(line.words().nth(1), Some("-" | "."));
        let (old, new) = line.split_once("->").filter(|_| is_rename)?;
        Some(Name::parse(old).and_then(|old| {
            Ok(Self {
                old,
                new: Name::parse(new)?,
            })
        }))
    }
}

impl Name {
    fn parse(text: Snippet) -> Result<Self> {
        let (owner, name) = text
            .split_once(".")
            .map_or((None, text), |(owner, name)| (Some(owner), name));
        Ok(Self {
            owner: owner.map(Snippet::name).transpose()?,
            name: name.name()?,
        })
    }

    /// The entity or type: the owner, or else the name itself.
    pub fn declaration(&self) -> &Snippet {
        self.owner.as_ref().unwrap_or(&self.name)
    }
}

impl Step {
    pub fn parse(line: &Snippet) -> Result<Vec<Self>> {
        let (keyword, rest) = line.split_first();
        let (rest, condition) = rest
            .split_once("where")
            .map_or((rest, None), |(rest, it)| (rest, Some(it)));
        let around = |word: &str| {
            let missing = || keyword.error(format!("this step needs `{word}`"));
            rest.split_once(word).ok_or_else(missing)
        };
        let assign =
            |kind| around("=").map(|(subjects, value)| (subjects, Verb::Assign(kind, value)));
        let (subjects, verb) = match keyword.lower().as_str() {
            "turn" => around("into").and_then(|(old, new)| Ok((old, Verb::Turn(new.name()?))))?,
            "fold" => around("into").map(|(old, value)| (old, Verb::Fold(value)))?,
            "map" => {
                around(":").and_then(|(old, items)| Ok((old, Verb::Map(item_pairs(&items)?))))?
            }
            "set" => assign(Assignment::Set)?,
            "default" => assign(Assignment::Default)?,
            "add" => assign(Assignment::Add)?,
            "unwrap" => (rest, Verb::Unwrap),
            "drop" => (rest, Verb::Drop),
            "prune" => (rest, Verb::Prune),
            "keep" => (rest, Verb::Keep),
            _ => return Err(line.error(EXPECTED)),
        };
        if let (Verb::Map(_) | Verb::Keep, Some(condition)) = (&verb, &condition) {
            return Err(condition.error(format!("`{}` takes no condition", keyword.lower())));
        }
        let step = |subject: Snippet| {
            let name = Name::parse(subject.clone())?;
            match (&verb, name.owner.is_some()) {
                (Verb::Unwrap | Verb::Assign(..), false) => {
                    Err(subject.error("expected `entity.attribute`"))
                }
                (Verb::Turn(_) | Verb::Fold(_) | Verb::Prune | Verb::Map(_), true) => {
                    Err(subject.error("expected a name with no attribute"))
                }
                _ => Ok(Self {
                    subject: name,
                    verb: verb.clone(),
                    condition: condition.clone(),
                }),
            }
        };
        subjects.list().into_iter().map(step).collect()
    }
}

fn item_pairs(list: &Snippet) -> Result<Vec<(Option<Snippet>, Snippet)>> {
    let pair = |it: Snippet| match (it.split_once("->"), it.after("else")) {
        (Some((old, new)), _) => Ok((Some(old.name()?), new.name()?)),
        (None, Some(new)) => Ok((None, new.name()?)),
        (None, None) => Err(it.error("expected `old -> new` or `else new`")),
    };
    list.list().into_iter().map(pair).collect()
}
