//! The assignment's own keys, with their defaults filled in.

use std::collections::BTreeMap;
use std::time::Duration;

use super::comparison::ComparisonKeys;
use super::syntax::{AssignmentFile, At, Between, IoTable, Key, Problems, SpeedTable};
use super::{Comparison, Limits, Partial, Speed};
use crate::common::language::Language;
use crate::matching::{AnswerForm, Method, Protocol};

/// The seed of an assignment that gives none. Changing it would change such assignments' cases.
pub const DEFAULT_SEED: u64 = 20_260_115;
pub const DEFAULT_D: u64 = 256;
pub const DEFAULT_Q: u64 = 101;

/// What cases inherit. `None` stands for a key with a mistake, against which nothing is checked.
pub struct Defaults {
    pub methods: Option<Vec<Method>>,
    pub protocol: Option<Protocol>,
    pub limits: Limits,
    pub stated_wall: Option<Duration>,
    pub d: u64,
    pub q: u64,
    pub compare: Comparison,
    pub has_reference: bool,
    pub has_checker: bool,
}

impl Defaults {
    pub fn of(
        file: &AssignmentFile,
        has_matching_case: bool,
        packaged: &Comparison,
        problems: &mut Problems,
    ) -> Self {
        let (no_limits, no_ranges) = Default::default();
        let limits = file.limits.get().unwrap_or(&no_limits);
        let ranges = file.ranges.get().unwrap_or(&no_ranges);
        let single = |key: &Key<Between<_, _>>| {
            key.get().map(|given| given.range().into_inner()).filter(|(low, high)| low == high)
        };
        let time = limits.time.get().map_or(Duration::from_secs(2), |time| time.0);
        let stated_wall = limits.wall.get().map(|wall| wall.0);
        let usual = vec![Method::Brute, Method::Builtin, Method::Numeric];
        Self {
            methods: if file.methods.given() {
                methods(&file.methods, problems)
            } else {
                Some(usual)
            },
            protocol: (!file.answer.broken()).then(|| protocol(file)),
            limits: Limits {
                time,
                wall: stated_wall.unwrap_or_else(|| wall_for(time)),
                memory: limits.memory.get().map_or(512 << 20, |size| size.0),
                output: limits.output.get().map_or(16 << 20, |size| size.0),
            },
            stated_wall,
            d: single(&ranges.d).map_or(DEFAULT_D, |(d, _)| d),
            q: single(&ranges.q).map_or(DEFAULT_Q, |(q, _)| q),
            compare: packaged.changed_by(
                &ComparisonKeys {
                    compare: &file.compare,
                    ignore_case: &file.ignore_case,
                    punctuation: &file.punctuation,
                    tolerance: &file.tolerance,
                },
                problems,
            ),
            has_reference: file.reference.given() || has_matching_case,
            has_checker: file.checker.given(),
        }
    }

    /// For checking case files beside an `assignment.toml` that could not be read.
    pub fn unknown() -> Self {
        let usual = Self::of(
            &AssignmentFile::default(),
            true,
            &Comparison::default(),
            &mut Problems::default(),
        );
        Self { methods: None, protocol: None, ..usual }
    }
}

pub fn protocol(file: &AssignmentFile) -> Protocol {
    Protocol {
        answer: file.answer.or(AnswerForm::All),
        first_index: file.first_index.get().map_or(0, |index| index.0 as usize),
        witness: file.witness.or(file.io.get().map_or(!file.call.given(), IoTable::has_witness)),
    }
}

/// The wall limit that goes with a CPU limit.
pub fn wall_for(time: Duration) -> Duration {
    time + (time / 2).max(Duration::from_millis(500))
}

pub fn methods(key: &Key<Vec<At<Method>>>, problems: &mut Problems) -> Option<Vec<Method>> {
    let (given, spot) = key.at()?;
    if given.is_empty() {
        return problems.add(spot, "`methods` is empty", "list at least one, or take the line out");
    }
    let mut methods = Vec::new();
    for At { value, spot } in given {
        if methods.contains(value) {
            problems.report(spot, format!("`{}` is listed twice", value.name()), "list it once");
        } else {
            methods.push(*value);
        }
    }
    Some(methods)
}

/// For the languages that get more than `factor` where `factors` is not given.
pub fn usual_factors(factor: f64) -> BTreeMap<Language, f64> {
    BTreeMap::from([(Language::Java, 3.0 * factor), (Language::Python, 15.0 * factor)])
}

pub fn speed(table: &SpeedTable, problems: &mut Problems) -> Speed {
    let factor = table.factor.get().map_or(10.0, |factor| factor.0);
    let factors = match table.factors.get() {
        Some(given) => {
            given.0.iter().map(|(language, factor)| (language.value, factor.0)).collect()
        }
        None => usual_factors(factor),
    };
    let partial = table.partial.at().and_then(|(partial, spot)| {
        let given = partial.factor.get().map(|given| given.0);
        if given.is_none_or(|given| given <= factor)
            && !partial.factor.broken()
            && !table.factor.broken()
        {
            let help = format!("write it like {{ factor = {}, credit = 0.5 }}", 2.0 * factor);
            return problems.add(spot, format!("`partial` needs a `factor` above {factor}"), help);
        }
        Some(Partial { factor: given?, credit: partial.credit.get().map_or(0.5, |share| share.0) })
    });
    Speed { factor, factors, meter: table.meter.or(Default::default()), partial }
}
