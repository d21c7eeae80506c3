//! Three-valued logic.

use std::ops::Not;

/// In this order, AND is the minimum and OR the maximum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::rules) enum Logical {
    False,
    Unknown,
    True,
}

impl Logical {
    pub fn is_true(self) -> bool {
        self == Self::True
    }

    /// `None` for UNKNOWN.
    pub fn known(self) -> Option<bool> {
        (self != Self::Unknown).then_some(self.is_true())
    }

    pub fn xor(self, other: Self) -> Self {
        self.known().zip(other.known()).map(|(a, b)| a != b).into()
    }
}

impl Not for Logical {
    type Output = Self;

    fn not(self) -> Self {
        self.known().map(bool::not).into()
    }
}

impl From<bool> for Logical {
    fn from(boolean: bool) -> Self {
        if boolean { Self::True } else { Self::False }
    }
}

impl From<Option<bool>> for Logical {
    fn from(boolean: Option<bool>) -> Self {
        boolean.map_or(Self::Unknown, Self::from)
    }
}
