//! Writes an instructor's assignment: a copy of a built-in one, or one from their solution.

mod answers;
mod beside;
mod call;
mod cases;
mod clues;
pub mod copy;
mod files;
pub mod from_solution;
mod io;
mod ranges;
mod shapes;
mod toml_text;
mod trial;
