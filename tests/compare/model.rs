//! A Part 21 file as text to edit, and the comparison of two such files.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use fastrand::Rng;
use stepdb::{Compare, Comparison, Library, Revision, Schema};

use crate::common::{self, Scratch, project};

static CORE: LazyLock<Schema> = LazyLock::new(|| Library::new().load("core", None).unwrap());
static IFC: LazyLock<Schema> = LazyLock::new(|| load(&project("samples/ifc/ifc4_subset.exp")));

pub fn load(path: &str) -> Schema {
    Library::new().load(path, None).unwrap()
}

#[derive(Clone)]
pub struct Model {
    pub schema: Schema,
    header: String,
    /// The tokens of each instance, from its number to its last parenthesis.
    pub instances: Vec<Vec<String>>,
}

impl Model {
    pub fn read(path: &str, schema: &Schema) -> Self {
        let text: String = std::fs::read(path)
            .unwrap()
            .into_iter()
            .map(char::from)
            .collect();
        Self::parse(&text, schema)
    }

    pub fn house() -> Self {
        Self::read(&project("samples/house.ifc"), &IFC)
    }

    pub fn gearbox() -> Self {
        Self::read(&project("samples/gearbox.step"), &CORE)
    }

    pub fn ifc(instances: &str) -> Self {
        Self::parse(&common::part21(instances).replace("TEST", "IFC4"), &IFC)
    }

    pub fn step(instances: &str) -> Self {
        Self::parse(
            &common::part21(instances).replace("TEST", "AUTOMOTIVE_DESIGN"),
            &CORE,
        )
    }

    pub fn of(declarations: &str, instances: &str) -> Self {
        let schema = Schema::parse("test.exp", &common::schema(declarations)).unwrap();
        Self::parse(&common::part21(instances), &schema)
    }

    pub fn parse(text: &str, schema: &Schema) -> Self {
        let (header, data) = text.split_once("DATA;").unwrap();
        Self {
            schema: schema.clone(),
            header: header.to_owned(),
            instances: statements(data.rsplit_once("ENDSEC").unwrap().0),
        }
    }

    pub fn text(&self) -> String {
        let data: String = self
            .instances
            .iter()
            .map(|tokens| tokens.concat() + ";\n")
            .collect();
        format!("{}DATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n", self.header)
    }

    /// Replaces each `old`, of which there must be one. The text has no blanks between tokens.
    #[track_caller]
    pub fn edit(&self, old: &str, new: &str) -> Self {
        let text = self.text();
        assert!(text.contains(old), "no {old}");
        Self::parse(&text.replace(old, new), &self.schema)
    }

    pub fn with(&self, instances: &str) -> Self {
        let mut model = self.clone();
        model.instances.extend(statements(instances));
        model
    }

    /// Rewrites the tokens for which `rewrite`, given an instance's first keyword too, has a text.
    pub fn map_tokens(&self, mut rewrite: impl FnMut(&str, &str) -> Option<String>) -> Self {
        let mut model = self.clone();
        for tokens in &mut model.instances {
            let keyword = keyword(tokens).to_owned();
            for token in tokens {
                *token = rewrite(&keyword, token).unwrap_or_else(|| token.clone());
            }
        }
        model
    }

    /// The same content, under other numbers and in another order.
    pub fn shuffled(&self, rng: &mut Rng) -> Self {
        let stride = [1, 1_000_003][rng.usize(..2)];
        let mut numbers: Vec<_> = (1..=2 * self.instances.len() + 100)
            .map(|it| it * stride)
            .collect();
        rng.shuffle(&mut numbers);
        let mut fresh = BTreeMap::new();
        let mut model = self.map_tokens(|_, token| {
            token.strip_prefix('#')?;
            Some(format!(
                "#{}",
                fresh
                    .entry(token.to_owned())
                    .or_insert_with(|| numbers.pop().unwrap())
            ))
        });
        rng.shuffle(&mut model.instances);
        model
    }

    pub fn compare_with(
        &self,
        new: &Self,
        configure: impl FnOnce(Compare) -> Compare,
    ) -> Comparison {
        let scratch = Scratch::new();
        let revision = |name, model: &Self| {
            Revision::new(scratch.write(name, model.text())).schema(model.schema.clone())
        };
        configure(Compare::new(
            revision("old.stp", self),
            revision("new.stp", new),
        ))
        .run()
        .unwrap()
    }

    /// The changes on the way to `new`, which is shuffled first.
    pub fn changes_to(&self, new: &Self) -> Vec<String> {
        lines(&self.compare_with(&new.shuffled(&mut Rng::with_seed(1)), |it| it))
    }

    #[track_caller]
    pub fn check(&self, new: &Self, expected: &[&str]) {
        let actual = self.changes_to(new);
        assert!(actual == expected, "the changes are {actual:#?}");
    }
}

/// Each change as `kind name | aspect | field | old | new`, with `-` for what it lacks.
pub fn lines(comparison: &Comparison) -> Vec<String> {
    let line = |change: &stepdb::DataChange| {
        let name = change
            .name
            .as_ref()
            .or(change.key.as_ref())
            .unwrap_or(&change.entity);
        let details = change.aspect.map(|aspect| {
            let cells =
                [&change.field, &change.old, &change.new].map(|it| it.as_deref().unwrap_or("-"));
            format!(" | {aspect} | {}", cells.join(" | "))
        });
        format!("{} {name}{}", change.kind, details.unwrap_or_default())
    };
    comparison.changes.iter().map(line).collect()
}

pub fn keyword(tokens: &[String]) -> &str {
    let mut keywords = tokens
        .iter()
        .filter(|it| it.starts_with(char::is_alphabetic));
    keywords.next().map_or("", String::as_str)
}

/// The value of a token that is a real.
pub fn real(token: &str) -> Option<f64> {
    token.parse().ok().filter(|_| token.contains('.'))
}

fn statements(mut data: &str) -> Vec<Vec<String>> {
    let (mut statements, mut tokens) = (Vec::new(), Vec::<String>::new());
    while let Some(first) = data.chars().next() {
        let is_mark = |it: char| "(),=;'/".contains(it) || it.is_whitespace();
        let length = match first {
            '\'' => data[1..].find('\'').unwrap() + 2,
            '/' => data.find("*/").unwrap() + 2,
            _ if is_mark(first) => 1,
            _ => data.find(is_mark).unwrap(),
        };
        let token;
        (token, data) = data.split_at(length);
        match (first, tokens.last_mut()) {
            (';', _) => statements.push(std::mem::take(&mut tokens)),
            ('\'', Some(last)) if last.ends_with('\'') => last.push_str(token),
            _ if first == '/' || first.is_whitespace() => {}
            _ => tokens.push(token.to_owned()),
        }
    }
    statements
}
