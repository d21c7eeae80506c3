//! Strings and numbers, in every spelling.

use serde_json::json;

use crate::Batch;
use crate::common::{Scratch, part21};

/// Each literal must give its text and these problems, spare the next string, and survive export.
#[track_caller]
fn assert_strings(cases: &[(&str, &str)], problems: &[&str]) {
    let file = |(literal, _): &(&str, &str)| {
        part21(&format!(
            "#1=TAG('{literal}');\n#2=TAG('\\X2\\00E5\\X0\\');"
        ))
    };
    let batch = Batch::new(cases.iter().map(file));
    let again = batch.again();
    for (index, (literal, text)) in cases.iter().enumerate() {
        assert_eq!(batch.texts(index), json!([text, "å"]), "{literal}");
        assert_eq!(batch.problems(index), json!(problems), "{literal}");
        assert_eq!(again.texts(index), json!([text, "å"]), "{literal}");
        assert_eq!(again.problems(index), json!([]), "{literal}");
    }
}

#[test]
fn every_escape_is_decoded() {
    assert_strings(
        &[
            ("", ""),
            ("''", "'"),
            ("''''x''", "''x'"),
            (r"\\", r"\"),
            (r"\\X\\41", r"\X\41"),
            (r"\X\C5\X\e5\X\0A\X\27", "Åå\n'"),
            (r"\S\E\S\e", "Åå"),
            (r"\S\\", "Ü"),
            (r"\S\\\S\\\\", r"ÜÜ\"),
            (r"\PB\\S\#\PG\\S\a\PA\\S\a", "Łαá"),
            (r"\X2\6B6F8eca\X0\", "歯車"),
            (r"\X2\D83DDE80\X0\\X4\0001F680\X0\", "🚀🚀"),
            (r"\X2\0000\X0\z", "\0z"),
            (r"a\X2\\X0\\X4\\X0\b", "ab"),
            (r"\X2\00C5\X0\S\X2\00C5\X0\", "ÅSÅ"),
            ("tab\there", "tab\there"),
        ],
        &[],
    );
}

#[test]
fn a_shifted_apostrophe_is_the_section_sign_doubled_or_not() {
    assert_strings(
        &[
            (r"\S\'12", "§12"),
            (r"\S\''12", "§12"),
            (r"see \S\'", "see §"),
            (r"see \S\''", "see §"),
            (r"\S\'\S\' 3", "§§ 3"),
            (r"\S\', b", "§, b"),
        ],
        &[],
    );
}

#[test]
fn a_backslash_that_starts_no_escape_is_text() {
    let paths = [r"C:\cad\new\X1.prt", r"C:\cad\", r"\", r"a\S"];
    assert_strings(&paths.map(|path| (path, path)), &[]);
}

#[test]
fn text_that_looks_like_syntax_is_text() {
    let texts = [
        ");#7=TAG(",
        "/* open",
        "close */",
        "ENDSEC;END-ISO-10303-21;",
        "ISO-10303-21;",
        "$",
        "<a>",
    ];
    assert_strings(&texts.map(|text| (text, text)), &[]);
}

#[test]
fn a_broken_escape_is_kept_as_text_and_reported() {
    let broken = [
        r"\X\",
        r"\X\4",
        r"\X\G1",
        r"\X\é",
        r"\X2\",
        r"\X2\00E5",
        r"\X2\00E\X0\",
        r"\X2\00G5\X0\",
        r"\X2\00E5\X0",
        r"\X2\D83D\X0\",
        r"\X2\DE80D83D\X0\",
        r"\X4\00E5\X0\",
        r"\X4\00110000\X0\",
        r"\X4\0000D800\X0\",
        r"\PZ\x",
        r"\x2\00e5\x0\",
        r"a\X0\",
        r"\X200E5",
        r"\S\é",
        r"\Q\",
    ];
    assert_strings(&broken.map(|literal| (literal, literal)), &["syntax"]);
    assert_strings(&[(r"\X2\12 \X\E5", r"\X2\12 å")], &["syntax"]);
}

#[test]
fn a_path_that_escapes_only_some_of_its_backslashes_is_reported() {
    assert_strings(
        &[
            (r"LISTS\\X2\58C1\X0\.XLSX", r"LISTS\壁.XLSX"),
            (r"cad\\X\DCbung", r"cad\Übung"),
            (r"cad\\S\Vl", r"cad\Öl"),
            (r"\\server\share", r"\server\share"),
            (r"it's \X2\00", r"it's \X2\00"),
        ],
        &["syntax"],
    );
    assert_strings(
        &[
            (r"\\X2\\58C1\\X0\\", r"\X2\58C1\X0\"),
            (r"a\\\X2\58C1\X0\", r"a\壁"),
            (r"\\S\X\C5", r"\SÅ"),
        ],
        &[],
    );
}

#[test]
fn a_broken_escape_in_the_header_is_reported() {
    let file = part21("#1=TAG('a');").replace("FILE_NAME(''", r"FILE_NAME('\X2\00E'");
    assert_eq!(Batch::new([file]).problems(0), json!(["syntax"]));
}

#[test]
fn print_directives_add_nothing_to_a_string() {
    assert_strings(
        &[(r"a\N\b\F\", "ab"), (r"\N\\S\'1", "§1"), (r"\\N\\", r"\N\")],
        &[],
    );
}

#[test]
fn print_directives_may_stand_between_any_tokens_and_in_a_binary() {
    let tokens = r#"#1 = TAG ( 'a' ) ; #2 = ( COATED ( .T. ) ITEM ( 'b' , ( #1 ) ) STAMPED ( "0F F" ) ) ; #3 = GAUGE ( 1.5 ) ;"#;
    let files = [r"\N\", r"\F\\N\", " \\N\n\\/* ' */"].map(|directive| {
        let file = part21(&tokens.replace("F F", r"F\N\F").replace(' ', directive));
        file.replace(";\n", &format!("{directive};{directive}\n"))
            .replace("NAME(", &format!("NAME{directive}("))
    });
    let batch = Batch::new(files);
    for index in 0..3 {
        assert_eq!(batch.problems(index), json!([]), "{index}");
        assert_eq!(
            batch.data(index),
            "#1=TAG('a');\n#2=(COATED(.T.)ITEM('b',(#1))STAMPED(\"0FF\"));\n#3=GAUGE(1.5);"
        );
    }
}

#[test]
fn a_value_in_another_file_is_null_and_no_problem_unless_it_is_undefined() {
    let file = |number: u8| {
        part21(&format!("#1=GAUGE(@{number});"))
            .replace("DATA;", "REFERENCE;\n@20=<other.stp#pi>;\nENDSEC;\nDATA;")
    };
    let batch = Batch::new([file(20), file(21)]);
    assert_eq!(batch.column(0, READING), json!([null]));
    assert_eq!(batch.data(0), "#1=GAUGE(@20);");
    assert_eq!(
        (batch.problems(0), batch.problems(1)),
        (json!([]), json!(["syntax"]))
    );
}

#[test]
fn a_long_list_of_numbers_is_read_as_a_short_one_is() {
    let declarations =
        "ENTITY cloud; points : LIST OF LIST [2:2] OF REAL; weights : LIST OF INTEGER; END_ENTITY;";
    // Each list is of only numbers or has one flaw, and is wrapped within its numbers.
    let instance = |number: usize, copies: usize, last: &str| {
        let points = " ( 1.50 ,-2.\n5) ,\r\n".repeat(copies);
        format!("#{number}=CLOUD(({points}{last} ),(7,+8));\n")
    };
    let lasts = [
        "(0,.5)",
        "(1.,2.,3.)",
        "(1.,nan)",
        "()",
        "(1./**/,2.)",
        "3.",
    ];
    let read = |copies: usize| {
        let scratch = Scratch::new();
        let instances: String = (1..)
            .zip(lasts)
            .map(|(number, last)| instance(number, copies, last))
            .collect();
        scratch.import(declarations, &instances);
        assert_eq!(
            scratch.rows("SELECT DISTINCT json_array_length(points) FROM cloud"),
            json!([[copies + 1]])
        );
        let cells = scratch.rows("SELECT points -> 0, points -> '$[#-1]', weights FROM cloud");
        let problems = scratch.rows("SELECT step_id, kind FROM report_problems");
        (
            cells,
            problems,
            scratch.exported().replace("(1.5,-2.5),", ""),
        )
    };
    let long = read(4000);
    assert_eq!(long.0[0], json!(["[1.5,-2.5]", "[0.0,0.5]", "[7,8]"]));
    assert_eq!(long, read(1));
}

#[test]
fn an_undoubled_apostrophe_is_kept_and_reported() {
    let texts = [
        "O'Neill",
        "12'",
        "a 'quoted' word",
        "5'/6' x",
        "it's; #4",
        "3' = 36",
        r"C:\S\",
    ];
    assert_strings(&texts.map(|text| (text, text)), &["syntax"]);
}

fn gauges<'a>(spellings: impl IntoIterator<Item = &'a str>) -> Batch {
    Batch::new(
        spellings
            .into_iter()
            .map(|spelling| part21(&format!("#1=GAUGE({spelling});"))),
    )
}

const READING: &str = "SELECT reading FROM this JOIN gauge ON _id = base + 1";

#[test]
fn numbers_are_read_in_every_spelling() {
    let cases = [
        ("3", 3.0),
        ("+3.", 3.0),
        ("-.25", -0.25),
        ("007.50", 7.5),
        ("2e3", 2e3),
        ("2.E+003", 2e3),
        ("2.5D-2", 0.025),
        ("1E2.", 100.0),
        (" 4. ", 4.0),
    ];
    let batch = gauges(cases.map(|(spelling, _)| spelling));
    for (index, (spelling, value)) in cases.iter().enumerate() {
        assert_eq!(batch.column(index, READING), json!([value]), "{spelling}");
        assert_eq!(batch.problems(index), json!([]), "{spelling}");
    }
}

#[test]
fn what_is_not_a_number_is_null_reported_and_written_back() {
    let spellings = [
        "-1.#IND",
        "1.#INF00",
        "1.#QNAN",
        "-1.#IND00E+000",
        "nan",
        "-NaN",
        "-nan(ind)",
        "inf",
        "-Infinity",
        "INF.",
        "1.E999",
    ];
    let batch = gauges(spellings);
    for (index, spelling) in spellings.iter().enumerate() {
        assert_eq!(batch.column(index, READING), json!([null]), "{spelling}");
        assert_eq!(batch.problems(index), json!(["not_a_number"]), "{spelling}");
        assert_eq!(batch.data(index), format!("#1=GAUGE({spelling});"));
    }
}
