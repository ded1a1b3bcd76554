//! Cases that are checked but not yet generated.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Formats;
use super::folder::LARGEST_ASSIGNMENT;
use super::random::Random;
use super::recipe::{Amount, Recipe};
use super::syntax::{MOST_CASES, Name, Problems};
use super::{Case, CompareMode, Comparison, Limits, Plain, Search, Task};
use crate::common::decode::without_mark;
use crate::common::diagnostic::Place;
use crate::common::invocation::{Arg, Invocation};
use crate::common::text::size;
use crate::matching::{Method, Query};

/// One `[[case]]` table, or one pair of files.
pub struct PlannedCase {
    pub name: String,
    /// The size of its family, if it is one.
    pub count: Option<usize>,
    pub hidden: bool,
    pub group: Option<String>,
    pub limits: Limits,
    pub runs: Vec<PlannedRun>,
    /// `None` if it has a mistake, which was reported.
    pub input: Option<PlannedInput>,
    pub place: Place,
}

/// What differs between the methods of one case.
pub struct PlannedRun {
    /// The method's name, or a plain case's label.
    pub label: Option<Arc<str>>,
    pub points: f64,
    pub timed: bool,
}

pub enum PlannedInput {
    Match { text: Recipe, pattern: Recipe, d: Amount, q: Amount, expect: Option<String> },
    Plain(PlainInput),
}

pub struct PlainInput {
    pub args: Vec<String>,
    pub stdin: Recipe,
    pub files: BTreeMap<String, Recipe>,
    pub stdout: Option<Recipe>,
    pub compare: Comparison,
    pub exit_code: Option<u8>,
    pub output_file: Option<String>,
}

impl PlannedInput {
    fn cost(&self) -> u64 {
        match self {
            Self::Match { text, pattern, .. } => text.cost() + pattern.cost(),
            Self::Plain(PlainInput { stdin, files, stdout, .. }) => {
                files.values().chain([stdin]).chain(stdout).map(Recipe::cost).sum()
            }
        }
    }
}

impl PlannedCase {
    pub fn members(&self) -> usize {
        self.count.unwrap_or(1)
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        (1..=self.members()).map(|number| match self.count {
            Some(_) => format!("{}-{number}", self.name),
            None => self.name.clone(),
        })
    }

    /// The id of the group that a run belongs to.
    pub fn group_of(&self, run: &PlannedRun) -> Option<Arc<str>> {
        self.group.as_ref().map(|group| match &run.label {
            Some(label) => format!("{label}/{group}").into(),
            None => group.as_str().into(),
        })
    }

    /// Appends its cases, and reports those whose bytes turn out not to do. The methods of one case
    /// share its bytes.
    pub fn generate(
        &self,
        seed: u64,
        formats: &Formats,
        cases: &mut Vec<Case>,
        problems: &mut Problems,
    ) {
        for name in self.names() {
            let random = |field: &str| Random::new(seed, &name, field);
            let mut add = |run: &PlannedRun, id: &str, invocation, task| {
                cases.push(Case {
                    id: id.into(),
                    method: run.label.clone(),
                    points: run.points,
                    hidden: self.hidden,
                    timed: run.timed,
                    group: self.group_of(run),
                    limits: self.limits,
                    invocation,
                    task,
                    place: self.place.clone(),
                });
            };
            let mut report = |why: String, help| {
                problems.report_at(
                    self.place.clone(),
                    format!("case `{}`: {why}", self.name),
                    help,
                );
            };
            match &self.input {
                Some(PlannedInput::Match { text, pattern, d, q, expect }) => {
                    let text = text.generate(&mut random("text"), &[]);
                    let pattern = pattern.generate(&mut random("pattern"), &text);
                    let query =
                        Query { text, pattern, d: random("d").within(d), q: random("q").within(q) };
                    for (run, method) in self
                        .runs
                        .iter()
                        .filter_map(|run| Some((run, Method::named(run.label.as_ref()?)?)))
                    {
                        let format = Arc::clone(&formats[&method]);
                        if let Some(why) = format.layout.objection(&query) {
                            report(
                                why,
                                "change the case, or pass {text_file} and {pattern_file} in [io]",
                            );
                        }
                        let invocation = format.invocation(&query);
                        let search =
                            Search { format, query: query.clone(), expect: expect.clone() };
                        add(
                            run,
                            &format!("{}/{name}", method.name()),
                            invocation,
                            Task::Search(search),
                        );
                    }
                }
                Some(PlannedInput::Plain(input)) => {
                    let (invocation, plain) = input.generate(random);
                    let source =
                        plain.stdout.as_ref().filter(|_| plain.compare.mode == CompareMode::Regex);
                    if let Some(Err(why)) = source.map(|source| plain.compare.regex(source)) {
                        let help = "correct `stdout`, or use compare = \"contains\" for plain text";
                        report(format!("`stdout` is not a regular expression: {why}"), help);
                    }
                    for run in &self.runs {
                        add(run, &name, invocation.clone(), Task::Plain(plain.clone()));
                    }
                }
                None => {}
            }
        }
    }
}

impl PlainInput {
    fn generate(&self, random: impl Fn(&str) -> Random) -> (Invocation, Plain) {
        let bytes = |field: &str, recipe: &Recipe| recipe.generate(&mut random(field), &[]);
        let file =
            |(name, recipe): (&String, _)| (name.clone(), bytes(&format!("files/{name}"), recipe));
        let invocation = Invocation {
            args: self.args.iter().map(|arg| Arg::Word(arg.as_bytes().into())).collect(),
            stdin: bytes("stdin", &self.stdin),
            files: self.files.iter().map(file).collect(),
            output_file: self.output_file.clone(),
        };
        let mut stdout = self.stdout.as_ref().map(|recipe| bytes("stdout", recipe));
        if self.compare.mode != CompareMode::Exact {
            stdout = stdout.map(without_mark);
        }
        (invocation, Plain { stdout, compare: self.compare.clone(), exit_code: self.exit_code })
    }
}

/// Checks what holds of the cases together: their number, their size and their names.
pub fn check_together(plans: &[PlannedCase], problems: &mut Problems) {
    let (mut count, mut bytes) = (0, 0u64);
    let mut first_use: BTreeMap<String, &Place> = BTreeMap::new();
    for plan in plans {
        let mut report =
            |message: String, help: &str| problems.report_at(plan.place.clone(), message, help);
        count += plan.members();
        if count > MOST_CASES {
            let message = format!("with this one there are over {MOST_CASES} cases");
            return report(message, "lower a `count`, or split the assignment");
        }
        let fitted = bytes <= LARGEST_ASSIGNMENT;
        let cost = plan.input.as_ref().map_or(0, PlannedInput::cost);
        bytes = bytes.saturating_add(cost.saturating_mul(plan.members() as u64));
        if fitted && bytes > LARGEST_ASSIGNMENT {
            let message = format!("with this one the cases are over {}", size(LARGEST_ASSIGNMENT));
            report(message, "lower a `length` or a `count`");
        }
        // A case without a usable name has been reported already.
        for name in plan.names().filter(|_| !plan.name.is_empty()) {
            if let Some(first) = first_use.get(&name) {
                let message = format!("duplicate case name `{name}`, first used at {first}");
                report(message, "rename one of the two");
                break;
            }
            if plan.count.is_some() && !Name::is_safe(&name) {
                report("with its number, this family's name is too long".into(), "shorten it");
                break;
            }
            first_use.insert(name, &plan.place);
        }
    }
}
