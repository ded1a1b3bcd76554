//! `matchgrade schema`.

use super::Exit;
use super::options::SharedOptions;
use crate::assignment;
use crate::common::diagnostic::Failure;

/// Print the JSON Schema of the assignment files, for an editor
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  matchgrade schema > assignment.schema.json

Then start each TOML file with the line  #:schema ./assignment.schema.json")]
pub struct SchemaArgs {}

pub fn run(_args: &SchemaArgs, shared: &SharedOptions) -> Result<Exit, Failure> {
    shared.wants_json("schema")?;
    super::print(|out| out.write_all(assignment::json_schema().as_bytes()))?;
    Ok(Exit::Success)
}
