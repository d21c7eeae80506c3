//! Gathers the root schema and every schema that it interfaces, directly or not.

use std::ops::Index;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Provider;
use super::caseless::Caseless;
use crate::express::{self, Detail, Mistake, Mistakes, SchemaError, SchemaText, Span, ast};
use crate::suggest::closest;

/// The most schemas in one compilation, since scopes take memory by the square of their number.
const MAX_MODULES: usize = 5_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ModuleId(pub usize);

impl ModuleId {
    pub(crate) const ROOT: ModuleId = ModuleId(0);
}

/// A schema that the root needs.
pub(super) struct Module {
    pub schema: ast::Schema,
    /// The position in [`Modules::sources`].
    pub source: usize,
    /// The schema of each of `schema.interfaces`.
    pub interfaced: Vec<ModuleId>,
    /// The one that first needed it.
    importer: Option<ModuleId>,
}

#[derive(Default)]
pub(super) struct Modules {
    pub sources: Vec<SchemaText>,
    modules: Vec<Module>,
}

impl Index<ModuleId> for Modules {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.modules[id.0]
    }
}

impl Modules {
    /// Loads `root` from the first of `sources`.
    ///
    /// A name means the first schema so called in the files read so far, and only failing that is
    /// the provider asked. So loading the resulting sources again finds the very same schemas.
    pub(super) fn load(
        sources: Vec<SchemaText>,
        root: Option<&str>,
        provider: &dyn Provider,
        detail: Detail,
    ) -> Result<Modules, SchemaError> {
        let mut loader = Loader {
            loaded: Modules::default(),
            by_name: FxHashMap::default(),
            mistakes: Mistakes::default(),
            provider,
            detail,
        };
        for source in sources {
            loader.read(source);
        }
        loader.mistakes.check(&loader.loaded.sources)?;
        match loader.choose_root(root) {
            Ok(root) => loader.follow_interfaces(&root),
            Err(mistake) => loader.mistakes.report(0, || mistake),
        }
        loader.mistakes.check(&loader.loaded.sources)?;
        Ok(loader.loaded)
    }

    pub(super) fn ids(
        &self,
    ) -> impl DoubleEndedIterator<Item = ModuleId> + ExactSizeIterator + use<> {
        (0..self.modules.len()).map(ModuleId)
    }

    pub(super) fn text(&self, module: ModuleId, span: Span) -> &str {
        span.of(&self.sources[self[module].source].text)
    }

    pub(super) fn name(&self, module: ModuleId) -> &str {
        self.text(module, self[module].schema.name)
    }

    /// Adds the chain of imports that led to `module`, unless it is the root.
    pub(super) fn trace(&self, module: ModuleId, mistake: Mistake) -> Mistake {
        if module == ModuleId::ROOT {
            return mistake;
        }
        let importers = std::iter::successors(Some(module), |&id| self[id].importer);
        let mut chain: Vec<_> = importers.map(|id| self.name(id)).collect();
        chain.reverse();
        if chain.len() > 20 {
            chain.splice(10..chain.len() - 10, ["..."]);
        }
        mistake.with_hint(format!("needed by {}", chain.join(" -> ")))
    }
}

enum State {
    Parsed {
        schema: ast::Schema,
        source: usize,
    },
    Loaded(ModuleId),
    /// The mistake has been reported.
    Unavailable,
}

struct Loader<'a> {
    loaded: Modules,
    /// By lower-cased name.
    by_name: FxHashMap<String, State>,
    mistakes: Mistakes,
    provider: &'a dyn Provider,
    detail: Detail<'a>,
}

impl Loader<'_> {
    /// [`Detail::Checked`] applies only to a root that is alone in its file. The functions and rules
    /// of other schemas are needed, as what they name is implicitly interfaced.
    fn parse(&self, file: &SchemaText) -> Result<Vec<ast::Schema>, Vec<Mistake>> {
        if self.detail != Detail::Checked {
            return express::parse(file, self.detail);
        }
        if self.loaded.sources.is_empty() {
            let schemas = express::parse(file, Detail::Checked)?;
            if schemas.len() == 1 {
                return Ok(schemas);
            }
        }
        express::parse(file, Detail::Full)
    }

    fn read(&mut self, file: SchemaText) {
        let source = self.loaded.sources.len();
        match self.parse(&file) {
            Ok(schemas) => {
                let mut seen = FxHashSet::default();
                for schema in schemas {
                    let name = schema.name.of(&file.text);
                    if !seen.insert(Caseless(name)) {
                        let message = format!("the schema `{name}` is declared twice");
                        self.mistakes
                            .report(source, || Mistake::new(schema.name, message));
                    }
                    self.by_name
                        .entry(name.to_ascii_lowercase())
                        .or_insert(State::Parsed { schema, source });
                }
            }
            Err(mistakes) => {
                for mistake in mistakes {
                    self.mistakes.report(source, || mistake);
                }
                for name in express::schema_names(&file.text) {
                    self.by_name
                        .entry(name.to_ascii_lowercase())
                        .or_insert(State::Unavailable);
                }
            }
        }
        self.loaded.sources.push(file);
    }

    /// The lower-cased name of the root, which is in the first file.
    fn choose_root(&self, wanted: Option<&str>) -> Result<String, Mistake> {
        let text = &self.loaded.sources[0].text;
        let mut schemas: Vec<_> = (self.by_name.values())
            .filter_map(|state| match state {
                State::Parsed { schema, source: 0 } => Some(schema),
                _ => None,
            })
            .collect();
        schemas.sort_by_key(|schema| schema.name.start);
        let names: Vec<_> = schemas.iter().map(|schema| schema.name.of(text)).collect();
        if let Some(wanted) = wanted {
            if names.iter().any(|name| name.eq_ignore_ascii_case(wanted)) {
                return Ok(wanted.to_ascii_lowercase());
            }
            let mistake = Mistake::new(
                Span::default(),
                format!("the file has no schema `{wanted}`"),
            );
            return Err(mistake.with_hint(format!("it declares {}", listed(&names))));
        }
        let interfaced: FxHashSet<_> = (schemas.iter())
            .flat_map(|schema| {
                let others = schema
                    .interfaces
                    .iter()
                    .map(|interface| Caseless(interface.schema.of(text)));
                others.filter(|&other| other != Caseless(schema.name.of(text)))
            })
            .collect();
        let tops: Vec<_> = names
            .iter()
            .copied()
            .filter(|name| !interfaced.contains(&Caseless(name)))
            .collect();
        if let [root] = tops[..] {
            return Ok(root.to_ascii_lowercase());
        }
        let candidates = listed(if tops.is_empty() { &names } else { &tops });
        let mistake = Mistake::new(
            Span::default(),
            "the file has several schemas that could be the root",
        );
        Err(mistake.with_hint(format!("choose one with --root: {candidates}")))
    }

    /// Goes breadth first, so that the chain of imports in an error is a shortest one.
    fn follow_interfaces(&mut self, root: &str) {
        self.admit(root, None);
        let mut next = 0;
        while next < self.loaded.modules.len() {
            let importer = ModuleId(next);
            let names: Vec<_> = self.loaded[importer]
                .schema
                .interfaces
                .iter()
                .map(|interface| interface.schema)
                .collect();
            self.loaded.modules[next].interfaced = names
                .into_iter()
                .filter_map(|name| self.find(importer, name))
                .collect();
            if self.loaded.modules.len() > MAX_MODULES {
                let message = format!("it interfaces more than {MAX_MODULES} schemas");
                return self
                    .mistakes
                    .report(0, || Mistake::new(Span::default(), message));
            }
            next += 1;
        }
    }

    fn find(&mut self, importer: ModuleId, name: ast::Name) -> Option<ModuleId> {
        let key = self.loaded.text(importer, name).to_ascii_lowercase();
        if !self.by_name.contains_key(&key)
            && let Some(file) = self.provider.source_of(&key)
        {
            self.read(file);
        }
        if !self.by_name.contains_key(&key) {
            self.report_missing(importer, name);
            self.by_name.insert(key, State::Unavailable);
            return None;
        }
        self.admit(&key, Some(importer))
    }

    fn admit(&mut self, key: &str, importer: Option<ModuleId>) -> Option<ModuleId> {
        let state = self.by_name.get_mut(key)?;
        let id = match std::mem::replace(state, State::Unavailable) {
            State::Unavailable => return None,
            State::Loaded(id) => id,
            State::Parsed { schema, source } => {
                self.loaded.modules.push(Module {
                    schema,
                    source,
                    interfaced: Vec::new(),
                    importer,
                });
                ModuleId(self.loaded.modules.len() - 1)
            }
        };
        *state = State::Loaded(id);
        Some(id)
    }

    fn report_missing(&mut self, importer: ModuleId, name: ast::Name) {
        self.mistakes.report(self.loaded[importer].source, || {
            let wanted = self.loaded.text(importer, name);
            let offered = self.provider.schema_names();
            let read = self
                .by_name
                .iter()
                .filter(|(_, state)| !matches!(state, State::Unavailable));
            let known = read
                .map(|(name, _)| name)
                .chain(&offered)
                .map(String::as_str);
            let mistake = Mistake::new(name, format!("cannot find the schema `{wanted}`"))
                .suggesting(closest(wanted, known))
                .with_hint(format!("looked in {}", self.provider.places()));
            self.loaded.trace(importer, mistake)
        });
    }
}

fn listed(names: &[&str]) -> String {
    match names.split_at_checked(20) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
