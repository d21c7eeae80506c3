//! Each aspect of a STEP product.

use crate::model::{Model, real};

/// A rack with two pins. A pin has two faces, a colour, a mass and a tolerance.
fn rack() -> Model {
    Model::step(
        "#1=APPLICATION_CONTEXT('design'); #2=PRODUCT_CONTEXT('',#1,'mechanical'); #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
        #4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.)); #5=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));
        #6=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4))REPRESENTATION_CONTEXT('',''));
        #7=CARTESIAN_POINT('',(0.,0.,0.)); #8=AXIS2_PLACEMENT_3D('',#7,$,$);
        #10=PRODUCT('P-1','Pin','',(#2)); #11=PRODUCT_DEFINITION_FORMATION('A','',#10); #12=PRODUCT_DEFINITION('design','',#11,#3);
        #13=PRODUCT_DEFINITION_SHAPE('','',#12); #14=SHAPE_REPRESENTATION('',(#8),#6); #15=SHAPE_DEFINITION_REPRESENTATION(#13,#14);
        #16=CYLINDRICAL_SURFACE('',#8,5.); #17=ADVANCED_FACE('side',(),#16,.T.); #18=PLANE('',#8); #19=ADVANCED_FACE('end',(),#18,.T.);
        #20=CLOSED_SHELL('',(#17,#19)); #21=MANIFOLD_SOLID_BREP('',#20); #22=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#21),#6);
        #23=SHAPE_REPRESENTATION_RELATIONSHIP('','',#22,#14);
        #24=DRAUGHTING_PRE_DEFINED_COLOUR('red'); #25=CURVE_STYLE('',$,$,#24); #26=PRESENTATION_STYLE_ASSIGNMENT((#25));
        #27=STYLED_ITEM('',(#26),#17); #28=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#27),#6);
        #30=PROPERTY_DEFINITION('mass','',#12); #31=MEASURE_REPRESENTATION_ITEM('',MASS_MEASURE(20.),#5);
        #32=REPRESENTATION('',(#31),#6); #33=PROPERTY_DEFINITION_REPRESENTATION(#30,#32);
        #34=SHAPE_ASPECT('','',#13,.T.); #35=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#34,#22,#17);
        #36=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.01),#4); #37=CYLINDRICITY_TOLERANCE('Seat','',#36,#34);
        #38=SHAPE_ASPECT('','',#13,.T.); #39=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#38,#22,#19);
        #40=PRODUCT('R-1','Rack','',(#2)); #41=PRODUCT_DEFINITION_FORMATION('C','',#40); #42=PRODUCT_DEFINITION('design','',#41,#3);
        #43=PRODUCT_DEFINITION_SHAPE('','',#42); #44=SHAPE_REPRESENTATION('',(#8,#51),#6); #45=SHAPE_DEFINITION_REPRESENTATION(#43,#44);
        #50=CARTESIAN_POINT('',(40.,0.,0.)); #51=AXIS2_PLACEMENT_3D('',#50,$,$);
        #52=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','right','',#42,#12,$); #53=PRODUCT_DEFINITION_SHAPE('','',#52);
        #54=ITEM_DEFINED_TRANSFORMATION('','',#8,#51); #56=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#55,#53);
        #55=(REPRESENTATION_RELATIONSHIP('','',#14,#44)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#54)SHAPE_REPRESENTATION_RELATIONSHIP());
        #60=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','loose','',#42,#12,$);
        #70=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#10,#40));",
    )
}

#[track_caller]
fn check(old: &str, new: &str, expected: &[&str]) {
    rack().check(&rack().edit(old, new), expected);
}

#[test]
fn a_change_inside_a_part_belongs_to_the_part_and_to_one_aspect() {
    check(
        "#8,5.",
        "#8,6.",
        &["changed Pin | geometry | side: cylindrical_surface.radius | 5 mm | 6 mm"],
    );
    check(
        "'A'",
        "'B'",
        &["changed Pin | attributes | revision | A | B"],
    );
    check(
        "(20.)",
        "(25.)",
        &["changed Pin | properties | mass | 20 g | 25 g"],
    );
    check(
        "(0.01)",
        "(0.011)",
        &["changed Pin | tolerances | Seat: cylindricity_tolerance.magnitude | 0.01 mm | 0.011 mm"],
    );
    check(
        "'red'",
        "'blue'",
        &["changed Pin | appearance | side.red: draughting_pre_defined_colour.name | red | blue"],
    );
}

#[test]
fn a_colour_or_a_tolerance_on_another_face_is_a_change() {
    for (old, new, aspect) in [
        ("(#26),#17", "(#26),#19", "appearance"),
        ("#36,#34", "#36,#38", "tolerances"),
    ] {
        let changes = rack().changes_to(&rack().edit(old, new));
        let is_expected = |it: &String| it.starts_with(&format!("changed Pin | {aspect}"));
        assert!(
            !changes.is_empty() && changes.iter().all(is_expected),
            "{changes:#?}"
        );
    }
}

#[test]
fn moving_a_component_changes_its_placement_only() {
    let moved = [
        "changed Rack | placement | P-1.right: position | (40, 0, 0) mm | (43, 4, 0) mm, moved by 5 mm",
    ];
    check("(40.,0.,0.)", "(43.,4.,0.)", &moved);
    let assembly_first = rack()
        .edit("#14,#44", "#44,#14")
        .edit("'',#8,#51)", "'',#51,#8)");
    rack().check(&assembly_first, &[]);
    rack().check(&assembly_first.edit("(40.,0.,0.)", "(43.,4.,0.)"), &moved);
}

#[test]
fn a_mapped_item_places_a_component_too() {
    let old = rack().edit("(#8,#51),#6", "(#8,#51,#83),#6").with(
        "#80=REPRESENTATION_MAP(#8,#14); #81=CARTESIAN_POINT('',(0.,9.,0.));
        #82=AXIS2_PLACEMENT_3D('',#81,$,$); #83=MAPPED_ITEM('left',#80,#82);",
    );
    old.check(&old.edit("9.", "7."), &["changed Rack | placement | P-1.left: position | (0, 9, 0) mm | (0, 7, 0) mm, moved by 2 mm"]);
    assert_eq!(old.changes_to(&old.edit("#8,5.", "#8,6.")).len(), 1);
}

#[test]
fn a_component_has_its_old_and_new_quantity() {
    rack().check(
        &rack().with("#61=NEXT_ASSEMBLY_USAGE_OCCURRENCE('3','spare','',#42,#12,$);"),
        &[
            "changed Rack | components | P-1 | - | next_assembly_usage_occurrence 'spare'",
            "changed Rack | components | P-1.quantity | 2 | 3",
        ],
    );
    let gearbox = Model::gearbox();
    gearbox.check(
        &gearbox.edit("COUNT_MEASURE(8.)", "COUNT_MEASURE(12.)"),
        &["changed Gearbox | components | SCR-M6X20.quantity | 8 | 12"],
    );
}

#[test]
fn a_renumbered_part_changes_its_key_and_not_its_assemblies() {
    check(
        "'P-1'",
        "'P-2'",
        &["changed Pin | attributes | id | P-1 | P-2"],
    );
}

#[test]
fn a_new_part_changes_no_other_in_its_category() {
    rack().check(
        &rack()
            .edit("(#10,#40)", "(#99,#10,#40)")
            .with("#99=PRODUCT('N-1','Nut','',(#2));"),
        &["added Nut"],
    );
}

#[test]
fn the_protocol_is_compared_once() {
    check(
        "CONTEXT('design')",
        "CONTEXT('other')",
        &[
            "added application_context | attributes | - | - | application_context('other')",
            "removed application_context | attributes | - | application_context('design') | -",
        ],
    );
}

#[test]
fn measures_and_shapes_are_compared_in_their_units() {
    rack().check(
        &rack()
            .edit("(20.)", "(0.02)")
            .edit("$,.GRAM.", ".KILO.,.GRAM."),
        &[],
    );
    let in_inches = rack().edit("(#21),#6", "(#21),#93").with(
        "#90=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#4); #91=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
        #92=(CONVERSION_BASED_UNIT('INCH',#90)LENGTH_UNIT()NAMED_UNIT(#91));
        #93=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#92))REPRESENTATION_CONTEXT('',''));",
    );
    let radius_rows = |old: &Model| {
        let mut changes = old.changes_to(&in_inches);
        changes.retain(|change| change.contains("radius"));
        changes
    };
    assert_eq!(
        radius_rows(&rack()),
        ["changed Pin | geometry | side: cylindrical_surface.radius | 5 mm | 5 inch"]
    );
    assert_eq!(radius_rows(&rack().edit("#8,5.", "#8,127.")).len(), 0);
}

/// Twelve faces of one colour, each with an unnamed label and a tolerance of its own.
fn many_faces() -> Model {
    let face = |index: usize| {
        let n = 100 + index;
        format!(
            "#{n}0=CYLINDRICAL_SURFACE('',#8,{n}.); #{n}1=ADVANCED_FACE('',(),#{n}0,.T.); #{n}2=STYLED_ITEM('',(#26),#{n}1);
            #{n}3=SHAPE_ASPECT('','',#13,.T.); #{n}4=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#{n}3,#22,#{n}1);
            #{n}5=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.{}),#4); #{n}6=CYLINDRICITY_TOLERANCE('','',#{n}5,#{n}3);",
            index % 4 + 1
        )
    };
    let listed: String = (100..112).map(|n| format!(",#{n}1")).collect();
    rack()
        .edit("(#17,#19)", &format!("(#17,#19{listed})"))
        .with(&(0..12).map(face).collect::<String>())
}

#[test]
fn a_change_to_every_face_shows_in_no_other_aspect() {
    let old = many_faces();
    let reversed = old.map_tokens(|keyword, token| {
        Some(format!(
            "{:?}",
            500.0 - real(token).filter(|_| keyword == "CYLINDRICAL_SURFACE")?
        ))
    });
    for (new, aspect) in [
        (old.edit("'red'", "'blue'"), "appearance"),
        (reversed, "geometry"),
    ] {
        let changes = old.changes_to(&new);
        let is_expected = |it: &String| it.starts_with(&format!("changed Pin | {aspect}"));
        assert!(
            !changes.is_empty() && changes.iter().all(is_expected),
            "{changes:#?}"
        );
    }
}
