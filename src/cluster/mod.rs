//! A class graded in shards: queuing them on Slurm, and joining their results.

mod merge;
mod slurm;

pub use merge::{GradedShard, merge};
pub use slurm::{ArrayJob, Queued};
