//! `stepdb compare`, in the library and as a command.

mod any_schema;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod ifc;
mod model;
#[allow(dead_code, reason = "other tests use the rest")]
#[path = "../properties/population.rs"]
mod population;
mod properties;
#[allow(dead_code, reason = "other tests use the rest")]
#[path = "../properties/schema.rs"]
mod schema;
mod step;
