//! How cost grows with the size of a file, of a folder, of a database and of a schema.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::inputs;
use crate::measure::{Bench, instances, medians, memory, seconds};

/// Short commands vary more, and cost little to repeat.
const SHORT_RUNS: usize = 31;

pub fn run(bench: &Bench, small: &Path, largest: u64) -> Result<()> {
    println!(
        "Workloads on copies of {}",
        small.file_name().unwrap_or_default().display()
    );
    let medium = inputs::repeated(bench, small, largest / 10)?;
    let large = inputs::repeated(bench, small, largest)?;
    let folder = inputs::copies(bench, small, 1000)?;
    let import =
        |database: &str, input: &Path| bench.stepdb(&[&"import", &bench.fresh(database), &input]);

    let peak = memory(import("large.db", &large))?;
    let [medium_time, large_time, folder_time] = medians(
        bench.runs,
        [
            &mut || seconds(import("medium.db", &medium)),
            &mut || seconds(import("large.db", &large)),
            &mut || seconds(import("folder.db", &folder)),
        ],
    )?;
    let each =
        |database: &str, time: f64| instances(&bench.path(database)).map(|count| time / count);
    let (medium_each, large_each, folder_each) = (
        each("medium.db", medium_time)?,
        each("large.db", large_time)?,
        each("folder.db", folder_time)?,
    );
    println!(
        "  {largest} MB: {large_time:.1} s, {peak:.0} MB of memory, {:.2} times the time per instance at {} MB",
        large_each / medium_each,
        largest / 10
    );
    println!(
        "  1,000 files: {folder_time:.2} s, {:.2} times the instances per second of one file",
        medium_each / folder_each
    );

    one_small_file(bench, small)?;
    one_row(bench)?;
    export(bench, medium_time)?;
    if let (Some(ap214), Some(ap242)) = (bench.published("ap214"), bench.published("ap242")) {
        large_schema(bench, small, &ap242)?;
        migration(bench, &medium, &ap214, &ap242)?;
    }
    Ok(())
}

fn one_small_file(bench: &Bench, small: &Path) -> Result<()> {
    let add = |database: &str| seconds(bench.stepdb(&[&"import", &bench.path(database), &small]));
    let remove =
        |database: &str| seconds(bench.stepdb(&[&"remove", &bench.path(database), &small]));
    // The empty database has its tables already, so that only the size differs.
    add("empty.db")?;
    remove("empty.db")?;
    let [add_large, remove_large, add_empty, remove_empty] = medians(
        SHORT_RUNS,
        [
            &mut || add("large.db"),
            &mut || remove("large.db"),
            &mut || add("empty.db"),
            &mut || remove("empty.db"),
        ],
    )?;
    println!(
        "  adding a file to the largest: {} on an empty database",
        beside(add_large, add_empty)
    );
    println!("  removing it: {}", beside(remove_large, remove_empty));
    Ok(())
}

fn one_row(bench: &Bench) -> Result<()> {
    let (database, sql) = (
        bench.path("large.db"),
        "SELECT * FROM v_cartesian_point WHERE _id = 100",
    );
    let stock = || {
        let mut command = Command::new("sqlite3");
        command.arg(&database).arg(sql);
        seconds(command)
    };
    if stock().is_ok() {
        let [ours, theirs] = medians(
            SHORT_RUNS,
            [
                &mut || seconds(bench.stepdb(&[&"query", &database, &sql])),
                &mut || stock(),
            ],
        )?;
        println!("  one row by _id: {} in sqlite3", beside(ours, theirs));
    }
    Ok(())
}

fn export(bench: &Bench, import_time: f64) -> Result<()> {
    let export = |database: &str| {
        bench.stepdb(&[
            &"export",
            &bench.path(database),
            &"-o",
            &bench.fresh("out.stp"),
        ])
    };
    let [time] = medians(bench.runs, [&mut || seconds(export("medium.db"))])?;
    let (medium, large) = (memory(export("medium.db"))?, memory(export("large.db"))?);
    println!(
        "  export: {} to import; {medium:.0} MB of memory, and {large:.0} MB for the largest",
        beside(time, import_time)
    );
    Ok(())
}

fn large_schema(bench: &Bench, small: &Path, ap242: &Path) -> Result<()> {
    let import = |schema: &Path| {
        seconds(bench.stepdb(&[
            &"import",
            &bench.fresh("small.db"),
            &small,
            &"--schema",
            &schema,
        ]))
    };
    let [large, core] = medians(
        SHORT_RUNS,
        [&mut || import(ap242), &mut || import("core".as_ref())],
    )?;
    println!(
        "  a small file under ap242: {} under core",
        beside(large, core)
    );
    Ok(())
}

fn migration(bench: &Bench, file: &Path, from: &Path, to: &Path) -> Result<()> {
    let import = || {
        seconds(bench.stepdb(&[
            &"import",
            &bench.fresh("migrated.db"),
            &file,
            &"--schema",
            &from,
        ]))
    };
    let migrate = || bench.stepdb(&[&"migrate", &bench.path("migrated.db"), &"--to", &to]);
    let [import_time, time] = medians(bench.runs, [&mut || import(), &mut || seconds(migrate())])?;
    import()?;
    println!(
        "  migration from ap214 to ap242: {} to import; {:.0} MB of memory",
        beside(time, import_time),
        memory(migrate())?
    );
    Ok(())
}

fn beside(time: f64, other: f64) -> String {
    format!(
        "{:.1} ms, {:.2} times the {:.1} ms",
        time * 1e3,
        time / other,
        other * 1e3
    )
}
