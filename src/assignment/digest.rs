//! One hash of everything in an assignment that can change a mark.
//!
//! It is stored with results and compared between machines and releases, so it is made only of
//! bytes, numbers and the names that the TOML uses. Structs are taken apart field by field, so
//! that a new field does not compile until it has been considered here.

use std::collections::{BTreeMap, HashMap};

use serde_json::{Value, json};

use super::{
    Assignment, Build, Case, Checks, Comparison, Forbidden, Limits, Partial, Plain, Reference,
    Rule, Search, Speed, Task,
};
use crate::common::digest::{Digest, Hasher};
use crate::common::files::{self, Bytes};
use crate::common::invocation::Invocation;
use crate::matching::{Protocol, Query};

impl Assignment {
    pub fn digest(&self) -> Digest {
        let Self {
            protocol: Protocol { answer, first_index, witness },
            reference,
            skip_after,
            speed: Speed { factor, factors, meter, partial },
            build: Build { files: build_files, ignore, flags, time, memory, languages, calls },
            checker,
            checks: Checks { algorithm, memory: checks_memory },
            bug_costs,
            rules,
            letters,
            cases,
            // The formats, the seed and the default limits act through the cases. The rest is only
            // ever shown.
            formats: _,
            methods: _,
            seed: _,
            warnings: _,
            limits: _,
            name: _,
            origin: _,
            statement: _,
            ranges: _,
            stated_ranges: _,
            withheld: _,
            starters: _,
        } = self;
        let tree = |files| files::digest(files).to_string();
        let reference = match reference {
            Reference::BuiltIn(name) => json!(["builtin", name]),
            Reference::Own(source) => json!(["own", tree(&source.files)]),
            Reference::None => Value::Null,
        };
        let settings = json!([
            [answer, first_index, witness],
            reference,
            skip_after,
            [
                factor.to_bits(),
                factors
                    .iter()
                    .map(|(language, factor)| (language, factor.to_bits()))
                    .collect::<Vec<_>>(),
                meter,
                partial.map(|Partial { factor, credit }| [factor.to_bits(), credit.to_bits()]),
            ],
            [tree(build_files), ignore, flags.iter().collect::<Vec<_>>()],
            [time.map(|time| time.as_nanos() as u64), memory],
            checker.as_ref().map(|checker| tree(&checker.files)),
            letters.as_ref().map(|letters| {
                let steps = letters.steps.iter().map(|(letter, least)| (letter, least.to_bits()));
                (letters.by, steps.collect::<Vec<_>>())
            }),
        ]);
        let mut hashes = Hashes::default();
        let mut hasher = Hasher::default().field(settings.to_string());
        if languages.is_some() {
            let calls = calls.as_ref().map(super::Calls::as_written);
            hasher = hasher.field(json!([languages, calls]).to_string());
        }
        if *algorithm || *checks_memory || !bug_costs.is_empty() {
            let costs: BTreeMap<_, _> =
                bug_costs.iter().map(|(bug, cost)| (bug.name(), cost)).collect();
            hasher = hasher.field(json!([algorithm, checks_memory, costs]).to_string());
        }
        for Rule { methods, forbid, cost } in rules {
            let forbid: Vec<_> = forbid.iter().map(Forbidden::as_written).collect();
            hasher = hasher.field(json!([methods, forbid, cost]).to_string());
        }
        cases
            .iter()
            .fold(hasher, |hasher, case| hasher.field(hashes.case(case).to_string()))
            .finish()
    }
}

/// Hashes of bytes by their address, since the methods of a case share megabytes.
#[derive(Default)]
struct Hashes(HashMap<(*const u8, usize), String>);

impl Hashes {
    fn of(&mut self, bytes: &Bytes) -> String {
        let key = (bytes.as_ptr(), bytes.len());
        self.0.entry(key).or_insert_with(|| Digest::of(bytes).to_string()).clone()
    }

    fn case(&mut self, case: &Case) -> Value {
        let Case { id, method, points, hidden, timed, group, limits, invocation, task, place: _ } =
            case;
        let Limits { time, wall, memory, output } = limits;
        let limits = [time.as_nanos() as u64, wall.as_nanos() as u64, *memory, *output];
        // What later releases added is left out at its default, so that older hashes still hold.
        let (mut task, added) = match task {
            Task::Search(Search { format, query: Query { text, pattern, d, q }, expect: _ }) => (
                vec![
                    json!(format.method),
                    self.of(text).into(),
                    self.of(pattern).into(),
                    json!(d),
                    json!(q),
                ],
                (!format.is_standard()).then(|| json!([format.keys(), format.protocol.witness])),
            ),
            Task::Plain(Plain { stdout, compare, exit_code }) => {
                let Invocation { args: _, stdin, files, output_file } = invocation;
                let Comparison {
                    mode,
                    ignore_case,
                    punctuation,
                    absolute_tolerance,
                    relative_tolerance,
                } = compare;
                let args: Vec<_> = invocation.words().map(String::from_utf8_lossy).collect();
                let files: Vec<_> =
                    files.iter().map(|(name, bytes)| (name, self.of(bytes))).collect();
                let stdout = stdout.as_ref().map(|bytes| self.of(bytes));
                let tolerances =
                    [absolute_tolerance, relative_tolerance].map(|it| it.map(f64::to_bits));
                let added = json!([exit_code, output_file, tolerances]);
                (
                    vec![
                        json!(args),
                        self.of(stdin).into(),
                        json!(files),
                        json!(stdout),
                        json!(mode),
                        json!(ignore_case),
                        json!(punctuation),
                    ],
                    Some(added).filter(|added| *added != json!([0, null, [null, null]])),
                )
            }
        };
        task.extend(added);
        json!([id, method, points.to_bits(), hidden, timed, group, limits, task])
    }
}
