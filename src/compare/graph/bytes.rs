//! The compact form in which instances wait to be compared.
//!
//! A record is the instance's number, then each attribute that is set, as its position plus one
//! and its value. A value is a tag and what follows from it. Whole numbers take seven bits a byte.

use std::sync::Arc;

use crate::family::compare::{Node, Order, Real, Unit, Value};

pub(super) const UNSET: u8 = 0;
/// Eight bytes follow.
pub(super) const INTEGER: u8 = 1;
/// The index of its measure follows, then eight bytes.
pub(super) const REAL: u8 = 2;
/// Its length follows, then its UTF-8.
pub(super) const TEXT: u8 = 3;
/// As a text.
pub(super) const WORD: u8 = 4;
/// The target's number follows.
pub(super) const REFERENCE: u8 = 5;
/// Its length follows, then its items.
pub(super) const LIST: u8 = 6;
/// As a list.
pub(super) const SET: u8 = 7;
/// The index of its keyword follows, then one value.
pub(super) const TYPED: u8 = 8;

pub(super) fn push_whole(mut whole: u64, out: &mut Vec<u8>) {
    while whole >= 0x80 {
        out.push(whole as u8 | 0x80);
        whole >>= 7;
    }
    out.push(whole as u8);
}

pub(super) fn push_tagged(tag: u8, whole: u64, out: &mut Vec<u8>) {
    out.push(tag);
    push_whole(whole, out);
}

pub(super) fn push_text(tag: u8, text: &str, out: &mut Vec<u8>) {
    push_tagged(tag, text.len() as u64, out);
    out.extend_from_slice(text.as_bytes());
}

pub(super) fn take_whole(bytes: &mut &[u8]) -> Option<u64> {
    let mut whole = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        whole |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            break;
        }
    }
    Some(whole)
}

/// What gives the bytes of one record their meaning.
pub(super) struct Decoder<'a, Resolve> {
    /// Finds the instance with a number.
    pub resolve: Resolve,
    pub keywords: &'a [Arc<str>],
    /// The unit of each measure.
    pub units: &'a [Option<Arc<Unit>>],
    pub is_geometric: bool,
}

impl<Resolve: Fn(u64) -> Option<Node>> Decoder<'_, Resolve> {
    pub fn take_value(&self, bytes: &mut &[u8]) -> Option<Value> {
        let take_eight = |bytes: &mut &[u8]| bytes.split_off(..8)?.try_into().ok();
        let take_text = |bytes: &mut &[u8]| {
            let length = take_whole(bytes)? as usize;
            Some(std::str::from_utf8(bytes.split_off(..length)?).ok()?.into())
        };
        Some(match *bytes.split_off_first()? {
            INTEGER => Value::Integer(i64::from_le_bytes(take_eight(bytes)?)),
            REAL => Value::Real(Real {
                unit: self
                    .units
                    .get(take_whole(bytes)? as usize)
                    .cloned()
                    .flatten(),
                written: f64::from_le_bytes(take_eight(bytes)?),
                is_geometric: self.is_geometric,
            }),
            TEXT => Value::Text(take_text(bytes)?),
            WORD => Value::Word(take_text(bytes)?),
            REFERENCE => (self.resolve)(take_whole(bytes)?).map_or(Value::Missing, Value::Node),
            tag @ (LIST | SET) => {
                let length = take_whole(bytes)? as usize;
                let mut items = Vec::with_capacity(length.min(bytes.len()));
                for _ in 0..length {
                    items.push(self.take_value(bytes)?);
                }
                Value::List(
                    if tag == SET { Order::Free } else { Order::Kept },
                    items.into(),
                )
            }
            TYPED => {
                let keyword = self.keywords.get(take_whole(bytes)? as usize)?.clone();
                Value::Typed(keyword, Box::new(self.take_value(bytes)?))
            }
            _ => Value::Unset,
        })
    }
}
