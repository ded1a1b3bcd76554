//! From an LMS's download to its gradebook.

mod cells;
mod downloads;
mod feedback;
pub mod fixtures;
mod generated;
mod gradebooks;
mod limits;
mod plain;
mod rosters;
mod worksheets;
