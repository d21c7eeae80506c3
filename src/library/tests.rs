use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Library, LibraryError, Origin, builtin};
use crate::resolve::{Compiled, compile_stored};

/// A folder of files, and a library whose home is in it.
struct Fixture {
    folder: TempDir,
    library: Library,
}

impl Fixture {
    fn new(files: &[(&str, &str)]) -> Fixture {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Fixture {
            library: Library::new().home(folder.path().join("home")),
            folder,
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn including(&self, folder: &str) -> Library {
        self.library.clone().include(self.path(folder))
    }

    fn add(&self, file: &str) -> String {
        self.library.add(&self.path(file), None, None).unwrap().name
    }

    fn message(&self, error: LibraryError) -> String {
        error
            .to_string()
            .replace(self.folder.path().to_str().unwrap(), "")
            .replace('\\', "/")
    }
}

/// The entities of a schema, which must come out the same from its stored sources.
#[track_caller]
fn entities(compiled: Result<Compiled, LibraryError>) -> Vec<String> {
    let Compiled { model, sources } = compiled.unwrap_or_else(|error| panic!("{error}"));
    assert!(compile_stored(sources, &model.name).unwrap().model == model);
    model
        .entities
        .into_iter()
        .map(|entity| entity.name)
        .collect()
}

fn named(library: &Library, name: &str) -> Result<Compiled, LibraryError> {
    library.compile(Path::new(name), None)
}

fn chosen(library: &Library, declared: &[&str]) -> String {
    let declared: Vec<_> = declared.iter().map(|&name| name.to_owned()).collect();
    library
        .for_file(&declared)
        .map_or_else(|error| error.to_string(), |compiled| compiled.model.name)
}

fn schema(name: &str, entity: &str) -> String {
    format!("SCHEMA {name}; ENTITY {entity}; END_ENTITY; END_SCHEMA;")
}

#[test]
fn every_built_in_schema_compiles_under_the_name_of_its_file() {
    let fixture = Fixture::new(&[]);
    for name in builtin::names() {
        let compiled =
            named(&fixture.library, &name.to_uppercase()).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(compiled.model.name.to_lowercase(), name);
    }
}

#[test]
fn built_in_schemas_ignore_others_of_the_same_name() {
    let other = schema("group_schema", "impostor");
    let fixture = Fixture::new(&[("lib/group.exp", &other)]);
    let before = entities(named(&fixture.library, "core"));
    fixture.add("lib/group.exp");
    assert_eq!(entities(named(&fixture.including("lib"), "core")), before);
}

#[test]
fn imports_come_from_folders_then_the_home_then_the_crate() {
    let fixture = Fixture::new(&[
        ("top.exp", "SCHEMA top; USE FROM Group_Schema; END_SCHEMA;"),
        ("installed.exp", &schema("group_schema", "from_home")),
        (
            "lib/deep/er/any_name.EXP",
            &schema("GROUP_SCHEMA", "from_folder"),
        ),
    ]);
    let top = |library: &Library| entities(library.compile(&fixture.path("top.exp"), None));
    assert!(top(&fixture.library).contains(&"group".to_owned()));
    fixture.add("installed.exp");
    assert_eq!(top(&fixture.library), ["from_home"]);
    assert_eq!(top(&fixture.including("lib")), ["from_folder"]);
}

#[test]
fn unrelated_files_do_no_harm_and_are_not_kept() {
    let fixture = Fixture::new(&[
        ("top.exp", "SCHEMA top; USE FROM base; END_SCHEMA;"),
        ("lib/a_broken.exp", "SCHEMA broken; ENTITY ; 'unclosed (*"),
        ("lib/a_remark.exp", "(* SCHEMA base; *) -- SCHEMA base;"),
        ("lib/a_binary.exp", "\0\x01\x02"),
        (
            "lib/two.exp",
            &(schema("first", "unused") + &schema("base", "wanted")),
        ),
    ]);
    let compiled = fixture
        .including("lib")
        .compile(&fixture.path("top.exp"), None)
        .unwrap();
    let files: Vec<_> = compiled
        .sources
        .iter()
        .map(|source| PathBuf::from(&source.name))
        .collect();
    assert_eq!(
        files,
        [fixture.path("top.exp"), fixture.path("lib/two.exp")]
    );
    assert_eq!(entities(Ok(compiled)), ["wanted"]);
}

#[test]
fn a_missing_import_is_reported_with_its_chain_and_the_places() {
    let fixture = Fixture::new(&[
        ("top.exp", "SCHEMA top; USE FROM middle; END_SCHEMA;"),
        (
            "lib/middle.exp",
            "SCHEMA middle;\nUSE FROM botom;\nEND_SCHEMA;",
        ),
        ("lib/bottom.exp", &schema("bottom", "thing")),
    ]);
    let error = fixture
        .including("lib")
        .compile(&fixture.path("top.exp"), None)
        .unwrap_err();
    crate::express::tests::snapshot("missing_import", &fixture.message(error));
}

#[test]
fn a_missing_folder_or_file_is_named() {
    let fixture = Fixture::new(&[]);
    assert_eq!(
        fixture.message(named(&fixture.including("nowhere"), "core").unwrap_err()),
        "cannot read /nowhere"
    );
    assert_eq!(
        fixture.message(named(&fixture.library, "core.exp").unwrap_err()),
        "cannot read core.exp"
    );
}

#[test]
fn an_unknown_name_gets_advice() {
    let fixture = Fixture::new(&[]);
    let message = |name| named(&fixture.library, name).unwrap_err().to_string();
    assert_eq!(
        message("coer"),
        "no file or schema is called `coer`; did you mean `core`?"
    );
    assert_eq!(
        message("IFC4"),
        "the schema IFC4 is not installed; get it with `stepdb schema fetch ifc4`"
    );
    assert!(message("automotive_design").ends_with("fetch ap214`"));
}

#[test]
fn short_names_find_published_schemas_in_folders() {
    let fixture = Fixture::new(&[
        ("lib/a.exp", &schema("IFC4_ADD2", "ifc")),
        (
            "lib/b.exp",
            &schema("Ap239_product_life_cycle_support_arm_lf", "plcs"),
        ),
        (
            "lib/c.exp",
            &schema("Ap242_managed_model_based_3d_engineering_mim_lf", "latest"),
        ),
    ]);
    let library = fixture.including("lib");
    assert_eq!(entities(named(&library, "ifc4")), ["ifc"]);
    assert_eq!(entities(named(&library, "ap239")), ["plcs"]);
    assert_eq!(entities(named(&library, "ap242")), ["latest"]);
    assert!(matches!(
        named(&library, "ap242e1"),
        Err(LibraryError::NotInstalled { .. })
    ));
}

#[test]
fn an_added_short_form_needs_its_folders_no_longer() {
    let fixture = Fixture::new(&[
        (
            "mim.exp",
            "SCHEMA other; END_SCHEMA; SCHEMA Top; USE FROM base; USE FROM group_schema (group); END_SCHEMA;",
        ),
        (
            "lib/base.txt",
            &format!("Prose\n*)\n{}\n(*\nMore prose", schema("base", "thing")),
        ),
    ]);
    let library = fixture.including("lib");
    let before = entities(library.compile(&fixture.path("mim.exp"), Some("top")));
    let entry = library
        .add(&fixture.path("mim.exp"), None, Some("top"))
        .unwrap();
    assert_eq!(
        (entry.name.as_str(), entry.schema_name.as_str()),
        ("top", "Top")
    );
    fs::remove_dir_all(fixture.path("lib")).unwrap();
    assert_eq!(entities(named(&fixture.library, "TOP")), before);
    assert_eq!(entities(named(&fixture.library, "base")), ["thing"]);
}

#[test]
fn adding_replaces_the_same_schema_but_no_other() {
    let fixture = Fixture::new(&[
        ("v1/shop.exp", &schema("widgets", "old")),
        ("v2/shop.exp", &schema("widgets", "new")),
        ("other/shop.exp", &schema("gadgets", "gadget")),
        ("core.exp", &schema("reactor", "rod")),
    ]);
    let names =
        ["v1/shop.exp", "v2/shop.exp", "other/shop.exp", "core.exp"].map(|file| fixture.add(file));
    assert_eq!(names, ["shop", "shop", "gadgets", "reactor"]);
    assert_eq!(entities(named(&fixture.library, "shop")), ["new"]);
    assert_eq!(entities(named(&fixture.library, "Widgets")), ["new"]);
}

#[test]
fn a_refused_schema_or_name_installs_nothing() {
    let fixture = Fixture::new(&[
        ("bad.exp", "SCHEMA bad; ENTITY"),
        ("good.exp", &schema("good", "thing")),
    ]);
    let add = |file, name| fixture.library.add(&fixture.path(file), name, None);
    assert!(matches!(add("bad.exp", None), Err(LibraryError::Schema(_))));
    assert!(matches!(
        add("good.exp", Some("../up")),
        Err(LibraryError::InvalidName { .. })
    ));
    assert!(!fixture.path("home").exists());
}

#[test]
fn the_list_shows_each_name_once() {
    let fixture = Fixture::new(&[("ifc4.exp", &schema("IFC4", "wall"))]);
    fixture.add("ifc4.exp");
    let list = fixture.library.list().unwrap();
    let origins = |name| {
        Vec::from_iter(
            list.iter()
                .filter(|entry| entry.name == name)
                .map(|entry| entry.origin),
        )
    };
    assert_eq!(
        ["core", "ifc4", "ap242"].map(origins),
        [[Origin::BuiltIn], [Origin::Installed], [Origin::Fetchable]]
    );
}

#[test]
fn mechanical_files_get_ap242_once_it_is_installed() {
    let name = "ap242_managed_model_based_3d_engineering_mim_lf";
    let fixture = Fixture::new(&[("mim_lf.exp", &schema(name, "product"))]);
    let declared = ["SHAPE_APPEARANCE_LAYER_MIM", "CONFIG_CONTROL_DESIGN"];
    assert_eq!(chosen(&fixture.library, &declared), "core");
    fixture.add("mim_lf.exp");
    assert_eq!(chosen(&fixture.library, &declared), name);
}

#[test]
fn other_files_get_the_nearest_schema_at_hand() {
    let fixture = Fixture::new(&[
        ("ifc4.exp", &schema("IFC4_ADD2_TC1", "wall")),
        ("lib/a.exp", &schema("IFC4X3_ADD2", "bridge")),
        ("lib/b.exp", &schema("widgets", "widget")),
    ]);
    fixture.add("ifc4.exp");
    for (declared, expected) in [
        ("IFC4", "IFC4_ADD2_TC1"),
        ("IFC4X1", "IFC4_ADD2_TC1"),
        ("IFC4X3_RC2", "IFC4X3_ADD2"),
        ("WIDGETS { 1 0 1 }", "widgets"),
        ("ANALYSIS_ASSIGNMENT_MIM_LF", "Analysis_assignment_mim"),
        (
            "IFC2X3_TC1",
            "the schema IFC2X3_TC1 is not installed; get it with `stepdb schema fetch ifc2x3`",
        ),
    ] {
        assert_eq!(chosen(&fixture.including("lib"), &[declared]), expected);
    }
    assert!(chosen(&fixture.library, &["GADGETS"]).contains("`stepdb schema add FILE.exp`"));
    assert!(chosen(&fixture.library, &[""]).starts_with("the file declares no schema"));
}
