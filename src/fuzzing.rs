//! What the Part 21 fuzz target runs: an import and an export with no database in between.

use std::io::Cursor;

use crate::Schema;
use crate::codec::{
    Assembler, Encoder, InstanceRows, NumberMap, Plans, RowSet, Targets, Validator,
};
use crate::part21::{
    Encoding, HEADER_FIELDS, Header, Input, Instance, Parser, Reader, StatementKind, Value,
};

/// Panics unless each instance that can be read from `bytes` comes back from its rows unchanged.
/// Gives how many there are.
pub fn round_trip(schema: &Schema, encoding: Option<Encoding>, bytes: &[u8]) -> usize {
    let mapping = &*schema.mapping;
    let (mut parser, mut second) = (Parser::default(), Parser::default());
    let (mut numbers, mut header) = (NumberMap::default(), Header::default());
    let mut assembler = Assembler::new(mapping, Plans::default());
    let mut instances = 0;
    for input in
        Input::from_stream("fuzz", Cursor::new(bytes.to_vec()), encoding).unwrap_or_default()
    {
        let Ok(mut reader) = Reader::open(&input, encoding, false) else {
            continue;
        };
        while let Ok(Some(statement)) = reader.next() {
            if statement.kind == StatementKind::Header {
                let _ = header.push(&statement, &mut parser, encoding);
            }
            let Ok(instance) = parser.instance(&statement) else {
                statement.text();
                continue;
            };
            let plans = &mut assembler.plans;
            let id = plans.of_instance(mapping, &instance);
            if let Some((number, keyword)) = statement.plain_head() {
                assert_eq!(
                    (number, plans.of_spelling(mapping, keyword)),
                    (instance.number, id)
                );
            }
            if plans[id].signature.keywords.len() < instance.parts().count() {
                continue;
            }
            numbers.define(instance.number, Some(id));
            let targets = Targets {
                numbers: &numbers,
                plans,
            };
            let problems = &mut Vec::new();
            Validator {
                mapping,
                targets,
                problems,
            }
            .instance(&plans[id], &instance);
            let mut rows = RowSet::new(mapping);
            let mut encoder = Encoder::new(mapping, targets, 0, encoding);
            encoder.instance(&plans[id], &instance, &mut rows);
            assert!(
                problems.is_empty() || !encoder.has_proved_valid(),
                "{problems:?}"
            );

            let (tables, mut rows) = (rows.take(0), InstanceRows::default());
            for (table, found) in &tables {
                rows.add(*table, found.all());
            }
            let mut record = assembler.blank();
            assembler.assemble(
                &mut record,
                &(0..=i64::MAX),
                instance.number,
                Some(id),
                &rows,
            );
            assert_eq!(record.faults(), [], "{}", statement.text());
            let mut text = String::new();
            record.write(&mut text);
            let exported = second.instance_from(&text).expect(&text);
            assert_eq!(exported.repair, None, "{text}");
            assert_eq!(meaning(&exported, None), meaning(&instance, encoding));
            instances += 1;
        }
    }
    for field in &HEADER_FIELDS {
        let before = header.text.clone();
        header.set(field, header.get(field).as_deref());
        assert_eq!(header.text, before);
    }
    instances
}

/// An instance's parts in one order and one spelling.
fn meaning(instance: &Instance<'_>, encoding: Option<Encoding>) -> (i64, Vec<String>) {
    fn spell(value: Value<'_>, encoding: Option<Encoding>) -> String {
        match value {
            Value::Number(number) => (number.to_real() + 0.0).to_string(),
            Value::List(items) => format!(
                "({})",
                items
                    .map(|item| spell(item, encoding) + ",")
                    .collect::<String>()
            ),
            Value::Typed(keyword, items) => {
                keyword.to_ascii_uppercase() + &spell(Value::List(items), encoding)
            }
            _ => value.to_text(encoding),
        }
    }
    let parts = instance
        .parts()
        .map(|(keyword, items)| spell(Value::Typed(keyword, items), encoding));
    let mut parts = Vec::from_iter(parts);
    parts.sort();
    (instance.number, parts)
}

#[test]
fn the_sample_passes_the_fuzz_target() {
    let schema = crate::Library::new().load("core", None).unwrap();
    assert!(round_trip(&schema, None, include_bytes!("../samples/motor.step")) > 200);
}
