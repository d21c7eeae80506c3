//! The only ways in which a name or a text enters SQL.

use std::fmt::{Display, Write};

pub(crate) fn quoted(name: &str) -> String {
    enclosed(name, '"')
}

pub(crate) fn quoted_list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    join(names.into_iter().map(|name| quoted(name.as_ref())), ", ")
}

/// For SQL that is printed or stored. SQL that is only run binds its values.
pub(crate) fn literal(text: &str) -> String {
    enclosed(text, '\'')
}

/// The text between two marks, with each mark inside it doubled.
fn enclosed(text: &str, mark: char) -> String {
    let mut enclosed = String::with_capacity(text.len() + 2);
    for piece in text.split(mark) {
        enclosed.push(mark);
        enclosed.push_str(piece);
        enclosed.push(mark);
    }
    enclosed
}

pub(crate) fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let mut joined = String::new();
    for (index, item) in items.into_iter().enumerate() {
        let _ = write!(joined, "{}{item}", if index == 0 { "" } else { separator });
    }
    joined
}
