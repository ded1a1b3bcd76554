//! `expected.toml`: what each example submission must get.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;
use std::rc::Rc;

use super::list;
use crate::assignment::Points;
use crate::class::{Status, SubmissionResult};
use crate::common::decode::decode;
use crate::common::diagnostic::{Diagnostic, Place};
use crate::common::store::read_bounded;
use crate::common::text::{mark, size};
use crate::common::toml::{
    Document, Key, Map, Node, Problems, Read, Reader, Spot, choice, inline_schema, integer, parse,
    table,
};
use crate::judge::{CaseResult, Verdict};
use crate::matching::Bug;
use crate::program::fits;

pub const FILE: &str = "expected.toml";
const FORMAT: i128 = 1;
const LARGEST_FILE: u64 = 1 << 20;

table! {
    DeclaredTable = "[NAME]" {
        /// If not `graded`.
        status: ByName<Status>,
        /// A diagnosis that it must get.
        bug: ByName<Bug>,
        /// The most that it may earn.
        max_score: Points,
        /// By pattern of case ids.
        verdicts: Map<String, OneOrMore<ByName<Verdict>>>,
    }
}

/// One of an enum's names.
#[derive(Debug)]
pub struct ByName<T>(T);
inline_schema!([T] ByName<T>, |_| true.into());

impl<T: serde::de::DeserializeOwned> Read for ByName<T> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        choice(key, node, reader).map(Self)
    }
}

#[derive(Debug)]
pub struct OneOrMore<T>(Vec<T>);
inline_schema!([T] OneOrMore<T>, |_| true.into());

impl<T: Read> Read for OneOrMore<T> {
    fn read(key: &str, node: &Node<'_>, reader: &mut Reader<'_>) -> Option<Self> {
        match node.get_ref().is_array() {
            true => Read::read(key, node, reader).map(Self),
            false => Some(Self(vec![T::read(key, node, reader)?])),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Declared {
    status: Option<Status>,
    bug: Option<Bug>,
    max_score: Option<f64>,
    verdicts: BTreeMap<String, Vec<Verdict>>,
    /// A verdict that some case must get.
    somewhere: &'static [Verdict],
}

/// The folders of a Kattis package's `submissions/`, and what each asks of the programs in it.
pub fn kattis_folders() -> [(&'static str, Declared); 4] {
    use Verdict::{Crashed, MemoryLimit, OutputLimit, Skipped, TimeLimit, TooSlow, WrongAnswer};
    let failing = |somewhere: &'static [Verdict], tolerated: &[Verdict]| Declared {
        verdicts: [("*".to_owned(), [somewhere, tolerated].concat())].into(),
        somewhere,
        ..Declared::default()
    };
    [
        ("accepted", Declared::default()),
        ("wrong_answer", failing(&[WrongAnswer, OutputLimit], &[])),
        (
            "time_limit_exceeded",
            failing(&[TimeLimit, TooSlow], &[Skipped, WrongAnswer, OutputLimit]),
        ),
        (
            "run_time_error",
            failing(
                &[Crashed, MemoryLimit],
                &[TimeLimit, TooSlow, Skipped, WrongAnswer, OutputLimit],
            ),
        ),
    ]
}

/// The declarations in `folder`, by example; none if it has no such file.
pub fn read(folder: &Path) -> Result<BTreeMap<String, Declared>, Vec<Diagnostic>> {
    let path = folder.join(FILE);
    let text = match read_bounded(&path, LARGEST_FILE) {
        Ok(bytes) => decode(&bytes),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(BTreeMap::new());
        }
        Err(error) => {
            let message = match error.kind() {
                ErrorKind::FileTooLarge => format!("the file is over {}", size(LARGEST_FILE)),
                _ => format!("cannot read the file: {error}"),
            };
            return Err(vec![Diagnostic::new(message).at(Place::file(path.display()))]);
        }
    };
    let document = Rc::new(Document { name: path.display().to_string(), text });
    let (mut declared, mut problems) = (BTreeMap::new(), Problems::default());
    let root = parse(&document, &mut problems);
    let reader = &mut Reader { document: &document, problems: &mut problems, home_of: |_| None };
    for (name, node) in root.iter().filter_map(|root| root.get_ref().as_table()).flatten() {
        if name.get_ref() == "format" && !node.get_ref().is_table() {
            if integer(node) != Some(FORMAT) {
                let help = format!("write `format = {FORMAT}`, or upgrade matchgrade");
                reader.refuse::<()>(node, "this format is not known", help);
            }
        } else if let Some(table) = DeclaredTable::read(name.get_ref(), node, reader) {
            let verdicts = table.verdicts.get().into_iter().flat_map(|all| &all.0);
            let names =
                |verdicts: &OneOrMore<ByName<_>>| verdicts.0.iter().map(|it| it.0).collect();
            let declaration = Declared {
                status: table.status.get().map(|status| status.0),
                bug: table.bug.get().map(|bug| bug.0),
                max_score: table.max_score.get().map(|most| most.0),
                verdicts: verdicts.map(|(cases, it)| (cases.value.clone(), names(it))).collect(),
                somewhere: &[],
            };
            declared.insert(name.get_ref().to_string(), declaration);
        }
    }
    if problems.count() == 0 { Ok(declared) } else { Err(problems.into_diagnostics()) }
}

impl Declared {
    /// Each way in which `result` is not as declared.
    pub fn departures(&self, result: &SubmissionResult) -> Vec<String> {
        let status = self.status.unwrap_or(Status::Graded);
        if result.status != status {
            let why =
                format!("is {}, not {}\n{}", result.status.name(), status.name(), result.message);
            return vec![why.trim_end().to_owned()];
        }
        let mut departures = self.wrong_verdicts(&result.cases);
        if let Some(bug) =
            self.bug.filter(|&bug| result.diagnoses.iter().all(|found| found.bug != bug))
        {
            let found = list(result.diagnoses.iter().map(|found| found.bug.name()));
            let found = if found.is_empty() { "nothing" } else { &found };
            departures.push(format!("is diagnosed with {found}, not {}", bug.name()));
        }
        if let Some((score, most)) =
            result.score.zip(self.max_score).filter(|(score, most)| score > most)
        {
            departures.push(format!("earns {}, more than {}", mark(score), mark(most)));
        }
        departures
    }

    fn wrong_verdicts(&self, cases: &[CaseResult]) -> Vec<String> {
        let failures = || cases.iter().filter(|case| case.verdict != Verdict::Passed);
        let describe = |case: &CaseResult| format!("{} ({})", case.id, case.verdict.name());
        let either = |verdicts: &[Verdict]| {
            verdicts.iter().map(|v| v.name()).collect::<Vec<_>>().join(" or ")
        };
        let mut departures = Vec::new();
        for (pattern, verdicts) in &self.verdicts {
            let (verdicts, covered) = (&verdicts[..], |case: &&CaseResult| fits(pattern, &case.id));
            let others = list(
                failures()
                    .filter(covered)
                    .filter(|case| !verdicts.contains(&case.verdict))
                    .map(describe),
            );
            if !cases.iter().any(|case| covered(&case)) {
                departures.push(format!("`{pattern}` matches no case"));
            } else if !others.is_empty() {
                departures.push(format!("fails {others}, but is declared {}", either(verdicts)));
            } else if !failures().any(|case| covered(&case)) && !verdicts.contains(&Verdict::Passed)
            {
                let declared = if self.somewhere.is_empty() { verdicts } else { self.somewhere };
                departures.push(format!(
                    "passes all of `{pattern}`, but is declared {}",
                    either(declared)
                ));
            }
        }
        let is_declared =
            |case: &&CaseResult| self.verdicts.keys().any(|pattern| fits(pattern, &case.id));
        let undeclared = list(failures().filter(|case| !is_declared(case)).map(describe));
        if !undeclared.is_empty() {
            departures.push(format!("fails {undeclared}, but is declared to pass"));
        }
        let is_met = self.somewhere.is_empty()
            || failures().any(|case| self.somewhere.contains(&case.verdict));
        if departures.is_empty() && !is_met {
            departures.push(format!("gets {} on no case", either(self.somewhere)));
        }
        departures
    }
}
