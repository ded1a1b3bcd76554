//! Faulty matchers as plain functions, which share no code with the models.

use super::*;
use crate::matching::output::spell_all;
use crate::matching::{AnswerForm, Protocol, check};

const FORMS: [AnswerForm; 5] =
    [AnswerForm::All, AnswerForm::First, AnswerForm::Last, AnswerForm::Count, AnswerForm::Found];

fn ascii() -> Ranges {
    let alphabet = [b'\n'].into_iter().chain(b' '..=b'~').collect();
    Ranges {
        alphabet,
        d: 2..=256,
        q: 1..=(1 << 31) - 1,
        empty_text: true,
        long_pattern: true,
        longest_text: usize::MAX,
        longest_pattern: usize::MAX,
    }
}

/// Rabin-Karp with one slip: a bug's name, or a mistake that has none.
struct Matcher<'a> {
    slip: &'a str,
    protocol: Protocol,
    ranges: &'a Ranges,
    runs: usize,
}

impl Prober for Matcher<'_> {
    fn probe(&mut self, method: Method, query: &Query) -> Observation {
        assert_eq!(self.ranges.objection(method, query), None);
        self.runs += 1;
        let is = |slip| self.slip == slip;
        let read = |bytes: &[u8]| -> Vec<i64> {
            let kept =
                bytes.iter().take_while(|byte| !(is("first-word") && byte.is_ascii_whitespace()));
            let kept = kept.take(if is("small-buffer") { 1024 } else { usize::MAX });
            kept.map(|&b| if is("ignores-case") { b.to_ascii_lowercase() } else { b }.into())
                .collect()
        };
        let (text, pattern) = (read(&query.text), read(&query.pattern));
        let (n, m, d) = (text.len(), pattern.len(), query.d as i64);
        let q = if is("own-modulus") { 1_000_003 } else { query.q as i64 };
        if m == 0 || (m > n && is("long-pattern")) {
            return Observation::Crashed("panicked".to_owned());
        }
        let rest = |x: i64| match self.slip {
            "negative-remainder" => x % q,
            "overflow" => i64::from(x as i32).rem_euclid(q),
            _ => x.rem_euclid(q),
        };
        let hash = |bytes: &[i64]| bytes.iter().take(m).fold(0, |hash, byte| rest(hash * d + byte));
        let h = match self.slip {
            "float-power" => (d as f64).powi(m as i32 - 1) as i64 % q,
            _ => (usize::from(!is("wrong-power"))..m).fold(1, |h, _| rest(h * d)),
        };
        let (target, mut window) = (hash(&pattern), hash(&text));
        let (mut shifts, mut spurious) = (Vec::new(), 0);
        for s in 0..(n + usize::from(!is("last-window"))).saturating_sub(m) {
            let compared = if is("skips-last-byte") { m - 1 } else { m };
            let equal = text[s..s + compared] == pattern[..compared];
            let overlaps = shifts.last().is_some_and(|last| s < last + m);
            if window == target && (equal || is("unverified-hit")) {
                if !(is("no-overlap") && overlaps || is("first-only") && !shifts.is_empty()) {
                    shifts.push(s + usize::from(is("one-based")));
                }
                spurious += usize::from(is("counts-matches-too"));
            } else if window == target && !is("no-hash") {
                spurious += if is("counts-twice") { 2 } else { 1 };
                match self.slip {
                    "stalls-on-spurious" => continue,
                    "hangs-on-spurious" => return Observation::Hung,
                    _ => {}
                }
            }
            if s + m < n {
                let leaving = text[s + usize::from(is("wrong-byte-leaves"))];
                let entering = text[s + m - usize::from(is("wrong-byte-enters"))];
                window = rest(d * (window - leaving * h) + entering);
            }
        }
        let answer = spell_all(self.protocol, self.protocol.numbers(&shifts));
        Observation::Printed(format!("{answer}\nspurious {spurious}\n").into_bytes())
    }
}

/// The names given, the longest text shown, and the runs spent. Every example must really fail.
fn diagnose(slip: &str, protocol: Protocol, ranges: &Ranges) -> (Vec<&'static str>, usize, usize) {
    let method = Method::Numeric;
    let mut matcher = Matcher { slip, protocol, ranges, runs: 0 };
    let diagnoses = Inquiry {
        format: &IoFormat::standard(method, protocol),
        ranges,
        command: &ByHand::executable("m"),
        call: None,
        runs: 300,
    }
    .diagnose(&mut matcher, &[]);
    let runs = matcher.runs;
    for found in &diagnoses {
        let query = Query::new(&found.text, &found.pattern, found.d.unwrap(), found.q.unwrap());
        if let Observation::Printed(stdout) = matcher.probe(method, &query) {
            assert!(
                check(protocol, &oracle(method, &query), &stdout).is_err(),
                "{slip}: {found:?}"
            );
        }
    }
    let longest = diagnoses.iter().map(|found| found.text.len()).max().unwrap_or(0);
    (diagnoses.iter().map(|found| found.bug.name()).collect(), longest, runs)
}

fn simulated() -> impl Iterator<Item = &'static str> {
    let others = [Bug::WindowCost, Bug::OutOfBounds, Bug::OneEdit, Bug::SignedChar, Bug::Unknown];
    Bug::ALL.iter().filter(move |bug| !others.contains(bug)).map(|bug| bug.name())
}

#[test]
fn every_bug_is_named_in_every_form_that_shows_it() {
    let mut wrong = Vec::new();
    for answer in FORMS {
        for slip in simulated() {
            let protocol = Protocol { answer, first_index: 0, witness: true };
            let is_hidden = match slip {
                "no-overlap" | "first-only" => protocol.may_stop_early(),
                "one-based" => !protocol.gives_places(),
                _ => false,
            };
            let (names, longest, runs) = diagnose(slip, protocol, &ascii());
            let is_right = if is_hidden {
                names.is_empty()
            } else {
                // A program that counts from 1 is searched twice.
                names == [slip]
                    && longest <= 12
                    && runs <= if slip == "one-based" { 120 } else { 100 }
            };
            wrong
                .extend((!is_right).then(|| {
                    format!("{answer:?} {slip}: {names:?}, {longest} bytes, {runs} runs")
                }));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn narrow_ranges_cost_some_names_without_inventing_others() {
    let fixed =
        Ranges { alphabet: (b'a'..=b'z').collect(), d: 27..=27, q: 51839..=51839, ..ascii() };
    let dna = Ranges {
        alphabet: b"ACGT".to_vec(),
        d: 256..=256,
        q: 13..=101,
        empty_text: false,
        long_pattern: false,
        ..ascii()
    };
    let mut wrong = Vec::new();
    for (ranges, answer, witness) in
        [(&fixed, AnswerForm::Found, false), (&dna, AnswerForm::All, true)]
    {
        let mut named = 0;
        for slip in simulated().chain(["wrong-byte-leaves", "wrong-byte-enters", "none"]) {
            let (names, ..) = diagnose(slip, Protocol { answer, first_index: 0, witness }, ranges);
            named += usize::from(names == [slip]);
            // Four letters cannot make a large private modulus collide, so it shows no sign of hashing.
            let alias = if slip == "own-modulus" { "no-hash" } else { slip };
            let is_wrong = names.iter().any(|name| ![slip, alias, "unknown"].contains(name));
            wrong.extend(is_wrong.then(|| format!("{answer:?} {slip}: {names:?}")));
        }
        wrong.extend((named < 5).then(|| format!("{answer:?}: only {named} named")));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn other_mistakes_get_an_example_and_no_name() {
    let mut wrong = Vec::new();
    for answer in [AnswerForm::All, AnswerForm::Found] {
        for slip in [
            "wrong-byte-leaves",
            "wrong-byte-enters",
            "skips-last-byte",
            "counts-matches-too",
            "counts-twice",
            "ignores-case",
            "small-buffer",
        ] {
            let (names, longest, _) =
                diagnose(slip, Protocol { answer, first_index: 0, witness: true }, &ascii());
            let most = if slip == "small-buffer" { 1025 } else { 12 };
            let is_right = names == ["unknown"] && longest <= most;
            wrong.extend(
                (!is_right).then(|| format!("{answer:?} {slip}: {names:?}, {longest} bytes")),
            );
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_hang_can_be_named_and_a_correct_program_is_left_alone() {
    let protocol = Protocol { answer: AnswerForm::All, first_index: 1, witness: true };
    assert_eq!(diagnose("hangs-on-spurious", protocol, &ascii()).0, ["stalls-on-spurious"]);
    assert_eq!(diagnose("none", protocol, &ascii()).0, [""; 0]);
}

#[test]
fn bugs_are_named_in_a_program_with_numbers_of_its_own() {
    struct Own<'a>(Matcher<'a>, u64, u64);
    impl Prober for Own<'_> {
        fn probe(&mut self, method: Method, query: &Query) -> Observation {
            self.0.probe(method, &Query { d: self.1, q: self.2, ..query.clone() })
        }
    }
    let wide = ascii();
    for (slip, d, q, answer, named) in [
        ("unverified-hit", 256, 101, AnswerForm::All, "unverified-hit"),
        ("unverified-hit", 53, 3571, AnswerForm::Found, "unverified-hit"),
        ("unverified-hit", 2, 65521, AnswerForm::Count, "unverified-hit"),
        ("unverified-hit", 31, 1_000_000_007, AnswerForm::First, "unverified-hit"),
        ("negative-remainder", 256, 997, AnswerForm::All, "negative-remainder"),
        ("last-window", 77, 7001, AnswerForm::All, "last-window"),
        ("ignores-case", 256, 101, AnswerForm::All, "unknown"),
    ] {
        let protocol = Protocol { answer, first_index: 0, witness: false };
        let standard = IoFormat::standard(Method::Numeric, protocol);
        let format = &IoFormat { own_d: true, own_q: true, ..standard };
        let inquiry = Inquiry {
            format,
            ranges: &format.within(&wide),
            command: &ByHand::executable("m"),
            call: None,
            runs: 80,
        };
        let mut program = Own(Matcher { slip, protocol, ranges: &wide, runs: 0 }, d, q);
        let found = inquiry.diagnose(&mut program, &[]);
        let [found] = &found[..] else { panic!("{slip} {d} {q}: {found:?}") };
        assert_eq!((found.bug.name(), found.d, found.q), (named, None, None), "{d} {q}");
        assert!(!found.picture.contains("hash") && !found.picture.contains("q ="), "{found:?}");
    }
}

#[test]
fn names_are_those_of_the_report() {
    for bug in Bug::ALL {
        assert_eq!(serde_json::to_value(bug).unwrap(), bug.name());
    }
}
