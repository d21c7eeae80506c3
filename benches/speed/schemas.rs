//! How the cost of creating tables grows with the number of entities.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::measure::{Bench, medians, seconds};

const SIZES: [usize; 2] = [500, 5000];

pub fn run(bench: &Bench) -> Result<()> {
    let file = bench.path("one.stp");
    let text = "ISO-10303-21;HEADER;FILE_SCHEMA(('LINKED'));ENDSEC;DATA;#1=E0('a',$,());ENDSEC;END-ISO-10303-21;";
    std::fs::write(&file, text)?;
    let init = |schema: &Path| {
        seconds(bench.stepdb(&[&"init", &bench.fresh("init.db"), &"--schema", &schema]))
    };
    let import = |schema: &Path| {
        seconds(bench.stepdb(&[
            &"import",
            &bench.fresh("first.db"),
            &file,
            &"--schema",
            &schema,
        ]))
    };

    let (few, many) = (linked(bench, SIZES[0])?, linked(bench, SIZES[1])?);
    println!("Schemas of {} and {} linked entities", SIZES[0], SIZES[1]);
    for (name, work) in [
        ("init", &init as &dyn Fn(&Path) -> Result<f64>),
        ("first import", &import),
    ] {
        let [small, large] = medians(bench.runs, [&mut || work(&few), &mut || work(&many)])?;
        println!(
            "  {name}: {small:.2} s and {large:.2} s, {:.1} times",
            large / small
        );
    }
    if let Some(ap242) = bench.published("ap242") {
        let [time] = medians(bench.runs, [&mut || init(&ap242)])?;
        println!("  init of ap242: {time:.2} s");
    }
    Ok(())
}

/// Each entity refers to the next, so that one instance needs all the tables.
fn linked(bench: &Bench, count: usize) -> Result<PathBuf> {
    let mut text = "SCHEMA linked;\n".to_owned();
    for entity in 0..count {
        let next = (entity + 1) % count;
        writeln!(
            text,
            "ENTITY e{entity}; name : STRING; next : OPTIONAL e{next}; others : SET OF e{next}; END_ENTITY;"
        )?;
    }
    let path = bench.path(&format!("linked{count}.exp"));
    std::fs::write(&path, text + "END_SCHEMA;")?;
    Ok(path)
}
