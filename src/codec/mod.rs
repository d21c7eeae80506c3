//! Instances to rows and back, and the checks of an instance against its schema.
//!
//! Import, export, check and migration all go through here. Nothing here touches a database.

mod aside;
mod encode;
mod expected;
mod numbers;
mod parameter;
mod plan;
mod problem;
mod record;
mod rows;
mod validate;

pub(crate) use crate::problem::{Finding, ProblemKind, excerpt};
pub(crate) use aside::{Aside, AttributeName, Reason};
pub(crate) use encode::Encoder;
pub(crate) use numbers::{NumberMap, Target, Targets};
pub(crate) use plan::{Part, Plan, PlanId, Plans, Signature, Slot, admits};
pub(crate) use record::{
    Assembler, Datum, GROUP_IDS, InstanceRows, Items, LoneValue, PackedRecords, Real, Record,
    RecordType,
};
pub(crate) use rows::{Cell, Destination, Row, RowSet, Rows};
pub(crate) use validate::Validator;
