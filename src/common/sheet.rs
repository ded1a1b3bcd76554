//! CSV in which nothing that a student wrote can become a formula.

use std::io;

use csv::{QuoteStyle, WriterBuilder};

use super::text::{mark, visible};

pub struct Sheet(csv::Writer<Vec<u8>>);

/// Made only by the functions below, so that no text goes out unguarded.
#[derive(Clone, Default)]
pub struct Cell(String);

/// One line of text.
pub fn text(text: &str) -> Cell {
    Cell(guard(&visible(text)))
}

pub fn optional(value: &Option<String>) -> Cell {
    text(value.as_deref().unwrap_or_default())
}

/// A cell that goes back to the LMS that wrote it, line breaks included. Moodle's "no date" is `-`.
pub fn returned(cell: &str) -> Cell {
    Cell(if cell == "-" { cell.to_owned() } else { guard(cell) })
}

pub fn number(value: Option<f64>) -> Cell {
    Cell(value.map(mark).unwrap_or_default())
}

/// Puts an apostrophe before a formula's first character. Where the list separator is a
/// semicolon, a spreadsheet starts a cell after each of those too.
fn guard(text: &str) -> String {
    let piece = |piece: &str| {
        let formula = piece
            .trim_start_matches([' ', '"', '\t', '\r', '\n'])
            .starts_with(['=', '+', '-', '@']);
        if formula { format!("'{piece}") } else { piece.to_owned() }
    };
    text.split(';').map(piece).collect::<Vec<_>>().join(";")
}

impl Sheet {
    pub fn new<'a>(headings: impl IntoIterator<Item = &'a str>) -> io::Result<Self> {
        Self::in_style(QuoteStyle::Necessary, headings)
    }

    /// With every cell in quotation marks.
    pub fn quoted<'a>(headings: impl IntoIterator<Item = &'a str>) -> io::Result<Self> {
        Self::in_style(QuoteStyle::Always, headings)
    }

    fn in_style<'a>(
        style: QuoteStyle,
        headings: impl IntoIterator<Item = &'a str>,
    ) -> io::Result<Self> {
        let mut sheet = Self(WriterBuilder::new().quote_style(style).from_writer(Vec::new()));
        sheet.row(headings.into_iter().map(text))?;
        Ok(sheet)
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) -> io::Result<()> {
        Ok(self.0.write_record(cells.into_iter().map(|Cell(text)| text))?)
    }

    pub fn finish(self) -> io::Result<Vec<u8>> {
        self.0.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}
