//! Remembers results, within a bounded amount of memory.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::resolve::model::EntityId;
use crate::rules::program::{Role, RoutineId};
use crate::rules::value::Value;

/// How many values a generation holds, which comes to about 30 MB.
const CAPACITY: usize = 1_500_000;

/// The memory of an entry itself, counted in values.
const ENTRY_SIZE: usize = 8;

/// A result, and whether it rests on damaged data.
type Remembered = (Value, bool);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    subject: Subject,
    arguments: SmallVec<[Argument; 2]>,
}

/// What was worked out for the arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Routine(RoutineId),
    /// The value of an explicit attribute.
    Slot(u32),
    /// The same, with the bounds that its instance gives it.
    BoundedSlot(u32),
    UsedIn(Option<Role>),
    RolesOf,
    Population(EntityId),
    /// The value of an inverse attribute, by the entity that declares it and its position there.
    Inverse(u32, u32),
}

/// A value that is quick to compare. Two are equal only if no code can tell them apart.
#[derive(Clone)]
struct Argument(Value);

impl Key {
    /// `None` if an argument is too complex for the lookup to pay.
    pub fn new(subject: Subject, arguments: &[Value]) -> Option<Self> {
        let is_simple = |value: &Value| match value {
            Value::Constructed(_) => false,
            Value::Aggregate(aggregate, _) => aggregate.is_empty(),
            Value::Text(text, _) => text.as_plain().is_some_and(|text| text.len() < 256),
            Value::Binary(..) => false,
            _ => true,
        };
        arguments.iter().all(is_simple).then(|| Self {
            subject,
            arguments: arguments.iter().cloned().map(Argument).collect(),
        })
    }

    pub fn of_instance(subject: Subject, instance: &Value) -> Self {
        Self {
            subject,
            arguments: smallvec::smallvec![Argument(instance.clone())],
        }
    }
}

impl PartialEq for Argument {
    fn eq(&self, Self(other): &Self) -> bool {
        match (&self.0, other) {
            (Value::Stored(a, _), Value::Stored(b, _)) => a == b,
            (Value::Indeterminate, Value::Indeterminate) => true,
            (Value::Aggregate(a, a_tag), Value::Aggregate(b, b_tag)) => {
                (a.kind, a.bounds, a.is_nested, a_tag) == (b.kind, b.bounds, b.is_nested, b_tag)
            }
            (a, b) => {
                std::mem::discriminant(a) == std::mem::discriminant(b)
                    && a.tag() == b.tag()
                    && a.same(b).is_true()
            }
        }
    }
}

impl Eq for Argument {}

impl Hash for Argument {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.identity_hash().unwrap_or(0));
    }
}

/// When the newer generation is full the older is dropped, so what is in use survives.
#[derive(Default)]
pub(super) struct Memo {
    newer: FxHashMap<Key, Remembered>,
    older: FxHashMap<Key, Remembered>,
    /// Of the newer generation.
    size: usize,
}

impl Memo {
    pub fn get(&mut self, key: &Key) -> Option<Remembered> {
        if let Some(known) = self.newer.get(key) {
            return Some(known.clone());
        }
        let (key, known) = self.older.remove_entry(key)?;
        self.insert(key, known.clone());
        Some(known)
    }

    pub fn insert(&mut self, key: Key, result: Remembered) {
        if self.size > CAPACITY {
            std::mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
            self.size = 0;
        }
        // An aggregate's own fields take the room of six values, and a string's of three.
        let overhead = match result.0 {
            Value::Aggregate(..) | Value::Constructed(_) | Value::Text(..) => 6,
            _ => 0,
        };
        self.size += ENTRY_SIZE + overhead + result.0.size().values as usize;
        self.newer.insert(key, result);
    }
}
