//! The instances of a file, by layout.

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

/// A place in a walk through the instances of an entity.
pub(super) struct Cursor {
    /// The layouts still to be walked, with the current one last.
    layouts: Vec<LayoutId>,
    offset: usize,
    id: i64,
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

    pub(super) fn count(&self, cursor: &Cursor) -> usize {
        cursor
            .layouts
            .iter()
            .map(|it| self.by_layout[it.0 as usize].count)
            .sum()
    }

    pub(super) fn next(&self, cursor: &mut Cursor) -> Option<Value> {
        loop {
            let layout = *cursor.layouts.last()?;
            let rest = &self.by_layout[layout.0 as usize].gaps[cursor.offset..];
            let Some(last) = rest.iter().position(|byte| byte & 0x80 == 0) else {
                cursor.layouts.pop();
                (cursor.offset, cursor.id) = (0, 0);
                continue;
            };
            let bytes = rest[..=last].iter().rev();
            let gap = bytes.fold(0, |gap: u64, byte| gap << 7 | u64::from(byte & 0x7f));
            (cursor.offset, cursor.id) =
                (cursor.offset + last + 1, cursor.id.wrapping_add(gap as i64));
            return Some(Value::Stored(cursor.id, layout));
        }
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn walk_population(&mut self, entity: EntityId) -> Evaluated<Cursor> {
        if !self.population.is_whole && !self.population.looked_up.contains(&entity) {
            self.look_up_population(entity)?;
        }
        let all = (0..self.population.by_layout.len() as u32)
            .rev()
            .map(LayoutId);
        Ok(Cursor {
            layouts: all
                .filter(|&layout| self.layouts[layout].is_a(entity))
                .collect(),
            offset: 0,
            id: 0,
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

/// Puts instances that were gathered layout by layout in the order of their file.
pub(super) fn sort_by_id(instances: &mut [Value]) {
    instances.sort_unstable_by_key(|instance| match instance {
        Value::Stored(id, _) => *id,
        _ => 0,
    });
}
