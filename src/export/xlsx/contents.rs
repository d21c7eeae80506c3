//! The first sheet, with a link to each of the others and the warnings of the export.

use rust_xlsxwriter::utility::quote_sheet_name;
use rust_xlsxwriter::{Format, FormatAlign, Url, Worksheet, XlsxError};

use super::book::Book;
use super::sheet::header_format;

const COLUMN_WIDTHS: [u8; 3] = [34, 12, 80];

pub(super) fn sheet(book: &Book, database: &str, schema: &str) -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    sheet.set_name("summary")?.set_screen_gridlines(false);
    for (column, width) in (0..).zip(COLUMN_WIDTHS) {
        sheet.set_column_width(column, width)?;
    }
    sheet.write_string_with_format(0, 0, database, &Format::new().set_bold().set_font_size(16))?;
    sheet.write_string(
        1,
        0,
        format!(
            "Schema {schema}. Written by stepdb {}.",
            env!("CARGO_PKG_VERSION")
        ),
    )?;

    sheet.set_row_height(0, 24)?;

    let mut row = 3;
    let warning_format = Format::new().set_font_color(0xA0_4000);
    for warning in &book.warnings {
        sheet.write_string_with_format(row, 0, format!("Warning: {warning}"), &warning_format)?;
        row += 1;
    }
    row += u32::from(!book.warnings.is_empty());

    sheet.write_string_with_format(row, 0, "sheet", &header_format())?;
    sheet.write_string_with_format(
        row,
        1,
        "rows",
        &header_format().set_align(FormatAlign::Right),
    )?;
    sheet.write_string_with_format(row, 2, "contents", &header_format().set_indent(1))?;
    let (count_format, description_format) = (
        Format::new().set_num_format("#,##0"),
        Format::new().set_indent(1),
    );
    for (row, entry) in (row + 1..).zip(&book.contents) {
        let link = Url::new(format!("internal:{}!A1", quote_sheet_name(&entry.sheet)));
        sheet.write_url_with_text(row, 0, link, &entry.sheet)?;
        sheet.write_number_with_format(row, 1, entry.rows, &count_format)?;
        sheet.write_string_with_format(row, 2, &entry.description, &description_format)?;
    }
    Ok(sheet)
}
