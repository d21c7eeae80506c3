//! The steps that make migrated data valid under AP242.

use crate::family::editions::Edition;

/// The name and text of each renames file that leads from one edition to another.
pub(crate) fn files(from: Edition, to: Edition) -> Option<Vec<(&'static str, &'static str)>> {
    use Edition::{Ap203e1, Ap203e2, Ap214, Ap242, Core, Pdm};
    let common = ("any_to_ap242.txt", include_str!("any_to_ap242.txt"));
    let ap203e1 = ("ap203_to_ap242.txt", include_str!("ap203_to_ap242.txt"));
    let ap203e2 = ("ap203e2_to_ap242.txt", include_str!("ap203e2_to_ap242.txt"));
    let ap214 = ("ap214_to_ap242.txt", include_str!("ap214_to_ap242.txt"));
    Some(match (from, to) {
        (Ap203e1, Ap242) => vec![common, ap203e1],
        (Ap203e2, Ap242) => vec![common, ap203e2, ap203e1],
        (Ap214 | Pdm, Ap242) => vec![common, ap214],
        // A database of one of these may hold files of any of the others.
        (Core | Ap242, Ap242) => vec![common, ap203e1],
        _ => return None,
    })
}
