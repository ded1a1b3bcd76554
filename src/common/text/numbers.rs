//! The wording of numbers.

use std::time::Duration;

/// `1 case`, `2 cases`.
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// A mark with at most two decimals: `71.5`, `100`.
pub fn mark(points: f64) -> String {
    round_mark(points).to_string()
}

/// Marks are kept to two decimals. Adding zero turns -0 into 0.
pub fn round_mark(points: f64) -> f64 {
    (points * 100.0).round() / 100.0 + 0.0
}

/// A speed ratio: `1.3`, `10`, `10.4`, `170`.
pub fn ratio(ratio: f64) -> String {
    let precision = if ratio < 100.0 { 10.0 } else { 1.0 };
    ((ratio * precision).round() / precision).to_string()
}

/// `13 ms`, `2.5 s`.
pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds >= 1.0 => format!("{} s", mark(seconds)),
        seconds if seconds >= 0.01 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{:.1} ms", seconds * 1e3),
    }
}

/// `512 MiB`, `12 bytes`.
pub fn size(bytes: u64) -> String {
    let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
    match units.into_iter().find(|&(unit, _)| bytes >= unit) {
        Some((unit, name)) => format!("{} {name}", mark(bytes as f64 / unit as f64)),
        None => count(bytes as usize, "byte"),
    }
}
