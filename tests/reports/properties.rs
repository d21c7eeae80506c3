//! Properties, their units, and the products that they describe.

use serde_json::json;

use crate::{INCHES, one_file, part, shape, usage};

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
fn values_convert_to_si_units_or_else_are_null() {
    // The unit, the value, and what they come to.
    let cases = [
        (9000, "2.", json!([0.0508, "m"])),
        (20, "1.", json!([0.9144, "m"])),
        (24, "20.", json!([293.15, "K"])),
        (25, "68.", json!([null, null])),
        (30, "1.", json!([27680.3703213706, "kg/m^3"])),
        (35, "2.", json!([2e6, "N/m^2"])),
        (39, "3.", json!([3000.0, "N"])),
        (40, "2.", json!([0.002, "m^3"])),
        (45, "5.", json!([5.0, "1/K"])),
        (47, "1.", json!([null, null])),
        (48, "1.", json!([null, null])),
        (50, "1.", json!([null, null])),
    ];
    let items = (100..).zip(&cases).map(|(at, (unit, value, _))| {
        format!("#{at}=MEASURE_REPRESENTATION_ITEM('',NUMERIC_MEASURE({value}),#{unit});\n")
    });
    let members: Vec<_> = (100..100 + cases.len())
        .map(|at| format!("#{at}"))
        .collect();
    let scratch = one_file(&[
        part(10, "p"),
        INCHES.into(),
        items.collect(),
        format!("#92=REPRESENTATION('',({},#200),#9003);", members.join(",")),
        "#90=PROPERTY_DEFINITION('','',#10);#91=PROPERTY_DEFINITION_REPRESENTATION(#90,#92);
         #200=CARTESIAN_POINT('',(1.,0.,10.));
         #20=CONVERSION_BASED_UNIT(#9002,'YARD',#21);#21=MEASURE_WITH_UNIT(LENGTH_MEASURE(3.),#22);
         #22=CONVERSION_BASED_UNIT(#9002,'FOOT',#23);#23=MEASURE_WITH_UNIT(LENGTH_MEASURE(12.),#9000);
         #24=SI_UNIT(*,$,.DEGREE_CELSIUS.);
         #25=CONVERSION_BASED_UNIT(#9002,'FAHRENHEIT',#26);#26=MEASURE_WITH_UNIT(NUMERIC_MEASURE(0.5556),#24);
         #27=SI_UNIT(*,$,.GRAM.);#28=MEASURE_WITH_UNIT(MASS_MEASURE(453.6),#27);#29=CONVERSION_BASED_UNIT(#9002,'POUND',#28);
         #30=DERIVED_UNIT((#31,#32));#31=DERIVED_UNIT_ELEMENT(#9000,-3.);#32=DERIVED_UNIT_ELEMENT(#29,1.);
         #34=SI_UNIT(*,$,.NEWTON.);#35=DERIVED_UNIT((#36,#37));#36=DERIVED_UNIT_ELEMENT(#34,1.);#37=DERIVED_UNIT_ELEMENT(#4,-2.);
         #39=SI_FORCE_UNIT((#32),*,.KILO.,.NEWTON.);
         #40=CONVERSION_BASED_UNIT(#9002,'LITRE',#41);#41=MEASURE_WITH_UNIT(VOLUME_MEASURE(1.E6),#42);
         #42=DERIVED_UNIT((#43));#43=DERIVED_UNIT_ELEMENT(#4,3.);
         #45=DERIVED_UNIT((#46));#46=DERIVED_UNIT_ELEMENT(#24,-1.);
         #47=CONTEXT_DEPENDENT_UNIT(#9002,'each');
         #48=CONVERSION_BASED_UNIT(#9002,'itself',#49);#49=MEASURE_WITH_UNIT(NUMERIC_MEASURE(2.),#48);
         #50=DERIVED_UNIT((#36,#51));#51=DERIVED_UNIT_ELEMENT(#47,-1.);"
            .into(),
    ]);
    let mut expected: Vec<_> = cases.into_iter().map(|case| case.2).collect();
    expected.push(json!(["[0.0254,0.0,0.254]", "m"]));
    assert_eq!(
        scratch.rows("SELECT value_si, unit_si FROM report_properties ORDER BY _id"),
        json!(expected)
    );
}

/// The text property `name` on the instance `on`.
fn note(at: u32, name: &str, on: u32) -> String {
    let [link, representation, item] = [at + 1, at + 2, at + 3];
    format!(
        "#{at}=PROPERTY_DEFINITION('{name}','',#{on});#{link}=PROPERTY_DEFINITION_REPRESENTATION(#{at},#{representation});
         #{representation}=REPRESENTATION('',(#{item}),#5);#{item}=DESCRIPTIVE_REPRESENTATION_ITEM('','');\n"
    )
}

#[test]
fn a_property_finds_its_product_and_its_occurrence() {
    let scratch = one_file(&[
        INCHES.into(),
        part(10, "top"),
        part(20, "bolt"),
        part(30, "nut"),
        shape(10, "#60", 5),
        shape(20, "#60", 5),
        shape(30, "#60", 9003),
        usage(40, 10, 20),
        "#41=PRODUCT_DEFINITION_SHAPE('','',#40);#60=CARTESIAN_POINT('',(0.,0.,0.));
         #61=DRAUGHTING_MODEL('',(),#5);#62=MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP('','',#61,#28);
         #63=CHARACTERIZED_ITEM_WITHIN_REPRESENTATION('','',#60,#61);
         #64=DRAUGHTING_MODEL('',(),#9003);#65=CHARACTERIZED_ITEM_WITHIN_REPRESENTATION('','',#60,#64);
         #66=DRAUGHTING_MODEL('',(),#5);#67=CHARACTERIZED_ITEM_WITHIN_REPRESENTATION('','',#60,#66);"
            .into(),
        note(100, "usage", 40),
        note(110, "shape of usage", 41),
        note(120, "related model", 63),
        note(130, "same context", 65),
        note(140, "shared context", 67),
    ]);
    assert_eq!(
        scratch
            .rows("SELECT property, product_id, occurrence_id FROM report_properties ORDER BY _id"),
        json!([
            ["usage", "bolt", "40"],
            ["shape of usage", "bolt", "40"],
            ["related model", "bolt", null],
            ["same context", "nut", null],
            ["shared context", null, null],
        ])
    );
}

#[test]
fn documents_and_raw_materials_do_not_hide_a_files_only_part() {
    let scratch = one_file(&[
        part(10, "p"),
        part(20, "standard"),
        part(30, "steel"),
        part(40, "drawing").replace(",#3)", ",#52)"),
        "#50=PRODUCT_RELATED_PRODUCT_CATEGORY('document',$,(#22));#51=MAKE_FROM_USAGE_OPTION('','','',#10,#30,1,'',$);
         #52=PRODUCT_DEFINITION_CONTEXT('digital document definition',#1,'');#53=CHARACTERIZED_OBJECT('','');"
            .into(),
        note(100, "loose", 53),
    ]);
    assert_eq!(
        scratch.rows("SELECT product_id FROM report_properties WHERE property = 'loose'"),
        json!([["p"]])
    );
}
