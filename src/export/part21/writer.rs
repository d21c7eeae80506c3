//! Writes the sections of a Part 21 file.

use std::io::{BufWriter, Write};
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::audit::Audit;
use super::summary::ExportSummary;
use crate::check::header_findings;
use crate::database::files::{self, File};
use crate::extract::Extract;
use crate::family::editions;
use crate::part21::{CLOSE_ANYTHING, Parser, Value, string};
use crate::problem::{Problem, ProblemKind};
use crate::reader::{Record, RecordReader};
use crate::{Error, Result};

/// Writes `extract`, or else all of `file`.
pub(super) fn write<'a>(
    reader: &RecordReader<'a>,
    file: &File,
    extract: Option<&Extract<'_, 'a>>,
    out: &mut dyn Write,
) -> Result<ExportSummary> {
    let (mut header, imported_under) = files::header(reader.tables.connection, file)?;
    let schema = &reader.mapping().model.name;
    let has_migrated = !imported_under.eq_ignore_ascii_case(schema)
        && !editions::declares(&header.schemas(), schema);
    let new_name = has_migrated.then(|| editions::declared_name(schema));
    if let Some(name) = &new_name {
        header.set_schema(name);
    }
    let knows_declared_schema = editions::declares(&header.schemas(), schema);
    let mut writer = FileWriter {
        reader,
        file,
        extract,
        out: BufWriter::with_capacity(256 << 10, out),
        text: String::new(),
        audit: Audit::new(reader, file, extract, knows_declared_schema),
        instances: 0,
        withheld_values: 0,
    };
    writer.put(&["ISO-10303-21;\nHEADER;\n", &header.text])?;
    let mut damaged = writer.fragments("header", "", "")?;
    writer.put(&["ENDSEC;\n"])?;
    writer.fragments("anchor", "ANCHOR;\n", "ENDSEC;\n")?;
    writer.fragments("reference", "REFERENCE;\n", "ENDSEC;\n")?;
    writer.data_sections(new_name.as_deref())?;
    // Last, so that a reader takes the same definition, and loses the least to damage.
    damaged += writer.fragments("duplicate", "", "")? + writer.fragments("unreadable", "", "")?;
    writer.put(&["ENDSEC;\nEND-ISO-10303-21;\n"])?;
    let has_stale_signature = writer.outside()?;
    writer.out.flush().map_err(Error::Output)?;

    let mut summary = ExportSummary {
        instances: writer.instances,
        withheld_values: writer.withheld_values,
        has_stale_signature,
        unknown_referrers: extract.map_or(0, |extract| extract.unknown_referrers),
        ..writer.audit.finish()?
    };
    let kept =
        ProblemKind::Syntax.with("a damaged or repeated statement is written as it was read");
    let kept = std::iter::repeat_n(kept, damaged);
    for finding in header_findings(&header).into_iter().chain(kept) {
        summary.count(Problem::new(file, None, None, finding));
    }
    Ok(summary)
}

struct FileWriter<'r, 'a> {
    reader: &'r RecordReader<'a>,
    file: &'r File,
    extract: Option<&'r Extract<'r, 'a>>,
    out: BufWriter<&'r mut dyn Write>,
    /// A buffer for one instance.
    text: String,
    audit: Audit<'r, 'a>,
    instances: u64,
    withheld_values: u64,
}

impl FileWriter<'_, '_> {
    /// Leaves the last section open.
    fn data_sections(&mut self, new_name: Option<&str>) -> Result<()> {
        let mut openings = Vec::new();
        self.each_fragment("data", |_, text| {
            let renamed = new_name.and_then(|name| redeclared(text, name));
            openings.push(renamed.unwrap_or_else(|| text.to_owned()));
            Ok(())
        })?;
        if openings.is_empty() {
            openings.push("DATA".to_owned());
        }
        let mut extents = self.section_extents()?;
        extents.insert(0, self.file.ids());
        let sections = 0..openings.len() as i64;
        for (section, opening) in (0..).zip(&openings) {
            self.put(&[if section > 0 { "ENDSEC;\n" } else { "" }, opening, ";\n"])?;
            let Some(ids) = extents.remove(&section) else {
                continue;
            };
            let (reader, file, extract) = (self.reader, self.file, self.extract);
            let visit = |record: &Record| {
                // An instance whose section was deleted in SQL goes to the first.
                let home = Some(record.section).filter(|it| sections.contains(it));
                match home.unwrap_or(0) == section {
                    true => self.instance(record),
                    false => Ok(()),
                }
            };
            match extract {
                Some(extract) => extract.each(file, ids, visit)?,
                None => reader.scan_rows(file, ids, visit)?,
            }
        }
        Ok(())
    }

    fn instance(&mut self, record: &Record) -> Result<()> {
        if let Some(fault) = record.faults().first() {
            let problem = Problem::of(self.file, record, fault.clone());
            return Err(Error::Unexportable(Box::new(problem)));
        }
        if let Some(statements) = self.extract.and_then(|it| it.replacement(record.id)) {
            self.instances += statements.len() as u64;
            return statements.iter().try_for_each(|it| self.put(&[it, ";\n"]));
        }
        self.audit.check(record)?;
        if record.is_deleted() {
            return Ok(());
        }
        let withheld = record.asides().iter().filter_map(|aside| aside.problem());
        self.withheld_values += withheld.count() as u64;
        self.instances += 1;
        self.text.clear();
        record.write(&mut self.text);
        self.text.push_str(";\n");
        (self.out.write_all(self.text.as_bytes())).map_err(Error::Output)
    }

    fn section_extents(&self) -> Result<FxHashMap<i64, RangeInclusive<i64>>> {
        let mut statement = self.reader.tables.connection.prepare(
            "SELECT section, min(_id), max(_id) FROM _section WHERE _id BETWEEN ? AND ? GROUP BY section",
        )?;
        let extents = statement.query_map([self.file.base, self.file.last_id], |row| {
            Ok((row.get(0)?, row.get(1)?..=row.get(2)?))
        })?;
        Ok(extents.collect::<Result<_, _>>()?)
    }

    /// Text from before the start marker goes after the end too, where it stops no other reader.
    /// Gives whether there is a signature among it.
    fn outside(&mut self) -> Result<bool> {
        let mut is_signed = false;
        self.each_fragment("outside", |writer, text| {
            is_signed |= text.starts_with("SIGNATURE");
            writer.put(&[text, "\n"])
        })?;
        Ok(is_signed)
    }

    /// Writes the statements of one kind, between `before` and `after` if there are any, and counts them.
    fn fragments(&mut self, kind: &str, before: &str, after: &str) -> Result<usize> {
        let mut count = 0;
        self.each_fragment(kind, |writer, text| {
            let opening = if count == 0 { before } else { "" };
            let closing = if may_run_on(kind, text) {
                CLOSE_ANYTHING
            } else {
                ""
            };
            count += 1;
            writer.put(&[opening, text, ";\n", closing])
        })?;
        self.put(&[if count == 0 { "" } else { after }])?;
        Ok(count)
    }

    fn each_fragment(
        &mut self,
        kind: &str,
        mut visit: impl FnMut(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        let sql = "SELECT text FROM _fragment WHERE file = ? AND kind = ? ORDER BY rowid";
        let mut statement = self.reader.tables.connection.prepare(sql)?;
        for text in statement.query_map((self.file.id, kind), |row| row.get::<_, String>(0))? {
            let text = text?;
            if self.wants_fragment(kind, &text) {
                visit(self, &text)?;
            }
        }
        Ok(())
    }

    /// An extract takes the anchors and references of its own instances, and nothing damaged.
    fn wants_fragment(&self, kind: &str, text: &str) -> bool {
        let Some(extract) = self.extract else {
            return true;
        };
        let is_mentioned = |number| extract.mentions(self.file.base.saturating_add(number));
        match kind {
            "data" => true,
            "anchor" | "reference" => instance_numbers(text).all(is_mentioned),
            _ => false,
        }
    }

    fn put(&mut self, pieces: &[&str]) -> Result<()> {
        pieces
            .iter()
            .try_for_each(|piece| self.out.write_all(piece.as_bytes()))
            .map_err(Error::Output)
    }
}

/// The instances that an anchor or a reference names, outside its strings and URIs.
fn instance_numbers(statement: &str) -> impl Iterator<Item = i64> {
    let mut closing = None;
    statement.char_indices().filter_map(move |(at, character)| {
        match (closing, character) {
            (None, '<') => closing = Some('>'),
            (None, '\'') => closing = Some('\''),
            (None, '#') => {
                let mut words = statement[at + 1..].split(|it: char| !it.is_ascii_digit());
                return words.next()?.parse().ok();
            }
            _ => closing = closing.filter(|&it| it != character),
        }
        None
    })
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
