//! The report views.

#[path = "../common/mod.rs"]
mod common;

mod annotations;
mod availability;
mod bom;
mod command;
mod ifc;
mod occurrences;
mod properties;
mod references;
mod shapes;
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

/// A part that is defined in another file, as the CAx-IF recommends. It takes the numbers up to `at + 7`.
fn stub(at: u32, id: &str, folder: &str, name: &str) -> String {
    let [file, source, assignment, reference] = [at + 4, at + 5, at + 6, at + 7];
    let [folder, name] = [folder, name].map(|text| text.replace('\\', r"\\"));
    part(at, id)
        + &format!(
            "#{file}=DOCUMENT_FILE('','',$,#6,'',$);#{source}=EXTERNAL_SOURCE(IDENTIFIER('{folder}'));\n\
             #{assignment}=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{name}',#7,#{source},(#{file}));\n\
             #{reference}=APPLIED_DOCUMENT_REFERENCE(#{file},'',(#{at}));\n"
        )
}

/// Gives the part `at` the representation `#at + 8`.
fn shape(at: u32, items: &str, context: u32) -> String {
    let [shape, representation, link] = [at + 3, at + 8, at + 9];
    format!(
        "#{representation}=SHAPE_REPRESENTATION('',({items}),#{context});\
         #{link}=SHAPE_DEFINITION_REPRESENTATION(#{shape},#{representation});\n"
    )
}

/// The unit `#9000`, and the context `#9003`.
const INCHES: &str = "
#9000=(CONVERSION_BASED_UNIT('INCH',#9001)LENGTH_UNIT()NAMED_UNIT(#9002));
#9001=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#4);#9002=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#9003=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#9000))REPRESENTATION_CONTEXT('',''));
";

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
