//! Copies of many records, for a cache or for another thread.
//!
//! Giving each record its own memory, and freeing it, would take longer than most uses of it.

use std::rc::Rc;

use super::datum::{Span, Tree};
use super::instance::{IrregularPart, Irregularities, Record, RecordType};

/// Records whose ids differ only in the remainder by this number share the memory of their values.
pub(crate) const GROUP_IDS: i64 = 16;

/// What a group takes besides its records, with the allocator's share.
const GROUP_BYTES: usize = size_of::<Tree>() + 64;

#[derive(Default)]
pub(crate) struct PackedRecords {
    heads: Vec<Head>,
    /// The values of each group but the last.
    closed: Vec<Tree>,
    open: Tree,
}

/// A record without its values, and with its row of `_type` in place of its type.
struct Head {
    id: i64,
    base: i64,
    line: Option<i64>,
    section: i64,
    type_id: i64,
    values: Span,
    irregularities: Option<Box<Irregularities>>,
    bytes: usize,
}

impl PackedRecords {
    /// It leaves out a record whose rows disagree with its type in `_instance`.
    pub fn push(&mut self, record: &Record) {
        let Some(type_id) = record.type_id else {
            return;
        };
        if (self.heads.last()).is_some_and(|last| group(last.id) != group(record.id)) {
            self.closed.push(self.open.clone());
            self.open.clear();
        }
        let shift = self.open.append(&record.tree);
        let mut irregularities = record.irregularities.clone();
        for (_, part) in irregularities.iter_mut().flat_map(|it| &mut it.parts) {
            if let IrregularPart::Long(extras) = part {
                *extras = extras.shifted(shift);
            }
        }
        self.heads.push(Head {
            id: record.id,
            base: record.base,
            line: record.line,
            section: record.section,
            type_id,
            values: record.values.shifted(shift),
            irregularities,
            bytes: record.bytes(),
        });
    }

    /// Visits each group, with the bytes that it takes. It leaves out a record for whose row of `_type`
    /// there is no type.
    pub fn unpack(
        self,
        mut type_of: impl FnMut(i64) -> Option<Rc<RecordType>>,
        mut visit: impl FnMut(Rc<[Record]>, usize),
    ) {
        let (mut heads, mut records) = (self.heads.into_iter().peekable(), Vec::new());
        for tree in self.closed.into_iter().chain([self.open.clone()]) {
            let (tree, current) = (Rc::new(tree), heads.peek().map(|it| group(it.id)));
            let mut bytes = GROUP_BYTES;
            while let Some(head) = heads.next_if(|it| Some(group(it.id)) == current) {
                bytes += head.bytes;
                records.extend(type_of(head.type_id).map(|ty| Record {
                    id: head.id,
                    base: head.base,
                    line: head.line,
                    section: head.section,
                    ty,
                    type_id: Some(head.type_id),
                    tree: Rc::clone(&tree),
                    values: head.values,
                    irregularities: head.irregularities,
                }));
            }
            visit(records.drain(..).collect(), bytes);
        }
    }
}

fn group(id: i64) -> i64 {
    id.div_euclid(GROUP_IDS)
}
