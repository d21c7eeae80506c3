//! Migrations of particular kinds. Random ones are among the properties.

#[path = "../common/mod.rs"]
mod common;

mod conform;
mod data;
mod diff;
mod safety;
mod steps;

use common::{DB, Scratch, schema};

const PART: &str = "ENTITY part; name : STRING; mass : OPTIONAL REAL; END_ENTITY;";
const BARE_PART: &str = "ENTITY part; name : STRING; END_ENTITY;";
const PARTS: &str = "#1=PART('nut',1.5);\n#2=PART('bolt',$);";

const MIGRATE: [&str; 4] = ["migrate", DB, "--to", "new.exp"];

fn imported(declarations: &str, instances: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.import(declarations, instances);
    scratch
}

impl Scratch {
    #[track_caller]
    fn migrate(&self, declarations: &str) {
        self.write("new.exp", schema(declarations));
        self.run(&MIGRATE);
    }

    /// Gives the error, after making sure that the database is as it was.
    #[track_caller]
    fn refuses(&self, declarations: &str) -> String {
        let before = self.bytes();
        self.write("new.exp", schema(declarations));
        let error = self.fail(&MIGRATE);
        assert!(self.bytes() == before);
        error
    }

    fn bytes(&self) -> Vec<u8> {
        std::fs::read(self.path(DB)).unwrap()
    }
}
