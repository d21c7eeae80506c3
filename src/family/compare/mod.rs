//! What a comparison has to know of a family of schemas, and the terms in which a family says it.
//!
//! Entities and attributes are named as in SQL: `ifc_wall`, `global_id`.

mod frame;
mod outline;
mod unit;
mod units;
mod values;

use crate::resolve::model::Model;
pub(crate) use frame::Frame;
pub use outline::Aspect;
pub(crate) use outline::{Attachment, Describes, KeyRule, Object, Outline};
pub(crate) use unit::Unit;
pub(crate) use units::{UnitSystem, Units};
pub(crate) use values::{Attribute, Attributes, Instances, Node, Order, Real, Value};

/// An entity, with its subtypes, and some of its attributes.
pub(crate) type AttributeList = (&'static str, &'static [&'static str]);

/// How the files of one family are compared.
pub(crate) struct Profile {
    /// Whether a schema is of the family.
    pub recognises: fn(&Model) -> bool,
    /// Finds the units of a file. Until it has run, reals have no unit.
    pub units: fn(&dyn Instances) -> Units,
    /// The key of a [`UnitSystem`] under which values of this defined type find their unit.
    pub unit_kind: fn(&str) -> String,
    /// Finds the objects, and what belongs to each. Without it, the UNIQUE rules decide.
    pub outline: Option<fn(&dyn Instances) -> Outline>,
    /// The entity and attribute of an identifier that says nothing about its instance.
    pub identifier: Option<(&'static str, &'static str)>,
    /// Attributes that are no part of their instance's content.
    pub ignored: &'static [AttributeList],
    /// An entity, an attribute's name in an earlier edition, and its name in later ones.
    pub renamed: &'static [(&'static str, &'static str, &'static str)],
    /// Attributes under which every difference has a certain aspect.
    pub aspects: &'static [(AttributeList, Aspect)],
    /// Attributes whose values state their own unit, each with the attribute that states it.
    pub own_units: &'static [(AttributeList, &'static str)],
    /// Entities whose measures are not in the units of their file.
    pub unitless: &'static [&'static str],
    /// Entities whose reals, apart from lengths, are of the order of 1, as directions are.
    pub geometric: &'static [&'static str],
    /// The pieces of a shape, at which tolerances and properties only point.
    pub shape_pieces: &'static [&'static str],
    /// The attributes that can name an instance. The first that has a text counts.
    pub labels: &'static [&'static str],
    /// Entities of which two instances with different labels are never the same thing.
    pub known_by_label: &'static [&'static str],
    /// Attributes that hold their instance's value, and so are left out of a change's `field`.
    pub value_holders: &'static [AttributeList],
}

/// For a schema of no known family.
pub(crate) static ANY_SCHEMA: Profile = Profile {
    recognises: |_| true,
    units: |_| Units::default(),
    unit_kind: str::to_owned,
    outline: None,
    identifier: None,
    ignored: &[],
    renamed: &[],
    aspects: &[],
    own_units: &[],
    unitless: &[],
    geometric: &[],
    shape_pieces: &[],
    labels: &["name"],
    known_by_label: &[],
    value_holders: &[],
};
