//! What is particular to string matching: the protocol, the oracle and the known bugs.

mod check;
mod diagnosis;
mod format;
mod oracle;
mod output;
mod protocol;
mod work;

pub use check::{Mismatch, MismatchKind, check};
pub use diagnosis::{
    Bug, Conduct, Diagnosis, Fingerprint, Inquiry, Mutant, Observation, Prober, Repair, Trial,
    collisions, explain, fresh_inputs, mutants, small_inputs,
};
pub use format::{
    BadTemplate, InputLayout, IoFormat, OtherOutput, Part, Placeholder, Sentence, Template,
    Wording, is_prompt,
};
pub use oracle::{Expected, oracle};
pub use output::RETURNED;
pub use protocol::{AnswerForm, Method, Protocol, Query, Ranges};
pub use work::QuadraticWork;
