//! Kills, full disks, rival processes and slips of the hand, with real processes.

#![cfg(unix)]

mod common;

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Output, Stdio};
use std::sync::{LazyLock, mpsc};
use std::time::Duration;

use serde_json::{Value as Json, json};
use stepdb::{Import, Schema};

use common::{DB, Scratch, part21, schema};

const TAGS: usize = 200;

/// Each row of a link table holds its target's type, so this name makes a small file many pages.
static LONG_NAME: LazyLock<String> = LazyLock::new(|| "n".repeat(900));

/// Its rows outgrow SQLite's cache, so that pages reach the disk long before the commit.
static BIG: LazyLock<String> = LazyLock::new(|| {
    let links = ["#1"; 110].join(",");
    let tags = (2..=TAGS).map(|number| format!("#{number}=TAG('{number:-<999}',({links}));\n"));
    part21(&format!(
        "#1={}('',$);{}",
        *LONG_NAME,
        tags.collect::<String>()
    ))
});

fn tags() -> String {
    schema(&format!(
        "ENTITY tag; text : STRING; next : OPTIONAL BAG OF tag; END_ENTITY;
         ENTITY {} SUBTYPE OF (tag); END_ENTITY;",
        *LONG_NAME
    ))
}

const JOURNAL: &str = "test.db-journal";

const IMPORT: [&str; 7] = [
    "import",
    DB,
    "small.stp",
    "big.stp",
    "--schema",
    "schema.exp",
    "--replace",
];

fn folder() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("schema.exp", tags());
    scratch.write("small.stp", part21("#1=TAG('small',$);"));
    scratch
}

fn import(file: &str) -> [&str; 5] {
    ["import", DB, file, "--schema", "schema.exp"]
}

/// A folder in which [`IMPORT`] creates the database, adds to it, or replaces a file in it.
fn before_import(earlier: Option<&str>) -> Scratch {
    let scratch = folder();
    if let Some(name) = earlier {
        scratch.write(
            name,
            part21("#1=TAG('earlier',$);\n#2=TAG('earlier',(#1));"),
        );
        scratch.run(&import(name));
    }
    scratch.write("big.stp", &*BIG);
    scratch
}

const EARLIER: [Option<&str>; 3] = [None, Some("other.stp"), Some("big.stp")];

/// Each file with its number of instances, once the database has proved sound and the files whole.
#[track_caller]
fn files(scratch: &Scratch) -> Json {
    if !scratch.path(DB).exists() {
        return json!([]);
    }
    assert_eq!(scratch.rows("PRAGMA integrity_check"), json!([["ok"]]));
    if scratch.rows("SELECT name FROM sqlite_schema") == json!([]) {
        return json!([]);
    }
    let counts = "SELECT sum(instances) - (SELECT count(*) FROM tag), sum(instances) - (SELECT count(*) FROM _instance) FROM _file";
    assert_eq!(scratch.rows(counts), json!([[0, 0]]));
    scratch.rows("SELECT name, instances FROM _file ORDER BY name")
}

fn after_import(earlier: Option<&str>) -> Json {
    match earlier {
        Some("other.stp") => json!([["big.stp", TAGS], ["other.stp", 2], ["small.stp", 1]]),
        _ => json!([["big.stp", TAGS], ["small.stp", 1]]),
    }
}

fn spawn(scratch: &Scratch, args: &[&str]) -> Child {
    scratch
        .command(args)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Waits until `has_happened`, or the process ends. Returns whether it still runs.
fn wait_until(child: &mut Child, has_happened: impl Fn() -> bool) -> bool {
    while child.try_wait().unwrap().is_none() {
        if has_happened() {
            return true;
        }
        std::thread::sleep(Duration::from_micros(200));
    }
    false
}

fn size(scratch: &Scratch, name: &str) -> Option<u64> {
    scratch.path(name).metadata().ok().map(|file| file.len())
}

#[track_caller]
fn succeeded(child: Child) -> String {
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The moments are those at which a file reaches a size: from the first lock to the last page.
fn assert_survives_signals(earlier: Option<&str>) {
    let scratch = before_import(earlier);
    let before = files(&scratch);
    let moments = [
        (DB, 0, "KILL"),
        (JOURNAL, 0, "INT"),
        (JOURNAL, 512, "KILL"),
        (DB, 1 << 20, "INT"),
        (DB, 3 << 20, "KILL"),
        (DB, 12 << 20, "KILL"),
        (DB, 20 << 20, "INT"),
    ];
    let mut interruptions = 0;
    for (name, bytes, signal) in moments {
        let mut child = spawn(&scratch, &IMPORT);
        // A shell that is ready and waiting sends the signal with the least delay.
        let script = format!("read _ && kill -{signal} {}", child.id());
        let mut sender = Command::new("sh")
            .args(["-c", &script])
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        if wait_until(&mut child, || size(&scratch, name) >= Some(bytes)) {
            std::io::Write::write_all(sender.stdin.as_mut().unwrap(), b"\n").unwrap();
        }
        sender.wait().unwrap();
        child.wait().unwrap();

        // Reading a copy leaves the real journal for the next run to find.
        let copy = Scratch::new();
        for name in [DB, JOURNAL]
            .into_iter()
            .filter(|name| scratch.path(name).exists())
        {
            fs::copy(scratch.path(name), copy.path(name)).unwrap();
        }
        let found = files(&copy);
        assert!(
            found == before || found == after_import(earlier),
            "{name} at {bytes}: {found}"
        );
        interruptions += usize::from(found == before);
        if bytes >= 1 << 20 && scratch.path(DB).exists() {
            // Or the next moment would be over before its run began.
            let count = scratch.attempt(&["query", DB, "SELECT count(*) FROM _file"]);
            assert_eq!(count.status.success(), found != json!([]));
        }
    }
    assert!(interruptions > 0);
    scratch.run(&IMPORT);
    assert_eq!(files(&scratch), after_import(earlier));
}

#[test]
fn a_signal_leaves_a_new_database_empty_or_whole() {
    assert_survives_signals(EARLIER[0]);
}

#[test]
fn a_signal_leaves_an_existing_database_with_whole_files() {
    assert_survives_signals(EARLIER[1]);
}

#[test]
fn a_signal_leaves_a_replaced_file_as_it_was_or_whole() {
    assert_survives_signals(EARLIER[2]);
}

/// Runs with a limit on the size of files, in blocks of 512 bytes, past which writes fail.
fn with_full_disk(scratch: &Scratch, blocks: u32, args: &[&str]) -> Output {
    let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\"");
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, "sh", env!("CARGO_BIN_EXE_stepdb")])
        .args(args);
    shell.current_dir(scratch.path("")).output().unwrap()
}

fn listing(scratch: &Scratch) -> Vec<std::ffi::OsString> {
    let mut names: Vec<_> = fs::read_dir(scratch.path(""))
        .unwrap()
        .map(|entry| entry.unwrap().file_name())
        .collect();
    names.sort();
    names
}

#[test]
fn a_full_disk_fails_an_import_and_changes_nothing() {
    for earlier in EARLIER {
        let scratch = before_import(earlier);
        let (before, names) = (files(&scratch), listing(&scratch));
        for blocks in [0, 40, 2000, 30_000] {
            let output = with_full_disk(&scratch, blocks, &IMPORT);
            let stderr = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.code() == Some(1) && stderr.contains("disk"),
                "{blocks}: {stderr}"
            );
            assert_eq!(files(&scratch), before, "{blocks}");
            assert_eq!(listing(&scratch), names, "{blocks}");
        }
        scratch.run(&IMPORT);
        assert_eq!(files(&scratch), after_import(earlier));
    }
}

#[test]
fn a_full_disk_fails_an_export_or_a_removal_and_spares_what_was_there() {
    let scratch = folder();
    scratch.write(
        "long.stp",
        part21(&format!("#1=TAG('{}',$);", "x".repeat(300_000))),
    );
    scratch.run(&import("long.stp"));
    let output = scratch.write("out.stp", "old");
    let names = listing(&scratch);
    for args in [
        &["export", DB, "-o", "out.stp"][..],
        &["export", DB, "-o", "new.stp"],
        &["remove", DB, "long.stp"],
    ] {
        assert_eq!(
            with_full_disk(&scratch, 8, args).status.code(),
            Some(1),
            "{args:?}"
        );
        assert_eq!(files(&scratch), json!([["long.stp", 1]]));
        assert_eq!(listing(&scratch), names);
    }
    assert_eq!(fs::read_to_string(output).unwrap(), "old");
}

#[test]
fn writers_that_start_together_all_get_their_files_in() {
    for _ in 0..5 {
        let scratch = folder();
        let names = ["a.stp", "b.stp", "a.stp", "c.stp"];
        for name in names {
            scratch.write(name, part21("#1=TAG('a',$);"));
        }
        for child in names.map(|name| spawn(&scratch, &import(name))) {
            succeeded(child);
        }
        assert_eq!(
            files(&scratch),
            json!([["a.stp", 1], ["b.stp", 1], ["c.stp", 1]])
        );
    }
}

/// Starts `args` while an import of `file` holds its lock, and gives their output once it is over.
fn during_import(scratch: &Scratch, file: &str, args: &[&str]) -> String {
    let (sender, receiver) = mpsc::channel();
    let mut is_first = true;
    let start_rival = |_, _| {
        if std::mem::take(&mut is_first) {
            let mut child = spawn(scratch, args);
            // Where there is no such folder to look in, the rival may come a little later.
            let (descriptors, database) = (
                format!("/proc/{}/fd", child.id()),
                scratch.path(DB).canonicalize().unwrap(),
            );
            let is_database = |entry: fs::DirEntry| {
                fs::read_link(entry.path()).is_ok_and(|path| path == database)
            };
            wait_until(&mut child, || {
                fs::read_dir(&descriptors).map_or(true, |open| open.flatten().any(is_database))
            });
            sender.send(child).unwrap();
        }
    };
    let schema = Schema::parse("schema.exp", &tags()).unwrap();
    Import::new(scratch.path(DB))
        .schema(schema)
        .path(scratch.path(file))
        .on_progress(start_rival)
        .run()
        .unwrap();
    succeeded(receiver.recv().unwrap())
}

#[test]
fn a_second_writer_waits_its_turn() {
    let scratch = before_import(Some("other.stp"));
    during_import(&scratch, "small.stp", &["remove", DB, "small.stp"]);
    assert_eq!(files(&scratch), json!([["other.stp", 2]]));
}

#[test]
fn a_writer_that_waits_says_so() {
    use std::io::{BufRead, BufReader};

    let scratch = before_import(Some("other.stp"));
    let rival = scratch.connect();
    rival.execute_batch("BEGIN IMMEDIATE").unwrap();
    let mut child = spawn(&scratch, &["remove", DB, "other.stp"]);
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(
        notes
            .next()
            .unwrap()
            .unwrap()
            .starts_with("waiting for another program")
    );
    rival.execute_batch("COMMIT").unwrap();
    assert!(notes.next().unwrap().unwrap().starts_with("removed"));
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_failure_inside_sqlite_has_its_code() {
    let scratch = before_import(Some("other.stp"));
    let guard = "CREATE TRIGGER keep BEFORE DELETE ON tag BEGIN SELECT RAISE(ABORT, 'kept'); END";
    scratch.connect().execute_batch(guard).unwrap();
    let mut database = stepdb::Database::open(scratch.path(DB)).unwrap();
    let Err(stepdb::Error::Sqlite(error)) = database.remove("other.stp") else {
        panic!("the trigger did not stop the removal");
    };
    assert_eq!(
        (error.code(), error.extended_code()),
        (Some(19), Some(1811))
    );
}

#[test]
fn a_writer_creates_the_database_anew_if_the_one_that_it_waited_for_gave_up() {
    let scratch = folder();
    scratch.write("empty.stp", "");
    during_import(&scratch, "empty.stp", &import("small.stp"));
    assert_eq!(files(&scratch), json!([["small.stp", 1]]));
}

const COUNT: [&str; 5] = [
    "query",
    DB,
    "SELECT count(*) AS n FROM tag",
    "--format",
    "csv",
];

#[test]
fn a_reader_waits_for_a_database_that_is_being_created() {
    assert_eq!(during_import(&folder(), "small.stp", &COUNT), "n\n1\n");
}

#[test]
fn readers_see_all_of_an_import_or_none() {
    let scratch = before_import(Some("other.stp"));
    let mut writer = spawn(&scratch, &IMPORT);
    let mut readers = Vec::new();
    for (name, bytes) in [(JOURNAL, 0), (DB, 1 << 20), (DB, 12 << 20)] {
        wait_until(&mut writer, || size(&scratch, name) >= Some(bytes));
        readers.push(spawn(&scratch, &COUNT));
    }
    succeeded(writer);
    for count in readers.into_iter().map(succeeded) {
        assert!(
            count == "n\n2\n" || count == format!("n\n{}\n", TAGS + 3),
            "{count}"
        );
    }
}

#[test]
fn a_writer_waits_for_an_export_that_is_under_way() {
    let scratch = folder();
    let file = part21(
        &Vec::from_iter((1..9000).map(|number| format!("#{number}=TAG('{number:-<60}',$);")))
            .join("\n"),
    );
    scratch.write("long.stp", &file);
    scratch.run(&import("long.stp"));
    let mut reader = spawn(&scratch, &["export", DB, "-o", "-"]);
    let mut exported = BufReader::new(reader.stdout.take().unwrap());
    exported.fill_buf().unwrap();
    let mut writer = spawn(&scratch, &["remove", DB, "long.stp"]);
    assert!(wait_until(&mut writer, || scratch.path(JOURNAL).exists()));
    assert!(std::io::read_to_string(exported).unwrap() == file);
    succeeded(reader);
    succeeded(writer);
}

#[test]
fn no_output_overwrites_an_input_or_a_database() {
    let scratch = folder();
    scratch.run(&import("small.stp"));
    symlink(DB, scratch.path("to-db")).unwrap();
    symlink("small.stp", scratch.path("to-input")).unwrap();
    symlink(".", scratch.path("here")).unwrap();
    fs::hard_link(scratch.path(DB), scratch.path("hard-db")).unwrap();
    fs::hard_link(scratch.path("small.stp"), scratch.path("hard-input")).unwrap();
    fs::copy(scratch.path(DB), scratch.path("other.db")).unwrap();
    scratch
        .connect()
        .execute_batch("UPDATE tag SET text = 'edited'")
        .unwrap();
    let contents = || {
        [DB, "other.db", "small.stp", "schema.exp"]
            .map(|name| fs::read(scratch.path(name)).unwrap())
    };
    let before = contents();
    for database in [DB, "to-db"] {
        for output in [
            DB,
            "to-db",
            "hard-db",
            "here/test.db",
            JOURNAL,
            "other.db",
            "small.stp",
            "to-input",
            "here/./small.stp",
            "schema.exp",
        ] {
            assert!(
                scratch
                    .fail(&["export", database, "-o", output])
                    .contains("refusing to overwrite"),
                "{output}"
            );
        }
    }
    scratch.run(&["export", DB, "-o", "hard-input"]);
    assert!(contents() == before);
}

#[test]
fn an_input_is_guarded_after_a_move_and_can_be_restored_after_its_loss() {
    let scratch = folder();
    scratch.run(&import("small.stp"));
    fs::create_dir(scratch.path("moved")).unwrap();
    fs::rename(scratch.path("small.stp"), scratch.path("moved/small.stp")).unwrap();
    assert!(
        scratch
            .fail(&["export", DB, "-o", "moved/small.stp"])
            .contains("an imported file")
    );
    scratch.run(&["export", DB, "-o", "small.stp"]);
    assert_eq!(
        fs::read(scratch.path("small.stp")).unwrap(),
        fs::read(scratch.path("moved/small.stp")).unwrap()
    );
}

#[test]
fn an_earlier_output_is_replaced_and_keeps_its_permissions() {
    let scratch = folder();
    scratch.run(&import("small.stp"));
    let output = scratch.write("out.stp", "old");
    fs::set_permissions(&output, fs::Permissions::from_mode(0o600)).unwrap();
    scratch.run(&["export", DB, "-o", "out.stp"]);
    assert!(fs::read_to_string(&output).unwrap().contains("'small'"));
    assert_eq!(
        output.metadata().unwrap().permissions().mode() & 0o777,
        0o600
    );
}

#[track_caller]
fn assert_left_alone(scratch: &Scratch, cause: &str) {
    let (before, names) = (fs::read(scratch.path(DB)).unwrap(), listing(scratch));
    let commands: [&[&str]; 7] = [
        &import("small.stp"),
        &["init", DB, "--schema", "schema.exp"],
        &["migrate", DB, "--to", "schema.exp"],
        &["remove", DB, "small.stp"],
        &["export", DB, "-o", "out.stp"],
        &["check", DB],
        &COUNT,
    ];
    for args in commands {
        let stderr = scratch.fail(args);
        assert!(stderr.contains(cause), "{args:?}: {stderr}");
        assert!(fs::read(scratch.path(DB)).unwrap() == before, "{args:?}");
        assert_eq!(listing(scratch), names, "{args:?}");
    }
}

#[test]
fn another_programs_file_is_left_byte_for_byte() {
    for text in ["x", "a letter\n"] {
        let scratch = folder();
        scratch.write(DB, text);
        assert_left_alone(&scratch, "not a SQLite file");
    }
    for (mode, keeps_log) in [("DELETE", false), ("WAL", false), ("WAL", true)] {
        let scratch = folder();
        let connection = scratch.connect();
        connection
            .set_db_config(
                rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE,
                keeps_log,
            )
            .unwrap();
        connection
            .execute_batch(&format!(
                "PRAGMA journal_mode = {mode}; CREATE TABLE tag (text)"
            ))
            .unwrap();
        drop(connection);
        assert_left_alone(&scratch, "another program's");
    }
}

#[test]
fn a_database_of_a_newer_release_is_left_byte_for_byte() {
    let scratch = folder();
    scratch.run(&import("small.stp"));
    scratch
        .connect()
        .pragma_update(None, "user_version", 999)
        .unwrap();
    assert_left_alone(&scratch, "newer release");
}
