//! One sheet: a frozen header with filters, then rows, in columns that fit.

use rust_xlsxwriter::utility::{cell_autofit_width, row_col_to_cell};
use rust_xlsxwriter::{Color, Format, FormatBorder, Worksheet, XlsxError};

use super::book::{Book, Entry};
use super::cell::{Cell, cut_to_fit};
use crate::export::ExportWarning;

/// The most rows under a header.
const MAX_ROWS: u32 = (1 << 20) - 1;

/// The widest that a column gets, in pixels.
const WIDEST_COLUMN: u32 = 420;

/// What a header needs beyond its text, in pixels, for bold type and the button of its filter.
const HEADER_MARGIN: u32 = 28;

/// Excel's general format shows this many characters, and rounds a number to them.
const GENERAL_DIGITS: usize = 11;

/// About how much XML a cell takes, apart from its text.
const CELL_BYTES: u64 = 50;

pub(super) struct Sheet {
    worksheet: Worksheet,
    /// The row that is being written. The header is row 0.
    row: u32,
    widths: Vec<u32>,
    bytes: u64,
    /// The first cell whose text was cut, and how many were.
    cut: Option<(String, u64)>,
}

impl Sheet {
    pub fn new(book: &mut Book, title: &str, columns: &[String]) -> Result<Self, XlsxError> {
        let mut sheet = Self {
            worksheet: book.new_sheet(title)?,
            row: 0,
            widths: vec![0; columns.len()],
            bytes: 0,
            cut: None,
        };
        let format = header_format();
        for (column, name) in columns.iter().enumerate() {
            sheet.write_text(column, name, Some(&format))?;
            sheet.widths[column] += HEADER_MARGIN + sheet.widths[column] / 10;
        }
        Ok(sheet)
    }

    pub fn name(&self) -> String {
        self.worksheet.name()
    }

    pub fn is_full(&self) -> bool {
        self.row == MAX_ROWS
    }

    /// Moves on to the next row, which lies `level` groups deep in the outline.
    pub fn start_row(&mut self, level: u8) -> Result<(), XlsxError> {
        self.row += 1;
        (0..level).try_for_each(|_| self.worksheet.group_rows(self.row, self.row).map(drop))
    }

    pub fn write(&mut self, column: usize, cell: Cell<'_>) -> Result<(), XlsxError> {
        match cell {
            Cell::Empty => Ok(()),
            Cell::Text(text) => self.write_text(column, &text, None),
            Cell::Number(number) => self.write_number(column, number),
            Cell::Boolean(truth) => {
                self.worksheet
                    .write_boolean(self.row, index(column)?, truth)?;
                self.measure(column, "FALSE");
                Ok(())
            }
        }
    }

    fn write_number(&mut self, column: usize, number: f64) -> Result<(), XlsxError> {
        let mut buffer = ryu::Buffer::new();
        let digits = buffer.format(number);
        let whole = digits.strip_suffix(".0");
        if whole.is_some_and(|whole| whole.len() > GENERAL_DIGITS) {
            let in_full = Format::new().set_num_format("0");
            self.worksheet
                .write_number_with_format(self.row, index(column)?, number, &in_full)?;
        } else {
            self.worksheet
                .write_number(self.row, index(column)?, number)?;
        }
        self.measure(
            column,
            whole.unwrap_or(&digits[..digits.len().min(GENERAL_DIGITS + 1)]),
        );
        Ok(())
    }

    fn write_text(
        &mut self,
        column: usize,
        text: &str,
        format: Option<&Format>,
    ) -> Result<(), XlsxError> {
        let (row, at) = (self.row, index(column)?);
        let cut = cut_to_fit(text);
        if cut.is_some() {
            self.cut
                .get_or_insert_with(|| (row_col_to_cell(row, at), 0))
                .1 += 1;
        }
        let text = cut.as_deref().unwrap_or(text);
        match format {
            Some(format) => self
                .worksheet
                .write_string_with_format(row, at, text, format)?,
            None => self.worksheet.write_string(row, at, text)?,
        };
        self.measure(column, text);
        Ok(())
    }

    fn measure(&mut self, column: usize, shown: &str) {
        self.bytes += CELL_BYTES + shown.len() as u64;
        if let Some(width) = self
            .widths
            .get_mut(column)
            .filter(|width| **width < WIDEST_COLUMN)
        {
            *width = cell_autofit_width(shown).clamp(*width, WIDEST_COLUMN);
        }
    }

    /// Adds the sheet to the book, with its header and its first `frozen_columns` fixed in view.
    pub fn finish(
        mut self,
        book: &mut Book,
        description: &str,
        frozen_columns: usize,
    ) -> Result<(), XlsxError> {
        for (column, &width) in self.widths.iter().enumerate() {
            // Other programs draw the same text a little wider than Excel does.
            self.worksheet
                .set_column_width_pixels(index(column)?, width + width / 16 + 4)?;
        }
        self.worksheet
            .set_freeze_panes(1, index(frozen_columns)?)?
            .autofilter(0, 0, self.row, index(self.widths.len().saturating_sub(1))?)?
            // An assembly stands above its components.
            .group_symbols_above(true);
        let sheet = self.name();
        book.warnings
            .extend(self.cut.map(|(first_cell, cells)| ExportWarning::TextCut {
                sheet: sheet.clone(),
                first_cell,
                cells,
            }));
        let entry = Entry {
            sheet,
            rows: self.row,
            description: description.to_owned(),
        };
        book.add(self.worksheet, entry, self.bytes);
        Ok(())
    }
}

pub(super) fn header_format() -> Format {
    Format::new()
        .set_bold()
        .set_border_right(FormatBorder::Thin)
        .set_border_color(Color::White)
        .set_background_color(Color::RGB(0xDD_E5F0))
}

fn index(column: usize) -> Result<u16, XlsxError> {
    column
        .try_into()
        .map_err(|_| XlsxError::RowColumnLimitError)
}
