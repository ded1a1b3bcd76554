//! Grades many submissions: from their files to their marks.

mod alike;
mod bug_charges;
mod charges;
mod course;
mod deductions;
mod faulty_lines;
mod grader;
mod marks;
mod memory_charges;
mod observer;
mod record;
mod remembered;
mod results;
pub mod shard;
#[cfg(test)]
mod tests;
pub mod traps;

pub use alike::warn_of_shared_failure;
pub use course::{Course, CourseFiles};
pub use faulty_lines::{Effort, find_lines, without_lines};
pub use grader::grade;
pub use marks::{award_letters, case_results};
pub use observer::Observer;
pub use results::{FORMAT, Provenance, Results, Shard, Status, SubmissionResult};
