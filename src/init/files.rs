//! The text of the `assignment.toml` that is written for a solution.

use super::call::Functions;
use super::toml_text::{answer_keys, io_tables, quoted};
use crate::assignment::ByteClass;
use crate::common::language::Language;
use crate::matching::{IoFormat, Method, OtherOutput, Ranges};

/// What is left to edit when nothing fits.
pub const TEMPLATE: &str = concat!(include_str!("template.toml"), include_str!("marking.toml"));
/// The prices and checks of the built-in assignments.
const MARKING: &str = include_str!("marking.toml");

pub struct Settings<'a> {
    pub formats: &'a [IoFormat],
    pub functions: Option<&'a Functions>,
    pub ranges: &'a Ranges,
    pub narrowed: &'a [String],
    /// For a solution that comes near the usual speed limit of its language.
    pub factor: Option<(Language, f64)>,
}

impl Settings<'_> {
    /// What students' programs must do.
    pub fn interface(&self) -> String {
        let Self { formats, functions, .. } = *self;
        let methods: Vec<_> = formats.iter().map(|format| format.method.name()).collect();
        let mut toml = format!("methods = {methods:?}\n{}", answer_keys(formats[0].protocol));
        let counts = formats.iter().any(|it| it.protocol.witness && it.wording.spurious.is_none());
        let io = io_tables(formats);
        if counts != (io.is_empty() && functions.is_none()) {
            toml += &format!("witness = {counts}\n");
        }
        toml.extend(functions.map(|functions| format!("\n{}", functions.table())));
        toml.extend((!io.is_empty()).then(|| format!("\n{io}")));
        toml
    }

    pub fn toml(&self) -> String {
        let mut toml = format!(
            "\n# What the solution does, and so what students' programs must.\n{}",
            self.interface()
        );
        if self.functions.is_none() && self.formats[0].wording.other_output == OtherOutput::Reject {
            toml += "# To let students print prompts, put other_output = \"ignore\" under [io].\n";
        }
        toml += "\n# What the statement promises. The solution is right on all of it.\n";
        toml.extend(self.narrowed.iter().map(|why| format!("# Narrowed: {why}.\n")));
        let Ranges { alphabet, d, q, empty_text, long_pattern, longest_text, longest_pattern } =
            self.ranges;
        let alphabet = match ByteClass::of(alphabet) {
            Some(class) => serde_json::to_string(&class).unwrap_or_default(),
            None => format!("{{ only = {} }}", quoted(&String::from_utf8_lossy(alphabet))),
        };
        toml += &format!("[ranges]\nalphabet = {alphabet}\n");
        for numeric in self.formats.iter().filter(|format| format.method == Method::Numeric) {
            for (key, range, is_own) in [("d", d, numeric.own_d), ("q", q, numeric.own_q)] {
                toml.extend(
                    (!is_own).then(|| format!("{key} = [{}, {}]\n", range.start(), range.end())),
                );
            }
        }
        toml += &format!(
            "empty_text = {empty_text}\nlong_pattern = {long_pattern}\nlongest_text = {longest_text}\nlongest_pattern = {longest_pattern}\n"
        );
        toml += "\n[limits]\ntime = \"2s\"\nmemory = \"512MiB\"\n";
        toml += "\n# On timed cases, the most times the built-in reference's CPU time.\n[speed]\nfactor = 10\n";
        if let Some((language, factor)) = self.factor {
            let mut factors = crate::assignment::usual_factors(10.0);
            factors.insert(language, factor);
            let factors: Vec<_> = factors
                .iter()
                .map(|(it, factor)| format!("{} = {factor}", it.names().key))
                .collect();
            toml += &format!("factors = {{ {} }}\n", factors.join(", "));
        }
        toml + "\n# Each method's cases are scaled to add up to its weight.\n[marks]\n"
            + &self.weights()
            + MARKING
    }

    fn weights(&self) -> String {
        let share = |format: &IoFormat| match format.method {
            Method::Builtin => 1,
            Method::Brute => 3,
            Method::Numeric | Method::Kmp | Method::Horspool => 6,
        };
        let (mut shares, mut points): (u32, u32) = (self.formats.iter().map(share).sum(), 100);
        let weight = |format: &IoFormat| {
            let weight = points * share(format) / shares;
            (shares, points) = (shares - share(format), points - weight);
            format!("{} = {weight}", format.method.name())
        };
        format!(
            "weights = {{ {} }}\n",
            self.formats.iter().map(weight).collect::<Vec<_>>().join(", ")
        )
    }
}
