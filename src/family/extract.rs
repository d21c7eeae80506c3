//! The terms in which a family says what an exported selection brings with it.
//!
//! An extract holds all that its instances refer to. These tables add what points the other way,
//! such as a wall's properties, which refer to the wall.
//!
//! An instance of the extract is *chosen* if it was selected or is a part of what was. The others
//! are merely needed, as the storey above a chosen wall is, and do not bring their own parts.

/// What one family of schemas adds to a selection. A name that a schema lacks is passed over.
pub(crate) struct Extraction {
    /// An entity by which a schema of the family is known.
    pub marker: &'static str,
    /// A file needs one of each of these entities. If the selection leads to none, all are exported.
    pub required: &'static [&'static str],
    /// An instance of these entities is chosen whenever it is exported.
    pub indivisible: &'static [&'static str],
    /// Whatever refers to an exported instance in one of these ways is exported.
    pub attachments: &'static [Reference],
    /// Whatever refers to a chosen instance in one of these ways is chosen.
    pub belongings: &'static [Reference],
    /// Whatever a chosen instance refers to in one of these ways is chosen.
    pub parts: &'static [Reference],
    /// Unless their holder is chosen, these references are not followed, but cut down to what is
    /// exported for other reasons.
    pub shared: &'static [Reference],
    /// These are both attachments and shared: one exported element brings the list, cut down.
    pub lists: &'static [Reference],
    /// Like attachments, but only if they lead to no subject that is left out.
    pub connections: &'static [Reference],
    /// An instance of these entities is chosen if all the subjects that it shows are exported.
    pub views: &'static [&'static str],
    /// The things that a model is about, which no connection or view may pull in.
    pub subjects: &'static [&'static str],
    /// What is referred to in one of these ways is a subject too, and is never an attachment.
    pub claims: &'static [Reference],
    pub placements: Option<Placements>,
}

/// An attribute that holds references.
#[derive(Clone, Copy)]
pub(crate) struct Reference {
    pub entity: &'static str,
    /// It may be inherited, or declared by any number of subtypes. `*` is all but the inherited.
    pub attribute: &'static str,
    /// If given, only a reference to this entity brings its holder.
    pub target: Option<&'static str>,
}

/// Placements that each lie in another, in a schema that wants an owner for every one.
///
/// An extract skips the placements of what it leaves out, so it must compose their frames.
pub(crate) struct Placements {
    pub parent: Reference,
    pub frame: Reference,
    /// Of a frame, each to an instance with three or two numbers.
    pub origin: Reference,
    pub z_axis: Reference,
    pub x_axis: Reference,
    pub numbers: &'static [Reference],
    /// The statements of a placement and of its new frame.
    pub write: fn(&NewPlacement) -> Vec<String>,
}

/// A placement that has moved to another parent. All values are in Part 21 syntax.
pub(crate) struct NewPlacement {
    pub number: i64,
    pub parent: String,
    pub origin: String,
    pub z_axis: String,
    pub x_axis: String,
    /// The first of the numbers that are free for new instances.
    pub free_number: i64,
}

pub(crate) const fn by(entity: &'static str, attribute: &'static str) -> Reference {
    Reference {
        entity,
        attribute,
        target: None,
    }
}

impl Reference {
    pub const fn to(self, target: &'static str) -> Self {
        Self {
            target: Some(target),
            ..self
        }
    }
}
