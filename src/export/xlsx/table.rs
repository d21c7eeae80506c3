//! Rows under one header, on as many sheets as they need.

use super::book::{Book, checked};
use super::cell::Cell;
use super::sheet::Sheet;
use crate::export::ExportWarning;
use crate::sql::native::NativeType;
use crate::{Result, family};

/// The deepest level of Excel's outlines.
const MAX_LEVEL: u8 = 7;

/// What a table is called and how it is laid out.
#[derive(Default)]
pub(super) struct Heading {
    pub title: String,
    pub description: String,
    pub columns: Vec<String>,
    /// How many columns stay in view when the others scroll.
    pub frozen_columns: usize,
    /// The columns in which 1 and 0 mean true and false.
    pub boolean_columns: Vec<usize>,
    /// The column with each row's level in the outline, if the rows are a tree.
    pub level_column: Option<usize>,
}

impl Heading {
    /// A plain heading, unless `title` is the name of a report.
    pub fn new(title: &str, columns: Vec<String>) -> Self {
        let mut heading = Self {
            title: title.to_owned(),
            ..Self::default()
        };
        if family::reports().any(|report| report.view.name.strip_prefix("report_") == Some(title)) {
            let is_boolean =
                |&at: &usize| NativeType::of_report_column(&columns[at]) == NativeType::BOOLEAN;
            heading.boolean_columns = (0..columns.len()).filter(is_boolean).collect();
            heading.level_column = columns.iter().position(|name| name == "level");
        }
        Self { columns, ..heading }
    }
}

pub(super) struct Table {
    heading: Heading,
    full_sheets: Vec<Sheet>,
    sheet: Sheet,
    is_too_deep: bool,
}

impl Table {
    pub fn new(book: &mut Book, heading: Heading) -> Result<Self> {
        let sheet = checked(|| Sheet::new(book, &heading.title, &heading.columns))?;
        if sheet.name() != heading.title {
            book.warnings.push(ExportWarning::SheetRenamed {
                table: heading.title.clone(),
                sheet: sheet.name(),
            });
        }
        Ok(Self {
            heading,
            full_sheets: Vec::new(),
            sheet,
            is_too_deep: false,
        })
    }

    /// Adds a row with these cells in its first columns.
    pub fn push(&mut self, book: &mut Book, cells: Vec<Cell<'_>>) -> Result<()> {
        let level = match self
            .heading
            .level_column
            .and_then(|column| cells.get(column))
        {
            Some(&Cell::Number(level)) => level as u8,
            _ => 0,
        };
        self.is_too_deep |= level > MAX_LEVEL;
        checked(|| {
            if self.sheet.is_full() {
                let next = Sheet::new(book, &self.heading.title, &self.heading.columns)?;
                self.full_sheets
                    .push(std::mem::replace(&mut self.sheet, next));
            }
            self.sheet.start_row(level.min(MAX_LEVEL))
        })?;
        cells
            .into_iter()
            .enumerate()
            .try_for_each(|(column, cell)| self.set(column, cell))
    }

    /// Fills a cell of the last row.
    pub fn set(&mut self, column: usize, cell: Cell<'_>) -> Result<()> {
        let is_boolean = self.heading.boolean_columns.contains(&column);
        let cell = if is_boolean {
            cell.into_boolean()
        } else {
            cell
        };
        checked(|| self.sheet.write(column, cell))
    }

    pub fn finish(self, book: &mut Book) -> Result<()> {
        let Heading {
            title,
            description,
            frozen_columns,
            ..
        } = self.heading;
        if !self.full_sheets.is_empty() {
            book.warnings.push(ExportWarning::TooManyRows {
                table: title.clone(),
                sheets: self.full_sheets.len() as u64 + 1,
            });
        }
        if self.is_too_deep {
            book.warnings
                .push(ExportWarning::OutlineTooDeep { table: title });
        }
        let mut sheets = self.full_sheets.into_iter().chain([self.sheet]);
        checked(|| sheets.try_for_each(|sheet| sheet.finish(book, &description, frozen_columns)))
    }
}
