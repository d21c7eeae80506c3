//! Files as exporters really write them: what is read, what is reported, and what is refused.

#[path = "../common/mod.rs"]
mod common;

mod archives;
mod changes;
mod damage;
mod encodings;
mod layout;
mod refusals;
mod sections;
mod short_names;
mod values;

use std::io::Cursor;

use serde_json::Value as Json;
use stepdb::{Database, FileOutcome, Import, Schema};

use common::{DB, Scratch, data_section, schema};

const DECLARATIONS: &str = "
    ENTITY tag; text : STRING; END_ENTITY;
    ENTITY gauge; reading : REAL; END_ENTITY;
    ENTITY item; name : STRING; tags : OPTIONAL LIST OF tag; END_ENTITY;
    ENTITY coated SUBTYPE OF (item); is_dry : BOOLEAN; END_ENTITY;
    ENTITY stamped SUBTYPE OF (item); mark : BINARY; END_ENTITY;";

/// Files that one import put into one database, which is far quicker than an import for each.
struct Batch {
    scratch: Scratch,
    outcomes: Vec<FileOutcome>,
}

impl Batch {
    fn new(files: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        Self::encoded(None, files)
    }

    fn encoded(
        encoding: Option<&str>,
        files: impl IntoIterator<Item = impl Into<Vec<u8>>>,
    ) -> Self {
        let scratch = Scratch::new();
        let schema = Schema::parse("test.exp", &schema(DECLARATIONS)).unwrap();
        let mut import = Import::new(scratch.path(DB)).schema(schema);
        if let Some(label) = encoding {
            import = import.encoding(label.parse().unwrap());
        }
        for (index, file) in files.into_iter().enumerate() {
            import = import.path(scratch.write(&index.to_string(), file.into()));
        }
        let outcomes = import.run().unwrap().files;
        Self { scratch, outcomes }
    }

    /// The one column that `sql` gives. In it, `this` is the file's row of `_file`.
    #[track_caller]
    fn column(&self, file: usize, sql: &str) -> Json {
        let outcome = &self.outcomes[file];
        assert!(
            matches!(outcome, FileOutcome::Imported(_)),
            "file {file}: {outcome:?}"
        );
        let sql = format!("WITH this AS (SELECT * FROM _file WHERE name = '{file}') {sql}");
        let rows = self.scratch.rows(&sql);
        rows.as_array()
            .unwrap()
            .iter()
            .map(|row| row[0].clone())
            .collect()
    }

    #[track_caller]
    fn texts(&self, file: usize) -> Json {
        self.column(
            file,
            "SELECT text FROM this, tag WHERE _id BETWEEN base AND last_id ORDER BY _id",
        )
    }

    #[track_caller]
    fn problems(&self, file: usize) -> Json {
        self.column(
            file,
            "SELECT kind FROM this, _problem WHERE file = this.id ORDER BY line",
        )
    }

    /// What is in `_fragment`, but for the lines that open DATA sections.
    #[track_caller]
    fn fragments(&self, file: usize) -> Json {
        self.column(file, "SELECT text FROM this, _fragment WHERE file = this.id AND kind <> 'data' ORDER BY line")
    }

    #[track_caller]
    fn export(&self, file: usize) -> String {
        let (database, mut text) = (
            Database::open(self.scratch.path(DB)).unwrap(),
            Cursor::new(Vec::new()),
        );
        database.export(Some(&file.to_string()), &mut text).unwrap();
        String::from_utf8(text.into_inner()).unwrap()
    }

    #[track_caller]
    fn data(&self, file: usize) -> String {
        data_section(&self.export(file))
    }

    #[track_caller]
    fn refusal(&self, file: usize) -> String {
        match &self.outcomes[file] {
            FileOutcome::Skipped(error) => error.to_string(),
            other => panic!("file {file} was not refused: {other:?}"),
        }
    }

    /// The exports of all the files, imported in their turn.
    fn again(&self) -> Self {
        Self::new((0..self.outcomes.len()).map(|file| self.export(file)))
    }
}

/// A folder whose database has the schema already.
fn prepared() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("schema.exp", schema(DECLARATIONS));
    scratch.run(&["init", DB, "--schema", "schema.exp"]);
    scratch
}

/// A file with one tag, whose literal holds these bytes.
fn tagged(literal: impl AsRef<[u8]>) -> Vec<u8> {
    let file = common::part21("#1=TAG('@');");
    let (before, after) = file.split_once('@').unwrap();
    [before.as_bytes(), literal.as_ref(), after.as_bytes()].concat()
}
