//! Text that is not the ASCII which the standard asks for.

use serde_json::json;

use crate::common::{DB, part21};
use crate::{Batch, prepared, tagged};

const RECORDED: &str = "SELECT encoding || iif(encoding_guessed, '?', '') FROM this";

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn unicode_is_recognised_with_or_without_a_mark() {
    let plain = part21("#1=TAG('Maß 歯 🚀');");
    let marked = format!("\u{FEFF}{plain}");
    let cases = [
        (plain.clone().into_bytes(), "utf-8"),
        (marked.clone().into_bytes(), "utf-8"),
        (utf16(&plain, u16::to_le_bytes), "utf-16le"),
        (utf16(&marked, u16::to_le_bytes), "utf-16le"),
        (utf16(&plain, u16::to_be_bytes), "utf-16be"),
        (utf16(&marked, u16::to_be_bytes), "utf-16be"),
    ];
    let batch = Batch::new(cases.iter().map(|(file, _)| file.clone()));
    for (index, (_, encoding)) in cases.iter().enumerate() {
        assert_eq!(batch.texts(index), json!(["Maß 歯 🚀"]), "{encoding}");
        assert_eq!(batch.column(index, RECORDED), json!([encoding]));
    }
    let overruled = Batch::encoded(Some("gbk"), [marked]);
    assert_eq!(overruled.texts(0), json!(["Maß 歯 🚀"]));
}

#[test]
fn each_string_that_is_not_utf8_is_taken_for_windows_1252() {
    let batch = Batch::new([tagged(b"Ma\xDF \x80');#2=TAG('Ma\xC3\x9F")]);
    assert_eq!(batch.texts(0), json!(["Maß €", "Maß"]));
    assert_eq!(batch.column(0, RECORDED), json!(["windows-1252?"]));
}

#[test]
fn a_guess_gets_one_warning_that_names_the_flag_and_following_it_works() {
    let scratch = prepared();
    scratch.write("a.stp", tagged(b"\xC2\xE0\xEB');#2=TAG('\xCE\xF1\xFC"));
    let warnings = |args: &[&str]| {
        let stderr = String::from_utf8(scratch.attempt(args).stderr).unwrap();
        stderr
            .lines()
            .filter(|line| line.starts_with("warning: a.stp") && line.contains("--encoding"))
            .count()
    };
    assert_eq!(warnings(&["import", DB, "a.stp"]), 1);
    assert_eq!(
        warnings(&["import", DB, "a.stp", "--replace", "--encoding", "cp1251"]),
        0
    );
    assert_eq!(
        scratch.rows("SELECT text, encoding FROM tag, _file"),
        json!([["Вал", "windows-1251"], ["Ось", "windows-1251"]])
    );
    assert_eq!(
        scratch
            .attempt(&["import", DB, "a.stp", "--encoding", "klingon"])
            .status
            .code(),
        Some(2)
    );
}

#[test]
fn a_stated_encoding_applies_before_unescaping_and_to_byte_escapes() {
    let cases: [(&str, &[u8], &str); 11] = [
        // The second byte of this character is a backslash.
        ("shift_jis", b"\x83\x5CX\\41", "ソX\\41"),
        ("shift_jis", b"\x83\x5C", "ソ"),
        ("shift_jis", br"\X\83\X\5C", "ソ"),
        ("shift_jis", br"\X\83e\X\83\\!", "テソ!"),
        ("gbk", b"\xB3\xDD\xC2\xD6", "齿轮"),
        ("gbk", b"\xB3\r\n\xDD\xC2\n\xD6", "齿轮"),
        ("gbk", br"\X\B3\X\DD\X2\00E5\X0\\S\B\S\V", "齿å轮"),
        ("big5", b"\xB3\x5C", "許"),
        ("euc-kr", b"\xC3\xE0", "축"),
        ("windows-1251", br"\X\C2\S\`\PA\\S\`", "Ваà"),
        ("utf-8", br"\X\C3\X\A5 \X\E5", "å å"),
    ];
    for (encoding, literal, text) in cases {
        let batch = Batch::encoded(Some(encoding), [tagged(literal)]);
        assert_eq!(batch.texts(0), json!([text]), "{encoding}");
        assert_eq!(batch.column(0, RECORDED), json!([encoding]));
        assert_eq!(batch.again().texts(0), json!([text]), "{encoding}");
    }
}

#[test]
fn a_character_may_straddle_the_pieces_that_are_decoded() {
    let file = |shift| tagged([b"x".repeat(shift), b"\xB3\xDD".repeat(40_000)].concat());
    let batch = Batch::encoded(Some("gbk"), [file(0), file(1)]);
    for shift in 0..2 {
        assert!(batch.texts(shift) == json!(["x".repeat(shift) + &"齿".repeat(40_000)]));
    }
}

#[test]
fn bytes_that_are_not_in_the_encoding_spare_their_neighbours_and_count_as_a_guess() {
    let batch = Batch::encoded(Some("gbk"), [tagged(b"\xB3\xDD\xFF\xC2\xD6\xB3")]);
    assert_eq!(batch.texts(0), json!(["齿ÿ轮³"]));
    assert_eq!(batch.column(0, RECORDED), json!(["gbk?"]));

    let lone_surrogate = |unit| {
        if unit == u16::from(b'@') {
            0xD800_u16
        } else {
            unit
        }
        .to_le_bytes()
    };
    let batch = Batch::new([utf16(&part21("#1=TAG('å@å');"), lone_surrogate)]);
    assert_eq!(batch.texts(0), json!(["å\u{FFFD}å"]));
    assert_eq!(batch.column(0, RECORDED), json!(["utf-16le?"]));
}
