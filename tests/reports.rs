//! The STEP reports, and what all reports have in common.

mod common;

use std::process::Command;

use common::{DB, Scratch, corpus, part21, project, rows};
use rusqlite::{Connection, StatementStatus};
use serde_json::{Value as Json, json};

const CONTEXTS: &str = "
#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4))REPRESENTATION_CONTEXT('',''));
#6=DOCUMENT_TYPE('');
#7=IDENTIFICATION_ROLE('external document id and location',$);
";

/// A product whose definition is `#at` and whose shape is `#at + 3`.
fn part(at: u32, id: &str) -> String {
    let [version, product, shape] = [at + 1, at + 2, at + 3];
    format!(
        "#{at}=PRODUCT_DEFINITION('','',#{version},#3);#{version}=PRODUCT_DEFINITION_FORMATION('A','',#{product});\n\
         #{product}=PRODUCT('{id}','{id}','',(#2));#{shape}=PRODUCT_DEFINITION_SHAPE('','',#{at});\n"
    )
}

fn usage(at: u32, parent: u32, child: u32) -> String {
    format!("#{at}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{at}','','',#{parent},#{child},$);\n")
}

/// A part that is defined in another file, as the CAx-IF recommends.
fn stub(at: u32, id: &str, folder: &str, name: &str) -> String {
    let [file, source, assignment, reference] = [at + 4, at + 5, at + 6, at + 7];
    let [folder, name] = [folder, name].map(|text| text.replace('\\', r"\\"));
    part(at, id)
        + &format!(
            "#{file}=DOCUMENT_FILE('','',$,#6,'',$);#{source}=EXTERNAL_SOURCE(IDENTIFIER('{folder}'));\n\
             #{assignment}=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{name}',#7,#{source},(#{file}));\n\
             #{reference}=APPLIED_DOCUMENT_REFERENCE(#{file},'',(#{at}));\n"
        )
}

fn step(instances: &[String]) -> String {
    part21(&(CONTEXTS.to_owned() + &instances.concat()))
}

fn import(files: &[(&str, String)]) -> Scratch {
    let scratch = Scratch::new();
    for (name, content) in files {
        scratch.write(&format!("in/{name}"), content);
    }
    scratch.run(&["import", DB, "in", "--schema", "core"]);
    scratch
}

fn one_file(instances: &[String]) -> Scratch {
    import(&[("a.stp", step(instances))])
}

fn samples() -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&[
        "import",
        DB,
        &project("samples/gearbox.step"),
        &project("samples/motor.step"),
    ]);
    scratch
}

fn bom(scratch: &Scratch) -> Json {
    scratch.rows("SELECT path, quantity, total_quantity, note FROM report_bom")
}

fn views(connection: &Connection) -> Vec<String> {
    let sql =
        "SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT GLOB 'v_*' ORDER BY name";
    serde_json::from_value::<Vec<[String; 1]>>(rows(connection, sql))
        .unwrap()
        .concat()
}

fn reports(connection: &Connection) -> Vec<String> {
    let mut views = views(connection);
    views.retain(|name| name.starts_with("report_"));
    views
}

/// Also under another name than `main`, which a view must not depend on.
fn assert_every_view_runs(scratch: &Scratch) {
    let attached = Connection::open_in_memory().unwrap();
    attached
        .execute("ATTACH ? AS other", [scratch.path(DB).to_str()])
        .unwrap();
    for view in views(&scratch.connect()) {
        let own = scratch.rows(&format!("SELECT * FROM \"{view}\""));
        assert_eq!(
            rows(&attached, &format!("SELECT * FROM other.\"{view}\"")),
            own,
            "{view}"
        );
    }
}

#[test]
fn quantities_multiply_down_the_tree_and_usages_that_skip_levels_do_not_count() {
    let scratch = one_file(&[
        part(10, "top"),
        part(20, "sub"),
        part(30, "bolt"),
        part(40, "wire"),
        part(50, "glue"),
        usage(100, 10, 20),
        usage(101, 10, 20),
        usage(102, 20, 30),
        "#103=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('','','',#20,#30,$,#110);
         #104=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('','','',#20,#40,$,#111);
         #105=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('','','',#10,#50,$,#112);
         #106=SPECIFIED_HIGHER_USAGE_OCCURRENCE('','','',#10,#30,$,#100,#102);
         #107=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#10,#108,$);
         #108=PRODUCT_DEFINITION_OCCURRENCE('',$,$,#30,#110);
         #110=MEASURE_WITH_UNIT(COUNT_MEASURE(4.),#4);
         #111=MEASURE_WITH_UNIT(LENGTH_MEASURE(1.25),#4);
         #112=MEASURE_WITH_UNIT(DESCRIPTIVE_MEASURE('as required'),#4);"
            .into(),
    ]);
    assert_eq!(
        scratch
            .rows("SELECT level, path, parent_id, quantity, total_quantity, unit FROM report_bom"),
        json!([
            [0, "top", null, 1, 1, null],
            [1, "top/sub", "top", 2, 2, null],
            [2, "top/sub/bolt", "sub", 5, 10, null],
            [2, "top/sub/wire", "sub", 1.25, 2.5, "mm"],
            [1, "top/glue", "top", null, null, "mm"],
            [1, "top/bolt", "top", 4, 4, null],
        ])
    );
}

#[test]
fn a_cycle_is_shown_once_whether_or_not_it_has_a_root() {
    let cycle = [
        part(10, "leaf"),
        part(20, "a"),
        part(30, "b"),
        usage(100, 20, 30),
        usage(101, 30, 20),
        usage(102, 30, 10),
    ];
    assert_eq!(
        bom(&one_file(&cycle)),
        json!([
            ["a", 1, 1, null],
            ["a/b", 1, 1, null],
            ["a/b/a", 1, 1, "cycle"],
            ["a/b/leaf", 1, 1, null]
        ])
    );
    let rooted = one_file(&[cycle.concat(), part(40, "top"), usage(103, 40, 30)]);
    assert_eq!(
        rooted.rows("SELECT path FROM report_bom"),
        json!([
            ["top"],
            ["top/b"],
            ["top/b/a"],
            ["top/b/a/b"],
            ["top/b/leaf"]
        ])
    );
}

#[test]
fn files_that_refer_to_each_other_give_one_tree() {
    let scratch = import(&[
        (
            "a.stp",
            step(&[
                part(10, "a"),
                stub(20, "b", "", "b.stp"),
                usage(100, 10, 20),
            ]),
        ),
        (
            "b.stp",
            step(&[
                part(10, "b"),
                stub(20, "a", "", "a.stp"),
                usage(100, 10, 20),
            ]),
        ),
    ]);
    assert_eq!(
        bom(&scratch),
        json!([
            ["a", 1, 1, null],
            ["a/b", 1, 1, null],
            ["a/b/a", 1, 1, "cycle"]
        ])
    );
}

#[test]
fn stubs_merge_and_lead_through_files_that_only_point_onwards() {
    let top = [
        part(10, "top"),
        stub(20, "pump", "", "link.stp"),
        stub(30, "pump", "", "link.stp"),
        stub(40, "fan", "", "fan.stp"),
    ];
    let scratch = import(&[
        (
            "top.stp",
            step(&[
                top.concat(),
                usage(100, 10, 20),
                usage(101, 10, 30),
                usage(102, 10, 40),
            ]),
        ),
        ("link.stp", step(&[stub(10, "pump", "", "pump.stp")])),
        (
            "pump.stp",
            step(&[part(10, "vane"), part(20, "P-1"), usage(100, 20, 10)]),
        ),
    ]);
    assert_eq!(
        bom(&scratch),
        json!([
            ["top", 1, 1, null],
            ["top/P-1", 2, 2, null],
            ["top/P-1/vane", 1, 2, null],
            ["top/fan", 1, 1, "missing file"]
        ])
    );
}

#[test]
fn a_location_resolves_relative_to_its_file_first() {
    let cases = [
        ("", "bolt.stp", "x/asm"),
        ("", "BOLT.STP", "x/asm"),
        ("", r"..\Lib\Bolt.stp", "x/lib"),
        ("../lib/", "bolt.stp", "x/lib"),
        ("./../../y/lib/bolt.stp", "B-100.A", "y/lib"),
        ("", "../my%20lib/bolt.stp", "x/my lib"),
        (r"C:\gone", "bolt.stp", "x/asm"),
        ("", "nut.stp", "x/lib"),
        ("", r"D:\project\old\nut.stp", "y/old"),
        ("", "packed.stp", "x/asm"),
    ];
    let stubs = (1..)
        .zip(cases)
        .map(|(index, (folder, name, _))| stub(index * 10, "part", folder, name));
    let mut files = vec![("x/asm/top.stp", step(&stubs.collect::<Vec<_>>()))];
    let others = [
        "bolt.stp",
        "nut.stp",
        "x/asm/bolt.stp",
        "x/asm/packed.stpZ",
        "x/lib/bolt.stp",
        "x/lib/nut.stp",
        "x/my lib/bolt.stp",
        "y/lib/bolt.stp",
        "y/old/nut.stp",
    ];
    files.extend(others.map(|path| (path, step(&[part(10, path)]))));
    let found = import(&files).rows(
        "SELECT substr(product_id, 1, length(product_id) - length(part.file) - 1)
         FROM report_external_references AS reference
         LEFT JOIN report_parts AS part ON part.file_id = resolved_file_id ORDER BY reference._id",
    );
    assert_eq!(found, json!(cases.map(|(_, _, folder)| [folder])));
}

#[test]
fn an_absolute_location_beats_a_namesake_beside_the_file() {
    let scratch = Scratch::new();
    let far = scratch
        .write("far/bolt.stp", step(&[part(10, "far")]))
        .canonicalize()
        .unwrap();
    scratch.write("near/bolt.stp", step(&[part(10, "near")]));
    let location = format!("file://{}", far.display());
    scratch.write(
        "near/top.stp",
        step(&[
            part(10, "top"),
            stub(20, "bolt", "", &location),
            usage(100, 10, 20),
        ]),
    );
    scratch.run(&["import", DB, "near", "far", "--schema", "core"]);
    assert_eq!(
        scratch.rows("SELECT path FROM report_bom WHERE level = 1"),
        json!([["top/far"]])
    );
}

#[test]
fn the_bom_follows_every_way_of_naming_a_file() {
    let ways = [
        // The document alone.
        part(20, "m") + "#30=DOCUMENT_FILE('m.stp','',$,#6,'',$);#31=APPLIED_DOCUMENT_REFERENCE(#30,'',(#20));",
        // AP203.
        "#20=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('','',#21,#3,(#30));
         #21=PRODUCT_DEFINITION_FORMATION('','',#22);#22=PRODUCT('m','','',(#2));#30=DOCUMENT('','m.stp','',#6);"
            .into(),
        // Through the shape.
        part(20, "m")
            + "#30=DOCUMENT_FILE('m.stp','',$,#6,'',$);#31=PROPERTY_DEFINITION('external definition','',#30);
               #32=SHAPE_REPRESENTATION('',(),#5);#33=PROPERTY_DEFINITION_REPRESENTATION(#31,#32);
               #34=SHAPE_DEFINITION_REPRESENTATION(#23,#32);",
        // A managed document.
        part(20, "m")
            + "#30=DOCUMENT_FILE('m.stp','',$,#6,'',$);#31=PRODUCT_DEFINITION_CONTEXT('digital document definition',#1,'');
               #32=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('','',#33,#31,(#30));
               #33=PRODUCT_DEFINITION_FORMATION('','',#34);#34=PRODUCT('D-1','','',(#2));#35=DOCUMENT('','','',#6);
               #36=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,#35,#33);#37=APPLIED_DOCUMENT_REFERENCE(#35,'',(#20));",
        // Module 1823.
        "#20=PRODUCT_DEFINITION_REFERENCE(#21,'m','A','',$);#21=EXTERNAL_SOURCE(IDENTIFIER('m.stp'));".into(),
    ];
    let top = |way: String| step(&[part(10, "top"), way, usage(100, 10, 20)]);
    let mut tops = ways.map(top).to_vec();
    tops.push(top(String::new()).replace("DATA;", "REFERENCE;\n#20=<m.stp#it>;\nENDSEC;\nDATA;"));
    let target = step(&[
        part(10, "other"),
        part(20, "m"),
        part(30, "leaf"),
        usage(100, 20, 30),
        usage(101, 10, 30),
    ]);
    let mut files = vec![(
        "m.stp",
        target.replace("DATA;", "ANCHOR;\n<it>=#20;\nENDSEC;\nDATA;"),
    )];
    files.extend(
        ["0.stp", "1.stp", "2.stp", "3.stp", "4.stp", "5.stp"]
            .into_iter()
            .zip(tops),
    );
    let mut expected: Vec<_> = files[1..]
        .iter()
        .map(|(name, _)| [name, "top top/m top/m/leaf"])
        .collect();
    expected.push(["m.stp", "other other/leaf"]);
    assert_eq!(
        import(&files).rows("SELECT root_file, group_concat(path, ' ') FROM report_bom GROUP BY 1"),
        json!(expected)
    );
}

#[test]
fn reports_follow_imports_removals_and_migrations() {
    let scratch = Scratch::new();
    let motor = "SELECT count(*), max(note) FROM report_bom WHERE path LIKE 'GB-100/MT-500%'";
    scratch.write("bare.stp", step(&[part(10, "bare")]));
    scratch.run(&["import", DB, "bare.stp", "--schema", "core"]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_tolerances"),
        json!([[0]])
    );
    assert_every_view_runs(&scratch);
    scratch.run(&["import", DB, &project("samples/gearbox.step")]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_tolerances"),
        json!([[6]])
    );
    assert_eq!(scratch.rows(motor), json!([[1, "missing file"]]));
    scratch.run(&["import", DB, &project("samples/motor.step")]);
    assert_eq!(scratch.rows(motor), json!([[4, null]]));
    scratch.run(&["remove", DB, "motor.step"]);
    assert_eq!(scratch.rows(motor), json!([[1, "missing file"]]));

    scratch.write(
        "smaller.exp",
        "SCHEMA smaller; USE FROM product_definition_schema; END_SCHEMA;",
    );
    scratch.run(&["migrate", DB, "--to", "smaller.exp"]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_tolerances"),
        json!([[0]])
    );
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_parts"),
        json!([[11]])
    );
    assert_every_view_runs(&scratch);
}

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

fn module(sample: &str, schema: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&[
        "import",
        DB,
        &project(&format!("samples/modules/{sample}.stp")),
        "--schema",
        schema,
    ]);
    assert_every_view_runs(&scratch);
    scratch
}

#[test]
fn each_module_reports_under_its_own_schema() {
    let references = |sample, schema| {
        module(sample, schema).rows("SELECT kind, item, source, external_id, status FROM report_external_references ORDER BY _id, item LIMIT 3")
    };
    let name = "external_item_identification_assignment_mim";
    assert_eq!(
        references(name, name)[0],
        json!([
            "external_identification",
            11,
            "bearing catalogue 2024",
            "6204-Z",
            "outside"
        ])
    );
    let name = "external_representation_item_mim";
    assert_eq!(
        references(name, name)[0],
        json!([
            "externally_defined_item",
            10,
            "label library",
            "TXT-104",
            "outside"
        ])
    );
    assert_eq!(
        references("same_as_external_item_mim", "same_as_supplier_example")[1],
        json!([
            "same_as",
            11,
            "https://register.example/suppliers",
            "company/1001",
            "outside"
        ])
    );
    let name = "product_view_definition_reference_arm";
    assert_eq!(
        references(name, name),
        json!([
            [
                "product_definition_reference",
                2,
                "motor.step",
                "MT-500",
                "missing"
            ],
            [
                "product_definition_reference",
                14,
                "supplier portal",
                "pumps/30",
                "outside"
            ],
        ])
    );
    assert_eq!(
        module("analysis_assignment_mim", "analysed_part_example").rows(
            "SELECT name, analysis_id, analysis_revision, item, item_type FROM report_analyses"
        ),
        json!([
            ["frame stiffness", "AN-1", "1", 10, "product"],
            ["weld life", "AN-2", "3", 14, "welded_joint"]
        ])
    );
}

#[test]
fn a_schema_that_only_shares_names_with_step_still_imports() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY product; sku : INTEGER; name : LIST OF product; END_ENTITY;
         ENTITY product_definition; formation : STRING; END_ENTITY;
         ENTITY representation; items : product; END_ENTITY;
         ENTITY derived_unit; elements : LIST OF REAL; END_ENTITY;
         ENTITY ifc_object_definition; END_ENTITY;
         ENTITY report_bom; END_ENTITY;",
        "#1=PRODUCT(7,(#1));#2=PRODUCT_DEFINITION('x');#3=REPRESENTATION(#1);#4=DERIVED_UNIT((1.));#5=REPORT_BOM();",
    );
    assert_every_view_runs(&scratch);
    assert_eq!(
        scratch.rows("SELECT _id, product_id, name FROM report_parts"),
        json!([[1, null, null]])
    );
}

#[test]
fn a_schema_of_neither_family_has_only_the_general_reports() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY product; sku : INTEGER; END_ENTITY;",
        "#1=PRODUCT(7);",
    );
    assert_eq!(
        reports(&scratch.connect()),
        [
            "report_files",
            "report_instances",
            "report_migrations",
            "report_problems"
        ]
    );
    assert!(
        scratch
            .fail(&["report", DB, "bom"])
            .contains("it has files, problems, instances, migrations")
    );
}

#[test]
fn a_table_that_a_user_put_in_a_reports_place_is_kept() {
    let scratch = one_file(&[part(10, "p")]);
    scratch
        .connect()
        .execute_batch("DROP VIEW report_parts; CREATE TABLE report_parts AS SELECT 'mine'")
        .unwrap();
    scratch.run(&["import", DB, &project("samples/motor.step")]);
    assert_eq!(
        scratch.rows("SELECT * FROM report_parts"),
        json!([["mine"]])
    );
}

#[test]
fn a_statement_can_name_the_bom_four_times() {
    let sql = format!(
        "SELECT {}",
        ["(SELECT count(*) FROM report_bom)"; 4].join(", ")
    );
    assert_eq!(samples().rows(&sql), json!([[13, 13, 13, 13]]));
}

#[test]
fn the_command_lists_prints_and_suggests() {
    let scratch = samples();
    let listed: Vec<Json> =
        serde_json::from_str(&scratch.run(&["report", DB, "--format", "json"])).unwrap();
    let mut names: Vec<_> = listed
        .iter()
        .map(|row| format!("report_{}", row["report"].as_str().unwrap()))
        .collect();
    names.sort();
    assert_eq!(names, reports(&scratch.connect()));
    let csv = scratch.run(&["report", DB, "report_bom", "--format", "csv"]);
    assert_eq!(
        csv,
        scratch.run(&["query", DB, "SELECT * FROM report_bom", "--format", "csv"])
    );
    assert!(
        scratch
            .fail(&["report", DB, "tolerance"])
            .contains("did you mean tolerances?")
    );
    assert!(
        scratch
            .fail(&["report", DB, "external"])
            .contains("did you mean external_references?")
    );
}

#[test]
fn the_manual_shows_the_tree_and_every_column() {
    let scratch = samples();
    let manual = std::fs::read_to_string(project("docs/reports.md")).unwrap();
    assert!(manual.contains(&scratch.run(&["report", DB, "bom"])));
    for report in reports(&scratch.connect()) {
        let columns = scratch.rows(&format!("SELECT name FROM pragma_table_info('{report}')"));
        for [column] in serde_json::from_value::<Vec<[String; 1]>>(columns).unwrap() {
            assert!(manual.contains(&format!("`{column}`")), "{report}.{column}");
        }
    }
}

/// Copies of the samples, each in its own folder, with this many points of geometry beside them.
fn copies(count: usize, points: usize) -> Scratch {
    let read = |name| std::fs::read_to_string(project(&format!("samples/{name}"))).unwrap();
    let points: String = (1000..1000 + points)
        .map(|at| format!("#{at}=CARTESIAN_POINT('',(0.,0.,0.));\n"))
        .collect();
    let scratch = Scratch::new();
    for copy in 0..count {
        for name in [
            "gearbox.step",
            "motor.step",
            "modules/analysis_assignment_mim.stp",
        ] {
            scratch.write(
                &format!("in/{copy}/{name}"),
                read(name).replacen("\nDATA;\n", &format!("\nDATA;\n{points}"), 1),
            );
        }
    }
    scratch.run(&["import", DB, "in", "--schema", "core"]);
    scratch
}

fn bundled_steps(scratch: &Scratch, report: &str) -> u32 {
    let connection = scratch.connect();
    let mut statement = connection
        .prepare(&format!("SELECT * FROM {report}"))
        .unwrap();
    assert!(
        statement
            .query_map([], |_| Ok(()))
            .unwrap()
            .map(Result::unwrap)
            .count()
            > 0,
        "{report}"
    );
    statement
        .get_status(StatementStatus::VmStep)
        .try_into()
        .unwrap()
}

fn stock_steps(scratch: &Scratch, report: &str) -> u32 {
    let output = Command::new("sqlite3")
        .args(["-cmd", ".stats vmstep"])
        .arg(scratch.path(DB))
        .arg(format!("SELECT * FROM {report}"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout)
        .unwrap()
        .rsplit_once("VM-steps:")
        .unwrap()
        .1
        .trim()
        .parse()
        .unwrap()
}

fn assert_linear_and_blind_to_geometry(steps: fn(&Scratch, &str) -> u32) {
    let [few, many, detailed] = [copies(4, 0), copies(24, 0), copies(4, 500)];
    for name in [
        "parts",
        "bom",
        "properties",
        "tolerances",
        "dimensions",
        "external_references",
        "analyses",
    ] {
        let [few, many, detailed] =
            [&few, &many, &detailed].map(|scratch| steps(scratch, &format!("report_{name}")));
        assert!(
            many < few * 13 / 2,
            "{name}: {few} steps, and {many} for six times the files"
        );
        assert_eq!(detailed, few, "{name}");
    }
}

#[test]
fn work_grows_with_the_files_and_not_with_their_geometry() {
    assert_linear_and_blind_to_geometry(bundled_steps);
}

/// An older SQLite plans otherwise. A machine that has the corpus has `sqlite3` too.
#[test]
fn work_grows_likewise_in_the_systems_sqlite() {
    if corpus("").is_some() {
        assert_linear_and_blind_to_geometry(stock_steps);
    }
}

#[test]
fn published_schemas_give_the_answers_that_core_gives() {
    let Some(folder) = corpus("corpus/step/s1_pe_214") else {
        return;
    };
    let answers = |schema: &str| {
        let scratch = Scratch::new();
        scratch.run(&["import", DB, &folder, "--schema", schema]);
        assert_every_view_runs(&scratch);
        ["parts", "bom", "properties", "external_references"]
            .map(|name| scratch.rows(&format!("SELECT * FROM report_{name}")))
    };
    let expected = answers("core");
    assert_eq!(expected[1].as_array().unwrap().len(), 13);
    for schema in ["ap203e2", "ap214", "ap242e1", "ap242"] {
        assert_eq!(
            answers(&corpus(&format!("schemas/long/{schema}.exp")).unwrap()),
            expected,
            "{schema}"
        );
    }
}

#[test]
fn ap203_has_the_reports_whose_entities_it_lacks() {
    let Some(schema) = corpus("schemas/long/ap203.exp") else {
        return;
    };
    let scratch = Scratch::new();
    scratch.run(&[
        "import",
        DB,
        &corpus("corpus/step/as1_pe_203.stp").unwrap(),
        "--schema",
        &schema,
    ]);
    assert_every_view_runs(&scratch);
    assert_eq!(
        scratch.rows("SELECT sum(total_quantity) FROM report_bom WHERE product_id = 'NUT'"),
        json!([[8]])
    );
    assert_eq!(scratch.rows("SELECT * FROM report_tolerances"), json!([]));
}
