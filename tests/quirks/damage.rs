//! One bad instance is reported and kept, and never damages the next.

use serde_json::json;

use crate::Batch;
use crate::common::part21;

const UNREADABLE: [&str; 17] = [
    "#5=TAG('open);",
    "#5=TAG('open",
    "#5=TAG('a';",
    "#5=TAG(shut');",
    "#5=TAG'a');",
    "#5=TAG('a'));",
    "#5=ITEM('a',(#1;",
    "#5=ITEM('a',(#1 #1));",
    "#5=('a');",
    "#5=;",
    "#5 TAG('a');",
    "#=TAG('a');",
    "5=TAG('a');",
    "#5=(ITEM('a',$)ITEM('b',$));",
    "#5=(ITEM('a',$)COATED(.T.);",
    "it's a note",
    "<<<<<<< HEAD",
];

#[test]
fn an_unreadable_instance_spares_whatever_follows() {
    for next in ["b", "", ", b", ") b", "/b", ";"] {
        let file = |bad: &str| {
            part21(&format!(
                "#1=TAG('a');\n{bad}\n#8=TAG('{next}');\n#9=TAG('c');"
            ))
        };
        // With no parenthesis to end it, an open string before such text reads as a sound one.
        let cases = Vec::from_iter(
            UNREADABLE
                .into_iter()
                .filter(|bad| bad.ends_with(';') || !next.starts_with([',', ')'])),
        );
        let batch = Batch::new(cases.iter().copied().map(file));
        for (index, bad) in cases.iter().enumerate() {
            assert_eq!(
                batch.texts(index),
                json!(["a", next, "c"]),
                "{bad} before {next}"
            );
            assert_eq!(
                batch.problems(index),
                json!(["syntax"]),
                "{bad} before {next}"
            );
            assert_eq!(batch.fragments(index), json!([bad.trim_end_matches(';')]));
        }
    }
}

#[test]
fn an_unreadable_instance_may_be_the_last_and_survives_export() {
    let batch = Batch::new(UNREADABLE.map(|bad| part21(&format!("#1=TAG('a');\n{bad}"))));
    for batch in [&batch, &batch.again()] {
        for (index, bad) in UNREADABLE.iter().enumerate() {
            assert_eq!(batch.texts(index), json!(["a"]), "{bad}");
            assert_eq!(batch.fragments(index), json!([bad.trim_end_matches(';')]));
        }
    }
}

#[test]
fn an_unreadable_instance_spares_the_next_on_its_line() {
    let file = |bad: &str| part21(&format!("{bad}#8=TAG('b');")).replace('\n', "");
    let cases = Vec::from_iter(UNREADABLE.into_iter().filter(|bad| bad.ends_with(';')));
    let batch = Batch::new(cases.iter().copied().map(file));
    for (index, bad) in cases.iter().enumerate() {
        assert_eq!(batch.texts(index), json!(["b"]), "{bad}");
    }
}

#[test]
fn an_instance_that_lacks_its_semicolon_is_read_and_reported() {
    let cases = [
        "#1=TAG('a')\n#2=TAG('b');",
        "#1=TAG('a')#2=TAG('b');",
        "#1=TAG('a') /* c */ #2 = TAG('b');",
        "#1=TAG('a');\n#2=TAG('b')",
    ];
    let batch = Batch::new(cases.map(part21));
    for (index, case) in cases.iter().enumerate() {
        assert_eq!(batch.texts(index), json!(["a", "b"]), "{case}");
        assert_eq!(batch.problems(index), json!(["syntax"]), "{case}");
    }
}

#[test]
fn any_one_semicolon_of_a_file_may_be_missing() {
    let file = part21("#1=TAG('a');");
    let ends = file
        .match_indices(";\n")
        .map(|(at, _)| [&file[..at], &file[at + 1..]].concat());
    let batch = Batch::new(std::iter::once(file.clone()).chain(ends));
    for index in 1..batch.outcomes.len() {
        assert_eq!(batch.export(index), batch.export(0), "{index}");
    }
}

#[test]
fn the_first_definition_of_an_id_counts_even_after_export() {
    let batch = Batch::new([part21(
        "#2=TAG('first');\n#2=GAUGE(1.);\n#02=TAG('third');\n#1=ITEM('i',(#2));",
    )]);
    for batch in [&batch, &batch.again()] {
        assert_eq!(batch.texts(0), json!(["first"]));
        assert_eq!(batch.problems(0), json!(["duplicate_id", "duplicate_id"]));
        assert_eq!(
            batch.fragments(0),
            json!(["#2=GAUGE(1.)", "#02=TAG('third')"])
        );
    }
}

#[test]
fn what_the_schema_has_no_place_for_is_reported_and_written_back() {
    let cases = [
        ("#1=ITEM('few');", "attribute_count"),
        ("#1=ITEM();", "attribute_count"),
        ("#1=TAG('many',(1,#1),$);", "attribute_count"),
        ("#1=WIDGET('w',(#1,(2.5)),SIZE(3),*);", "unknown_entity"),
        ("#1=!VENDOR_DATA();", "unknown_entity"),
        ("#1=(ITEM('i',$)WIDGET(.X.));", "unknown_entity"),
        ("#1=TAG(\"double quotes\");", "value_kind"),
        ("#1=ITEM('i',);", "value_kind"),
    ];
    let batch = Batch::new(cases.map(|(instance, _)| part21(instance)));
    for (index, (instance, kind)) in cases.iter().enumerate() {
        assert_eq!(batch.problems(index), json!([kind]), "{instance}");
        assert_eq!(batch.data(index), *instance);
    }
}
