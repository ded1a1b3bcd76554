//! Weighs the evidence on one method. Points are taken only where behaviour and source agree, or
//! where the program's own witness gives it away; either alone is a flag.

use super::outcome::{Inspection, LazyJudge, MOST_QUOTES, quoted};
use super::trial::{CollisionTest, Response};
use crate::assignment::Assignment;
use crate::common::language::Language;
use crate::common::text::duration;
use crate::judge::{Finding, Suite, Verdict};
use crate::matching::{Bug, Diagnosis, Method};
use crate::program::Program;
use crate::reading::{MethodCode, Quote, Reading, Rolling};
use crate::sandbox::Fault;

const NO_HASH_HINT: &str = "This method must hash every window with the given d and q, however long \
    the text is, and compare letters only when the hashes agree.";

/// How a method did on its cases.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CaseRecord {
    Passed,
    /// Its answers are right, as far as they were waited for.
    Slow,
    Faulty,
}

impl CaseRecord {
    /// `None` for a method with no cases, or one that never ran to its end.
    pub fn of(suite: &Suite<'_>, findings: &[Finding], method: Method) -> Option<Self> {
        let own = suite.cases.iter().zip(findings);
        let own = own.filter(|(it, _)| it.search().is_some_and(|it| it.0.format.method == method));
        let verdicts: Vec<Verdict> = own.map(|(_, finding)| finding.verdict).collect();
        let all = |wanted: &[Verdict]| verdicts.iter().all(|it| wanted.contains(it));
        match () {
            () if all(&[Verdict::Crashed, Verdict::TimeLimit, Verdict::Skipped]) => None,
            () if all(&[Verdict::Passed]) => Some(Self::Passed),
            () if all(&[Verdict::Passed, Verdict::TooSlow]) => Some(Self::Slow),
            () => Some(Self::Faulty),
        }
    }
}

pub struct Subject<'a, 'r, 't> {
    pub assignment: &'a Assignment,
    pub program: &'a Program,
    pub reading: Option<&'a Reading<'t>>,
    pub runner: &'a LazyJudge<'r>,
    pub method: Method,
    pub standing: CaseRecord,
}

impl Subject<'_, '_, '_> {
    pub fn check(&self, found: &mut Inspection) -> Result<(), Fault> {
        let (method, name) = (self.method, self.method.name());
        if method == Method::Builtin {
            return Ok(());
        }
        let code = self.reading.and_then(|reading| reading.method(Some(method), None));
        let calls = code.as_ref().map(MethodCode::library_searches).unwrap_or_default();
        let test = CollisionTest::new(self.assignment, method, self.program.language());
        let mut remarks = Vec::new();
        match (test, method) {
            (Some(test), Method::Numeric) => self.numeric(&test, &calls, found, &mut remarks)?,
            (Some(test), Method::Brute) if calls.is_empty() => self.brute(&test, &mut remarks)?,
            _ => {}
        }
        if method == Method::Numeric {
            if found.no_hash.is_some() {
                return Ok(());
            }
            if found.rolling == Some(Rolling::No) && self.standing == CaseRecord::Passed {
                remarks.push("has no rolling update in the code that it reaches".to_owned());
            }
        }
        if !calls.is_empty() {
            let remark = format!("calls the library's search ({})", quoted(&calls));
            found.notes.push(format!("`{name}` {remark}; it should do the searching itself"));
            remarks.insert(0, remark);
        }
        found.flags.extend(remarks.iter().map(|remark| format!("`{name}` {remark}")));
        Ok(())
    }

    fn brute(&self, test: &CollisionTest<'_>, remarks: &mut Vec<String>) -> Result<(), Fault> {
        // Java's own search is brute force, and takes as long.
        let tells = self.program.language().is_none_or(|it| it != Language::Java);
        let judge = (tells && self.standing != CaseRecord::Faulty).then(self.runner).flatten();
        if let Some(time) =
            judge.map(|judge| test.outruns_brute_force(&judge)).transpose()?.flatten()
        {
            remarks.push(format!(
                "is too quick to be brute force, and may be the library's search: it took {} on {} letters whose windows all nearly match",
                duration(time),
                test.lengths[0]
            ));
        }
        Ok(())
    }

    fn numeric(
        &self,
        test: &CollisionTest<'_>,
        calls: &[Quote],
        found: &mut Inspection,
        remarks: &mut Vec<String>,
    ) -> Result<(), Fault> {
        let code_for =
            |test: &CollisionTest<'_>| self.reading?.method(Some(self.method), Some(test.lengths));
        let lacks_hash =
            |test: &&CollisionTest<'_>| code_for(test).is_some_and(|it| it.searches_without_hash());
        let enlarged = test.enlarged();
        let unhashed = [test, &enlarged].into_iter().find(lacks_hash);
        let (test, has_no_hash) = (unhashed.unwrap_or(test), unhashed.is_some());
        let witness = self.assignment.formats[&self.method].protocol.witness;
        // A hash with a bug may miss its collisions. Only a witness tells that from having none.
        let tells =
            has_no_hash || self.standing == CaseRecord::Passed || witness && !calls.is_empty();
        let Some(judge) = tells.then(self.runner).flatten() else { return Ok(()) };
        let [n, m] = test.lengths;
        let source = "The code that such an input reaches has no arithmetic that could be a hash.";
        let (behaviour, source) = match test.response(&judge, has_no_hash || !calls.is_empty())? {
            Response::Hashes | Response::Unclear => return Ok(()),
            Response::Slow(_) if !has_no_hash => return Ok(()),
            Response::Slow(time) => {
                (format!("With hardly a collision it was stopped after {}; a rolling hash needs a small part of that.", duration(time)), source)
            }
            Response::CountsOnlyShort => (
                "It did not count the windows that collide with the pattern, nor take the time to compare them.".to_owned(),
                "In a short text of the same kind it counts them rightly.",
            ),
            Response::Indifferent { colliding, control, is_right } => {
                let times = format!("{} when the windows collide with the pattern, and {} when they do not", duration(colliding), duration(control));
                let behaviour = format!("It took {times}; Rabin-Karp would have to compare each of them.");
                if has_no_hash {
                    (behaviour, source)
                } else if is_right && self.standing == CaseRecord::Passed && code_for(test).is_some_and(|it| it.has_decoy_hash()) {
                    (behaviour, "Its only hash uses the given d and q, so that hash does not decide what is compared.")
                } else {
                    remarks.extend((self.standing == CaseRecord::Passed).then(|| format!(
                        "may have a base or a modulus of its own, a second hash, or none: it took {times}"
                    )));
                    return Ok(());
                }
            }
        };
        let tried = format!("It was tried twice, on a text of {n} letters and a pattern of {m}.");
        let mut evidence = vec![textwrap::fill(&format!("{tried} {behaviour} {source}"), 76)];
        evidence.extend(
            calls.iter().take(MOST_QUOTES).map(|line| format!("The library searches at {line}")),
        );
        found.no_hash = Some(Diagnosis {
            text: String::new(),
            pattern: String::new(),
            d: None,
            q: None,
            hint: NO_HASH_HINT.to_owned(),
            picture: evidence.join("\n"),
            reproduce: String::new(),
            file: calls.first().map(|it| it.file.clone()),
            line: calls.first().and_then(|it| it.line.try_into().ok()),
            ..Diagnosis::without_input(Bug::NoHash, self.method)
        });
        Ok(())
    }
}
