//! Opens and reads one side of a comparison.

use std::io;
use std::path::{Path, PathBuf};

use super::change::ComparisonWarning;
use super::graph::{Builder, Graph};
use crate::database::files;
use crate::family::compare::Profile;
use crate::family::editions;
use crate::part21::{self, Header, Input, ParseError, Parser, Reader, Statement, StatementKind};
use crate::reader::RecordReader;
use crate::{CompareError, Database, Error, Library, ReadError, Result, Schema};

/// One side of a comparison: a Part 21 file, or a file that was imported into a database.
#[derive(Debug, Clone)]
#[must_use]
pub struct Revision {
    path: Option<PathBuf>,
    file: Option<String>,
    schema: Option<Schema>,
}

impl Revision {
    /// The Part 21 file or the database at this path.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self {
            path: Some(path.as_ref().to_owned()),
            ..Self::empty()
        }
    }

    /// A revision with nothing in it, against which everything is added or removed.
    pub fn empty() -> Self {
        Self {
            path: None,
            file: None,
            schema: None,
        }
    }

    /// Picks one of the files in a database or a zip archive, by its name or the end of its path.
    pub fn file(mut self, name: &str) -> Self {
        self.file = Some(name.to_owned());
        self
    }

    /// Reads a Part 21 file by this schema, whatever it declares. A database keeps its own.
    pub fn schema(mut self, schema: Schema) -> Self {
        self.schema = Some(schema);
        self
    }

    pub(super) fn open(self) -> Result<OpenRevision> {
        let (mut schema, mut declared) = (self.schema, Vec::new());
        let Some(path) = self.path else {
            return Ok(OpenRevision {
                label: String::new(),
                content: Content::Empty,
                schema: None,
                declared,
            });
        };
        // Looking at the head of a pipe would use it up.
        let (label, content) = if path.is_file() && part21::is_sqlite(&part21::head_of(&path)) {
            let database = Database::open(&path)?;
            let session = database.read()?;
            let file =
                files::find(&session.connection, self.file.as_deref()).map_err(
                    |error| match error {
                        Error::SeveralFiles { paths, .. } => CompareError::SeveralFiles {
                            path: path.clone(),
                            files: paths,
                        }
                        .into(),
                        other => other,
                    },
                )?;
            schema = Some(session.schema.clone());
            drop(session);
            (
                format!("{} in {}", file.name, path.display()),
                Content::Stored(database, file.path),
            )
        } else {
            let input = only_input(&path, self.file.as_deref())?;
            declared = declared_schemas(&input)?;
            (input.label.clone(), Content::Written(input))
        };
        Ok(OpenRevision {
            label,
            content,
            schema,
            declared,
        })
    }
}

pub(super) struct OpenRevision {
    /// What to call it in messages.
    pub label: String,
    content: Content,
    /// Its own schema, if it has one.
    pub schema: Option<Schema>,
    /// The FILE_SCHEMA of a Part 21 file.
    declared: Vec<String>,
}

enum Content {
    Empty,
    Written(Input),
    /// With the path of the file in it.
    Stored(Database, String),
}

impl OpenRevision {
    pub fn is_empty(&self) -> bool {
        matches!(self.content, Content::Empty)
    }

    /// Its own schema; or else the first of `offered` that suits it; or else the one it declares.
    pub fn choose_schema(&self, offered: &[&Schema], library: &Library) -> Result<Schema> {
        let suits = |schema: &&Schema| editions::belongs(&self.declared, schema.name());
        if let Some(schema) = self.schema.as_ref().or(offered.iter().copied().find(suits)) {
            return Ok(schema.clone());
        }
        let no_schema = |cause| Error::NoSchema {
            file: self.label.clone(),
            cause: Box::new(cause),
        };
        library
            .for_file(&self.declared)
            .map(Schema::new)
            .map_err(no_schema)
    }

    pub fn read(
        self,
        schema: &Schema,
        profile: &'static Profile,
        warnings: &mut Vec<ComparisonWarning>,
    ) -> Result<Graph> {
        let (file, schema_name) = (self.label, schema.name().to_owned());
        if !editions::belongs(&self.declared, &schema_name) {
            let declared = self.declared.join(", ");
            warnings.push(ComparisonWarning::OtherSchema {
                file: file.clone(),
                declared,
                schema: schema_name.clone(),
            });
        }
        let mut loader = Loader {
            builder: Builder::new(&schema.mapping, profile),
            parser: Parser::default(),
            label: &file,
            unreadable_values: 0,
        };
        match self.content {
            Content::Empty => {}
            Content::Written(input) => loader.read_file(&input)?,
            Content::Stored(database, path) => loader.read_database(&database, &path)?,
        }
        let Loader {
            builder,
            unreadable_values: count,
            ..
        } = loader;
        if count > 0 {
            warnings.push(ComparisonWarning::UnreadableValues {
                file: file.clone(),
                count,
            });
        }
        if !builder.unknown_entities.is_empty() {
            let entities = builder.unknown_entities.iter().cloned().collect();
            warnings.push(ComparisonWarning::UnknownEntities {
                file: file.clone(),
                schema: schema_name,
                entities,
            });
        }
        Ok(Graph::new(builder))
    }
}

struct Loader<'a> {
    builder: Builder<'a>,
    parser: Parser,
    label: &'a str,
    unreadable_values: u64,
}

const UNREADABLE: &str = "unreadable statement";
const ANCHOR: &str = "anchor";
const REFERENCE: &str = "external reference";

impl Loader<'_> {
    fn read_file(&mut self, input: &Input) -> Result<()> {
        let mut reader = Reader::open(input, None, false)?;
        while let Some(statement) = reader.next()? {
            match statement.kind {
                StatementKind::Instance => self.add_instance(&statement)?,
                StatementKind::Stray => self.add_statement(UNREADABLE, None, &statement.text())?,
                StatementKind::Anchor => self.add_statement(ANCHOR, None, &statement.text())?,
                StatementKind::Reference => {
                    self.add_statement(REFERENCE, statement.number(), &statement.text())?
                }
                _ => {}
            }
        }
        reader.finish()?;
        Ok(())
    }

    fn read_database(&mut self, database: &Database, path: &str) -> Result<()> {
        let session = database.read()?;
        let file = files::find(&session.connection, Some(path))?;
        let tables = session.tables()?;
        RecordReader::new(&tables)?.scan(&file, |record| {
            self.unreadable_values += record.faults().len() as u64;
            self.builder
                .add_stored(record)
                .map_err(storage_error(self.label))
        })?;
        let mut statement = session
            .connection
            .prepare("SELECT kind, number, text FROM _fragment WHERE file = ? ORDER BY line")?;
        for row in statement.query_map([file.id], |row| {
            <(String, Option<i64>, String)>::try_from(row)
        })? {
            let (kind, number, text) = row?;
            match kind.as_str() {
                "duplicate" => self.add_instance(&Statement::plain_instance(0, text.as_bytes()))?,
                "unreadable" => self.add_statement(UNREADABLE, None, &text)?,
                "anchor" => self.add_statement(ANCHOR, None, &text)?,
                "reference" => self.add_statement(REFERENCE, number, &text)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn add_instance(&mut self, statement: &Statement<'_>) -> Result<()> {
        let is_added = match self.parser.instance(statement) {
            Ok(instance) => self
                .builder
                .add_parsed(&instance)
                .map_err(storage_error(self.label))?,
            Err(ParseError::Syntax(_)) => false,
            Err(ParseError::Limit(kind)) => {
                return Err(ReadError::new(self.label, Some(statement.line), kind).into());
            }
        };
        if !is_added {
            self.add_statement(UNREADABLE, None, &statement.text())?;
        }
        Ok(())
    }

    fn add_statement(&mut self, kind: &'static str, number: Option<i64>, text: &str) -> Result<()> {
        self.builder
            .add_statement(kind, number, text)
            .map_err(storage_error(self.label))
    }
}

pub(super) fn storage_error(file: &str) -> impl FnOnce(io::Error) -> Error {
    move |cause| {
        CompareError::Storage {
            file: file.to_owned(),
            cause,
        }
        .into()
    }
}

/// The file at `path`, or the one of the archive there that `name` picks.
fn only_input(path: &Path, name: Option<&str>) -> Result<Input> {
    if path.is_dir() {
        return Err(CompareError::Folder {
            path: path.to_owned(),
        }
        .into());
    }
    let mut inputs = Input::from_path(path)?;
    if let Some(name) = name {
        inputs.retain(|input| input.name() == name || Path::new(&input.label).ends_with(name));
    }
    let (path, files) = (
        path.to_owned(),
        inputs.iter().map(|it| it.label.clone()).collect(),
    );
    match (inputs.pop(), inputs.is_empty()) {
        (Some(only), true) => Ok(only),
        (Some(_), false) => Err(CompareError::SeveralFiles { path, files }.into()),
        (None, _) => Err(CompareError::NoSuchFile {
            path,
            name: name.unwrap_or_default().to_owned(),
        }
        .into()),
    }
}

fn declared_schemas(input: &Input) -> Result<Vec<String>> {
    let mut reader = Reader::open(input, None, false)?;
    let (mut header, mut parser) = (Header::default(), Parser::default());
    while let Some(statement) = reader.next()? {
        match statement.kind {
            // The header is not compared, so a fault in it matters only if it hides the schema.
            StatementKind::Header => _ = header.push(&statement, &mut parser, None),
            StatementKind::Outside => {}
            _ => break,
        }
    }
    Ok(header.schemas())
}
