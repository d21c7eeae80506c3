//! Where elements are. This is the one report that calls a maths function, `sqrt`.

use super::elements::OBJECT;
use super::units::{ASSIGNMENT, LENGTH_UNIT};
use crate::reports::{Inputs, Query, View};
use crate::sql::join;

pub(super) static PLACEMENTS: View = View {
    name: "report_element_placements",
    query: Query::Generated(placements),
    uses: &[
        &OBJECT,
        &PARENT_PLACEMENT,
        &FRAME,
        &ASSIGNMENT,
        &LENGTH_UNIT,
    ],
    inputs: &[("ifc_product", &["object_placement"])],
};

/// The placement that another is relative to. Look it up by `_id`.
static PARENT_PLACEMENT: View = View {
    name: "_ifc_parent_placement",
    query: Query::Text(include_str!("parent_placement.sql")),
    uses: &[],
    inputs: &[
        ("ifc_linear_placement", &["placement_rel_to"]),
        ("ifc_local_placement", &["placement_rel_to"]),
        ("ifc_object_placement", &[]),
    ],
};

/// A placement's x, y and z axes and its origin, in its parent's coordinates, as a JSON array of
/// twelve numbers. Look it up by `_id`.
///
/// A grid placement has none, and a linear one only what the file has worked out.
static FRAME: View = View {
    name: "_ifc_frame",
    query: Query::Text(include_str!("frame.sql")),
    uses: &[],
    inputs: &[
        ("ifc_axis2_placement_2d", &["ref_direction"]),
        ("ifc_axis2_placement_3d", &["axis", "ref_direction"]),
        ("ifc_cartesian_point", &["coordinates"]),
        ("ifc_direction", &["direction_ratios"]),
        ("ifc_linear_placement", &["cartesian_position"]),
        ("ifc_local_placement", &["relative_placement"]),
        ("ifc_object_placement", &[]),
        ("ifc_placement", &["location"]),
    ],
};

fn placements(_: &Inputs<'_>) -> String {
    let moved = |index| format!("{} + (frame ->> {})", rotated('o', index), 9 + index);
    super::filled(
        include_str!("placements.sql"),
        &[
            ("origin", join((0..3).map(moved), ",\n      ")),
            (
                "x_axis",
                join((0..3).map(|index| rotated('x', index)), ",\n      "),
            ),
            (
                "z_axis",
                join((0..3).map(|index| rotated('z', index)), ",\n      "),
            ),
        ],
    )
}

/// One coordinate of a vector after the rotation of `frame`. The vector `o` is in the columns ox, oy and oz.
fn rotated(vector: char, index: usize) -> String {
    let (x, y, z) = (index, 3 + index, 6 + index);
    format!(
        "{vector}x * (frame ->> {x}) + {vector}y * (frame ->> {y}) + {vector}z * (frame ->> {z})"
    )
}
