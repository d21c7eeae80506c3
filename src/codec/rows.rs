//! Rows on their way to or from SQLite, with no allocation for each value.

use crate::mapping::{Mapping, TableId};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell {
    Null,
    Integer(i64),
    Real(f64),
    /// A range of [`Rows::text`].
    Text(u32, u32),
    /// A blob, or text that is not UTF-8, which only an edit in SQL can put in a table.
    Foreign,
}

/// Rows of one table, end to end.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    pub cells: Vec<Cell>,
    pub text: String,
}

/// Some cells with the text that they point into.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Row<'a> {
    pub cells: &'a [Cell],
    pub text: &'a str,
}

impl Rows {
    /// A cell with the text that `write` appends. It is not yet part of a row.
    #[inline]
    pub fn text_cell(&mut self, write: impl FnOnce(&mut String)) -> Cell {
        let start = self.text.len();
        write(&mut self.text);
        Cell::Text(start as u32, self.text.len() as u32)
    }

    #[inline]
    pub fn push_text(&mut self, text: Option<&str>) {
        let cell = text.map_or(Cell::Null, |text| self.text_cell(|out| out.push_str(text)));
        self.cells.push(cell);
    }

    #[inline]
    pub fn push_integers<const N: usize>(&mut self, integers: [Option<i64>; N]) {
        for integer in integers {
            self.cells.push(integer.map_or(Cell::Null, Cell::Integer));
        }
    }

    pub fn append(&mut self, other: &Self) {
        let shift = self.text.len() as u32;
        self.cells
            .extend(other.cells.iter().map(|&cell| match cell {
                Cell::Text(start, end) => Cell::Text(start + shift, end + shift),
                _ => cell,
            }));
        self.text.push_str(&other.text);
    }

    #[inline]
    pub fn all(&self) -> Row<'_> {
        Row {
            cells: &self.cells,
            text: &self.text,
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + self.text.len()
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.text.clear();
    }
}

impl<'a> Row<'a> {
    /// NULL past the end, so that a missing row reads as an empty one.
    #[inline]
    pub fn cell(self, index: usize) -> Cell {
        self.cells.get(index).copied().unwrap_or(Cell::Null)
    }

    #[inline]
    pub fn integer(self, index: usize) -> Option<i64> {
        match self.cell(index) {
            Cell::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    #[inline]
    pub fn text(self, index: usize) -> Option<&'a str> {
        match self.cell(index) {
            Cell::Text(start, end) => Some(&self.text[start as usize..end as usize]),
            _ => None,
        }
    }

    #[inline]
    pub fn slice(self, range: std::ops::Range<usize>) -> Self {
        Self {
            cells: self.cells.get(range).unwrap_or_default(),
            ..self
        }
    }
}

/// A table that rows are loaded into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Destination {
    Mapped(TableId),
    Instance,
    Aside,
    Problem,
    Fragment,
    Section,
}

/// The rows that wait for each table.
pub(crate) struct RowSet {
    buffers: Vec<Rows>,
    /// The destinations whose buffers have room for cells.
    used: Vec<Destination>,
}

impl Destination {
    const FIXED: usize = 5;

    fn index(self) -> usize {
        match self {
            Self::Instance => 0,
            Self::Aside => 1,
            Self::Problem => 2,
            Self::Fragment => 3,
            Self::Section => 4,
            Self::Mapped(table) => Self::FIXED + table.0,
        }
    }
}

impl RowSet {
    pub fn new(mapping: &Mapping) -> Self {
        let buffers =
            std::iter::repeat_with(Rows::default).take(Destination::FIXED + mapping.table_count());
        Self {
            buffers: buffers.collect(),
            used: Vec::new(),
        }
    }

    /// The buffer to append to.
    #[inline]
    pub fn open(&mut self, destination: Destination) -> &mut Rows {
        let rows = &mut self.buffers[destination.index()];
        if rows.cells.capacity() == 0 {
            rows.cells.reserve(64);
            self.used.push(destination);
        }
        rows
    }

    /// Removes the buffers that hold at least `bytes`.
    pub fn take(&mut self, bytes: usize) -> Vec<(Destination, Rows)> {
        let mut taken = Vec::new();
        self.used.retain(|&destination| {
            let buffer = &mut self.buffers[destination.index()];
            if buffer.bytes() < bytes {
                return true;
            }
            // A table that has filled one batch is likely to fill another of the same size.
            let room = |length: usize| (length + length / 4).min(2 * bytes);
            let fresh = Rows {
                cells: Vec::with_capacity(room(size_of_val(&buffer.cells[..])) / size_of::<Cell>()),
                text: String::with_capacity(room(buffer.text.len())),
            };
            let rows = std::mem::replace(buffer, fresh);
            taken.extend((!rows.cells.is_empty()).then_some((destination, rows)));
            buffer.cells.capacity() > 0
        });
        taken
    }
}
