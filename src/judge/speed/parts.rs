//! Runs on parts of a timed case's input. Only lengths and times come of them, so a hidden case
//! stays hidden.

use super::measure::time_reference;
use super::stopwatch::Stopwatch;
use crate::assignment::{Case, Search, Task};
use crate::judge::inputs::InputFiles;
use crate::judge::{Judge, Prepared};
use crate::matching::Query;
use crate::sandbox::{End, Fault, Limit};

/// Too short for the work on one window to matter.
pub const SHORT_PATTERN: usize = 8;

pub struct Parts<'a> {
    judge: &'a Judge<'a>,
    case: &'a Case,
    search: &'a Search,
    own: Stopwatch,
    reference: Stopwatch,
}

impl<'a> Parts<'a> {
    /// `None` for a plain case, whose input has no known shape.
    pub fn new(judge: &'a Judge<'a>, prepared: &'a Prepared<'a>) -> Result<Option<Self>, Fault> {
        let (suite, case) = (judge.suite, prepared.case);
        let Some(search) = case.search() else { return Ok(None) };
        let mut own = Stopwatch::new(suite, judge.program)?;
        let mut reference = Stopwatch::for_reference(suite)?;
        own.calibrate(suite, case.limits)?;
        reference.calibrate(suite, case.limits)?;
        Ok(Some(Self { judge, case, search, own, reference }))
    }

    /// Of the whole text and the whole pattern.
    pub fn lengths(&self) -> [usize; 2] {
        [self.search.query.text.len(), self.search.query.pattern.len()]
    }

    fn case(&self, [n, m]: [usize; 2]) -> Case {
        let Search { format, query, .. } = self.search;
        let (text, pattern) = (query.text[..n].into(), near_miss(&query.pattern, m).into());
        let part = Query { text, pattern, ..*query };
        let invocation = format.invocation(&part);
        let task = Task::Search(Search { format: format.clone(), query: part, expect: None });
        Case { invocation, task, ..self.case.clone() }
    }

    /// The program's milliseconds, and whether it was stopped at `most_ms`. `None` if it failed.
    pub fn time(&self, lengths: [usize; 2], most_ms: f64) -> Result<Option<(f64, bool)>, Fault> {
        let (Judge { suite, program }, limits) =
            (self.judge, self.own.allow(most_ms, self.case.limits));
        let run = suite.run_once(program, &self.case(lengths).invocation, limits)?;
        let stopped = run.end == End::OverLimit(Limit::Cpu);
        Ok((stopped || run.end == End::Exited(0)).then(|| (self.own.milliseconds(&run), stopped)))
    }

    pub fn time_reference(&self, lengths: [usize; 2]) -> Result<f64, Fault> {
        let (suite, case) = (self.judge.suite, self.case(lengths));
        let run = time_reference(suite, &case, &InputFiles::new(&suite.machine.sandbox)?)?;
        Ok(self.reference.milliseconds(&run))
    }
}

/// A part of the pattern with its first odd byte in it. Without that it would match a text of one
/// letter everywhere, and the time would go on printing and comparing.
fn near_miss(pattern: &[u8], length: usize) -> &[u8] {
    let odd = pattern.iter().position(|&byte| byte != pattern[0]);
    let end = odd.map_or(pattern.len(), |odd| length.max(odd + 1));
    &pattern[end - length..end]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shorter_pattern_keeps_the_byte_that_makes_it_miss() {
        let parts = [2, 4, 6].map(|length| near_miss(b"aaabaaa", length));
        assert_eq!(parts, [&b"ab"[..], b"aaab", b"aaabaa"]);
        assert_eq!(near_miss(b"aaaa", 2), b"aa");
    }
}
