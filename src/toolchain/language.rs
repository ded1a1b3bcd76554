//! What the file for each language provides.

use std::path::Path;

use super::build_folder::BuildJob;
use super::failure::BuildError;
use super::probe::Tool;
use super::runnable::Launch;
use crate::common::files::Files;
use crate::program::{Program, Sources};

/// What one language needs in order to be graded.
pub trait Toolchain: Send + Sync {
    /// The compiler or the interpreter.
    fn tool(&self) -> &Tool;

    /// Changes with anything about the toolchain that can change a verdict.
    fn stamp(&self) -> String {
        self.tool().stamp()
    }

    /// The files to install. None at all means the program's own.
    fn build(&self, job: &BuildJob, sources: &Sources) -> Result<Files, BuildError>;

    /// How to start a program that is installed in `folder`. Its flags are for
    /// the runtime only where there is no compiler to take them.
    fn launch(&self, program: &Program, sources: &Sources, folder: &Path) -> Launch;

    /// The name and the text of a program that builds wherever the toolchain works. It does what
    /// every matcher must before its real work: it starts, reads a file and prints.
    fn sample(&self) -> (&'static str, &'static str);

    /// Whether starting the runtime costs enough to be taken off a timing.
    fn starts_slowly(&self) -> bool {
        false
    }
}
