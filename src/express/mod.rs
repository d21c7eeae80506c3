//! The front end for EXPRESS (ISO 10303-11, both editions): text in, syntax trees out.
//!
//! It does no I/O and knows nothing of what names refer to.

pub(crate) mod ast;
mod diagnostic;
mod foreign;
mod lexer;
pub(crate) mod page;
mod parser;
mod source;
#[cfg(test)]
pub(crate) mod tests;
mod token;

pub use diagnostic::{Diagnostic, SchemaError};
pub(crate) use diagnostic::{Fault, Faults};
pub(crate) use parser::{Detail, MAX_NESTING};
pub(crate) use source::{MAX_SOURCE_BYTES, Source, Span};

use lexer::Lexer;
use token::Kind;

/// Parses every schema in a file, of which there is at least one.
pub(crate) fn parse(source: &Source, detail: Detail) -> Result<Vec<ast::Schema>, Vec<Fault>> {
    if let Some(fault) = foreign::recognise(&source.text) {
        return Err(vec![fault]);
    }
    parser::parse(&page::express(&source.text), detail)
}

/// The names of the schemas in a text, found without parsing it, so it may be broken.
pub(crate) fn schema_names(text: &str) -> Vec<String> {
    scan(&page::express(text)).collect()
}

pub(crate) fn first_schema_name(text: &str) -> Option<String> {
    scan(&page::express(text)).next()
}

fn scan(text: &str) -> impl Iterator<Item = String> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || {
        loop {
            match lexer.next_token().kind {
                Kind::EndOfText => return None,
                Kind::Semicolon => {}
                Kind::Schema => {
                    let name = lexer.next_token();
                    if name.kind.is_name() {
                        return Some(name.span.of(text).to_owned());
                    }
                }
                _ => lexer.skip_to_semicolon(),
            }
        }
    })
}
