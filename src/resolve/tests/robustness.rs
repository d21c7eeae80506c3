//! No input may panic or overflow the stack.

use super::{checked, definition, error, model, schema};
use crate::express::tests::{WHOLE_GRAMMAR, on_small_stack};
use crate::resolve::{MAX_CHAIN, compile_text};

/// `first`, and then `length` declarations that each refer to the one before.
fn chain(first: &str, length: usize, link: fn(usize, usize) -> String) -> String {
    (1..=length)
        .map(|n| link(n, n - 1))
        .chain([first.to_owned()])
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn long_chains_resolve_or_are_refused() {
    on_small_stack(|| {
        let supertypes = |length| {
            chain("ENTITY e0; END_ENTITY;", length, |n, m| {
                format!("ENTITY e{n} SUBTYPE OF (e{m}); END_ENTITY;")
            })
        };
        let aliases = |length| {
            chain("TYPE t0 = REAL; END_TYPE;", length, |n, m| {
                format!("TYPE t{n} = t{m}; END_TYPE;")
            })
        };
        let extensions = |length| {
            chain("TYPE t0 = EXTENSIBLE SELECT; END_TYPE;", length, |n, m| {
                format!("TYPE t{n} = EXTENSIBLE SELECT BASED_ON t{m}; END_TYPE;")
            })
        };
        for declarations in [supertypes, aliases, extensions] {
            let model = model(&schema("s", &declarations(MAX_CHAIN)));
            assert_eq!(model.entities.len() + model.types.len(), MAX_CHAIN + 1);
            assert!(error(&schema("s", &declarations(3 * MAX_CHAIN))).contains("more than 1000"));
        }
        let lists = chain("TYPE t0 = REAL; END_TYPE;", 200, |n, m| {
            format!("TYPE t{n} = LIST OF t{m}; END_TYPE;")
        });
        assert!(error(&schema("s", &lists)).contains("nests more than 128 aggregates"));
    });
}

#[test]
fn selects_and_interfaces_chain_without_recursion() {
    on_small_stack(|| {
        let selects = chain("TYPE t0 = REAL; END_TYPE;", 20_000, |n, m| {
            format!("TYPE t{n} = SELECT (t{m}); END_TYPE;")
        });
        assert_eq!(
            definition(&model(&schema("s", &selects)), "t20000"),
            ["t19999"]
        );
        let base = schema("s0", "ENTITY e0; END_ENTITY;");
        let whole = |length| {
            chain(&base, length, |n, m| {
                format!("SCHEMA s{n}; USE FROM s{m}; END_SCHEMA;")
            })
        };
        assert_eq!(model(&whole(2_000)).entities[0].name, "e0");
        assert!(error(&whole(6_000)).contains("more than 5000 schemas"));
        let listed = chain(&base, 4_000, |n, m| {
            format!("SCHEMA s{n}; USE FROM s{m} (e{m} AS e{n}); END_SCHEMA;")
        });
        assert_eq!(model(&listed).entities[0].name, "e4000");
    });
}

#[test]
fn mutated_schemas_compile_or_are_reported() {
    const ODDITIES: &[&str] = &[
        "(*",
        "*)",
        "\n*)\n",
        "--",
        "--\n",
        "'",
        "\"",
        "%",
        "é",
        "\u{a0}",
        "\x1b",
        "\r",
        "\0",
        ";",
        "1e",
        "99999999999999999999",
    ];
    let mut random = fastrand::Rng::with_seed(10303);
    let original: Vec<_> = words_and_signs(WHOLE_GRAMMAR).collect();
    let names: Vec<_> = (0..original.len())
        .filter(|&index| original[index].starts_with(char::is_lowercase))
        .collect();
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..2_000 {
        let mut pieces = original.clone();
        for _ in 0..random.usize(1..4) {
            let (here, there) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
            let (name, other) = (
                names[random.usize(..names.len())],
                names[random.usize(..names.len())],
            );
            match random.u8(..10) {
                0 => pieces[here] = "",
                1 => pieces[here] = ODDITIES[random.usize(..ODDITIES.len())],
                2 => pieces.swap(here, there),
                3 => pieces[here.min(there)..here.max(there)].fill(""),
                // Exchanging names keeps the syntax, and so reaches the resolver.
                _ => pieces[name] = original[other],
            }
        }
        let text = pieces.concat();
        match compile_text("test.exp", &text) {
            Ok(compiled) => {
                checked(compiled);
                accepted += 1;
            }
            Err(error) => {
                assert!(!error.diagnostics().is_empty(), "{text}");
                assert!(
                    !error
                        .to_string()
                        .contains(|found: char| found.is_control() && found != '\n'),
                    "{text}"
                );
                refused += 1;
            }
        }
    }
    assert!(
        accepted > 100 && refused > 100,
        "{accepted} accepted and {refused} refused"
    );
}

fn words_and_signs(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let word = text.find(|character: char| !character.is_alphanumeric() && character != '_');
        let (piece, rest) = text.split_at_checked(word.unwrap_or(text.len()).max(1))?;
        text = rest;
        Some(piece)
    })
}
