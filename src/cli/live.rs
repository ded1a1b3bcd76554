//! What `check` shows on standard error while it runs, and remembers for the next time.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::assignment::Case;
use crate::class::{Observer, SubmissionResult};
use crate::common::digest::{Digest, Hasher};
use crate::common::text::inert;
use crate::judge::{Cache, Finding, Suite, Verdict};
use crate::report::text;

pub struct LiveCheck<'a> {
    cache: &'a Cache,
    /// Of the submission's place and the assignment's name: neither changes when a file is saved.
    key: Digest,
    failed_before: BTreeSet<Arc<str>>,
    /// `None` for a report that a program reads. The bar itself shows only on a terminal.
    shown: Option<(ProgressBar, text::Style)>,
    first_problem: Once,
    /// Tells the thread that waits for a slow case which have started (`true`) and ended.
    news: Sender<(Arc<str>, bool)>,
}

/// A case that runs for this long is named, since its verdict may be seconds away.
const SLOW: Duration = Duration::from_millis(800);

/// Names the first such case, and ends with that or with the `news`.
fn name_a_slow_case(news: &Receiver<(Arc<str>, bool)>, bar: &ProgressBar) {
    let mut running: Vec<(Arc<str>, Instant)> = Vec::new();
    loop {
        let left = running.first().map_or(Duration::MAX, |it| SLOW.saturating_sub(it.1.elapsed()));
        match (news.recv_timeout(left), running.first()) {
            (Ok((id, true)), _) => running.push((id, Instant::now())),
            (Ok((id, false)), _) => running.retain(|it| it.0 != id),
            (Err(RecvTimeoutError::Timeout), Some((id, _))) => {
                return bar
                    .suspend(|| eprintln!("Taking a while: {} is still running.", inert(id)));
            }
            (Err(_), _) => return,
        }
    }
}

impl<'a> LiveCheck<'a> {
    pub fn start(suite: &'a Suite<'_>, submission: &Path, style: Option<text::Style>) -> Self {
        let (cache, place) = (&suite.machine.cache, std::path::absolute(submission).ok());
        let key =
            Hasher::default().field("failed").settings((place, &suite.assignment.name)).finish();
        let failed_before = cache.get(key).and_then(|json| serde_json::from_slice(&json).ok());
        let (news, heard) = channel();
        let shown = style.map(|style| {
            let bar = ProgressBar::new(suite.cases.len() as u64);
            let layout = ProgressStyle::with_template("checking {pos}/{len} {wide_msg}");
            layout.into_iter().for_each(|layout| bar.set_style(layout));
            bar.tick();
            let shared = bar.clone();
            let _ = std::thread::Builder::new().spawn(move || name_a_slow_case(&heard, &shared));
            (bar, style)
        });
        let failed_before = failed_before.unwrap_or_default();
        Self { cache, key, failed_before, shown, first_problem: Once::new(), news }
    }

    /// A build that fails says nothing of the cases, and leaves the list as it is.
    pub fn finish(mut self, result: &SubmissionResult) {
        self.shown.iter().for_each(|(bar, _)| bar.finish_and_clear());
        for case in &result.cases {
            self.failed_before.remove(&case.id);
            self.failed_before.extend(is_a_problem(case.verdict).then(|| case.id.clone()));
        }
        serde_json::to_vec(&self.failed_before).iter().for_each(|it| self.cache.put(self.key, it));
    }
}

fn is_a_problem(verdict: Verdict) -> bool {
    !matches!(verdict, Verdict::Passed | Verdict::Skipped | Verdict::GraderError)
}

impl Observer for LiveCheck<'_> {
    fn goes_first(&self, case: &Case) -> bool {
        self.failed_before.contains(&case.id)
    }

    fn starts(&self, case: &Case) {
        if let Some((bar, _)) = &self.shown {
            let _ = self.news.send((case.id.clone(), true));
            bar.set_message(inert(&case.id));
            bar.force_draw();
        }
    }

    fn found(&self, case: &Case, finding: &Finding) {
        let Some((bar, style)) = &self.shown else { return };
        let _ = self.news.send((case.id.clone(), false));
        bar.inc(1);
        // All that can be said of a hidden case's wrong output is that there is one.
        let is_mute =
            case.hidden && matches!(finding.verdict, Verdict::WrongAnswer | Verdict::Crashed);
        if is_a_problem(finding.verdict) && !is_mute {
            let show = || eprintln!("{}", text::first_problem(&case.id, finding, *style));
            self.first_problem.call_once(|| bar.suspend(show));
        }
    }
}
