//! The pairs that look copied.

use std::path::Path;

use super::page::{Align, Page, Tone};
use crate::common::text::count;
use crate::similarity::{Lines, SimilarPair, SimilarityReport};

/// What `similar` prints. `html` is the page that it wrote.
pub fn similar(
    findings: &SimilarityReport,
    origin: &str,
    minimum: f64,
    html: Option<&Path>,
) -> String {
    let SimilarityReport { pairs, compared, warnings, notes } = findings;
    let (mut page, compared) = (Page::new(false), count(*compared, "submission"));
    page.line(Tone::Plain, &format!("Compared {compared}, without the starter code of {origin}."));
    if pairs.is_empty() {
        page.line(Tone::Plain, &format!("No pair is {:.0}% similar or more.", minimum * 100.0));
    } else {
        let names = ("Pair", Align::LeftUpTo(60));
        let columns = [("Similar", Align::Right), names, ("Longest passage", Align::Left)];
        page.gap();
        page.table("", &columns, &pairs.iter().map(row).collect::<Vec<_>>());
        page.block("", "\nSimilarity is a reason to read two programs, not proof of copying.");
    }
    match html {
        Some(file) => page.line(Tone::Plain, &format!("Wrote {}.", file.display())),
        None if pairs.is_empty() => {}
        None => page.line(Tone::Plain, "`--html FILE` writes the passages side by side."),
    }
    warnings.iter().chain(notes).for_each(|note| page.line(Tone::Plain, &format!("note: {note}")));
    page.finish()
}

fn row(pair: &SimilarPair) -> (Tone, Vec<String>) {
    let place = |at: &Lines| format!("{}:{}-{}", at.file, at.first_line, at.last_line);
    let longest = pair.passages.iter().max_by_key(|one| one.a.last_line - one.a.first_line);
    let longest = longest.map(|one| format!("{}  {}", place(&one.a), place(&one.b)));
    let percent = format!("{:.0}%", pair.similarity * 100.0);
    (Tone::Plain, vec![percent, format!("{}  {}", pair.a, pair.b), longest.unwrap_or_default()])
}
