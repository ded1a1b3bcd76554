//! Runs a built program on the cases and decides each verdict.

mod cache;
mod checker;
mod coarse_clock;
mod compare;
mod crash;
mod doubt;
mod excuse;
#[cfg(test)]
pub mod fake;
pub mod feedback;
mod finding;
mod inputs;
mod machine;
mod memory;
mod one_case;
mod one_run;
mod order;
mod own_program;
mod prepare;
mod reference;
mod speed;
mod suite;
#[cfg(test)]
mod tests;
mod verdict;

pub use cache::{Cache, CacheUse};
pub use excuse::{Excuse, Plea};
pub use finding::Finding;
pub use inputs::InputFiles;
pub use machine::{Demands, Machine, WorkDone};
pub use memory::{MemoryCheck, MemoryChecker};
pub use one_run::Judge;
pub use order::{Examiner, run_all};
pub use speed::SHORTEST_MEASURABLE;
pub use suite::{Prepared, Suite};
pub use verdict::{CaseResult, Difference, Growth, GrowthKind, GrowthPoint, Timing, Verdict};
