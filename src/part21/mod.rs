//! Part 21 exchange files, from bytes to instances. Nothing here knows a schema.

mod encoding;
mod error;
mod header;
mod input;
pub(crate) mod number;
mod parse;
mod reader;
mod sniff;
mod split;
pub(crate) mod string;
mod value;

pub use encoding::{Encoding, UnknownEncoding};
pub use error::{ReadError, ReadErrorKind};
pub(crate) use header::{FIELDS as HEADER_FIELDS, Header};
pub(crate) use input::{Input, hex};
pub(crate) use parse::{Instance, ParseError, Parser};
pub(crate) use reader::{Reader, Statement, StatementKind};
pub(crate) use sniff::{head_of, is_sqlite, looks_like_part21, names_part21};
pub(crate) use value::{List, Value, is_binary, is_word};

/// Written after a damaged statement, this ends any string or comment that it left open.
pub(crate) const FIREBREAK: &str = "/* ' */\n";

/// The most bytes in one instance or header.
const MAX_STATEMENT_BYTES: usize = 256 << 20;

/// The most values in one instance, as each takes memory however short it is.
const MAX_VALUES: usize = 50_000_000;

/// The most distinct types of instance in one file. Real files have some hundreds.
pub(crate) const MAX_TYPES: usize = 20_000;

/// The deepest nesting of lists and typed parameters.
pub(crate) const MAX_NESTING: usize = 64;

/// How far an archive may expand. Real files reach about 20, and a bomb 1,000.
const MAX_EXPANSION: u64 = 200;

/// Archives that expand to less than this are not held to [`MAX_EXPANSION`].
const EXPANSION_ALLOWANCE: u64 = 64 << 20;
