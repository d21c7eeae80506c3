//! The attribute by which people name an instance.

/// An entity and one of its attributes.
pub(crate) const KEY: (&str, &str) = ("IfcRoot", "GlobalId");
