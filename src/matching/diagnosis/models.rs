//! Simulated programs with one bug each. Those with faulty arithmetic are in `rolling`.

use super::lab::Trial;
use super::rolling;
use crate::matching::check::witness_fits;
use crate::matching::oracle::{DigitOrder, Tally, each_hash_hit, shifts};
use crate::matching::{Expected, Method, Protocol, Query};

const ORDERS: [DigitOrder; 2] = [DigitOrder::HighFirst, DigitOrder::LowFirst];

/// What a model does with one input.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Forecast {
    /// The answer's numbers, and the spurious count if the model has a view on it.
    Prints(Vec<i64>, Option<Tally>),
    Crashes,
    Hangs,
    /// Programs with the bug differ here.
    Unsure,
}

pub struct Scene<'a> {
    pub protocol: Protocol,
    pub query: &'a Query,
    pub expected: &'a Expected,
}

impl Scene<'_> {
    pub fn finds(&self, shifts: &[usize]) -> Forecast {
        Forecast::Prints(self.protocol.numbers(shifts).collect(), None)
    }

    pub fn right(&self) -> Forecast {
        self.finds(&self.expected.shifts)
    }

    pub fn is_match(&self, shift: &usize) -> bool {
        self.expected.shifts.binary_search(shift).is_ok()
    }

    /// A program that compares bytes at these rising shifts, and counts its disappointments.
    pub fn verifies(&self, hits: impl IntoIterator<Item = usize>) -> Forecast {
        let (found, spurious): (Vec<_>, Vec<_>) =
            hits.into_iter().partition(|hit| self.is_match(hit));
        let early = spurious.partition_point(|hit| found.first().is_none_or(|first| hit < first));
        let to_first_match = if self.protocol.may_stop_early() { early } else { spurious.len() };
        let tally = Tally { whole: spurious.len(), to_first_match };
        Forecast::Prints(
            self.protocol.numbers(&found).collect(),
            self.protocol.witness.then_some(tally),
        )
    }

    pub fn windows(&self) -> std::ops::Range<usize> {
        0..(self.query.text.len() + 1).saturating_sub(self.query.pattern.len())
    }

    /// The rising shifts of the windows that share the pattern's hash, with d or q replaced.
    fn hits(&self, order: DigitOrder, d: Option<u64>, q: Option<u64>) -> Vec<usize> {
        let (d, q) = (d.unwrap_or(self.query.d), q.unwrap_or(self.query.q));
        let mut hits = Vec::new();
        each_hash_hit(&Query { d, q, ..self.query.clone() }, order, |shift| hits.push(shift));
        hits.sort_unstable();
        hits
    }

    /// `forecast` if the method hashes. Otherwise the model stands for no program.
    pub fn hashing(&self, forecast: impl FnOnce() -> Forecast) -> Forecast {
        if self.expected.method == Method::Numeric { forecast() } else { Forecast::Unsure }
    }

    /// Whether a program that does as foretold is sure to fail.
    pub fn fails(&self, forecast: &Forecast) -> bool {
        let accepted = |count: usize| {
            witness_fits(self.protocol, self.expected, [Some(count as i64)].into_iter())
        };
        match forecast {
            Forecast::Prints(numbers, tally) => {
                !self.protocol.numbers(&self.expected.shifts).eq(numbers.iter().copied())
                    || tally.is_some_and(|tally| {
                        !accepted(tally.whole) && !accepted(tally.to_first_match)
                    })
            }
            Forecast::Crashes | Forecast::Hangs => true,
            Forecast::Unsure => false,
        }
    }
}

impl Forecast {
    pub fn allows(&self, trial: &Trial) -> bool {
        match self {
            Self::Prints(numbers, tally) => trial.reply.as_ref().is_some_and(|reply| {
                let counted = |count: usize| reply.count == Some(count as i64);
                reply.numbers == *numbers
                    && tally
                        .is_none_or(|tally| counted(tally.whole) || counted(tally.to_first_match))
            }),
            Self::Crashes => trial.crashed(),
            Self::Hangs => trial.hung(),
            Self::Unsure => true,
        }
    }

    /// Whether one run is sure to refute one of the two.
    pub fn contradicts(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unsure, _) | (_, Self::Unsure) => false,
            (Self::Prints(ours, our_tally), Self::Prints(theirs, their_tally)) => {
                let differ = |(a, b): (Tally, Tally)| {
                    a.whole != b.whole && a.to_first_match != b.to_first_match
                };
                ours != theirs || our_tally.zip(*their_tally).is_some_and(differ)
            }
            _ => self != other,
        }
    }
}

pub struct Model {
    forecast: Box<dyn Fn(&Scene) -> Forecast>,
    /// Set on the commonest forms of a bug, which a suite of cases must catch: "a program that ...".
    pub typical: Option<&'static str>,
    pub hint: Option<&'static str>,
}

impl Model {
    pub fn new(forecast: impl Fn(&Scene) -> Forecast + 'static) -> Self {
        Self { forecast: Box::new(forecast), typical: None, hint: None }
    }

    pub fn typical(self, that: &'static str) -> Self {
        Self { typical: Some(that), ..self }
    }

    fn hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// The same program with a base or a modulus of its own.
    pub fn with_own(self, d: Option<u64>, q: Option<u64>) -> Self {
        if (d, q) == (None, None) {
            return self;
        }
        let given = self.forecast;
        let forecast = move |scene: &Scene| {
            let (d, q) = (d.unwrap_or(scene.query.d), q.unwrap_or(scene.query.q));
            given(&Scene { query: &Query { d, q, ..scene.query.clone() }, ..*scene })
        };
        Self { forecast: Box::new(forecast), ..self }
    }

    pub fn forecast(&self, scene: &Scene) -> Forecast {
        (self.forecast)(scene)
    }

    pub fn breaks(&self, scene: &Scene) -> bool {
        scene.fails(&self.forecast(scene))
    }
}

/// A model that finds the matches that `keep` lets through.
fn keeping(keep: impl Fn(&Scene, usize) -> bool + 'static) -> Model {
    Model::new(move |scene| {
        let kept = scene.expected.shifts.iter().copied().filter(|&shift| keep(scene, shift));
        scene.finds(&kept.collect::<Vec<_>>())
    })
}

pub fn last_window() -> Vec<Model> {
    let is_last = |scene: &Scene, shift| shift + 1 == scene.windows().end;
    let mut models = vec![
        keeping(move |scene, shift| !is_last(scene, shift)).typical("stops one window early"),
        // The first window is checked before the loop.
        keeping(move |scene, shift| shift == 0 || !is_last(scene, shift)),
    ];
    // The last window is checked, but with the hash of the one before.
    models.extend(ORDERS.map(|order| {
        Model::new(move |scene| {
            scene.hashing(|| {
                let hits = scene.hits(order, None, None);
                let hashed = |shift: usize| {
                    if is_last(scene, shift) { shift.saturating_sub(1) } else { shift }
                };
                scene.verifies(
                    scene.windows().filter(|&shift| hits.binary_search(&hashed(shift)).is_ok()),
                )
            })
        })
    }));
    models
}

pub fn no_overlap() -> Vec<Model> {
    let skipping = |gap: usize| {
        Model::new(move |scene| {
            let mut kept = scene.expected.shifts.clone();
            kept.dedup_by(|next, kept| *next < *kept + scene.query.pattern.len() + gap);
            scene.finds(&kept)
        })
    };
    // The second adds the pattern's length in a loop that also adds one.
    vec![skipping(0).typical("goes on from the end of each match"), skipping(1)]
}

pub fn first_only() -> Vec<Model> {
    vec![
        keeping(|scene, shift| shift == scene.expected.shifts[0])
            .typical("stops at the first match"),
    ]
}

/// A model that counts from `base`, and prints `none` where -1 is due.
fn counting_from(base: usize, none: i64) -> Model {
    Model::new(move |scene| {
        let protocol = Protocol { first_index: base, ..scene.protocol };
        let numbers = protocol.numbers(&scene.expected.shifts);
        match scene.protocol.first_index == base {
            true => Forecast::Unsure,
            false => {
                Forecast::Prints(numbers.map(|n| if n == -1 { none } else { n }).collect(), None)
            }
        }
    })
}

pub fn one_based() -> Vec<Model> {
    vec![counting_from(1, -1).typical("counts shifts from 1"), counting_from(1, 0)]
}

pub fn unverified_hit() -> Vec<Model> {
    let trusting = |order, d, q| Model::new(move |scene| scene.finds(&scene.hits(order, d, q)));
    vec![
        trusting(DigitOrder::HighFirst, None, None)
            .typical("never compares bytes after a hash hit"),
        trusting(DigitOrder::LowFirst, None, None),
        trusting(DigitOrder::HighFirst, Some(256), None),
        trusting(DigitOrder::HighFirst, Some(256), Some(101)),
        trusting(DigitOrder::HighFirst, Some(1), None),
    ]
}

pub fn own_modulus() -> Vec<Model> {
    let own =
        |d, q| Model::new(move |scene| scene.verifies(scene.hits(DigitOrder::HighFirst, d, q)));
    let mut models = vec![own(None, Some(101)).typical("always takes q = 101")];
    // A large modulus almost never collides, so these keep `no-hash` from being named on zeros alone.
    for d in [None, Some(256), Some(31), Some(10), Some(26), Some(128)] {
        models
            .extend([None, Some(13), Some(101), Some(997), Some(1_000_000_007)].map(|q| own(d, q)));
    }
    models
}

pub fn no_hash() -> Vec<Model> {
    let model = Model::new(|scene| scene.verifies(scene.expected.shifts.iter().copied()));
    vec![model.typical("uses a library search and prints `spurious 0`")]
}

pub fn long_pattern() -> Vec<Model> {
    let model =
        Model::new(
            |scene| if scene.windows().is_empty() { Forecast::Crashes } else { scene.right() },
        );
    vec![model.typical("crashes when the pattern is longer than the text")]
}

type Reader = fn(&[u8]) -> &[u8];

fn until(bytes: &[u8], stop: fn(&u8) -> bool) -> &[u8] {
    bytes.split(stop).next().unwrap_or_default()
}

fn reading(text: Reader, pattern: Reader) -> Model {
    Model::new(move |scene| match (text(&scene.query.text), pattern(&scene.query.pattern)) {
        ([], _) | (_, []) => Forecast::Unsure,
        (text, pattern) => scene.finds(&shifts(text, pattern)),
    })
}

pub fn first_word() -> Vec<Model> {
    let word: Reader = |bytes| until(bytes.trim_ascii_start(), u8::is_ascii_whitespace);
    let line: Reader = |bytes| until(bytes, |&byte| byte == b'\n');
    let readers: [Reader; 8] = [
        word,
        line,
        |bytes| until(bytes, u8::is_ascii_whitespace),
        |bytes| until(bytes, |&byte| byte == b' '),
        |bytes| until(bytes, |&byte| byte == b'\n').trim_ascii(),
        |bytes| until(bytes, |&byte| byte == b'\n').trim_ascii_end(),
        |bytes| bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default(),
        |bytes| bytes,
    ];
    let mut models = vec![
        reading(word, word).typical("reads only the first word"),
        reading(line, line).typical("reads only the first line"),
    ];
    models.extend(readers.iter().flat_map(|&text| readers.map(|pattern| reading(text, pattern))));
    models
}

pub fn stalls_on_spurious() -> Vec<Model> {
    // A hash that is not rolled still equals the pattern's, so the next window is a hit too.
    let stale = |order, after_matches: bool| {
        Model::new(move |scene| {
            let hits = scene.hits(order, None, None);
            let mut stuck = false;
            scene.verifies(scene.windows().filter(|shift| {
                let hit = stuck || hits.binary_search(shift).is_ok();
                stuck = hit && (after_matches || !scene.is_match(shift));
                hit
            }))
        })
    };
    let stopping = |order, hangs: bool| {
        Model::new(move |scene| {
            let hits = scene.hits(order, None, None);
            match hits.iter().position(|hit| !scene.is_match(hit)) {
                None => scene.right(),
                Some(1..) if scene.protocol.may_stop_early() => Forecast::Unsure,
                Some(_) if hangs => Forecast::Hangs,
                Some(matches) => scene.finds(&hits[..matches]),
            }
        })
    };
    let mut models =
        vec![stale(DigitOrder::HighFirst, false).typical("skips the roll after a spurious hit")];
    for order in ORDERS {
        models.extend(
            [true, false].into_iter().flat_map(|flag| [stale(order, flag), stopping(order, flag)]),
        );
    }
    models
}

/// A model that leaves this many bytes at each end of a window out of the comparison.
fn comparing_all_but((first, last): (usize, usize)) -> Model {
    Model::new(move |scene| {
        let Query { text, pattern, .. } = scene.query;
        let mut found = match scene.expected.method {
            Method::Numeric => scene.hits(DigitOrder::HighFirst, None, None),
            _ => scene.windows().collect(),
        };
        found.retain(|shift| (first..pattern.len() - last).all(|i| text[shift + i] == pattern[i]));
        scene.finds(&found)
    })
}

pub fn nameless() -> Vec<Model> {
    let trimmed = "The program acts as if whitespace at the ends of a file were not there. The files \
        hold the exact bytes, and none of them may be trimmed.";
    let trimming = |reader: Reader| [reading(reader, reader), reading(|bytes| bytes, reader)];
    let mut models = vec![
        counting_from(0, -1).hint("Every place is one too small: this assignment counts from 1."),
        keeping(|_, shift| shift > 0).hint(
            "A match at the very start of the text is missed. See whether the first window is checked.",
        ),
        // With a large q, every fault in the roll looks like this one.
        Model::new(|scene| match scene.expected.shifts[..] {
            _ if scene.query.pattern.len() == 1 => Forecast::Unsure,
            [0, ..] => scene.finds(&[0]),
            _ => scene.finds(&[]),
        })
        .hint("Only a match in the first window is found. Check the step from one window to the next."),
    ];
    let added = "Only a match at the very end of the text is found, as when a byte is added to both \
        files while they are read: a newline after each line, or the end-of-file mark.";
    models.push(keeping(|scene, shift| shift + 1 == scene.windows().end).hint(added));
    let partly = "A window is taken for a match although one of its bytes differs. See whether the \
        comparison covers the first byte and the last.";
    models.extend([(0, 1), (1, 0)].map(|ends| comparing_all_but(ends).hint(partly)));
    let misplaced = "The first window's hash is right and the rolled ones are not. See which byte \
        leaves and which enters as the window moves one place.";
    models.extend(rolling::wrong_bytes().map(|model| model.hint(misplaced)));
    let readers: [Reader; 2] = [<[u8]>::trim_ascii, <[u8]>::trim_ascii_end];
    models.extend(readers.into_iter().flat_map(trimming).map(|model| model.hint(trimmed)));
    models
}
