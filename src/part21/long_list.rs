//! Lists of numbers that are read straight from their text.
//!
//! A tessellated model can have millions of coordinates in one instance. A token for each would
//! take several times the memory of the text.

use super::limits::MAX_NESTING;
use super::number::Number;

/// Statements of this size and more get no tokens for their lists of numbers.
pub(super) const LONG_STATEMENT_BYTES: usize = 64 << 10;

/// The length in bytes and in items of the list that `text` starts with, if it holds only numbers
/// and lists of them. `depth` is how deep it is nested itself.
pub(super) fn measure(text: &str, depth: usize) -> Option<(usize, u32)> {
    let mut rest = text.strip_prefix('(').filter(|_| depth <= MAX_NESTING)?;
    for items in 1.. {
        rest = rest.trim_ascii_start();
        let length = match rest.starts_with('(') {
            true => measure(rest, depth + 1)?.0,
            false => Number::at_start(rest)?.text.len(),
        };
        rest = rest[length..].trim_ascii_start();
        if rest.starts_with(')') {
            return Some((text.len() - rest.len() + 1, items));
        }
        rest = rest.strip_prefix(',')?;
    }
    None
}

/// As [`measure`], but quicker, for a list that it has already accepted.
pub(super) fn extent(text: &str) -> Option<(usize, u32)> {
    let (mut depth, mut items) = (0, 1);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 1 => return Some((at + 1, items)),
            b')' => depth -= 1,
            b',' if depth == 1 => items += 1,
            _ => {}
        }
    }
    None
}
