//! The old and the new of anything.

/// Something that there is one of for each revision.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Both<T> {
    pub old: T,
    pub new: T,
}

impl<T> Both<T> {
    pub fn new(old: T, new: T) -> Self {
        Self { old, new }
    }

    pub fn as_ref(&self) -> Both<&T> {
        Both::new(&self.old, &self.new)
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Both<U> {
        Both::new(convert(self.old), convert(self.new))
    }

    pub fn zip<U>(self, other: Both<U>) -> Both<(T, U)> {
        Both::new((self.old, other.old), (self.new, other.new))
    }

    pub fn into_array(self) -> [T; 2] {
        [self.old, self.new]
    }
}

impl<T: PartialEq> Both<T> {
    pub fn are_equal(&self) -> bool {
        self.old == self.new
    }
}

impl<T> Both<Option<T>> {
    pub fn transpose(self) -> Option<Both<T>> {
        Some(Both::new(self.old?, self.new?))
    }
}
