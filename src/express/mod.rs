//! The front end for EXPRESS (ISO 10303-11, both editions): text in, syntax trees out.
//!
//! It does no I/O and knows nothing of what names refer to.

pub(crate) mod ast;
mod diagnostic;
mod lexer;
mod other_formats;
pub(crate) mod page;
mod parser;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod token;

pub use diagnostic::{Diagnostic, SchemaError};
pub(crate) use diagnostic::{Mistake, Mistakes};
pub(crate) use parser::{Detail, MAX_NESTING};
pub(crate) use text::{MAX_SOURCE_BYTES, SchemaText, Span};

use lexer::Lexer;
use token::Kind;

/// Parses every schema in a file, of which there is at least one.
pub(crate) fn parse(source: &SchemaText, detail: Detail) -> Result<Vec<ast::Schema>, Vec<Mistake>> {
    if let Some(mistake) = other_formats::recognise(&source.text) {
        return Err(vec![mistake]);
    }
    parser::parse(&page::express(&source.text), detail)
}

/// Parses a text that is one expression and nothing else.
pub(crate) fn parse_expression(text: &str) -> Result<ast::Expression, Vec<Mistake>> {
    parser::parse_expression(text)
}

/// Where each token of `text` lies. Remarks and white space are left out.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut lexer = Lexer::new(text);
    std::iter::repeat_with(move || lexer.next_token())
        .take_while(|token| token.kind != Kind::EndOfText)
        .map(|token| token.span.start as usize..token.span.end as usize)
}

/// A piece of EXPRESS without its remarks, and with one space for each run of white space.
pub(crate) fn on_one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for token in tokens(text) {
        line.extend((token.start > end && !line.is_empty()).then_some(' '));
        end = token.end;
        line.push_str(&text[token]);
    }
    line
}

/// Parses a text that is one function and nothing else.
pub(crate) fn parse_function(text: &str) -> Result<ast::Declaration, Vec<Mistake>> {
    parser::parse_function(text)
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
