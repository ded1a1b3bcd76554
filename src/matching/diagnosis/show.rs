//! Draws a failing input.

use super::bugs::{Bug, HASHING};
use super::probes::{Probe, Symptom};
use crate::common::text::{count, excerpt, visible, visible_lines};
use crate::matching::oracle::hash;
use crate::matching::{IoFormat, Method, MismatchKind, Protocol, Query};

/// The longest text that is drawn byte by byte, and the most windows in a table.
const LONGEST_DRAWN: usize = 24;
const MOST_WINDOWS: usize = 8;
/// The most bytes of a text in a report.
const LONGEST_FIELD: usize = 2_000;

/// A text or a pattern for the report: exact, where a string of sensible length can hold it.
pub fn field(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        _ if bytes.len() > LONGEST_FIELD => excerpt(bytes, LONGEST_DRAWN),
        Ok(text) => text.to_owned(),
        Err(_) => visible(bytes),
    }
}

pub fn quoted(bytes: &[u8]) -> String {
    match bytes.len() {
        0..=LONGEST_DRAWN => format!("\"{}\"", visible(bytes)),
        length => format!("\"{}\" ({})", excerpt(bytes, LONGEST_DRAWN), count(length, "byte")),
    }
}

/// The base and the modulus, each if the program is told it.
pub fn numbers(format: &IoFormat, query: &Query) -> [Option<u64>; 2] {
    let hashes = format.method == Method::Numeric;
    [(hashes && !format.own_d).then_some(query.d), (hashes && !format.own_q).then_some(query.q)]
}

pub fn picture(format: &IoFormat, probe: &Probe, bug: Bug) -> String {
    let (protocol, query) = (format.protocol, &probe.query);
    let told = ["d", "q"].into_iter().zip(numbers(format, query));
    let told: Vec<_> = told.filter_map(|(name, it)| Some(format!("{name} = {}", it?))).collect();
    let (numeric, numbers) = (told.len() == 2, format!("   {}", told.join(", ")));
    let mut lines = vec![format!("pattern   {}{numbers}", quoted(&query.pattern))];
    if (1..=LONGEST_DRAWN).contains(&query.text.len()) {
        lines.extend(marked_text(protocol, probe));
    } else {
        lines.push(format!("text      {}", quoted(&query.text)));
    }
    match &probe.fault {
        Some(Symptom::Wrong(mismatch)) => {
            let is_worded = mismatch.kind == MismatchKind::StrayText && !format.is_standard();
            if mismatch.kind == MismatchKind::Witness || is_worded {
                lines.push(format!("expected  {}", mismatch.expected));
                lines.push(format!("printed   {}", mismatch.printed));
            }
            lines.push(format!("problem   {}", mismatch.message));
        }
        Some(Symptom::Crashed(how)) => {
            lines.push(format!("problem   {}", visible_lines(how).replace('\n', "\n          ")));
        }
        Some(Symptom::Hung) => lines.push("problem   did not finish, and was stopped".to_owned()),
        None => {}
    }
    let about_hashing = match bug {
        Bug::Unknown | Bug::SignedChar => probe.reply.is_some(),
        _ => bug.facts().methods == HASHING,
    };
    if numeric && about_hashing && (query.pattern.len()..=LONGEST_DRAWN).contains(&query.text.len())
    {
        lines.push(String::new());
        lines.extend(hash_table(protocol, query));
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

/// The text in columns, with a mark under the first byte of each match.
fn marked_text(protocol: Protocol, probe: &Probe) -> Vec<String> {
    let cell = |&byte: &u8| if byte == b' ' { "␣".to_owned() } else { visible([byte]) };
    let cells: Vec<String> = probe.query.text.iter().map(cell).collect();
    // One column more, for a match that is printed just past the end.
    let places: Vec<i64> =
        (0..=cells.len()).map(|shift| (shift + protocol.first_index) as i64).collect();
    let labels: Vec<String> = places[..cells.len()].iter().map(i64::to_string).collect();
    let width = cells.iter().chain(&labels).map(|cell| cell.chars().count()).max().unwrap_or(1);
    let row = |label: &str, cells: &[String]| {
        cells.iter().fold(format!("{label:<10}"), |row, cell| format!("{row}{cell:<width$} "))
    };
    let marks = |label, marked: &[i64]| {
        if !places.iter().any(|place| marked.contains(place)) {
            let what = if marked.is_empty() { "no match" } else { "outside the text" };
            return format!("{label:<10}({what})");
        }
        let mark = |place| if marked.contains(place) { "^" } else { "" }.to_owned();
        row(label, &places.iter().map(mark).collect::<Vec<_>>())
    };
    let mut rows = vec![row("shift", &labels), row("text", &cells)];
    let shifts = &probe.expected.shifts;
    if protocol.gives_places() && probe.kind() == Some(MismatchKind::Answer) {
        rows.push(marks("expected", &protocol.numbers(shifts).collect::<Vec<_>>()));
        rows.extend(probe.reply.iter().map(|reply| marks("printed", &reply.numbers)));
    } else if !shifts.is_empty() {
        rows.push(marks("matches", &shifts.iter().map(|&shift| places[shift]).collect::<Vec<_>>()));
    }
    rows
}

fn hash_table(protocol: Protocol, query: &Query) -> Vec<String> {
    let Query { text, pattern, d, q } = query;
    let target = hash(pattern, *d, *q);
    let windows = || text.windows(pattern.len());
    let width = windows()
        .chain([&**pattern])
        .map(|bytes| quoted(bytes).chars().count())
        .fold(6, usize::max);
    let mut rows = vec![
        format!("shift     {:<width$}  right hash", "window"),
        format!("pattern   {:<width$}  {target}", quoted(pattern)),
    ];
    for (shift, window) in windows().enumerate().take(MOST_WINDOWS) {
        let value = hash(window, *d, *q);
        let remark = match (window == &**pattern, value == target) {
            (true, _) => "match",
            (false, true) => "spurious hit",
            (false, false) => "",
        };
        rows.push(format!(
            "{:<10}{:<width$}  {value:<10}  {remark}",
            shift + protocol.first_index,
            quoted(window)
        ));
    }
    if windows().len() > MOST_WINDOWS {
        rows.push("…".to_owned());
    }
    rows
}

pub fn near_misses(query: &Query) -> String {
    format!(
        "text      {}\npattern   {}, whose last byte alone is different\n\
         Time the command below. Then halve the pattern: the time should stay the same.",
        quoted(&query.text),
        quoted(&query.pattern)
    )
}
