//! Writes the `main` that calls a student's functions as `[call]` says. It is an ordinary matcher.
//!
//! `binding` finds each method's function and checks its signature. One file for each language
//! then fills in that language's template, and edits the student's files without moving a line.

mod binding;
mod c;
mod code;
mod example;
mod java;
mod linking;
mod python;
mod render;
mod returns;
mod rust;
mod signature;
mod starter;
pub mod survey;
#[cfg(test)]
mod tests;
mod try_out;
mod types;

use crate::assignment::{CallTable, Calls};
use crate::common::language::Language;

pub use binding::{CANNOT_CALL, Rivals};
pub use code::{Code, Located, Unit, UnitRole};
pub use example::example_call;
pub use render::{Allowances, Driver, UNCALLABLE, fill, is_generated, quoted};
pub use signature::Duty;
pub use starter::{starter, starter_name};
pub use try_out::TryOut;
pub use types::words;

/// The driver for `units`, which are all in `language`; there is at least one.
pub fn write(
    language: Language,
    calls: &Calls,
    table: &CallTable,
    units: &[Unit],
    allowances: &Allowances,
) -> Result<Driver, Rivals> {
    let code = code::Code::read(language, units);
    let bindings = binding::bind(&code, calls, table, &allowances.refused)?;
    let mut draft = render::Draft::new(&code, calls, &bindings);
    match language {
        Language::Rust => rust::write(&mut draft, allowances),
        Language::Cpp | Language::C => c::write(&mut draft, table, allowances),
        Language::Java => java::write(&mut draft),
        Language::Python => python::write(&mut draft, table),
    }
    Ok(draft.finish())
}
