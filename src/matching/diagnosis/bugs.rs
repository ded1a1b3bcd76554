//! The known bugs. To add one, add an entry to the table.

use serde::{Deserialize, Serialize};

use super::forecast::Model;
use super::inputs::{Family, ProbeInputs, guesses};
use super::probes::{Probes, Symptom};
use super::{models, rolling, signatures};
use crate::matching::{IoFormat, Method, MismatchKind, Query};

/// Experiments for a program that fails in this family. They hold only if it has the bug.
pub type Signature = (Family, fn(&mut Probes) -> bool);

pub struct BugFacts {
    name: &'static str,
    title: &'static str,
    /// Explains the idea, and leaves the mending to the student.
    pub hint: &'static str,
    pub methods: &'static [Method],
    /// Programs with the bug, simulated.
    pub models: fn() -> Vec<Model>,
    pub signatures: &'static [Signature],
}

const ANY: &[Method] =
    &[Method::Brute, Method::Builtin, Method::Numeric, Method::Kmp, Method::Horspool];
pub const HASHING: &[Method] = &[Method::Numeric];

macro_rules! table {
    ($($bug:ident => $entry:expr,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum Bug {
            $($bug,)*
        }

        impl Bug {
            pub const ALL: &[Self] = &[$(Self::$bug,)*];

            pub(super) fn facts(self) -> BugFacts {
                match self {
                    $(Self::$bug => $entry,)*
                }
            }
        }
    };
}

table! {
    LastWindow => BugFacts {
        name: "last-window",
        title: "the last window is never checked",
        hint: "A match at the very end of the text is missed. Count the windows of m bytes that \
            fit in a text of n bytes, and compare that with how many your loop looks at.",
        methods: ANY,
        models: models::last_window,
        signatures: &[],
    },
    NoOverlap => BugFacts {
        name: "no-overlap",
        title: "overlapping matches are missed",
        hint: "After a match, the search goes on from its end. The next match may begin inside \
            the one just found: think about where the earliest one could start.",
        methods: ANY,
        models: models::no_overlap,
        signatures: &[],
    },
    FirstOnly => BugFacts {
        name: "first-only",
        title: "the search stops at the first match",
        hint: "Only the first match is found, but the answer depends on all of them. Look at what \
            your code does right after it finds one.",
        methods: ANY,
        models: models::first_only,
        signatures: &[],
    },
    OneBased => BugFacts {
        name: "one-based",
        title: "shifts are counted from 1",
        hint: "Every shift is one too large. A shift is the number of bytes before the match, so \
            a match at the very start has shift 0.",
        methods: ANY,
        models: models::one_based,
        signatures: &[],
    },
    UnverifiedHit => BugFacts {
        name: "unverified-hit",
        title: "equal hashes are taken for a match",
        hint: "A hash has only so many values, so different windows share them. Unequal hashes \
            prove that a window differs from the pattern; equal hashes prove nothing yet.",
        methods: HASHING,
        models: models::unverified_hit,
        signatures: &[(Family::Plain, signatures::trusts_any_hash)],
    },
    NegativeRemainder => BugFacts {
        name: "negative-remainder",
        title: "a hash goes below zero",
        hint: "A subtraction in the hash can go below zero: taking out the byte that leaves, or \
            `c - 'a'` on a smaller byte. In most languages `%` keeps the sign, and unsigned \
            numbers wrap round, so two hashes that should be equal are not.",
        methods: HASHING,
        models: rolling::negative_remainder,
        signatures: &[
            (Family::Plain, signatures::right_when_hash_is_zero),
            (Family::Symbols, signatures::misses_small_bytes),
        ],
    },
    Overflow => BugFacts {
        name: "overflow",
        title: "the hash arithmetic overflows",
        hint: "The hash is right while the numbers are small and wrong once they are large. Work \
            out the largest value that each product, and the power of d, can reach before it is \
            reduced mod q, and compare that with what its type can hold.",
        methods: HASHING,
        models: rolling::overflow,
        signatures: &[
            (Family::BigNumbers, signatures::fails_with_big_numbers),
            (Family::BigPowers, signatures::power_wraps),
        ],
    },
    FloatPower => BugFacts {
        name: "float-power",
        title: "a power of d goes through floating point",
        hint: "Short patterns work and longer ones do not, as when `pow` computes the power of d. \
            Floating point keeps only the leading digits of a large number, and a remainder \
            depends on all of them.",
        methods: HASHING,
        models: rolling::float_power,
        signatures: &[(Family::BigPowers, signatures::power_is_rounded)],
    },
    OwnModulus => BugFacts {
        name: "own-modulus",
        title: "the given d or q is not used",
        hint: "The matches are right, but the spurious hits are those of another hash. The base \
            and the modulus come from the caller and change from case to case.",
        methods: HASHING,
        models: models::own_modulus,
        signatures: &[(Family::Plain, signatures::hashes_its_own_way)],
    },
    LongPattern => BugFacts {
        name: "long-pattern",
        title: "a pattern longer than the text is not handled",
        hint: "The pattern may be longer than the text, and then there is no window at all. See \
            what your code reads, and what n - m becomes, before it notices.",
        methods: ANY,
        models: models::long_pattern,
        signatures: &[(Family::LongPattern, signatures::fails_without_a_window)],
    },
    FirstWord => BugFacts {
        name: "first-word",
        title: "only the first word or line is read",
        hint: "The program acts as if its input ended at the first space or newline. Those are \
            bytes like any other: read the whole of the text, and the whole of the pattern.",
        methods: ANY,
        models: models::first_word,
        signatures: &[],
    },
    StallsOnSpurious => BugFacts {
        name: "stalls-on-spurious",
        title: "the hash does not roll after a spurious hit",
        hint: "All is well until a window has the pattern's hash but other bytes. Follow your \
            loop from there: whatever the comparison says, the window and its hash must move on.",
        methods: HASHING,
        models: models::stalls_on_spurious,
        signatures: &[],
    },
    NoHash => BugFacts {
        name: "no-hash",
        title: "no sign of hashing",
        hint: "The matches are right, but the `spurious` line is missing, is always 0, or \
            owes nothing to a hash. This method must hash every window with the given d and q, \
            compare bytes only when the hashes agree, and count the times that they then differ.",
        methods: HASHING,
        models: models::no_hash,
        signatures: &[(Family::Plain, signatures::never_hashes)],
    },
    // Measured by the speed rule, so there is nothing to simulate.
    WindowCost => BugFacts {
        name: "window-cost",
        title: "time grows with the pattern's length",
        hint: "Moving from one window to the next should take the same few steps whatever the \
            pattern's length. Look for work that grows with it: a window that is hashed, copied \
            or compared afresh, a power of d that is computed at every step, or a hash that is \
            never reduced and grows into a huge number.",
        methods: ANY,
        models: Vec::new,
        signatures: &[],
    },
    WrongPower => BugFacts {
        name: "wrong-power",
        title: "the leaving byte has the wrong weight",
        hint: "The first window's hash is right and the rolled ones are not. Write out the hash \
            of a window of three bytes, and see which power of d its first byte carries at the \
            moment when you take it out.",
        methods: HASHING,
        models: rolling::wrong_power,
        signatures: &[],
    },
    SignedChar => BugFacts {
        name: "signed-char",
        title: "bytes above 127 turn negative",
        hint: "Only bytes above 127 go wrong. A `char` in C or C++ and a `byte` in Java are \
            signed, so such a byte becomes a negative digit or index. The protocol counts bytes \
            from 0 to 255.",
        methods: ANY,
        models: rolling::signed_char,
        signatures: &[(Family::HighBytes, signatures::misreads_high_bytes)],
    },
    // Seen by the sanitizer, under `[checks] memory`.
    OutOfBounds => BugFacts {
        name: "out-of-bounds",
        title: "memory outside an array or a string is used",
        hint: "The program reads or writes outside an object. That may go unnoticed today and give \
            a wrong answer or a crash tomorrow. Work out the largest and the smallest index that \
            this line can reach.",
        methods: ANY,
        models: Vec::new,
        signatures: &[],
    },
    // Found by editing the source.
    OneEdit => BugFacts {
        name: "one-edit",
        title: "a slip that one small change mends",
        hint: "The plan is right, and one line does not do what it should. Work a small input \
            through by hand, and find the first step where your program parts from it.",
        methods: ANY,
        models: Vec::new,
        signatures: &[],
    },
    // Its models are look-alikes that a named bug must be told from.
    Unknown => BugFacts {
        name: "unknown",
        title: "a small input that fails",
        hint: "Work this input through by hand, then run your program on it and find the first \
            step where the two part ways.",
        methods: ANY,
        models: models::nameless,
        signatures: &[],
    },
}

impl Bug {
    /// As in the JSON report.
    pub fn name(self) -> &'static str {
        self.facts().name
    }

    pub fn hint(self) -> &'static str {
        self.facts().hint
    }

    /// A few words for a heading.
    pub fn title(self) -> &'static str {
        self.facts().title
    }

    /// Its models, with each base and modulus that a program in this format may have picked.
    pub(super) fn models_for(self, format: &IoFormat) -> impl Iterator<Item = Model> {
        let BugFacts { methods, models, .. } = self.facts();
        let depends_on_numbers = methods == HASHING || self == Self::Unknown;
        let guesses = guesses(format).into_iter().take(if depends_on_numbers { 99 } else { 1 });
        guesses.flat_map(move |(d, q)| models().into_iter().map(move |it| it.with_own(d, q)))
    }
}

/// What can be said of a failure that no known bug explains, from its smallest input.
pub fn hint_for_unknown(
    inputs: &ProbeInputs,
    query: &Query,
    fault: &Symptom,
) -> Option<&'static str> {
    let kind = match fault {
        Symptom::Wrong(mismatch) => Some(mismatch.kind),
        Symptom::Crashed(_) => None,
        Symptom::Hung => {
            return Some(
                "The program does not finish even on this small input. Look for a loop that can \
                 go round without moving on, or one that goes on reading after the input has ended.",
            );
        }
    };
    Some(match (kind, inputs.family(query)) {
        (Some(MismatchKind::StrayText), _) => {
            "Standard output is for the answer alone. Prompts, labels and debugging belong on \
             standard error."
        }
        _ if query.text.is_empty() => "The text may be empty. It then has no match.",
        (_, Family::Whitespace) => {
            "Spaces and newlines are bytes like any other, wherever they stand."
        }
        (_, Family::HighBytes) => {
            "The files hold bytes, which need not be UTF-8, and shifts count bytes."
        }
        (_, Family::Large) => {
            "Small inputs work. Look for a buffer, a type or a recursion of limited size."
        }
        (Some(MismatchKind::Witness), _) => {
            "The matches are right and the last line is not. Read again what it must hold, and \
             work it out by hand for this input."
        }
        (None, _) => "The program ends with an error on this input. Start from its message, below.",
        _ => return None,
    })
}
