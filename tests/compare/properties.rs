//! Seeded properties, on the samples, on random schemas and on the public files.
//!
//! `STEPDB_SEEDS=0..1000` tries more cases.

use std::io::Cursor;
use std::ops::Range;

use fastrand::Rng;
use stepdb::{Compare, Import, Library, Revision, Schema};

use crate::common::{Scratch, corpus, part21};
use crate::model::{Model, keyword, lines, load, real};
use crate::population::Population;

const NONE: [&str; 0] = [];

fn seeds(usual: u64) -> Range<u64> {
    let range = std::env::var("STEPDB_SEEDS").unwrap_or_else(|_| format!("0..{usual}"));
    let (first, end) = range.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

fn random_file(rng: &mut Rng, is_noisy: bool) -> (Schema, String) {
    let schema = crate::schema::Schema::random(rng);
    let text = part21(&Population::text(&schema, rng, is_noisy));
    (Schema::parse("test.exp", &schema.text()).unwrap(), text)
}

fn random_model(rng: &mut Rng) -> Model {
    let (schema, text) = random_file(rng, false);
    Model::parse(&text, &schema)
}

fn public_models() -> Vec<Model> {
    let Some(root) = corpus("") else {
        return Vec::new();
    };
    let core = Library::new().load("core", None).unwrap();
    let step = [
        "as1_pe_203",
        "dm1-id-214",
        "io1-cm-214",
        "nist_ctc_01_asme1_ap242",
    ];
    let step = step.map(|name| Model::read(&format!("{root}/corpus/step/{name}.stp"), &core));
    let ifc4 = load(&format!("{root}/schemas/long/ifc4.exp"));
    let ifc = Model::read(&format!("{root}/revisions/base_simple_room.ifc"), &ifc4);
    step.into_iter().chain([ifc]).collect()
}

/// Another value in the place of a token, if the token is a value.
fn edited(token: &str) -> Option<String> {
    Some(match token.chars().next()? {
        '\'' => format!("'edited {}", &token[1..]),
        '"' => format!("{}F\"", &token[..token.len() - 1]),
        '#' => "#999999999".to_owned(),
        '.' if token.ends_with('.') => if token == ".T." { ".F." } else { ".T." }.to_owned(),
        _ => match (token.parse::<i64>(), real(token)) {
            (Ok(integer), _) => {
                (integer / 2 + if integer.abs() < 100 { 1000 } else { 0 }).to_string()
            }
            (_, real) => format!(
                "{:E}",
                real.map(|it| if it.abs() < 100.0 { it + 1.0 } else { it / 2.0 })?
            ),
        },
    })
}

/// Owner history is no change by definition. Nor need a direction's ratios change a placement.
fn can_be_no_change(tokens: &[String], token: &str) -> bool {
    let keyword = keyword(tokens);
    let history = [
        "IFCOWNERHISTORY",
        "IFCPERSON",
        "IFCORGANIZATION",
        "IFCAPPLICATION",
    ];
    history.iter().any(|it| keyword.starts_with(it))
        || (keyword.ends_with("DIRECTION") && real(token).is_some())
}

fn check_an_edit_is_found(model: &Model, rng: &mut Rng) {
    // Choosing the entity first gives the rare ones as many edits as the points.
    let mut keywords: Vec<_> = model
        .instances
        .iter()
        .map(|tokens| keyword(tokens))
        .collect();
    keywords.sort_unstable();
    keywords.dedup();
    let chosen = rng.choice(keywords);
    let mut edits = Vec::new();
    for (instance, tokens) in model.instances.iter().enumerate() {
        for (index, token) in tokens.iter().enumerate().skip(1) {
            if Some(keyword(tokens)) == chosen && !can_be_no_change(tokens, token) {
                edits.extend(edited(token).map(|new| (instance, index, new)));
            }
        }
    }
    let Some((instance, index, token)) = rng.choice(edits) else {
        return;
    };
    let mut new = model.clone();
    new.instances[instance][index] = token;
    let [before, after] = [model, &new].map(|it| it.instances[instance].concat());
    assert!(
        !model.changes_to(&new).is_empty(),
        "no change from\n{before}\nto\n{after}"
    );
}

/// Moves each real by less than the tolerance, to either side, and so across any rounding boundary.
fn with_noise(model: &Model, rng: &mut Rng) -> Model {
    model.map_tokens(|keyword, token| {
        let shift = (rng.f64() - 0.5) * 2e-10;
        let is_geometry =
            keyword.ends_with("CARTESIAN_POINT") || keyword.ends_with("CARTESIANPOINT");
        let noisy = real(token).filter(|_| keyword != "DERIVED_UNIT_ELEMENT")? * (1.0 + shift);
        Some(format!(
            "{:.16E}",
            if is_geometry { noisy + shift } else { noisy }
        ))
    })
}

#[test]
fn renumbering_and_reordering_are_no_change() {
    let samples = [Model::house(), Model::gearbox()];
    for seed in seeds(20) {
        let mut rng = Rng::with_seed(seed);
        for model in [&random_model(&mut rng), &samples[seed as usize % 2]] {
            let comparison = model
                .shuffled(&mut rng)
                .compare_with(&model.shuffled(&mut rng), |it| it);
            assert_eq!(lines(&comparison), NONE, "seed {seed}");
        }
    }
}

#[test]
fn noise_within_the_tolerance_is_no_change() {
    let samples = [Model::house(), Model::gearbox()];
    for seed in seeds(10) {
        let (mut rng, model) = (Rng::with_seed(seed), &samples[seed as usize % 2]);
        assert_eq!(
            model.changes_to(&with_noise(model, &mut rng)),
            NONE,
            "seed {seed}"
        );
    }
}

#[test]
fn any_single_edit_of_a_value_is_found() {
    let samples = [Model::house(), Model::gearbox()];
    for seed in seeds(30) {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        for model in samples.iter().chain([&random_model(&mut rng)]) {
            check_an_edit_is_found(model, &mut rng);
        }
    }
}

#[test]
fn a_file_with_any_faults_equals_its_import() {
    for seed in seeds(20) {
        let (schema, text) = random_file(&mut Rng::with_seed(seed), true);
        let scratch = Scratch::new();
        let import = Import::new(scratch.path("test.db")).schema(schema);
        import
            .stream("input.stp", Cursor::new(text.clone()))
            .run()
            .unwrap();
        let [old, new] =
            [scratch.write("input.stp", text), scratch.path("test.db")].map(Revision::new);
        assert_eq!(
            lines(&Compare::new(old, new).run().unwrap()),
            NONE,
            "seed {seed}"
        );
    }
}

#[test]
fn in_public_files_noise_is_no_change_and_an_edit_is_found() {
    for model in public_models() {
        model.check(&with_noise(&model, &mut Rng::with_seed(0)), &[]);
        for seed in seeds(2) {
            check_an_edit_is_found(&model, &mut Rng::with_seed(seed));
        }
    }
}
