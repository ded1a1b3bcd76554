//! How similar two programs are.
//!
//! Honest programs for one assignment share much, in scraps. A copy shares whole functions, with
//! the choices in them that few others made. So a share counts in full only with such evidence.

use std::collections::BTreeMap;

use super::document::Fingerprints;

/// In bits. With less evidence, the share is scaled down in proportion.
const ENOUGH_EVIDENCE: f32 = 44.0;
/// One string or comment counts for no more words than this, however long: it may be a licence.
const MOST_WORDS: f32 = 8.0;
/// Words at the start of a phrase that honest people may well agree on.
const FREE_WORDS: u32 = 2;
const BITS_OF_A_WORD: f32 = 2.0;
/// So many rare words add the odds of the code once more.
const WORDS_TO_DOUBLE: f32 = 3.0;
/// Wording multiplies the odds by at most this, so it cannot accuse without shared code.
const GREATEST_LIFT: f32 = 6.0;

/// What one program has of another.
struct Overlap {
    /// The part of its weight that the other covers.
    share: f32,
    /// The surprise of what is covered. A function that is half covered gives a quarter of its own.
    evidence: f32,
}

/// By geometric means: added code lowers them slowly, and a few lines that also stand in a long
/// program do not raise them far.
pub fn between_students(a: &Fingerprints, b: &Fingerprints) -> f32 {
    let (x, y) = (overlap(a, b), overlap(b, a));
    let (share, evidence) = ((x.share * y.share).sqrt(), (x.evidence * y.evidence).sqrt());
    similarity(&Overlap { share, evidence }, rare_words(a, b))
}

/// The reference may hold much that this assignment does not ask for.
pub fn against_reference(student: &Fingerprints, reference: &Fingerprints) -> f32 {
    similarity(&overlap(student, reference), rare_words(student, reference))
}

fn similarity(overlap: &Overlap, words: f32) -> f32 {
    let evidence = overlap.evidence + BITS_OF_A_WORD * words;
    let code = overlap.share * (evidence / ENOUGH_EVIDENCE).min(1.0);
    let lifted = code * (1.0 + words / WORDS_TO_DOUBLE).min(GREATEST_LIFT);
    lifted / (lifted + 1.0 - code)
}

fn overlap(one: &Fingerprints, other: &Fingerprints) -> Overlap {
    let covered = one.covered_by(other);
    let (mut shared, mut total, mut evidence) = (0.0, 0.0, 0.0);
    for section in &one.sections {
        let sum = |values: &[f32]| values[section.tokens.clone()].iter().sum::<f32>();
        let (cover, weight) = (sum(&covered), sum(&one.weights));
        // A function that nothing calls is padding, unless the other has it too.
        if weight == 0.0 || section.is_spare && 2.0 * cover < weight {
            continue;
        }
        (shared, total) = (shared + cover, total + weight);
        let matched = section.tokens.clone().filter(|&at| covered[at] > 0.0);
        evidence += matched.map(|at| one.surprises[at]).sum::<f32>() * (cover / weight).powi(2);
    }
    Overlap { share: if total > 0.0 { shared / total } else { 0.0 }, evidence }
}

/// The weighted words of the rare strings and comments that both have. In a large class many pairs
/// share one by chance, so the weightiest is left out.
fn rare_words(a: &Fingerprints, b: &Fingerprints) -> f32 {
    let mut by_place = BTreeMap::new();
    for [remark, _] in a.remarks_in(b) {
        let words = by_place.entry((remark.file, remark.phrase.place)).or_insert(0.0);
        let more = remark.weight * remark.phrase.words.saturating_sub(FREE_WORDS) as f32;
        *words = (*words + more).min(MOST_WORDS);
    }
    by_place.values().sum::<f32>() - by_place.values().copied().fold(0.0, f32::max)
}
