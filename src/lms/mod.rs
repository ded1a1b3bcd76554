//! A class as it arrives, in a folder or an LMS's download; its roster; and its marks on their way back.
//!
//! All that one LMS does its own way is in its file in `systems/`.

mod claims;
mod conventions;
mod disguise;
mod download;
mod ids;
mod left_out;
mod open;
mod plain;
mod roster;
mod student;
mod submission;
pub mod systems;
mod table;
pub mod times;

pub use conventions::{ImportRow, Marks};
pub use download::{Download, Unplaced};
pub use left_out::LeftOut;
pub use open::{Layout, open};
pub use roster::{Gradebook, Roster, Wanted};
pub use student::{Adjustment, OwnDeadline, OwnMark, Student, Submitted};
pub use submission::Submission;
pub use systems::Lms;
