//! Work that many threads share.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use crate::common::parallel::lock;

/// Values that are made once each. A thread that wants one in the making waits for it.
pub struct Memo<K, V>(Mutex<BTreeMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Ord, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let slot = Arc::clone(lock(&self.0).entry(key).or_default());
        slot.get_or_init(make).clone()
    }
}
