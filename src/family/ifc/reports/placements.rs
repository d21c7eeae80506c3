//! Where elements are. This is the one report that calls a maths function, `sqrt`.

use super::elements::OBJECT;
use super::units::{ASSIGNMENT, LENGTH_UNIT};
use crate::reports::{Query, View};

pub(super) static PLACEMENTS: View = View {
    name: "report_element_placements",
    query: Query::Text(include_str!("placements.sql")),
    uses: &[&OBJECT, &PLACEMENT, &AXES, &ASSIGNMENT, &LENGTH_UNIT],
    inputs: &[("ifc_product", &["object_placement"])],
};

/// The placement that another is relative to, and its axes there. Look it up by `_id`.
///
/// A grid placement has no axes, and a linear one only those that the file has worked out.
static PLACEMENT: View = View {
    name: "_ifc_placement",
    query: Query::Text(include_str!("placement.sql")),
    uses: &[],
    inputs: &[
        (
            "ifc_linear_placement",
            &["placement_rel_to", "cartesian_position"],
        ),
        (
            "ifc_local_placement",
            &["placement_rel_to", "relative_placement"],
        ),
        ("ifc_object_placement", &[]),
    ],
};

/// The origin, z axis and reference direction of a 2D or 3D axis placement, as JSON. Look it up by `_id`.
static AXES: View = View {
    name: "_ifc_axes",
    query: Query::Text(include_str!("axes.sql")),
    uses: &[],
    inputs: &[
        ("ifc_axis2_placement_2d", &["ref_direction"]),
        ("ifc_axis2_placement_3d", &["axis", "ref_direction"]),
        ("ifc_cartesian_point", &["coordinates"]),
        ("ifc_direction", &["direction_ratios"]),
        ("ifc_placement", &["location"]),
    ],
};
