use super::ast::{DeclarationKind, Expression, Qualifier};
use super::{
    Detail, MAX_NESTING, Mistakes, SchemaError, SchemaText, ast, page, parse, schema_names,
};

/// Every production of the grammar, at least once.
pub(crate) const WHOLE_GRAMMAR: &str = include_str!("whole_grammar.exp");

/// Compares a diagnostic, as users see it, with the one in `snapshots/`.
#[track_caller]
pub(crate) fn snapshot(name: &str, rendered: &str) {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots/diagnostics");
    insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, rendered);
    });
}

/// Runs `test` on the smallest stack that a caller's thread has by default.
pub(crate) fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

fn parsed(text: &str, detail: Detail) -> Result<Vec<ast::Schema>, SchemaError> {
    let source = SchemaText {
        name: "test.exp".to_owned(),
        text: text.to_owned(),
    };
    parse(&source, detail).map_err(|found| {
        let mut faults = Mistakes::default();
        found
            .into_iter()
            .for_each(|fault| faults.report(0, || fault));
        faults.check(&[source]).unwrap_err()
    })
}

/// The names that the first schema declares, which an outline must find as well.
#[track_caller]
fn declared(text: &str) -> Vec<&str> {
    let [full, outline] = [Detail::Full, Detail::Outline(&schema_names(text)[0])].map(|detail| {
        let schemas = parsed(text, detail).unwrap_or_else(|error| panic!("{error}"));
        Vec::from_iter(
            schemas[0]
                .declarations
                .iter()
                .map(|declaration| declaration.name.of(text)),
        )
    });
    assert_eq!(full, outline);
    full
}

fn error(text: &str) -> SchemaError {
    parsed(text, Detail::Full).unwrap_err()
}

fn constant(expression: &str) -> String {
    format!("SCHEMA s; CONSTANT c : REAL := {expression}; END_CONSTANT; END_SCHEMA;")
}

/// An expression with its grouping made plain.
fn grouped(expression: &str) -> String {
    fn write(expression: &Expression, text: &str) -> String {
        match expression {
            Expression::Name(span) | Expression::Integer(span) | Expression::Real(span) => {
                span.of(text).to_owned()
            }
            Expression::Unary(operator, operand) => {
                format!("({operator:?} {})", write(operand, text))
            }
            Expression::Chain(first, rest) => rest
                .iter()
                .fold(write(first, text), |left, (operator, right)| {
                    format!("({left} {operator:?} {})", write(right, text))
                }),
            Expression::Qualified(base, qualifiers) => {
                qualifiers
                    .iter()
                    .fold(write(base, text), |base, qualifier| match qualifier {
                        Qualifier::Attribute(name) => format!("({base}.{})", name.of(text)),
                        other => panic!("{other:?}"),
                    })
            }
            other => panic!("{other:?}"),
        }
    }
    let text = constant(expression);
    match &parsed(&text, Detail::Full).unwrap()[0].declarations[0].kind {
        DeclarationKind::Constant(constant) => write(&constant.value, &text),
        other => panic!("{other:?}"),
    }
}

#[test]
fn parses_the_whole_grammar_in_any_case_and_line_ending() {
    let names = declared(WHOLE_GRAMMAR);
    assert_eq!(names.last(), Some(&"few_parts"));
    for text in [
        WHOLE_GRAMMAR.to_lowercase(),
        WHOLE_GRAMMAR.replace('\n', "\r\n"),
        WHOLE_GRAMMAR.replace('\n', "\r"),
    ] {
        assert_eq!(declared(&text), names);
    }
}

#[test]
fn operators_bind_as_the_standard_says() {
    assert_eq!(grouped("a - b - c"), "((a Subtract b) Subtract c)");
    assert_eq!(grouped("a OR b AND c = d"), "((a Or (b And c)) Equal d)");
    assert_eq!(
        grouped("a < b + c * d ** 2 - 1.5E-3"),
        "(a Less ((b Add (c Multiply (d Power 2))) Subtract 1.5E-3))"
    );
    assert_eq!(grouped("NOT a.b IN c"), "((Not (a.b)) In c)");
    assert_eq!(
        grouped("-a ** (b :<>: c)"),
        "((Minus a) Power (b NotSame c))"
    );
}

#[test]
fn remarks_and_strings_hide_what_is_in_them() {
    let text = "(* a (* nested *) ENTITY x; -- *) SCHEMA s; -- (* it's
        FUNCTION f : STRING; (*) ; END_FUNCTION; *) RETURN ('; END_FUNCTION; (* -- ''' + 2*(3)); -- ; END_FUNCTION; '
        END_FUNCTION; ENTITY(**)e; END_ENTITY; END_SCHEMA;";
    assert_eq!(declared(text), ["f", "e"]);
}

#[test]
fn edition_2_keywords_remain_names() {
    let text = "SCHEMA s;
        TYPE extensible = INTEGER; END_TYPE;
        TYPE based_on = extensible; END_TYPE;
        ENTITY subtype_constraint; with, renamed : based_on; total_over : REAL; WHERE with : with > renamed; END_ENTITY;
        FUNCTION f (subtype_constraint : REAL) : REAL; subtype_constraint := 1; RETURN (1); END_FUNCTION;
        END_SCHEMA;";
    assert_eq!(
        declared(text),
        ["extensible", "based_on", "subtype_constraint", "f"]
    );
}

#[test]
fn decodes_every_encoding() {
    let text = "(* Größe *)";
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    for bytes in [
        text.into(),
        format!("\u{feff}{text}").into(),
        b"(* Gr\xf6\xdfe *)".to_vec(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, ""),
    ] {
        assert_eq!(SchemaText::from_bytes("test.exp", bytes).text, text);
    }
}

const PAGE: &str = "Application module: Widget © ISO
Entries marked (*) aren't normative.
*)
SCHEMA\u{a0}Widget_mim;
USE FROM
Gadget_mim;
--
ISO/TS 10303-9999:2020
USE FROM
gizmo_schema --

ISO 10303-41
(gizmo);
--
ENTITY widget; (* remark *)
END_ENTITY;
(*
EXAMPLE ENTITY example; END_ENTITY; with an unclosed (* in it
*)
END_SCHEMA; --
Widget_mim
(*
© ISO";

#[test]
fn a_page_of_the_standard_is_a_schema() {
    assert_eq!(declared(PAGE), ["widget"]);
    assert_eq!(
        parsed(PAGE, Detail::Full).unwrap()[0].interfaces[1].items[0]
            .name
            .of(PAGE),
        "gizmo"
    );
    assert_eq!(page::express(WHOLE_GRAMMAR), WHOLE_GRAMMAR);
}

#[test]
fn errors_on_a_page_keep_their_place() {
    let error = error(&PAGE.replace("ENTITY widget", "ENTITY 42"));
    assert_eq!(
        Vec::from_iter(
            error
                .diagnostics()
                .iter()
                .map(|found| (found.line(), found.column()))
        ),
        [(15, 8)]
    );
}

#[test]
fn reports_a_fault_in_each_declaration() {
    let text = "SCHEMA faults;
ENTITY part;
  name : STRING
  mass : REAL;
END_ENTITY;
ENTTY bolt;
END_ENTITY;
ENTITY nut;
\tselect : BOOLEAN;
END_ENTITY;
ENTITY washer;
  type : STRING;
END_ENTITY;
ENTITY pin;
  size : REAL;
WHEER
  positive : size > 0;
END_ENTITY;
FUNCTION outer : REAL;
  FUNCTION inner : REAL; RETURN (1 + ); END_FUNCTION;
  RETURN (inner);
END_FUNCTION;
TYPE choice = EXTENSIBEL SELECT;
END_TYPE;
ENTITY unfinished;
TYPE label = STRING; WHERE known : SELF <> \"none\"; END_TYPE;
";
    snapshot("syntax_faults", &error(text).to_string());
}

#[test]
fn reports_what_is_left_open() {
    let texts = [
        "SCHEMA s;\n(* outer (* inner *)\nEND_SCHEMA;",
        &constant("'open"),
        &constant("'open;\nd : STRING := 'text'"),
        "SCHEMA s;\nENTITY e;\nEND_ENTITY;\n",
        "(* Only a remark. *)",
    ];
    snapshot(
        "left_open",
        &texts.map(|text| error(text).to_string()).join("\n\n"),
    );
}

#[test]
fn says_what_a_file_is_instead() {
    let texts = [
        " \n",
        "ISO-10303-21;\nHEADER;",
        "SQLite format 3\0",
        "<!DOCTYPE html>",
        "version https://git-lfs.github.com/spec/v1",
        "PK\x03\x04",
        "\x7fELF\0",
    ];
    snapshot(
        "not_a_schema",
        &texts.map(|text| error(text).to_string()).join("\n\n"),
    );
}

#[test]
fn excerpts_are_short_and_safe_for_a_terminal() {
    let padding = "(* é *) ".repeat(500);
    let error = error(&format!("SCHEMA s; {padding}\x1b[2J {padding}"));
    assert_eq!(error.diagnostics()[0].column(), 4011);
    snapshot("long_line", &error.to_string());
}

#[test]
fn stops_after_twenty_faults() {
    let error = error(&format!(
        "SCHEMA s; {} END_SCHEMA;",
        "TYPE t = ; END_TYPE;\n".repeat(50)
    ));
    assert_eq!(error.diagnostics().len(), 20);
    assert!(
        error
            .to_string()
            .ends_with("only the first 20 errors are shown")
    );
}

#[test]
fn nesting_is_limited_before_the_stack_is() {
    on_small_stack(|| {
        let expression = |open: &str, close: &str, depth| {
            constant(&format!("{}1{}", open.repeat(depth), close.repeat(depth)))
        };
        let other = |before: &str, open: &str, core: &str, close: &str, after: &str, depth| {
            format!(
                "SCHEMA s; {before} {} {core} {} {after} END_SCHEMA;",
                open.repeat(depth),
                close.repeat(depth)
            )
        };
        let texts = |depth| {
            [
                expression("(", ")", depth),
                expression("1 = 1 + 1 * 1 ** f(", ")", depth),
                expression("1 = 1 + 1 * 1 ** a[", "]", depth),
                expression("[", "]", depth),
                expression("{1 < 2 < ", "}", depth),
                expression("QUERY(a <* b | ", ")", depth),
                expression("NOT ", "", depth),
                other("TYPE t =", "LIST OF ", "REAL", "", "; END_TYPE;", depth),
                other(
                    "ENTITY e SUPERTYPE OF (",
                    "ONEOF (",
                    "e",
                    ")",
                    "); END_ENTITY;",
                    depth,
                ),
                other(
                    "PROCEDURE p;",
                    "IF a THEN ",
                    ";",
                    "END_IF;",
                    "END_PROCEDURE;",
                    depth,
                ),
                other(
                    "PROCEDURE p;",
                    "CASE a OF 1 : ",
                    ";",
                    "END_CASE;",
                    "END_PROCEDURE;",
                    depth,
                ),
                other("", "FUNCTION f : REAL;", "", "END_FUNCTION;", "", depth),
            ]
        };
        for text in texts(MAX_NESTING - 2) {
            assert_eq!(declared(&text).len(), 1);
        }
        for text in texts(5_000) {
            assert_eq!(
                error(&text).diagnostics()[0].message(),
                "this is nested more than 128 levels deep"
            );
        }
    });
}

#[test]
fn long_chains_are_not_nesting() {
    on_small_stack(|| {
        for link in [" + a * b", ".b[1]"] {
            assert_eq!(
                declared(&constant(&format!("a{}", link.repeat(50_000)))),
                ["c"]
            );
        }
    });
}
