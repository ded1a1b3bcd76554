//! Scores the pairs of a corpus, one syntax at a time.

use std::collections::HashSet;

use super::corpus::{AuthorCode, Corpus};
use super::document::{self, Fingerprints};
use super::index::Index;
use super::lexer::{SYNTAXES, Syntax};
use super::rarity::Rarity;
use super::{SimilarPair, SimilarityReport, passages};
use crate::common::parallel;

/// A program whose tokens weigh less than this is scored as if they weighed this much, since
/// honest people write the same few lines.
const LEAST_EVIDENCE: f32 = 80.0;
/// How many of each submission's nearest others are scored.
const MOST_NEIGHBOURS: usize = 32;
const MOST_PAIRS: usize = 1_000;

pub fn compare(corpus: &Corpus, minimum: f64, threads: usize) -> SimilarityReport {
    let note = |work: &AuthorCode| Some(format!("{}: {}", work.id, work.note.as_ref()?));
    let notes = corpus.works.iter().filter_map(note).collect();
    let (mut pairs, mut warnings) = (Vec::new(), Vec::new());
    let mut is_cut = false;
    for syntax in &SYNTAXES {
        let class = SyntaxGroup::new(corpus, syntax, threads);
        if let Some(crowd) = class.crowd {
            warnings.push(format!(
                "{crowd} of the {} submissions in one language are nearly the same program. It was \
                 taken for code that the class was given: if it was not, read one of them",
                class.students
            ));
        }
        let mut scored = class.scores(minimum, threads);
        is_cut |= scored.len() > MOST_PAIRS;
        scored.truncate(MOST_PAIRS);
        pairs.extend(parallel::map(&scored, threads, |&(similarity, a, b)| {
            let [one, other] = [a, b].map(|at| (class.works[at], &class.documents[at]));
            let passages = passages::between(one, other, syntax);
            SimilarPair { a: one.0.id.clone(), b: other.0.id.clone(), similarity, passages }
        }));
    }
    pairs.sort_by(|x, y| {
        y.similarity.total_cmp(&x.similarity).then((&x.a, &x.b).cmp(&(&y.a, &y.b)))
    });
    // Two submissions may match in two languages.
    let mut listed = HashSet::new();
    pairs.retain(|pair| listed.insert((pair.a.clone(), pair.b.clone())));
    if is_cut || pairs.len() > MOST_PAIRS {
        pairs.truncate(MOST_PAIRS);
        warnings.push(format!("only the best {MOST_PAIRS} similar pairs are listed"));
    }
    let compared = corpus.works.iter().filter(|work| !work.sources.is_empty()).count();
    SimilarityReport { pairs, compared, warnings, notes }
}

/// The students who wrote in one syntax, and after them the reference.
struct SyntaxGroup<'a> {
    works: Vec<&'a AuthorCode>,
    documents: Vec<Fingerprints>,
    students: usize,
    index: Index,
    crowd: Option<usize>,
}

impl<'a> SyntaxGroup<'a> {
    fn new(corpus: &'a Corpus, syntax: &'static Syntax, threads: usize) -> Self {
        let given: HashSet<u64> =
            corpus.given.iter().flat_map(|work| document::runs(work, syntax).0).collect();
        let mut works: Vec<&AuthorCode> =
            corpus.works.iter().filter(|work| work.written_in(syntax).next().is_some()).collect();
        let students = works.len();
        works.push(&corpus.reference);
        let mut documents =
            parallel::map(&works, threads, |work| Fingerprints::new(work, syntax, &given));
        let index = Index::new(&documents[..students]);
        let rarity = Rarity::new(&documents[..students], &index, threads);
        for document in &mut documents {
            document.weigh(|hash| rarity.weight_of(&index, hash));
        }
        Self { works, documents, students, index, crowd: rarity.crowd }
    }

    /// The similarity and the places of each pair that reaches `minimum`, best first.
    fn scores(&self, minimum: f64, threads: usize) -> Vec<(f64, usize, usize)> {
        let students: Vec<usize> = (0..self.students).collect();
        // Scattered edits spoil fingerprints faster than they uncover tokens, hence the margin.
        let share = minimum as f32 / 4.0;
        let near = parallel::map(&students, threads, |&a| {
            self.index.neighbours(a, &self.documents[a], share, MOST_NEIGHBOURS)
        });
        let mut candidates = Vec::new();
        for (a, others) in near.into_iter().enumerate() {
            candidates.extend(others.into_iter().map(|b| (a.min(b), a.max(b))));
            candidates.push((a, self.students));
        }
        candidates.sort_unstable();
        candidates.dedup();
        let mut scored =
            parallel::map(&candidates, threads, |&(a, b)| (self.similarity(a, b), a, b));
        scored.retain(|&(similarity, ..)| similarity >= minimum && similarity > 0.0);
        scored.sort_by(|x, y| y.0.total_cmp(&x.0));
        scored
    }

    /// The geometric mean of the shares of each that the other covers: padding lowers it slowly,
    /// and a few lines that also stand in a long program do not raise it far.
    fn similarity(&self, a: usize, b: usize) -> f64 {
        let share = |one: usize, other: usize| {
            let (one, other) = (&self.documents[one], &self.documents[other]);
            f64::from(one.covered_by(other).iter().sum::<f32>() / one.total().max(LEAST_EVIDENCE))
        };
        // The reference may hold much that this assignment does not ask for.
        let exact =
            if b == self.students { share(a, b) } else { (share(a, b) * share(b, a)).sqrt() };
        (exact * 1e3).round() / 1e3
    }
}
