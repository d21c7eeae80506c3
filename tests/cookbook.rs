//! Runs each entry of docs/cookbook.md, and compares its output with the one shown there.

mod common;

use common::{Scratch, keep_fresh, project};

const PAGE: &str = "docs/cookbook.md";

/// The arguments of a line that calls `stepdb`, with the samples found from any folder.
fn arguments(line: &str) -> Vec<String> {
    let argument = |word: &str| match word.starts_with("samples/") {
        true => project(word),
        false => word.to_owned(),
    };
    let pieces = line.strip_prefix("stepdb ").unwrap().split('"');
    let words = pieces
        .enumerate()
        .flat_map(|(index, piece)| match index % 2 {
            0 => piece.split_whitespace().collect(),
            _ => vec![piece],
        });
    words.map(argument).collect()
}

#[test]
fn every_question_gets_the_answer_shown() {
    let scratch = Scratch::new();
    let page = std::fs::read_to_string(project(PAGE)).unwrap();
    let mut pieces: Vec<_> = page.split("```").map(str::to_owned).collect();
    let (mut database, mut output, mut answers) = (String::new(), String::new(), 0);
    for block in pieces.iter_mut().skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            // `check` fails when it finds something, so only the output of a command tells.
            ("sh", script) => {
                for arguments in script.lines().map(arguments) {
                    let printed = scratch.attempt(&arguments);
                    output = String::from_utf8([printed.stdout, printed.stderr].concat()).unwrap();
                    assert!(!output.contains("error:"), "{output}");
                    database.clone_from(&arguments[1]);
                }
            }
            ("sql", query) => output = scratch.run(&["query", &database, query]),
            ("text", _) => {
                assert!(
                    !output.is_empty() && !output.ends_with("-\n"),
                    "answer {answers} is empty"
                );
                *block = format!("text\n{}", std::mem::take(&mut output));
                answers += 1;
            }
            _ => {}
        }
    }
    assert_eq!(answers, page.matches("\n### ").count());
    keep_fresh(PAGE, &pieces.join("```"));
}
