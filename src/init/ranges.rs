//! The inputs on which a solution is right, as far as they go beyond ordinary ones.

use super::clues::Clues;
use super::trial::{Solution, spell};
use crate::common::invocation::LONGEST_ARGUMENT;
use crate::common::language::Language;
use crate::common::parallel;
use crate::matching::{IoFormat, Method, Placeholder, Query, Ranges, collisions};

/// Lengths just within the buffers that people declare. The first are ordinary: a solution that
/// fails there is wrong.
const TEXTS: [usize; 10] = [48, 78, 98, 198, 254, 498, 998, 9_998, 99_998, 999_998];
const PATTERNS: [usize; 9] = [14, 18, 48, 98, 254, 998, 9_998, 19_998, 99_998];
const MODULI: [u64; 4] = [(1 << 31) - 1, 1_000_003, 32_603, 1_009];

pub struct SolutionRanges {
    pub ranges: Ranges,
    /// Each way in which the ranges are narrower than usual, with the reason.
    pub narrowed: Vec<String>,
    /// The lengths of the timed cases' text and pattern, if the solution is quick on them.
    pub timed: Option<(usize, usize)>,
    /// An input with hits for the usual hashes, where programs pick their own.
    pub collisions: Option<Query>,
}

struct Surveyor<'a> {
    trial: &'a Solution<'a>,
    formats: &'a [IoFormat],
    letters: &'a [u8],
}

impl Surveyor<'_> {
    fn passes(&self, queries: &[Query]) -> bool {
        let of_format = |format: &IoFormat| queries.iter().all(|it| self.trial.passes(format, it));
        parallel::map(self.formats, self.trial.jobs(), of_format).into_iter().all(|passed| passed)
    }

    fn query(&self, text: &str, pattern: &str) -> Query {
        Query::new(spell(self.letters, text), spell(self.letters, pattern), 256, 1_009)
    }

    /// A text of `n` bytes that ends in the pattern of `m`, and has it twice if there is room.
    fn sized(&self, n: usize, m: usize) -> Query {
        let pattern: String =
            (0..m).map(|at| char::from(b'b' + (at * at % 251 % 7) as u8)).collect();
        let near_miss = format!("{}a", &pattern[..m - 1]);
        let opening = if n >= 2 * m + 4 { format!("a{near_miss}") } else { String::new() };
        self.query(
            &format!("{opening}{}{pattern}a", "a".repeat(n - opening.len() - m - 1)),
            &pattern,
        )
    }

    /// The greatest of `lengths` that passes, and the next one if there is one.
    fn longest(&self, lengths: &[usize], query: impl Fn(usize) -> Query) -> (usize, Option<usize>) {
        let passes = |&length: &usize| {
            // A program that loses the end of its input may say yes by luck.
            let query = query(length);
            let absent = [&query.pattern[1..], spell(self.letters, "j").as_bytes()].concat();
            self.passes(&[Query { pattern: absent.into(), ..query.clone() }, query])
        };
        let passing = if lengths.last().is_some_and(passes) {
            lengths.len()
        } else {
            1 + lengths[1..lengths.len() - 1].partition_point(passes)
        };
        (lengths[passing - 1], lengths.get(passing).copied())
    }
}

pub fn survey(
    trial: &Solution<'_>,
    formats: &[IoFormat],
    letters: &[u8],
    clues: &Clues,
) -> SolutionRanges {
    let surveyor = Surveyor { trial, formats, letters };
    let mut narrowed = Vec::new();
    let mut allows = |is_right: bool, otherwise: &str| {
        narrowed.extend((!is_right).then(|| otherwise.to_owned()));
        is_right
    };
    let mut alphabet = letters.to_vec();
    let (capitals, digits) = (b'A'..=b'Z', b'0'..=b'9');
    let symbols = (b'!'..=b'~').filter(u8::is_ascii_punctuation);
    let classes: [(&str, Vec<u8>, [&str; 4]); 5] = [
        ("capitals", capitals.collect(), ["eAZbeazbeAZbAzb", "AZb", "eeBAeeCBAe", "BA"]),
        ("digits", digits.collect(), ["e09be90be09b0", "09b", "ee10ee210e", "10"]),
        ("punctuation", symbols.collect(), ["e!.~e!a~e!.~\\", "!.~", "ee(*ee#(*e%", "(*"]),
        ("spaces", vec![b' '], ["eb c eb c bc", "b c", " b  b b ", " b "]),
        ("line breaks", vec![b'\n'], ["eb\nc eb\nc\nbc", "b\nc", "\nb\n\nb\n", "b\n"]),
    ];
    for (name, bytes, [text, pattern, other_text, other_pattern]) in classes {
        let queries = [surveyor.query(text, pattern), surveyor.query(other_text, other_pattern)];
        let is_carried = formats.iter().all(|it| it.layout.objection(&queries[0]).is_none());
        // A line break is in no line, and that needs no remark.
        if is_carried
            && allows(
                surveyor.passes(&queries),
                &format!("no {name}: the solution is wrong on some texts with them"),
            )
        {
            alphabet.extend(bytes);
        } else if !is_carried && name == "spaces" {
            allows(false, "no spaces: the text and the pattern are read as words");
        }
    }
    alphabet.sort_unstable();
    alphabet.dedup();
    let long = [("cb", "cbd"), ("c", "cbdcbdcbdcbdcb"), ("eeeeeeee", "eeeeeeeee")]
        .map(|(t, p)| surveyor.query(t, p));
    // Reading past the end of a short text goes unnoticed in these languages, and is wrong all the same.
    let long_pattern = allows(
        surveyor.passes(&long),
        "no pattern longer than its text: the solution fails on one",
    );
    let empty_text = long_pattern
        && allows(
            surveyor.passes(&[surveyor.query("", "cb")]),
            "no empty text: the solution does not take one",
        );

    let numeric = formats.iter().find(|format| format.method == Method::Numeric);
    let hashing = Surveyor { formats: numeric.map_or(&[], std::slice::from_ref), ..surveyor };
    let with = |d, q| [6, 11].map(|m| Query { d, q, ..surveyor.sized(40, m) });
    let mut q = 101..=101;
    if numeric.is_some_and(|format| !format.own_q) {
        let passes = |&q: &u64| hashing.passes(&[with(255, q), with(251, q - 18)].concat());
        let highest = MODULI.into_iter().find(passes).unwrap_or(1_009);
        allows(
            highest == MODULI[0],
            &format!("q up to {highest}: the solution is wrong with larger ones"),
        );
        q = if allows(hashing.passes(&with(10, 1)), "no q = 1: the solution is wrong with it") {
            1
        } else {
            3
        }..=highest;
    }

    let in_arguments = |slot| formats.iter().any(|format| format.layout.capacity(slot).is_argument);
    let largest = if trial.language() == Some(Language::Python) { 1_500_000 } else { 2_000_000 };
    let mut texts = [&TEXTS[..], &[largest]].concat();
    if !allows(!in_arguments(Placeholder::Text), "texts of up to 64 KiB: no argument can be longer")
    {
        texts.retain(|&length| length < LONGEST_ARGUMENT);
        texts.push(LONGEST_ARGUMENT);
    }
    let within_buffers = |(passing, failing): (usize, Option<usize>), least: usize| {
        // A buffer that overflows by a little often gets away with it.
        let declared = buffers(clues)
            .into_iter()
            .filter(|&size| size >= least + 2 && Some(size) <= failing.map(|it| it + 2));
        declared.max().map_or(passing, |size| passing.min(size - 2))
    };
    let longest_text = within_buffers(surveyor.longest(&texts, |n| surveyor.sized(n, 5)), TEXTS[0]);
    allows(
        Some(&longest_text) == texts.last(),
        &format!("texts of up to {longest_text} bytes: the solution fails on longer ones"),
    );
    let most = if in_arguments(Placeholder::Pattern) { LONGEST_ARGUMENT } else { usize::MAX };
    let patterns: Vec<_> =
        PATTERNS.into_iter().filter(|&m| m + 8 <= longest_text && m <= most).collect();
    let longest_pattern =
        within_buffers(surveyor.longest(&patterns, |m| surveyor.sized(m + 8, m)), PATTERNS[0]);
    allows(
        Some(&longest_pattern) == patterns.last(),
        &format!("patterns of up to {longest_pattern} bytes: the solution fails on longer ones"),
    );

    let ranges =
        Ranges { alphabet, d: 2..=256, q, empty_text, long_pattern, longest_text, longest_pattern };
    let quick = formats.iter().filter(|it| !matches!(it.method, Method::Brute | Method::Builtin));
    let (n, m) = (longest_text, longest_pattern);
    let near_misses =
        || surveyor.query(&format!("{}b", "a".repeat(n - 1)), &format!("{}b", "a".repeat(m - 1)));
    let is_timed = quick.clone().next().is_some()
        && allows(
            n >= 999_998 && m >= 19_998,
            "no timed cases: they need a text of a million bytes and a pattern of 20,000",
        )
        && allows(
            quick.into_iter().all(|format| trial.passes(format, &near_misses())),
            "no timed cases: the solution itself is too slow on a long pattern, so slow programs earn full marks",
        );
    let collisions =
        numeric.filter(|it| it.has_own_hash()).and_then(|it| collisions(&it.within(&ranges)));
    let collisions = collisions.filter(|query| {
        allows(
            hashing.passes(std::slice::from_ref(query)),
            "no case of rare collisions: the solution takes equal hashes for a match",
        )
    });
    SolutionRanges { ranges, narrowed, timed: is_timed.then_some((n, m)), collisions }
}

/// The sizes of the solution's arrays of `char`.
fn buffers(clues: &Clues) -> Vec<usize> {
    let value = |size: &str| {
        let defines =
            |line: &&str| line.split([' ', '=']).any(|word| word == size) && !line.contains('[');
        let definition = || {
            clues
                .source
                .lines()
                .find(defines)?
                .split([' ', '=', ';'])
                .find_map(|word| word.trim().parse().ok())
        };
        size.parse().ok().or_else(definition)
    };
    let declarations = clues.source.lines().filter(|line| line.contains("char "));
    let sizes = declarations
        .flat_map(|line| line.split('[').skip(1))
        .filter_map(|it| it.split([']', '+', ' ']).next());
    sizes.filter_map(value).collect()
}
