//! Living with many files in one database.

mod common;

use serde_json::{Value as Json, json};

use common::{DB, Scratch, part21, schema};

const DECLARATIONS: &str =
    "ENTITY tag; text : STRING; END_ENTITY; ENTITY kit; tags : LIST OF tag; END_ENTITY;";

/// A file with rows in every kind of table.
fn file(text: &str) -> String {
    part21(&format!(
        "#1=TAG('{text}');\n#2=KIT((#1,#7));\nENDSEC;DATA;\n#3=ODD(1);\n#3=ODD(2);"
    ))
}

fn prepared() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("schema.exp", schema(DECLARATIONS));
    scratch.run(&["init", DB, "--schema", "schema.exp"]);
    scratch
}

fn with_files(names: &[&str]) -> Scratch {
    let scratch = prepared();
    for name in names {
        scratch.write(name, file(name));
        scratch.run(&["import", DB, name]);
    }
    scratch
}

fn texts(scratch: &Scratch) -> Json {
    scratch.rows("SELECT text FROM tag ORDER BY text")
}

fn bytes(scratch: &Scratch) -> Vec<u8> {
    std::fs::read(scratch.path(DB)).unwrap()
}

fn row_counts(scratch: &Scratch) -> Vec<Json> {
    let tables = [
        "tag",
        "kit",
        "kit__tags",
        "_instance",
        "_aside",
        "_problem",
        "_fragment",
        "_section",
        "_file",
    ];
    tables
        .map(|table| scratch.rows(&format!("SELECT count(*) FROM {table}")))
        .into()
}

#[test]
fn the_same_path_and_content_changes_nothing_however_it_is_spelled() {
    let scratch = with_files(&["in/a.stp"]);
    let before = bytes(&scratch);
    let absolute = scratch.path("in/a.stp");
    for path in [
        "in/a.stp",
        "./in/../in/a.stp",
        "in",
        absolute.to_str().unwrap(),
    ] {
        let output = scratch.attempt(&["import", DB, path]);
        assert!(output.status.success());
        assert!(
            String::from_utf8(output.stderr)
                .unwrap()
                .contains("1 already imported")
        );
    }
    scratch.run(&["import", DB, "in", "--replace"]);
    assert!(bytes(&scratch) == before);
}

#[test]
fn a_file_named_twice_goes_in_once() {
    let scratch = prepared();
    scratch.write("in/a.stp", file("a"));
    scratch.run(&["import", DB, "in/a.stp", "in"]);
    assert_eq!(texts(&scratch), json!([["a"]]));
}

#[test]
fn changed_content_needs_replace() {
    let scratch = with_files(&["a.stp", "b.stp"]);
    let (before, counts) = (bytes(&scratch), row_counts(&scratch));
    for name in ["a.stp", "b.stp"] {
        scratch.write(name, file(&format!("new {name}")));
        assert!(scratch.fail(&["import", DB, name]).contains("--replace"));
    }
    assert!(bytes(&scratch) == before);
    scratch.run(&["import", DB, "a.stp", "b.stp", "--replace"]);
    assert_eq!(texts(&scratch), json!([["new a.stp"], ["new b.stp"]]));
    assert_eq!(row_counts(&scratch), counts);
}

#[test]
fn a_replacement_may_outgrow_the_ids_that_its_file_had() {
    let scratch = with_files(&["a.stp", "b.stp"]);
    let (other, grown) = (
        scratch.run(&["export", DB, "--file", "b.stp", "-o", "-"]),
        part21("#1000001=TAG('grown');"),
    );
    scratch.write("a.stp", &grown);
    scratch.run(&["import", DB, "a.stp", "--replace"]);
    assert_eq!(
        scratch.run(&["export", DB, "--file", "a.stp", "-o", "-"]),
        grown
    );
    assert_eq!(
        scratch.run(&["export", DB, "--file", "b.stp", "-o", "-"]),
        other
    );
}

#[test]
fn a_replacement_that_fails_midway_leaves_the_earlier_import() {
    let scratch = with_files(&["a.stp"]);
    let before = scratch.run(&["export", DB, "-o", "-"]);
    let tags: String = (1..20_000)
        .map(|number| format!("#{number}=TAG('new');\n"))
        .collect();
    scratch.write(
        "a.stp",
        part21(&format!("{tags}#0=KIT({});", "(".repeat(99))),
    );
    scratch.write("b.stp", file("b"));
    assert!(
        scratch
            .fail(&["import", DB, "a.stp", "b.stp", "--replace"])
            .contains("nested deeper")
    );
    assert_eq!(texts(&scratch), json!([["a.stp"], ["b"]]));
    assert_eq!(
        scratch.run(&["export", DB, "--file", "a.stp", "-o", "-"]),
        before
    );
}

#[test]
fn remove_takes_out_every_row_of_one_file() {
    let scratch = with_files(&["a.stp", "b.stp", "c.stp"]);
    scratch.run(&["remove", DB, "b.stp"]);
    scratch.run(&["remove", DB, "a.stp"]);
    assert_eq!(texts(&scratch), json!([["c.stp"]]));
    assert_eq!(row_counts(&scratch), row_counts(&with_files(&["c.stp"])));
    assert!(
        scratch
            .fail(&["remove", DB, "c.step"])
            .contains("did you mean c.stp?")
    );

    scratch.run(&["remove", DB, "c.stp"]);
    assert_eq!(row_counts(&scratch), vec![json!([[0]]); 9]);
    scratch.run(&["import", DB, "b.stp"]);
    assert_eq!(scratch.rows("SELECT * FROM tag"), json!([[1, "b.stp"]]));
}

#[test]
fn a_dangling_reference_never_leads_into_a_later_file() {
    let scratch = prepared();
    scratch.write("a.stp", part21("#1=KIT((#1000001,#2000001));"));
    scratch.write("b.stp", file("b"));
    scratch.run(&["import", DB, "a.stp", "b.stp"]);
    assert_eq!(
        scratch.rows(
            "SELECT count(*) FROM kit__tags AS link JOIN tag ON tag._id = target WHERE link._id = 1"
        ),
        json!([[0]])
    );
}

#[test]
fn in_a_folder_a_bad_file_is_named_and_skipped() {
    let scratch = Scratch::new();
    scratch.write("schema.exp", schema(DECLARATIONS));
    scratch.write("in/0 empty.stp", "");
    scratch.write("in/a.STEP", file("a"));
    scratch.write("in/b cut.stp", &file("b")[..150]);
    scratch.write("in/deep/er/c.stp.3", file("c"));
    scratch.write("in/drawing.pdf", "%PDF");
    scratch.write("in/.git/d.stp", file("hidden"));
    let stderr = scratch.fail(&["import", DB, "in", "--schema", "schema.exp"]);
    let errors: Vec<_> = stderr
        .lines()
        .filter(|line| line.starts_with("error: "))
        .collect();
    assert!(
        matches!(errors[..], [empty, cut] if empty.contains("0 empty.stp") && cut.contains("b cut.stp")),
        "{stderr}"
    );
    assert!(
        stderr.contains("2 files") && stderr.contains("2 skipped"),
        "{stderr}"
    );
    assert_eq!(texts(&scratch), json!([["a"], ["c"]]));
}

#[test]
fn a_folder_with_nothing_to_import_is_an_error() {
    let scratch = prepared();
    scratch.write("in/drawing.pdf", "%PDF");
    assert!(
        scratch
            .fail(&["import", DB, "in"])
            .contains("no STEP or IFC files")
    );
}

#[test]
fn a_file_of_another_schema_is_skipped_unless_the_user_insists() {
    let scratch = prepared();
    scratch.write("a.ifc", file("a").replace("'TEST'", "'IFC4'"));
    assert!(
        scratch
            .fail(&["import", DB, "a.ifc"])
            .contains("a.ifc declares IFC4")
    );
    scratch.run(&["import", DB, "a.ifc", "--schema", "schema.exp"]);
    assert_eq!(texts(&scratch), json!([["a"]]));
}

#[test]
fn files_of_one_name_coexist_and_are_told_apart_by_their_paths() {
    let scratch = with_files(&["x/left/a.stp", "x/right/a.stp"]);
    assert_eq!(
        scratch.rows("SELECT file FROM report_files"),
        json!([["a.stp"], ["a.stp"]])
    );
    for args in [&["remove", DB, "a.stp"][..], &["export", DB, "-o", "-"]] {
        let stderr = scratch.fail(args);
        assert!(
            stderr.contains("left") && stderr.contains("right"),
            "{stderr}"
        );
    }
    scratch.run(&["remove", DB, "left/a.stp"]);
    assert_eq!(texts(&scratch), json!([["x/right/a.stp"]]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_may_hold_links_loops_and_names_that_are_not_unicode() {
    use std::os::unix::{ffi::OsStrExt, fs::symlink};

    let scratch = prepared();
    let folder = scratch.write("in/a.stp", file("a")).with_file_name("");
    symlink(&folder, folder.join("loop")).unwrap();
    symlink(scratch.write("elsewhere", file("b")), folder.join("b.stp")).unwrap();
    symlink("nowhere", folder.join("broken.stp")).unwrap();
    let odd = [b"\xE4.stp", b"\xF6.stp"].map(|name| folder.join(std::ffi::OsStr::from_bytes(name)));
    for path in &odd {
        std::fs::write(path, file("odd")).unwrap();
    }
    assert!(scratch.fail(&["import", DB, "in"]).contains("broken.stp"));
    assert_eq!(texts(&scratch), json!([["a"], ["b"], ["odd"], ["odd"]]));

    let export = scratch
        .command(&["export", DB, "--file", "a.stp", "-o"])
        .arg(&odd[0])
        .output();
    assert_eq!(export.unwrap().status.code(), Some(1));
}

/// Tags numbered from 1, with some gaps.
fn tags(count: usize) -> Vec<String> {
    let numbers = (1..=count).filter(|number| number % 97 > 2);
    numbers
        .map(|number| format!("#{number}=TAG('{number:->30}');"))
        .collect()
}

#[test]
fn instances_keep_their_ids_and_lines_in_whatever_order_they_stand() {
    let sorted = tags(20_000);
    let mut shuffled = sorted.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled[5000..]);
    let scratch = Scratch::new();
    scratch.import(DECLARATIONS, &shuffled.join("\n"));
    assert!(scratch.exported() == sorted.join("\n"));
    let lines = scratch.rows("SELECT printf('#%d=TAG(%Q);', _id, text) FROM tag JOIN _instance USING (_id) ORDER BY line");
    assert!(lines == Json::from_iter(shuffled.iter().map(|line| json!([line]))));
}

#[test]
fn an_instance_out_of_order_overtakes_neither_its_namesake_nor_its_section() {
    let scratch = Scratch::new();
    scratch.import(
        DECLARATIONS,
        "#9=TAG('');\n#1=(TAG('first'));\n#1=TAG('second');\nENDSEC;DATA;\n#2=TAG('later');",
    );
    assert_eq!(
        scratch.rows("SELECT text, section FROM tag LEFT JOIN _section USING (_id) WHERE _id < 9"),
        json!([["first", null], ["later", 1]])
    );
}

#[test]
fn small_and_large_files_mix_in_one_command() {
    let scratch = prepared();
    let contents = [200, 20_000, 3000, 200, 3000].map(|count| tags(count).join("\n"));
    for (index, content) in contents.iter().enumerate() {
        scratch.write(&format!("in/{index}.stp"), part21(content));
    }
    scratch.write("in/3_cut.stp", &file("cut")[..150]);
    scratch.fail(&["import", DB, "in"]);
    for (index, content) in contents.iter().enumerate() {
        let exported = scratch.run(&["export", DB, "--file", &format!("{index}.stp"), "-o", "-"]);
        assert!(common::data_section(&exported) == *content, "{index}");
    }
}

#[test]
fn a_users_triggers_and_unique_indexes_apply_to_an_import() {
    let scratch = prepared();
    let own = "CREATE TABLE seen (hundred INTEGER PRIMARY KEY);
               CREATE TRIGGER note BEFORE INSERT ON tag BEGIN INSERT OR IGNORE INTO seen VALUES (NEW._id / 100); END;
               CREATE UNIQUE INDEX one_text ON tag (text)";
    scratch.connect().execute_batch(own).unwrap();
    scratch.write("a.stp", part21(&tags(9999).join("\n")));
    scratch.write(
        "b.stp",
        part21(&format!("#1=TAG('new');\n{}", tags(9).join("\n"))),
    );
    assert!(
        scratch
            .fail(&["import", DB, "a.stp", "b.stp"])
            .contains("b.stp: the database refuses it")
    );
    assert_eq!(
        scratch.rows(
            "SELECT count(*), max(hundred), (SELECT count(*) FROM tag WHERE text = 'new') FROM seen"
        ),
        json!([[100, 99, 0]])
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_export_leaves_no_file_for_good() {
    let scratch = prepared();
    scratch.write("a.stp", part21(&tags(20_000).join("\n")));
    scratch.run(&["import", DB, "a.stp"]);
    let folder = scratch.path("out");
    std::fs::create_dir(&folder).unwrap();
    let export = ["export", DB, "-o", "out/b.stp"];
    let mut child = scratch.command(&export).spawn().unwrap();
    let handles = format!("/proc/{}/fd", child.id());
    let is_writing = || {
        let mut open = std::fs::read_dir(&handles).into_iter().flatten().flatten();
        open.any(|handle| {
            handle
                .path()
                .read_link()
                .is_ok_and(|file| file.parent() == Some(&folder))
        })
    };
    while !is_writing() && child.try_wait().unwrap().is_none() {}
    child.kill().unwrap();
    child.wait().unwrap();

    // This is what a killed export leaves where a file cannot be without a name.
    scratch.write("out/.stepdb-aB3dE6.partial", "ISO-");
    scratch.write("out/.stepdb-config", "a user's own");
    scratch.run(&export);
    let mut names = Vec::from_iter(
        folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name()),
    );
    names.sort();
    assert_eq!(names, [".stepdb-config", "b.stp"]);
}
