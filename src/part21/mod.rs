//! Part 21 exchange files, from bytes to instances. Nothing here knows a schema.

mod archive;
mod boundary;
mod checksum;
mod encoding;
mod error;
mod file_cursor;
mod grammar;
mod header;
mod input;
mod layout;
mod limits;
mod long_list;
pub(crate) mod number;
mod parse;
mod reader;
mod short_names;
mod sniff;
mod split;
pub(crate) mod string;
mod value;

pub(crate) use boundary::CLOSE_ANYTHING;
pub(crate) use checksum::BackgroundHash;
pub use encoding::{Encoding, UnknownEncoding};
pub use error::{ReadError, ReadErrorKind};
pub(crate) use grammar::ParseError;
pub(crate) use header::{FIELDS as HEADER_FIELDS, Header};
pub(crate) use input::{Input, plain_path};
pub(crate) use limits::{MAX_NESTING, MAX_TYPES};
pub(crate) use parse::{Instance, Parser};
pub(crate) use reader::{Reader, Statement, StatementKind};
pub(crate) use short_names::abbreviates;
pub use short_names::{ShortNames, ShortNamesError};
pub(crate) use sniff::{head_of, is_sqlite, looks_like_part21, names_part21};
pub(crate) use value::{List, Value, is_binary, is_word, value_name};
