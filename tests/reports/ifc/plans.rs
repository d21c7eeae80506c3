//! How much work the IFC reports take, in steps of SQLite's virtual machine.

use rusqlite::StatementStatus;

use super::{REPORTS, SAMPLE_SCHEMA, sqlite3};
use crate::common::{DB, Scratch, corpus, part21, project};

type Steps = fn(&Scratch, &str) -> u32;

/// The east wall of the first house, and one of its radiators.
const ELEMENTS: &str = "_id IN (93, 239)";

fn houses(count: usize) -> Scratch {
    let house = std::fs::read(project("samples/house.ifc")).unwrap();
    let scratch = Scratch::new();
    for copy in 0..count {
        scratch.write(&format!("in/{copy:02}.ifc"), &house);
    }
    scratch.run(&["import", DB, "in", "--schema", &project(SAMPLE_SCHEMA)]);
    scratch
}

fn bundled_steps(scratch: &Scratch, sql: &str) -> u32 {
    let connection = scratch.connect();
    let mut statement = connection.prepare(sql).unwrap();
    let rows = statement
        .query_map([], |_| Ok(()))
        .unwrap()
        .map(Result::unwrap)
        .count();
    assert!(rows > 0, "{sql}");
    statement
        .get_status(StatementStatus::VmStep)
        .try_into()
        .unwrap()
}

fn stock_steps(scratch: &Scratch, sql: &str) -> u32 {
    let output = sqlite3(scratch, &[".stats vmstep", sql]);
    output
        .rsplit_once("VM-steps:")
        .unwrap()
        .1
        .trim()
        .parse()
        .unwrap()
}

/// Queries about one file or a few elements, whose cost should not depend on the other files.
fn selective_queries() -> Vec<String> {
    let mut queries = Vec::new();
    for report in REPORTS {
        queries.extend([
            format!("SELECT * FROM {report} WHERE file_id = 2"),
            format!("SELECT * FROM {report} WHERE {ELEMENTS}"),
            format!("SELECT * FROM report_elements AS e JOIN {report} USING (_id) WHERE e.file_id = 2"),
            format!("SELECT count(*) FROM {report} JOIN report_elements AS e USING (_id) WHERE e.file_id = 2"),
            format!("SELECT (SELECT count(*) FROM {report} WHERE _id = e._id) FROM report_elements AS e WHERE file_id = 2"),
        ]);
    }
    queries
}

/// Queries about every file, whose cost should grow as the files do.
fn whole_queries() -> Vec<String> {
    let mut queries = vec![
        "SELECT material, sum(value_si * thickness_m) FROM report_element_materials
         JOIN report_element_properties USING (_id) WHERE property = 'NetSideArea' GROUP BY 1"
            .to_owned(),
        "SELECT * FROM report_element_groups AS a JOIN report_element_groups AS b USING (group_id)"
            .to_owned(),
    ];
    for report in REPORTS {
        queries.extend([
            format!("SELECT * FROM {report}"),
            format!("SELECT * FROM report_elements AS e JOIN {report} USING (_id)"),
            format!("SELECT * FROM report_elements AS e LEFT JOIN {report} USING (_id)"),
            format!("SELECT * FROM report_elements AS e JOIN {report} USING (global_id) WHERE e.file_id = 1"),
        ]);
    }
    queries
}

fn assert_plans(steps: Steps) {
    let [few, many] = [houses(2), houses(20)];
    for (queries, limit) in [(selective_queries(), 1.1), (whole_queries(), 11.0)] {
        for sql in queries {
            let growth = f64::from(steps(&many, &sql)) / f64::from(steps(&few, &sql));
            assert!(
                growth < limit,
                "{growth:.1} times the steps for ten times the files: {sql}"
            );
        }
    }

    let read = steps(&few, "SELECT * FROM report_element_properties");
    for join in [
        "USING (global_id, property_set, property) WHERE a.file_id = 1 AND b.file_id = 2",
        "USING (global_id, property_set, property) WHERE a.file_id <> b.file_id",
        "USING (_id) JOIN report_element_properties AS c USING (_id)
         WHERE a.property = 'IsExternal' AND b.property = 'FireRating' AND c.property = 'NetSideArea'",
    ] {
        let sql = format!("SELECT a.value, b.value FROM report_element_properties AS a JOIN report_element_properties AS b {join}");
        let reads = f64::from(steps(&few, &sql)) / f64::from(read);
        assert!(reads < 5.0, "{reads:.1} times the steps of one read: {sql}");
    }
}

#[test]
fn a_set_costs_in_proportion_to_its_size() {
    let [small, large] = [100, 1000].map(|size| {
        let ids = 10..10 + size;
        let members: Vec<_> = ids.clone().map(|id| format!("#{id}")).collect();
        let properties: String = ids.map(|id| format!("#{id}=IFCPROPERTYSINGLEVALUE('{id}',$,$,$);")).collect();
        let model = format!(
            "#1=IFCWALL('');#2=IFCPROPERTYSET('',$,'Set',$,({}));#3=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#1),#2);{properties}",
            members.join(",")
        );
        let scratch = Scratch::new();
        scratch.write("wide.ifc", part21(&model));
        scratch.run(&["import", DB, "wide.ifc", "--schema", &project(SAMPLE_SCHEMA)]);
        bundled_steps(&scratch, "SELECT * FROM report_element_properties")
    });
    assert!(large < small * 11, "{small} and {large} steps");
}

/// A schedule joins the report once for each of its columns.
#[test]
fn one_statement_can_name_a_report_seven_times() {
    let scratch = houses(1);
    for report in REPORTS {
        let joins: String = (1..7)
            .map(|at| format!(" JOIN {report} AS r{at} USING (_id)"))
            .collect();
        let sql = format!("SELECT 1 FROM {report} AS first{joins}");
        assert_eq!(scratch.connect().prepare(&sql).err(), None, "{report}");
    }
}

#[test]
fn filters_and_joins_cost_only_their_own_rows() {
    assert_plans(bundled_steps);
}

/// An older SQLite plans otherwise. A machine that has the corpus has `sqlite3` too.
#[test]
fn they_do_in_the_systems_sqlite_too() {
    if corpus("").is_some() {
        assert_plans(stock_steps);
    }
}
