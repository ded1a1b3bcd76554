//! How much one submission, and one class, may hold. docs/lms.md states the same figures.

/// One submission's files together, unpacked and without junk.
pub const MOST_BYTES: u64 = 64 << 20;
pub const MOST_FILES: usize = 2_000;
/// Parts of a path.
pub const MOST_DEPTH: usize = 32;
/// Bytes of a whole path, and of one part, a little below what file systems allow.
pub const LONGEST_PATH: usize = 800;
pub const LONGEST_NAME: usize = 250;
/// Archives inside one another.
pub const MOST_NESTING: usize = 3;

/// What may be spent on opening archives. Junk counts here, since it is met on the way.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub bytes: u64,
    pub members: usize,
}

impl Allowance {
    pub const SUBMISSION: Self = Self { bytes: 256 << 20, members: 50_000 };
    pub const CLASS: Self = Self { bytes: 16 << 30, members: 2_000_000 };
}
