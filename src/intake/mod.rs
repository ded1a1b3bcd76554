//! Finds the program in a submission.

pub mod program;
