//! A full suite of cases within a solution's ranges.

use super::ranges::SolutionRanges;
use super::toml_text::quoted;
use super::trial::spell;
use crate::common::files::Files;
use crate::matching::{AnswerForm, IoFormat, Method};

/// Name, text, pattern and modulus. Neighbours make a pair with different answers.
const WRITTEN: [(&str, &str, &str, u64); 16] = [
    ("mississippi", "mississippi", "iss", 101),
    ("no-match", "mississippi", "ssp", 101),
    ("overlaps", "baaaa", "aa", 13),
    ("cut-off", "haystackneedl", "needle", 101),
    ("last-window", "cadabracadabra", "dabra", 101),
    ("wraps-round", "cdeeab", "abcd", 11),
    ("first-window", "abracadabrac", "abrac", 101),
    ("anagrams", "cbaebcaecabeacb", "abc", 101),
    ("pattern-equals-text", "needle", "needle", 101),
    ("scattered", "algorithm", "art", 17),
    ("one-letter", "bananas", "a", 17),
    ("almost", "abababababab", "ababb", 7),
    ("restart-inside-a-near-miss", "aaabaabababacaababacb", "ababac", 7),
    ("first-letter-differs", "ebcdebcde", "abcd", 1),
    ("one-letter-differs", "feedle nfedle nefdle neefle needfe needlf needle", "needle", 1),
    ("last-letter-differs", "abceabcf", "abcd", 1),
];

struct CaseWriter<'a> {
    reach: &'a SolutionRanges,
    formats: &'a [IoFormat],
    letters: &'a [u8],
    toml: String,
    /// What the cases so far are worth to `numeric`.
    points: f64,
}

/// How a case differs from a public one of one point for every method.
#[derive(Clone, Copy, Default)]
struct CaseKind {
    has_no_match: bool,
    is_for_hashing: bool,
    /// How many hidden cases it stands for.
    hidden: usize,
}

impl CaseWriter<'_> {
    fn numeric(&self) -> Option<&IoFormat> {
        self.formats.iter().find(|format| format.method == Method::Numeric)
    }

    fn word(&self, template: &str) -> String {
        let has_spaces = self.reach.ranges.alphabet.contains(&b' ');
        quoted(&spell(self.letters, &template.replace(' ', if has_spaces { " " } else { "h" })))
    }

    fn random(&self, letters: &str, length: usize) -> String {
        let length = length.min(self.reach.ranges.longest_text - 12);
        format!("{{ random = {}, length = {length} }}", self.word(letters))
    }

    fn case(
        &mut self,
        name: &str,
        group: &str,
        [text, pattern]: [&str; 2],
        (d, q): (u64, u64),
        kind: CaseKind,
    ) {
        if kind.is_for_hashing && self.numeric().is_none() {
            return;
        }
        let mut toml = format!(
            "\n[[case]]\nname = \"{name}\"\ntext = {text}\npattern = {pattern}\n{}",
            self.numbers(d, q)
        );
        if kind.is_for_hashing && self.formats.len() > 1 {
            toml += "methods = [\"numeric\"]\n";
        }
        toml += if kind.hidden > 0 { "hidden = true\n" } else { "" };
        toml.extend((kind.hidden > 1).then(|| format!("count = {}\n", kind.hidden)));
        let mut points = kind.hidden.max(1) as f64;
        if self.formats[0].protocol.answer != AnswerForm::All {
            toml += &format!("group = \"{group}\"\n");
        } else if kind.has_no_match {
            toml += "points = 0.1\n";
            points *= 0.1;
        }
        self.points += points;
        self.toml += &toml;
    }

    /// The keys for those numbers that programs are given.
    fn numbers(&self, d: u64, q: u64) -> String {
        let (Some(numeric), allowed) = (self.numeric(), &self.reach.ranges.q) else {
            return String::new();
        };
        let d = (!numeric.own_d).then(|| format!("d = {d}\n"));
        let q = (!numeric.own_q)
            .then(|| format!("q = {}\n", q.clamp(*allowed.start(), *allowed.end())));
        d.into_iter().chain(q).collect()
    }

    /// A case with the pattern in a random text, and one without it.
    fn pair(
        &mut self,
        name: &str,
        letters: &str,
        (n, m): (usize, usize),
        numbers: (u64, u64),
        kind: CaseKind,
    ) {
        let m =
            m.min(self.reach.ranges.longest_pattern - 1).min(self.reach.ranges.longest_text / 3);
        let (text, piece) = (self.random(letters, n), format!("{{ from_text = {m} }}"));
        self.case(name, name, [&text, &piece], numbers, kind);
        let absent = format!("[{}, {}]", self.random(letters, m), self.word("j"));
        let kind = CaseKind { has_no_match: true, hidden: kind.hidden.min(1), ..kind };
        self.case(&format!("{name}-absent"), name, [&text, &absent], numbers, kind);
    }

    fn public(&mut self) {
        let (plain, none) =
            (CaseKind::default(), CaseKind { has_no_match: true, ..CaseKind::default() });
        for pair in WRITTEN.chunks(2) {
            for (&(name, text, pattern, q), kind) in pair.iter().zip([plain, none]) {
                self.case(name, pair[0].0, [&self.word(text), &self.word(pattern)], (256, q), kind);
            }
        }
        let ranges = &self.reach.ranges;
        let has = |byte: u8| ranges.alphabet.contains(&byte) && !self.letters.contains(&byte);
        for (name, text, pattern, is_allowed) in [
            ("pattern-longer-than-text", "ab", "abc", ranges.long_pattern),
            ("empty-text", "", "needle", ranges.empty_text),
            ("spaces", "to be or not to be at all to bed", "to be a", has(b' ')),
            ("line-breaks", "no\none\ntwo\n\none\ntwofold", "one\ntwo", has(b'\n')),
            ("capitals", "abcABCaBcAbcaBc", "aBc", has(b'B')),
            ("digits", "2359023141526739921", "31415", has(b'1')),
            ("no-wildcards", "abc,a.c+,abcc,a.cc,a.c+", "a.c+", has(b'.')),
        ] {
            let kind = if pattern.len() > text.len() { none } else { plain };
            if is_allowed {
                self.case(
                    name,
                    "mississippi",
                    [&self.word(text), &self.word(pattern)],
                    (10, 13),
                    kind,
                );
            }
        }
        self.pair("two-letters", "ab", (400, 5), (2, 19), plain);
        self.pair("long-pattern", "abc", (1_500, 200), (131, 251), plain);
        let hashing = CaseKind { is_for_hashing: true, ..plain };
        self.pair("many-collisions", "abcdefghi", (20_000, 6), (251, 7), hashing);
        self.pair("large-power", "abcdefgh", (1_500, 40), (10, 97), hashing);
        if self.numeric().is_some_and(|numeric| !numeric.own_q) {
            self.pair("large-modulus", "ghi", (300, 10), (251, (1 << 31) - 19), hashing);
        }
        if let Some(query) = &self.reach.collisions {
            let pattern = quoted(&String::from_utf8_lossy(&query.pattern));
            let kind = CaseKind { has_no_match: true, ..hashing };
            self.case(
                "rare-collisions",
                "many-collisions",
                ["{ file = \"collisions.txt\" }", &pattern],
                (256, 101),
                kind,
            );
        }
    }

    fn hidden(&mut self) {
        let hidden = |hidden| CaseKind { hidden, ..CaseKind::default() };
        let (ends, pattern) = (self.random("efg", 300), self.word("efghe"));
        self.case(
            "hidden-both-ends",
            "hidden-dna",
            [&format!("[{pattern}, {ends}, {pattern}]"), &pattern],
            (256, 23),
            hidden(1),
        );
        self.pair("hidden-dna", "acgh", (5_000, 4), (131, 61), hidden(2));
        self.pair("hidden-overlaps", "aaab", (600, 3), (256, 11), hidden(2));
        self.pair("hidden-long-pattern", "ab", (2_000, 500), (256, 107), hidden(2));
        self.pair(
            "hidden-collisions",
            "abcdefghi",
            (5_000, 4),
            (211, 17),
            CaseKind { is_for_hashing: true, ..hidden(3) },
        );
    }

    /// Nearly every window agrees with the pattern up to its last byte, yet no hash confuses them.
    fn timed(&mut self, n: usize, m: usize) {
        let quick =
            self.formats.iter().filter(|it| !matches!(it.method, Method::Brute | Method::Builtin));
        let methods: Vec<_> = quick.map(|format| format.method.name()).collect();
        for (name, usual, last, others) in
            [("long-near-misses", "a", "b", "cdef"), ("hidden-long-near-misses", "h", "g", "cdef")]
        {
            let run = |length: String, sprinkle: &str| {
                format!("{{ repeat = {}, length = {length}{sprinkle} }}", self.word(usual))
            };
            // Only a rolling hash can count the hits that these letters cause.
            let has_witness = self.numeric().is_some_and(|numeric| numeric.protocol.witness);
            let sprinkle =
                format!(", sprinkle = {{ letters = {}, count = 36 }}", self.word(others));
            let opening = run(
                format!("[{}, {}]", n - m - n / 20, n - m),
                if has_witness { &sprinkle } else { "" },
            );
            let pattern = format!("{}, {}", run((m - 1).to_string(), ""), self.word(last));
            self.toml += &format!(
                "\n[[case]]\nname = \"{name}\"\nmethods = {methods:?}\ntimed = true\n{}group = \"speed\"\ntime = \"10s\"\npoints = {}\n\
                 text = [{opening}, {pattern}]\npattern = [{pattern}]\n{}",
                if name.starts_with("hidden") { "hidden = true\n" } else { "" },
                (self.points / 4.0).round(),
                self.numbers(256, 32_603),
            );
            // With one word for an answer, the pair needs both.
            if name.starts_with("hidden") && self.formats[0].protocol.answer != AnswerForm::All {
                self.toml = self.toml.replace(&format!(", {pattern}]\npattern"), "]\npattern");
            }
        }
    }
}

pub fn files(reach: &SolutionRanges, formats: &[IoFormat], letters: &[u8]) -> Files {
    let mut writer = CaseWriter { reach, formats, letters, toml: String::new(), points: 0.0 };
    let mut files = Files::new();
    let mut finish = |writer: &mut CaseWriter<'_>, name: &str, about: &str| {
        let toml = format!("# {about}\n{}", std::mem::take(&mut writer.toml));
        files.insert(name.to_owned(), toml.into_bytes().into());
    };
    writer.public();
    let about = match formats[0].protocol.answer {
        AnswerForm::All => {
            "Cases without a match weigh little, since printing nothing passes them."
        }
        _ => {
            "A group earns its points only as a whole, and its answers differ, so guessing earns nothing."
        }
    };
    finish(&mut writer, "cases.toml", about);
    writer.hidden();
    finish(
        &mut writer,
        "hidden.toml",
        "Students see only the verdicts of these. Their bytes come from the seed.",
    );
    if let Some((n, m)) = reach.timed {
        writer.timed(n, m);
        finish(
            &mut writer,
            "timed.toml",
            "Comparing, copying or rehashing each window is slow on these.",
        );
    }
    files.extend(
        reach.collisions.iter().map(|query| ("collisions.txt".to_owned(), query.text.clone())),
    );
    files
}
