//! Adds the files behind `--conform` to a user's own.

use crate::family::editions::Edition;
use crate::family::{ifc, step};
use crate::migrate::renames::{Name, Renames, Snippet, Verb};
use crate::{MigrateError, Result, Schema};

impl Renames {
    /// These lines, followed by stepdb's own for making data of `old` valid under `new`.
    ///
    /// Where two steps compete, the first applies. A rename or a `keep` among these lines switches
    /// off the built-in lines about the same thing.
    pub fn with_built_in(&self, old: &Schema, new: &Schema) -> Result<Self> {
        let Some(files) = files(old.name(), new.name()) else {
            let (from, to) = (old.name().to_owned(), new.name().to_owned());
            return Err(MigrateError::NoBuiltInSteps { from, to }.into());
        };
        let kept = self.steps.iter().filter(|it| matches!(it.verb, Verb::Keep));
        let renamed = self.renames.iter().map(|it| &it.old);
        let own = Vec::from_iter(kept.map(|it| &it.subject).chain(renamed));
        let applies = |name: &Name| !own.iter().any(|own| covers(own, name));
        let mut all = self.clone();
        for (name, text) in files {
            let mut file = Self::parse_as(name, text, true)?;
            file.renames.retain(|it| applies(&it.old));
            file.steps.retain(|it| applies(&it.subject));
            all = all.followed_by(file);
        }
        Ok(all)
    }
}

/// Whether there are built-in steps that lead from one schema to the other.
pub(in crate::migrate) fn has_built_in(old: &str, new: &str) -> bool {
    files(old, new).is_some_and(|files| !files.is_empty())
}

/// The name and text of each file. `None` if stepdb does not know the way.
fn files(old: &str, new: &str) -> Option<Vec<(&'static str, &'static str)>> {
    let editions = Edition::of(old).zip(Edition::of(new));
    let known = editions
        .and_then(|(old, new)| ifc::conform::files(old, new).or(step::conform::files(old, new)));
    known.or_else(|| (old == new).then(Vec::new))
}

/// Whether `name` is `subject`, or one of its attributes. Either may be spelled as in the database.
fn covers(subject: &Name, name: &Name) -> bool {
    let same = |a: &Snippet, b: &Snippet| a.lower().replace('_', "") == b.lower().replace('_', "");
    same(subject.declaration(), name.declaration())
        && (subject.owner.is_none() || (name.owner.is_some() && same(&subject.name, &name.name)))
}
