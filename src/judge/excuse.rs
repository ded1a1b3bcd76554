//! What failed cases would have earned without the named bugs that explain them.

use serde::{Deserialize, Serialize};

use super::{Finding, Judge, Prepared, Suite, Verdict, speed};
use crate::common::digest::{Digest, Hasher};
use crate::matching::{Bug, Conduct, Method, Trial, explain};
use crate::sandbox::Fault;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Excuse {
    pub bug: Bug,
    /// Of the case, in the suite.
    pub place: usize,
    /// Less than 1 if the case is timed and the program is too slow as well.
    pub credit: f64,
}

/// The bugs that were named in one method, and all that its cases showed.
pub struct Plea<'a> {
    pub method: Method,
    pub bugs: Vec<Bug>,
    /// In the suite's order.
    pub findings: &'a [Finding],
}

impl<'a> Plea<'a> {
    fn trials(&self, suite: &'a Suite<'_>) -> Vec<(usize, &'a Prepared<'a>, Trial<'a>)> {
        let trial = |(place, (prepared, finding)): (usize, (&'a Prepared<'a>, &'a Finding))| {
            let (search, expected) = prepared.search()?;
            let conduct = match (finding.verdict, &finding.printed) {
                (Verdict::Passed, _) => Conduct::Right,
                (Verdict::WrongAnswer, Some(printed)) => Conduct::Printed(printed),
                (Verdict::Crashed, _) if !prepared.case.timed => Conduct::Crashed,
                _ => Conduct::Other,
            };
            let trial = Trial { format: &search.format, query: &search.query, expected, conduct };
            (search.format.method == self.method).then_some((place, prepared, trial))
        };
        suite.cases.iter().zip(self.findings).enumerate().filter_map(trial).collect()
    }

    /// Over everything but the program that the excuses depend on.
    pub fn key(&self, suite: &'a Suite<'_>) -> Digest {
        let add = |key: Hasher, (place, prepared, _): (usize, &Prepared<'_>, _)| {
            let finding: &Finding = &self.findings[place];
            key.field(prepared.key).settings((place, finding.verdict, &finding.printed))
        };
        self.trials(suite).into_iter().fold(Hasher::default().settings(&self.bugs), add).finish()
    }

    pub fn hear(&self, judge: &Judge<'a>) -> Result<Vec<Excuse>, Fault> {
        let cases = self.trials(judge.suite);
        let trials: Vec<Trial<'_>> = cases.iter().map(|(_, _, trial)| *trial).collect();
        let mut excuses = Vec::new();
        for ((place, prepared, _), bug) in cases.into_iter().zip(explain(&self.bugs, &trials)) {
            let Some(bug) = bug else { continue };
            let credit = match prepared.case.timed {
                true => {
                    speed::judge(judge, prepared, self.findings[place].printed.as_deref())?.credit
                }
                false => 1.0,
            };
            excuses.push(Excuse { bug, place, credit });
        }
        Ok(excuses)
    }
}
