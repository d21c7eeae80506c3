//! Joins a schema and those that it interfaces into one text, which can be installed in one step.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::builtin;
use crate::express::{self, Detail, page};
use crate::resolve::Compiled;

/// The root comes first. Built-in schemas are left out, as they are always at hand.
pub(super) fn text(compiled: &Compiled) -> Cow<'_, str> {
    let root = &compiled.model.name;
    if let [only] = &compiled.sources[..]
        && express::first_schema_name(&only.text).as_ref() == Some(root)
    {
        return Cow::Borrowed(&only.text);
    }
    let mut seen = FxHashSet::default();
    let mut parts = Vec::new();
    for source in &compiled.sources {
        let text = page::express(&source.text);
        for schema in express::parse(source, Detail::Outline(root))
            .into_iter()
            .flatten()
        {
            // Of two schemas with one name, the resolver took the first.
            let name = schema.name.of(&text);
            if seen.insert(name.to_ascii_lowercase()) && !builtin::contains(source) {
                let place = if name == root { 0 } else { parts.len() };
                parts.insert(place, format!("{}\n", schema.span.of(&text)));
            }
        }
    }
    Cow::Owned(parts.join("\n"))
}
