//! Made-up inputs within an assignment's ranges. They are the same on every run.

use std::collections::{HashMap, HashSet};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::matching::oracle::hash;
use crate::matching::{IoFormat, Method, Query, Ranges};

/// The one difficulty that an input adds to a plain one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// A short text of letters, a pattern that fits in it, and small numbers.
    Plain,
    LongPattern,
    Whitespace,
    /// ASCII beyond the plain letters.
    Symbols,
    HighBytes,
    /// d^m is large, though q is small.
    BigPowers,
    /// A product of d, q and a byte may not fit in 32 bits.
    BigNumbers,
    Large,
}

impl Family {
    pub const SCREENED: [Self; 7] = [
        Self::Plain,
        Self::LongPattern,
        Self::Whitespace,
        Self::BigPowers,
        Self::BigNumbers,
        Self::Symbols,
        Self::HighBytes,
    ];

    /// The families that a program must pass before a failure in this one means anything.
    pub fn rests_on(self) -> &'static [Self] {
        match self {
            Self::Plain | Self::LongPattern => &[],
            Self::BigNumbers => &[Self::Plain, Self::BigPowers],
            _ => &[Self::Plain],
        }
    }
}

/// Text, pattern, d and q. Lowercase letters stand for the plain letters; d and q are brought into
/// range. Each family's sharpest inputs come first, since those make up its screen.
const WRITTEN: &[(&[u8], &[u8], u64, u64)] = &[
    (b"a", b"a", 10, 1009),
    (b"cbab", b"ab", 256, 1009),
    (b"abd", b"abc", 10, 1009),
    (b"dcbcbcbd", b"cbc", 31, 1009),
    (b"abcdbcaacbc", b"abc", 10, 13),
    (b"dbcacb", b"abc", 10, 1009),
    (b"bbbbab", b"bb", 256, 101),
    (b"aaabaabaac", b"aab", 26, 97),
    (b"bcab", b"bcab", 10, 101),
    (b"cabacabd", b"b", 10, 101),
    (b"abc", b"cb", 10, 1),
    (b"cacbab", b"ab", 10, 1),
    (b"baabaabaababaabaabac", b"abaabaababaaba", 2, 101),
    (b"ab", b"abc", 10, 1),
    (b"b", b"abcabcabcabcabcabcabcabcabcabcabcabcabca", 10, 13),
    (b"", b"a", 10, 13),
    (b"abc", b"abcd", 256, 101),
    (b"a", b"aaa", 10, 1),
    (b"ca cb cb c", b"b c", 10, 101),
    (b"ca\ncb\ncb\nc", b"b\nc", 10, 101),
    (b" ab\nb \n", b"b", 10, 101),
    (b"abc", b"a\nb", 10, 101),
    (b"abc", b"a b", 10, 101),
    (b"ab a c", b"a ", 10, 101),
    (b"a b", b"b", 10, 101),
    (b"a\nb", b"b", 10, 101),
    (b"!#1!#a(!#.+!#", b"!#", 10, 101),
    (b"b12.a12+121b12", b"12", 31, 13),
    (b"aBAbabABa.", b"Ab", 10, 13),
    (b"ab.a*\\a.(", b"a.", 10, 7),
    (b"a\xc3\xa9b\xc3\xa9\xc3\xa9", b"\xc3\xa9", 10, 101),
    (b"\xe9a\xffb\x80\xe9ab\xffab\xe9a", b"\xe9a", 31, 7),
    (b"b\xff\x80ab\xe9\xf0ab", b"ab", 10, 3),
];

/// Bases and moduli for random inputs, in turn. A small q makes every window count in the witness.
const SMALL_NUMBERS: [(u64, u64); 7] =
    [(3, 7), (10, 13), (2, 5), (26, 11), (256, 7), (7, 101), (10, 3)];

pub struct RandomWords(ChaCha8Rng);

impl RandomWords {
    pub fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(0))
    }

    pub fn from_seed(seed: [u8; 32]) -> Self {
        Self(ChaCha8Rng::from_seed(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn word(&mut self, letters: &[u8], length: usize) -> Vec<u8> {
        (0..length).map(|_| letters[self.below(letters.len())]).collect()
    }
}

pub struct ProbeInputs<'a> {
    pub ranges: &'a Ranges,
    pub method: Method,
    /// The least troublesome bytes of the alphabet; never empty.
    pub letters: Vec<u8>,
    pool: Vec<(Family, Query)>,
}

impl<'a> ProbeInputs<'a> {
    pub fn new(ranges: &'a Ranges, method: Method) -> Option<Self> {
        let classes: [fn(&u8) -> bool; 4] =
            [u8::is_ascii_lowercase, u8::is_ascii_alphanumeric, u8::is_ascii_graphic, |_| true];
        let members = |class| ranges.alphabet.iter().copied().filter(class).collect::<Vec<_>>();
        let enough = ranges.alphabet.len().clamp(1, 2);
        let letters = classes.into_iter().map(members).find(|found| found.len() >= enough)?;
        let mut inputs = Self { ranges, method, letters, pool: Vec::new() };
        let mut seen = HashSet::new();
        let queries = inputs.generate().into_iter();
        let usable =
            queries.filter(|query| ranges.allow(method, query) && seen.insert(query.clone()));
        inputs.pool = usable.map(|query| (inputs.family(&query), query)).collect();
        Some(inputs)
    }

    pub fn family(&self, query: &Query) -> Family {
        let (n, m, d, q) = (query.text.len(), query.pattern.len(), query.d, query.q);
        let mut foreign =
            query.text.iter().chain(&*query.pattern).filter(|b| !self.letters.contains(b));
        let numeric = self.method == Method::Numeric;
        // The least numbers that the assignment allows are plain however large they are.
        let (least_d, least_q) = (*self.ranges.d.start(), *self.ranges.q.start());
        if m > n {
            Family::LongPattern
        } else if n > 600 {
            Family::Large
        } else if foreign.clone().any(|byte| !byte.is_ascii()) {
            Family::HighBytes
        } else if foreign.clone().any(u8::is_ascii_whitespace) {
            Family::Whitespace
        } else if foreign.next().is_some() {
            Family::Symbols
        } else if numeric && q > least_q && may_overflow(d, q) {
            Family::BigNumbers
        } else if numeric && (m > 4 || d > least_d) && m as f64 * (d as f64).log2() >= 23.0 {
            Family::BigPowers
        } else {
            Family::Plain
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Query> {
        self.pool.iter().map(|(_, query)| query)
    }

    pub fn of(&self, family: Family) -> impl Iterator<Item = &Query> {
        self.pool.iter().filter(move |(of, _)| *of == family).map(|(_, query)| query)
    }

    /// The inputs that decide whether a program has trouble with this family.
    pub fn screen(&self, family: Family) -> impl Iterator<Item = &Query> {
        self.of(family).take(match (family, self.method) {
            (Family::Plain, Method::Numeric) => 17,
            (Family::Plain, _) => 13,
            (Family::Whitespace, _) => 4,
            _ => 3,
        })
    }

    /// A query with d and q brought into range.
    pub fn query(
        &self,
        text: impl AsRef<[u8]>,
        pattern: impl AsRef<[u8]>,
        d: u64,
        q: u64,
    ) -> Query {
        let (d, q) = if self.method == Method::Numeric { (d, q) } else { (0, 0) };
        let Ranges { d: ds, q: qs, .. } = self.ranges;
        Query::new(
            text,
            pattern,
            d.min(*ds.end()).max(*ds.start()),
            q.min(*qs.end()).max(*qs.start()),
        )
    }

    /// `template` with its lowercase letters replaced by plain ones.
    pub fn spell(&self, template: &[u8]) -> Vec<u8> {
        let letter = |&byte: &u8| match byte {
            b'a'..=b'z' => self.letters[usize::from(byte - b'a') % self.letters.len()],
            other => other,
        };
        template.iter().map(letter).collect()
    }

    /// Random letters with `pattern` after the first few and again near the end.
    pub fn around(&self, random: &mut RandomWords, pattern: &[u8], d: u64, q: u64) -> Query {
        let mut filler = |length| random.word(&self.letters, length);
        let text = [&filler(3), pattern, &filler(30), pattern, &filler(1)].concat();
        self.query(text, pattern, d, q)
    }

    /// A text of one letter, and a pattern that differs from every window in its last byte alone.
    pub fn near_misses(&self, n: usize, m: usize) -> Query {
        let pattern = [self.spell(b"a").repeat(m - 1), self.spell(b"b")].concat();
        self.query(self.spell(b"a").repeat(n), pattern, 256, 32_603)
    }

    /// Inputs that outgrow the usual buffers. Their runs of one letter keep their commands short.
    pub fn large(&self) -> impl Iterator<Item = Query> {
        let sizes = [(1_500, 2), (1_500, 300), (6_000, 1_500), (70_000, 2), (1_100_000, 2)];
        sizes.into_iter().map(|(n, m)| {
            let Query { text, pattern, .. } = self.near_misses(n - m, m);
            self.query([text, pattern.clone()].concat(), pattern, 2, 101)
        })
    }

    fn generate(&self) -> Vec<Query> {
        let random = &mut RandomWords::new();
        let written =
            WRITTEN.iter().map(|&(t, p, d, q)| self.query(self.spell(t), self.spell(p), d, q));
        let mut queries: Vec<Query> = written.collect();
        if self.method == Method::Numeric {
            queries.extend(self.about_hashing(random));
        }
        let others: Vec<u8> =
            self.ranges.alphabet.iter().copied().filter(|b| !self.letters.contains(b)).collect();
        let classes: [fn(&u8) -> bool; 3] =
            [u8::is_ascii_whitespace, u8::is_ascii_graphic, |b| !b.is_ascii()];
        let others = classes.map(|class| others.iter().copied().filter(class).collect::<Vec<_>>());
        for round in 0..240 {
            let (d, q) = SMALL_NUMBERS[round % SMALL_NUMBERS.len()];
            let mut letters = self.spell(&b"abc"[..2 + round % 2]);
            match others.get(round % 8) {
                Some(class) if !class.is_empty() => letters.extend(random.word(class, 2)),
                _ => {}
            }
            let m = 1 + random.below(if self.method == Method::Numeric { 4 } else { 7 });
            let n = m + 1 + random.below(9);
            let text = random.word(&letters, n);
            let start = random.below(n - m + 1);
            let present = round % 5 != 0;
            let pattern =
                if present { text[start..start + m].to_vec() } else { random.word(&letters, m) };
            queries.push(self.query(text, pattern, d, q));
        }
        // Only with q = 1 is a window that differs in a single byte compared at all.
        let patterns = [b"aba", b"bbc", b"cab", b"acc"].map(|pattern| self.spell(pattern));
        queries.extend(patterns.map(|it| self.query(self.spell(b"abbacbcabaaccb"), it, 10, 1)));
        queries
    }

    fn about_hashing(&self, random: &mut RandomWords) -> Vec<Query> {
        let mut queries = Vec::new();
        let Query { d, q, .. } = self.query("", "", 10, 13);
        let [a, b, c] = [b"a", b"b", b"c"].map(|letter| self.spell(letter));
        let mut collisions = Vec::new();
        if let Some((mut pattern, mut twin)) = self.collision(random, d, q) {
            // Backwards, the two collide under the opposite digit order.
            for _ in 0..2 {
                for parts in [
                    &[&c, &twin, &b][..],
                    &[&twin, &b, &c, &pattern, &b],
                    &[&twin],
                    &[&twin, &a],
                    &[&b, &twin, &c, &pattern],
                    &[&twin, &pattern],
                ] {
                    collisions.push(self.query(
                        parts.iter().copied().flatten().copied().collect::<Vec<_>>(),
                        &pattern,
                        d,
                        q,
                    ));
                }
                pattern.reverse();
                twin.reverse();
            }
        }
        queries.extend(collisions.drain(..collisions.len().min(2)));
        let mut planted = |m, d, q| {
            let pattern = random.word(&self.letters, m);
            self.around(random, &pattern, d, q)
        };
        queries.extend([(3, 3, 7), (2, 256, 11), (4, 10, 13)].map(|(m, d, q)| planted(m, d, q)));
        queries.extend(
            [(12, 255, 13), (9, 251, 101), (150, 256, 11)].map(|(m, d, q)| planted(m, d, q)),
        );
        let top = *self.ranges.q.end();
        let big = [(8, 255, top), (6, 256, top - top / 15), (7, 251, top - top / 3), (9, 256, top)];
        queries.extend(big.map(|(m, d, q)| planted(m, d, q)));
        queries.extend(collisions);
        // A hash of zero has no sign to lose, and a prefix with one leaves nothing to take out.
        if let Some(zero) = self.hashing_to_zero(random, d, q) {
            let word = self.spell(b"cbd");
            queries.push(self.query([&c[..], &b, &zero, &a].concat(), &zero, d, q));
            queries.push(self.query([&zero[..], &word, &a].concat(), &word, d, q));
        }
        queries.push(self.query(self.spell(b"aacbda"), self.spell(b"cbd"), d, q));
        // Each way of losing digits sets in at its own length.
        for m in (3..=20).chain([40, 70]) {
            for (d, q) in [(255, 13), (256, 101), (10, 97), (255, top)] {
                let text = random.word(&self.letters, m + 2);
                queries.push(self.query(&text, &text[2..], d, q));
            }
        }
        queries
    }

    /// Two short words with one hash, found by the birthday paradox.
    fn collision(&self, random: &mut RandomWords, d: u64, q: u64) -> Option<(Vec<u8>, Vec<u8>)> {
        (2..=40).find_map(|m| {
            let words = (self.letters.len() as f64).powi(m);
            let tries = if words < q as f64 { 0 } else { 50 + 4 * q.isqrt() };
            let mut seen = HashMap::new();
            (0..tries).find_map(|_| {
                let word = random.word(&self.letters, m as usize);
                let twin = seen.insert(hash(&word, d, q), word.clone())?;
                (twin != word).then_some((word, twin))
            })
        })
    }

    fn hashing_to_zero(&self, random: &mut RandomWords, d: u64, q: u64) -> Option<Vec<u8>> {
        (0..20_000).find_map(|round| {
            let mut word = random.word(&self.letters, 3 + round / 10_000);
            let last = (q - hash(&word, d, q) * (d % q) % q) % q;
            word.push(*self.letters.iter().find(|&&letter| u64::from(letter) % q == last)?);
            Some(word)
        })
    }
}

/// Whether a sound way of rolling the hash can pass 2^31 with these numbers.
pub fn may_overflow(d: u64, q: u64) -> bool {
    d.saturating_mul(256).max(q).saturating_mul(q) >= 1 << 31
}

/// The commonest bases and moduli of programs that pick their own.
pub const OWN_NUMBERS: [(u64, u64); 14] = [
    (256, 101),
    (256, 13),
    (256, 997),
    (256, 1_000_003),
    (256, 1_000_000_007),
    (31, 101),
    (31, 1_000_000_007),
    (31, 1_000_000_009),
    (26, 101),
    (10, 13),
    (10, 101),
    (128, 101),
    (257, 1_000_000_007),
    (263, 1_000_000_007),
];

/// What the program may use for d and q in place of the query's.
pub fn guesses(format: &IoFormat) -> Vec<(Option<u64>, Option<u64>)> {
    let own = |is_own: bool, number| (is_own && format.has_own_hash()).then_some(number);
    let mut guesses =
        OWN_NUMBERS.map(|(d, q)| (own(format.own_d, d), own(format.own_q, q))).to_vec();
    guesses[1..].sort_unstable();
    guesses.dedup();
    guesses
}
