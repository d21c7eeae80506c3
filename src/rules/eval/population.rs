//! The instances of a file, by layout.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::{Evaluated, Evaluator};
use crate::resolve::model::EntityId;
use crate::rules::value::{LayoutId, Value};

/// Ids are kept as the gaps between them, which for most take one byte.
#[derive(Default)]
pub(in crate::rules) struct Population {
    by_layout: Vec<Members>,
    /// Unless the whole file has been added, the entities whose instances have been looked up.
    looked_up: Vec<EntityId>,
    pub is_whole: bool,
}

#[derive(Default, Clone)]
struct Members {
    /// Seven bits a byte, lowest first. The top bit says that more follow.
    gaps: Vec<u8>,
    last_id: i64,
    count: usize,
}

/// A place in a walk through the instances of an entity. It goes in the order of their ids, so
/// that each part of the file is read once.
pub(super) struct Cursor {
    /// For each layout, its next id and where the gap after that starts.
    next: BinaryHeap<Reverse<(i64, u32, usize)>>,
    pub count: usize,
}

impl Members {
    /// The id that follows `id`, given where its gap starts, and where the gap after it does.
    fn after(&self, id: i64, offset: usize) -> Option<(i64, usize)> {
        let rest = &self.gaps[offset..];
        let last = rest.iter().position(|byte| byte & 0x80 == 0)?;
        let bytes = rest[..=last].iter().rev();
        let gap = bytes.fold(0, |gap: u64, byte| gap << 7 | u64::from(byte & 0x7f));
        Some((id.wrapping_add(gap as i64), offset + last + 1))
    }
}

impl Population {
    /// Instances must come in the order of their ids.
    pub fn add(&mut self, id: i64, layout: LayoutId) {
        let index = layout.0 as usize;
        if self.by_layout.len() <= index {
            self.by_layout.resize(index + 1, Members::default());
        }
        let members = &mut self.by_layout[index];
        let mut gap = id.wrapping_sub(members.last_id) as u64;
        while gap >= 0x80 {
            members.gaps.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        members.gaps.push(gap as u8);
        (members.last_id, members.count) = (id, members.count + 1);
    }

    pub(super) fn next(&self, cursor: &mut Cursor) -> Option<Value> {
        let mut first = cursor.next.peek_mut()?;
        let Reverse((id, layout, offset)) = *first;
        match self.by_layout[layout as usize].after(id, offset) {
            Some((next, offset)) => *first = Reverse((next, layout, offset)),
            None => _ = PeekMut::pop(first),
        }
        Some(Value::Stored(id, LayoutId(layout)))
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn walk_population(&mut self, entity: EntityId) -> Evaluated<Cursor> {
        if !self.population.is_whole && !self.population.looked_up.contains(&entity) {
            self.look_up_population(entity)?;
        }
        let all = (0..).zip(&self.population.by_layout);
        let wanted = all.filter(|&(layout, _)| self.layouts[LayoutId(layout)].is_a(entity));
        let start = |(layout, members): (u32, &Members)| {
            let (id, offset) = members.after(0, 0)?;
            Some(Reverse((id, layout, offset)))
        };
        Ok(Cursor {
            count: wanted.clone().map(|(_, members)| members.count).sum(),
            next: wanted.filter_map(start).collect(),
        })
    }

    fn look_up_population(&mut self, entity: EntityId) -> Evaluated<()> {
        let ids = self.file.map(|file| self.reader.ids_of(file, entity));
        for id in ids.transpose()?.unwrap_or_default() {
            if let Some(Value::Stored(_, layout)) = self.instance(id)?
                && !self
                    .population
                    .looked_up
                    .iter()
                    .any(|&it| self.layouts[layout].is_a(it))
            {
                self.population.add(id, layout);
            }
        }
        self.population.looked_up.push(entity);
        Ok(())
    }
}
