//! Runs a job again when its first run says nothing about it. Builds and programs alike come here.

use std::time::Duration;

use super::extras::Extras;
use super::job::Again;
use super::{End, Fault, Job, Limit, Run, WorkDir};

/// The wall limit grows by these factors while the machine is too busy to judge.
const PATIENCE: [u32; 2] = [4, 16];

/// How often a job is run again after someone else has killed it.
const MOST_KILLS: usize = 2;

/// The first run of `job` that was left to take its course, or the last of those that were killed.
pub fn until_fair(
    job: &Job,
    mut attempt: impl FnMut(&Job, Extras) -> Result<Run, Fault>,
) -> Result<Run, Fault> {
    let mut extras = match job.work {
        WorkDir::Fresh(_) => Extras::OnDemand,
        WorkDir::Given(_) => Extras::Never,
    };
    let (due, mut patience, mut kills) = (job.limits.wall, PATIENCE.into_iter(), 0);
    let mut job = std::borrow::Cow::Borrowed(job);
    loop {
        let run = attempt(&job, extras)?;
        match run.again {
            Some(Again::WithExtras) if extras == Extras::OnDemand => extras = Extras::Provided,
            Some(Again::Disturbed) if kills < MOST_KILLS => kills += 1,
            _ if held_up(&run, due, job.limits.wall) => {
                let busy =
                    "the machine is too busy to run the program; try again, or with fewer --jobs";
                job.to_mut().limits.wall =
                    due * patience.next().ok_or_else(|| Fault(busy.into()))?;
            }
            _ => return Ok(run),
        }
    }
}

/// Whether a run that was `given` some wall time was stopped before it had had the `due` amount.
fn held_up(run: &Run, due: Duration, given: Duration) -> bool {
    let had_no_core = run.wall.saturating_sub(run.starved) < due.mul_f64(0.9);
    // A stop that comes this late means that the whole machine stood still, as on a closed laptop.
    let stood_still = run.wall > given + Duration::from_secs(2);
    run.end == End::OverLimit(Limit::Wall) && (had_no_core || stood_still)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sandbox::JobLimits;

    /// What each attempt was given, if every one ends as `run` does. The wall limit is 10 s.
    fn attempts(run: Run) -> Vec<Extras> {
        let wall = Duration::from_secs(10);
        let limits = JobLimits { cpu: wall, wall, memory: 0, output: 0, disk: 0 };
        let (program, args, env, read, stdin, output_file, joins_streams) = Default::default();
        let work = WorkDir::Fresh(Vec::new());
        let job = Job { program, args, env, read, stdin, output_file, joins_streams, work, limits };
        let mut given = Vec::new();
        let last = until_fair(&job, |_, extras| {
            given.push(extras);
            if given.len() > 9 { Err(Fault("endless".into())) } else { Ok(run.clone()) }
        });
        last.map(|_| given).unwrap()
    }

    #[test]
    fn each_cause_has_its_own_number_of_repeats() {
        assert_eq!(attempts(Run::wanting_extras()), [Extras::OnDemand, Extras::Provided]);
        let killed = Run { again: Some(Again::Disturbed), ..Run::empty(End::Signalled(9)) };
        assert_eq!(attempts(killed), [Extras::OnDemand; 3]);
        for (seconds, times) in [(10, 1), (12, 1), (13, 2)] {
            let wall = Duration::from_secs(seconds);
            assert_eq!(
                attempts(Run { wall, ..Run::empty(End::OverLimit(Limit::Wall)) }).len(),
                times
            );
        }
    }
}
