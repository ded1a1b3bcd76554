//! The shape of the TOML files. One set of types both reads them and describes them to editors.

mod tables;
mod values;

use std::rc::Rc;

use toml::de::DeValue;

use crate::common::toml::{Node, Read, Reader, integer, parse};

pub use crate::common::toml::{At, Document, Key, Map, Problems, Spot, suggest};
pub use tables::*;
pub use values::*;

/// A document that is valid TOML, whatever its keys.
pub struct Parsed<'a> {
    document: &'a Rc<Document>,
    root: Node<'a>,
}

impl<'a> Parsed<'a> {
    pub fn new(document: &'a Rc<Document>, problems: &mut Problems) -> Option<Self> {
        Some(Self { document, root: parse(document, problems)? })
    }

    pub fn root(&self) -> &DeValue<'a> {
        self.root.get_ref()
    }

    /// Reads what it can. A file of a newer format gets that one complaint, since its other
    /// keys may well be right.
    pub fn read(&self, problems: &mut Problems) -> Option<AssignmentFile> {
        let mut reader = Reader { document: self.document, problems, home_of };
        if let Some(node) = self.root().get("format")
            && let Some(format) = integer(node).filter(|&format| format > FORMAT.into())
        {
            let message = format!("the file is in format {format}; this matchgrade reads {FORMAT}");
            return reader.refuse(node, message, "install a newer matchgrade");
        }
        Read::read("", &self.root, &mut reader)
    }
}

/// The JSON Schema of `assignment.toml` and of case files.
pub fn json_schema() -> String {
    // Draft 7 is the newest that every TOML editor understands.
    let generator = schemars::generate::SchemaSettings::draft07().into_generator();
    let mut schema = generator.into_root_schema_for::<AssignmentFile>();
    schema.insert("title".into(), "matchgrade assignment".into());
    format!("{:#}\n", schema.as_value())
}
