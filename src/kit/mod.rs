//! Folders that the grader writes for people: an instructor's copy, the students' kit, a case's files.

pub mod autograder;
pub mod case;
mod case_files;
pub mod handout;
pub mod init;
mod matcher;
mod starter;
mod statement;
#[cfg(test)]
mod tests;
pub mod write;
