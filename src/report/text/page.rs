//! Lines and tables in which a student's text stays text.

use colored::Colorize;
use textwrap::{Options, WordSplitter};
use unicode_width::UnicodeWidthStr;

use crate::common::text::inert;
use crate::judge::Verdict;

const WIDTH: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Heading,
    Quiet,
    Good,
    Bad,
    Warning,
}

impl Tone {
    pub fn of(verdict: Verdict) -> Self {
        if verdict == Verdict::Passed { Self::Good } else { Self::Bad }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    /// A wider cell pushes the rest of its own row aside.
    LeftUpTo(usize),
    Right,
}

pub struct Page {
    text: String,
    colour: bool,
}

impl Page {
    pub fn new(colour: bool) -> Self {
        Self { text: String::new(), colour }
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn gap(&mut self) {
        self.text.push('\n');
    }

    pub fn line(&mut self, tone: Tone, text: &str) {
        self.text += &self.paint(tone, inert(text.trim_end()));
        self.gap();
    }

    /// Lines that must keep their shape, such as a compiler's, each behind `margin`.
    pub fn block(&mut self, margin: &str, text: &str) {
        for line in text.lines() {
            self.line(Tone::Plain, &format!("{margin}{line}"));
        }
    }

    /// Prose, wrapped, with `lead` before its first line and as much space before the others.
    pub fn wrapped(&mut self, tone: Tone, lead: &str, text: &str) {
        let indent = " ".repeat(lead.width());
        let options = Options::new(WIDTH.saturating_sub(indent.len()))
            .break_words(false)
            .word_splitter(WordSplitter::NoHyphenation);
        let lines = text.lines().flat_map(|paragraph| textwrap::wrap(paragraph, &options));
        for (number, line) in lines.enumerate() {
            self.line(tone, &format!("{}{line}", if number == 0 { lead } else { &indent }));
        }
    }

    /// A column that is empty in every row is left out. A row's tone colours its last cell.
    pub fn table(&mut self, margin: &str, columns: &[(&str, Align)], rows: &[(Tone, Vec<String>)]) {
        let mut lines = vec![Vec::new(); rows.len() + 1];
        for (column, &(title, align)) in columns.iter().enumerate() {
            let is_last = column + 1 == columns.len();
            let cell = |(tone, cells): &(Tone, Vec<String>)| {
                (if is_last { *tone } else { Tone::Plain }, inert(&cells[column]))
            };
            let mut cells: Vec<_> = rows.iter().map(cell).collect();
            let Some(widest @ 1..) = cells.iter().map(|(_, cell)| cell.width()).max() else {
                continue;
            };
            let most = if let Align::LeftUpTo(most) = align { most } else { widest };
            let width = widest.min(most).max(title.len());
            cells.insert(0, (Tone::Plain, title.to_owned()));
            for (line, (tone, cell)) in lines.iter_mut().zip(cells) {
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                let cell = self.paint(tone, cell);
                line.push(if align == Align::Right { padding + &cell } else { cell + &padding });
            }
        }
        for (number, cells) in lines.iter().enumerate() {
            let line = format!("{margin}{}", cells.join("  ")).trim_end().to_owned();
            self.text += &self.paint(if number == 0 { Tone::Quiet } else { Tone::Plain }, line);
            self.gap();
        }
    }

    fn paint(&self, tone: Tone, text: String) -> String {
        match tone {
            _ if !self.colour || text.is_empty() => text,
            Tone::Plain => text,
            Tone::Heading => text.bold().to_string(),
            Tone::Quiet => text.dimmed().to_string(),
            Tone::Good => text.green().to_string(),
            Tone::Bad => text.red().to_string(),
            Tone::Warning => text.yellow().to_string(),
        }
    }
}
