//! Turns syntax trees into one resolved schema.
//!
//! ```text
//! load: the root and the schemas that it interfaces
//!   -> scope: what each name means in each of them
//!   -> included: the entities and types that reach the model, and their names there
//!   -> types, hierarchy, attributes: the model
//! ```
//!
//! Nothing here does I/O, and nothing recurses along a chain of declarations.

mod attributes;
mod caseless;
mod constant_bounds;
mod declarations;
mod dependencies;
mod display;
mod hierarchy;
mod included;
mod load;
pub(crate) mod model;
mod resolver;
mod scope;
#[cfg(test)]
mod tests;
mod types;

pub(crate) use declarations::{Declarations, with_declarations};
pub(crate) use load::ModuleId;
pub(crate) use scope::DeclarationId;

use crate::express::{Detail, SchemaError, SchemaText};
use included::Included;
use load::Modules;
use model::Model;
use resolver::Resolver;
use scope::Scopes;

/// The most supertypes of one entity, and the longest chain of types each defined by the next.
const MAX_CHAIN: usize = 1_000;

/// A resolved schema and the text that it came from.
#[derive(Debug, Clone)]
pub(crate) struct Compiled {
    pub model: Model,
    /// The root's file, and then the other files in the order in which they were needed.
    pub sources: Vec<SchemaText>,
}

/// Finds the schemas that are interfaced but are not in any file read so far.
pub(crate) trait Provider {
    /// The file that declares `schema`, whose name may be in any letter case.
    fn source_of(&self, schema: &str) -> Option<SchemaText>;

    /// The names of the schemas on offer, for suggestions.
    fn schema_names(&self) -> Vec<String>;

    /// Where schemas are sought, as the end of the sentence "looked in ...".
    fn places(&self) -> String;
}

struct SelfContained;

impl Provider for SelfContained {
    fn source_of(&self, _: &str) -> Option<SchemaText> {
        None
    }

    fn schema_names(&self) -> Vec<String> {
        Vec::new()
    }

    fn places(&self) -> String {
        "the given text".to_owned()
    }
}

/// Compiles the schema `root` of `source`, or else the one that no other in it interfaces.
pub(crate) fn compile(
    source: SchemaText,
    root: Option<&str>,
    provider: &dyn Provider,
) -> Result<Compiled, SchemaError> {
    resolve(Modules::load(
        vec![source],
        root,
        provider,
        Detail::Checked,
    )?)
}

/// Compiles one self-contained text.
pub(crate) fn compile_text(name: &str, text: &str) -> Result<Compiled, SchemaError> {
    compile(
        SchemaText {
            name: name.to_owned(),
            text: text.to_owned(),
        },
        None,
        &SelfContained,
    )
}

/// Compiles the [`Compiled::sources`] of an earlier compilation again, quickly, to the same model.
///
/// Only the root is outlined, which is all of a long form. In other schemas, what the functions and
/// rules name is implicitly interfaced, so they must be read.
pub(crate) fn compile_stored(
    sources: Vec<SchemaText>,
    root: &str,
) -> Result<Compiled, SchemaError> {
    if sources.is_empty() {
        return Err(SchemaError::about(
            root,
            "the text of this schema is missing",
        ));
    }
    resolve(Modules::load(
        sources,
        Some(root),
        &SelfContained,
        Detail::Outline(root),
    )?)
}

fn resolve(modules: Modules) -> Result<Compiled, SchemaError> {
    let scopes = Scopes::new(&modules)?;
    let included = Included::new(&scopes);
    let model = Resolver::new(&scopes, &included).model()?;
    Ok(Compiled {
        model,
        sources: modules.sources,
    })
}
