//! The keys of a policy file, and the values that they take.

use jiff::Span;
use jiff::tz::TimeZone;
use toml::de::DeValue;

use crate::common::toml::{At, Key, Node, Read, Reader, Spot, inline_schema, integer, table};

table! {
    PolicyFile = "deadline = ..." {
        /// Of this file.
        format: PolicyFormat,
        /// A date and a time.
        deadline: Written,
        /// Of the times in this file.
        zone: Zone,
        /// Of the times in a download that names none.
        download_zone: Zone,
        /// Work this soon after a deadline is on time.
        grace: Grace,
        /// For each day begun.
        penalty_per_day: Penalty,
        /// Work that is later than this earns nothing.
        max_days: Days,
        /// Later deadlines.
        extension: Vec<At<ExtensionTable>>,
        /// Times in place of the download's.
        submitted: Vec<At<SubmittedTable>>,
        /// Points given or taken.
        adjustment: Vec<At<AdjustmentTable>>,
    }
}

table! {
    ExtensionTable = "[[extension]]" {
        /// Whose it is.
        student: Written,
        /// A date and a time.
        until: Written,
        /// After the deadline.
        days: Days,
        /// For the instructor's memory. It may be private, so no report shows it.
        reason: String,
    }
}

table! {
    SubmittedTable = "[[submitted]]" {
        /// Whose work it is.
        student: Written,
        /// When it came.
        at: Written,
    }
}

table! {
    AdjustmentTable = "[[adjustment]]" {
        /// Whose mark it is.
        student: Written,
        /// Negative to take off.
        points: PointChange,
        /// The student sees it.
        reason: Reason,
    }
}

/// Declares a value that `$parse` makes of its text, whether that is quoted or bare.
macro_rules! value {
    ($name:ident($type:ty), $what:literal, $example:literal, $parse:expr) => {
        #[derive(Debug)]
        pub struct $name(pub $type);

        inline_schema!([] $name, |_| schemars::json_schema!({}));

        impl Read for $name {
            fn read(_: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
                let parse: fn(&str) -> Option<$type> = $parse;
                let help = concat!("write, for example, ", $example);
                let value = parse(text_of(node, reader).trim()).map(Self);
                value.or_else(|| reader.refuse(node, concat!("this is not ", $what), help))
            }
        }
    };
}

fn text_of(node: &Node<'_>, reader: &Reader<'_>) -> String {
    match node.get_ref() {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(_) => integer(node).unwrap_or_default().to_string(),
        DeValue::Float(number) => number.as_str().to_owned(),
        // A bare time is taken from the file, which shows whether it had seconds.
        _ => reader.document.text.get(node.span()).unwrap_or_default().to_owned(),
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.abs() < 1e9)
}

#[derive(Debug, Clone, Copy)]
pub enum LateCost {
    Points(f64),
    /// Of full marks.
    Percent(f64),
}

// What a student's name or a time means depends on the class and on the zone.
value!(Written(String), "text", "\"ada\"", |text| Some(text.to_owned()));
value!(PolicyFormat(()), "a format of policy files", "1", |text| (text == "1").then_some(()));
value!(Days(u16), "a whole number of days", "2", |text| text.parse().ok());
value!(PointChange(f64), "a number of points", "5 or -2.5", number);
value!(Reason(String), "a reason", "\"appeal upheld\"", |text| {
    (!text.is_empty()).then(|| text.to_owned())
});
value!(Grace(Span), "a length of time", "\"15m\" or \"2h\"", |text| {
    text.parse::<Span>().ok().filter(|span| !span.is_negative())
});
value!(Zone(TimeZone), "the name of a time zone", "\"America/New_York\" or \"UTC\"", |name| {
    // EST and its kin are fixed offsets, which would be an hour out all summer.
    TimeZone::get(name).ok().filter(|_| name.contains('/') || name.eq_ignore_ascii_case("UTC"))
});
value!(Penalty(LateCost), "a penalty", "\"10%\" (of full marks) or 5 (points)", |text| {
    match text.strip_suffix('%') {
        Some(share) => number(share).filter(|it| (0.0..=100.0).contains(it)).map(LateCost::Percent),
        None => number(text).filter(|&points| points >= 0.0).map(LateCost::Points),
    }
});
