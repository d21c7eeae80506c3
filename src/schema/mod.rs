//! A compiled schema, as the library's users see it.

mod entities;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::express::SchemaText;
use crate::mapping::Mapping;
use crate::resolve::{self, Compiled};
use crate::sha256::Sha256;
use crate::sql::{ddl::Ddl, format, loaders};
use crate::{Library, LibraryError, SchemaError, Strictness};
pub use entities::{AttributeDefinition, EntityDefinition};

/// An EXPRESS schema with its mapping to tables. Cloning it is cheap.
#[derive(Debug, Clone)]
pub struct Schema {
    pub(crate) mapping: Arc<Mapping>,
    pub(crate) sources: Arc<[SchemaText]>,
    fingerprint: OnceLock<String>,
}

impl Schema {
    /// Compiles a text that interfaces no schema outside itself. Errors call it `name`.
    ///
    /// ```
    /// use stepdb::{Schema, Strictness};
    ///
    /// let text = "SCHEMA notes; ENTITY note; body : STRING; END_ENTITY; END_SCHEMA;";
    /// let schema = Schema::parse("notes.exp", text)?;
    /// assert!(schema.ddl(Strictness::Lenient).contains(r#"CREATE TABLE "note""#));
    /// # Ok::<(), stepdb::SchemaError>(())
    /// ```
    pub fn parse(name: &str, text: &str) -> Result<Self, SchemaError> {
        resolve::compile_text(name, text).map(Self::new)
    }

    pub(crate) fn new(Compiled { model, sources }: Compiled) -> Self {
        Self {
            mapping: Arc::new(Mapping::new(model)),
            sources: sources.into(),
            fingerprint: OnceLock::new(),
        }
    }

    /// The root schema's name, as declared.
    pub fn name(&self) -> &str {
        &self.mapping.model.name
    }

    /// The script that creates every table, index and view.
    pub fn ddl(&self, strictness: Strictness) -> String {
        let entities = Ddl::new(&self.mapping, strictness).script();
        format!(
            "-- SCHEMA {}, as stepdb maps it to SQLite\n\n{}\n{entities}",
            self.name(),
            format::own_tables()
        )
    }

    /// The parameterised INSERT statement of every table. An import repeats its row of parameters.
    pub fn loaders(&self) -> String {
        loaders::script(&self.mapping)
    }

    /// Identifies the schema's text, wherever its files lie.
    pub(crate) fn fingerprint(&self) -> &str {
        self.fingerprint.get_or_init(|| {
            let mut hasher = Sha256::new();
            hasher.update(self.name());
            for source in self.sources.iter() {
                hasher.update(&source.text);
            }
            hasher.finish()
        })
    }
}

impl Library {
    /// Compiles the schema at a path or with a name. `root` picks one in a file of several.
    pub fn load(
        &self,
        path_or_name: impl AsRef<Path>,
        root: Option<&str>,
    ) -> Result<Schema, LibraryError> {
        self.compile(path_or_name.as_ref(), root).map(Schema::new)
    }
}
