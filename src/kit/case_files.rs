//! Writes a loaded assignment as files that load to the same cases without its seed.

use std::time::Duration;

use toml::Value;

use crate::assignment::{
    Assignment, BUILT_IN_PREFIX, ByteClass, Case, Comparison, FORMAT, Limits, MAIN_FILE, Plain,
    Reference, Search, StatedRanges, Task,
};
use crate::common::files::{Bytes, Files};
use crate::common::invocation::Invocation;
use crate::matching::Method;

/// Longer bytes go in a file of their own.
const LONGEST_INLINE: usize = 200;

/// The files of `assignment`, whose reference must not be the instructor's own.
pub fn files(assignment: &Assignment) -> Files {
    let mut writer = Writer::default();
    writer.settings(assignment);
    writer.finish(MAIN_FILE);
    for (index, runs) in assignment.cases.chunk_by(|a, b| a.name() == b.name()).enumerate() {
        writer.case(index + 1, runs, assignment.limits);
    }
    writer.finish("cases.toml");
    writer.files
}

/// The methods of the text/pattern cases.
pub fn methods(cases: &[Case]) -> Vec<Method> {
    Method::all()
        .filter(|&method| cases.iter().any(|case| method_of(case) == Some(method)))
        .collect()
}

fn method_of(case: &Case) -> Option<Method> {
    Some(case.search()?.format.method)
}

/// Only a case without its own `methods` can be timed for some of them alone.
fn is_partly_timed(runs: &[Case]) -> bool {
    runs.iter().any(|run| run.timed != runs[0].timed)
}

#[derive(Default)]
struct Writer {
    toml: String,
    files: Files,
}

impl Writer {
    fn table(&mut self, header: &str) {
        self.toml += &format!("\n{header}\n");
    }

    /// Writes `key = value`, or nothing for `None`.
    fn key(&mut self, key: &str, value: impl serde::Serialize) {
        if let Ok(value) = Value::try_from(value) {
            self.toml += &format!("{key} = {value}\n");
        }
    }

    fn finish(&mut self, path: &str) {
        let header = "# Written by `matchgrade handout`. Editing it does not change your mark.\n";
        let toml = header.to_owned() + &std::mem::take(&mut self.toml);
        self.files.insert(path.into(), toml.into_bytes().into());
    }

    /// Stores `files` below `folder`, and returns their paths.
    fn store(&mut self, folder: &str, files: &Files) -> Vec<String> {
        let paths: Vec<_> = files.keys().map(|path| format!("{folder}/{path}")).collect();
        self.files.extend(paths.iter().cloned().zip(files.values().cloned()));
        paths
    }

    fn settings(&mut self, assignment: &Assignment) {
        let Assignment { protocol, speed, build, cases, .. } = assignment;
        self.key("format", FORMAT);
        self.key("name", &assignment.name);
        let mut tables = cases.chunk_by(|a, b| a.name() == b.name());
        let methods = match tables.find(|runs| is_partly_timed(runs)) {
            Some(runs) => runs.iter().filter_map(method_of).collect(),
            None => methods(cases),
        };
        let formats: Vec<_> = methods.iter().map(|method| &assignment.formats[method]).collect();
        if !methods.is_empty() {
            self.key("methods", methods);
            self.key("answer", protocol.answer);
            self.key("first_index", protocol.first_index);
            // Otherwise it follows from `spurious`, as it did.
            let agree = formats.iter().all(|format| format.protocol.witness == protocol.witness);
            self.key("witness", agree.then_some(protocol.witness));
        }
        if let Reference::BuiltIn(name) = &assignment.reference {
            self.key("reference", format!("{BUILT_IN_PREFIX}{name}"));
        }
        if let Some(checker) = &assignment.checker {
            self.store("checker", &checker.files);
            self.key("checker", "checker");
        }
        self.key("pairs", Value::Array(Vec::new()));
        self.key("languages", &build.languages);
        for (language, table) in build.calls.iter().flat_map(|calls| &calls.tables) {
            self.table(&format!("[call.{}]", language.names().key));
            let header = table.header.clone().into_iter().collect();
            let path = self.store(&format!("call/{}", language.names().key), &header).pop();
            self.key("header", path);
            for format in &formats {
                self.key(
                    format.method.name(),
                    table.calls.get(&format.method).map(|it| it.template.to_string()),
                );
            }
        }
        for format in formats.iter().filter(|format| !format.is_standard()) {
            self.table(&format!("[io.{}]", format.method.name()));
            format.keys().iter().for_each(|(key, value)| self.key(key, value));
        }
        self.ranges(&assignment.stated_ranges);

        self.table("[limits]");
        self.limits(assignment.limits);
        self.key("skip_after", assignment.skip_after);

        self.table("[speed]");
        self.key("factor", speed.factor);
        self.key("factors", &speed.factors);
        self.key("meter", speed.meter);
        self.key(
            "partial",
            speed.partial.map(|p| table([("factor", p.factor), ("credit", p.credit)])),
        );

        self.table("[build]");
        let paths = self.store("build", &build.files);
        self.key("files", paths);
        self.key("ignore", &build.ignore);
        self.key("flags", &build.flags);
        self.key("time", build.time.map(seconds));
        self.key("memory", build.memory.map(bytes));

        self.table("[checks]");
        self.key("algorithm", assignment.checks.algorithm);
        self.key("memory", assignment.checks.memory);
        for rule in &assignment.rules {
            // A method may have hidden cases alone.
            let is_kept =
                |method: &&Method| cases.iter().any(|it| it.known_method() == Some(**method));
            let methods =
                rule.methods.as_ref().map(|all| Vec::from_iter(all.iter().filter(is_kept)));
            if methods.as_ref().is_none_or(|methods| !methods.is_empty()) {
                self.table("[[rule]]");
                self.key("methods", methods);
                self.key("forbid", Vec::from_iter(rule.forbid.iter().map(|it| it.as_written())));
                self.key("cost", rule.cost);
            }
        }
        self.table("[marks.bugs]");
        assignment.bug_costs.iter().for_each(|(bug, cost)| self.key(bug.name(), cost));
        if let Some(letters) = &assignment.letters {
            self.table("[marks.letters]");
            self.key("by", letters.by);
            self.key("steps", table(letters.steps.iter().map(|(letter, least)| (letter, *least))));
        }
        if let Some(withheld) = assignment.withheld {
            self.table("[withheld]");
            self.key("cases", withheld.cases);
            self.key("points", withheld.points);
        }
    }

    fn ranges(&mut self, ranges: &StatedRanges) {
        self.table("[ranges]");
        if let Some(alphabet) = &ranges.alphabet {
            let hex: String = alphabet.iter().map(|byte| format!("{byte:02x}")).collect();
            match ByteClass::of(alphabet) {
                Some(class) => self.key("alphabet", class),
                None => self.key("alphabet", table([("only", table([("hex", hex)]))])),
            }
        }
        for (key, range) in [("d", &ranges.d), ("q", &ranges.q)] {
            self.key(key, range.as_ref().map(|range| [range.start(), range.end()]));
        }
        self.key("empty_text", ranges.empty_text);
        self.key("long_pattern", ranges.long_pattern);
        self.key("longest_text", ranges.longest_text);
        self.key("longest_pattern", ranges.longest_pattern);
    }

    fn limits(&mut self, Limits { time, wall, memory, output }: Limits) {
        self.key("time", seconds(time));
        self.key("wall", seconds(wall));
        self.key("memory", bytes(memory));
        self.key("output", bytes(output));
    }

    /// One `[[case]]`, from its run for each method.
    fn case(&mut self, number: usize, runs: &[Case], usual: Limits) {
        let case = &runs[0];
        let letters = case.name().chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' });
        let stem = format!("data/{number}-{}", letters.collect::<String>());
        self.table("[[case]]");
        self.key("name", case.name());
        self.key("group", case.group.as_deref().map(crate::common::files::file_name));
        self.key("timed", runs.iter().any(|run| run.timed).then_some(true));
        if case.limits != usual {
            self.limits(case.limits);
        }
        match &case.task {
            Task::Search(Search { query, .. }) => {
                let methods: Vec<_> = runs.iter().filter_map(method_of).collect();
                let points =
                    methods.iter().zip(runs).map(|(method, run)| (method.name(), run.points));
                self.key("points", table(points));
                self.key("methods", (!is_partly_timed(runs)).then_some(methods));
                self.bytes("text", &query.text, &stem);
                self.bytes("pattern", &query.pattern, &stem);
                self.key("d", query.d);
                self.key("q", query.q);
            }
            Task::Plain(plain) => {
                self.key("points", case.points);
                self.key("method", case.method.as_deref());
                self.plain(&case.invocation, plain, &stem);
            }
        }
    }

    fn plain(
        &mut self,
        input: &Invocation,
        Plain { stdout, compare, exit_code }: &Plain,
        stem: &str,
    ) {
        let Invocation { args: _, stdin, files, output_file } = input;
        let Comparison { mode, ignore_case, punctuation, absolute_tolerance, relative_tolerance } =
            compare;
        let args: Vec<_> = input.words().map(String::from_utf8_lossy).collect();
        self.key("args", (!args.is_empty()).then_some(args));
        self.bytes("stdin", stdin, stem);
        for (index, (name, bytes)) in files.iter().enumerate() {
            let source = self.source(bytes, format!("{stem}.file{}.txt", index + 1));
            // JSON's escapes in a one-line string are TOML's too.
            self.key(&format!("files.{}", serde_json::Value::from(&name[..])), source);
        }
        if let Some(stdout) = stdout {
            self.bytes("stdout", stdout, stem);
        }
        self.key("output_file", output_file);
        self.key(
            "exit_code",
            exit_code.map_or(Some("any".into()), |it| (it > 0).then(|| Value::from(it))),
        );
        self.key("tolerance.absolute", absolute_tolerance);
        self.key("tolerance.relative", relative_tolerance);
        self.key("compare", mode);
        self.key("ignore_case", ignore_case.then_some(true));
        self.key("punctuation", str::from_utf8(punctuation).ok().filter(|marks| !marks.is_empty()));
    }

    fn bytes(&mut self, key: &str, bytes: &Bytes, stem: &str) {
        let source = self.source(bytes, format!("{stem}.{key}.txt"));
        self.key(key, source);
    }

    fn source(&mut self, bytes: &Bytes, path: String) -> Value {
        let is_plain = |byte: &u8| byte.is_ascii_graphic() || matches!(byte, b' ' | b'\n');
        if bytes.len() <= LONGEST_INLINE && bytes.iter().all(is_plain) {
            return String::from_utf8_lossy(bytes).into_owned().into();
        }
        self.files.insert(path.clone(), bytes.clone());
        table([("file", path)])
    }
}

fn table(entries: impl IntoIterator<Item = (impl Into<String>, impl Into<Value>)>) -> Value {
    Value::Table(entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect())
}

fn seconds(time: Duration) -> String {
    let digits = format!("{}.{:09}", time.as_secs(), time.subsec_nanos());
    format!("{}s", digits.trim_end_matches('0').trim_end_matches('.'))
}

fn bytes(size: u64) -> String {
    if size.is_multiple_of(1 << 20) { format!("{}MiB", size >> 20) } else { format!("{size}B") }
}
