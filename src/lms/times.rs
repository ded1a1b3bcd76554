//! Times as an LMS writes them out.

use jiff::civil::DateTime;

use super::ids::is_number;

/// A time with an English month: `Mar 1, 2026 1022 PM`, `Sunday, 1 March 2026, 22:22`.
pub fn written_time(text: &str) -> Option<DateTime> {
    const MONTHS: &str =
        "january february march april may june july august september october november december";
    let text = text.to_lowercase().replace('.', "");
    let words = text.split(|c: char| c == ',' || c.is_whitespace());
    let words: Vec<&str> =
        words.filter(|word| !word.is_empty() && !word.ends_with("day")).collect();
    let [first, second, year, clock, ref half @ ..] = words[..] else { return None };
    let (day, month) = if is_number(first) { (first, second) } else { (second, first) };
    let month = MONTHS.split(' ').position(|name| month.len() >= 3 && name.starts_with(month))?;
    let clock = clock.replace([':', '_'], "");
    if !is_number(&clock) || !matches!(clock.len(), 3 | 4) || year.len() != 4 {
        return None;
    }
    let (hour, minute) = clock.split_at(clock.len() - 2);
    let hour = match (hour.parse::<i8>().ok()?, half) {
        (hour, []) => hour,
        (hour @ 1..=12, ["am"]) => hour % 12,
        (hour @ 1..=12, ["pm"]) => hour % 12 + 12,
        _ => return None,
    };
    let (year, day, minute) = (year.parse().ok()?, day.parse().ok()?, minute.parse().ok()?);
    DateTime::new(year, month as i8 + 1, day, hour, minute, 0, 0).ok()
}
