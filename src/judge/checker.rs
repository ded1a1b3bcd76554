//! The instructor's own judge of plain output, called as a Kattis output validator.

use std::time::Duration;

use super::inputs::{InputFiles, sandbox_limits};
use super::{Finding, Machine, Verdict};
use crate::assignment::{Case, Limits};
use crate::common::files::Bytes;
use crate::common::store::read_bounded;
use crate::common::text::excerpt_lines;
use crate::sandbox::{End, Fault, WorkDir};
use crate::toolchain::Runnable;

const ACCEPTED: i32 = 42;
const REJECTED: i32 = 43;
const LIMITS: Limits = Limits {
    time: Duration::from_secs(10),
    wall: Duration::from_secs(15),
    memory: 1 << 30,
    output: 16 << 20,
};

/// Runs `checker INPUT ANSWER FEEDBACK_DIR/` with the program's output on standard input.
pub fn ask(
    machine: &Machine,
    inputs: &InputFiles,
    checker: &Runnable,
    case: &Case,
    answer: &Bytes,
    stdout: &[u8],
) -> Result<Finding, Fault> {
    let plain = &case.invocation;
    let sole_file =
        plain.files.values().next().filter(|_| plain.stdin.is_empty() && plain.files.len() == 1);
    let input = inputs.file(sole_file.unwrap_or(&plain.stdin))?;
    let answer = inputs.file(answer)?;
    let (output, feedback) = (InputFiles::new(&machine.sandbox)?, machine.sandbox.folder()?);

    let args = vec![input.clone().into(), answer.clone().into(), feedback.path().join("").into()];
    let mut job = checker.job(args, sandbox_limits(LIMITS));
    job.read.extend([input, answer]);
    job.stdin = Some(output.file(&stdout.into())?);
    job.work = WorkDir::Given(feedback.path().to_owned());

    let run = machine.run(job)?;
    machine.book_as_own(&run);
    let how = match run.end {
        End::Exited(ACCEPTED) => return Ok(Finding::passed()),
        End::Exited(REJECTED) => {
            let read = |name| read_bounded(&feedback.path().join(name), 1 << 20).ok();
            let reason = ["teammessage.txt", "judgemessage.txt"].into_iter().find_map(read);
            let reason =
                reason.map(|reason| format!(": {}", excerpt_lines(reason, 5))).unwrap_or_default();
            return Ok(Finding::failed(
                Verdict::WrongAnswer,
                format!("the checker rejects the output{reason}"),
            ));
        }
        End::Exited(code) => format!("exited with code {code}"),
        End::Signalled(_) | End::NotStarted(_) => "crashed".to_owned(),
        End::OverLimit(_) => "went over its limits".to_owned(),
    };
    // On a hidden case its standard error may hold the input or the answer.
    let said = match run.stderr.trim_ascii() {
        said if case.hidden || said.is_empty() => String::new(),
        said => format!(". It said:\n{}", excerpt_lines(said, 20)),
    };
    Err(Fault(format!(
        "the assignment's checker {how}; it must exit with {ACCEPTED} to accept or {REJECTED} to reject{said}"
    )))
}
