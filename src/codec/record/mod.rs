//! A stored instance with typed values, and how it is put together from its rows.

mod assemble;
mod datum;
mod decode;
mod instance;
mod packed;
mod parse;

pub(crate) use assemble::{Assembler, InstanceRows};
pub(crate) use datum::{Datum, Items, Real};
pub(crate) use instance::{Record, RecordType};
pub(crate) use packed::{GROUP_IDS, PackedRecords};
pub(crate) use parse::LoneValue;
