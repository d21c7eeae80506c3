//! Arrays, lists, sets and bags, and the operators on them (ISO 10303-11, 12.6).

use std::cell::{Cell, OnceCell};
use std::ops::Deref;

use rustc_hash::FxHashMap;

use super::{Logical, Size, Value};
use crate::resolve::model::{AggregateKind, Bounds};

/// Up to this many elements, looking at each is quicker than hashing.
const SHORT: usize = 16;

/// An index pays only if it is used again, so the first few searches do without.
const SEARCHES_BEFORE_INDEXING: u8 = 4;

#[derive(Debug, Clone)]
pub(in crate::rules) struct Aggregate {
    /// `None` for an initializer such as `[1, 2]`, which takes the kind of whatever it meets.
    pub kind: Option<AggregateKind>,
    /// As declared.
    pub bounds: Bounds,
    /// Whether it is declared to hold aggregates, which tells `a + b` to add `b` as one element.
    pub is_nested: bool,
    elements: Vec<Value>,
    size: Size,
    searches: Cell<u8>,
    index: OnceCell<Box<Index>>,
}

/// Where in an aggregate each hash first occurs.
#[derive(Debug, Clone, Default)]
struct Index {
    first: FxHashMap<u64, usize>,
    /// Some element has no hash, so that a search that finds nothing here must look at them all.
    is_partial: bool,
}

impl Index {
    fn add(&mut self, value: &Value, position: usize) {
        match value.identity_hash() {
            Some(hash) => _ = self.first.entry(hash).or_insert(position),
            None => self.is_partial = true,
        }
    }
}

impl Aggregate {
    /// The elements are taken as they are, even if a set has one twice.
    pub fn new(kind: Option<AggregateKind>, elements: Vec<Value>) -> Self {
        Self {
            kind,
            bounds: Bounds {
                lower: (kind != Some(AggregateKind::Array)).then_some(0),
                upper: None,
            },
            is_nested: false,
            size: Size::of(&elements),
            elements,
            searches: Cell::new(0),
            index: OnceCell::new(),
        }
    }

    /// Leaves out repeats if `kind` is a set.
    pub fn collect(kind: Option<AggregateKind>, elements: impl Iterator<Item = Value>) -> Self {
        let mut aggregate = Self::new(kind, Vec::with_capacity(elements.size_hint().0));
        elements.for_each(|element| aggregate.add(element));
        aggregate
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn is_set(&self) -> bool {
        self.kind == Some(AggregateKind::Set)
    }

    pub fn is_array(&self) -> bool {
        self.kind == Some(AggregateKind::Array)
    }

    pub fn is_unordered(&self) -> bool {
        matches!(self.kind, Some(AggregateKind::Set | AggregateKind::Bag))
    }

    pub fn first_index(&self) -> i64 {
        self.bounds.lower.filter(|_| self.is_array()).unwrap_or(1)
    }

    /// The position of the element that EXPRESS gives this index.
    pub fn position(&self, index: i64) -> Option<usize> {
        let position = usize::try_from(index.checked_sub(self.first_index())?).ok()?;
        (position < self.len()).then_some(position)
    }

    /// Whether `other`, as an operand, stands for one element of it and not for several.
    pub fn takes_as_element(&self, other: &Self) -> bool {
        let levels = |aggregate: &Self| {
            std::iter::successors(Some(aggregate), |it| it.first()?.as_aggregate()).count()
        };
        !other.is_empty() && levels(self).max(1 + usize::from(self.is_nested)) > levels(other)
    }

    /// `value IN self`
    pub fn has(&self, value: &Value) -> Logical {
        if !value.exists() {
            return Logical::Unknown;
        }
        if let Some(index) = self.index()
            && let Some(hash) = value.identity_hash()
        {
            match index.first.get(&hash) {
                Some(&first) if self.elements[first].same(value).is_true() => return Logical::True,
                None if !index.is_partial => return Logical::False,
                _ => {}
            }
        }
        let mut found = Logical::False;
        for element in &self.elements {
            match element.same(value) {
                Logical::True => return Logical::True,
                Logical::Unknown => found = Logical::Unknown,
                Logical::False => {}
            }
        }
        found
    }

    /// About how many steps [`Self::has`] takes.
    pub fn search_cost(&self) -> usize {
        match self.index.get() {
            Some(index) if !index.is_partial => 0,
            _ => self.len() / SHORT,
        }
    }

    fn index(&self) -> Option<&Index> {
        if self.len() <= SHORT {
            return None;
        }
        if self.searches.get() < SEARCHES_BEFORE_INDEXING {
            self.searches.set(self.searches.get() + 1);
            return None;
        }
        Some(self.index.get_or_init(|| {
            let mut index = Box::<Index>::default();
            for (position, element) in self.iter().enumerate() {
                index.add(element, position);
            }
            index
        }))
    }

    /// Appends an element, unless this is a set that has it.
    pub fn add(&mut self, value: Value) {
        if self.is_set() && self.has(&value).is_true() {
            return;
        }
        if let Some(index) = self.index.get_mut() {
            index.add(&value, self.elements.len());
        }
        self.size.add(&value);
        self.elements.push(value);
    }

    pub fn insert(&mut self, position: usize, value: Value) {
        self.forget_index();
        self.size.add(&value);
        self.elements.insert(position, value);
    }

    pub fn remove(&mut self, position: usize) {
        self.forget_index();
        self.size.subtract(&self.elements.remove(position));
    }

    pub fn replace(&mut self, position: usize, value: Value) -> Value {
        self.forget_index();
        self.size.add(&value);
        let old = std::mem::replace(&mut self.elements[position], value);
        self.size.subtract(&old);
        old
    }

    fn forget_index(&mut self) {
        self.index.take();
        self.searches.set(0);
    }

    /// `self * other`: a set if either is one, and otherwise a bag.
    pub fn intersection(&self, other: &Self) -> Self {
        if !self.is_set() && !other.is_set() {
            let (common, _) = self.split_by(other);
            return Self::new(Some(AggregateKind::Bag), common);
        }
        let (short, long) = if self.len() <= other.len() {
            (self, other)
        } else {
            (other, self)
        };
        let common = short.iter().filter(|it| long.has(it).is_true());
        Self::collect(Some(AggregateKind::Set), common.cloned())
    }

    /// `self - other`
    pub fn difference(&self, other: &Self) -> Self {
        Self::new(self.kind, self.split_by(other).1)
    }

    /// `self <= other`
    pub fn is_within(&self, other: &Self) -> bool {
        self.split_by(other).1.is_empty()
    }

    /// The elements that pair off with one of `other`'s, and those left over.
    fn split_by(&self, other: &Self) -> (Vec<Value>, Vec<Value>) {
        if self.is_set() {
            return self.iter().cloned().partition(|it| other.has(it).is_true());
        }
        let mut unpaired = FxHashMap::<Option<u64>, Vec<&Value>>::default();
        let is_hashed = (self.iter().chain(other.iter())).all(|it| it.identity_hash().is_some());
        let key = |value: &Value| value.identity_hash().filter(|_| is_hashed);
        for element in other.iter() {
            unpaired.entry(key(element)).or_default().push(element);
        }
        self.iter().cloned().partition(|element| {
            unpaired.get_mut(&key(element)).is_some_and(|candidates| {
                let partner = candidates.iter().position(|it| it.same(element).is_true());
                partner.map(|it| candidates.swap_remove(it)).is_some()
            })
        })
    }

    /// Whether the elements pair off as equals: in order, unless either is a set or a bag.
    pub fn compare<E>(
        &self,
        other: &Self,
        mut equal: impl FnMut(&Value, &Value) -> Result<Logical, E>,
    ) -> Result<Logical, E> {
        let are_arrays = self.is_array() && other.is_array();
        if self.len() != other.len() || (are_arrays && self.first_index() != other.first_index()) {
            return Ok(Logical::False);
        }
        let mut verdict = Logical::True;
        if !self.is_unordered() && !other.is_unordered() {
            for (a, b) in self.iter().zip(other.iter()) {
                verdict = verdict.min(equal(a, b)?);
                if verdict == Logical::False {
                    break;
                }
            }
            return Ok(verdict);
        }
        // Identical elements pair off by their hashes, which usually leaves few to search for.
        let mut unpaired = other.split_by(self).1;
        for element in self.split_by(other).1 {
            let mut best = (Logical::False, 0);
            for (position, candidate) in unpaired.iter().enumerate() {
                best = best.max((equal(&element, candidate)?, position));
                if best.0.is_true() {
                    break;
                }
            }
            verdict = verdict.min(best.0);
            if verdict == Logical::False {
                break;
            }
            unpaired.swap_remove(best.1);
        }
        Ok(verdict)
    }
}

impl Deref for Aggregate {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.elements
    }
}
