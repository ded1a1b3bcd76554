//! Simulated programs with one bug each. Those with faulty arithmetic are in `rolling`.

use super::forecast::{Forecast, Model, Scene};
use super::rolling;
use crate::matching::oracle::{DigitOrder, shifts};
use crate::matching::{Method, Protocol, Query};

const ORDERS: [DigitOrder; 2] = [DigitOrder::HighFirst, DigitOrder::LowFirst];

/// A model that finds the matches that `keep` lets through.
fn keeping(keep: impl Fn(&Scene, usize) -> bool + 'static) -> Model {
    Model::new(move |scene| {
        let kept = scene.expected.shifts.iter().copied().filter(|&shift| keep(scene, shift));
        scene.finds(&kept.collect::<Vec<_>>())
    })
}

/// Models of a hash that compares only the hits that `looks_at` lets through, and so counts only
/// those. It is also given the last match so far.
fn comparing(
    looks_at: impl Fn(&Scene, usize, Option<usize>) -> bool + Copy + 'static,
) -> [Model; 2] {
    ORDERS.map(|order| {
        Model::new(move |scene| {
            scene.hashing(|| {
                let (mut hits, mut matched) = (scene.hits(order, None, None), None);
                hits.retain(|&hit| {
                    let is_seen = looks_at(scene, hit, matched);
                    matched = Some(hit).filter(|_| is_seen && scene.is_match(&hit)).or(matched);
                    is_seen
                });
                scene.verifies(hits)
            })
        })
    })
}

pub fn last_window() -> Vec<Model> {
    let is_last = |scene: &Scene, shift| shift + 1 == scene.windows().end;
    let mut models = vec![
        keeping(move |scene, shift| !is_last(scene, shift)).typical("stops one window early"),
        // The first window is checked before the loop.
        keeping(move |scene, shift| shift == 0 || !is_last(scene, shift)),
    ];
    models.extend(comparing(move |scene, shift, _| !is_last(scene, shift)));
    models.extend(comparing(move |scene, shift, _| shift == 0 || !is_last(scene, shift)));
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
    let mut models = vec![skipping(0).typical("goes on from the end of each match"), skipping(1)];
    models.extend([0, 1].into_iter().flat_map(|gap| {
        comparing(move |scene, shift, matched| {
            matched.is_none_or(|matched| shift >= matched + scene.query.pattern.len() + gap)
        })
    }));
    models
}

pub fn first_only() -> Vec<Model> {
    let first = keeping(|scene, shift| shift == scene.expected.shifts[0]);
    let mut models = vec![first.typical("stops at the first match")];
    models.extend(comparing(|_, _, matched| matched.is_none()));
    models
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

type Truncation = fn(&[u8]) -> &[u8];

fn until(bytes: &[u8], stop: fn(&u8) -> bool) -> &[u8] {
    bytes.split(stop).next().unwrap_or_default()
}

fn reading(text: Truncation, pattern: Truncation) -> Model {
    Model::new(move |scene| match (text(&scene.query.text), pattern(&scene.query.pattern)) {
        ([], _) | (_, []) => Forecast::Unsure,
        (text, pattern) => scene.finds(&shifts(text, pattern)),
    })
}

pub fn first_word() -> Vec<Model> {
    let word: Truncation = |bytes| until(bytes.trim_ascii_start(), u8::is_ascii_whitespace);
    let line: Truncation = |bytes| until(bytes, |&byte| byte == b'\n');
    let readers: [Truncation; 8] = [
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
    let trimming = |reader: Truncation| [reading(reader, reader), reading(|bytes| bytes, reader)];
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
    let readers: [Truncation; 2] = [<[u8]>::trim_ascii, <[u8]>::trim_ascii_end];
    models.extend(readers.into_iter().flat_map(trimming).map(|model| model.hint(trimmed)));
    models
}
