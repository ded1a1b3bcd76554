//! How a type is read from a TOML value, with every mistake reported.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use toml::Spanned;
use toml::de::DeValue;

use super::document::{Document, Node, Problems, Spot};
use crate::common::text::{closest, excerpt};

pub struct Reader<'a> {
    pub document: &'a Rc<Document>,
    pub problems: &'a mut Problems,
    /// Where in this kind of file a key belongs, such as "under [limits]".
    pub home_of: fn(&str) -> Option<&'static str>,
}

impl Reader<'_> {
    pub fn spot<T>(&self, node: &Spanned<T>) -> Spot {
        Spot { document: Rc::clone(self.document), span: node.span() }
    }

    pub fn refuse<T>(
        &mut self,
        node: &Node<'_>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.problems.add(&self.spot(node), message, help)
    }

    /// `wanted` is a noun phrase, and `example` a value of that kind.
    pub fn wrong_type<T>(
        &mut self,
        key: &str,
        node: &Node<'_>,
        wanted: &str,
        example: &str,
    ) -> Option<T> {
        let found = match node.get_ref() {
            DeValue::String(_) => "a string",
            DeValue::Integer(_) => "a whole number",
            DeValue::Float(_) => "a decimal number",
            DeValue::Boolean(_) => "true or false",
            DeValue::Datetime(_) => "a date",
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
        };
        let message = format!("`{key}` needs {wanted} here, not {found}");
        self.refuse(node, message, format!("write it like {example}"))
    }

    /// Reports a key that its table does not have, and returns the one that was likely meant.
    pub fn unknown_key(
        &mut self,
        key: &Spanned<Cow<'_, str>>,
        known: &[&'static str],
    ) -> Option<&'static str> {
        let word = key.get_ref();
        let home = (self.home_of)(word);
        // A real key in the wrong table is a likelier mistake than a far-fetched misspelling.
        let meant = closest(word, known.iter().copied())
            .filter(|meant| home.is_none() || strsim::osa_distance(word, meant) == 1);
        let help = match (meant, home) {
            (Some(meant), _) => format!("did you mean `{meant}`?"),
            (None, Some(home)) => format!("`{word}` belongs {home}"),
            (None, None) => format!("the keys here are {}", known.join(", ")),
        };
        let message = format!("unknown key `{}`", excerpt(word.as_bytes(), 60));
        self.problems.report(&self.spot(key), message, help);
        meant
    }
}

pub trait Read: Sized + JsonSchema {
    /// Reads the value of `key`. `None` means that a problem was reported.
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self>;
}

/// A key of a table: absent, given with a value, or given with a mistake that was reported.
/// Telling the last from the first keeps one mistake from causing a second complaint.
#[derive(Debug)]
pub struct Key<T> {
    pub spot: Option<Spot>,
    pub value: Option<T>,
}

impl<T> Default for Key<T> {
    fn default() -> Self {
        Self { spot: None, value: None }
    }
}

impl<T> Key<T> {
    pub fn given(&self) -> bool {
        self.spot.is_some()
    }

    /// Given, but with a mistake.
    pub fn broken(&self) -> bool {
        self.given() && self.value.is_none()
    }

    pub fn spot(&self) -> Option<&Spot> {
        self.spot.as_ref()
    }

    pub fn get(&self) -> Option<&T> {
        self.value.as_ref()
    }

    pub fn at(&self) -> Option<(&T, &Spot)> {
        self.get().zip(self.spot())
    }

    pub fn or(&self, default: T) -> T
    where
        T: Copy,
    {
        self.value.unwrap_or(default)
    }
}

/// The key of a field, which is `match` for `r#match`.
pub const fn key_name(field: &str) -> &str {
    if matches!(field.as_bytes(), [b'r', b'#', ..]) { field.split_at(2).1 } else { field }
}

/// Declares a TOML table: its struct, its reader and its schema, which so cannot disagree.
macro_rules! table {
    ($(#[doc = $about:literal])* $name:ident = $example:literal {
        $($(#[doc = $doc:literal])+ $field:ident: $type:ty,)+
    }) => {
        $(#[doc = $about])*
        #[derive(Debug, Default)]
        pub struct $name {
            $($(#[doc = $doc])+ pub $field: Key<$type>,)+
        }

        impl $name {
            pub const KEYS: &[&str] = &[$($crate::common::toml::key_name(stringify!($field))),+];

            /// Where `key` stands, if it is given.
            pub fn spot_of(&self, key: &str) -> Option<&Spot> {
                match key {
                    $(_ if key == $crate::common::toml::key_name(stringify!($field)) => self.$field.spot(),)+
                    _ => None,
                }
            }
        }

        impl Read for $name {
            fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
                let Some(entries) = node.get_ref().as_table() else {
                    return reader.wrong_type(key, node, "a table", $example);
                };
                let mut table = Self::default();
                for (key, node) in entries {
                    let spot = Some(reader.spot(node));
                    match key.get_ref().as_ref() {
                        $(key if key == $crate::common::toml::key_name(stringify!($field)) => {
                            table.$field = Key { spot, value: Read::read(key, node, reader) };
                        })+
                        _ => match reader.unknown_key(key, Self::KEYS) {
                            Some(meant) if table.spot_of(meant).is_some() => {}
                            $(Some(meant) if meant == $crate::common::toml::key_name(stringify!($field)) => {
                                table.$field.spot = spot;
                            })+
                            _ => {}
                        },
                    }
                }
                Some(table)
            }
        }

        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
                let mut properties = serde_json::Map::new();
                $(
                    let mut property = generator.subschema_for::<$type>();
                    property.insert("description".into(), concat!($($doc),+).trim().into());
                    let key = $crate::common::toml::key_name(stringify!($field));
                    properties.insert(key.into(), property.into());
                )+
                schemars::json_schema!({
                    "description": concat!($($about),*).trim(),
                    "type": "object",
                    "properties": properties,
                    "additionalProperties": false,
                })
            }
        }
    };
}
pub(crate) use table;

/// Gives a type the schema that `$body` builds, written out wherever the type is used.
macro_rules! inline_schema {
    ([$($generics:tt)*] $type:ty, |$generator:pat_param| $body:expr) => {
        impl<$($generics)*> schemars::JsonSchema for $type {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema($generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
                $body
            }
        }
    };
}
pub(crate) use inline_schema;

/// A value with its place.
#[derive(Debug)]
pub struct At<T> {
    pub value: T,
    pub spot: Spot,
}

inline_schema!([T: JsonSchema] At<T>, |generator| generator.subschema_for::<T>());

impl<T: Read> Read for At<T> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        Some(Self { value: T::read(key, node, reader)?, spot: reader.spot(node) })
    }
}

/// Reads every item before giving up, so that each mistake is reported.
fn every<T>(items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    items.collect::<Vec<_>>().into_iter().collect()
}

impl<T: Read> Read for Vec<T> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        match node.get_ref() {
            DeValue::Array(items) => every(items.iter().map(|item| T::read(key, item, reader))),
            DeValue::Table(_) if key == "case" => {
                reader.wrong_type(key, node, "a list of tables", "[[case]], in double brackets")
            }
            _ => reader.wrong_type(key, node, "a list", &format!("{key} = [..., ...]")),
        }
    }
}

/// A table whose keys the instructor chooses, in the order written.
#[derive(Debug)]
pub struct Map<K, V>(pub Vec<(At<K>, V)>);

impl<K: JsonSchema, V: JsonSchema> Map<K, V> {
    fn schema(generator: &mut SchemaGenerator) -> Schema {
        let values = generator.subschema_for::<V>();
        // Editors complete `properties`, but not `propertyNames`.
        match K::json_schema(generator).get("enum").and_then(|keys| keys.as_array()) {
            Some(keys) => {
                let property = |key: &str| (key.to_owned(), values.clone().into());
                let properties: serde_json::Map<_, _> =
                    keys.iter().filter_map(|key| key.as_str()).map(property).collect();
                json_schema!({ "type": "object", "properties": properties, "additionalProperties": false })
            }
            None => json_schema!({ "type": "object", "additionalProperties": values }),
        }
    }
}

inline_schema!([K: JsonSchema, V: JsonSchema] Map<K, V>, |generator| Self::schema(generator));

impl<K: Read, V: Read> Read for Map<K, V> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let Some(entries) = node.get_ref().as_table() else {
            return reader.wrong_type(key, node, "a table", &format!("{key} = {{ NAME = ... }}"));
        };
        let entries = entries.iter().map(|(name, value)| {
            let as_value = Spanned::new(name.span(), DeValue::String(name.get_ref().clone()));
            At::read(key, &as_value, reader).zip(V::read(key, value, reader))
        });
        every(entries).map(Self)
    }
}

impl Read for String {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let text = node.get_ref().as_str().map(str::to_owned);
        text.or_else(|| reader.wrong_type(key, node, "a string", "\"this\", in quotes"))
    }
}

impl Read for bool {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        let example = "true, without quotes";
        node.get_ref().as_bool().or_else(|| reader.wrong_type(key, node, "true or false", example))
    }
}

/// An integer's value. One too long for the type saturates, and so fails any range check.
pub fn integer(node: &Node<'_>) -> Option<i128> {
    let digits = node.get_ref().as_integer()?;
    Some(i128::from_str_radix(digits.as_str(), digits.radix()).unwrap_or(i128::MAX))
}

/// The names of an enum's variants, as serde gives them when it meets another.
#[derive(Debug, thiserror::Error)]
#[error("not one of {0:?}")]
struct Choices(&'static [&'static str]);

impl serde::de::Error for Choices {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(&[])
    }

    fn unknown_variant(_: &str, expected: &'static [&'static str]) -> Self {
        Self(expected)
    }
}

/// Reads an enum of plain variants by the names that serde gives them.
pub fn choice<T: serde::de::DeserializeOwned>(
    key: &str,
    node: &Node<'_>,
    reader: &mut Reader<'_>,
) -> Option<T> {
    let word = String::read(key, node, reader)?;
    match T::deserialize(serde::de::value::StrDeserializer::new(&word)) {
        Ok(value) => Some(value),
        Err(Choices(choices)) => {
            let message = format!("`{}` is not a choice for `{key}`", excerpt(&word, 60));
            reader.refuse(node, message, suggest(&word, choices))
        }
    }
}

/// The help for a `word` that is none of the `choices`.
pub fn suggest(word: &str, choices: &[&str]) -> String {
    match closest(word, choices.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("use one of {}", choices.join(", ")),
    }
}
