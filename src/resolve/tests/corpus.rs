//! Published schemas, from the folder that `STEPDB_CORPUS` names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{checked, names, qualified};
use crate::codec::Slot;
use crate::express::{SchemaText, first_schema_name};
use crate::mapping::Mapping;
use crate::resolve::model::{Entity, EntityId, Model};
use crate::resolve::{self, Provider};
use crate::sql::ddl::Ddl;
use crate::{Library, Strictness};

const AP203E2: &str = "schemas/library/modules/ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies";

fn corpus() -> Option<PathBuf> {
    let folder = std::env::var_os("STEPDB_CORPUS").map(PathBuf::from);
    if folder.is_none() {
        // The test harness would swallow `eprintln!`.
        std::io::Write::write_all(
            &mut std::io::stderr(),
            b"skipped, as STEPDB_CORPUS is not set\n",
        )
        .unwrap();
    }
    folder
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.is_file()).collect()
}

fn compile(file: &Path, include: Option<&Path>) -> Model {
    let home = tempfile::tempdir().unwrap();
    let library = include
        .into_iter()
        .fold(Library::new().home(&home), Library::include);
    checked(
        library
            .compile(file, None)
            .unwrap_or_else(|error| panic!("{error}")),
    )
}

#[test]
fn long_forms_declare_what_their_text_does() {
    let Some(corpus) = corpus() else { return };
    let files = files(&corpus.join("schemas/long"));
    assert!(!files.is_empty());
    for file in files {
        let text = std::fs::read(&file).unwrap().to_ascii_uppercase();
        let at_most = memchr::memmem::find_iter(&text, "END_ENTITY").count();
        let entities = compile(&file, None).entities.len();
        // A few declarations are inside remarks.
        assert!(
            (at_most * 99 / 100..=at_most).contains(&entities),
            "{file:?}: {entities} of {at_most}"
        );
    }
}

#[test]
fn pages_of_the_standard_compile_with_the_built_in_schemas() {
    let Some(corpus) = corpus() else { return };
    let pages = files(&corpus.join("standard"));
    assert!(!pages.is_empty());
    for page in pages {
        let model = compile(&page, None);
        assert!(
            page.to_string_lossy()
                .ends_with(&format!("_{}.txt", model.name.to_lowercase()))
        );
        assert!(
            model
                .entities
                .iter()
                .any(|entity| entity.module == model.name),
            "{page:?}"
        );
    }
}

#[test]
fn every_module_of_the_library_compiles() {
    let Some(corpus) = corpus() else { return };
    let folder = corpus.join("schemas/library");
    let sources: Vec<_> = (files(&folder).iter())
        .map(|file| SchemaText::from_bytes(file.to_string_lossy(), std::fs::read(file).unwrap()))
        .collect();
    let shelf = Shelf(
        sources
            .iter()
            .map(|source| {
                (
                    first_schema_name(&source.text).unwrap().to_lowercase(),
                    source,
                )
            })
            .collect(),
    );
    assert!(sources.len() > 600);
    for source in &sources {
        let compiled = resolve::compile(source.clone(), None, &shelf)
            .unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(&compiled.sources[0], source);
    }
}

/// Files that are read once, where a `Library` would scan them for each compilation.
struct Shelf<'a>(BTreeMap<String, &'a SchemaText>);

impl Provider for Shelf<'_> {
    fn source_of(&self, schema: &str) -> Option<SchemaText> {
        self.0.get(&schema.to_lowercase()).copied().cloned()
    }

    fn schema_names(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    fn places(&self) -> String {
        "the corpus".to_owned()
    }
}

#[test]
fn short_forms_resolve_to_their_published_long_forms() {
    let Some(corpus) = corpus() else { return };
    for form in ["arm", "mim"] {
        let short = compile(
            &corpus.join(format!("{AP203E2}/{form}.exp")),
            Some(&corpus.join("schemas/library")),
        );
        let long = compile(
            &corpus.join(format!("schemas/library-long/ap203e2_{form}_lf.exp")),
            None,
        );
        assert_eq!(short.entities.len(), long.entities.len());
        for (ours, published) in short.entities.iter().zip(&long.entities) {
            assert_eq!(layout(&short, ours), layout(&long, published));
            // The long form drops an ABSTRACT that comes from a subtype constraint.
            assert!(ours.is_abstract || !published.is_abstract, "{}", ours.name);
        }
        // The long form writes an extension as a select of its base, so only entities compare.
        // It also misses a member that an extension adds, so ours may have more.
        for ty in &long.types {
            let missing = &entity_members(&long, &ty.name) - &entity_members(&short, &ty.name);
            assert!(missing.is_empty(), "{} lacks {missing:?}", ty.name);
        }
    }
}

/// All that decides how an entity is written in a file and shown in SQL.
fn layout(model: &Model, entity: &Entity) -> String {
    let attributes = entity
        .attributes
        .iter()
        .map(|own| (&own.name, own.optional, model.display(&own.ty).to_string()));
    // The long form drops a redeclaration that only repeats the inherited type.
    let redeclarations = (entity.redeclarations.iter())
        .filter(|redeclared| redeclared.derived || redeclared.renamed.is_some())
        .map(|redeclared| {
            (
                qualified(model, redeclared.attribute),
                &redeclared.renamed,
                redeclared.derived,
            )
        });
    let inverses = entity
        .inverses
        .iter()
        .map(|inverse| (&inverse.name, qualified(model, inverse.attribute)));
    let parts = (
        Vec::from_iter(attributes),
        BTreeSet::from_iter(redeclarations),
        BTreeSet::from_iter(inverses),
    );
    format!("{:?} {parts:?}", names(model, &entity.lineage)).to_lowercase()
}

fn entity_members(model: &Model, name: &str) -> BTreeSet<String> {
    super::definition(model, name)
        .iter()
        .filter(|member| model.entity_named(member).is_some())
        .map(|member| member.to_lowercase())
        .collect()
}

/// The same SQL must work under both, so whatever `core` declares has to map as it does in AP242.
#[test]
fn core_declares_what_ap242_does() {
    let Some(corpus) = corpus() else { return };
    let [core, ap242] = [Path::new("core"), &corpus.join("schemas/long/ap242.exp")]
        .map(|it| Mapping::new(compile(it, None)));
    let tables = |mapping: &Mapping, entity: EntityId| {
        let ddl = Ddl::new(mapping, Strictness::Lenient);
        let columns = mapping.tables(entity).map(|table| {
            (
                table.name.to_owned(),
                Vec::from_iter(table.columns.iter().map(|it| ddl.column(&table, it))),
            )
        });
        let slots = mapping
            .all_attributes(entity)
            .map(|id| Slot::new(mapping, &mapping.model[entity].lineage, id));
        (
            Vec::from_iter(columns),
            mapping.view_columns(entity),
            Vec::from_iter(slots.map(|slot| (slot.optional, slot.derived))),
        )
    };
    let mut differences = Vec::new();
    for ours in core.entity_ids() {
        let declared = &core.model[ours];
        match ap242.model.entity_named(&declared.name) {
            Some(theirs) if tables(&core, ours) == tables(&ap242, theirs) => {}
            None if declared.module == "core_legacy" => {}
            theirs => differences.push(format!(
                "{:?}\n{:?}",
                tables(&core, ours),
                theirs.map(|it| tables(&ap242, it))
            )),
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    let mut wider = Vec::new();
    for (id, ty) in core.type_ids().zip(&core.model.types) {
        let [ours, theirs] = [&core, &ap242].map(|it| {
            it.model
                .type_named(&ty.name)
                .map(|_| BTreeSet::from_iter(super::definition(&it.model, &ty.name)))
        });
        match ours.zip(theirs) {
            Some((ours, theirs)) => wider.extend((!ours.is_subset(&theirs)).then_some(&ty.name)),
            // A long form folds each extension into the select that it extends.
            None => assert!(
                ty.module == "core_legacy" || core.is_extensible(id),
                "{}",
                ty.name
            ),
        }
    }
    assert_eq!(wider, ["approved_item"]);
}
