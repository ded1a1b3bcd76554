//! Where in the source to look. It never shows the edit.

use super::page::{Page, Tone};
use crate::class::SubmissionResult;

pub fn describe(page: &mut Page, submission: &SubmissionResult) {
    let mut places: Vec<(String, Vec<&str>)> = Vec::new();
    for found in &submission.diagnoses {
        let Some(place) = found.where_to_look() else { continue };
        match places.iter_mut().find(|(known, _)| *known == place) {
            Some((_, methods)) => methods.push(found.method.name()),
            None => places.push((place, vec![found.method.name()])),
        }
    }
    for (place, methods) in places {
        page.gap();
        page.line(Tone::Heading, &format!("Where to look in {}", methods.join(", ")));
        page.wrapped(Tone::Plain, "  ", &place);
    }
}
