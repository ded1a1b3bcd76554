//! Renders results. Nothing here decides a verdict or a mark.

pub mod ci;
pub mod folder;
pub mod gradebook;
pub mod html;
mod import;
mod summary;
pub mod text;
