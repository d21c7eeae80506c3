//! The report views.

#[path = "../common/mod.rs"]
mod common;

mod availability;
mod bom;
mod command;
mod contents;
mod ifc;
mod speed;

use rusqlite::Connection;

use crate::common::{DB, Scratch, part21, project, rows};

const CONTEXTS: &str = "
#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4))REPRESENTATION_CONTEXT('',''));
#6=DOCUMENT_TYPE('');
#7=IDENTIFICATION_ROLE('external document id and location',$);
";

/// A product whose definition is `#at` and whose shape is `#at + 3`.
fn part(at: u32, id: &str) -> String {
    let [version, product, shape] = [at + 1, at + 2, at + 3];
    format!(
        "#{at}=PRODUCT_DEFINITION('','',#{version},#3);#{version}=PRODUCT_DEFINITION_FORMATION('A','',#{product});\n\
         #{product}=PRODUCT('{id}','{id}','',(#2));#{shape}=PRODUCT_DEFINITION_SHAPE('','',#{at});\n"
    )
}

fn usage(at: u32, parent: u32, child: u32) -> String {
    format!("#{at}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{at}','','',#{parent},#{child},$);\n")
}

fn step(instances: &[String]) -> String {
    part21(&(CONTEXTS.to_owned() + &instances.concat()))
}

fn import(files: &[(&str, String)]) -> Scratch {
    let scratch = Scratch::new();
    for (name, content) in files {
        scratch.write(&format!("in/{name}"), content);
    }
    scratch.run(&["import", DB, "in", "--schema", "core"]);
    scratch
}

fn one_file(instances: &[String]) -> Scratch {
    import(&[("a.stp", step(instances))])
}

fn samples() -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&[
        "import",
        DB,
        &project("samples/gearbox.step"),
        &project("samples/motor.step"),
    ]);
    scratch
}

fn views(connection: &Connection) -> Vec<String> {
    let sql =
        "SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT GLOB 'v_*' ORDER BY name";
    serde_json::from_value::<Vec<[String; 1]>>(rows(connection, sql))
        .unwrap()
        .concat()
}

fn reports(connection: &Connection) -> Vec<String> {
    let mut views = views(connection);
    views.retain(|name| name.starts_with("report_"));
    views
}

/// Also under another name than `main`, which a view must not depend on.
fn assert_every_view_runs(scratch: &Scratch) {
    let attached = common::like_sqlite3(Connection::open_in_memory().unwrap());
    attached
        .execute("ATTACH ? AS other", [scratch.path(DB).to_str()])
        .unwrap();
    for view in views(&scratch.connect()) {
        let own = scratch.rows(&format!("SELECT * FROM \"{view}\""));
        assert_eq!(
            rows(&attached, &format!("SELECT * FROM other.\"{view}\"")),
            own,
            "{view}"
        );
    }
}
