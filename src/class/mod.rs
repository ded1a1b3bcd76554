//! Grades many submissions: scheduling, the cache, and marks.

mod alike;
mod cache;
mod course;
mod grader;
mod marks;
mod record;
mod results;
pub mod shard;
pub mod traps;

pub use alike::warn_of_shared_failure;
pub use cache::CacheUse;
pub use course::{Course, CourseFiles};
pub use grader::{Grader, Workshop};
pub use marks::{award_letters, case_results};
pub use results::{FORMAT, Provenance, Results, Shard, Status, SubmissionResult};
