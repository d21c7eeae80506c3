//! Reads back what stepdb writes into a workbook.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde_json::Value as Json;
use zip::ZipArchive;

pub struct Workbook {
    archive: ZipArchive<File>,
    pub names: Vec<String>,
}

impl Workbook {
    pub fn open(path: &Path) -> Self {
        let archive = ZipArchive::new(File::open(path).unwrap()).unwrap();
        let mut workbook = Self {
            archive,
            names: Vec::new(),
        };
        let index = workbook.part("xl/workbook.xml");
        workbook.names = index
            .split("<sheet name=\"")
            .skip(1)
            .map(|rest| before(rest, "\"").to_owned())
            .collect();
        workbook
    }

    pub fn part(&mut self, path: &str) -> String {
        let mut text = String::new();
        self.archive
            .by_name(path)
            .unwrap()
            .read_to_string(&mut text)
            .unwrap();
        text
    }

    #[track_caller]
    pub fn xml(&mut self, sheet: &str) -> String {
        let index = self.names.iter().position(|name| name == sheet);
        let index = index.unwrap_or_else(|| panic!("no {sheet} in {:?}", self.names));
        self.part(&format!("xl/worksheets/sheet{}.xml", index + 1))
    }

    /// The rows that have cells, the header first, each as wide as the header.
    #[track_caller]
    pub fn rows(&mut self, sheet: &str) -> Vec<Vec<Json>> {
        let mut rows: Vec<Vec<Json>> = Vec::new();
        for row in self.xml(sheet).split("<row ").skip(1) {
            let mut cells = vec![Json::Null; rows.first().map_or(0, Vec::len)];
            for cell in row.split("<c r=\"").skip(1) {
                let letters = cell.bytes().take_while(u8::is_ascii_uppercase);
                let column = letters.fold(0, |column, letter| {
                    column * 26 + usize::from(letter - b'A' + 1)
                });
                cells.resize(cells.len().max(column), Json::Null);
                cells[column - 1] = value(cell);
            }
            rows.push(cells);
        }
        rows
    }

    /// The cells under one header.
    #[track_caller]
    pub fn column(&mut self, sheet: &str, header: &str) -> Json {
        let rows = self.rows(sheet);
        let index = rows[0].iter().position(|name| name == header);
        let index = index.unwrap_or_else(|| panic!("no {header} in {:?}", rows[0]));
        rows[1..].iter().map(|row| row[index].clone()).collect()
    }

    /// The level of each row in the outline.
    pub fn levels(&mut self, sheet: &str) -> Vec<u64> {
        let level = |row: &str| {
            after(before(row, ">"), "outlineLevel=\"")
                .map_or(0, |rest| before(rest, "\"").parse().unwrap())
        };
        self.xml(sheet).split("<row ").skip(2).map(level).collect()
    }
}

fn value(cell: &str) -> Json {
    if let Some(text) = after(cell, "<is><t").and_then(|rest| after(rest, ">")) {
        return before(text, "</t>")
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&amp;", "&")
            .into();
    }
    match after(cell, "<v>").map(|rest| before(rest, "</v>")) {
        Some(truth) if before(cell, ">").contains("t=\"b\"") => (truth == "1").into(),
        Some(number) => number.strip_suffix(".0").unwrap_or(number).parse().unwrap(),
        None => Json::Null,
    }
}

fn before<'a>(text: &'a str, mark: &str) -> &'a str {
    text.split_once(mark).map_or(text, |(start, _)| start)
}

fn after<'a>(text: &'a str, mark: &str) -> Option<&'a str> {
    text.split_once(mark).map(|(_, rest)| rest)
}
