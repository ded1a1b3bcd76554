//! Which students a shard holds, and how it is written.

use std::fmt;
use std::str::FromStr;

use super::results::Shard;
use crate::common::digest::Digest;

pub const MOST_SHARDS: usize = 10_000;

impl Shard {
    /// A student's shard depends on their id alone, so a late submission moves nobody else.
    pub fn holds(self, id: &str) -> bool {
        let first_bytes = Digest::of(id).0.into_iter().take(8);
        let number = first_bytes.fold(0, |number: u64, byte| number << 8 | u64::from(byte));
        number % self.of as u64 + 1 == self.index as u64
    }

    pub fn is_sound(self) -> bool {
        (1..=self.of).contains(&self.index) && self.of <= MOST_SHARDS
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            let (index, of) = text.split_once('/')?;
            Some(Self { index: index.trim().parse().ok()?, of: of.trim().parse().ok()? })
        };
        let help =
            || format!("write I/N, such as 2/8, with I from 1 to N and N at most {MOST_SHARDS}");
        read().filter(|shard| shard.is_sound()).ok_or_else(help)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.of)
    }
}

#[cfg(test)]
mod tests {
    use super::Shard;

    /// Shards graded by different releases must agree on who is whose.
    #[test]
    fn the_split_is_the_documented_one() {
        // `printf ada | sha256sum` starts with fdee430d40bd57de.
        let index = (0xfdee430d40bd57de_u64 % 1000) as usize + 1;
        assert!(Shard { index, of: 1000 }.holds("ada"));
    }

    #[test]
    fn every_id_has_one_shard_and_the_shards_are_even() {
        let ids: Vec<String> = (0..3000).map(|n| format!("student-{n}")).collect();
        let size = |index| ids.iter().filter(|id| Shard { index, of: 6 }.holds(id)).count();
        let sizes: Vec<usize> = (1..=6).map(size).collect();
        assert_eq!(sizes.iter().sum::<usize>(), 3000);
        assert!(sizes.iter().all(|size| (425..575).contains(size)), "{sizes:?}");
    }
}
