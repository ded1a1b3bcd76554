//! Scripts that name their own interpreter.

use std::path::Path;

use super::probe::{SYSTEM_PATH, is_program};
use super::runnable::{Launch, shell_path};
use crate::common::files::Files;
use crate::common::text::excerpt;
use crate::program::Shebang;
use crate::sandbox::Fault;

/// The interpreter is looked up by its name alone, in the folders that any job may run from, and
/// `env` starts it: a first line must not be a way to be granted a file.
pub fn launch(files: &Files, script: &str, folder: &Path) -> Result<Launch, Fault> {
    let Shebang { interpreter, arguments } =
        (files.get(script).and_then(|bytes| Shebang::of(bytes)))
            .unwrap_or(Shebang { interpreter: "bash".to_owned(), arguments: Vec::new() });
    let mut places = SYSTEM_PATH.iter().map(|folder| Path::new(folder).join(&interpreter));
    let Some(found) = places.find(|path| is_program(path)) else {
        return Err(Fault(format!(
            "the script's interpreter, `{}`, is not installed in any of {}",
            excerpt(interpreter, 60),
            SYSTEM_PATH.join(", ")
        )));
    };
    let mut args = vec![found.into()];
    args.extend(arguments.into_iter().map(Into::into));
    args.push(folder.join(script).into());
    Ok(Launch { args, ..Launch::new("/usr/bin/env".into(), shell_path(script)) })
}
