//! Valgrind, for counting instructions.

use super::probe::{self, Tool};
use crate::sandbox::Fault;

pub fn find() -> Result<Tool, Fault> {
    let remedy = "install it, or set `meter = \"cpu\"` under [speed]";
    let found = probe::real(&probe::require(&["valgrind"], remedy)?);
    // Debian's is a shell script around the real one, and only points it at debugging libraries.
    let inner = found.with_extension("bin");
    let program = if probe::is_program(&inner) { inner } else { found };
    let read = probe::below(probe::prefix(&program), &["libexec/valgrind", "lib/valgrind"]);
    let version = probe::ask_line(&program, &["--version"])?;
    Ok(Tool::new(program, read, version))
}
