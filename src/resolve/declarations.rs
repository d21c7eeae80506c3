//! The whole syntax behind a model, with the meaning of its names, for compiling rules.

use super::SelfContained;
use super::included::{Included, Member};
use super::load::{ModuleId, Modules};
use super::model::{EntityId, Named, TypeId};
use super::scope::{Declaration, DeclarationId, Lookup, Scopes};
use crate::express::{Detail, SchemaError, SchemaText, ast};

/// Every declaration of a root schema and of the schemas that it interfaces.
pub(crate) struct Declarations<'a> {
    scopes: &'a Scopes<'a>,
    included: Included<'a>,
}

/// Parses the sources of an earlier compilation in full, and lends their declarations to `work`.
///
/// Entities and types have the ids that they have in that compilation's model.
pub(crate) fn with_declarations<T>(
    sources: &[SchemaText],
    root: &str,
    work: impl FnOnce(&Declarations<'_>) -> T,
) -> Result<T, SchemaError> {
    let modules = Modules::load(sources.to_vec(), Some(root), &SelfContained, Detail::Full)?;
    let scopes = Scopes::new(&modules)?;
    Ok(work(&Declarations {
        scopes: &scopes,
        included: Included::new(&scopes),
    }))
}

impl<'a> Declarations<'a> {
    pub(crate) fn all(&self) -> impl Iterator<Item = (DeclarationId, Declaration<'a>)> {
        self.scopes.ids().map(|id| (id, self.scopes[id]))
    }

    pub(crate) fn entity(&self, id: EntityId) -> &Member<'a, ast::Entity> {
        &self.included.entities[id.0 as usize]
    }

    pub(crate) fn defined_type(&self, id: TypeId) -> &Member<'a, ast::DefinedType> {
        &self.included.types[id.0 as usize]
    }

    /// The global rules that hold in the model.
    pub(crate) fn rules(&self) -> impl Iterator<Item = Declaration<'a>> {
        self.included.rules.iter().map(|&id| self.scopes[id])
    }

    /// What `name` means in `module`.
    pub(crate) fn find(&self, module: ModuleId, name: &str) -> Option<DeclarationId> {
        match self.scopes.lookup(module, name) {
            Lookup::Found(id) => Some(id),
            Lookup::Ambiguous(..) | Lookup::Missing => None,
        }
    }

    /// Whether any schema has an entity or type of this name, be it in the model or not.
    pub(crate) fn is_declared(&self, name: &str) -> bool {
        self.scopes.declarer(name).is_some()
    }

    /// `None` unless the declaration is an entity or type of the model.
    pub(crate) fn in_model(&self, id: DeclarationId) -> Option<Named> {
        self.included.id(id)
    }

    /// The position of the module's file among the sources, and that file's text.
    pub(crate) fn source(&self, module: ModuleId) -> (usize, &'a str) {
        let index = self.scopes.modules[module].source;
        (index, &self.scopes.modules.sources[index].text)
    }
}
