//! The steps that make migrated data valid under a later edition.

use crate::family::editions::Edition;

/// The name and text of each renames file that leads from one edition to another.
///
/// No line of one file depends on the result of another, so IFC2X3 reaches IFC4X3 in one pass.
pub(crate) fn files(from: Edition, to: Edition) -> Option<Vec<(&'static str, &'static str)>> {
    use Edition::{Ifc2x2, Ifc2x3, Ifc4, Ifc4x1, Ifc4x2, Ifc4x3};
    let to_ifc4 = ("ifc2x3_to_ifc4.txt", include_str!("ifc2x3_to_ifc4.txt"));
    let styles = (
        "door_and_window_styles.txt",
        include_str!("door_and_window_styles.txt"),
    );
    let to_ifc4x3 = ("ifc4_to_ifc4x3.txt", include_str!("ifc4_to_ifc4x3.txt"));
    Some(match (from, to) {
        (Ifc2x2 | Ifc2x3, Ifc4 | Ifc4x1 | Ifc4x2) => vec![to_ifc4, styles],
        (Ifc2x2 | Ifc2x3, Ifc4x3) => vec![to_ifc4, styles, to_ifc4x3],
        (Ifc4 | Ifc4x1 | Ifc4x2, Ifc4x3) => vec![styles, to_ifc4x3],
        (Ifc4, Ifc4 | Ifc4x1) | (Ifc4x3, Ifc4x3) => Vec::new(),
        _ => return None,
    })
}
