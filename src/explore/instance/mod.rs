//! Finds one instance and shows it.

mod find;
mod value;
mod view;

pub use value::AttributeValue;
pub use view::{Instance, Neighbour};
