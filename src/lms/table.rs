//! A table as a spreadsheet saves it: any separator, with anything above the headings.

use unicode_normalization::UnicodeNormalization;

use super::ids::{self, is_number};

/// The headings are looked for among this many rows.
const MOST_TITLE_ROWS: usize = 30;

pub struct Row {
    /// From 1.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: Option<usize>) -> Option<&str> {
        self.cells.get(column?).map(String::as_str).filter(|cell| !cell.is_empty())
    }
}

pub struct Table {
    pub headings: Vec<String>,
    pub rows: Vec<Row>,
}

/// A heading in lower case, without spaces or punctuation.
pub fn key(heading: &str) -> String {
    ids::words(heading).concat()
}

/// The column under the first that there is of `keys`, which are parted by spaces.
pub fn find(headings: &[String], keys: &str) -> Option<usize> {
    let present: Vec<String> = headings.iter().map(|heading| key(heading)).collect();
    keys.split_whitespace().find_map(|wanted| present.iter().position(|key| key == wanted))
}

pub fn tidy(cell: &str) -> String {
    cell.trim().replace('\u{a0}', " ").nfc().collect()
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    records.map(move |record| Row {
        line: record.position().map_or(1, |position| position.line() as usize),
        cells: record.iter().map(tidy).collect(),
    })
}

/// Reads `text` with the separator, and from the row, that give the most headings that `known` counts.
pub fn read(text: &str, known: impl Fn(&[String]) -> usize) -> Option<Table> {
    let candidates = b",;\t|".iter().flat_map(|&separator| {
        let top = rows(text, separator).take(MOST_TITLE_ROWS).enumerate();
        top.map(move |(index, row)| (separator, index, row.cells))
    });
    let (separator, index, mut headings) = candidates
        .filter(|(_, _, cells)| known(cells) > 0)
        .min_by_key(|(_, index, cells)| (std::cmp::Reverse((known(cells), cells.len())), *index))?;
    let filled = |row: &Row| {
        row.cells.iter().any(|cell| cell.contains(char::is_alphanumeric)) && row.cells != headings
    };
    let rows = rows(text, separator).skip(index + 1).filter(filled).collect();
    while headings.last().is_some_and(String::is_empty) {
        headings.pop();
    }
    Some(Table { headings, rows })
}

/// An identifier without what exports and spreadsheets put around it: `#00123`, `="00123"`,
/// `'00123`, `4101.0`, `4,101`.
pub fn identifier(cell: &str) -> String {
    let bare = cell.strip_prefix("=\"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
    let bare = bare.trim_start_matches(['#', '\'']).trim();
    let whole = match bare.rsplit_once(['.', ',']) {
        Some((whole, "0" | "00")) => whole,
        _ => bare,
    };
    let groups: Vec<&str> = whole.split([',', '.', ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    let number = groups.iter().all(|group| is_number(group))
        && groups[1..].iter().all(|group| group.len() == 3);
    if number { groups.concat() } else { bare.to_owned() }
}

/// Whether a spreadsheet has turned a long identifier into `1.23E+11`, losing its digits.
pub fn is_rounded(cell: &str) -> bool {
    cell.contains("E+") && number(cell).is_some()
}

/// A number with either decimal mark. `1,000` could be either, and is none.
pub fn number(cell: &str) -> Option<f64> {
    let cell: String = cell.nfkc().collect();
    if cell.split_once(',').is_some_and(|(_, decimals)| decimals.len() == 3) {
        return None;
    }
    cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}
