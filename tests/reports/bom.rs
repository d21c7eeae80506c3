//! The bill of materials in its three forms, and its limit.

use serde_json::{Value as Json, json};

use crate::common::{DB, Scratch};
use crate::{import, one_file, part, samples, step, stub, usage};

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
            ["top/pump", 2, 2, null],
            ["top/pump/vane", 1, 2, null],
            ["top/fan", 1, 1, "missing file"]
        ])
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
fn components_keep_the_ids_that_their_assembly_gives_them() {
    let top = [
        part(10, "frame"),
        stub(20, "rail", "", "rail.stp"),
        stub(30, "post", "", "post.stp"),
        stub(40, "spare post", "", "post.stp"),
        usage(100, 10, 20),
        usage(101, 10, 30),
        usage(102, 10, 40),
    ];
    let scratch = import(&[
        ("frame.stp", step(&top)),
        ("post.stp", step(&[part(10, "Part1")])),
        (
            "rail.stp",
            step(&[part(10, "Part1"), part(20, "pin"), usage(100, 10, 20)]),
        ),
    ]);
    assert_eq!(
        scratch.rows("SELECT path, parent_id, product_id, name, defined_id, file FROM report_bom"),
        json!([
            ["frame", null, "frame", "frame", "frame", "frame.stp"],
            ["frame/rail", "frame", "rail", "rail", "Part1", "rail.stp"],
            ["frame/rail/pin", "rail", "pin", "pin", "pin", "rail.stp"],
            ["frame/post", "frame", "post", "post", "Part1", "post.stp"],
            [
                "frame/spare post",
                "frame",
                "spare post",
                "spare post",
                "Part1",
                "post.stp"
            ],
        ])
    );
    assert_eq!(
        scratch.rows("SELECT product_id FROM report_bom_flat WHERE is_leaf ORDER BY 1"),
        json!([["pin"], ["post"], ["spare post"]])
    );
}

#[test]
fn the_parts_list_sums_over_the_tree_and_the_links_keep_to_one_level() {
    let scratch = one_file(&[
        part(10, "top"),
        part(20, "sub"),
        part(30, "bolt"),
        part(40, "glue"),
        part(50, "bolt"),
        usage(100, 10, 20),
        usage(101, 10, 20),
        usage(102, 20, 30),
        usage(103, 10, 30),
        usage(104, 20, 40),
        usage(105, 10, 40),
        usage(106, 10, 50),
        "#107=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('','','',#10,#40,$,#110);
         #110=MEASURE_WITH_UNIT(DESCRIPTIVE_MEASURE('as required'),$);"
            .into(),
    ]);
    assert_eq!(
        scratch.rows(
            "SELECT root_id, product_id, total_quantity, is_leaf FROM report_bom_flat ORDER BY _id"
        ),
        json!([
            ["top", "top", 1, 0],
            ["top", "sub", 2, 0],
            ["top", "bolt", 3, 1],
            ["top", "glue", null, 1],
            ["top", "bolt", 1, 1],
        ])
    );
    assert_eq!(
        scratch.rows(
            "SELECT parent_id, product_id, quantity FROM report_bom_links ORDER BY parent, child"
        ),
        json!([
            ["top", "sub", 2],
            ["top", "bolt", 1],
            ["top", "glue", null],
            ["top", "bolt", 1],
            ["sub", "bolt", 1],
            ["sub", "glue", 1],
        ])
    );
}

/// A root above `levels` pairs of parts, each of which uses both of the next pair.
fn doubling(levels: u32) -> Vec<String> {
    let pair = |level: u32| [level * 100, level * 100 + 10];
    let mut instances = vec![part(10, "root"), usage(20, 10, 100), usage(21, 10, 110)];
    for level in 1..=levels {
        for at in pair(level) {
            instances.push(part(at, &format!("P{at}")));
            if level < levels {
                let [left, right] = pair(level + 1);
                instances.extend([usage(at + 4, at, left), usage(at + 5, at, right)]);
            }
        }
    }
    instances
}

fn failure(scratch: &Scratch, sql: &str) -> String {
    let first = scratch.connect().query_row(sql, [], |_| Ok(()));
    first.unwrap_err().to_string()
}

#[test]
fn a_tree_past_the_limit_fails_with_advice_and_spares_the_others() {
    let scratch = import(&[
        ("huge.stp", step(&doubling(60))),
        ("small.stp", step(&doubling(3))),
    ]);
    for view in ["report_bom", "report_bom_flat", "report_occurrences"] {
        // A filter that no row passes must not hide the failure either.
        let message = failure(
            &scratch,
            &format!("SELECT count(*) FROM {view} WHERE product_id = 'none'"),
        );
        assert!(
            message.contains("#10 in huge.stp") && message.contains("report_bom_links"),
            "{message}"
        );
        let small =
            format!("SELECT count(DISTINCT product_id) FROM {view} WHERE root_file = 'small.stp'");
        assert_eq!(scratch.rows(&small), json!([[7]]), "{view}");
    }
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_bom_links WHERE file = 'huge.stp'"),
        json!([[2 + 59 * 4]])
    );
    assert!(
        scratch
            .fail(&["report", DB, "bom"])
            .contains("report_bom_links")
    );
}

/// The cycle keeps the quick count from telling, so the walk itself must stop.
#[test]
fn a_tree_with_a_cycle_meets_the_limit_too() {
    let scratch = one_file(&[doubling(250).concat(), usage(30, 25_000, 100)]);
    assert!(failure(&scratch, "SELECT count(*) FROM report_bom").contains("too large to expand"));
}

#[test]
fn a_statement_can_name_each_report_as_often_as_the_manual_says() {
    let scratch = samples();
    let most = [
        (
            9,
            &[
                "parts",
                "bom_links",
                "properties",
                "tolerances",
                "dimensions",
                "external_references",
            ][..],
        ),
        (6, &["shapes", "annotated_faces"]),
        (4, &["faces"]),
        (3, &["bom", "bom_flat"]),
        (2, &["occurrences"]),
    ];
    for (times, names) in most {
        for name in names {
            let count = format!("(SELECT count(*) > 0 FROM report_{name})");
            let sql = format!("SELECT {}", vec![count; times].join(" + "));
            assert_eq!(scratch.rows(&sql), json!([[times]]), "{name}");
        }
    }
}
