//! What running one case showed, before points are put on it.

use serde::{Deserialize, Serialize};

use super::{Difference, Timing, Verdict};
use crate::matching::{Fingerprint, Mismatch};
use crate::sandbox::Fault;

/// It does not depend on points or weights, so the cache keeps it when they change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub verdict: Verdict,
    /// The share of the case's points that it earns, from 0 to 1.
    pub credit: f64,
    pub message: String,
    pub difference: Option<Box<Difference>>,
    pub timing: Option<Box<Timing>>,
    /// Of a wrong answer to a text/pattern case.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub printed: Option<Box<Fingerprint>>,
}

impl Finding {
    pub fn passed() -> Self {
        Self { credit: 1.0, ..Self::failed(Verdict::Passed, "") }
    }

    pub fn failed(verdict: Verdict, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { verdict, credit: 0.0, message, difference: None, timing: None, printed: None }
    }

    pub fn fault(fault: &Fault) -> Self {
        Self::failed(Verdict::GraderError, fault.to_string())
    }

    pub(super) fn wrong(message: String, expected: String, printed: String) -> Self {
        let difference = Some(Box::new(Difference { expected, printed }));
        Self { difference, ..Self::failed(Verdict::WrongAnswer, message) }
    }

    /// Whether the answer is right, or else the very one that is `forgiven`.
    pub(super) fn will_do(&self, forgiven: Option<&Fingerprint>) -> bool {
        self.verdict == Verdict::Passed || forgiven.is_some() && self.printed.as_deref() == forgiven
    }

    /// Without anything that a program could use to carry a hidden input out, down to its exit code.
    pub(super) fn concealed(self) -> Self {
        let message = match self.verdict {
            Verdict::WrongAnswer => "the answer is wrong; the case is hidden, so it is not shown",
            Verdict::Crashed => {
                "the program crashed; the case is hidden, so its output is not shown"
            }
            // These messages are made of the limits and the measurements alone.
            Verdict::Passed
            | Verdict::TooSlow
            | Verdict::TimeLimit
            | Verdict::MemoryLimit
            | Verdict::OutputLimit
            | Verdict::Skipped
            | Verdict::GraderError => return self,
        };
        Self { printed: self.printed, ..Self::failed(self.verdict, message) }
    }
}

impl From<Mismatch> for Finding {
    fn from(mismatch: Mismatch) -> Self {
        Self::wrong(mismatch.message, mismatch.expected, mismatch.printed)
    }
}
