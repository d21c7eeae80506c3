//! A sheet for each class of IFC elements, with a row for each element and a column for each property.

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use super::book::Book;
use super::cell::cells_of;
use super::table::{Heading, Table};
use crate::Result;
use crate::export::ExportWarning;
use crate::export::layout::Layout;
use crate::family::ifc::workbook::{
    CLASS, ELEMENT_COLUMNS, ELEMENTS, FROZEN_COLUMNS, PROPERTIES, PROPERTY_HEADER,
};
use crate::sql::{quoted, quoted_list};

/// How many columns a sheet has left for properties.
const MAX_PROPERTIES: usize = (1 << 14) - ELEMENT_COLUMNS.len();

/// Adds the sheets, if `reports` has those that they are made from.
pub(super) fn add(book: &mut Book, connection: &Connection, reports: &[Layout]) -> Result<()> {
    let source = |name| {
        reports
            .iter()
            .find(|report| report.name == name)
            .map(|report| quoted(&report.source))
    };
    let (Some(elements), Some(properties)) = (source(ELEMENTS), source(PROPERTIES)) else {
        return Ok(());
    };
    connection.execute_batch(&format!(
        r#"CREATE INDEX temp."_copy.class" ON {elements} ({CLASS});
           CREATE INDEX temp."_copy.owner" ON {properties} (_id)"#
    ))?;
    let mut classes = connection.prepare(&format!(
        "SELECT DISTINCT {CLASS} FROM {elements} ORDER BY 1"
    ))?;
    let copies = ReportCopies {
        connection,
        elements,
        properties,
    };
    for class in classes.query_map([], |row| row.get::<_, String>(0))? {
        copies.add_class(book, &class?)?;
    }
    Ok(())
}

/// The temporary copies of the two reports, by their quoted names.
struct ReportCopies<'a> {
    connection: &'a Connection,
    elements: String,
    properties: String,
}

/// What tells one property's column from another's. Two may read alike, as `A.B` of `C` and `B` of `C.A` do.
const PROPERTY_KEY: &str = "json_array(property_set, property, unit)";

impl ReportCopies<'_> {
    fn add_class(&self, book: &mut Book, class: &str) -> Result<()> {
        let Self {
            connection,
            elements,
            properties,
        } = self;
        let mut statement = connection.prepare_cached(&format!(
            "SELECT DISTINCT {PROPERTY_KEY}, {PROPERTY_HEADER} FROM {properties} \
             WHERE _id IN (SELECT _id FROM {elements} WHERE {CLASS} = ?) ORDER BY 2, 1"
        ))?;
        let columns: Vec<(String, String)> = statement
            .query_map([class], |row| row.try_into())?
            .collect::<Result<_, _>>()?;
        let mut groups = columns.chunks(MAX_PROPERTIES);
        if groups.len() > 1 {
            book.warnings.push(ExportWarning::TooManyColumns {
                table: class.to_owned(),
                sheets: groups.len() as u64,
            });
        }
        self.add_table(book, class, class, groups.next().unwrap_or_default())?;
        for (number, group) in (2..).zip(groups) {
            self.add_table(book, class, &format!("{class} part {number}"), group)?;
        }
        Ok(())
    }

    /// Lists the elements of `class` with the properties in `columns`, each a key and a header.
    fn add_table(
        &self,
        book: &mut Book,
        class: &str,
        title: &str,
        columns: &[(String, String)],
    ) -> Result<()> {
        let Self {
            connection,
            elements,
            properties,
        } = self;
        let headers = columns.iter().map(|(_, header)| header.as_str());
        let heading = Heading {
            title: title.to_owned(),
            description: format!("Each {class}, with its properties"),
            columns: ELEMENT_COLUMNS
                .into_iter()
                .chain(headers)
                .map(str::to_owned)
                .collect(),
            frozen_columns: FROZEN_COLUMNS,
            ..Heading::default()
        };
        let mut table = Table::new(book, heading)?;
        let positions: FxHashMap<_, _> = columns
            .iter()
            .map(|(key, _)| key.as_str())
            .zip(ELEMENT_COLUMNS.len()..)
            .collect();
        let mut elements = connection.prepare_cached(&format!(
            "SELECT {}, _id FROM {elements} WHERE {CLASS} = ?",
            quoted_list(ELEMENT_COLUMNS)
        ))?;
        let mut values_of = connection.prepare_cached(&format!(
            "SELECT {PROPERTY_KEY}, value FROM {properties} WHERE _id = ?"
        ))?;
        let mut elements = elements.query([class])?;
        while let Some(element) = elements.next()? {
            table.push(book, cells_of(element, ELEMENT_COLUMNS.len())?)?;
            let mut values = values_of.query([element.get::<_, i64>(ELEMENT_COLUMNS.len())?])?;
            while let Some(value) = values.next()? {
                if let Some(&position) = positions.get(value.get::<_, String>(0)?.as_str()) {
                    table.set(position, value.get_ref(1)?.into())?;
                }
            }
        }
        table.finish(book)
    }
}
