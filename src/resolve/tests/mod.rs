mod corpus;
mod declarations;
mod interfacing;
mod robustness;

use super::model::{AttributeId, Definition, EntityId, Model, Type};
use super::{Compiled, compile_stored, compile_text};

/// The model, which must come out the same from the stored sources.
#[track_caller]
fn checked(compiled: Compiled) -> Model {
    let stored = compile_stored(compiled.sources, &compiled.model.name)
        .unwrap_or_else(|error| panic!("{error}"));
    assert!(
        stored.model == compiled.model,
        "{} differs once stored",
        compiled.model.name
    );
    compiled.model
}

#[track_caller]
fn model(text: &str) -> Model {
    checked(compile_text("test.exp", text).unwrap_or_else(|error| panic!("{error}")))
}

#[track_caller]
fn error(text: &str) -> String {
    compile_text("test.exp", text)
        .map(|compiled| compiled.model.name)
        .unwrap_err()
        .to_string()
}

fn schema(name: &str, body: &str) -> String {
    format!("SCHEMA {name};\n{body}\nEND_SCHEMA;\n")
}

fn entity_names(model: &Model) -> Vec<&str> {
    model
        .entities
        .iter()
        .map(|entity| entity.name.as_str())
        .collect()
}

fn names<'a>(model: &'a Model, ids: &[EntityId]) -> Vec<&'a str> {
    ids.iter().map(|&id| model[id].name.as_str()).collect()
}

fn qualified(model: &Model, id: AttributeId) -> String {
    format!("{}.{}", model[id.entity].name, model[id].name)
}

/// The members of a select, the items of an enumeration, or what an alias stands for.
fn definition(model: &Model, name: &str) -> Vec<String> {
    match &model[model.type_named(name).unwrap()].definition {
        Definition::Alias(ty) => vec![model.display(ty).to_string()],
        Definition::Enumeration(enumeration) => enumeration.items.clone(),
        Definition::Select(select) => select
            .members
            .iter()
            .map(|&member| model.display(&Type::Named(member)).to_string())
            .collect(),
    }
}
