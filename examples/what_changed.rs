//! Fails if a new revision of a model has removed anything, as a check before a delivery might.
//!
//! `cargo run --example what_changed -- samples/gearbox.step samples/gearbox.step`

use std::error::Error;

use stepdb::{ChangeKind, Compare, Revision, printable};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [old, new] = &arguments[..] else {
        return Err("usage: what_changed OLD NEW".into());
    };

    let comparison = Compare::new(Revision::new(old), Revision::new(new))
        .tolerance_mm(0.01)
        .run()?;
    println!(
        "{} added, {} changed, {} the same",
        comparison.added, comparison.changed, comparison.unchanged
    );
    for change in comparison
        .changes
        .iter()
        .filter(|change| change.kind == ChangeKind::Removed)
    {
        println!(
            "removed: {} {}",
            change.entity,
            printable(change.key.as_deref().unwrap_or_default())
        );
    }
    match comparison.removed {
        0 => Ok(()),
        count => Err(format!("{count} objects were removed").into()),
    }
}
