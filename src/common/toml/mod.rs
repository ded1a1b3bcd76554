//! Reads the TOML files that people write. Serde stops at the first mistake, so these types walk
//! the parsed document themselves and report every one.

mod document;
mod read;

pub use document::{Document, Node, Problems, Spot, parse};
pub use read::*;
