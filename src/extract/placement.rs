//! Keeps an object where it is when the placement that it lies in is left out.
//!
//! A door lies in its opening, and that in its wall. Where the schema wants an owner for every
//! placement, exporting the door alone must skip those two, so their frames are folded into its own.

use std::collections::BTreeMap;

use super::members::{Members, Reason};
use super::policy::{Policy, TypePolicy};
use crate::Result;
use crate::family::extract::{NewPlacement, Placements};
use crate::part21::number;
use crate::reader::{Datum, Record, RecordReader};
use crate::resolve::model::AttributeId;

/// A longer chain of placements is taken for a cycle, and is exported as it is.
const MAX_CHAIN: usize = 1000;

type Vector = [f64; 3];

/// An origin and three axes, in the coordinates of a parent.
#[derive(Clone, Copy)]
struct Frame {
    origin: Vector,
    axes: [Vector; 3],
}

pub(super) struct Rebaser {
    parent: Vec<AttributeId>,
    frame: Vec<AttributeId>,
    origin: Vec<AttributeId>,
    z_axis: Vec<AttributeId>,
    x_axis: Vec<AttributeId>,
    numbers: Vec<AttributeId>,
    placements: &'static Placements,
    /// The exported placements whose references are not followed yet.
    deferred: Vec<i64>,
    /// The new parent and frame of each placement that has moved.
    rebased: BTreeMap<i64, (Option<i64>, Frame)>,
}

impl Rebaser {
    pub fn new(policy: &Policy<'_>) -> Option<Self> {
        let placements = policy.placements()?;
        let numbers = placements.numbers.iter();
        Some(Self {
            parent: policy.attributes(&placements.parent),
            frame: policy.attributes(&placements.frame),
            origin: policy.attributes(&placements.origin),
            z_axis: policy.attributes(&placements.z_axis),
            x_axis: policy.attributes(&placements.x_axis),
            numbers: numbers.flat_map(|it| policy.attributes(it)).collect(),
            placements,
            deferred: Vec::new(),
            rebased: BTreeMap::new(),
        })
    }

    /// Whether the record is a placement whose references must wait for [`Self::settle`].
    pub fn defers(
        &mut self,
        members: &Members<'_, '_>,
        record: &Record,
        rules: &TypePolicy<'_>,
    ) -> bool {
        let needs_owner = !rules.required_inverses.is_empty();
        let defers = needs_owner
            && self
                .parent_of(record)
                .is_some_and(|id| !members.exported.contains(id));
        self.deferred.extend(defers.then_some(record.id));
        defers
    }

    /// Moves each placement whose parent is left out. The others get what they refer to.
    pub fn settle(&mut self, members: &mut Members<'_, '_>) -> Result<()> {
        for id in std::mem::take(&mut self.deferred) {
            let Some(record) = members.reader.get(id)? else {
                continue;
            };
            match self.rebase(members, &record)? {
                Some(rebased) => _ = self.rebased.insert(id, rebased),
                None => record
                    .attributes()
                    .try_for_each(|(_, value)| members.add_targets(value, Reason::Needed))?,
            }
        }
        Ok(())
    }

    /// The nearest exported ancestor, and the frame in that. `None` if that is its parent, or if a
    /// frame on the way cannot be worked out.
    fn rebase(
        &self,
        members: &Members<'_, '_>,
        placement: &Record,
    ) -> Result<Option<(Option<i64>, Frame)>> {
        let reader = members.reader;
        let is_left_out = |&id: &i64| !members.exported.contains(id);
        let mut parent = self.parent_of(placement);
        if parent.filter(is_left_out).is_none() {
            return Ok(None);
        }
        let Some(mut frame) = self.frame_of(reader, placement)? else {
            return Ok(None);
        };
        for _ in 0..MAX_CHAIN {
            let Some(id) = parent.filter(is_left_out) else {
                return Ok(frame.is_finite().then_some((parent, frame)));
            };
            let Some(skipped) = reader.get(id)? else {
                break;
            };
            let Some(outer) = self.frame_of(reader, &skipped)? else {
                break;
            };
            (parent, frame) = (self.parent_of(&skipped), frame.within(outer));
        }
        Ok(None)
    }

    fn parent_of(&self, placement: &Record) -> Option<i64> {
        first_value(placement, &self.parent)?.as_reference()
    }

    fn frame_of(&self, reader: &RecordReader<'_>, placement: &Record) -> Result<Option<Frame>> {
        let target = |record: &Record, attributes| {
            let id = first_value(record, attributes).and_then(Datum::as_reference);
            id.map_or(Ok(None), |id| reader.get(id))
        };
        let Some(frame) = target(placement, &self.frame)? else {
            return Ok(None);
        };
        // The outer `None` is a value that cannot be read, and the inner one an unset attribute.
        let vector = |attributes| -> Result<Option<Option<Vector>>> {
            Ok(match first_value(&frame, attributes) {
                None | Some(Datum::Unset) => Some(None),
                _ => target(&frame, attributes)?
                    .and_then(|it| self.vector(&it))
                    .map(Some),
            })
        };
        Ok(
            match (
                vector(&self.origin)?,
                vector(&self.z_axis)?,
                vector(&self.x_axis)?,
            ) {
                (Some(Some(origin)), Some(z), Some(x)) => Some(Frame::new(origin, z, x)),
                _ => None,
            },
        )
    }

    fn vector(&self, record: &Record) -> Option<Vector> {
        let items = first_value(record, &self.numbers)?.items();
        let at = |index| items.get(index).and_then(Datum::as_real);
        Some([at(0)?, at(1)?, if items.len() == 2 { 0.0 } else { at(2)? }])
    }

    /// The statements that replace each placement that has moved. New ones start at `free_number`.
    pub fn statements(self, base: i64, mut free_number: i64) -> BTreeMap<i64, Vec<String>> {
        let mut statements = BTreeMap::new();
        for (id, (parent, frame)) in self.rebased {
            let written = (self.placements.write)(&NewPlacement {
                number: id - base,
                parent: parent.map_or(Datum::Unset, Datum::Reference).to_text(base),
                origin: list_text(frame.origin),
                z_axis: list_text(frame.axes[2]),
                x_axis: list_text(frame.axes[0]),
                free_number,
            });
            free_number = free_number.saturating_add(written.len() as i64 - 1);
            statements.insert(id, written);
        }
        statements
    }
}

fn first_value<'a>(record: &'a Record, attributes: &[AttributeId]) -> Option<Datum<'a>> {
    attributes.iter().find_map(|&it| record.value(it))
}

fn list_text(vector: Vector) -> String {
    let mut text = String::new();
    for (separator, real) in ['(', ',', ','].into_iter().zip(vector) {
        text.push(separator);
        // Adding zero turns a negative zero positive.
        number::write_real(real + 0.0, &mut text);
    }
    text + ")"
}

impl Frame {
    /// Completes the axes as ISO 10303-42 does. If they are parallel, the frame is not finite.
    fn new(origin: Vector, z: Option<Vector>, x: Option<Vector>) -> Self {
        let z = normalised(z.unwrap_or([0.0, 0.0, 1.0]));
        let is_along_x = z[1] == 0.0 && z[2] == 0.0;
        let x = x.unwrap_or(if is_along_x {
            [0.0, 1.0, 0.0]
        } else {
            [1.0, 0.0, 0.0]
        });
        let y = normalised(cross(z, x));
        Self {
            origin,
            axes: [cross(y, z), y, z],
        }
    }

    /// This frame, which lies in `outer`, in the coordinates of the parent of `outer`.
    fn within(self, outer: Self) -> Self {
        let turned = |v: Vector| [0, 1, 2].map(|i| (0..3).map(|k| v[k] * outer.axes[k][i]).sum());
        let offset: Vector = turned(self.origin);
        Self {
            origin: [0, 1, 2].map(|i| outer.origin[i] + offset[i]),
            axes: self.axes.map(turned),
        }
    }

    fn is_finite(self) -> bool {
        let numbers = self.axes.iter().chain([&self.origin]);
        numbers.flatten().all(|real| real.is_finite())
    }
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn normalised(vector: Vector) -> Vector {
    let length = vector.iter().map(|it| it * it).sum::<f64>().sqrt();
    vector.map(|it| it / length)
}
