//! The header section, which real files fill in loosely.

use serde_json::Value as Json;

use super::encoding::Encoding;
use super::error::ReadErrorKind;
use super::grammar::ParseError;
use super::limits::MAX_STATEMENT_BYTES;
use super::parse::Parser;
use super::reader::Statement;
use super::string;
use super::value::Value;

/// A parameter of one of the three standard header entities.
pub(crate) struct Field {
    pub name: &'static str,
    entity: &'static str,
    position: usize,
    is_list: bool,
}

const fn field(name: &'static str, entity: &'static str, position: usize, is_list: bool) -> Field {
    Field {
        name,
        entity,
        position,
        is_list,
    }
}

const SCHEMAS: Field = field("schemas", "FILE_SCHEMA", 0, true);

pub(crate) const FIELDS: [Field; 10] = [
    field("description", "FILE_DESCRIPTION", 0, true),
    field("implementation_level", "FILE_DESCRIPTION", 1, false),
    field("original_name", "FILE_NAME", 0, false),
    field("time_stamp", "FILE_NAME", 1, false),
    field("author", "FILE_NAME", 2, true),
    field("organization", "FILE_NAME", 3, true),
    field("preprocessor_version", "FILE_NAME", 4, false),
    field("originating_system", "FILE_NAME", 5, false),
    field("authorization", "FILE_NAME", 6, false),
    SCHEMAS,
];

/// The header's entities in standard syntax, one to a line.
#[derive(Debug, Default, Clone)]
pub(crate) struct Header {
    pub text: String,
}

impl Header {
    pub fn push(
        &mut self,
        statement: &Statement<'_>,
        parser: &mut Parser,
        encoding: Option<Encoding>,
    ) -> Result<(), ParseError> {
        match parser.parameter(statement.bytes)? {
            entity @ Value::Typed(..) => entity.write(encoding, &mut self.text),
            _ => return Err(ParseError::Syntax("it is not a header entity")),
        }
        self.text.push_str(";\n");
        if self.text.len() > MAX_STATEMENT_BYTES {
            return Err(ParseError::Limit(ReadErrorKind::TooLarge));
        }
        Ok(())
    }

    /// The schemas that the file declares, as written.
    pub fn schemas(&self) -> Vec<String> {
        self.strings(&SCHEMAS).unwrap_or_default()
    }

    pub fn set_schema(&mut self, name: &str) {
        self.set(&SCHEMAS, Some(&Json::from([name]).to_string()));
    }

    /// A field's text. That of a list is a JSON array.
    pub fn get(&self, field: &Field) -> Option<String> {
        let strings = self.strings(field)?;
        match field.is_list {
            true => Some(Json::from(strings).to_string()),
            false => strings.into_iter().next(),
        }
    }

    /// Makes [`Self::get`] give `text`. A field that already does keeps its spelling.
    pub fn set(&mut self, field: &Field, text: Option<&str>) {
        if self.get(field).as_deref() == text {
            return;
        }
        let literal = |text: &str| {
            let mut literal = String::new();
            string::write(text, &mut literal);
            literal
        };
        let value = match text {
            None => "$".to_owned(),
            Some(text) if field.is_list => {
                let items: Vec<String> =
                    serde_json::from_str(text).unwrap_or_else(|_| vec![text.to_owned()]);
                format!(
                    "({})",
                    items
                        .iter()
                        .map(|item| literal(item))
                        .collect::<Vec<_>>()
                        .join(",")
                )
            }
            Some(text) => literal(text),
        };
        let mut parameters = self.parameters(field.entity);
        parameters.resize(parameters.len().max(field.position + 1), literal(""));
        parameters[field.position] = value;
        let entity = format!("{}({});", field.entity, parameters.join(","));
        self.text = match self.line(field.entity) {
            Some(line) => self.text.replacen(line, &entity, 1),
            None => format!("{}{entity}\n", self.text),
        };
    }

    fn line(&self, entity: &str) -> Option<&str> {
        self.text
            .lines()
            .find(|line| line.split('(').next() == Some(entity))
    }

    fn parameters(&self, entity: &str) -> Vec<String> {
        let line = self.line(entity).unwrap_or_default().trim_end_matches(';');
        match Parser::default().parameter(line.as_bytes()) {
            Ok(Value::Typed(_, parameters)) => {
                parameters.map(|value| value.to_text(None)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A field's strings, whether or not it was written as the list that it should be.
    fn strings(&self, field: &Field) -> Option<Vec<String>> {
        let text = |value| {
            let Value::String(literal) = value else {
                return None;
            };
            let mut text = String::new();
            string::unescape(literal, None, &mut text);
            Some(text)
        };
        let parameters = self.parameters(field.entity);
        match Parser::default()
            .parameter(parameters.get(field.position)?.as_bytes())
            .ok()?
        {
            Value::List(items) => Some(items.filter_map(text).collect()),
            single => Some(vec![text(single)?]),
        }
    }
}
