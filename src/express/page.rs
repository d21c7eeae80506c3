//! Reads a page of the standard that was saved as text.
//!
//! ISO writes each part as one long remark that `*)` interrupts and `(*` resumes, with the EXPRESS
//! in between. The page lacks the first `(*` and the last `*)`.

use std::borrow::Cow;
use std::ops::Range;

use super::lexer::Lexer;
use super::token::Kind;

/// The EXPRESS in `text`: all of it, unless it is a page.
///
/// A page's prose is overwritten with spaces, so that positions stay true of the original.
pub(crate) fn express(text: &str) -> Cow<'_, str> {
    if first_kind(text) == Kind::Schema {
        return Cow::Borrowed(text);
    }
    let listings = listings(text);
    if !listings
        .iter()
        .any(|listing| first_kind(&text[listing.clone()]) == Kind::Schema)
    {
        return Cow::Borrowed(text);
    }
    let mut express = String::with_capacity(text.len());
    for listing in listings {
        push_blanked(&mut express, text, listing.start);
        push_listing(&mut express, text, listing.end);
    }
    push_blanked(&mut express, text, text.len());
    Cow::Owned(express)
}

fn first_kind(text: &str) -> Kind {
    Lexer::new(text).next_token().kind
}

/// The stretches between `*)` and `(*`.
fn listings(text: &str) -> Vec<Range<usize>> {
    let mut listings = Vec::new();
    let mut position = 0;
    while let Some(length) = prose_length(&text.as_bytes()[position..]) {
        let start = position + length;
        let end = start + listing_length(&text.as_bytes()[start..]);
        listings.push(start..end);
        position = text.len().min(end + "(*".len());
    }
    listings
}

/// The length up to and including the `*)` that ends prose. Prose may itself say `(*)` or
/// `(* so *)`, so marks that pair up within a line do not count.
fn prose_length(prose: &[u8]) -> Option<usize> {
    let mut open = 0_usize;
    for (index, pair) in prose.windows(2).enumerate() {
        match pair {
            [b'\n' | b'\r', _] => open = 0,
            b"(*" => open += 1,
            b"*)" if open == 0 => return Some(index + 2),
            b"*)" => open -= 1,
            _ => {}
        }
    }
    None
}

/// The length up to the first `(*` that is not in a string.
fn listing_length(listing: &[u8]) -> usize {
    let (mut in_string, mut in_tail_remark) = (false, false);
    for (index, pair) in listing.windows(2).enumerate() {
        match pair {
            [b'\n' | b'\r', _] => in_tail_remark = false,
            [b'\'', _] if !in_tail_remark => in_string = !in_string,
            b"--" if !in_string => in_tail_remark = true,
            b"(*" if !in_string => return index,
            _ => {}
        }
    }
    listing.len()
}

/// Continues `express` up to `end`, without the tail remarks whose text has slipped to the line
/// after their `--`.
fn push_listing(express: &mut String, text: &str, end: usize) {
    let mut after_bare_dashes = false;
    for line in text[express.len()..end].split_inclusive(['\n', '\r']) {
        let content = line.trim();
        if after_bare_dashes && !reads_as_express(content) {
            push_blanked(express, text, express.len() + line.len());
        } else {
            express.push_str(line);
        }
        if !content.is_empty() {
            after_bare_dashes = matches!(content.split_once("--"), Some((_, "")));
        }
    }
}

/// A remark may also be truly empty, with more EXPRESS on the next line.
fn reads_as_express(line: &str) -> bool {
    let first = first_kind(line);
    line.contains(';')
        || line.ends_with([',', ':', '='])
        || matches!(first, Kind::OpenParen | Kind::CloseParen | Kind::Comma)
        || (first.is_keyword() && line.starts_with(first.spelling()))
}

fn push_blanked(express: &mut String, text: &str, end: usize) {
    let blank = |byte| {
        if matches!(byte, b'\n' | b'\r') {
            char::from(byte)
        } else {
            ' '
        }
    };
    express.extend(text[express.len()..end].bytes().map(blank));
}
