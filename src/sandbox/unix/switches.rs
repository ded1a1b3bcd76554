//! Switches that turn layers off, to stand in for a machine that lacks them.

use serde::{Deserialize, Serialize};

use crate::common::text::visible;
use crate::sandbox::{Fault, Layer};

const VARIABLE: &str = "MATCHGRADE_SANDBOX_OFF";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Switches {
    layers: Vec<Layer>,
    /// Use only what Landlock's first version (Linux 5.13) had.
    pub new_landlock: bool,
    /// Do without seccomp's notifications, as before Linux 5.5.
    pub notifications: bool,
}

impl Switches {
    pub fn from_environment() -> Result<Self, Fault> {
        Self::parse(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy())
    }

    fn parse(list: &str) -> Result<Self, Fault> {
        let mut off = Self::default();
        for word in list.split([',', ' ']).filter(|word| !word.is_empty()) {
            // Every other layer rests on `limits`, so that one goes by the name `all`.
            let named = |layer: &Layer| layer.name() == word && *layer != Layer::Limits;
            match (word, Layer::ALL.into_iter().find(named)) {
                (_, Some(layer)) => off.layers.push(layer),
                ("all", _) => off.layers.extend(Layer::ALL),
                ("new-landlock", _) => off.new_landlock = true,
                ("notifications", _) => off.notifications = true,
                _ => {
                    return Err(Fault(format!(
                        "{VARIABLE} names `{}`; it takes landlock, new-landlock, signal-scope, \
                         seccomp, notifications, namespaces, user and all",
                        visible(word)
                    )));
                }
            }
        }
        Ok(off)
    }

    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    pub fn allow(&self, layer: Layer) -> bool {
        !self.layers.contains(&layer)
    }
}
