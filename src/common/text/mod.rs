//! Text for people to read.

mod numbers;
mod safe;
mod spelling;

pub use numbers::{count, duration, mark, ratio, round_mark, size};
pub use safe::{excerpt, excerpt_lines, inert, visible, visible_lines};
pub use spelling::{closest, is_among};
