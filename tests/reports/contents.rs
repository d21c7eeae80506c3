//! Properties, tolerances and dimensions.

use serde_json::json;

use crate::{one_file, part};

#[test]
fn properties_keep_their_type_and_have_readable_units() {
    let scratch = one_file(&[
        part(10, "p"),
        part(20, "AISI 304"),
        "#30=MAKE_FROM_USAGE_OPTION('','','',#10,#20,1,'',#41);
         #40=(CONVERSION_BASED_UNIT('INCH',#41)LENGTH_UNIT()NAMED_UNIT(#42));
         #41=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#4);#42=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
         #43=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.));
         #44=DERIVED_UNIT((#45,#46));#45=DERIVED_UNIT_ELEMENT(#40,-3.);#46=DERIVED_UNIT_ELEMENT(#43,1.);
         #47=DERIVED_UNIT((#45));
         #50=PROPERTY_DEFINITION('','',#10);#51=PROPERTY_DEFINITION_REPRESENTATION(#50,#52);
         #52=REPRESENTATION('lot',(#60,#61,#62,#63,#64,#65,#66),#5);
         #53=GENERAL_PROPERTY('','custom',$);#54=GENERAL_PROPERTY_ASSOCIATION('',$,#53,#50);
         #60=MEASURE_REPRESENTATION_ITEM('density',POSITIVE_RATIO_MEASURE(0.13),#44);
         #61=MEASURE_REPRESENTATION_ITEM('pores',COUNT_MEASURE(2.5),#47);
         #62=DESCRIPTIVE_REPRESENTATION_ITEM('','007');
         #63=INTEGER_REPRESENTATION_ITEM('teeth',30);
         #64=BOOLEAN_REPRESENTATION_ITEM('spare',.F.);
         #65=CARTESIAN_POINT('centre',(1.,2.,3.));
         #66=COMPOUND_REPRESENTATION_ITEM('',SET_REPRESENTATION_ITEM((#67)));
         #67=VALUE_REPRESENTATION_ITEM('inner',COUNT_MEASURE(1.5));
         #70=SHAPE_REPRESENTATION('',(#65),#5);#71=SHAPE_DEFINITION_REPRESENTATION(#13,#70);"
            .into(),
    ]);
    assert_eq!(
        scratch.rows(
            "SELECT product_id, property, name, value, unit FROM report_properties ORDER BY _id"
        ),
        json!([
            ["p", "material property", "material name", "AISI 304", null],
            ["p", "custom", "density", 0.13, "kg/inch^3"],
            ["p", "custom", "pores", 2.5, "1/inch^3"],
            ["p", "custom", "lot", "007", null],
            ["p", "custom", "teeth", 30, null],
            ["p", "custom", "spare", 0, null],
            ["p", "custom", "centre", "[1.0,2.0,3.0]", "mm"],
            ["p", "custom", "inner", 1.5, null],
        ])
    );
    assert_eq!(
        scratch.rows("SELECT path FROM report_bom"),
        json!([["p"]]),
        "a raw material is no root"
    );
}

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
