//! The zip that Gradescope builds an autograder from.

mod executable;

use std::collections::BTreeSet;
use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::assignment::{Assignment, Meter, Reference};
use crate::common::files::Files;
use crate::common::language::Language;
use crate::report::ci::failure_as_gradescope;

pub use executable::{Misfit, misfit};

/// The grader is stopped this long before Gradescope's time-out, which would score a zero.
const MARGIN_SECONDS: u32 = 30;

pub struct Autograder<'a> {
    pub assignment: &'a Assignment,
    /// The assignment's files.
    pub files: &'a Files,
    pub executable: &'a [u8],
    /// Those that students may write in.
    pub languages: &'a [Language],
    /// In place of the assignment's.
    pub seed: Option<u64>,
    /// Gradescope's time-out; at least 1.
    pub minutes: u32,
}

impl Autograder<'_> {
    /// What `setup.sh` installs: the students' languages, and what the assignment itself needs.
    pub fn toolchains(&self) -> Vec<&'static str> {
        let reference = match &self.assignment.reference {
            Reference::Own(source) => Some(source),
            Reference::BuiltIn(_) | Reference::None => None,
        };
        let own = reference.into_iter().chain(&self.assignment.checker);
        let own =
            own.flat_map(|source| source.files.keys()).filter_map(|path| Language::of_path(path));
        let languages: BTreeSet<Language> = own.chain(self.languages.iter().copied()).collect();
        let meter = (self.assignment.speed.meter == Meter::Instructions).then_some("valgrind");
        languages.into_iter().map(|language| language.names().key).chain(meter).collect()
    }

    pub fn zip(&self) -> io::Result<Vec<u8>> {
        let setup = include_str!("setup.sh").replace("@TOOLCHAINS@", &self.toolchains().join(" "));
        let run = include_str!("run_autograder.sh")
            .replace("@SECONDS@", &(self.minutes * 60 - MARGIN_SECONDS).to_string())
            .replace("@SEED@", &self.seed.map(|seed| seed.to_string()).unwrap_or_default());
        let mut no_results = Vec::new();
        let why = "matchgrade crashed, was killed or ran out of time. The autograder's own output \
                   has its exit status.";
        failure_as_gradescope(why, &mut no_results)?;

        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        let mut add = |name: &str, bytes: &[u8], mode: u32, method: CompressionMethod| {
            let options = SimpleFileOptions::default().unix_permissions(mode);
            zip.start_file(name, options.compression_method(method))?;
            zip.write_all(bytes)
        };
        add("setup.sh", setup.as_bytes(), 0o755, CompressionMethod::Deflated)?;
        add("run_autograder", run.as_bytes(), 0o755, CompressionMethod::Deflated)?;
        add("no-results.json", &no_results, 0o600, CompressionMethod::Deflated)?;
        // Packing it would take most of the command's time, to save a few megabytes.
        add("matchgrade", self.executable, 0o711, CompressionMethod::Stored)?;
        for (path, bytes) in self.files {
            add(&format!("assignment/{path}"), bytes, 0o600, CompressionMethod::Deflated)?;
        }
        Ok(zip.finish()?.into_inner())
    }
}
