//! Entity names in their short form.

use serde_json::json;

use crate::common::{DB, part21};
use crate::prepared;

const TABLE: &str = "\u{FEFF}long name,short name\r\n# a remark\r\ncoated;CTDX\r,\r\n\"STAMPED\", STMPD ,remark\r\nITEM\tITM\r\nTAG,TG\r\nLABEL,TG\r\nGAUGE,TAG\r\n";
const INSTANCES: &str = "#2=(ctdx(.T.)ITM('TG',(#1,#3))STMPD(\"0\"));\n#1=TG('a');\n#3=TAG('b');";

#[test]
fn short_names_are_read_with_a_table_and_exported_as_long_ones() {
    let scratch = prepared();
    scratch.write("a.stp", part21(INSTANCES));
    scratch.write("names.csv", TABLE);
    scratch.run(&["import", DB, "a.stp"]);
    scratch.run(&[
        "import",
        DB,
        "a.stp",
        "--replace",
        "--short-names",
        "names.csv",
    ]);
    assert_eq!(
        scratch.rows("SELECT count(*) FROM report_problems"),
        json!([[0]])
    );
    assert_eq!(
        scratch.exported(),
        "#1=TAG('a');\n#2=(COATED(.T.)ITEM('TG',(#1,#3))STAMPED(\"0\"));\n#3=TAG('b');"
    );
}

#[test]
fn only_unknown_entities_that_look_like_short_names_are_called_so() {
    let scratch = prepared();
    for (name, instances, is_hinted) in [
        ("a.stp", "#1=STMPD('a',$,\"0\");", true),
        ("b.stp", "#1=WIDGET();", false),
    ] {
        scratch.write(name, part21(instances));
        let stderr = String::from_utf8(scratch.attempt(&["import", DB, name]).stderr).unwrap();
        assert_eq!(stderr.contains("--short-names"), is_hinted, "{stderr}");
    }
    assert_eq!(
        scratch.rows("SELECT message LIKE '%short name%' FROM report_problems"),
        json!([[1], [0]])
    );
}

#[test]
fn a_bad_table_is_named_with_its_line() {
    let scratch = prepared();
    scratch.write("a.stp", part21(INSTANCES));
    scratch.write("names.csv", "TAG,TG\nITEM ITM\n");
    let stderr = scratch.fail(&["import", DB, "a.stp", "--short-names", "names.csv"]);
    assert!(stderr.contains("names.csv:2: expected"), "{stderr}");
}
