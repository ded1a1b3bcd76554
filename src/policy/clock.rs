//! Times as an instructor writes them, and days as a calendar counts them.

use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp, ZonedDateTime};

/// A time in the policy's zone.
#[derive(Debug, Clone)]
pub struct Moment {
    pub at: ZonedDateTime,
    /// Written without seconds: as a deadline, it lasts to the end of its minute.
    whole_minute: bool,
}

impl Moment {
    /// `2026-03-07 23:59`, with seconds and an offset if wanted. An error comes with its help.
    pub fn parse(text: &str, zone: &TimeZone) -> Result<Self, (&'static str, &'static str)> {
        let example = "write it as \"2026-03-07 23:59\"";
        let unreadable = |_| ("this is not a date and a time", example);
        let pieces = Pieces::parse(text).map_err(unreadable)?;
        let time = pieces.time().ok_or(("this date has no time of day", example))?;
        if pieces.time_zone_annotation().is_some() {
            return Err(("the zone does not belong here", "name it with the key `zone`"));
        }
        let reading = pieces.date().to_datetime(time);
        let instant = match pieces.to_numeric_offset() {
            Some(offset) => offset.to_timestamp(reading).map_err(unreadable)?,
            None => zone.to_ambiguous_timestamp(reading).unambiguous().map_err(|_| {
                let help = "add its offset from UTC, as in \"2026-11-01 01:30-04:00\"";
                ("the clocks change then, so this time comes twice or never", help)
            })?,
        };
        let clock = text.get(11..).unwrap_or_default().split(['+', '-']).next().unwrap_or_default();
        Ok(Self {
            at: instant.to_zoned_datetime(zone.clone()),
            whole_minute: clock.matches(':').count() < 2,
        })
    }

    /// A deadline that an LMS shows, without seconds.
    pub fn of_minute(instant: Timestamp, zone: &TimeZone) -> Self {
        Self { at: instant.to_zoned_datetime(zone.clone()), whole_minute: true }
    }

    pub fn later(self, other: Self) -> Self {
        if other.at > self.at { other } else { self }
    }

    /// The same time of day, `days` later. `None` beyond the calendar's end.
    pub fn after_days(&self, days: i64) -> Option<Self> {
        let at = self.at.checked_add(Span::new().try_days(days).ok()?).ok()?;
        Some(Self { at, ..*self })
    }

    /// Whether `instant` comes after this deadline and the `grace` that follows it.
    pub fn missed_by(&self, instant: Timestamp, grace: Span) -> bool {
        let leeway = SignedDuration::from_secs(if self.whole_minute { 60 } else { 1 });
        self.at
            .checked_add(grace)
            .is_ok_and(|end| instant.duration_since(end.timestamp()) >= leeway)
    }

    /// The days begun between this deadline and `instant`. A day ends when the clock next shows
    /// the deadline's time, which is after 23 or 25 hours when daylight saving starts or ends.
    pub fn days_until(&self, instant: Timestamp) -> i64 {
        let roughly = instant.duration_since(self.at.timestamp()).as_hours() / 24;
        let passed =
            |days| self.after_days(days).is_some_and(|end| end.missed_by(instant, Span::new()));
        ((roughly - 2).max(0)..).find(|&days| !passed(days)).unwrap_or(roughly)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The days by the wall clock alone: dates apart, and one more once the hour has passed.
    #[test]
    fn days_agree_with_the_calendar_all_year() {
        for zone in ["America/New_York", "Europe/Berlin", "Australia/Lord_Howe", "Asia/Kolkata"] {
            let zone = TimeZone::get(zone).unwrap();
            let deadline = Moment::parse("2026-02-20 17:00", &zone).unwrap();
            for step in 0..6000 {
                let instant = deadline.at.timestamp() + SignedDuration::from_secs(step * 4801);
                let local = instant.to_zoned_datetime(zone.clone());
                let dates_apart = local.date().since(deadline.at.date()).unwrap().get_days();
                let past_the_hour = (local.hour(), local.minute()) > (17, 0);
                let expected = i64::from(dates_apart) + i64::from(past_the_hour);
                assert_eq!(deadline.days_until(instant), expected, "{local}");
            }
        }
    }
}
