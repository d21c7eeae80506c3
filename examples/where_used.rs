//! Imports a folder of STEP files, and lists the assemblies that use one part.
//!
//! `cargo run --example where_used -- samples/gearbox.step BRG-6204`

use std::error::Error;

use stepdb::{Database, FileOutcome, Import, Parameters, Value, printable};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [files, part] = &arguments[..] else {
        return Err("usage: where_used FILE_OR_FOLDER PRODUCT_ID".into());
    };

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("parts.db");
    for outcome in Import::new(&path).path(files).run()?.files {
        if let FileOutcome::Skipped(error) = outcome {
            eprintln!("{error}");
        }
    }

    let sql = "SELECT path, CAST(total_quantity AS REAL) FROM report_bom WHERE product_id = :part";
    let parameters = Parameters::new().named("part", part.as_str());
    Database::open(&path)?.query_with(sql, &parameters, |rows| {
        for row in rows {
            if let [Value::Text(path), Value::Real(quantity)] = &row?[..] {
                println!("{quantity} at {}", printable(path));
            }
        }
        Ok(())
    })
}
