//! The hidden command that runs a built-in reference as a program.

use std::ffi::OsString;
use std::io::{self, Read};
use std::process::ExitCode;

use matchgrade_reference::{Program, World, program, run_as_process};

use crate::toolchain::{IDLE_REFERENCE, REPEATED_REFERENCE};

/// `matchgrade __reference NAME ARGS...` is the built-in reference program NAME.
pub fn serve_if_reference() -> Option<ExitCode> {
    let mut args = std::env::args_os().skip(1);
    if args.next()? != "__reference" {
        return None;
    }
    let mut word = || args.next()?.into_string().ok();
    match word()?.as_str() {
        IDLE_REFERENCE => Some(ExitCode::SUCCESS),
        REPEATED_REFERENCE => {
            let (times, program) = (word()?.parse().ok()?, program(&word()?)?);
            let repeated = repeat(program, times, &Vec::from_iter(args));
            Some(repeated.map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
        }
        name => Some(run_as_process(program(name)?, args.collect())),
    }
}

/// Only the time that this takes is of use: an ordinary run has shown the answer, or the error.
fn repeat(program: Program, times: u32, args: &[OsString]) -> io::Result<()> {
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    for _ in 0..times {
        let (stdin, stdout) = (&mut &input[..], &mut Vec::new());
        let _ = program(&mut World { args, stdin, read_file: &|it| std::fs::read(it), stdout });
    }
    Ok(())
}
