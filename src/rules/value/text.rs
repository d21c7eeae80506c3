//! Strings, among them the qualified names that TYPEOF and ROLESOF give.

use std::ops::Deref;

#[derive(Debug)]
pub(in crate::rules) struct Text {
    characters: Box<str>,
    /// For a qualified name, how it compares, and the position of the dot after its schema.
    name: Option<(Prefix, usize)>,
}

/// Which schema a string must name in order to equal a qualified name.
///
/// Published schemas are careless about it: a long form may keep the name of an earlier edition in
/// its strings, and a short form may name a schema that only passes the type on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::rules) enum Prefix {
    AnySchema,
    /// Two schemas declare the name, so that the prefix tells them apart.
    ThisSchema,
}

impl Text {
    pub fn plain(characters: Box<str>) -> Self {
        Self {
            characters,
            name: None,
        }
    }

    pub fn qualified(schema: &str, name: &str, prefix: Prefix) -> Self {
        Self {
            characters: format!("{schema}.{name}").to_ascii_uppercase().into(),
            name: Some((prefix, schema.len())),
        }
    }

    /// `None` for a qualified name.
    pub fn as_plain(&self) -> Option<&str> {
        self.name.is_none().then_some(&self.characters)
    }

    /// String equality. A qualified name ignores letter case, and usually the schema.
    pub fn matches(&self, other: &Self) -> bool {
        match (self.name, other.name) {
            (None, None) => self.characters == other.characters,
            (None, Some(_)) => other.matches(self),
            (Some((Prefix::ThisSchema, _)), _) => self.eq_ignore_ascii_case(other),
            (Some((Prefix::AnySchema, dot)), _) => {
                let name = &self.as_bytes()[dot..];
                let split = other.len().checked_sub(name.len());
                split.is_some_and(|split| {
                    let (schema, rest) = other.as_bytes().split_at(split);
                    rest.eq_ignore_ascii_case(name) && !schema.contains(&b'.')
                })
            }
        }
    }

    /// A qualified name with the schema that a LIKE pattern names in place of its own.
    pub fn under_schema_of(&self, pattern: &str) -> Option<String> {
        let (Prefix::AnySchema, dot) = self.name? else {
            return None;
        };
        let (schema, _) = pattern.split_once('.')?;
        Some(format!("{schema}{}", &self.characters[dot..]))
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.characters
    }
}
