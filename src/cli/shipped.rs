//! The copy of matchgrade that goes into a kit or a Gradescope zip, to run on Linux.

use std::path::{Path, PathBuf};

use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::store::read_bounded;
use crate::gradescope::{Misfit, misfit};

const LARGEST: u64 = 512 << 20;
pub const PORTABLE: &str =
    "on x86-64 Linux, build one with scripts/build-portable, and name it with --executable";

pub struct Shipped {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// Why it would not start on Ubuntu 22.04.
    pub misfit: Option<Misfit>,
}

impl Shipped {
    /// The `named` executable, or else this one.
    pub fn read(named: Option<&Path>) -> Result<Self, Diagnostic> {
        let lost =
            |error| Diagnostic::new(format!("cannot find this executable: {error}")).help(PORTABLE);
        let path =
            named.map_or_else(std::env::current_exe, |path| Ok(path.to_owned())).map_err(lost)?;
        let bytes = read_bounded(&path, LARGEST)
            .map_err(|error| refusal(&path, format!("cannot read the executable: {error}")))?;
        Ok(Self { misfit: misfit(&bytes), path, bytes })
    }
}

pub fn refusal(path: &Path, message: String) -> Diagnostic {
    Diagnostic::new(message).at(Place::file(path.display())).help(PORTABLE)
}
