//! Rolling hashes with faulty arithmetic, in the many shapes that programs give them.

use super::forecast::{Forecast, Model, Scene};
use super::inputs::may_overflow;
use crate::matching::{Method, Query};

/// What programs subtract from a byte to make a digit of it.
const OFFSETS: [i64; 6] =
    [0, b'a' as i64, b'a' as i64 - 1, b'A' as i64, b'A' as i64 - 1, b'0' as i64];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Integer {
    I32,
    U32,
    I64,
    U64,
}

impl Integer {
    /// `x % q`, for an `x` that was computed in this type and may have wrapped round.
    fn remainder(self, x: i64, q: i64) -> i64 {
        match self {
            Self::I32 => i64::from(x as i32) % q,
            Self::U32 => i64::from(x as u32) % q,
            Self::I64 => x % q,
            Self::U64 => (x as u64 % q as u64) as i64,
        }
    }
}

/// What is done about a negative hash after each roll.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RemainderFix {
    None,
    AddModulus,
    DropSign,
}

#[derive(Clone, Copy)]
enum Digit {
    Minus(i64),
    /// The subtraction is done on bytes, and wraps.
    ByteMinus(u8),
    Signed,
}

/// One way to write `t = (d * (t - leaving * h) + entering) % q`.
#[derive(Clone, Copy)]
struct RollingHash {
    integer: Integer,
    repair: RemainderFix,
    digit: Digit,
    /// The new byte enters before the old one leaves, which then weighs d^m.
    enters_first: bool,
    /// q is added before the subtraction.
    padded: bool,
    reduces_weight: bool,
    reduces_product: bool,
    reduces_midway: bool,
}

const TEXTBOOK: RollingHash = RollingHash {
    integer: Integer::I64,
    repair: RemainderFix::AddModulus,
    digit: Digit::Minus(0),
    enters_first: false,
    padded: false,
    reduces_weight: true,
    reduces_product: false,
    reduces_midway: false,
};

/// The usual way to keep an unsigned hash from going below zero.
const UNSIGNED: RollingHash =
    RollingHash { integer: Integer::U64, padded: true, reduces_product: true, ..TEXTBOOK };

impl RollingHash {
    fn shapes(self) -> impl Iterator<Item = Self> {
        (0..16).map(move |bits| Self {
            enters_first: bits & 1 != 0,
            padded: bits & 2 != 0,
            reduces_product: bits & 4 != 0,
            reduces_midway: bits & 8 != 0,
            ..self
        })
    }

    fn model(self) -> Model {
        Model::new(move |scene| scene.hashing(|| self.forecast(scene)))
    }

    fn forecast(self, scene: &Scene) -> Forecast {
        let (text, pattern) = (&*scene.query.text, &*scene.query.pattern);
        let (d, q, m) = (scene.query.d as i64, scene.query.q as i64, pattern.len());
        let reduce = |x| self.integer.remainder(x, q);
        let digit = |byte: u8| match self.digit {
            Digit::Minus(offset) => i64::from(byte) - offset,
            Digit::ByteMinus(offset) => i64::from(byte.wrapping_sub(offset)),
            Digit::Signed => i64::from(byte as i8),
        };
        let enter = |hash: i64, byte| hash.wrapping_mul(d).wrapping_add(digit(byte));
        let hash =
            |bytes: &[u8]| bytes.iter().take(m).fold(0, |hash, &byte| reduce(enter(hash, byte)));
        let weight = (usize::from(!self.enters_first)..m).fold(1, |h: i64, _| {
            if self.reduces_weight { reduce(h.wrapping_mul(d)) } else { h.wrapping_mul(d) }
        });
        let leave = |hash: i64, byte| {
            let product = digit(byte).wrapping_mul(weight);
            let product = if self.reduces_product { reduce(product) } else { product };
            hash.wrapping_add(if self.padded { q } else { 0 }).wrapping_sub(product)
        };
        let midway = |hash| if self.reduces_midway { reduce(hash) } else { hash };
        let (target, mut window) = (hash(pattern), hash(text));
        scene.verifies(scene.windows().filter(|&shift| {
            if shift > 0 {
                let (leaving, entering) = (text[shift - 1], text[shift + m - 1]);
                window = reduce(match self.enters_first {
                    true => leave(midway(enter(window, entering)), leaving),
                    false => enter(midway(leave(window, leaving)), entering),
                });
                match self.repair {
                    RemainderFix::AddModulus if window < 0 => window += q,
                    RemainderFix::DropSign => window = window.abs(),
                    _ => {}
                }
            }
            window == target
        }))
    }
}

pub fn negative_remainder() -> Vec<Model> {
    let careless = RollingHash { repair: RemainderFix::None, ..TEXTBOOK };
    let mut models = vec![
        careless.model().typical("lets the rolled hash stay negative"),
        RollingHash { digit: Digit::ByteMinus(b'a'), ..UNSIGNED }.model(),
    ];
    for digit in OFFSETS.map(Digit::Minus) {
        for (integer, repair) in [
            (Integer::I64, RemainderFix::None),
            (Integer::I64, RemainderFix::AddModulus),
            (Integer::I64, RemainderFix::DropSign),
            (Integer::U64, RemainderFix::None),
            (Integer::U32, RemainderFix::None),
        ] {
            models.extend(RollingHash { integer, repair, digit, ..TEXTBOOK }.shapes().map(
                |roll| {
                    // Where a product may overflow as well, a failure proves nothing about signs.
                    Model::new(move |scene| match integer {
                        Integer::U32 if may_overflow(scene.query.d, scene.query.q) => {
                            Forecast::Unsure
                        }
                        _ => roll.forecast(scene),
                    })
                },
            ));
        }
    }
    models
}

pub fn signed_char() -> Vec<Model> {
    let signed = RollingHash { digit: Digit::Signed, ..TEXTBOOK };
    let indexing = Model::new(|scene| match scene.query.pattern.split_last() {
        Some((_, head)) if scene.expected.method == Method::Horspool && !head.is_ascii() => {
            Forecast::Crashes
        }
        _ if scene.query.text.is_ascii() => scene.right(),
        _ => Forecast::Unsure,
    });
    let mut models = vec![
        signed.model().typical("hashes bytes as signed numbers"),
        indexing.typical("indexes its table with signed bytes"),
    ];
    models.extend(signed.shapes().map(RollingHash::model));
    models
}

/// A sound roll but for the weight of the leaving byte, which should be d^m once the new byte is
/// in. `weight` is given d, m and q.
fn weighing(offset: i64, weight: impl Fn(u64, u32, u64) -> Option<i128> + 'static) -> Model {
    Model::new(move |scene| {
        let Query { pattern, d, q, .. } = scene.query;
        let weight = weight(*d, pattern.len() as u32, *q);
        weight.map_or(Forecast::Unsure, |weight| exact_roll(scene, offset, weight, (0, 0)))
    })
}

/// A roll in unbounded numbers. `slips` is added to the leaving and the entering byte's index.
fn exact_roll(scene: &Scene, offset: i64, weight: i128, slips: (isize, isize)) -> Forecast {
    let (text, pattern) = (&*scene.query.text, &*scene.query.pattern);
    let (d, q, m) = (i128::from(scene.query.d), i128::from(scene.query.q), pattern.len());
    let digit = |byte: u8| i128::from(i64::from(byte) - offset);
    let at = |index: usize, slip| digit(*text.get(index.wrapping_add_signed(slip)).unwrap_or(&0));
    let hash =
        |bytes: &[u8]| bytes.iter().take(m).fold(0, |hash, &b| (hash * d + digit(b)).rem_euclid(q));
    let (target, mut window) = (hash(pattern), hash(text));
    scene.verifies(scene.windows().filter(|&shift| {
        if shift > 0 {
            let (leaving, entering) = (at(shift - 1, slips.0), at(shift + m - 1, slips.1));
            window = (window * d + entering - leaving * weight).rem_euclid(q);
        }
        window == target
    }))
}

/// Rolls that take out, or bring in, a neighbour of the right byte.
pub fn wrong_bytes() -> impl Iterator<Item = Model> {
    [(1, 0), (0, -1), (0, 1), (1, 1), (1, -1)].into_iter().map(|slips| {
        Model::new(move |scene| {
            let Query { pattern, d, q, .. } = scene.query;
            scene.hashing(|| exact_roll(scene, 0, power(*d, pattern.len() as u32, *q), slips))
        })
    })
}

fn power(d: u64, exponent: u32, q: u64) -> i128 {
    i128::from((0..exponent).fold(1, |power, _| power * (d % q) % q))
}

pub fn wrong_power() -> Vec<Model> {
    let weights: [Power; 8] = [
        |d, m, q| Some(power(d, m + 1, q)),
        |d, m, q| (m > 1).then(|| power(d, m - 1, q)),
        |d, m, q| Some(power(d, m + 2, q)),
        |d, m, q| (m > 2).then(|| power(d, m - 2, q)),
        |d, _, _| Some(d.into()),
        |_, _, _| Some(1),
        // `^` is exclusive or.
        |d, m, _| Some(i128::from(d) * i128::from(d ^ u64::from(m - 1))),
        |d, m, _| Some(i128::from(d) * i128::from(d) * i128::from(m - 1)),
    ];
    let mut models = vec![weighing(0, weights[0]).typical("takes d^m for d^(m-1)")];
    models
        .extend(OFFSETS.iter().flat_map(|&offset| weights.map(|weight| weighing(offset, weight))));
    models
}

/// A power of d, given d, the exponent and q, as some faulty means computes it.
type Power = fn(u64, u32, u64) -> Option<i128>;

fn leaving_first(offset: i64, power: Power) -> Model {
    weighing(offset, move |d, m, q| Some(power(d, m - 1, q)? % i128::from(q) * i128::from(d)))
}

fn with_powers(powers: &[Power]) -> impl Iterator<Item = Model> {
    let both = |offset, &power| [leaving_first(offset, power), weighing(offset, power)];
    OFFSETS.iter().flat_map(move |&offset| powers.iter().flat_map(move |power| both(offset, power)))
}

pub fn overflow() -> Vec<Model> {
    let mut models = vec![
        RollingHash { integer: Integer::I32, ..TEXTBOOK }
            .model()
            .typical("hashes in signed 32-bit numbers"),
        RollingHash { integer: Integer::U32, ..UNSIGNED }
            .model()
            .typical("hashes in unsigned 32-bit numbers"),
    ];
    for digit in OFFSETS.map(Digit::Minus).into_iter().take(3) {
        let rolls =
            [Integer::I32, Integer::U32].map(|integer| RollingHash { integer, digit, ..TEXTBOOK });
        let sound = |roll: &RollingHash| {
            roll.integer == Integer::I32 || (roll.padded && roll.reduces_product)
        };
        models.extend(rolls.into_iter().flat_map(RollingHash::shapes).filter(sound).map(|roll| {
            // Where a digit is negative, a failure proves nothing about size.
            Model::new(move |scene| {
                let mut bytes = scene.query.text.iter().chain(&*scene.query.pattern);
                let negative =
                    |&byte: &u8| matches!(digit, Digit::Minus(offset) if i64::from(byte) < offset);
                if bytes.any(negative) { Forecast::Unsure } else { roll.forecast(scene) }
            })
        }));
    }
    models
        .extend(RollingHash { reduces_weight: false, ..TEXTBOOK }.shapes().map(RollingHash::model));
    models.extend(with_powers(&[
        |d, exponent, _| Some((d as i32).wrapping_pow(exponent).into()),
        |d, exponent, _| Some((d as u32).wrapping_pow(exponent).into()),
        |d, exponent, _| Some((d as i64).wrapping_pow(exponent).into()),
        |d, exponent, _| Some(d.wrapping_pow(exponent).into()),
    ]));
    models
}

pub fn float_power() -> Vec<Model> {
    fn pow(d: u64, exponent: u32) -> f64 {
        (d as f64).powf(exponent.into())
    }
    // Rust and Java clamp a cast that does not fit; x86 gives the least value.
    let powers: [Power; 7] = [
        |d, e, _| Some((pow(d, e) as i64).into()),
        |d, e, q| {
            Some(pow(d, e) % q as f64).filter(|rest| rest.is_finite()).map(|rest| rest as i128)
        },
        |d, e, _| Some((pow(d, e) as u64).into()),
        |d, e, _| Some((pow(d, e) as i32).into()),
        |d, e, _| Some(i64::try_from(pow(d, e) as i128).unwrap_or(i64::MIN).into()),
        |d, e, _| Some(i32::try_from(pow(d, e) as i128).unwrap_or(i32::MIN).into()),
        |d, e, _| Some(u64::try_from(pow(d, e) as i128).unwrap_or(0).into()),
    ];
    let mut models = vec![leaving_first(0, powers[0]).typical("takes d^(m-1) from `pow`")];
    models.extend(with_powers(&powers));
    models
}
