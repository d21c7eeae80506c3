//! The rules of docs/architecture.md on which module may know what.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

type Imports = BTreeMap<String, BTreeSet<String>>;

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// Each Rust file under `folder` but the tests, with its code: no comments, and no module of tests.
fn code_under(folder: &Path) -> impl Iterator<Item = (PathBuf, String)> {
    let paths = WalkDir::new(folder)
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let is_test = |path: &Path| {
        path.strip_prefix(src())
            .unwrap()
            .iter()
            .any(|part| part == "tests" || part == "tests.rs")
    };
    paths
        .filter(move |path| path.extension().is_some_and(|it| it == "rs") && !is_test(path))
        .map(|path| {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text
                .split("#[cfg(test)]\nmod tests {")
                .next()
                .unwrap()
                .lines();
            let code = lines
                .filter(|line| !line.trim_start().starts_with("//"))
                .collect::<Vec<_>>()
                .join("\n");
            (path, code)
        })
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_')
        .filter(|word| !word.is_empty())
}

/// The first name of each path that starts with `crate::`.
fn names_from_root(code: &str) -> Vec<&str> {
    let mut names = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let Some(list) = rest.strip_prefix('{') else {
            names.extend(words(rest).next());
            continue;
        };
        let mut depth = 0;
        let is_top_comma = |it: char| {
            depth += i32::from(it == '{') - i32::from(it == '}');
            it == ',' && depth == 0
        };
        names.extend(
            list.split(';')
                .next()
                .unwrap()
                .split(is_top_comma)
                .filter_map(|path| words(path).next()),
        );
    }
    names
}

/// What each module directly under `root` imports, where `owners` has the modules behind re-exported names.
fn imports(root: &Path, owners: &BTreeMap<&str, &str>) -> Imports {
    let mut imports = Imports::new();
    for (path, code) in code_under(root) {
        let top = Path::new(path.strip_prefix(root).unwrap().iter().next().unwrap());
        let module = top.file_stem().unwrap().to_str().unwrap();
        let used = names_from_root(&code)
            .into_iter()
            .map(|name| owners.get(name).copied().unwrap_or(name));
        imports
            .entry(module.to_owned())
            .or_default()
            .extend(used.filter(|&name| name != module).map(str::to_owned));
    }
    imports
}

/// Takes away the modules that import nothing, or that nothing imports, until only circles are left.
fn circles(mut imports: Imports) -> Imports {
    loop {
        let before = imports.clone();
        imports
            .values_mut()
            .for_each(|used| used.retain(|name| before.contains_key(name)));
        imports.retain(|module, used| {
            !used.is_empty() && before.values().any(|others| others.contains(module))
        });
        if imports == before {
            return imports;
        }
    }
}

#[test]
fn no_modules_of_the_library_import_each_other() {
    let lib = std::fs::read_to_string(src().join("lib.rs")).unwrap();
    let mut owners = BTreeMap::new();
    for export in lib.split("\npub use ").skip(1) {
        let mut names = words(export.split(';').next().unwrap());
        let module = names.next().unwrap();
        owners.extend(names.map(|name| (name, module)));
    }
    let mut imports = imports(&src(), &owners);
    imports.remove("cli");
    assert!(imports["database"].is_superset(&["error", "reports"].map(String::from).into()));
    assert_eq!(circles(imports), Imports::new());
}

#[test]
fn no_modules_of_the_command_import_each_other() {
    let imports = imports(&src().join("cli"), &BTreeMap::new());
    assert!(imports["args"].contains("query"));
    assert_eq!(circles(imports), Imports::new());
}

#[test]
fn only_the_families_know_entities_by_name() {
    let is_entity = |word: &str| {
        let word = word.to_ascii_lowercase();
        word.starts_with("ifc_")
            || word.starts_with("product_definition")
            || word == "shape_representation"
    };
    assert!(code_under(&src().join("family")).any(|(_, code)| words(&code).any(is_entity)));
    // The command's help gives examples.
    let exempt = ["family", "cli"].map(|path| src().join(path));
    for (path, code) in
        code_under(&src()).filter(|(path, _)| !exempt.iter().any(|it| path.starts_with(it)))
    {
        assert_eq!(
            words(&code).find(|word| is_entity(word)),
            None,
            "{}",
            path.display()
        );
    }
}
