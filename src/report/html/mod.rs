//! `report.html`: one page that works offline.
//!
//! The templates in `page/` draw the overview and the class table. Each student's detail and each
//! pair's passages follow as JSON, which the page's script reads only when they are opened.

mod charts;
mod data;
mod overview;

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior, Value};
use serde::Serialize;

use crate::class::Results;
use crate::common::digest::Digest;
use crate::similarity::SimilarityReport;

const TEMPLATES: [(&str, &str); 4] = [
    ("base.html", include_str!("page/base.html")),
    ("pairs.html", include_str!("page/pairs.html")),
    ("report.html", include_str!("page/report.html")),
    ("similar.html", include_str!("page/similar.html")),
];
const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = concat!(
    include_str!("page/dom.js"),
    include_str!("page/table.js"),
    include_str!("page/growth.js"),
    include_str!("page/student.js"),
    include_str!("page/pairs.js"),
);

pub fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    open("report.html", overview::of(results), out)?;
    data::write_students(results, out)?;
    data::write_passages(&results.similar, out)?;
    close(out)
}

/// The page of `matchgrade similar`.
pub fn write_similar(
    assignment: &str,
    findings: &SimilarityReport,
    out: &mut dyn Write,
) -> io::Result<()> {
    open("similar.html", overview::of_similar(assignment, findings), out)?;
    data::write_passages(&findings.pairs, out)?;
    close(out)
}

/// Everything that is shown, in a document that is left open for the data.
fn open(template: &str, view: impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let mut pages = Environment::new();
    pages.set_undefined_behavior(UndefinedBehavior::Strict);
    pages.add_global("style", Value::from_safe_string(STYLE.to_owned()));
    // The page's policy lets this one script run, and nothing else.
    let script_hash = BASE64_STANDARD.encode(Digest::of(SCRIPT));
    pages.add_global("script_hash", Value::from_safe_string(script_hash));
    let render = || {
        for (name, source) in TEMPLATES {
            pages.add_template(name, source)?;
        }
        pages.get_template(template)?.render(Serde(view))
    };
    out.write_all(render().map_err(io::Error::other)?.as_bytes())
}

fn close(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<script>{SCRIPT}</script>\n</body>\n</html>")
}
