//! Controlled experiments that recognise a bug however it is written. Each needs its controls to
//! lie within the assignment's ranges, and holds for no program where they do not.

use super::inputs::{Family, ProbeInputs, RandomWords};
use super::probes::{Probe, Probes};
use super::shrink;
use crate::matching::oracle::hash;
use crate::matching::{AnswerForm, Method, MismatchKind, Query, oracle};

/// Bases and moduli that programs pick for themselves.
const OWN_BASES: [u64; 18] =
    [2, 10, 26, 27, 29, 31, 33, 37, 53, 101, 127, 128, 131, 137, 255, 256, 257, 263];
const OWN_MODULI: [u128; 20] = [
    7_919,
    9_973,
    10_007,
    32_749,
    65_521,
    65_537,
    100_003,
    104_729,
    999_983,
    1_000_003,
    10_000_019,
    15_485_863,
    16_777_619,
    998_244_353,
    1_000_000_007,
    1_000_000_009,
    (1 << 31) - 1,
    1 << 32,
    (1 << 61) - 1,
    1 << 64,
];

fn written(inputs: &ProbeInputs, text: &[u8], pattern: &[u8], d: u64, q: u64) -> Query {
    Query::new(inputs.spell(text), inputs.spell(pattern), inputs.query("", "", d, q).d, q)
}

/// Whether at least `times` of the family's first few inputs go as `how` says.
fn often(probes: &mut Probes, family: Family, times: usize, how: impl Fn(&Probe) -> bool) -> bool {
    let enough = |probes: &Probes| probes.tried(family).filter(|probe| how(probe)).count() >= times;
    for query in probes.inputs.of(family).take(8) {
        if !enough(probes) {
            probes.run(query);
        }
    }
    enough(probes)
}

fn is_wrong(probe: &Probe) -> bool {
    probe.crashed() || matches!(probe.kind(), Some(MismatchKind::Answer | MismatchKind::Witness))
}

/// No failure in the family is more than a match, or a hit, that was not found.
fn only_misses(probes: &Probes, family: Family) -> bool {
    probes.failures(family).all(|probe| {
        let right: Vec<i64> = probes.protocol.numbers(&probe.expected.shifts).collect();
        let is_match = |n: &i64| {
            probe.expected.shifts.iter().any(|s| (s + probes.protocol.first_index) as i64 == *n)
        };
        probe.reply.as_ref().is_some_and(|reply| {
            match (probes.protocol.answer, &reply.numbers[..]) {
                (AnswerForm::All, numbers) => numbers.iter().all(is_match),
                (AnswerForm::First | AnswerForm::Last, [number]) => {
                    *number == -1 || is_match(number)
                }
                (AnswerForm::Count | AnswerForm::Found, [number]) => *number <= right[0],
                _ => false,
            }
        })
    })
}

fn missed(probe: &Probe) -> bool {
    probe.kind() == Some(MismatchKind::Answer)
}

pub fn fails_without_a_window(probes: &mut Probes) -> bool {
    // Beside another bug, only a crash that happens nowhere else is telling.
    let is_sound = probes.failures(Family::Plain).next().is_none();
    let finishes = probes.failures(Family::Plain).all(|probe| !probe.crashed() && !probe.hung());
    let telling = |probe: &Probe| {
        !probe.query.text.is_empty() && (probe.crashed() || (is_sound && probe.fault.is_some()))
    };
    finishes && often(probes, Family::LongPattern, 1, telling)
}

pub fn fails_with_big_numbers(probes: &mut Probes) -> bool {
    often(probes, Family::BigNumbers, 2, is_wrong)
}

/// With q = 1 every window is reported; with a large q, only the matches.
pub fn trusts_any_hash(probes: &mut Probes) -> bool {
    let (inputs, protocol) = (probes.inputs, probes.protocol);
    let reports_all = [(&b"abcb"[..], &b"bb"[..]), (b"bab", b"c"), (b"ccccb", b"aba")].iter().all(
        |(text, pattern)| {
            let all: Vec<usize> = (0..=text.len() - pattern.len()).collect();
            let reply = probes
                .run(&written(inputs, text, pattern, 10, 1))
                .and_then(|probe| probe.reply.as_ref());
            reply.is_some_and(|reply| protocol.numbers(&all).eq(reply.numbers.iter().copied()))
        },
    );
    let mut roomy = probes.tried(Family::Plain).filter(|probe| probe.query.q > 1000).peekable();
    reports_all && roomy.peek().is_some() && roomy.all(Probe::answered)
}

/// For a program whose hash is unknown: it takes some other word for the pattern, and the pattern
/// for that word. Yet it tells apart words that differ in any one place, as
/// every hash does and no faulty comparison.
pub fn trusts_its_own_hash(probes: &mut Probes, family: Family) -> bool {
    let smallest =
        probes.failures(family).map(|probe| &probe.query).min_by_key(|it| shrink::size(it));
    let Some(twins) = smallest.cloned().and_then(|it| shrink::to_false_match(probes, &it)) else {
        return false;
    };
    let Query { text: twin, pattern, d, q } = &twins;
    let (protocol, letters) = (probes.protocol, &probes.inputs.letters);
    let mut reports = |text: &[u8], pattern: &[u8], shifts: &[usize]| {
        let reply = probes.run(&Query::new(text, pattern, *d, *q)).and_then(|it| it.reply.as_ref());
        reply.is_some_and(|reply| protocol.numbers(shifts).eq(reply.numbers.iter().copied()))
    };
    let changed = |place: usize| {
        let mut word = pattern.to_vec();
        let others = letters.iter().filter(|&&letter| letter != word[place]);
        word[place] = *others.min_by_key(|letter| letter.abs_diff(word[place]))?;
        Some(word)
    };
    let mut differing = (0..pattern.len()).filter(|&place| twin[place] != pattern[place]);
    let places = [differing.next(), differing.next_back()];
    places[1].is_some()
        && !twin.eq_ignore_ascii_case(pattern)
        && reports(pattern, twin, &[0])
        && reports(pattern, pattern, &[0])
        && (places.into_iter().flatten())
            .all(|at| changed(at).is_some_and(|it| reports(&it, pattern, &[])))
}

/// An input whose pattern hashes to 0 in either digit order, whatever is subtracted from its bytes.
fn with_zero_hash(
    inputs: &ProbeInputs,
    random: &mut RandomWords,
    m: usize,
    d: u64,
    q: u64,
) -> Option<Query> {
    if !inputs.ranges.d.contains(&d)
        || !inputs.ranges.q.contains(&q)
        || hash(&vec![1; m], d, q) != 0
    {
        return None;
    }
    let is_zero = |word: &Vec<u8>| {
        let backwards: Vec<u8> = word.iter().rev().copied().collect();
        hash(word, d, q) == 0 && hash(&backwards, d, q) == 0
    };
    let pattern = (0..3_000).map(|_| random.word(&inputs.letters, m)).find(is_zero)?;
    Some(inputs.around(random, &pattern, d, q))
}

/// A remainder with the wrong sign loses matches, except those whose hash is 0, which has no sign.
pub fn right_when_hash_is_zero(probes: &mut Probes) -> bool {
    let (inputs, random) = (probes.inputs, &mut RandomWords::new());
    let rolled =
        |probe: &Probe| probe.query.text.len() > probe.query.pattern.len() && probe.query.q > 1;
    if !only_misses(probes, Family::Plain)
        || !probes.failures(Family::Plain).all(rolled)
        || probes.failures(Family::Plain).filter(|probe| missed(probe)).count() < 2
    {
        return false;
    }
    if probes.format.has_own_hash() {
        return right_when_own_hash_is_zero(probes);
    }
    let numbers = [
        (4, 10, 11),
        (3, 3, 13),
        (4, 5, 13),
        (3, 10, 37),
        (4, 13, 17),
        (3, 256, 13),
        (2, 256, 257),
        (3, 256, 241),
        (3, 256, 7),
    ];
    let mut controls: Vec<Query> = numbers
        .iter()
        .filter_map(|&(m, d, q)| with_zero_hash(inputs, random, m, d, q))
        .take(4)
        .collect();
    // The same again with a match at each end, and with two side by side.
    for query in controls.clone().iter().take(2) {
        let text = [&*query.pattern, &query.text[..2], &query.pattern, &query.pattern].concat();
        controls.push(Query { text: text.into(), ..query.clone() });
    }
    controls.len() >= 4 && controls.iter().all(|query| probes.passes(query))
}

/// The same for each small modulus that the program may have picked.
fn right_when_own_hash_is_zero(probes: &mut Probes) -> bool {
    let (inputs, random) = (probes.inputs, &mut RandomWords::new());
    let Query { d: given_d, q: given_q, .. } = inputs.query("", "", 256, 101);
    // The same inputs must fail with other patterns.
    let missed = (4..8).filter(|&m| {
        let pattern = random.word(&inputs.letters, m);
        probes.fails(&inputs.around(random, &pattern, given_d, given_q))
    });
    missed.take(2).count() == 2
        && super::inputs::guesses(probes.format).into_iter().any(|(d, q)| {
            let (d, q) = (d.unwrap_or(given_d), q.unwrap_or(given_q));
            // A faulty roll of any kind finds a match once in q times, so one success is not enough.
            q < 2_000
                && (4..8).all(|m| {
                    let mut words = (0..20 * q).map(|_| random.word(&inputs.letters, m));
                    let pattern = words.find(|word| hash(word, d, q) == 0);
                    pattern.is_some_and(|it| {
                        probes.passes(&inputs.around(random, &it, given_d, given_q))
                    })
                })
        })
}

/// `c - 'a'` loses matches among digits and punctuation, though not when q = 1 hides the hash.
pub fn misses_small_bytes(probes: &mut Probes) -> bool {
    let controls = [(&b"!#1!#a(!#"[..], &b"!#"[..]), (b"b12.a12", b"12")];
    let controls = controls.map(|(text, pattern)| written(probes.inputs, text, pattern, 10, 1));
    often(probes, Family::Symbols, 2, missed)
        && only_misses(probes, Family::Symbols)
        && controls.iter().all(|query| probes.passes(query))
}

/// High bytes are read and counted rightly, and go wrong only where their value is used.
pub fn misreads_high_bytes(probes: &mut Probes) -> bool {
    let inputs = probes.inputs;
    let high: Vec<u8> =
        inputs.ranges.alphabet.iter().copied().filter(|byte| !byte.is_ascii()).collect();
    let letter = if high.contains(&0xc3) && high.contains(&0xa9) {
        b"\xc3\xa9"
    } else {
        &high[..high.len().min(2)]
    };
    // With q > 1, the control must not depend on the hash of the high bytes: they come last.
    let hash_matters = inputs.method == Method::Numeric && !inputs.ranges.q.contains(&1);
    let controls = [letter, &high[..high.len().min(1)]].map(|bytes| {
        let word = inputs.spell(b"abc");
        let text = if hash_matters { [&word, bytes] } else { [bytes, &word] };
        inputs.query(text.concat(), &word, 10, 1)
    });
    let uses_values = matches!(inputs.method, Method::Numeric | Method::Horspool);
    uses_values
        && often(probes, Family::HighBytes, 2, |probe| probe.fault.is_some())
        && controls.iter().all(|query| probes.run(query).is_some_and(Probe::answered))
}

/// Of three inputs with a huge odd power and q = 16, how many are answered wrongly without a crash.
///
/// Integers that wrap round keep their low bits, so they get these right. Floating point keeps the
/// high bits, and does not.
fn low_bits_lost(probes: &mut Probes) -> Option<usize> {
    let (inputs, random) = (probes.inputs, &mut RandomWords::new());
    // A long pattern with small powers must pass, or the trouble is its length.
    let is_long = |probe: &Probe| probe.query.pattern.len() >= 12 && probe.fault.is_none();
    if !probes.tried(Family::Plain).any(is_long) || !often(probes, Family::BigPowers, 2, is_wrong) {
        return None;
    }
    let odd = (3..=255).rev().step_by(2).filter(|d| inputs.ranges.d.contains(d));
    let queries = odd.filter_map(|d| {
        let shortest = (75.0 / (d as f64).log2()) as usize + 2;
        (shortest..shortest + 16).find_map(|m| with_zero_hash(inputs, random, m, d, 16))
    });
    let lost = queries.take(3).map(|query| probes.run(&query).map(|probe| probe.kind().is_some()));
    let lost: Vec<bool> = lost.collect::<Option<_>>()?;
    (lost.len() == 3).then(|| lost.iter().filter(|&&lost| lost).count())
}

pub fn power_wraps(probes: &mut Probes) -> bool {
    low_bits_lost(probes) == Some(0)
}

pub fn power_is_rounded(probes: &mut Probes) -> bool {
    low_bits_lost(probes) >= Some(2)
}

#[derive(PartialEq, Eq)]
enum Hashing {
    Own,
    None,
}

pub fn hashes_its_own_way(probes: &mut Probes) -> bool {
    hashing(probes) == Some(Hashing::Own)
}

pub fn never_hashes(probes: &mut Probes) -> bool {
    hashing(probes) == Some(Hashing::None)
}

/// What lies behind the spurious counts of a program whose answers are right.
fn hashing(probes: &mut Probes) -> Option<Hashing> {
    let (inputs, random) = (probes.inputs, &mut RandomWords::new());
    if !probes.tried(Family::Plain).all(Probe::answered) {
        return None;
    }
    let count = |probe: &Probe| probe.reply.as_ref().and_then(|reply| reply.count);
    let ask = |probes: &mut Probes, query: &Query| {
        probes.run(query).filter(|probe| probe.answered()).map(count)
    };
    // Whether the count stays the same over numbers that ought to change it, if any are in range.
    let (text, pattern) = (random.word(&inputs.letters, 500), random.word(&inputs.letters, 4));
    let ignores = |probes: &mut Probes, numbers: [(u64, u64); 3]| {
        let queries = numbers.map(|(d, q)| inputs.query(&text, &pattern, d, q));
        let due = queries.each_ref().map(|query| oracle(Method::Numeric, query).spurious());
        if due.iter().all(|count| *count == due[0]) {
            return Some(None);
        }
        let counts = queries.iter().map(|query| ask(probes, query)).collect::<Option<Vec<_>>>()?;
        Some(Some(counts.iter().all(|count| *count == counts[0])))
    };
    let ignores_q = ignores(probes, [(10, 3), (10, 7), (10, 97)])?;
    let ignores_d = ignores(probes, [(10, 3), (3, 3), (29, 3)])? == Some(true)
        && ignores(probes, [(10, 7), (3, 7), (29, 7)])? != Some(false);
    if ignores_q == Some(false) && !ignores_d {
        return None;
    }
    // No hash confuses a word with itself, or with one that differs by one in a single byte.
    let mut is_a_hash = true;
    for text in [b"bbb", b"bbc", b"cbb"] {
        let query = inputs.query(inputs.spell(text), inputs.spell(b"bbb"), 10, 97);
        is_a_hash &= ask(probes, &query)? == Some(0);
    }
    let mut collides = probes.tried(Family::Plain).any(|probe| count(probe) > Some(0));
    if is_a_hash && !collides {
        collides = ask(probes, &bait(inputs, random))? > Some(0);
    }
    match (is_a_hash && collides, ignores_q) {
        (true, Some(_)) => Some(Hashing::Own),
        (false, Some(true)) => Some(Hashing::None),
        (false, None) if !collides => Some(Hashing::None),
        _ => None,
    }
}

/// A text without a match, in which some window collides with the pattern under each usual choice
/// of base and modulus, in each digit order; and enough random ones for any small modulus.
pub fn bait(inputs: &ProbeInputs, random: &mut RandomWords) -> Query {
    const LENGTH: usize = 12;
    let alphabet: Vec<u8> =
        inputs.ranges.alphabet.iter().copied().filter(u8::is_ascii_graphic).collect();
    let alphabet = if alphabet.is_empty() { &inputs.letters } else { &alphabet };
    let middle = alphabet[alphabet.len() / 2];
    let Query { d, q, .. } = inputs.query("", "", 256, 101);
    // The window whose digits differ from the pattern's by the number `excess`.
    let window = |mut excess: i128, base: i128| {
        let mut window = [middle; LENGTH];
        for byte in window.iter_mut().rev() {
            let change = (excess + base / 2).rem_euclid(base) - base / 2;
            excess = (excess - change) / base;
            *byte = u8::try_from(i128::from(middle) + change)
                .ok()
                .filter(|b| alphabet.binary_search(b).is_ok())?;
        }
        (excess == 0).then_some(window)
    };
    let mut text = Vec::new();
    for base in OWN_BASES.into_iter().chain([d.max(2)]).map(i128::from) {
        // Small bases collide without any modulus: one more here, `base` less next door.
        let mut carried = [middle; LENGTH];
        carried[5] = middle.wrapping_add(1);
        carried[6] = middle.wrapping_sub(base as u8);
        let carried = Some(carried)
            .filter(|w| base < middle.into() && w.iter().all(|b| alphabet.contains(b)));
        let multiples =
            OWN_MODULI.map(|modulus| (1..3_000).find_map(|k| window(k * modulus as i128, base)));
        for found in multiples.into_iter().chain([carried]).flatten() {
            // The first letter parts two windows, whose ends would join up to the pattern.
            let window = found.iter().chain(&alphabet[..1]);
            text.extend(window.chain(found.iter().rev()).chain(&alphabet[..1]));
        }
    }
    let room = inputs.ranges.longest_text.saturating_sub(text.len()).min(20_000);
    text.splice(..0, random.word(alphabet, room));
    text.truncate(inputs.ranges.longest_text);
    Query::new(text, [middle; LENGTH], d, q)
}
