//! Runs each query in docs/cookbook.md, and compares its output with the one shown there.

mod common;

use common::{DB, Scratch, corpus, project};

/// The contents of each fenced block in this language.
fn blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = text.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// Imports the samples that the section's commands name, then asks its questions.
fn check(heading: &str, schema: &str) {
    let page = std::fs::read_to_string(project("docs/cookbook.md")).unwrap();
    let section = page
        .split("\n## ")
        .find(|section| section.starts_with(heading))
        .unwrap();
    let scratch = Scratch::new();
    for sample in blocks(section, "sh")[0]
        .split_whitespace()
        .filter(|word| word.starts_with("samples/"))
    {
        scratch.run(&["import", DB, &project(sample), "--schema", schema]);
    }
    let (queries, answers) = (blocks(section, "sql"), blocks(section, "text"));
    let questions = section.matches("\n### ").count();
    assert!(questions > 0 && queries.len() == questions && answers.len() == questions);
    for (query, answer) in queries.into_iter().zip(answers) {
        assert_eq!(scratch.run(&["query", DB, query]), answer, "{query}");
    }
}

#[test]
fn questions_about_parts_get_the_answers_shown() {
    check("Parts and assemblies", "core");
}

#[test]
fn questions_about_buildings_get_the_answers_shown() {
    if let Some(schema) = corpus("schemas/long/ifc4.exp") {
        check("Buildings", &schema);
    }
}
