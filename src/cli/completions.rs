//! `matchgrade completions`.

use clap_complete::Shell;

use super::options::SharedOptions;
use super::{Exit, print};
use crate::common::diagnostic::Failure;

/// Print a script that lets your shell complete matchgrade's commands and options
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  matchgrade completions bash > ~/.local/share/bash-completion/completions/matchgrade")]
pub struct CompletionsArgs {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(
    args: &CompletionsArgs,
    mut cli: clap::Command,
    _shared: &SharedOptions,
) -> Result<Exit, Failure> {
    // The generator panics when a write fails, as it does once `head` has seen enough.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut cli, "matchgrade", &mut script);
    print(|out| out.write_all(&script))?;
    Ok(Exit::Success)
}
