//! The STEP reports: each at ten times the size, on many projects with the same file names, and
//! on an assembly that is too large to expand.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::measure::{Bench, instances, medians, seconds};

const REPORTS: [&str; 12] = [
    "parts",
    "bom",
    "bom_flat",
    "bom_links",
    "occurrences",
    "shapes",
    "faces",
    "properties",
    "tolerances",
    "dimensions",
    "annotated_faces",
    "external_references",
];

/// With the 13 files of s1-c5-214, these make one copy of the public models.
const MODELS: [&str; 3] = [
    "as1_pe_203.stp",
    "dm1-id-214.stp",
    "nist_ctc_01_asme1_ap242.stp",
];

const COPIES: usize = 5;
const PROJECTS: usize = 20;

pub fn run(bench: &Bench) -> Result<()> {
    let few = import(bench, "few", COPIES, copy_models)?;
    let many = import(bench, "many", 10 * COPIES, copy_models)?;
    println!(
        "`stepdb query` on {COPIES} and {} copies of 16 public files ({} and {} instances), in seconds",
        10 * COPIES,
        instances(&few)?,
        instances(&many)?
    );
    print_growth(bench, &few, &many, &REPORTS)?;

    let few = import(bench, "few_projects", PROJECTS, write_project)?;
    let many = import(bench, "many_projects", 10 * PROJECTS, write_project)?;
    println!(
        "The same on {PROJECTS} and {} projects of 13 files, which have the same names in each",
        10 * PROJECTS
    );
    print_growth(bench, &few, &many, &["bom", "external_references"])?;

    let huge = bench.public("field/shared_25_levels.stp")?;
    let started = Instant::now();
    let refusal = bench.stepdb(&[&"report", &huge, &"bom"]).output()?;
    ensure!(String::from_utf8(refusal.stderr)?.contains("report_bom_links"));
    println!(
        "Importing and refusing an assembly of 25 shared levels: {:.3} s",
        started.elapsed().as_secs_f64()
    );
    Ok(())
}

fn print_growth(bench: &Bench, few: &Path, many: &Path, reports: &[&str]) -> Result<()> {
    let query = |database: &Path, sql: &str| {
        seconds(bench.stepdb(&[&"query", &database, &sql, &"--format", &"csv"]))
    };
    println!(
        "  {:20}    small    large growth  one file of the large",
        ""
    );
    for report in reports {
        let all = format!("SELECT * FROM report_{report}");
        let one = format!("{all} WHERE file_id = 1");
        let [few, many, one] = medians(
            bench.runs,
            [
                &mut || query(few, &all),
                &mut || query(many, &all),
                &mut || query(many, &one),
            ],
        )?;
        println!(
            "  {report:20} {few:8.3} {many:8.3} {:6.1} {one:22.3}",
            many / few
        );
    }
    Ok(())
}

/// A database of `count` folders, each of which `fill` fills.
fn import(
    bench: &Bench,
    name: &str,
    count: usize,
    fill: fn(&Bench, &Path) -> Result<()>,
) -> Result<PathBuf> {
    let (all, database) = (bench.path(name), bench.fresh(&format!("{name}.db")));
    for index in 0..count {
        let folder = all.join(index.to_string());
        std::fs::create_dir_all(&folder)?;
        fill(bench, &folder)?;
    }
    seconds(bench.stepdb(&[&"import", &database, &all]))?;
    std::fs::remove_dir_all(all)?;
    Ok(database)
}

fn copy_models(bench: &Bench, folder: &Path) -> Result<()> {
    let public = bench.public("corpus/step")?;
    for entry in public.join("s1-c5-214").read_dir()? {
        let entry = entry?;
        std::fs::copy(entry.path(), folder.join(entry.file_name()))?;
    }
    for name in MODELS {
        std::fs::copy(public.join(name), folder.join(name))?;
    }
    Ok(())
}

/// An assembly in asm/ that names its twelve parts, which are in parts/, without their folder.
fn write_project(_: &Bench, folder: &Path) -> Result<()> {
    let (assemblies, parts) = (folder.join("asm"), folder.join("parts"));
    std::fs::create_dir(&assemblies)?;
    std::fs::create_dir(&parts)?;
    let mut top = product(10, "top");
    for at in (20..140).step_by(10) {
        let [document, reference, usage] = [at + 3, at + 4, at + 5];
        let id = format!("part{at}");
        writeln!(
            top,
            "{}#{document}=DOCUMENT_FILE('{id}.stp','',$,#4,'',$);\
             #{reference}=APPLIED_DOCUMENT_REFERENCE(#{document},'',(#{at}));\
             #{usage}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#10,#{at},$);",
            product(at, &id)
        )?;
        std::fs::write(parts.join(format!("{id}.stp")), file(&product(10, &id)))?;
    }
    Ok(std::fs::write(assemblies.join("top.stp"), file(&top))?)
}

fn product(at: u32, id: &str) -> String {
    let [version, product] = [at + 1, at + 2];
    format!(
        "#{at}=PRODUCT_DEFINITION('','',#{version},#3);#{version}=PRODUCT_DEFINITION_FORMATION('A','',#{product});\
         #{product}=PRODUCT('{id}','{id}','',(#2));\n"
    )
}

fn file(instances: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');\
         #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');#4=DOCUMENT_TYPE('');\n\
         {instances}ENDSEC;END-ISO-10303-21;\n"
    )
}
