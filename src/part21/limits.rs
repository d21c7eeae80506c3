//! The limits on what a file may hold. `docs/real-files.md` states them.

/// The most bytes in one instance or header.
pub(super) const MAX_STATEMENT_BYTES: usize = 256 << 20;

/// The most values in one instance, as each takes memory however short it is.
pub(super) const MAX_VALUES: usize = 50_000_000;

/// The most distinct types of instance in one file. Real files have some hundreds.
pub(crate) const MAX_TYPES: usize = 20_000;

/// The most parts in a complex instance. Work grows with their square, and real ones have about ten.
pub(super) const MAX_PARTS: u32 = 256;

/// The deepest nesting of lists and typed parameters.
pub(crate) const MAX_NESTING: usize = 64;

/// How far an archive may expand. Real files reach about 20, and a bomb 1,000.
pub(super) const MAX_EXPANSION: u64 = 200;

/// Archives that expand to less than this are exempt from [`MAX_EXPANSION`].
pub(super) const EXPANSION_ALLOWANCE: u64 = 64 << 20;
