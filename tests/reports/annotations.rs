//! Tolerances, dimensions and datums.

use serde_json::json;

use crate::shapes::{faces, solid};
use crate::{INCHES, one_file, part, shape};

#[test]
fn datums_come_in_order_of_precedence_in_both_styles() {
    let scratch = one_file(&[
        part(10, "p"),
        "#20=DATUM('','',#13,.F.,'A');#21=DATUM('','',#13,.F.,'B');#22=DATUM('','',#13,.F.,'C');
         #23=SHAPE_ASPECT('','',#13,.T.);#24=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.1),#4);
         #25=DIMENSIONAL_SIZE(#23,'diameter');
         #30=DATUM_REFERENCE(2,#20);#31=DATUM_REFERENCE(1,#22);
         #32=PARALLELISM_TOLERANCE('','',#24,#25,(#30,#31));
         #40=DATUM_REFERENCE_ELEMENT('','',#13,.F.,#21,$);#41=DATUM_REFERENCE_ELEMENT('','',#13,.F.,#20,$);
         #42=DATUM_REFERENCE_COMPARTMENT('','',#13,.F.,COMMON_DATUM_LIST((#41,#40)),$);
         #43=DATUM_REFERENCE_COMPARTMENT('','',#13,.F.,#22,$);#44=DATUM_SYSTEM('','',#13,.F.,(#43,#42));
         #45=(GEOMETRIC_TOLERANCE('','',#24,#13)GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#44))
           SURFACE_PROFILE_TOLERANCE()UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE(#24));
         #46=(GEOMETRIC_TOLERANCE('','',$,#23)MODIFIED_GEOMETRIC_TOLERANCE(.MAXIMUM_MATERIAL_CONDITION.)POSITION_TOLERANCE());"
            .into(),
    ]);
    assert_eq!(
        scratch.rows(
            "SELECT product_id, kind, magnitude, unit, datums, modifiers FROM report_tolerances"
        ),
        json!([
            ["p", "parallelism_tolerance", 0.1, "mm", "C|A", null],
            ["p", "surface_profile_tolerance", 0.1, "mm", "C|A-B", null],
            [
                "p",
                "position_tolerance",
                null,
                null,
                null,
                "maximum_material_condition"
            ],
        ])
    );
}

#[test]
fn a_dimension_has_both_bounds_and_limits_whichever_the_file_gives() {
    let measure = |at: u32, name: &str, value: &str| {
        format!("#{at}=MEASURE_REPRESENTATION_ITEM('{name}',LENGTH_MEASURE({value}),#4);\n")
    };
    let scratch = one_file(&[
        part(10, "p"),
        measure(40, "upper limit", "10.3"),
        measure(41, "lower limit", "9.9"),
        measure(42, "nominal value", "10."),
        "#20=SHAPE_ASPECT('','',#13,.T.);#21=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MICRO.,.METRE.));
         #30=DIMENSIONAL_SIZE(#20,'limits');#31=DIMENSIONAL_SIZE(#20,'microns');#32=DIMENSIONAL_LOCATION('bare','',#20,#20);
         #50=SHAPE_DIMENSION_REPRESENTATION('',(#40,#41,#42),#5);#51=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#30,#50);
         #52=SHAPE_DIMENSION_REPRESENTATION('',(#42),#5);#53=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#31,#52);
         #60=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(-20.),#21);#61=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(50.),#21);
         #62=TOLERANCE_VALUE(#60,#61);#63=PLUS_MINUS_TOLERANCE(#62,#31);"
            .into(),
    ]);
    assert_eq!(
        scratch.rows("SELECT name, nominal, lower_bound, upper_bound, lower_limit, upper_limit, unit FROM report_dimensions ORDER BY _id"),
        json!([
            ["limits", 10.0, -0.1, 0.3, 9.9, 10.3, "mm"],
            ["microns", 10.0, -0.02, 0.05, 9.98, 10.05, "mm"],
            ["bare", null, null, null, null, null, null],
        ])
    );
}

#[test]
fn a_frame_holds_all_that_changes_a_tolerances_meaning() {
    let simple = |name: &str| format!("SIMPLE_DATUM_REFERENCE_MODIFIER(.{name}.)");
    let (most, least) = (
        simple("MAXIMUM_MATERIAL_REQUIREMENT"),
        simple("LEAST_MATERIAL_REQUIREMENT"),
    );
    let along_x = simple("DEGREE_OF_FREEDOM_CONSTRAINT_X");
    let scratch = one_file(&[
        part(10, "p"),
        INCHES.into(),
        format!(
            "#20=DATUM('','',#13,.F.,'A');#21=DATUM('','',#13,.F.,'B');#22=DATUM('','',#13,.F.,'C');#23=SHAPE_ASPECT('','',#13,.T.);
             #24=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.1),#4);#25=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.),#9000);
             #26=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(5.00000001E-5),#9000);#27=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.25),#4);
             #28=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.5235987756),#29);#29=SI_UNIT(*,$,.RADIAN.);
             #30=DATUM_REFERENCE_ELEMENT('','',#13,.F.,#20,({least}));#31=DATUM_REFERENCE_ELEMENT('','',#13,.F.,#21,$);
             #32=DATUM_REFERENCE_COMPARTMENT('','',#13,.F.,COMMON_DATUM_LIST((#30,#31)),({most}));
             #33=DATUM_REFERENCE_COMPARTMENT('','',#13,.F.,#22,(#34,{along_x}));
             #34=DATUM_REFERENCE_MODIFIER_WITH_VALUE(.CIRCULAR_OR_CYLINDRICAL.,#25);#35=DATUM_SYSTEM('','',#13,.F.,(#32,#33));
             #36=DATUM_REFERENCE_COMPARTMENT('','',#13,.F.,#20,$);#37=DATUM_SYSTEM('','',#13,.F.,(#36));
             #40=TOLERANCE_ZONE_FORM('cylindrical or circular');#41=TOLERANCE_ZONE_FORM('spherical');
             #42=TOLERANCE_ZONE_FORM('between two parallel planes');

             #100=(GEOMETRIC_TOLERANCE('','',#24,#23)GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#35))
               GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE(#27)
               GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.COMMON_ZONE.,.MAXIMUM_MATERIAL_REQUIREMENT.))POSITION_TOLERANCE());
             #101=TOLERANCE_ZONE('','',#13,.F.,(#100),#40);#102=PROJECTED_ZONE_DEFINITION(#101,(),#23,#25);
             #110=(FLATNESS_TOLERANCE()GEOMETRIC_TOLERANCE('','',#24,#23)
               GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT(.RECTANGULAR.,#27)GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT(#25));
             #120=(GEOMETRIC_TOLERANCE('','',#27,#121)SURFACE_PROFILE_TOLERANCE()UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE(#24));
             #121=ALL_AROUND_SHAPE_ASPECT('','',#13,.T.);
             #130=SURFACE_PROFILE_TOLERANCE('','',#26,#13);
             #140=(GEOMETRIC_TOLERANCE('','',#24,#23)GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#141,#142))
               MODIFIED_GEOMETRIC_TOLERANCE(.LEAST_MATERIAL_CONDITION.)POSITION_TOLERANCE());
             #141=REFERENCED_MODIFIED_DATUM(2,#20,.MAXIMUM_MATERIAL_CONDITION.);#142=DATUM_REFERENCE(1,#21);
             #143=TOLERANCE_ZONE('','',#13,.F.,(#140),#41);#144=GEOMETRIC_TOLERANCE_RELATIONSHIP('composite','',#100,#140);
             #150=CIRCULAR_RUNOUT_TOLERANCE('','',#24,#23,(#37));#151=TOLERANCE_ZONE('','',#13,.F.,(#150),#153);
             #152=RUNOUT_ZONE_DEFINITION(#151,(),#154);#153=TOLERANCE_ZONE_FORM('unknown');#154=RUNOUT_ZONE_ORIENTATION(#28);
             #160=PARALLELISM_TOLERANCE('','',#24,#23,(#37));
             #161=ORIENTED_TOLERANCE_ZONE('','',#13,.F.,(#160),#42,#37,.PERPENDICULAR.,$);"
        ),
    ]);
    assert_eq!(
        scratch.rows("SELECT frame FROM report_tolerances ORDER BY _id"),
        json!([
            ["⌖|⌀0.1ⓂⓅ25.4 ⌀0.25 MAX common zone|(AⓁ-B)Ⓜ|C[x][⌀25.4]"],
            ["⏥|0.1/25.4×0.25"],
            ["⌓|0.25Ⓤ0.1 all around"],
            ["⌓|0.00005 all over"],
            ["⌖|S⌀0.1Ⓛ (composite)|B|AⓂ"],
            ["↗|0.1 at 30°|A"],
            ["∥|0.1 (between two parallel planes)|A <perpendicular A>"],
        ])
    );
    assert_eq!(
        scratch
            .rows("SELECT datums, modifiers, zone FROM report_tolerances WHERE _id IN (100, 120)"),
        json!([
            [
                "A-B|C",
                "common_zone|maximum_material_requirement",
                "cylindrical or circular"
            ],
            [null, "all_around", null],
        ])
    );
}

#[test]
fn a_dimension_has_its_size_in_millimetres_and_its_modifiers() {
    let scratch = one_file(&[
        part(10, "p"),
        INCHES.into(),
        "#20=SHAPE_ASPECT('','',#13,.T.);#21=SI_UNIT(*,$,.RADIAN.);
         #30=DIMENSIONAL_SIZE(#20,'');#31=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#30,#32);
         #32=SHAPE_DIMENSION_REPRESENTATION('',(#33,#34,#35),#5);#33=MEASURE_REPRESENTATION_ITEM('nominal value',LENGTH_MEASURE(0.75),#9000);
         #34=DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','theoretical');
         #35=COMPOUND_REPRESENTATION_ITEM('modifiers',LIST_REPRESENTATION_ITEM((#36)));#36=DESCRIPTIVE_REPRESENTATION_ITEM('','statistical');
         #40=ANGULAR_SIZE(#20,'',.EQUAL.);#41=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#40,#42);
         #42=SHAPE_DIMENSION_REPRESENTATION('',(#43),#5);#44=TYPE_QUALIFIER('maximum');
         #43=(MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(1.),#21)
           QUALIFIED_REPRESENTATION_ITEM((#44))REPRESENTATION_ITEM('nominal value'));"
            .into(),
    ]);
    assert_eq!(
        scratch.rows("SELECT nominal_mm, modifiers FROM report_dimensions ORDER BY _id"),
        json!([[19.05, "basic|statistical"], [null, "maximum"]])
    );
}

#[test]
fn an_annotation_leads_to_its_own_faces_and_no_others() {
    let scratch = one_file(&[
        part(10, "p"),
        shape(10, "#110", 5),
        faces(100..105),
        solid(110, 100..105),
        "#20=SHAPE_ASPECT('','',#13,.T.);#21=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#20,#18,#100);
         #22=SHAPE_ASPECT('','',#13,.T.);#23=PROPERTY_DEFINITION('','',#22);
         #24=SHAPE_DEFINITION_REPRESENTATION(#23,#25);#25=SHAPE_REPRESENTATION('',(#101),#5);
         #26=COMPOSITE_SHAPE_ASPECT('','',#13,.T.);#27=SHAPE_ASPECT_RELATIONSHIP('','',#26,#20);#28=SHAPE_ASPECT_RELATIONSHIP('','',#26,#22);
         #30=DATUM_FEATURE('','',#13,.T.);#31=ITEM_IDENTIFIED_REPRESENTATION_USAGE('','',#30,#18,SET_REPRESENTATION_ITEM((#102,#103)));
         #32=PLACED_DATUM_TARGET_FEATURE('','point',#13,.T.,'1');#33=FEATURE_FOR_DATUM_TARGET_RELATIONSHIP('','',#34,#32);
         #34=SHAPE_ASPECT('','',#13,.T.);#35=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#34,#18,#104);
         #36=SHAPE_ASPECT_RELATIONSHIP('','',#30,#50);#37=SHAPE_ASPECT_RELATIONSHIP('','',#32,#50);
         #38=CENTRE_OF_SYMMETRY('','',#13,.F.);#39=SHAPE_ASPECT_DERIVING_RELATIONSHIP('','',#38,#30);

         #50=DATUM('','',#13,.F.,'A');#51=FLATNESS_TOLERANCE('group','',$,#26);#52=FLATNESS_TOLERANCE('feature','',$,#30);
         #53=DIMENSIONAL_SIZE(#20,'size');#54=POSITION_TOLERANCE('of size','',$,#53);
         #55=DIMENSIONAL_LOCATION('distance','',#20,#38);#56=SURFACE_PROFILE_TOLERANCE('all over','',$,#13);"
            .into(),
    ]);
    assert_eq!(
        scratch.rows(
            "SELECT annotation, kind, name, group_concat(face || coalesce(side, ''), ' ' ORDER BY face)
             FROM report_annotated_faces GROUP BY _id"
        ),
        json!([
            ["datum", "datum", "A", "102 103 104"],
            ["tolerance", "flatness_tolerance", "group", "100 101"],
            ["tolerance", "flatness_tolerance", "feature", "102 103"],
            ["dimension", "dimensional_size", "size", "100"],
            ["tolerance", "position_tolerance", "of size", "100"],
            ["dimension", "dimensional_location", "distance", "100from 102to 103to"],
            ["tolerance", "surface_profile_tolerance", "all over", "100 101 102 103 104"],
        ])
    );
}
