//! What students are given: the kit with its statement and starter, and one case's files.

pub mod case;
mod case_files;
pub mod handout;
mod matcher;
mod starter;
mod statement;
#[cfg(test)]
mod tests;
