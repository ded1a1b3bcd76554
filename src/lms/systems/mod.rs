//! One file for each LMS: its download's names, its export's columns and its import files.

pub mod blackboard;
pub mod brightspace;
pub mod canvas;
pub mod gradescope;
pub mod moodle;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::conventions::Conventions;

#[derive(Clone, Copy)]
pub struct Lms(&'static Conventions);

/// In the order in which they are tried on a download or a roster.
pub const ALL: &[Lms] = &[
    Lms(&gradescope::GRADESCOPE),
    Lms(&moodle::MOODLE),
    Lms(&canvas::CANVAS),
    Lms(&blackboard::BLACKBOARD),
    Lms(&brightspace::BRIGHTSPACE),
];

impl Deref for Lms {
    type Target = Conventions;

    fn deref(&self) -> &Conventions {
        self.0
    }
}

impl PartialEq for Lms {
    fn eq(&self, other: &Self) -> bool {
        self.title == other.title
    }
}

impl fmt::Debug for Lms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.title)
    }
}

impl Serialize for Lms {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.title.to_lowercase())
    }
}

impl<'de> Deserialize<'de> for Lms {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let known = ALL.iter().copied().find(|lms| lms.title.to_lowercase() == name);
        known.ok_or_else(|| de::Error::custom(format!("unknown LMS `{name}`")))
    }
}
