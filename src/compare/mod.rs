//! Finds what changed between two revisions of a model.
//!
//! Each revision is read into a `graph`, in which an object refers to all that belongs to it, and
//! each instance gets a `digest` of its content. `objects` pairs the objects of the two, and `walk`
//! follows each pair whose digests differ down to the values that do.

mod both;
mod change;
mod changes;
mod digest;
mod findings;
mod graph;
mod hash;
mod objects;
mod pairing;
mod path;
mod revision;
mod side;
mod text;
mod tolerance;
mod traits;
mod walk;

use std::collections::BTreeMap;

pub use crate::family::compare::Aspect;
use crate::family::compare::{ANY_SCHEMA, Profile};
use crate::family::{ifc, step};
use crate::threads::side_by_side;
use crate::{CompareError, Library, Result, Schema};
use both::Both;
pub use change::{ChangeKind, Comparison, ComparisonWarning, DataChange};
use graph::Graph;
pub use revision::Revision;
use revision::{OpenRevision, storage_error};
use side::Side;
use tolerance::Tolerance;

/// A comparison of two revisions of a model, by content.
///
/// ```
/// use stepdb::{Aspect, Compare, Revision};
///
/// let old = Revision::new("samples/gearbox.step");
/// let new = Revision::new("samples/revisions/gearbox_b.step");
/// let comparison = Compare::new(old, new).run()?;
///
/// let mut changes = comparison.changes.iter();
/// let resized = changes.find(|change| change.aspect == Some(Aspect::Geometry));
/// assert_eq!(resized.and_then(|change| change.key.as_deref()), Some("GB-110"));
/// # Ok::<(), stepdb::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Compare {
    revisions: Both<Revision>,
    schema: Option<Schema>,
    library: Library,
    tolerance_mm: f64,
    relative_tolerance: f64,
}

impl Compare {
    /// How far apart two lengths may be and still count as equal, unless another distance is set.
    pub const DEFAULT_TOLERANCE_MM: f64 = 1e-4;

    /// The same for any other two reals, as a share of their size.
    pub const DEFAULT_RELATIVE_TOLERANCE: f64 = 1e-7;

    /// A comparison that lists what it takes to get from `old` to `new`.
    pub fn new(old: Revision, new: Revision) -> Self {
        Self {
            revisions: Both::new(old, new),
            schema: None,
            library: Library::new(),
            tolerance_mm: Self::DEFAULT_TOLERANCE_MM,
            relative_tolerance: Self::DEFAULT_RELATIVE_TOLERANCE,
        }
    }

    /// Reads Part 21 files by this schema, unless they declare another edition that is at hand.
    pub fn schema(mut self, schema: Schema) -> Self {
        self.schema = Some(schema);
        self
    }

    /// Seeks the schemas that the files declare here, and not in [`Library::new`].
    pub fn library(mut self, library: Library) -> Self {
        self.library = library;
        self
    }

    /// Sets how many millimetres apart two lengths may be and still count as equal.
    pub fn tolerance_mm(mut self, millimetres: f64) -> Self {
        self.tolerance_mm = millimetres;
        self
    }

    /// Sets by what share of their size any other two reals may differ and still count as equal.
    pub fn relative_tolerance(mut self, share: f64) -> Self {
        self.relative_tolerance = share;
        self
    }

    /// Runs the comparison. It changes neither side.
    pub fn run(self) -> Result<Comparison> {
        for value in [self.tolerance_mm, self.relative_tolerance] {
            if !(value.is_finite() && value >= 0.0) {
                return Err(CompareError::Tolerance { value }.into());
            }
        }
        let tolerance = Tolerance {
            length: self.tolerance_mm / 1000.0,
            relative: self.relative_tolerance,
        };
        let revisions = Both::new(self.revisions.old.open()?, self.revisions.new.open()?);
        if revisions.old.is_empty() && revisions.new.is_empty() {
            return Ok(Comparison::default());
        }
        let schemas = choose_schemas(revisions.as_ref(), self.schema.as_ref(), &self.library)?;
        let profile = common_profile(schemas.as_ref())?;
        let labels = revisions.as_ref().map(|revision| revision.label.clone());

        let read = |revision: OpenRevision, schema: &Schema| -> Result<_> {
            let (file, mut warnings) = (revision.label.clone(), Vec::new());
            let graph = revision.read(schema, profile, &mut warnings)?;
            warnings.extend(repeated_keys(&graph, &file));
            Ok((Side::new(graph, tolerance), warnings))
        };
        let (new, old) = side_by_side(
            || read(revisions.new, &schemas.new),
            || read(revisions.old, &schemas.old),
        );
        let ((old, old_warnings), (new, new_warnings)) = (old?, new?);

        let mut sides = Both::new(old, new);
        let mut comparison = changes::list(&mut sides, tolerance);
        for (side, label) in sides.zip(labels).into_array() {
            side.graph.check().map_err(storage_error(&label))?;
        }
        comparison.warnings = [old_warnings, new_warnings].concat();
        Ok(comparison)
    }
}

/// Where it can, one schema reads both sides, so that both know the same entities.
fn choose_schemas(
    revisions: Both<&OpenRevision>,
    given: Option<&Schema>,
    library: &Library,
) -> Result<Both<Schema>> {
    let choose = |revision: &OpenRevision, other: Option<&Schema>| {
        let offered: Vec<_> = given.into_iter().chain(other).collect();
        let chosen = revision.choose_schema(&offered, library);
        chosen.or_else(|error| given.cloned().ok_or(error))
    };
    if revisions.old.is_empty() {
        let new = choose(revisions.new, None)?;
        return Ok(Both::new(new.clone(), new));
    }
    let old = choose(revisions.old, revisions.new.schema.as_ref())?;
    let new = choose(revisions.new, Some(&old))?;
    Ok(Both::new(old, new))
}

fn common_profile(schemas: Both<&Schema>) -> Result<&'static Profile> {
    let profiles = schemas.map(|schema| {
        let mut families = [&ifc::compare::PROFILE, &step::compare::PROFILE].into_iter();
        let found = families.find(|profile| (profile.recognises)(&schema.mapping.model));
        found.unwrap_or(&ANY_SCHEMA)
    });
    if !std::ptr::eq(profiles.old, profiles.new) {
        let Both { old, new } = schemas.map(|schema| schema.name().to_owned());
        return Err(CompareError::OtherFamily { old, new }.into());
    }
    Ok(profiles.old)
}

fn repeated_keys(graph: &Graph, file: &str) -> Vec<ComparisonWarning> {
    let mut counts: BTreeMap<_, u64> = BTreeMap::new();
    for object in &graph.objects {
        *counts
            .entry((&object.key, &object.rule.entity))
            .or_default() += 1;
    }
    counts.retain(|_, count| *count > 1);
    let warning = |((key, _), objects): ((&String, _), _)| ComparisonWarning::RepeatedKey {
        file: file.to_owned(),
        key: key.clone(),
        objects,
    };
    counts.into_iter().map(warning).collect()
}
