//! Times as an LMS writes them out.

use jiff::civil::DateTime;

use super::ids::is_number;

/// In English, German, French, Spanish, Dutch, Italian and Portuguese.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero januari gennaio janeiro",
    "february februar février febrero februari febbraio fevereiro",
    "march märz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo mei maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];

/// What those languages put between the parts of a time.
const FILLERS: [&str; 9] = ["at", "um", "uhr", "à", "de", "om", "uur", "alle", "às"];

/// A time that names its month, or has the year first: `Mar 1, 2026 1022 PM`,
/// `Sonntag, 1. März 2026, 22:22`, `2026-03-01 22:22`.
pub fn written_time(text: &str) -> Option<DateTime> {
    if text.contains(':') && text.get(4..5) == Some("-") {
        return text.parse().ok();
    }
    let text = text.to_lowercase().replace('.', "");
    let words = text.split(|c: char| c == ',' || c.is_whitespace());
    let words: Vec<&str> =
        words.filter(|word| !word.is_empty() && !FILLERS.contains(word)).collect();
    let (weekday, rest) = words.split_first()?;
    of_words(&words).or_else(|| of_words(rest).filter(|_| !weekday.contains(char::is_numeric)))
}

/// The time that ends a sentence.
pub fn closing_time(text: &str) -> Option<DateTime> {
    text.rmatch_indices(' ').take(12).find_map(|(at, _)| written_time(&text[at + 1..]))
}

fn of_words(words: &[&str]) -> Option<DateTime> {
    let [first, second, year, clock, ref half @ ..] = *words else { return None };
    let (day, month) = if is_number(first) { (first, second) } else { (second, first) };
    let fits = |names: &str| month.len() >= 3 && names.split(' ').any(|it| it.starts_with(month));
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| fits(names));
    let (Some((month, _)), None) = (months.next(), months.next()) else { return None };
    let clock = clock.replace([':', '_', 'h'], "");
    if !is_number(&clock) || !matches!(clock.len(), 3 | 4) || year.len() != 4 {
        return None;
    }
    let (hour, minute) = clock.split_at(clock.len() - 2);
    let hour = match (hour.parse::<i8>().ok()?, half.concat().as_str()) {
        (hour, "") => hour,
        (hour @ 1..=12, "am") => hour % 12,
        (hour @ 1..=12, "pm") => hour % 12 + 12,
        _ => return None,
    };
    let (year, day, minute) = (year.parse().ok()?, day.parse().ok()?, minute.parse().ok()?);
    DateTime::new(year, month, day, hour, minute, 0, 0).ok()
}
