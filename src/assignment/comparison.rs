//! How the output of a plain case is compared: as its keys say, or as a Kattis package does.

use yaml_rust2::{Yaml, YamlLoader};

use super::folder::AssignmentFolder;
use super::syntax::{Key, Problems, Tolerance};
use super::{CompareMode, Comparison};
use crate::common::decode::decode;
use crate::common::diagnostic::Place;
use crate::common::text::excerpt;

pub const KATTIS_FILE: &str = "problem.yaml";
/// The most that a regular expression may take up once it is compiled.
const LARGEST_REGEX: usize = 1 << 22;

/// The keys that stand both at the top of the file and on a case.
pub struct ComparisonKeys<'a> {
    pub compare: &'a Key<CompareMode>,
    pub ignore_case: &'a Key<bool>,
    pub punctuation: &'a Key<String>,
    pub tolerance: &'a Key<Tolerance>,
}

impl Comparison {
    pub fn changed_by(&self, keys: &ComparisonKeys<'_>, problems: &mut Problems) -> Self {
        if let Some((_, spot)) = keys.punctuation.at().filter(|(marks, _)| !marks.is_ascii()) {
            problems.report(spot, "`punctuation` takes only ASCII", "list marks such as \"(),\"");
        }
        let mode = keys.compare.or(self.mode);
        if let Some(spot) = keys.tolerance.spot().filter(|_| mode != CompareMode::Tokens) {
            let help = "write compare = \"tokens\", or take out `tolerance`";
            problems.report(spot, "a `tolerance` needs output that is compared word by word", help);
        }
        let (absolute_tolerance, relative_tolerance) = match keys.tolerance.get() {
            None if mode != CompareMode::Tokens => (None, None),
            None => (self.absolute_tolerance, self.relative_tolerance),
            Some(Tolerance::Either(most)) => (Some(most.0), Some(most.0)),
            Some(Tolerance::Each(each)) => {
                (each.absolute.get().map(|most| most.0), each.relative.get().map(|most| most.0))
            }
        };
        let punctuation = keys.punctuation.get().map_or(&self.punctuation[..], String::as_bytes);
        Self {
            mode,
            ignore_case: keys.ignore_case.or(self.ignore_case),
            punctuation: punctuation.to_vec(),
            absolute_tolerance,
            relative_tolerance,
        }
    }

    /// `source` as the expression that `compare = "regex"` looks for, or what is wrong with it.
    pub fn regex(&self, source: &[u8]) -> Result<regex::bytes::Regex, String> {
        // A string over several lines, or a file, ends in a line break that is not meant.
        let source = String::from_utf8_lossy(source);
        regex::bytes::RegexBuilder::new(source.trim_end_matches(['\r', '\n']))
            .case_insensitive(self.ignore_case)
            .multi_line(true)
            .size_limit(LARGEST_REGEX)
            .build()
            .map_err(|error| {
                error.to_string().lines().last().unwrap_or_default().replace("error: ", "")
            })
    }

    /// What the folder's `problem.yaml` asks for, and the default without one.
    pub fn of_package(
        folder: &mut AssignmentFolder,
        warnings: &mut Vec<String>,
        problems: &mut Problems,
    ) -> Self {
        if !folder.exists(KATTIS_FILE) {
            return Self::default();
        }
        let read =
            folder.read(KATTIS_FILE).map_err(|error| (None, format!("cannot read it: {error}")));
        let documents = read.and_then(|bytes| {
            let text = decode(&bytes);
            // Aliases can multiply a few lines into gigabytes, and no package needs one.
            if text.len() > 1 << 16 || text.matches('*').count() > 12 {
                return Err((None, "it is over 64 KiB, or has too many aliases".to_owned()));
            }
            YamlLoader::load_from_str(&text).map_err(|error| {
                (Some(error.marker().line()), format!("this is not YAML: {}", error.info()))
            })
        });
        let file = folder.shown(KATTIS_FILE);
        let comparison = documents.and_then(|documents| {
            let package = documents.into_iter().next().unwrap_or(Yaml::Null);
            if package["validation"].as_str().is_some_and(|kind| kind.starts_with("custom")) {
                warnings
                    .push(format!("{file}: a custom validator is used only if `checker` names it"));
                return Ok(Self::default());
            }
            Self::of_flags(package["validator_flags"].as_str().unwrap_or_default())
                .map_err(|why| (None, why))
        });
        comparison.unwrap_or_else(|(line, message)| {
            let place = line.map_or_else(|| Place::file(&file), |line| Place::line(&file, line));
            problems.report_at(place, message, "correct the file, or take it out of the folder");
            Self::default()
        })
    }

    fn of_flags(flags: &str) -> Result<Self, String> {
        let mut comparison = Self { ignore_case: true, ..Self::default() };
        let mut flags = flags.split_whitespace();
        while let Some(flag) = flags.next() {
            let mut most = || {
                let number = flags.next().and_then(|word| word.parse().ok());
                let number = number.filter(|most: &f64| most.is_finite() && *most >= 0.0);
                number.map(Some).ok_or_else(|| format!("`{flag}` needs a number, such as 1e-6"))
            };
            match flag {
                "case_sensitive" => comparison.ignore_case = false,
                "space_change_sensitive" => comparison.mode = CompareMode::Exact,
                "float_absolute_tolerance" => comparison.absolute_tolerance = most()?,
                "float_relative_tolerance" => comparison.relative_tolerance = most()?,
                "float_tolerance" => {
                    comparison.absolute_tolerance = most()?;
                    comparison.relative_tolerance = comparison.absolute_tolerance;
                }
                _ => return Err(format!("there is no validator flag `{}`", excerpt(flag, 40))),
            }
        }
        // Numbers that may differ cannot be compared byte by byte.
        if comparison.absolute_tolerance.or(comparison.relative_tolerance).is_some() {
            comparison.mode = CompareMode::Tokens;
        }
        Ok(comparison)
    }
}
