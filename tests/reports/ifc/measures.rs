//! Every type of measure that a schema has finds its unit among the project's.

use std::fmt::Write;

use super::SAMPLE_SCHEMA;
use crate::common::{DB, Scratch, corpus, part21, project};

/// The measures that have no kind of unit.
const PLAIN: &[&str] = &[
    "context_dependent",
    "count",
    "descriptive",
    "normalised_ratio",
    "numeric",
    "positive_ratio",
    "ratio",
];

/// The measures whose kind of unit has another name than they do.
const RENAMED: &[(&str, &str)] = &[
    ("non_negative_length", "length"),
    ("positive_length", "length"),
    ("positive_plane_angle", "planeangle"),
    ("sectional_area_integral", "sectionareaintegral"),
    ("thermal_conductivity", "thermalconductance"),
];

fn column(scratch: &Scratch, sql: &str) -> Vec<String> {
    serde_json::from_value::<Vec<[String; 1]>>(scratch.rows(sql))
        .unwrap()
        .concat()
}

/// A project with a unit of each kind, whose symbol is the kind's name, and a property for each measure.
fn model(scratch: &Scratch) -> (String, Vec<String>) {
    let kinds = |enumeration| {
        column(
            scratch,
            &format!("SELECT item FROM _enumeration_item WHERE enumeration = '{enumeration}'"),
        )
    };
    let (mut text, mut units) = (String::new(), Vec::new());
    for (id, kind) in (1000..).zip(kinds("ifc_unit_enum")) {
        let item = kind.to_uppercase();
        writeln!(text, "#{id}=IFCCONTEXTDEPENDENTUNIT($,.{item}.,'{kind}');").unwrap();
        units.push(format!("#{id}"));
    }
    for (id, kind) in (2000..).zip(kinds("ifc_derived_unit_enum")) {
        let item = kind.to_uppercase();
        writeln!(
            text,
            "#{id}=IFCDERIVEDUNIT((#1{id}),.{item}.);#1{id}=IFCDERIVEDUNITELEMENT(#2{id},1);\
             #2{id}=IFCCONTEXTDEPENDENTUNIT($,.USERDEFINED.,'{kind}');"
        )
        .unwrap();
        units.push(format!("#{id}"));
    }
    let measures = column(
        scratch,
        "SELECT DISTINCT substr(member, 5, length(member) - 12) FROM _select_member
         WHERE select_type GLOB '*_measure_value' AND member GLOB '*_measure' AND member <> 'ifc_monetary_measure'",
    );
    let mut properties = Vec::new();
    for (id, measure) in (3000..).zip(&measures) {
        let value = match measure.as_str() {
            "compound_plane_angle" => "(1,2,3)",
            "descriptive" => "''",
            "count" | "integer_count_rate" => "1",
            _ => "1.",
        };
        let keyword = measure.replace('_', "").to_uppercase();
        writeln!(
            text,
            "#{id}=IFCPROPERTYSINGLEVALUE('{measure}',$,IFC{keyword}MEASURE({value}),$);"
        )
        .unwrap();
        properties.push(format!("#{id}"));
    }
    let (units, properties) = (units.join(","), properties.join(","));
    text += &format!(
        "#1=IFCUNITASSIGNMENT(({units}));#2=IFCPROJECT('',$,$,$,$,$,$,$,#1);#3=IFCWALL('');\n\
         #4=IFCPROPERTYSET('',$,'Set',$,({properties}));#5=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#3),#4);"
    );
    (part21(&text), measures)
}

fn check(schema: &str, at_least: usize) {
    let scratch = Scratch::new();
    scratch.write("first.ifc", part21("#1=IFCWALL('');"));
    scratch.run(&["import", DB, "first.ifc", "--schema", schema]);
    let (text, measures) = model(&scratch);
    scratch.write("measures.ifc", text);
    scratch.run(&["import", DB, "measures.ifc", "--schema", schema]);
    let units = column(
        &scratch,
        "SELECT coalesce(unit, 'none') FROM report_element_properties",
    );
    assert!(measures.len() >= at_least && units.len() == measures.len());
    for (measure, unit) in measures.iter().zip(units) {
        let expected = match RENAMED.iter().find(|(renamed, _)| renamed == measure) {
            Some((_, kind)) => format!("{kind}unit"),
            None if PLAIN.contains(&measure.as_str()) => "none".to_owned(),
            None => format!("{}unit", measure.replace('_', "")),
        };
        assert_eq!(unit, expected, "{measure}");
    }
}

#[test]
fn every_measure_of_the_sample_schema_has_its_unit() {
    check(&project(SAMPLE_SCHEMA), 20);
}

#[test]
fn every_measure_of_the_published_schemas_has_its_unit() {
    for release in ["ifc2x3", "ifc4", "ifc4x3"] {
        let Some(schema) = corpus(&format!("schemas/long/{release}.exp")) else {
            return;
        };
        check(&schema, 85);
    }
}
