//! The JSON that the page's script draws on demand, written one student at a time.

use std::collections::HashMap;
use std::hash::Hash;
use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};

use crate::class::{Results, SubmissionResult};
use crate::common::text::{excerpt, visible, visible_lines};
use crate::judge::{CaseResult, Verdict};
use crate::matching::{Diagnosis, Repair};
use crate::similarity::{Lines, SimilarPair};

/// Of one side of a passage.
const MOST_LINES: usize = 300;
const LONGEST_LINE: usize = 2_000;

/// Numbers things as they are first met, so that each is written once.
struct Numbering<K, V> {
    numbers: HashMap<K, usize>,
    values: Vec<V>,
}

impl<K: Hash + Eq, V> Numbering<K, V> {
    fn new() -> Self {
        Self { numbers: HashMap::new(), values: Vec::new() }
    }

    fn number(&mut self, key: K, value: impl FnOnce() -> V) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.values.push(value());
            self.values.len() - 1
        })
    }
}

/// Text that is made visible as it is written.
struct Shown<'a>(&'a str);

impl Serialize for Shown<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&visible_lines(self.0))
    }
}

/// What many students have in common.
struct Common<'a> {
    /// A case's id, its points and whether it is hidden.
    cases: Numbering<&'a str, (Shown<'a>, f64, bool)>,
    texts: Numbering<&'a str, Shown<'a>>,
}

impl<'a> Common<'a> {
    fn text(&mut self, text: &'a str) -> usize {
        self.texts.number(text, || Shown(text))
    }

    fn case(&mut self, case: &'a CaseResult) -> usize {
        self.cases.number(&case.id, || (Shown(&case.id), case.max_points, case.hidden))
    }
}

pub fn write_students(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut common = Common { cases: Numbering::new(), texts: Numbering::new() };
    for (number, submission) in results.submissions.iter().enumerate() {
        embed(&format!("student-{number}"), &student(submission, &mut common), out)?;
    }
    embed("all-cases", &common.cases.values, out)?;
    embed("all-texts", &common.texts.values, out)
}

/// The shape is that of `Student` in `page/student.js`.
fn student<'a>(one: &'a SubmissionResult, common: &mut Common<'a>) -> Value {
    let (mut passed, mut lost, mut timed) = (Vec::new(), Vec::new(), Vec::new());
    for case in &one.cases {
        let number = common.case(case);
        timed.extend(case.timing.as_ref().map(|timing| json!([number, timing])));
        // A case that passed can still lose its points with its group.
        if case.verdict == Verdict::Passed && case.points >= case.max_points {
            passed.push(number);
            continue;
        }
        let difference = case.difference.iter().flat_map(|both| [&*both.expected, &*both.printed]);
        let texts = [case.verdict.name(), &case.message, case.input.as_deref().unwrap_or_default()]
            .into_iter()
            .chain(difference);
        let texts = texts.map(|text| json!(common.text(text)));
        lost.push([json!(number), json!(case.points)].into_iter().chain(texts).collect::<Value>());
    }
    let mut diagnoses = Vec::new();
    let mut repairs = Vec::new();
    for Diagnosis { method, bug, hint, picture, reproduce, repair, suspects, .. } in &one.diagnoses
    {
        repairs.extend(repair.as_ref().map(
            |Repair { file, line, kind, above, before, after, below }| {
                let title = format!("{}: {kind}, at {file}:{line}", method.name());
                let source = [above, before, after, below].map(|it| Shown(it));
                json!([Shown(&title), Shown(&suspects.join(", ")), line, source])
            },
        ));
        let parts = [method.name(), bug.title(), hint, picture, reproduce];
        diagnoses.push(parts.map(|text| common.text(text)));
    }
    let adjustments: Vec<_> =
        one.adjustments.iter().map(|one| (one.points, Shown(&one.reason))).collect();
    let remarks: Vec<_> =
        one.flags.iter().chain(&one.notes).map(|text| common.text(text)).collect();
    json!({
        "id": visible(&one.id),
        "name": one.student.name.as_ref().map(visible),
        "status": one.status,
        "score": one.score,
        "raw": one.raw_score,
        "max": one.max_score,
        "letter": one.letter.as_ref().map(visible),
        "hash": one.submission_hash,
        // That of a failed build only repeats its log.
        "message": Shown(if one.build.is_some() { "" } else { &one.message }),
        "log": Shown(one.build.as_ref().map_or("", |build| &build.log)),
        "adjustments": adjustments,
        "remarks": remarks,
        "diagnoses": diagnoses,
        "repairs": repairs,
        "passed": passed,
        "lost": lost,
        "timed": timed,
    })
}

/// The shapes are those of `Excerpt` and `Passage` in `page/pairs.js`.
pub fn write_passages(pairs: &[SimilarPair], out: &mut dyn Write) -> io::Result<()> {
    let mut excerpts = Numbering::new();
    let mut number = |lines: &Lines| {
        let key = (Arc::as_ptr(&lines.source), lines.first_line, lines.last_line);
        excerpts
            .number(key, || (visible(&lines.file), lines.first_line, lines.last_line, quote(lines)))
    };
    let passages: Vec<Vec<[usize; 2]>> = (pairs.iter())
        .map(|pair| pair.passages.iter().map(|one| [number(&one.a), number(&one.b)]).collect())
        .collect();
    embed("all-passages", &passages, out)?;
    embed("all-excerpts", &excerpts.values, out)
}

fn quote(lines: &Lines) -> String {
    let wanted =
        lines.source.lines().take(lines.last_line).skip(lines.first_line.saturating_sub(1));
    let shown =
        wanted.take(MOST_LINES).map(|line| excerpt(line.replace('\t', "    "), LONGEST_LINE));
    shown.collect::<Vec<_>>().join("\n")
}

fn embed(id: &str, data: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"<script type="application/json" id="{id}">"#)?;
    serde_json::to_writer(WithoutTags(out), data)?;
    writeln!(out, "</script>")
}

/// Writes JSON with no `<` in it, so that nothing inside can end its element.
struct WithoutTags<'a>(&'a mut dyn Write);

impl Write for WithoutTags<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (index, piece) in bytes.split(|&byte| byte == b'<').enumerate() {
            if index > 0 {
                self.0.write_all(b"\\u003c")?;
            }
            self.0.write_all(piece)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
