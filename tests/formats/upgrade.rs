//! Stale views: hidden for a command that reads, and replaced by one that writes.

use serde_json::{Value as Json, json};

use crate::common::{DB, Scratch, part21, project};
use crate::{bytes, exports, restore, texts};

fn query(scratch: &Scratch, sql: &str) -> Json {
    serde_json::from_str(&scratch.run(&["query", DB, sql, "--format", "json"])).unwrap()
}

/// For each report that `scratch` has, the query that counts its rows.
fn counts_of_reports(scratch: &Scratch) -> Vec<String> {
    texts(scratch.rows(
        "SELECT 'SELECT count(*) FROM ' || name FROM sqlite_schema WHERE name GLOB 'report_*'",
    ))
}

#[test]
fn a_format_1_database_gives_the_answers_of_a_new_one() {
    for (kind, schema) in [
        ("core", "core".to_owned()),
        ("camel-case", project("samples/ifc/ifc4_subset.exp")),
    ] {
        let (old, new) = (restore(&format!("1-{kind}.sql.gz")), Scratch::new());
        let names = texts(old.rows("SELECT name FROM _file ORDER BY base"));
        for (name, text) in names
            .iter()
            .zip(exports(&old, 2).split_inclusive("END-ISO-10303-21;\n"))
        {
            new.write(name, text);
            new.run(&["import", DB, name, "--schema", &schema]);
        }
        let (counts, before) = (counts_of_reports(&new), bytes(&old));
        for sql in &counts {
            assert_eq!(query(&old, sql), query(&new, sql), "{sql}");
        }
        assert_eq!(old.run(&["report", DB]), new.run(&["report", DB]));
        assert!(bytes(&old) == before);

        assert!(old.notes(&["upgrade", DB]).contains("upgraded"));
        for sql in &counts {
            assert_eq!(old.rows(sql), new.rows(sql), "{sql}");
        }
        let views = "SELECT name, sql FROM sqlite_schema WHERE type = 'view' ORDER BY name";
        assert_eq!(old.rows(views), new.rows(views));
        let upgraded = bytes(&old);
        assert!(old.notes(&["upgrade", DB]).contains("nothing to do"));
        assert!(bytes(&old) == upgraded);
    }
}

/// A database as another release might leave it: with other definitions of a report and an entity's view.
fn with_stale_views() -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&["import", DB, &project("samples/motor.step")]);
    let sql = "
        UPDATE _view_digest SET digest = 'of another release';
        DROP VIEW report_parts; CREATE VIEW report_parts AS SELECT 'wrong' AS product_id;
        DROP VIEW v_product; CREATE VIEW v_product AS SELECT 'wrong' AS id;
        CREATE VIEW my_parts AS SELECT product_id FROM report_parts JOIN v_product ON id = product_id;
        CREATE VIEW my_first AS SELECT min(product_id) AS first FROM my_parts;
        CREATE TABLE my_log (entry);
        CREATE TRIGGER my_trigger INSTEAD OF DELETE ON report_parts BEGIN INSERT INTO my_log VALUES (OLD.product_id); END;";
    scratch.connect().execute_batch(sql).unwrap();
    scratch
}

#[test]
fn a_corrected_view_reaches_the_users_views_on_it() {
    let first = "SELECT first FROM my_first";
    let (gearbox, upgrade, init) = (
        project("samples/gearbox.step"),
        ["upgrade", DB],
        ["init", DB],
    );
    for (write, expected) in [
        (&upgrade[..], "MT-500"),
        (&init, "MT-500"),
        (&["import", DB, &gearbox], "BRG-6204"),
    ] {
        let scratch = with_stale_views();
        assert_eq!(query(&scratch, first), json!([{"first": "MT-500"}]));
        assert_eq!(scratch.rows(first), json!([["wrong"]]));
        scratch.run(write);
        assert_eq!(scratch.rows(first), json!([[expected]]));
        scratch
            .connect()
            .execute("DELETE FROM report_parts WHERE product_id = 'MT-520'", [])
            .unwrap();
        assert_eq!(scratch.rows("SELECT * FROM my_log"), json!([["MT-520"]]));
    }
}

#[test]
fn an_obsolete_view_goes_unless_a_user_builds_on_it() {
    let scratch = with_stale_views();
    let sql = "
        CREATE VIEW _old_base AS SELECT 7 AS answer; CREATE VIEW _old AS SELECT * FROM _old_base; CREATE VIEW _unused AS SELECT 1;
        INSERT INTO _view VALUES ('_old_base'), ('_old'), ('_unused');
        CREATE VIEW mine AS SELECT * FROM _old;";
    scratch.connect().execute_batch(sql).unwrap();
    scratch.run(&["upgrade", DB]);
    assert_eq!(scratch.rows("SELECT * FROM mine"), json!([[7]]));
    assert_eq!(
        scratch.rows("SELECT 1 FROM sqlite_schema WHERE name = '_unused'"),
        json!([])
    );
}

#[test]
fn a_users_view_keeps_a_name_that_a_new_report_wants() {
    let scratch = restore("1-core.sql.gz");
    scratch
        .connect()
        .execute_batch("CREATE VIEW Report_Violations AS SELECT 'mine' AS owner")
        .unwrap();
    let sql = "SELECT owner FROM report_violations";
    assert_eq!(query(&scratch, sql), json!([{"owner": "mine"}]));
    scratch.run(&["upgrade", DB]);
    assert_eq!(scratch.rows(sql), json!([["mine"]]));
    assert!(!scratch.run(&["report", DB]).contains("violations"));
}

#[test]
fn an_entity_keeps_a_name_that_a_new_report_wants() {
    let scratch = Scratch::new();
    scratch.import(
        "ENTITY a; END_ENTITY; ENTITY report_violations; n : INTEGER; END_ENTITY;",
        "#1=A();",
    );
    scratch.write("more.stp", part21("#1=REPORT_VIOLATIONS(3);"));
    scratch.run(&["import", DB, "more.stp"]);
    assert_eq!(
        scratch.rows("SELECT n FROM report_violations"),
        json!([[3]])
    );
}
