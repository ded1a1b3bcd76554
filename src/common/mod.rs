//! Small tools that every other folder may use. Nothing here knows about grading.

pub mod code_page;
pub mod decode;
pub mod diagnostic;
pub mod digest;
pub mod files;
pub mod invocation;
pub mod junk;
pub mod language;
pub mod memo;
pub mod parallel;
pub mod sheet;
pub mod shell;
pub mod store;
pub mod text;
pub mod toml;
pub mod write;
