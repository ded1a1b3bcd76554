//! Python. Building it checks the syntax, so that one typo is one error and not forty crashes, and
//! compiles the first file once for all runs.

use std::path::{Path, PathBuf};

use super::build_folder::{BuildJob, OUT, Step, source_path};
use super::failure::BuildError;
use super::language::Toolchain;
use super::probe::{self, Tool};
use super::runnable::Launch;
use crate::common::files::Files;
use crate::common::shell::ByHand;
use crate::program::{Program, Sources};
use crate::sandbox::Fault;

/// Beside the program's files: its first file, compiled.
const COMPILED: &str = "mg.code";
const LARGEST_COMPILED: u64 = 64 << 20;

/// On Windows `python3` is often only an advertisement for the Store.
const COMMANDS: &[&str] = if cfg!(windows) { &["py", "python", "python3"] } else { &["python3"] };

pub struct Python {
    tool: Tool,
    /// What the user types to start it.
    command: String,
    /// The folders of installed packages, one on each line.
    packages: String,
    /// The modules and packages that can be imported.
    installed: String,
}

impl Python {
    pub fn find() -> Result<Self, Fault> {
        let shim = probe::require(COMMANDS, "install Python 3")?;
        let said = probe::ask(&shim, &["-I", "-S", "-Xutf8", "-c", include_str!("introduce.py")])?;
        let mut lines = said.lines();
        let (version, program) = (lines.next(), lines.next().map(PathBuf::from));
        let Some((version, program)) = version.zip(program.filter(|path| probe::is_program(path)))
        else {
            return Err(Fault(format!("{} does not say where its interpreter is", shim.display())));
        };
        let packages = Vec::from_iter(lines.clone().skip_while(|line| *line != "--").skip(1));
        let command = shim.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut read: Vec<_> =
            lines.map(PathBuf::from).filter(|path| path.is_absolute() && path.exists()).collect();
        let mut imported = read.clone();
        // For libpython, and the libraries that a Conda installation brings.
        read.extend(probe::below(probe::prefix(&program), &["lib", "Python"]));
        let tool = Tool::new(program, read, version.to_owned());
        let added = tool.env.iter().filter(|(name, _)| name == "PYTHONPATH");
        imported.extend(added.flat_map(|(_, list)| std::env::split_paths(list)));
        // A folder's time changes whenever someone's import leaves a compiled file in it.
        let stamp = |path: PathBuf| match path.is_dir() {
            true => path.display().to_string(),
            false => probe::stamp(&path),
        };
        let modules = imported.iter().flat_map(|folder| probe::entries(folder));
        let installed = modules.filter(|path| !path.ends_with("__pycache__")).map(stamp).collect();
        Ok(Self { tool, command, packages: packages.join("\n"), installed })
    }
}

impl Toolchain for Python {
    fn tool(&self) -> &Tool {
        &self.tool
    }

    fn stamp(&self) -> String {
        self.tool.stamp() + &self.installed
    }

    fn build(&self, job: &BuildJob, sources: &Sources) -> Result<Files, BuildError> {
        let step = Step::new(&self.tool)
            .args(["-I", "-S", "-B", "-Xutf8", "-Wignore"])
            .args(&job.program.flags)
            .args(["-c", include_str!("check_syntax.py")])
            .args([format!("{OUT}{COMPILED}"), sources.entry().to_owned()])
            .args(sources.units.iter().map(|unit| source_path(unit)));
        let (mut folder, mut files) = (job.folder()?, job.program.files.clone());
        folder.run(step)?;
        files.insert(COMPILED.into(), folder.take(&format!("{OUT}{COMPILED}"), LARGEST_COMPILED)?);
        Ok(files)
    }

    fn launch(&self, program: &Program, sources: &Sources, folder: &Path) -> Launch {
        let entry = sources.entry();
        // Not `-I`: the job's environment is clean already, and it holds the fixed hash seed that
        // gives sets the same order in every run.
        let step = Step::new(&self.tool)
            .env(("PYTHONHASHSEED", "0"))
            .args(["-S", "-B", "-Xutf8"])
            .args(&program.flags)
            .args(["-c", include_str!("launch.py")])
            .args([folder, entry.as_ref(), COMPILED.as_ref(), self.packages.as_ref()]);
        Launch::new(step, ByHand::new(&[&self.command], program.own_path(entry), &[]))
    }

    fn sample(&self) -> (&'static str, &'static str) {
        ("sample.py", include_str!("sample.py"))
    }

    fn starts_slowly(&self) -> bool {
        true
    }
}
