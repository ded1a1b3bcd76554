//! Who is told how grading goes, while it does.

use crate::assignment::Case;
use crate::judge::Finding;

/// Nothing that it does changes a mark.
pub trait Observer: Sync {
    /// Whether `case` should run before its turn.
    fn goes_first(&self, _case: &Case) -> bool {
        false
    }

    /// The program is about to run on `case`, of which the cache knows nothing.
    fn starts(&self, _case: &Case) {}

    /// That run has ended.
    fn found(&self, _case: &Case, _finding: &Finding) {}

    /// One more submission has its mark.
    fn done(&self) {}
}

/// Nobody.
impl Observer for () {}

impl Observer for indicatif::ProgressBar {
    fn done(&self) {
        self.inc(1);
    }
}
