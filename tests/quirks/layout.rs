//! Line breaks, comments and buffer boundaries, none of which mean anything.

use serde_json::json;

use crate::Batch;
use crate::common::part21;

/// One of each token.
const INSTANCES: &str = r##"#10=TAG('a''b\\\S\'c\X\E5\X2\6B6F\X0\\PB\\S\#;é');/* it's; #9= */
#11=GAUGE(-1.5E-3 /* ) */);#12=(COATED(.T.)ITEM('\S\''/**/,(#10,#10))STAMPED("0F"));#13=ITEM('',$);"##;

#[track_caller]
fn assert_all_read_alike(plain: &[u8], files: Vec<Vec<u8>>) {
    let batch = Batch::new(std::iter::once(plain.to_vec()).chain(files.clone()));
    let expected = batch.export(0);
    assert_eq!(batch.data(0).lines().count(), 4);
    for (index, file) in (1..).zip(&files) {
        let shown = String::from_utf8_lossy(file);
        assert_eq!(batch.problems(index), json!([]), "{}", shown.trim_start());
        assert_eq!(batch.export(index), expected, "{}", shown.trim_start());
    }
}

#[test]
fn a_line_break_may_stand_at_any_byte() {
    let file = part21(INSTANCES).into_bytes();
    let breaks = ["\n", "\r\n"].map(str::as_bytes);
    let broken =
        |at: usize| breaks.map(|line_break| [&file[..at], line_break, &file[at..]].concat());
    assert_all_read_alike(&file, (0..=file.len()).flat_map(broken).collect());
}

#[test]
fn lines_may_be_of_any_length_and_end_in_any_way() {
    let line = part21(INSTANCES).replace('\n', "").into_bytes();
    let wrapped = |width| {
        ["\n", "\r\n", "\r"]
            .map(|ending| Vec::from_iter(line.chunks(width)).join(ending.as_bytes()))
    };
    assert_all_read_alike(
        &line,
        [1, 2, 3, 72, 10_000]
            .into_iter()
            .flat_map(wrapped)
            .collect(),
    );
}

#[test]
fn a_comment_or_blank_may_stand_between_any_tokens() {
    let file = part21(r#"#10=TAG('a');#11=GAUGE(-1.5);#12=(COATED(.T.)ITEM('b',(#10,#10))STAMPED("0F"));#13=ITEM('',$);"#).replace("2;1", "");
    let marks = file.match_indices(['(', ')', ',', ';', '=']);
    let gaps = marks.flat_map(|(at, _)| [at, at + 1]).chain([0]);
    let filled = |at: usize| {
        [" \t", "/* ';(#1= */"]
            .map(|filler| [&file[..at], filler, &file[at..]].concat().into_bytes())
    };
    assert_all_read_alike(file.as_bytes(), gaps.flat_map(filled).collect());
}

#[test]
fn keywords_may_be_in_lower_case() {
    let batch = Batch::new([part21("#1=Coated('x',$,.t.);").to_lowercase()]);
    assert_eq!(batch.problems(0), json!([]));
    assert_eq!(batch.data(0), "#1=COATED('x',$,.T.);");
}

/// The reader takes a compressed file in pieces of about 4 KiB, which keeps these files small.
#[test]
fn a_statement_may_straddle_the_end_of_the_buffer() {
    let statements = format!(
        "{INSTANCES}\r\n#20=TAG('it's');\r\n#21=TAG('x')\r\n#22=TAG('open);\r\n#23=TAG(', ');"
    );
    let length = part21(&statements).len();
    let padded =
        |padding| crate::archives::gzip(part21(&format!("{}{statements}", " ".repeat(padding))));
    let batch = Batch::new(std::iter::once(0).chain(4096 - length..4000).map(padded));
    let lines = "SELECT line FROM this, _problem WHERE file = this.id ORDER BY line";
    let expected = batch.export(0);
    for index in 0..batch.outcomes.len() {
        assert_eq!(batch.column(index, lines), json!([10, 11, 12]), "{index}");
        assert_eq!(batch.export(index), expected, "{index}");
    }
}

#[test]
fn a_string_or_comment_may_be_longer_than_the_buffer() {
    let long = "ab;c".repeat(150_000);
    let batch = Batch::new([part21(&format!(
        "/*{long}\n*/#1=TAG(/*{long}*/'{long}');\n#2=TAG($);"
    ))]);
    assert!(batch.texts(0) == json!([long, null]));
    assert_eq!(batch.column(0, "SELECT line FROM _problem"), json!([10]));
}

#[test]
fn lines_are_counted_however_they_end() {
    let file = part21("#1=TAG(\n'a\nb');\n/*\n*/\n#2=TAG($);");
    let batch = Batch::new(["\n", "\r\n", "\r"].map(|ending| file.replace('\n', ending)));
    assert_eq!(
        batch.scratch.rows("SELECT line FROM _problem"),
        json!([[13], [13], [13]])
    );
}
