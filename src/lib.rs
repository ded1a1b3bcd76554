//! An autograder for string-matching assignments.
//!
//! The stable interfaces of matchgrade are its command line, its TOML files and its JSON report.
//! The library offers one item, [`run`], which is the whole program.

mod assignment;
mod audit;
mod class;
mod cli;
mod cluster;
mod common;
mod driver;
#[cfg(fuzzing)]
pub mod fuzzing;
mod gradescope;
mod init;
mod inspection;
mod judge;
mod kit;
mod lms;
mod matching;
mod policy;
mod program;
mod reading;
mod repair;
mod report;
mod sandbox;
mod similarity;
mod source;
mod toolchain;
mod unpack;

pub use cli::run;
