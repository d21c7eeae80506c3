//! `export --format xlsx`, and `-o FILE.xlsx`.

use serde_json::{Value as Json, json};
use stepdb::{Database, SheetWriter, Value};

use crate::common::{DB, Scratch, part21};
use crate::xlsx::Workbook;
use crate::{assembly, gearbox, house, ifc_schema, messages, rows_of};

/// Runs a command that writes a workbook, and gives that with the command's messages.
fn written(scratch: &Scratch, command: &[&str]) -> (Workbook, String) {
    let messages = messages(scratch, &[command, &["-o", "out.xlsx"]].concat());
    (Workbook::open(&scratch.path("out.xlsx")), messages)
}

fn export(scratch: &Scratch) -> (Workbook, String) {
    written(scratch, &["export", DB, "--format", "xlsx"])
}

/// Excel has one type of number, no empty text, and TRUE and FALSE.
fn comparable(value: &Json) -> Json {
    match value {
        Json::Array(items) => items.iter().map(comparable).collect(),
        Json::Bool(truth) => f64::from(*truth).into(),
        Json::Number(number) => number.as_f64().into(),
        Json::String(text) if text.is_empty() => Json::Null,
        other => other.clone(),
    }
}

#[test]
fn each_report_that_has_rows_is_a_sheet_that_the_summary_links_to() {
    for scratch in [gearbox(), house()] {
        let (mut workbook, messages) = export(&scratch);
        assert!(!messages.contains("warning"), "{messages}");
        assert_eq!(workbook.names[0], "summary");
        let summary = workbook.xml("summary");
        for name in &workbook.names[1..] {
            assert!(
                summary.contains(&format!("location=\"{name}!A1\"")),
                "{name}"
            );
        }
        let database = Database::open(scratch.path(DB)).unwrap();
        for report in database.reports().unwrap() {
            let sql = format!("SELECT * FROM {}", report.view());
            let expected = rows_of(&database, &sql);
            if expected.is_empty() {
                assert!(!workbook.names.iter().any(|name| name == report.name()));
                continue;
            }
            let rows = workbook.rows(report.name());
            assert_eq!(
                comparable(&json!(rows[1..])),
                comparable(&json!(expected)),
                "{sql}"
            );
            let xml = workbook.xml(report.name());
            assert!(xml.contains("state=\"frozen\"") && xml.contains("<autoFilter ref=\"A1:"));
        }
    }
}

#[test]
fn the_bill_of_materials_is_outlined_by_level() {
    let scratch = gearbox();
    for command in [&["export", DB][..], &["report", DB, "bom"]] {
        let (mut workbook, _) = written(&scratch, command);
        assert_eq!(
            workbook.levels("bom"),
            [0, 1, 1, 1, 2, 2, 2, 1, 1, 2, 2, 2, 1]
        );
        assert!(workbook.xml("bom").contains("summaryBelow=\"0\""));
    }
}

#[test]
fn an_assembly_deeper_than_an_outline_keeps_its_levels() {
    let (mut workbook, messages) = export(&assembly(10, 1));
    assert!(messages.contains("bom is deeper than"), "{messages}");
    assert_eq!(workbook.levels("bom"), [0, 1, 2, 3, 4, 5, 6, 7, 7, 7]);
    assert_eq!(
        workbook.column("bom", "level"),
        json!(Vec::from_iter(0..10))
    );
}

#[test]
fn an_assembly_too_large_to_expand_is_left_out_and_the_summary_says_so() {
    let (mut workbook, messages) = export(&assembly(25, 2));
    assert!(
        messages.contains("report_bom is left out") && messages.contains("report_bom_links"),
        "{messages}"
    );
    assert!(!workbook.names.contains(&"bom".to_owned()));
    assert_eq!(workbook.rows("bom_links").len(), 1 + 24 * 4);
    assert!(
        workbook
            .part("xl/sharedStrings.xml")
            .contains("report_bom is left out")
    );
}

/// A project whose lengths have this prefix, with a wall, and a door for each list of properties.
fn model(prefix: &str, doors: &[Vec<(String, &str)>]) -> String {
    let mut instances = format!(
        "#1=IFCPROJECT('p',$,$,$,$,$,$,$,#2);\n#2=IFCUNITASSIGNMENT((#3));\n\
         #3=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);\n#4=IFCWALL('w',$,'Wall',$,$,$,$,$,$);\n"
    );
    for (door, properties) in (1000..).step_by(1000).zip(doors) {
        let (set, relationship, mut members) = (door + 1, door + 2, Vec::new());
        for (id, (name, value)) in (door + 3..).zip(properties) {
            instances += &format!("#{id}=IFCPROPERTYSINGLEVALUE('{name}',$,{value},$);\n");
            members.push(format!("#{id}"));
        }
        instances += &format!(
            "#{door}=IFCDOOR('{door}',$,'Door',$,$,$,$,$,$,$,$,$,$);\n#{set}=IFCPROPERTYSET('{set}',$,'Set',$,({}));\n\
             #{relationship}=IFCRELDEFINESBYPROPERTIES('{relationship}',$,$,$,(#{door}),#{set});\n",
            members.join(",")
        );
    }
    part21(&instances)
}

#[test]
fn a_class_has_a_row_for_each_element_and_a_column_for_each_property_and_unit() {
    let scratch = Scratch::new();
    let width = |value| ("Width".to_owned(), value);
    let code = ("Code".to_owned(), "IFCLABEL('007')");
    scratch.write(
        "a.ifc",
        model(".MILLI.", &[vec![width("IFCLENGTHMEASURE(900.)"), code]]),
    );
    scratch.write("b.ifc", model("$", &[vec![width("IFCLENGTHMEASURE(0.8)")]]));
    scratch.run(&["import", DB, "a.ifc", "b.ifc", "--schema", &ifc_schema()]);
    let (mut workbook, _) = export(&scratch);
    assert_eq!(
        workbook.column("IfcDoor", "file"),
        json!(["a.ifc", "b.ifc"])
    );
    assert_eq!(
        workbook.column("IfcDoor", "Set.Width [mm]"),
        json!([900, null])
    );
    assert_eq!(
        workbook.column("IfcDoor", "Set.Width [m]"),
        json!([null, 0.8])
    );
    assert_eq!(workbook.column("IfcDoor", "Set.Code"), json!(["007", null]));
    assert_eq!(
        workbook.column("IfcWall", "file"),
        json!(["a.ifc", "b.ifc"])
    );
    assert_eq!(
        workbook.column("element_properties", "inherited"),
        json!([false, false, false])
    );
}

#[test]
fn properties_past_the_last_column_go_to_another_sheet() {
    let scratch = Scratch::new();
    let door =
        |door| Vec::from_iter((0..100).map(|index| (format!("P{door}.{index}"), "IFCINTEGER(7)")));
    scratch.write("a.ifc", model("$", &Vec::from_iter((0..164).map(door))));
    scratch.run(&["import", DB, "a.ifc", "--schema", &ifc_schema()]);
    let (mut workbook, messages) = export(&scratch);
    assert!(messages.contains("IfcDoor has more columns"), "{messages}");
    let (first, second) = (workbook.rows("IfcDoor"), workbook.rows("IfcDoor part 2"));
    assert_eq!(
        (first[0].len(), first.len(), second.len()),
        (16_384, 165, 165)
    );
    let values = first.iter().chain(&second).flatten();
    assert_eq!(values.filter(|&value| value == 7).count(), 16_400);
}

#[test]
fn text_stays_text_and_numbers_keep_their_digits() {
    let sql = "SELECT '=1+1' AS \"=header\", '007', 2.5, 123456789012, 9007199254740993, x'0aff', NULL, 'a' || char(0, 27) || '<_x0041_'";
    let (mut workbook, _) = written(&gearbox(), &["query", DB, sql]);
    assert_eq!(workbook.names, ["query"]);
    assert_eq!(
        json!(workbook.rows("query")[1]),
        json!([
            "=1+1",
            "007",
            2.5,
            123456789012_i64,
            "9007199254740993",
            "0AFF",
            null,
            "a_x0000__x001B_<_x005F_x0041_"
        ])
    );
    assert!(!workbook.xml("query").contains("<f>"));
}

#[test]
fn text_that_a_cell_cannot_hold_is_cut_with_a_mark_and_a_warning() {
    let sql = "SELECT printf('%.32767c', 'é'), printf('%.16384c', '😀')";
    let (mut workbook, messages) = written(&gearbox(), &["query", DB, sql]);
    assert!(
        messages.contains("cut in 1 cell of the sheet query, first in B2"),
        "{messages}"
    );
    assert_eq!(
        json!(workbook.rows("query")[1]),
        json!(["é".repeat(32_767), "😀".repeat(16_380) + " [cut]"])
    );
}

#[test]
fn rows_past_the_last_go_to_another_sheet_with_a_name_that_excel_takes() {
    const ROWS: i64 = 1 << 20;
    let mut sheet =
        SheetWriter::new("a name [that] Excel finds too long", vec!["n".to_owned()]).unwrap();
    for number in 1..=ROWS + 1 {
        sheet
            .push(&[if number < ROWS - 1 {
                Value::Null
            } else {
                Value::Integer(number)
            }])
            .unwrap();
    }
    let scratch = Scratch::new();
    let summary = sheet
        .finish(std::fs::File::create(scratch.path("out.xlsx")).unwrap())
        .unwrap();
    assert_eq!(
        (summary.sheets, summary.rows, summary.warnings.len()),
        (2, ROWS as u64 + 1, 2)
    );
    let mut workbook = Workbook::open(&scratch.path("out.xlsx"));
    let names = [
        "a name _that_ Excel finds too l",
        "a name _that_ Excel finds t (2)",
    ];
    assert_eq!(workbook.names, names);
    assert_eq!(workbook.column(names[0], "n"), json!([ROWS - 1]));
    assert_eq!(workbook.column(names[1], "n"), json!([ROWS, ROWS + 1]));
}
