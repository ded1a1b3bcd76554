//! The students' kit: statement, starter code, public cases and a CI workflow.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{case_files, starter, statement};
use crate::assignment::{Assignment, Case, DEFAULT_SEED, Origin, Reference, Task, Withheld};
use crate::class::traps::guessable_seed;
use crate::common::diagnostic::{Diagnostic, Failure};
use crate::common::files::{Bytes, Files};
use crate::common::junk::PACKED_GRADER;
use crate::common::language::Language;
use crate::common::text::count;

pub struct Kit {
    pub files: Files,
    /// What the kit's files load as.
    pub public: Assignment,
    /// What the instructor should know before handing it out.
    pub notes: Vec<String>,
}

/// `solve` gives the right output of each case of an assignment. It is called only where the
/// instructor's own reference must answer for a kit that will not have it.
pub fn kit(
    whole: &Assignment,
    language: Language,
    solve: impl FnOnce(&Assignment) -> Result<Vec<Bytes>, Failure>,
) -> Result<Kit, Failure> {
    let mut notes = Vec::new();
    let mut files = starter::files(whole, language, &mut notes)?;
    let mut public = public_part(whole)?;
    if matches!(whole.reference, Reference::Own(_)) {
        leave_out_reference(&mut public, solve, &mut notes)?;
    }
    notes.extend(cautions(whole, &public));

    let statement = statement::markdown(whole, &public, language, &files);
    let name = if files.contains_key("README.md") { "STATEMENT.md" } else { "README.md" };
    for (path, text) in [
        (name, &statement[..]),
        (".github/workflows/check.yml", include_str!("check.yml")),
        // Git on Windows would otherwise change the cases' line ends.
        (".gitattributes", "testcases/** -text\n"),
    ] {
        files.insert(path.into(), text.as_bytes().into());
    }
    let cases = case_files::files(&public).into_iter();
    files.extend(cases.map(|(path, bytes)| (format!("testcases/{path}"), bytes)));
    Ok(Kit { files, public, notes })
}

impl Kit {
    /// Packs a Linux executable of the grader for the workflow. The same one gives the same bytes.
    pub fn add_grader(&mut self, executable: &[u8]) -> io::Result<()> {
        let mut packed = GzEncoder::new(Vec::new(), Compression::new(3));
        packed.write_all(executable)?;
        self.files.insert(format!(".github/{PACKED_GRADER}"), packed.finish()?.into());
        Ok(())
    }
}

fn public_part(whole: &Assignment) -> Result<Assignment, Diagnostic> {
    let (hidden, cases): (Vec<Case>, Vec<Case>) =
        whole.cases.iter().cloned().partition(|case| case.hidden);
    if cases.is_empty() {
        let problem = Diagnostic::new("every case is hidden, so the kit would have none to run");
        return Err(problem.help("take `hidden = true` off some cases, or add public ones"));
    }
    let earlier = whole.withheld.unwrap_or(Withheld { cases: 0, points: 0.0 });
    let withheld = hidden.iter().fold(earlier, |sum, case| Withheld {
        cases: sum.cases + 1,
        points: sum.points + case.points,
    });
    let withheld = Some(withheld).filter(|withheld| withheld.cases > 0);
    Ok(Assignment {
        seed: DEFAULT_SEED,
        // A letter for part of the cases would mislead. The statement has the scale.
        letters: whole.letters.clone().filter(|_| withheld.is_none()),
        withheld,
        cases,
        ..whole.clone()
    })
}

fn leave_out_reference(
    public: &mut Assignment,
    solve: impl FnOnce(&Assignment) -> Result<Vec<Bytes>, Failure>,
    notes: &mut Vec<String>,
) -> Result<(), Failure> {
    let is_open = |case: &Case| case.plain().is_some_and(|plain| plain.stdout.is_none());
    let open: Vec<Case> = public.cases.iter().filter(|case| is_open(case)).cloned().collect();
    if !open.is_empty() {
        let outputs = solve(&Assignment { cases: open, ..public.clone() })?;
        for (case, output) in public.cases.iter_mut().filter(|case| is_open(case)).zip(outputs) {
            if let Task::Plain(plain) = &mut case.task {
                plain.stdout = Some(output);
            }
        }
    }
    let timed: Vec<&str> =
        public.cases.iter().filter(|case| case.timed).map(|case| &*case.id).collect();
    if !timed.is_empty() {
        notes.push(format!(
            "Your reference stays out of the kit, so it cannot time {} ({}). Their answers are still checked.",
            count(timed.len(), "case"),
            timed.join(", ")
        ));
        public.letters = None;
    }
    public.cases.iter_mut().for_each(|case| case.timed = false);
    // Text/pattern cases then fall back on the built-in matcher.
    public.reference = Reference::None;
    Ok(())
}

fn cautions(whole: &Assignment, public: &Assignment) -> Vec<String> {
    let has_hidden = whole.cases.iter().any(|case| case.hidden);
    let is_built_in = matches!(whole.origin, Origin::BuiltIn(_));
    let cautions = [
        (
            has_hidden && is_built_in,
            "The hidden cases of a built-in assignment are in every copy of matchgrade. \
             For marks that count, start from `matchgrade init`.",
        ),
        (
            whole.stated_ranges.completed_by(&whole.cases) != public.ranges,
            "Hidden cases go beyond what the public ones use. \
             State the inputs in [ranges], so that the statement can promise them.",
        ),
        (
            whole.checker.is_some(),
            "The checker's source is in the kit, since `check` needs it. \
             Make sure that it does not give away the solution.",
        ),
    ];
    let cautions = cautions.iter().filter(|(applies, _)| *applies);
    cautions.map(|(_, text)| (*text).to_owned()).chain(guessable_seed(whole)).collect()
}
