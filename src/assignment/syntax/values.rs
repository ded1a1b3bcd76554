//! The kinds of value that keys take.

use std::time::Duration;

use schemars::{JsonSchema, json_schema};
use toml::de::DeValue;

use super::{AlphabetTable, Generator, ToleranceTable};
use crate::assignment::units::{parse_duration, parse_size};
use crate::assignment::{CompareMode, Cost, LetterBasis, Meter};
use crate::common::invocation::LONGEST_ARGUMENT;
use crate::common::language::Language;
use crate::common::text::{closest, duration, excerpt, size, visible};
use crate::common::toml::{At, Map, Node, Read, Reader, choice, inline_schema, integer};
use crate::matching::{AnswerForm, Method, OtherOutput};

/// The longest name of a case, group or method label, in bytes.
pub const LONGEST_NAME: usize = 120;
const LONGEST_TIME: Duration = Duration::from_secs(3600);

macro_rules! choices {
    ($($type:ty),+) => {$(
        impl Read for $type {
            fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
                choice(key, node, reader)
            }
        }
    )+};
}
choices!(
    Method,
    AnswerForm,
    Language,
    Meter,
    CompareMode,
    LetterBasis,
    ByteClass,
    OtherOutput,
    Any
);

/// Declares a value that has several spellings, told apart by their TOML types.
macro_rules! either {
    ($(#[$attribute:meta])* $name:ident = $wanted:literal, $example:literal {
        $($toml:pat => $variant:ident($type:ty),)+
    }) => {
        $(#[$attribute])*
        #[derive(Debug, JsonSchema)]
        #[schemars(untagged)]
        pub enum $name {
            $($variant($type),)+
        }

        impl Read for $name {
            fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
                match node.get_ref() {
                    $($toml => Read::read(key, node, reader).map(Self::$variant),)+
                    _ => reader.wrong_type(key, node, $wanted, $example),
                }
            }
        }
    };
}

either! {
    /// Bytes: a string, a list to join, or a generator.
    ByteSource = "a string, a list or a generator", "\"abc\" or { repeat = \"a\", length = 10 }" {
        DeValue::String(_) => Text(String),
        DeValue::Array(_) => Joined(Vec<ByteSource>),
        DeValue::Table(_) => Generated(Box<At<Generator>>),
    }
}

either! {
    /// The shifts, or the answer in the assignment's own form.
    Expect = "a list of shifts", "[0, 6], or [] for no match" {
        DeValue::Array(_) => Shifts(Vec<Whole<0, { u32::MAX as i128 }>>),
        DeValue::Integer(_) => Number(Whole<-1, { u32::MAX as i128 }>),
        DeValue::Boolean(_) => Found(bool),
    }
}

either! {
    /// Files by name, or the names of files in the assignment's folder.
    CaseFiles = "a table or a list", "{ \"in.txt\" = \"abc\" } or [\"in.txt\"]" {
        DeValue::Table(_) => Named(FileTable),
        DeValue::Array(_) => Listed(Vec<At<String>>),
    }
}

either! {
    /// The same for every method, or for each by name.
    CasePoints = "a number", "2 or 0.5" {
        DeValue::Integer(_) | DeValue::Float(_) => Same(Points),
        DeValue::Table(_) => Each(Map<Method, Points>),
    }
}

either! {
    /// A class of bytes, or the bytes themselves.
    Alphabet = "a class or a table", "\"ascii\" or { only = \"ACGT\" }" {
        DeValue::String(_) => Class(ByteClass),
        DeValue::Table(_) => Only(AlphabetTable),
    }
}

either! {
    /// One number for both kinds of error, or one for each.
    Tolerance = "a number", "1e-6" {
        DeValue::Integer(_) | DeValue::Float(_) => Either(Points),
        DeValue::Table(_) => Each(ToleranceTable),
    }
}

either! {
    /// An exit code, or "any".
    ExitCode = "a whole number or \"any\"", "1" {
        DeValue::Integer(_) => Code(Whole<0, 255>),
        DeValue::String(_) => Ignored(Any),
    }
}

#[derive(Debug, Clone, Copy, serde::Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Any {
    Any,
}

/// Sources by file name.
#[derive(Debug)]
pub struct FileTable(pub Map<String, ByteSource>);

inline_schema!([] FileTable, |generator| generator.subschema_for::<Map<String, ByteSource>>());

impl Read for FileTable {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        // TOML takes `in.txt = ...` for a table `in` with a key `txt`.
        for (stem, value) in node.get_ref().as_table()? {
            let Some((inner, _)) = value.get_ref().as_table().and_then(|keys| keys.iter().next())
            else {
                continue;
            };
            let (stem, extension, dotted) =
                (stem.get_ref(), inner.get_ref(), stem.span().end + 1 == inner.span().start);
            if dotted && closest(extension, Generator::KEYS.iter().copied()).is_none() {
                let help = format!("write \"{stem}.{extension}\" = ...");
                return reader.refuse(value, "a key with a dot needs quotes", help);
            }
        }
        Map::read(key, node, reader).map(Self)
    }
}

impl<T: Read> Read for Box<T> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        T::read(key, node, reader).map(Self::new)
    }
}

#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ByteClass {
    Ascii,
    Lowercase,
    Letters,
    Digits,
    Bytes,
}

/// A whole number from `LOW` to `HIGH`.
#[derive(Debug, Clone, Copy)]
pub struct Whole<const LOW: i128, const HIGH: i128>(pub i128);

inline_schema!([const LOW: i128, const HIGH: i128] Whole<LOW, HIGH>, |_| {
    json_schema!({ "type": "integer", "minimum": LOW as i64, "maximum": HIGH as u64 })
});

impl<const LOW: i128, const HIGH: i128> Read for Whole<LOW, HIGH> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let help = || format!("give a whole number from {LOW} to {HIGH}");
        match integer(node) {
            None => reader.wrong_type(key, node, "a whole number", "1, without quotes or a point"),
            Some(number) if number < LOW => {
                reader.refuse(node, format!("`{key}` cannot be {number}"), help())
            }
            Some(number) if number > HIGH => {
                reader.refuse(node, format!("`{key}` is too large"), help())
            }
            Some(number) => Some(Self(number)),
        }
    }
}

/// A whole number, or `[low, high]`, within `LOW` to `HIGH`.
#[derive(Debug, Clone, Copy)]
pub struct Between<const LOW: i128, const HIGH: i128>(u64, u64);

impl<const LOW: i128, const HIGH: i128> Between<LOW, HIGH> {
    pub fn range(&self) -> std::ops::RangeInclusive<u64> {
        self.0..=self.1
    }
}

inline_schema!([const LOW: i128, const HIGH: i128] Between<LOW, HIGH>, |generator| {
    let one = generator.subschema_for::<Whole<LOW, HIGH>>();
    json_schema!({ "anyOf": [one, { "type": "array", "items": one, "minItems": 2, "maxItems": 2 }] })
});

impl<const LOW: i128, const HIGH: i128> Read for Between<LOW, HIGH> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        if !node.get_ref().is_array() {
            let Whole::<LOW, HIGH>(number) = Read::read(key, node, reader)?;
            return Some(Self(number as u64, number as u64));
        }
        match Vec::<Whole<LOW, HIGH>>::read(key, node, reader)?[..] {
            [Whole(low), Whole(high)] if low <= high => Some(Self(low as u64, high as u64)),
            _ => {
                let help = "give one number, or [low, high] with the lower first";
                reader.refuse(node, format!("`{key}` is not a range"), help)
            }
        }
    }
}

/// `d` or `q`. Below 2^32, a product of two fits in 64 bits.
pub type HashParameter = Between<1, { u32::MAX as i128 }>;
/// A generator's size is checked as a whole, so this bound only keeps the arithmetic safe.
pub type Length = Between<0, { i64::MAX as i128 }>;

/// Declares a number that may have a fraction.
macro_rules! real {
    ($name:ident, $low:literal, $high:literal) => {
        #[derive(Debug, Clone, Copy)]
        pub struct $name(pub f64);

        inline_schema!([] $name, |_| {
            json_schema!({ "type": "number", "minimum": $low, "maximum": $high })
        });

        impl Read for $name {
            fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
                let number = match node.get_ref() {
                    DeValue::Float(digits) => digits.as_str().parse().unwrap_or(f64::NAN),
                    DeValue::Integer(_) => integer(node)? as f64,
                    _ => return reader.wrong_type(key, node, "a number", "1 or 0.5, without quotes"),
                };
                if ($low..=$high).contains(&number) {
                    // Adding zero turns -0 into 0.
                    return Some(Self(number + 0.0));
                }
                let help = format!("give a number from {} to {}", $low, $high);
                reader.refuse(node, format!("`{key}` cannot be {number}"), help)
            }
        }
    };
}
real!(Points, 0.0, 1e9);
real!(Factor, 1e-6, 1e9);
real!(Share, 0.0, 1.0);

inline_schema!([] Cost, |_| {
    json_schema!({ "anyOf": [{ "type": "string", "examples": ["10%"] }, { "type": "number", "minimum": 0, "maximum": 1e9 }] })
});

impl Read for Cost {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let Some(text) = node.get_ref().as_str() else {
            return Points::read(key, node, reader).map(|points| Self::Points(points.0));
        };
        let percent =
            text.trim().strip_suffix('%').and_then(|it| it.trim().replace(',', ".").parse().ok());
        percent.filter(|percent| (0.0..=100.0).contains(percent)).map(Self::Percent).or_else(|| {
            let help = "give a share from \"0%\" to \"100%\", or points without quotes";
            reader.refuse(node, format!("`{}` is not a cost", excerpt(text, 40)), help)
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Time(pub Duration);

inline_schema!([] Time, |_| json_schema!({ "type": "string", "examples": ["2s", "500ms"] }));

impl Read for Time {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let Some(text) = node.get_ref().as_str() else {
            return reader.wrong_type(key, node, "a duration with its unit", "\"2s\" or \"500ms\"");
        };
        let message = match parse_duration(text) {
            Some(time) if time.is_zero() => format!("the {key} limit is zero"),
            Some(time) if time > LONGEST_TIME => {
                format!("the {key} limit is over {}", duration(LONGEST_TIME))
            }
            Some(time) => return Some(Self(time)),
            None => format!("`{}` is not a duration", excerpt(text, 40)),
        };
        reader.refuse(
            node,
            message,
            "give a positive duration, such as \"2s\", \"1.5s\" or \"500ms\"",
        )
    }
}

/// A size of at most `HIGH` bytes.
#[derive(Debug, Clone, Copy)]
pub struct Size<const HIGH: u64>(pub u64);

inline_schema!([const HIGH: u64] Size<HIGH>, |_| {
    json_schema!({ "type": "string", "examples": ["512MiB", "16MiB"] })
});

impl<const HIGH: u64> Read for Size<HIGH> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let Some(text) = node.get_ref().as_str() else {
            return reader.wrong_type(key, node, "a size with its unit", "\"512MiB\"");
        };
        let message = match parse_size(text) {
            Some(0) => format!("the {key} limit is zero"),
            Some(bytes) if bytes > HIGH => format!("the {key} limit is over {}", size(HIGH)),
            Some(bytes) => return Some(Self(bytes)),
            None => format!("`{}` is not a size", excerpt(text, 40)),
        };
        reader.refuse(node, message, "give a positive size, such as \"512MiB\" or \"64KiB\"")
    }
}

/// Part of an id: safe to print, to type and to use as a file's name.
#[derive(Debug, Clone)]
pub struct Name(pub String);

impl Name {
    pub fn is_safe(name: &str) -> bool {
        (1..=LONGEST_NAME).contains(&name.len())
            && !name.starts_with(['.', '-'])
            && !name.contains(['/', '\\'])
            && name.trim() == name
            && visible(name) == name
    }
}

inline_schema!([] Name, |_| {
    json_schema!({ "type": "string", "pattern": r"^[^./\\-][^/\\]*$", "maxLength": LONGEST_NAME })
});

impl Read for Name {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let name = String::read(key, node, reader)?;
        if Self::is_safe(&name) {
            return Some(Self(name));
        }
        let help = format!(
            "use a name such as \"last-window\": 1 to {LONGEST_NAME} bytes, with no slash, \
             no control character, no space at either end, and no dot or dash first"
        );
        reader.refuse(node, format!("\"{}\" cannot be part of an id", excerpt(name, 60)), help)
    }
}

/// An argument of a command.
#[derive(Debug, Clone)]
pub struct Argument(pub String);

inline_schema!([] Argument, |generator| generator.subschema_for::<String>());

impl Read for Argument {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let text = String::read(key, node, reader)?;
        if text.len() <= LONGEST_ARGUMENT && !text.contains('\0') {
            return Some(Self(text));
        }
        let message = format!(
            "an argument cannot hold a zero byte or over {}",
            size(LONGEST_ARGUMENT as u64)
        );
        reader.refuse(node, message, "pass such input in a file")
    }
}
