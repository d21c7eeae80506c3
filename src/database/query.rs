//! Read-only SQL.

use rusqlite::Statement;
use rusqlite::types::{ToSqlOutput, ValueRef};

use super::{Database, query_suggestions};
use crate::sql::{join, literal};
use crate::{Error, Result};

/// How many other spellings of a query [`Database::explain_no_rows`] tries.
const MOST_RETRIES: usize = 6;

/// A value in a query's result, or for one of its parameters.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs, reason = "these are SQLite's storage classes")]
pub enum Value {
    Null,
    Integer(i64),
    Real(f64),
    Text(String),
    Blob(Vec<u8>),
}

/// The values of a query's parameters. They are bound, so they never become part of its SQL.
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Parameters(Vec<(Option<String>, Value)>);

/// The rows of a query, which are computed as they are read.
pub struct Rows<'a> {
    columns: Vec<String>,
    rows: rusqlite::Rows<'a>,
}

impl Database {
    /// Runs one statement that changes nothing, and hands its rows to `read`.
    ///
    /// It may name any table or view of the schema. One that no file has needed yet has no rows.
    pub fn query<T, E: From<Error>>(
        &self,
        sql: &str,
        read: impl FnOnce(Rows<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.query_with(sql, &Parameters::new(), read)
    }

    /// The same as [`Self::query`], for a statement with parameters.
    ///
    /// ```
    /// use stepdb::{Database, Import, Parameters, Value};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("parts.db");
    /// # Import::new(&path).path("samples/motor.step").run()?;
    /// let sql = "SELECT name FROM v_product WHERE id = :id";
    /// let parameters = Parameters::new().named("id", "MT-520");
    /// let rows = Database::open(&path)?.query_with(sql, &parameters, |rows| rows.collect::<Result<Vec<_>, _>>())?;
    /// assert_eq!(rows, [[Value::from("Rotor")]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn query_with<T, E: From<Error>>(
        &self,
        sql: &str,
        parameters: &Parameters,
        read: impl FnOnce(Rows<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let _snapshot = self.snapshot()?;
        let mut statement = self.prepare(sql)?;
        parameters.bind(&mut statement)?;
        let columns = statement.column_names().map(str::to_owned).collect();
        read(Rows {
            columns,
            rows: statement.raw_query(),
        })
    }

    /// Why a query found nothing, if it spells an entity, type or enumeration item otherwise than
    /// the database does, as `'IfcDoor'` for `'ifc_door'`.
    ///
    /// It says so only if the query finds something with the other spelling. A count of 0 is nothing too.
    pub fn explain_no_rows(&self, sql: &str, parameters: &Parameters) -> Result<Option<String>> {
        let mut words = query_suggestions::quoted_words(sql);
        words.extend(parameters.0.iter().filter_map(|(_, value)| match value {
            Value::Text(text) => Some(text.as_str()),
            _ => None,
        }));
        if words.is_empty() {
            return Ok(None);
        }
        let schema = self.schema()?;
        let spellings = words.into_iter().map(|word| {
            (
                word,
                query_suggestions::other_spellings(&schema.mapping, word),
            )
        });
        let spellings: Vec<_> = spellings.collect();
        let singly = spellings
            .iter()
            .flat_map(|(word, others)| others.iter().map(|other| vec![(*word, other.as_str())]));
        let together: Vec<_> = spellings
            .iter()
            .filter_map(|(word, others)| Some((*word, others.first()?.as_str())))
            .collect();
        for changes in (together.len() > 1)
            .then_some(together)
            .into_iter()
            .chain(singly)
            .take(MOST_RETRIES)
        {
            let (mut sql, mut parameters) = (sql.to_owned(), parameters.clone());
            for &(written, stored) in &changes {
                sql = sql.replace(&literal(written), &literal(stored));
                parameters.replace(written, stored);
            }
            let first = self.query_with(&sql, &parameters, |mut rows| rows.next().transpose());
            if first.is_ok_and(|row| row.is_some_and(|row| row != [Value::Integer(0)])) {
                let changes = changes.iter().map(|(written, stored)| {
                    format!("{} is stored as {}", literal(written), literal(stored))
                });
                return Ok(Some(join(changes, ", and ")));
            }
        }
        Ok(None)
    }
}

impl Parameters {
    /// No values yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a value to the first parameter that has none, such as a `?`.
    pub fn then(mut self, value: impl Into<Value>) -> Self {
        self.0.push((None, value.into()));
        self
    }

    /// Gives a value to the parameter `:name`, `@name` or `$name`.
    pub fn named(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.push((
            Some(name.trim_start_matches([':', '@', '$']).to_owned()),
            value.into(),
        ));
        self
    }

    fn replace(&mut self, old: &str, new: &str) {
        let old = Value::from(old);
        self.0
            .iter_mut()
            .filter(|(_, value)| *value == old)
            .for_each(|(_, value)| *value = new.into());
    }

    /// SQLite would take a parameter with no value for NULL, which matches nothing and hides the slip.
    fn bind(&self, statement: &mut Statement<'_>) -> Result<()> {
        let failure = |message| Error::Query {
            message,
            hint: None,
        };
        let mut unnamed = self.0.iter().filter(|(name, _)| name.is_none());
        let mut names = Vec::new();
        for index in 1..=statement.parameter_count() {
            let written = statement
                .parameter_name(index)
                .map_or_else(|| format!("?{index}"), str::to_owned);
            let name = Some(written[1..].to_owned());
            let found = self
                .0
                .iter()
                .rfind(|(given, _)| *given == name)
                .or_else(|| unnamed.next());
            let (_, value) =
                found.ok_or_else(|| failure(format!("the parameter {written} has no value")))?;
            statement.raw_bind_parameter(index, ToSqlOutput::Borrowed(value.borrowed()))?;
            names.push(name);
        }
        let unknown = self
            .0
            .iter()
            .filter(|(name, _)| !names.contains(name))
            .find_map(|(name, _)| name.as_ref());
        match (unknown, unnamed.next()) {
            (Some(name), _) => Err(failure(format!("the query has no parameter :{name}"))),
            (None, Some(_)) => Err(failure(
                "the query has fewer parameters than were given".to_owned(),
            )),
            (None, None) => Ok(()),
        }
    }
}

impl Value {
    fn borrowed(&self) -> ValueRef<'_> {
        match self {
            Self::Null => ValueRef::Null,
            Self::Integer(integer) => ValueRef::Integer(*integer),
            Self::Real(real) => ValueRef::Real(*real),
            Self::Text(text) => ValueRef::Text(text.as_bytes()),
            Self::Blob(bytes) => ValueRef::Blob(bytes),
        }
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<f64> for Value {
    fn from(real: f64) -> Self {
        Self::Real(real)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl Rows<'_> {
    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Vec<Value>>;

    fn next(&mut self) -> Option<Self::Item> {
        let values = |row: &rusqlite::Row<'_>| {
            (0..self.columns.len())
                .map(|index| row.get_ref(index).map(owned))
                .collect()
        };
        Some(
            self.rows
                .next()
                .transpose()?
                .and_then(values)
                .map_err(Error::from),
        )
    }
}

fn owned(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(integer) => Value::Integer(integer),
        ValueRef::Real(real) => Value::Real(real),
        ValueRef::Text(text) => Value::Text(String::from_utf8_lossy(text).into_owned()),
        ValueRef::Blob(bytes) => Value::Blob(bytes.to_vec()),
    }
}
