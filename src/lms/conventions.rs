//! What an LMS does its own way. Each file in `systems/` fills in one [`Conventions`].

use std::io;

use super::ids;
use super::student::{OwnDeadline, Student};
use crate::unpack::Named;

/// Takes a student's files in the order of their upload, and may add notes for the student.
pub type RestoreNames = fn(Vec<Named>, &mut Vec<String>) -> Vec<Named>;
type FromHeadings<T> = fn(&[String]) -> Option<T>;

pub struct Conventions {
    /// In lower case, it names the LMS in `results.json`.
    pub title: &'static str,

    /// For each item at the top of a download, whose it is if this LMS wrote it. After those come
    /// the submissions that the LMS lists, and that no item holds.
    pub claims: fn(&[Named]) -> Vec<Option<Claim>>,
    /// Its names have no word to know them by, so a plain class may look like its download.
    pub ambiguous_names: bool,
    /// The LMS's own file at the top of a download.
    pub own_file: Option<&'static str>,
    pub restore_names: Option<RestoreNames>,
    /// Why a submission may lack a time.
    pub why_no_time: &'static str,
    pub numbers: Numbers,
    pub teams: Teams,
    /// The id that a student of the roster would have had in the download.
    pub absent_id: fn(&Student) -> String,

    /// Recognises its gradebook export.
    pub export: FromHeadings<Export>,
    /// Its own headings, as keys parted by spaces. They are known in any roster.
    pub headings: &'static [(Detail, &'static str)],
    /// The name of a row in the export that is nobody's.
    pub test_student: Option<&'static str>,
    /// Reads a heading of the export, if it is that of a column of marks.
    pub mark_column: fn(&str) -> Option<MarkColumn>,
    /// For an LMS whose export is one assignment's, and goes back with the marks filled in.
    pub worksheet: Option<FromHeadings<WorksheetColumns>>,
    /// Reads a row of the export, under its headings.
    pub standing: fn(&[String], &[String]) -> Standing,

    /// Follows the title of a column in the import file.
    pub column_suffix: &'static str,
    /// What the import file lacks for these students when no export is given.
    pub without_export: fn(&[&Student]) -> Option<&'static str>,
    pub import: Option<Import>,
    pub feedback: Option<FeedbackZip>,
}

/// The file that takes marks to the LMS.
pub struct Import {
    pub file: &'static str,
    /// Whether the file can say who this is.
    pub identifies: fn(&Student) -> bool,
    /// What to do, for an LMS that takes marks only under a heading from its export.
    pub needs_column: Option<&'static str>,
    pub write: fn(&Marks) -> io::Result<Vec<u8>>,
}

/// The zip that takes feedback to the LMS.
pub struct FeedbackZip {
    pub file: &'static str,
    /// Of a student's file in it.
    pub name: fn(&Student) -> Option<String>,
    /// The file of this name that holds this feedback.
    pub content: fn(&str, String) -> io::Result<Vec<u8>>,
}

/// An LMS that has no export and takes no import.
pub const USUAL: Conventions = Conventions {
    title: "",
    claims: |_| Vec::new(),
    ambiguous_names: false,
    own_file: None,
    restore_names: None,
    why_no_time: "the download omits it",
    numbers: Numbers::Internal,
    teams: Teams::Listed,
    absent_id: |student| ids::join(student.name(), student.number()),
    export: |_| None,
    headings: &[],
    test_student: None,
    mark_column: |_| None,
    worksheet: None,
    standing: |_, _| Standing::default(),
    column_suffix: "",
    without_export: |_| None,
    import: None,
    feedback: None,
};

/// What an item at the top of a download is, and whose.
pub struct Claim {
    /// The same for all the items of one student.
    pub owner: String,
    pub id: String,
    /// Its time tells one attempt from another.
    pub student: Student,
    /// The order of the files in an attempt.
    pub rank: u64,
    pub role: Role,
}

pub enum Role {
    /// One file or folder of the submission, under this name.
    Part(String),
    /// The folder of the submission.
    Whole,
    /// Text typed into the LMS, which is no program.
    Typed,
    /// The LMS's record of the attempt.
    Receipt,
    /// Its files are not in the download.
    Lost,
}

/// What a student's number in the download is.
#[derive(PartialEq)]
pub enum Numbers {
    /// That of their row in the export.
    Internal,
    /// The same, and lasting, so that the files of a plain class may be named by it.
    Lasting,
    /// Probably not one that the export has.
    Unconfirmed,
}

/// How a download shows a team's submission.
#[derive(PartialEq)]
pub enum Teams {
    /// With all its members, or not as a team's at all.
    Listed,
    /// By the group's name and number, which is no student's. The roster lists its members.
    ByGroup,
    /// By the group's name and one member's number.
    ByOneMember,
}

#[derive(Default)]
pub struct Export {
    /// The column of the LMS's own numbers.
    pub lms_id: Option<usize>,
    /// That of the usernames, if its heading may be in any language.
    pub username: Option<usize>,
    /// The LMS writes a whole name as `Doe, Jane`.
    pub surname_first: bool,
}

/// What an export says of one student's work.
#[derive(Default)]
pub struct Standing {
    pub progress: Option<Progress>,
    pub due: Option<OwnDeadline>,
    /// The LMS takes no mark for them.
    pub locked: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Nothing,
    Draft,
    Submitted,
}

/// What a column of a roster says of a student.
#[derive(PartialEq)]
pub enum Detail {
    Name,
    FirstName,
    LastName,
    Username,
    StudentId,
    Email,
    Group,
    Submitted,
}

/// A column of marks in an export.
pub struct MarkColumn {
    /// What the instructor calls it.
    pub title: String,
    /// What an import calls it.
    pub heading: String,
    /// As written.
    pub maximum: Option<String>,
    /// And not on a scale of words, or in percent.
    pub in_points: bool,
}

pub struct WorksheetColumns {
    pub identifier: usize,
    pub grade: usize,
    pub maximum: Option<usize>,
    pub has_scale: bool,
}

/// What goes into an LMS's gradebook.
pub struct Marks<'a> {
    pub column: &'a str,
    /// The worksheet's headings, if one was given.
    pub worksheet: &'a [String],
    pub username_heading: Option<&'a str>,
    pub out_of: f64,
    pub rows: Vec<ImportRow<'a>>,
}

pub struct ImportRow<'a> {
    pub student: &'a Student,
    /// Scaled to `out_of`.
    pub mark: f64,
    pub feedback: Box<dyn Fn() -> String + 'a>,
}
