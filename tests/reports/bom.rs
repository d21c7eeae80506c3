//! The bill of materials, and the references between files that it follows.

use serde_json::{Value as Json, json};

use crate::common::{DB, Scratch};
use crate::{import, one_file, part, samples, step, usage};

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

fn bom(scratch: &Scratch) -> Json {
    scratch.rows("SELECT path, quantity, total_quantity, note FROM report_bom")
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
fn a_statement_can_name_the_bom_four_times() {
    let sql = format!(
        "SELECT {}",
        ["(SELECT count(*) FROM report_bom)"; 4].join(", ")
    );
    assert_eq!(samples().rows(&sql), json!([[13, 13, 13, 13]]));
}
