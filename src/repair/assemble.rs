//! Builds many edits into one program, without those that the compiler refuses.

use std::collections::{BTreeMap, BTreeSet};

use super::edit::Host;
use super::idea::Idea;
use super::patient::Patient;
use super::switchboard::{Author, Switch, Switchboard};
use crate::common::language::Language;
use crate::program::{Kind, Program, Sources};
use crate::sandbox::Fault;
use crate::toolchain::{BuildError, Runnable};

/// Some errors hide others.
const MOST_ROUNDS: usize = 8;

pub struct Assembly {
    pub program: Runnable,
    /// The edits that it holds, each with its host's number.
    pub hosts: BTreeMap<usize, usize>,
    /// The sites at which it sees whether a run came by.
    pub watched: BTreeSet<usize>,
}

/// `None` if no program comes of it.
pub fn assemble(patient: &Patient<'_>, ids: &[usize]) -> Result<Option<Assembly>, Fault> {
    let mut draft = SwitchedFile {
        patient,
        ids: ids.to_vec(),
        checkpoints: patient.proposals.checkpoints.iter().collect(),
    };
    let mut dialects = dialects(patient).iter();
    let (mut dialect, mut is_settled) = (dialects.next().copied(), false);
    for _ in 0..MOST_ROUNDS {
        let authors = match draft.build(dialect)? {
            Ok(assembly) => return Ok(Some(assembly)),
            Err(authors) => authors,
        };
        let before = draft.ids.len();
        draft.ids.retain(|&id| !authors.iter().any(|&(_, author)| author == Author::Edit(id)));
        if draft.ids.len() < before {
            continue;
        }
        let plain = SwitchedFile { patient, ids: Vec::new(), checkpoints: Vec::new() };
        if !is_settled && plain.build(dialect)?.is_err() {
            let Some(&next) = dialects.next() else { break };
            (dialect, draft.ids) = (Some(next), ids.to_vec());
            continue;
        }
        is_settled = true;
        if !draft.drop_suspects(&authors) {
            break;
        }
    }
    Ok(None)
}

/// The standards to try, unless the assignment names one.
fn dialects(patient: &Patient<'_>) -> &'static [&'static str] {
    let is_named = patient
        .program
        .flags
        .iter()
        .any(|flag| flag.starts_with("-std=") || flag.starts_with("--edition"));
    match patient.language {
        Language::Rust if !is_named => &["--edition=2021", "--edition=2024", "--edition=2015"],
        Language::Cpp if !is_named => &["-std=gnu++17", "-std=gnu++2a", "-std=gnu++14"],
        Language::C if !is_named => &["-std=gnu17", "-std=gnu2x"],
        _ => &[],
    }
}

struct SwitchedFile<'a> {
    patient: &'a Patient<'a>,
    ids: Vec<usize>,
    checkpoints: Vec<&'a (usize, Host)>,
}

/// For each error: its file, and who wrote its line.
type Blame = Vec<(usize, Author)>;

impl SwitchedFile<'_> {
    fn build(&self, dialect: Option<&str>) -> Result<Result<Assembly, Blame>, Fault> {
        let Patient { suite, language, files, .. } = self.patient;
        let mut program =
            Program { driven: None, renamed: BTreeMap::new(), ..self.patient.program.clone() };
        program.flags.extend(dialect.map(String::from));
        let mut switches: BTreeMap<(usize, &Host), Vec<_>> =
            self.checkpoints.iter().map(|(file, host)| ((*file, host), Vec::new())).collect();
        for (id, edit) in self.ids.iter().map(|&id| (id, self.patient.edit(id))) {
            edit.host
                .iter()
                .for_each(|host| switches.entry((edit.file, host)).or_default().push((id, edit)));
        }
        let (mut hosts, mut watched) = (BTreeMap::new(), BTreeSet::new());
        let mut by_file: Vec<Vec<Switch>> = files.iter().map(|_| Vec::new()).collect();
        for (number, ((file, host), edits)) in (1..).zip(switches) {
            hosts.extend(edits.iter().map(|&(id, _)| (id, number)));
            watched.insert(files[file].site(host.start));
            by_file[file].push(Switch { number, host, edits });
        }
        let mut authors = Vec::new();
        // Python's edits are made as they are tried.
        for (file, switches) in files.iter().zip(by_file).filter(|_| *language != Language::Python)
        {
            let board = Switchboard::write(file, *language, switches);
            program.files.insert(file.path.clone(), board.text.into_bytes().into());
            authors.push(board.authors);
        }
        if add_runtime(&mut program, *language).is_none() {
            return Ok(Err(Vec::new()));
        }
        match suite.machine.toolchains.build_trial(&program, &suite.assignment.build) {
            Ok(program) => Ok(Ok(Assembly { program, hosts, watched })),
            Err(BuildError::Fault(fault)) => Err(fault),
            Err(BuildError::Failed(failure)) => {
                let blamed = failure.errors.iter().filter_map(|error| {
                    let file = files.iter().position(|file| file.path == error.file)?;
                    Some((file, *authors.get(file)?.get((error.line as usize).checked_sub(1)?)?))
                });
                Ok(Err(blamed.collect()))
            }
        }
    }

    /// For errors on the student's own lines: drops the hosts there, or else the edits that bring in
    /// a name of those lines or change the flow. Says whether anything went.
    fn drop_suspects(&mut self, blame: &Blame) -> bool {
        let (patient, before) = (self.patient, self.ids.len() + self.checkpoints.len());
        let lines = blame.iter().filter_map(|&(file, author)| match author {
            Author::Student(at) => Some((file, patient.files[file].line(at))),
            Author::Edit(_) => None,
        });
        let lines: BTreeSet<(usize, usize)> = lines.collect();
        let is_there = |file: usize, host: &Host| {
            [host.start, host.end]
                .iter()
                .any(|&at| lines.contains(&(file, patient.files[file].line(at))))
        };
        self.checkpoints.retain(|(file, host)| !is_there(*file, host));
        self.ids.retain(|&id| {
            patient
                .edit(id)
                .host
                .as_ref()
                .is_some_and(|host| !is_there(patient.edit(id).file, host))
        });
        if self.ids.len() + self.checkpoints.len() == before {
            self.ids.retain(|&id| {
                !matches!(
                    patient.edit(id).idea,
                    Idea::Flow | Idea::Extra | Idea::Missing | Idea::Guard
                )
            });
        }
        if self.ids.len() + self.checkpoints.len() == before {
            self.ids.retain(|&id| !patient.edit(id).with.contains(char::is_alphabetic));
        }
        self.ids.len() + self.checkpoints.len() < before
    }
}

/// Adds the code that picks the edit, and the flags for a quick build that forgives what it can.
fn add_runtime(program: &mut Program, language: Language) -> Option<()> {
    if matches!(program.kind, Kind::Cargo { .. }) {
        let main = program.files.keys().find(|path| path.ends_with("src/main.rs"))?;
        program.kind =
            Kind::Sources(Sources { language, units: vec![main.clone()], main_class: None });
    }
    let Program { kind: Kind::Sources(sources), files, flags, .. } = program else { return None };
    flags.retain(|flag| {
        !flag.starts_with("-W")
            && !flag.starts_with("-O")
            && !flag.starts_with("-Xlint")
            && !flag.contains("pedantic")
    });
    let (name, runtime, added): (_, _, &[&str]) = match language {
        Language::Rust => {
            let root = files.get_mut(sources.entry())?;
            *root = [&root[..], include_bytes!("runtime/switch.rs.txt")].concat().into();
            flags.extend(
                ["-Copt-level=0", "-Cdebug-assertions=off", "--cap-lints=allow"].map(String::from),
            );
            return Some(());
        }
        Language::C => ("matchgrade_switch.c", include_str!("runtime/switch.c"), &["-O0", "-w"]),
        Language::Cpp => {
            ("matchgrade_switch.cpp", include_str!("runtime/switch.c"), &["-O0", "-w"])
        }
        Language::Java => {
            for (_, bytes) in files.iter_mut().filter(|(path, _)| path.ends_with(".java")) {
                let text = String::from_utf8_lossy(bytes)
                    .replace("System.exit(", "matchgrade.Screen.exit(")
                    .replace("Runtime.getRuntime().halt(", "matchgrade.Screen.exit(")
                    .replace("new FileOutputStream(FileDescriptor.out)", "matchgrade.Screen.out()")
                    .replace("new FileInputStream(FileDescriptor.in)", "System.in");
                *bytes = text.into_bytes().into();
            }
            sources.main_class = Some("matchgrade.Screen".to_owned());
            (
                "matchgrade/Screen.java",
                include_str!("runtime/Screen.java"),
                &["-Xmaxerrs", "100000"],
            )
        }
        Language::Python => {
            sources.units.clear();
            ("matchgrade_screen.py", include_str!("runtime/screen.py"), &[])
        }
    };
    files.insert(name.to_owned(), runtime.as_bytes().into());
    sources.units.push(name.to_owned());
    flags.extend(added.iter().map(|&flag| flag.to_owned()));
    Some(())
}
