//! Solids and faces, their colours and layers, and what a part weighs.

use std::ops::Range;

use serde_json::json;

use crate::common::{DB, Scratch, project};
use crate::{INCHES, one_file, part, shape, usage};

/// Faces on a cylinder of radius 2. A file can have one such range, since they share `#8000`.
pub(crate) fn faces(numbers: Range<u32>) -> String {
    let faces: String = numbers
        .map(|at| format!("#{at}=ADVANCED_FACE('',(),#8000,.T.);\n"))
        .collect();
    faces + "#8000=CYLINDRICAL_SURFACE('',$,2.);"
}

/// A solid whose shell is `#at + 1`.
pub(crate) fn solid(at: u32, faces: Range<u32>) -> String {
    let faces: Vec<_> = faces.map(|face| format!("#{face}")).collect();
    let (shell, faces) = (at + 1, faces.join(","));
    format!("#{at}=MANIFOLD_SOLID_BREP('',#{shell});#{shell}=CLOSED_SHELL('',({faces}));\n")
}

/// A style assignment that fills surfaces with a colour.
fn paint(at: u32, colour: &str) -> String {
    let [usage, side, area, style, fill, own] = [1, 2, 3, 4, 5, 6].map(|step| at + step);
    format!(
        "#{at}=PRESENTATION_STYLE_ASSIGNMENT((#{usage}));#{usage}=SURFACE_STYLE_USAGE(.BOTH.,#{side});
         #{side}=SURFACE_SIDE_STYLE('',(#{area}));#{area}=SURFACE_STYLE_FILL_AREA(#{style});
         #{style}=FILL_AREA_STYLE('',(#{fill}));#{fill}=FILL_AREA_STYLE_COLOUR('',#{own});#{own}={colour};\n"
    )
}

#[test]
fn the_sample_has_its_counts_colours_and_masses() {
    let scratch = Scratch::new();
    scratch.run(&["import", DB, &project("samples/conveyor/roller.step")]);
    assert_eq!(
        scratch.rows("SELECT product_id, solids, faces, edges, colours, material, round(mass_kg, 4) FROM report_shapes"),
        json!([
            ["RL-310", 1, 4, 6, "#0066cc,#999999", "S235JR", 0.947],
            ["RL-320", 1, 3, 3, "#999999", "S235JR", 0.3906],
            ["RL-330", 1, 4, 6, "#000000", "PA6", 0.0265],
            ["RL-300", 0, 0, 0, null, null, null],
        ])
    );
}

#[test]
fn a_part_has_the_faces_of_all_its_own_representations_and_none_of_its_components() {
    let scratch = one_file(&[
        INCHES.into(),
        part(10, "assembly"),
        part(20, "related"),
        part(30, "mapped"),
        part(40, "mesh"),
        part(50, "twin"),
        shape(10, "#260", 5),
        shape(20, "", 5),
        shape(30, "#251", 5),
        shape(40, "#270", 5),
        usage(60, 10, 20),
        faces(100..108),
        solid(200, 100..102),
        solid(210, 105..106),
        "#59=SHAPE_DEFINITION_REPRESENTATION(#53,#38);
         #61=PRODUCT_DEFINITION_SHAPE('','',#60);#62=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#63,#61);
         #63=SHAPE_REPRESENTATION_RELATIONSHIP('','',#220,#18);
         #220=SHAPE_REPRESENTATION('',(#200,#230),#9003);#221=SHAPE_REPRESENTATION_RELATIONSHIP('','',#220,#28);
         #230=BREP_WITH_VOIDS('',#231,(#232));#231=CLOSED_SHELL('',(#102));
         #232=ORIENTED_CLOSED_SHELL('',*,#233,.F.);#233=CLOSED_SHELL('',(#103));
         #240=SHAPE_REPRESENTATION('',(#242,#275),#5);#241=SHAPE_REPRESENTATION_RELATIONSHIP('','',#220,#240);
         #242=SHELL_BASED_SURFACE_MODEL('',(#243));#243=OPEN_SHELL('',(#244));#244=ORIENTED_FACE('',*,#104,.F.);
         #245=OPEN_SHELL('picks a face out',(#100));#246=SHAPE_REPRESENTATION('a feature',(#200,#101),#5);
         #250=SHAPE_REPRESENTATION('',(#210,#106),#5);#251=MAPPED_ITEM('',#252,$);#252=REPRESENTATION_MAP($,#250);
         #260=MAPPED_ITEM('',#261,$);#261=REPRESENTATION_MAP($,#38);
         #270=TESSELLATED_SOLID('',(#271),$);#271=TRIANGULATED_FACE('',$,3,(),$,(),((1,2,3)));
         #275=TESSELLATED_SOLID('',(#276),#200);#276=TRIANGULATED_FACE('',$,3,(),$,(),((1,2,3)));"
            .into(),
    ]);
    assert_eq!(
        scratch.rows("SELECT product_id, solids, faces, edges FROM report_shapes"),
        json!([
            ["assembly", 0, 0, 0],
            ["related", 2, 5, null],
            ["mapped", 1, 2, null],
            ["mesh", 1, 1, null],
            ["twin", 1, 2, null],
        ])
    );
    assert_eq!(
        scratch.rows("SELECT _id, product_id, body, radius_mm FROM report_faces ORDER BY 1, 2"),
        json!([
            [100, "related", 200, 50.8],
            [101, "related", 200, 50.8],
            [102, "related", 230, 50.8],
            [103, "related", 230, 50.8],
            [104, "related", 242, 2.0],
            [105, "mapped", 210, 2.0],
            [105, "twin", 210, 2.0],
            [106, "mapped", 106, 2.0],
            [106, "twin", 106, 2.0],
            [107, null, null, null],
            [271, "mesh", 270, null],
        ])
    );
}

#[test]
fn a_face_takes_the_nearest_colour_and_layer() {
    let scratch = one_file(&[
        part(10, "p"),
        shape(10, "#200,#210,#220,#230", 5),
        faces(100..107),
        solid(200, 100..104),
        solid(210, 104..105),
        solid(220, 105..106),
        solid(230, 106..107),
        paint(300, "DRAUGHTING_PRE_DEFINED_COLOUR('red')"),
        paint(310, "COLOUR_RGB('',0.,0.5,1.)"),
        paint(320, "DRAUGHTING_PRE_DEFINED_COLOUR('green')"),
        paint(330, "DRAUGHTING_PRE_DEFINED_COLOUR('yellow')"),
        "#340=PRESENTATION_STYLE_ASSIGNMENT((#341));#341=SURFACE_STYLE_USAGE(.BOTH.,#342);
         #342=SURFACE_SIDE_STYLE('',(#343));#343=SURFACE_STYLE_RENDERING(.NORMAL_SHADING.,#344);#344=COLOUR_RGB('',1.,1.,1.);
         #350=PRESENTATION_STYLE_ASSIGNMENT((#351));#351=CURVE_STYLE('',$,$,#336);
         #400=STYLED_ITEM('',(#300),#200);#401=OVER_RIDING_STYLED_ITEM('',(#310),#101,#402);#402=STYLED_ITEM('',(#330),#101);
         #403=STYLED_ITEM('',(#350),#102);#404=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#330),#103,#400,(#18));
         #405=STYLED_ITEM('',(#330),#210);#406=STYLED_ITEM('',(#340),#211);#407=STYLED_ITEM('',(#320),#18);
         #408=STYLED_ITEM('',(#409),#100);#409=PRESENTATION_STYLE_BY_CONTEXT((#331),#413);
         #410=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',$,#10,$);#411=PRODUCT_DEFINITION_SHAPE('','',#410);
         #412=SHAPE_DEFINITION_REPRESENTATION(#411,#413);#413=SHAPE_REPRESENTATION('',(),#5);
         #500=PRESENTATION_LAYER_ASSIGNMENT('bodies','',(#200,#405));#501=PRESENTATION_LAYER_ASSIGNMENT('seal','',(#102));"
            .into(),
    ]);
    assert_eq!(
        scratch
            .rows("SELECT surface, colour, layer FROM report_faces WHERE _id < 106 ORDER BY _id"),
        json!([
            ["cylindrical_surface", "#ff0000", "bodies"],
            ["cylindrical_surface", "#0080ff", "bodies"],
            ["cylindrical_surface", "#ff0000", "seal"],
            ["cylindrical_surface", "#ff0000", "bodies"],
            ["cylindrical_surface", "#ffffff", "bodies"],
            ["cylindrical_surface", "#00ff00", null],
        ])
    );
    assert_eq!(
        scratch.rows("SELECT colours, layers FROM report_shapes"),
        json!([["#0080ff,#00ff00,#ff0000,#ffffff", "bodies,seal"]])
    );
}

#[test]
fn volume_and_mass_are_given_only_where_they_are_stated_or_follow() {
    let [volume, density, mass] = [900, 902, 905];
    let stated = [
        // On the part, and on a raw material that is two steps away.
        (13, "volume measure", 2000, volume),
        (80, "density measure", 8, density),
        // On each of two solids, which differ in density.
        (200, "volume measure", 1000, volume),
        (200, "density measure", 1, density),
        (201, "volume measure", 3000, volume),
        (201, "density measure", 2, density),
        // On only one of two solids.
        (202, "volume measure", 1000, volume),
        (30, "density measure", 1, density),
        // A stated mass beats one that follows, and gives the volume.
        (40, "mass", 500, mass),
        (40, "density measure", 2, density),
        // These are not the part's own.
        (50, "tank volume", 9, volume),
        (50, "maximum load", 9, mass),
        (70, "mass", 9, mass),
    ];
    let properties = (100..).zip(stated).map(|(number, (on, name, value, unit))| {
        let [at, link, representation, item] = [0, 1, 2, 3].map(|step| number * 10 + step);
        format!(
            "#{at}=PROPERTY_DEFINITION('','',#{on});#{link}=PROPERTY_DEFINITION_REPRESENTATION(#{at},#{representation});
             #{representation}=REPRESENTATION('',(#{item}),#5);
             #{item}=MEASURE_REPRESENTATION_ITEM('{name}',NUMERIC_MEASURE({value}.),#{unit});\n"
        )
    });
    let parts = [
        (10, "cast"),
        (20, "two"),
        (30, "half"),
        (40, "weighed"),
        (50, "tank"),
        (70, "blank"),
        (80, "iron"),
    ];
    let scratch = one_file(&[
        parts.map(|(at, id)| part(at, id)).concat(),
        properties.collect(),
        faces(100..102),
        solid(110, 100..101),
        solid(120, 101..102),
        shape(20, "#110,#120", 5),
        shape(30, "#110,#120", 5),
        "#200=SHAPE_ASPECT('','',#23,.F.);#201=SHAPE_ASPECT('','',#23,.F.);#202=SHAPE_ASPECT('','',#33,.F.);
         #210=MAKE_FROM_USAGE_OPTION('','','',#10,#70,1,'',$);#211=MAKE_FROM_USAGE_OPTION('','','',#70,#80,1,'',$);
         #212=MATERIAL_DESIGNATION('GJL-250',(#80));#213=MATERIAL_DESIGNATION('brass',(#43));
         #900=DERIVED_UNIT((#901));#901=DERIVED_UNIT_ELEMENT(#4,3.);#902=DERIVED_UNIT((#903,#904));
         #903=DERIVED_UNIT_ELEMENT(#905,1.);#904=DERIVED_UNIT_ELEMENT(#906,-3.);#905=SI_UNIT(*,$,.GRAM.);#906=SI_UNIT(*,.CENTI.,.METRE.);"
            .into(),
    ]);
    assert_eq!(
        scratch.rows(
            "SELECT product_id, material, volume_mm3, mass_kg, density_si FROM report_shapes"
        ),
        json!([
            ["cast", "GJL-250", 2000.0, 0.016, 8000.0],
            ["two", null, 4000.0, 0.007, null],
            ["half", null, null, null, 1000.0],
            ["weighed", "brass", 250000.0, 0.5, 2000.0],
            ["tank", null, null, null, null],
        ])
    );
}
