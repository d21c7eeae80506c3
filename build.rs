//! Tells Cargo about the embedded schemas, and identifies the definitions of the views.

use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::Path;

/// Every view's text is decided by the files in these folders.
const VIEW_SOURCES: [&str; 4] = ["src/family", "src/mapping", "src/reports", "src/sql"];

fn main() -> io::Result<()> {
    // The schemas are embedded by a macro, so Cargo cannot tell when one is added or removed.
    println!("cargo::rerun-if-changed=schemas");

    // A database with this digest has current views, which is thus known without compiling its
    // schema. With any other digest its views are compared, so a needless change only costs time.
    let mut hasher = DefaultHasher::new();
    for folder in VIEW_SOURCES {
        println!("cargo::rerun-if-changed={folder}");
        hash_files(Path::new(folder), &mut hasher)?;
    }
    println!(
        "cargo::rustc-env=STEPDB_VIEW_DIGEST={:016x}",
        hasher.finish()
    );
    Ok(())
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        hasher.write(&std::fs::read(path)?);
        return Ok(());
    }
    let entries = path.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    paths.iter().try_for_each(|path| hash_files(path, hasher))
}
