//! Folders and archives as one kind of tree, and a submission's files read from it within limits.

pub mod archive;
mod gather;
mod limits;
mod stored;
mod tree;

pub use gather::{Contents, Unreadable, gather};
pub use limits::Allowance;
pub use stored::Stored;
pub use tree::{Directory, Named, TreeNode};
