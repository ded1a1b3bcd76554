//! Pieces of the TOML that is written.

use crate::matching::{AnswerForm, IoFormat, Protocol};

/// A TOML string on one line.
pub fn quoted(text: &str) -> String {
    // JSON's escapes are TOML's too.
    serde_json::Value::from(text).to_string()
}

pub fn value(value: &toml::Value) -> String {
    let joined = |items: Vec<String>| items.join(", ");
    match value {
        toml::Value::String(text) => quoted(text),
        toml::Value::Array(items) => {
            format!("[{}]", joined(items.iter().map(self::value).collect()))
        }
        toml::Value::Table(entries) => {
            let entry =
                |(name, it): (&String, _)| format!("{} = {}", quoted(name), self::value(it));
            format!("{{ {} }}", joined(entries.iter().map(entry).collect()))
        }
        other => other.to_string(),
    }
}

pub fn answer_keys(protocol: Protocol) -> String {
    let answer = serde_json::to_string(&protocol.answer).unwrap_or_default();
    let counts = matches!(protocol.answer, AnswerForm::Count | AnswerForm::Found);
    let index = (!counts).then(|| format!("first_index = {}\n", protocol.first_index));
    format!("answer = {answer}\n{}", index.unwrap_or_default())
}

/// `[io]` with what the methods share, and a table for each that has more.
pub fn io_tables(formats: &[IoFormat]) -> String {
    let all: Vec<_> = formats.iter().map(IoFormat::keys).collect();
    let is_shared = |key: &String| all.iter().all(|keys| keys.get(key) == all[0].get(key));
    let table = |header: String, keys: &toml::Table, shared: bool| {
        let own = keys.iter().filter(|(key, _)| is_shared(key) == shared);
        let lines: String = own.map(|(key, it)| format!("{key} = {}\n", value(it))).collect();
        (!lines.is_empty()).then(|| format!("{header}\n{lines}"))
    };
    let own = formats
        .iter()
        .zip(&all)
        .map(|(it, keys)| table(format!("[io.{}]", it.method.name()), keys, false));
    let tables = [table("[io]".into(), &all[0], true)].into_iter().chain(own);
    tables.flatten().collect::<Vec<_>>().join("\n")
}
