//! What the repository holds of the command's own output: `generated_sql/` and parts of the docs.
//!
//! `STEPDB_REFRESH=1 cargo test --test generated` writes it all again.

mod common;

use common::{MODULES, Scratch, keep_fresh, project};

#[test]
fn the_sql_of_the_five_modules_is_fresh() {
    let scratch = Scratch::new();
    for (module, _) in MODULES {
        for command in ["ddl", "loaders"] {
            keep_fresh(
                &format!("generated_sql/{module}.{command}.sql"),
                &scratch.run(&[command, module]),
            );
        }
    }
}

#[test]
fn the_reference_has_the_help_of_every_command() {
    let page = std::fs::read_to_string(project("docs/commands.md")).unwrap();
    let mut fresh = page.split("\n## stepdb").next().unwrap().to_owned();
    add_help(&Scratch::new(), &[], &mut fresh);
    keep_fresh("docs/commands.md", &fresh);
}

fn add_help(scratch: &Scratch, command: &[&str], page: &mut String) {
    let help = scratch.run(&[command, &["-h"]].concat());
    assert!(help.contains("\nExample"), "{command:?} has no example");
    *page += &format!(
        "\n## {}\n\n```text\n{help}```\n",
        [&["stepdb"], command].concat().join(" ")
    );
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    for name in listed.filter_map(|line| line[2..].split(' ').next()) {
        if !["", "help"].contains(&name) {
            add_help(scratch, &[command, &[name]].concat(), page);
        }
    }
}

/// Runs each `sh` block that has its output in the very next block. A page shares one folder.
#[cfg(unix)]
fn follow(path: &str) {
    let scratch = Scratch::new();
    for folder in ["samples", "schemas"] {
        std::os::unix::fs::symlink(project(folder), scratch.path(folder)).unwrap();
    }
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_stepdb"))
        .parent()
        .unwrap();
    let page = std::fs::read_to_string(project(path)).unwrap();
    let mut pieces: Vec<_> = page.split("```").map(str::to_owned).collect();
    let mut scripts = 0;
    for at in (3..pieces.len()).step_by(2) {
        let (language, _) = pieces[at].split_once('\n').unwrap();
        let shows_output = ["text", "mermaid"].contains(&language) && pieces[at - 1] == "\n\n";
        if let Some(script) = pieces[at - 2].strip_prefix("sh\n").filter(|_| shows_output) {
            let output = std::process::Command::new("sh")
                .args(["-ec", &format!("exec 2>&1; PATH=\"$0:$PATH\"\n{script}")])
                .arg(binaries)
                .current_dir(scratch.path(""))
                .env("STEPDB_HOME", scratch.path("home"))
                .output()
                .unwrap();
            let printed = String::from_utf8(output.stdout).unwrap();
            assert!(output.status.success(), "{script}{printed}");
            pieces[at] = format!("{language}\n{printed}");
            scripts += 1;
        }
    }
    assert!(scripts > 0);
    keep_fresh(path, &pieces.join("```"));
}

#[cfg(unix)]
#[test]
fn the_commands_in_the_docs_print_what_is_shown() {
    for page in [
        "README.md",
        "docs/compare.md",
        "docs/mapping.md",
        "docs/migrations.md",
        "docs/modules.md",
        "docs/real-files.md",
        "docs/rules.md",
    ] {
        follow(page);
    }
}
