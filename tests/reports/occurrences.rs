//! Where each component stands in its assembly.

use serde_json::{Value as Json, json};

use crate::common::Scratch;
use crate::{INCHES, import, one_file, part, shape, step, stub, usage};

const ORIGIN: &str = "#8=AXIS2_PLACEMENT_3D('',#9,$,$);#9=CARTESIAN_POINT('',(0.,0.,0.));";

/// A frame from its origin and its z and x axes, each as Part 21 writes coordinates, or empty.
fn frame(at: u32, [origin, z, x]: [&str; 3]) -> String {
    let point = at + 1;
    let mut text = format!("#{point}=CARTESIAN_POINT('',({origin}));");
    let [z, x] = [(at + 2, z), (at + 3, x)].map(|(at, ratios)| {
        if ratios.is_empty() {
            return "$".to_owned();
        }
        text += &format!("#{at}=DIRECTION('',({ratios}));");
        format!("#{at}")
    });
    text + &format!("#{at}=AXIS2_PLACEMENT_3D('',#{point},{z},{x});\n")
}

/// Places the usage `at` by relating two representations through the operator `#at + 4`.
fn related(at: u32, [first, second]: [u32; 2]) -> String {
    let [shape, link, pair, operator] = [at + 1, at + 2, at + 3, at + 4];
    format!(
        "#{shape}=PRODUCT_DEFINITION_SHAPE('','',#{at});#{link}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{pair},#{shape});
         #{pair}=(REPRESENTATION_RELATIONSHIP('','',#{first},#{second})
           REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{operator})SHAPE_REPRESENTATION_RELATIONSHIP());\n"
    )
}

fn placed(at: u32, representations: [u32; 2], [from, to]: [u32; 2]) -> String {
    let operator = at + 4;
    related(at, representations)
        + &format!("#{operator}=ITEM_DEFINED_TRANSFORMATION('','',#{from},#{to});\n")
}

fn positions(scratch: &Scratch) -> Json {
    scratch.rows(
        "SELECT occurrence_id, CASE WHEN x_mm NOT NULL THEN printf('%g %g %g', x_mm, y_mm, z_mm) END,
           replace(x_axis, '.0', ''), replace(z_axis, '.0', '')
         FROM report_occurrences WHERE level > 0",
    )
}

#[test]
fn a_relationship_places_alike_in_whichever_order_it_is_written() {
    let orders = [
        (100, [28, 18], [60, 50]),
        (110, [18, 28], [50, 60]),
        (120, [28, 18], [50, 60]),
        (130, [18, 28], [60, 50]),
    ];
    let usages = orders.map(|(at, shapes, frames)| usage(at, 10, 20) + &placed(at, shapes, frames));
    let scratch = one_file(&[
        INCHES.into(),
        part(10, "top"),
        part(20, "pin"),
        shape(10, "#50", 5),
        shape(20, "#60", 9003),
        // The x axis is neither of unit length nor at right angles to z.
        frame(50, ["100.,0.,0.", "0.,0.,5.", "0.,2.,7."]),
        // With z along x, the default x axis is y.
        frame(60, ["1.,0.,0.", "1.,0.,0.", ""]),
        usages.concat(),
    ]);
    let expected =
        orders.map(|(at, ..)| json!([at.to_string(), "100 0 -25.4", "[0,0,1]", "[-1,0,0]"]));
    assert_eq!(positions(&scratch), json!(expected));
}

#[test]
fn placements_compose_across_files_and_an_unplaced_component_has_no_position() {
    let top = [
        ORIGIN.into(),
        part(10, "top"),
        stub(20, "arm", "", "arm.stp"),
        shape(10, "#50", 5),
        shape(20, "#8", 5),
        frame(50, ["10.,0.,0.", "", "0.,1.,0."]),
        usage(100, 10, 20),
        placed(100, [28, 18], [8, 50]),
        usage(110, 10, 20),
    ];
    let arm = [
        ORIGIN.into(),
        INCHES.into(),
        part(10, "Part1"),
        part(20, "hand"),
        shape(10, "#50", 9003),
        shape(20, "#8", 9003),
        frame(50, ["2.,0.,1.", "0.,1.,0.", ""]),
        usage(200, 10, 20),
        placed(200, [28, 18], [8, 50]),
    ];
    let scratch = import(&[("top.stp", step(&top)), ("arm.stp", step(&arm))]);
    assert_eq!(
        positions(&scratch),
        json!([
            ["100", "10 0 0", "[0,1,0]", "[0,0,1]"],
            ["200", "10 50.8 25.4", "[0,1,0]", "[-1,0,0]"],
            ["110", null, null, null],
            ["200", null, null, null],
        ])
    );
    assert_eq!(
        scratch.rows("SELECT DISTINCT level, path, product_id, is_leaf FROM report_occurrences"),
        json!([
            [0, "top", "top", 0],
            [1, "top/arm", "arm", 0],
            [2, "top/arm/hand", "hand", 1]
        ])
    );
}

#[test]
fn mapped_items_and_operators_place_components_too() {
    let scratch = one_file(&[
        ORIGIN.into(),
        part(10, "top"),
        part(20, "linked"),
        part(30, "in order"),
        part(40, "ambiguous"),
        shape(10, "#81,#82,#84,#85,#87", 5),
        shape(20, "#8", 5),
        shape(30, "#70", 5),
        shape(40, "#8", 5),
        frame(50, ["1.,0.,0.", "", ""]),
        frame(60, ["2.,0.,0.", "", ""]),
        frame(70, ["0.,0.,5.", "", ""]),
        [(100, 20), (110, 20), (120, 30), (130, 30), (140, 40), (150, 40), (160, 20), (170, 20)]
            .map(|(at, child)| usage(at, 10, child))
            .concat(),
        related(160, [28, 18]),
        related(170, [28, 18]),
        "#80=REPRESENTATION_MAP(#8,#28);#81=MAPPED_ITEM('',#80,#50);#82=MAPPED_ITEM('',#80,#60);
         #101=PRODUCT_DEFINITION_SHAPE('','',#100);#102=SHAPE_DEFINITION_REPRESENTATION(#101,#103);#103=SHAPE_REPRESENTATION('',(#82),#5);
         #111=PRODUCT_DEFINITION_SHAPE('','',#110);#112=SHAPE_DEFINITION_REPRESENTATION(#111,#113);#113=SHAPE_REPRESENTATION('',(#81),#5);
         #83=REPRESENTATION_MAP(#70,#38);#84=MAPPED_ITEM('',#83,#50);#85=MAPPED_ITEM('',#83,#60);
         #86=REPRESENTATION_MAP(#8,#48);#87=MAPPED_ITEM('',#86,#50);
         #164=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,#165,$,#71,$,$);#165=DIRECTION('',(0.,1.,0.));
         #174=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,$,$,#71,2.,$);"
            .into(),
    ]);
    let upright = |id: &str, origin: &str| json!([id, origin, "[1,0,0]", "[0,0,1]"]);
    assert_eq!(
        positions(&scratch),
        json!([
            upright("100", "2 0 0"),
            upright("110", "1 0 0"),
            upright("120", "1 0 -5"),
            upright("130", "2 0 -5"),
            ["140", null, null, null],
            ["150", null, null, null],
            ["160", "0 0 5", "[0,1,0]", "[0,0,1]"],
            ["170", null, null, null],
        ])
    );
}
