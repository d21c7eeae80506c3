//! Rebuilds a Part 21 file from the tables.

use std::io::{BufWriter, Write};
use std::ops::RangeInclusive;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::write_atomically;
use crate::database::Session;
use crate::database::files::{self, File};
use crate::library::family;
use crate::part21::{FIREBREAK, Parser, Value, string};
use crate::reader::RecordReader;
use crate::{Database, Error, Problem, Result};

/// What a file declares when its schema is `core`, whose own name no other tool knows.
const CORE_DECLARES: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

/// What an export wrote.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ExportSummary {
    /// How many instances the file has.
    pub instances: u64,
    /// How many values stay behind in `_aside`, because a migration removed their attributes.
    pub withheld_values: u64,
    /// Whether it carries the original's signature, which does not hold for the new text.
    pub has_stale_signature: bool,
}

impl Database {
    /// Writes an imported file as the tables now have it. With one file, it need not be named.
    pub fn export(&self, file: Option<&str>, out: impl Write) -> Result<ExportSummary> {
        let session = self.read()?;
        write(&session, &files::find(&session.connection, file)?, out)
    }

    /// Exports to a path, which must be neither the database nor one of its inputs.
    pub fn export_to(&self, file: Option<&str>, path: impl AsRef<Path>) -> Result<ExportSummary> {
        let session = self.read()?;
        let file = files::find(&session.connection, file)?;
        self.guard_output(&session, path.as_ref())?;
        write_atomically(path.as_ref(), |out| write(&session, &file, out))
    }
}

fn write(session: &Session<'_>, file: &File, out: impl Write) -> Result<ExportSummary> {
    let (mut header, imported_under) = files::header(&session.connection, file)?;
    let current = session.schema.name();
    let has_migrated =
        !imported_under.eq_ignore_ascii_case(current) && !family::names(&header.schemas(), current);
    let declares = has_migrated.then(|| {
        if current == "core" {
            CORE_DECLARES.to_owned()
        } else {
            current.to_ascii_uppercase()
        }
    });
    if let Some(name) = &declares {
        header.set_schema(name);
    }
    let mut writer = FileWriter {
        session,
        file,
        out: BufWriter::with_capacity(256 << 10, out),
        summary: ExportSummary::default(),
    };
    writer.put(&["ISO-10303-21;\nHEADER;\n", &header.text])?;
    writer.fragments("header", "", "")?;
    writer.put(&["ENDSEC;\n"])?;
    writer.fragments("anchor", "ANCHOR;\n", "ENDSEC;\n")?;
    writer.fragments("reference", "REFERENCE;\n", "ENDSEC;\n")?;
    writer.data_sections(declares.as_deref())?;
    writer.put(&["END-ISO-10303-21;\n"])?;
    writer.outside()?;
    writer.out.flush().map_err(Error::Output)?;
    Ok(writer.summary)
}

struct FileWriter<'a, W: Write> {
    session: &'a Session<'a>,
    file: &'a File,
    out: BufWriter<W>,
    summary: ExportSummary,
}

impl<W: Write> FileWriter<'_, W> {
    fn data_sections(&mut self, declares: Option<&str>) -> Result<()> {
        let (session, file) = (self.session, self.file);
        let mut openings = Vec::new();
        self.each_fragment("data", |_, text| {
            openings.push(
                declares
                    .and_then(|name| redeclared(text, name))
                    .unwrap_or_else(|| text.to_owned()),
            );
            Ok(())
        })?;
        if openings.is_empty() {
            openings.push("DATA".to_owned());
        }
        let tables = session.tables()?;
        let mut text = String::new();
        let reader = RecordReader::new(&tables)?;
        let extents = self.section_extents()?;
        let count = openings.len() as i64;
        for (section, opening) in (0..).zip(&openings) {
            self.put(&[opening, ";\n"])?;
            let ids = if section == 0 {
                Some(file.ids())
            } else {
                extents.get(&section).cloned()
            };
            if let Some(ids) = ids {
                reader.scan_rows(file, ids, |record| {
                    // An instance whose section was deleted in SQL goes to the first.
                    let home = if (0..count).contains(&record.section) {
                        record.section
                    } else {
                        0
                    };
                    if record.is_deleted() || home != section {
                        return Ok(());
                    }
                    if let Some(fault) = record.faults().first() {
                        return Err(Error::Unexportable(Box::new(Problem::of(
                            file,
                            record,
                            fault.clone(),
                        ))));
                    }
                    self.summary.instances += 1;
                    self.summary.withheld_values += record
                        .asides()
                        .iter()
                        .filter_map(|aside| aside.problem())
                        .count() as u64;
                    text.clear();
                    record.write(&mut text);
                    self.put(&[&text, ";\n"])
                })?;
            }
            if section + 1 == count {
                // Last, so that a reader takes the same definition, and loses the least to damage.
                self.fragments("duplicate", "", "")?;
                self.fragments("unreadable", "", "")?;
            }
            self.put(&["ENDSEC;\n"])?;
        }
        Ok(())
    }

    fn section_extents(&self) -> Result<FxHashMap<i64, RangeInclusive<i64>>> {
        let mut statement = self.session.connection.prepare(
            "SELECT section, min(_id), max(_id) FROM _section WHERE _id BETWEEN ? AND ? GROUP BY section",
        )?;
        let extents = statement.query_map([self.file.base, self.file.last_id], |row| {
            Ok((row.get(0)?, row.get(1)?..=row.get(2)?))
        })?;
        Ok(extents.collect::<Result<_, _>>()?)
    }

    /// Text from before the start marker goes after the end too, where it stops no other reader.
    fn outside(&mut self) -> Result<()> {
        self.each_fragment("outside", |writer, text| {
            writer.summary.has_stale_signature |= text.starts_with("SIGNATURE");
            writer.put(&[text, "\n"])
        })
    }

    /// Writes the statements of one kind, between `before` and `after` if there are any.
    fn fragments(&mut self, kind: &str, before: &str, after: &str) -> Result<()> {
        let mut is_first = true;
        self.each_fragment(kind, |writer, text| {
            let opening = if std::mem::take(&mut is_first) {
                before
            } else {
                ""
            };
            let closing = if may_run_on(kind, text) {
                FIREBREAK
            } else {
                ""
            };
            writer.put(&[opening, text, ";\n", closing])
        })?;
        self.put(&[if is_first { "" } else { after }])
    }

    fn each_fragment(
        &mut self,
        kind: &str,
        mut visit: impl FnMut(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        let mut statement = self
            .session
            .connection
            .prepare("SELECT text FROM _fragment WHERE file = ? AND kind = ? ORDER BY rowid")?;
        let mut texts = statement.query_map((self.file.id, kind), |row| row.get::<_, String>(0))?;
        texts.try_for_each(|text| visit(self, &text?))
    }

    fn put(&mut self, pieces: &[&str]) -> Result<()> {
        pieces
            .iter()
            .try_for_each(|piece| self.out.write_all(piece.as_bytes()))
            .map_err(Error::Output)
    }
}

/// Whether a fragment may leave a string or comment open. In a URI their marks mean nothing.
fn may_run_on(kind: &str, text: &str) -> bool {
    let apostrophes = text.matches('\'').count();
    let is_open = match kind {
        "unreadable" | "header" => apostrophes > 0,
        _ => apostrophes % 2 == 1 && !text.ends_with('>'),
    };
    is_open || (text.replace(['\r', '\n'], "").contains("/*") && !text.ends_with('>'))
}

/// `DATA('name',('SCHEMA'))` with another schema.
fn redeclared(opening: &str, schema: &str) -> Option<String> {
    let mut parser = Parser::default();
    let Value::Typed(_, mut parameters) = parser.parameter(opening.as_bytes()).ok()? else {
        return None;
    };
    let mut text = format!("DATA({},(", parameters.next()?.to_text(None));
    string::write(schema, &mut text);
    Some(text + "))")
}
