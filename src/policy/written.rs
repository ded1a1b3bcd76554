//! The keys of a policy file. Values stay untyped here, so that every bad one can be reported.

use serde::Deserialize;
use toml::{Spanned, Value};

pub type Field = Spanned<Value>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Written {
    pub format: Option<Field>,
    pub deadline: Option<Field>,
    pub zone: Option<Field>,
    pub download_zone: Option<Field>,
    pub grace: Option<Field>,
    pub penalty_per_day: Option<Field>,
    pub max_days: Option<Field>,
    #[serde(default)]
    pub extension: Vec<WrittenExtension>,
    #[serde(default)]
    pub submitted: Vec<WrittenTime>,
    #[serde(default)]
    pub adjustment: Vec<WrittenAdjustment>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenExtension {
    pub student: Field,
    pub until: Option<Field>,
    pub days: Option<Field>,
    /// For the instructor's memory. It may be private, so no report shows it.
    #[serde(rename = "reason")]
    _reason: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenTime {
    pub student: Field,
    pub at: Field,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenAdjustment {
    pub student: Field,
    pub points: Field,
    pub reason: Field,
}
