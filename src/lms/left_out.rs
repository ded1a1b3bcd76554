//! Why a student's cell is left as the LMS has it.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LeftOut {
    GraderError,
    /// The LMS would not know whose the row is.
    Unidentified,
    Excused,
    Locked,
    /// A team's member whose own row shows no submission.
    NotInTeam,
    /// The LMS would give one member's adjusted mark to the whole group.
    OneOfGroup,
    // The rest are absent, without evidence that they handed in nothing.
    NotDownloaded,
    MaybeInGroup,
    MaybeUnmatched,
    MaybeStray,
    PartOfClass,
    Marked,
}

impl LeftOut {
    /// Starts the flag of a student who is left out.
    pub const FLAG: &str = "not in the import file: ";

    pub fn flag(self) -> String {
        format!("{}{}", Self::FLAG, self.explanation())
    }

    /// Why, and what to do.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::GraderError => {
                "the grader could not judge the work; mend the fault and grade again"
            }
            Self::Unidentified => {
                "no one row of the gradebook is known to be theirs; give an export that names them as the download does, or enter the mark by hand"
            }
            Self::Excused => {
                "the gradebook holds `EX` or another excusal, which stays; to give the mark, lift it and export again"
            }
            Self::Locked => "the LMS has locked the grade; unlock it and export again",
            Self::NotInTeam => {
                "their team handed in work, but their own row shows no submission; if they took part, enter the mark by hand"
            }
            Self::OneOfGroup => {
                "an adjustment names one member, but the LMS gives a mark to the whole group; enter the marks by hand, or name the submission's id to adjust them all"
            }
            Self::NotDownloaded => {
                "the export shows submitted work or a draft that this download lacks; download the whole class again"
            }
            Self::MaybeInGroup => {
                "no files bear their name, but they may be in a group, whose mark a 0 would replace; give any 0 in the LMS after the import"
            }
            Self::MaybeUnmatched => {
                "no files bear their name, but a submission that is not in the roster may be theirs or their team's; make the roster name it as the download does"
            }
            Self::MaybeStray => {
                "no files bear their name, but a program that belongs to nobody may be theirs; rename it, or take it out of the download"
            }
            Self::PartOfClass => {
                "the download lacks their whole section, or most of the class; download the rest, or give the zeros in the LMS"
            }
            Self::Marked => {
                "nothing was handed in, but the gradebook holds a mark, which stays; an adjustment in the policy replaces it"
            }
        }
    }
}
