//! Scores the pairs of a corpus, one language at a time.

use std::collections::HashSet;

use super::corpus::{AuthorCode, Corpus};
use super::document::{self, Fingerprints};
use super::index::Index;
use super::rarity::Rarity;
use super::vocabulary::{VOCABULARIES, Vocabulary};
use super::{SimilarPair, SimilarityReport, passages, score};
use crate::common::parallel;

/// How many of each submission's nearest others are scored.
const MOST_NEIGHBOURS: usize = 32;
const MOST_PAIRS: usize = 1_000;

pub fn compare(corpus: &Corpus, minimum: f64, threads: usize) -> SimilarityReport {
    let note = |work: &AuthorCode| Some(format!("{}: {}", work.id, work.note.as_ref()?));
    let mut notes: Vec<String> = corpus.works.iter().filter_map(note).collect();
    let (mut pairs, mut warnings) = (Vec::new(), Vec::new());
    let mut is_cut = false;
    for vocabulary in &VOCABULARIES {
        let class = LanguageGroup::new(corpus, vocabulary, threads);
        for (work, document) in class.works.iter().zip(&class.documents) {
            notes.extend(document.notes.iter().map(|note| format!("{}: {note}", work.id)));
        }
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
            let passages = passages::between(one, other, vocabulary);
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

/// The students who wrote in one language, and after them the reference.
struct LanguageGroup<'a> {
    works: Vec<&'a AuthorCode>,
    documents: Vec<Fingerprints>,
    students: usize,
    index: Index,
    crowd: Option<usize>,
}

impl<'a> LanguageGroup<'a> {
    fn new(corpus: &'a Corpus, vocabulary: &'static Vocabulary, threads: usize) -> Self {
        let given = document::given(&corpus.given, vocabulary);
        let mut works: Vec<&AuthorCode> = corpus
            .works
            .iter()
            .filter(|work| work.written_in(vocabulary).next().is_some())
            .collect();
        let students = works.len();
        works.push(&corpus.reference);
        let mut documents =
            parallel::map(&works, threads, |work| Fingerprints::new(work, vocabulary, &given));
        let index = Index::new(&documents[..students]);
        let rarity = Rarity::new(&documents[..students], &index, threads);
        documents.iter_mut().for_each(|document| rarity.weigh(document, &index));
        Self { works, documents, students, index, crowd: rarity.crowd }
    }

    /// The similarity and the places of each pair that reaches `minimum`, best first.
    fn scores(&self, minimum: f64, threads: usize) -> Vec<(f64, usize, usize)> {
        let students: Vec<usize> = (0..self.students).collect();
        // Scattered edits spoil fingerprints faster than they uncover tokens, hence the margin.
        let share = minimum as f32 / 8.0;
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

    fn similarity(&self, a: usize, b: usize) -> f64 {
        let score =
            if b == self.students { score::against_reference } else { score::between_students };
        let exact = score(&self.documents[a], &self.documents[b]);
        (f64::from(exact) * 1e3).round() / 1e3
    }
}
